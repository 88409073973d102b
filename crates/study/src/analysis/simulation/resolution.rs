//! Whether the rows of `trajectory` lie close enough for a figure of them to follow the run.

use limiar_model::Dynamics;

use crate::results::Results;
use crate::table::Table;
use crate::words;

/// A row this far from the line between its neighbours, as a share of the state's range, is a
/// corner. A sine wave has them with under seven rows in a period.
const CORNER: f64 = 0.2;

/// So many corners are more than a fast start or a few kinks would make.
const MANY: usize = 10;

/// The rows' mean may be this far from the true one, as a share of the state's range.
const BIAS: f64 = 0.02;

/// A larger sweep has few rows for each point, and is about its summary.
const MOST_POINTS: usize = 400;

/// A state that moves faster than the rows follow.
pub struct Blur {
    state: String,
    /// The time between the rows.
    every: f64,
    is_map: bool,
}

impl Blur {
    /// The first such state. A study that chooses its own rows is left to them.
    pub fn find(results: &Results<'_>, states: &[String]) -> Option<Blur> {
        if results.rows("summary") > MOST_POINTS * results.study.scenarios.len() {
            return None;
        }
        let table = results.table("trajectory")?;
        let judge = |state: &String, rows: &Vec<usize>| {
            let scenario = results.scenario(table, rows[0]);
            let transient = scenario.analysis.default_rows_transient()?;
            let (times, values) = (table.pick("t", rows), table.pick(state, rows));
            let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
            let every = gaps.fold(0.0, f64::max);
            let is_map = scenario.model.dynamics() == Dynamics::Map;
            if is_map && every <= 1.0 {
                return None;
            }
            let mut truth = Statistics::of(results, table, rows[0], state);
            if !scenario.model.rules().is_empty() {
                // Extremes between two rules of one instant are in no row, however close.
                (truth.min, truth.max) = (f64::NAN, f64::NAN);
            }
            is_blurred(&times, &values, transient, &truth).then(|| Blur {
                state: state.clone(),
                every,
                is_map,
            })
        };
        let points = results.points(table);
        states
            .iter()
            .find_map(|state| points.iter().find_map(|rows| judge(state, rows)))
    }

    pub fn sentence(&self) -> String {
        format!(
            "{} moves faster than rows {} apart can follow, so the figures miss some of its course, though the summary does not. Try `record_every = {}`.",
            self.state,
            words::number(self.every),
            words::number(if self.is_map { 1.0 } else { self.every / 10.0 })
        )
    }

    /// What the axis of time adds to its label, since a figure travels without the findings.
    pub fn caveat(&self) -> String {
        format!(" (sampled every {})", words::number(self.every))
    }
}

/// What the summary says of a state, from every step of the run. NaN where it is not known.
struct Statistics {
    min: f64,
    max: f64,
    mean: f64,
}

impl Statistics {
    fn of(results: &Results<'_>, table: &Table, row: usize, state: &str) -> Self {
        let summary = results.summary();
        let at = results.rows_at(summary, table, row);
        let [min, max, mean] = ["min", "max", "mean"].map(|statistic| {
            match summary.pick(&format!("{state}_{statistic}"), &at)[..] {
                [value] => value,
                _ => f64::NAN,
            }
        });
        Self { min, max, mean }
    }
}

/// Rows that skip swings are jagged, unless they keep time with a cycle. They then look calm, but
/// have the wrong mean or fall short of the extremes.
fn is_blurred(times: &[f64], values: &[f64], transient: f64, truth: &Statistics) -> bool {
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // A state at rest wavers by the solver's error, which is no swing.
    let range = (high - low).max(1e-3 * high.abs().max(low.abs()));
    let start = times.partition_point(|&t| t < transient);
    // Few rows make a rough mean even of a slow state.
    let bias = BIAS.max(2.0 / (times.len() - start) as f64);
    corners(times, values, CORNER * range) >= MANY
        || (mean(&times[start..], &values[start..]) - truth.mean).abs() > bias * range
        || (low - truth.min).max(truth.max - high) > CORNER * range
}

fn corners(times: &[f64], values: &[f64], least: f64) -> usize {
    let is_corner = |(t, y): &(&[f64], &[f64])| {
        let chord = y[0] + (y[2] - y[0]) * (t[1] - t[0]) / (t[2] - t[0]);
        // Two rows at one time are the sides of a jump.
        t[0] < t[1] && t[1] < t[2] && (y[1] - chord).abs() > least
    };
    times
        .windows(3)
        .zip(values.windows(3))
        .filter(is_corner)
        .count()
}

/// The mean over time of the line through the rows; NaN if they span none.
fn mean(times: &[f64], values: &[f64]) -> f64 {
    let (mut area, mut span) = (0.0, 0.0);
    for (t, y) in times.windows(2).zip(values.windows(2)) {
        area += (t[1] - t[0]) * y[0].midpoint(y[1]);
        span += t[1] - t[0];
    }
    area / span
}
