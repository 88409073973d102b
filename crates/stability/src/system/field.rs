//! Evaluating a system: residuals with their rounding errors, and derivatives to third order.

use limiar_model::{Node, Scratch, Tape};
use nalgebra::DMatrix;

use super::compiled::{Compiled, UNDERFLOW};
use super::slopes::Slopes;
use super::{Switch, System};
use crate::characteristic::{Characteristic, Term};
use crate::linear::{Entry, dense};

/// How far rounding may take a delay from 0, or from a map's whole steps.
const ROUNDING: f64 = 1e-9;

/// The rates, or a map's changes over a step, with the size of their terms.
pub(crate) struct Residual(Vec<f64>);

impl Residual {
    pub fn values(&self) -> &[f64] {
        &self.0[..self.0.len() / 2]
    }

    /// How far rounding may have moved a value.
    pub fn noise(&self, i: usize) -> f64 {
        let size = self.0[self.0.len() / 2 + i];
        if size.is_finite() {
            2.0 * f64::EPSILON * size
        } else {
            0.0
        }
    }

    /// Whether every value is within `slack` times its rounding error of 0.
    pub fn vanishes(&self, slack: f64) -> bool {
        self.values().iter().enumerate().all(|(i, value)| {
            let noise = self.noise(i);
            value.abs() <= slack * noise && (noise == 0.0 || noise > UNDERFLOW * f64::EPSILON)
        })
    }
}

