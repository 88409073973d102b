//! Whole runs of a flow, with its rules.

mod breaks;
mod recall;
mod record;
mod start;

use limiar_model::course::{Course, Failure, Point, Simulator, Steps, Watch};
use limiar_model::{Model, Scratch, Tape};
use limiar_simulate::{Core, Log, Time};

use super::Engine;
use super::drive::Job;
use super::rows::Lane;
use super::scheme::Scheme;
use crate::Solver;
use recall::Recall;

/// A state that rises from 0 dips, if at all, while it is below this share of its later size.
const EARLY_SIZE: f64 = 1e-6;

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
    /// The rates and then the condition of each crossing, and their number.
    opening: (Tape, usize),
    is_forced: bool,
}

impl Flow {
    /// Compiles a flow to keep what `watch` asks for. One with noise needs a [`Solver::step`].
    pub fn new(model: &Model, solver: &Solver, watch: Watch) -> Self {
        let step = solver.step.filter(|_| model.has_noise());
        let noisy = step.map(|step| model.with_noise(step, solver.halves_noise));
        let model = noisy.as_ref().unwrap_or(model);
        let engine = Engine::new(Core::new(model, Time::Continuous, watch), solver);
        let mut first = model.equations().to_vec();
        let rules = model.rules().iter().zip(&engine.switches.conditions);
        first.extend(rules.filter_map(|(rule, waits)| waits.and(rule.when)));
        Self {
            opening: (Tape::new(model.graph(), &first), first.len()),
            is_forced: start::is_forced(&engine),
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
        let courses = runs.runs.into_iter().map(|run| run.log.course);
        courses.chain(unloaded).collect()
    }
}

/// Why a lane waits for its driver at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Pause {
    /// Start the statistics.
    EndTransient,
    /// Note whether a crossing's condition holds as the rule starts.
    StartRule(usize),
}

/// What is kept of a point outside its lane.
struct Run<'a> {
    log: Log<'a>,
    /// Its pauses, latest first.
    agenda: Vec<(f64, Pause)>,
    /// The states that start at 0, and the error allowed in them then.
    started_at_zero: Vec<(usize, f64)>,
    /// Its delays while it runs, if it has any.
    recall: Option<Box<Recall>>,
}

struct Runs<'a> {
    flow: &'a Flow,
    points: &'a [Point<'a>],
    runs: Vec<Run<'a>>,
    scratch: Scratch,
}

impl Job for Runs<'_> {
    const PATIENCE: f64 = 2000.0;

    fn load(&mut self, lane: &mut Lane) -> Option<(usize, f64)> {
        loop {
            let index = self.runs.len();
            let point = self.points.get(index)?;
            let (core, mut inputs) = (&self.flow.engine.core, Vec::new());
            let mut run = Run {
                log: Log::open(
                    core,
                    point,
                    point.from,
                    lane,
                    &mut self.scratch,
                    &mut inputs,
                ),
                agenda: Vec::new(),
                started_at_zero: Vec::new(),
                recall: None,
            };
            let refusal = (self.flow.open(&mut run, lane, &inputs, &mut self.scratch)).err();
            self.runs.push(run);
            if refusal.is_none() && !self.proceed(index, lane) {
                return Some((index, point.until));
            }
            self.finish(index, lane, Steps::default(), refusal);
        }
    }

    fn before_step(&mut self, point: usize, lane: &mut Lane, scheme: Scheme) {
        let Run { log, recall, .. } = &mut self.runs[point];
        if let (Some(recall), Some(outside)) = (recall, &mut log.outside) {
            recall.before_step(&self.flow.engine, &mut outside.past, lane, scheme);
        }
    }

    fn after_step(&mut self, point: usize, lane: &mut Lane, scheme: Scheme) {
        let (Run { log, recall, .. }, engine) = (&mut self.runs[point], &self.flow.engine);
        if let (Some(recall), Some(outside)) = (recall, &mut log.outside)
            && let Err(failure) = recall.after_step(engine, &mut outside.past, lane, scheme)
        {
            log.course.failure = Some(failure);
            lane.set(engine.rows.alert, 1.0);
        }
    }

    fn attend(&mut self, point: usize, lane: &mut Lane, degree: usize) -> bool {
        self.take_samples(point, lane, degree);
        let log = &mut self.runs[point].log;
        if let Some(Err(failure)) = log.outside.as_ref().map(|outside| outside.turn_rows(lane)) {
            log.course.failure = Some(failure);
        }
        if log.course.failure.is_some() {
            return true;
        }
        log.note_events(lane, &mut self.scratch);
        self.proceed(point, lane) || self.has_too_many_events(point)
    }

    fn finish(&mut self, point: usize, lane: &Lane, steps: Steps, failure: Option<Failure>) {
        let Run {
            log,
            started_at_zero,
            recall,
            ..
        } = &mut self.runs[point];
        *recall = None;
        log.finish(lane, failure);
        let course = &mut log.course;
        course.steps = steps;
        for &(i, birth) in started_at_zero.iter() {
            let size = course.max.get(i).unwrap_or(&course.state[i]);
            if let Some(min) = course.min.get_mut(i) {
                *min = self.flow.not_below_zero(*min, EARLY_SIZE * size, birth);
            }
        }
    }
}

impl Runs<'_> {
    /// Does what is due at the lane's time, once every rule of that instant has applied, and sets
    /// its next pause. Returns whether the run has reached its end.
    fn proceed(&mut self, index: usize, lane: &mut Lane) -> bool {
        let Engine { core, rows, .. } = &self.flow.engine;
        let Run { log, agenda, .. } = &mut self.runs[index];
        let (t, until) = (lane.get(rows.time), log.point.until);
        let latest = Time::Continuous.latest(t);
        if log.renew_appointments(lane) <= latest || lane.get(rows.pending) != 0.0 {
            return false;
        }
        while let Some((_, pause)) = agenda.pop_if(|pause| pause.0 <= t) {
            match pause {
                Pause::EndTransient => {
                    log.end_transient(lane);
                    lane.set(rows.watching, 1.0);
                }
                Pause::StartRule(k) => {
                    if lane.get(rows.met + k) != 0.0 && lane.get(core.rules()[k].count) == 0.0 {
                        log.course.true_from_start.push(k);
                    }
                }
            }
        }
        lane.set(rows.pause, agenda.last().map_or(until, |pause| pause.0));
        while log.next_sample().is_some_and(|time| time <= latest) {
            log.sample(|i| lane.get(i), t, lane, &mut self.scratch);
        }
        lane.set(rows.sample, log.next_sample().unwrap_or(f64::INFINITY));
        t >= until
    }
}
