//! Expressions compiled for evaluation, at one point or over lanes of points.
//!
//! Lanes never mix, and no operation is fused or reordered, so a point's result is the same, bit
//! for bit, whichever way it is evaluated. A tape starts in the interpreter, and becomes machine
//! code once it has done enough work to repay that.

mod backend;
mod block;
mod interpret;
mod native;
mod program;

pub use backend::Backend;
pub use block::{Block, LANES, Lane};

use std::sync::Arc;

use crate::{Graph, Node};
use native::Native;
use program::Program;

/// Working memory for a [`Tape`]. Keep one for each thread; it serves any tape.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    values: Vec<f64>,
    block: Block,
    addresses: Vec<usize>,
}

/// A function from numbered inputs to some outputs. Clones share their machine code.
#[derive(Clone, Debug)]
pub struct Tape {
    program: Arc<Program>,
    native: Arc<Native>,
}

impl Tape {
    /// Compiles the work that `outputs` need.
    pub fn new(graph: &Graph, outputs: &[Node]) -> Self {
        Self {
            program: Arc::new(Program::new(graph, outputs)),
            native: Arc::new(Native::lazy()),
        }
    }

    /// The same tape on a given back end from its first run, to check or time that back end. One
    /// that the processor lacks gives way to the interpreter.
    #[must_use]
    pub fn on(&self, backend: Backend) -> Self {
        Self {
            native: Arc::new(Native::eager(backend)),
            ..self.clone()
        }
    }

    /// The number of operations in one evaluation: a measure of its cost.
    pub fn operations(&self) -> usize {
        self.program.steps.len()
    }

    /// Whether it has run as machine code, which its results cannot show.
    pub fn ran_natively(&self) -> bool {
        self.native.has_run()
    }

    /// Evaluates one point.
    ///
    /// # Panics
    /// If `inputs` ends before an input that the tape reads.
    pub fn eval(&self, scratch: &mut Scratch, inputs: &[f64], outputs: &mut [f64]) {
        if !self.native.point(&self.program, scratch, inputs, outputs) {
            interpret::scalar(&self.program, &mut scratch.values, inputs, outputs);
        }
    }

    /// Evaluates one point into a new vector. For work that is done once.
    pub fn values(&self, inputs: &[f64]) -> Vec<f64> {
        let mut outputs = vec![0.0; self.program.results.len()];
        self.eval(&mut Scratch::default(), inputs, &mut outputs);
        outputs
    }

    /// Evaluates as many points as the outputs are long, in lanes. `inputs[i]` holds input `i` for
    /// each point, or one value for all of them; an input that is not read may be empty.
    ///
    /// # Panics
    /// If an input that the tape reads is missing or too short, or the outputs differ in length.
    pub fn eval_columns(
        &self,
        scratch: &mut Scratch,
        inputs: &[&[f64]],
        outputs: &mut [&mut [f64]],
    ) {
        let program = &*self.program;
        let count = outputs.first().map_or(0, |column| column.len());
        if count == 0 || self.native.columns(program, scratch, inputs, outputs) {
            return;
        }
        let block = &mut scratch.block;
        block.reserve(program.inputs);
        for start in (0..count).step_by(LANES) {
            let lanes = LANES.min(count - start);
            block.set_lanes(lanes);
            for &input in &program.reads {
                match inputs[input] {
                    &[value] if start == 0 => block.row_mut(input).fill(value),
                    [_] => {}
                    column => {
                        block.row_mut(input)[..lanes].copy_from_slice(&column[start..start + lanes])
                    }
                }
            }
            interpret::lanes(program, block, self.native.backend());
            for (column, &slot) in outputs.iter_mut().zip(&program.results) {
                let result = block.temporary(slot as usize - program.inputs);
                column[start..start + lanes].copy_from_slice(&result[..lanes]);
            }
        }
    }
}

/// Assignments to rows of a [`Block`], whose row `i` is input `i`. All of them read the values
/// from before, so a whole step of a method can be one update.
#[derive(Clone, Debug)]
pub struct Update {
    tape: Tape,
    /// The row of each of the tape's outputs.
    targets: Vec<usize>,
    /// The number of rows that a block must have.
    rows: usize,
}

impl Update {
    /// Compiles `row ← expression` for each pair.
    pub fn new(graph: &Graph, assignments: &[(usize, Node)]) -> Self {
        let (targets, outputs): (Vec<usize>, Vec<Node>) = assignments.iter().copied().unzip();
        let tape = Tape::new(graph, &outputs);
        let past = targets.iter().map(|row| row.saturating_add(1));
        Self {
            rows: past.fold(tape.program.inputs, usize::max),
            tape,
            targets,
        }
    }

    /// The same update on a given back end, as [`Tape::on`] is for a tape.
    #[must_use]
    pub fn on(&self, backend: Backend) -> Self {
        Self {
            tape: self.tape.on(backend),
            ..self.clone()
        }
    }

    /// The number of operations in one run: a measure of its cost.
    pub fn operations(&self) -> usize {
        self.tape.operations()
    }

    /// Whether it has run as machine code, which its results cannot show.
    pub fn ran_natively(&self) -> bool {
        self.tape.ran_natively()
    }

    /// Updates the lanes in use.
    ///
    /// # Panics
    /// If the block lacks a row that is read or assigned.
    pub fn run(&self, block: &mut Block) {
        assert!(self.rows <= block.rows(), "the block has too few rows");
        let Tape { program, native } = &self.tape;
        if block.lanes() == 0 || native.rows(program, &self.targets, block) {
            return;
        }
        interpret::lanes(program, block, native.backend());
        for (&row, &slot) in self.targets.iter().zip(&program.results) {
            block.keep(slot as usize - program.inputs, row);
        }
    }
}
