//! What the analyses of equilibria and cycles share.

use limiar_model::Model;
use limiar_model::document::{Key, Place, Shape, Table as Settings};
use limiar_stability::{Region, System, Unfit};
use limiar_table::{Column, words};

use crate::batch::Batch;
use crate::columns::MESSAGE;
use crate::setup::Setup;

pub const BOX: Key = Key::optional(
    "box",
    Shape::Map(&Shape::Range),
    "The range of each state to search, faces included. What is left out is chosen from the model.",
);

/// Findings and warnings name the points of a study of up to this many.
pub const FEW: usize = 6;

/// Compiles the equations alone.
pub fn system(place: &Place, setup: &mut Setup<'_>) -> Option<System> {
    let system = setup
        .needs_states(place)
        .then(|| System::new(setup.model))?;
    system.map_err(|unfit| refuse(&unfit, place, setup)).ok()
}

fn refuse(unfit: &Unfit, place: &Place, setup: &mut Setup<'_>) {
    let document = setup.model.document();
    let equation = match unfit {
        Unfit::Varies { state, .. } | Unfit::Draws { state } => ["rates", "next"]
            .iter()
            .find_map(|name| document.table(name)?.get(state)),
        _ => None,
    };
    let message = unfit.to_string();
    let hint = match unfit {
        Unfit::Draws { .. } => "put its mean in its place, or use [ensemble] around `trajectory`",
        _ => {
            "use the kind `trajectory`, or put a parameter in its place to study the unforced model"
        }
    };
    setup.mistake(equation.map_or(place, |item| &item.place), message, hint);
}

/// Reads `box`.
pub fn region(settings: &Settings, setup: &mut Setup<'_>) -> Region {
    let mut region = Region::default();
    for entry in settings.entries_of("box") {
        match (setup.state(&entry.name, &entry.place), entry.item.range()) {
            (Some(_), Some((low, high)))
                if low == f64::INFINITY
                    || high == f64::NEG_INFINITY
                    || (high - low).is_infinite() && low.is_finite() && high.is_finite() =>
            {
                let message = format!(
                    "the range of `{}` is beyond the numbers that can be searched",
                    entry.name
                );
                let hint = "leave it out to have it chosen from the model";
                setup.mistake(&entry.item.place, message, hint);
            }
            (Some(state), Some((low, high))) => region = region.with(state, low, high),
            _ => {}
        }
    }
    region
}

/// The summary's columns for the box that was searched along a state.
pub fn box_ends(state: &Column) -> [Column; 2] {
    ["low", "high"].map(|end| Column::number(format!("box_{}_{end}", state.name)))
}

pub fn box_columns(states: &[Column]) -> Vec<Column> {
    states.iter().flat_map(box_ends).collect()
}

/// "n = 1, f = 1.633".
pub fn state_text(model: &Model, state: &[f64]) -> String {
    let part = |(state, x): (&limiar_model::State, &f64)| {
        format!("{} = {}", state.name, words::digits(*x, 6))
    };
    of_states(model.states().iter().zip(state).map(part))
}

/// Joins a phrase for each state, as far as a sentence can hold them.
pub fn of_states(phrases: impl ExactSizeIterator<Item = String>) -> String {
    const NAMED: usize = 12;
    match phrases.len() {
        ..=NAMED => Vec::from_iter(phrases).join(", "),
        count => format!(
            "{} and {} more",
            Vec::from_iter(phrases.take(NAMED / 2)).join(", "),
            words::whole(count - NAMED / 2)
        ),
    }
}

/// Something to say of a point that did not fail.
pub struct Caveat {
    /// With the point's own numbers.
    pub exact: String,
    /// Without them, for a sweep.
    pub general: &'static str,
}

impl Caveat {
    pub fn plain(text: &'static str) -> Self {
        Self {
            exact: text.into(),
            general: text,
        }
    }
}

/// Warns of each caveat, and keeps them as the point's `message`.
pub fn tell(batch: &mut Batch<'_>, point: usize, points: usize, caveats: &[Caveat]) {
    let mut told: Vec<&str> = Vec::new();
    for caveat in caveats {
        let text = if points <= FEW && told.len() < 5 {
            &caveat.exact
        } else {
            caveat.general
        };
        if !told.contains(&text) {
            batch.warn(point, text);
            told.push(text);
        }
    }
    if !caveats.is_empty() {
        let mut exact: Vec<&str> = caveats
            .iter()
            .take(20)
            .map(|caveat| caveat.exact.as_str())
            .collect();
        exact.dedup();
        batch.summary(point).set(MESSAGE, &*exact.join("; "));
    }
}
