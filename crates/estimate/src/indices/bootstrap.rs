//! Percentile intervals for statistics that are functions of sums over the samples.
//!
//! Neighbouring samples are summed into at most [`GROUPS`] groups, and it is the groups that are
//! drawn with replacement. So the cost does not grow with the number of samples.

use super::Index;
use limiar_model::random;

/// Enough for a smooth bootstrap distribution.
const GROUPS: usize = 128;
/// With 999, the 25th and the 975th are exactly the ends of a 95% interval.
const RESAMPLES: usize = 999;

/// The sums of each group.
pub(super) struct Sums {
    samples: usize,
    width: usize,
    sums: Vec<f64>,
}

impl Sums {
    pub fn new(samples: usize, width: usize) -> Self {
        Self {
            samples,
            width,
            sums: vec![0.0; samples.min(GROUPS) * width],
        }
    }

    /// The sums that `sample` adds to.
    pub fn of(&mut self, sample: usize) -> &mut [f64] {
        let group = sample * self.samples.min(GROUPS) / self.samples;
        &mut self.sums[group * self.width..][..self.width]
    }

    /// Each of the `statistics` with its interval, if they exist for the whole and for nine in ten
    /// of the resamples.
    pub fn indices(
        &self,
        seed: u64,
        statistics: &dyn Fn(&[f64]) -> Option<Vec<f64>>,
    ) -> Option<Vec<Index>> {
        let groups = self.samples.min(GROUPS);
        let over = |pick: &dyn Fn(usize) -> usize| {
            let mut total = vec![0.0; self.width];
            for draw in 0..groups {
                let group = &self.sums[pick(draw) * self.width..][..self.width];
                total.iter_mut().zip(group).for_each(|(sum, x)| *sum += x);
            }
            statistics(&total).filter(|values| values.iter().all(|x| x.is_finite()))
        };
        let whole = over(&|group| group)?;
        let resamples: Vec<Vec<f64>> = (0..RESAMPLES as u64)
            .filter_map(|resample| {
                // The leading word keeps these draws apart from those of a design.
                let key = random::bits(seed, &[u64::MAX, resample]);
                over(&|draw| (random::bits(key, &[draw as u64]) % groups as u64) as usize)
            })
            .collect();
        if resamples.len() * 10 < RESAMPLES * 9 {
            return None;
        }
        let tail = (resamples.len() + 1) / 40 - 1;
        let index = |(i, &value): (usize, &f64)| {
            let mut values: Vec<f64> = resamples.iter().map(|resample| resample[i]).collect();
            values.sort_unstable_by(f64::total_cmp);
            Index {
                value,
                lower: values[tail].min(value),
                upper: values[values.len() - 1 - tail].max(value),
            }
        };
        Some(whole.iter().enumerate().map(index).collect())
    }
}
