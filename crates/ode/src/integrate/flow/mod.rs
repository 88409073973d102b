//! Whole runs of a flow, with its rules.

mod record;
mod start;

use limiar_model::course::{Course, Failure, Point, Recorder, Simulator, Steps, Watch};
use limiar_model::{Model, Scratch, Symbol};

use super::drive::Job;
use super::rows::Lane;
use super::{Engine, SAME_TIME};
use crate::Solver;
use start::Opening;

/// A flow and its rules, compiled to run many points in lanes.
///
/// ```
/// use limiar_model::Model;
/// use limiar_model::course::{Point, Simulator, Watch};
/// use limiar_ode::{Flow, Solver};
///
/// let model = Model::builtin("pest-ipm")?;
/// let flow = Flow::new(&model, &Solver::default(), Watch::default().campaigns(0));
/// let course = flow.run_one(Point::new(&model.defaults(), 3000.0).transient(1000.0));
/// assert_eq!(course.campaigns.unwrap().applications(), Some(4.0));
/// # Ok::<(), limiar_model::document::Problems>(())
/// ```
#[derive(Debug)]
pub struct Flow {
    engine: Engine,
    opening: Opening,
    recorder: Recorder,
}

impl Flow {
    /// Compiles a flow to keep what `watch` asks for.
    pub fn new(model: &Model, solver: &Solver, watch: Watch) -> Self {
        let engine = Engine::new(model.clone(), solver, watch, true);
        Self {
            opening: Opening::new(&engine),
            recorder: Recorder::new(model),
            engine,
        }
    }
}

impl Simulator for Flow {
    fn run(&self, points: &[Point]) -> Vec<Course> {
        let mut runs = Runs {
            flow: self,
            points,
            runs: Vec::with_capacity(points.len()),
            scratch: Scratch::default(),
        };
        self.engine.drive(&mut runs, &mut Default::default());
        // Without a kernel nothing was loaded.
        let unloaded = points[runs.runs.len()..].iter().map(|point| {
            let mut course = Course::default();
            course.failure = self.engine.refuses(point.from, point.until);
            course
        });
        runs.runs
            .into_iter()
            .map(|run| run.course)
            .chain(unloaded)
            .collect()
    }
}

/// Something to do when a lane reaches a time.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Errand {
    /// Start the statistics.
    EndTransient,
    /// Note whether a crossing's condition holds as the rule starts.
    StartRule(usize),
}

/// What is kept of a point outside its lane.
#[derive(Debug, Default)]
struct Run {
    course: Course,
    /// Errands, latest first.
    agenda: Vec<(f64, Errand)>,
    /// Each `at` rule with its remaining times, latest first.
    appointments: Vec<(usize, Vec<f64>)>,
    sampled: usize,
    /// When the statistics started.
    watched_from: f64,
    /// The states that start at 0, and the error allowed in them then.
    started_at_zero: Vec<(usize, f64)>,
}

struct Runs<'a> {
    flow: &'a Flow,
    points: &'a [Point<'a>],
    runs: Vec<Run>,
    scratch: Scratch,
}

