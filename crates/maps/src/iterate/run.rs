//! What is kept of a point outside its lane: samples, events and the end of the transient.

use limiar_model::course::{Campaigns, Course, Event, Failure, Point};
use limiar_model::{Block, Scratch};

use super::Map;

pub struct Run<'a> {
    pub point: &'a Point<'a>,
    pub lane: usize,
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
    /// When the statistics started, and the watched rule's count then.
    watched_from: (f64, f64),
}

/// The last step that is not after a time.
fn step_at(time: f64) -> f64 {
    (time + 1e-9).floor()
}

impl<'a> Run<'a> {
    pub fn new(point: &'a Point<'a>, lane: usize) -> Self {
        let (from, until) = (point.from.round(), point.until.round());
        Self {
            point,
            lane,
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
            watched_from: (from, 0.0),
        }
    }

    fn read(&self, block: &Block, first: usize, count: usize) -> Vec<f64> {
        Vec::from_iter((first..first + count).map(|row| block.row(row)[self.lane]))
    }

    /// Whether the lane has stopped, or has an event to note.
    pub fn has_news(&self, map: &Map, block: &Block, taken: f64) -> bool {
        let get = |row: usize| block.row(row)[self.lane];
        get(map.rows.time) < self.from + taken
            || (map.watch.events && map.rows.rules.iter().any(|rule| get(rule.fired) != 0.0))
    }

    /// Does what is due after `taken` steps, and sets the next pause.
    pub fn attend(&mut self, map: &Map, block: &mut Block, scratch: &mut Scratch, taken: f64) {
        let (t, lane) = (self.from + taken, self.lane);
        if block.row(map.rows.time)[lane] < t {
            let failure = map.diagnose(&self.read(block, 0, map.rows.count));
            return self.finish(map, block, Some(failure));
        }
        if taken == 0.0 && !self.appointments.is_empty() {
            let states = self.read(block, 0, map.model.states().len());
            if let Err(failure) = map.check_start(&states, t, "the `set` of the rules at that time")
            {
                return self.finish(map, block, Some(failure));
            }
        }
        if map.watch.events {
            self.note_events(map, block, scratch, t);
        }
        if self.transient <= t {
            self.start_watching(map, block, t);
        }
        let mut pause = self.until.min(self.transient);
        for (clock, times) in &mut self.appointments {
            times.pop_if(|time| *time <= t);
            let next = times.last().copied().unwrap_or(f64::INFINITY);
            block.row_mut(*clock)[lane] = next;
            pause = pause.min(next);
        }
        let times = if map.watch.samples {
            self.point.times
        } else {
            &[]
        };
        while let Some(&time) = times.get(self.sampled) {
            if step_at(time) > t {
                pause = pause.min(step_at(time));
                break;
            }
            let mut samples = std::mem::take(&mut self.course.samples);
            if self.sampled == 0 {
                samples.reserve_exact(times.len() * (map.model.states().len() + map.recorded.1));
            }
            self.record(map, block, scratch, 0, &mut samples);
            self.course.samples = samples;
            self.sampled += 1;
        }
        self.pause = pause - self.from;
        if t >= self.until {
            self.finish(map, block, None);
        }
    }

    /// Appends the record of the inputs that are in the rows from `first` on.
    fn record(
        &self,
        map: &Map,
        block: &Block,
        scratch: &mut Scratch,
        first: usize,
        to: &mut Vec<f64>,
    ) {
        let states = first..first + map.model.states().len();
        to.extend(states.map(|row| block.row(row)[self.lane]));
        let ((tape, count), filled) = (&map.recorded, to.len());
        if *count > 0 {
            to.resize(filled + count, 0.0);
            let inputs = self.read(block, first, map.model.input_count());
            tape.eval(scratch, &inputs, &mut to[filled..]);
        }
    }

    fn note_events(&mut self, map: &Map, block: &Block, scratch: &mut Scratch, t: f64) {
        for (rule, rows) in map.rows.rules.iter().enumerate() {
            if block.row(rows.fired)[self.lane] != 0.0 {
                let (mut before, mut after) = (Vec::new(), Vec::new());
                self.record(map, block, scratch, map.rows.before, &mut before);
                self.record(map, block, scratch, 0, &mut after);
                self.course.events.push(Event::new(t, rule, before, after));
            }
        }
    }

    fn start_watching(&mut self, map: &Map, block: &mut Block, t: f64) {
        let (rows, lane) = (&map.rows, self.lane);
        let watched = map.watch.campaigns.and_then(|rule| rows.rules.get(rule));
        self.watched_from = (t, watched.map_or(0.0, |rule| block.row(rule.count)[lane]));
        self.transient = f64::INFINITY;
        let mut set = |row: usize, value: f64| block.row_mut(row)[lane] = value;
        for i in 0..map.model.states().len() {
            set(rows.low + i, f64::INFINITY);
            set(rows.high + i, f64::NEG_INFINITY);
            set(rows.sum + i, 0.0);
        }
        set(rows.campaign.scoutings, 0.0);
        set(rows.campaign.starts, 0.0);
    }

    pub fn finish(&mut self, map: &Map, block: &Block, failure: Option<Failure>) {
        let (rows, watch, n, lane) = (&map.rows, map.watch, map.model.states().len(), self.lane);
        let get = |row: usize| block.row(row)[lane];
        (self.is_over, self.pause) = (true, f64::INFINITY);
        let time = get(rows.time);
        let span = time - self.watched_from.0;
        let statistic = |is_watched: bool, first: usize| {
            let is_kept = is_watched && failure.is_none();
            match span > 0.0 {
                true => self.read(block, first, if is_kept { n } else { 0 }),
                false => self.read(block, 0, if is_kept { n } else { 0 }),
            }
        };
        let (min, max) = (
            statistic(watch.min, rows.low),
            statistic(watch.max, rows.high),
        );
        let (mut mean, state) = (statistic(watch.mean, rows.sum), self.read(block, 0, n));
        mean.iter_mut().for_each(|sum| *sum /= span.max(1.0));
        let course = &mut self.course;
        (course.time, course.state) = (time, state);
        (course.min, course.max, course.mean) = (min, max, mean);
        course.steps.tried = (time - self.from) as u64;
        course.firings = rows.rules.iter().map(|r| get(r.count) as u64).collect();
        let watched = watch.campaigns.and_then(|rule| rows.rules.get(rule));
        course.campaigns = watched.filter(|_| failure.is_none()).map(|rule| {
            let (rows, mut tally) = (rows.campaign, Campaigns::default());
            tally.scoutings = get(rows.scoutings) as u64;
            tally.treatments = (get(rule.count) - self.watched_from.1) as u64;
            tally.starts = get(rows.starts) as u64;
            if tally.starts > 0 {
                let since_first = |k: usize| get(rows.last[k]) - get(rows.first[k]);
                (tally.duration, tally.applied) = (since_first(0), since_first(1) as u64);
            }
            tally
        });
        course.failure = failure;
    }
}
