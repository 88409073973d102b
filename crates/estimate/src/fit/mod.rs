//! Bounded least squares from many starts, and what the data say about the estimates.

mod descent;
mod precision;
mod starts;
mod student;

pub use precision::{Estimate, Precision};

use crate::{MAX_PARAMETERS, Span};
use argmin::core::{
    Error, Executor, IterState, KV, Problem, Solver, TerminationReason, TerminationStatus,
};
use descent::{Descent, Status};

/// Ten times what a usual fit takes.
const MAX_ITERATIONS: u64 = 400;
/// A value below this share of its range is judged by that share, as its own size may be 0.
const NEAR_ZERO: f64 = 1e-3;
/// An open range is searched to this many times the guess.
const OPEN_REACH: f64 = 10.0;
/// The relative step of a central difference, about the cube root of an integration's error.
const DIFFERENCE: f64 = 1e-4;
/// Sums of squares this close are equal, and the second close enough to be the same minimum.
const TIE: f64 = 1e-9;
const AGREEMENT: f64 = 1e-4;
/// A sum of squares below this share of the sensitivity is that of an exact fit.
const EXACT: f64 = 1e-18;

/// The misfit of a model to data, at many points at once. A point that cannot be run gives `None`,
/// and a residual that is not finite counts as infinitely bad.
pub trait Residuals {
    /// The number of residuals. If they come from time series, put the earliest first: some starts
    /// fit the early ones before the rest, which finds its way through cycles.
    fn count(&self) -> usize;

    /// The residuals at each point.
    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>>;

    /// The residuals at each point, followed by their derivatives by each unknown in turn. By
    /// default these are differences that stay inside the bounds.
    fn slopes(&self, points: &[Vec<f64>], unknowns: &[Unknown]) -> Vec<Option<Vec<f64>>> {
        differences(&|points| self.values(points), points, unknowns)
    }
}

/// A number to estimate.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    span: Span,
    guess: f64,
}

impl Unknown {
    /// A number within `span`, whose ends differ and may be infinite. One start is at `guess`, or
    /// as near to it as the span allows. A log span gives an interval that is even in the logarithm.
    pub fn new(span: Span, guess: f64) -> Self {
        let guess = if guess.is_finite() { guess } else { 1.0 };
        let guess = guess.max(span.low()).min(span.high());
        Self { span, guess }
    }

    /// The guess, within the span.
    pub fn guess(&self) -> f64 {
        self.guess
    }

    /// The size against which a change of the value `x` is small or large.
    fn size(&self, x: f64) -> f64 {
        match self.span.low() > 0.0 {
            true => x,
            false => x.abs().max(NEAR_ZERO * self.reach().1.min(1.0)),
        }
    }

    /// The low end and the width of the part of the span over which starts are spread.
    fn reach(&self) -> (f64, f64) {
        let far = OPEN_REACH
            * if self.guess == 0.0 {
                1.0
            } else {
                self.guess.abs()
            };
        let finite = |end: f64, instead: f64| if end.is_finite() { end } else { instead };
        let low = finite(self.span.low(), self.guess - far);
        (low, finite(self.span.high(), self.guess + far) - low)
    }
}

/// Runs many points, as [`Residuals::values`] does.
pub type Batch<'a> = dyn Fn(&[Vec<f64>]) -> Vec<Option<Vec<f64>>> + 'a;

/// [`Residuals::slopes`] by central differences, or one-sided ones at a bound or beside a point
/// that fails. All the points that this needs go to `values` in one batch.
pub fn differences(
    values: &Batch,
    points: &[Vec<f64>],
    unknowns: &[Unknown],
) -> Vec<Option<Vec<f64>>> {
    let mut stencils = Vec::new();
    for point in points {
        stencils.push(point.clone());
        for (i, unknown) in unknowns.iter().enumerate() {
            for step in [-DIFFERENCE, DIFFERENCE] {
                let mut moved = point.clone();
                let x = point[i] + step * unknown.size(point[i]);
                moved[i] = x.max(unknown.span.low()).min(unknown.span.high());
                stencils.push(moved);
            }
        }
    }
    let width = 2 * unknowns.len() + 1;
    let slopes = |(points, values): (&[Vec<f64>], &[Option<Vec<f64>>])| {
        let mut all = values[0].clone()?;
        for (i, below) in (1..width).step_by(2).enumerate() {
            let or_centre = |side: usize| if values[side].is_some() { side } else { 0 };
            let (left, right) = (or_centre(below), or_centre(below + 1));
            let run = points[right][i] - points[left][i];
            let pairs = values[left].as_ref()?.iter().zip(values[right].as_ref()?);
            all.extend(pairs.map(|(left, right)| (right - left) / run));
        }
        Some(all)
    };
    let values = values(&stencils);
    let each = stencils.chunks(width).zip(values.chunks(width));
    each.map(slopes).collect()
}

