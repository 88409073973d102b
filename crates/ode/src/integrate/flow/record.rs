//! Writes down samples and events.

use limiar_model::Scratch;
use limiar_model::course::{Event, Failure, Fault};

use super::{Flow, Runs, earliest, first_held, latest};
use crate::integrate::drive::short;
use crate::integrate::rows::Lane;

/// The most events that are kept of one point: some hundreds of megabytes.
const MOST_EVENTS: usize = 2_000_000;

impl Flow {
    /// 0 for a negative value that is within the errors allowed in a state of this `size` and this
    /// [`birth`](crate::integrate::rows::Rows::birth). The interpolant of a state that rises from
    /// 0 as a high power of time dips so.
    pub(super) fn not_below_zero(&self, value: f64, size: f64, birth: f64) -> f64 {
        let allowed = 100.0 * (self.engine.solver.tolerance * size.max(0.0) + birth);
        if (-allowed..0.0).contains(&value) {
            0.0
        } else {
            value
        }
    }

    /// Adds the recorded definitions to the states at the end of `record`. The held values are in
    /// the rows from `held` on.
    fn complete(
        &self,
        record: &mut Vec<f64>,
        t: f64,
        held: usize,
        lane: &Lane,
        scratch: &mut Scratch,
    ) {
        if self.recorder.is_empty() {
            return;
        }
        let model = &self.engine.model;
        let (n, filled) = (self.engine.rows.states, record.len());
        let mut inputs = lane.read(0, model.input_count());
        inputs[..n].copy_from_slice(&record[filled - n..]);
        inputs[self.engine.rows.time] = t;
        for k in 0..model.held().len() {
            inputs[first_held(model) + k] = lane.get(held + k);
        }
        self.recorder.append(record, &inputs, scratch);
    }
}

impl Runs<'_> {
    /// Takes the samples that lie within the last step, and the events at its end.
    pub(super) fn note_step(&mut self, index: usize, lane: &Lane, degree: usize) {
        let (flow, run, scratch) = (self.flow, &mut self.runs[index], &mut self.scratch);
        let (rows, watch, times) = (
            &flow.engine.rows,
            flow.engine.watch,
            self.points[index].times,
        );
        let (t, n) = (lane.get(rows.time), rows.states);
        while let Some(&time) = times
            .get(run.sampled)
            .filter(|&&time| watch.samples && time < earliest(t))
        {
            let began = lane.get(rows.began);
            let theta = (time - began) / (lane.get(rows.aimed) - began);
            for i in 0..n {
                let coefficients = (0..=degree).rev().map(|k| lane.get(rows.coefficient(i, k)));
                let (value, end) =
                    coefficients.fold((0.0, 0.0), |(y, end), c| (y * theta + c, end + c));
                let rises = lane.get(rows.coefficient(i, 0)) >= 0.0;
                let birth = lane.get(rows.birth + i);
                run.course.samples.push(if rises {
                    flow.not_below_zero(value, end, birth)
                } else {
                    value
                });
            }
            flow.complete(
                &mut run.course.samples,
                time,
                rows.held_before,
                lane,
                scratch,
            );
            run.sampled += 1;
        }
        for (rule, fired) in rows.rules.iter().map(|rows| rows.fired).enumerate() {
            if watch.events && lane.get(fired) != 0.0 {
                let (mut before, mut after) = (lane.read(rows.before, n), lane.read(0, n));
                flow.complete(&mut before, t, rows.held_before, lane, scratch);
                flow.complete(&mut after, t, first_held(&flow.engine.model), lane, scratch);
                run.course.events.push(Event::new(t, rule, before, after));
            }
        }
    }

    /// Ends a run whose list of events would fill the memory.
    pub(super) fn has_too_many_events(&mut self, index: usize) -> bool {
        let course = &mut self.runs[index].course;
        let Some(last) = course.events.get(MOST_EVENTS) else {
            return false;
        };
        let (name, t) = (
            &self.flow.engine.model.rules()[last.rule].name,
            short(last.time),
        );
        let message = format!(
            "the rule `{name}` makes over two million events by t = {t}, too many to list; \
             shorten the run, or set `record = false` in [analysis]"
        );
        course.failure = Some(Failure::new(Fault::TooManySteps, last.time, message));
        true
    }

    /// Takes the samples at the lane's own time.
    pub(super) fn note_instant(&mut self, index: usize, lane: &mut Lane) {
        let (flow, run, times) = (self.flow, &mut self.runs[index], self.points[index].times);
        let (rows, held) = (&flow.engine.rows, first_held(&flow.engine.model));
        if !flow.engine.watch.samples {
            return;
        }
        let t = lane.get(rows.time);
        while times
            .get(run.sampled)
            .is_some_and(|&time| time <= latest(t))
        {
            run.course
                .samples
                .extend((0..rows.states).map(|i| lane.get(i)));
            flow.complete(&mut run.course.samples, t, held, lane, &mut self.scratch);
            run.sampled += 1;
        }
        lane.set(
            rows.sample,
            times.get(run.sampled).copied().unwrap_or(f64::INFINITY),
        );
    }
}
