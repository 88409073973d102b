//! From seeds to branches, and from their bifurcations to new seeds.

use std::collections::{BTreeMap, VecDeque};

use rayon::prelude::*;

use super::orbits::{Orbit, Orbits};
use super::seeds::{self, Seed};
use super::{Branch, Diagram, Remark, Scan};
use crate::continuation::{Crossing, Curve, End, Sample, Trace, parameter_scale};
use crate::linear::LeastSquares;
use crate::search::{Probe, Roots, Search};
use crate::{BifurcationKind, System};

/// More branches than this could be neither drawn nor read.
const MAX_CURVES: usize = 3000;
/// A state below this share of its usual size is 0, to within the corrector's tolerance.
const ABSENT: f64 = 1e-8;

/// Follows the branches of one diagram.
pub(super) struct Tracer<'a> {
    system: &'a System,
    parameters: &'a [f64],
    pub scan: &'a Scan,
    pub floors: &'a [f64],
    probe: Probe<'a>,
    pending: VecDeque<Seed>,
    /// By period and face.
    traces: BTreeMap<(usize, Vec<bool>), Vec<Trace>>,
    pub curves: usize,
    /// The ends of the range at which a bifurcation is looked for.
    ends: Vec<f64>,
    pub diagram: Diagram,
}

pub(super) fn run(system: &System, parameters: &[f64], scan: &Scan) -> Diagram {
    let slices = seeds::slices(scan);
    let with = |&value: &f64| {
        let mut values = parameters.to_vec();
        values[scan.parameter] = value;
        values
    };
    let values: Vec<Vec<f64>> = slices.iter().map(with).collect();
    let probed = [2, 4, 1].map(|fifth| values[values.len() * fifth / 5].clone());
    let mut probe = Probe::new(system, &probed);
    let faces = probe.faces();
    let (bounds, hints) = scan.region.resolve(system, &mut probe, &faces, &values);
    let search = |(round, values): (usize, &Vec<f64>)| {
        let search = Search {
            system,
            faces: &faces,
            bounds: &bounds,
            reach: f64::MAX,
            effort: if hints[round].is_empty() { 16 } else { 4 },
            limit: MAX_CURVES,
        };
        search.run(values, &hints[round], round)
    };
    let found: Vec<Roots> = values.par_iter().enumerate().map(search).collect();

    let mut remarks = Vec::new();
    let has_continuum = |roots: &&Roots| roots.iter().any(|root| !root.is_isolated);
    if found.iter().filter(has_continuum).count() > 2 {
        remarks.push(Remark::NotIsolated);
    }
    if found.iter().any(|roots| roots.is_cut_short) {
        remarks.push(Remark::CutShort);
    }
    // Where a rate is 0 at an end, a whole curve of states may rest there. That is no bifurcation.
    let ends = [0, slices.len() - 1].into_iter();
    let ends = ends
        .filter(|&k| !has_continuum(&&found[k]))
        .map(|k| slices[k]);

    // The ends come last, since equations are often singular there.
    let order = (1..slices.len()).chain([0]);
    let mut pending: Vec<Seed> = order
        .flat_map(|k| {
            let (parameter, regular) =
                (slices[k], found[k].iter().filter(|root| !root.is_singular));
            regular.map(move |root| Seed {
                orbit: vec![root.state.clone()],
                parameter,
            })
        })
        .collect();
    pending.sort_by_key(|seed| seed.orbit[0].iter().filter(|&&x| x != 0.0).count());
    let floors = floors(&pending, &system.typical(&probed[0]), &bounds);
    let mut tracer = Tracer {
        system,
        parameters,
        scan,
        floors: &floors,
        probe,
        pending: pending.into(),
        traces: BTreeMap::new(),
        curves: 0,
        ends: ends.collect(),
        diagram: Diagram {
            bounds,
            remarks,
            ..Diagram::default()
        },
    };
    for face in faces.iter().filter(|face| face.contains(&true)) {
        let mut curve = tracer.curve(face, 1);
        let bounds = curve.limits(&tracer.diagram.bounds).bounds;
        for draw in 0..(96 / faces.len()).max(1) {
            let point = seeds::scattered(&mut curve, &bounds, draw as u64);
            tracer.sow(&curve, point.as_slice());
        }
    }
    tracer.finish()
}

