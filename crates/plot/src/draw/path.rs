//! Cutting lines to the frame, and dropping the points that print could not show.

use super::canvas::{Point, Rect};

/// Distances that print does not resolve, in points.
const COLUMN: f64 = 0.2;
const TOLERANCE: f64 = 0.04;

pub(super) fn is_gap((x, y): Point) -> bool {
    x.is_nan() || y.is_nan()
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((b.0 - a.0) * (b.0 - a.0) + (b.1 - a.1) * (b.1 - a.1)).sqrt()
}

pub(super) fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

/// The part of a segment inside `frame`, by the method of Liang and Barsky.
fn cut(a: Point, b: Point, frame: Rect) -> Option<(Point, Point)> {
    if frame.contains(a) && frame.contains(b) {
        return Some((a, b));
    }
    let (dx, dy) = (b.0 - a.0, b.1 - a.1);
    let (mut enters, mut leaves) = (0.0f64, 1.0f64);
    for (speed, room) in [
        (-dx, a.0 - frame.left),
        (dx, frame.right - a.0),
        (-dy, a.1 - frame.top),
        (dy, frame.bottom - a.1),
    ] {
        if speed < 0.0 {
            enters = enters.max(room / speed);
        } else if speed > 0.0 {
            leaves = leaves.min(room / speed);
        } else if room < 0.0 {
            return None;
        }
    }
    let end = |point: Point, share: f64| {
        let (x, y) = if frame.contains(point) {
            point
        } else {
            between(a, b, share)
        };
        (
            x.clamp(frame.left, frame.right),
            y.clamp(frame.top, frame.bottom),
        )
    };
    (enters <= leaves).then(|| (end(a, enters), end(b, leaves)))
}

/// The unbroken pieces of a line inside `frame`, thinned. A point between two gaps is a piece.
pub(super) fn pieces(points: &[Point], frame: Rect) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for run in points.split(|&point| is_gap(point)) {
        if let [point] = run
            && frame.contains(*point)
        {
            pieces.push(vec![*point]);
        }
        let mut end = None;
        for (a, b) in run
            .windows(2)
            .filter_map(|pair| cut(pair[0], pair[1], frame))
        {
            match pieces.last_mut() {
                Some(piece) if end == Some(a) => piece.push(b),
                _ => pieces.push(vec![a, b]),
            }
            end = Some(b);
        }
    }
    pieces.iter().map(|piece| thinned(piece)).collect()
}

/// The same picture with fewer points.
pub(super) fn thinned(points: &[Point]) -> Vec<Point> {
    simplified(&extremes(points))
}

/// Of each run of points in one narrow column, the first, highest, lowest and last: no peak is lost.
fn extremes(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| (a.0 / COLUMN) as i64 == (b.0 / COLUMN) as i64) {
        let (mut low, mut high) = (0, 0);
        for (index, point) in run.iter().enumerate() {
            if point.1 < run[low].1 {
                low = index;
            } else if point.1 > run[high].1 {
                high = index;
            }
        }
        let mut last = usize::MAX;
        for index in [0, low.min(high), low.max(high), run.len() - 1] {
            if index != last {
                kept.push(run[index]);
            }
            last = index;
        }
    }
    kept
}

/// The method of Douglas and Peucker, on short stretches so that its time stays linear.
fn simplified(points: &[Point]) -> Vec<Point> {
    const STRETCH: usize = 128;
    let mut kept: Vec<Point> = points.iter().copied().take(1).collect();
    let last = points.len().saturating_sub(1);
    let mut open: Vec<(usize, usize)> = (0..last)
        .step_by(STRETCH)
        .map(|from| (from, (from + STRETCH).min(last)))
        .collect();
    open.reverse();
    while let Some((from, to)) = open.pop() {
        let (a, b) = (points[from], points[to]);
        let squared = ((b.0 - a.0) * (b.0 - a.0) + (b.1 - a.1) * (b.1 - a.1)).max(1e-12);
        let mut farthest = (TOLERANCE, None);
        for (index, &point) in points.iter().enumerate().take(to).skip(from + 1) {
            let along = ((point.0 - a.0) * (b.0 - a.0) + (point.1 - a.1) * (b.1 - a.1)) / squared;
            let off = distance(point, between(a, b, along.clamp(0.0, 1.0)));
            if off > farthest.0 {
                farthest = (off, Some(index));
            }
        }
        match farthest.1 {
            Some(index) => open.extend([(index, to), (from, index)]),
            None => kept.push(b),
        }
    }
    kept
}
