//! `trajectory`: the states over time.

use limiar_model::course::{Course, Simulator, Watch};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_plot::Figure;

use super::resolution::Blur;
use super::runner::Runner;
use super::{Quantity, findings};
use crate::analysis::iteration::add_portraits;
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::{Album, Chart, Mark, most_swinging};
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;

pub const KIND: Kind = Kind {
    name: "trajectory",
    about: "The states over time, their final values, extremes and means, and the events of the rules.",
    keys: &[
        Key::optional("from", Shape::Number, "The time at the start (default 0)."),
        Key::required("until", Shape::Number, "The time at the end."),
        Key::optional(
            "transient",
            Shape::Number,
            "Extremes and means cover what follows this time (default: the whole run).",
        ),
        Key::optional(
            "record_every",
            Shape::Positive,
            "The time between rows of `trajectory`. By default there are a thousand or two, fewer in a large sweep, and a row on either side of each jump.",
        ),
        Key::optional(
            "record",
            Shape::Flag,
            "Whether to write the tables `trajectory` and `events` (default true). A large sweep is faster without.",
        ),
    ],
    build,
};

const STATISTICS: [&str; 4] = ["final", "min", "max", "mean"];
/// The most rows of one point.
const MOST_ROWS: f64 = 2e7;

struct Trajectory {
    runner: Runner,
    time: Column,
    states: Vec<Column>,
    /// How many of them are the model's own; its integrals follow.
    own_states: usize,
    /// The definitions that follow the states in a row.
    recorded: Vec<Column>,
    /// The times of the rows; none if no tables are written.
    times: Vec<f64>,
    /// Whether the study left those times to the default.
    has_default_rows: bool,
    /// Whether jumps get rows of their own.
    shows_jumps: bool,
    /// For the summary alone, and for the tables too.
    simulators: [Box<dyn Simulator>; 2],
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let runner = Runner::new(KIND.name, setup.model.with_integrals(), settings, setup);
    let (model, span) = (&runner.model, runner.span());
    let given = settings.number("record_every");
    let intervals = (400_000 / setup.points.max(1)).clamp(10, 2000);
    let shortest = if runner.is_map() { 1.0 } else { 0.0 };
    let every = given.unwrap_or_else(|| round_up(span / intervals as f64).max(shortest));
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
            .add(settings.place_of("record_every"), message))
        .hint(hint);
    } else if span > 0.0 && settings.flag("record") != Some(false) {
        let whole = (span / every - 1e-6).ceil().max(1.0) as usize;
        times.extend((0..whole).map(|k| tidy(runner.from + k as f64 * every).max(runner.from)));
        times.push(runner.until);
    }
    let watch = Watch::default().statistics();
    let recorded = model.recorded();
    Some(Box::new(Trajectory {
        time: setup.time(),
        own_states: setup.model.states().len(),
        states: (model
            .states()
            .iter()
            .map(|state| Column::of(&state.name, &state.caption)))
        .collect(),
        recorded: recorded.map(|d| Column::of(&d.name, &d.caption)).collect(),
        times,
        has_default_rows: given.is_none(),
        shows_jumps: given.is_none() && intervals >= 1000 && !runner.is_map(),
        simulators: [watch, watch.samples().events()]
            .map(|watch| runner.simulator(&runner.solver, watch)),
        runner,
    }))
}

