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
    let (rows, watch, is_whole) = (frame.rows, frame.watch, theta.value().is_some());
    for (i, curve) in curves.iter().enumerate() {
        if watch.mean {
            let mean = match is_whole {
                true => curve.mean,
                false => mean(&curve.coefficients, theta),
            };
            frame.add_to(rows.integral + i, kept.pick(length * mean, 0.0));
        }
        let mut values: Vec<Term> = corners.iter().map(|y| y[i]).collect();
        values.dedup_by_key(|value| value.node);
        for (wanted, row, side) in [(watch.min, rows.low, -1.0), (watch.max, rows.high, 1.0)] {
            if wanted {
                let turn = curve.turn.filter(|_| is_whole);
                let turn = turn.unwrap_or_else(|| turning_value(curve, side, theta));
                let further = if side > 0.0 { Term::max } else { Term::min };
                let record = further(frame.row(row + i), kept.pick(turn, frame.y[i]));
                frame.assign(row + i, values.iter().copied().fold(record, further));
            }
        }
    }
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
