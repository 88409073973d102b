//! The points at which one type of bifurcation occurs, as two parameters change: a [`Curve`].
//!
//! To the equations of an equilibrium it adds that the characteristic matrix Δ(λ) is singular, at the λ
//! of that type. With v and w the vectors that Δ and its transpose shrink most, this reads w·Δv = 0, and
//! its slopes are those with v and w held still. That is a minimally extended system, which stays regular
//! where a second eigenvalue arrives.

use std::f64::consts::PI;

use limiar_model::random::uniform;
use nalgebra::{Complex, DMatrix};

use crate::BifurcationKind::{self, Flip, Hopf, NeimarkSacker};
use crate::characteristic::Characteristic;
use crate::continuation::{Curve, Limits, Sample, parameter_scale};
use crate::diagram::Scan;
use crate::diagram::orbits::{Orbit, Orbits};
use crate::normal_form::Resolvent;
use crate::spectrum::{Spectrum, modulus};

type Vector = Vec<Complex<f64>>;

/// The step of a central difference, as a share of an unknown's size. It only steers Newton's method.
const DIFFERENCE: f64 = 1e-6;
/// An oscillation has ended at this share of its usual frequency. The parameters are then within the
/// square of that of their limit.
const SLOWEST: f64 = 1e-3;
/// A push larger than this means that the branches no longer cross.
const PARTED: f64 = 1e-7;
/// The longest step. Curves in two parameters have no growth rates to watch.
const STEP: f64 = 0.02;
/// A change in a matrix that is just beyond rounding.
const BLUR: f64 = 1e-13;
/// The most attempts at a step in one direction. A usual curve takes some hundreds.
const ATTEMPTS: usize = 10_000;
/// The share of the second parameter in a direction that is unlikely to be the curve's own.
const SLANT: f64 = 0.618;

/// What a curve's one further unknown is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extra {
    None,
    /// The frequency of a Hopf point, which is about this large.
    Frequency(f64),
    /// The angle of a Neimark–Sacker point.
    Angle,
    /// Where branches cross inside a face, as by a symmetry, the equations are one too many. This push
    /// along w makes up for it, and is 0 as long as they do cross (Moore, 1980).
    Push,
}

/// The unknowns are those of `orbits`, which end in the first parameter; the extra one; and the second
/// parameter.
pub(super) struct Locus<'a> {
    pub orbits: Orbits<'a>,
    pub second: &'a Scan,
    pub kind: BifurcationKind,
    pub extra: Extra,
    /// The states among which the critical disturbance feeds back.
    pub critical: Vec<usize>,
}

/// The vectors that are held still, with 0 outside the critical states.
pub(super) struct Null {
    pub right: Vector,
    pub left: Vector,
    /// The [`dual`] of each. A push goes along the second.
    pub duals: [Vector; 2],
    /// For a push, the change of state that answers that of the parameters.
    answer: Option<Vector>,
}

pub(super) fn inner(a: &[Complex<f64>], b: &[Complex<f64>]) -> Complex<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The vector whose product with this one is its length, in which each element counts over its size.
fn dual(vector: &mut [Complex<f64>], sizes: &[f64]) -> Vector {
    let largest =
        (vector.iter().zip(sizes)).fold(0.0, |most, (z, size)| (modulus(*z) / size).max(most));
    let squares = vector
        .iter()
        .zip(sizes)
        .map(|(z, size)| (z / size / largest).norm_sqr());
    let length = largest * squares.sum::<f64>().sqrt();
    vector.iter_mut().for_each(|z| *z /= length);
    (vector.iter().zip(sizes))
        .map(|(z, size)| z.conj() / size / size)
        .collect()
}

