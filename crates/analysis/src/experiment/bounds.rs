//! What only a point's values can break: the bounds of parameters that are formulas of others, and
//! the model's demands, such as a delay that is not negative.

use limiar_model::document::{Entry, Place};
use limiar_model::{Demand, Model, Node, Scratch, Tape};
use limiar_table::words;

use crate::analysis::Analysis;
use crate::batch::Batch;
use crate::setup::Setup;

struct Limits {
    name: String,
    formula: String,
    min: f64,
    max: f64,
    place: Place,
}

pub(super) struct FormulaBounds {
    limits: Vec<Limits>,
    /// The value of each such parameter, then whether each demand holds, and its number.
    values: Tape,
}

impl FormulaBounds {
    /// Refuses a study whose every corner breaks a bound, or any corner a demand.
    pub fn new(analysis: &dyn Analysis, setup: &mut Setup<'_>) -> Self {
        let model = setup.model;
        let read = |entry: &Entry| -> Option<(Limits, Node)> {
            let (keys, definition) = (entry.item.table()?, model.definition(&entry.name)?);
            keys.number("min").or(keys.number("max"))?;
            let limits = Limits {
                name: entry.name.clone(),
                formula: keys.text("value")?.to_owned(),
                min: keys.number("min").unwrap_or(f64::NEG_INFINITY),
                max: keys.number("max").unwrap_or(f64::INFINITY),
                place: entry.place.clone(),
            };
            Some((limits, definition.value))
        };
        let applies = setup.is_sound && !analysis.judges_bounds();
        let entries = model.document().entries_of("parameters").iter();
        let mut found: Vec<_> = entries.filter(|_| applies).filter_map(read).collect();
        // A node sorts after those that it reads, so a cause is named before its effects.
        found.sort_by_key(|(_, node)| *node);
        let (limits, mut nodes): (Vec<Limits>, Vec<Node>) = found.into_iter().unzip();
        nodes.extend(
            model
                .demands()
                .iter()
                .flat_map(|demand| [demand.holds, demand.value]),
        );
        let bounds = Self {
            limits,
            values: Tape::new(model.graph(), &nodes),
        };
        let at = |corner: &Vec<f64>| bounds.values(model, corner, &mut Scratch::default());
        let corners = Vec::from_iter(setup.corners.iter().map(at));
        let breaches: Option<Vec<_>> = corners.iter().map(|at| bounds.breach(at)).collect();
        if let Some((limits, message)) = breaches.into_iter().flatten().next() {
            let hint = "change the parameters in its formula";
            setup.mistake(&limits.place, message, hint);
        }
        let unmet = corners.iter().find_map(|at| bounds.unmet(model, at));
        if let Some((demand, message)) = unmet.filter(|_| setup.is_sound) {
            setup.mistake(&demand.place, message, demand.hint);
        }
        bounds
    }

    fn values(&self, model: &Model, point: &[f64], scratch: &mut Scratch) -> Vec<f64> {
        let mut values = vec![0.0; self.limits.len() + 2 * model.demands().len()];
        (self.values).eval(scratch, &model.inputs(&[], point, 0.0), &mut values);
        values
    }

    fn unmet<'a>(&self, model: &'a Model, values: &[f64]) -> Option<(&'a Demand, String)> {
        let mut demands = model
            .demands()
            .iter()
            .zip(values[self.limits.len()..].chunks(2));
        let (demand, found) = demands.find(|(_, found)| found[0] == 0.0)?;
        Some((demand, demand.message(found[1])))
    }

    fn breach(&self, values: &[f64]) -> Option<(&Limits, String)> {
        self.limits.iter().zip(values).find_map(|(limits, &value)| {
            let (name, formula, min, max) = (&limits.name, &limits.formula, limits.min, limits.max);
            let breach = match value {
                _ if value < min => format!("below its `min` of {min}"),
                _ if value > max => format!("above its `max` of {max}"),
                _ if !value.is_finite() => "which is not finite".into(),
                _ => return None,
            };
            let value = words::number(value);
            let message = format!("`{name}` = {formula} comes to {value}, {breach}");
            Some((limits, message))
        })
    }

    /// Fails the points that break a bound or a demand, and empties their summaries.
    pub fn enforce(&self, model: &Model, batch: &mut Batch<'_>) {
        if self.limits.is_empty() && model.demands().is_empty() {
            return;
        }
        let mut scratch = Scratch::default();
        for (point, parameters) in batch.points().iter().enumerate() {
            let values = self.values(model, parameters, &mut scratch);
            let unmet = (self.unmet(model, &values))
                .map(|(demand, message)| format!("{:?}: {message}; {}", demand.place, demand.hint));
            if let Some(message) = self.breach(&values).map(|breach| breach.1).or(unmet) {
                for values in &mut batch.rows.summary.values {
                    values.numbers[point] = f64::NAN;
                }
                batch.fail(point, "invalid", &message);
            }
        }
    }
}
