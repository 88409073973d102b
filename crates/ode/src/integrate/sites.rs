//! The local dynamics of a lattice: many sites over one short span, again and again.

use limiar_model::course::{Failure, Steps, Watch};
use limiar_model::{Block, Model};
use limiar_simulate::{Core, Time};

use super::Engine;
use super::drive::Job;
use super::rows::Lane;
use crate::Solver;

/// A flow's equations, compiled to advance columns of states. Rules do not apply, and held values
/// and the inputs from tables are given by the caller.
#[derive(Debug)]
pub struct Sites {
    engine: Engine,
    /// The inputs that the equations read, other than the states and time.
    reads: Vec<usize>,
}

/// Working memory for [`Sites::advance`]. Keep one for each thread.
#[derive(Clone, Debug, Default)]
pub struct SiteScratch {
    blocks: [Block; 2],
}

impl Sites {
    /// Compiles a flow.
    pub fn new(model: &Model, solver: &Solver) -> Self {
        let mut core = Core::new(&model.without_rules(), Time::Continuous, Watch::default());
        core.actions.clear();
        core.rows.inputs.clear();
        core.delays.rows.clear();
        let engine = Engine::new(core, solver);
        let mut reads = model.graph().inputs_of(model.equations());
        reads.retain(|&input| input >= engine.rows.states && input != engine.rows.time);
        Self { engine, reads }
    }

    /// Advances each site from the time `from` to `until`, on this thread.
    ///
    /// `states[i]` holds state `i` of every site. `inputs[i]` holds the model's input `i` for each
    /// site, or one value for all; it may be empty for a state, for time, and if it is not read.
    /// `steps` keeps each site's step size from call to call, and starts at 0.
    ///
    /// # Errors
    /// The first site that failed, and why. The others have been advanced.
    ///
    /// # Panics
    /// If a column that is needed is missing, or shorter than `steps`.
    pub fn advance(
        &self,
        scratch: &mut SiteScratch,
        states: &mut [&mut [f64]],
        inputs: &[&[f64]],
        steps: &mut [f64],
        from: f64,
        until: f64,
    ) -> Result<(), (usize, Failure)> {
        if let Some(failure) = self.engine.refuses(from, until) {
            return Err((0, failure));
        }
        let (mut shared, mut columns) = (Vec::new(), Vec::new());
        for &input in &self.reads {
            match inputs[input] {
                &[value] => shared.push((input, value)),
                column => columns.push((input, column)),
            }
        }
        let mut job = Span {
            engine: &self.engine,
            states,
            shared,
            columns,
            steps,
            times: [from, until],
            next: 0,
            failure: None,
        };
        self.engine.drive(&mut job, &mut scratch.blocks);
        job.failure.map_or(Ok(()), Err)
    }
}

struct Span<'a, 'b> {
    engine: &'a Engine,
    states: &'a mut [&'b mut [f64]],
    shared: Vec<(usize, f64)>,
    columns: Vec<(usize, &'a [f64])>,
    steps: &'a mut [f64],
    times: [f64; 2],
    next: usize,
    failure: Option<(usize, Failure)>,
}

impl Job for Span<'_, '_> {
    const PATIENCE: f64 = 500.0;

    #[inline]
    fn load(&mut self, lane: &mut Lane) -> Option<(usize, f64)> {
        let (site, [from, until]) = (self.next, self.times);
        let kept = *self.steps.get(site)?;
        self.next += 1;
        // Sites are loaded only until the block first empties, so nothing overwrites these.
        for &(input, value) in self.shared.iter().filter(|_| site == 0) {
            lane.block.row_mut(input).fill(value);
        }
        for &(input, column) in &self.columns {
            lane.set(input, column[site]);
        }
        for (i, column) in self.states.iter().enumerate() {
            lane.set(i, column[site]);
        }
        let size = if kept > 0.0 {
            kept
        } else {
            0.1 * (until - from)
        };
        self.engine.launch(lane, self.times, size, until - from);
        Some((site, until))
    }

    #[inline]
    fn attend(&mut self, _: usize, lane: &mut Lane, _: usize) -> bool {
        lane.get(self.engine.rows.time) >= self.times[1]
    }

    #[inline]
    fn finish(&mut self, site: usize, lane: &Lane, _: Steps, failure: Option<Failure>) {
        for (i, column) in self.states.iter_mut().enumerate() {
            column[site] = lane.get(i);
        }
        self.steps[site] = lane.get(self.engine.rows.size);
        if let Some(failure) = failure
            && self.failure.as_ref().is_none_or(|first| site < first.0)
        {
            self.failure = Some((site, failure));
        }
    }
}
