//! The course of a model over time: what to run, what to watch, and what came of it. Flows and
//! maps both implement [`Simulator`], so an analysis is written once for the two.
//!
//! [`Opening`], [`Feeds`], [`Recorder`] and [`Tally`] are the parts that the two simulators share.

mod campaign;
mod failure;
mod feeds;
mod opening;
mod recorder;
mod tally;

pub use campaign::{Campaigns, Regime};
pub use failure::{Failure, Fault};
pub use feeds::{Feed, Feeds};
pub use opening::{Opening, history};
pub use recorder::Recorder;
pub use tally::Tally;

/// A model that is compiled to run points and keep what a [`Watch`] asks for.
pub trait Simulator: Send + Sync {
    /// Runs the points in lanes on this thread, and returns a course for each. A point's course
    /// does not depend on the others. Some hundreds of points in a call keep the lanes full.
    ///
    /// # Panics
    /// If a point's parameters or start are not as many as the model's.
    fn run(&self, points: &[Point]) -> Vec<Course>;

    /// Runs one point.
    fn run_one(&self, point: Point) -> Course {
        self.run(&[point]).pop().unwrap_or_default()
    }
}

/// What a run keeps besides its final state. Each item costs time, so the default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Watch {
    /// [`Course::min`]
    pub min: bool,
    /// [`Course::max`]
    pub max: bool,
    /// [`Course::mean`]
    pub mean: bool,
    /// [`Course::samples`]
    pub samples: bool,
    /// [`Course::events`]
    pub events: bool,
    /// [`Course::first_and_last`]
    pub first_and_last: bool,
    /// [`Course::campaigns`], of the rule with this index.
    pub campaigns: Option<usize>,
    /// [`Course::undecided`]
    pub undecided: bool,
}

impl Watch {
    /// Also the extremes and means.
    #[must_use]
    pub fn statistics(mut self) -> Self {
        (self.min, self.max, self.mean) = (true, true, true);
        self
    }

    /// Also the values at each point's [`times`](Point::times).
    #[must_use]
    pub fn samples(mut self) -> Self {
        self.samples = true;
        self
    }

    /// Also the list of events.
    #[must_use]
    pub fn events(mut self) -> Self {
        self.events = true;
        self
    }

    /// Also when each rule first and last applied.
    #[must_use]
    pub fn first_and_last(mut self) -> Self {
        self.first_and_last = true;
        self
    }

    /// Also whether a condition met a value that is not a number.
    #[must_use]
    pub fn undecided(mut self) -> Self {
        self.undecided = true;
        self
    }

    /// Also the campaigns of one rule.
    #[must_use]
    pub fn campaigns(mut self, rule: usize) -> Self {
        self.campaigns = Some(rule);
        self
    }
}

/// One run to make. Time runs forward; a map's time counts its steps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Point<'a> {
    /// The value of each parameter.
    pub parameters: &'a [f64],
    /// The starting state, if it is not the model's own.
    pub start: Option<&'a [f64]>,
    /// The time at the start.
    pub from: f64,
    /// The time at the end.
    pub until: f64,
    /// Statistics and campaigns cover what follows this time, or all of the run if it is not
    /// later than `from`.
    pub transient: f64,
    /// When to take samples, in rising order.
    pub times: &'a [f64],
    /// Whether it continues a run that ended at `from`, whose rules have been looked at already.
    pub continued: bool,
}

impl<'a> Point<'a> {
    /// A run from the model's own start at time 0.
    pub fn new(parameters: &'a [f64], until: f64) -> Self {
        Self {
            parameters,
            start: None,
            from: 0.0,
            until,
            transient: f64::NEG_INFINITY,
            times: &[],
            continued: false,
        }
    }

    /// The run from another state.
    #[must_use]
    pub fn start(mut self, state: &'a [f64]) -> Self {
        self.start = Some(state);
        self
    }

    /// The run from another time.
    #[must_use]
    pub fn from(mut self, time: f64) -> Self {
        self.from = time;
        self
    }

    /// The run as the sequel of one that reached `state` at `time`. Held values are read anew, and
    /// delays read the history, not the earlier run.
    #[must_use]
    pub fn continuing(mut self, state: &'a [f64], time: f64) -> Self {
        self.continued = true;
        self.start(state).from(time)
    }

    /// The run with a transient that ends at `time`.
    #[must_use]
    pub fn transient(mut self, time: f64) -> Self {
        self.transient = time;
        self
    }

    /// The run with samples at `times`.
    #[must_use]
    pub fn sampled(mut self, times: &'a [f64]) -> Self {
        self.times = times;
        self
    }
}

/// What came of a [`Point`]. What was not watched is empty.
///
/// A *record* is the states, followed by the definitions that have `record = true`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Course {
    /// Why the run ended early, if it did. Samples and events up to there are kept; statistics
    /// and campaigns are not.
    pub failure: Option<Failure>,
    /// The time reached.
    pub time: f64,
    /// The states at that time, after its rules.
    pub state: Vec<f64>,
    /// Each state's least value after the transient, before and after rules alike.
    pub min: Vec<f64>,
    /// Each state's greatest value, likewise.
    pub max: Vec<f64>,
    /// Each state's mean over the time after the transient.
    pub mean: Vec<f64>,
    /// One record after another, for each of [`Point::times`] up to the time reached. A sample at
    /// the time of a rule is taken after it.
    pub samples: Vec<f64>,
    /// Every application of a rule, in order.
    pub events: Vec<Event>,
    /// How often each rule applied in the whole run.
    pub firings: Vec<u64>,
    /// When each rule first and last applied, if it did.
    pub first_and_last: Vec<Option<[f64; 2]>>,
    /// The watched rule's campaigns.
    pub campaigns: Option<Campaigns>,
    /// The rules that wait for a condition to turn true which was true already at their start.
    pub true_from_start: Vec<usize>,
    /// The first part of the model in which a condition met a value that is not a number, and so
    /// counted as false: such as "the rule `spray`".
    pub undecided: Option<String>,
    /// The work done.
    pub steps: Steps,
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub time: f64,
    /// The index of the rule.
    pub rule: usize,
    /// The record before the rules of this instant.
    pub before: Vec<f64>,
    /// The record after them.
    pub after: Vec<f64>,
    /// The records before and after this rule alone, if others applied at the same instant.
    pub alone: Option<Box<[Vec<f64>; 2]>>,
}

impl Event {
    /// An event with its records.
    pub fn new(time: f64, rule: usize, before: Vec<f64>, after: Vec<f64>) -> Self {
        Self {
            time,
            rule,
            before,
            after,
            alone: None,
        }
    }
}

/// Counts of steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// All that were tried.
    pub tried: u64,
    /// Those of them that were thrown away and tried again shorter.
    pub rejected: u64,
    /// Those of them that a method for stiff equations took.
    pub stiff: u64,
}
