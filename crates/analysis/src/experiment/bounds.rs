//! The bounds of parameters that are formulas of others, which only a point's values can break.

use limiar_model::document::{Entry, Place};
use limiar_model::{Model, Node, Scratch, Tape};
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
    values: Tape,
}

impl FormulaBounds {
    /// Refuses a study whose every corner breaks a bound.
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
        let (limits, nodes): (Vec<Limits>, Vec<Node>) = found.into_iter().unzip();
        let bounds = Self {
            limits,
            values: Tape::new(model.graph(), &nodes),
        };
        let breach = |corner: &Vec<f64>| bounds.breach(model, corner, &mut Scratch::default());
        let breaches: Option<Vec<_>> = setup.corners.iter().map(breach).collect();
        if let Some((limits, message)) = breaches.into_iter().flatten().next() {
            let hint = "change the parameters in its formula";
            setup.mistake(&limits.place, message, hint);
        }
        bounds
    }

    fn breach(
        &self,
        model: &Model,
        point: &[f64],
        scratch: &mut Scratch,
    ) -> Option<(&Limits, String)> {
        let mut values = vec![0.0; self.limits.len()];
        self.values
            .eval(scratch, &model.inputs(&[], point, 0.0), &mut values);
        self.limits.iter().zip(values).find_map(|(limits, value)| {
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

    /// Fails the points that break a bound, and empties their summaries.
    pub fn enforce(&self, model: &Model, batch: &mut Batch<'_>) {
        let mut scratch = Scratch::default();
        for (point, values) in batch
            .points()
            .iter()
            .enumerate()
            .filter(|_| !self.limits.is_empty())
        {
            if let Some((_, message)) = self.breach(model, values, &mut scratch) {
                for values in &mut batch.rows.summary.values {
                    values.numbers[point] = f64::NAN;
                }
                batch.fail(point, "invalid", &message);
            }
        }
    }
}
