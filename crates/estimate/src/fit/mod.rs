//! Bounded least squares from many starts, the likelihoods that come down to it, and what the data
//! say about the estimates.

mod descent;
mod draws;
mod errors;
mod kinks;
mod likelihood;
mod magnitudes;
mod precision;
mod profile;
mod rounds;
mod starts;
mod student;

pub use draws::Draws;
pub use errors::Errors;
pub use likelihood::{Likelihood, Maximum};
pub use precision::{Estimate, Precision};
pub use profile::{End, FALL, Profile};

use crate::{MAX_PARAMETERS, Span};
use magnitudes::Scan;

/// The most times that the search starts again from other orders of magnitude.
const ROUNDS: usize = 8;
/// A range whose ends differ by this factor says nothing of the size of its unknown.
const VAST: f64 = 1e6;
/// A value below this share of its range is judged by that share, as its own size may be 0.
const NEAR_ZERO: f64 = 1e-3;
/// An open range is searched to this many times the guess.
const OPEN_REACH: f64 = 10.0;
/// The relative step of a central difference, about the cube root of an integration's error.
const DIFFERENCE: f64 = 1e-4;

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

    /// Hears about what share of the work is done, before each batch of slopes. If it returns
    /// false, the fit ends with [`NoFit::Cancelled`].
    fn proceed(&self, _share: f64) -> bool {
        true
    }
}

/// A number to estimate.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    span: Span,
    guess: f64,
    /// A magnitude at which it is known to act, or 1.
    acts_at: f64,
}

impl Unknown {
    /// A number within `span`, whose ends differ and may be infinite. One start is at `guess`, or
    /// as near to it as the span allows. A log span gives an interval that is even in the logarithm.
    pub fn new(span: Span, guess: f64) -> Self {
        let guess = if guess.is_finite() { guess } else { 1.0 };
        let guess = guess.max(span.low()).min(span.high());
        Self {
            span,
            guess,
            acts_at: 1.0,
        }
    }

    /// The guess, within the span.
    pub fn guess(&self) -> f64 {
        self.guess
    }

    /// The size against which a change of the value `x` is small or large.
    fn size(&self, x: f64) -> f64 {
        match self.span.low() > 0.0 {
            true => x,
            false => x.abs().max(NEAR_ZERO * self.reach().1.min(self.acts_at)),
        }
    }

    /// Whether its range is open, or so wide that starts cannot cover it.
    fn is_vast(&self) -> bool {
        let (low, high) = (self.span.low(), self.span.high());
        high - low >= VAST * if low > 0.0 { low } else { 1.0 }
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
    /// Whether the descent came to rest before its limit of iterations, and is not `blocked`.
    pub converged: bool,
    /// Whether the slopes show a way down that no step could take, as where the model fails.
    pub blocked: bool,
    /// The unknowns that lie on a plateau: small changes have no effect, but large ones have. No
    /// other magnitude was found to fit better.
    pub stranded: Vec<usize>,
    /// How many starts ended as low as this, to within 0.01%.
    pub agreeing: usize,
    /// The number of batches of [`Residuals::slopes`].
    pub iterations: usize,
    /// The part of `rss` that may be rounding.
    rounding: f64,
    /// Whether the residuals are known to have a variance of 1.
    is_standardised: bool,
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
    /// [`Residuals::proceed`] ended it.
    Cancelled,
}

/// Minimises the sum of squared residuals within the bounds, from `starts` points at once. If a
/// range is open, or the best point leaves doubt, it then starts again from other orders of
/// magnitude for as long as that helps.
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
    let first = starts::descents(residuals, unknowns, starts, seed);
    let mut fit = rounds::descend(residuals, unknowns, first, 0)?;
    let mut acting = vec![false; unknowns.len()];
    for round in 1..=ROUNDS {
        // With one start the caller asks for the minimum beside the guess, if there is one.
        let is_open = starts > 1 && unknowns.iter().any(Unknown::is_vast);
        if !is_open && fit.as_ref().is_some_and(Fit::is_sound) {
            break;
        }
        let scan = Scan::new(residuals, unknowns, fit.as_ref());
        acting = scan.acting.clone();
        let next = scan.descents(residuals, starts, seed.wrapping_add(round as u64));
        let next = rounds::descend(residuals, &scan.unknowns, next, round)?;
        match next.filter(|next| fit.as_ref().is_none_or(|fit| next.beats(fit))) {
            Some(mut next) => {
                next.iterations += fit.map_or(0, |fit| fit.iterations);
                next.converged &= round < ROUNDS;
                fit = Some(next);
            }
            None => break,
        }
    }
    let mut fit = fit.ok_or(NoFit::NothingRuns)?;
    let acts = fit.acts();
    fit.stranded = (0..acts.len()).filter(|&i| acting[i] && !acts[i]).collect();
    fit.return_to_guess(residuals);
    Ok(fit)
}

/// The size of each unknown at a point, given the slopes there. An unknown whose slope is
/// steep beside the effects of the others has a small size, however wide its range.
fn sizes(unknowns: &[Unknown], point: &[f64], slopes: &[f64]) -> Vec<f64> {
    let columns = slopes.chunks((slopes.len() / point.len().max(1)).max(1));
    let lengths: Vec<f64> = columns.map(|column| dot(column, column).sqrt()).collect();
    let effects = lengths
        .iter()
        .zip(point)
        .map(|(length, x)| length * x.abs());
    let greatest = effects.fold(0.0, f64::max);
    let size =
        |((unknown, &x), length): ((&Unknown, &f64), f64)| match NEAR_ZERO * greatest / length {
            enough if enough > 0.0 => unknown.size(x).min(enough.max(x.abs())),
            _ => unknown.size(x),
        };
    unknowns.iter().zip(point).zip(lengths).map(size).collect()
}

/// A sum in a fixed order, so the same on every processor.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
