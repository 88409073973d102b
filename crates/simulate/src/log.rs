//! What is kept of a point outside its lane, from its start to its course.

use limiar_model::course::{Course, Event, Failure, Fault, Point};
use limiar_model::{Lane, Rule, Scratch, Tape};

use crate::{Core, Outside, RuleRows, Time, Timetable, Turns};

/// A run under way.
#[derive(Debug)]
pub struct Log<'a> {
    core: &'a Core,
    /// What is run.
    pub point: &'a Point<'a>,
    /// What has come of it so far.
    pub course: Course,
    /// Its inputs and its past while it runs, if the model reads any.
    pub outside: Option<Box<Outside<'a>>>,
    /// How many of the point's times have been sampled.
    sampled: usize,
    /// The clock's row of each `at` rule, with its later times, latest first.
    appointments: Vec<(usize, Vec<f64>)>,
    /// When the statistics started.
    watched_from: f64,
    /// The first draw out of range at the start or in a record.
    bad_draw: Option<Failure>,
}

impl<'a> Log<'a> {
    /// Puts a point's inputs at the time `from` in a lane, and in `inputs`.
    #[inline]
    pub fn open(
        core: &'a Core,
        point: &'a Point,
        from: f64,
        lane: &mut Lane,
        scratch: &mut Scratch,
        inputs: &mut Vec<f64>,
    ) -> Self {
        core.opening.inputs(point, from, scratch, inputs);
        lane.write(0, inputs);
        lane.write(core.rows.low, &inputs[..core.states()]);
        lane.write(core.rows.high, &inputs[..core.states()]);

        Self {
            core,
            point,
            course: Course::default(),
            outside: None,
            sampled: 0,
            appointments: Vec::new(),
            watched_from: from,
            bad_draw: core.check_start(point, inputs, scratch),
        }
    }

    /// Sets the rows of the inputs and the delays. Fails if a table lacks the start, or a delay
    /// cannot be.
    #[inline]
    pub fn open_outside(&mut self, lane: &mut Lane, inputs: &[f64]) -> Result<(), Failure> {
        let core = self.core;
        if core.is_delayed() || !core.rows.inputs.is_empty() {
            self.outside = Some(Box::new(Outside::open(core, self.point, lane, inputs)?));
        }
        core.opening.lack(inputs).map_or(Ok(()), Err)
    }

    /// Sets when each of [`Core::actions`] is first looked at, and marks a first reading that was
    /// undecided. The simulator may `vet` the times of each, to round them or refuse them.
    pub fn set_clocks(
        &mut self,
        lane: &mut Lane,
        (inputs, scratch): (&[f64], &mut Scratch),
        mut vet: impl FnMut(usize, &mut Timetable) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Core {
            actions,
            rows,
            time,
            times,
            ..
        } = self.core;
        if actions.is_empty() {
            return Ok(());
        }
        if let Some(tape) = &self.core.first_readings {
            lane.write(rows.undecided, &tape.values(inputs));
        }
        let (from, mut values) = (inputs[rows.time], vec![0.0; times.1]);
        times.0.eval(scratch, inputs, &mut values);
        let mut values = values.into_iter();
        for (index, (rule, rows)) in actions.iter().zip(&rows.actions).enumerate() {
            let mut table = Timetable::new(rule, *time, |_, _| values.next().unwrap_or(f64::NAN));
            if let Some(flaw) = table.flaw(rule) {
                return Err(Failure::new(Fault::Invalid, from, flaw));
            }
            vet(index, &mut table)?;
            let (start, stop) = (time.earliest(table.start), time.latest(table.stop));
            let (clock, every) = match table.turns {
                Turns::Every(every) if let Some((row, offset)) = rows.offset.zip(table.offset) => {
                    // Taking the offset away costs the digits that it has beyond the times.
                    let (every, slack) = (every.min(f64::MAX), time.latest(offset) - offset);
                    let turns = |t: f64| (t - offset) / every;
                    let first = match self.point.continued {
                        true => turns(time.latest(from) + slack).floor() + 1.0,
                        false => turns(time.earliest(from) - slack).ceil(),
                    };
                    let first = first.max(turns(start - slack).ceil()).max(0.0);
                    // Rounding may put the first turn just before the start.
                    let is_early = offset + first * every < from;
                    lane.set(row, if is_early { from } else { offset });
                    (if is_early { 0.0 } else { first }, every)
                }
                Turns::Every(f64::INFINITY) => (1.0, f64::INFINITY),
                Turns::Every(every) => {
                    let after = (time.latest(from) / every).floor() + 1.0;
                    (after.max((start / every).ceil()), every)
                }
                Turns::At(mut at) => {
                    at.retain(|&t| match self.point.continued {
                        true => t > time.latest(from),
                        false => t >= time.earliest(from),
                    });
                    at.retain(|t| (start..=stop).contains(t));
                    at.sort_by(|a, b| b.total_cmp(a));
                    at.dedup_by(|earlier, later| time.latest(*earlier) >= *later);
                    at.iter_mut().for_each(|t| *t = t.max(from));
                    let first = at.pop().unwrap_or(f64::INFINITY);
                    self.appointments.push((rows.clock, at));
                    (first, 1.0)
                }
                Turns::Crossing => (from, 1.0),
            };
            lane.write(rows.clock, &[clock, every, stop]);
        }
        Ok(())
    }

