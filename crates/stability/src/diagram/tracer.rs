//! From seeds to branches, and from their bifurcations to new seeds.

use std::collections::{BTreeMap, VecDeque};

use super::orbits::{Orbit, Orbits};
use super::seeds::{self, Seed};
use super::{Branch, Diagram, Remark, Scan};
use crate::characteristic::Pursuit;
use crate::continuation::{Crossing, Curve, End, Limits, Sample, Trace, parameter_scale};
use crate::linear::LeastSquares;
use crate::progress::Budget;
use crate::search::{Faces, Probe};
use crate::{BifurcationKind, System};

/// The random starts for closed branches, which the faces share.
pub(super) const SCATTERED: usize = 96;
/// A value within this share of the range from an end counts as that end.
const AT_END: f64 = 1e-6;
/// More branches than this could be neither drawn nor read.
pub(super) const MAX_CURVES: usize = 3000;
/// A state below this share of its usual size is 0, to within the corrector's tolerance.
pub(super) const ABSENT: f64 = 1e-8;

/// With delays, so many stable roots are watched, to see one coming before it crosses.
const WATCHED: usize = 3;

/// Follows the branches of one diagram.
pub(super) struct Tracer<'a> {
    pub system: &'a System,
    pub parameters: &'a [f64],
    pub scan: &'a Scan,
    pub floors: &'a [f64],
    pub probe: Probe<'a>,
    pub budget: &'a Budget<'a>,
    /// What a Newton step is charged, for each step of a cycle.
    pub step_seconds: f64,
    pub pending: VecDeque<Seed>,
    /// By period and face.
    pub traces: BTreeMap<(usize, Vec<bool>), Vec<Trace>>,
    pub curves: usize,
    /// The ends of the range at which a bifurcation is looked for.
    pub ends: Vec<f64>,
    pub diagram: Diagram,
}

/// Whether each state is not 0 somewhere on an orbit.
fn present(orbit: &Orbit) -> Vec<bool> {
    let is_present = |i: usize| orbit.iter().any(|state| state[i] != 0.0);
    (0..orbit[0].len()).map(is_present).collect()
}

/// The solution at `point` with the direction of its branch, if just one branch passes there.
pub(super) fn first_sample(curve: &mut Orbits, point: &[f64], limits: &Limits) -> Option<Sample> {
    let Scan { from, to, .. } = *curve.scan;
    let slopes = LeastSquares::new(curve.linearise(point, point)?.1, &curve.scales(point))?;
    let [tangent] = &slopes.null_space(1, 1e-11)[..] else {
        return None;
    };
    // Where a rate is 0 at the end of the range, every state may be at rest.
    let (last, parameter) = (point.len() - 1, point[point.len() - 1]);
    let room = (parameter - from).min(to - parameter);
    let is_wall = room.max(tangent[last].abs()) < 1e-8 * parameter_scale(parameter, from, to);
    if is_wall || curve.collapses(point, point) {
        return None;
    }
    let mut sample = Sample::correct(curve, point, tangent, limits.tolerance)?;
    sample.point[last] = sample.parameter().clamp(from, to);
    Some(sample)
}

