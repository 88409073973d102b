//! `trajectory`: the states over time.

use std::borrow::Cow;

use limiar_model::course::{Course, Simulator, Watch};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::keys;
use limiar_table::{Column, Schema, Statistic, Text, columns, fields, tables, words};

use super::events::Events;
use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{FINAL, MAX, MEAN, MIN, T};
use crate::setup::Setup;
use crate::simulation::{Quantity, Runner, round_up};

pub(super) const ABOUT: &str =
    "The states over time, their final values, extremes and means, and the events of the rules.";
pub(super) const KEYS: &[Key] = keys! {
    /// The time at the start (default 0).
    optional "from": Shape::Number;
    /// The time at the end.
    required "until": Shape::Number;
    /// Extremes and means cover what follows this time (default: the whole run).
    optional "transient": Shape::Number;
    /// The time between rows of `trajectory`. By default there are a thousand or two, fewer in a large sweep, and a row
    /// on either side of each jump.
    optional "record_every": Shape::Positive;
    /// Whether to write the tables `trajectory` and `events` (default true). A large sweep is faster without.
    optional "record": Shape::Flag;
};

tables!(TRAJECTORY_TABLE = "trajectory", EVENTS_TABLE = "events");

fields! {
    EVENTS: usize = "events", about = "events";
    RULE: Text = "rule";
}

const STATISTICS: [Statistic; 4] = [FINAL, MIN, MAX, MEAN];
/// The most rows of one point.
const MOST_ROWS: f64 = 2e7;

/// A run in time.
pub struct Trajectory {
    /// The model, with its integrals as states, and the span.
    pub runner: Runner,
    time: Column,
    /// The columns of those states.
    pub states: Vec<Column>,
    /// How many of them are the model's own; its integrals follow.
    pub own_states: usize,
    /// The definitions that follow the states in a row.
    pub recorded: Vec<Column>,
    /// The times of the first point's rows; none if no tables are written.
    pub times: Vec<f64>,
    spacing: Spacing,
    /// The columns on its rules.
    pub events: Events,
    /// Whether the study left those times to the default.
    pub has_default_rows: bool,
    /// Whether jumps get rows of their own.
    shows_jumps: bool,
    /// For the summary alone, and for the tables too.
    simulators: [Box<dyn Simulator>; 2],
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Trajectory> {
    let runner = Runner::new(setup.model.with_integrals(), settings, setup);
    let (model, span) = (&runner.model, runner.span());
    let given = settings.number("record_every");
    let intervals = (400_000 / setup.points.max(1)).clamp(10, 2000);
    let spacing = Spacing {
        given,
        intervals,
        least: if runner.is_map() { 1.0 } else { 0.0 },
    };
    let every = spacing.within(span);
    let mut times = Vec::new();
    if span / every > MOST_ROWS {
        let message = format!(
            "`record_every` gives {} rows for each point, which passes the limit of {}",
            words::digits(span / every, 2),
            words::digits(MOST_ROWS, 2)
        );
        let hint = format!(
            "it must be at least {}",
            words::digits(round_up(span / MOST_ROWS), 2)
        );
        (setup
            .problems
            .passed_limit(settings.place_of("record_every"), message))
        .hint(hint);
    } else if span > 0.0 && settings.flag("record") != Some(false) {
        times = spacing.times(runner.from, runner.until);
    }
    let watch = Watch::default().statistics().first_and_last().undecided();
    let states = Column::states(model);
    let recorded = Vec::from_iter(model.recorded().map(|d| Column::of(&d.name, &d.caption)));
    Some(Trajectory {
        time: setup.time(),
        own_states: setup.model.states().len(),
        events: Events::new(
            &[&states[..], &recorded].concat(),
            &columns![T, RULE],
            setup,
        ),
        states,
        recorded,
        times,
        spacing,
        has_default_rows: given.is_none(),
        shows_jumps: given.is_none() && intervals >= 1000 && !runner.is_map(),
        simulators: [watch, watch.samples().events()]
            .map(|watch| runner.simulator(&runner.solver, watch)),
        runner,
    })
}

/// How far apart the rows lie.
#[derive(Clone, Copy)]
struct Spacing {
    given: Option<f64>,
    /// About how many intervals a run has by default, and the shortest.
    intervals: usize,
    least: f64,
}

impl Spacing {
    fn within(self, span: f64) -> f64 {
        (self.given).unwrap_or_else(|| round_up(span / self.intervals as f64).max(self.least))
    }