/// A system at some parameters, with the memory to evaluate it.
pub(crate) struct Field<'a> {
    pub system: &'a System,
    pub compiled: &'a Compiled,
    /// The number of Jacobians so far, which measures the work done.
    pub steps: usize,
    inputs: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Field<'a> {
    pub(super) fn new(system: &'a System, parameters: &[f64]) -> Self {
        Self {
            system,
            compiled: system.compiled(),
            steps: 0,
            inputs: system.model.inputs(&[], parameters, 0.0),
            scratch: Scratch::default(),
        }
    }

    pub fn set(&mut self, parameter: usize, value: f64) {
        self.inputs[self.system.len() + parameter] = value;
    }

    fn eval(&mut self, tape: &Tape, state: &[f64], count: usize) -> Vec<f64> {
        self.inputs[..state.len()].copy_from_slice(state);
        let mut outputs = vec![0.0; count];
        tape.eval(&mut self.scratch, &self.inputs, &mut outputs);
        outputs
    }

    pub fn residual(&mut self, state: &[f64]) -> Residual {
        Residual(self.eval(&self.compiled.residual, state, 2 * state.len()))
    }

    /// The equations, then the elements of their Jacobian in the order of the pattern.
    fn packed(&mut self, slopes: &Slopes, state: &[f64]) -> Vec<f64> {
        let (n, count) = (state.len(), state.len() + slopes.pattern.len());
        self.steps += 1;
        let mut values = self.eval(&slopes.tape, state, count);
        // The slope of x·x^θ at 0 comes out as 0·∞. It has a limit if two tiny states agree on it.
        if values[n..].iter().any(|slope| slope.is_nan()) && state.contains(&0.0) {
            let [near, nearer] = [1e-150, 1e-290].map(|tiny| {
                let lifted = |&x: &f64| if x == 0.0 { tiny } else { x };
                let state: Vec<f64> = state.iter().map(lifted).collect();
                self.eval(&slopes.tape, &state, count)
            });
            for k in n..count {
                if values[k].is_nan()
                    && (near[k] - nearer[k]).abs() <= 1e-9 * near[k].abs().max(1e-3)
                {
                    values[k] = nearer[k];
                }
            }
        }
        values
    }

    /// The equations and their Jacobian.
    pub fn slopes(&mut self, state: &[f64]) -> (Vec<f64>, DMatrix<f64>) {
        let (n, mut values) = (state.len(), self.packed(&self.compiled.slopes, state));
        let mut jacobian = DMatrix::zeros(n, n);
        for (&place, slope) in self.compiled.slopes.pattern.iter().zip(values.drain(n..)) {
            jacobian[place] = slope;
        }
        (values, jacobian)
    }

    /// The state and the delay of each earlier value that the equations read.
    pub fn delays(&mut self) -> Vec<(usize, f64)> {
        let Some(past) = &self.system.past else {
            return Vec::new();
        };
        let rounded = |lag: f64| {
            let is_step = lag < 0.0 || self.system.is_map();
            if is_step && (lag - lag.round()).abs() <= ROUNDING {
                lag.round()
            } else {
                lag
            }
        };
        let lags = self.eval(&past.lags, &[], past.values.len());
        let states = past.values.iter().map(|value| value.0);
        states.zip(lags.into_iter().map(rounded)).collect()
    }

    /// The equations, linearised at a state that has been the same all along.
    pub fn characteristic(&mut self, state: &[f64]) -> Characteristic {
        let (system, n, delays) = (self.system, state.len(), self.delays());
        let slopes = (system.past.as_ref()).map_or(&self.compiled.slopes, |past| past.slopes());
        let (mut present, mut past) = (DMatrix::zeros(n, n), Vec::new());
        for (&(row, j), &slope) in slopes.pattern.iter().zip(&self.packed(slopes, state)[n..]) {
            match j.checked_sub(n).map(|k| delays[k]) {
                Some((column, lag)) => past.push(Term {
                    row,
                    column,
                    lag,
                    slope,
                }),
                None => present[(row, j)] = slope,
            }
        }
        Characteristic {
            present,
            past,
            dynamics: system.model.dynamics(),
        }
    }

    fn entries(&mut self, slopes: &Slopes, state: &[f64]) -> Vec<Entry> {
        let (values, n) = (self.packed(slopes, state), state.len());
        let own = |i: usize, j: usize| f64::from(i == j && i < n && self.system.is_map());
        let elements = slopes.pattern.iter().zip(&values[n..]);
        (elements.map(|(&(i, j), slope)| (i, j, slope - own(i, j)))).collect()
    }

    /// Row by row, the diagonal of the residual's Jacobian and the elements that may not be 0.
    pub fn residual_entries(&mut self, state: &[f64]) -> Vec<Entry> {
        self.entries(&self.compiled.slopes, state)
    }

    /// The same with each shared total as an unknown after the states, which keeps them few.
    pub fn entries_with_totals(&mut self, state: &[f64]) -> Vec<Entry> {
        let Compiled {
            slopes,
            with_totals,
            ..
        } = self.compiled;
        self.entries(with_totals.as_ref().unwrap_or(slopes), state)
    }

    /// The Jacobian of the residual.
    pub fn residual_slopes(&mut self, state: &[f64]) -> DMatrix<f64> {
        dense(state.len(), &self.residual_entries(state))
    }

    /// The function of a switch, then its slope along each of its inputs.
    pub fn switch(&mut self, switch: &Switch, state: &[f64]) -> Vec<f64> {
        self.eval(&switch.tape, state, 1 + switch.inputs.len())
    }

    pub fn by_parameter(&mut self, state: &[f64], parameter: usize) -> Vec<f64> {
        let compiled = self.compiled;
        let tape = compiled.by_parameter[parameter].get_or_init(|| {
            let mut graph = compiled.graph.clone();
            let slopes = graph.derivatives(&compiled.equations, state.len() + parameter);
            Tape::new(&graph, &slopes)
        });
        self.eval(tape, state, state.len())
    }

    /// The second derivative along the first two directions and the third along all three, of the
    /// equations composed `times` times. A direction has an element for each state, then for each of the
    /// [`Field::delays`].
    pub fn curvature(&mut self, state: &[f64], times: usize, along: [&[f64]; 3]) -> [Vec<f64>; 2] {
        let (compiled, n) = (self.compiled, state.len());
        if let Some(past) = &self.system.past {
            let (unused, [u, v, w]) = (vec![0.0; past.values.len()], along);
            let inputs = [state, &self.inputs[n..], &unused, u, v, w].concat();
            let mut jet = vec![0.0; 2 * n];
            past.jets().eval(&mut self.scratch, &inputs, &mut jet);
            return [jet[..n].to_vec(), jet[n..].to_vec()];
        }
        let free = self.inputs.len();
        // Part m of a jet is the derivative along the directions whose bits are set in m.
        let input = |k: usize| if k < n { k } else { free + k - n };
        let tape = compiled.jets.get_or_init(|| {
            let (mut graph, mut jet) = (compiled.graph.clone(), compiled.equations.clone());
            for _ in 0..3 {
                let speeds: Vec<(usize, Node)> = (0..jet.len())
                    .map(|k| (input(k), graph.input(input(k + jet.len()))))
                    .collect();
                jet.extend(graph.directional(&jet, &speeds));
            }
            Tape::new(&graph, &jet)
        });
        let zero = &vec![0.0; n][..];
        let [u, v, w] = along;
        let mut jet = [state, u, v, zero, w, zero, zero, zero].concat();
        for _ in 0..times {
            let inputs = [&jet[..n], &self.inputs[n..], &jet[n..]].concat();
            tape.eval(&mut self.scratch, &inputs, &mut jet);
        }
        [jet[3 * n..4 * n].to_vec(), jet[7 * n..].to_vec()]
    }
}
