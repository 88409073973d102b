//! What the formulas read beside the present: inputs from tables, and delayed values.
//!
//! The model's own row for each holds its value at the lane's time. A step cannot look anything up,
//! so the value for its end is put in another row beforehand.

use limiar_model::algebra::Term;
use limiar_model::course::{Failure, Feed, Feeds, Point};
use limiar_model::{Between, Lane, Model, Series, Symbol};

use crate::past::{Delays, Past};
use crate::{Core, Time};

/// The rows of an input that is read while a run goes on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct InputRows {
    /// The model's own row.
    pub value: usize,
    /// The time of the table's next row, on which a flow's step ends.
    pub edge: usize,
    /// The first time that counts as that one.
    pub due: usize,
    /// The value there, or after a map's next step.
    pub next: usize,
    /// If a flow follows it along a line: its first value, its rise until `edge`, and its first time.
    line: Option<usize>,
    /// Whether anything but the equations reads it.
    is_read_at_instants: bool,
}

impl InputRows {
    /// Its value at the time `t` before the table's next row, unless it is held until then.
    pub fn along<'a>(&self, t: Term<'a>) -> Option<Term<'a>> {
        let line = t.algebra.rows(self.line?, 3);
        // In this form a line that falls to 0 ends there, and not a rounding error below it.
        let share = (t - line[2]) / (t.algebra.row(self.edge) - line[2]);
        Some(line[0] + line[1] * share)
    }

    /// Its value at an instant that a step has reached.
    pub(crate) fn at<'a>(&self, t: Term<'a>, time: Time) -> Term<'a> {
        let row = |row| t.algebra.row(row);
        match time {
            Time::Steps => row(self.next),
            Time::Continuous => {
                let before = self.along(t).unwrap_or(row(self.value));
                row(self.due).le(t).pick(row(self.next), before)
            }
        }
    }
}

/// The inputs and delays that are read after the start, with the rows of the inputs.
pub(crate) fn compile(
    model: &Model,
    time: Time,
    take: &mut impl FnMut(usize) -> usize,
) -> (Feeds, Vec<InputRows>, Delays) {
    let reads = |with_equations: bool| {
        if model.outside().is_empty() && model.delays().is_empty() {
            return Vec::new();
        }
        let rest = model.with_equations(|graph, states, equations| {
            let zero = graph.constant(0.0);
            states.iter_mut().for_each(|state| state.initial = zero);
            if !with_equations {
                equations.fill(zero);
            }
        });
        rest.reads()
    };
    let (read, at_instants): (Vec<Symbol>, _) = (reads(true), reads(false));
    let feeds = Feeds::new(model, &read);
    let is_line = |series: &Series| time == Time::Continuous && series.between == Between::Linear;
    let rows = feeds.inputs().iter().map(|(row, input)| InputRows {
        value: *row,
        edge: take(1),
        due: take(1),
        next: take(1),
        line: input
            .series
            .as_deref()
            .is_some_and(is_line)
            .then(|| take(3)),
        is_read_at_instants: at_instants.contains(&model.symbol(*row)),
    });
    let rows = rows.collect();
    (feeds, rows, Delays::new(model, &read, take))
}

/// The inputs and the past of one point.
#[derive(Debug)]
pub struct Outside<'a> {
    core: &'a Core,
    until: f64,
    feeds: Vec<Feed<'a>>,
    /// What delayed values are read from.
    pub past: Past<'a>,
}

impl<'a> Outside<'a> {
    /// Sets the rows for the start of a run, whose `inputs` are in the lane already.
    pub(crate) fn open(
        core: &'a Core,
        point: &Point,
        lane: &mut Lane,
        inputs: &[f64],
    ) -> Result<Self, Failure> {
        let (from, until) = (inputs[core.rows.time], point.until);
        let past = Past::open(core, until, lane, inputs)?;
        let feeds = core.feeds.at(inputs);
        for (feed, rows) in feeds.iter().zip(&core.rows.inputs) {
            let value = feed.value(from).ok_or_else(|| feed.lack(from, until))?;
            lane.set(rows.next, value);
            lane.set(rows.edge, from);
            lane.set(rows.due, from);
            if let Some(line) = rows.line {
                lane.write(line, &[value, 0.0, from]);
            }
        }
        Ok(Self {
            core,
            until,
            feeds,
            past,
        })
    }

    /// Moves a flow on to the next row of each table whose row has ended.
    pub fn turn_rows(&self, lane: &mut Lane) -> Result<(), Failure> {
        let (all, mut has_turned) = (&self.core.rows, false);
        let t = lane.get(all.time);
        for (feed, rows) in self.feeds.iter().zip(&all.inputs) {
            if t < lane.get(rows.due) {
                continue;
            }
            let now = t.max(lane.get(rows.edge));
            let Some(piece) = feed.piece(now) else {
                if now + feed.blur(now) < self.until {
                    return Err(feed.lack(now, self.until));
                }
                lane.set(rows.edge, f64::INFINITY);
                continue;
            };
            lane.set(rows.edge, piece.until);
            lane.set(rows.due, piece.until - feed.blur(piece.until));
            let next = feed.last_value(piece.until).unwrap_or(piece.value);
            lane.set(rows.next, next);
            if let Some(line) = rows.line {
                lane.write(line, &[piece.value, next - piece.value, piece.from.min(t)]);
            }
            has_turned = true;
        }
        lane.set(all.stops, lane.get(all.stops) + f64::from(has_turned));
        Ok(())
    }

    /// Keeps a map's present, and looks up what its next step ends with.
    pub fn prepare_step(&mut self, lane: &mut Lane) -> Result<(), Failure> {
        let (all, t) = (&self.core.rows, lane.get(self.core.rows.time));
        for (feed, rows) in self.feeds.iter().zip(&all.inputs) {
            if lane.get(rows.value).is_nan() {
                return Err(feed.lack(t, self.until));
            }
            let next = match t + 1.5 < self.until {
                true => feed.value(t + 1.0),
                false => feed.last_value(t + 1.0),
            };
            if next.is_none() && rows.is_read_at_instants {
                return Err(feed.lack(t + 1.0, self.until));
            }
            lane.set(rows.next, next.unwrap_or(f64::NAN));
        }
        self.past.keep(t, 1.0, 1, |row, _| lane.get(row))?;
        for (k, rows) in self.core.delays.rows.iter().enumerate() {
            let then = t + 1.0 - self.past.lag(k);
            lane.set(rows.ahead, self.past.value(k, then, then));
        }
        Ok(())
    }

    /// Puts right the `inputs` of a record at `t`, which were read from a lane at the time `now`.
    pub(crate) fn recall(&mut self, t: f64, now: f64, inputs: &mut [f64]) {
        for feed in self.feeds.iter().filter(|_| t < now) {
            inputs[feed.row] = feed.last_value(t).unwrap_or(f64::NAN);
        }
        for (k, rows) in self.core.delays.rows.iter().enumerate() {
            let lag = self.past.lag(k);
            if lag == 0.0 {
                inputs[rows.value] = inputs[rows.of];
            } else if t < now {
                inputs[rows.value] = self.past.value(k, t - lag, t - lag + Past::blur(t, lag));
            }
        }
    }
}
