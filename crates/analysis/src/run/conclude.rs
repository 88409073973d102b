//! The drivers' own tables, such as `indices` and `best`, from the stored summary.

use std::ops::Range;

use limiar_table::{FileError, Schema, Store, Table, words};

use super::Account;
use super::search::append_keyed;
use crate::columns::{SCENARIO, SUMMARY};
use crate::drivers::optimise::BEST_TABLE;
use crate::drivers::uncertainty::INDICES_TABLE;
use crate::drivers::{AnyDriver, Points, TRIALS_TABLE, keys_of, listed};
use crate::experiment::{Experiment, Scenario};
use crate::warnings::Topic;

/// The most warnings of the samples in one sweep.
const SHOWN: usize = 8;

/// Each scenario's rows of the stored summary.
pub fn rows(experiment: &Experiment, store: &dyn Store) -> Result<Vec<Range<usize>>, FileError> {
    let Experiment { scenarios, schemas } = experiment;
    let all = store.rows(SUMMARY);
    let names = match scenarios.len() > 1 && scenarios.iter().any(|one| one.driver.searches()) {
        true => Some(store.read(
            &Schema::new(SUMMARY, schemas.keys[..1].to_vec()),
            0..all,
            0,
            &|_, _| true,
        )?),
        false => None,
    };
    let mut end = 0;
    let own = |Scenario { driver, name, .. }: &Scenario| {
        let first = end;
        end += match &names {
            _ if !driver.searches() => driver.size(),
            Some(names) => (first..all)
                .take_while(|&row| names.text(SCENARIO, row) == name.as_deref())
                .count(),
            None => all,
        };
        first..end
    };
    Ok(scenarios.iter().map(own).collect())
}

/// Stores the tables, and notes what the drivers have to say. `rows` are those of each scenario.
pub fn conclude(
    experiment: &Experiment,
    rows: &[Range<usize>],
    store: &mut dyn Store,
    account: &mut Account,
) -> Result<(), FileError> {
    let Experiment { scenarios, schemas } = experiment;
    for schema in schemas
        .conclusions
        .iter()
        .filter(|own| own.name != TRIALS_TABLE)
    {
        let mut table = Table::new(schema.clone());
        for (scenario, rows) in scenarios.iter().zip(rows) {
            let summary = || store.read(&schemas.tables[0], rows.clone(), 0, &|_, _| true);
            let (driver, sweep, mut warnings) =
                (&scenario.driver, &scenario.driver.sweep, Vec::new());
            match (&driver.inner, schema.name) {
                (Some(AnyDriver::Optimise(_)), BEST_TABLE) => {
                    let own = driver.tables().swap_remove(0);
                    let (summary, mut best) = (summary()?, Table::new(own));
                    best.gather(&summary, 0..summary.rows());
                    append_keyed(&mut table, scenario, &listed(&[], &[]), 0, &best);
                }
                (Some(AnyDriver::Uncertainty(driver)), INDICES_TABLE) => {
                    let (summary, keys) = (summary()?, keys_of(sweep, 0..sweep.size()));
                    for point in 0..sweep.size() {
                        let (indices, said) = driver.conclude(&summary, point * driver.size());
                        append_keyed(&mut table, scenario, &keys, point, &indices);
                        let place = keys.describe(sweep.keys(), point);
                        let place = if place.is_empty() {
                            place
                        } else {
                            place + ": "
                        };
                        warnings.extend(said.iter().map(|text| format!("{place}{text}")));
                    }
                }
                _ => {}
            }
            if sweep.size() > 1 && warnings.len() > SHOWN {
                let more = words::whole(warnings.split_off(SHOWN).len());
                warnings.push(format!(
                    "and {more} more such; see `samples` and `message` in indices.csv"
                ));
            }
            let warnings = warnings.iter().map(|text| scenario.prefix() + text);
            account.warnings.add(Topic::Driver, warnings);
        }
        store.append(&table)?;
    }
    Ok(())
}
