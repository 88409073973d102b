//! Sets of values that carry the uncertainty of a fit, by randomised maximum likelihood.
//!
//! A draw first takes the size of the errors from its own distribution. It then adds noise of that
//! size to the deviance residuals, and fits the model again. So it keeps within the ranges, follows a
//! ridge of the likelihood however that bends, and does not depend on the other draws or on how the
//! parameters are written. For a linear model with normal errors this gives Student's distribution.

use std::f64::consts::TAU;

use super::descent::Descent;
use super::errors::{DISPERSION, Datum, SIGMA, Spreads};
use super::{Likelihood, Maximum, NoFit};
use limiar_model::random;

/// A refit ends when it foresees less gain, which leaves it a hundredth of a standard error off.
const ENOUGH: f64 = 1e-4;
const MOST_ITERATIONS: usize = 200;
/// The refits that step together: enough to fill the lanes, unless their slopes take more numbers.
const TOGETHER: usize = 256;
const MOST_NUMBERS: usize = 10_000_000;
/// A spread's density is tabulated until its logarithm has fallen by this much,
const TAIL: f64 = 14.0;
/// in steps that start at this share of the least standard error that it can have, and grow so.
const FIRST_STEP: f64 = 0.1;
const GROWTH: f64 = 1.05;

/// What [`Likelihood::draws`] gives.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Draws {
    /// In each, the model's unknowns and then any dispersion.
    pub values: Vec<Vec<f64>>,
    /// How many of the refits were still moving at their limit of iterations.
    pub unsettled: usize,
}

impl Likelihood<'_> {
    /// The number of the model's unknowns, and one more for a dispersion.
    pub(super) fn estimated(&self, maximum: &Maximum) -> usize {
        maximum.own + usize::from(self.has(DISPERSION))
    }

    fn has(&self, spread: usize) -> bool {
        self.data.iter().any(|datum| datum.spread() == Some(spread))
    }

    /// So many independent draws. Each is a function of the seed and of its own number alone.
    pub fn draws(&self, maximum: &Maximum, count: usize, seed: u64) -> Result<Draws, NoFit> {
        let (n, own) = (self.data.len(), maximum.own);
        let (best, unknowns) = (&maximum.fit.values[..own], &maximum.fit.unknowns[..own]);
        let mut draws = Draws::default();
        if maximum.aic.is_none() {
            draws.values = vec![best.to_vec(); count];
            return Ok(draws);
        }
        let leverages = maximum.fit.leverages(&maximum.precision);
        let sizes = [DISPERSION, SIGMA].map(|spread| {
            (self.has(spread)).then(|| Quantiles::of_spread(self, maximum, &leverages, spread))
        });
        let begin = |draw: usize| {
            let uniform = |what: usize, row: usize| {
                random::uniform(seed, &[draw, what, row].map(|i| i as u64))
            };
            let spreads: Spreads = [DISPERSION, SIGMA]
                .map(|i| sizes[i].as_ref().map_or(1.0, |size| size.at(uniform(0, i))));
            let noise = |(row, (datum, &gives)): (usize, (&Datum, &f64))| {
                let radius = (-2.0 * libm::log(1.0 - uniform(1, row))).sqrt();
                datum.noise(gives, spreads) * radius * libm::cos(TAU * uniform(2, row))
            };
            let noise = Vec::from_iter(self.data.iter().zip(&maximum.gives).enumerate().map(noise));
            (Descent::near(best.to_vec(), n, ENOUGH), spreads, noise)
        };
        let together = (MOST_NUMBERS / (n * (own + 1))).clamp(1, TOGETHER);
        for first in (0..count).step_by(together) {
            let mut refits = Vec::from_iter((first..count.min(first + together)).map(begin));
            for _ in 0..MOST_ITERATIONS {
                let live = Vec::from_iter(refits.iter_mut().filter(|refit| refit.0.live()));
                if live.is_empty() {
                    break;
                }
                if !self.model.proceed(first as f64 / count as f64) {
                    return Err(NoFit::Cancelled);
                }
                let trials = Vec::from_iter(live.iter().map(|refit| refit.0.trial.clone()));
                let runs = self.model.slopes(&trials, unknowns);
                for ((refit, spreads, noise), run) in live.into_iter().zip(runs) {
                    let mut result = run.map(|gives| self.standardise(gives, *spreads));
                    (result.iter_mut().flatten().zip(noise)).for_each(|(r, noise)| *r += *noise);
                    refit.advance(result, unknowns, f64::INFINITY);
                }
            }
            for (refit, spreads, _) in refits {
                draws.unsettled += usize::from(refit.live() || refit.rss().is_none());
                let values = draws.values.push_mut(refit.point);
                values.extend(sizes[DISPERSION].as_ref().map(|_| spreads[DISPERSION]));
            }
        }
        Ok(draws)
    }
}

/// The distribution of a spread: its logarithms in rising order, each with the weight below it.
struct Quantiles(Vec<[f64; 2]>);

impl Quantiles {
    /// Its likelihood at the fitted means, less the half logarithm of their information, which makes
    /// up for what they took of the scatter (Cox and Reid, 1987). It is spread evenly over ln σ, which
    /// gives the usual χ², and over ln k up to 1. Above that, where the likelihood may never fall, it is
    /// spread over 1/√k, the counts' own coefficient of variation.
    fn of_spread(
        likelihood: &Likelihood,
        maximum: &Maximum,
        leverages: &[f64],
        spread: usize,
    ) -> Self {
        let density = |log: f64| {
            let mut spreads = maximum.spreads;
            spreads[spread] = libm::exp(log);
            let twice = likelihood.sum(spread, |row, datum| {
                let gives = maximum.gives[row];
                leverages[row] * libm::log(datum.variance(gives, spreads))
                    - datum.misfit(gives, spreads)
            });
            (twice
                - if spread == DISPERSION {
                    log.max(0.0)
                } else {
                    0.0
                })
                / 2.0
        };
        let span = likelihood.span(spread);
        let [low, best, high] = [span.low(), maximum.spreads[spread], span.high()].map(libm::log);
        let mut table = vec![[best, density(best)]];
        let mut top = table[0][1];
        for side in [-1.0, 1.0] {
            let mut step = FIRST_STEP / (leverages.len() as f64).sqrt();
            let [mut log, mut height] = table[0];
            while (if side < 0.0 { log > low } else { log < high }) && height > top - TAIL {
                log = (log + side * step).clamp(low, high);
                height = density(log);
                (top, step) = (top.max(height), step * GROWTH);
                table.push([log, height]);
            }
        }
        table.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut below, mut last) = (0.0, [table[0][0], 0.0]);
        for row in &mut table {
            let here = [row[0], libm::exp(row[1] - top)];
            below += (here[0] - last[0]) * (here[1] + last[1]) / 2.0;
            (row[1], last) = (below, here);
        }
        Self(table)
    }

    fn at(&self, share: f64) -> f64 {
        let Self(table) = self;
        let weight = share * table[table.len() - 1][1];
        let above = (table.partition_point(|row| row[1] <= weight)).clamp(1, table.len() - 1);
        let ([from, below], [to, within]) = (table[above - 1], table[above]);
        libm::exp(from + (to - from) * (weight - below) / (within - below))
    }
}
