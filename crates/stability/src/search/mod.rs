//! The search for every root in a box.
//!
//! Each invariant face is searched on its own, by Newton's method from starts that are spread
//! both evenly and over orders of magnitude. It goes on until four fifths of the starts have
//! brought nothing new. Every new root adds starts beside it and towards its neighbours, where
//! the roots with small basins lie.

mod faces;
mod newton;
mod root;

use std::collections::BTreeMap;

pub(crate) use faces::Probe;
pub(crate) use root::Root;

use crate::linear::{distance, scales};
use crate::system::{Field, System};
use newton::{Domain, Method, newton};

/// What is asked of one search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub system: &'a System,
    pub faces: &'a [Vec<bool>],
    /// Roots outside are dropped.
    pub bounds: &'a [(f64, f64)],
    /// No start lies further from 0, unless the bounds do.
    pub reach: f64,
    /// The least number of starts for each dimension of a face, if there are few faces.
    pub effort: usize,
    /// The search stops at this many roots.
    pub limit: usize,
}

#[derive(Default)]
pub(crate) struct Roots {
    /// By the states that are not 0.
    groups: BTreeMap<Vec<bool>, Vec<Root>>,
    count: usize,
    /// Whether new roots were still turning up when the search stopped.
    pub is_cut_short: bool,
}

impl Roots {
    pub fn iter(&self) -> impl Iterator<Item = &Root> {
        self.groups.values().flatten()
    }
}

