//! What is kept of a point outside its lane: samples, events and the end of the transient.

use limiar_model::course::{Course, Event, Failure, Fault, Point};
use limiar_model::{Lane, Scratch};

use super::Map;

/// A run ends if, after each `EVENTS_BETWEEN_LOOKS`, it is on course to list more events than fit
/// in some gigabytes.
const MOST_EVENTS: f64 = 5e7;
const EVENTS_BETWEEN_LOOKS: usize = 2_000_000;

pub struct Run<'a> {
    pub point: &'a Point<'a>,

    pub from: f64,
    pub course: Course,
    /// The steps from the start after which it next needs attention.
    pub pause: f64,
    pub is_over: bool,
    /// The clock's row of each `at` rule, with its remaining times, latest first.
    pub appointments: Vec<(usize, Vec<f64>)>,
    until: f64,
    /// The end of the transient, or ∞ once that is past.
    transient: f64,
    sampled: usize,
    /// When the statistics started.
    watched_from: f64,
}

/// The last step that is not after a time.
fn step_at(time: f64) -> f64 {
    (time + 1e-9).floor()
}

impl<'a> Run<'a> {
    pub fn new(point: &'a Point<'a>) -> Self {
        let (from, until) = (point.from.round(), point.until.round());
        Self {
            point,
            from,
            course: Course::default(),
            pause: 0.0,
            is_over: false,
            appointments: Vec::new(),
            until,
            transient: match step_at(point.transient) {
                end if end > from => end.min(until),
                _ => f64::INFINITY,
            },
            sampled: 0,
            watched_from: from,
        }
    }

    /// Whether the lane has stopped, or has an event to note.
    pub fn has_news(&self, map: &Map, lane: &Lane, taken: f64) -> bool {
        lane.get(map.rows.time) < self.from + taken
            || (map.watch.events && map.rows.rules.iter().any(|r| lane.get(r.fired) != 0.0))
    }

    /// Does what is due after `taken` steps, and sets the next pause.
    pub fn attend(&mut self, map: &Map, lane: &mut Lane, scratch: &mut Scratch, taken: f64) {
        let t = self.from + taken;
        if lane.get(map.rows.time) < t {
            let failure = map.diagnose(&lane.read(0, map.rows.count));
            return self.finish(map, lane, Some(failure));
        }
        if taken == 0.0 && !self.appointments.is_empty() {
            let states = lane.read(0, map.model.states().len());
            if let Err(failure) = map.check_start(&states, t, "the `set` of the rules at that time")
            {
                return self.finish(map, lane, Some(failure));
            }
        }
        if map.watch.events
            && let Err(failure) = self.note_events(map, lane, scratch, t)
        {
            return self.finish(map, lane, Some(failure));
        }
        if self.transient <= t {
            self.start_watching(map, lane, t);
        }
        let mut pause = self.until.min(self.transient);
        for (clock, times) in &mut self.appointments {
            times.pop_if(|time| *time <= t);
            let next = times.last().copied().unwrap_or(f64::INFINITY);
            lane.set(*clock, next);
            pause = pause.min(next);
        }
        if map.watch.samples {
            pause = pause.min(self.note_samples(map, lane, scratch, t));
        }
        self.pause = pause - self.from;
        if t >= self.until {
            self.finish(map, lane, None);
        }
    }

    /// Takes the samples that are due. Returns the step of the next.
    fn note_samples(&mut self, map: &Map, lane: &Lane, scratch: &mut Scratch, t: f64) -> f64 {
        let (times, samples) = (self.point.times, &mut self.course.samples);
        while let Some(&time) = times.get(self.sampled) {
            if step_at(time) > t {
                return step_at(time);
            }
            if self.sampled == 0 {
                samples.reserve_exact(times.len() * map.model.record_width());
            }
            map.record(lane, scratch, 0, samples);
            self.sampled += 1;
        }
        f64::INFINITY
    }

    fn note_events(
        &mut self,
        map: &Map,
        lane: &Lane,
        scratch: &mut Scratch,
        t: f64,
    ) -> Result<(), Failure> {
        let events = &mut self.course.events;
        for (rule, rows) in map.rows.rules.iter().enumerate() {
            if lane.get(rows.fired) == 0.0 {
                continue;
            }
            let (mut before, mut after) = (Vec::new(), Vec::new());
            map.record(lane, scratch, map.rows.before, &mut before);
            map.record(lane, scratch, 0, &mut after);
            events.push(Event::new(t, rule, before, after));
            let span = self.until.min(lane.get(rows.stop)) - self.from;
            if events.len().is_multiple_of(EVENTS_BETWEEN_LOOKS)
                && events.len() as f64 * span > MOST_EVENTS * (t - self.from)
            {
                let message = format!(
                    "the rule `{}` is on course for over fifty million events, too many to list; \
                     shorten the run, or set `record = false` in [analysis]",
                    map.model.rules()[rule].name
                );
                return Err(Failure::new(Fault::TooManySteps, t, message));
            }
        }
        Ok(())
    }

    fn start_watching(&mut self, map: &Map, lane: &mut Lane, t: f64) {
        let rows = &map.rows;
        (self.watched_from, self.transient) = (t, f64::INFINITY);
        for i in 0..map.model.states().len() {
            lane.set(rows.low + i, f64::INFINITY);
            lane.set(rows.high + i, f64::NEG_INFINITY);
            lane.set(rows.sum + i, 0.0);
        }
        if let Some(rule) = map.watch.campaigns.and_then(|rule| rows.rules.get(rule)) {
            rows.tally.restart(lane, lane.get(rule.count));
        }
    }

    pub fn finish(&mut self, map: &Map, lane: &Lane, failure: Option<Failure>) {
        let (rows, watch, n) = (&map.rows, map.watch, map.model.states().len());
        (self.is_over, self.pause) = (true, f64::INFINITY);
        let course = &mut self.course;
        (course.time, course.state) = (lane.get(rows.time), lane.read(0, n));
        course.steps.tried = (course.time - self.from) as u64;
        course.firings = Vec::from_iter(rows.rules.iter().map(|r| lane.get(r.count) as u64));
        course.failure = failure;
        if course.failure.is_some() {
            return;
        }
        // Where no step follows the transient, each statistic is the state itself.
        let span = course.time - self.watched_from;
        let statistic = |is_watched: bool, first: usize| match is_watched {
            true => lane.read(if span > 0.0 { first } else { 0 }, n),
            false => Vec::new(),
        };
        course.min = statistic(watch.min, rows.low);
        course.max = statistic(watch.max, rows.high);
        course.mean = statistic(watch.mean, rows.sum);
        course.mean.iter_mut().for_each(|sum| *sum /= span.max(1.0));
        let watched = watch.campaigns.and_then(|rule| rows.rules.get(rule));
        course.campaigns = watched.map(|rule| rows.tally.read(lane, lane.get(rule.count)));
    }
}

impl Map {
    /// Appends the record of the inputs that are in the rows from `first` on.
    fn record(&self, lane: &Lane, scratch: &mut Scratch, first: usize, to: &mut Vec<f64>) {
        to.extend((first..first + self.model.states().len()).map(|row| lane.get(row)));
        if !self.recorder.is_empty() {
            let inputs = lane.read(first, self.model.input_count());
            self.recorder.append(to, &inputs, scratch);
        }
    }
}
