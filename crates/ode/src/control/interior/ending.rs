//! How a search ends: at a minimum, at a saddle, stalled, or running away.

use super::barrier::LAST_WEIGHT;
use super::{ACCEPTABLE, InteriorPoint, Stop};
use crate::control::shooting::Shooting;

/// A relative curvature down to minus this is flat, not a saddle.
const FLAT: f64 = 1e-5;
/// Each failed line search shortens the steps a hundredfold, so after these nothing is left.
const MOST_FAILURES: usize = 8;
/// A control at so many times its reach is unbounded: at the end, and at any time.
const ESCAPED: f64 = 1e5;
const DIVERGED: f64 = 1e12;

impl InteriorPoint {
    /// The verdict on a point that solves the last barrier problem.
    pub(super) fn conclude(&mut self, shooting: &mut Shooting) -> Stop {
        let (instance, barrier) = (shooting.instance, &self.barrier);
        let (constraint, violation) = self.worst_demand(shooting);
        if violation > barrier.allowed_violation() {
            return Stop::Infeasible(constraint);
        }
        // Only the damping holds such a control, and it fades with the barrier.
        let escapes = |j: &usize| {
            let (size, control) = (
                barrier.scales.variables[instance.n + j],
                &instance.controls[*j],
            );
            control.is_open()
                && size > ESCAPED * control.reach
                && size > 2.0 * barrier.earlier_sizes[instance.n + j]
        };
        if let Some(j) = (0..instance.controls.len()).find(escapes) {
            return Stop::Unbounded(Some(j));
        }
        if !barrier.checked.1 {
            return Stop::TooFast;
        }
        self.condense(shooting);
        match self.factor(0.0) || self.factor(FLAT.max(self.valley.least_shift(LAST_WEIGHT))) {
            true => Stop::Converged,
            false => Stop::Saddle,
        }
    }

    /// After a failed line search: forgets the filter, and takes shorter steps for a while.
    pub(super) fn recover(&mut self, shooting: &mut Shooting) -> Result<(), Stop> {
        self.failures += 1;
        if self.failures > 1 && self.barrier.is_last() && self.residual <= ACCEPTABLE {
            self.linearise(shooting)?;
            return Err(self.conclude(shooting));
        }
        if self.failures > MOST_FAILURES {
            return Err(Stop::Stalled);
        }
        if !self.check_integration(shooting)? && !self.relax(shooting) {
            self.caution = (100.0 * self.caution.max(self.shift)).max(1e-3);
        }
        self.reset_filter(shooting);
        Ok(())
    }

    pub(super) fn check_divergence(&mut self, shooting: &Shooting) -> Result<(), Stop> {
        self.explodes = !self.barrier.checked.1 && self.has_plunged(shooting, 1e3);
        let (instance, sizes) = (shooting.instance, &self.barrier.scales.variables);
        for (j, control) in instance
            .controls
            .iter()
            .enumerate()
            .filter(|c| c.1.is_open())
        {
            if (sizes[instance.n + j] > DIVERGED * control.reach && self.has_plunged(shooting, 0.0))
                || self.has_plunged(shooting, 1e30)
            {
                return Err(Stop::Unbounded(Some(j)));
            }
        }
        Ok(())
    }

    /// Whether a nearly feasible point costs less than the guess by so many times its size.
    fn has_plunged(&self, shooting: &Shooting, times: f64) -> bool {
        let (first, size) = self.barrier.first_cost;
        self.point.values.cost < first - times * size
            && self.worst_demand(shooting).1 < 1e-6
            && self.defect(shooting, &self.point) < 1.0
    }
}
