//! What lies outside a box that was chosen from the slices alone: a closed branch between two of
//! them, or a bifurcation on a branch that has left the box.

use limiar_model::random::uniform;

use super::seeds::{self, Seed};
use super::tracer::{SCATTERED, Tracer, first_sample};
use crate::continuation::{Crossing, End, Trace};
use crate::region::Resolved;
use crate::search::Faces;

/// Branches are looked for up to the model's horizon, but at least and at most this many times
/// further than the box.
const FURTHER: [f64; 2] = [30.0, 1e4];
/// Nothing out there is drawn, so the steps can be this long.
const STEP: f64 = 0.05;

/// The starts beside the wells of the equations, which the faces share.
const WELL_DRAWS: usize = 512;
/// One in this many solutions is a seed, as the branch may pass through the box several times.
const SPACING: usize = 16;

fn holds(bounds: &[(f64, f64)], point: &[f64]) -> bool {
    (point.iter().zip(bounds)).all(|(x, (low, high))| (low..=high).contains(&x))
}

/// The ends of a trace that lie on a bound, each with the unknown that reaches it.
fn tips(trace: &Trace) -> impl Iterator<Item = (&[f64], usize)> {
    let ends = [0, trace.samples.len() - 1].into_iter().zip(trace.ends);
    ends.filter_map(|(i, end)| match end {
        End::Bound(k) => Some((&trace.samples[i].point[..], k)),
        _ => None,
    })
}

impl Tracer<'_> {
    /// Widens the box to hold such things, and gives seeds of their branches. What it finds inside
    /// the box is sown at once.
    pub fn look_beyond(&mut self, faces: &Faces, region: &mut Resolved, horizon: f64) -> Vec<Seed> {
        let (inner, open) = (region.bounds.clone(), region.open.clone());
        // The box, grown by `share` of the way to the furthest, on a logarithmic scale.
        let grown = |share: f64| -> Vec<(f64, f64)> {
            let grow = |(&(low, high), open): (&(f64, f64), &(f64, f64))| {
                let size = low.abs().max(high.abs());
                let size = size * libm::pow((horizon / size).clamp(FURTHER[0], FURTHER[1]), share);
                (open.0.max(-size), open.1.min(size))
            };
            inner.iter().zip(&open).map(grow).collect()
        };
        let mut outlying = Vec::new();
        for face in faces.all.iter().filter(|face| face.contains(&true)) {
            let mut curve = self.curve(face, 1);
            let (near, mut limits) = (curve.limits(&inner).bounds, curve.limits(&grown(1.0)));
            limits.step = STEP;
            let known = self.traces.get(&(1, face.clone())).into_iter().flatten();
            let goes_on = |&(tip, k): &(&[f64], usize)| {
                limits.bounds[k].0 < tip[k] && tip[k] < limits.bounds[k].1 && k < curve.free.len()
            };
            let exits = known.flat_map(tips).filter(goes_on);
            let mut points: Vec<Vec<f64>> = exits.map(|(tip, _)| tip.to_vec()).collect();
            let plain = SCATTERED / faces.all.len() * usize::from(inner != open);
            let centred = (WELL_DRAWS / faces.all.len()).min(SCATTERED)
                * usize::from(!curve.field.compiled.wells.is_empty());
            for draw in SCATTERED..SCATTERED + plain + centred {
                let starts = curve
                    .limits(&grown(uniform(8, &[draw as u64]).powi(2)))
                    .bounds;
                let mut start = seeds::drawn(&starts, draw);
                if draw >= SCATTERED + plain {
                    seeds::move_to_wells(&mut curve, &mut start, draw);
                }
                match seeds::scattered(&mut curve, start, &limits.bounds, draw) {
                    Some(point) if holds(&near, &point) => self.sow(&curve, &[point]),
                    point => points.extend(point),
                }
            }
            let mut followed: Vec<Trace> = Vec::new();
            for point in points {
                if (followed.iter()).any(|trace| trace.covers(&mut curve, &point, &limits)) {
                    continue;
                }
                let Some(sample) = first_sample(&mut curve, &point, &limits) else {
                    continue;
                };
                let trace = Trace::through(&mut curve, sample, &limits);
                let mut states: Vec<Vec<f64>> = Vec::new();
                // On the way to infinity, only what changes stability is worth a wider box.
                let is_endless = tips(&trace)
                    .any(|(tip, k)| k < curve.free.len() && !holds(&near[k..=k], &tip[k..=k]));
                let matters =
                    |at: &&Crossing| at.kind.is_some() && (at.borders_stability || !is_endless);
                for crossing in trace.crossings(&mut curve).iter().filter(matters) {
                    let mut orbit = curve.unpack(&crossing.point).0;
                    self.snap(&mut orbit);
                    states.extend(orbit);
                }
                let seeds = trace.samples.iter().map(|sample| {
                    let (orbit, parameter) = curve.unpack(&sample.point);
                    Seed {
                        orbit,
                        parameter,
                        is_certain: false,
                    }
                });
                if trace.ends[0] == End::Closed {
                    states.extend(seeds.clone().flat_map(|seed| seed.orbit));
                }
                states.retain(|state| !holds(&inner, state));
                states.iter().for_each(|state| region.include(state));
                if !states.is_empty() {
                    let is_inside = |seed: &Seed| holds(&region.bounds, &seed.orbit[0]);
                    outlying.extend(seeds.filter(is_inside).skip(SPACING / 2).step_by(SPACING));
                }
                followed.push(trace);
            }
        }
        outlying
    }
}
