//! Where a run goes after its transient: the stuff of orbit diagrams.

mod maxima;
mod period;
mod settling;
mod turns;

use limiar_model::course::{Course, Failure, Point, Simulator, Watch};
use limiar_model::{Dynamics, Model};

use crate::Engine;
pub(crate) use period::{Sequence, usual_sizes};
use settling::{Bookmark, Misses, Reading, Sequel};

/// The fewest looks in which a period is sought.
const LOOKS: usize = 256;
/// The longest period that is sought.
const LONGEST_PERIOD: usize = 4096;

/// What a run does after its transient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behaviour {
    /// It rests.
    Steady,
    /// It repeats.
    Periodic,
    /// No period was found: it is chaotic, quasiperiodic, unbounded or of a long period.
    NoPeriod,
    /// It has no period yet, but is still on its way to rest or to a cycle, as near a bifurcation.
    Settling,
}

impl Behaviour {
    /// The word for the `behaviour` column.
    pub fn name(self) -> &'static str {
        match self {
            Behaviour::Steady => "steady",
            Behaviour::Periodic => "periodic",
            Behaviour::NoPeriod => "no-period",
            Behaviour::Settling => "settling",
        }
    }
}

/// A run after its transient.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orbit {
    /// What it does.
    pub behaviour: Behaviour,
    /// The looks in one period, or the maxima of the first state that has any.
    pub period: Option<usize>,
    /// The time that one period takes.
    pub duration: Option<f64>,
    /// The values kept of each state. The maxima of a flow at rest are its one resting value.
    pub values: Vec<Vec<f64>>,
    /// The mean of each state, over whole periods if there are any.
    pub mean: Vec<f64>,
    /// For a run that is settling, a transient after which it rests or repeats, if one was found.
    pub settles_by: Option<f64>,
}

/// A model compiled to give its orbits.
pub struct Orbits {
    states: usize,
    /// The length of a record.
    width: usize,
    noise: f64,
    is_map: bool,
    plain: Box<dyn Simulator>,
    /// For a flow, the model of [`turns::with_turns`].
    turning: Option<Box<dyn Simulator>>,
    /// Whether the states are all that a run needs to go on.
    resumes: bool,
    looks_later: bool,
}

/// Irregular times from `from` to `until`, which no period divides.
pub(crate) fn scattered(from: f64, until: f64, count: usize) -> Vec<f64> {
    let time = |k: usize| {
        let jitter = 0.9 * ((k * k) as f64 * 0.618_033_988_749_895).fract();
        from + (until - from) * ((k as f64 + jitter) / count as f64)
    };
    (0..count).map(time).collect()
}

impl Orbits {
    /// Compiles a map or a flow.
    pub fn new(model: &Model, engine: &Engine) -> Self {
        let (states, is_map) = (model.states().len(), model.dynamics() == Dynamics::Map);
        let watch = Watch::default().samples();
        Self {
            states,
            width: model.record_width(),
            noise: engine.noise,
            is_map,
            plain: engine.compile(model, watch),
            turning: (!is_map).then(|| engine.compile(&turns::with_turns(model), watch.events())),
            resumes: model.held().is_empty() && model.delays().is_empty(),
            looks_later: true,
        }
    }

    /// Runs no further than the values that are kept, so that no orbit is [`Behaviour::Settling`].
    #[must_use]
    pub fn without_later_looks(mut self) -> Self {
        self.looks_later = false;
        self
    }

    /// The orbits of the first windows of some points. `read` looks at later ones.
    fn conclude(
        &self,
        points: &[Point],
        readings: Vec<Result<Reading, Failure>>,
        read: impl Fn(&[Point], &[&Sequel]) -> Vec<Result<Reading, Failure>>,
    ) -> Vec<Result<Orbit, Failure>> {
        let untils = points.iter().map(|point| point.until);
        settling::mark(readings, untils, |sequels| {
            if !self.looks_later {
                return Vec::new();
            }
            let later = sequels.iter().map(|sequel| {
                let mut point = points[sequel.index];
                point.until = sequel.until;
                match self.resumes {
                    true => point.continuing(&sequel.from.state, sequel.from.time),
                    false => point,
                }
            });
            read(&Vec::from_iter(later), sequels)
        })
    }

