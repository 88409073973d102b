//! The inputs of a model at the start of a run.

use std::ops::RangeInclusive;

use super::Point;
use crate::{Model, Scratch, Symbol, Tape};

/// A model's starting states and first readings, compiled for many points.
#[derive(Debug)]
pub struct Opening {
    initial: Tape,
    /// The start of each added state, then the first reading of each held value, with its input.
    /// Each sees those before it.
    later: Vec<(usize, Tape)>,
    /// How many states a point's start may have.
    given: RangeInclusive<usize>,
    first_held: usize,
    time: usize,
    /// The input that keeps the time at the start, or `inputs` if there is none.
    start: usize,
    inputs: usize,
}

impl Opening {
    /// Compiles the start of a model that is not on a lattice.
    pub fn new(model: &Model) -> Self {
        let (states, first_held) = (model.states(), model.input(Symbol::Held(0)));
        let added = (states.iter().enumerate()).filter_map(|(i, s)| Some((i, s.follows?)));
        let readings = (first_held..).zip(model.held().iter().map(|held| held.value));
        let tape = |(input, value)| (input, Tape::new(model.graph(), &[value]));
        let last_own = states.iter().rposition(|state| state.follows.is_none());
        Self {
            initial: Tape::new(model.graph(), &model.initial()),
            later: added.chain(readings).map(tape).collect(),
            given: last_own.map_or(0, |last| last + 1)..=states.len(),
            first_held,
            time: model.input(Symbol::Time),
            start: model.input(Symbol::Start),
            inputs: model.input_count(),
        }
    }

    /// Makes `values` the model's inputs for a point that starts at `time`.
    ///
    /// # Panics
    /// If the point's parameters or start are not as many as the model's.
    pub fn inputs(&self, point: &Point, time: f64, scratch: &mut Scratch, values: &mut Vec<f64>) {
        let n = *self.given.end();
        let wanted = self.first_held - n;
        assert_eq!(point.parameters.len(), wanted, "a point's parameters");
        values.clear();
        values.resize(self.inputs + n.max(1), 0.0);
        values[self.start] = time;
        let (inputs, outputs) = values.split_at_mut(self.inputs);
        inputs[n..self.first_held].copy_from_slice(point.parameters);
        inputs[self.time] = time;
        let start = point.start.unwrap_or_else(|| {
            self.initial.eval(scratch, inputs, &mut outputs[..n]);
            &outputs[..n]
        });
        let known = start.len();
        assert!(self.given.contains(&known), "a point's start");
        inputs[..known].copy_from_slice(start);
        for (input, tape) in self.later.iter().filter(|later| later.0 >= known) {
            tape.eval(scratch, inputs, &mut outputs[..1]);
            inputs[*input] = outputs[0];
        }
        values.truncate(self.inputs);
    }
}
