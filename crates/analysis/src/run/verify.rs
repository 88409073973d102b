//! The accuracy check: a few finished points are run again by another method.

use std::ops::Range;

use limiar_table::{FileError, Store, Table};

use super::Tally;
use super::compute::attempt;
use super::plan::Stretch;
use crate::accuracy::Accuracy;
use crate::columns::{OK, STATUS};
use crate::drivers::ensemble::FAILED;
use crate::drivers::{keys_of, listed};
use crate::experiment::{Experiment, Scenario};

/// Where in a scenario's runs the accuracy check looks, in order: the ends are the likeliest to
/// be hard, and the rest spread out.
const CHECKED: [f64; 8] = [0.472, 0.0, 1.0, 0.236, 0.764, 0.618, 0.09, 0.854];

/// The parameter values of a few runs that did not fail, from a scenario's `rows` of the summary.
fn chosen(
    experiment: &Experiment,
    scenario: &Scenario,
    rows: &Range<usize>,
    store: &dyn Store,
    tally: &Tally,
) -> Result<Vec<Vec<f64>>, FileError> {
    let (driver, each) = (&scenario.driver, scenario.driver.runs());
    let mut runs: Vec<usize> = Vec::new();
    for share in CHECKED {
        let run = (share * (rows.len() * each - 1) as f64).round() as usize;
        runs.extend(Some(run).filter(|run| !runs.contains(run)));
    }
    let mut points = Vec::from_iter(runs.iter().map(|run| run / each));
    points.sort_unstable();
    points.dedup();
    // Reading a long summary takes time, and a plain sweep without failures has no need of it.
    let is_plain = tally.failed() == 0 && !driver.searches() && driver.ensemble.is_none();
    let is_chosen = |row: usize, _| points.contains(&(row - rows.start));
    let read = || store.read(&experiment.schemas.tables[0], rows.clone(), 0, &is_chosen);
    let summary: Option<Table> = (!is_plain).then(read).transpose()?;
    let mut keys = listed(driver.keys(), &[]);
    match &summary {
        Some(summary) if driver.searches() => keys.gather(summary, 0..summary.rows()),
        _ => keys = keys_of(driver, points.iter().copied()),
    }
    let own = Stretch::of(scenario, &keys, 0);
    let sound = |&run: &usize| {
        let row = points.partition_point(|&point| point < run / each);
        let number = row * each + run % each;
        let values = own.parameters(number..number + 1);
        let is_ok = |summary: &Table, row| summary.text(STATUS, row) == Some(OK);
        let is_sound = summary.as_ref().is_none_or(|summary| {
            let is_mixed = driver.ensemble.is_some() && summary.number(FAILED, row) != Some(0.0);
            let alone = || attempt(scenario, &values, false, None).ok().flatten();
            is_ok(summary, row)
                && (!is_mixed || alone().is_some_and(|rows| is_ok(&rows.summary, 0)))
        });
        values.into_iter().filter(move |_| is_sound)
    };
    Ok(runs.iter().flat_map(sound).collect())
}

/// The worst of the scenarios' accuracy checks. `rows` are each one's in the summary.
pub fn verify(
    experiment: &Experiment,
    rows: &[Range<usize>],
    store: &dyn Store,
    tally: &Tally,
) -> Result<Option<Accuracy>, FileError> {
    let mut worst: Option<Accuracy> = None;
    for (scenario, rows) in experiment
        .scenarios
        .iter()
        .zip(rows)
        .filter(|own| !own.1.is_empty())
    {
        let runs = chosen(experiment, scenario, rows, store, tally)?;
        let total = scenario.driver.size() * scenario.driver.runs();
        let found = (!runs.is_empty()).then(|| scenario.work().verify(&runs, total));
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
