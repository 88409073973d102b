//! When a rule, or the reading of a held value, is due.

use limiar_model::algebra::Term;
use limiar_model::{Node, Rule, Schedule};

/// A flow's times that differ by this share of their size are one, as 3 × 0.1 and 0.3 are.
const SAME_TIME: f64 = 8.0 * f64::EPSILON;

/// How time passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// As in a flow.
    Continuous,
    /// In whole steps, which are exact.
    Steps,
}

impl Time {
    #[inline]
    fn slack(self, t: f64) -> f64 {
        match self == Time::Continuous && t.is_finite() {
            true => t.abs() * SAME_TIME,
            false => 0.0,
        }
    }

    /// The first time that differs from `t` by rounding alone.
    #[inline]
    pub fn earliest(self, t: f64) -> f64 {
        t - self.slack(t)
    }

    /// The last such time.
    #[inline]
    pub fn latest(self, t: f64) -> f64 {
        t + self.slack(t)
    }

    /// Whether `time` has come at `t`.
    pub fn has_come<'a>(self, time: Term<'a>, t: Term<'a>) -> Term<'a> {
        match self {
            Time::Continuous => time.le(t + t.abs() * SAME_TIME),
            Time::Steps => time.le(t),
        }
    }
}

/// A [`Schedule`] at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Turns {
    /// At each multiple of an interval, after the start of the run.
    Every(f64),
    /// At these times, the start of the run included.
    At(Vec<f64>),
    /// At a flow's crossings.
    Crossing,
}

/// The times of a rule at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timetable {
    /// It does nothing before this time, which may be −∞.
    pub start: f64,
    /// It does nothing after this time, which may be ∞.
    pub stop: f64,
    /// The first of its regular turns, if that is not after one interval.
    pub offset: Option<f64>,
    /// When it is looked at in between.
    pub turns: Turns,
}

impl Timetable {
    /// Asks `value` for each of a rule's times, by its key in the file and its formula. Where time
    /// passes in steps, a rule with only `when` is looked at after each.
    pub fn new(rule: &Rule, time: Time, mut value: impl FnMut(&str, Node) -> f64) -> Self {
        Self {
            start: (rule.start).map_or(f64::NEG_INFINITY, |start| value("start", start)),
            stop: rule.stop.map_or(f64::INFINITY, |stop| value("stop", stop)),
            offset: rule.offset.map(|offset| value("offset", offset)),
            turns: match &rule.schedule {
                Schedule::Every(interval) => Turns::Every(value("every", *interval)),
                Schedule::At(times) => Turns::At(times.iter().map(|&t| value("at", t)).collect()),
                Schedule::Crossing if time == Time::Steps => Turns::Every(1.0),
                Schedule::Crossing => Turns::Crossing,
            },
        }
    }

    /// What is wrong with the start, the stop or the offset of `rule`, if anything is.
    pub fn flaw(&self, rule: &Rule) -> Option<String> {
        let name = &rule.name;
        if self.offset.is_some_and(|offset| !offset.is_finite()) {
            return Some(format!(
                "the `offset` of the rule `{name}` is not a finite number"
            ));
        }
        (self.start.is_nan() || self.stop.is_nan())
            .then(|| format!("the `start` or `stop` of the rule `{name}` is not a number"))
    }

    /// Whether it is due after a whole number of steps from 0.
    pub fn is_due(&self, steps: f64) -> bool {
        (self.start..=self.stop).contains(&steps)
            && match &self.turns {
                Turns::Every(interval) => {
                    let since = steps - self.offset.unwrap_or(*interval);
                    since >= 0.0 && since % interval == 0.0
                }
                Turns::At(times) => times.contains(&steps),
                Turns::Crossing => false,
            }
    }
}
