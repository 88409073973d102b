//! Where a growth rate changes sign along a trace, and the stretches in between.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::brent::BrentRoot;
use limiar_model::Dynamics;
use nalgebra::Complex;

use super::{Curve, Limits, Sample, Trace};
use crate::linear::distance;
use crate::spectrum::modulus;

/// Drawn points are this far apart, as a share of the whole curve, so that it looks smooth.
const DRAWN: f64 = 0.006;
/// And no further apart than this share of their own size, for logarithmic axes.
const DRAWN_NEARBY: f64 = 0.1;
/// A growth rate that keeps this share of its change at its supposed zero has jumped across.
const JUMP: f64 = 1e-3;

/// This share of a step is just beyond the error of a zero's place.
const BESIDE: f64 = 1e-8;

/// How stability changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BifurcationKind {
    /// The branch turns back: two solutions meet and vanish.
    Fold,
    /// Another branch crosses, as when a species invades.
    BranchPoint,
    /// A flow's complex pair crosses the imaginary axis, and a cycle is born.
    Hopf,
    /// A multiplier crosses −1, and the period doubles.
    Flip,
    /// A complex pair of multipliers crosses the unit circle.
    NeimarkSacker,
}

impl BifurcationKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Fold,
        Self::BranchPoint,
        Self::Hopf,
        Self::Flip,
        Self::NeimarkSacker,
    ];

    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::BranchPoint => "branch-point",
            Self::Hopf => "hopf",
            Self::Flip => "flip",
            Self::NeimarkSacker => "neimark-sacker",
        }
    }
}

/// A point of a trace at which a growth rate changes sign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crossing {
    /// The unknowns there.
    pub point: Vec<f64>,
    /// Nothing if the eigenvalue jumps across, at a kink or a pole of the equations.
    pub kind: Option<BifurcationKind>,
    /// The eigenvalue that crosses; of a pair, the upper one.
    pub eigenvalue: Complex<f64>,
    /// Whether the solutions are stable on one side.
    pub borders_stability: bool,
    /// How fast the parameter changes along the curve there, from 0 to 1.
    pub pace: f64,
    /// The sample before it, and the share of the way to the next.
    place: (usize, f64),
    /// The direction of the curve at that sample.
    pub(crate) tangent: Vec<f64>,
}

/// A part of a trace without a bifurcation inside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// Its solutions, with those at both ends.
    pub points: Vec<Vec<f64>>,
    /// Whether they are stable.
    pub is_stable: bool,
    /// Whether some direction neither grows nor decays all along it.
    pub is_neutral: bool,
}

struct Function<'a>(RefCell<&'a mut dyn FnMut(f64) -> f64>);

impl CostFunction for Function<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0.borrow_mut()(*x))
    }
}

/// A zero in [0, 1] of a function whose ends differ in sign, by Brent's method.
pub(crate) fn zero(function: &mut dyn FnMut(f64) -> f64) -> Option<f64> {
    Executor::new(
        Function(RefCell::new(function)),
        BrentRoot::new(0.0, 1.0, 1e-9),
    )
    .configure(|state| state.max_iters(60))
    .run()
    .ok()?
    .state
    .param
}

impl Trace {
    /// The bifurcations, in order.
    pub fn crossings(&self, curve: &mut dyn Curve) -> Vec<Crossing> {
        let count = self.samples.iter().map(|s| s.spectrum.growth.len()).max();
        let mut found: Vec<Crossing> = Vec::new();
        for k in 0..count.unwrap_or(0) {
            let sign = |i: usize| self.samples[i].spectrum.sign(k);
            let signed: Vec<usize> = (0..self.samples.len()).filter(|&i| sign(i) != 0).collect();
            for pair in signed
                .windows(2)
                .filter(|pair| sign(pair[0]) != sign(pair[1]))
            {
                let crossing = self.locate(curve, k, pair[0], pair[1]);
                // Both members of a pair cross, as do equal eigenvalues.
                let repeats = |old: &Crossing| {
                    old.kind == crossing.kind
                        && old.place.0 == crossing.place.0
                        && (old.place.1 - crossing.place.1).abs() < 1e-3
                        && modulus(old.eigenvalue - crossing.eigenvalue) <= 1e-4 * old.eigenvalue.im
                };
                if !found.iter().any(repeats) {
                    found.push(crossing);
                }
            }
        }
        let hidden: Vec<Crossing> = (found.iter())
            .filter_map(|onset| self.fold_beside(onset, curve))
            .collect();
        found.extend(hidden);
        found.sort_by(|a, b| (a.place.0.cmp(&b.place.0)).then(a.place.1.total_cmp(&b.place.1)));
        found
    }