impl<'a> Tracer<'a> {
    pub fn curve(&self, face: &[bool], period: usize) -> Orbits<'a> {
        Orbits {
            field: self.system.at(self.parameters),
            scan: self.scan,
            floors: self.floors,
            free: (0..face.len()).filter(|&i| face[i]).collect(),
            absent: (face.iter().zip(&self.diagram.bounds))
                .map(|(free, range)| !free && range.0 >= 0.0)
                .collect(),
            period,
            budget: self.budget,
            step_seconds: self.step_seconds * period as f64,
            pursuit: Pursuit::new(WATCHED),
        }
    }

    /// The longest cycle that is followed. With delays, its states alone would not describe one.
    pub fn max_period(&self) -> usize {
        if self.system.has_delays() {
            1
        } else {
            self.scan.max_period
        }
    }

    /// Sets to 0 the states that are 0 to within the corrector's tolerance.
    pub fn snap(&self, orbit: &mut Orbit) {
        for (i, floor) in self.floors.iter().enumerate() {
            if orbit.iter().all(|state| state[i].abs() < ABSENT * floor) {
                orbit.iter_mut().for_each(|state| state[i] = 0.0);
            }
        }
    }

    pub fn sow(&mut self, curve: &Orbits, points: &[Vec<f64>]) {
        for point in points {
            let (mut orbit, parameter) = curve.unpack(point);

            self.snap(&mut orbit);
            let is_inside =
                |(x, (low, high)): (&f64, &(f64, f64))| *x != 0.0 || (low..=high).contains(&x);
            if orbit[0].iter().zip(&self.diagram.bounds).all(is_inside) {
                self.pending.push_back(Seed {
                    orbit,
                    parameter,
                    is_certain: false,
                });
            }
        }
    }

    /// Seeds the branches that lie between the slices.
    pub fn scatter(&mut self, faces: &Faces) {
        for face in faces.all.iter().filter(|face| face.contains(&true)) {
            let mut curve = self.curve(face, 1);
            let bounds = curve.limits(&self.diagram.bounds).bounds;
            // Half of the starts are of the size that the states mostly have.
            let mut usual = bounds.clone();
            for ((low, high), &i) in usual.iter_mut().zip(&curve.free) {
                let (centre, near) = (0.0_f64.clamp(*low, *high), 10.0 * self.floors[i]);
                (*low, *high) = (low.max(centre - near), high.min(centre + near));
            }
            for draw in 0..(SCATTERED / faces.all.len()).max(1) {
                let start = seeds::drawn([&bounds, &usual][draw % 2], draw);
                let point = seeds::scattered(&mut curve, start, &bounds, draw);
                self.sow(&curve, point.as_slice());
            }
        }
    }

    pub fn finish(mut self) -> Diagram {
        self.grow_all();
        if self.system.is_map() && self.max_period() > 1 {
            for end in [self.scan.from, self.scan.to] {
                self.sow_settled(end);
                self.grow_all();
            }
        }
        let mut diagram = self.diagram;
        if self.budget.is_spent() || self.curves == MAX_CURVES {
            diagram.remarks.retain(|remark| *remark != Remark::CutShort);
            diagram.remarks.insert(0, Remark::CutShort);
        }
        (diagram.bifurcations).sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        diagram.remarks.dedup();
        diagram
    }

    /// If nothing is stable at an end of the range, a cycle there may come from a flip beyond it.
    fn sow_settled(&mut self, end: f64) {
        let reach = AT_END * parameter_scale(end, self.scan.from, self.scan.to);
        let reaches = |branch: &Branch| branch.points.iter().any(|at| (at.0 - end).abs() < reach);
        if (self.diagram.branches.iter()).any(|branch| branch.is_stable && reaches(branch)) {
            return;
        }
        let mut parameters = self.parameters.to_vec();
        parameters[self.scan.parameter] = end;
        let (mut field, start) = (self.system.at(&parameters), self.system.start(&parameters));
        if let Some(mut orbit) =
            seeds::settled(&mut field, start, self.floors, self.scan.max_period)
        {
            self.snap(&mut orbit);
            self.pending.push_back(Seed {
                orbit,
                parameter: end,
                is_certain: false,
            });
        }
    }

    pub fn grow_all(&mut self) {
        let (mut faces, mut barren) = (BTreeMap::new(), Vec::new());
        while let Some(seed) = self.pending.pop_front() {
            if self.curves == MAX_CURVES || self.budget.is_spent() {
                return;
            }
            let present = present(&seed.orbit);
            let face =
                (faces.entry(present.clone())).or_insert_with(|| self.probe.closure(present));
            if self.grow(&seed, face).is_none() && seed.is_certain {
                barren.push((seed, face.clone()));
            }
        }
        // A branch from another seed may have passed through since.
        if let Some((seed, _)) = barren
            .iter()
            .find(|(seed, face)| !self.is_covered(seed, face))
        {
            (self.diagram.remarks).push(Remark::Lost(seed.parameter, seed.orbit[0].clone()));
        }
    }

    fn is_covered(&self, seed: &Seed, face: &[bool]) -> bool {
        let Some(known) = self.traces.get(&(seed.orbit.len(), face.to_vec())) else {
            return false;
        };
        let (mut curve, mut orbit) = (self.curve(face, seed.orbit.len()), seed.orbit.clone());
        let limits = curve.limits(&self.diagram.bounds);
        (0..orbit.len()).any(|_| {
            orbit.rotate_left(1);
            let point = curve.pack(&orbit, seed.parameter);
            (known.iter()).any(|trace| trace.covers(&mut curve, &point, &limits))
        })
    }

    /// Follows the branch through a seed, unless that is done. Gives nothing if there is none.
    fn grow(&mut self, seed: &Seed, face: &[bool]) -> Option<()> {
        if self.is_covered(seed, face) {
            return Some(());
        }
        let mut curve = self.curve(face, seed.orbit.len());
        let limits = curve.limits(&self.diagram.bounds);
        let point = curve.pack(&seed.orbit, seed.parameter);
        let sample = first_sample(&mut curve, &point, &limits)?;
        let trace = Trace::through(&mut curve, sample, &limits);
        // A seed at the very end of a known branch, or within rounding of one on a smaller face, is
        // not always seen to lie on it.
        let (mut orbit, parameter) = curve.unpack(&trace.samples[trace.samples.len() / 2].point);
        self.snap(&mut orbit);
        let middle_face = self.probe.closure(present(&orbit));
        let middle = Seed {
            orbit,
            parameter,
            ..*seed
        };
        let lies_at = |end: f64| {
            let reach = AT_END * parameter_scale(end, self.scan.from, self.scan.to);
            (trace.samples.iter()).all(|sample| (sample.parameter() - end).abs() < reach)
        };
        if lies_at(self.scan.from) || lies_at(self.scan.to) {
            return None;
        }
        if trace.samples.len() < 2 || (!seed.is_certain && self.is_covered(&middle, &middle_face)) {
            return None;
        }
        let crossings = trace.crossings(&mut curve);
        self.record(&curve, &trace, &crossings);
        for crossing in &crossings {
            self.examine(&mut curve, crossing);
        }
        for end in self.ends.clone() {
            for crossing in trace.crossings_at(end, &mut curve, &limits, &crossings) {
                self.examine(&mut curve, &crossing);
            }
        }
        let known = self.traces.entry((curve.period, face.to_vec()));
        known.or_default().push(trace);
        self.curves += 1;
        Some(())
    }

    fn record(&mut self, curve: &Orbits, trace: &Trace, crossings: &[Crossing]) {
        let unsure = trace
            .samples
            .iter()
            .filter(|sample| !sample.spectrum.is_sure());
        let values = unsure.map(|sample| (sample.parameter(), sample.parameter()));
        let range = values.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        (self.diagram.remarks).extend(range.map(|(low, high)| Remark::Unsure(low, high)));
        let first = self.diagram.branches.len();
        for stretch in trace.stretches(curve, crossings) {
            let points = stretch.points.iter().map(|point| curve.unpack(point));
            let mut points: Vec<(f64, Orbit)> =
                points.map(|(orbit, value)| (value, orbit)).collect();
            for end in [0, points.len() - 1] {
                self.snap(&mut points[end].1);
                points[end].0 = self.scan.rounded(points[end].0);
            }
            if stretch.is_neutral {
                let ends = [points[0].0, points[points.len() - 1].0];
                (self.diagram.remarks)
                    .push(Remark::Neutral(ends[0].min(ends[1]), ends[0].max(ends[1])));
            }
            self.diagram.branches.push(Branch {
                curve: self.curves,
                period: curve.period,
                is_stable: stretch.is_stable,
                points,
            });
        }
        let pieces = [first, self.diagram.branches.len() - 1];
        for (side, piece) in pieces.into_iter().enumerate() {
            let Branch {
                points, is_stable, ..
            } = &mut self.diagram.branches[piece];
            let end = side * (points.len() - 1);
            let (value, orbit) = &mut points[end];
            match trace.ends[side] {
                End::Lost if self.budget.is_spent() => {}
                End::Bound(k)
                    if *is_stable
                        && curve.period == 1
                        && curve.free.get(k).is_some_and(|&i| orbit[0][i] != 0.0) =>
                {
                    self.diagram.exits.push(*value);
                }
                End::Lost => (self.diagram.remarks).push(Remark::Lost(*value, orbit[0].clone())),
                // The steps stop just short of the flip, where the two halves of the cycle meet.
                End::Collapsed => {
                    let reach = 1e-3 * parameter_scale(*value, self.scan.from, self.scan.to);
                    let flips = self.diagram.bifurcations.iter().filter(|flip| {
                        flip.kind == BifurcationKind::Flip
                            && 2 * flip.period == curve.period
                            && (flip.parameter - *value).abs() < reach
                    });
                    let gap = |other: &f64| (other - *value).abs();
                    let nearest = flips
                        .map(|flip| flip.parameter)
                        .min_by(|a, b| gap(a).total_cmp(&gap(b)));
                    *value = nearest.unwrap_or(*value);
                    let (one, other) = orbit.split_at_mut(curve.period / 2);
                    for (a, b) in one.iter_mut().flatten().zip(other.iter_mut().flatten()) {
                        *a = 0.5 * (*a + *b);
                        *b = *a;
                    }
                }
                _ => {}
            }
        }
    }
}
