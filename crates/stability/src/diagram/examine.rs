//! From a crossing to a bifurcation, and to the seeds of the branches that start there.

use nalgebra::DMatrix;

use super::orbits::{Orbit, Orbits};
use super::tracer::Tracer;
use super::{Bifurcation, Remark, seeds};
use crate::BifurcationKind::{self, BranchPoint, Flip, Fold, Hopf, NeimarkSacker};
use crate::characteristic::Characteristic;
use crate::continuation::{Crossing, parameter_scale};
use crate::linear::distance;
use crate::normal_form::{Onset, eigenvector};
use crate::spectrum::product;
use crate::{Complex, Criticality};

/// The solution at a crossing, linearised.
struct Critical {
    orbit: Orbit,
    parameter: f64,
    eigenvalue: Complex<f64>,
    /// Over the whole cycle, from its first state.
    equation: Characteristic,
    /// The sizes of that state.
    scales: Vec<f64>,
}

fn is_real(kind: BifurcationKind) -> bool {
    matches!(kind, Fold | BranchPoint)
}

impl Tracer<'_> {
    /// Lists a crossing, unless another branch has, and seeds the branches that start there.
    pub fn examine(&mut self, curve: &mut Orbits, crossing: &Crossing) {
        let (mut orbit, parameter) = curve.unpack(&crossing.point);
        let parameter = self.scan.rounded(parameter);
        self.snap(&mut orbit);
        let highest = orbit
            .iter()
            .max_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let state = highest.unwrap_or(&orbit[0]).clone();
        let Some(kind) = crossing.kind else {
            return self.diagram.remarks.push(Remark::Jump(parameter, state));
        };
        let mut bifurcation = Bifurcation {
            kind,
            parameter,
            state,
            curve: self.curves,
            period: curve.period,
            borders_stability: crossing.borders_stability,
            frequency: None,
            criticality: None,
            coefficient: None,
            mode: Vec::new(),
        };
        if let Some(old) = self.listed(&bifurcation) {
            old.borders_stability |= crossing.borders_stability;
            if kind == BranchPoint {
                old.kind = kind;
            }
            return;
        }
        let critical = Critical {
            equation: curve.characteristic(&orbit, parameter),
            scales: self.sizes(&orbit[0]),
            eigenvalue: crossing.eigenvalue,
            orbit,
            parameter,
        };
        if !is_real(kind) {
            critical.describe_onset(curve, &mut bifurcation);
        }
        self.diagram.bifurcations.push(bifurcation);

        // Cycles that double while unstable only crowd the diagram.
        let doubles = kind == Flip
            && 2 * curve.period <= self.max_period()
            && (curve.period == 1 || crossing.borders_stability);
        if doubles {
            self.branch_off(&critical, 2, None);
        } else if kind == BranchPoint {
            self.branch_off(&critical, 1, Some(curve.unpack(&crossing.tangent)));
        }
    }

    fn sizes(&self, state: &[f64]) -> Vec<f64> {
        let pairs = state.iter().zip(self.floors);
        pairs.map(|(x, floor)| x.abs() + floor).collect()
    }

    /// The same bifurcation, if it is in the diagram already.
    fn listed(&mut self, new: &Bifurcation) -> Option<&mut Bifurcation> {
        let scales = self.sizes(&new.state);
        let reach = parameter_scale(new.parameter, self.scan.from, self.scan.to);
        self.diagram.bifurcations.iter_mut().find(|old| {
            let tolerance = match (old.curve == new.curve, old.kind == new.kind) {
                (true, _) => 1e-8,
                (_, true) => 1e-6,
                _ => 1e-5,
            };
            // Rounding beside a face blurs the state at which another branch sees an invasion.
            let is_invasion =
                new.kind == BranchPoint && old.curve != new.curve && old.state.contains(&0.0);
            let blur = if is_invasion { 10.0 } else { 1.0 };
            // Where a cycle meets another branch, both see the same point.
            (old.kind == BranchPoint && is_real(new.kind)
                || old.kind == Fold && new.kind == BranchPoint
                || old.kind == new.kind && old.curve != new.curve)
                && old.period == new.period
                && (old.parameter - new.parameter).abs() < tolerance * reach
                && distance(&old.state, &new.state, &scales) < tolerance * blur
        })
    }

    /// Seeds the solutions of `laps` times the period that lie along the critical eigenvectors,
    /// and off the `known` branch's direction in the states and the parameter.
    fn branch_off(&mut self, at: &Critical, laps: usize, known: Option<(Orbit, f64)>) {
        let mut whole = self.curve(&vec![true; at.scales.len()], laps * at.orbit.len());
        let orbit: Orbit = (at.orbit.iter().cycle().take(whole.period).cloned()).collect();
        let steps = whole.steps(&orbit, at.parameter);
        let point = whole.pack(&orbit, at.parameter);
        let tangent = known.map(|(direction, speed)| whole.pack(&direction, speed));
        let bounds = whole.limits(&self.diagram.bounds).bounds;
        for mode in at.real_modes() {
            let mut carried = DMatrix::from_vec(mode.len(), 1, mode);
            let carry = |step| {
                let next = product(step, &carried);
                std::mem::replace(&mut carried, next).data.into()
            };
            let mode = whole.pack(&steps.iter().map(carry).collect::<Orbit>(), 0.0);
            let found = seeds::beside(&mut whole, &point, tangent.as_deref(), &mode, &bounds);
            self.sow(&whole, &found);
        }
    }
}

impl Critical {
    /// Adds how the oscillation of a Hopf, flip or Neimark–Sacker point begins.
    fn describe_onset(&self, curve: &mut Orbits, bifurcation: &mut Bifurcation) {
        let value = self.eigenvalue;
        let mode = eigenvector(&self.equation, value, &self.scales, 0);
        let mut onset = Onset {
            field: &mut curve.field,
            state: &self.orbit[0],
            period: curve.period,
            equation: &self.equation,
            scales: &self.scales,
        };
        let found = mode.as_ref().and_then(|q| onset.criticality(value, q));
        let (criticality, coefficient) = found.unzip();
        bifurcation.mode = mode.unwrap_or_default();
        bifurcation.criticality = criticality.or(Some(Criticality::Degenerate));
        bifurcation.coefficient = coefficient;
        bifurcation.frequency = match bifurcation.kind {
            Hopf => Some(value.im),
            NeimarkSacker => Some(libm::atan2(value.im, value.re)),
            _ => None,
        };
    }

    /// The eigenvector of a real eigenvalue, or several of one that is multiple.
    fn real_modes(&self) -> Vec<Vec<f64>> {
        let mut modes: Vec<Vec<f64>> = Vec::new();
        let drawn = |draw| eigenvector(&self.equation, self.eigenvalue, &self.scales, draw);
        for mode in (0..8).filter_map(drawn) {
            let mode: Vec<f64> = mode.iter().map(|z| z.re).collect();
            if (modes.iter()).any(|old| distance(old, &mode, &self.scales) < 1e-3) {
                break;
            }
            modes.push(mode);
        }
        modes
    }
}
