//! Where Newton's method starts.

use limiar_model::random::uniform;

use super::Search;
use super::faces::FEW;
use super::newton::Domain;
use super::root::Root;
use crate::linear::{distance, scales};
use crate::system::{Field, Shape, Switch};

/// The additive sequence has this many axes that are well out of step. Further ones are random.
const AXES: usize = 12;
/// The half-width of a switch's layer, in units of its function: e⁴ is 55 to 1.
const LAYER: f64 = 4.0;
/// A start lies this share of its states to one side of a kink.
const BESIDE_KINK: f64 = 1e-7;
/// The most evaluations in moving a start into a layer. The top of a bell takes one for each
/// halving of the distance.
const MOVES: usize = 60;

impl Search<'_> {
    /// Start number `index`, from an additive sequence with no two axes in step.
    pub(super) fn draw(&self, domain: &Domain, index: usize, round: usize) -> Vec<f64> {
        let position = (index / 4 + 1 + 977 * round) as f64;
        let share = |axis: usize| {
            if axis > AXES {
                return uniform(7, &[round as u64, index as u64, axis as u64]);
            }
            let stride = libm::pow(
                1.324_717_957_244_746 + 0.3 * axis as f64,
                0.5 + 0.1 * axis as f64,
            );
            let golden = 0.618_033_988_749_895;
            (position * if axis == 0 { golden } else { stride } + 0.29 * (index % 4) as f64).fract()
        };
        let mut state = vec![0.0; self.bounds.len()];
        let mut leaders: usize = 0;
        for (k, &i) in domain.free.iter().enumerate() {
            leaders += usize::from(self.faces.leads[i]);
            // Many stages or patches are mostly of one size, which independent draws never are.
            let axis = match index / 4 % 3 {
                _ if domain.free.len() <= FEW => k,
                0 => leaders.saturating_sub(1),
                1 => 0,
                _ => k,
            };
            let (low, high) = self.bounds[i];
            let (typical, u) = (domain.typical[i], share(axis));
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

    /// The switches that are steep somewhere on a face.
    pub(super) fn steep<'a>(&self, field: &mut Field<'a>, domain: &Domain) -> Vec<&'a Switch> {
        let switches = &field.compiled.switches;
        let tries = if switches.is_empty() { 0 } else { 4 };
        let starts: Vec<Vec<f64>> = (0..tries)
            .map(|index| self.draw(domain, index, 0))
            .collect();
        let is_steep = |switch: &&Switch| {
            starts.iter().any(|start| {
                let mut state = start.clone();
                let values = enter(field, domain, switch, &mut state, -0.25);
                values.is_some_and(|values| switch.is_steep(&state, &values))
            })
        };
        switches.iter().filter(is_steep).collect()
    }

    /// Start number `index` in the layer of one switch, or where those of up to three meet.
    pub(super) fn draw_in_layer(
        &self,
        field: &mut Field,
        domain: &Domain,
        steep: &[&Switch],
        index: usize,
        round: usize,
    ) -> Vec<f64> {
        let mut state = self.draw(domain, index, round);
        let chance = |what: u64, k: u64| uniform(6, &[round as u64, index as u64, what, k]);
        for k in 0..=(3.0 * chance(0, 0)) as u64 {
            let switch = steep[(chance(1, k) * steep.len() as f64) as usize];
            enter(
                field,
                domain,
                switch,
                &mut state,
                chance(2, k) - chance(3, k),
            );
        }
        state
    }
}

/// Moves a state into the layer of a switch, to `depth` between its sides at −1 and 1, by damped
/// shortest Newton steps. If it arrives, gives the values of the switch's tape there.
fn enter(
    field: &mut Field,
    domain: &Domain,
    switch: &Switch,
    state: &mut Vec<f64>,
    depth: f64,
) -> Option<Vec<f64>> {
    let (mut values, mut damping) = (field.switch(switch, state), 1.0);
    for _ in 0..MOVES {
        // A state that is absent has no size, and so stays absent.
        let size =
            |i: usize| state[i].abs() + f64::from(state[i] != 0.0) * 1e-3 * domain.typical[i];
        let read = switch.inputs.iter().zip(&values[1..]);
        let slopes: Vec<f64> = read
            .map(|(&i, slope)| {
                if state[i] == 0.0 {
                    0.0
                } else {
                    slope * size(i)
                }
            })
            .collect();
        let steepness = slopes.iter().map(|s| s * s).sum::<f64>().sqrt();
        let unit = if switch.shape == Shape::Kink {
            BESIDE_KINK * steepness
        } else {
            LAYER
        };
        let miss = values[0] - depth * unit;
        if !steepness.is_normal() || !miss.is_finite() {
            return None;
        }
        if miss.abs() < 0.1 * unit {
            return Some(values);
        }
        let mut trial = state.clone();
        for (&i, slope) in switch.inputs.iter().zip(slopes) {
            let wanted = state[i] - damping * (miss / steepness) * (slope / steepness) * size(i);
            let allowed = wanted.clamp(domain.walls[i].0, domain.walls[i].1);
            trial[i] = if allowed == wanted {
                wanted
            } else {
                allowed + 0.1 * (state[i] - allowed)
            };
        }
        let reached = field.switch(switch, &trial);
        if (reached[0] - depth * unit).abs() < miss.abs() {
            (*state, values, damping) = (trial, reached, (2.0 * damping).min(1.0));
        } else {
            damping *= 0.3;
        }
    }
    None
}

/// Starts on either side of a new root, and halfway to the two nearest known ones.
pub(super) fn beside(state: &[f64], known: &[Root], domain: &Domain) -> Vec<Vec<f64>> {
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
