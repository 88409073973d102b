//! The curvature that a kink adds to a sum of squares, as far as failed steps have shown it.
//!
//! Across a kink the gradient jumps, in the direction at right angles to it. The symmetric rank-one
//! update puts the jump down to curvature in that direction, the more of it the shorter the step.

use super::dot;
use nalgebra::DMatrix;

/// The share of the root of the curvature that a good step leaves, so that a descent can leave a kink.
const KEPT: f64 = 0.7;

#[derive(Default)]
pub(super) struct Kinks {
    /// Each adds its outer product with itself.
    across: Vec<Vec<f64>>,
    /// The last step, and the gradient that was foreseen at its end.
    step: Vec<f64>,
    foreseen: Vec<f64>,
}

impl Kinks {
    pub fn are_known(&self) -> bool {
        !self.across.is_empty()
    }

    pub fn stiffen(&self, curvature: &mut DMatrix<f64>) {
        for across in &self.across {
            for (i, a) in across.iter().enumerate() {
                (across.iter().enumerate()).for_each(|(j, b)| curvature[(i, j)] += a * b);
            }
        }
    }

    pub fn expect(&mut self, step: &[f64], gradient: impl Iterator<Item = f64>) {
        (self.step, self.foreseen) = (step.to_vec(), gradient.collect());
    }

    /// Takes the gradient at the end of a failed step, and says whether the way there led uphill.
    /// If not, the step failed at a jump or by a run's error, and nothing is learnt.
    pub fn learn(&mut self, gradient: &[f64]) -> bool {
        let jump = Vec::from_iter(gradient.iter().zip(&self.foreseen).map(|(a, b)| a - b));
        let along = dot(&jump, &self.step);
        let is_kink = along > 0.0 && dot(gradient, &self.step) > 0.0;
        if is_kink {
            (self.across).push(jump.iter().map(|x| x / along.sqrt()).collect());
        }
        is_kink
    }

    pub fn fade(&mut self) {
        self.across.iter_mut().flatten().for_each(|x| *x *= KEPT);
    }
}
