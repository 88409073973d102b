//! Analyses. Each turns one point into one summary row and rows of detail tables, and knows
//! nothing of sweeps, shards or files.

mod batch;
mod control;
mod fit;
mod iteration;
mod setup;
mod simulation;
mod space;
mod stability;
mod values;

use limiar_model::document::{Key, Table as Settings};

pub use batch::{Batch, Rows, Stopped, Vault};
pub use setup::{Setup, seed};

pub use crate::accuracy::Accuracy;
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Column, Schema};

/// A value of `kind` in `[analysis]`.
pub struct Kind {
    pub name: &'static str,
    /// One sentence for the reference.
    pub about: &'static str,
    /// The other keys of `[analysis]`.
    pub keys: &'static [Key],
    /// Checks the settings, which have been through `keys`, and does no heavy work. It is called
    /// even if the study has other mistakes, so that all are reported together, and should give
    /// an analysis whenever it can name the columns. Giving none without a problem is a bug.
    pub build: fn(&Settings, &mut Setup<'_>) -> Option<Box<dyn Analysis>>,
}

/// Every kind of analysis.
pub fn kinds() -> impl Iterator<Item = &'static Kind> {
    let groups = [
        values::KINDS,
        simulation::KINDS,
        stability::KINDS,
        iteration::KINDS,
        control::KINDS,
        space::KINDS,
        fit::KINDS,
    ];
    groups.into_iter().flatten()
}

/// What one point takes, to within a factor of a few. It sizes batches, feeds `limiar check`, and
/// is held against the limits before any work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Seconds on one core, with the lanes full.
    pub seconds: f64,
    /// Steps of a solver or a map.
    pub steps: f64,
    /// Cells of detail tables.
    pub cells: f64,
    /// Bytes of working memory, apart from those cells.
    pub memory: f64,
    /// Whether points share lanes, so that a batch should hold many. If not, it may hold one.
    pub in_lanes: bool,
    /// Whether a point saves its state and rows as it goes. It then has a batch to itself.
    pub saves: bool,
}

/// How much of a model an analysis uses, so that the report claims no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uses {
    Equations,
    Start,
    StartAndRules,
}

/// An analysis of one model with its settings.
pub trait Analysis: Send + Sync {
    /// The summary's columns, without the swept parameters, `[outputs]`, `status` and `message`.
    fn summary(&self) -> Vec<Column>;

    /// The detail tables, without the scenario and the swept parameters.
    fn tables(&self) -> Vec<Schema> {
        Vec::new()
    }

    fn effort(&self) -> Effort;

    /// Whether it reports by itself on parameters that are formulas and leave their bounds.
    fn judges_bounds(&self) -> bool {
        false
    }

    /// Works out each point of a batch. A point's rows must not depend on the other points.
    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped>;

    /// Runs some of `points` again by an independent method. They are a few of the `_total` points
    /// that were run, the most telling first, and none of them failed.
    fn verify(&self, _points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        None
    }

    /// A few sentences on what was found. Like the figures they cover the whole study, and are
    /// asked of the first scenario of each kind.
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        results.ranges(&self.summary())
    }

    /// Adds the default figures.
    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        album.sweep(results, &self.summary());
    }

    /// If it chose the times of the rows of `trajectory` itself: the time from which the summary's
    /// extremes and means count, so that the rows can be checked against them.
    fn default_rows_transient(&self) -> Option<f64> {
        None
    }

    /// Which parts of the model it uses beside the equations.
    fn uses(&self) -> Uses {
        Uses::StartAndRules
    }

    /// How it sets a parameter, or a state's start, whose value in the file it does not keep to:
    /// such as "estimated".
    fn chooses(&self, _name: &str) -> Option<String> {
        None
    }

    /// What was done, in sentences for the methods section of a paper. The model's names and
    /// formulas go between backticks, to be typeset.
    fn methods(&self) -> String;
}
