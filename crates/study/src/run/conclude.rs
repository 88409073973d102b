//! The drivers' own tables, such as `indices` and `best`, from the staged summary.

use super::assemble::{close, create};
use super::plan::{Plan, Stretch};
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::study::Study;
use crate::table::{Cell, Table, read_csv};

/// Stages the tables, and notes in the manifest what the drivers have to say.
pub fn conclude(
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
        let is_own = |row, _| range.contains(&row);
        let summary = read_csv(&folder.stage, &study.layout.tables[0], 0, &is_own)?;
        let concluded = scenario.driver.conclude(&summary);
        let name = scenario.name.as_deref();
        let prefix = name.map(|name| format!("{name}: ")).unwrap_or_default();
        for conclusion in found.iter().map(|found| &found.1).chain([&concluded]) {
            manifest.failed |= conclusion.failure.is_some() && study.scenarios.len() == 1;
            let said = conclusion.failure.iter().chain(&conclusion.warnings);
            manifest
                .warnings
                .extend(said.map(|text| format!("{prefix}{text}")));
            for table in &conclusion.tables {
                let mut all = files.iter_mut().map(|file| &mut file.pending);
                if let Some(all) = all.find(|all| all.schema.name == table.schema.name) {
                    append(all, table, name);
                }
            }
        }
    }
    files.into_iter().try_for_each(|file| close(file, manifest))
}

/// Adds one scenario's rows to the table that all of them share.
fn append(all: &mut Table, rows: &Table, scenario: Option<&str>) {
    for (column, values) in all.schema.columns.iter().zip(&mut all.values) {
        let own = rows.get(&column.name);
        let otherwise = Cell::from(scenario.filter(|_| column.name == "scenario"));
        (0..rows.rows()).for_each(|row| values.push(own.map_or(otherwise, |own| own.cell(row))));
    }
}
