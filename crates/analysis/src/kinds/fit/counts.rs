//! The counts that a model is fitted to, and the scale on which the two are compared.

use limiar_input::{RowChoice, Series as Read, Table};
use limiar_model::document::{Entry, Item, Key, Place, Shape, Table as Settings, Value};
use limiar_model::{Dynamics, Scope, Symbol, keys};
use limiar_table::Column;

use crate::setup::Setup;

pub const SERIES_KEYS: &[Key] = keys! {
    /// Its column or, in long form, the label of its rows.
    required "column": Shape::Text;
    /// A choice of rows for this series alone, as in { Species = "Prey" }.
    optional "rows": Shape::Map(&Shape::Any);
    /// What its squared residuals are multiplied by (default 1).
    optional "weight": Shape::Positive;
};

/// One quantity that was counted.
pub struct Series {
    pub column: Column,
    /// Its name as a formula of the model.
    pub formula: Item,
    pub weight: f64,
}

pub struct Count {
    pub series: usize,
    /// The place of its time in [`Counts::times`].
    pub sample: usize,
    pub value: f64,
}

#[derive(Default)]
pub struct Counts {
    pub series: Vec<Series>,
    /// In an order that does not depend on the file's: by time, series and value.
    pub all: Vec<Count>,
    /// The times that occur, in rising order.
    pub times: Vec<f64>,
    /// The time of the starting state.
    pub from: f64,
    /// What is added before logarithms are taken, if they are.
    pub offset: Option<f64>,
    /// The date of time 0, if the times were dates.
    pub origin: Option<String>,
}

impl Counts {
    pub fn read(settings: &Settings, setup: &mut Setup<'_>) -> Self {
        let (is_log, offset) = (
            settings.text("scale") == Some("log"),
            settings.number("offset"),
        );
        let mut counts = Self {
            from: settings.number("from").unwrap_or(0.0),
            offset: is_log.then_some(offset.unwrap_or(0.0)),
            ..Self::default()
        };
        if offset.is_some() && !is_log {
            let message = "`offset` has no use on the plain scale";
            let hint = "add scale = \"log\", or take it out";
            setup.mistake(settings.place_of("offset"), message, hint);
        }
        if setup.model.dynamics() == Dynamics::Map && counts.from.fract() != 0.0 {
            setup.problems.add(
                settings.place_of("from"),
                "a map's `from` must be a whole number of steps",
            );
        }
        if settings.entries_of("observe").is_empty() && setup.problems.is_empty() {
            let message = "`observe` names nothing";
            let hint = "pair each state that was counted with its column, as in { N = \"Prey\" }";
            setup.mistake(settings.place_of("observe"), message, hint);
        }
        let table = settings.get("data").and_then(|data| setup.table(data));
        let mut found = Vec::new();
        for entry in settings.entries_of("observe") {
            let series = Series::read(entry, setup);
            let read = table
                .as_ref()
                .and_then(|table| rows(table, entry, settings, setup));
            let Some((series, read)) = series.zip(read) else {
                continue;
            };
            counts.check(&read, settings, setup);
            found.extend(
                read.observations
                    .iter()
                    .map(|o| (o.time + 0.0, counts.series.len(), o.value)),
            );
            setup.warnings.extend(read.notes);
            counts.origin = read.origin;
            counts.series.push(series);
        }
        found.sort_by(|a, b| (a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).then(a.2.total_cmp(&b.2)));
        for (time, series, value) in found {
            if counts.times.last() != Some(&time) {
                counts.times.push(time);
            }
            let sample = counts.times.len() - 1;
            counts.all.push(Count {
                series,
                sample,
                value,
            });
        }
        if let [first, .., last] = counts.times[..]
            && settings.get("from").is_none()
            && first > 3.0 * (last - first)
        {
            setup.warnings.push(format!(
                "the model starts at t = 0, long before the first count; to start it there, set from = {first}"
            ));
        }
        counts
    }

