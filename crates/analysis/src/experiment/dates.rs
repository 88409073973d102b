//! The column `date` of tables over time, and dates that would not mean what they seem to.

use limiar_model::calendar::{each_formula, to_second};
use limiar_model::document::{Item, Table as Settings};
use limiar_model::{Dynamics, Scratch, Symbol, Tape, expr};
use limiar_table::{Column, Schema, Table, words};

use super::Scenario;
use crate::columns::{DATE, T};
use crate::kinds::lattice::STEP;

/// The day numbers of the years 1 to 9999.
const DAYS: std::ops::Range<f64> = -719_162.0..2_932_897.0;

impl Scenario {
    /// The parameters on which the calendar's start depends, if there is a calendar.
    fn dating(&self) -> Option<Vec<usize>> {
        let read = self.model.symbols_of(&[self.model.calendar()?]).into_iter();
        Some(Vec::from_iter(read.filter_map(|symbol| match symbol {
            Symbol::Parameter(i) => Some(i),
            _ => None,
        })))
    }

    /// The place of a table's time, if each row also tells its start. It does not if it sums up runs
    /// of several years.
    fn dated_time(&self, schema: &Schema) -> Option<usize> {
        let is_known = |&i: &usize| {
            let name = &self.model.parameters()[i].name;
            schema.column(name).is_some() || self.driver.over().iter().all(|key| key.name != *name)
        };
        let counts_steps = self.model.is_lattice() && self.model.dynamics() == Dynamics::Map;
        let time = if counts_steps { STEP.name } else { T.name };
        let at = schema.columns.iter().position(|column| column.name == time);
        at.filter(|_| self.dating().is_some_and(|read| read.iter().all(is_known)))
    }

    /// Puts `date` after the time in a table over time, unless that name is taken.
    pub fn add_dates(&self, schema: &mut Schema) {
        let is_taken = schema.column(DATE.name).is_some()
            || Column::named(&self.model, DATE.name).is_some()
            || self.summary.column(DATE.name).is_some();
        if let Some(t) = self.dated_time(schema).filter(|_| !is_taken) {
            schema.columns.insert(t + 1, Column::date(DATE.name));
        }
    }

    /// Fills in the dates that a table lacks from the row `first` on. A parameter of the start has
    /// the value in its own column, or else the model's.
    pub fn fill_dates(&self, table: &mut Table, first: usize) {
        let (model, columns) = (&self.model, &table.schema.columns);
        let at = columns
            .iter()
            .position(|column| column.is_date && *column == DATE);
        let (Some(at), Some(start), Some(read)) = (at, model.calendar(), self.dating()) else {
            return;
        };
        let Some(t) = self.dated_time(&table.schema) else {
            return;
        };
        let given = |&i: &usize| {
            (
                model.input(Symbol::Parameter(i)),
                table.numbers(&model.parameters()[i].name),
            )
        };
        let given = Vec::from_iter(read.iter().map(given));
        let (tape, mut scratch) = (Tape::new(model.graph(), &[start]), Scratch::default());
        let mut inputs = model.inputs(&[], &model.defaults(), 0.0);
        let mut start = tape.values(&inputs);
        let (times, old) = (&table.values[t].numbers, &table.values[at].numbers);
        let dates = Vec::from_iter((first..table.rows()).map(|row| {
            for &(input, values) in &given {
                if let Some(&value) = values.get(row).filter(|&&value| value != inputs[input]) {
                    inputs[input] = value;
                    tape.eval(&mut scratch, &inputs, &mut start);
                }
            }
            let date = if old[row].is_nan() {
                start[0] + times[row]
            } else {
                old[row]
            };
            if DAYS.contains(&date) {
                to_second(date)
            } else {
                f64::NAN
            }
        }));
        table.values[at].numbers[first..].copy_from_slice(&dates);
    }
}

/// Warns of each formula that holds what looks like a date, as `2020-07-01` does, which comes to
/// 2012 without a calendar; and of a calendar in a model whose time is not in days.
pub fn warn(whole: &Settings, warnings: &mut Vec<String>) {
    let has_calendar = whole.get("calendar").is_some();
    let is_longer_or_shorter = |unit: &&str| {
        let word = unit.trim_end_matches('s').to_lowercase();
        ["h", "hour", "week", "month", "year", "generation"].contains(&word.as_str())
    };
    let unit = whole.text("time_unit").filter(is_longer_or_shorter);
    warnings.extend(unit.filter(|_| has_calendar).map(|unit| {
        format!(
            "`time_unit` is `{unit}`, but with a [calendar] t counts days; make the rates per day"
        )
    }));
    let advice = match has_calendar {
        true => "write dates like 2020-07-01",
        false => {
            "write the time in the model's own unit, such as days from the start, or add a [calendar]"
        }
    };
    let mut warn = |item: &mut Item| {
        warnings.extend(item.text().and_then(date_in).and_then(|date| {
            let (place, value) = (&item.place, words::digits(expr::constant(&date)?, 7));
            Some(format!(
                "{place:?}: `{date}` looks like a date, but is worked out as a formula, to {value}; {advice}"
            ))
        }));
    };
    each_formula(&mut whole.clone(), &mut warn);
}

/// The first stretch of a formula that is written as a date, and as no sum or quotient would be.
fn date_in(text: &str) -> Option<String> {
    let within = |part: &str, digits: usize, low: u32, high: u32| {
        part.len() <= digits && part.parse().is_ok_and(|n: u32| (low..=high).contains(&n))
    };
    let is_day = |part: &str| within(part, 2, 1, 31);
    let is_year = |part: &str| within(part, 4, 1800, 2200);
    let is_padded = |part: &&str| part.len() == 2 && part.starts_with('0');
    let is_date = |parts: &&[&str]| match **parts {
        [a, b, c] if is_year(a) || is_year(c) => is_day(b) && (is_day(a) || is_day(c)),
        _ => parts.iter().any(is_padded) && parts.iter().all(|p| within(p, 2, 0, 99) || is_year(p)),
    };
    ['-', '/'].into_iter().find_map(|sign| {
        let is_part = |c: char| c.is_alphanumeric() || ['.', '_', sign].contains(&c);
        text.split(|c| !is_part(c)).find_map(|word| {
            let parts = Vec::from_iter(word.split(sign));
            let date = parts.windows(3).chain(parts.windows(2)).find(is_date)?;
            Some(date.join(&sign.to_string()))
        })
    })
}
