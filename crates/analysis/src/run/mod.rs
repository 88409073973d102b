//! Running a study. Batches of points go to a [`Checkpoint`] as they finish, and from there, in the
//! order of the points, into a [`Store`] of tables.

mod assemble;
mod checkpoint;
mod compute;
mod conclude;
mod plan;
mod search;
mod tally;
mod timing;
mod verify;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use limiar_table::{FileError, Store, Table};
use serde::{Deserialize, Serialize};

pub use checkpoint::{Checkpoint, InMemory, Position, Record, Visit};
pub use plan::Plan;
pub use tally::Tally;

use crate::accuracy::Accuracy;
use crate::drivers::Points;
use crate::warnings::{Topic, Warnings};
use plan::Stretch;
use search::Searches;

/// News from a run, for a progress bar. It comes from any thread.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// Points, or the trials of a search, are about to be run.
    Begin {
        /// Their number. Each run of an ensemble counts as one.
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
    /// Runs some of the study's [parts](crate::Experiment::parts), as far as the checkpoint lacks
    /// them, and stores their tables. `warnings` are those of the study.
    pub fn run(
        &self,
        parts: Range<usize>,
        checkpoint: &dyn Checkpoint,
        store: &mut dyn Store,
        warnings: Warnings,
    ) -> Result<Account, Stop> {
        let (scenarios, mut before) = (&self.experiment.scenarios, 0);
        let own = Vec::from_iter(scenarios.iter().map(|scenario| {
            let (first, size) = (before, scenario.driver.parts());
            before += size;
            let [start, end] =
                [parts.start, parts.end].map(|part| part.saturating_sub(first).min(size));
            (scenario, start..end)
        }));
        let trials = own
            .iter()
            .filter(|own| own.0.driver.searches())
            .map(|(scenario, parts)| {
                let driver = &scenario.driver;
                driver.size() / driver.parts() * parts.len() * driver.runs()
            });
        let (mut searches, mut found) = (Searches::new(self, checkpoint, trials.sum()), Vec::new());
        if let Some(trials) = self.experiment.schemas.trials() {
            store.append(&Table::new(trials.clone()))?;
        }
        for (scenario, parts) in &own {
            let search = || searches.run(scenario, parts.clone(), store);
            found.push(scenario.driver.searches().then(search).transpose()?);
        }
        let (mut stretches, mut origin) = (Vec::new(), 0);
        for ((scenario, parts), found) in own.into_iter().zip(&found) {
            let (points, range): (&dyn Points, _) = match found {
                Some(found) => (&found.points, 0..found.points.rows()),
                None => (&scenario.driver, parts),
            };
            let keeps_details = scenario.details.is_some();
            stretches.push(Stretch {
                scenario,
                points,
                range,
                origin,
                keeps_details,
            });
            origin += points.size() * scenario.driver.runs();
        }
        compute::compute(self, &stretches, checkpoint, true)?;
        (self.progress)(Progress::Stage("writing the tables"));
        let (tally, files) =
            assemble::assemble(self.experiment, &stretches, &found, checkpoint, store)?;
        let mut account = Account {
            files,
            ..Account::new(tally, warnings)
        };
        for (scenario, found) in scenarios.iter().zip(&found) {
            let Some(found) = found else { continue };
            account.is_failure |= found.is_failure && scenarios.len() == 1;
            let said = found.warnings.iter().map(|text| scenario.prefix() + text);
            account.warnings.add(Topic::Driver, said);
        }
        Ok(account)
    }

    /// Adds the drivers' tables and the accuracy check, once `store` holds every point.
    pub fn conclude(&self, store: &mut dyn Store, account: &mut Account) -> Result<(), Stop> {
        self.go_on()?;
        let rows = conclude::rows(self.experiment, store)?;
        conclude::conclude(self.experiment, &rows, store, account)?;
        (self.progress)(Progress::Stage("checking the accuracy"));
        account.accuracy = verify::verify(self.experiment, &rows, store, &account.tally)?;
        let warning = (account.accuracy.as_ref()).and_then(|found| found.warning.clone());
        account.warnings.add(Topic::Accuracy, warning);
        self.go_on()
    }
}
