//! The course of a diagram: the box is searched at values across the range, and what is found
//! there is handed to the tracer.

use rayon::prelude::*;

use super::seeds::Seed;
use super::tracer::{MAX_CURVES, Tracer};
use super::{Diagram, Remark, Scan};
use crate::equilibria::{ESTIMATE_SECONDS, LISTING_SECONDS};
use crate::progress::{Progress, Watch};
use crate::region::{Resolved, scouting_effort};
use crate::search::{Faces, Probe, Roots, Search};
use crate::spectrum::eigenvalue_seconds;
use crate::system::System;

/// The faces of twelve species, which is as many as the work allowed for a slice can search.
const FACES: usize = 1 << 12;
/// The most work for one search of one slice.
const SLICE_SECONDS: f64 = 4.0;
/// The starts for each dimension at a slice, in a box that is given. One that was chosen needs a
/// quarter. They are fewer than for `equilibria`, since one slice of a branch is enough.
const EFFORT: usize = 16;
/// The Newton steps along a usual branch, of which a third end in a solution and its eigenvalues.
const BRANCH_STEPS: f64 = 1000.0;
/// The samples of all branches are kept, and may take this many bytes.
const MEMORY: f64 = 3e8;
/// The further work for the roots of a model with delays. It bounds their memory as well.
const ROOTS_SECONDS: f64 = 60.0;
/// A chosen box is widened at most this often.
const WIDENINGS: usize = 2;
/// What holds at more slices than this holds over a range, and not by chance or only at the ends.
const CHANCE: usize = 2;

pub(super) struct Slices<'a> {
    system: &'a System,
    parameters: &'a [f64],
    scan: &'a Scan,
    /// All the parameters at each slice.
    values: Vec<Vec<f64>>,
    /// Three of them, at which the structure of the equations is asked.
    probed: [Vec<f64>; 3],
}

impl<'a> Slices<'a> {
    pub fn new(system: &'a System, parameters: &'a [f64], scan: &'a Scan) -> Self {
        let with = |value: f64| {
            let mut values = parameters.to_vec();
            values[scan.parameter] = value;
            values
        };
        let values: Vec<Vec<f64>> = places(scan).into_iter().map(with).collect();
        let probed = [2, 4, 1].map(|fifth| values[values.len() * fifth / 5].clone());
        Self {
            system,
            parameters,
            scan,
            values,
            probed,
        }
    }

    pub fn seconds(&self) -> Option<f64> {
        let mut probe = Probe::new(self.system, &self.probed);
        let faces = probe.faces(FACES, ESTIMATE_SECONDS);
        (probe.seconds() < ESTIMATE_SECONDS)
            .then(|| self.expected(&faces, self.step_seconds(&mut probe)))
    }

    /// The seconds of a Newton step along a branch, with its share of the eigenvalues.
    fn step_seconds(&self, probe: &mut Probe) -> f64 {
        2.0 * self.system.step_seconds(self.system.len())
            + eigenvalue_seconds(&probe.jacobian()) / 3.0
    }

    /// The work, if each face has one branch.
    fn expected(&self, faces: &Faces, step_seconds: f64) -> f64 {
        let search = |effort: usize| faces.seconds(self.system, effort).min(SLICE_SECONDS);
        let slice = match self.scan.region.is_complete(self.system.len()) {
            true => search(EFFORT),
            false => search(scouting_effort(self.values.len())) + search(EFFORT / 4),
        };
        let steps = (faces.all.len() as f64 * BRANCH_STEPS).min(self.most_steps());
        self.values.len() as f64 * slice + steps * step_seconds
    }

    /// A sample has five numbers for each state and some fixed parts, and takes about three steps.
    fn most_steps(&self) -> f64 {
        3.0 * MEMORY / (40.0 * self.system.len() as f64 + 250.0)
    }

    pub fn diagram(&self, watch: Watch) -> Option<Diagram> {
        let system = self.system;
        let mut probe = Probe::new(system, &self.probed);
        let faces = probe.faces(FACES, LISTING_SECONDS);
        let step_seconds = self.step_seconds(&mut probe);
        let progress = Progress::new(watch, self.expected(&faces, step_seconds));
        let search = Search {
            system,
            faces: &faces,
            progress: &progress,
            seconds: SLICE_SECONDS,
            bounds: &[],
            reach: f64::MAX,
            effort: EFFORT,
            limit: MAX_CURVES,
        };
        let mut region = self.scan.region.resolve(&search, &mut probe, &self.values);
        let for_roots = if system.has_delays() {
            ROOTS_SECONDS
        } else {
            0.0
        };
        let (mut outlying, mut widenings) = (Vec::new(), 0);
        loop {
            let found = self.search(&search, &region);
            let (seeds, budget) = (
                self.seeds(&found),
                progress.budget(self.most_steps() * step_seconds + for_roots),
            );
            let floors = floors(&seeds, &system.typical(&self.probed[0]), &region.bounds);
            let mut tracer = Tracer {
                system,
                parameters: self.parameters,
                scan: self.scan,
                floors: &floors,
                probe: Probe::new(system, &self.probed),
                budget: &budget,
                step_seconds,
                pending: seeds.into(),
                traces: Default::default(),
                curves: 0,
                ends: self.ends(&found),
                diagram: Diagram {
                    bounds: region.bounds.clone(),
                    remarks: self.remarks(&found),
                    ..Diagram::default()
                },
            };
            tracer.scatter(&faces);
            tracer.grow_all();
            tracer.pending.extend(outlying.iter().cloned());
            tracer.grow_all();
            let before = region.bounds.clone();
            if widenings < WIDENINGS {
                outlying.extend(tracer.look_beyond(
                    &faces,
                    &mut region,
                    system.horizon(&self.probed[0]),
                ));
            }
            if region.bounds == before {
                return Some(tracer.finish()).filter(|_| !progress.is_cancelled());
            }
            widenings += 1;
        }
    }

