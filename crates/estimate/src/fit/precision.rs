//! How well the data determine the estimates, from the slopes at the best point.
//!
//! The covariance is s² (JᵀJ)⁻¹ with s² = rss/(n − rank), and intervals use Student's t (Bates and
//! Watts, "Nonlinear regression analysis and its applications", 1988). It comes from the singular
//! values of J with its columns scaled to length 1. A small singular value is a direction in which
//! changes of several unknowns cancel (Brun, Reichert and Künsch, 2001).

use super::{Fit, dot, sizes, student};
use nalgebra::DMatrix;

/// A singular value this small cannot be told from the error of integrated or differenced slopes.
const SINGULAR: f64 = 1e-6;
/// The singular value of two unknowns whose correlation is 0.99.
const WEAK: f64 = 0.1;
/// An unknown with a smaller component plays no real part in a weak direction.
const PART: f64 = 0.25;
/// An effect below this share of the greatest is the integration's error.
const NEGLIGIBLE: f64 = 1e-9;

/// The half-width, in standard errors, of a 95% interval if the variance is known.
pub(super) const Z95: f64 = 1.959_963_984_540_054;

/// What is known of one unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Estimate {
    /// It has a standard error and a 95% interval, which may reach past its bounds.
    Determined {
        /// The standard error.
        std_error: f64,
        /// The ends of the interval.
        interval: [f64; 2],
    },
    /// The best point is at a bound, where the theory of the interval does not hold.
    AtBound,
    /// It does not change the residuals.
    NoEffect,
    /// Changes of other unknowns undo its effect: see [`Precision::confounded`].
    Confounded,
}

/// How well the data determine the estimates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Precision {
    /// One for each unknown.
    pub estimates: Vec<Estimate>,
    /// Groups of unknowns that the data cannot tell apart at all.
    pub confounded: Vec<Vec<usize>>,
    /// Groups that the data can hardly tell apart: their effects nearly cancel, and the interval
    /// of each is wider than its value.
    pub entangled: Vec<Vec<usize>>,
    /// The standard deviation of the errors.
    pub sigma: f64,
    /// The principal axes of the uncertainty, each one standard error long.
    axes: Vec<Vec<f64>>,
    /// The half-width of an interval, in standard errors.
    quantile: f64,
}

impl Precision {
    /// The half-width of the 95% interval of a quantity that has these slopes by the unknowns. It
    /// leaves out the directions that the data do not determine.
    pub fn half_width(&self, slopes: &[f64]) -> f64 {
        self.quantile * self.variance(slopes).sqrt()
    }

    fn variance(&self, slopes: &[f64]) -> f64 {
        let along = self.axes.iter().map(|axis| dot(axis, slopes));
        along.map(|change| change * change).sum()
    }

    pub(super) fn covariance(&self, i: usize, j: usize) -> f64 {
        self.axes.iter().map(|axis| axis[i] * axis[j]).sum()
    }
}

impl Fit {
    /// Whether small changes of each unknown have an effect, beside those of the others and beside
    /// the residuals.
    pub(super) fn acts(&self) -> Vec<bool> {
        let sizes = sizes(&self.unknowns, &self.values, &self.slopes);
        let columns = self.slopes.chunks(self.residuals.len()).zip(sizes);
        let effects: Vec<f64> = columns.map(|(c, size)| dot(c, c).sqrt() * size).collect();
        let greatest = effects.iter().copied().fold(self.rss.sqrt(), f64::max);
        (effects.iter().map(|effect| *effect > NEGLIGIBLE * greatest)).collect()
    }

    /// The share of each residual's variance that the estimates take up.
    pub(super) fn leverages(&self, precision: &Precision) -> Vec<f64> {
        let n = self.residuals.len();
        let leverage = |row: usize| {
            let slopes = Vec::from_iter(self.slopes.chunks(n).map(|column| column[row]));
            precision.variance(&slopes) / (precision.sigma * precision.sigma)
        };
        (0..n).map(leverage).collect()
    }

