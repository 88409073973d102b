//! Shares of an output's variance.

use super::bootstrap::Sums;
use super::{Index, Indices, NoIndices, extent};
use crate::{MAX_PARAMETERS, Span, sequence};

/// The shares of the variance that are due to one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shares {
    /// By itself.
    pub first: Index,
    /// With all its interactions.
    pub total: Index,
}

/// The radial design of Saltelli and others ("Variance based sensitivity analysis of model
/// output", 2010).
///
/// A sample of k parameters takes k + 2 runs: at two points A and B, and at each Aᵢ, which is A
/// with parameter i from B. With the outputs' mean m and variance V, the first-order index is
/// E[(f(B) − m)(f(Aᵢ) − f(A))]/V and the total index is E[(f(Aᵢ) − f(A))²]/2V.
#[derive(Clone, Debug)]
pub struct Sobol {
    spans: Vec<Span>,
    samples: usize,
    seed: u64,
}

impl Sobol {
    /// A design over finite `spans`. A power of two is the best number of `samples`.
    ///
    /// # Panics
    /// With more than [`MAX_PARAMETERS`] spans.
    pub fn new(spans: Vec<Span>, samples: usize, seed: u64) -> Self {
        assert!(spans.len() <= MAX_PARAMETERS, "too many parameters");
        Self {
            spans,
            samples,
            seed,
        }
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.samples * (self.spans.len() + 2)
    }

    /// Writes the parameters of a run into `point`.
    pub fn point(&self, run: usize, point: &mut [f64]) {
        let k = self.spans.len();
        let (sample, slot) = (run / (k + 2), run % (k + 2));
        for (i, (x, span)) in point.iter_mut().zip(&self.spans).enumerate() {
            let from_b = slot == 1 || slot == i + 2;
            let dimension = 2 * i + usize::from(from_b);
            *x = span.at(sequence::coordinate(self.seed, sample, dimension));
        }
    }

    /// The indices of an output, from its value in each run.
    ///
    /// # Panics
    /// Unless there is one output for each run.
    pub fn indices(&self, outputs: &[f64]) -> Result<Indices<Shares>, NoIndices> {
        assert_eq!(outputs.len(), self.runs(), "one output for each run");
        let k = self.spans.len();
        let (_, radius) = extent(outputs)?;
        if outputs.iter().filter(|y| !y.is_finite()).count() * 10 > outputs.len() {
            return Err(NoIndices::TooManyMissing);
        }
        let whole: Vec<&[f64]> = (outputs.chunks(k + 2))
            .filter(|runs| runs.iter().all(|y| y.is_finite()))
            .collect();
        if whole.len() < 4 {
            return Err(NoIndices::TooFew);
        }
        let share = 0.5 / whole.len() as f64;
        let mean: f64 = whole.iter().map(|y| y[0] * share + y[1] * share).sum();

        let mut sums = Sums::new(whole.len(), 3 + 3 * k);
        for (sample, runs) in whole.iter().enumerate() {
            let (a, b) = ((runs[0] - mean) / radius, (runs[1] - mean) / radius);
            let sums = sums.of(sample);
            sums[0] += 1.0;
            sums[1] += (a + b) / 2.0;
            sums[2] += (a * a + b * b) / 2.0;
            for (sums, y) in sums[3..].chunks_mut(3).zip(&runs[2..]) {
                let change = (y - runs[0]) / radius;
                sums[0] += change;
                sums[1] += change * b;
                sums[2] += change * change / 2.0;
            }
        }
        let statistics = |sums: &[f64]| {
            let mean = sums[1] / sums[0];
            let squares = sums[2] - mean * sums[1];
            let shares = |s: &[f64]| [(s[1] - mean * s[0]) / squares, s[2] / squares];
            (squares > 1e-12 * sums[2]).then(|| sums[3..].chunks(3).flat_map(shares).collect())
        };
        let indices = sums.indices(self.seed, &statistics);
        let indices = indices.ok_or(NoIndices::TooFew)?;
        let shares = |pair: &[Index]| Shares {
            first: pair[0],
            total: pair[1],
        };
        Ok(Indices {
            each: indices.chunks(2).map(shares).collect(),
            samples: whole.len(),
        })
    }
}
