//! The optimality conditions: their residual, and the Newton step that solves them.

use super::{InteriorPoint, Point, Stop};
use crate::control::riccati::{Quadratic, add_scaled};
use crate::control::shooting::Shooting;

/// The least share of its size by which a demand gives way at its full price. Firmer ones would
/// drown the recursion in rounding.
const COMPLIANCE: f64 = 1e-9;
/// The most curvature that an equality along the path adds, beside a stage's share of the cost.
/// Its rounding must not hide the slight curvature of the controls that it leaves free.
const FIRMEST_EQUALITY: f64 = 1e8;
/// The same for a final constraint in a flat valley, beside the whole cost. A firmer one makes
/// the last few controls repair alone whatever a step has missed.
const FIRMEST_IN_VALLEY: f64 = 1e4;
/// The search for a shift that makes the problem convex, after Wächter and Biegler (2006). It
/// grows faster the first time, when nothing is known of its size.
pub(super) const FIRST_SHIFT: f64 = 1e-4;
const LAST_SHIFT: f64 = 1e40;
const FIRST_GROWTH: f64 = 30.0;
const GROWTH: f64 = 6.0;

#[derive(Clone, Default)]
pub(super) struct Step {
    pub z: Vec<f64>,
    pub slacks: Vec<f64>,
    pub costates: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub duals: Vec<f64>,
}

impl InteriorPoint {
    /// Computes the derivatives, and the gradient of the Lagrangian.
    pub(super) fn linearise(&mut self, shooting: &mut Shooting) -> Result<(), Stop> {
        let (n, width) = (shooting.instance.n, shooting.instance.width);
        let derivatives = &mut self.derivatives;
        if !shooting.differentiate(
            &self.point.z,
            &self.costates,
            &self.multipliers,
            derivatives,
        ) {
            return Err(Stop::NotFinite);
        }
        let (gradient, magnitudes) = (&mut self.gradient, &mut self.magnitudes);
        gradient.clone_from(&derivatives.cost);
        magnitudes.clear();
        magnitudes.extend(gradient.iter().map(|x| x.abs()));
        let mut add = |index: usize, term: f64| {
            gradient[index] += term;
            magnitudes[index] += term.abs();
        };
        for (k, jacobian) in derivatives
            .stages
            .jacobians
            .chunks_exact((n + 1) * width)
            .enumerate()
        {
            let costates = &self.costates[(k + 1) * n..][..n];
            for (i, (line, costate)) in jacobian.chunks_exact(width).zip(costates).enumerate() {
                (line.iter().enumerate())
                    .for_each(|(j, slope)| add(k * width + j, costate * slope));
                add((k + 1) * width + i, -costate);
            }
        }
        let slopes = derivatives.demands.chunks_exact(width);
        for ((demand, y), slopes) in shooting.demands.iter().zip(&self.multipliers).zip(slopes) {
            for (j, slope) in slopes.iter().enumerate() {
                add(demand.site.index(j, n, width), y * slope);
            }
        }
        // The first states are given, so their costates are whatever the gradient asks for.
        self.costates[..n].copy_from_slice(&gradient[..n]);
        gradient[..n].fill(0.0);
        Ok(())
    }

    /// g + s − v for a demand.
    pub(super) fn imbalance(&self, point: &Point, demand: usize) -> f64 {
        let s = self.bounds.len() + 2 * demand;
        point.values.excess[demand] + point.slacks[s] - point.slacks[s + 1]
    }

    /// The sum of the relative defects and imbalances.
    pub(super) fn defect(&self, shooting: &Shooting, point: &Point) -> f64 {
        let (scales, n) = (&self.barrier.scales, shooting.instance.n);
        let mut sum = 0.0;
        for (i, size) in scales.variables[..n].iter().enumerate() {
            let defects = point.values.defects.chunks_exact(n);
            sum += defects.map(|defects| defects[i].abs()).sum::<f64>() / size;
        }
        let share = 1.0 / shooting.mesh.stages() as f64;
        let constraints = &shooting.instance.problem.statement.constraints;
        for (d, demand) in shooting.demands.iter().enumerate() {
            let weight = if constraints[demand.constraint].is_final {
                1.0
            } else {
                share
            };
            sum += weight * self.imbalance(point, d).abs() / scales.constraints[demand.constraint];
        }
        sum
    }

