//! When to look at a model so that its laws are the same each time.

use limiar_model::course::{Failure, Fault};
use limiar_model::{Dynamics, Model, Node, Schedule, Symbol, Tape};

use crate::Unfit;
use crate::orbit::scattered;

/// How far rounding may take a count of intervals from a whole number.
pub const ROUNDING: f64 = 1e-9;
/// A forcing repeats if it does to this share of its size, which allows for a period in a few digits.
const REPEATS: f64 = 1e-4;

/// What in a model depends on the time.
pub struct Timing {
    model: Model,
    /// The intervals of rules and held values.
    intervals: Tape,
    /// Every formula that reads `t`.
    forced: Option<Tape>,
}

/// The times at which runs are compared: any, or the multiples of an interval.
#[derive(Clone, Copy)]
pub struct Clock {
    pub every: Option<f64>,
}

impl Timing {
    pub fn new(model: &Model, has_period: bool) -> Result<Self, Unfit> {
        let is_outside = |symbol: &&Symbol| matches!(symbol, Symbol::Input(_) | Symbol::Delayed(_));
        if let Some(&symbol) = model.reads().iter().find(is_outside) {
            return Err(Unfit::new(
                format!(
                    "the model reads `{}`, so the states alone do not fix where a run ends",
                    model.name(symbol)
                ),
                "sweep the start in a `trajectory` study",
            ));
        }
        let mut intervals = Vec::from_iter(model.held().iter().map(|held| held.every));
        let mut formulas = model.equations().to_vec();
        for rule in model.rules() {
            if matches!(rule.schedule, Schedule::At(_)) || rule.start.or(rule.stop).is_some() {
                return Err(Unfit::new(
                    format!(
                        "the rule `{}` acts only at certain times, so where a run ends depends on when it starts",
                        rule.name
                    ),
                    "take out its `at`, `start` or `stop`, or sweep the start in a `trajectory` study",
                ));
            }
            if let Schedule::Every(interval) = rule.schedule {
                intervals.push(interval);
            }
            formulas.extend(rule.set.iter().map(|set| set.1).chain(rule.when));
        }
        for (index, held) in model.held().iter().enumerate() {
            let remembers =
                |symbol: &Symbol| matches!(symbol, Symbol::Held(other) if *other >= index);
            if model.symbols_of(&[held.value]).iter().any(remembers) {
                return Err(Unfit::new(
                    format!(
                        "the held value `{}` remembers earlier readings, so the states alone do not fix where a run ends",
                        held.name
                    ),
                    "make it a state that stays constant, and let a rule with `every` set it",
                ));
            }
            formulas.push(held.value);
        }
        formulas.retain(|&formula: &Node| model.symbols_of(&[formula]).contains(&Symbol::Time));
        if !formulas.is_empty() && !has_period {
            return Err(Unfit::new(
                "the model reads `t`, so its attractors and their basins change with time".into(),
                "if it repeats, as with seasons, give its period as `every`",
            ));
        }
        Ok(Self {
            model: model.clone(),
            intervals: Tape::new(model.graph(), &intervals),
            forced: (!formulas.is_empty()).then(|| Tape::new(model.graph(), &formulas)),
        })
    }

    /// The clock of a point: `every`, or else the least common multiple of the model's intervals.
    pub fn clock(
        &self,
        parameters: &[f64],
        state: &[f64],
        every: Option<f64>,
    ) -> Result<Clock, Failure> {
        let invalid = |message: String| Err(Failure::new(Fault::Invalid, 0.0, message));
        let inputs = |t: f64| {
            let mut inputs = self.model.inputs(state, parameters, t);
            inputs[self.model.input(Symbol::Held(0))..self.model.input(Symbol::Time)].fill(1.0);
            inputs
        };
        let mut intervals = self.intervals.values(&inputs(0.0));
        intervals.extend((self.model.dynamics() == Dynamics::Map).then_some(1.0));
        if let Some(wrong) = intervals
            .iter()
            .chain(&every)
            .find(|x| !(**x > 0.0 && x.is_finite()))
        {
            return invalid(format!("an `every` comes to {wrong}, but must be above 0"));
        }
        let Some(longest) = every.or(intervals.iter().copied().reduce(f64::max)) else {
            return Ok(Clock { every: None });
        };
        let fits = |period: &f64| {
            let is_whole =
                |turns: f64| turns > 0.5 && (turns - turns.round()).abs() < ROUNDING * turns;
            intervals.iter().all(|interval| is_whole(period / interval))
        };
        let tries = if every.is_some() { 1 } else { 1000 };
        let Some(period) = (1..=tries).map(|k| f64::from(k) * longest).find(fits) else {
            return invalid(format!(
                "the model never repeats itself: `every` must be a whole multiple of each of its intervals, {intervals:?}"
            ));
        };
        if let Some(forced) = &self.forced {
            let mut times = scattered(0.013 * period, 3.0 * period, 48);
            if self.model.dynamics() == Dynamics::Map {
                times.iter_mut().for_each(|t| *t = t.round());
            }
            let at = |t: f64| forced.values(&inputs(t));
            let pairs = Vec::from_iter(times.iter().map(|&t| (at(t), at(t + period))));
            for i in 0..pairs[0].0.len() {
                let size = pairs
                    .iter()
                    .fold(0.0, |most: f64, pair| most.max(pair.0[i].abs()));
                if pairs
                    .iter()
                    .any(|(now, later)| (now[i] - later[i]).abs() > REPEATS * size)
                {
                    return invalid(format!(
                        "the model does not repeat itself after `every` = {period}"
                    ));
                }
            }
        }
        Ok(Clock {
            every: Some(period),
        })
    }
}

impl Clock {
    /// The first time to look at that is not before `time`.
    pub fn round(self, time: f64) -> f64 {
        self.every
            .map_or(time, |every| (time / every - ROUNDING).ceil() * every)
    }

    /// `count` times to look at after `from`: each next one, or scattered over `span`.
    pub fn looks(self, from: f64, span: f64, count: usize) -> Vec<f64> {
        match self.every {
            Some(every) => {
                let passed = (from / every - ROUNDING).ceil();
                (1..=count).map(|k| (passed + k as f64) * every).collect()
            }
            None => scattered(from, from + span, count),
        }
    }

    /// `count` times to look at, scattered over `span` from `from`, or over as much as they need.
    pub fn spread(self, from: f64, span: f64, count: usize) -> Vec<f64> {
        let span = span.max(2.0 * self.every.unwrap_or(0.0) * count as f64);
        scattered(from, from + span, count)
            .into_iter()
            .map(|t| self.round(t))
            .collect()
    }
}