/// For each state, a size at the low end of those that it takes.
fn floors(seeds: &[Seed], typical: &[f64], bounds: &[(f64, f64)]) -> Vec<f64> {
    let floor = |i: usize| {
        let mut sizes: Vec<f64> = seeds.iter().map(|seed| seed.orbit[0][i].abs()).collect();
        sizes.retain(|&size| size > 0.0);
        sizes.sort_by(f64::total_cmp);
        match (sizes.len(), bounds[i].1 - bounds[i].0) {
            (0, 0.0) => typical[i],
            (0, width) => typical[i].clamp(1e-3 * width, width),
            (count, _) => 0.5 * sizes[count / 5].max(1e-6 * sizes[count * 4 / 5]),
        }
    };
    (0..typical.len()).map(floor).collect()
}

impl<'a> Tracer<'a> {
    pub fn curve(&self, face: &[bool], period: usize) -> Orbits<'a> {
        Orbits {
            field: self.system.at(self.parameters),
            scan: self.scan,
            floors: self.floors,
            free: (0..face.len()).filter(|&i| face[i]).collect(),
            period,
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
                self.pending.push_back(Seed { orbit, parameter });
            }
        }
    }

    fn finish(mut self) -> Diagram {
        self.grow_all();
        if self.system.is_map() && self.scan.max_period > 1 {
            for end in [self.scan.from, self.scan.to] {
                self.sow_settled(end);
                self.grow_all();
            }
        }
        let mut diagram = self.diagram;
        (diagram.bifurcations).sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        diagram.remarks.dedup();
        diagram
    }

    /// If nothing is stable at an end of the range, a cycle there may come from a flip beyond it.
    fn sow_settled(&mut self, end: f64) {
        let reach = 1e-6 * parameter_scale(end, self.scan.from, self.scan.to);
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
            });
        }
    }

    fn grow_all(&mut self) {
        let mut faces = BTreeMap::new();
        while let Some(seed) = self.pending.pop_front() {
            if self.curves == MAX_CURVES {
                self.diagram.remarks.push(Remark::CutShort);
                break;
            }
            let is_present = |i: usize| seed.orbit.iter().any(|state| state[i] != 0.0);
            let present: Vec<bool> = (0..self.floors.len()).map(is_present).collect();
            let face =
                (faces.entry(present.clone())).or_insert_with(|| self.probe.closure(present));
            self.grow(seed, face.clone());
        }
    }

    fn grow(&mut self, mut seed: Seed, face: Vec<bool>) -> Option<()> {
        let period = seed.orbit.len();
        let mut curve = self.curve(&face, period);
        let limits = curve.limits(&self.diagram.bounds);
        let known = self.traces.entry((period, face)).or_default();
        for _ in 0..period {
            seed.orbit.rotate_left(1);
            let point = curve.pack(&seed.orbit, seed.parameter);
            if (known.iter()).any(|trace| trace.covers(&mut curve, &point, &limits)) {
                return None;
            }
        }
        let point = curve.pack(&seed.orbit, seed.parameter);
        let slopes = LeastSquares::new(curve.linearise(&point, &point)?.1, &curve.scales(&point))?;
        let [tangent] = &slopes.null_space(1, 1e-11)[..] else {
            return None;
        };
        // Where a rate is 0 at the end of the range, every state may be at rest.
        let reach = parameter_scale(seed.parameter, self.scan.from, self.scan.to);
        let room = (seed.parameter - self.scan.from).min(self.scan.to - seed.parameter);
        let is_wall = room.max(tangent[point.len() - 1].abs()) < 1e-8 * reach;
        if is_wall || curve.collapses(&point, &point) {
            return None;
        }
        let mut sample = Sample::correct(&mut curve, &point, tangent, limits.tolerance)?;
        sample.point[point.len() - 1] = sample.parameter().clamp(self.scan.from, self.scan.to);
        let trace = Trace::through(&mut curve, sample, &limits);
        if trace.samples.len() < 2 {
            return None;
        }
        known.push(trace.clone());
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
        self.curves += 1;
        Some(())
    }

    fn record(&mut self, curve: &Orbits, trace: &Trace, crossings: &[Crossing]) {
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
            let points = &mut self.diagram.branches[piece].points;
            let end = side * (points.len() - 1);
            let (value, orbit) = &mut points[end];
            match trace.ends[side] {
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