    /// The constraint that is violated most for its size, and by what share of that.
    pub(super) fn worst_demand(&self, shooting: &Shooting) -> (usize, f64) {
        let constraints = &shooting.instance.problem.statement.constraints;
        let mut worst = (0, 0.0);
        for (demand, &excess) in shooting.demands.iter().zip(&self.point.values.excess) {
            let share = constraints[demand.constraint].violation(excess)
                / self.barrier.scales.constraints[demand.constraint];
            if share > worst.1 {
                worst = (demand.constraint, share);
            }
        }
        worst
    }

    /// The largest relative error in the conditions (stationarity, feasibility and
    /// complementarity) of the problem, and in those of the present barrier problem.
    pub(super) fn errors(&self, shooting: &Shooting) -> (f64, f64) {
        let (instance, mesh) = (shooting.instance, shooting.mesh);
        let (n, width) = (instance.n, instance.width);
        let (unit, sizes) = (self.barrier.unit, &self.barrier.scales.variables);
        let mut gradient = self.gradient.clone();
        for (i, bound) in self.bounds.iter().enumerate() {
            gradient[bound.index] += bound.sign * (self.prices[i] - self.duals[i]);
        }
        let mut error = self.defect(shooting, &self.point);
        // The terms of the gradient cancel, so some share of their magnitude is rounding.
        let units: Vec<f64> = sizes.iter().map(|size| unit / size).collect();
        let allowance =
            |k: usize, j: usize, share: f64| units[j] + share * self.magnitudes[k * width + j];
        let share = 1.0 / mesh.stages() as f64;
        let mut sums = vec![(0.0, 0.0); width - n];
        for k in 0..mesh.stages() {
            for (i, slope) in gradient[(k + 1) * width..][..n].iter().enumerate() {
                error = error.max(slope.abs() / allowance(k + 1, i, share));
            }
            for (j, (sum, control)) in sums.iter_mut().zip(&instance.controls).enumerate() {
                let index = k * width + n + j;
                *sum = (sum.0 + gradient[index], sum.1 + allowance(k, n + j, 1e-2));
                if mesh.closes(k) && control.low < control.high {
                    error = error.max(sum.0.abs() / sum.1);
                    *sum = (0.0, 0.0);
                }
            }
        }
        let pairs = self.point.slacks.iter().zip(&self.duals);
        let (least, most) = pairs.fold((self.barrier.mu(), 0.0), |(least, most), (slack, dual)| {
            (least.min(slack * dual), f64::max(most, slack * dual))
        });
        let off_centre = (most - self.barrier.mu()).max(self.barrier.mu() - least);
        (error.max(most / unit), error.max(off_centre / unit))
    }

    /// Eliminates the slacks and their duals, which adds to the Hessians.
    pub(super) fn condense(&mut self, shooting: &Shooting) {
        let (n, width) = (shooting.instance.n, shooting.instance.width);
        let (slacks, derivatives) = (&self.point.slacks, &mut self.derivatives);
        for (i, bound) in self.bounds.iter().enumerate() {
            let diagonal = bound.index * width + n + bound.control;
            derivatives.stages.hessians[diagonal] += self.duals[i] / slacks[i];
        }
        let constraints = &shooting.instance.problem.statement.constraints;
        let slopes = std::mem::take(&mut derivatives.demands);
        for (d, (demand, slopes)) in shooting
            .demands
            .iter()
            .zip(slopes.chunks_exact(width))
            .enumerate()
        {
            let (s, size) = (
                self.bounds.len() + 2 * d,
                self.barrier.scales.constraints[demand.constraint],
            );
            let compliance = slacks[s] / self.duals[s] + slacks[s + 1] / self.duals[s + 1];
            let firmest = match constraints[demand.constraint].is_final {
                false if demand.is_equality => FIRMEST_EQUALITY,
                true if self.valley.is_flat() => FIRMEST_IN_VALLEY * shooting.mesh.stages() as f64,
                _ => f64::INFINITY,
            };
            let least = size * size / (firmest * self.barrier.unit);
            self.firmness[d] = 1.0 / (compliance + least + COMPLIANCE * size / self.prices[s + 1]);
            let hessian = derivatives.hessian(demand.site, width);
            for (line, slope) in hessian.chunks_exact_mut(width).zip(slopes) {
                add_scaled(line, self.firmness[d] * slope, slopes);
            }
        }
        derivatives.demands = slopes;
    }

