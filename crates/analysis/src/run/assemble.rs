//! From the checkpoint's records to the stored tables, in the order of the points.

use std::collections::BTreeMap;
use std::ops::Range;

use limiar_table::{Cell, Column, FileError, Store, Table};

use super::plan::{Plan, ScenarioPoints};
use super::{Account, Checkpoint, Tally, tally};
use crate::batch::{FILE_NAME, FILE_TEXT, FILES, POINT, WARNINGS, file_name};
use crate::columns::{MESSAGE, OK, SCENARIO, STATUS, SUMMARY};
use crate::drivers::listed;
use crate::experiment::Scenario;
use crate::warnings::Warnings;

/// Rows are stored once they have this many cells, which is enough to share among threads.
const PENDING_CELLS: usize = 1 << 20;
/// The rows that are copied at a time, so that a long point is not held twice.
const BLOCK: usize = 1 << 16;

pub fn assemble(
    plan: &Plan<'_>,
    points: Range<usize>,
    checkpoint: &dyn Checkpoint,
    store: &mut dyn Store,
    warnings: Warnings,
) -> Result<Account, FileError> {
    let mut pending = Vec::from_iter(plan.schemas.tables.iter().cloned().map(Table::new));
    let (mut tally, mut files) = (Tally::default(), BTreeMap::new());
    tally.points = points.len();
    checkpoint.replay(points, &mut |(position, tables)| {
        let (first, own) = (position.first, plan.at(position.first));
        let keys = keys(&plan.schemas.keys, own, first..first + position.points);
        for part in &tables {
            let (name, rows) = (part.schema.name, in_order(part));
            if let Some(table) = pending.iter_mut().find(|table| table.schema.name == name) {
                for rows in rows.chunks(BLOCK) {
                    append(table, &keys, own.points().keys(), part, rows);
                    if table.rows() * table.values.len() >= PENDING_CELLS {
                        store.append(table)?;
                        *table = Table::new(table.schema.clone());
                    }
                }
            }
            count(&mut tally, &keys, part, &rows);
            for &(row, point) in rows.iter().filter(|_| name == FILES) {
                let [name, text] =
                    [FILE_NAME, FILE_TEXT].map(|field| part.text(field, row).unwrap_or_default());
                let name = file_name(name, (plan.size() > 1).then_some(first + point));
                files.insert(name, text.to_owned());
            }
        }
        Ok(())
    })?;
    pending.iter().try_for_each(|table| store.append(table))?;
    Ok(Account {
        files,
        ..Account::new(tally, warnings)
    })
}

/// The leading cells of each point. A parameter that only another scenario varies has its fixed value.
fn keys(columns: &[Column], own: &ScenarioPoints<'_>, points: Range<usize>) -> Table {
    let (Scenario { name, model, .. }, varied) = (own.scenario, own.points());
    let source = |column: &Column| {
        let fixed = match (name, model.parameter(&column.name)) {
            (Some(name), _) if *column == SCENARIO => Cell::Text(name),
            (_, parameter) => parameter.map(|i| model.parameters()[i].value).into(),
        };
        let mut keys = varied.keys().iter();
        (keys.position(|key| key.name == column.name), fixed)
    };
    let sources: Vec<(Option<usize>, Cell<'_>)> = columns.iter().map(source).collect();
    let (mut table, mut cells) = (listed(columns, &[]), Vec::new());
    for point in points {
        cells.clear();
        varied.point(point - own.range.start, &mut cells);
        for (values, &(varied, fixed)) in table.values.iter_mut().zip(&sources) {
            values.push(varied.map_or(fixed, |i| cells[i]));
        }
    }
    table
}

/// Each row of a record's table with its point, ordered by point.
fn in_order(part: &Table) -> Vec<(usize, usize)> {
    let points = part.numbers(POINT);
    let point = |row: usize| (row, points.get(row).map_or(row, |&point| point as usize));
    let mut rows: Vec<(usize, usize)> = (0..part.rows()).map(point).collect();
    rows.sort_by_key(|row| row.1);
    rows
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
