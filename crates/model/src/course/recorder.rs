//! The definitions that follow the states in a record.

use crate::{Model, Node, Scratch, Tape};

/// A model's [recorded](Model::recorded) definitions, compiled.
#[derive(Debug)]
pub struct Recorder {
    tape: Tape,
    count: usize,
}

impl Recorder {
    /// Compiles them.
    pub fn new(model: &Model) -> Self {
        let values: Vec<Node> = model.recorded().map(|d| d.value).collect();
        Self {
            tape: Tape::new(model.graph(), &values),
            count: values.len(),
        }
    }

    /// Whether a record is the states alone.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Appends their values at the model's `inputs`.
    pub fn append(&self, record: &mut Vec<f64>, inputs: &[f64], scratch: &mut Scratch) {
        let filled = record.len();
        record.resize(filled + self.count, 0.0);
        self.tape.eval(scratch, inputs, &mut record[filled..]);
    }
}
