//! Where finished batches wait until all are done.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use limiar_table::{FileError, Table};

/// Where a record belongs. A long point gives several parts; its summary is in the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The number of its first point in the whole study. Each run of an ensemble counts as one.
    pub first: usize,
    /// How many points it has.
    pub points: usize,
    /// The parts before it.
    pub part: usize,
    /// Whether the points are finished.
    pub is_last: bool,
}

/// The rows of some consecutive points. Columns go by name, so that a later release can add some.
pub type Record = (Position, Vec<Table>);

/// Takes the records of a replay.
pub type Visit<'a> = dyn FnMut(Record) -> Result<(), FileError> + 'a;

/// Keeps records, which come from any thread and in any order.
pub trait Checkpoint: Sync {
    /// The stretches of `points` that an earlier run has not finished.
    fn missing(&self, points: Range<usize>) -> Vec<Range<usize>> {
        Vec::from_iter(Some(points).filter(|points| !points.is_empty()))
    }

    /// The number of parts that an earlier run gave of a long point, and the state that follows.
    fn saved(&self, _point: usize) -> Option<(usize, Vec<u8>)> {
        None
    }

    /// Adds a record, and the state from which its point could go on.
    fn append(&self, record: Record, state: Option<&[u8]>) -> Result<(), FileError>;

    /// Gives `visit` the records of `points` in order, once.
    fn replay(&self, points: Range<usize>, visit: &mut Visit<'_>) -> Result<(), FileError>;
}

/// A checkpoint that ends with the program.
#[derive(Default)]
pub struct InMemory(Mutex<BTreeMap<(usize, usize), Record>>);

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Checkpoint for InMemory {
    fn append(&self, record: Record, _state: Option<&[u8]>) -> Result<(), FileError> {
        lock(&self.0).insert((record.0.first, record.0.part), record);
        Ok(())
    }

    fn replay(&self, points: Range<usize>, visit: &mut Visit<'_>) -> Result<(), FileError> {
        let own = (points.start, 0)..(points.end, 0);
        let records = Vec::from_iter(lock(&self.0).extract_if(own, |_, _| true));
        records.into_iter().try_for_each(|own| visit(own.1))
    }
}
