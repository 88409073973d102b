//! Cycles of flows, by multiple shooting: their period, extremes and Floquet multipliers, how
//! these respond to parameters, and their branches in a bifurcation diagram.
//!
//! ```
//! use limiar_model::Model;
//! use limiar_ode::cycle::Shooting;
//!
//! let model = Model::builtin("pest")?;
//! let set_b = model.values(&[("a", 8.0)]).unwrap();
//! let cycle = Shooting::new(&model)?.find(&set_b)?;
//! assert!((cycle.period - 34.28295496).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branch;
mod close;
mod floquet;
mod mesh;
mod orbit;
mod response;
mod search;
mod segments;
mod structure;
mod tangent;
mod work;

use std::fmt;
use std::sync::OnceLock;

use limiar_model::course::{Failure, Point, Simulator, Watch};
use limiar_model::{Dynamics, Model, Symbol};
use limiar_stability::{Complex, System, Unfit, without_cancellation};

use crate::{Flow, Solver};
pub use branch::{CycleBranch, CycleDiagram, CyclePoint, CycleRemark};
pub use response::Response;
use structure::Structure;
use tangent::Tangent;

/// The most steps in one integration.
const MAX_STEPS: u64 = 400_000;
/// The most states. The shooting equations of so many take some 400 MB.
const MAX_STATES: usize = 400;

/// How closely the flow is integrated.
#[derive(Clone, Copy, PartialEq)]
enum Accuracy {
    /// For a cycle that is reported.
    Fine,
    /// For the search, and for the many cycles of a diagram.
    Coarse,
    /// For the slopes of many states.
    Rough,
}

impl Accuracy {
    fn solver(self) -> Solver {
        let mut solver = Solver::default().with_tolerance(match self {
            Accuracy::Fine => 1e-12,
            Accuracy::Coarse => 1e-10,
            Accuracy::Rough => 1e-7,
        });
        solver.max_steps = Some(MAX_STEPS);
        solver
    }

    /// The relative error allowed for in a multiplier.
    fn of_multipliers(self) -> f64 {
        if self == Accuracy::Rough { 1e-5 } else { 1e-7 }
    }
}

/// A periodic orbit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cycle {
    /// Its least period.
    pub period: f64,
    /// Each state's least value.
    pub min: Vec<f64>,
    /// Each state's greatest value.
    pub max: Vec<f64>,
    /// Each state's mean over a period.
    pub mean: Vec<f64>,
    /// The Floquet multipliers by falling modulus, with the 1 that lies along the cycle. One that
    /// is too small to resolve is 0.
    pub multipliers: Vec<Complex<f64>>,
    /// Whether every small disturbance decays.
    pub is_stable: bool,
    /// If false, it is one of a family of closed orbits, as in a conservative model, and the
    /// start picks which.
    pub is_isolated: bool,
    /// The state at even times over a period.
    nodes: Vec<Vec<f64>>,
}

impl Cycle {
    /// A state's greatest magnitude, unless it is 0 all along.
    fn size(&self, state: usize) -> Option<f64> {
        Some(self.min[state].abs().max(self.max[state].abs())).filter(|&size| size > 0.0)
    }
}

/// Why no cycle is reached from a model's start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NoCycle {
    /// The course comes to rest at this state.
    Settles(Vec<f64>),
    /// It stays at this equilibrium, which is unstable.
    Stuck(Vec<f64>),
    /// Up to this time it neither rests nor repeats.
    Irregular(f64),
    /// The integration failed.
    Failed(Failure),
    /// It nearly repeats, but up to this time no cycle could be made exact within the bound on the work.
    CutShort(f64),
}

impl fmt::Display for NoCycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoCycle::Settles(_) => {
                f.write_str("the course from the start settles at an equilibrium")
            }
            NoCycle::Stuck(_) => f.write_str(
                "the course stays at an unstable equilibrium (it starts there, lacks a species, or \
 takes one below the smallest number, as on a heteroclinic cycle)",
            ),
            NoCycle::Irregular(time) => write!(
                f,
                "the course from the start neither rests nor repeats by t = {time:.2e}: it may be \
                 chaotic, quasi-periodic, unbounded, or settling very slowly"
            ),
            NoCycle::CutShort(time) => write!(
                f,
                "the course from the start nearly repeats, but the search for its cycle reached the \
                 bound on its work at t = {time:.2e}"
            ),
            NoCycle::Failed(failure) => f.write_str(&failure.message),
        }
    }
}

impl std::error::Error for NoCycle {}

