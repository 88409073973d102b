//! Puts a point in a lane.

use limiar_model::course::{self, Failure, Fault, Point};
use limiar_model::{Schedule, Scratch, Symbol, Tape};

use super::{Errand, Flow, Run, earliest, latest};
use crate::integrate::Engine;
use crate::integrate::drive::{not_finite, short};
use crate::integrate::rows::Lane;

/// Where the equations read `t`, no step is longer than this share of the run, lest a smooth but
/// brief forcing fall between its stages.
const LONGEST_FORCED_STEP: f64 = 1.0 / 256.0;

/// The tapes that a point needs once.
#[derive(Debug)]
pub struct Opening {
    start: course::Opening,
    /// The rates, each held value's interval, and each rule's times and, for a crossing, condition.
    rest: (Tape, usize),
    is_forced: bool,
}

impl Opening {
    pub fn new(engine: &Engine) -> Self {
        let (model, mut graph) = (&engine.model, engine.model.graph().clone());
        let mut rest = model.equations().to_vec();
        rest.extend(model.held().iter().map(|held| held.every));
        for rule in model.rules() {
            rest.extend(rule.times(&mut graph));
            rest.extend(
                rule.when
                    .filter(|_| matches!(rule.schedule, Schedule::Crossing)),
            );
        }
        Self {
            start: course::Opening::new(model),
            rest: (Tape::new(&graph, &rest), rest.len()),
            is_forced: is_forced(engine),
        }
    }
}

/// Whether the equations depend smoothly on time. Time that only throws switches does not count,
/// unless it takes a curved way to them.
fn is_forced(engine: &Engine) -> bool {
    let (switches, time) = (&engine.switches, engine.model.input(Symbol::Time));
    let mut locked = switches.graph.clone();
    let mut by_time = locked.derivatives(&switches.rates, time);
    let sides = Vec::from_iter(switches.guards.iter().flat_map(|g| [g.left, g.right]));
    let slopes = locked.derivatives(&sides, time);
    by_time.extend(locked.derivatives(&slopes, time));
    by_time
        .iter()
        .any(|&slope| locked.value(slope) != Some(0.0))
}

impl Flow {
    /// Sets every row of a lane for the start of a run.
    pub(super) fn open(
        &self,
        point: &Point,
        run: &mut Run,
        lane: &mut Lane,
        scratch: &mut Scratch,
    ) -> Result<(), Failure> {
        let (engine, opening) = (&self.engine, &self.opening);
        let (model, rows, n) = (&engine.model, &engine.rows, engine.rows.states);
        let Point { from, until, .. } = *point;
        let (mut inputs, mut values) = (Vec::new(), vec![0.0; opening.rest.1]);
        opening.start.inputs(point, from, scratch, &mut inputs);
        opening.rest.0.eval(scratch, &inputs, &mut values);
        lane.write(0, &inputs);
        (inputs.len()..=rows.sample).for_each(|row| lane.set(row, 0.0));
        if let Some(failure) = engine
            .refuses(from, until)
            .or_else(|| not_finite(engine, lane))
        {
            return Err(failure);
        }

        // The first step lets no state change by more than a twentieth.
        let (span, (rates, settings)) = (until - from, values.split_at(n));
        let lifetimes = inputs.iter().zip(rates).map(|(y, rate)| (y / rate).abs());
        let shortest = lifetimes.filter(|&time| time > 0.0).fold(span, f64::min);
        let is_bounded = opening.is_forced && !point.continued;
        let largest = if is_bounded {
            span * LONGEST_FORCED_STEP
        } else {
            span
        };
        engine.launch(
            lane,
            [from, until],
            0.05 * shortest.max(1e-9 * span),
            largest,
        );

        self.set_clocks(point, settings, run, lane)?;

        run.start_watching(engine, lane);
        if point.transient > from {
            lane.set(rows.watching, 0.0);
            run.agenda
                .push((point.transient.min(until), Errand::EndTransient));
        }
        run.agenda.reverse();
        run.agenda.sort_by(|a, b| b.0.total_cmp(&a.0));
        let births = (0..n).map(|i| (i, lane.get(rows.birth + i)));
        run.started_at_zero = births.filter(|birth| birth.1 > 0.0).collect();
        if engine.watch.samples {
            run.course
                .samples
                .reserve_exact(point.times.len() * model.record_width());
        }
        Ok(())
    }

