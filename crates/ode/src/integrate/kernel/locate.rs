//! Finds where in a step the first guard flips, and cuts the step just past there.
//!
//! Along the interpolant each guard is a quartic g(θ), positive while its lock holds: exactly so if
//! it is linear in the states, and else fitted to its values and slopes at the ends and one value
//! between. A polynomial stays within the hull of its Bernstein coefficients. So if these are all
//! positive there is no crossing; if they fall steadily through 0 there is one, which Newton's
//! method finds; and in any other case the step is halved. Two crossings in one step, or a graze,
//! therefore cannot hide.

use limiar_model::Op;

use super::frame::{Frame, SMALLEST};
use crate::integrate::algebra::{Term, polynomial, slopes};
use crate::integrate::scheme::{Curve, bulged, hermite};
use crate::integrate::switches::Guard;

/// Where a guard is sampled within a step. No period of a forcing fits this evenly.
const BETWEEN: f64 = 0.381_966_011_250_105;
/// The quartic term that a fitted guard may have, as a share of its size.
const RESOLUTION: f64 = 0.02;
/// A step this short, relative to the time, is taken whatever the guards say.
const SHORTEST: f64 = 64.0 * f64::EPSILON;
/// Between these θ the interpolant is less accurate than the method, so a cut step is taken again.
const MIDWAY: [f64; 2] = [0.005, 0.98];
/// It then aims by this factor past the crossing, and shrinks at least to this share so that it ends.
const RETRY: [f64; 2] = [1.002, 0.985];

/// The part of a proposed step that is kept.
pub struct Cut<'a> {
    /// Its end as θ, as states and as a time.
    pub theta: Term<'a>,
    pub y: Vec<Term<'a>>,
    pub t: Term<'a>,
    /// Whether each guard has flipped there.
    pub flipped: Vec<Term<'a>>,
    /// Whether the step must be tried again, and with what share of its length.
    pub retry: Term<'a>,
    pub share: Term<'a>,
    /// Above 1 where a guard wiggles too much within the step to be fitted.
    pub unresolved: Term<'a>,
    /// How far rounding leaves the time of the crossing in doubt; 0 without one.
    pub blur: Term<'a>,
}

/// One guard along a step.
struct Path<'a> {
    /// What turns `right − left` so that it starts positive.
    sign: Term<'a>,
    quartic: Vec<Term<'a>>,
    drop: Term<'a>,
    /// Its rounding error.
    noise: Term<'a>,
    crosses: Term<'a>,
    tangled: Term<'a>,
    unresolved: Term<'a>,
}