/// The least of 1, 2 or 5 times a power of ten that is not below `x`.
pub fn round_up(x: f64) -> f64 {
    let text = format!("{x:.9e}");
    let (digits, power) = text.split_once('e').unwrap_or(("1", "0"));
    let leading = digits.parse().unwrap_or(1.0);
    let round = [1.0, 2.0, 5.0].into_iter().find(|&round| round >= leading);
    format!("{}e{power}", round.unwrap_or(10.0))
        .parse()
        .unwrap_or(x)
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

/// The states over time. They share a panel unless one would lie flat on its floor, or hide another.
fn series(results: &Results<'_>, over_time: Chart, states: &[String]) -> Figure {
    let size = |name: &String| {
        let table = results.table("trajectory");
        let values = table.map_or(&[][..], |table| table.numbers(name));
        values
            .iter()
            .fold(0.0, |most: f64, value| most.max(value.abs()))
    };
    let sizes: Vec<f64> = states.iter().map(size).collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    let chart = over_time.y(states);
    let apart = || chart.clone().together(false).figure(results);
    let are_few = states.len() <= 6;
    if are_few && sizes.iter().any(|size| 8.0 * size < largest) {
        return apart();
    }
    let together = chart.figure(results);
    let untangled = (are_few && most_swinging(&together) > 1).then(apart);
    // Apart, a sweep's points share the panels, and may tangle just as well.
    untangled
        .filter(|apart| most_swinging(apart) <= 1)
        .unwrap_or(together)
}

impl Trajectory {
    fn write_tables(&self, batch: &mut Batch<'_>, point: usize, course: &Course) {
        let rules = self.runner.model.rules();
        for event in &course.events {
            let name = rules[event.rule].name.as_str();
            batch.row(1, point, [Cell::from(tidy(event.time)), name.into()]);
        }
        let mut row =
            |t: f64, record: &[f64]| batch.row(0, point, [t].iter().chain(record).copied());
        let shows_jumps = self.shows_jumps && course.events.len() <= self.times.len();
        let jumps = course
            .events
            .iter()
            .filter(|e| shows_jumps && e.before != e.after);
        let (mut jumps, mut last) = (jumps.peekable(), f64::NEG_INFINITY);
        let records = course
            .samples
            .chunks(self.states.len() + self.recorded.len());
        let samples = self.times.iter().copied().zip(records);
        // A run that failed ends with where it got to.
        let is_new = course.failure.is_some() && course.state.iter().all(|y| y.is_finite());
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

    fn own_names(&self) -> Vec<String> {
        let own = self.states[..self.own_states].iter();
        own.map(|state| state.name.clone()).collect()
    }

    fn statistic(&self, statistic: &str) -> Vec<Column> {
        let column = |state: &Column| Column::statistic(&state.name, &state.caption, statistic);
        self.states.iter().map(column).collect()
    }
}

impl Analysis for Trajectory {
    fn summary(&self) -> Vec<Column> {
        let of =
            |state: &Column| STATISTICS.map(|s| Column::statistic(&state.name, &state.caption, s));
        let events = Column::count("events").about("events");
        self.states.iter().flat_map(of).chain([events]).collect()
    }

    fn tables(&self) -> Vec<Schema> {
        if self.times.is_empty() {
            return Vec::new();
        }
        let columns = [&self.time]
            .into_iter()
            .chain(&self.states)
            .chain(&self.recorded);
        vec![
            Schema::new("trajectory", columns.cloned()),
            Schema::new("events", [self.time.clone(), Column::text("rule")]),
        ]
    }

    fn effort(&self) -> Effort {
        let mut effort = self.runner.effort();
        if !self.times.is_empty() {
            let width = (self.states.len() + self.recorded.len() + 2) as f64;
            let crossings = 0.01 * effort.steps * self.runner.model.rules().len() as f64;
            let events = (0.1 * self.runner.looks).max(crossings);
            effort.cells = self.times.len() as f64 * width + 3.0 * events;
            effort.memory = 8.0 * effort.cells + (100.0 + 16.0 * width) * events;
            effort.seconds += 2e-8 * effort.cells;
        }
        effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let has_tables = batch.wants_details() && !self.times.is_empty();
        let simulator = &*self.simulators[usize::from(has_tables)];
        let courses = self.runner.courses(simulator, batch.points(), &self.times);
        for (point, course) in courses.into_iter().enumerate() {
            if self.runner.report(batch, point, &course) {
                let values =
                    (0..self.states.len()).flat_map(|i| statistics(&course).map(|of| of[i]));
                let events = course.firings.iter().sum::<u64>() as f64;
                batch.summary(point, values.chain([events]));
            }
            if has_tables {
                self.write_tables(batch, point, &course);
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
                        let name = format!("{}_{statistic}", state.name);
                        quantities.push(Quantity::of_state(name, values[i], course, i));
                    }
                }
                let events = course.firings.iter().sum::<u64>() as f64;
                quantities.push(Quantity::new("events", events).tolerating(0.01));
                quantities
            })
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let mut sentences = findings::trajectory(results, &self.runner);
        sentences.extend(Blur::find(results, &self.own_names()).map(|blur| blur.sentence()));
        sentences
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        let names = |columns: &[Column]| Vec::from_iter(columns.iter().map(|c| c.name.clone()));
        let integrals = &self.states[self.own_states..];
        let (states, recorded) = (self.own_names(), [&self.recorded, integrals].concat());
        if !self.times.is_empty() {
            let over_time = Chart::new("trajectory").x(["t"]);
            let blur = Blur::find(results, &states);
            let mut add_series = |name: &str, mut figure: Figure| {
                for panel in &mut figure.panels {
                    if self.runner.is_map() {
                        panel.unblot();
                    }
                    if let Some(blur) = &blur {
                        panel.x.label = panel.x.label.clone() + blur.caveat();
                    }
                }
                album.add(name, figure);
            };
            add_series("trajectory", series(results, over_time.clone(), &states));
            if !recorded.is_empty() {
                let chart = over_time.y(names(&recorded)).together(false);
                add_series("recorded", chart.figure(results));
            }
            if let [first, others @ ..] = &states[..states.len().min(3)]
                && !others.is_empty()
            {
                let portrait = Chart::new("trajectory")
                    .x([first])
                    .y(others)
                    .together(false);
                let mark = if self.runner.is_map() {
                    Mark::Points
                } else if blur.is_some() {
                    // Lines between such rows would cut across the orbit.
                    Mark::Dots
                } else {
                    Mark::Line
                };
                album.chart(results, "portrait", portrait.mark(mark));
            }
            add_portraits(results, album);
        }
        let is_settled = self.runner.transient > self.runner.from;
        let mut headline = self.statistic(if is_settled { "mean" } else { "final" });
        headline.truncate(6);
        if !self.runner.model.rules().is_empty() {
            headline.extend(self.summary().pop());
        }
        album.sweep(results, &headline);
    }

    fn default_rows_transient(&self) -> Option<f64> {
        self.has_default_rows.then_some(self.runner.transient)
    }

    fn methods(&self) -> String {
        self.runner.methods()
    }
}