impl Job for Runs<'_> {
    const PATIENCE: f64 = 2000.0;

    fn load(&mut self, lane: &mut Lane) -> Option<(usize, f64)> {
        loop {
            let index = self.runs.len();
            let point = self.points.get(index)?;
            let mut run = Run::default();
            let refusal = self
                .flow
                .open(point, &mut run, lane, &mut self.scratch)
                .err();
            self.runs.push(run);
            if refusal.is_none() && !self.proceed(index, lane) {
                return Some((index, point.until));
            }
            self.finish(index, lane, Steps::default(), refusal);
        }
    }

    fn attend(&mut self, point: usize, lane: &mut Lane, degree: usize) -> bool {
        self.note_step(point, lane, degree);
        self.proceed(point, lane) || self.has_too_many_events(point)
    }

    fn finish(&mut self, point: usize, lane: &Lane, steps: Steps, failure: Option<Failure>) {
        let Engine { rows, watch, .. } = &self.flow.engine;
        let (run, n) = (&mut self.runs[point], rows.states);
        let course = &mut run.course;
        (course.time, course.state, course.steps) = (lane.get(rows.time), lane.read(0, n), steps);
        course.firings = rows
            .rules
            .iter()
            .map(|r| lane.get(r.count) as u64)
            .collect();
        course.failure = course.failure.take().or(failure);
        if course.failure.is_some() {
            return;
        }
        let read = |wanted: bool, first: usize| lane.read(first, if wanted { n } else { 0 });
        (course.min, course.max) = (read(watch.min, rows.low), read(watch.max, rows.high));
        for &(i, birth) in run.started_at_zero.iter().filter(|_| watch.min) {
            let size = course.max.get(i).unwrap_or(&course.state[i]);
            course.min[i] = self.flow.not_below_zero(course.min[i], 1e-6 * size, birth);
        }
        let span = course.time - run.watched_from;
        course.mean = read(watch.mean, if span > 0.0 { rows.integral } else { 0 });
        for mean in course.mean.iter_mut().filter(|_| span > 0.0) {
            *mean /= span;
        }
        let watched = watch.campaigns.and_then(|rule| rows.rules.get(rule));
        course.campaigns = watched.map(|rule| rows.tally.read(lane, lane.get(rule.count)));
    }
}

impl Runs<'_> {
    /// Does what is due at the lane's time, once every rule of that instant has applied, and sets
    /// its next pause. Returns whether the run has reached its end.
    fn proceed(&mut self, index: usize, lane: &mut Lane) -> bool {
        let (engine, point) = (&self.flow.engine, &self.points[index]);
        let (rows, run) = (&engine.rows, &mut self.runs[index]);
        let t = lane.get(rows.time);
        let mut is_settled = lane.get(rows.pending) == 0.0;
        for (rule, times) in &mut run.appointments {
            let clock = rows.rules[*rule].clock;
            if lane.get(clock) == f64::INFINITY {
                lane.set(clock, times.pop().unwrap_or(f64::INFINITY));
            }
            is_settled &= lane.get(clock) > latest(t);
        }
        if !is_settled {
            return false;
        }
        while let Some((_, errand)) = run.agenda.pop_if(|errand| errand.0 <= t) {
            match errand {
                Errand::EndTransient => run.start_watching(engine, lane),
                Errand::StartRule(rule) => {
                    let rows = rows.rules[rule];
                    if lane.get(rows.held) != 0.0 && lane.get(rows.count) == 0.0 {
                        run.course.true_from_start.push(rule);
                    }
                }
            }
        }
        lane.set(
            rows.pause,
            run.agenda.last().map_or(point.until, |errand| errand.0),
        );
        self.note_instant(index, lane);
        t >= point.until
    }
}

impl Run {
    fn start_watching(&mut self, engine: &Engine, lane: &mut Lane) {
        let rows = &engine.rows;
        for i in 0..rows.states {
            lane.set(rows.low + i, lane.get(i));
            lane.set(rows.high + i, lane.get(i));
            lane.set(rows.integral + i, 0.0);
        }
        lane.set(rows.watching, 1.0);
        self.watched_from = lane.get(rows.time);
        if let Some(rule) = engine.watch.campaigns.and_then(|rule| rows.rules.get(rule)) {
            rows.tally.restart(lane, lane.get(rule.count));
        }
    }
}

/// The last time that differs from `t` by rounding alone.
fn latest(t: f64) -> f64 {
    t + t.abs() * SAME_TIME
}

/// The first time that does.
fn earliest(t: f64) -> f64 {
    t - t.abs() * SAME_TIME
}

fn first_held(model: &Model) -> usize {
    model.input(Symbol::Held(0))
}