    /// The fold in the same step as the onset of an oscillation, if the curve turns there and just one
    /// growth rate changes sign. Another has then crossed twice, as near a Bogdanov–Takens point.
    fn fold_beside(&self, onset: &Crossing, curve: &dyn Curve) -> Option<Crossing> {
        let index = onset.place.0;
        let (from, to, last) = (
            &self.samples[index],
            &self.samples[index + 1],
            onset.point.len() - 1,
        );
        let changes = from.spectrum.unstable().abs_diff(to.spectrum.unstable());
        if onset.eigenvalue.im == 0.0
            || changes != 1
            || from.tangent[last] * to.tangent[last] >= 0.0
        {
            return None;
        }
        let share = from.tangent[last] / (from.tangent[last] - to.tangent[last]);
        Some(Crossing {
            point: from.towards(to, share, &curve.scales(&from.point)),
            kind: Some(BifurcationKind::Fold),
            eigenvalue: from.spectrum.rest().into(),
            place: (index, share),
            ..onset.clone()
        })
    }

    /// The bifurcations that lie just where the trace stops at the value `end` of the parameter,
    /// less those that are `known`. No sign changes within the range there, so the curve is followed
    /// a little beyond it.
    pub(crate) fn crossings_at(
        &self,
        end: f64,
        curve: &mut dyn Curve,
        limits: &Limits,
        known: &[Crossing],
    ) -> Vec<Crossing> {
        let (mut found, last) = (known.to_vec(), limits.bounds.len() - 1);
        let mut inward: Vec<&Sample> = self.samples.iter().collect();
        for _ in self.ends {
            inward.reverse();
            let (tip, scales) = (inward[0], curve.scales(&inward[0].point));
            let gap = |point: &[f64]| (point[last] - end).abs() / scales[last];
            if gap(&tip.point) > 1e-4 {
                continue;
            }
            let is_clear = |sample: &&&Sample| distance(&sample.point, &tip.point, &scales) > 1e-3;
            let Some(mut seed) = inward.iter().find(is_clear).copied().cloned() else {
                continue;
            };
            // Beside an end at 0 the trace keeps no growth rates.
            seed.spectrum = curve.spectrum(&seed.point);
            let spectrum = curve.spectrum(&tip.point);
            let mut rates = spectrum.growth.iter().zip(&seed.spectrum.growth);
            if !rates.any(|(here, before)| here.abs() < 0.5 * before.abs()) {
                continue;
            }
            let reach = (2.0 * gap(&seed.point)).max(1e-3) * scales[last];
            let mut beyond = limits.clone();
            beyond.bounds[last] = (end - reach, end + reach);
            for mut crossing in Trace::through(curve, seed, &beyond).crossings(curve) {
                let repeats = |old: &Crossing| {
                    old.kind == crossing.kind
                        && distance(&old.point, &crossing.point, &scales) < 1e-6
                };
                if crossing.kind.is_some()
                    && gap(&crossing.point) < 1e-8
                    && !found.iter().any(repeats)
                {
                    crossing.point[last] = end;
                    found.push(crossing);
                }
            }
        }
        found.split_off(known.len())
    }