impl Search<'_> {
    /// Searches from `hints` and from starts of its own, which `round` shifts.
    pub fn run(&self, parameters: &[f64], hints: &[Vec<f64>], round: usize) -> Roots {
        let n = self.system.len();
        let mut field = self.system.at(parameters);
        let start = self.system.start(parameters);
        let typical: Vec<f64> = (self.system.typical(parameters).iter().zip(self.bounds))
            .map(|(typical, (low, high))| match low.abs().max(high.abs()) {
                0.0 => *typical,
                size => typical.min(size),
            })
            .collect();
        let can_vanish: Vec<bool> = self.faces[0].iter().map(|present| !present).collect();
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

        let mut roots = Roots::default();
        for face in self.faces {
            let holds_zero = |i: usize| self.bounds[i].0 <= 0.0 && self.bounds[i].1 >= 0.0;
            if !(0..n).all(|i| face[i] || holds_zero(i)) {
                continue;
            }
            let free: Vec<usize> = (0..n).filter(|&i| face[i]).collect();
            let domain = Domain {
                free: &free,
                can_vanish: &can_vanish,
                walls: &walls,
                typical: &typical,
            };
            let is_inner = |state: &[f64]| free.iter().all(|&i| state[i] != 0.0 || !can_vanish[i]);
            let mut pending: Vec<Vec<f64>> = (hints.iter())
                .filter(|state| domain.has_on_face(state) && (is_inner(state) || free.len() == n))
                .cloned()
                .collect();
            let inside = |i: usize| match face[i] {
                true => start[i].clamp(self.bounds[i].0, self.bounds[i].1),
                false => 0.0,
            };
            pending.push((0..n).map(inside).collect());
            self.search_face(&mut field, &domain, pending, round, &mut roots);
            if roots.is_cut_short {
                break;
            }
        }
        roots
    }

    /// Adds the roots that are reached on one face, from the `pending` starts and from drawn ones.
    fn search_face(
        &self,
        field: &mut Field,
        domain: &Domain,
        mut pending: Vec<Vec<f64>>,
        round: usize,
        roots: &mut Roots,
    ) {
        use Method::{PerCapita, Plain, Transient};
        const METHODS: [Method; 5] = [Transient, PerCapita, Plain, PerCapita, Plain];
        let dimension = domain.free.len();
        // The whole space always gets the full effort.
        let crowd = match dimension == self.system.len() {
            true => 1,
            false => self.faces.len().div_ceil(16),
        };
        let least = ((self.effort * dimension).div_ceil(crowd)).max(6.min(6 * dimension));
        let (mut drawn, mut last_new) = (0, 0);
        while !pending.is_empty() || drawn < least + 4 * last_new {
            if roots.count >= self.limit || drawn > 100 * self.limit {
                roots.is_cut_short = true;
                return;
            }
            let (guess, method) = match pending.pop() {
                Some(guess) => (guess, Plain),
                None => {
                    drawn += 1;
                    (self.draw(domain, drawn, round), METHODS[drawn % 5])
                }
            };
            let Some(mut state) = newton(field, domain, guess, method) else {
                continue;
            };
            root::snap(field, &mut state, domain.typical);
            if !self.holds(&state) {
                continue;
            }
            let present = state.iter().map(|&x| x != 0.0).collect();
            let group = roots.groups.entry(present).or_default();
            if group.iter().any(|known| known.is(&state)) {
                continue;
            }
            let root = Root::examine(field, state, domain.typical);
            // One point stands for a continuum.
            let repeats =
                |known: &Root| root.is(&known.state) || !(known.is_isolated || root.is_isolated);
            if group.iter().any(repeats) {
                continue;
            }
            if root.is_isolated && domain.has_on_face(&root.state) {
                pending.extend(beside(&root.state, group, domain));
                last_new = drawn;
            }
            group.push(root);
            roots.count += 1;
        }
    }

    fn holds(&self, state: &[f64]) -> bool {
        (state.iter().zip(self.bounds)).all(|(&x, &(low, high))| {
            x >= low - 1e-11 * low.abs() && x <= high + 1e-11 * high.abs()
        })
    }

    /// Start number `index`, from an additive sequence with no two axes in step.
    fn draw(&self, domain: &Domain, index: usize, round: usize) -> Vec<f64> {
        let position = (index / 4 + 1 + 977 * round) as f64;
        let share = |axis: usize| {
            let stride = libm::pow(
                1.324_717_957_244_746 + 0.3 * axis as f64,
                0.5 + 0.1 * axis as f64,
            );
            let golden = 0.618_033_988_749_895;
            (position * if axis == 0 { golden } else { stride } + 0.29 * (index % 4) as f64).fract()
        };
        let mut state = vec![0.0; self.bounds.len()];
        for (k, &i) in domain.free.iter().enumerate() {
            let (low, high) = self.bounds[i];
            let (typical, u) = (domain.typical[i], share(k));
            let within = |size: f64| {
                let centre = 0.0_f64.clamp(low, high);
                let (low, high) = (low.max(centre - size), high.min(centre + size));
                low + u * (high - low)
            };
            let largest = (high - low).min(self.reach);
            let between = |small: f64, large: f64, u: f64| small * libm::pow(large / small, u);
            // The same number picks the side of 0 and the magnitude.
            let signed = |small: f64, large: f64| match (low < 0.0, high > 0.0) {
                (true, true) => between(small, large, (2.0 * u - 1.0).abs()).copysign(u - 0.5),
                (true, false) => high - between(small, large, u),
                (false, _) => low + between(small, large, u),
            };
            let near = typical.min(largest);
            let value = match index % 4 {
                0 => within(largest),
                1 => signed(0.03 * near, largest.min(30.0 * near)),
                2 => signed(1e-6 * near, largest),
                _ => within(between(0.3 * near, largest, share(domain.free.len()))),
            };
            state[i] = if (low..=high).contains(&value) {
                value
            } else {
                within(largest)
            };
        }
        state
    }
}

/// Starts on either side of a new root, and halfway to the two nearest known ones.
fn beside(state: &[f64], known: &[Root], domain: &Domain) -> Vec<Vec<f64>> {
    let scales = scales(state, domain.typical);
    let mut others: Vec<(f64, &Root)> = (known.iter())
        .map(|root| (distance(&root.state, state, &scales), root))
        .collect();
    if others.len() > 2 {
        others.select_nth_unstable_by(1, |a, b| a.0.total_cmp(&b.0));
    }
    let halfway = |(_, other): &(f64, &Root)| -> Vec<f64> {
        let pairs = state.iter().zip(&other.state);
        pairs.map(|(a, b)| 0.51 * a + 0.49 * b).collect()
    };
    let mut starts: Vec<Vec<f64>> = others.iter().take(2).map(halfway).collect();
    for factor in [0.9, 1.1] {
        starts.push(state.iter().map(|x| x * factor).collect());
    }
    starts
}
