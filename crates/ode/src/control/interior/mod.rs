//! A primal–dual interior-point method with a filter line search, after Wächter and Biegler
//! (2006), as an argmin solver.
//!
//! The controls stay strictly within their bounds. Every other constraint is elastic (Gould, Orban
//! and Toint, 2003): g + s − v = 0 with s, v > 0, where the violation v has a price, and so has s
//! in an equality. So the Newton equations always have a solution, and a problem is infeasible
//! when a violation stays at any price.

mod barrier;
mod ending;
mod flat;
mod search;
mod step;

use argmin::core::{Error, Executor, IterState, KV, Problem, Solver, State, TerminationReason};

use super::riccati::Riccati;
use super::scales::Scales;
use super::shooting::{Derivatives, Shooting, Values};
use super::sketch::{Guess, Trust};
use flat::Valley;
use search::Filter;
use step::{FIRST_SHIFT, Step};

/// The residual at which a point is optimal.
pub(super) const TOLERANCE: f64 = 1e-8;
/// The residual that is still accepted where rounding allows no better.
const ACCEPTABLE: f64 = 1e-6;
/// The infeasibility that an acceptable residual can leave, in defects and violations together.
pub(super) const FEASIBLE: f64 = 2.0 * ACCEPTABLE;
/// The explicit steps allowed for each stage and iteration: some thirty times the usual.
const WORK: usize = 400;
/// Those of a whole rough search, which is not worth more than a few usual starts.
const ROUGH_WORK: usize = 150_000;
/// Three steps in a row that are shorter than this are taken to be stopped by the bounds.
const JAMMED: f64 = 0.03;
/// A control is on a bound if its relative slack is below the first and its dual above the second.
const ON_BOUND: f64 = 1e-7;
const PRESSING: f64 = 1e-3;

/// Why the iterations ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    Converged,
    /// The constraint with this index stays violated at any price.
    Infeasible(usize),
    /// The cost keeps falling as this control grows, or as the states do.
    Unbounded(Option<usize>),
    /// The conditions of the first order hold, but not those of the second.
    Saddle,
    IterationLimit,
    Cancelled,
    /// The integration takes too many steps, or misses its accuracy.
    TooFast,
    /// No step makes progress.
    Stalled,
    NotFinite,
}

/// Where the iterations ended.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub stop: Stop,
    pub z: Vec<f64>,
    pub costates: Vec<f64>,
    pub cost: f64,
    pub residual: f64,
    /// The sum of the relative defects and violations.
    pub infeasibility: f64,
    pub iterations: usize,
    pub scales: Scales,
}

/// A finite bound on one unknown: `sign (z[index] − limit) ≥ 0`.
#[derive(Clone, Copy)]
struct Bound {
    index: usize,
    control: usize,
    sign: f64,
    limit: f64,
}

/// The unknowns and what they evaluate to.
#[derive(Clone, Default)]
struct Point {
    z: Vec<f64>,
    /// The distance to each bound, and then s and v of each demand.
    slacks: Vec<f64>,
    values: Values,
}

struct InteriorPoint {
    bounds: Vec<Bound>,
    point: Point,
    trial: Point,
    costates: Vec<f64>,
    /// One for each demand.
    multipliers: Vec<f64>,
    /// One for each slack.
    duals: Vec<f64>,
    /// What a unit of each slack adds to the cost.
    prices: Vec<f64>,
    barrier: barrier::Barrier,
    derivatives: Derivatives,
    /// The gradient of the Lagrangian without the terms of the bounds.
    gradient: Vec<f64>,
    /// The sum of the magnitudes of its terms.
    magnitudes: Vec<f64>,
    /// How firmly each demand resists a change, once its slacks are eliminated.
    firmness: Vec<f64>,
    riccati: Riccati,
    step: Step,
    filter: Filter,
    /// The last multiple of the identity that made the problem convex.
    shift: f64,
    /// The least such multiple for the next step, after steps that went badly.
    caution: f64,
    valley: Valley,
    /// Line searches that failed in a row.
    failures: usize,
    /// Very short steps in a row.
    jams: usize,
    /// Whether the cost has fallen far, to where the states can no longer be integrated.
    explodes: bool,
    /// Iterations at an acceptable residual.
    lingering: usize,
    residual: f64,
    iterations: usize,
    /// The share of this search that has been reported as done.
    reported: f64,
    /// The most work of integration that is allowed.
    budget: usize,
    stop: Option<Stop>,
}

type Progress = IterState<(), (), (), (), (), f64>;

/// Iterates from a guess, at most `limit` times.
pub(super) fn minimise(shooting: &mut Shooting, guess: Guess, limit: usize) -> Run {
    let budget = match guess.trust {
        Trust::Rough => ROUGH_WORK,
        _ => (limit * shooting.mesh.stages().max(100) + 2500) * WORK,
    };
    let mut solver = InteriorPoint::new(shooting, guess);
    solver.budget = budget;
    if solver.stop.is_none() {
        // The solver is borrowed, so its point outlives the executor, and it never returns an error.
        let executor = Executor::new(&mut *shooting, &mut solver);
        let _ = (executor
            .configure(|state| state.max_iters(limit as u64))
            .ctrlc(false))
        .run();
    }
    solver.report(shooting, 1.0);
    solver.finish(shooting)
}