impl Locus<'_> {
    /// The number of unknowns that belong to the orbits.
    pub fn own(&self) -> usize {
        self.orbits.free.len() * self.orbits.period + 1
    }

    pub fn pack(&self, orbit: &Orbit, parameters: [f64; 2], extra: f64) -> Vec<f64> {
        let mut point = self.orbits.pack(orbit, parameters[0]);
        point.extend((self.extra != Extra::None).then_some(extra));
        point.push(parameters[1]);
        point
    }

    /// The orbit and the parameters, to which it sets the equations.
    pub fn unpack(&mut self, point: &[f64]) -> (Orbit, [f64; 2]) {
        let (orbit, first) = self.orbits.unpack(&point[..self.own()]);
        self.orbits.field.set(self.orbits.scan.parameter, first);
        (self.orbits.field).set(self.second.parameter, point[point.len() - 1]);
        (orbit, [first, point[point.len() - 1]])
    }

    pub fn limits(&self, bounds: &[(f64, f64)]) -> Limits {
        let mut limits = self.orbits.limits(bounds);
        limits.bounds.extend(match self.extra {
            Extra::None => None,
            Extra::Frequency(usual) => Some((SLOWEST * usual, f64::MAX)),
            Extra::Angle => Some((SLOWEST, PI - SLOWEST)),
            Extra::Push => Some((-PARTED, PARTED)),
        });
        limits.bounds.push((self.second.from, self.second.to));
        (limits.step, limits.attempts) = (STEP, ATTEMPTS);
        limits
    }

    /// The eigenvalue on the border of stability.
    pub fn eigenvalue(&self, point: &[f64]) -> Complex<f64> {
        let extra = point[self.own()];
        match self.kind {
            Hopf => Complex::new(0.0, extra),
            NeimarkSacker => Complex::new(libm::cos(extra), libm::sin(extra)),
            Flip => (-1.0).into(),
            _ => f64::from(self.orbits.field.system.is_map()).into(),
        }
    }

    pub fn equation(&mut self, point: &[f64]) -> Characteristic {
        let (orbit, [first, _]) = self.unpack(point);
        self.orbits.characteristic(&orbit, first)
    }

    /// The sizes of the slopes around a point. At the point itself, one may be 0 because of the bifurcation.
    pub fn magnitudes(&mut self, point: &[f64]) -> DMatrix<f64> {
        let (mut beside, scales) = (point.to_vec(), self.scales(point));
        (0..self.own() - 1)
            .for_each(|j| beside[j] += 0.05 * (1.0 + uniform(6, &[j as u64])) * scales[j]);
        let [there, here] = [&beside, point].map(|place| self.equation(place).magnitudes());
        here + there.map(|size| if size.is_finite() { size } else { 0.0 })
    }

    /// The change in the equations as both parameters move.
    fn driven(&mut self, point: &[f64]) -> Vector {
        let state = self.unpack(point).0.swap_remove(0);
        let [first, second] = [self.orbits.scan, self.second].map(|scan| {
            let slopes = self.orbits.field.by_parameter(&state, scan.parameter);
            Vec::from_iter(slopes.iter().map(|slope| slope * (scan.to - scan.from)))
        });
        (first.iter().zip(second))
            .map(|(a, b)| (a + SLANT * b).into())
            .collect()
    }

    /// By inverse iteration.
    pub fn null(&mut self, point: &[f64]) -> Option<Null> {
        let (state, value) = (self.unpack(point).0.swap_remove(0), self.eigenvalue(point));
        let part = self.equation(point).among(&self.critical);
        let driven = (self.extra == Extra::Push).then(|| self.driven(point));
        let sizes =
            Vec::from_iter((self.critical.iter()).map(|&i| state[i].abs() + self.orbits.floors[i]));
        // Each row counts over the size of its terms, so that a slow state is not taken for a critical one.
        let magnitudes = self.magnitudes(point);
        let weight = |(&i, size): (&usize, &f64)| {
            let terms =
                (self.critical.iter().zip(&sizes)).map(|(&j, size)| magnitudes[(i, j)] * size);
            let sum = terms.sum::<f64>() + modulus(value) * size;
            1.0 / if sum > 0.0 { sum } else { *size }
        };
        let weights = Vec::from_iter(self.critical.iter().zip(&sizes).map(weight));
        let whole = |part: Vector| {
            let mut whole = vec![Complex::ZERO; state.len()];
            (self.critical.iter().zip(part)).for_each(|(&i, z)| whole[i] = z);
            whole
        };
        let attempt = |part: &Characteristic| {
            let forward = Resolvent::new(part, value, &sizes)?;
            let backward = Resolvent::new(&part.transposed(), value, &weights)?;
            let start = |i: usize| Complex::from((0.5 + uniform(2, &[i as u64])) / weights[i]);
            let mut right = forward.solve(&Vec::from_iter((0..sizes.len()).map(start)))?;
            let mut left = backward.solve(&dual(&mut right, &sizes))?;
            let along = dual(&mut left, &weights);
            right = forward.solve(&along)?;
            let across = dual(&mut right, &sizes);
            let mut answer = None;
            if let Some(driven) = &driven {
                let driven = Vec::from_iter(self.critical.iter().map(|&i| driven[i]));
                let without =
                    |vector: &[Complex<f64>], by: &[Complex<f64>], part: &[Complex<f64>]| {
                        let share = inner(by, vector);
                        Vec::from_iter(vector.iter().zip(part).map(|(z, part)| z - share * part))
                    };
                let any = forward.solve(&without(&driven, &left, &along))?;
                answer = Some(whole(without(&any, &across, &right)));
            }
            Some(Null {
                right: whole(right),
                left: whole(left),
                duals: [across, along].map(whole),
                answer,
            })
        };
        // A matrix that is singular to the last bit has no inverse to iterate.
        attempt(&part).or_else(|| {
            let blur = |i: usize, j: usize| {
                BLUR * uniform(4, &[i as u64, j as u64]) / weights[i] / sizes[j]
            };
            let present = &part.present + DMatrix::from_fn(sizes.len(), sizes.len(), blur);
            attempt(&Characteristic {
                present,
                ..part.clone()
            })
        })
    }

    /// The conditions beside those of the orbit.
    fn conditions(&mut self, point: &[f64], null: &Null) -> Vec<f64> {
        let (equation, value) = (self.equation(point), self.eigenvalue(point));
        let singular = inner(&null.left, &equation.times(value, &null.right));
        match (&null.answer, self.extra) {
            (Some(answer), _) => {
                let unanswered = inner(&null.left, &self.driven(point))
                    - inner(&null.left, &equation.times(value, answer));
                vec![singular.re, unanswered.re]
            }
            (_, Extra::None) => vec![singular.re],
            _ => vec![singular.re, singular.im],
        }
    }
}

