//! The model file that holds the estimates.

use limiar_estimate::fit::Errors;
use limiar_model::document::{Place, Table as Settings, Value};
use limiar_model::overlay;
use limiar_table::words;

use super::groups::start_of;
use super::{DISPERSION, Fitting};

/// The whole model at a point of the study, as a file that a study can name. What differs among the
/// groups is as in the first.
pub fn model_file(fitting: &Fitting, point: &[f64], values: &[f64]) -> String {
    let (model, counts, unknowns) = (&fitting.model, &fitting.counts, &fitting.unknowns);
    let (mut layer, nowhere) = (Settings::default(), Place::default());
    let mut document = model.document().clone();
    let mut set = |name: &str, value| {
        let path = name
            .strip_prefix("initial.")
            .map_or(["parameters", name], |state| ["initial", state]);
        layer.set(&path, Value::Number(value), &nowhere);
    };
    for (parameter, &value) in model.parameters().iter().zip(point) {
        if value != parameter.value || parameter.name.starts_with("initial.") {
            set(&parameter.name, value);
        }
    }
    let first = &counts.groups.each[0];
    (counts.groups.set.iter().zip(&first.values)).for_each(|(name, &value)| set(name, value));
    for (unknown, &slot) in unknowns.entries.iter().zip(&unknowns.slots[0]) {
        set(&unknown.parameter(), values[slot]);
    }
    let is_free = model.parameter(DISPERSION.name).is_some()
        || limiar_table::Column::named(model, DISPERSION.name).is_none();
    if counts.has(Errors::NegBinomial) && is_free {
        set(DISPERSION.name, values[unknowns.each.len() - 1]);
    }

    let names = (unknowns.entries.iter()).map(|own| format!("{}{}", own.role(), own.column.name));
    let mut about = format!(
        "Fitted to {} by {}: {}.",
        words::count(counts.all.len(), "count"),
        if counts.are_normal() {
            "least squares"
        } else {
            "maximum likelihood"
        },
        words::list(&Vec::from_iter(names))
    );
    if !counts.groups.set.is_empty() || unknowns.entries.iter().any(|own| own.is_each) {
        about += &format!(" What differs among the groups is as{}.", first.within());
    }
    let from = counts.from(model, &counts.groups.parameters(0, model, point));
    if let Some(from) = from
        .ok()
        .filter(|&from| from != 0.0 && counts.along.is_none())
    {
        about += &format!(" The starting values are those at t = {from}.");
    }
    if let Some(origin) = &counts.origin {
        about += &format!(" Time counts the days since {origin}.");
    }
    layer.set(&["title"], Value::Text("Fitted model".into()), &nowhere);
    layer.set(&["about"], Value::Text(about), &nowhere);
    // They are formulas of the fit's own summary, which no other analysis has.
    document.remove("outputs");
    if let Some(Value::Table(own)) = document.get_mut("parameters").map(|item| &mut item.value) {
        (model.states().iter()).for_each(|state| drop(own.remove(&start_of(&state.name))));
    }
    overlay(&mut document, &layer);
    document.to_string()
}
