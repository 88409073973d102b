//! A point in its lane: its start, and the steps at which it needs attention.

use limiar_model::course::{Failure, Fault, Point};
use limiar_model::{Lane, Scratch};
use limiar_simulate::{Log, Timetable, Turns};

use super::Map;

/// A run ends if, after each `EVENTS_BETWEEN_LOOKS`, it is on course to list more events than fit
/// in some gigabytes.
const MOST_EVENTS: f64 = 5e7;
const EVENTS_BETWEEN_LOOKS: usize = 2_000_000;
/// Up to here every whole number is a time of its own.
const LAST_TIME: f64 = 9e15;
/// How far rounding may take a formula from the step that it means, as in 0.3/0.1.
const ROUNDING: f64 = 1e-9;

pub struct Run<'a> {
    pub log: Log<'a>,
    /// The steps from the start after which it next needs attention.
    pub pause: f64,
    pub is_over: bool,
    from: f64,
    until: f64,
    /// The end of the transient, or ∞ once that is past.
    transient: f64,
}

/// The last step that is not after a time.
fn step_at(time: f64) -> f64 {
    (time + ROUNDING).floor()
}

impl Map {
    /// The whole number of steps that a time comes to, rounding errors aside, if it does.
    pub fn steps(time: f64) -> Option<f64> {
        let whole = time.round();
        ((time - whole).abs() <= ROUNDING && whole.abs() <= LAST_TIME).then_some(whole)
    }
}

/// Makes the times of the rule or held value `name` whole, or says which is not.
fn round(table: &mut Timetable, name: &str) -> Result<(), String> {
    [table.start, table.stop] = [table.start, table.stop].map(|t| Map::steps(t).unwrap_or(t));
    if let Some(offset) = &mut table.offset {
        *offset = Map::steps(*offset).ok_or_else(|| {
            format!("the `offset` of `{name}` is {offset}, but a map's times are whole numbers")
        })?;
    }
    match &mut table.turns {
        Turns::Every(every) if *every > LAST_TIME => *every = f64::INFINITY,
        Turns::Every(every) => {
            *every = Map::steps(*every).filter(|&steps| steps >= 1.0).ok_or_else(|| {
                format!("the `every` of `{name}` is {every}, but in a map it must be a whole number of steps, 1 or more")
            })?;
        }
        Turns::At(times) => {
            for time in times {
                *time = Map::steps(*time).ok_or_else(|| {
                    format!("the rule `{name}` is set for t = {time}, but a map's times are whole numbers")
                })?;
            }
        }
        _ => {}
    }
    Ok(())
}

impl<'a> Run<'a> {
    /// Sets a lane's rows, which are all 0, for the start of a run.
    pub fn open(
        map: &'a Map,
        point: &'a Point,
        lane: &mut Lane,
        scratch: &mut Scratch,
        inputs: &mut Vec<f64>,
    ) -> Self {
        let (core, from, until) = (&map.core, point.from.round(), point.until.round());
        let mut run = Self {
            log: Log::open(core, point, from, lane, scratch, inputs),
            pause: 0.0,
            is_over: false,
            from,
            until,
            transient: match step_at(point.transient) {
                end if end > from => end.min(until),
                _ => f64::INFINITY,
            },
        };
        let invalid = |message: String| Failure::new(Fault::Invalid, point.from, message);
        let vet = |k: usize, table: &mut _| round(table, &core.actions[k].name).map_err(invalid);
        let failure = match [point.from, point.until]
            .iter()
            .find(|&&t| Map::steps(t).is_none())
        {
            Some(t) => Some(format!("t = {t} is not a whole number of the map's steps")),
            None => (until < from)
                .then(|| format!("the run ends at t = {until}, before its start at {from}")),
        };
        let failure = (failure.map(invalid))
            .or_else(|| run.log.open_outside(lane, inputs).err())
            .or_else(|| core.not_finite(lane))
            .or_else(|| run.log.set_clocks(lane, (inputs, scratch), vet).err());
        if failure.is_some() {
            run.finish(lane, failure);
        }
        run
    }

    /// Whether the lane has stopped, or has an event to note.
    pub fn has_news(&self, Map { core, .. }: &Map, lane: &Lane, taken: f64) -> bool {
        lane.get(core.rows.time) < self.from + taken
            || (core.watch.events && core.rules().iter().any(|r| lane.get(r.fired) != 0.0))
    }

    /// Does what is due after `taken` steps, and sets the next pause.
    pub fn attend(&mut self, map: &Map, lane: &mut Lane, scratch: &mut Scratch, taken: f64) {
        let (core, t) = (&map.core, self.from + taken);
        let failure = match lane.get(core.rows.time) < t {
            true => Some(map.diagnose(&lane.read(0, core.rows.count))),
            false if core.rules().is_empty() => None,
            false => core
                .not_finite(lane)
                .or_else(|| self.note_events(map, lane, scratch, t)),
        };
        if failure.is_some() {
            return self.finish(lane, failure);
        }
        if self.transient <= t {
            self.transient = f64::INFINITY;
            self.log.end_transient(lane);
        }
        let mut pause = (self.log.renew_appointments(lane)).min(self.until.min(self.transient));
        while let Some(step) = self.log.next_sample().map(step_at) {
            if step > t {
                pause = pause.min(step);
                break;
            }
            self.log.sample(|i| lane.get(i), t, lane, scratch);
        }
        self.pause = pause - self.from;
        if t >= self.until {
            self.finish(lane, None);
        } else if let Some(outside) = &mut self.log.outside {
            self.pause = taken + 1.0;
            if let Err(failure) = outside.prepare_step(lane) {
                self.finish(lane, Some(failure));
            }
        }
    }

    /// Lists the events of the last step, and ends a run that would have too many.
    fn note_events(
        &mut self,
        map: &Map,
        lane: &Lane,
        scratch: &mut Scratch,
        t: f64,
    ) -> Option<Failure> {
        let next_look = (self.log.course.events.len() + 1).next_multiple_of(EVENTS_BETWEEN_LOOKS);
        self.log.note_events(lane, scratch);
        let rule = self.log.course.events.get(next_look - 1)?.rule;
        let span = self.until.min(lane.get(map.core.rules()[rule].stop)) - self.from;
        let message = format!(
            "the rule `{}` is on course for over fifty million events, too many to list; \
             shorten the run, or set `record = false` in [analysis]",
            map.core.actions[rule].name
        );
        (next_look as f64 * span > MOST_EVENTS * (t - self.from))
            .then(|| Failure::new(Fault::TooManySteps, t, message))
    }

    fn finish(&mut self, lane: &Lane, failure: Option<Failure>) {
        (self.is_over, self.pause) = (true, f64::INFINITY);
        self.log.finish(lane, failure);
        self.log.course.steps.tried = (self.log.course.time - self.from) as u64;
    }
}
