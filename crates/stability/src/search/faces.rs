//! Which states can be absent for ever, and which can turn negative.

use std::collections::{BTreeMap, BTreeSet};

use limiar_model::random::uniform;
use nalgebra::DMatrix;

use crate::spectrum::blocks;
use crate::system::{Field, System};

/// Up to this many states, every face is searched with an effort that grows with its dimension.
/// Beyond, the search goes by which states merely follow others.
pub(super) const FEW: usize = 8;
/// The number of scattered states at which a sign is tested.
const DRAWS: usize = 48;
/// Where the faces are too many, this many of the smallest are searched, and the whole space.
const SAMPLE: usize = 512;

/// The invariant faces that may hold an equilibrium with all their states present.
pub(crate) struct Faces {
    /// The states present on each, from the smallest face to the whole space.
    pub all: Vec<Vec<bool>>,
    /// Whether each state stands for a population of its own, rather than for a later stage of one.
    pub leads: Vec<bool>,
    /// Whether there are more faces than are listed.
    pub is_cut_short: bool,
}

/// What must be present for a state to rest above 0.
#[derive(Clone, PartialEq)]
enum Needs {
    Nothing,
    /// One of these states, as a predator needs prey.
    Food(Vec<usize>),
    /// States that make it appear, as a stage needs the one before: it always checks its own growth.
    Inflow,
}

impl System {
    /// Whether each state is a density: one that starts at 0 or above and cannot turn negative.
    pub fn densities(&self, parameters: &[f64]) -> Vec<bool> {
        Probe::new(self, &[parameters.to_vec()]).densities(&self.start(parameters))
    }
}

/// Asks the equations about their structure, at scattered states and some parameter values.
pub(crate) struct Probe<'a> {
    fields: Vec<Field<'a>>,
    typical: Vec<f64>,
    /// The results of [`Probe::state`] by draw and decades, which are asked for again and again.
    states: BTreeMap<(usize, usize), Vec<f64>>,
    evaluations: usize,
}

impl<'a> Probe<'a> {
    pub fn new(system: &'a System, parameters: &[Vec<f64>]) -> Self {
        Self {
            fields: parameters.iter().map(|values| system.at(values)).collect(),
            typical: system.typical(&parameters[0]),
            states: BTreeMap::new(),
            evaluations: 0,
        }
    }

    /// A positive state, within `decades` powers of ten of the start.
    fn state(&mut self, draw: usize, decades: usize) -> Vec<f64> {
        let size = |(i, typical): (usize, &f64)| {
            let power = decades as f64 * (2.0 * uniform(1, &[draw as u64, i as u64]) - 1.0);
            typical * libm::exp10(power)
        };
        let drawn = || self.typical.iter().enumerate().map(size).collect();
        self.states
            .entry((draw, decades))
            .or_insert_with(drawn)
            .clone()
    }

    /// A scattered state on a face.
    fn state_on(&mut self, present: &[bool], draw: usize) -> Vec<f64> {
        let mut state = self.state(draw, draw.min(4));
        (0..state.len()).for_each(|i| state[i] *= f64::from(present[i]));
        state
    }

    /// The seconds that the questions so far have taken.
    pub fn seconds(&self) -> f64 {
        self.evaluations as f64 * self.fields[0].compiled.evaluation_seconds
    }

    /// The Jacobian at a scattered state, which shows which states feed back on each other.
    pub fn jacobian(&mut self) -> DMatrix<f64> {
        let state = self.state(1, 1);
        self.fields[0].slopes(&state).1
    }

    fn residual(&mut self, draw: usize, state: &[f64]) -> Vec<f64> {
        let count = self.fields.len();
        self.evaluations += 1;
        let residual = self.fields[draw % count].residual(state);
        let beyond_noise = |(i, &value): (usize, &f64)| match value.abs() <= residual.noise(i) {
            true => 0.0,
            false => value,
        };
        let values = residual.values().iter().enumerate();
        values.map(beyond_noise).collect()
    }

    /// The smallest invariant face on which the states marked in `present` are not 0.
    pub fn closure(&mut self, mut present: Vec<bool>) -> Vec<bool> {
        let mut draw = 0;
        while draw < 4 + self.fields.len() && present.contains(&false) {
            let state = self.state_on(&present, draw);
            let residual = self.residual(draw, &state);
            let is_fed = |&i: &usize| !present[i] && residual[i].abs() > 0.0;
            let mut fed: Vec<usize> = (0..state.len()).filter(is_fed).collect();
            draw = if fed.is_empty() { draw + 1 } else { 0 };
            // The slopes lead down a whole chain at once, where each residual shows one link.
            let mut links = Vec::new();
            if !fed.is_empty() && state.len() > FEW {
                self.evaluations += 1;
                links = self.fields[0].entries_with_totals(&state);
                present.resize(links.last().map_or(0, |last| last.0 + 1), false);
                links.retain(|link| link.2.is_normal());
                links.sort_by_key(|link| link.1);
            }
            while let Some(j) = fed.pop() {
                if !std::mem::replace(&mut present[j], true) {
                    let from = links[links.partition_point(|link| link.1 < j)..].iter();
                    fed.extend(from.take_while(|link| link.1 == j).map(|link| link.0));
                }
            }
            present.truncate(state.len());
        }
        present
    }

    /// Whether the other states of a face make state `i` appear.
    fn feeds(&mut self, face: &[bool], i: usize) -> bool {
        (0..4 + self.fields.len()).any(|draw| {
            let mut state = self.state_on(face, draw);
            state[i] = 0.0;
            self.residual(draw, &state)[i].abs() > 0.0
        })
    }