/// Why a model's cycles cannot be found by shooting.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotAFlow {
    /// It is a map.
    Map,
    /// Its equations read this held value, which changes by the clock.
    Held(String),
    /// It has no autonomous equations.
    Unfit(Unfit),
    /// It has this many states, which would take too much memory.
    TooLarge(usize),
    /// Its equations read the past, so a state alone does not say where a cycle goes.
    Delayed,
}

impl fmt::Display for NotAFlow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NotAFlow::Map => {
                f.write_str("shooting finds the cycles of flows, and this model is a map")
            }
            NotAFlow::Held(name) => write!(
                f,
                "the equations read the held value `{name}`, which changes by the clock, so a cycle has no period of its own"
            ),
            NotAFlow::Unfit(unfit) => unfit.fmt(f),
            NotAFlow::Delayed => {
                f.write_str("the cycles of a model with delays are not worked out")
            }
            NotAFlow::TooLarge(states) => write!(
                f,
                "shooting finds the cycles of up to {MAX_STATES} states, and this model has {states}"
            ),
        }
    }
}

impl std::error::Error for NotAFlow {}

/// A flow without its rules, compiled to find cycles at any parameters.
#[derive(Debug)]
pub struct Shooting {
    system: System,
    structure: Structure,
    /// The equations that are integrated. Large cycles pass through very rare densities.
    model: OnceLock<Model>,
    /// With statistics and samples, for each [`Accuracy`].
    plain: [OnceLock<Flow>; 3],
    tangent: [OnceLock<Tangent>; 3],
}

impl Shooting {
    /// Prepares a model.
    pub fn new(model: &Model) -> Result<Self, NotAFlow> {
        let system = System::new(&model.without_rules()).map_err(NotAFlow::Unfit)?;
        if system.has_delays() {
            return Err(NotAFlow::Delayed);
        }
        let mut symbols = model.symbols_of(model.equations()).into_iter();
        if let Some(held) = symbols.find(|symbol| matches!(symbol, Symbol::Held(_))) {
            return Err(NotAFlow::Held(model.name(held)));
        }
        if model.dynamics() == Dynamics::Map {
            return Err(NotAFlow::Map);
        }
        if model.states().len() > MAX_STATES {
            return Err(NotAFlow::TooLarge(model.states().len()));
        }
        Ok(Self {
            structure: Structure::new(system.model()),
            system,
            model: OnceLock::new(),
            plain: Default::default(),
            tangent: Default::default(),
        })
    }

    /// The states at `intervals + 1` even times over one period, from the greatest value of the
    /// first state that varies.
    pub fn course(&self, cycle: &Cycle, parameters: &[f64], intervals: usize) -> Vec<Vec<f64>> {
        let varies = |&i: &usize| cycle.max[i] - cycle.min[i] > 1e-7 * cycle.max[i].abs();
        let leader = (0..cycle.max.len()).find(varies).unwrap_or(0);
        let (node, delay) = self.turning_points(cycle, parameters, &[(leader, 1.0)])[0];
        let time = |k: usize| delay + cycle.period * k as f64 / intervals.max(1) as f64;
        let times: Vec<f64> = (0..=intervals).map(time).collect();
        self.sample(parameters, &cycle.nodes[node], &times)
    }

    fn model(&self) -> &Model {
        (self.model).get_or_init(|| without_cancellation(self.system.model()))
    }

    fn plain(&self, accuracy: Accuracy) -> &Flow {
        let watch = Watch::default().statistics().samples();
        self.plain[accuracy as usize]
            .get_or_init(|| Flow::new(self.model(), &accuracy.solver(), watch))
    }

    fn tangent(&self, accuracy: Accuracy) -> &Tangent {
        self.tangent[accuracy as usize]
            .get_or_init(|| Tangent::new(self.model(), &accuracy.solver()))
    }

    /// The states of the records that a run sampled.
    fn states(&self, samples: &[f64]) -> Vec<Vec<f64>> {
        let model = self.system.model();
        let n = model.states().len();

        samples
            .chunks(model.record_width())
            .map(|record| record[..n].to_vec())
            .collect()
    }

    /// The course from `start` at some rising times; shorter if it fails.
    fn sample(&self, parameters: &[f64], start: &[f64], times: &[f64]) -> Vec<Vec<f64>> {
        let until = times.last().copied().unwrap_or(0.0);
        let point = Point::new(parameters, until).start(start).sampled(times);
        self.states(&self.plain(Accuracy::Fine).run_one(point).samples)
    }
}
