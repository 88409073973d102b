//! The points of a whole study, numbered through its scenarios.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use limiar_model::LANES;
use limiar_table::{Schema, Table};
use rayon::prelude::*;

use super::{Cancel, Progress, Stop};
use crate::batch::{Batch, BatchCheckpoint, Rows, Stopped};
use crate::drivers::{Conclusion, Points, listed, parameters};
use crate::experiment::{Experiment, Scenario, Schemas};

/// A batch should last about this long: a kill loses no more, and its record costs next to nothing.
const BATCH_SECONDS: f64 = 0.25;
const BATCH_POINTS: f64 = 16_384.0;
const BATCH_CELLS: f64 = 2e6;

/// One scenario's points.
pub struct ScenarioPoints<'a> {
    pub scenario: &'a Scenario,
    /// Their numbers in the whole study.
    pub range: Range<usize>,
    /// What a search found.
    pub found: Option<(Table, Conclusion)>,
}

impl ScenarioPoints<'_> {
    pub fn points(&self) -> &dyn Points {
        match &self.found {
            Some((points, _)) => points,
            None => &*self.scenario.driver,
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

/// The points of a run, and who is watching it.
pub struct Plan<'a> {
    pub(super) schemas: &'a Schemas,
    pub(super) scenarios: Vec<ScenarioPoints<'a>>,
    pub(super) progress: &'a (dyn Fn(Progress<'_>) + Sync),
    cancel: &'a Cancel,
}

impl<'a> Plan<'a> {
    /// Numbers the points, running the searches that find some of them.
    pub fn new(
        experiment: &'a Experiment,
        progress: &'a (dyn Fn(Progress<'_>) + Sync),
        cancel: &'a Cancel,
    ) -> Result<Self, Stop> {
        let (schemas, scenarios) = (&experiment.schemas, Vec::new());
        let mut plan = Plan {
            schemas,
            scenarios,
            progress,
            cancel,
        };
        for scenario in &experiment.scenarios {
            let (driver, points) = (&scenario.driver, scenario.driver.size());
            let found = driver.searches().then(|| {
                progress(Progress::Begin {
                    points,
                    finished: 0,
                });
                driver.search(&|keys| {
                    let summary = plan.go_on().is_ok().then(|| trial(scenario, keys));
                    progress(Progress::Advance(keys.len() as f64));
                    summary
                })
            });
            plan.go_on()?;
            let size = found.as_ref().map_or(points, |found| found.0.rows());
            let range = plan.size()..plan.size() + size;
            plan.scenarios.push(ScenarioPoints {
                scenario,
                range,
                found,
            });
        }
        Ok(plan)
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.scenarios.last().map_or(0, |last| last.range.end)
    }

    /// The scenario that a point belongs to.
    pub(super) fn at(&self, point: usize) -> &ScenarioPoints<'a> {
        let index = self.scenarios.partition_point(|own| own.range.end <= point);
        &self.scenarios[index.min(self.scenarios.len() - 1)]
    }

    pub(super) fn go_on(&self) -> Result<(), Stop> {
        (!self.cancel.is_cancelled())
            .then_some(())
            .ok_or(Stop::Cancelled)
    }
}

/// The number of points for the next batch, when a thread's fair share of what is left is `share`.
pub fn batch_size(scenario: &Scenario, share: usize) -> usize {
    let effort = scenario.work().effort();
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
    checkpoint: Option<&'a mut (dyn BatchCheckpoint + Send)>,
) -> Result<Option<Rows>, Stopped> {
    let mut batch = Batch::new(points, &scenario.summary, details, checkpoint);
    let Ok(result) = catch_unwind(AssertUnwindSafe(|| scenario.work().run(&mut batch))) else {
        return Ok(None);
    };
    result?;
    scenario.add_outputs(&mut batch);
    Ok(Some(batch.rows))
}

/// The rows of points at which the analysis panicked. One such point must not stop a long sweep.
pub fn broken(scenario: &Scenario, points: &[Vec<f64>]) -> Rows {
    let mut batch = Batch::new(points, &scenario.summary, None, None);
    let plea = "Limiar has a bug at this point; please report it with the manifest";
    (0..points.len()).for_each(|point| batch.fail(point, "internal-error", plea));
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
    let parts = points
        .par_chunks(size)
        .flat_map_iter(|batch| summaries(scenario, batch));
    for part in parts.collect::<Vec<Table>>() {
        summary.gather(&part, 0..part.rows());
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
