//! What an analysis does with each feature of a model. Nothing is dropped in silence: a feature is
//! honoured, left out with a warning, or refused with a hint. [`crate::kinds`] has the table.

use limiar_model::document::{Entry, Place, Table as Settings};
use limiar_model::{Model, Symbol};
use limiar_table::words;

use crate::setup::Setup;

/// A part of a model beside its equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// `[rules]`.
    Rules,
    /// `[held]`.
    Held,
    /// `[integrals]`.
    Integrals,
    /// `[space]`.
    Space,
    /// `[inputs]` and `day_of_year`.
    Inputs,
    /// `N(t - tau)`.
    Delays,
    /// `rand()` and its kind.
    Draws,
    /// `[noise]`.
    Noise,
}

/// In the order of the table's columns.
pub const FEATURES: [Feature; 8] = {
    use Feature::{Delays, Draws, Held, Inputs, Integrals, Noise, Rules, Space};
    [Rules, Held, Integrals, Space, Inputs, Delays, Draws, Noise]
};

/// What an analysis does with a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handling {
    /// It counts in the results.
    Honoured,
    /// The analysis itself refuses it in this case.
    Unless(&'static str),
    /// The study runs without it, and warns.
    LeftOut,
    /// The study does not run with it.
    Refused,
    /// The study does not run without it.
    Needed,
}

impl Feature {
    /// What heads its column: the table of a file that holds it, if one does.
    pub fn heading(self) -> String {
        match self {
            Feature::Delays | Feature::Draws => self.words().0.into(),
            _ => format!("`[{}]`", self.words().0),
        }
    }

    /// Its table, and what messages call one entry of it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Feature::Rules => ("rules", "rule"),
            Feature::Held => ("held", "held value"),
            Feature::Integrals => ("integrals", "integral"),
            Feature::Space => ("space", "lattice"),
            Feature::Inputs => ("inputs", "input"),
            Feature::Delays => ("delays", "delay"),
            Feature::Draws => ("draws", "draws"),
            Feature::Noise => ("noise", "noise"),
        }
    }

    /// Whether a model has it.
    pub fn is_in(self, model: &Model) -> bool {
        match self {
            Feature::Space => model.is_lattice(),
            Feature::Inputs => (model.reads().iter()).any(|read| matches!(read, Symbol::Input(_))),
            Feature::Delays => !model.delays().is_empty(),
            Feature::Draws => model.has_draws(),
            _ => !model.document().entries_of(self.words().0).is_empty(),
        }
    }

    /// Warns of what is left out and reports what is refused. Says whether the analysis applies.
    pub(crate) fn check(
        self,
        handling: Handling,
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> bool {
        match (handling, self.is_in(setup.model)) {
            (Handling::LeftOut, true) => setup.warnings.push(self.warning(setup.kind, setup.model)),
            (Handling::Needed, false) => {
                let message = format!("`{}` needs a lattice", setup.kind);
                let hint = "add a [space] table with size = [50, 50], and say under [move] how states move";
                setup.mistake(settings.place_of("kind"), message, hint);
                return false;
            }
            (Handling::Refused, true) => {
                for (place, lack, hint) in self.refusals(settings, setup.model) {
                    setup.mistake(&place, format!("`{}` {lack}", setup.kind), hint);
                }
                return false;
            }
            _ => {}
        }
        true
    }

    fn warning(self, kind: &str, model: &Model) -> String {
        let (table, noun) = self.words();
        let entries = model.document().entries_of(table).iter();
        let names = Vec::from_iter(entries.map(|entry| format!("`{}`", entry.name)));
        let (s, are) = if names.len() == 1 {
            ("", "is")
        } else {
            ("s", "are")
        };
        let names = words::list(&names);
        match self {
            Feature::Rules => format!(
                "`{kind}` looks at the equations alone: the {noun}{s} {names} {are} left out"
            ),
            Feature::Held => format!(
                "`{kind}` takes the held {names} as always up to date: the delay between readings is left out, and it can change stability"
            ),
            Feature::Integrals => format!(
                "`{kind}` leaves out the {noun}{s} {names}; the kind `trajectory` works out integrals"
            ),
            Feature::Space => format!("`{kind}` looks at one site alone: the {noun} is left out"),
            _ => format!("`{kind}` leaves out the model's {table}"),
        }
    }

    /// The place of each refusal, what the analysis cannot do, and what to try.
    fn refusals(self, settings: &Settings, model: &Model) -> Vec<(Place, String, String)> {
        let ((table, noun), document) = (self.words(), model.document());
        let at_kind = settings.place_of("kind");
        let (place, lack, hint) = match self {
            Feature::Space => (
                &settings.place,
                "does not run on a lattice".into(),
                "use the kind `lattice`, or take out [space]",
            ),
            Feature::Inputs => {
                let read = model
                    .reads()
                    .into_iter()
                    .find(|s| matches!(s, Symbol::Input(_)));
                let name = read.map(|input| model.name(input)).unwrap_or_default();
                (
                    at_kind,
                    format!("cannot follow the input `{name}`"),
                    "put a parameter or a formula of `t` in its place, or use the kind `trajectory`",
                )
            }
            Feature::Delays => (
                at_kind,
                format!(
                    "cannot follow the delay in `{}`",
                    model.name(Symbol::Delayed(0))
                ),
                "put a chain of stages in its place, or use `trajectory`, `orbit`, `equilibria` or `bifurcations`",
            ),
            Feature::Draws => (
                at_kind,
                "has no meaning for a model with random draws".into(),
                "put their means in their place, or use [ensemble] around `trajectory`",
            ),
            Feature::Noise => (
                document.place_of("noise"),
                "cannot follow [noise]".into(),
                "take it out with `noise = false` at the top, or use [ensemble] around `trajectory` off a lattice",
            ),
            Feature::Rules | Feature::Held | Feature::Integrals => {
                let refusal = |Entry { name, place, .. }: &Entry| {
                    let hint = format!(
                        "take it out with `{name} = false` under [{table}], or tune it with [optimise] around `trajectory`"
                    );
                    (
                        place.clone(),
                        format!("cannot follow the {noun} `{name}`"),
                        hint,
                    )
                };
                return document.entries_of(table).iter().map(refusal).collect();
            }
        };
        vec![(place.clone(), lack, hint.into())]
    }
}
