//! The model file that holds the estimates.

use limiar_estimate::fit::Errors;
use limiar_model::document::{Place, Table as Settings, Value};
use limiar_model::{Model, overlay};
use limiar_table::{Column, words};

use super::groups::start_of;
use super::unknowns::Unknown;
use super::{DISPERSION, Fitting};

/// The most characters of a path that the name of its copy keeps, from its end.
const LONGEST_NAME: usize = 60;

/// For each table of a model's `[inputs]`: its name, its path, and the name of the copy that lies
/// beside the fitted model. A path starts from the file that holds it, so the old one would not do.
pub fn input_copies(model: &Model) -> impl Iterator<Item = (&str, &str, String)> {
    model
        .document()
        .entries_of("inputs")
        .iter()
        .filter_map(|entry| {
            let path = entry.item.table()?.text("file")?;
            let safe = |c: char| {
                if c.is_alphanumeric() || "._".contains(c) {
                    c
                } else {
                    '-'
                }
            };
            let name = Vec::from_iter(path.trim_start_matches(['.', '/']).chars().map(safe));
            let name = String::from_iter(&name[name.len().saturating_sub(LONGEST_NAME)..]);
            Some((entry.name.as_str(), path, format!("input-{name}")))
        })
}

/// The whole model at a point of the study, as a file that a study can name. What differs among the
/// groups is as in the first.
pub fn model_file(fitting: &Fitting, point: &[f64], values: &[f64]) -> String {
    let (model, counts, unknowns) = (&fitting.model, &fitting.counts, &fitting.unknowns);
    let (mut layer, nowhere) = (Settings::default(), Place::default());
    let mut document = model.written().clone();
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
        || Column::named(model, DISPERSION.name).is_none();
    if counts.has(Errors::NegBinomial) && is_free {
        set(DISPERSION.name, values[unknowns.each.len() - 1]);
    }

    for (table, _, copy) in input_copies(model) {
        layer.set(&["inputs", table, "file"], Value::Text(copy), &nowhere);
    }

    let names = unknowns.entries.iter().map(Unknown::describe);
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
