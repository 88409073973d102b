//! From the checkpoint's records to the stored tables, in the order of the points.

use std::collections::BTreeMap;
use std::ops::Range;

use limiar_table::{Cell, Column, FileError, Store, Table};

use super::compute::replay;
use super::plan::Stretch;
use super::search::Found;
use super::{Checkpoint, Tally, tally};
use crate::batch::{FILE_NAME, FILE_TEXT, FILES, WARNINGS, file_name, in_order};
use crate::columns::{MESSAGE, OK, SCENARIO, STATUS, SUMMARY};
use crate::drivers::find::CHANGE;
use crate::drivers::listed;
use crate::experiment::{Experiment, Scenario};

/// Rows are stored once they have this many cells, which is enough to share among threads.
const PENDING_CELLS: usize = 1 << 20;
/// The rows that are copied at a time, so that a long point is not held twice.
const BLOCK: usize = 1 << 16;

const EARLIER: &str = "the checkpoint is of an earlier release, so the columns that were added since are empty; to fill them, run the study again";

/// Stores the tables of each stretch, whose points a search may have found. It gives their tally, and
/// their text files by name.
pub fn assemble(
    experiment: &Experiment,
    stretches: &[Stretch<'_>],
    found: &[Option<Found>],
    checkpoint: &dyn Checkpoint,
    store: &mut dyn Store,
) -> Result<(Tally, BTreeMap<String, String>), FileError> {
    let schemas = &experiment.schemas;
    let mut pending = Vec::from_iter(schemas.tables.iter().cloned().map(Table::new));
    let (mut tally, mut files) = (Tally::default(), BTreeMap::new());
    let (all, mut before) = (stretches.iter().map(file_numbers).sum::<usize>(), 0);
    for (own, found) in stretches.iter().zip(found) {
        let swept = found
            .as_ref()
            .filter(|_| !own.scenario.driver.swept().is_empty());
        let number = |point| before + swept.map_or(point, |found| found.swept(point));
        tally.points += own.range.len();
        replay(own, checkpoint, &mut |points, mut tables| {
            let keys = keys(&schemas.keys, own, points.clone());
            if is_earlier(own.scenario, &tables) {
                let first = || (keys.describe(&keys.schema.columns, 0), String::new());
                tally::count(&mut tally.remarks, EARLIER, points.len(), first);
            }
            if let Some(found) = found {
                found.amend(own.scenario, points.clone(), &mut tables);
            }
            for part in &tables {
                let (name, rows) = (part.schema.name, in_order(part));
                if let Some(table) = pending.iter_mut().find(|table| table.schema.name == name) {
                    for rows in rows.chunks(BLOCK) {
                        append(table, &keys, own.points.keys(), part, rows);
                        own.scenario.fill_dates(table, table.rows() - rows.len());
                        if table.rows() * table.values.len() >= PENDING_CELLS {
                            store.append(table)?;
                            *table = Table::new(table.schema.clone());
                        }
                    }
                }
                count(&mut tally, &keys, part, &rows);
                for &(row, point) in rows.iter().filter(|_| name == FILES) {
                    let [name, text] = [FILE_NAME, FILE_TEXT]
                        .map(|field| part.text(field, row).unwrap_or_default());
                    let name = file_name(name, (all > 1).then(|| number(points.start + point)));
                    files.insert(name, text.to_owned());
                }
            }
            Ok(())
        })?;
        before += file_numbers(own);
    }
    pending.iter().try_for_each(|table| store.append(table))?;
    Ok((tally, files))
}

/// How many numbers a scenario takes for the names of its files. A shard cannot know how many rows
/// the searches before it gave, so in a sweep of searches they go by the sweep's points.
fn file_numbers(own: &Stretch<'_>) -> usize {
    match own.scenario.driver.swept() {
        [] => own.points.size(),
        _ => own.scenario.driver.parts(),
    }
}

/// Whether a record's summary lacks a column that this release gives.
fn is_earlier(scenario: &Scenario, tables: &[Table]) -> bool {
    let columns = || {
        scenario
            .summary
            .columns
            .iter()
            .filter(|own| **own != CHANGE)
    };
    let mut summaries = tables.iter().filter(|table| table.schema.name == SUMMARY);
    summaries.any(|summary| summary.values.len() < columns().count())
}

/// The leading cells of each point. A parameter that only another scenario varies has its fixed value.
fn keys(columns: &[Column], own: &Stretch<'_>, points: Range<usize>) -> Table {
    let (
        Scenario {
            name,
            model,
            driver,
            ..
        },
        varied,
    ) = (own.scenario, own.points);
    let source = |column: &Column| {
        let fixed = match (name, model.parameter(&column.name)) {
            (Some(name), _) if *column == SCENARIO => Cell::Text(name),
            _ if driver.over().iter().any(|key| key.name == column.name) => Cell::MISSING,
            (_, parameter) => parameter.map(|i| model.parameters()[i].value).into(),
        };
        let mut keys = varied.keys().iter();
        (keys.position(|key| key.name == column.name), fixed)
    };
    let sources: Vec<(Option<usize>, Cell<'_>)> = columns.iter().map(source).collect();
    let (mut table, mut cells) = (listed(columns, &[]), Vec::new());
    for point in points {
        cells.clear();
        varied.point(point, &mut cells);
        for (values, &(varied, fixed)) in table.values.iter_mut().zip(&sources) {
            values.push(varied.map_or(fixed, |i| cells[i]));
        }
    }
    table
}

/// A key that the scenario does not vary gives way to what its analysis found, such as an estimate.
fn append(
    table: &mut Table,
    keys: &Table,
    varied: &[Column],
    part: &Table,
    rows: &[(usize, usize)],
) {
    let own = part.matching(&table.schema.columns);
    let columns = table.schema.columns.iter().zip(&mut table.values);
    for (i, (column, values)) in columns.enumerate() {
        let is_varied = || varied.iter().any(|key| key.name == column.name);
        match (keys.values.get(i), own[i]) {
            (Some(key), own) if own.is_none() || is_varied() => {
                values.gather(key, rows.iter().map(|row| row.1));
            }
            (_, Some(own)) => values.gather(own, rows.iter().map(|row| row.0)),
            _ => values.numbers.extend(rows.iter().map(|_| f64::NAN)),
        }
    }
}

/// Counts the failures in a summary, and the warnings in their table.
fn count(tally: &mut Tally, keys: &Table, part: &Table, rows: &[(usize, usize)]) {
    let has_failures = || {
        part.get(STATUS)
            .is_some_and(|status| status.words().len() > 1)
    };
    let (remarks, what) = match part.schema.name {
        SUMMARY if has_failures() => (&mut tally.failures, STATUS),
        WARNINGS => (&mut tally.remarks, MESSAGE),
        _ => return,
    };
    for &(row, point) in rows {
        if let Some(text) = part.text(what, row).filter(|&text| text != OK) {
            let message = part.text(MESSAGE, row).filter(|_| what.name == STATUS.name);
            let first = || keys.describe(&keys.schema.columns, point);
            tally::count(remarks, text, 1, || {
                (first(), message.unwrap_or_default().to_owned())
            });
        }
    }
}