/// Cuts the step along `curves` to the time `end`. `tidy` is applied to each state there.
pub fn cut<'a>(
    frame: &Frame<'a>,
    curves: &[Curve<'a>],
    end: Term<'a>,
    tidy: impl Fn(usize, Term<'a>) -> Term<'a>,
) -> Cut<'a> {
    let (zero, one, h) = (frame.number(0.0), frame.number(1.0), end - frame.t);
    let guards = &frame.switches.guards;
    let paths: Vec<Path> = guards.iter().map(|g| path(frame, g, curves, end)).collect();
    let shortest = frame.time_scale() * SHORTEST;
    let long = if paths.is_empty() {
        zero
    } else {
        h.gt(shortest)
    };

    // The guard that its chord puts first. If another crosses earlier still, that shows below.
    let (mut crosses, mut theta, mut quartic) = (zero, one, Vec::new());
    for path in &paths {
        let mut aimed = path.quartic.clone();
        aimed[0] = aimed[0] + path.noise;

        let chord = aimed[0] / path.drop;
        let first = path.crosses & chord.lt(theta);
        quartic = match quartic.is_empty() {
            true => aimed,
            false => (0..5).map(|k| first.pick(aimed[k], quartic[k])).collect(),
        };
        (crosses, theta) = (crosses | first, first.pick(chord, theta));
    }
    crosses = crosses & long;
    if quartic.last().is_some_and(|top| top.value() == Some(0.0)) {
        quartic.pop();
    }
    let (slope, mut correction) = (slopes(&quartic), zero);
    for _ in 0..2 {
        correction = polynomial(&quartic, theta) / polynomial(&slope, theta);
        theta = (theta - correction).within(1.0);
    }
    // What is left of Newton's error is added, to end past the crossing rather than short of it.
    let past = (theta + 2.0 * correction * correction).within(1.0);
    let least = shortest / h;
    theta = crosses.pick(past.greater(least * 0.0625), 1.0);
    let ending = |(i, c): (usize, &Curve<'a>)| {
        tidy(i, crosses.pick(polynomial(&c.coefficients, theta), c.end))
    };
    let y: Vec<Term> = curves.iter().enumerate().map(ending).collect();
    let t = crosses.pick((frame.t + theta * h).lesser(end), end);

    let mut cut = Cut {
        theta,
        y: y.clone(),
        t,
        flipped: Vec::new(),
        retry: zero,
        share: one,
        unresolved: zero,
        blur: zero,
    };
    let slack = (0.01 * frame.solver.tolerance).min(1e-10);
    let mut tangled = zero;
    for (guard, path) in guards.iter().zip(&paths) {
        let there = frame.at(&[guard.left, guard.right], &y, t);
        let truth = match guard.strict {
            true => there[0].lt(there[1]),
            false => there[0].le(there[1]),
        };
        let flipped = !truth.equals(frame.algebra.term(guard.truth));
        // The second part is for the least θ, where time itself has no more digits.
        let allowed = 16.0 * path.noise + path.drop.abs() * (slack + least);
        let beyond = path.sign * (there[0] - there[1]);
        cut.retry = cut.retry | (long & beyond.gt(allowed));
        cut.unresolved = cut.unresolved.max(long.pick(path.unresolved, 0.0));
        tangled = tangled | (long & path.tangled);
        cut.blur = flipped.pick(path.noise * h / (path.drop.abs() + path.noise), cut.blur);
        cut.flipped.push(flipped);
        snap(frame, guard, flipped, [there[0], there[1]], &mut cut);
    }
    let is_midway = crosses & theta.gt(MIDWAY[0]) & theta.lt(MIDWAY[1]);
    cut.retry = cut.retry | tangled | is_midway;
    cut.share = (crosses & !tangled).pick((theta * RETRY[0]).lesser(RETRY[1]), 0.5);
    cut
}

/// Puts a state or the time on the threshold that it has just passed, or next to it if the guard
/// needs that. So `x > 0` stops a population at 0, not a rounding error below it.
fn snap<'a>(
    frame: &Frame<'a>,
    guard: &Guard,
    flipped: Term<'a>,
    sides: [Term<'a>; 2],
    cut: &mut Cut<'a>,
) {
    let was = frame.algebra.term(guard.truth);
    let (is_beside, way) = if guard.strict {
        (!was, -1.0)
    } else {
        (was, 1.0)
    };
    for (mover, other, level, way) in [
        (guard.left, guard.right, sides[1], way),
        (guard.right, guard.left, sides[0], -way),
    ] {
        let Op::Input(input) = frame.algebra.0.borrow().op(mover) else {
            continue;
        };
        if frame.moves(&[other]) {
            continue;
        }
        let beside = level + way * (level.abs() * f64::EPSILON + 4.0 * SMALLEST);
        let level = is_beside.pick(beside, level);
        if input == frame.rows.time {
            cut.t = flipped.pick(level.min(cut.t), cut.t);
        } else if input < cut.y.len() {
            cut.y[input] = flipped.pick(level, cut.y[input]);
        }
    }
}

