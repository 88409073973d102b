//! An entry of `observe`: what was counted, where it stands in the data, and how it scatters.

use limiar_estimate::fit::Errors;
use limiar_input::{RowChoice, Series as Read, Table};
use limiar_model::document::{Entry, Item, Key, Place, Shape, Table as Settings, Value};
use limiar_model::{Scope, Symbol, keys};
use limiar_table::Column;

use crate::setup::Setup;

pub const ERRORS: Shape = Shape::Choice(&["normal", "poisson", "negbinomial"]);

pub const SERIES_KEYS: &[Key] = keys! {
    /// Its column or, in long form, the label of its rows.
    required "column": Shape::Text;
    /// A choice of rows for this series alone, as in { Species = "Prey" }.
    optional "rows": Shape::Map(&Shape::Any);
    /// What its squared residuals are multiplied by (default 1). It goes with normal errors only.
    optional "weight": Shape::Positive;
    /// The errors of this series, if they are not those of the fit.
    optional "errors": ERRORS;
};

/// One quantity that was counted.
pub struct Series {
    pub column: Column,
    /// Its name as a formula of the model, and what that reads.
    pub formula: Item,
    pub reads: Vec<Symbol>,
    pub weight: f64,
    pub errors: Errors,
}

/// A name, or a key of `observe`, as a formula.
pub fn formula(text: &str, place: &Place) -> Item {
    Item {
        place: place.clone(),
        value: Value::Text(text.to_owned()),
    }
}

impl Series {
    pub(super) fn read(entry: &Entry, settings: &Settings, setup: &mut Setup<'_>) -> Option<Self> {
        let (model, name, own) = (setup.model, &entry.name, entry.item.table());
        let formula = formula(name, &entry.place);
        let mut graph = model.graph().clone();
        let node = model.formula(&formula, Scope::Everything, &mut graph, setup.problems)?;
        let reads = graph.inputs_of(&[node]).into_iter();
        let reads = Vec::from_iter(reads.map(|input| model.symbol(input)));
        if let Some(&held) = reads.iter().find(|own| matches!(own, Symbol::Held(_))) {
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
        let given = own.and_then(|own| own.text("errors"));
        let errors = match given.or(settings.text("errors")) {
            Some("poisson") => Errors::Poisson,
            Some("negbinomial") => Errors::NegBinomial,
            _ => Errors::Normal,
        };
        let weight = own.and_then(|own| own.get("weight"));
        if let Some(weight) = weight.filter(|_| errors != Errors::Normal) {
            let hint = "take it out: the mean of a count already sets its variance";
            setup.mistake(&weight.place, "`weight` cannot go with count errors", hint);
        }
        Some(Self {
            column: Column::named(model, name).unwrap_or_else(|| Column::number(name).label(name)),
            formula,
            reads,
            weight: weight.and_then(Item::number).unwrap_or(1.0),
            errors,
        })
    }

    /// Whether its errors are those of counts.
    pub fn is_counted(&self) -> bool {
        self.errors != Errors::Normal
    }
}

/// The column, or the label of rows, that an entry of `observe` names.
pub fn heading(entry: &Entry) -> Option<&Item> {
    (entry.item.table()).map_or(Some(&entry.item), |own| own.get("column"))
}

/// The rows of the user's table that an entry of `observe` names.
pub fn rows(
    table: &Table,
    entry: &Entry,
    groups: &[&str],
    settings: &Settings,
    setup: &mut Setup<'_>,
) -> Option<Read> {
    let name = heading(entry)?;
    let choices = (entry.item.table()).map_or(&[][..], |own| own.entries_of("rows"));
    let choices: Vec<RowChoice> = (choices.iter())
        .map(|choice| RowChoice::from_entry(choice, setup.problems))
        .collect();
    let time = settings.get("time")?;
    let error = match table.series_apart(time.text()?, name.text()?, &choices, groups) {
        Ok(series) => return Some(series),
        Err(error) => error,
    };
    let is_time = table
        .column(time.text()?)
        .and_then(|column| column.times())
        .is_err();
    let place = if is_time { &time.place } else { &name.place };
    report(&error, place, settings, setup);
    None
}

/// Records a mistake in the data, at the setting that met it.
pub fn report(
    error: &limiar_input::Error,
    place: &Place,
    settings: &Settings,
    setup: &mut Setup<'_>,
) {
    let file = settings.table("data").and_then(|data| data.text("file"));
    let file = file.or(settings.text("data")).unwrap_or_default();
    setup.problems.add(place, format!("{file}: {error}")).hint = error.hint.clone();
}
