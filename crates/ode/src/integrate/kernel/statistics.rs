//! Running extremes and integrals. The driver resets them at the end of the transient.

use super::frame::Frame;
use crate::integrate::algebra::{Term, polynomial, slopes};
use crate::integrate::scheme::{Curve, hermite, mean};

/// Takes in the step along `curves` up to `theta`, which lasts `length`, where `kept` holds; and
/// the `corners`, which are the states before and after each rule.
pub fn update<'a>(
    frame: &Frame<'a>,
    curves: &[Curve<'a>],
    [theta, length, kept]: [Term<'a>; 3],
    corners: &[Vec<Term<'a>>],
) {
    let (rows, watch) = (&frame.core.rows, frame.core.watch);
    for (i, curve) in curves.iter().enumerate() {
        if watch.mean {
            let mean = (theta.lt(1.0)).pick(mean(&curve.coefficients, theta), curve.mean);
            frame.add_to(rows.sum + i, kept.pick(length * mean, 0.0));
        }
        let mut values: Vec<Term> = corners.iter().map(|y| y[i]).collect();
        values.dedup_by_key(|value| value.node);
        for (wanted, row, side) in [(watch.min, rows.low, -1.0), (watch.max, rows.high, 1.0)] {
            if wanted {
                // Few steps come near a record, and the back end skips a branch that no lane takes.
                let (old, further) = (frame.row(row + i), further(side));
                let corner = values.iter().copied().reduce(further).unwrap_or(old);
                let (reach, turns, turn) = turning(frame, curve, side, theta);
                let record = further(corner, old);
                let by_turn = kept & turns & passes(side, reach, record);
                let record = by_turn.pick(further(turn, record), record);
                let is_near = passes(side, further(reach, corner), old);
                frame.assign(row + i, is_near.pick(record, old));
            }
        }
    }
}

/// The larger (`side` 1) or the smaller (−1) of two values.
fn further<'a>(side: f64) -> fn(Term<'a>, Term<'a>) -> Term<'a> {
    if side > 0.0 {
        Term::greater
    } else {
        Term::lesser
    }
}

fn passes<'a>(side: f64, a: Term<'a>, b: Term<'a>) -> Term<'a> {
    if side > 0.0 { a.gt(b) } else { a.lt(b) }
}

/// For a turn on one side within the step: a cheap bound on it, whether there can be one, and its
/// value.
fn turning<'a>(
    frame: &Frame<'a>,
    curve: &Curve<'a>,
    side: f64,
    top: Term<'a>,
) -> (Term<'a>, Term<'a>, Term<'a>) {
    let (c, is_whole) = (&curve.coefficients, top.value().is_some());
    if let Some([half, first, last]) = curve.turn {
        // The vertex of the parabola whose slope goes from the first rate to the last.
        let rise = half * first;
        let theta = first / (first - last);
        let vertex = c[0]
            + rise
                * if is_whole {
                    theta.within(1.0)
                } else {
                    theta.inside(top)
                };
        return (c[0] + rise, passes(side, frame.number(0.0), last), vertex);
    }
    // A cubic stays within the hull of its Bernstein coefficients, and a bulge b adds up to |b|/16.
    let last = curve.end - curve.end_slope * (1.0 / 3.0);
    let first = c[0] + c[1] * (1.0 / 3.0);
    let mut hull = further(side)(first, last);
    if !is_whole {
        hull = further(side)(hull, curve.end);
    }
    let reach = match c.len() {
        4 => hull,
        5 => hull + c[4].abs() * (side / 16.0),
        _ => frame.number(side * f64::INFINITY),
    };
    let turns = match c.len() {
        4 | 5 => passes(side, first, last) | passes(side, last, curve.end),
        _ => frame.number(1.0),
    };
    (reach, turns, turning_value(curve, side, top))
}

/// The interpolant where it has its local maximum (`side` 1) or minimum (−1), or else somewhere
/// before `top`. The place comes from the cubic through the ends; an error in it enters squared.
fn turning_value<'a>(curve: &Curve<'a>, side: f64, top: Term<'a>) -> Term<'a> {
    let c = &curve.coefficients;
    let cubic = hermite([c[0], curve.end], [c[1], curve.end_slope]);
    let root = (cubic[2] * cubic[2] - 3.0 * cubic[1] * cubic[3])
        .abs()
        .sqrt();
    let mut theta = (cubic[1] / (side * root - cubic[2])).inside(top);
    if c.len() > 5 {
        // The long steps of a high order need more: two of Newton's steps, uphill only.
        let (slope, bend) = (slopes(c), slopes(&slopes(c)));
        for _ in 0..2 {
            let shift = polynomial(&slope, theta) / polynomial(&bend, theta).abs();
            theta = (theta + side * shift).inside(top);
        }
    }
    polynomial(c, theta)
}
