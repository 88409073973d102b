//! The equilibria, or a map's cycles of one period, on one invariant face: a [`Curve`].

use nalgebra::DMatrix;

use super::Scan;
use crate::characteristic::{Characteristic, Pursuit};
use crate::continuation::{Curve, Limits, Sample, parameter_scale};
use crate::linear::{along, dot, norm};
use crate::progress::Budget;
use crate::spectrum::{ACCURACY, Spectrum, product};
use crate::system::{Field, Shape};

/// Halves of a cycle that are closer than this have met: the corrector loses its accuracy there.
const MERGED: f64 = 2e-4;

/// Lengths are measured as if there were no more states than this.
const CROWD: f64 = 8.0;

/// A step ends at most this far beyond a kink.
const PAST_KINK: f64 = 1e-4;

/// Where the logarithm of a ratio of terms is beyond the first of these, and would ask for steps
/// shorter than the second, one term is 0 all along the curve and only its rounding changes.
const LOPSIDED: f64 = 10.0;
const JITTER: f64 = 2e-3;

/// The states of a cycle in order. An equilibrium has one.
pub(super) type Orbit = Vec<Vec<f64>>;

/// The unknowns are the free states at each step of the cycle, then the parameter.
pub(super) struct Orbits<'a> {
    pub field: Field<'a>,
    pub scan: &'a Scan,
    /// The size below which a state's changes are measured absolutely.
    pub floors: &'a [f64],
    pub free: Vec<usize>,
    /// Whether each state is a density that is 0 on this face.
    pub absent: Vec<bool>,
    pub period: usize,
    /// When it is spent there are no more solutions, which ends every search along the curve.
    pub budget: &'a Budget<'a>,
    /// What a step is charged.
    pub step_seconds: f64,
    pub pursuit: Pursuit,
}

impl Orbits<'_> {
    pub fn pack(&self, orbit: &[Vec<f64>], parameter: f64) -> Vec<f64> {
        let states = orbit
            .iter()
            .flat_map(|state| self.free.iter().map(|&i| state[i]));
        states.chain([parameter]).collect()
    }

    pub fn unpack(&self, point: &[f64]) -> (Orbit, f64) {
        let mut orbit = vec![vec![0.0; self.floors.len()]; self.period];
        for (step, state) in orbit.iter_mut().enumerate() {
            for (k, &i) in self.free.iter().enumerate() {
                state[i] = point[step * self.free.len() + k];
            }
        }
        (orbit, point[point.len() - 1])
    }

    /// The box bounds equilibria. A cycle only has to keep its densities positive and finite.
    pub fn limits(&self, bounds: &[(f64, f64)]) -> Limits {
        let range = |&i: &usize| match bounds[i] {
            range if self.period == 1 => range,
            (low, high) => {
                let far = 1e4 * (low.abs() + high.abs());
                (if low >= 0.0 { 0.0 } else { -far }, far)
            }
        };
        let ranges: Vec<(f64, f64)> = self.free.iter().map(range).collect();
        let mut all = ranges.repeat(self.period);
        all.push((self.scan.from, self.scan.to));
        Limits::fine(all)
    }

    /// The Jacobian at each step.
    pub fn steps(&mut self, orbit: &[Vec<f64>], parameter: f64) -> Vec<DMatrix<f64>> {
        self.field.set(self.scan.parameter, parameter);
        orbit
            .iter()
            .map(|state| self.field.slopes(state).1)
            .collect()
    }

    /// The equations, linearised over the whole cycle.
    pub fn characteristic(&mut self, orbit: &[Vec<f64>], parameter: f64) -> Characteristic {
        self.field.set(self.scan.parameter, parameter);
        let mut whole = self.field.characteristic(&orbit[0]);
        for step in self.steps(&orbit[1..], parameter) {
            whole.present = product(&step, &whole.present);
        }
        whole
    }
}

