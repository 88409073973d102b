//! Partial rank correlation over a Latin hypercube.

use super::bootstrap::Sums;
use super::{Index, Indices, NoIndices, extent};
use crate::Span;
use limiar_model::random;
use nalgebra::DMatrix;

/// A Latin hypercube (McKay, Beckman and Conover, 1979): each parameter's span is cut into as many
/// equally likely strata as there are runs, and each stratum is drawn once.
#[derive(Clone, Debug)]
pub struct Hypercube {
    spans: Vec<Span>,
    /// For each parameter, the stratum of each run.
    strata: Vec<Vec<u32>>,
    runs: usize,
    seed: u64,
}

impl Hypercube {
    /// A design over finite `spans`, with one run for each sample.
    pub fn new(spans: Vec<Span>, samples: usize, seed: u64) -> Self {
        let shuffled = |parameter: usize| {
            let mut strata: Vec<u32> = (0..samples as u32).collect();
            for last in 1..samples as u64 {
                let other = random::bits(seed, &[0, parameter as u64, last]) % (last + 1);
                strata.swap(last as usize, other as usize);
            }
            strata
        };
        Self {
            strata: (0..spans.len()).map(shuffled).collect(),
            spans,
            runs: samples,
            seed,
        }
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// Writes the parameters of a run into `point`.
    pub fn point(&self, run: usize, point: &mut [f64]) {
        for (parameter, x) in point.iter_mut().enumerate() {
            *x = self.value(run, parameter);
        }
    }

    fn value(&self, run: usize, parameter: usize) -> f64 {
        let within = random::uniform(self.seed, &[1, parameter as u64, run as u64]);
        let share = (f64::from(self.strata[parameter][run]) + within) / self.runs as f64;
        self.spans[parameter].at(share)
    }

    /// The partial rank correlation of each parameter with an output, over the runs that have a
    /// value (Marino, Hogue, Ray and Kirschner, 2008). The bootstrap keeps the ranks of the whole.
    ///
    /// # Panics
    /// Unless there is one output for each run.
    pub fn prcc(&self, outputs: &[f64]) -> Result<Indices<Index>, NoIndices> {
        assert_eq!(outputs.len(), self.runs, "one output for each run");
        extent(outputs)?;
        let k = self.spans.len();
        let kept: Vec<usize> = (0..self.runs).filter(|&i| outputs[i].is_finite()).collect();
        if kept.len() < 2 * (k + 2) {
            return Err(NoIndices::TooFew);
        }
        let ranked = |value: &dyn Fn(usize) -> f64| ranks(kept.iter().map(|&run| value(run)));
        let mut columns = vec![vec![1.0; kept.len()]];
        columns.extend((0..k).map(|parameter| ranked(&|run| self.value(run, parameter))));
        columns.push(ranked(&|run| outputs[run]));

        let mut sums = Sums::new(kept.len(), triangle(k + 2, 0));
        for sample in 0..kept.len() {
            let sums = sums.of(sample);
            for (i, row) in columns.iter().enumerate() {
                for (sum, column) in sums[triangle(i, 0)..].iter_mut().zip(&columns[..=i]) {
                    *sum += row[sample] * column[sample];
                }
            }
        }
        let each = sums.indices(self.seed, &|sums| partial_correlations(sums, k));
        Ok(Indices {
            each: each.ok_or(NoIndices::TooFew)?,
            samples: kept.len(),
        })
    }
}

/// The place of an entry in a symmetric matrix that is stored by its lower triangle.
fn triangle(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

/// Ranks, scaled to lie about 0. Ties share their mean rank.
fn ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = values.zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut ranks = vec![0.0; order.len()];
    let mut below = 0;
    for tie in order.chunk_by(|a, b| a.0 == b.0) {
        let rank = (below as f64 + tie.len() as f64 / 2.0) / order.len() as f64 - 0.5;
        tie.iter().for_each(|&(_, sample)| ranks[sample] = rank);
        below += tie.len();
    }
    ranks
}

/// From the sums of products of (1, x₁ … xₖ, y). With the centred products C of the x, the
/// regression's slopes b and its residual sum R, the correlation is bᵢ/√(bᵢ² + R C⁻¹ᵢᵢ).
fn partial_correlations(sums: &[f64], k: usize) -> Option<Vec<f64>> {
    let sum = |i, j| sums[triangle(i, j)];
    let centred = |i: usize, j: usize| sum(i + 1, j + 1) - sum(i + 1, 0) * sum(j + 1, 0) / sums[0];
    if centred(k, k) <= 1e-12 * sum(k + 1, k + 1) {
        return None;
    }
    let inverse = DMatrix::from_fn(k, k, centred).cholesky()?.inverse();
    let slopes: Vec<f64> = (0..k)
        .map(|i| (0..k).map(|j| inverse[(i, j)] * centred(j, k)).sum())
        .collect();
    let explained: f64 = (0..k).map(|i| slopes[i] * centred(i, k)).sum();
    // If one parameter explains everything, the others' correlations would be rounding over 0.
    let residual = (centred(k, k) - explained).max(1e-13 * centred(k, k));
    let correlation = |(i, b): (usize, &f64)| b / (b * b + residual * inverse[(i, i)]).sqrt();
    Some(slopes.iter().enumerate().map(correlation).collect())
}
