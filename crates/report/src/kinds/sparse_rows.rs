//! Whether the rows of `trajectory` lie close enough for a figure of them to follow the run.

use limiar_analysis::Scenario;
use limiar_analysis::columns::{MAX, MEAN, MIN, SUMMARY, T};
use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::kinds::trajectory::*;
use limiar_model::{Dynamics, Model};
use limiar_table::{Column, Statistic, Table, words};

use crate::results::Results;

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
pub struct SparseRows {
    state: String,
    /// The time between the rows.
    every: f64,
    is_map: bool,
}

impl SparseRows {
    /// The first such state. A study that chooses its own rows is left to them.
    pub fn find(results: &Results<'_>, analysis: &Trajectory) -> Option<Self> {
        let scenarios = results.scenarios;
        let is_chosen = |scenario| default_rows(scenario).is_none();
        // Decided before the table is read, since in both cases it may be huge.
        if results.rows(SUMMARY) > MOST_POINTS * scenarios.len() || scenarios.iter().all(is_chosen)
        {
            return None;
        }
        let table = results.table(TRAJECTORY_TABLE)?;
        let points = results.points(table).into_iter();
        let samples = Vec::from_iter(points.filter_map(|rows| Sample::new(results, table, rows)));
        analysis.states[..analysis.own_states]
            .iter()
            .find_map(|state| {
                let sample = samples.iter().find(|sample| sample.blurs(state))?;
                Some(SparseRows {
                    state: state.name.clone(),
                    every: sample.every,
                    is_map: sample.model.dynamics() == Dynamics::Map,
                })
            })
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

/// A scenario's `trajectory`, if it chose the times of its rows itself.
fn default_rows(scenario: &Scenario) -> Option<&Trajectory> {
    match &scenario.analysis {
        AnyAnalysis::Trajectory(analysis) if analysis.has_default_rows => (scenario
            .varying_settings()
            .all(|own| own.key != "transient"))
        .then_some(analysis),
        _ => None,
    }
}

/// The default rows of one point, beside its summary, which is of every step of the run.
struct Sample<'a> {
    model: &'a Model,
    table: &'a Table,
    rows: Vec<usize>,
    times: Vec<f64>,
    /// The longest time between rows.
    every: f64,
    /// The first row that the summary covers.
    start: usize,
    summary: &'a Table,
    summary_rows: Vec<usize>,
}

impl<'a> Sample<'a> {
    /// None if the study chose the rows, or they are every step of a map.
    fn new(results: &'a Results<'_>, table: &'a Table, rows: Vec<usize>) -> Option<Self> {
        let (scenario, summary) = (results.scenario(table, rows[0]), results.summary());
        let transient = default_rows(scenario)?.runner.transient;
        let times = table.pick(T, &rows);
        let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
        let every = gaps.fold(0.0, f64::max);
        (scenario.model.dynamics() != Dynamics::Map || every > 1.0).then(|| Self {
            model: &scenario.model,
            start: times.partition_point(|&t| t < transient),
            summary_rows: results.rows_at(summary, table, rows[0]),
            table,
            rows,
            times,
            every,
            summary,
        })
    }

    /// Rows that skip swings are jagged, unless they keep time with a cycle. They then look calm,
    /// but have the wrong mean or fall short of the extremes.
    fn blurs(&self, state: &Column) -> bool {
        let (times, start, values) = (&self.times, self.start, self.table.pick(state, &self.rows));
        let known = |statistic: Statistic| match self.summary_rows[..] {
            [row] => self.summary.number(statistic.of(state), row),
            _ => None,
        };
        let [min, max, true_mean] = [MIN, MAX, MEAN].map(|s| known(s).unwrap_or(f64::NAN));
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // A state at rest wavers by the solver's error, which is no swing.
        let range = (high - low).max(1e-3 * high.abs().max(low.abs()));
        // Few rows make a rough mean even of a slow state.
        let bias = BIAS.max(2.0 / (times.len() - start) as f64);
        corners(times, &values, CORNER * range) >= MANY
            || (mean(&times[start..], &values[start..]) - true_mean).abs() > bias * range
            // Extremes between two rules of one instant are in no row, however close.
            || (self.model.rules().is_empty() && (low - min).max(max - high) > CORNER * range)
    }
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
