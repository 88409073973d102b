//! Where the descents begin.

use super::descent::Descent;
use super::{Residuals, Unknown, dot};
use crate::{Span, sequence};

/// The points that are looked at for each start.
const CANDIDATES: usize = 8;
/// The early residuals are one in this many, which seldom hold more than one cycle.
const EARLY: usize = 8;
/// A range from 0 is searched by magnitude down to this share of its top.
const DEPTH: f64 = 1e-4;

/// The guess, and then the best of many points spread over the bounds.
pub(super) fn descents(
    residuals: &dyn Residuals,
    unknowns: &[Unknown],
    starts: usize,
    seed: u64,
) -> Vec<Descent> {
    let candidates: Vec<Vec<f64>> = (0..CANDIDATES * starts.max(1))
        .map(|index| {
            let share = |i| sequence::coordinate(seed, index / 2, i);
            let each = unknowns.iter().enumerate();
            each.map(|(i, unknown)| spread(unknown, index % 2 == 1, share(i)))
                .collect()
        })
        .collect();
    let guess = unknowns.iter().map(|unknown| unknown.guess).collect();
    let mut descents = vec![Descent::new(guess, residuals.count(), residuals.count())];
    descents.extend(best(residuals, &candidates, starts.saturating_sub(1)));
    descents
}

/// Descents from up to `count` of the candidates: alternately the best for the early residuals,
/// which takes in the rest by stages, and the best for them all.
pub(super) fn best(
    residuals: &dyn Residuals,
    candidates: &[Vec<f64>],
    count: usize,
) -> Vec<Descent> {
    let all = residuals.count();
    let early = (2 * candidates.first().map_or(0, Vec::len))
        .max(all / EARLY)
        .min(all);
    let values = residuals.values(candidates);
    let mut queues = [early, all].map(|used| {
        let rss = |r: &Vec<f64>| dot(&r[..used], &r[..used]);
        let mut queue: Vec<(f64, usize)> = (values.iter().zip(0..))
            .filter_map(|(r, index)| Some((rss(r.as_ref()?), index)))
            .filter(|(rss, _)| rss.is_finite())
            .collect();
        queue.sort_by(|a, b| a.0.total_cmp(&b.0));
        (queue.into_iter(), used)
    });
    let mut taken = vec![false; candidates.len()];
    let next = |start: usize| {
        let (queue, used) = &mut queues[start % 2];
        let (_, index) = queue.find(|&(_, index)| !taken[index])?;
        taken[index] = true;
        Some(Descent::new(candidates[index].clone(), *used, all))
    };
    (0..count).filter_map(next).collect()
}

/// The value at a share of the range. Bounds such as [0, 1000] often stand for "positive, of
/// unknown size", so half of the candidates are spread over orders of magnitude. Without any
/// bounds they keep the sign of the guess.
fn spread(unknown: &Unknown, by_magnitude: bool, share: f64) -> f64 {
    let (low, width) = unknown.reach();
    let high = (low + width).min(unknown.span.high());
    let magnitude = |top: f64| Span::log(DEPTH * top, top).at(share);
    if low > 0.0 && (by_magnitude || unknown.span.is_log()) {
        Span::log(low, high).at(share)
    } else if by_magnitude && unknown.guess < 0.0 && unknown.is_vast() {
        (-magnitude(-low)).min(high)
    } else if by_magnitude && (low == 0.0 || (high > 0.0 && unknown.is_vast())) {
        magnitude(high)
    } else {
        Span::linear(low, high).at(share)
    }
}
