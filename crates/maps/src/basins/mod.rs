//! The attractors that a grid of starts reaches, and which start reaches which.

mod clock;
mod cloud;
mod describe;
mod scout;
mod sort;

use limiar_model::course::{Failure, Simulator, Watch};
use limiar_model::{Dynamics, Model};

use crate::orbit::usual_sizes;
use crate::{Engine, Lyapunov, Orbits, Unfit};
use clock::Timing;
use scout::Scout;

/// The most exponents that are worked out to tell attractors apart.
const EXPONENTS: usize = 4;

/// Starts at the centres of the cells of a box, so that none is on a face.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The index of each state that varies, with its least and greatest value. The first varies
    /// the fastest. Other states keep the model's own start.
    pub axes: Vec<(usize, f64, f64)>,
    /// The number of cells along each axis.
    pub side: usize,
}

impl Grid {
    /// The number of starts.
    pub fn size(&self) -> usize {
        self.side.saturating_pow(self.axes.len() as u32)
    }

    /// Each varied state, with its value at one start.
    pub fn start(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        self.axes.iter().scan(index, |rest, &(state, low, high)| {
            let cell = *rest % self.side;
            *rest /= self.side;
            let (above, cells) = ((2 * cell + 1) as f64, (2 * self.side) as f64);
            Some((state, (low * (cells - above) + high * above) / cells))
        })
    }
}

/// The kind of an attractor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// An equilibrium, or a fixed point of a map.
    Point,
    /// A periodic orbit.
    Cycle,
    /// An invariant circle of a map, or several that it visits in turn.
    Circle,
    /// Quasiperiodic motion of a flow, or of a map with more than one frequency.
    Torus,
    /// It has a positive Lyapunov exponent.
    Chaotic,
    /// None of these could be shown, as for a cycle of a very long period.
    Other,
}

/// A set that draws in its neighbours.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attractor {
    /// Its kind.
    pub form: Form,
    /// The time after which it repeats, if it does. A flow at rest has none.
    pub period: Option<f64>,
    /// A state on it, at t = 0.
    pub state: Vec<f64>,
    /// Each state's least value on it.
    pub min: Vec<f64>,
    /// Each state's greatest value.
    pub max: Vec<f64>,
    /// Each state's mean over time.
    pub mean: Vec<f64>,
    /// Its largest Lyapunov exponent, if the model has any.
    pub exponent: Option<f64>,
    /// The number of starts that reach it.
    pub starts: usize,
}

/// What becomes of a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It reaches the attractor with this index.
    Attractor(u16),
    /// It grows without bound.
    Escapes,
    /// It ends on a set that does not attract, as when a species is absent from the start or has
    /// become rarer than the least number.
    Saddle,
    /// Its run fails.
    Fails,
    /// It has reached no attractor by the end.
    Undecided,
}

/// What came of a [`Grid`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partition {
    /// In the order of their means.
    pub attractors: Vec<Attractor>,
    /// The fate of each start.
    pub fates: Vec<Fate>,
    /// Why a start failed, if any did.
    pub failure: Option<Failure>,
    /// Whether some starts stay on sets that neither attract nor repel, as in a model with a
    /// conserved quantity.
    pub has_neutral: bool,
    /// Whether the search ended because it had found too many attractors.
    pub is_cut_short: bool,
}

/// A model compiled to find its attractors and their basins.
///
/// All starts run in rounds that double in length, and drop out as they come near a known
/// attractor. After each round some of the rest are followed much further. What they reach becomes
/// an attractor only if nudged runs come back to it.
pub struct Basins {
    model: Model,
    is_map: bool,
    /// The length of a record.
    width: usize,
    noise: f64,
    timing: Timing,
    plain: Box<dyn Simulator>,
    measuring: Box<dyn Simulator>,
    orbits: Orbits,
    lyapunov: Option<Lyapunov>,
}

impl Basins {
    /// Compiles a map or a flow. One that reads `t` is fit only if it `has_period`.
    pub fn new(model: &Model, has_period: bool, engine: &Engine) -> Result<Self, Unfit> {
        Ok(Self {
            timing: Timing::new(model, has_period)?,
            model: model.clone(),
            is_map: model.dynamics() == Dynamics::Map,
            width: model.record_width(),
            noise: engine.noise,
            plain: engine.compile(model, Watch::default().samples()),
            measuring: engine.compile(model, Watch::default().statistics()),
            orbits: Orbits::new(model, engine).without_later_looks(),
            lyapunov: Lyapunov::new(model, EXPONENTS, engine).ok(),
        })
    }

    /// Follows each start for at most the time `until`, on every thread. `period` is the time after
    /// which a model that reads `t` repeats itself.
    pub fn survey(
        &self,
        parameters: &[f64],
        grid: &Grid,
        until: f64,
        period: Option<f64>,
    ) -> Result<Partition, Failure> {
        let mut middle = self.model.start(parameters);
        let mut usual = usual_sizes(&middle);
        let mut is_density = Vec::from_iter(middle.iter().map(|&x| x >= 0.0));
        for &(state, low, high) in &grid.axes {
            middle[state] = 0.382 * low + 0.618 * high;
            (usual[state], is_density[state]) = (low.abs().max(high.abs()), low >= 0.0);
        }
        let clock = self.timing.clock(parameters, &middle, period)?;
        let scout = Scout {
            basins: self,
            parameters,
            clock,
            until: clock.round(until),
            usual,
            is_density,
        };
        Ok(sort::sort(&scout, grid, &middle))
    }
}
