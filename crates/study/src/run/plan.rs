//! The points of a whole study, numbered through its scenarios.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use limiar_model::LANES;
use rayon::prelude::*;

use super::Progress;
use crate::analysis::{Batch, Rows, Stopped, Vault};
use crate::driver::{Conclusion, Points, listed, parameters};
use crate::study::{Scenario, Study};
use crate::table::{Cell, Schema, Table};

/// A batch should last about this long: a kill loses no more, and its record costs next to nothing.
const BATCH_SECONDS: f64 = 0.25;
const BATCH_POINTS: f64 = 16_384.0;
const BATCH_CELLS: f64 = 2e6;

/// One scenario's points.
pub struct Stretch<'a> {
    pub scenario: &'a Scenario,
    /// Their numbers in the whole study.
    pub range: Range<usize>,
    /// What a search found.
    pub found: Option<(Table, Conclusion)>,
}

impl Stretch<'_> {
    pub fn points(&self) -> &dyn Points {
        match &self.found {
            Some((points, _)) => points,
            None => self.scenario.driver.as_ref(),
        }
    }

    /// The parameters of points, by their numbers in the whole study.
    pub fn parameters(&self, points: impl Iterator<Item = usize>) -> Vec<Vec<f64>> {
        parameters(
            &self.scenario.model,
            self.points(),
            points.map(|point| point - self.range.start),
        )
    }
}

pub struct Plan<'a> {
    pub stretches: Vec<Stretch<'a>>,
}

impl<'a> Plan<'a> {
    /// Numbers the points, running the searches that find some of them.
    pub fn new(study: &'a Study, progress: &(dyn Fn(Progress<'_>) + Sync)) -> Self {
        let mut stretches: Vec<Stretch<'a>> = Vec::new();
        for scenario in &study.scenarios {
            let driver = &scenario.driver;
            let found = driver.searches().then(|| {
                progress(Progress::Begin {
                    points: driver.size(),
                    finished: 0,
                });
                driver.search(&|keys| {
                    let summary = trial(scenario, keys);
                    progress(Progress::Advance(keys.len() as f64));
                    summary
                })
            });
            let first = stretches.last().map_or(0, |last| last.range.end);
            let size = found.as_ref().map_or(driver.size(), |found| found.0.rows());
            stretches.push(Stretch {
                scenario,
                range: first..first + size,
                found,
            });
        }
        Plan { stretches }
    }

    pub fn size(&self) -> usize {
        self.stretches.last().map_or(0, |last| last.range.end)
    }

    /// The stretch that holds a point.
    pub fn stretch(&self, point: usize) -> &Stretch<'a> {
        let index = self
            .stretches
            .partition_point(|stretch| stretch.range.end <= point);
        &self.stretches[index.min(self.stretches.len() - 1)]
    }
}

/// The number of points for the next batch, when a thread's fair share of what is left is `share`.
pub fn batch_size(scenario: &Scenario, share: usize) -> usize {
    let effort = scenario.analysis.effort();
    let cells = if scenario.details.is_some() {
        effort.cells
    } else {
        0.0
    };
    let fits = (BATCH_CELLS / cells.max(1.0)).clamp(1.0, BATCH_POINTS) as usize;
    let timely = ((BATCH_SECONDS / effort.seconds) as usize)
        .min(share)
        .max(1);
    match (effort.saves, effort.in_lanes) {
        (true, _) => 1,
        (_, true) if share < LANES => share.max(1).next_multiple_of(8).min(fits),
        (_, true) => timely.min(fits).next_multiple_of(LANES).min(fits),
        (_, false) => timely.min(share.div_ceil(4)).clamp(1, fits.min(LANES)),
    }
}

/// Runs a batch, or gives nothing if the analysis panicked.
pub fn attempt<'a>(
    scenario: &Scenario,
    points: &'a [Vec<f64>],
    details: Option<&[Schema]>,
    vault: Option<&'a mut (dyn Vault + Send)>,
) -> Result<Option<Rows>, Stopped> {
    let mut batch = Batch::new(points, &scenario.summary, details, vault);
    let Ok(result) = catch_unwind(AssertUnwindSafe(|| scenario.analysis.run(&mut batch))) else {
        return Ok(None);
    };
    result?;
    scenario.add_outputs(&mut batch);
    Ok(Some(batch.rows))
}

/// The rows of points at which the analysis panicked. One such point must not stop a long sweep.
pub fn broken(scenario: &Scenario, points: &[Vec<f64>]) -> Rows {
    let mut batch = Batch::new(points, &scenario.summary, None, None);
    for point in 0..points.len() {
        batch.fail(
            point,
            "internal-error",
            "Limiar has a bug at this point; please report it with the manifest",
        );
    }
    batch.rows
}

fn trial(scenario: &Scenario, keys: &[Vec<f64>]) -> Table {
    let table = listed(scenario.driver.keys(), keys);
    let points = parameters(&scenario.model, &table, 0..keys.len());
    let size = batch_size(
        scenario,
        points.len().div_ceil(rayon::current_num_threads()),
    );
    let mut summary = Table::new(scenario.summary.clone());
    for part in points
        .par_chunks(size)
        .flat_map_iter(|batch| summaries(scenario, batch))
        .collect::<Vec<Table>>()
    {
        for row in 0..part.rows() {
            summary.push::<Cell<'_>>(part.values.iter().map(|values| values.cell(row)));
        }
    }
    summary
}

/// The summary of a batch, in pieces if a point broke: its neighbours must not fail with it.
fn summaries(scenario: &Scenario, points: &[Vec<f64>]) -> Vec<Table> {
    match attempt(scenario, points, None, None) {
        Ok(Some(rows)) => vec![rows.summary],
        _ if points.len() == 1 => vec![broken(scenario, points).summary],
        _ => points
            .chunks(1)
            .flat_map(|point| summaries(scenario, point))
            .collect(),
    }
}
