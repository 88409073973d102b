//! Running a study into a folder: points go to the checkpoint as they finish, and the folder is made
//! from it. [`memory`] does the same without a file.

mod finish;
mod memory;
mod merge;
mod redraw;

use std::path::{Path, PathBuf};

use limiar_analysis::drivers::AnyDriver;
use limiar_analysis::{Cancel, Plan, Progress};

pub use memory::Results;
pub use merge::merge;
pub use redraw::redraw;

use crate::error::Error;
use crate::folder::{CheckpointFile, Folder, Manifest, Shard};
use crate::study::Study;
use finish::{REPORT, finish};

/// Where a run goes, and how much of it is done. It uses the threads of the current rayon pool.
#[derive(Clone, Debug)]
pub struct RunOptions {
    out: PathBuf,
    figures: bool,
    shard: Option<Shard>,
    cancel: Cancel,
}

impl RunOptions {
    /// The whole study, with figures, into the folder `out`.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            figures: true,
            shard: None,
            cancel: Cancel::default(),
        }
    }

    /// Whether figures are drawn.
    #[must_use]
    pub fn figures(self, figures: bool) -> Self {
        Self { figures, ..self }
    }

    /// Only one shard of the points, for [`merge`] to join.
    #[must_use]
    pub fn shard(self, shard: Option<Shard>) -> Self {
        Self { shard, ..self }
    }

    /// With a switch that stops the run. The same run into the same folder goes on from there.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }
}

/// What a run found and wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The study's title.
    pub title: String,
    /// The folder with the results.
    pub folder: PathBuf,
    /// The shard, if only one was run.
    pub shard: Option<Shard>,
    /// The number of points.
    pub points: usize,
    /// The number of points whose `status` is not `ok`.
    pub failed: usize,
    /// Whether there is no answer: every point failed, or a driver found nothing.
    pub is_failure: bool,
    /// What was found, in sentences.
    pub findings: Vec<String>,
    /// What the user should know before trusting it.
    pub warnings: Vec<String>,
    /// The files in the folder, but for the manifest.
    pub files: Vec<String>,
}

/// Takes a folder for a study, unless users' own files are in the way of its tables.
fn open(study: &Study, out: &Path) -> Result<Folder, Error> {
    let folder = Folder::open(out)?;
    let tables = study
        .experiment
        .schemas
        .all()
        .map(|table| format!("{}.csv", table.name));
    folder.claim(&tables.chain([REPORT.to_owned()]).collect::<Vec<_>>())?;
    Ok(folder)
}

impl Study {
    /// Runs the study, or goes on where an interrupted run into the same folder stopped.
    pub fn run(
        &self,
        options: &RunOptions,
        progress: &(dyn Fn(Progress<'_>) + Sync),
    ) -> Result<Outcome, Error> {
        if options.shard.is_some() {
            self.check_shardable()?;
        }
        let folder = open(self, &options.out)?;
        let mut manifest = Manifest {
            shard: options.shard,
            ..self.manifest(&folder.root)
        };
        if let (Some(shard), Some(earlier)) = (options.shard, &folder.earlier)
            && earlier.fingerprint == manifest.fingerprint
            && earlier
                .shard
                .is_none_or(|other| other.index() != shard.index())
        {
            let held = earlier
                .shard
                .map_or("the whole study".into(), |other| format!("shard {other}"));
            let message = format!("{} already holds {held}", options.out.display());
            return Err(Error::input(
                message,
                "give each shard a folder of its own with --out",
            ));
        }
        let known = self.experiment.schemas.recorded();
        let checkpoint = CheckpointFile::open(&folder.work, &manifest, known)?;
        if let Some(other) = checkpoint.journal().others().first() {
            progress(Progress::Note(&format!(
                "the study, its model or its data have changed since an unfinished run in this folder; that run's work is not used, and stays in {}",
                other.display()
            )));
        }
        let (plan, all) = (
            Plan::new(&self.experiment, progress, &options.cancel),
            self.experiment.parts(),
        );
        let parts = options.shard.map_or(0..all, |shard| shard.range(all));
        let mut tables = folder.tables();
        let mut account = plan.run(parts, &checkpoint, &mut tables, self.warnings.clone())?;
        match options.shard {
            None => plan.conclude(&mut tables, &mut account)?,
            // There may be more shards than points.
            Some(_) => account.is_failure &= account.tally.points > 0,
        }
        manifest.account = account;
        let outcome = finish(self, &folder, manifest, &tables, options, progress)?;
        checkpoint.journal().remove();
        Ok(outcome)
    }

    /// Refuses a study whose points cannot be run apart.
    pub fn check_shardable(&self) -> Result<(), Error> {
        let mut scenarios = self.experiment.scenarios.iter();
        let Some(alone) =
            scenarios.find(|one| one.driver.searches() && one.driver.swept().is_empty())
        else {
            return Ok(());
        };
        let table = match alone.driver.inner {
            Some(AnyDriver::Find(_)) => "[find]",
            _ => "[optimise]",
        };
        Err(Error::input(
            format!(
                "{table} cannot be cut into shards, since each trial depends on those before it"
            ),
            "run it whole; it uses every core. A [sweep] around it can be cut",
        ))
    }

    /// A hash of all that decides the study's numbers: its tables, its model and its data.
    pub fn fingerprint(&self) -> String {
        self.manifest(Path::new("")).fingerprint
    }

    /// Whether a folder holds this very study, or this shard of it, finished and unchanged.
    pub fn is_finished(&self, shard: Option<Shard>, folder: &Path) -> bool {
        Manifest::of(folder).ok().flatten().is_some_and(|found| {
            found.shard == shard
                && found.fingerprint == self.fingerprint()
                && found.damaged(folder).is_none()
        })
    }

    /// The study as a manifest for `folder`, with its model and data inside. [`Source::file`]
    /// reads it, so that jobs that start later run what was submitted.
    ///
    /// [`Source::file`]: crate::Source::file
    pub fn snapshot(&self, folder: &Path) -> String {
        serde_json::to_string_pretty(&self.manifest(folder)).unwrap_or_default()
    }
}