impl Curve for Orbits<'_> {
    fn linearise(&mut self, point: &[f64], _: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)> {
        self.budget.spend(self.step_seconds);
        if self.budget.is_spent() {
            return None;
        }
        let (orbit, parameter) = self.unpack(point);
        let (m, last) = (self.free.len(), point.len() - 1);
        self.field.set(self.scan.parameter, parameter);
        let mut residual = Vec::with_capacity(last + 1);
        let mut matrix = DMatrix::zeros(last, last + 1);
        for (step, state) in orbit.iter().enumerate() {
            let (values, jacobian) = self.field.slopes(state);
            let rounding = self.field.residual(state);
            let push = self.field.by_parameter(state, self.scan.parameter);
            for (k, &i) in self.free.iter().enumerate() {
                let row = step * m + k;
                residual.push(values[i]);
                for (l, &j) in self.free.iter().enumerate() {
                    matrix[(row, step * m + l)] = jacobian[(i, j)];
                }
                matrix[(row, last)] = push[i];
                if self.field.system.is_map() {
                    residual[row] -= point[(row + m) % last];
                    matrix[(row, (row + m) % last)] -= 1.0;
                }
                // Beside a branch point, chasing rounding errors would scatter the solutions.
                if residual[row].abs() <= rounding.noise(i) {
                    residual[row] = 0.0;
                }
            }
        }
        Some((residual, matrix))
    }

    fn spectrum(&mut self, point: &[f64]) -> Spectrum {
        let (orbit, parameter) = self.unpack(point);
        let equation = self.characteristic(&orbit, parameter);
        // Plain eigenvalues are part of a step's charge.
        if equation.past.is_empty() {
            return Spectrum::of(&equation.present, equation.dynamics, ACCURACY);
        }
        let spectrum = (equation.with_invasions(&self.absent)).spectrum(&mut self.pursuit);
        self.budget.spend(self.pursuit.seconds);
        spectrum
    }

    fn scales(&self, point: &[f64]) -> Vec<f64> {
        // Many states that change together do not make a step longer than a few would.
        let crowd = (self.free.len() as f64 / CROWD).max(1.0);
        let (last, share) = (point.len() - 1, (crowd * self.period as f64).sqrt());
        let floors = self.free.iter().map(|&i| self.floors[i]).cycle();
        let states = point[..last].iter().zip(floors);
        (states.map(|(x, floor)| share * (x.abs() + floor)))
            .chain([parameter_scale(point[last], self.scan.from, self.scan.to)])
            .collect()
    }

    fn longest_step(&mut self, from: &Sample) -> f64 {
        /// The length over which the change of a switch is measured.
        const PROBE: f64 = 1e-8;
        let (here, parameter) = self.unpack(&from.point);
        let (ahead, next_parameter) = self.unpack(&along(&from.point, PROBE, &from.tangent));
        let mut longest = f64::INFINITY;
        for (state, next) in here.iter().zip(&ahead) {
            for switch in &self.field.compiled.switches {
                self.field.set(self.scan.parameter, parameter);
                let values = self.field.switch(switch, state);
                if !switch.is_steep(state, &values) {
                    continue;
                }
                self.field.set(self.scan.parameter, next_parameter);
                let slope = (self.field.switch(switch, next)[0] - values[0]) / PROBE;
                // Halfway to the layer, and through it in a dozen steps.
                let gradual = 0.5 * (values[0].abs() + 1.0) / slope.abs();
                longest = longest.min(match switch.shape {
                    // Just past it, so that another close behind is seen.
                    Shape::Kink if slope * values[0] < 0.0 => PAST_KINK - values[0] / slope,
                    Shape::Kink => f64::INFINITY,
                    Shape::Balance if values[0].abs() > LOPSIDED && gradual < JITTER => {
                        f64::INFINITY
                    }
                    _ => gradual,
                });
            }
        }
        longest
    }

    fn collapses(&mut self, from: &[f64], to: &[f64]) -> bool {
        let half = (to.len() - 1) / 2;
        let split =
            |point: &[f64]| -> Vec<f64> { (0..half).map(|i| point[i] - point[half + i]).collect() };
        self.period > 1 && {
            let (scales, before, after) = (self.scales(to), split(from), split(to));
            norm(&after, &scales) < MERGED || dot(&before, &after, &scales) < 0.0
        }
    }
}
