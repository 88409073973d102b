//! The steps at which a rule or a held value is due.

use limiar_model::document::Place;
use limiar_model::{Held, Node, Rule, Schedule};

use crate::setting::{Binding, ROUNDING, whole};

#[derive(Clone, Debug)]
enum Steps {
    Every(u64),
    /// In rising order.
    At(Vec<u64>),
}

#[derive(Clone, Debug)]
pub(crate) struct Timing {
    steps: Steps,
    first: f64,
    last: f64,
}

/// Turns the times of one rule or held value into steps.
struct Clock<'a, 'b> {
    binding: &'a mut Binding<'b>,
    /// The time that a step takes, if it is known.
    step: Option<f64>,
    name: &'a str,
    place: &'a Place,
}

impl Clock<'_, '_> {
    fn steps(&mut self, key: &str, time: Node, least: u64) -> Option<u64> {
        let (time, step, name) = (self.binding.value(time)?, self.step?, self.name);
        let steps = whole(time / step).filter(|&steps| steps >= least);
        if steps.is_none() {
            let hint = match self.binding.model.dynamics() {
                limiar_model::Dynamics::Flow => format!(
                    "a step takes {step}: make `{key}` a multiple of that, or change `move_every`"
                ),
                _ => format!("make `{key}` a whole number, {least} or more"),
            };
            let message = format!("`{key}` = {time} of `{name}` is not a whole number of steps");
            self.binding.problems.add(self.place, message).hint(hint);
        }
        steps
    }

    fn every(&mut self, interval: Node) -> Steps {
        Steps::Every(self.steps("every", interval, 1).unwrap_or(1))
    }
}

impl Timing {
    pub fn of_rule(rule: &Rule, step: Option<f64>, binding: &mut Binding) -> Self {
        let mut bound = |time: Option<Node>| Some(binding.value(time?)? / step?);
        let (start, stop) = (bound(rule.start), bound(rule.stop));
        if start.into_iter().chain(stop).any(f64::is_nan) {
            let message = format!(
                "the `start` or `stop` of the rule `{}` is not a number",
                rule.name
            );
            (binding.problems.add(&rule.place, message)).hint("look for 0/0 in its formula");
        }
        let mut clock = Clock {
            binding,
            step,
            name: &rule.name,
            place: &rule.place,
        };
        let (steps, earliest) = match &rule.schedule {
            Schedule::Every(interval) => (clock.every(*interval), 1.0),
            Schedule::Crossing => (Steps::Every(1), 1.0),
            Schedule::At(times) => {
                let steps = times.iter().filter_map(|&time| clock.steps("at", time, 0));
                let mut steps: Vec<u64> = steps.collect();
                steps.sort_unstable();
                (Steps::At(steps), 0.0)
            }
        };
        Self {
            steps,
            first: start.map_or(earliest, |start| earliest.max(start * (1.0 - ROUNDING))),
            last: stop.map_or(f64::INFINITY, |stop| stop * (1.0 + ROUNDING)),
        }
    }

    pub fn of_held(held: &Held, step: Option<f64>, binding: &mut Binding) -> Self {
        let mut clock = Clock {
            binding,
            step,
            name: &held.name,
            place: &held.place,
        };
        Self {
            steps: clock.every(held.every),
            first: 0.0,
            last: f64::INFINITY,
        }
    }

    /// Whether it is due when this many steps have been completed.
    pub fn is_due(&self, steps: u64) -> bool {
        (self.first..=self.last).contains(&(steps as f64))
            && match &self.steps {
                Steps::Every(interval) => steps.is_multiple_of(*interval),
                Steps::At(list) => list.binary_search(&steps).is_ok(),
            }
    }
}