    fn sequence<'a>(&self, values: &'a [f64], width: usize, usual: &'a [f64]) -> Sequence<'a> {
        let noise = self.noise;
        Sequence {
            values,
            width,
            usual,
            noise,
        }
    }

    /// Looks at each point `keep` times after its `until`, once in each of its intervals `every`.
    /// That is 1 for a plain map, and the period of the forcing for a stroboscopic one.
    pub fn looks(
        &self,
        points: &[Point],
        every: &[f64],
        keep: usize,
    ) -> Vec<Result<Orbit, Failure>> {
        let readings = self.read_looks(points, every, None, keep);
        self.conclude(points, readings, |later, sequels| {
            let every = Vec::from_iter(sequels.iter().map(|sequel| every[sequel.index]));
            self.read_looks(later, &every, Some(sequels), keep)
        })
    }

    /// One window of each point: its first, or else the sequel with the same place.
    fn read_looks(
        &self,
        points: &[Point],
        every: &[f64],
        sequels: Option<&[&Sequel]>,
        keep: usize,
    ) -> Vec<Result<Reading, Failure>> {
        let times = |(index, (point, &every)): (usize, (&Point, &f64))| {
            let count = sequels.map_or(keep.max(LOOKS), |all| {
                (all[index].window / every).round() as usize
            });
            let passed = (point.until / every + 1e-9).floor();
            let later = (1..=count).map(|k| (passed + k as f64) * every);
            Vec::from_iter([point.from].into_iter().chain(later))
        };
        let times = Vec::from_iter(points.iter().zip(every).enumerate().map(times));
        let runs = points.iter().zip(&times).map(|(&point, times)| {
            let mut point = point.sampled(times);
            point.until = times[times.len() - 1];
            point
        });
        let read = |(index, (course, &every)): (usize, (Course, &f64))| {
            let (start, later) = course
                .samples
                .split_at(self.width.min(course.samples.len()));
            // A failure among the looks that were not asked for only leaves fewer to judge by.
            if let Some(failure) = course
                .failure
                .filter(|_| later.len() < keep.max(1) * self.width)
            {
                return Err(failure);
            }
            let usual = sequels.map_or_else(
                || usual_sizes(&start[..self.states]),
                |all| all[index].from.usual.clone(),
            );
            let sequence = self.sequence(later, self.width, &usual);
            let found = sequence.repetition(LONGEST_PERIOD);
            let (period, lag) = (
                found.map(|found| found.0),
                sequels.map(|all| all[index].lag),
            );
            let of = |i: usize| later.iter().skip(i).step_by(self.width).copied();
            let averaged = period.map_or(keep, |p| (keep / p).max(1) * p);
            let mean = |i: usize| of(i).take(averaged).sum::<f64>() / averaged as f64;
            let orbit = Orbit {
                behaviour: match period {
                    Some(1) if self.is_map && every == 1.0 => Behaviour::Steady,
                    Some(_) => Behaviour::Periodic,
                    None => Behaviour::NoPeriod,
                },
                period,
                duration: period.map(|p| p as f64 * every),
                values: (0..self.states)
                    .map(|i| of(i).take(keep).collect())
                    .collect(),
                mean: (0..self.states).map(mean).collect(),
                settles_by: None,
            };
            let is_wanted = period.is_none() || lag.is_some();
            Ok(Reading {
                orbit,
                is_exact: found.is_some_and(|found| found.1),
                misses: is_wanted.then(|| Misses::of(&sequence, lag)).flatten(),
                window: sequence.count() as f64 * every,
                steps: course.steps.tried,
                end: Bookmark {
                    time: course.time,
                    state: course.state,
                    usual,
                },
            })
        };
        let courses = self.plain.run(&Vec::from_iter(runs)).into_iter();
        courses.zip(every).enumerate().map(read).collect()
    }

    /// The first `keep` local maxima of each state after each point's `until`. A map has none, and
    /// is looked at after every step instead.
    pub fn maxima(&self, points: &[Point], keep: usize) -> Vec<Result<Orbit, Failure>> {
        if self.is_map {
            return self.looks(points, &vec![1.0; points.len()], keep);
        }
        let readings = self.read_maxima(points, None, keep);
        self.conclude(points, readings, |later, sequels| {
            self.read_maxima(later, Some(sequels), 1)
        })
    }
}
