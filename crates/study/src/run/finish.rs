//! From staged tables to a finished folder. A single run and a merge of shards share all of it.

use super::assemble::{close, create};
use super::plan::{Plan, Stretch};
use super::{Outcome, Progress, RunOptions};
use crate::analysis::Accuracy;
use crate::driver::Conclusion;
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::results::Results;
use crate::study::Study;
use crate::table::{Cell, csv_to_parquet, read_csv};
use crate::{figures, report};

/// Where in a scenario's points the accuracy check looks, in order: the ends are the likeliest to
/// be hard, and the rest spread out.
const CHECKED: [f64; 8] = [0.472, 0.0, 1.0, 0.236, 0.764, 0.618, 0.09, 0.854];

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

/// Stages the drivers' own tables.
fn conclude(
    study: &Study,
    plan: &Plan<'_>,
    folder: &Folder,
    manifest: &mut Manifest,
) -> Result<(), Error> {
    let mut files = create(&study.layout.conclusions, folder)?;
    for Stretch {
        scenario,
        range,
        found,
    } in &plan.stretches
    {
        if scenario.driver.tables().is_empty() {
            continue;
        }
        let summary = read_csv(&folder.stage, &study.layout.tables[0], 0, &|row, _| {
            range.contains(&row)
        })?;
        let concluded = scenario.driver.conclude(&summary);
        for Conclusion {
            tables,
            warnings,
            failure,
        } in found.iter().map(|found| &found.1).chain([&concluded])
        {
            manifest.failed |= failure.is_some() && study.scenarios.len() == 1;
            manifest
                .warnings
                .extend(
                    failure
                        .iter()
                        .chain(warnings)
                        .map(|warning| match &scenario.name {
                            Some(name) => format!("{name}: {warning}"),
                            None => warning.clone(),
                        }),
                );
            for table in tables {
                let Some(file) = files
                    .iter_mut()
                    .find(|file| file.pending.schema.name == table.schema.name)
                else {
                    continue;
                };
                for (column, values) in file
                    .pending
                    .schema
                    .columns
                    .iter()
                    .zip(&mut file.pending.values)
                {
                    let name = scenario
                        .name
                        .as_deref()
                        .filter(|_| column.name == "scenario");
                    let own = table.get(&column.name);
                    (0..table.rows()).for_each(|row| {
                        values.push(own.map_or(Cell::from(name), |own| own.cell(row)))
                    });
                }
            }
        }
    }
    files.into_iter().try_for_each(|file| close(file, manifest))
}

/// The worst of the scenarios' accuracy checks.
fn verify(
    study: &Study,
    plan: &Plan<'_>,
    folder: &Folder,
    manifest: &Manifest,
) -> Result<Option<Accuracy>, Error> {
    let mut worst: Option<Accuracy> = None;
    for stretch in plan
        .stretches
        .iter()
        .filter(|stretch| !stretch.range.is_empty())
    {
        let Stretch {
            scenario, range, ..
        } = stretch;
        let mut chosen: Vec<usize> = Vec::new();
        for share in CHECKED {
            let point = range.start + (share * (range.len() - 1) as f64).round() as usize;
            chosen.extend(Some(point).filter(|point| !chosen.contains(point)));
        }
        if manifest.tally.failed() > 0 {
            let summary = read_csv(&folder.stage, &study.layout.tables[0], 0, &|row, _| {
                chosen.contains(&row)
            })?;
            let all = chosen.clone();
            chosen.retain(|point| {
                summary.text("status", all.iter().filter(|other| *other < point).count())
                    == Some("ok")
            });
        }
        let points = stretch.parameters(chosen.into_iter());
        let found =
            (!points.is_empty()).then(|| scenario.analysis.verify(&points, scenario.driver.size()));
        if let Some(found) = found.flatten() {
            let points = found.points + worst.as_ref().map_or(0, |worst| worst.points);
            let rank = |check: &Accuracy| (check.warning.is_some(), check.largest_difference);
            let worse = worst
                .filter(|worst| rank(worst) >= rank(&found))
                .unwrap_or(found);
            worst = Some(Accuracy { points, ..worse });
        }
    }
    Ok(worst)
}
