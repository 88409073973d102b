//! What each row of a block holds.

use limiar_model::course::Tally;
use limiar_model::{Model, Symbol};

/// The rows of something that is looked at now and then.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    /// The time of the next look.
    pub next: usize,
    /// The steps between looks.
    pub every: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct RuleRows {
    pub clock: Clock,
    pub stop: usize,
    pub count: usize,
    /// Whether it applied in the last step.
    pub fired: usize,
}

/// Where a block keeps what. The model's inputs come first.
#[derive(Debug)]
pub struct Rows {
    pub time: usize,
    pub rules: Vec<RuleRows>,
    pub readings: Vec<Clock>,
    /// The first of as many rows as the model has inputs: their values before the last rules.
    pub before: usize,
    /// The first of a row for each state, as are `high` and `sum`.
    pub low: usize,
    pub high: usize,
    pub sum: usize,
    pub tally: Tally,
    pub count: usize,
}

impl Rows {
    pub fn new(model: &Model) -> Self {
        let (mut next, states) = (model.input_count(), model.states().len());
        let mut take = |count: usize| {
            next += count;
            next - count
        };
        let clock = |first: usize| Clock {
            next: first,
            every: first + 1,
        };
        let rule = |first: usize| RuleRows {
            clock: clock(first),
            stop: first + 2,
            count: first + 3,
            fired: first + 4,
        };
        Self {
            time: model.input(Symbol::Time),
            rules: model.rules().iter().map(|_| rule(take(5))).collect(),
            readings: model.held().iter().map(|_| clock(take(2))).collect(),
            before: take(model.input_count()),
            low: take(states),
            high: take(states),
            sum: take(states),
            tally: Tally::at(take(Tally::ROWS)),
            count: take(0),
        }
    }
}
