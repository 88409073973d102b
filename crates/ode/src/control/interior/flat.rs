//! Minima that are flat or not isolated, as where a control only rescales time.
//!
//! Along such a valley only the barrier pulls, so Newton's steps are long. They leave its curved
//! floor and make the next problem concave, again and again. A search that shows this damps its
//! steps, gives the final constraints some slack in each step, and judges by the cost as well as by
//! the residual.

use super::{ACCEPTABLE, InteriorPoint};
use crate::control::shooting::Shooting;

/// A search for an isolated minimum has far fewer concave steps than this.
const CONCAVE_STEPS: usize = 25;
/// The least shift is this many times the root of the barrier's weight. The barrier then moves
/// the point so little that the error of the second order stays below that weight.
const DAMPING: f64 = 10.0;
/// The cost is at rest if it changes by less than the weight in this many steps, or by less than
/// a tenth of the acceptable residual.
const STEPS_AT_REST: usize = 12;
/// The largest residual that is accepted in the end, with the cost at rest.
const FLAT_RESIDUAL: f64 = 1e-4;

#[derive(Default)]
pub(super) struct Valley {
    /// The steps that needed a shift to go downhill.
    pub concave: usize,
    /// The cost before each step in the present barrier problem.
    pub costs: Vec<f64>,
}

impl Valley {
    pub fn is_flat(&self) -> bool {
        self.concave > CONCAVE_STEPS
    }

    pub fn least_shift(&self, weight: f64) -> f64 {
        f64::from(self.is_flat()) * DAMPING * weight.sqrt()
    }
}

impl InteriorPoint {
    /// Whether the point is feasible and only drifts along a valley.
    pub(super) fn is_at_rest(&self, shooting: &Shooting) -> bool {
        let (barrier, cost) = (&self.barrier, self.point.values.cost);
        let allowed = barrier.weight.max(0.1 * ACCEPTABLE);
        let is_same = |earlier: &f64| (earlier - cost).abs() <= allowed * barrier.scales.cost;
        let recent = self.valley.costs.last_chunk::<STEPS_AT_REST>();
        self.valley.is_flat()
            && recent.is_some_and(|costs| costs.iter().all(is_same))
            && self.defect(shooting, &self.point) <= allowed
            && (!barrier.is_last() || self.residual <= FLAT_RESIDUAL)
    }
}
