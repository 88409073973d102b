//! Readings over time, such as weather: one value at each time, with the gaps known.

use limiar_model::{Between, Series};

use super::timeline::{NEAR, Slot, Timeline};
use super::{Column, InputOptions, Table};
use crate::error::Error;

/// Numbers that services write for a missing value, often without saying so.
const MARKERS: [f64; 9] = [
    -99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, 999.9, 9999.9,
];

/// One column of a table, as an input of a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Readings {
    /// From its first value to its last.
    pub series: Series,
    /// The gaps that are left in it.
    pub gaps: Vec<Gap>,
    /// What was bridged or is doubtful, which the user should be told.
    pub notes: Vec<String>,
}

/// A stretch of time without data, between values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// Where the data stop.
    pub from: f64,
    /// Where they go on.
    pub until: f64,
    /// How many rows are empty or absent.
    pub rows: usize,
    /// What to tell someone who needs them.
    pub error: Error,
}

impl Gap {
    /// What the message of a point that meets it adds.
    fn remark(&self) -> String {
        let (count, line) = (self.rows, self.error.line.unwrap_or_default());
        format!(
            "a gap of {} at line {line}, which gaps = {count} would bridge",
            rows(count)
        )
    }
}

impl Table {
    /// The columns of these `names` over time, or in long form the rows with these labels.
    /// `source` is what messages about the series call the table.
    pub fn readings(
        &self,
        source: &str,
        names: &[&str],
        options: &InputOptions,
    ) -> Result<Vec<Readings>, Error> {
        let instants = self.instants(&options.time)?;
        let read = |name: &&str| {
            let mut notes = instants.notes.clone();
            let (column, rows) = self.values_of(name, &instants.columns, &[], &mut notes)?;
            let mut timeline = Timeline::new(&instants, column, &rows)?;
            // Empty rows at the ends are no gap, but `fill` is meant for them too.
            if let [first, .., last] = &mut timeline.slots[..] {
                first.value = first.value.or(self.options.fill);
                last.value = last.value.or(self.options.fill);
            }
            notes.extend(timeline.long_steps());
            notes.extend(marker(&timeline.slots, column));
            timeline.readings(source, options, notes)
        };
        names.iter().map(read).collect()
    }
}

fn marker(slots: &[Slot], column: Column<'_>) -> Option<String> {
    let is_marker = |slot: &&Slot| slot.value.is_some_and(|value| MARKERS.contains(&value));
    let slot = slots.iter().find(is_marker)?;
    let (line, value, place) = (slot.line, slot.value?, column.place());
    Some(format!(
        "line {line}: {value} in {place} was taken as it stands; if it marks a missing value, set missing = [{value}] beside `file`"
    ))
}

fn rows(count: usize) -> String {
    format!("{count} row{}", if count == 1 { "" } else { "s" })
}

impl Timeline<'_> {
    fn readings(
        &self,
        source: &str,
        options: &InputOptions,
        mut notes: Vec<String>,
    ) -> Result<Readings, Error> {
        let (slots, table, place) = (&self.slots, self.column.table, self.column.place());
        let are_whole = self.is_dated && slots.iter().all(|slot| slot.time.fract() == 0.0);
        let is_held = options
            .between
            .map_or(are_whole, |way| way == Between::Held);
        let filled = Vec::from_iter((0..slots.len()).filter(|&at| slots[at].value.is_some()));
        let Some(&last) = filled.last().filter(|_| is_held || filled.len() > 1) else {
            let count = ["no value", "only one value"][filled.len()];
            return Err(Error::new(format!("{place} has {count}")).at(table.header_line));
        };
        let (mut points, mut gaps, mut bridged) = (Vec::new(), Vec::new(), Vec::new());
        for (&at, &next) in filled.iter().zip(filled.iter().skip(1).chain([&last])) {
            points.extend(slots[at].value.map(|value| (slots[at].time, value)));
            let missing = self.missing(&slots[at..=next]);
            if missing == 0 {
                continue;
            }
            let (from, line) = (self.end_of(at), slots[at + 1].line);
            if missing <= options.gaps {
                bridged.push((missing, line));
            } else if let Some(fill) = table.options.fill {
                points.push((from, fill));
                let until = match self.is_daily() {
                    true => slots[next].time - 1.0,
                    false => slots[next - 1].time,
                };
                points.extend((until > from).then_some((until, fill)));
            } else {
                points.push((from, f64::NAN));
                let (when, count) = (self.text(from), rows(missing));
                gaps.push(Gap {
                    from: if is_held { from } else { slots[at].time },
                    until: slots[next].time,
                    rows: missing,
                    error: Error::new(format!("{place} has a gap of {count}, from {when}"))
                        .at(line)
                        .hint(format!(
                            "give the values, or set gaps = {missing} beside `file` to bridge it"
                        )),
                });
            }
        }
        if let Some((_, line)) = bridged.first() {
            let count = rows(bridged.iter().map(|gap| gap.0).sum());
            notes.push(format!(
                "{place} was bridged over {count} in all, first at line {line}"
            ));
        }
        // The rows that were bridged, or that are empty at the end, must not lengthen the last.
        if is_held && self.end_of(last) > slots[last].time {
            points.push((self.end_of(last), f64::NAN));
        }
        let (times, values) = points.into_iter().unzip();
        let between = if is_held {
            Between::Held
        } else {
            Between::Linear
        };
        let mut series = Series::new(source, times, values, between);
        series.is_dated = self.is_dated;
        series.gaps = Vec::from_iter(gaps.iter().map(|gap| (gap.from, gap.remark())));
        Ok(Readings {
            series,
            gaps,
            notes,
        })
    }

    fn is_daily(&self) -> bool {
        self.is_dated && self.step.is_some_and(|step| (step - 1.0).abs() < NEAR)
    }

    /// When a row gives way to the next, be that there or absent.
    fn end_of(&self, at: usize) -> f64 {
        let time = self.slots[at].time;
        match (self.slots.get(at + 1), at.checked_sub(1)) {
            (Some(next), _) if self.is_daily() => next.time.min(time + 1.0),
            (Some(next), _) => next.time,
            (None, Some(before)) if !self.is_daily() => 2.0 * time - self.slots[before].time,
            (None, _) => time + f64::from(u8::from(self.is_dated)),
        }
    }

    /// The rows that are empty or absent between the first and the last of `slots`.
    fn missing(&self, slots: &[Slot]) -> usize {
        let length = slots[slots.len() - 1].time - slots[0].time;
        match self.step {
            // A logger writes its own events, such as a download, between its readings.
            Some(step) if self.is_dated && length < step + NEAR => 0,
            _ if self.is_daily() => length.round() as usize - 1,
            _ => slots.len().saturating_sub(2),
        }
    }

    /// Only a daily table has absent rows. Where a finer one skips some, that is worth knowing.
    fn long_steps(&self) -> Option<String> {
        let step = self
            .step
            .filter(|&step| self.is_dated && step < 1.0 - NEAR)?;
        let length = |pair: &&[Slot]| pair[1].time - pair[0].time;
        let long = (self.slots.windows(2)).filter(|pair| length(pair) > 1.5 * step);
        let longest = (long.clone()).max_by(|a, b| length(a).total_cmp(&length(b)))?;
        let others = match long.count() {
            1 => String::new(),
            count => format!(", the longest of {count} such stretches"),
        };
        let [from, to] = [0, 1].map(|end| self.text(longest[end].time));
        Some(format!(
            "line {}: there is no row between {from} and {to}{others}; the inputs run straight across",
            longest[1].line
        ))
    }
}
