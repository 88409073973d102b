//! What an analysis does with each feature of a model. Nothing is dropped in silence: a feature is
//! honoured, left out with a warning, or refused with a hint. [`crate::kinds`] has the table.

use limiar_model::document::{Place, Table as Settings};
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
}

/// In the order of the table's columns.
pub const FEATURES: [Feature; 4] = [
    Feature::Rules,
    Feature::Held,
    Feature::Integrals,
    Feature::Space,
];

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
    /// The table of a file that holds it.
    pub fn table(self) -> &'static str {
        ["rules", "held", "integrals", "space"][self as usize]
    }

    /// Warns of what is left out and reports what is refused. Says whether the analysis applies.
    pub(crate) fn check(
        self,
        handling: Handling,
        settings: &Settings,
        setup: &mut Setup<'_>,
    ) -> bool {
        let (kind, entries) = (setup.kind, setup.model.document().entries_of(self.table()));
        let noun = ["rule", "held value", "integral", "lattice"][self as usize];
        let is_there = !entries.is_empty() || (self == Feature::Space && setup.model.is_lattice());
        let mut refuse = |place: &Place, lack: &str, hint: &str| {
            setup.mistake(place, format!("`{kind}` {lack}"), hint);
        };
        match (handling, is_there) {
            (Handling::LeftOut, true) => {
                let names = Vec::from_iter(entries.iter().map(|e| format!("`{}`", e.name)));
                let (s, are) = if names.len() == 1 {
                    ("", "is")
                } else {
                    ("s", "are")
                };
                let names = words::list(&names);
                setup.warnings.push(match self {
                    Feature::Rules => format!("`{kind}` looks at the equations alone: the {noun}{s} {names} {are} left out"),
                    Feature::Held => format!("`{kind}` takes the held {names} as always up to date: the delay between readings is left out, and it can change stability"),
                    Feature::Integrals => format!("`{kind}` leaves out the {noun}{s} {names}; the kind `trajectory` works out integrals"),
                    Feature::Space => format!("`{kind}` looks at one site alone: the {noun} is left out"),
                });
                return true;
            }
            (Handling::Needed, false) => {
                let hint = "add a [space] table with size = [50, 50], and say under [move] how states move";
                refuse(settings.place_of("kind"), "needs a lattice", hint);
            }
            (Handling::Refused, true) if self == Feature::Space => {
                let hint = "use the kind `lattice`, or take out [space]";
                refuse(&settings.place, "does not run on a lattice", hint);
            }
            (Handling::Refused, true) => {
                for entry in entries {
                    let (name, table) = (&entry.name, self.table());
                    let hint = format!(
                        "take it out with `{name} = false` under [{table}], or tune it with [optimise] around `trajectory`"
                    );
                    refuse(
                        &entry.place,
                        &format!("cannot follow the {noun} `{name}`"),
                        &hint,
                    );
                }
            }
            _ => return true,
        }
        false
    }
}