    /// Reports the first count of a series that the model cannot be compared with.
    fn check(&self, read: &Read, settings: &Settings, setup: &mut Setup<'_>) {
        let is_map = setup.model.dynamics() == Dynamics::Map;
        let earliest = read
            .observations
            .iter()
            .map(|o| o.time)
            .fold(f64::INFINITY, f64::min);
        let mistake = read.observations.iter().find_map(|count| {
            let (time, value) = (count.time, count.value);
            let (what, hint) = if time < self.from {
                (format!("the time {time} is before the model's start at {}", self.from), format!("set from = {earliest}, or leave such rows out with `rows`"))
            } else if is_map && time.fract() != 0.0 {
                (format!("the time {time} is not a whole number of a map's steps"), "number the generations 0, 1, 2, …".into())
            } else if !self.scaled(value).is_finite() {
                let offset = if value < 0.0 { (1.0 - value).ceil() } else { 1.0 };
                (format!("the count {value} has no logarithm"), format!("set offset = {offset} to compare ln(count + {offset}), or use the plain scale"))
            } else {
                return None;
            };
            Some((format!("line {} of the data: {what}", count.line), hint))
        });
        if let Some((message, hint)) = mistake {
            setup.mistake(settings.place_of("data"), message, hint);
        }
    }

    pub fn until(&self) -> f64 {
        self.times.last().copied().unwrap_or(self.from)
    }

    /// A value on the scale of the comparison.
    pub fn scaled(&self, value: f64) -> f64 {
        self.offset
            .map_or(value, |offset| libm::log(value + offset))
    }

    /// The derivative of [`Counts::scaled`].
    pub fn stretch(&self, value: f64) -> f64 {
        self.offset.map_or(1.0, |offset| 1.0 / (value + offset))
    }

    /// What turns the AIC of the scaled and weighted counts into that of the counts themselves, so
    /// that fits on different scales can be compared: −2 ln of the Jacobian.
    pub fn change_of_scale(&self) -> f64 {
        let term = |count: &Count| {
            libm::log(self.series[count.series].weight) + 2.0 * libm::log(self.stretch(count.value))
        };
        -self.all.iter().map(term).sum::<f64>()
    }
}

/// A name, or a key of `observe`, as a formula.
pub fn formula(text: &str, place: &Place) -> Item {
    Item {
        place: place.clone(),
        value: Value::Text(text.to_owned()),
    }
}

impl Series {
    fn read(entry: &Entry, setup: &mut Setup<'_>) -> Option<Self> {
        let (model, name) = (setup.model, &entry.name);
        let formula = formula(name, &entry.place);
        let mut graph = model.graph().clone();
        let node = model.formula(&formula, Scope::Everything, &mut graph, setup.problems)?;
        let symbols: Vec<Symbol> = graph
            .inputs_of(&[node])
            .iter()
            .map(|&input| model.symbol(input))
            .collect();
        if let Some(&held) = symbols
            .iter()
            .find(|symbol| matches!(symbol, Symbol::Held(_)))
        {
            let message = format!(
                "`{name}` cannot be observed, since it reads the held value `{}`",
                model.name(held)
            );
            let hint = "observe states, or formulas of states and parameters";
            setup.mistake(&entry.place, message, hint);
        } else if setup.is_sound && model.parameter(name).is_some() {
            let message = format!("`{name}` is a parameter, not something that was counted");
            let hint = "name a state or a definition here, and parameters under `estimate`";
            setup.mistake(&entry.place, message, hint);
        }
        let weight = entry.item.table().and_then(|own| own.number("weight"));
        Some(Self {
            column: Column::named(model, name).unwrap_or_else(|| Column::number(name).label(name)),
            formula,
            weight: weight.unwrap_or(1.0),
        })
    }
}

/// The rows of the user's table that an entry of `observe` names.
fn rows(table: &Table, entry: &Entry, settings: &Settings, setup: &mut Setup<'_>) -> Option<Read> {
    let own = entry.item.table();
    let name = own.map_or(Some(&entry.item), |own| own.get("column"))?;
    let choices = own.map_or(&[][..], |own| own.entries_of("rows")).iter();
    let choices: Vec<RowChoice> = choices
        .map(|choice| RowChoice::from_entry(choice, setup.problems))
        .collect();
    let (data, time) = (settings.get("data")?, settings.get("time")?);
    let error = match table.series(time.text()?, name.text()?, &choices) {
        Ok(series) => return Some(series),
        Err(error) => error,
    };
    let is_time = table
        .column(time.text()?)
        .and_then(|column| column.times())
        .is_err();
    let file = data
        .table()
        .and_then(|data| data.text("file"))
        .or(data.text())?;
    let place = if is_time { &time.place } else { &name.place };
    setup.problems.add(place, format!("{file}: {error}")).hint = error.hint.clone();
    None
}