    /// Sets each `at` rule that has been looked at for its next time. Returns the first of all.
    #[inline]
    pub fn renew_appointments(&mut self, lane: &mut Lane) -> f64 {
        let renew = |(clock, times): &mut (usize, Vec<f64>)| {
            if lane.get(*clock) == f64::INFINITY {
                lane.set(*clock, times.pop().unwrap_or(f64::INFINITY));
            }
            lane.get(*clock)
        };
        (self.appointments.iter_mut().map(renew)).fold(f64::INFINITY, f64::min)
    }

    /// Starts the statistics anew. A flow's extremes count this instant, and a map's what follows.
    pub fn end_transient(&mut self, lane: &mut Lane) {
        let Core {
            rows, watch, time, ..
        } = self.core;
        for i in 0..self.core.states() {
            let is_flow = *time == Time::Continuous;
            lane.set(
                rows.low + i,
                if is_flow { lane.get(i) } else { f64::INFINITY },
            );
            lane.set(
                rows.high + i,
                if is_flow { lane.get(i) } else { -f64::INFINITY },
            );
            lane.set(rows.sum + i, 0.0);
        }
        self.watched_from = lane.get(rows.time);
        if let Some(rule) = watch.campaigns.and_then(|rule| self.core.rules().get(rule)) {
            rows.tally.restart(lane, lane.get(rule.count));
        }
    }

    /// The time of the next sample, if one is left to take.
    #[inline]
    pub fn next_sample(&self) -> Option<f64> {
        let next = self.point.times.get(self.sampled);
        next.copied().filter(|_| self.core.watch.samples)
    }

    /// Takes the next sample: these states at the time `t`, which may lie within the last step.
    #[inline]
    pub fn sample(
        &mut self,
        states: impl Fn(usize) -> f64,
        t: f64,
        lane: &Lane,
        scratch: &mut Scratch,
    ) {
        let (core, mut samples) = (self.core, std::mem::take(&mut self.course.samples));
        if self.sampled == 0 {
            samples.reserve_exact(self.point.times.len() * core.model.record_width());
        }
        let is_past = t < lane.get(core.rows.time);
        self.record(states, (t, is_past), lane, scratch, &mut samples);
        self.course.samples = samples;
        self.sampled += 1;
    }

    /// Lists the rules that fired in the last step.
    pub fn note_events(&mut self, lane: &Lane, scratch: &mut Scratch) {
        let (core, t) = (self.core, lane.get(self.core.rows.time));
        let earlier = self.course.events.len();
        for (rule, rows) in core.rules().iter().enumerate() {
            if lane.get(rows.fired) != 0.0 {
                let [before, after] =
                    [(core.rows.before, true), (0, false)].map(|(first, is_past)| {
                        let mut record = Vec::new();
                        self.record(
                            |i| lane.get(first + i),
                            (t, is_past),
                            lane,
                            scratch,
                            &mut record,
                        );
                        record
                    });
                self.course.events.push(Event::new(t, rule, before, after));
            }
        }
        if self.course.events.len() > earlier + 1 {
            let mut events = std::mem::take(&mut self.course.events);
            self.take_apart(&mut events[earlier..], lane, scratch);
            self.course.events = events;
        }
    }