fn path<'a>(frame: &Frame<'a>, guard: &Guard, curves: &[Curve<'a>], end: Term<'a>) -> Path<'a> {
    let (algebra, switches, h) = (frame.algebra, frame.switches, end - frame.t);
    let (n, time) = (curves.len(), frame.rows.time);
    let gap = (algebra.term(guard.right) - algebra.term(guard.left)).node;
    // A placeholder for the speed of each input that moves.
    let speed = |input: usize| switches.free_input() + if input == time { n } else { input };
    let direction: Vec<_> = (switches.moving.iter())
        .map(|&input| (input, algebra.row(speed(input)).node))
        .collect();
    let change = algebra.0.borrow_mut().directional(&[gap], &direction)[0];
    let sign = algebra.term(guard.truth).pick(1.0, -1.0);
    let along = |y: &[Term<'a>], t, of: &dyn Fn(&Curve<'a>) -> Term<'a>, dt: Term<'a>| {
        let speeds = curves.iter().map(of).chain([dt]).map(|v| v.node);
        let speeds: Vec<_> = (switches.free_input()..).zip(speeds).collect();
        let found = frame.with(&[gap, change], y, t, &speeds);
        (sign * found[0], sign * found[1])
    };
    let ends: Vec<Term> = curves.iter().map(|curve| curve.end).collect();
    let (g0, d0) = along(&frame.y, frame.t, &|c| c.coefficients[1], h);
    let (g1, d1) = along(&ends, end, &|c| c.end_slope, h);
    let cubic = hermite([g0, g1], [d0, d1]);

    let size = frame.magnitudes(&[gap], |input, size| match input < n {
        true => size + algebra.row(switches.free_input() + input),
        false => size,
    });
    let floor = |i: usize| (frame.row(frame.rows.birth + i) + SMALLEST) * (1.0 / f64::EPSILON);
    let floors: Vec<_> = (0..n).map(|i| (speed(i), floor(i).node)).collect();
    let size = frame.with(&size, &frame.y, frame.t, &floors)[0];
    let noise = 2.0 * f64::EPSILON * (size + d0.abs() + (g1 - g0).abs());
    let band = 16.0 * noise;

    let zero = frame.number(0.0);
    let degree = curves.first().map_or(0, |c| c.coefficients.len() - 1);
    let reads_states = algebra.0.borrow().inputs_of(&[gap]).first() < Some(&n);
    let is_exact = !frame.moves(&[change]) && (degree <= 4 || !reads_states);
    let (bulge, margin, unresolved) = match is_exact {
        true if degree == 4 && reads_states => {
            let bulge = along(&frame.y, frame.t, &|c| c.coefficients[4], zero).1;
            (bulge, zero, zero)
        }
        true => (zero, zero, zero),
        false => {
            let theta = frame.number(BETWEEN);
            let y: Vec<Term> =
                (curves.iter().map(|c| polynomial(&c.coefficients, theta))).collect();
            let sample = sign * frame.at(&[gap], &y, frame.t + h * BETWEEN)[0];
            let shape = BETWEEN * (1.0 - BETWEEN);
            let bulge = (sample - polynomial(&cubic, theta)) * (1.0 / (shape * shape));
            let extent = g0.abs().max(g1.abs()).max(d0.abs()).max(d1.abs());
            let allowed = RESOLUTION * extent + 16.0 * band + frame.solver.tolerance * size;
            let margin = (0.25 * bulge.abs() - 8.0 * band).max(0.0);
            (bulge, margin, (bulge.abs() / allowed).within(f64::MAX))
        }
    };
    let quartic = bulged(&cubic, bulge);
    let (b1, b3) = (g0 + 0.25 * d0, g1 - 0.25 * d1);
    let b2 = g0 + 0.5 * d0 + quartic[2] * (1.0 / 6.0);
    let falls = d0.greater(d1).greater(b2 - b1).greater(b3 - b2).le(band);
    let dips = b1.lesser(b2 - margin).lesser(b3).lesser(g1).lt(-band);
    Path {
        sign,
        quartic,
        drop: g0 - g1,
        noise,
        crosses: falls & g1.lt(-band),
        tangled: dips & !falls,
        unresolved,
    }
}
