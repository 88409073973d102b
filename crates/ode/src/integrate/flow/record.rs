//! Writes down samples and events.

use limiar_model::course::{Failure, Fault};
use limiar_simulate::{Time, short};

use super::{Flow, Runs};
use crate::integrate::rows::Lane;

/// The most events that are kept of one point: some hundreds of megabytes.
const MOST_EVENTS: usize = 2_000_000;
/// The interpolant may err by this many times what the end of a step does.
const DIP: f64 = 100.0;

impl Flow {
    /// 0 for a negative value that is within the errors allowed in a state of this `size` and this
    /// [`birth`](crate::integrate::rows::Rows::birth). The interpolant of a state that rises from
    /// 0 as a high power of time dips so.
    pub(super) fn not_below_zero(&self, value: f64, size: f64, birth: f64) -> f64 {
        let allowed = DIP * (self.engine.solver.tolerance * size.max(0.0) + birth);
        if (-allowed..0.0).contains(&value) {
            0.0
        } else {
            value
        }
    }
}

impl Runs<'_> {
    /// Takes the samples that lie within the last step.
    pub(super) fn take_samples(&mut self, index: usize, lane: &Lane, degree: usize) {
        let (flow, log, rows) = (self.flow, &mut self.runs[index].log, &self.flow.engine.rows);
        let end = Time::Continuous.earliest(lane.get(rows.time));
        while let Some(time) = log.next_sample().filter(|&time| time < end) {
            let began = lane.get(rows.began);
            let theta = (time - began) / (lane.get(rows.aimed) - began);
            let state = |i: usize| {
                let coefficients = (0..=degree).rev().map(|k| lane.get(rows.coefficient(i, k)));
                let (value, end) =
                    coefficients.fold((0.0, 0.0), |(y, end), c| (y * theta + c, end + c));
                match lane.get(rows.coefficient(i, 0)) >= 0.0 {
                    true => flow.not_below_zero(value, end, lane.get(rows.birth + i)),
                    false => value,
                }
            };
            log.sample(state, time, lane, &mut self.scratch);
        }
    }

    /// Ends a run whose list of events would fill the memory.
    pub(super) fn has_too_many_events(&mut self, index: usize) -> bool {
        let course = &mut self.runs[index].log.course;
        let Some(last) = course.events.get(MOST_EVENTS) else {
            return false;
        };
        let (name, t) = (
            &self.flow.engine.core.actions[last.rule].name,
            short(last.time),
        );
        let message = format!(
            "the rule `{name}` makes over two million events by t = {t}, too many to list; \
             shorten the run, or set `record = false` in [analysis]"
        );
        course.failure = Some(Failure::new(Fault::TooManySteps, last.time, message));
        true
    }
}