    /// Completes the course. The first failure is the one that is kept.
    #[inline]
    pub fn finish(&mut self, lane: &Lane, failure: Option<Failure>) {
        let Core {
            rows, watch, time, ..
        } = self.core;
        let (course, rules, n) = (&mut self.course, self.core.rules(), self.core.states());
        (course.time, course.state) = (lane.get(rows.time), lane.read(0, n));
        let counted = rules
            .iter()
            .zip(&self.core.actions)
            .filter(|(_, rule)| !rule.is_quiet);
        course.firings = Vec::from_iter(counted.map(|(rows, _)| lane.get(rows.count) as u64));
        // A history that is not a number is the cause of whatever went wrong after it.
        let flaw = self.outside.take().and_then(|outside| outside.past.flaw);
        course.failure = course
            .failure
            .take()
            .or(failure.map(|failure| flaw.unwrap_or(failure)));
        (self.core).blame_draw(self.bad_draw.take(), lane, self.point, course);
        if course.failure.is_some() {
            return;
        }
        let times = |rule: &RuleRows| {
            let both = rule
                .first
                .map(|first| [lane.get(first), lane.get(first + 1)])?;
            Some(Some(both).filter(|_| lane.get(rule.count) > 0.0))
        };
        course.first_and_last = rules.iter().filter_map(times).collect();
        if watch.undecided {
            course.undecided = crate::marked_part(&self.core.model, lane.get(rows.undecided));
        }
        // Where no time follows the transient, the state itself stands for what was not seen.
        let span = course.time - self.watched_from;
        let statistic = |is_watched: bool, is_seen: bool, first: usize| match is_watched {
            true => lane.read(if is_seen { first } else { 0 }, n),
            false => Vec::new(),
        };
        let has_extremes = span > 0.0 || *time == Time::Continuous;
        course.min = statistic(watch.min, has_extremes, rows.low);
        course.max = statistic(watch.max, has_extremes, rows.high);
        course.mean = statistic(watch.mean, span > 0.0, rows.sum);
        for mean in course.mean.iter_mut().filter(|_| span > 0.0) {
            *mean /= span;
        }
        let watched = watch.campaigns.and_then(|rule| rules.get(rule));
        course.campaigns = watched.map(|rule| rows.tally.read(lane, lane.get(rule.count)));
    }

    /// Applies the rules of one instant again, one by one, to find what each of them did.
    fn take_apart(&mut self, events: &mut [Event], lane: &Lane, scratch: &mut Scratch) {
        let (core, model, rows) = (self.core, &self.core.model, &self.core.rows);
        let n = core.states();
        let compile = |rule: &Rule| {
            Tape::new(
                model.graph(),
                &Vec::from_iter(rule.set.iter().map(|set| set.1)),
            )
        };
        let sets = core
            .sets
            .get_or_init(|| model.rules().iter().map(compile).collect());
        let mut inputs = lane.read(0, model.input_count());
        let held = rows.held..rows.held + model.held().len();
        for (input, row) in (0..n).chain(held).zip(rows.before..) {
            inputs[input] = lane.get(row);
        }
        let mut before = events[0].before.clone();
        for event in events {
            let set = &model.rules()[event.rule].set;
            let (mut values, mut after) = (vec![0.0; set.len()], Vec::new());
            if let Some(outside) = &mut self.outside {
                outside.recall(event.time, event.time, &mut inputs);
            }
            sets[event.rule].eval(scratch, &inputs, &mut values);
            (set.iter().zip(values)).for_each(|(set, value)| inputs[set.0] = value);
            self.record(|i| inputs[i], (event.time, true), lane, scratch, &mut after);
            event.alone = Some([std::mem::replace(&mut before, after.clone()), after].into());
        }
    }

    /// Appends a record. One that `is_past` sees the held values from before the last readings.
    #[inline]
    fn record(
        &mut self,
        states: impl Fn(usize) -> f64,
        (t, is_past): (f64, bool),
        lane: &Lane,
        scratch: &mut Scratch,
        to: &mut Vec<f64>,
    ) {
        let (core, rows, n) = (self.core, &self.core.rows, self.core.states());
        to.extend((0..n).map(states));
        if !core.recorder.is_empty() {
            let mut inputs = lane.read(0, core.model.input_count());
            inputs[..n].copy_from_slice(&to[to.len() - n..]);
            inputs[rows.time] = t;
            for (input, row) in (rows.held..)
                .zip(rows.before + n..rows.low)
                .filter(|_| is_past)
            {
                inputs[input] = lane.get(row);
            }
            if let Some(outside) = &mut self.outside {
                outside.recall(t, lane.get(rows.time), &mut inputs);
            }
            core.recorder.append(to, &inputs, scratch);
            if self.bad_draw.is_none() {
                self.bad_draw = core.check_record(&inputs, scratch);
            }
        }
    }
}
