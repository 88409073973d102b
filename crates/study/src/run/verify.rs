//! The accuracy check: a few finished points are run again by another method.

use super::plan::{Plan, Stretch};
use crate::accuracy::Accuracy;
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::study::Study;
use crate::table::read_csv;

/// Where in a scenario's points the accuracy check looks, in order: the ends are the likeliest to
/// be hard, and the rest spread out.
const CHECKED: [f64; 8] = [0.472, 0.0, 1.0, 0.236, 0.764, 0.618, 0.09, 0.854];

/// The worst of the scenarios' accuracy checks.
pub fn verify(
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
