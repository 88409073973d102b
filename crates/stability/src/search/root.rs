//! How well a root is known, and whether it stands alone.

use super::newton::{Domain, Method, SLACK, newton};
use crate::linear::{Factors, LeastSquares, along, distance, norm, scales};
use crate::system::Field;

/// A root that rounding may have moved by this share of its size is vague.
const VAGUE: f64 = 0.01;
/// Roots further apart than this share are told apart, however vague.
const APART: f64 = 1e-4;

/// Only a coordinate below this share of its typical size is ever taken for 0.
const SMALL: f64 = 1e-4;

/// A state at rest.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub state: Vec<f64>,
    /// How far rounding may have moved each coordinate.
    spread: Vec<f64>,
    /// Whether the Jacobian is singular somewhere within that spread.
    pub is_singular: bool,
    pub is_isolated: bool,
    /// Whether rounding leaves some coordinate without a reliable digit or two.
    pub is_vague: bool,
}

/// Sets to 0 the coordinates that rounding alone keeps from it.
pub(super) fn snap(field: &mut Field, state: &mut Vec<f64>, typical: &[f64]) {
    let is_small = |i: &usize| state[*i] != 0.0 && state[*i].abs() < SMALL * typical[*i];
    let small: Vec<usize> = (0..state.len()).filter(is_small).collect();
    let together = (small.len() > 1).then_some(&small[..]);
    for group in together.into_iter().chain(small.chunks(1)) {
        if group.iter().all(|&i| state[i] == 0.0) {
            continue;
        }
        let mut trial = state.clone();
        let rests = [0.5, 0.0].into_iter().all(|factor| {
            group.iter().for_each(|&i| trial[i] *= factor);
            field.residual(&trial).vanishes(SLACK)
        });
        if rests {
            *state = trial;
        }
    }
    // Adding 0 turns −0 into 0.
    state.iter_mut().for_each(|x| *x += 0.0);
}

impl Root {
    /// With `expects_continuum`, a singular root is taken for a point of one without the costly test.
    pub(super) fn examine(
        field: &mut Field,
        state: Vec<f64>,
        typical: &[f64],
        expects_continuum: bool,
    ) -> Self {
        let n = state.len();
        let scales = scales(&state, typical);
        let residual = field.residual(&state);
        let mut root = Root {
            spread: state.iter().map(|x| 1e-13 * x.abs()).collect(),
            state,
            is_singular: false,
            is_isolated: true,
            is_vague: false,
        };
        let Some(factors) = Factors::new(field.residual_slopes(&root.state), &scales) else {
            return root;
        };
        let mut worst = vec![0.0; n];
        for j in 0..n {
            let mut noise = vec![0.0; n];
            noise[j] = 8.0 * residual.noise(j);
            let moved = factors.solve(&noise).unwrap_or_else(|| scales.clone());
            (0..n).for_each(|i| root.spread[i] += moved[i].abs());
            if norm(&moved, &scales) > norm(&worst, &scales) {
                worst = moved;
            }
        }
        // A rare species that rounding cannot tell from an absent one is absent. The others then rest
        // a little way off, so `snap` does not see it.
        let is_blurred = |i: usize| root.state[i].abs() < root.spread[i].min(SMALL * typical[i]);
        if (0..n).any(|i| is_blurred(i) && root.state[i] != 0.0) {
            let free: Vec<usize> = (0..n)
                .filter(|&i| root.state[i] != 0.0 && !is_blurred(i))
                .collect();
            let guess: Vec<f64> = (0..n)
                .map(|i| if is_blurred(i) { 0.0 } else { root.state[i] })
                .collect();
            // At 0/0, as in (1 − exp(−y))/y, the root is a limit, and has no slopes to follow.
            if (field.residual(&guess).values().iter()).any(|value| value.is_nan()) {
                (0..n).for_each(|i| root.spread[i] = APART * guess[i].abs());
                return Self {
                    state: guess,
                    is_singular: true,
                    ..root
                };
            }
            let is_near = |state: &Vec<f64>| {
                (free.iter()).all(|&i| (state[i] - root.state[i]).abs() <= APART * scales[i])
            };
            if let Some(state) = polished(field, &free, guess, typical).filter(is_near) {
                return Self::examine(field, state, typical, expects_continuum);
            }
        }
        root.is_vague = (0..n).any(|i| root.spread[i] > VAGUE * scales[i].max(typical[i]));
        (0..n).for_each(|i| root.spread[i] = root.spread[i].min(APART * scales[i]));
        root.is_singular = factors.is_singular()
            || [1.0, -1.0].into_iter().any(|side| {
                let nearby = field.residual_slopes(&along(&root.state, side, &worst));
                Factors::new(nearby, &scales)
                    .is_some_and(|other| (other.determinant_over(&factors) - 1.0).abs() > 0.5)
            });
        root.is_isolated = !root.is_singular
            || !(expects_continuum || has_neighbours(field, &root.state, &worst, typical));
        root
    }

    /// Whether `state` is this root, as far as rounding can tell.
    pub(super) fn is(&self, state: &[f64]) -> bool {
        (0..state.len()).all(|i| (state[i] - self.state[i]).abs() <= self.spread[i])
    }
}

/// The root that plain Newton steps in the `free` states reach, without bounds.
fn polished(
    field: &mut Field,
    free: &[usize],
    guess: Vec<f64>,
    typical: &[f64],
) -> Option<Vec<f64>> {
    let domain = Domain {
        free,
        per_capita: &vec![false; guess.len()],
        walls: &vec![(f64::NEG_INFINITY, f64::INFINITY); guess.len()],
        typical,
    };
    newton(field, &domain, guess, Method::Plain)
}

/// Whether there are roots at two arbitrary distances along a direction of the null space, or
/// along the `loosest` one, in which rounding moves the root most.
fn has_neighbours(field: &mut Field, state: &[f64], loosest: &[f64], typical: &[f64]) -> bool {
    let n = state.len();
    let scales = scales(state, typical);
    let Some(svd) = LeastSquares::new(field.residual_slopes(state), &scales) else {
        return false;
    };
    let all: Vec<usize> = (0..n).collect();
    let (mut directions, length) = (svd.null_space(1, 1e-9), norm(loosest, &scales));
    directions.extend((length > 0.0).then(|| loosest.iter().map(|x| x / length).collect()));
    directions.iter().any(|direction| {
        [1.0, -1.0].into_iter().any(|side| {
            [0.0037, 0.0101].into_iter().all(|length| {
                let guess = along(state, side * length, direction);
                field.residual(&guess).vanishes(SLACK)
                    || polished(field, &all, guess.clone(), typical)
                        .is_some_and(|root| distance(&root, &guess, &scales) < 0.3 * length)
            })
        })
    })
}