impl Curve for Locus<'_> {
    fn linearise(&mut self, point: &[f64], _: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)> {
        let (own, last, orbit) = (self.own(), point.len() - 1, self.unpack(point).0);
        let (mut residual, matrix) = self.orbits.linearise(&point[..own], &point[..own])?;
        let mut matrix = matrix.resize(last, last + 1, 0.0);
        let second = self.second.parameter;
        let pushes = Vec::from_iter(
            orbit
                .iter()
                .map(|state| self.orbits.field.by_parameter(state, second)),
        );
        let pushes = self.orbits.pack(&pushes, 0.0);
        (0..own - 1).for_each(|row| matrix[(row, last)] = pushes[row]);

        let null = self.null(point)?;
        if self.extra == Extra::Push {
            let along = &null.duals[1];
            for (row, &i) in self.orbits.free.iter().enumerate() {
                residual[row] += point[own] * along[i].re;
                matrix[(row, own)] = along[i].re;
            }
        }
        residual.extend(self.conditions(point, &null));
        for (j, scale) in self.scales(point).into_iter().enumerate() {
            let [after, before] = [DIFFERENCE, -DIFFERENCE].map(|step| {
                let mut beside = point.to_vec();
                beside[j] += step * scale;
                self.conditions(&beside, &null)
            });
            for (row, (after, before)) in (own - 1..).zip(after.iter().zip(before)) {
                matrix[(row, j)] = (after - before) / (2.0 * DIFFERENCE * scale);
            }
        }
        Some((residual, matrix))
    }

    fn spectrum(&mut self, _: &[f64]) -> Spectrum {
        Spectrum::of(
            &DMatrix::default(),
            self.orbits.field.system.model().dynamics(),
            0.0,
        )
    }

    fn scales(&self, point: &[f64]) -> Vec<f64> {
        let (own, Scan { from, to, .. }) = (self.own(), self.second);
        let mut scales = self.orbits.scales(&point[..own]);
        scales.extend(match self.extra {
            Extra::None => None,
            Extra::Frequency(usual) => Some(point[own].abs() + usual),
            Extra::Angle | Extra::Push => Some(1.0),
        });
        scales.push(parameter_scale(point[point.len() - 1], *from, *to));
        scales
    }

    /// No step passes over the end of an oscillation, beyond which the curve would retrace itself.
    fn longest_step(&mut self, from: &Sample) -> f64 {
        let (extra, speed) = (from.point[self.own()], from.tangent[self.own()]);
        match self.extra {
            Extra::Angle if speed > 0.0 => 0.7 * (PI - extra) / speed,
            Extra::Frequency(_) | Extra::Angle if speed < 0.0 => -0.7 * extra / speed,
            _ => f64::INFINITY,
        }
    }

    fn collapses(&mut self, from: &[f64], to: &[f64]) -> bool {
        self.orbits
            .collapses(&from[..self.own()], &to[..self.own()])
    }
}
