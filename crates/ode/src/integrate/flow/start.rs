//! Puts a point in a lane.

use limiar_model::Scratch;
use limiar_model::course::{Failure, Fault, Point};
use limiar_simulate::{Time, Timetable, Turns, short};

use super::recall::Recall;
use super::{Flow, Pause, Run};
use crate::integrate::Engine;
use crate::integrate::drive::TIME_FLOOR;
use crate::integrate::rows::Lane;

/// Where the equations read `t`, no step is longer than this share of the run, lest a smooth but
/// brief forcing fall between its stages.
const LONGEST_FORCED_STEP: f64 = 1.0 / 256.0;
/// The first step lets no state change by more than this share.
const FIRST_CHANGE: f64 = 0.05;

/// Whether the equations depend smoothly on time. Time that only throws switches does not count,
/// unless it takes a curved way to them.
pub fn is_forced(engine: &Engine) -> bool {
    let (switches, time) = (&engine.switches, engine.rows.time);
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
    /// Sets the rest of a lane's rows for the start of a run, whose `inputs` are there already.
    pub(super) fn open(
        &self,
        run: &mut Run,
        lane: &mut Lane,
        inputs: &[f64],
        scratch: &mut Scratch,
    ) -> Result<(), Failure> {
        let (engine, point) = (&self.engine, run.log.point);
        let (core, rows, Point { from, until, .. }) = (&engine.core, &engine.rows, *point);
        let blank = (inputs.len()..core.rows.low).chain(core.rows.sum..=rows.sample);
        blank.for_each(|row| lane.set(row, 0.0));
        let refusal = engine.refuses(from, until);
        refusal
            .or_else(|| run.log.open_outside(lane, inputs).err())
            .or_else(|| core.not_finite(lane))
            .map_or(Ok(()), Err)?;

        if core.model.has_noise() {
            return Err(Failure::new(
                Fault::Invalid,
                from,
                "[noise] needs a solver with a step",
            ));
        }

        let mut values = vec![0.0; self.opening.1];
        self.opening.0.eval(scratch, inputs, &mut values);
        let (span, (rates, conditions)) = (until - from, values.split_at(rows.states));
        let lifetimes = inputs.iter().zip(rates).map(|(y, rate)| (y / rate).abs());
        let shortest = lifetimes.filter(|&time| time > 0.0).fold(span, f64::min);
        let first = FIRST_CHANGE * shortest.max(TIME_FLOOR * span);
        let is_bounded = self.is_forced && !point.continued;
        let share = if is_bounded { LONGEST_FORCED_STEP } else { 1.0 };
        engine.launch(lane, [from, until], first, span * share);
        if let Some(outside) = &run.log.outside {
            outside.turn_rows(lane)?;
            let recall = || Box::new(Recall::open(engine, &outside.past, lane, until));
            run.recall = core.is_delayed().then(recall);
        }
        let crossings = (rows.met..)
            .zip(&engine.switches.conditions)
            .filter(|c| c.1.is_some());
        for ((row, _), &condition) in crossings.zip(conditions) {
            lane.set(row, f64::from(condition != 0.0));
        }

        run.log
            .set_clocks(lane, (inputs, scratch), |index, table| {
                table.stop = table.stop.min(until);
                let start = table.start.max(from);
                if matches!(table.turns, Turns::Crossing)
                    && start <= table.stop
                    && (start > from || !point.continued)
                {
                    run.agenda.push((start, Pause::StartRule(index)));
                }
                self.vet(index, table, from)
            })?;
        lane.set(rows.watching, 1.0);
        if point.transient > from {
            lane.set(rows.watching, 0.0);
            (run.agenda).push((point.transient.min(until), Pause::EndTransient));
        }
        run.agenda.reverse();
        run.agenda.sort_by(|a, b| b.0.total_cmp(&a.0));
        let births = (0..rows.states).map(|i| (i, lane.get(rows.birth + i)));
        run.started_at_zero = births.filter(|birth| birth.1 > 0.0).collect();
        Ok(())
    }

    /// Refuses the times of a rule or a reading that a run could not keep to.
    fn vet(&self, index: usize, table: &Timetable, from: f64) -> Result<(), Failure> {
        let Engine { core, solver, .. } = &self.engine;
        let kind = if index < core.rules().len() {
            "rule"
        } else {
            "held value"
        };
        let what = || format!("the {kind} `{}`", core.actions[index].name);
        let (span, end) = (table.stop - table.start.max(from), table.stop);
        let (fault, every, why) = match table.turns {
            Turns::At(ref times) if times.iter().any(|time| time.is_nan()) => {
                let message = format!("a time of {} is not a number", what());
                return Err(Failure::new(Fault::Invalid, from, message));
            }
            Turns::Every(every) if every.is_nan() || every <= 0.0 => {
                (Fault::Invalid, every, "and must be above 0")
            }
            Turns::Every(every)
                if span / every > solver.step_budget() as f64
                    || (span > 0.0 && Time::Continuous.latest(end) >= end + every) =>
            {
                let why =
                    "which takes too many steps; lengthen it, or raise `max_steps` in [solver]";
                (Fault::TooManySteps, every, why)
            }
            _ => return Ok(()),
        };
        let message = format!("the `every` of {} is {}, {why}", what(), short(every));
        Err(Failure::new(fault, from, message))
    }
}
