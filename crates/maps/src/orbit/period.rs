//! The period of a sequence of states.

use std::ops::Range;

/// A sequence repeats if it misses by no more than this share of each state's size.
const EXACT: f64 = 1e-9;
/// It is about to repeat if it misses by less than this, and by less and less.
const CLOSE: f64 = 1e-4;
/// What counts as shrinking, from one half of the sequence to the next.
const SHRINKS: f64 = 0.9;
/// The fewest states that say anything.
const FEWEST: usize = 8;
/// Around a weakly damped focus, a solver's errors keep up a swing of this many times their size.
const RINGING: f64 = 500.0;
/// A divisor of a period is ruled out if it misses by `APART` times more, and by a miss that
/// changes by less than the share `UNCHANGED`.
const APART: f64 = 100.0;
const UNCHANGED: f64 = 0.01;

/// States, one after another.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub values: &'a [f64],
    /// The numbers from one state to the next, of which the first `usual.len()` count.
    pub width: usize,
    /// The size that each state is expected to have, to tell when it has died out.
    pub usual: &'a [f64],
    /// The relative error of a state.
    pub noise: f64,
}

/// The sizes of a start, with the largest for those that are 0.
pub fn usual_sizes(start: &[f64]) -> Vec<f64> {
    let largest = start.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let or = |size: f64, otherwise: f64| if size > 0.0 { size } else { otherwise };
    start
        .iter()
        .map(|x| or(x.abs(), or(largest, 1.0)))
        .collect()
}

impl Sequence<'_> {
    pub fn count(&self) -> usize {
        self.values.len() / self.width
    }

    fn of(&self, i: usize, times: Range<usize>) -> impl Iterator<Item = f64> {
        times.map(move |t| self.values[t * self.width + i])
    }

    /// The miss that counts as none.
    pub fn exact(&self) -> f64 {
        EXACT.max(10.0 * self.noise)
    }

    /// The greatest magnitude of state `i` in the `k`th eighth of the sequence.
    fn eighth(&self, i: usize, k: usize) -> f64 {
        let values = self.of(i, k * self.count() / 8..(k + 1) * self.count() / 8);
        values.fold(0.0, |most: f64, x| most.max(x.abs()))
    }

    /// Whether state `i` grows exponentially toward the end.
    pub fn rises(&self, i: usize) -> bool {
        let (count, peaks) = (self.count(), [5, 6, 7].map(|k| self.eighth(i, k)));
        let [rise, last_rise] = [0, 1].map(|k| libm::log(peaks[k + 1] / peaks[k]));
        let last = self.values[(count - 1) * self.width + i];
        rise > 1e-9
            && (0.5 * rise..2.0 * rise).contains(&last_rise)
            && (self.of(i, 5 * count / 8..count)).all(|x| (x > 0.0) == (last > 0.0))
    }

    /// The size of state `i` toward the end, or nothing if it is dying out or is mere noise. A
    /// species that is rare but on the rise has a size, so that no saddle passes for the end.
    pub fn size(&self, i: usize) -> Option<f64> {
        let eighths: [f64; 8] = std::array::from_fn(|k| self.eighth(i, k));
        let most = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
        let (early, late) = (most(&eighths[..4]), most(&eighths[4..]));
        let falls =
            eighths.chunks(2).map(most).is_sorted_by(|a, b| a >= b) && late <= SHRINKS * early;
        let floor = if falls { CLOSE } else { 0.0 }.max(10.0 * self.noise);
        (late > floor * self.usual[i] || self.rises(i)).then_some(late)
    }

    /// The least period up to `longest` that the sequence has, or is plainly converging to.
    pub fn period(&self, longest: usize) -> Option<usize> {
        self.repetition(longest).map(|found| found.0)
    }

    /// That period, and whether the sequence has it already.
    ///
    /// A slow approach to a period also comes close to every multiple of it. So a multiple counts
    /// only if the misses at its divisors are far larger, and have stopped changing.
    pub fn repetition(&self, longest: usize) -> Option<(usize, bool)> {
        let count = self.count();
        if count < FEWEST {
            return None;
        }
        let sizes = (0..self.usual.len()).filter_map(|i| Some((i, self.size(i)?)));
        let sizes = Vec::from_iter(sizes);
        let miss = |p: usize, times: Range<usize>| {
            let of_state = |&(i, size): &(usize, f64)| {
                let pairs = self
                    .of(i, times.clone())
                    .zip(self.of(i, times.start + p..times.end + p));
                pairs.fold(0.0, |most: f64, (a, b)| most.max((a - b).abs())) / size
            };
            sizes.iter().map(of_state).fold(0.0, f64::max)
        };
        let halves = |p: usize| {
            [
                miss(p, 0..(count - p) / 2),
                miss(p, (count - p) / 2..count - p),
            ]
        };
        let exact = self.exact();
        let still = exact.max(CLOSE.min(RINGING * self.noise));
        let least = |p: usize| if p == 1 { still } else { exact };
        let period = (1..=longest.min(count / 2)).find(|&p| {
            miss(p, count - p - 1..count - p) <= CLOSE.max(exact) && {
                let [early, late] = halves(p);
                late <= least(p) || (late <= CLOSE && late <= SHRINKS * early)
            }
        })?;
        let own = halves(period)[1];
        let stands_apart = |divisor: usize| {
            // Whole periods, so that both see every phase.
            let first = miss(divisor, count / 2 - period.min(count / 2)..count / 2);
            let last = miss(divisor, count - divisor - period..count - divisor);
            last > APART * own && (first - last).abs() <= UNCHANGED * last
        };
        let mut divisors = (1..period).filter(|&q| period.is_multiple_of(q));
        divisors
            .all(stands_apart)
            .then_some((period, own <= least(period)))
    }
}
