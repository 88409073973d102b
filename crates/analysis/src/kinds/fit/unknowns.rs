//! What is estimated, and the model file that holds the estimates.

use limiar_estimate::Span;
use limiar_estimate::fit::Unknown as Guess;
use limiar_model::document::{Entry, Place, Problems, Table as Settings, Value};
use limiar_model::{Model, overlay};
use limiar_table::{Column, words};

use super::counts::Counts;
use crate::ranges::{self, Range};
use crate::setup::Setup;

pub struct Unknown {
    /// Under the name that `estimate` gives it.
    pub column: Column,
    pub span: Span,
    /// The state whose starting value it is, if it is not a parameter.
    pub state: Option<usize>,
    /// Its place among the parameters of [`Unknowns::model`].
    pub parameter: usize,
}

impl Unknown {
    /// What goes before its name.
    pub fn role(&self) -> &'static str {
        self.state.map_or("", |_| "the start of ")
    }

    /// "r" or "the start of N".
    pub fn describe(&self) -> String {
        format!("{}{}", self.role(), self.column.name)
    }
}

pub struct Unknowns {
    pub each: Vec<Unknown>,
    pub original: Model,
    /// The original with a parameter for each estimated start, after its own. So starts need no
    /// special care, and one start that is a formula of another follows it.
    pub model: Model,
}

impl Unknowns {
    pub fn read(settings: &Settings, setup: &mut Setup<'_>) -> Self {
        let original = setup.model;
        let (mut each, mut layer) = (Vec::new(), Settings::default());
        for entry in ranges::entries(settings, "estimate", 0, setup.problems) {
            let Some(mut unknown) = unknown(entry, setup) else {
                continue;
            };
            if unknown.state.is_some() {
                let name = free_name(original, &layer, &entry.name);
                unknown.parameter =
                    original.parameters().len() + layer.entries_of("parameters").len();
                layer.set(&["parameters", &name], Value::Number(1.0), &entry.place);
                layer.set(&["initial", &entry.name], Value::Text(name), &entry.place);
            }
            each.push(unknown);
        }
        let mut document = original.document().clone();
        overlay(&mut document, &layer);
        Self {
            each,
            original: original.clone(),
            // Its mistakes are those of the original, which are known already.
            model: Model::read(&document, &mut Problems::default()),
        }
    }

    /// The unknowns with the values that they have at a point of the study as guesses.
    pub fn guessed(&self, point: &[f64]) -> Vec<Guess> {
        let start = self.original.start(point);
        let guess = |unknown: &Unknown| {
            unknown
                .state
                .map_or_else(|| point[unknown.parameter], |i| start[i])
        };
        self.each
            .iter()
            .map(|unknown| Guess::new(unknown.span, guess(unknown)))
            .collect()
    }

    /// The parameters of [`Unknowns::model`] at a point of the study, with these estimates.
    pub fn parameters(&self, point: &[f64], values: &[f64]) -> Vec<f64> {
        let mut parameters = point.to_vec();
        parameters.resize(self.model.parameters().len(), 0.0);
        for (unknown, &value) in self.each.iter().zip(values) {
            parameters[unknown.parameter] = value;
        }
        parameters
    }

    /// The whole model with the estimates in it, as a file that a study can name.
    pub fn model_file(&self, point: &[f64], values: &[f64], counts: &Counts) -> String {
        let (mut layer, nowhere) = (Settings::default(), Place::default());
        let mut set =
            |table, name, value| layer.set(&[table, name], Value::Number(value), &nowhere);
        for (parameter, &value) in self.original.parameters().iter().zip(point) {
            if value != parameter.value {
                set("parameters", &parameter.name, value);
            }
        }
        for (unknown, &value) in self.each.iter().zip(values) {
            let table = unknown.state.map_or("parameters", |_| "initial");
            set(table, &unknown.column.name, value);
        }
        let names: Vec<String> = self.each.iter().map(Unknown::describe).collect();
        let mut about = format!(
            "Fitted to {} by least squares: {}.",
            words::count(counts.all.len(), "count"),
            words::list(&names)
        );
        if counts.from != 0.0 {
            about += &format!(" The starting values are those at t = {}.", counts.from);
        }
        if let Some(origin) = &counts.origin {
            about += &format!(" Time counts the days since {origin}.");
        }
        layer.set(&["title"], Value::Text("Fitted model".into()), &nowhere);
        layer.set(&["about"], Value::Text(about), &nowhere);
        let mut document = self.original.document().clone();
        // They are formulas of the fit's own summary, which no other analysis has.
        document.remove("outputs");
        overlay(&mut document, &layer);
        document.to_string()
    }
}

fn unknown(entry: &Entry, setup: &mut Setup<'_>) -> Option<Unknown> {
    let (model, name) = (setup.model, &entry.name);
    let (state, parameter) = (model.state(name), model.parameter(name));
    let range = Range::read(
        entry,
        parameter.map(|i| &model.parameters()[i]),
        setup.problems,
    );
    let column = match (state, parameter) {
        (Some(i), _) => {
            let mut column = Column::of(name, &model.states()[i].caption);
            (column.caption.about, column.subscript) = (None, Some("0"));
            column
        }
        (_, Some(i)) => Column::of(name, &model.parameters()[i].caption),
        _ => {
            let parameters = model.parameters().iter().map(|p| p.name.as_str());
            let known = parameters.chain(model.states().iter().map(|s| s.name.as_str()));
            let problem = setup.problems.add(
                &entry.place,
                format!("`{name}` is neither a parameter nor a state"),
            );
            match name.trim_end_matches("(0)").trim_end_matches(['0', '_']) {
                stem if model.state(stem).is_some() => {
                    problem.hint(format!(
                        "write `{stem}` to estimate the starting value of {stem}"
                    ));
                }
                _ => problem.suggest(name, known),
            }
            return None;
        }
    };
    if setup.is_varied(name) {
        let message = format!("`{name}` cannot be both varied and estimated");
        setup.mistake(&entry.place, message, "take it out of one of the two");
        return None;
    }
    let Range { span, is_whole } = range?;
    if is_whole {
        let message = format!("`{name}` cannot be estimated in whole numbers");
        let hint = "fit at each of its values with [sweep], and compare `rss`";
        setup.mistake(&entry.item.place, message, hint);
    }
    Some(Unknown {
        column,
        span,
        state,
        parameter: parameter.unwrap_or(0),
    })
}

/// A name for the parameter that holds a state's start.
fn free_name(model: &Model, layer: &Settings, state: &str) -> String {
    let mut name = format!("{state}_start");
    let is_taken = |name: &str| {
        let tables = ["parameters", "initial", "define", "held"].iter();
        (tables.flat_map(|table| [model.document(), layer].map(|file| file.entries_of(table))))
            .any(|entries| entries.iter().any(|entry| entry.name == name))
    };
    while is_taken(&name) {
        name.push('_');
    }
    name
}
