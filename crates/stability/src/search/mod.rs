//! The search for every root in a box.
//!
//! Each invariant face is searched on its own, by Newton's method from starts that are spread
//! both evenly and over orders of magnitude. It goes on until four fifths of the starts have
//! brought nothing new. Every new root adds starts beside it and towards its neighbours, where
//! the roots with small basins lie. Steep switches get starts of their own.

mod faces;
mod newton;
mod root;
mod starts;

use std::collections::BTreeMap;

pub(crate) use faces::{Faces, Probe};
pub(crate) use root::Root;

use crate::progress::{Budget, Progress};
use crate::system::{Field, System};
use faces::FEW;
use newton::{Domain, Method, newton};

/// No face counts as having more dimensions than this: further starts find nothing more.
const DIMENSIONS: usize = 12;
/// Each steep switch, up to this many, adds as many starts again.
const LAYERS: usize = 4;
/// The seconds to compare a new root with a known one.
const COMPARING_SECONDS: f64 = 1e-7;
/// The Newton steps of a start, on average.
const STEPS: f64 = 10.0;

/// What is asked of one search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub system: &'a System,
    pub faces: &'a Faces,
    pub progress: &'a Progress<'a>,
    /// The search stops after this much work.
    pub seconds: f64,
    /// Roots outside are dropped.
    pub bounds: &'a [(f64, f64)],
    /// No start lies further from 0, unless the bounds do.
    pub reach: f64,
    /// The least number of starts for each dimension of a face, if there are few faces.
    pub effort: usize,
    /// The search stops at this many roots.
    pub limit: usize,
}

/// The search of one face.
struct Task<'a> {
    domain: Domain<'a>,
    /// The least number of starts.
    least: usize,
    round: usize,
    /// See [`System::horizon`].
    horizon: f64,
    budget: &'a Budget<'a>,
}

#[derive(Default)]
pub(crate) struct Roots {
    /// By the states that are not 0.
    groups: BTreeMap<Vec<bool>, Vec<Root>>,
    count: usize,
    /// Whether the search reached one of its limits, so that roots may be missing.
    pub is_cut_short: bool,
}

impl Roots {
    pub fn iter(&self) -> impl Iterator<Item = &Root> {
        self.groups.values().flatten()
    }
}

impl Faces {
    /// The least number of starts on a face.
    fn starts(&self, face: &[bool], effort: usize) -> usize {
        let present = || (0..face.len()).filter(|&i| face[i]);
        let dimension = match present().count() {
            few @ ..=FEW => few,
            // The stages that follow a leader add a few ways to go wrong, however many they are.
            many => (present().filter(|&i| self.leads[i]).count() + 3).min(many.min(DIMENSIONS)),
        };
        // The whole space always gets the full effort.
        let crowd = match face.contains(&false) {
            true => self.all.len().div_ceil(16),
            false => 1,
        };
        ((effort * dimension).div_ceil(crowd)).max(6.min(6 * dimension))
    }

    /// The seconds that a search should take.
    pub fn seconds(&self, system: &System, effort: usize) -> f64 {
        let each = |face: &Vec<bool>| {
            self.starts(face, effort) as f64
                * system.step_seconds(face.iter().filter(|&&is| is).count())
        };
        STEPS * self.all.iter().map(each).sum::<f64>()
    }
}

