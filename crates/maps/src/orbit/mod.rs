//! Where a run goes after its transient: the stuff of orbit diagrams.

mod period;
mod turns;

use limiar_model::course::{Course, Failure, Point, Simulator, Watch};
use limiar_model::{Dynamics, Model};

use crate::Engine;
pub(crate) use period::{Sequence, usual_sizes};

/// The fewest looks, and the fewest maxima, in which a period is sought.
const LOOKS: usize = 256;
const MAXIMA: usize = 32;
/// The longest period that is sought.
const LONGEST_PERIOD: usize = 4096;
/// The samples that tell whether a flow has come to rest.
const SAMPLES: usize = 64;
/// How many times its first window a flow is followed in search of maxima.
const PATIENCE: f64 = 2000.0;

/// What a run does after its transient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Behaviour {
    /// It rests.
    Steady,
    /// It repeats.
    Periodic,
    /// No period was found: it is chaotic, quasiperiodic, of a long period, or not yet settled.
    NoPeriod,
}

impl Behaviour {
    /// The word for the `behaviour` column.
    pub fn name(self) -> &'static str {
        match self {
            Behaviour::Steady => "steady",
            Behaviour::Periodic => "periodic",
            Behaviour::NoPeriod => "no-period",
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
            resumes: model.held().is_empty(),
        }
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
        let times = |(point, &every): (&Point, &f64)| {
            let passed = (point.until / every + 1e-9).floor();
            let later = (1..=keep.max(LOOKS)).map(|k| (passed + k as f64) * every);
            Vec::from_iter([point.from].into_iter().chain(later))
        };
        let times = Vec::from_iter(points.iter().zip(every).map(times));
        let runs = points.iter().zip(&times).map(|(&point, times)| {
            let mut point = point.sampled(times);
            point.until = times[times.len() - 1];
            point
        });
        let read = |(course, &every): (Course, &f64)| {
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
            let usual = usual_sizes(&start[..self.states]);
            let period = self
                .sequence(later, self.width, &usual)
                .period(LONGEST_PERIOD);
            let of = |i: usize| later.iter().skip(i).step_by(self.width).copied();
            let averaged = period.map_or(keep, |p| (keep / p).max(1) * p);
            let mean = |i: usize| of(i).take(averaged).sum::<f64>() / averaged as f64;
            Ok(Orbit {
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
            })
        };
        let courses = self.plain.run(&Vec::from_iter(runs)).into_iter();
        courses.zip(every).map(read).collect()
    }

    /// The first `keep` local maxima of each state after each point's `until`. A map has none, and
    /// is looked at after every step instead.
    pub fn maxima(&self, points: &[Point], keep: usize) -> Vec<Result<Orbit, Failure>> {
        let Some(turning) = &self.turning else {
            return self.looks(points, &vec![1.0; points.len()], keep);
        };
        let (n, wanted) = (self.states, keep.max(MAXIMA));
        let (mut orbits, mut searches) = (Vec::new(), Vec::new());
        for (index, (point, course)) in points.iter().zip(self.transients(points)).enumerate() {
            if let Some(failure) = course.failure {
                orbits.push(Some(Err(failure)));
                continue;
            }
            let (start, later) = course.samples.split_at(self.width);
            let usual = usual_sizes(&start[..n]);
            let orbit = self.rest(later, self.width, &usual);
            if orbit.is_none() {
                let start = if self.resumes { later } else { start };
                searches.push(PeakSearch {
                    index,
                    start: [&start[..n], &vec![0.0; n]].concat(),
                    usual,
                    window: 4.0 * first_window(point),
                });
            }
            orbits.push(orbit.map(Ok));
        }
        while !searches.is_empty() {
            let end = |search: &PeakSearch| points[search.index].until;
            let times = searches
                .iter()
                .map(|s| scattered(end(s), end(s) + s.window, SAMPLES));
            let times = Vec::from_iter(times);
            let runs = searches.iter().zip(&times).map(|(search, times)| {
                let mut point = points[search.index].sampled(times).start(&search.start);
                point.until += search.window;
                match self.resumes && end(search) > point.from {
                    true => point.continuing(&search.start, end(search)),
                    false => point,
                }
            });
            let mut courses = turning.run(&Vec::from_iter(runs)).into_iter();
            searches.retain_mut(|search| {
                let (point, course) = (&points[search.index], courses.next().unwrap_or_default());
                let (orbit, found) = match course.failure {
                    Some(failure) => (Err(failure), wanted),
                    None => self.read_turns(&course, point.until, &search.usual, keep),
                };
                orbits[search.index] = Some(orbit);
                let (shortfall, longest) = (
                    (wanted + 2) as f64 / found as f64,
                    PATIENCE * first_window(point),
                );
                let goes_on = found < wanted && search.window < longest;
                search.window = longest.min(search.window * (1.1 * shortfall).clamp(1.5, 10.0));
                goes_on
            });
        }
        orbits.into_iter().flatten().collect()
    }

    /// Runs the transients, with a sample at the start and some just after the end.
    fn transients(&self, points: &[Point]) -> Vec<Course> {
        let times = |point: &Point| {
            let later = scattered(point.until, point.until + first_window(point), SAMPLES);
            [vec![point.from], later].concat()
        };
        let times = Vec::from_iter(points.iter().map(times));
        let runs = points.iter().zip(&times).map(|(&point, times)| {
            let mut point = point.sampled(times);
            point.until += first_window(&point);
            point
        });
        self.plain.run(&Vec::from_iter(runs))
    }

    /// The orbit of a flow whose samples show it at rest.
    fn rest(&self, samples: &[f64], width: usize, usual: &[f64]) -> Option<Orbit> {
        self.sequence(samples, width, usual).period(1)?;
        let last = &samples[samples.len() - width..][..self.states];
        Some(Orbit {
            behaviour: Behaviour::Steady,
            period: None,
            duration: None,
            values: last.iter().map(|&x| vec![x]).collect(),
            mean: last.to_vec(),
        })
    }

    /// The orbit in a course of the model with turns, and the number of maxima that it rests on.
    fn read_turns(
        &self,
        course: &Course,
        from: f64,
        usual: &[f64],
        keep: usize,
    ) -> (Result<Orbit, Failure>, usize) {
        let (n, width) = (self.states, self.width + self.states);
        if let Some(orbit) = self.rest(&course.samples, width, usual) {
            return (Ok(orbit), usize::MAX);
        }
        let turns =
            Vec::from_iter((0..n).map(|i| turns::turns(course, width, i, from, self.noise)));
        let maxima = |i: usize| turns[i].iter().filter(|turn| turn.is_maximum);
        // A state that only wobbles as it dies out sets no period.
        let samples = self.sequence(&course.samples, width, usual);
        let leader = (0..n).find(|&i| maxima(i).count() >= 2 && samples.size(i).is_some());
        let leading = leader.map_or(&[][..], |i| &turns[i][..]);
        // Minima are in the sequence too, so that a damped swing does not pass for a cycle.
        let records = Vec::from_iter(leading.iter().flat_map(|turn| &turn.record[..n]).copied());
        let turns_in_period = self.sequence(&records, n, usual).period(LONGEST_PERIOD);
        let step = turns_in_period.filter(|turns| turns.is_multiple_of(2));
        let whole = (leading.len().saturating_sub(1) / step.unwrap_or(2)) * step.unwrap_or(2);
        let (first, last) = match leading {
            [.., last] if whole > 0 => {
                let first = leading[leading.len() - 1 - whole];
                ((first.time, first.record), (last.time, last.record))
            }
            _ => (
                (from, &course.samples[..]),
                (course.time, &course.state[..]),
            ),
        };
        let orbit = Orbit {
            behaviour: step.map_or(Behaviour::NoPeriod, |_| Behaviour::Periodic),
            period: step.map(|turns| turns / 2),
            duration: step.map(|turns| last.0 - leading[leading.len() - 1 - turns].time),
            values: (0..n)
                .map(|i| maxima(i).take(keep).map(|turn| turn.record[i]).collect())
                .collect(),
            mean: (n..2 * n)
                .map(|i| (last.1[i] - first.1[i]) / (last.0 - first.0))
                .collect(),
        };
        (Ok(orbit), leader.map_or(0, |i| maxima(i).count()))
    }
}

/// A flow that is being followed until it has shown enough maxima.
struct PeakSearch {
    index: usize,
    start: Vec<f64>,
    usual: Vec<f64>,
    /// The time after the transient that the next run covers.
    window: f64,
}

/// The time after the transient that is looked at first. Nothing else tells a flow's pace.
fn first_window(point: &Point) -> f64 {
    match point.until - point.from {
        0.0 => 10.0,
        transient => 0.1 * transient,
    }
}
