//! Inputs and delayed values within a step, as polynomials in time whose coefficients are rows. So
//! every scheme, and the search for crossings, takes them for a formula of `t` like any other.

use limiar_model::Node;
use limiar_simulate::Core;

use super::algebra::{Algebra, Term, polynomial};
use super::rows::{PATH_DEGREE, Rows};

/// What takes the place of one of the model's inputs within a step.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub input: usize,
    pub value: Node,
    /// Its rounding error is a few ε of this.
    pub size: Node,
}

/// The value of a delay of a state, where that is `state` at the time `t`. If the delay is shorter
/// than the step, the polynomial is only its difference from the state. That is small, so a guess
/// at it is good, and the stiff method sees how the rates depend on the state.
pub fn delayed<'a>(rows: &Rows, delay: usize, state: Term<'a>, t: Term<'a>) -> Term<'a> {
    let algebra = t.algebra;
    let theta = (t - algebra.row(rows.began)) * algebra.row(rows.inverse);
    let coefficients = algebra.rows(rows.path(delay), PATH_DEGREE + 1);
    let value = algebra.row(rows.weight(delay)) * state + polynomial(&coefficients, theta);
    algebra.row(rows.floor(delay)).greater(value)
}

/// The paths of all that changes within a step. A held row of a table does not, nor does the past
/// of a held value, since steps end where they jump.
pub fn all(algebra: &Algebra, core: &Core, rows: &Rows) -> Vec<Path> {
    let mut paths = Vec::new();
    let mut add = |input, value: Term, slope: Term| {
        let size = value.abs() + (slope * algebra.row(rows.time)).abs();
        paths.push(Path {
            input,
            value: value.node,
            size: size.node,
        });
    };
    for input in &core.rows.inputs {
        if let Some(value) = input.along(algebra.row(rows.time)) {
            let speed = [(rows.time, algebra.number(1.0).node)];
            add(
                input.value,
                value,
                algebra.directional(&[value.node], &speed)[0],
            );
        }
    }
    for (k, delay) in core.delays.rows.iter().enumerate() {
        if delay.of < rows.states {
            let value = delayed(rows, k, algebra.row(delay.of), algebra.row(rows.time));
            add(
                delay.value,
                value,
                algebra.row(rows.path(k) + 1) * algebra.row(rows.inverse),
            );
        }
    }
    paths
}
