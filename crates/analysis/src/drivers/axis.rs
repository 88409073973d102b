//! The values of one swept parameter.

use limiar_model::document::{Entry, Item, Key, Problems, Shape, Table};
use limiar_model::keys;
use limiar_table::{Column, Content, words};

use super::MAX_POINTS;
use crate::setup::Setup;

pub const RANGE: &[Key] = keys! {
    /// The first value.
    required "from": Shape::Number;
    /// The last value.
    required "to": Shape::Number;
    /// The number of values.
    optional "points": Shape::Count(1, MAX_POINTS as u64);
    /// The gap between values, instead of `points`. On a log scale it is their ratio.
    optional "step": Shape::Positive;
    /// The spacing (default `linear`).
    optional "scale": Shape::Choice(&["linear", "log"]);
};

/// A range is not listed, so that its size costs no memory.
pub enum Axis {
    List(Vec<f64>),
    Linear { from: f64, to: f64, points: usize },
    Log { from: f64, to: f64, points: usize },
}

impl Axis {
    pub fn read(entry: &Entry, problems: &mut Problems) -> Option<Axis> {
        let (name, mut item, before) = (&entry.name, entry.item.clone(), problems.len());
        item.conform(
            name,
            Shape::OrTable(&Shape::List(&Shape::Number), RANGE),
            problems,
        );
        if problems.len() > before {
            return None;
        }
        let axis = match item.table() {
            Some(range) => Self::range(range),
            None if item.list().is_empty() => {
                Err(("is empty".into(), "list at least one value".into()))
            }
            None => Ok(Axis::List(
                item.list().iter().filter_map(|i| i.number()).collect(),
            )),
        };
        axis.map_err(|(what, hint)| {
            problems
                .add(&item.place, format!("the range of `{name}` {what}"))
                .hint(hint);
        })
        .ok()
    }

    fn range(range: &Table) -> Result<Axis, (String, String)> {
        let fault = |what: &str, hint: &str| Err((what.to_owned(), hint.to_owned()));
        let [from, mut to] = ["from", "to"].map(|key| range.number(key).unwrap_or(0.0));
        let is_log = range.text("scale") == Some("log");
        if to < from {
            return fault(
                "is empty",
                &format!("`from` must not be above `to`: write from = {to}, to = {from}"),
            );
        } else if is_log && from <= 0.0 {
            return fault("cannot have a log scale", "start it above 0");
        } else if !(to - from).is_finite() {
            return fault("is too wide to compute with", "bring its ends closer");
        }
        let points = match (range.count("points"), range.number("step")) {
            (Some(1), None) if from < to => {
                return fault("has two ends but one point", "ask for 2 points or more");
            }
            (Some(2..), None) if from == to => {
                return fault("is empty", "`to` must be above `from`");
            }
            (Some(points), None) => points,
            (None, Some(step)) if is_log && step <= 1.0 => {
                return fault("does not grow", "on a log scale `step` is a ratio above 1");
            }
            (None, Some(step)) => {
                let exact = match is_log {
                    true => (libm::log(to) - libm::log(from)) / libm::log(step),
                    false => (to - from) / step,
                };
                let gaps = (exact + 1e-9 * exact.min(1e6)).floor();
                if gaps >= MAX_POINTS as f64 {
                    let limit = words::count(MAX_POINTS, "point");
                    return fault(
                        &format!("passes the limit of {limit}"),
                        "take a larger `step`",
                    );
                } else if exact > gaps * (1.0 + 1e-9) {
                    let last = if is_log {
                        from * libm::pow(step, gaps)
                    } else {
                        from + step * gaps
                    };
                    to = tidy(last, last.abs().max(from.abs()));
                }
                gaps as usize + 1
            }
            _ => {
                return fault(
                    "needs either `points` or `step`",
                    "give one, such as points = 101",
                );
            }
        };
        Ok(if is_log {
            Axis::Log { from, to, points }
        } else {
            Axis::Linear { from, to, points }
        })
    }

    pub fn size(&self) -> usize {
        match self {
            Axis::List(values) => values.len(),
            Axis::Linear { points, .. } | Axis::Log { points, .. } => *points,
        }
    }

    pub fn value(&self, index: usize) -> f64 {
        let share = || index as f64 / (self.size() - 1) as f64;
        match *self {
            Axis::List(ref values) => values[index],
            Axis::Linear { from, .. } | Axis::Log { from, .. } if index == 0 => from,
            Axis::Linear { to, points, .. } | Axis::Log { to, points, .. }
                if index + 1 == points =>
            {
                to
            }
            Axis::Linear { from, to, .. } => {
                tidy(from + (to - from) * share(), from.abs().max(to.abs()))
            }
            Axis::Log { from, to, .. } => {
                let (low, high) = (libm::log10(from), libm::log10(to));
                let value = libm::exp10(low + (high - low) * share());
                tidy(value, value)
            }
        }
    }

    pub fn ends(&self) -> (f64, f64) {
        match *self {
            Axis::List(ref values) => ends(values),
            Axis::Linear { from, to, .. } | Axis::Log { from, to, .. } => (from, to),
        }
    }
}

/// The column of a swept parameter, whose values are checked against its bounds.
pub fn key(
    parameter: usize,
    ends: (f64, f64),
    mut values: impl Iterator<Item = f64>,
    item: &Item,
    setup: &mut Setup<'_>,
) -> Column {
    let parameter = &setup.model.parameters()[parameter];
    if let Some(why) = parameter.refuses(ends.0).or(parameter.refuses(ends.1)) {
        let hint = match parameter.is_size {
            true => "give each of its values a scenario",
            false => "keep the values within the bound, or change it",
        };
        setup.mistake(&item.place, why, hint);
    }
    let mut column = Column::of(&parameter.name, &parameter.caption);
    if parameter.name == "seed" {
        column.content = Content::Count;
        if values.any(|seed| seed.fract() != 0.0) {
            let hint = "write { from = 1, to = 20, step = 1 }";
            setup.mistake(&item.place, "a `seed` must be a whole number", hint);
        }
    }
    column
}

pub fn ends(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::NAN, f64::NAN), |(low, high), &x| {
        (low.min(x), high.max(x))
    })
}

/// The short decimal that `value` differs from only by the rounding of numbers of size `scale`, so
/// that a grid has 0.3 and not 0.30000000000000004.
fn tidy(value: f64, scale: f64) -> f64 {
    let mut shift = 1.0;
    while scale * shift < 1e11 && shift < 1e22 {
        shift *= 10.0;
    }
    let short = (value * shift).round() / shift + 0.0;
    if (short - value).abs() <= 2e-15 * scale {
        short
    } else {
        value
    }
}
