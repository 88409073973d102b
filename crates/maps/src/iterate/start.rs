//! Puts a point in a lane.

use limiar_model::course::{Failure, Fault, Point};
use limiar_model::{Block, Model, Node, Schedule, Scratch, Symbol, Tape};

use super::Map;
use super::run::Run;

/// Up to here every whole number is a time of its own.
const LAST_TIME: f64 = 9e15;

/// The tapes that a point needs once.
#[derive(Debug)]
pub struct Opening {
    initial: Tape,
    /// Each held value's first reading, which sees the readings before it.
    readings: Vec<Tape>,
    /// Each held value's interval; then each rule's start, stop, and interval or times.
    times: (Tape, usize),
}

impl Opening {
    pub fn new(model: &Model) -> Self {
        let mut graph = model.graph().clone();
        let initial: Vec<Node> = model.states().iter().map(|state| state.initial).collect();
        let [early, late, one] = [f64::NEG_INFINITY, f64::INFINITY, 1.0].map(|x| graph.constant(x));
        let mut times: Vec<Node> = model.held().iter().map(|held| held.every).collect();
        for rule in model.rules() {
            times.extend([rule.start.unwrap_or(early), rule.stop.unwrap_or(late)]);
            match &rule.schedule {
                Schedule::Every(interval) => times.push(*interval),
                Schedule::At(at) => times.extend(at),
                Schedule::Crossing => times.push(one),
            }
        }
        let readings = model.held().iter();
        Self {
            initial: Tape::new(&graph, &initial),
            readings: readings.map(|h| Tape::new(&graph, &[h.value])).collect(),
            times: (Tape::new(&graph, &times), times.len()),
        }
    }
}

impl Map {
    /// The whole number of steps that a time comes to, rounding errors aside, if it does.
    pub fn steps(time: f64) -> Option<f64> {
        let whole = time.round();
        ((time - whole).abs() <= 1e-9 && whole.abs() <= LAST_TIME).then_some(whole)
    }

    /// Sets a lane's rows, which are all 0, for the start of a run.
    pub(super) fn load(
        &self,
        run: &mut Run,
        block: &mut Block,
        scratch: &mut Scratch,
        values: &mut Vec<f64>,
    ) -> Result<(), Failure> {
        let (model, opening, rows) = (&self.model, &self.opening, &self.rows);
        let (point, lane, n) = (run.point, run.lane, model.states().len());
        let count = model.parameters().len();
        assert_eq!(point.parameters.len(), count, "a point's parameters");
        values.clear();
        values.resize(model.input_count() + opening.times.1.max(n).max(1), 0.0);
        let (inputs, outputs) = values.split_at_mut(model.input_count());
        inputs[n..n + count].copy_from_slice(point.parameters);
        inputs[rows.time] = run.from;
        match point.start {
            Some(start) => outputs[..n].copy_from_slice(start),
            None => opening.initial.eval(scratch, inputs, &mut outputs[..n]),
        }
        inputs[..n].copy_from_slice(&outputs[..n]);
        for (input, reading) in (model.input(Symbol::Held(0))..).zip(&opening.readings) {
            reading.eval(scratch, inputs, &mut outputs[..1]);
            inputs[input] = outputs[0];
        }
        for (row, &value) in inputs.iter().enumerate() {
            block.row_mut(row)[lane] = value;
        }
        let (from, until) = (whole(point, point.from)?, whole(point, point.until)?);
        if until < from {
            let message = format!("the run ends at t = {until}, before its start at {from}");
            return Err(Failure::new(Fault::Invalid, from, message));
        }
        self.check_start(&inputs[..n], from, "its starting value")?;
        for (i, &state) in inputs[..n].iter().enumerate() {
            block.row_mut(rows.low + i)[lane] = state;
            block.row_mut(rows.high + i)[lane] = state;
        }
        if opening.times.1 > 0 {
            let times = &mut outputs[..opening.times.1];
            opening.times.0.eval(scratch, inputs, times);
            self.set_clocks(run, block, times)?;
        }
        Ok(())
    }

    fn set_clocks(&self, run: &mut Run, block: &mut Block, times: &[f64]) -> Result<(), Failure> {
        let (model, from, lane, mut times) = (&self.model, run.from, run.lane, times);
        let mut set = |row: usize, value: f64| block.row_mut(row)[lane] = value;
        let mut take = |count: usize| times.split_off(..count).unwrap_or_default();
        let invalid = |message: String| Failure::new(Fault::Invalid, from, message);
        // The interval, and its first multiple that is after `from` and not before `start`.
        let turns = |every: f64, start: f64, name: &str| match Self::steps(every) {
            Some(every) if every >= 1.0 => {
                let first = ((from / every).floor() + 1.0).max((start / every).ceil());
                Ok((every, first * every))
            }
            _ if every > LAST_TIME => Ok((every, f64::INFINITY)),
            _ => Err(invalid(format!(
                "the `every` of `{name}` is {every}, but in a map it must be a whole number of steps, 1 or more"
            ))),
        };
        for (held, clock) in model.held().iter().zip(&self.rows.readings) {
            let (every, next) = turns(take(1)[0], from, &held.name)?;
            set(clock.every, every);
            set(clock.next, next);
        }
        for (rule, rows) in model.rules().iter().zip(&self.rows.rules) {
            let name = &rule.name;
            let [start, stop] = [take(1)[0], take(1)[0]].map(|t| Self::steps(t).unwrap_or(t));
            if start.is_nan() || stop.is_nan() {
                let message = format!("the `start` or `stop` of the rule `{name}` is not a number");
                return Err(invalid(message));
            }
            let (every, next) = if let Schedule::At(at) = &rule.schedule {
                let mut steps = Vec::new();
                for &time in take(at.len()) {
                    steps.push(Self::steps(time).ok_or_else(|| {
                        invalid(format!(
                            "the rule `{name}` is set for t = {time}, but a map's times are whole numbers"
                        ))
                    })?);
                }
                steps.retain(|&t| t >= start && t >= from + f64::from(run.point.continued));
                steps.sort_by(|a, b| b.total_cmp(a));
                steps.dedup();
                let next = steps.last().copied().unwrap_or(f64::INFINITY);
                run.appointments.push((rows.clock.next, steps));
                (f64::INFINITY, next)
            } else {
                turns(take(1)[0], start, name)?
            };
            set(rows.clock.every, every);
            set(rows.clock.next, next);
            set(rows.stop, stop);
        }
        Ok(())
    }
}

fn whole(point: &Point, time: f64) -> Result<f64, Failure> {
    Map::steps(time).ok_or_else(|| {
        let message = format!("t = {time} is not a whole number of the map's steps");
        Failure::new(Fault::Invalid, point.from, message)
    })
}
