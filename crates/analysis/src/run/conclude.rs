//! The drivers' own tables, such as `indices` and `best`, from the stored summary.

use limiar_table::{FileError, Store, Table};

use super::Account;
use super::plan::Plan;
use crate::columns::SCENARIO;
use crate::warnings::Topic;

/// Stores the tables, and notes what the drivers have to say.
pub fn conclude(
    plan: &Plan<'_>,
    store: &mut dyn Store,
    account: &mut Account,
) -> Result<(), FileError> {
    let mut tables = Vec::from_iter(plan.schemas.conclusions.iter().cloned().map(Table::new));
    for own in &plan.scenarios {
        let (driver, name) = (&own.scenario.driver, own.scenario.name.as_deref());
        if driver.tables().is_empty() {
            continue;
        }
        let summary = store.read(&plan.schemas.tables[0], own.range.clone(), 0, &|_, _| true)?;
        let concluded = driver.conclude(&summary);
        for conclusion in own.found.iter().map(|found| &found.1).chain([&concluded]) {
            account.is_failure |= conclusion.failure.is_some() && plan.scenarios.len() == 1;
            let said = conclusion.failure.iter().chain(&conclusion.warnings);
            (account.warnings).add(Topic::Driver, said.map(|text| own.scenario.prefix() + text));
            for rows in &conclusion.tables {
                for all in tables
                    .iter_mut()
                    .filter(|all| all.schema.name == rows.schema.name)
                {
                    let first = all.rows();
                    all.gather(rows, 0..rows.rows());
                    for row in (first..all.rows()).filter(|_| name.is_some()) {
                        all.row(row).set(SCENARIO, name);
                    }
                }
            }
        }
    }
    tables.iter().try_for_each(|table| store.append(table))
}
