//! Puts a point in a lane.

use limiar_model::course::{Failure, Fault, Point};
use limiar_model::{Lane, Model, Node, Schedule, Scratch, Tape};

use super::Map;
use super::run::Run;

/// Up to here every whole number is a time of its own.
const LAST_TIME: f64 = 9e15;

/// Each held value's interval, and then each rule's [times](limiar_model::Rule::times).
#[derive(Debug)]
pub struct Times {
    tape: Tape,
    count: usize,
}

impl Times {
    pub fn new(model: &Model) -> Self {
        let mut graph = model.graph().clone();
        let mut times: Vec<Node> = model.held().iter().map(|held| held.every).collect();
        times.extend(model.rules().iter().flat_map(|rule| rule.times(&mut graph)));
        Self {
            tape: Tape::new(&graph, &times),
            count: times.len(),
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
        lane: &mut Lane,
        scratch: &mut Scratch,
        values: &mut Vec<f64>,
    ) -> Result<(), Failure> {
        let (point, n) = (run.point, self.model.states().len());
        self.opening.inputs(point, run.from, scratch, values);
        lane.write(0, values);
        let (from, until) = (whole(point, point.from)?, whole(point, point.until)?);
        if until < from {
            let message = format!("the run ends at t = {until}, before its start at {from}");
            return Err(Failure::new(Fault::Invalid, from, message));
        }
        self.check_start(&values[..n], from, "its starting value")?;
        lane.write(self.rows.low, &values[..n]);
        lane.write(self.rows.high, &values[..n]);
        if self.times.count > 0 {
            values.resize(values.len() + self.times.count, 0.0);
            let (inputs, times) = values.split_at_mut(self.model.input_count());
            self.times.tape.eval(scratch, inputs, times);
            self.set_clocks(run, lane, times)?;
        }
        Ok(())
    }

    fn set_clocks(&self, run: &mut Run, lane: &mut Lane, mut times: &[f64]) -> Result<(), Failure> {
        let (model, from) = (&self.model, run.from);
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
            lane.set(clock.every, every);
            lane.set(clock.next, next);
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
            } else if let Schedule::Every(_) = rule.schedule {
                turns(take(1)[0], start, name)?
            } else {
                turns(1.0, start, name)?
            };
            lane.set(rows.clock.every, every);
            lane.set(rows.clock.next, next);
            lane.set(rows.stop, stop);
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
