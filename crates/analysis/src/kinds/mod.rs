//! Every kind of analysis, and the one table of what each does with the features of a model.
//!
//! A kind is a module with `ABOUT`, `KEYS`, `build` and the constants of its tables and columns.

pub mod basins;
pub mod bifurcations;
pub mod cycle;
pub mod equilibria;
pub mod events;
pub mod fit;
pub mod lattice;
pub mod lyapunov;
pub mod optimal_control;
pub mod orbit;
pub mod sensitivity;
pub mod thresholds;
pub mod trajectory;
pub mod treatments;
pub mod turing;
pub mod values;

use std::ops::Deref;

use limiar_model::document::{Key, Table as Settings};

use crate::analysis::Analysis;
use crate::features::FEATURES;
use crate::features::Handling::{self, Honoured, LeftOut, Needed, Refused, Unless};
use crate::setup::Setup;

/// A value of `kind` in `[analysis]`.
pub struct Kind {
    /// That value.
    pub name: &'static str,
    /// One sentence for the reference.
    pub about: &'static str,
    /// The other keys of `[analysis]`.
    pub keys: &'static [Key],
    /// Whether its results depend on `[initial]`.
    pub uses_start: bool,
    /// What it does with each of [`FEATURES`].
    pub handling: [Handling; FEATURES.len()],
    /// Checks the settings, which have been through `keys`, and does no heavy work. It is called
    /// even if the study has other mistakes, so that all are reported together, and should give
    /// an analysis whenever it can name the columns. Giving none without a problem is a bug.
    pub(crate) build: fn(&Settings, &mut Setup<'_>) -> Option<AnyAnalysis>,
}

macro_rules! kinds {
    ($($name:literal $module:ident::$type:ident $start:literal $handling:expr;)*) => {
        /// Every kind, in the order of the reference.
        pub const KINDS: &[Kind] = &[$(Kind {
            name: $name,
            about: $module::ABOUT,
            keys: $module::KEYS,
            uses_start: $start,
            handling: $handling,
            build: |settings, setup| Some(AnyAnalysis::$type($module::build(settings, setup)?.into())),
        }),*];

        /// An analysis of any kind. Whoever presents results must match on all of them.
        pub enum AnyAnalysis {
            $(#[doc = $name] $type(Box<$module::$type>)),*
        }

        impl Deref for AnyAnalysis {
            type Target = dyn Analysis;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$type(analysis) => &**analysis),*
                }
            }
        }
    };
}

const UNREAD: Handling = Unless("the equations read one");
const OUTSIDE: Handling = Unless("one reads the states");
const IN_FLOW: Handling = Unless("it is a flow, or the delay is varied");
const REPEATING: Handling = Unless("one has `at`, `start` or `stop`");
const FORGETFUL: Handling = Unless("one reads its own earlier value");

kinds! {
    //                                                  start   rules      held       integrals  space     inputs    delays    draws     noise
    "values"           values::Values                   true   [LeftOut,   Honoured,  LeftOut,   Refused,  Honoured, Honoured, Honoured, LeftOut];
    "trajectory"       trajectory::Trajectory           true   [Honoured,  Honoured,  Honoured,  Refused,  Honoured, Honoured, Honoured, Honoured];
    "treatments"       treatments::Treatments           true   [Honoured,  Honoured,  LeftOut,   Refused,  Honoured, Honoured, Honoured, Honoured];
    "equilibria"       equilibria::EquilibriumSearch    false  [LeftOut,   LeftOut,   LeftOut,   Refused,  UNREAD,   Honoured, UNREAD,   Refused];
    "bifurcations"     bifurcations::Bifurcations       false  [LeftOut,   LeftOut,   LeftOut,   Refused,  UNREAD,   Honoured, UNREAD,   Refused];
    "cycle"            cycle::CycleSearch               true   [LeftOut,   UNREAD,    LeftOut,   Refused,  Refused,  Refused,  Refused,  Refused];
    "sensitivity"      sensitivity::Sensitivity         false  [LeftOut,   LeftOut,   LeftOut,   Refused,  UNREAD,   Honoured, UNREAD,   Refused];
    "orbit"            orbit::OrbitDiagram              true   [Honoured,  Honoured,  LeftOut,   Refused,  Refused,  Honoured, Refused,  Refused];
    "lyapunov"         lyapunov::LyapunovSpectrum       true   [Honoured,  OUTSIDE,   LeftOut,   Refused,  Refused,  IN_FLOW,  Refused,  Refused];
    "basins"           basins::BasinMap                 true   [REPEATING, FORGETFUL, LeftOut,   Refused,  Refused,  Refused,  Refused,  Refused];
    "thresholds"       thresholds::Thresholds           false  [LeftOut,   LeftOut,   LeftOut,   LeftOut,  LeftOut,  Refused,  LeftOut,  Refused];
    "optimal-control"  optimal_control::OptimalControl  true   [Refused,   Refused,   LeftOut,   Refused,  Honoured, Refused,  Refused,  Refused];
    "lattice"          lattice::LatticeRun              true   [Honoured,  Honoured,  LeftOut,   Needed,   Honoured, Refused,  Honoured, Refused];
    "turing"           turing::Turing                   false  [LeftOut,   LeftOut,   LeftOut,   Needed,   UNREAD,   Refused,  UNREAD,   Refused];
    "fit"              fit::Fitting                     true   [Honoured,  Honoured,  LeftOut,   Refused,  Honoured, Honoured, Refused,  Refused];
}