    /// The zero of growth rate `k`, which has opposite signs at two samples and none in between.
    fn locate(&self, curve: &mut dyn Curve, k: usize, first: usize, last: usize) -> Crossing {
        let growth = |i: usize| self.samples[i].spectrum.rate(k);
        let index = (first..last).find(|&i| growth(i + 1) * growth(first).signum() <= 0.0);
        let index = index.unwrap_or(first);
        let (from, to) = (&self.samples[index], &self.samples[index + 1]);
        let scales = curve.scales(&from.point);
        let share = zero(&mut |share| curve.spectrum(&from.towards(to, share, &scales)).rate(k));
        let nearer = f64::from(growth(index).abs() > growth(index + 1).abs());
        let share = share.unwrap_or(nearer);
        let point = from.towards(to, share, &scales);
        let spectrum = curve.spectrum(&point);

        let sides = [&self.samples[first], &self.samples[last]];
        let change = growth(first).abs().max(growth(last).abs());
        let value = spectrum.values().get(k).copied().unwrap_or_default();
        let rotation = value.im.abs();
        // A pair that passes through the real axis as it crosses does not oscillate.
        let rotates = rotation > 100.0 * spectrum.noise.min(1e-6) + 0.01 * change
            && sides
                .iter()
                .filter_map(|side| side.spectrum.values().get(k))
                .all(|value| value.im.abs() < 2.0 * rotation);
        // One side of a jump may itself be near 0, so both are looked at.
        let jumps = [-BESIDE, BESIDE].into_iter().any(|offset| {
            let beside = curve.spectrum(&from.towards(to, share + offset, &scales));
            (beside.growth.get(k)).is_none_or(|g| g.abs() > JUMP * change + spectrum.noise)
        });
        // On a kink itself, a sample may have the tangent of either side.
        let is_clear = |sample: &&Sample| !jumps || distance(&sample.point, &point, &scales) > 1e-5;
        let (earlier, later) = (&self.samples[..=first], &self.samples[last..]);
        let before = earlier.iter().rfind(is_clear).unwrap_or(sides[0]);
        let after = later.iter().find(is_clear).unwrap_or(sides[1]);
        let turns = [before, after].map(|side| side.tangent[point.len() - 1] > 0.0);
        let is_map = spectrum.dynamics == Dynamics::Map;
        let kind = match (rotates, is_map) {
            _ if jumps => (turns[0] != turns[1]).then_some(BifurcationKind::Fold),
            (true, false) => Some(BifurcationKind::Hopf),
            (true, true) => Some(BifurcationKind::NeimarkSacker),
            (false, true) if value.re < 0.0 => Some(BifurcationKind::Flip),
            _ if turns[0] != turns[1] => Some(BifurcationKind::Fold),
            _ => Some(BifurcationKind::BranchPoint),
        };
        let eigenvalue = match kind {
            Some(BifurcationKind::Hopf | BifurcationKind::NeimarkSacker) => {
                Complex::new(value.re, rotation)
            }
            Some(BifurcationKind::Flip) => Complex::new(-1.0, 0.0),
            _ => Complex::new(spectrum.rest(), 0.0),
        };
        let end = point.len() - 1;
        Crossing {
            pace: from.tangent[end].abs().max(to.tangent[end].abs()) / scales[end],
            point,
            kind,
            eigenvalue,
            borders_stability: sides.iter().any(|side| side.spectrum.is_stable()),
            place: (index, share),
            tangent: from.tangent.clone(),
        }
    }

    /// The trace cut at its crossings, with as many solutions as it takes to draw them.
    pub fn stretches(&self, curve: &dyn Curve, crossings: &[Crossing]) -> Vec<Stretch> {
        let mut extent = curve.scales(&self.samples[0].point);
        for sample in &self.samples {
            let scales = extent.iter_mut().zip(curve.scales(&sample.point));
            scales.for_each(|(largest, scale)| *largest = scale.max(*largest));
        }
        let mut stretches = Vec::new();
        let mut start = (0, &self.samples[0].point);
        let count = self.samples.len();
        let end = (count, &self.samples[count - 1].point);
        let cuts = crossings.iter().map(|cut| (cut.place.0 + 1, &cut.point));
        for cut in cuts.chain([end]) {
            let inner = &self.samples[start.0..cut.0];
            if inner.is_empty() {
                continue;
            }
            let mut points = vec![start.1.clone()];
            for sample in inner {
                let scales = curve.scales(&sample.point);
                let is_apart = |other: &[f64]| {
                    distance(&sample.point, other, &extent) >= DRAWN
                        || distance(&sample.point, other, &scales) >= DRAWN_NEARBY
                };
                if is_apart(&points[points.len() - 1]) && is_apart(cut.1) {
                    points.push(sample.point.clone());
                }
            }
            points.push(cut.1.clone());
            let spectra = || inner.iter().map(|sample| &sample.spectrum);
            stretches.push(Stretch {
                points,
                is_stable: spectra().any(|s| s.is_stable()) && spectra().all(|s| s.unstable() == 0),
                is_neutral: inner.len() > 4
                    && spectra().all(|s| (0..s.growth.len()).any(|k| s.sign(k) == 0)),
            });
            start = cut;
        }
        stretches
    }
}
