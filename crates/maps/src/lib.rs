//! Maps, and the long run of maps and flows.
//!
//! [`Map`] iterates a map in lanes. [`Orbits`], [`Lyapunov`] and [`Basins`] are written once over
//! [`Simulator`], and take an [`Engine`] that says how to run a model.
//!
//! ```
//! use limiar_maps::{Engine, Lyapunov};
//! use limiar_model::Model;
//! use limiar_model::course::Point;
//!
//! let model = Model::builtin("logistic")?;
//! let lyapunov = Lyapunov::new(&model, 1, &Engine::for_maps())?;
//! let found = lyapunov.run(&[Point::new(&[4.0], 10_000.0)]).remove(0)?;
//! assert!((found.values[0] - 2f64.ln()).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod basins;
mod iterate;
mod lyapunov;
mod nullcline;
mod orbit;

use std::fmt;

use limiar_model::Model;
use limiar_model::course::{Simulator, Watch};

/// The relative error of a stable orbit of a map: the rounding of some tens of operations.
const ITERATION_NOISE: f64 = 1e-14;

pub use basins::{Attractor, Basins, Fate, Form, Grid, Partition, Partition as Survey};
pub use iterate::Map;
pub use lyapunov::{Exponents, Lyapunov};
pub use nullcline::nullclines;
pub use orbit::{Behaviour, Orbit, Orbits};

type Compile = dyn Fn(&Model, Watch) -> Box<dyn Simulator> + Send + Sync;

/// How to run a model and those that are derived from it.
pub struct Engine {
    compile: Box<Compile>,
    noise: f64,
}

impl Engine {
    /// Iteration.
    pub fn for_maps() -> Self {
        Self::new(ITERATION_NOISE, |model, watch| {
            Box::new(Map::new(model, watch))
        })
    }

    /// Any simulator, whose states have a relative error of about `noise` on a stable orbit.
    pub fn new(
        noise: f64,
        compile: impl Fn(&Model, Watch) -> Box<dyn Simulator> + Send + Sync + 'static,
    ) -> Self {
        let compile = Box::new(compile);
        Self { compile, noise }
    }

    fn compile(&self, model: &Model, watch: Watch) -> Box<dyn Simulator> {
        (self.compile)(model, watch)
    }
}

/// Why a question has no answer for a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unfit {
    /// What stands in the way.
    pub message: String,
    /// What to do about it.
    pub hint: String,
}

impl Unfit {
    fn new(message: String, hint: &str) -> Self {
        let hint = hint.to_owned();
        Self { message, hint }
    }
}

impl fmt::Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.hint)
    }
}

impl std::error::Error for Unfit {}
