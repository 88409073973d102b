//! How well a root is known, and whether it stands alone.

use super::newton::{Domain, Method, SLACK, newton};
use crate::linear::{Factors, LeastSquares, along, distance, norm, scales};
use crate::system::Field;

/// A state at rest.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub state: Vec<f64>,
    /// How far rounding may have moved each coordinate.
    spread: Vec<f64>,
    /// Whether the Jacobian is singular somewhere within that spread.
    pub is_singular: bool,
    pub is_isolated: bool,
}

/// Sets to 0 the coordinates that rounding alone keeps from it.
pub(super) fn snap(field: &mut Field, state: &mut Vec<f64>, typical: &[f64]) {
    let is_small = |i: &usize| state[*i] != 0.0 && state[*i].abs() < 1e-4 * typical[*i];
    let small: Vec<usize> = (0..state.len()).filter(is_small).collect();
    let together = (small.len() > 1).then_some(&small[..]);
    for group in together.into_iter().chain(small.chunks(1)) {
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
    pub(super) fn examine(field: &mut Field, state: Vec<f64>, typical: &[f64]) -> Self {
        let n = state.len();
        let scales = scales(&state, typical);
        let residual = field.residual(&state);
        let mut root = Root {
            spread: state.iter().map(|x| 1e-13 * x.abs()).collect(),
            state,
            is_singular: false,
            is_isolated: true,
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
        (0..n).for_each(|i| root.spread[i] = root.spread[i].min(1e-4 * scales[i]));
        root.is_singular = factors.is_singular()
            || [1.0, -1.0].into_iter().any(|side| {
                let nearby = field.residual_slopes(&along(&root.state, side, &worst));
                Factors::new(nearby, &scales)
                    .is_some_and(|other| (other.determinant_over(&factors) - 1.0).abs() > 0.5)
            });
        root.is_isolated = !root.is_singular || !has_neighbours(field, &root.state, typical);
        root
    }

    /// Whether `state` is this root, as far as rounding can tell.
    pub(super) fn is(&self, state: &[f64]) -> bool {
        (0..state.len()).all(|i| (state[i] - self.state[i]).abs() <= self.spread[i])
    }
}

/// Whether there are roots at two arbitrary distances along a direction of the null space.
fn has_neighbours(field: &mut Field, state: &[f64], typical: &[f64]) -> bool {
    let n = state.len();
    let scales = scales(state, typical);
    let Some(svd) = LeastSquares::new(field.residual_slopes(state), &scales) else {
        return false;
    };
    let domain = Domain {
        free: &(0..n).collect::<Vec<_>>(),
        can_vanish: &vec![false; n],
        walls: &vec![(f64::NEG_INFINITY, f64::INFINITY); n],
        typical,
    };
    svd.null_space(1, 1e-9).iter().any(|direction| {
        [1.0, -1.0].into_iter().any(|side| {
            [0.0037, 0.0101].into_iter().all(|length| {
                let guess = along(state, side * length, direction);
                newton(field, &domain, guess.clone(), Method::Plain)
                    .is_some_and(|root| distance(&root, &guess, &scales) < 0.3 * length)
            })
        })
    })
}
