//! The `[solver]` table: how a flow is integrated.

use std::fmt;

use limiar_model::Model;
use limiar_model::document::{Key, Problems, Shape};
use limiar_model::keys;

/// A way to integrate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Dormand–Prince 5(4) in lanes, and [`Method::Stiff`] for a point while it is stiff.
    Auto,
    /// The classical Runge–Kutta method with a fixed step.
    Rk4,
    /// Dormand–Prince 5 from the crate `ode_solvers`, one point at a time.
    Dopri5,
    /// Dormand–Prince 8 from the crate `ode_solvers`, one point at a time.
    Dop853,
    /// The Rosenbrock method Rodas4P, with the symbolic Jacobian.
    Stiff,
}

impl Method {
    /// Every method.
    pub const ALL: &[Method] = &[
        Method::Auto,
        Method::Rk4,
        Method::Dopri5,
        Method::Dop853,
        Method::Stiff,
    ];
    const NAMES: &[&str] = &["auto", "rk4", "dopri5", "dop853", "stiff"];

    /// Its name in files.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// A method and its settings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solver {
    /// The method.
    pub method: Method,
    /// The step of [`Method::Rk4`] and of noise, and the longest step of the other methods.
    pub step: Option<f64>,
    /// Whether noise takes each step in two halves, along the same path.
    pub halves_noise: bool,
    /// The error allowed in a step, relative to each state.
    pub tolerance: f64,
    /// An error that is allowed however small a state is.
    pub absolute_tolerance: f64,
    /// The most steps that a point may take, if not the method's default.
    pub max_steps: Option<u64>,
    /// Whether a study runs a few points again to check its accuracy.
    pub check: bool,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new(Method::Auto)
    }
}

/// The method and its step or tolerance, as a phrase for the methods section of a paper.
impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RODAS: &str =
            "the Rosenbrock method Rodas4P (Hairer and Wanner 1996; Steinebach 1995)";
        let method = match self.method {
            Method::Rk4 => {
                let step = self.step.unwrap_or(f64::NAN);
                return write!(f, "the classical Runge–Kutta method and a step of {step}");
            }
            Method::Auto => {
                &format!("the Dormand–Prince 5(4) method, or {RODAS} while they were stiff,")
            }
            Method::Dopri5 => "the fifth-order Dormand–Prince method of the Rust crate ode_solvers",
            Method::Dop853 => {
                "the eighth-order Dormand–Prince method of the Rust crate ode_solvers"
            }
            Method::Stiff => RODAS,
        };
        write!(
            f,
            "{method} at a relative tolerance of {:e}",
            self.tolerance
        )
    }
}

impl Solver {
    /// The least and the greatest tolerance.
    pub(crate) const TOLERANCES: [f64; 2] = [1e-14, 0.1];

    /// The keys of `[solver]`.
    pub const KEYS: &[Key] = keys! {
        /// `auto` (the default) controls its error and copes with stiffness. `rk4` takes a fixed `step`.
        optional "method": Shape::Choice(Method::NAMES);
        /// The step of `rk4`, and of `[noise]` (default: a thousandth of the run). For the other methods, the longest step allowed.
        optional "step": Shape::Positive;
        /// The error allowed in a step, relative to each state (default 1e-8). `rk4` has none.
        optional "tolerance": Shape::Positive;
        /// An error that is allowed however small a state is (default 0). It saves steps where a state decays to
        /// nothing.
        optional "absolute_tolerance": Shape::Number;
        /// The most steps that a point may take (default 1e8; 1e9 for `rk4`, 1e6 for `dopri5` and `dop853`).
        optional "max_steps": Shape::Count(1, 1 << 50);
        /// Whether a few points are run again, tighter and by another method, to check the accuracy (default true).
        optional "check": Shape::Flag;
    };

    /// A method with the default settings. [`Method::Rk4`] has no default step: see [`Solver::rk4`].
    pub fn new(method: Method) -> Self {
        Self {
            method,
            step: None,
            halves_noise: false,
            tolerance: 1e-8,
            absolute_tolerance: 0.0,
            max_steps: None,
            check: true,
        }
    }

    /// The classical Runge–Kutta method with this step.
    pub fn rk4(step: f64) -> Self {
        Self {
            step: Some(step),
            ..Self::new(Method::Rk4)
        }
    }

    /// The solver with another tolerance, kept between 1e-14 and 0.1.
    #[must_use]
    pub fn with_tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance.clamp(Self::TOLERANCES[0], Self::TOLERANCES[1]);
        self
    }

    /// The most steps that a point may take.
    pub fn step_budget(&self) -> u64 {
        self.max_steps.unwrap_or(match self.method {
            Method::Rk4 => 1_000_000_000,
            Method::Dopri5 | Method::Dop853 => 1_000_000,
            Method::Auto | Method::Stiff => 100_000_000,
        })
    }

    /// Reads a model's `[solver]`, if it has one. A setting with a mistake keeps its default.
    pub fn read(model: &Model, problems: &mut Problems) -> Self {
        let mut solver = Self::default();
        let Some(mut item) = model.document().get("solver").cloned() else {
            return solver;
        };
        let has_step = item.table().is_some_and(|raw| raw.get("step").is_some());
        item.conform("solver", Shape::Table(Self::KEYS), problems);
        let Some(table) = item.table() else {
            return solver;
        };
        let named = |method: &&Method| Some(method.name()) == table.text("method");
        solver.method = *Method::ALL.iter().find(named).unwrap_or(&Method::Auto);
        solver.step = table.number("step");
        solver.max_steps = table.number("max_steps").map(|count| count as u64);
        solver.check = table.flag("check").unwrap_or(true);
        if solver.method == Method::Rk4 && !has_step {
            problems
                .add(table.place_of("method"), "`rk4` needs a `step`")
                .hint("add `step = 0.1`, or leave `method` out for steps that control their error");
        }
        let [least, greatest] = Self::TOLERANCES;
        match table.number("tolerance") {
            Some(value) if (least..=greatest).contains(&value) => solver.tolerance = value,
            Some(value) => {
                let message = format!("`tolerance` cannot be {value:e}");
                problems
                    .add(table.place_of("tolerance"), message)
                    .hint(format!("it must be from {least:e} to {greatest}"));
            }
            None => {}
        }
        match table.number("absolute_tolerance") {
            Some(value) if value < 0.0 => {
                let place = table.place_of("absolute_tolerance");
                problems
                    .add(place, "`absolute_tolerance` cannot be negative")
                    .hint("0, the default, keeps even tiny states accurate");
            }
            value => solver.absolute_tolerance = value.unwrap_or(0.0),
        }
        solver
    }
}
