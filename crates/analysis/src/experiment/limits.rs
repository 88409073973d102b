//! Limits far above real use. They turn a slip of the keyboard into a quick refusal.

use limiar_model::document::{Place, Problems};
use limiar_model::{Dynamics, Model};
use limiar_table::words;

use super::Scenario;
use crate::drivers::MAX_POINTS;

const MAX_RUNS: usize = 1_000_000_000_000;
const MAX_STEPS: f64 = 1e11;
const MAX_MEMORY: f64 = 16e9;
const MAX_OUTPUT: f64 = 1e12;

/// A cell as CSV text, and as a number in the checkpoint.
const CELL_ON_DISK: f64 = 17.0 + 8.0;
/// A cell as a number, and again on its way to the checkpoint.
const CELL_IN_MEMORY: f64 = 8.0 + 8.0;
const SECONDS_PER_CELL: f64 = 1.5e-7;
const BASE_MEMORY: f64 = 40e6;
/// Reading and describing a scenario; and the accuracy check of a flow, for each operation of its
/// equations. Scenarios take their turns at both.
const SECONDS_PER_SCENARIO: f64 = 1.5e-3;
const CHECK_SECONDS_PER_OPERATION: f64 = 3e-4;

/// What a study takes, to within a factor of a few.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Size {
    /// The number of points, or of trials for a search.
    pub points: usize,
    /// The number of runs, of which a point with an ensemble has many.
    pub runs: usize,
    /// The most shards that would all have work.
    pub parts: usize,
    /// Seconds on one core.
    pub seconds: f64,
    /// Whether the time of some point cannot be foreseen, so that `seconds` says little.
    pub is_unforeseeable: bool,
    /// The seconds of the longest point that further threads do not speed up.
    serial_seconds: f64,
    /// The seconds that the scenarios take apart from their points.
    fixed_seconds: f64,
    /// Bytes of memory for each thread.
    pub memory: f64,
    /// Bytes on disk while it runs.
    pub disk: f64,
}

impl Size {
    /// `time` may give the seconds of a point that cannot be foreseen.
    pub(crate) fn of(
        scenarios: &[Scenario],
        mut time: impl FnMut(&Scenario) -> Option<f64>,
    ) -> Size {
        let mut size = Size::default();
        for scenario in scenarios {
            let (driver, summary) = (&scenario.driver, &scenario.summary);
            let (mut effort, points, keys) = (
                scenario.work().effort(),
                driver.size(),
                driver.keys().len() as f64,
            );
            if effort.is_unforeseeable
                && !size.is_unforeseeable
                && let Some(seconds) = time(scenario)
            {
                (effort.seconds, effort.is_unforeseeable) = (seconds, false);
            }
            let is_recorded = scenario.recorded(driver.keeps_details()).is_some();
            let recorded = if is_recorded { effort.cells } else { 0.0 };
            let [details, pooled] = match &driver.ensemble {
                Some(ensemble) if driver.keeps_details() => ensemble.cells(),
                Some(ensemble) => [0.0, ensemble.cells()[1]],
                None => [recorded, 0.0],
            };
            let cells = driver.parts() as f64
                * (keys + summary.columns.len() as f64 + details * (1.0 + keys / 4.0));
            // Each trial has a row of `trials` and its summary in the checkpoint, without the text.
            let tried = if driver.searches() {
                points as f64
            } else {
                0.0
            };
            let cells = cells + tried * (keys + 2.0 + summary.columns.len() as f64 / 3.0);
            let held = (if effort.saves { 0.0 } else { recorded } + pooled) * CELL_IN_MEMORY;
            let runs = points.saturating_mul(driver.runs());
            size.points = size.points.saturating_add(points);
            size.runs = size.runs.saturating_add(runs);
            size.parts = size.parts.saturating_add(driver.parts());
            size.seconds += runs as f64 * effort.seconds + cells * SECONDS_PER_CELL;
            size.fixed_seconds += fixed_seconds(&scenario.model, effort.steps > 0.0);
            size.is_unforeseeable |= effort.is_unforeseeable;
            size.serial_seconds =
                (size.serial_seconds).max(effort.seconds * f64::from(effort.is_serial));
            size.memory = size.memory.max(BASE_MEMORY + effort.memory + held);
            size.disk += cells * CELL_ON_DISK;
        }
        size
    }

    /// A sentence on the size of a run on some threads.
    pub fn describe(&self, threads: usize) -> String {
        let points = (self.seconds / threads as f64).max(self.serial_seconds);
        let time = match self.fixed_seconds + points {
            _ if self.is_unforeseeable => "cannot tell how long it takes".to_owned(),
            ..1.0 => "under a second".to_owned(),
            seconds => format!("roughly {}", words::duration(seconds)),
        };
        let runs =
            (self.runs > self.points).then(|| format!(", {}", words::count(self.runs, "run")));
        format!(
            "{}{}: {time} on {}, about {} of memory and {} on disk.",
            words::count(self.points, "point"),
            runs.unwrap_or_default(),
            words::count(threads, "thread"),
            words::bytes(self.memory * threads.min(self.runs).max(1) as f64),
            words::bytes(self.disk)
        )
    }
}

fn fixed_seconds(model: &Model, takes_steps: bool) -> f64 {
    let solver = model.document().table("solver");
    let is_checked = takes_steps
        && model.dynamics() == Dynamics::Flow
        && solver.and_then(|solver| solver.flag("check")) != Some(false);
    let nodes = model
        .graph()
        .reachable(if is_checked { model.equations() } else { &[] });
    let moving = nodes
        .iter()
        .filter(|&&node| !model.is_constant(model.graph(), node));
    SECONDS_PER_SCENARIO + CHECK_SECONDS_PER_OPERATION * moving.count() as f64
}

/// Reports the first limit that a study passes.
pub fn check(scenarios: &[Scenario], place: &Place, problems: &mut Problems) {
    let size = Size::of(scenarios, |_| None);
    let steps = scenarios
        .iter()
        .map(|s| s.work().effort().steps)
        .fold(0.0, f64::max);
    let mut refuse = |need: String, limit: String, hint: &str| {
        let message = format!("the study needs about {need}, which passes the limit of {limit}");
        problems.add(place, message).hint(hint);
    };
    if size.points > MAX_POINTS {
        let need = scenarios.iter().map(|s| s.driver.size() as f64).sum();
        let (need, limit) = (words::digits(need, 2), words::count(MAX_POINTS, "point"));
        refuse(
            need + " points",
            limit,
            "take fewer values of each parameter",
        );
    } else if size.runs > MAX_RUNS {
        let need = scenarios
            .iter()
            .map(|s| s.driver.size() as f64 * s.driver.runs() as f64);
        let (need, limit) = (words::digits(need.sum(), 2), words::count(MAX_RUNS, "run"));
        refuse(
            need + " runs",
            limit,
            "take fewer points, or fewer runs at each",
        );
    } else if steps > MAX_STEPS {
        let limit = format!("{MAX_STEPS:e} steps for one point");
        let hint = "shorten the run, or lengthen its step and the rules' `every`";
        refuse(words::digits(steps, 2) + " steps", limit, hint);
    } else if size.memory > MAX_MEMORY {
        let limit = words::bytes(MAX_MEMORY) + " of memory for one point";
        let hint = "record less often, or make the problem or the ensemble smaller";
        refuse(words::bytes(size.memory), limit, hint);
    } else if size.disk > MAX_OUTPUT {
        let limit = words::bytes(MAX_OUTPUT) + " of output";
        let hint = "record less often, or take fewer points";
        refuse(words::bytes(size.disk), limit, hint);
    }
}