    fn search(&self, search: &Search, region: &Resolved) -> Vec<Roots> {
        let slice = |(round, values): (usize, &Vec<f64>)| {
            let (bounds, hints) = (&region.bounds[..], &region.hints[round]);
            let effort = if hints.is_empty() { EFFORT } else { EFFORT / 4 };
            Search {
                bounds,
                effort,
                ..*search
            }
            .run(values, hints, round)
        };
        // One slice may already hold more branches than are followed.
        let middle = self.values.len() / 2;
        let first = slice((middle, &self.values[middle]));
        let is_full = first.iter().count() >= MAX_CURVES;
        let others =
            self.values
                .par_iter()
                .enumerate()
                .map(|(k, values)| match k == middle || is_full {
                    true => Roots::default(),
                    false => slice((k, values)),
                });
        let mut found: Vec<Roots> = others.collect();
        found[middle] = first;
        found
    }

    fn place(&self, slice: usize) -> f64 {
        self.values[slice][self.scan.parameter]
    }

    fn remarks(&self, found: &[Roots]) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if found.iter().filter(|roots| has_continuum(roots)).count() > CHANCE {
            remarks.push(Remark::NotIsolated);
        }
        if found.iter().any(|roots| roots.is_cut_short) {
            remarks.push(Remark::CutShort);
        }
        remarks
    }

    /// Where a rate is 0 at an end, a whole curve of states may rest there. That is no bifurcation.
    fn ends(&self, found: &[Roots]) -> Vec<f64> {
        let ends = [0, found.len() - 1].into_iter();
        (ends.filter(|&k| !has_continuum(&found[k])))
            .map(|k| self.place(k))
            .collect()
    }

    fn seeds(&self, found: &[Roots]) -> Vec<Seed> {
        // The ends come last, since equations are often singular there.
        let order = (1..found.len()).chain([0]);
        let of_slice = |k: usize| {
            let regular = found[k].iter().filter(|root| !root.is_singular);
            regular.map(move |root| Seed {
                orbit: vec![root.state.clone()],
                parameter: self.place(k),
                is_certain: 0 < k && k < found.len() - 1,
            })
        };
        let mut seeds: Vec<Seed> = order.flat_map(of_slice).collect();
        seeds.sort_by_key(|seed| seed.orbit[0].iter().filter(|&&x| x != 0.0).count());
        // A root that is singular at every value, as that of −x³, must be followed or reported.
        let singular = |k: usize| {
            let root = (found[k].iter()).find(|root| root.is_singular && root.is_isolated)?;
            Some(Seed {
                orbit: vec![root.state.clone()],
                parameter: self.place(k),
                is_certain: true,
            })
        };
        seeds.extend((1..found.len() - 1).filter_map(singular).nth(CHANCE));
        seeds
    }
}

fn has_continuum(roots: &Roots) -> bool {
    roots.iter().any(|root| !root.is_isolated)
}

/// The parameter values at which the whole box is searched: both ends, and values between that
/// are not round, since bifurcations often are.
fn places(scan: &Scan) -> Vec<f64> {
    const EVEN: u8 = 24;
    let Scan { from, to, .. } = *scan;
    let width = to - from;
    let even = (0..EVEN).map(|k| from + width * (f64::from(k) + 0.456_789_1) / f64::from(EVEN));
    // A range that comes near 0 may span orders of magnitude.
    let small = (1..=6).map(|k| width * 0.019 * libm::pow(0.271_828, f64::from(k)));
    let small = small
        .flat_map(|value| [value, -value])
        .filter(|value| (from..to).contains(value));
    let mut values: Vec<f64> = even.chain(small).chain([from, to]).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// For each state, a size at the low end of those that it takes.
pub(super) fn floors(seeds: &[Seed], typical: &[f64], bounds: &[(f64, f64)]) -> Vec<f64> {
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