impl Search<'_> {
    /// Searches from `hints` and from starts of its own, which `round` shifts.
    pub fn run(&self, parameters: &[f64], hints: &[Vec<f64>], round: usize) -> Roots {
        let n = self.system.len();
        let mut field = self.system.at(parameters);
        let (start, horizon) = (
            self.system.start(parameters),
            self.system.horizon(parameters),
        );
        let typical: Vec<f64> = (self.system.typical(parameters).iter().zip(self.bounds))
            .map(|(typical, (low, high))| match low.abs().max(high.abs()) {
                0.0 => *typical,
                size => typical.min(size),
            })
            .collect();
        let can_vanish: Vec<bool> = self.faces.all[0].iter().map(|present| !present).collect();
        // The walls stand a little outside, so that a root on the boundary is reached at full speed.
        let walls: Vec<(f64, f64)> = (0..n)
            .map(|i| {
                let wall = |bound: f64, side: f64| match bound == 0.0 && can_vanish[i] {
                    true => 0.0,
                    false => bound + side * 0.02 * (bound.abs() + typical[i]),
                };
                (wall(self.bounds[i].0, -1.0), wall(self.bounds[i].1, 1.0))
            })
            .collect();

        let per_capita: Vec<bool> = (0..n)
            .map(|i| can_vanish[i] && self.faces.leads[i])
            .collect();
        let mut hinted: BTreeMap<Vec<bool>, Vec<Vec<f64>>> = BTreeMap::new();
        for hint in hints {
            let face = (0..n).map(|i| hint[i] != 0.0 || !can_vanish[i]).collect();
            hinted.entry(face).or_default().push(hint.clone());
        }

        let (budget, mut roots) = (self.progress.budget(self.seconds), Roots::default());
        for face in &self.faces.all {
            let holds_zero = |i: usize| self.bounds[i].0 <= 0.0 && self.bounds[i].1 >= 0.0;
            if !(0..n).all(|i| face[i] || holds_zero(i)) {
                continue;
            }
            let free: Vec<usize> = (0..n).filter(|&i| face[i]).collect();
            let domain = Domain {
                free: &free,
                per_capita: &per_capita,
                walls: &walls,
                typical: &typical,
            };
            let mut pending = match free.len() == n {
                true => hints.to_vec(),
                false => hinted.remove(face).unwrap_or_default(),
            };
            let inside = |i: usize| match face[i] {
                true => start[i].clamp(self.bounds[i].0, self.bounds[i].1),
                false => 0.0,
            };
            pending.push((0..n).map(inside).collect());
            let task = Task {
                domain,
                least: self.faces.starts(face, self.effort),
                round,
                horizon,
                budget: &budget,
            };
            self.search_face(&mut field, &task, pending, &mut roots);
            if roots.is_cut_short {
                break;
            }
        }
        roots.is_cut_short |= self.faces.is_cut_short;
        roots
    }

    /// Adds the roots that are reached on one face, from the `pending` starts and from drawn ones.
    fn search_face(
        &self,
        field: &mut Field,
        task: &Task,
        mut pending: Vec<Vec<f64>>,
        roots: &mut Roots,
    ) {
        use Method::{PerCapita, Plain, Transient};
        const METHODS: [Method; 5] = [Transient, PerCapita, Plain, PerCapita, Plain];
        let Task {
            domain,
            least,
            round,
            budget,
            ..
        } = task;
        let (steep, step_seconds) = (
            self.steep(field, domain),
            self.system.step_seconds(domain.free.len()),
        );
        let (mut drawn, mut in_layers, mut last_new) = (0, 0, 0);
        loop {
            let (guess, method) = if let Some(guess) = pending.pop() {
                (guess, Plain)
            } else if drawn < least + 4 * last_new {
                drawn += 1;
                (self.draw(domain, drawn, *round), METHODS[drawn % 5])
            } else if in_layers < drawn * steep.len().min(LAYERS) {
                in_layers += 1;
                let guess = self.draw_in_layer(field, domain, &steep, in_layers, *round);
                (guess, METHODS[1 + in_layers % 5 % 4])
            } else {
                return;
            };
            if roots.count >= self.limit || budget.is_spent() {
                roots.is_cut_short = true;
                return;
            }
            let state = newton(field, domain, guess, method);
            if let Some(starts) = state.and_then(|state| self.add(field, task, state, roots)) {
                pending.extend(starts);
                last_new = if in_layers == 0 {
                    drawn
                } else {
                    last_new.max(in_layers / LAYERS)
                };
            }
            budget.spend((1 + std::mem::take(&mut field.steps)) as f64 * step_seconds);
        }
    }

    /// Keeps a root if it is new. Gives further starts if more roots are to be expected near it.
    fn add(
        &self,
        field: &mut Field,
        task: &Task,
        mut state: Vec<f64>,
        roots: &mut Roots,
    ) -> Option<Vec<Vec<f64>>> {
        let domain = &task.domain;
        let present = |state: &[f64]| -> Vec<bool> { state.iter().map(|&x| x != 0.0).collect() };
        let is_known = |state: &[f64]| {
            let mut group = roots.groups.get(&present(state)).into_iter().flatten();
            group.any(|known| known.is(state))
        };
        if is_known(&state) {
            return None;
        }
        let alike = roots.groups.get(&present(&state)).map_or(0, Vec::len);
        task.budget.spend(alike as f64 * COMPARING_SECONDS);
        root::snap(field, &mut state, domain.typical);
        if !self.holds(&state) || is_known(&state) {
            return None;
        }
        let mut alike = roots.groups.get(&present(&state)).into_iter().flatten();
        let expects_continuum = state.len() > FEW && alike.any(|known| !known.is_isolated);
        let root = Root::examine(field, state, domain.typical, expects_continuum);
        let group = roots.groups.entry(present(&root.state)).or_default();
        // Where an equilibrium has gone to infinity, the rates come within rounding of 0 on its way.
        let is_mirage =
            root.is_vague && root.is_isolated && root.state.iter().any(|x| x.abs() > task.horizon);
        // One point stands for a continuum.
        let repeats = |known: &Root| {
            root.is(&known.state)
                || known.is(&root.state)
                || !(known.is_isolated || root.is_isolated)
        };
        if is_mirage || !self.holds(&root.state) || group.iter().any(repeats) {
            return None;
        }
        // The roots of faces that were left out would keep the search of the whole space going.
        let is_stray = self.faces.is_cut_short
            && domain
                .free
                .iter()
                .any(|&i| domain.per_capita[i] && root.state[i] == 0.0);
        let starts =
            (root.is_isolated && !is_stray).then(|| starts::beside(&root.state, group, domain));
        group.push(root);
        roots.count += 1;
        starts
    }

    fn holds(&self, state: &[f64]) -> bool {
        (state.iter().zip(self.bounds)).all(|(&x, &(low, high))| {
            x >= low - 1e-11 * low.abs() && x <= high + 1e-11 * high.abs()
        })
    }
}