    /// Factors the Newton equations with a multiple of the scaled identity added.
    pub(super) fn factor(&mut self, shift: f64) -> bool {
        let (barrier, derivatives) = (&self.barrier, &self.derivatives);
        let sizes = barrier.scales.variables.iter();
        let shift: Vec<f64> = sizes
            .map(|size| shift * barrier.unit / size / size)
            .collect();
        // Near a bound a concave cost can bend far more than elsewhere, so the shift grows there.
        let n = self.costates.len() * shift.len() / self.point.z.len();
        let mut shift = shift.repeat(self.point.z.len() / shift.len());
        for (bound, slack) in self.bounds.iter().zip(&self.point.slacks) {
            let size = barrier.scales.variables[n + bound.control];
            shift[bound.index] *= (0.1 * size / slack).max(1.0);
        }
        self.riccati.factor(&Quadratic {
            jacobians: &derivatives.stages.jacobians,
            at_start: &derivatives.stages.hessians,
            at_end: &derivatives.at_end,
            shift: &shift,
        })
    }

    /// Factors them with nearly the least multiple that makes the step go downhill.
    pub(super) fn convexify(&mut self) -> Result<(), Stop> {
        if self.factor(self.caution) {
            self.shift = if self.shift > 1e-10 {
                0.25 * self.shift
            } else {
                0.0
            };
            return Ok(());
        }
        self.valley.concave += 1;
        let is_first = self.shift == 0.0;
        let mut shift = if is_first {
            FIRST_SHIFT
        } else {
            0.25 * self.shift
        };
        shift = shift.max(2.0 * self.caution);
        while !self.factor(shift) {
            shift *= if is_first { FIRST_GROWTH } else { GROWTH };
            if shift > LAST_SHIFT {
                return Err(Stop::Stalled);
            }
        }
        self.shift = shift;
        Ok(())
    }

    /// The Newton step that would remove the defects and these imbalances.
    pub(super) fn direction(&mut self, shooting: &Shooting, imbalances: &[f64]) {
        let (n, width) = (shooting.instance.n, shooting.instance.width);
        let (mu, step, slacks) = (self.barrier.mu(), &mut self.step, &self.point.slacks);
        step.z.resize(self.point.z.len(), 0.0);
        step.costates.resize(self.costates.len(), 0.0);
        step.multipliers.resize(self.multipliers.len(), 0.0);
        step.slacks.resize(slacks.len(), 0.0);
        step.duals.resize(slacks.len(), 0.0);

        let mut gradient = self.gradient.clone();
        for (i, bound) in self.bounds.iter().enumerate() {
            gradient[bound.index] += bound.sign * (self.prices[i] - mu / slacks[i]);
        }
        let centring = |i: usize| mu / self.duals[i] - slacks[i];
        let demands = || {
            shooting
                .demands
                .iter()
                .zip(self.derivatives.demands.chunks_exact(width))
        };
        for (d, (demand, slopes)) in demands().enumerate() {
            let s = self.bounds.len() + 2 * d;
            step.multipliers[d] = imbalances[d] + centring(s) - centring(s + 1);
            for (j, slope) in slopes.iter().enumerate() {
                gradient[demand.site.index(j, n, width)] +=
                    self.firmness[d] * step.multipliers[d] * slope;
            }
        }
        let jacobians = &self.derivatives.stages.jacobians;
        (self.riccati).solve(
            jacobians,
            &gradient,
            &self.point.values.defects,
            &mut step.z,
            &mut step.costates,
        );

        for (i, bound) in self.bounds.iter().enumerate() {
            step.slacks[i] = bound.sign * step.z[bound.index];
            step.duals[i] = (mu - self.duals[i] * step.slacks[i]) / slacks[i] - self.duals[i];
        }
        for (d, (demand, slopes)) in demands().enumerate() {
            let moved = |(j, slope): (usize, &f64)| slope * step.z[demand.site.index(j, n, width)];
            let change: f64 = slopes.iter().enumerate().map(moved).sum();
            let dy = self.firmness[d] * (step.multipliers[d] + change);
            step.multipliers[d] = dy;
            let s = self.bounds.len() + 2 * d;
            for (i, dual) in [(s, dy), (s + 1, -dy)] {
                step.duals[i] = dual;
                step.slacks[i] = centring(i) - slacks[i] / self.duals[i] * dual;
            }
        }
    }
}
