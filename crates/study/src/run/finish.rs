//! From staged tables to a finished folder. A single run and a merge of shards share all of it.

use super::conclude::conclude;
use super::plan::Plan;
use super::verify::verify;
use super::{Outcome, Progress, RunOptions};

use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::results::Results;
use crate::study::Study;
use crate::table::csv_to_parquet;
use crate::{figures, report};

pub fn finish(
    study: &Study,
    plan: &Plan<'_>,
    folder: &Folder,
    mut manifest: Manifest,
    options: &RunOptions,
    progress: &(dyn Fn(Progress<'_>) + Sync),
) -> Result<Outcome, Error> {
    let tally = &manifest.tally;
    manifest.failed =
        tally.failed() == tally.points && (tally.points > 0 || manifest.shard.is_none());
    manifest.warnings = [study.warnings.clone(), tally.warnings()].concat();
    if manifest.shard.is_none() {
        conclude(study, plan, folder, &mut manifest)?;
        if study.document.flag("parquet") == Some(true) {
            study
                .layout
                .all()
                .try_for_each(|schema| csv_to_parquet(&folder.stage, schema))?;
        }
        progress(Progress::Stage("checking the accuracy"));
        manifest.accuracy = verify(study, plan, folder, &manifest)?;
        manifest.warnings.extend(
            manifest
                .accuracy
                .iter()
                .filter_map(|found| found.warning.clone()),
        );
        progress(Progress::Stage("drawing"));
        present(study, &folder.stage, folder, &mut manifest, options.figures)?;
    }
    commit(study, folder, manifest)
}

/// Stages the figures and the report, and notes the findings, from the tables in `tables`.
pub fn present(
    study: &Study,
    tables: &std::path::Path,
    folder: &Folder,
    manifest: &mut Manifest,
    with_figures: bool,
) -> Result<(), Error> {
    let results = Results::new(study, tables, manifest.tables.clone());
    manifest.findings = results.findings();
    let drawn = if with_figures {
        figures::draw(&results)
    } else {
        figures::Drawn::default()
    };
    for warning in results
        .warnings()?
        .into_iter()
        .chain(drawn.warnings.iter().cloned())
    {
        if !manifest.warnings.contains(&warning) {
            manifest.warnings.push(warning);
        }
    }
    drawn
        .files()
        .try_for_each(|(name, bytes)| folder.write(&format!("figures/{name}"), bytes))?;
    folder.write(
        report::FILE,
        report::page(&results, manifest, &drawn).as_bytes(),
    )
}

pub fn commit(study: &Study, folder: &Folder, mut manifest: Manifest) -> Result<Outcome, Error> {
    let (place, notes) = folder.commit(&mut manifest)?;
    Ok(Outcome {
        title: study.title().to_owned(),
        folder: place,
        shard: manifest.shard,
        points: manifest.tally.points,
        failed: manifest.tally.failed(),
        is_failure: manifest.failed,
        findings: manifest.findings,
        warnings: [manifest.warnings, notes].concat(),
        files: manifest.files.into_keys().collect(),
    })
}
