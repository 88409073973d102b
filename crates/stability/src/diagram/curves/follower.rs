//! From the bifurcations of diagrams to curves, each followed once.

use nalgebra::Complex;

use super::locus::{Extra, Locus};
use super::{BifurcationCurve, CurvePoint, Curves, SpecialKind, SpecialPoint};
use crate::BifurcationKind::{self, BranchPoint, Fold, Hopf, NeimarkSacker};
use crate::characteristic::Pursuit;
use crate::continuation::{Curve, End, Sample, Trace, parameter_scale};
use crate::diagram::orbits::{Orbit, Orbits};
use crate::diagram::tracer::ABSENT;
use crate::linear::{LeastSquares, distance};
use crate::normal_form::eigenvector;
use crate::progress::Budget;
use crate::search::Probe;
use crate::spectrum::{blocks, modulus};
use crate::{Bifurcation, Scan, System};

/// More curves than this could not be told apart in a figure.
pub(super) const MOST_CURVES: usize = 200;
/// Places this close, in the units of a curve's steps, are the same end.
const NEAR: f64 = 1e-3;
/// A curve of Hopf points that is lost below this share of its highest frequency has reached its end.
const FADING: f64 = 0.02;
/// Kept points are this far apart, in the units of a curve's steps.
const DRAWN: f64 = 0.008;

/// Where a curve starts.
struct Seed {
    kind: BifurcationKind,
    orbit: Orbit,
    parameters: [f64; 2],
    /// The frequency or the angle, or 0.
    rotation: f64,
}