/// The best point that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The value of each unknown.
    pub values: Vec<f64>,
    /// The residuals there.
    pub residuals: Vec<f64>,
    /// The sum of their squares.
    pub rss: f64,
    /// Whether the descent came to rest before its limit of iterations.
    pub converged: bool,
    /// How many starts ended as low as this, to within 0.01%.
    pub agreeing: usize,
    /// The number of batches of [`Residuals::slopes`].
    pub iterations: usize,
    slopes: Vec<f64>,
    unknowns: Vec<Unknown>,
}

impl Fit {
    /// Akaike's criterion for normal errors of unknown variance, with its constant:
    /// n (ln(2π rss/n) + 1) + 2(k + 1). An exact fit has none.
    pub fn aic(&self) -> Option<f64> {
        let (n, k) = (self.residuals.len() as f64, self.values.len() as f64);
        let deviance = n * (libm::log(std::f64::consts::TAU * self.rss / n) + 1.0);
        (self.rss > 0.0).then_some(deviance + 2.0 * (k + 1.0))
    }
}

/// Why there is no fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoFit {
    /// There must be more residuals than unknowns.
    TooFewData,
    /// No start gave finite residuals.
    NothingRuns,
}

/// Minimises the sum of squared residuals within the bounds, from `starts` points at once.
///
/// # Panics
/// With more than [`MAX_PARAMETERS`] unknowns.
pub fn least_squares(
    residuals: &dyn Residuals,
    unknowns: &[Unknown],
    starts: usize,
    seed: u64,
) -> Result<Fit, NoFit> {
    assert!(unknowns.len() <= MAX_PARAMETERS, "too many unknowns");
    let n = residuals.count();
    if n <= unknowns.len() {
        return Err(NoFit::TooFewData);
    }
    let descents = starts::descents(residuals, unknowns, starts, seed);
    let solver = LevenbergMarquardt { unknowns, descents };
    let ended = Executor::new(residuals, solver)
        .configure(|state| state.max_iters(MAX_ITERATIONS))
        .ctrlc(false)
        .run()
        .map_err(|_| NoFit::NothingRuns)?;

    let descents = ended.solver.descents;
    let least = least_rss(&descents);
    // Exact fits differ by rounding alone, which is less where the data are tiny.
    let best = descents.iter().find(|descent| descent.rss() == Some(least));
    let rounding = EXACT * best.map_or(0.0, |best| best.sensitivity(unknowns)).min(1.0);
    let near = |within: f64| {
        let limit = least * (1.0 + within) + rounding;
        let all = descents.iter();
        all.filter(move |descent| descent.rss().is_some_and(|rss| rss <= limit))
    };
    // Among equals the first start wins, which keeps the guess for what the data do not show.
    let best = (near(TIE).find(|descent| descent.status == Status::Converged))
        .or(near(0.0).next())
        .ok_or(NoFit::NothingRuns)?;
    Ok(Fit {
        values: best.point.clone(),
        residuals: best.slopes[..n].to_vec(),
        rss: best.rss().ok_or(NoFit::NothingRuns)?,
        converged: best.status == Status::Converged,
        agreeing: near(AGREEMENT).count(),
        iterations: ended.state.iter as usize,
        slopes: best.slopes[n..].to_vec(),
        unknowns: unknowns.to_vec(),
    })
}

fn least_rss(descents: &[Descent]) -> f64 {
    let each = descents.iter().filter_map(Descent::rss);
    each.fold(f64::INFINITY, f64::min)
}

/// Takes one step of every live descent in each iteration, so that their runs share lanes.
struct LevenbergMarquardt<'a> {
    unknowns: &'a [Unknown],
    descents: Vec<Descent>,
}

type State = IterState<Vec<f64>, (), (), (), (), f64>;

impl Solver<&dyn Residuals, State> for LevenbergMarquardt<'_> {
    fn name(&self) -> &str {
        "Levenberg–Marquardt"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<&dyn Residuals>,
        state: State,
    ) -> Result<(State, Option<KV>), Error> {
        let least = least_rss(&self.descents);
        let mut live: Vec<&mut Descent> = self.descents.iter_mut().filter(|d| d.live()).collect();
        let trials: Vec<Vec<f64>> = live.iter().map(|descent| descent.trial.clone()).collect();
        let results = problem.bulk_problem("jacobian_count", trials.len(), |residuals| {
            Ok(residuals.slopes(&trials, self.unknowns))
        })?;
        for (descent, slopes) in live.iter_mut().zip(results) {
            descent.advance(slopes, self.unknowns, least);
        }
        Ok((state.cost(least_rss(&self.descents)), None))
    }

    fn terminate(&mut self, _: &State) -> TerminationStatus {
        match self.descents.iter().any(Descent::live) {
            true => TerminationStatus::NotTerminated,
            false => TerminationStatus::Terminated(TerminationReason::SolverConverged),
        }
    }
}

/// A sum in a fixed order, so the same on every processor.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
