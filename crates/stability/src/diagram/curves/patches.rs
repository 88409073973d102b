//! The plane, cut along the curves into patches in which nothing changes.

use super::BifurcationCurve;
use crate::Scan;

/// The levels of the second parameter at which the plane is cut across.
const LEVELS: usize = 400;
/// In a span below this share of the range, a curve's place is too rough to tell what lies inside.
const NARROW: f64 = 1e-3;
/// Near a half, but not round, since bifurcations often are.
pub(super) const UNROUND: f64 = 0.4567;

/// The part of one level of the second parameter that lies between two curves.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Span {
    /// The value of the second parameter.
    pub level: f64,
    /// The low end along the first.
    pub from: f64,
    /// The high end.
    pub to: f64,
    /// Spans that are joined without crossing a curve, one above the other, share this number.
    pub patch: usize,
    /// Whether it is wide enough for a diagram at its level to tell what is stable in the patch.
    pub is_wide: bool,
}

type Point = [f64; 2];

/// Whether two straight pieces cross.
fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let side = |p: Point, q: Point, r: Point| {
        (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])
    };
    side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
}

/// The value of the second parameter at a share of its range, moved to the nearest level.
pub(super) fn level(second: &Scan, share: f64) -> f64 {
    let index = (share * LEVELS as f64).floor().min(LEVELS as f64 - 1.0);
    second.from + (second.to - second.from) * (index + 0.5) / LEVELS as f64
}

/// Every span, from the lowest level up and from left to right.
pub(super) fn spans(curves: &[BifurcationCurve], first: &Scan, second: &Scan) -> Vec<Span> {
    let pieces = curves.iter().enumerate().flat_map(|(k, curve)| {
        (curve.points.windows(2)).map(move |pair| (k, [pair[0].parameters, pair[1].parameters]))
    });
    let pieces = Vec::from_iter(pieces);
    let (mut spans, mut patches) = (Vec::<Span>::new(), 0);
    // The spans of the level before that no other has joined yet, with the curves at their ends.
    let mut below: Vec<(Span, [Option<usize>; 2])> = Vec::new();
    for index in 0..LEVELS {
        let y = level(second, (index as f64 + 0.5) / LEVELS as f64);
        let low = below.first().map_or(y, |own| own.0.level);
        let is_near =
            |(_, [a, b]): &&(usize, [Point; 2])| a[1].min(b[1]) <= y && a[1].max(b[1]) >= low;
        let near = Vec::from_iter(pieces.iter().filter(is_near));
        let mut cuts = vec![(first.from, None), (first.to, None)];
        for (k, [a, b]) in near.iter().filter(|(_, [a, b])| (a[1] <= y) != (b[1] <= y)) {
            let x = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
            cuts.extend((first.from < x && x < first.to).then_some((x, Some(*k))));
        }
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut row = Vec::new();
        for pair in cuts.windows(2).filter(|pair| pair[0].0 < pair[1].0) {
            let (from, to, ends) = (pair[0].0, pair[1].0, [pair[0].1, pair[1].1]);
            let joined = below.iter().position(|(span, own)| {
                let link = [
                    [0.5 * (span.from + span.to), span.level],
                    [0.5 * (from + to), y],
                ];
                *own == ends && !near.iter().any(|piece| cross(link, piece.1))
            });
            let patch = joined.map_or(patches, |k| below.remove(k).0.patch);
            patches = patches.max(patch + 1);
            let is_wide = to - from > NARROW * (first.to - first.from);
            row.push((
                Span {
                    level: y,
                    from,
                    to,
                    patch,
                    is_wide,
                },
                ends,
            ));
        }
        spans.extend(row.iter().map(|own| own.0));
        below = row;
    }
    spans
}

/// The wide spans of each patch that has some.
fn patches(spans: &[Span]) -> Vec<Vec<Span>> {
    let mut patches = vec![Vec::new(); spans.iter().map(|span| span.patch + 1).max().unwrap_or(0)];
    (spans.iter().filter(|span| span.is_wide)).for_each(|span| patches[span.patch].push(*span));
    patches.retain(|own| !own.is_empty());
    patches
}

/// Few levels that, with those that are `done`, pass through a wide span of every patch that has one.
pub(super) fn witnesses(spans: &[Span], done: &[f64]) -> Vec<f64> {
    let mut patches = patches(spans);
    // The shortest patches have the least choice, and their levels serve many of the others.
    patches.sort_by_key(Vec::len);
    let mut chosen: Vec<f64> = Vec::new();
    for own in patches {
        let is_met = |span: &Span| done.contains(&span.level) || chosen.contains(&span.level);
        if !own.iter().any(is_met) {
            chosen.push(own[own.len() / 2].level);
        }
    }
    chosen
}

/// Few values of the first parameter that, with those that are `done`, pass through the middle of every such
/// patch. Diagrams along the second parameter there find a level curve that would split it.
pub(super) fn uprights(spans: &[Span], done: &[f64]) -> Vec<f64> {
    let mut middles = Vec::from_iter(patches(spans).iter().map(|own| own[own.len() / 2]));
    middles.sort_by(|a, b| (a.to - a.from).total_cmp(&(b.to - b.from)));
    let mut chosen: Vec<f64> = Vec::new();
    for Span { from, to, .. } in middles {
        if !done.iter().chain(&chosen).any(|x| (from..to).contains(x)) {
            chosen.push(from + UNROUND * (to - from));
        }
    }
    chosen
}
