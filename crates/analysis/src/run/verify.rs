//! The accuracy check: a few finished points are run again by another method.

use limiar_table::{FileError, Store};

use super::Tally;
use super::plan::Plan;
use crate::accuracy::Accuracy;
use crate::columns::{OK, STATUS};

/// Where in a scenario's points the accuracy check looks, in order: the ends are the likeliest to
/// be hard, and the rest spread out.
const CHECKED: [f64; 8] = [0.472, 0.0, 1.0, 0.236, 0.764, 0.618, 0.09, 0.854];

/// The worst of the scenarios' accuracy checks.
pub fn verify(
    plan: &Plan<'_>,
    store: &dyn Store,
    tally: &Tally,
) -> Result<Option<Accuracy>, FileError> {
    let mut worst: Option<Accuracy> = None;
    for own in plan.scenarios.iter().filter(|own| !own.range.is_empty()) {
        let (scenario, range) = (own.scenario, &own.range);
        let mut chosen: Vec<usize> = Vec::new();
        for share in CHECKED {
            let point = range.start + (share * (range.len() - 1) as f64).round() as usize;
            chosen.extend(Some(point).filter(|point| !chosen.contains(point)));
        }
        if tally.failed() > 0 {
            let (all, is_chosen) = (chosen.clone(), |row, _| chosen.contains(&row));
            let summary = store.read(&plan.schemas.tables[0], range.clone(), 0, &is_chosen)?;
            let row = |point: &usize| all.iter().filter(|other| *other < point).count();
            chosen.retain(|point| summary.text(STATUS, row(point)) == Some(OK));
        }
        let points = own.parameters(chosen.into_iter());
        let found =
            (!points.is_empty()).then(|| scenario.work().verify(&points, scenario.driver.size()));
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
