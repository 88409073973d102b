//! What the formulas read beside the present: inputs from tables, and delayed values.
//!
//! The model's own row for each holds its value at the lane's time. A step cannot look anything up,
//! so the value for its end is put in another row beforehand.

use limiar_model::Lane;
use limiar_model::course::{Failure, Feed, Point};

use crate::{Core, Past};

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
        let past = Past::open(&core.model, &core.delays, until, lane, inputs)?;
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
