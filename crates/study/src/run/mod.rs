//! Running a study: points go to the checkpoint as they finish, and the folder is made from it.

mod assemble;
mod compute;
mod conclude;
mod finish;
mod merge;
mod plan;
mod redraw;
mod verify;

use std::path::{Path, PathBuf};

pub use merge::merge;
pub use redraw::redraw;

use crate::error::Error;
use crate::folder::{Folder, Journal, Manifest, Shard};
use crate::report;
use crate::study::Study;
use plan::Plan;

/// Where a run goes, and how much of it is done. It uses the threads of the current rayon pool.
#[derive(Clone, Debug)]
pub struct RunOptions {
    out: PathBuf,
    figures: bool,
    shard: Option<Shard>,
}

impl RunOptions {
    /// The whole study, with figures, into the folder `out`.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            figures: true,
            shard: None,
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
}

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
        .layout
        .all()
        .map(|table| format!("{}.csv", table.name));
    folder.claim(&tables.chain([report::FILE.to_owned()]).collect::<Vec<_>>())?;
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
        let mut journal = Journal::open(&folder.work, &manifest)?;
        if let Some(other) = journal.others().first() {
            progress(Progress::Note(&format!(
                "the study, its model or its data have changed since an unfinished run in this folder; that run's work is not used, and stays in {}",
                other.display()
            )));
        }
        let plan = Plan::new(self, progress);
        let points = options
            .shard
            .map_or(0..plan.size(), |shard| shard.range(plan.size()));
        compute::compute(&plan, points.clone(), &mut journal, progress)?;
        progress(Progress::Stage("writing the tables"));
        assemble::assemble(self, &plan, &journal, points, &folder, &mut manifest)?;
        let outcome = finish::finish(self, &plan, &folder, manifest, options, progress)?;
        journal.remove();
        Ok(outcome)
    }

    /// Refuses a study whose points cannot be run apart.
    pub fn check_shardable(&self) -> Result<(), Error> {
        match self
            .scenarios
            .iter()
            .any(|scenario| scenario.driver.searches())
        {
            true => Err(Error::input(
                "[optimise] cannot be cut into shards, since each trial depends on those before it",
                "run it whole; it uses every core",
            )),
            false => Ok(()),
        }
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