    /// Standard errors, intervals, and the unknowns that the data cannot tell apart.
    pub fn precision(&self) -> Precision {
        let (n, k) = (self.residuals.len(), self.values.len());
        let lengths: Vec<f64> = self.slopes.chunks(n).map(|c| dot(c, c).sqrt()).collect();
        let acts = self.acts();
        let acts = |i: usize| acts[i];
        let scaled = DMatrix::from_fn(n, k, |row, i| match acts(i) {
            true => self.slopes[i * n + row] / lengths[i],
            false => 0.0,
        });
        let directions = singular_directions(scaled);
        let (null, seen): (Vec<_>, Vec<_>) = directions.iter().partition(|d| d.0 < SINGULAR);

        let freedom = n - seen.len();
        let (sigma, t) = match self.is_standardised {
            true => (1.0, Z95),
            false => ((self.rss / freedom as f64).sqrt(), student::t95(freedom)),
        };
        let axis = |(s, v): &&(f64, Vec<f64>)| {
            let part = |i| {
                if acts(i) {
                    sigma * v[i] / s / lengths[i]
                } else {
                    0.0
                }
            };
            (0..k).map(part).collect()
        };
        let std_error = |i: usize| {
            let squares: f64 = seen.iter().map(|(s, v)| (v[i] / s) * (v[i] / s)).sum();
            sigma * squares.sqrt() / lengths[i]
        };
        // The projection on the null space does not depend on which basis was found for it.
        let shared = |i: usize, j: usize| null.iter().map(|(_, v)| v[i] * v[j]).sum::<f64>();
        let lost = |i: usize| acts(i) && shared(i, i) > SINGULAR;
        let vague = |i: usize| acts(i) && !lost(i) && 2.0 * t * std_error(i) > self.values[i].abs();
        let cancel = |i: usize, j: usize| {
            (seen.iter()).any(|(s, v)| *s < WEAK && v[i].abs() > PART && v[j].abs() > PART)
        };

        let estimate = |i: usize| {
            let (x, span) = (self.values[i], self.unknowns[i].span);
            let half = t * std_error(i);
            if !acts(i) {
                Estimate::NoEffect
            } else if lost(i) {
                Estimate::Confounded
            } else if x == span.low() || x == span.high() {
                Estimate::AtBound
            } else {
                Estimate::Determined {
                    std_error: std_error(i),
                    interval: [-half, half].map(|change| match span.is_log() {
                        true => x * libm::exp(change / x),
                        false => x + change,
                    }),
                }
            }
        };
        Precision {
            estimates: (0..k).map(estimate).collect(),
            confounded: groups(k, &|i, j| {
                lost(i) && lost(j) && shared(i, j).abs() > SINGULAR
            }),
            entangled: groups(k, &|i, j| vague(i) && vague(j) && cancel(i, j)),
            sigma,
            axes: seen.iter().map(axis).collect(),
            quantile: t,
        }
    }
}

/// Each singular value with its right vector. If they cannot be found, nothing counts as seen.
fn singular_directions(matrix: DMatrix<f64>) -> Vec<(f64, Vec<f64>)> {
    let k = matrix.ncols();
    let svd = matrix.try_svd_unordered(false, true, 5.0 * f64::EPSILON, 10_000);
    let direction = |d: usize| match svd.as_ref().and_then(|s| Some((s, s.v_t.as_ref()?))) {
        Some((svd, v)) => (svd.singular_values[d], (0..k).map(|i| v[(d, i)]).collect()),
        None => (0.0, (0..k).map(|i| f64::from(u8::from(i == d))).collect()),
    };
    (0..k).map(direction).collect()
}

/// The sets of two or more unknowns that are joined by chains of links.
fn groups(count: usize, linked: &dyn Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for i in 0..count {
        let joined = groups.extract_if(.., |group| group.iter().any(|&j| linked(i, j)));
        let mut group: Vec<usize> = joined.flatten().chain([i]).collect();
        group.sort_unstable();
        groups.push(group);
    }
    groups.retain(|group| group.len() > 1);
    groups.sort();
    groups
}