    /// What each state depends on, in a model of many.
    fn needs(&mut self) -> Vec<Needs> {
        let n = self.typical.len();
        if n <= FEW {
            return vec![Needs::Nothing; n];
        }
        // Whether state j ever raises the growth of state i.
        let mut helps = DMatrix::zeros(n, n);
        for draw in 0..DRAWS {
            let (state, count) = (self.state(draw, draw % 7), self.fields.len());
            let slopes = self.fields[draw % count]
                .residual_entries(&state)
                .into_iter();
            let rising = slopes.filter(|&(i, j, slope)| slope > 0.0 || (i == j && slope == 0.0));
            rising.for_each(|(i, j, _)| helps[(i, j)] = 1.0);
        }
        // Mutualists may be able to live together though neither can come first.
        let mut is_mutual = vec![false; n];
        let loops = blocks(&helps).into_iter().filter(|block| block.len() > 1);
        loops.flatten().for_each(|i| is_mutual[i] = true);
        let need = |i: usize| {
            if helps[(i, i)] == 0.0 && self.feeds(&vec![true; n], i) {
                return Needs::Inflow;
            }
            let food: Vec<usize> = (0..n).filter(|&j| j != i && helps[(i, j)] > 0.0).collect();
            let starves = |draw: usize| {
                let mut state = self.state(draw, draw % 7);
                food.iter().for_each(|&j| state[j] = 0.0);
                self.residual(draw, &state)[i] < 0.0
            };
            match !is_mutual[i] && !food.is_empty() && (0..DRAWS).all(starves) {
                true => Needs::Food(food),
                false => Needs::Nothing,
            }
        };
        (0..n).map(need).collect()
    }

    /// Lists up to `most` faces, for up to `seconds`.
    pub fn faces(&mut self, most: usize, seconds: f64) -> Faces {
        let n = self.typical.len();
        let needs = self.needs();
        let mut leads: Vec<bool> = needs.iter().map(|need| *need != Needs::Inflow).collect();
        let mut all = vec![self.closure(vec![false; n])];
        let mut tried = BTreeSet::new();
        let mut known = BTreeSet::from([all[0].clone()]);
        let mut next = 0;
        while next < all.len() * n && all.len() <= most && self.seconds() < seconds {
            let (mut larger, i) = (all[next / n].clone(), next % n);
            if !std::mem::replace(&mut larger[i], true) && tried.insert(larger.clone()) {
                let face = self.closure(larger);
                let is_viable = !known.contains(&face)
                    && match &needs[i] {
                        Needs::Nothing => true,
                        Needs::Food(food) => food.iter().any(|&j| face[j]),
                        Needs::Inflow => self.feeds(&face, i),
                    };
                if is_viable {
                    leads[i] = true;
                    known.insert(face.clone());
                    all.push(face);
                }
            }
            next += 1;
        }
        let is_cut_short = next < all.len() * n;
        if is_cut_short {
            all.truncate(SAMPLE);
        }
        if !all.contains(&vec![true; n]) {
            all.push(vec![true; n]);
        }
        all.sort_by_key(|face| face.iter().filter(|&&present| present).count());
        Faces {
            all,
            leads,
            is_cut_short,
        }
    }

    /// Whether each state is a density: it starts at 0 or above and cannot turn negative.
    ///
    /// That alone would halve x′ = 1 − x² and the pitchfork, so the model must also look like one
    /// of populations, and a state whose sign is a symmetry of the equations is not a density.
    pub fn densities(&mut self, start: &[f64]) -> Vec<bool> {
        let n = start.len();
        let can_vanish = self.closure(vec![false; n]).contains(&false);
        if !can_vanish && !self.fields[0].system.needs_positive_states() {
            return vec![false; n];
        }
        if self.commutes(&vec![true; n], -1.0) {
            return vec![false; n];
        }
        let mut density: Vec<bool> = (0..n)
            .map(|i| {
                let alone: Vec<bool> = (0..n).map(|j| j == i).collect();
                // A species that affects neither itself nor another is odd only because it is linear.
                start[i] >= 0.0 && (!self.commutes(&alone, -1.0) || self.commutes(&alone, 2.0))
            })
            .collect();
        // A state that turns negative may take along those that it feeds, on either side of it.
        loop {
            let before = density.clone();
            for i in 0..n {
                density[i] = density[i] && !self.leaks(i, &density);
            }
            if density == before {
                return density;
            }
            for i in (0..n).rev() {
                density[i] = density[i] && !self.leaks(i, &density);
            }
        }
    }

    /// Whether state `i` can fall from 0 while no density is negative.
    fn leaks(&mut self, i: usize, density: &[bool]) -> bool {
        (0..DRAWS).any(|draw| {
            let mut state = self.state(draw, draw % 7);
            for j in (0..state.len()).filter(|&j| !density[j]) {
                let side = uniform(2, &[draw as u64, j as u64]) - 0.5;
                state[j] = state[j].copysign(side);
            }
            state[i] = 0.0;
            self.residual(draw, &state)[i] < 0.0
        })
    }

    /// Whether multiplying the marked states by a factor multiplies their equations, and no others.
    fn commutes(&mut self, marked: &[bool], factor: f64) -> bool {
        let mirrored = |values: &[f64]| -> Vec<f64> {
            let scaled = |(&x, &is_marked): (&f64, &bool)| if is_marked { factor * x } else { x };
            values.iter().zip(marked).map(scaled).collect()
        };
        (0..4).all(|draw| {
            let state = self.state(draw, 1);
            let expected = mirrored(&self.residual(draw, &state));
            expected == self.residual(draw, &mirrored(&state))
        })
    }
}
