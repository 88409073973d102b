//! Delayed values at the end of a step. Within it they follow their [paths](crate::integrate::paths).

use limiar_simulate::{Instant, Time};

use super::frame::{Frame, SMALLEST};
use crate::integrate::algebra::{Term, polynomial};
use crate::integrate::paths;
use crate::integrate::scheme::Curve;

/// A delay that is shorter than the step reads the step itself, of which its path holds a guess.
/// This is how far the guess is from the step's own `curves`, as a multiple of what is allowed.
pub fn mismatch<'a>(frame: &Frame<'a>, curves: &[Curve<'a>], end: Term<'a>) -> Term<'a> {
    let (rows, solver) = (frame.rows, frame.solver);
    let ends = Vec::from_iter(curves.iter().map(|curve| curve.end));
    let delays = frame.core.delays.rows.iter().enumerate();
    let each = delays.filter_map(|(k, delay)| {
        let (curve, of) = (curves.get(delay.of)?, delay.of);
        let guess = paths::delayed(rows, k, ends[of], end);
        let theta = 1.0 - frame.algebra.term(delay.lag) * frame.row(rows.inverse);
        let size = frame.y[of].abs().greater(curve.end.abs());
        let floor = frame.row(rows.birth + of) + (solver.absolute_tolerance + SMALLEST);
        let miss = (guess - polynomial(&curve.coefficients, theta)).abs();
        let is_guessed = frame.row(rows.weight(k)) & !frame.row(delay.is_now);
        Some(is_guessed.pick(miss / (size * solver.tolerance + floor), 0.0))
    });
    let worst = each.reduce(Term::greater);
    worst.map_or(frame.number(0.0), |worst| {
        frame.row(rows.is_excused).pick(0.0, worst)
    })
}

/// Each delayed value where a step that was aimed at `end` has reached the states `y` at `t`.
pub fn values<'a>(
    frame: &Frame<'a>,
    y: &[Term<'a>],
    [t, end, accepted]: [Term<'a>; 3],
) -> Vec<Term<'a>> {
    let delays = frame.core.delays.rows.iter().enumerate();
    let each = delays.map(|(k, delay)| {
        let (old, is_whole) = (frame.row(delay.value), Time::Continuous.has_come(end, t));
        let (within, is_known) = match y.get(delay.of) {
            Some(&state) => (
                paths::delayed(frame.rows, k, state, t),
                is_whole & !frame.row(frame.rows.weight(k)),
            ),
            None => (old, is_whole),
        };
        accepted.pick(is_known.pick(frame.row(delay.ahead), within), old)
    });
    each.collect()
}

/// Whether the course jumps or has a kink at this instant, which the delays will bring back.
pub fn is_break<'a>(frame: &Frame<'a>, instant: &Instant<'a>, flipped: &[Term<'a>]) -> Term<'a> {
    let (core, t) = (frame.core, instant.time());
    let states = instant.stages[0].iter().copied().enumerate();
    let held = (core.rows.held..core.rows.time).map(|row| (row, frame.row(row)));
    let changes = (states.chain(held))
        .filter(|(row, old)| instant.inputs[*row] != old.node)
        .map(|(row, old)| !old.equals(frame.algebra.term(instant.inputs[row])));
    let read = core.model.graph().inputs_of(core.model.equations());
    let inputs = core
        .rows
        .inputs
        .iter()
        .filter(|rows| read.contains(&rows.value));
    let turns = inputs.map(|rows| frame.row(rows.due).le(t));
    let deadlines = frame.algebra.terms(&frame.switches.deadlines);
    let passed = deadlines.iter().map(|&time| time.gt(frame.t) & time.le(t));
    let all = changes
        .chain(turns)
        .chain(passed)
        .chain(flipped.iter().copied());
    all.fold(frame.number(0.0), |any, one| any | one)
}
