//! The inputs that are the same at every site: parameters, the time, and what comes from tables.

use limiar_model::course::{Feed, Feeds};
use limiar_model::{Graph, Model, Node, Symbol};

use crate::Failure;

/// Whether an input of a model changes with time alone.
pub(super) fn follows_time(model: &Model, input: usize) -> bool {
    matches!(model.symbol(input), Symbol::Time | Symbol::Input(_))
}

/// Gives the values of a model's inputs at a time, with 0 for those that are fields.
pub(super) struct Uniform {
    feeds: Feeds,
    fixed: Vec<f64>,
    time: usize,
}

impl Uniform {
    /// For some formulas in a clone of the model's graph. `fixed` has the parameters.
    pub fn new(model: &Model, graph: &Graph, formulas: &[Node], fixed: Vec<f64>) -> Self {
        let read = graph.inputs_of(formulas).into_iter();
        Self {
            feeds: Feeds::new(
                model,
                &Vec::from_iter(read.map(|input| model.symbol(input))),
            ),
            fixed,
            time: model.input(Symbol::Time),
        }
    }

    /// The tables that are read.
    pub fn feeds(&self) -> Vec<Feed<'_>> {
        self.feeds.at(&self.fixed)
    }

    /// The values where a step starts.
    pub fn starting(&self, t: f64) -> Result<Vec<f64>, Failure> {
        self.values(t, |feed| feed.value(t))
    }

    /// The values where a step ends, which a table may do too.
    pub fn ending(&self, t: f64) -> Result<Vec<f64>, Failure> {
        self.values(t, |feed| feed.last_value(t))
    }

    fn values(&self, t: f64, read: impl Fn(&Feed) -> Option<f64>) -> Result<Vec<f64>, Failure> {
        let mut values = self.fixed.clone();
        values[self.time] = t;
        for feed in self.feeds() {
            values[feed.row] = read(&feed).ok_or_else(|| Failure::NoData(feed.lack(t, t)))?;
        }
        Ok(values)
    }
}
