//! From tables to a finished folder. A run, a merge of shards and saved results share all of it.

use limiar_analysis::kinds::{AnyAnalysis, fit};
use limiar_analysis::{Progress, Topic};
use limiar_report::{Drawn, Page, Results, draw, findings};
use limiar_table::{CsvFolder, FileError};

use super::{Outcome, RunOptions};
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::study::Study;

pub const REPORT: &str = "report.html";

/// Adds all else to the staged `tables`, and puts them in place. A shard gets no report.
pub fn finish(
    study: &Study,
    folder: &Folder,
    mut manifest: Manifest,
    tables: &CsvFolder,
    options: &RunOptions,
    progress: &(dyn Fn(Progress<'_>) + Sync),
) -> Result<Outcome, Error> {
    for (name, text) in &manifest.account.files {
        folder.write(name, text.as_bytes())?;
    }
    if manifest.shard.is_none() {
        let scenarios = study.experiment.scenarios.iter();
        let fits = scenarios.filter(|own| matches!(own.analysis, AnyAnalysis::Fitting(_)));
        for (_, path, copy) in fits.flat_map(|own| fit::input_copies(&own.model)) {
            (study.data.get(path)).map_or(Ok(()), |bytes| folder.write(&copy, bytes))?;
        }
        if study.document.flag("parquet") == Some(true) {
            (study.experiment.schemas.all()).try_for_each(|schema| tables.add_parquet(schema))?;
        }
        progress(Progress::Stage("drawing"));
        present(study, folder, &mut manifest, tables, options.figures)?;
    }
    manifest.tables = tables.rows.clone();
    commit(study, folder, manifest)
}

/// Stages the figures and the report, and notes the findings.
pub fn present(
    study: &Study,
    folder: &Folder,
    manifest: &mut Manifest,
    tables: &CsvFolder,
    with_figures: bool,
) -> Result<(), FileError> {
    let (results, title) = (Results::new(&study.experiment, tables), study.title());
    manifest.findings = findings(&results);
    let account = &mut manifest.account;
    let drawn = with_figures.then(|| draw(&results, &study.figures, title));
    let drawn: &Drawn = &drawn.unwrap_or_default();
    (account.warnings).retain(|topic| !matches!(topic, Topic::Thinned | Topic::Figure));
    account.warnings.add(Topic::Thinned, results.thinned()?);
    account.warnings.add(Topic::Figure, drawn.warnings.clone());
    for (name, bytes) in drawn.files() {
        folder.write(&format!("figures/{name}"), bytes)?;
    }
    let page = Page {
        title,
        document: &study.document,
        version: &manifest.product_version,
        findings: &manifest.findings,
        account,
        drawn,
    };
    folder.write(REPORT, page.html(&results).as_bytes())
}

pub fn commit(study: &Study, folder: &Folder, mut manifest: Manifest) -> Result<Outcome, Error> {
    let (place, notes) = folder.commit(&mut manifest)?;
    let account = manifest.account;
    Ok(Outcome {
        title: study.title().to_owned(),
        folder: place,
        shard: manifest.shard,
        points: account.tally.points,
        failed: account.tally.failed(),
        is_failure: account.is_failure,
        findings: manifest.findings,
        warnings: [account.warnings.texts(), &notes].concat(),
        files: manifest.files.into_keys().collect(),
    })
}
