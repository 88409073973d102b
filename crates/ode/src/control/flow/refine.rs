//! Choosing the cheapest scheme that is accurate enough, for each leg on its own.

use limiar_model::LANES;

use super::lanes::ZERO;
use super::{Flow, Legs, Scheme};
use crate::control::function::Order;

/// What a leg's integration must achieve.
#[derive(Clone, Copy)]
pub(in crate::control) struct Accuracy<'a> {
    /// The relative error allowed in each state.
    pub states: f64,
    /// The error allowed in the whole cost, and the costates at the ends of the legs, which turn
    /// errors of the states into errors of the cost.
    pub cost: Option<(f64, &'a [f64])>,
    /// The most that a leg may cost, in explicit steps.
    pub work: usize,
}

impl Flow<'_> {
    /// Sets the schemes of the legs `which` by comparing each candidate with the same method at
    /// half the step, and writes their ends as [`Flow::advance`] does. A leg's search starts a
    /// little below its present scheme. Returns the legs that no scheme could integrate.
    pub fn refine(
        &mut self,
        legs: Legs,
        which: &[usize],
        accuracy: Accuracy,
        schemes: &mut [Scheme],
        ends: &mut [f64],
    ) -> Vec<usize> {
        let (n, width) = (self.n, self.formulas.inputs.variables.len());
        let mut stiffness = vec![0.0; schemes.len()];
        for which in which.chunks(LANES) {
            self.load(legs, which);
            self.measure_stiffness(which, &mut stiffness);
        }
        let least: Vec<usize> = (schemes.iter())
            .map(|scheme| scheme.cost().min(accuracy.work) / 2)
            .collect();
        let (mut pending, mut finer) = (which.to_vec(), vec![0.0; ends.len()]);
        let mut is_done = vec![false; schemes.len()];
        for scheme in Scheme::ladder(accuracy.work) {
            let mut tried = pending.clone();
            tried.retain(|&leg| scheme.cost() >= least[leg] && scheme.suits(stiffness[leg]));
            let halved = Scheme {
                steps: 2 * scheme.steps,
                ..scheme
            };
            self.advance(legs, &tried, scheme, ends);
            for which in tried.chunks(LANES) {
                self.advance(legs, which, halved, &mut finer);
                // The dynamics may turn stiff on the way.
                self.measure_stiffness(which, &mut stiffness);
            }
            for leg in tried {
                let (coarse, fine) = (&ends[leg * (n + 1)..], &finer[leg * (n + 1)..]);
                let close = |i: usize| {
                    let size = legs.z[leg * width + i].abs() + fine[i].abs() + 1e-2 * self.sizes[i];
                    (coarse[i] - fine[i]).abs() <= accuracy.states * size && size.is_finite()
                };
                let cheap = accuracy.cost.is_none_or(|(allowed, costates)| {
                    let price = |i: usize| costates[leg * n + i] * (coarse[i] - fine[i]);
                    let rounding = |i: usize| (costates[leg * n + i] * fine[i]).abs();
                    let error = coarse[n] - fine[n] + (0..n).map(price).sum::<f64>();
                    let rounding = fine[n].abs() + (0..n).map(rounding).sum::<f64>();
                    error.abs() <= allowed + 1e-11 * rounding
                });
                schemes[leg] = scheme;
                is_done[leg] = (0..n).all(close)
                    && cheap
                    && coarse[n].is_finite()
                    && (scheme.is_stiff || scheme.suits(stiffness[leg]));
            }
            pending.retain(|&leg| !is_done[leg]);
            if pending.is_empty() {
                break;
            }
        }
        pending
    }

    /// Raises each leg's stiffness to its length times a bound on the Jacobian's eigenvalues at
    /// the lanes' present states. The bound is the Perron root of |J|, which no change of units
    /// alters, by the power method.
    fn measure_stiffness(&mut self, which: &[usize], stiffness: &mut [f64]) {
        let (function, lanes, n) = (&self.formulas.rates, self.lanes, self.n);
        self.set_time(0.5);
        (0..n).for_each(|i| lanes.copy(self.block.row_mut(i), &self.x[i]));
        function.run(&mut self.block, Order::Slopes);
        let [vector, image, _] = &mut self.newton;
        lanes.fill(vector, 1.0);
        let mut growth = [ZERO; 2];
        for iteration in 0..6 {
            lanes.fill(image, 0.0);
            for (i, j, slope) in function.slopes(&self.block) {
                if i < n && j < n {
                    lanes.combine(&mut image[i], slope, &vector[j], |sum, slope, x| {
                        sum + slope.abs() * x
                    });
                }
            }
            let norm = &mut growth[iteration % 2];
            norm.fill(f64::MIN_POSITIVE);
            (image.iter()).for_each(|row| lanes.update(norm, row, |sum, term| sum + term));
            lanes.copy_all(vector, image);
            (vector.iter_mut()).for_each(|row| lanes.update(row, norm, |x, norm| x / norm));
        }
        for (lane, &leg) in which.iter().enumerate() {
            let measured = self.length[lane] * (growth[0][lane] * growth[1][lane]).sqrt();
            if measured.is_finite() {
                stiffness[leg] = stiffness[leg].max(measured);
            }
        }
    }
}
