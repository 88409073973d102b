//! A draw whose arguments are out of range is not a number, which a condition would hide. So a run
//! notes the first of them, and fails with its place.

use limiar_model::course::{Course, Failure, Fault, Point};
use limiar_model::{Lane, Model, Node, Scratch, Tape};

use super::Core;
use crate::short;

/// The rows of the note: the three parts of a [fault](limiar_model::Draws::fault), and its time.
pub(crate) const ROWS: usize = 4;

/// The faults of the formulas that run outside a step.
#[derive(Debug)]
pub(crate) struct Checks {
    initial: Option<Tape>,
    readings: Option<Tape>,
    recorded: Option<Tape>,
}

impl Checks {
    pub fn new(model: &Model) -> Self {
        let compile = |formulas: Vec<Node>| {
            let mut graph = (!model.draws().is_empty()).then(|| model.graph().clone())?;
            let fault = model.draws().fault(&mut graph, &formulas)?;
            Some(Tape::new(&graph, &fault))
        };
        Self {
            initial: compile(model.initial()),
            readings: compile(model.held().iter().map(|held| held.value).collect()),
            recorded: compile(model.recorded().map(|own| own.value).collect()),
        }
    }
}

impl Core {
    fn bad_draw(&self, fault: [f64; 3], t: f64) -> Option<Failure> {
        let message = format!(
            "at t = {}, {}",
            short(t),
            self.model.draws().explain(fault)?
        );
        Some(Failure::new(Fault::Invalid, t, message))
    }

    #[inline]
    fn check(&self, tape: &Option<Tape>, inputs: &[f64], scratch: &mut Scratch) -> Option<Failure> {
        let mut fault = [0.0; 3];
        tape.as_ref()?.eval(scratch, inputs, &mut fault);
        (fault[0] != 0.0).then(|| self.bad_draw(fault, inputs[self.rows.time]))?
    }

    /// The failure of a draw in the starting values or the first readings, which are in `inputs`.
    #[inline]
    pub(crate) fn check_start(
        &self,
        point: &Point,
        inputs: &[f64],
        scratch: &mut Scratch,
    ) -> Option<Failure> {
        let initial = self.check(&self.checks.initial, inputs, scratch);
        (initial.filter(|_| point.start.is_none()))
            .or_else(|| self.check(&self.checks.readings, inputs, scratch))
    }

    /// The failure of a draw in a record.
    #[inline]
    pub(crate) fn check_record(&self, inputs: &[f64], scratch: &mut Scratch) -> Option<Failure> {
        self.check(&self.checks.recorded, inputs, scratch)
    }

    /// Makes the first bad draw the failure of a course, and drops what came after it. `found` is
    /// one from outside the steps.
    #[inline]
    pub(crate) fn blame_draw(
        &self,
        found: Option<Failure>,
        lane: &Lane,
        point: &Point,
        course: &mut Course,
    ) {
        let row = |k: usize| lane.get(self.rows.fault + k);
        let noted = (row(0) != 0.0).then(|| self.bad_draw([0, 1, 2].map(row), row(3)));
        let both = found.into_iter().chain(noted.flatten());
        let first = both.min_by(|a, b| a.time.total_cmp(&b.time));
        // An input that a table lacks is not a number, and that is no fault of a draw.
        let lack = (course.failure.as_ref()).filter(|failure| failure.fault == Fault::NoData);
        if let Some(failure) = first.filter(|first| lack.is_none_or(|lack| first.time < lack.time))
        {
            let samples = point.times.partition_point(|&t| t < failure.time);
            (course.samples).truncate(samples * self.model.record_width());
            course.events.retain(|event| event.time < failure.time);
            course.failure = Some(failure);
        }
    }
}