pub(super) struct Follower<'a> {
    pub system: &'a System,
    pub parameters: &'a [f64],
    pub scans: [&'a Scan; 2],
    pub floors: &'a [f64],
    pub bounds: Vec<(f64, f64)>,
    pub probe: Probe<'a>,
    pub budget: &'a Budget<'a>,
    /// One for each of the curves in `found`.
    pub traces: Vec<(Locus<'a>, Trace)>,
    pub found: Curves,
}

impl<'a> Follower<'a> {
    fn sizes(&self, state: &[f64]) -> Vec<f64> {
        (state.iter().zip(self.floors))
            .map(|(x, floor)| x.abs() + floor)
            .collect()
    }

    /// Whether a place lies within a share of the plane's edge. Equations are often singular there.
    fn is_on_edge(&self, parameters: [f64; 2], share: f64) -> bool {
        (self.scans.iter().zip(parameters)).any(|(scan, value)| {
            (value - scan.from).min(scan.to - value)
                < share * parameter_scale(value, scan.from, scan.to)
        })
    }

    fn is_near(&self, a: &CurvePoint, b: &CurvePoint) -> bool {
        let scale =
            |k: usize| parameter_scale(a.parameters[k], self.scans[k].from, self.scans[k].to);
        distance(&a.parameters, &b.parameters, &[scale(0), scale(1)]) < NEAR
            && distance(&a.state, &b.state, &self.sizes(&a.state)) < 10.0 * NEAR
    }

    /// Follows the curve through a bifurcation of a diagram, and those that branch from it.
    pub fn sow(&mut self, found: &Bifurcation, parameters: [f64; 2]) {
        if self.is_on_edge(parameters, 1e-6) {
            return;
        }
        let mut field = self.system.at(self.parameters);
        (0..2).for_each(|k| field.set(self.scans[k].parameter, parameters[k]));
        let steps = std::iter::successors(Some(found.state.clone()), |state| {
            Some(field.slopes(state).0)
        });
        let seed = Seed {
            kind: found.kind,
            orbit: steps.take(found.period).collect(),
            parameters,
            rotation: found.frequency.unwrap_or(0.0),
        };
        let known = self.found.special.len();
        if self.grow(&seed).is_none() && !self.budget.is_spent() {
            self.found.lost.push((seed.kind, parameters));
        }
        self.join(known);
    }

    /// Starts a curve of Hopf points at each new Bogdanov–Takens point that has none.
    fn join(&mut self, mut next: usize) {
        while let Some(SpecialPoint { kind, point, .. }) = self.found.special.get(next).cloned() {
            next += 1;
            let mut hopf = self.found.curves.iter().filter(|curve| curve.kind == Hopf);
            let ends_here = |curve: &BifurcationCurve| {
                [0, curve.points.len() - 1]
                    .iter()
                    .any(|&end| self.is_near(&point, &curve.points[end]))
            };
            if kind != SpecialKind::BogdanovTakens || hopf.any(ends_here) {
                continue;
            }
            let mut seed = Seed {
                kind: Fold,
                orbit: vec![point.state],
                parameters: point.parameters,
                rotation: 0.0,
            };
            let rate = self.locus(&seed).map_or(0.0, |(mut locus, at)| {
                let part = locus.equation(&at).among(&locus.critical);
                part.balanced().size()
            });
            seed.kind = Hopf;
            let is_started = [1e-2, 1e-3, 1e-4, 1e-5].into_iter().any(|share| {
                seed.rotation = share * rate;
                self.grow(&seed).is_some()
            });
            if !is_started {
                self.found.lost.push((Hopf, seed.parameters));
            }
        }
    }

    /// The equations of the curve through a seed, and the seed as their unknowns.
    fn locus(&mut self, seed: &Seed) -> Option<(Locus<'a>, Vec<f64>)> {
        let (n, period) = (self.floors.len(), seed.orbit.len());
        let is_present = |i: usize| seed.orbit.iter().any(|state| state[i] != 0.0);
        let face = self.probe.closure((0..n).map(is_present).collect());
        let free = Vec::from_iter((0..n).filter(|&i| face[i]));
        let mut locus = Locus {
            orbits: Orbits {
                field: self.system.at(self.parameters),
                scan: self.scans[0],
                floors: self.floors,
                absent: (0..n)
                    .map(|i| !face[i] && self.bounds[i].0 >= 0.0)
                    .collect(),
                free: free.clone(),
                period,
                budget: self.budget,
                // Each unknown takes two more Jacobians.
                step_seconds: self.system.step_seconds(n)
                    * (period * (2 * period * free.len() + 8)) as f64,
                pursuit: Pursuit::new(3),
            },
            second: self.scans[1],
            kind: seed.kind,
            extra: match seed.kind {
                Hopf => Extra::Frequency(seed.rotation),
                NeimarkSacker => Extra::Angle,
                _ => Extra::None,
            },
            critical: Vec::new(),
        };
        // The critical states are the loop in which both eigenvectors are large.
        let point = locus.pack(&seed.orbit, seed.parameters, seed.rotation);
        let (equation, value) = (locus.equation(&point), locus.eigenvalue(&point));
        let sizes = self.sizes(&seed.orbit[0]);
        let right = eigenvector(&equation, value, &sizes, 0)?;
        let left = eigenvector(
            &equation.transposed(),
            value,
            &Vec::from_iter(sizes.iter().map(|size| 1.0 / size)),
            0,
        )?;
        let share = |states: &Vec<usize>| {
            states
                .iter()
                .map(|&i| modulus(left[i] * right[i]))
                .sum::<f64>()
        };
        locus.critical = (blocks(&locus.magnitudes(&point)).into_iter())
            .max_by(|a, b| share(a).total_cmp(&share(b)))?;
        if seed.kind == BranchPoint && face[locus.critical[0]] {
            (locus.extra, locus.critical) = (Some(Extra::Push).filter(|_| period == 1)?, free);
        }
        let point = locus.pack(&seed.orbit, seed.parameters, seed.rotation);
        Some((locus, point))
    }

    /// Follows the curve through a seed, unless that is done. Gives nothing if there is none.
    fn grow(&mut self, seed: &Seed) -> Option<()> {
        if self.traces.len() == MOST_CURVES {
            return Some(());
        }
        let (mut locus, point) = self.locus(seed)?;
        let limits = locus.limits(&self.bounds);
        let slopes = LeastSquares::new(locus.linearise(&point, &point)?.1, &locus.scales(&point))?;
        let sample = Sample::correct(
            &mut locus,
            &point,
            &slopes.null_space(1, 0.0).pop()?,
            limits.tolerance,
        )?;
        let (mut orbit, parameters) = locus.unpack(&sample.point);
        let extra = sample.point[locus.own()];
        if matches!(seed.kind, Hopf | NeimarkSacker) && extra < 0.1 * seed.rotation {
            return None;
        }
        let is_alike = |own: &Locus| {
            (own.kind, own.orbits.period, &own.orbits.free)
                == (seed.kind, seed.orbit.len(), &locus.orbits.free)
        };
        let is_covered =
            (self.traces.iter_mut().filter(|own| is_alike(&own.0))).any(|(own, trace)| {
                (0..orbit.len()).any(|_| {
                    orbit.rotate_left(1);
                    let point = own.pack(&orbit, parameters, extra);
                    trace.covers(own, &point, &limits)
                })
            });
        let is_inside = |(x, (low, high)): (&f64, &(f64, f64))| (low..=high).contains(&x);
        if !is_covered && sample.point.iter().zip(&limits.bounds).all(is_inside) {
            let trace = Trace::through(&mut locus, sample, &limits);
            (trace.samples.len() > 2).then_some(())?;
            self.record(locus, trace, limits.tolerance);
        }
        Some(())
    }

    fn point(&self, locus: &mut Locus, point: &[f64]) -> CurvePoint {
        let (orbit, parameters) = locus.unpack(point);
        let (value, spectrum) = (
            locus.eigenvalue(point),
            locus.orbits.spectrum(&point[..locus.own()]),
        );
        // Every eigenvalue but the critical ones must be stable.
        let gap = |k: &usize| {
            let own = spectrum.values()[*k];
            modulus(Complex::new(own.re, own.im.abs()) - value)
        };
        let mut others = Vec::from_iter(0..spectrum.values().len());
        others.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut others = others.into_iter().skip(1 + usize::from(value.im != 0.0));
        let highest = orbit.into_iter().reduce(|a, b| if b > a { b } else { a });
        let snapped = |(x, floor): (f64, &f64)| if x.abs() < ABSENT * floor { 0.0 } else { x };
        CurvePoint {
            parameters,
            state: highest
                .into_iter()
                .flatten()
                .zip(self.floors)
                .map(snapped)
                .collect(),
            frequency: matches!(locus.kind, Hopf | NeimarkSacker).then_some(point[locus.own()]),
            borders_stability: !spectrum.values().is_empty()
                && others.all(|k| spectrum.sign(k) <= 0),
        }
    }

    fn record(&mut self, mut locus: Locus<'a>, trace: Trace, tolerance: f64) {
        let (special, last) = (locus.special(&trace, tolerance), trace.samples.len() - 1);
        let (mut points, mut kept) = (Vec::new(), &trace.samples[0].point);
        for (index, Sample { point, .. }) in trace.samples.iter().enumerate() {
            if index == 0 || index == last || distance(point, kept, &locus.scales(point)) >= DRAWN {
                points.push(self.point(&mut locus, point));
                kept = point;
            }
            for (_, kind, point) in special.iter().filter(|special| special.0 == index) {
                let mut point = self.point(&mut locus, point);
                // Beside a double 0 the signs are those of rounding. One side has what the curve had.
                point.borders_stability |= points.last().is_some_and(|last| last.borders_stability);
                self.found.special.push(SpecialPoint {
                    kind: *kind,
                    curve: self.traces.len(),
                    point: point.clone(),
                });
                points.push(point);
            }
        }
        let highest = (points.iter().filter_map(|point| point.frequency)).fold(0.0, f64::max);
        let mut folds = Vec::new();
        for (end, tip) in trace
            .ends
            .into_iter()
            .zip([&points[0], &points[points.len() - 1]])
        {
            let has_faded = tip
                .frequency
                .is_some_and(|frequency| frequency < FADING * highest);
            let has_parted = locus.extra == Extra::Push && end == End::Bound(locus.own());
            if has_faded && locus.kind == Hopf && !self.is_on_edge(tip.parameters, NEAR) {
                folds.push(Seed {
                    kind: Fold,
                    orbit: vec![tip.state.clone()],
                    parameters: tip.parameters,
                    rotation: 0.0,
                });
            } else if (end == End::Lost || has_parted)
                && !has_faded
                && !self.is_on_edge(tip.parameters, NEAR)
            {
                self.found.lost.push((locus.kind, tip.parameters));
            }
        }
        let (kind, period) = (locus.kind, locus.orbits.period);
        self.found.curves.push(BifurcationCurve {
            kind,
            period,
            points,
        });
        self.traces.push((locus, trace));
        // The frequency may also fade where a species dies out, and then no fold is there.
        for seed in folds {
            let sizes = self.sizes(&seed.orbit[0]);
            let is_clear = |(x, size): (&f64, &f64)| *x == 0.0 || x.abs() > NEAR * size;
            if seed.orbit[0].iter().zip(&sizes).all(is_clear) {
                self.grow(&seed);
            }
        }
    }

    /// The curves, with each one of Hopf points drawn out to the Bogdanov–Takens points that it nears.
    pub fn finish(mut self) -> Curves {
        let mut curves = std::mem::take(&mut self.found.curves);
        let special = self.found.special.iter();
        for SpecialPoint { point: tip, .. } in
            special.filter(|special| special.kind == SpecialKind::BogdanovTakens)
        {
            for curve in curves.iter_mut().filter(|curve| curve.kind == Hopf) {
                for end in [0, curve.points.len() - 1] {
                    let end = &mut curve.points[end];
                    if self.is_near(tip, end) {
                        (end.parameters, end.frequency) = (tip.parameters, Some(0.0));
                        end.state.clone_from(&tip.state);
                    }
                }
            }
        }
        self.found.is_cut_short |= self.budget.is_spent() || curves.len() == MOST_CURVES;
        (self.found.special)
            .sort_by(|a, b| a.point.parameters[0].total_cmp(&b.point.parameters[0]));
        Curves {
            curves,
            ..self.found
        }
    }
}