impl Solver<&mut Shooting<'_>, Progress> for &mut InteriorPoint {
    fn name(&self) -> &str {
        "Stagewise interior point"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<&mut Shooting<'_>>,
        state: Progress,
    ) -> Result<(Progress, Option<KV>), Error> {
        if let Some(shooting) = problem.problem.as_mut() {
            self.stop = self.iterate(shooting).err();
        }
        let state = state.cost(self.point.values.cost.max(f64::MIN));
        let state = match self.stop {
            None => state,
            Some(Stop::Converged) => state.terminate_with(TerminationReason::SolverConverged),
            Some(stop) => state.terminate_with(TerminationReason::SolverExit(format!("{stop:?}"))),
        };
        Ok((state, None))
    }
}

impl InteriorPoint {
    fn new(shooting: &mut Shooting, guess: Guess) -> Self {
        let (instance, mesh) = (shooting.instance, shooting.mesh);
        let (n, width, demands) = (instance.n, instance.width, shooting.demands.len());
        let mut bounds = Vec::new();
        for stage in 0..mesh.stages() {
            for (j, control) in instance.controls.iter().enumerate() {
                for (sign, limit) in [(1.0, control.low), (-1.0, control.high)] {
                    if limit.is_finite() && control.low < control.high {
                        let index = stage * width + n + j;
                        bounds.push(Bound {
                            index,
                            control: j,
                            sign,
                            limit,
                        });
                    }
                }
            }
        }
        let fixed = instance.controls.iter().map(|c| c.low == c.high);
        let is_fixed = std::iter::repeat_n(false, n).chain(fixed).collect();
        let slacks = bounds.len() + 2 * demands;
        let mut solver = Self {
            bounds,
            barrier: barrier::Barrier::new(shooting, &guess),
            point: Point {
                z: guess.z,
                ..Point::default()
            },
            trial: Point::default(),
            costates: guess.costates,
            multipliers: vec![0.0; demands],
            duals: vec![0.0; slacks],
            prices: vec![0.0; slacks],
            derivatives: Derivatives::default(),
            gradient: Vec::new(),
            magnitudes: Vec::new(),
            firmness: vec![0.0; demands],
            riccati: Riccati::new(n, is_fixed, &mesh.opens),
            step: Step::default(),
            filter: Filter::default(),
            shift: 0.0,
            caution: 0.0,
            valley: Valley::default(),
            failures: 0,
            jams: 0,
            explodes: false,
            lingering: 0,
            residual: f64::INFINITY,
            iterations: 0,
            reported: 0.0,
            budget: 0,
            stop: None,
        };
        solver.stop = solver.begin(shooting).err();
        solver
    }

    fn iterate(&mut self, shooting: &mut Shooting) -> Result<(), Stop> {
        self.linearise(shooting)?;
        self.follow_path(shooting)?;
        if shooting.work > self.budget {
            return Err(Stop::TooFast);
        }
        if !self.report(shooting, self.barrier.share_done()) {
            return Err(Stop::Cancelled);
        }
        self.iterations += 1;
        self.condense(shooting);
        self.caution = self
            .caution
            .max(self.valley.least_shift(self.barrier.weight));
        self.convexify()?;
        self.valley.costs.push(self.point.values.cost);
        match self.search(shooting) {
            Some((length, share)) => {
                self.failures = 0;
                self.jams = if length < JAMMED { self.jams + 1 } else { 0 };
                if self.jams >= 3 && self.relax(shooting) {
                    self.jams = 0;
                    return Ok(());
                }
                self.caution = match share {
                    ..0.1 => (10.0 * self.caution).max(self.shift).max(FIRST_SHIFT),
                    ..1.0 => self.caution,
                    _ if self.caution > 1e-7 => 0.1 * self.caution,
                    _ => 0.0,
                };
                Ok(())
            }
            None => self.recover(shooting),
        }
    }

    /// Tells the caller that a share of this search is done. Returns whether to go on.
    fn report(&mut self, shooting: &Shooting, share: f64) -> bool {
        let gained = (share - self.reported).max(0.0);
        self.reported += gained;
        (shooting.instance.progress).advance(gained * shooting.mesh.stages() as f64)
    }

    fn finish(mut self, shooting: &Shooting) -> Run {
        let (n, scales) = (shooting.instance.n, &self.barrier.scales);
        let stop = match self.stop.unwrap_or(Stop::IterationLimit) {
            Stop::NotFinite | Stop::TooFast | Stop::Stalled if self.explodes => {
                Stop::Unbounded(None)
            }
            stop => stop,
        };
        let infeasibility = match self.point.slacks.len() == self.duals.len() {
            true => self.defect(shooting, &self.point) + self.worst_demand(shooting).1,
            false => f64::INFINITY,
        };
        // A control that presses on a bound is reported on it, not a hair inside.
        for ((bound, slack), dual) in self.bounds.iter().zip(&self.point.slacks).zip(&self.duals) {
            let size = scales.variables[n + bound.control];
            if *slack < ON_BOUND * size && dual * size > PRESSING * self.barrier.unit {
                self.point.z[bound.index] = bound.limit;
            }
        }
        Run {
            stop,
            infeasibility,
            z: self.point.z,
            costates: self.costates,
            cost: self.point.values.cost,
            residual: self.residual,
            iterations: self.iterations,
            scales: self.barrier.scales,
        }
    }
}
