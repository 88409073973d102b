//! Starts at other orders of magnitude, for a guess that may be in quite the wrong units.
//!
//! A rate that is a million times too fast or too slow has no slope, so no descent moves it. But
//! as it is multiplied by powers of ten, the residuals change most where it suits the times of the
//! data. That holds even while the other unknowns are wrong, and a descent from there mends those.

use super::descent::Descent;
use super::{Fit, Residuals, Unknown, dot, starts};
use limiar_model::random;

/// The powers of ten that one unknown is tried at, each way: enough for molecules against moles.
const DECADES: i32 = 24;
/// The same for several at once, which are drawn at random and so must lie closer.
const JOINT_DECADES: f64 = 14.0;
/// A change of the residuals below this share of their length is the error of a run,
const NOISE: f64 = 1e-6;
/// and one below this share leaves too little slope for a descent.
const SLIGHT: f64 = 1e-2;
/// The fewest descents of each of the two kinds, however few the starts.
const LEAST_DESCENTS: usize = 8;

pub(super) struct Scan {
    /// The unknowns, with what was learnt of their sizes.
    pub unknowns: Vec<Unknown>,
    /// Whether some multiple of each unknown changes the residuals at the centre.
    pub acting: Vec<bool>,
    /// The best point so far, or the guess.
    centre: Vec<f64>,
    /// The centre with one unknown at a promising magnitude.
    points: Vec<Vec<f64>>,
}

impl Scan {
    pub fn new(residuals: &dyn Residuals, unknowns: &[Unknown], best: Option<&Fit>) -> Self {
        let guess: Vec<f64> = unknowns.iter().map(|unknown| unknown.guess).collect();
        let centre = best.map_or(guess.clone(), |fit| fit.values.clone());
        let (mut unknowns, mut acting, mut points) = (unknowns.to_vec(), Vec::new(), Vec::new());
        for (i, unknown) in unknowns.iter_mut().enumerate() {
            let mut values = promising(residuals, unknown, &centre, i);
            acting.push(values.is_some());
            // A population that was fitted to 0 hides its rates, which the guess may still show.
            if centre != guess {
                let more = promising(residuals, unknown, &guess, i);
                values
                    .get_or_insert_default()
                    .extend(more.unwrap_or_default());
            }
            for x in values.unwrap_or_default() {
                points.push(with(&centre, i, x));
                if x != 0.0 {
                    unknown.acts_at = unknown.acts_at.min(x.abs());
                }
            }
        }
        Self {
            unknowns,
            acting,
            centre,
            points,
        }
    }

    /// Descents from the centre, from the best of the points, and from changes of units.
    pub fn descents(&self, residuals: &dyn Residuals, starts: usize, seed: u64) -> Vec<Descent> {
        let (all, count) = (residuals.count(), (starts / 2).max(LEAST_DESCENTS));
        // Other units multiply some of the unknowns by one factor, and the rest by another.
        let rescaled = |index: usize| -> Vec<f64> {
            let draw = |what: usize| random::uniform(seed, &[index as u64, what as u64]);
            let powers = [0, 1].map(|what| JOINT_DECADES * (2.0 * draw(what) - 1.0));
            let value = |(i, unknown): (usize, &Unknown)| {
                let is_other = !index.is_multiple_of(4) && draw(2 + i) < 0.5;
                let x = or_one(unknown.guess) * libm::exp10(powers[usize::from(is_other)]);
                x.clamp(unknown.span.low(), unknown.span.high())
            };
            self.unknowns.iter().enumerate().map(value).collect()
        };
        let rescaled: Vec<Vec<f64>> = (0..4 * count).map(rescaled).collect();
        let mut descents = vec![Descent::new(self.centre.clone(), all, all)];
        for candidates in [&self.points, &rescaled] {
            descents.extend(starts::best(residuals, candidates, count));
        }
        descents
    }
}

fn or_one(x: f64) -> f64 {
    if x.is_normal() { x } else { 1.0 }
}

fn with(point: &[f64], i: usize, x: f64) -> Vec<f64> {
    [&point[..i], &[x], &point[i + 1..]].concat()
}

/// Of the multiples of unknown `i` by powers of ten, of either sign: those between which the
/// residuals change most, and the one that fits best. There are none if nothing changes.
fn promising(
    residuals: &dyn Residuals,
    unknown: &Unknown,
    from: &[f64],
    i: usize,
) -> Option<Vec<f64>> {
    let mut found: Option<Vec<f64>> = None;
    for size in [or_one(from[i]), -or_one(from[i])] {
        let (low, high) = (unknown.span.low(), unknown.span.high());
        let multiple = |power: i32| (size * libm::exp10(power.into())).clamp(low, high);
        // A descent may have strayed far along a plateau, so they reach past the guess too.
        let back = libm::log10((or_one(unknown.guess) / size).abs()).clamp(-250.0, 250.0) as i32;
        let powers = back.min(0) - DECADES..=back.max(0) + DECADES;
        let mut values: Vec<f64> = powers.map(multiple).collect();
        values.dedup();
        let points: Vec<Vec<f64>> = values.iter().map(|&x| with(from, i, x)).collect();
        let (values, runs): (Vec<f64>, Vec<Vec<f64>>) =
            (values.into_iter().zip(residuals.values(&points)))
                .filter_map(|(x, run)| Some((x, run.filter(|r| dot(r, r).is_finite())?)))
                .unzip();
        let lengths: Vec<f64> = runs.iter().map(|r| dot(r, r).sqrt()).collect();
        // The change from each value to the next, with none before the first.
        let mut changes = vec![0.0];
        changes.extend(runs.windows(2).zip(&lengths).map(|(pair, length)| {
            let change: Vec<f64> = pair[0].iter().zip(&pair[1]).map(|(a, b)| a - b).collect();
            Some(dot(&change, &change).sqrt())
                .filter(|&change| change > NOISE * length)
                .unwrap_or(0.0)
        }));
        if changes.iter().all(|&change| change == 0.0) {
            continue;
        }
        let found = found.get_or_insert_default();
        for (k, three) in changes.windows(3).enumerate() {
            if three[1] > three[0].max(three[2]) {
                found.extend(&values[k..k + 2]);
            }
        }
        let least = lengths.iter().copied().fold(f64::INFINITY, f64::min);
        let has_slope = |&k: &usize| changes[k..].iter().take(2).any(|&c| c > SLIGHT * least);
        let best = (0..values.len())
            .filter(has_slope)
            .min_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        found.extend(best.map(|k| values[k]));
    }
    found
}
