//! Which parameters matter: Sobol indices and partial rank correlations.
//!
//! A design is a pure function from the number of a run to its point, so runs can be made in any
//! order and on any machine. An output that is not finite marks a run without a value.

mod bootstrap;
mod prcc;
mod sobol;

pub use prcc::Hypercube;
pub use sobol::{Shares, Sobol};

/// An index with its 95% bootstrap interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Index {
    /// The estimate.
    pub value: f64,
    /// The low end of the interval.
    pub lower: f64,
    /// The high end of the interval.
    pub upper: f64,
}

/// The indices of one output.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Indices<T> {
    /// One for each parameter.
    pub each: Vec<T>,
    /// The samples that they rest on: those whose every run has a value.
    pub samples: usize,
}

/// Why an output has no indices.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum NoIndices {
    /// The output has this value in every run, but for rounding.
    NoVariance(f64),
    /// The output or a parameter varies in too few of the samples that have a value.
    TooFew,
    /// More than a tenth of the runs have no value. Among the rest the parameters are no longer
    /// independent, and the variance has no shares.
    TooManyMissing,
}

/// The centre and half the width of the finite outputs, which bring them into [−1, 1].
fn extent(outputs: &[f64]) -> Result<(f64, f64), NoIndices> {
    let finite = outputs.iter().filter(|y| y.is_finite());
    let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &y| {
        (low.min(y), high.max(y))
    });
    let (centre, radius) = (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0);
    if low > high {
        Err(NoIndices::TooFew)
    } else if radius <= 16.0 * f64::EPSILON * centre.abs() {
        Err(NoIndices::NoVariance(centre))
    } else {
        Ok((centre, radius))
    }
}
