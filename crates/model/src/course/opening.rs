//! The inputs of a model at the start of a run.

use super::Point;
use crate::{Model, Scratch, Symbol, Tape};

/// A model's starting states and first readings, compiled for many points.
#[derive(Debug)]
pub struct Opening {
    initial: Tape,
    /// Each held value's first reading, which sees the readings before it.
    readings: Vec<Tape>,
    states: usize,
    first_held: usize,
    inputs: usize,
}

impl Opening {
    /// Compiles the start of a model that is not on a lattice.
    pub fn new(model: &Model) -> Self {
        let tape = |held: &crate::Held| Tape::new(model.graph(), &[held.value]);
        Self {
            initial: Tape::new(model.graph(), &model.initial()),
            readings: model.held().iter().map(tape).collect(),
            states: model.states().len(),
            first_held: model.input(Symbol::Held(0)),
            inputs: model.input_count(),
        }
    }

    /// Makes `values` the model's inputs for a point that starts at `time`.
    ///
    /// # Panics
    /// If the point's parameters or start are not as many as the model's.
    pub fn inputs(&self, point: &Point, time: f64, scratch: &mut Scratch, values: &mut Vec<f64>) {
        let n = self.states;
        let wanted = self.first_held - n;
        assert_eq!(point.parameters.len(), wanted, "a point's parameters");
        values.clear();
        values.resize(self.inputs + n.max(1), 0.0);
        let (inputs, outputs) = values.split_at_mut(self.inputs);
        inputs[n..self.first_held].copy_from_slice(point.parameters);
        inputs[self.first_held + self.readings.len()] = time;
        match point.start {
            Some(start) => outputs[..n].copy_from_slice(start),
            None => self.initial.eval(scratch, inputs, &mut outputs[..n]),
        }
        inputs[..n].copy_from_slice(&outputs[..n]);
        for (input, reading) in (self.first_held..).zip(&self.readings) {
            reading.eval(scratch, inputs, &mut outputs[..1]);
            inputs[input] = outputs[0];
        }
        values.truncate(self.inputs);
    }
}