    /// Sets when each held value and rule is first looked at. `settings` are the values of
    /// [`Opening::rest`] that follow the rates.
    fn set_clocks(
        &self,
        point: &Point,
        mut settings: &[f64],
        run: &mut Run,
        lane: &mut Lane,
    ) -> Result<(), Failure> {
        let (model, rows) = (&self.engine.model, &self.engine.rows);
        let Point { from, until, .. } = *point;
        let mut take = |count: usize| settings.split_off(..count).unwrap_or_default();
        for (row, held) in (rows.readings..).zip(model.held()) {
            let what = format!("the held value `{}`", held.name);
            lane.set(
                row,
                self.first_turn(take(1)[0], [from, from, until], &what)?,
            );
        }
        for (index, (rule, rows)) in model.rules().iter().zip(&rows.rules).enumerate() {
            let (start, stop) = (take(1)[0], take(1)[0]);
            let invalid = |what: &str| {
                let message = format!("{what} of the rule `{}` is not a number", rule.name);
                Err(Failure::new(Fault::Invalid, from, message))
            };
            if start.is_nan() || stop.is_nan() {
                return invalid("the `start` or `stop`");
            }
            let clock = match &rule.schedule {
                Schedule::Every(_) => {
                    let what = format!("the rule `{}`", rule.name);
                    self.first_turn(take(1)[0], [from, start, until.min(stop)], &what)?
                }
                Schedule::At(times) => {
                    let mut times = take(times.len()).to_vec();
                    if times.iter().any(|time| time.is_nan()) {
                        return invalid("a time");
                    }
                    times.retain(|&time| match point.continued {
                        true => time > latest(from),
                        false => time >= earliest(from),
                    });
                    times
                        .retain(|&time| time >= earliest(start) && time <= latest(stop.min(until)));
                    times.sort_by(|a, b| b.total_cmp(a));
                    times.dedup_by(|earlier, later| latest(*earlier) >= *later);
                    times.iter_mut().for_each(|time| *time = time.max(from));
                    run.appointments.push((index, times));
                    f64::INFINITY
                }
                Schedule::Crossing => {
                    lane.set(rows.held, f64::from(take(1)[0] != 0.0));
                    if start.max(from) <= until.min(stop) && (start > from || !point.continued) {
                        run.agenda.push((start.max(from), Errand::StartRule(index)));
                    }
                    from
                }
            };
            lane.set(rows.clock, clock);
        }
        Ok(())
    }

    /// The k of the first time k·`every` that is after `from` and not before `start`.
    fn first_turn(
        &self,
        every: f64,
        [from, start, end]: [f64; 3],
        what: &str,
    ) -> Result<f64, Failure> {
        if every.is_nan() || every <= 0.0 {
            let message = format!(
                "the `every` of {what} is {}, and must be above 0",
                short(every)
            );
            return Err(Failure::new(Fault::Invalid, from, message));
        }
        let looks = (end - start.max(from)) / every;
        if looks > self.engine.solver.step_budget() as f64
            || (looks > 0.0 && latest(end) >= end + every)
        {
            let message = format!(
                "the `every` of {what} is {}, which takes too many steps; lengthen it, or raise `max_steps` in [solver]",
                short(every)
            );
            return Err(Failure::new(Fault::TooManySteps, from, message));
        }
        let after = (latest(from) / every).floor() + 1.0;
        Ok(match every.is_finite() {
            true => after.max((earliest(start) / every).ceil()),
            false => 1.0,
        })
    }
}
