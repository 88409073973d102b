//! The orbit of a flow, from its local maxima.

use limiar_model::course::{Course, Failure, Point};

use super::settling::{Bookmark, Misses, Reading, Sequel};
use super::{Behaviour, LONGEST_PERIOD, Orbit, Orbits, scattered, turns, usual_sizes};

/// The fewest maxima in which a period is sought.
const MAXIMA: usize = 32;
/// The samples that tell whether a flow has come to rest.
const SAMPLES: usize = 64;
/// How many times its first window a flow is followed in search of maxima.
const PATIENCE: f64 = 2000.0;

impl Orbits {
    /// One window of each point of a flow: its first, or else the sequel with the same place.
    pub(super) fn read_maxima(
        &self,
        points: &[Point],
        sequels: Option<&[&Sequel]>,
        keep: usize,
    ) -> Vec<Result<Reading, Failure>> {
        let Some(turning) = &self.turning else {
            return Vec::new();
        };
        // A sequel's window is as long as the first has come to be.
        let first = |index: usize| {
            sequels.map_or(first_window(&points[index]), |all| 0.25 * all[index].window)
        };
        let windows = Vec::from_iter((0..points.len()).map(first));
        let (n, wanted) = (self.states, keep.max(MAXIMA));
        let (mut orbits, mut searches) = (Vec::new(), Vec::new());
        for (index, course) in self.transients(points, &windows).into_iter().enumerate() {
            if let Some(failure) = course.failure {
                orbits.push(Some(Err(failure)));
                continue;
            }
            let (start, later) = course.samples.split_at(self.width);
            let usual = sequels.map_or_else(
                || usual_sizes(&start[..n]),
                |all| all[index].from.usual.clone(),
            );
            let orbit = self.rest(&course, later, self.width, &usual, sequels.is_some());
            if orbit.is_none() {
                searches.push(PeakSearch {
                    index,
                    start: [&later[..n], &vec![0.0; n]].concat(),
                    usual,
                    window: 4.0 * windows[index],
                    steps: course.steps.tried,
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
                let mut point = points[search.index].sampled(times);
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
                    None => {
                        let lag = sequels.map(|all| all[search.index].lag);
                        let (reading, found) =
                            self.read_turns(&course, point.until, search, lag, keep);
                        (Ok(reading), found)
                    }
                };
                orbits[search.index] = Some(orbit);
                let (shortfall, longest) = (
                    (wanted + 2) as f64 / found as f64,
                    windows[search.index] * if sequels.is_some() { 16.0 } else { PATIENCE },
                );
                let goes_on = found < wanted && search.window < longest;
                search.window = longest.min(search.window * (1.1 * shortfall).clamp(1.5, 10.0));
                goes_on
            });
        }
        orbits.into_iter().flatten().collect()
    }

    /// Runs the transients, with a sample at the start and some just after the end.
    fn transients(&self, points: &[Point], windows: &[f64]) -> Vec<Course> {
        let times = |(point, window): (&Point, &f64)| {
            let later = scattered(point.until, point.until + window, SAMPLES);
            [vec![point.from], later].concat()
        };
        let times = Vec::from_iter(points.iter().zip(windows).map(times));
        let runs = points
            .iter()
            .zip(&times)
            .zip(windows)
            .map(|((&point, times), window)| {
                let mut point = point.sampled(times);
                point.until += window;
                point
            });
        self.plain.run(&Vec::from_iter(runs))
    }

    fn bookmark(&self, course: &Course, usual: &[f64]) -> Bookmark {
        Bookmark {
            time: course.time,
            state: course.state[..self.states].to_vec(),
            usual: usual.to_vec(),
        }
    }

    /// The orbit of a flow whose samples show it at rest.
    fn rest(
        &self,
        course: &Course,
        samples: &[f64],
        width: usize,
        usual: &[f64],
        is_sequel: bool,
    ) -> Option<Reading> {
        let sequence = self.sequence(samples, width, usual);
        sequence.period(1)?;
        let last = &samples[samples.len() - width..][..self.states];
        let orbit = Orbit {
            behaviour: Behaviour::Steady,
            period: None,
            duration: None,
            values: last.iter().map(|&x| vec![x]).collect(),
            mean: last.to_vec(),
            settles_by: None,
        };
        Some(Reading {
            orbit,
            is_exact: true,
            misses: is_sequel.then(|| Misses::of(&sequence, Some(1))).flatten(),
            window: 0.0,
            steps: course.steps.tried,
            end: self.bookmark(course, usual),
        })
    }

    /// The orbit in a course of the model with turns, and the number of maxima that it rests on.
    fn read_turns(
        &self,
        course: &Course,
        from: f64,
        search: &PeakSearch,
        lag: Option<usize>,
        keep: usize,
    ) -> (Reading, usize) {
        let (n, width, usual) = (self.states, self.width + self.states, &search.usual[..]);
        if let Some(orbit) = self.rest(course, &course.samples, width, usual, lag.is_some()) {
            return (orbit, usize::MAX);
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
        let sequence = self.sequence(&records, n, usual);
        let found = sequence.repetition(LONGEST_PERIOD);
        let found = found.filter(|(turns, _)| turns.is_multiple_of(2));
        let step = found.map(|found| found.0);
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
            settles_by: None,
        };
        // A run with next to no turns is judged by its samples.
        let misses = || match leading.len() < MAXIMA {
            true => Misses::of(&samples, Some(1)).map(Misses::creeping),
            false => Misses::of(&sequence, lag),
        };
        let reading = Reading {
            orbit,
            is_exact: found.is_some_and(|found| found.1),
            misses: (step.is_none() || lag.is_some()).then(misses).flatten(),
            window: search.window,
            steps: search.steps + course.steps.tried,
            end: self.bookmark(course, usual),
        };
        (reading, leader.map_or(0, |i| maxima(i).count()))
    }
}

/// A flow that is being followed until it has shown enough maxima.
struct PeakSearch {
    index: usize,
    start: Vec<f64>,
    usual: Vec<f64>,
    /// The time after the transient that the next run covers.
    window: f64,
    /// The steps of the transient.
    steps: u64,
}

/// The time after the transient that is looked at first. Nothing else tells a flow's pace.
fn first_window(point: &Point) -> f64 {
    match point.until - point.from {
        0.0 => 10.0,
        transient => 0.1 * transient,
    }
}
