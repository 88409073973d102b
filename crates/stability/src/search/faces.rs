//! Which states can be absent for ever, and which can turn negative.

use std::collections::BTreeSet;

use limiar_model::random::uniform;

use crate::system::{Field, System};

/// More faces than this are not searched one by one.
const MAX_FACES: usize = 4096;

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
}

impl<'a> Probe<'a> {
    pub fn new(system: &'a System, parameters: &[Vec<f64>]) -> Self {
        Self {
            fields: parameters.iter().map(|values| system.at(values)).collect(),
            typical: system.typical(&parameters[0]),
        }
    }

    /// A positive state, within `decades` powers of ten of the start.
    fn state(&self, draw: usize, decades: f64) -> Vec<f64> {
        let size = |(i, typical): (usize, &f64)| {
            let power = decades * (2.0 * uniform(1, &[draw as u64, i as u64]) - 1.0);
            typical * libm::exp10(power)
        };
        self.typical.iter().enumerate().map(size).collect()
    }

    fn residual(&mut self, draw: usize, state: &[f64]) -> Vec<f64> {
        let count = self.fields.len();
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
            let mut state = self.state(draw, draw.min(4) as f64);
            (0..state.len()).for_each(|i| state[i] *= f64::from(present[i]));
            let residual = self.residual(draw, &state);
            draw += 1;
            for (is_present, value) in present.iter_mut().zip(residual) {
                if !*is_present && value.abs() > 0.0 {
                    (*is_present, draw) = (true, 0);
                }
            }
        }
        present
    }

    /// The invariant faces, as the states present on each, from the smallest to the whole space.
    pub fn faces(&mut self) -> Vec<Vec<bool>> {
        let n = self.typical.len();
        let mut faces = vec![self.closure(vec![false; n])];
        let mut tried = BTreeSet::new();
        let mut known = BTreeSet::from([faces[0].clone()]);
        let mut next = 0;
        while next < faces.len() && faces.len() <= MAX_FACES {
            for i in 0..n {
                let mut larger = faces[next].clone();
                if !std::mem::replace(&mut larger[i], true) && tried.insert(larger.clone()) {
                    let face = self.closure(larger);
                    if known.insert(face.clone()) {
                        faces.push(face);
                    }
                }
            }
            next += 1;
        }
        if known.insert(vec![true; n]) {
            faces.push(vec![true; n]);
        }
        faces.sort_by_key(|face| face.iter().filter(|&&present| present).count());
        faces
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
        loop {
            let leaks = (0..n).find(|&i| {
                density[i]
                    && (0..48).any(|draw| {
                        let mut state = self.state(draw, (draw % 7) as f64);
                        for j in (0..n).filter(|&j| !density[j]) {
                            let side = uniform(2, &[draw as u64, j as u64]) - 0.5;
                            state[j] = state[j].copysign(side);
                        }
                        state[i] = 0.0;
                        self.residual(draw, &state)[i] < 0.0
                    })
            });
            match leaks {
                Some(i) => density[i] = false,
                None => return density,
            }
        }
    }

    /// Whether multiplying the marked states by a factor multiplies their equations, and no others.
    fn commutes(&mut self, marked: &[bool], factor: f64) -> bool {
        let mirrored = |values: &[f64]| -> Vec<f64> {
            let scaled = |(&x, &is_marked): (&f64, &bool)| if is_marked { factor * x } else { x };
            values.iter().zip(marked).map(scaled).collect()
        };
        (0..4).all(|draw| {
            let state = self.state(draw, 1.0);
            let expected = mirrored(&self.residual(draw, &state));
            expected == self.residual(draw, &mirrored(&state))
        })
    }
}
