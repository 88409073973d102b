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

/// The guess, and then the best of many points spread over the bounds: alternately the best for
/// all the residuals, and the best for the early ones, whose descent takes in the rest by stages.
pub(super) fn descents(
    residuals: &dyn Residuals,
    unknowns: &[Unknown],
    starts: usize,
    seed: u64,
) -> Vec<Descent> {
    let all = residuals.count();
    let early = (2 * unknowns.len()).max(all / EARLY).min(all);
    let candidates: Vec<Vec<f64>> = (0..CANDIDATES * starts.max(1))
        .map(|index| {
            let share = |i| sequence::coordinate(seed, index / 2, i);
            let each = unknowns.iter().enumerate();
            each.map(|(i, unknown)| spread(unknown, index % 2 == 1).at(share(i)))
                .collect()
        })
        .collect();
    let values = residuals.values(&candidates);
    let mut queues = [all, early].map(|used| {
        let rss = |r: &Vec<f64>| dot(&r[..used], &r[..used]);
        let mut queue: Vec<(f64, usize)> = (values.iter().zip(0..))
            .filter_map(|(r, index)| Some((rss(r.as_ref()?), index)))
            .filter(|(rss, _)| rss.is_finite())
            .collect();
        queue.sort_by(|a, b| a.0.total_cmp(&b.0));
        (queue.into_iter(), used)
    });

    let guess = unknowns.iter().map(|unknown| unknown.guess).collect();
    let mut descents = vec![Descent::new(guess, all, all)];
    let mut taken = vec![false; candidates.len()];
    for start in 1..starts {
        let (queue, used) = &mut queues[start % 2];
        if let Some((_, index)) = queue.find(|&(_, index)| !taken[index]) {
            taken[index] = true;
            descents.push(Descent::new(candidates[index].clone(), *used, all));
        }
    }
    descents
}

/// Bounds such as [0, 1000] often stand for "positive, of unknown size", so half of the
/// candidates are spread over orders of magnitude.
fn spread(unknown: &Unknown, by_magnitude: bool) -> Span {
    let (low, width) = unknown.reach();
    let high = (low + width).min(unknown.span.high());
    if low > 0.0 && (by_magnitude || unknown.span.is_log()) {
        Span::log(low, high)
    } else if low == 0.0 && by_magnitude {
        Span::log(DEPTH * high, high)
    } else {
        Span::linear(low, high)
    }
}
