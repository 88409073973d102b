//! What every kind of analysis does: it turns one point into one summary row and rows of detail
//! tables, and knows nothing of sweeps, shards or files.

use std::any::Any;

use limiar_table::{Column, Schema};

use crate::accuracy::Accuracy;
use crate::batch::{Batch, Stopped};

/// What one point takes, to within a factor of a few. It sizes batches, feeds `limiar check`, and
/// is held against the limits before any work.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Seconds on one core, with the lanes full.
    pub seconds: f64,
    /// Whether the time cannot be foreseen. `seconds` then only sizes the batches.
    pub is_unforeseeable: bool,
    /// Whether one point keeps only one core busy for most of its time.
    pub is_serial: bool,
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

impl Effort {
    /// That of a search on one core, which takes some `seconds` if its form tells how many.
    pub fn of_search(seconds: Option<f64>) -> Self {
        Self {
            seconds: seconds.unwrap_or(1.0),
            is_unforeseeable: seconds.is_none(),
            is_serial: true,
            ..Self::default()
        }
    }

    /// Enough for this point and for another.
    pub(crate) fn or_more(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.max(other.seconds),
            steps: self.steps.max(other.steps),
            cells: self.cells.max(other.cells),
            memory: self.memory.max(other.memory),
            saves: self.saves || other.saves,
            ..self
        }
    }
}

/// An analysis of one model with its settings.
pub trait Analysis: Any + Send + Sync {
    /// The summary's columns, without the swept parameters, `[outputs]`, `status` and `message`.
    fn summary(&self) -> Vec<Column>;

    /// The detail tables, without the scenario and the swept parameters.
    fn tables(&self) -> Vec<Schema> {
        Vec::new()
    }

    /// What one point takes.
    fn effort(&self) -> Effort;

    /// Whether it reports by itself on parameters that are formulas and leave their bounds.
    fn judges_bounds(&self) -> bool {
        false
    }

    /// Whether it takes this setting from `Batch::setting` where the points differ in it.
    fn follows(&self, _key: &str) -> bool {
        false
    }

    /// Works out each point of a batch. A point's rows must not depend on the other points.
    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped>;

    /// Runs some of `points` again by an independent method. They are a few of the `_total` points
    /// that were run, the most telling first, and none of them failed.
    fn verify(&self, _points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        None
    }
}
