//! Following a curve of solutions by pseudo-arclength (Keller, 1977), and finding where their
//! stability changes. Equilibria, the cycles of maps and the cycles of flows are all such curves.
//!
//! There are no test functions. The growth rates of the spectrum, in order of size, are continuous
//! along a branch; a bifurcation is a zero of one of them, and the eigenvalue there tells its type.
//! So a neutral saddle or two real eigenvalues are never taken for a Hopf point. Steps shrink as a
//! growth rate bends towards 0, which separates close pairs.

mod crossing;
mod follow;

use nalgebra::DMatrix;

pub(crate) use crossing::zero;
pub use crossing::{BifurcationKind, Crossing, Stretch};
pub use follow::{End, Limits, Trace};

use crate::linear::{Factors, along, distance, dot, norm};
use crate::spectrum::Spectrum;

/// Newton's method from a predicted point needs fewer steps than this, or the prediction is poor.
const CORRECTIONS: usize = 12;
/// Solutions within this many tolerances of each other are the same one.
const SAME: f64 = 1e3;

/// N equations in N + 1 unknowns, the last of which is the parameter.
pub trait Curve {
    /// The residual and its N × (N + 1) Jacobian. `anchor` is the guess that is being corrected,
    /// for a phase condition.
    fn linearise(&mut self, point: &[f64], anchor: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)>;

    /// The spectrum that decides the stability of a solution.
    fn spectrum(&mut self, point: &[f64]) -> Spectrum;

    /// The size of each unknown near a point. Lengths are measured in these units.
    fn scales(&self, point: &[f64]) -> Vec<f64>;

    /// The longest step from a solution that cannot pass over a narrow feature of the equations.
    fn longest_step(&mut self, _from: &Sample) -> f64 {
        f64::INFINITY
    }

    /// Whether a cycle shrinks to nothing, or halves its period, between two solutions.
    fn collapses(&mut self, _from: &[f64], _to: &[f64]) -> bool {
        false
    }
}

/// The size of a parameter's changes: its range, but less near 0, so that a range over several
/// orders of magnitude is resolved at its low end too.
pub fn parameter_scale(value: f64, from: f64, to: f64) -> f64 {
    let width = to - from;
    let near = 10.0 * (value.abs() + 1e-3 * width);
    (1.0 / (1.0 / width + 1.0 / near)).max(1e-5 * value.abs())
}

/// A solution on a curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The unknowns.
    pub point: Vec<f64>,
    /// The direction of the curve, of scaled length 1.
    pub tangent: Vec<f64>,
    /// Its spectrum.
    pub spectrum: Spectrum,
}

impl Sample {
    /// The solution in the plane through `guess` that is normal to `direction`, by Newton's
    /// method until a step is shorter than `tolerance`. Its tangent points along `direction`.
    pub fn correct(
        curve: &mut dyn Curve,
        guess: &[f64],
        direction: &[f64],
        tolerance: f64,
    ) -> Option<Self> {
        let scales = curve.scales(guess);
        let last = guess.len() - 1;
        let mut point = guess.to_vec();
        let mut previous = f64::INFINITY;
        for iteration in 0..CORRECTIONS {
            let (mut residual, jacobian) = curve.linearise(&point, guess)?;
            let mut matrix = jacobian.resize_vertically(last + 1, 0.0);
            (0..=last).for_each(|j| matrix[(last, j)] = direction[j] / scales[j] / scales[j]);
            let factors = Factors::new(matrix, &scales)?;
            residual.push(0.0);
            let step = match residual.iter().all(|&r| r == 0.0) {
                true => residual,
                false => factors.solve(&residual)?,
            };
            point = along(&point, -1.0, &step);
            let length = norm(&step, &scales);
            let stalls = length > 0.5 * previous;
            if length <= tolerance || (stalls && length <= 100.0 * tolerance) {
                let mut unit = vec![0.0; last + 1];
                unit[last] = 1.0;
                let mut tangent = factors.solve(&unit).unwrap_or_else(|| direction.to_vec());
                let size = norm(&tangent, &curve.scales(&point));
                tangent.iter_mut().for_each(|t| *t /= size);
                return Some(Self {
                    spectrum: curve.spectrum(&point),
                    point,
                    tangent,
                });
            }
            if length > 2.0 || (iteration > 1 && length > 0.9 * previous) {
                return None;
            }
            previous = length;
        }
        None
    }

    /// The value of the parameter.
    pub fn parameter(&self) -> f64 {
        self.point[self.point.len() - 1]
    }

    fn reversed(mut self) -> Self {
        self.tangent.iter_mut().for_each(|t| *t = -*t);
        self
    }

    /// The cubic from this sample to the next, at `share` of the way. Unlike a corrected point,
    /// it stays accurate where two curves meet.
    pub(crate) fn towards(&self, next: &Sample, share: f64, scales: &[f64]) -> Vec<f64> {
        let length = distance(&self.point, &next.point, scales);
        let [first, second] = [self, next].map(|end| length / norm(&end.tangent, scales));
        let rest = 1.0 - share;
        let coordinate = |i: usize| {
            let chord = next.point[i] - self.point[i];
            let bend = rest * (first * self.tangent[i] - chord)
                - share * (second * next.tangent[i] - chord);
            self.point[i] + share * (chord + rest * bend)
        };
        (0..self.point.len()).map(coordinate).collect()
    }

    /// Whether the curve passes through the solution `point` between this sample and the next.
    fn passes(&self, next: &Sample, curve: &mut dyn Curve, point: &[f64], tolerance: f64) -> bool {
        let scales = curve.scales(point);
        let chord = along(&next.point, -1.0, &self.point);
        let square = dot(&chord, &chord, &scales);
        let share = dot(&along(point, -1.0, &self.point), &chord, &scales) / square;
        if !(-0.01..=1.01).contains(&share) {
            return false;
        }
        let near = self.towards(next, share, &scales);
        let offset = dot(&along(point, -1.0, &near), &chord, &scales) / square;
        let near = along(&near, offset, &chord);
        let gap = distance(&near, point, &scales);
        let is_close = |gap: f64| gap < SAME * tolerance;
        is_close(gap)
            || (gap < 0.1 * square.sqrt()
                && Sample::correct(curve, &near, &chord, tolerance)
                    .is_some_and(|found| is_close(distance(&found.point, point, &scales))))
    }
}
