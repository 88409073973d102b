//! From the checkpoint's records to the staged tables, in the order of the points.

use std::ops::Range;
use std::path::Path;

use super::plan::{Plan, Stretch};
use crate::analysis::Rows;
use crate::error::Error;
use crate::folder::{Folder, Journal, Manifest, Record, Section, count};
use crate::results::describe;
use crate::study::Study;
use crate::table::{Cell, Column, CsvFile, Schema, Table};

/// Stages the tables and files of `points`, and notes their rows and tally in the manifest.
pub fn assemble(
    study: &Study,
    plan: &Plan<'_>,
    journal: &Journal,
    points: Range<usize>,
    folder: &Folder,
    manifest: &mut Manifest,
) -> Result<(), Error> {
    let mut files = create(&study.layout.tables, folder)?;
    manifest.tally.points = points.len();
    journal.replay(points, |record| {
        let first = record.position.first;
        let keys = keys(
            &study.layout.keys,
            plan.stretch(first),
            first..first + record.position.points,
        );
        for file in &mut files {
            if let Some(section) = record.section(file.pending.schema.name) {
                append(file, &keys, plan.stretch(first).points().keys(), section)?;
            }
        }
        tally(&record, &keys, manifest);
        let Some(section) = record.section(Rows::FILES) else {
            return Ok(());
        };
        for (row, point) in in_order(section) {
            let name = Path::new(text(section, "name", row));
            let name = match plan.size() {
                1 => name.display().to_string(),
                _ => {
                    let [stem, extension] = [name.file_stem(), name.extension()]
                        .map(|part| part.unwrap_or_default().display());
                    format!("{stem}-{}.{extension}", first + point + 1)
                }
            };
            folder.write(&name, text(section, "text", row).as_bytes())?;
        }
        Ok(())
    })?;
    files.into_iter().try_for_each(|file| close(file, manifest))
}

/// Starts each table's file on the stage.
pub fn create(tables: &[Schema], folder: &Folder) -> Result<Vec<CsvFile>, Error> {
    tables
        .iter()
        .map(|schema| CsvFile::create(&folder.stage, schema))
        .collect()
}

/// Writes what is pending, and notes the table's rows in the manifest.
pub fn close(mut file: CsvFile, manifest: &mut Manifest) -> Result<(), Error> {
    file.write()?;
    manifest
        .tables
        .insert(file.pending.schema.name.to_owned(), file.rows);
    Ok(())
}

/// The leading cells of each point. A parameter that only another scenario varies has its fixed value.
fn keys(columns: &[Column], stretch: &Stretch<'_>, points: Range<usize>) -> Table {
    let (scenario, own) = (stretch.scenario, stretch.points());
    let source = |column: &Column| {
        let fixed = match (&scenario.name, scenario.model.parameter(&column.name)) {
            (Some(name), _) if column.name == "scenario" => Cell::Text(name),
            (_, parameter) => parameter
                .map(|i| scenario.model.parameters()[i].value)
                .into(),
        };
        (
            own.keys().iter().position(|key| key.name == column.name),
            fixed,
        )
    };
    let sources: Vec<(Option<usize>, Cell<'_>)> = columns.iter().map(source).collect();
    let (mut table, mut cells) = (
        Table::new(Schema::new("keys", columns.to_vec())),
        Vec::new(),
    );
    for point in points {
        cells.clear();
        own.point(point - stretch.range.start, &mut cells);
        table.push(
            sources
                .iter()
                .map(|&(varied, fixed)| varied.map_or(fixed, |i| cells[i])),
        );
    }
    table
}

/// Each row of a section with its point, ordered by point.
fn in_order(section: &Section) -> Vec<(usize, usize)> {
    let points = section.column(Rows::POINT);
    let point = |row: usize| {
        (
            row,
            points.map_or(row, |points| points.numbers[row] as usize),
        )
    };
    let mut rows: Vec<(usize, usize)> = (0..section.rows).map(point).collect();
    rows.sort_by_key(|row| row.1);
    rows
}

fn text<'a>(section: &'a Section, column: &str, row: usize) -> &'a str {
    match section.column(column).map(|values| values.cell(row)) {
        Some(Cell::Text(text)) => text,
        _ => "",
    }
}

/// A key that the scenario does not vary gives way to what its analysis found, such as an estimate.
fn append(
    file: &mut CsvFile,
    keys: &Table,
    varied: &[Column],
    section: &Section,
) -> Result<(), Error> {
    for rows in in_order(section).chunks(1 << 16) {
        let Table { schema, values } = &mut file.pending;
        for (i, (column, values)) in schema.columns.iter().zip(values).enumerate() {
            let is_varied = || varied.iter().any(|key| key.name == column.name);
            match (keys.values.get(i), section.column(&column.name)) {
                (Some(key), own) if own.is_none() || is_varied() => {
                    values.gather(key, rows.iter().map(|row| row.1));
                }
                (_, Some(own)) => values.gather(own, rows.iter().map(|row| row.0)),
                _ => values.numbers.extend(rows.iter().map(|_| f64::NAN)),
            }
        }
        file.write_if_full()?;
    }
    Ok(())
}

fn tally(record: &Record, keys: &Table, manifest: &mut Manifest) {
    let at = |point: usize| describe(keys, &keys.schema.columns, point);
    let has_failures = |summary: &&Section| {
        summary
            .column("status")
            .is_some_and(|s| s.words().len() > 1)
    };
    if let Some(summary) = record.section("summary").filter(has_failures) {
        for point in (0..summary.rows).filter(|&point| text(summary, "status", point) != "ok") {
            let first = || (at(point), text(summary, "message", point).to_owned());
            count(
                &mut manifest.tally.failures,
                text(summary, "status", point),
                1,
                first,
            );
        }
    }
    if let Some(warnings) = record.section(Rows::WARNINGS) {
        for (row, point) in in_order(warnings) {
            count(
                &mut manifest.tally.remarks,
                text(warnings, "message", row),
                1,
                || (at(point), String::new()),
            );
        }
    }
}