    /// The times of a run's rows, or none if they are too many.
    fn times(self, from: f64, until: f64) -> Vec<f64> {
        let every = self.within(until - from);
        let whole = ((until - from) / every - 1e-6).ceil().max(1.0);
        let time = |k: usize| tidy(from + k as f64 * every).max(from);
        match whole <= MOST_ROWS {
            true => (0..whole as usize).map(time).chain([until]).collect(),
            false => Vec::new(),
        }
    }
}

/// A time without the rounding error of its making: 0.3 for 3 × 0.1.
fn tidy(t: f64) -> f64 {
    let decimal = (t * 1e9).round() / 1e9;
    match (decimal - t).abs() <= 8.0 * f64::EPSILON * t.abs() {
        true => decimal,
        false => t,
    }
}

fn statistics(course: &Course) -> [&[f64]; 4] {
    [&course.state, &course.min, &course.max, &course.mean]
}

impl Trajectory {
    fn write_tables(&self, batch: &mut Batch<'_>, point: usize, course: &Course, times: &[f64]) {
        let rules = self.runner.model.rules();
        for event in &course.events {
            let name = rules[event.rule].name.as_str();
            let mut row = batch.row(EVENTS_TABLE, point);
            self.events
                .list(event, row.set(T, tidy(event.time)).set(RULE, name));
        }
        let mut row = batch.records(TRAJECTORY_TABLE, point);
        let shows_jumps = self.shows_jumps && course.events.len() <= times.len();
        let jumps = course
            .events
            .iter()
            .filter(|e| shows_jumps && e.before != e.after);
        let (mut jumps, mut last) = (jumps.peekable(), f64::NEG_INFINITY);
        let records = course
            .samples
            .chunks(self.states.len() + self.recorded.len());
        let samples = times.iter().copied().zip(records);
        // A run that failed ends with where it got to.
        let is_new = course.failure.is_some()
            && !course.state.is_empty()
            && course.state.iter().all(|y| y.is_finite());
        for (t, record) in samples.chain(is_new.then_some((course.time, &course.state[..]))) {
            while let Some(jump) = jumps.next_if(|jump| tidy(jump.time) <= t) {
                if tidy(jump.time) > last {
                    last = tidy(jump.time);
                    row(last, &jump.before);
                    row(last, &jump.after);
                }
            }
            if t > last {
                row(t, record);
                last = t;
            }
        }
    }
}

impl Analysis for Trajectory {
    fn summary(&self) -> Vec<Column> {
        columns![
            ..Statistic::columns(&STATISTICS, &self.states),
            EVENTS,
            ..self.events.summary()
        ]
    }

    fn tables(&self) -> Vec<Schema> {
        if self.times.is_empty() {
            return Vec::new();
        }
        let columns = columns![&self.time, ..&self.states, ..&self.recorded];
        vec![
            Schema::new(TRAJECTORY_TABLE, columns),
            Schema::new(
                EVENTS_TABLE,
                columns![&self.time, RULE, ..self.events.table()],
            ),
        ]
    }

    fn effort(&self) -> Effort {
        let mut effort = self.runner.effort();
        if !self.times.is_empty() {
            let width = (self.states.len() + self.recorded.len() + 2) as f64;
            let crossings = 0.01 * effort.steps * self.runner.model.rules().len() as f64;
            let events = (0.1 * self.runner.looks).max(crossings);
            effort.cells = self.times.len() as f64 * width + 2.0 * width * events;
            effort.memory = 8.0 * effort.cells + (100.0 + 16.0 * width) * events;
            effort.seconds += 2e-8 * effort.cells;
        }
        effort
    }

    fn follows(&self, key: &str) -> bool {
        self.runner.follows(key)
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let has_tables = batch.wants_details() && !self.times.is_empty();
        let simulator = &*self.simulators[usize::from(has_tables)];
        let runs = Vec::from_iter((0..batch.points().len()).map(|k| self.runner.point(batch, k)));
        let times = Vec::from_iter(runs.iter().map(|run| match [run.from, run.until] {
            span if !has_tables || span == [self.runner.from, self.runner.until] => {
                Cow::from(&self.times)
            }
            [from, until] => self.spacing.times(from, until).into(),
        }));
        let runs = Vec::from_iter(
            runs.iter()
                .zip(&times)
                .map(|(run, times)| run.sampled(times)),
        );
        for (point, course) in self.runner.run(simulator, &runs).into_iter().enumerate() {
            if has_tables && times[point].is_empty() && course.failure.is_none() {
                batch.warn(
                    point,
                    "the rows are left out, since `record_every` gives too many",
                );
            }
            if self.runner.report(batch, point, &course) {
                let mut row = batch.summary(point);
                for (i, state) in self.states.iter().enumerate() {
                    for (statistic, values) in STATISTICS.iter().zip(statistics(&course)) {
                        row.number(statistic.of(state), values[i]);
                    }
                }
                row.set(EVENTS, course.firings.iter().sum::<u64>() as usize);
                self.events.sum_up(&course, tidy, &mut row);
            }
            if has_tables {
                self.write_tables(batch, point, &course, &times[point]);
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        self.runner
            .verify(points, total, Watch::default().statistics(), |course| {
                let mut quantities = Vec::new();
                for (i, state) in self.states.iter().enumerate() {
                    for (statistic, values) in STATISTICS.iter().zip(statistics(course)) {
                        let name = statistic.of(state).to_string();
                        quantities.push(Quantity::of_state(name, values[i], course, i));
                    }
                }
                let events = course.firings.iter().sum::<u64>() as f64;
                quantities.push(Quantity::new(EVENTS.name, events).tolerating(0.01));
                quantities
            })
    }
}
