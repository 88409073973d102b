//! A column's values in the order of their times, with each time once.

use std::collections::HashMap;

use limiar_model::calendar::date_text;

use super::Column;
use super::instants::Instants;
use crate::error::{Error, listed};

/// Steps that differ by less than this, a tenth of a second in days, are equal.
pub(super) const NEAR: f64 = 1e-6;
const STATIONS: [&str; 2] = ["station", "stationid"];
/// Other columns that tell one place from another, though they may hold numbers.
const PLACES: [&str; 6] = ["site", "plot", "lat", "lon", "latitude", "longitude"];

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub time: f64,
    pub value: Option<f64>,
    pub line: usize,
    /// The row of the table's cells.
    row: usize,
}

pub(super) struct Timeline<'a> {
    pub column: Column<'a>,
    pub slots: Vec<Slot>,
    pub is_dated: bool,
    /// The step between most of the times, if there is one.
    pub step: Option<f64>,
}

impl<'a> Timeline<'a> {
    /// Takes these `rows` of the table's cells. Those of one time must agree.
    pub fn new(instants: &Instants<'a>, column: Column<'a>, rows: &[usize]) -> Result<Self, Error> {
        let (table, mut slots) = (column.table, Vec::new());
        for (&row, value) in rows.iter().zip(column.numbers_in(rows)?) {
            let line = table.cells.line(row);
            let at = table.rows.binary_search(&row).ok();
            match at.and_then(|at| instants.times[at]) {
                Some(time) => slots.push(Slot {
                    time,
                    value,
                    line,
                    row,
                }),
                None if value.is_none() => {}
                None => {
                    return Err(
                        Error::new(format!("the value in {} has no time", column.place()))
                            .at(line)
                            .hint("give the row its time, or take it out"),
                    );
                }
            }
        }
        let mut timeline = Self {
            column,
            slots,
            is_dated: instants.is_dated,
            step: None,
        };
        timeline.check_stations()?;
        let merged = timeline.check_order().and_then(|()| timeline.merged());
        timeline.slots =
            merged.map_err(|error| timeline.mixed(&instants.columns).unwrap_or(error))?;
        timeline.step = usual_step(&timeline.slots);
        Ok(timeline)
    }

    /// A time as a message shows it.
    pub fn text(&self, time: f64) -> String {
        match self.is_dated {
            true => date_text(time),
            false => format!("t = {time}"),
        }
    }

    /// Two stations whose records follow one another must not pass for one, unless `rows` names them.
    fn check_stations(&self) -> Result<(), Error> {
        let table = self.column.table;
        let choices = table.options.rows.iter();
        let chosen = Vec::from_iter(choices.flat_map(|choice| table.named(&choice.column)));
        let is_open = |column: &Column<'_>| !chosen.iter().any(|own| own.is(*column));
        let stations = table.columns().filter(|column| column.is_called(&STATIONS));
        let several = stations
            .filter(is_open)
            .find_map(|column| self.several(column));
        several.map_or(Ok(()), Err)
    }

    fn check_order(&self) -> Result<(), Error> {
        let Some(&[before, after]) =
            (self.slots.windows(2)).find(|pair| pair[1].time < pair[0].time)
        else {
            return Ok(());
        };
        let message = format!(
            "the times are out of order: {} follows {} of line {}",
            self.text(after.time),
            self.text(before.time),
            before.line
        );
        let hint = match self.is_dated && before.time - after.time < 1.0 / 24.0 + NEAR {
            true => {
                "if the clock was put back for the winter, export the times in one zone all year"
            }
            false => "correct the time, or sort the rows from the earliest to the latest",
        };
        Err(Error::new(message).at(after.line).hint(hint))
    }

    fn merged(&self) -> Result<Vec<Slot>, Error> {
        let merge = |same: &[Slot]| {
            let mut filled = same.iter().filter(|slot| slot.value.is_some());
            let first = *filled.next().unwrap_or(&same[0]);
            let Some(other) = filled.find(|other| other.value != first.value) else {
                return Ok(first);
            };
            let (time, above, place) = (self.text(first.time), first.line, self.column.place());
            Err(Error::new(format!("{time} is repeated from line {above}, with a different value in {place}"))
                .at(other.line)
                .hint("keep one of the rows; if they are of different hours, name that column in `time` too"))
        };
        self.slots
            .chunk_by(|a, b| a.time == b.time)
            .map(merge)
            .collect()
    }

    /// The mistake of several series in one table, if a column other than the `time` tells them apart.
    fn mixed(&self, time: &[Column<'a>]) -> Option<Error> {
        let separates = |column: &Column<'a>| {
            let mut last = HashMap::new();
            let rises = |slot: &Slot| {
                (last.insert(column.text_in(slot.row), slot.time))
                    .is_none_or(|last| last < slot.time)
            };
            self.slots.iter().all(rises) && 2 * last.len() <= self.slots.len()
        };
        let labels = self.column.table.columns().filter(|column| {
            !time.iter().any(|own| own.is(*column))
                && (column.is_called(&PLACES) || !column.is_numeric())
        });
        labels
            .filter(separates)
            .find_map(|column| self.several(column))
    }

    /// That mistake, if the column holds several labels.
    fn several(&self, column: Column<'a>) -> Option<Error> {
        let labels = column.labels(&Vec::from_iter(self.slots.iter().map(|slot| slot.row)));
        let second = *labels.get(1)?;
        let slot = self
            .slots
            .iter()
            .find(|slot| column.text_in(slot.row) == second)?;
        let message = format!(
            "the table holds several series, for {} in {}, and an input can follow only one",
            listed(labels.iter().copied()),
            column.place()
        );
        let short = |text: &str| String::from_iter(text.chars().take(60));
        let (name, label) = (short(column.name()), short(labels[0]));
        let hint = format!("beside `file`, choose one with rows = {{ {name:?} = {label:?} }}");
        Some(Error::new(message).at(slot.line).hint(hint))
    }
}

fn usual_step(slots: &[Slot]) -> Option<f64> {
    let mut steps = Vec::from_iter(slots.windows(2).map(|pair| pair[1].time - pair[0].time));
    steps.sort_by(f64::total_cmp);
    let middle = steps[steps.len().checked_sub(1)? / 2];
    let equal = steps.iter().filter(|&step| (step - middle).abs() < NEAR);
    (2 * equal.count() >= steps.len()).then_some(middle)
}
