//! Running a study. Batches of points go to a [`Checkpoint`] as they finish, and from there, in the
//! order of the points, into a [`Store`] of tables.

mod assemble;
mod checkpoint;
mod compute;
mod conclude;
mod plan;
mod tally;
mod timing;
mod verify;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use limiar_table::{FileError, Store};
use serde::{Deserialize, Serialize};

pub use checkpoint::{Checkpoint, InMemory, Position, Record, Visit};
pub use plan::Plan;
pub use tally::Tally;

use crate::accuracy::Accuracy;
use crate::warnings::{Topic, Warnings};

/// News from a run, for a progress bar. It comes from any thread.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// Points, or the trials of a search, are about to be run.
    Begin {
        /// Their number.
        points: usize,
        /// Those that an interrupted run had finished.
        finished: usize,
    },
    /// This many more are done. A long point reports fractions.
    Advance(f64),
    /// The points are done, and this is being done now.
    Stage(&'a str),
    /// Something that the user should know at once.
    Note(&'a str),
}

/// Stops a run from another thread, or from its `progress`. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the run to stop after the batches that it is working on.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that was asked.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a run did not end.
#[derive(Debug)]
pub enum Stop {
    /// It was asked not to.
    Cancelled,
    /// Its checkpoint or its tables could not be kept.
    File(FileError),
}

impl From<FileError> for Stop {
    fn from(error: FileError) -> Self {
        Stop::File(error)
    }
}

/// What a run gives beside its tables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Account {
    /// Its points, and those that failed or had something to say.
    pub tally: Tally,
    /// Whether there is no answer: every point failed, or a driver found nothing.
    #[serde(rename = "failed")]
    pub is_failure: bool,
    /// Those of the study, and then those of the run.
    #[serde(flatten)]
    pub warnings: Warnings,
    /// The accuracy check, if there was one.
    pub accuracy: Option<Accuracy>,
    /// Text files by name, such as a fitted model.
    #[serde(skip)]
    pub files: BTreeMap<String, String>,
}

impl Account {
    /// That of some points of a study with these warnings.
    pub fn new(tally: Tally, mut warnings: Warnings) -> Self {
        warnings.add(Topic::Points, tally.warnings());
        Self {
            is_failure: tally.has_no_answer(),
            tally,
            warnings,
            ..Self::default()
        }
    }
}

impl Plan<'_> {
    /// Runs those of `points` that the checkpoint lacks, and stores the tables of them all.
    /// `warnings` are those of the study.
    pub fn run(
        &self,
        points: Range<usize>,
        checkpoint: &dyn Checkpoint,
        store: &mut dyn Store,
        warnings: Warnings,
    ) -> Result<Account, Stop> {
        compute::compute(self, points.clone(), checkpoint)?;
        (self.progress)(Progress::Stage("writing the tables"));
        Ok(assemble::assemble(
            self, points, checkpoint, store, warnings,
        )?)
    }

    /// Adds the drivers' tables and the accuracy check, once `store` holds every point.
    pub fn conclude(&self, store: &mut dyn Store, account: &mut Account) -> Result<(), Stop> {
        self.go_on()?;
        conclude::conclude(self, store, account)?;
        (self.progress)(Progress::Stage("checking the accuracy"));
        account.accuracy = verify::verify(self, store, &account.tally)?;
        let warning = (account.accuracy.as_ref()).and_then(|found| found.warning.clone());
        account.warnings.add(Topic::Accuracy, warning);
        self.go_on()
    }
}
