//! Whether a run without a period is still on its way to one.
//!
//! Near a bifurcation a run settles too slowly for any fixed transient, and within one window it
//! looks much like quasiperiodic motion or a quiet spell of chaos. So a run that nearly repeats is
//! looked at again, ever later. On an attractor it misses by as much as before. It was settling if
//! it comes to repeat exactly, or if its misses change one way for as long as it is followed.

use limiar_model::course::Failure;

use super::period::Sequence;
use super::{Behaviour, Orbit};

/// A run nearly repeats if no state misses by more than this share of its range. Chaos misses by
/// about the whole range, and a spiral by a twentieth of it at the best of 64 lags.
const NEARLY: f64 = 0.2;
/// The most later looks, the last over a thousand times as late as the first. Two are always
/// allowed, and more while a run takes fewer than `STEPS` steps.
const ROUNDS: usize = 6;
const STEPS: u64 = 1_000_000;
/// A miss has changed if its logarithm moves by this many times its scatter within a window, and by
/// more than a solver's drift.
const CLEARLY: f64 = 4.0;
const DRIFT: f64 = 1e-4;
/// A creeping run whose misses scatter by more than this needs a longer window.
const PART_OF_A_SWING: f64 = 0.05;
/// A state that grows by this factor from one look to the next may have no bound.
const GROWING: f64 = 1.5;

/// What one window of a run shows.
pub struct Reading {
    pub orbit: Orbit,
    /// Whether it repeats exactly, and not just ever more closely.
    pub is_exact: bool,
    /// How nearly it repeats, if it does not, or if that was asked for.
    pub misses: Option<Misses>,
    /// The length of the window, and the steps that the look took.
    pub window: f64,
    pub steps: u64,
    pub end: Bookmark,
}

/// What a later look needs to go on from a window.
pub struct Bookmark {
    pub time: f64,
    pub state: Vec<f64>,
    /// The sizes that the states had at the very start.
    pub usual: Vec<f64>,
}

/// By how much a sequence misses repeating after some lag.
pub struct Misses {
    lag: usize,
    /// Whether each state is near the one before, so that a window may hold less than one swing.
    creeps: bool,
    /// Of each state that has not died out.
    states: Vec<Option<Miss>>,
}

#[derive(Clone, Copy)]
struct Miss {
    /// The logarithm of its root mean square, and the range of that over parts of the window.
    level: f64,
    scatter: f64,
    size: f64,
}

/// A later window of a point: its number, the time and the length of the window, and the lag.
pub struct Sequel {
    pub index: usize,
    pub until: f64,
    pub window: f64,
    pub lag: usize,
    pub from: Bookmark,
}

impl Misses {
    /// At the given lag; or at the best, if the sequence nearly repeats.
    pub fn of(sequence: &Sequence, lag: Option<usize>) -> Option<Self> {
        let (count, n) = (sequence.count(), sequence.usual.len());
        if count < 8 || lag.is_some_and(|lag| lag > count / 2) {
            return None;
        }
        let at = |i: usize, t: usize| sequence.values[t * sequence.width + i];
        let sizes = Vec::from_iter((0..n).map(|i| sequence.size(i)));
        let range = |i: usize| {
            let values = || (count / 2..count).map(|t| at(i, t));
            let range = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
            Some((i, range + sequence.exact() * sizes[i]? / NEARLY))
        };
        let ranges = Vec::from_iter((0..n).filter_map(range));
        // The largest miss in the later half, unless it is above `most`.
        let worst = |lag: usize, most: f64| {
            let pairs = (count / 2..count).flat_map(|t| ranges.iter().map(move |range| (t, range)));
            let mut misses =
                pairs.map(|(t, &(i, range))| (at(i, t) - at(i, t - lag)).abs() / range);
            misses.try_fold(0.0, |worst: f64, miss| {
                (miss < most).then(|| worst.max(miss))
            })
        };
        let best = || {
            let better = |best: (Option<usize>, f64), lag| {
                worst(lag, best.1).map_or(best, |miss| (Some(lag), miss))
            };
            let lag = (1..=count / 4).fold((None, NEARLY), better).0;
            // A rare species that rises fast is at its most only in the last few states.
            lag.or((0..n).any(|i| sequence.rises(i)).then_some(1))
        };
        let lag = lag.or_else(best)?;
        let miss = |i: usize| {
            let (size, half) = (sizes[i]?, (count - lag) / 2);
            // Weights that fade smoothly at both ends average quasiperiodic motion to many digits.
            let level = |first: usize| {
                let (mut sum, mut total) = (0.0, 0.0);
                for (k, t) in (first..first + half).enumerate() {
                    let place = (k as f64 + 0.5) / half as f64;
                    let weight = (place * (1.0 - place)).powi(4);
                    sum += weight * ((at(i, t + lag) - at(i, t)) / size).powi(2);
                    total += weight;
                }
                libm::log(size) + libm::log((sum / total).sqrt().max(sequence.exact()))
            };
            let [a, b, c] = [0, half / 2, half].map(level);
            let scatter = a.max(b).max(c) - a.min(b).min(c);
            Some(Miss {
                level: (a + b + c) / 3.0,
                scatter,
                size,
            })
        };
        Some(Self {
            lag,
            creeps: lag == 1 && worst(1, NEARLY).is_some(),
            states: (0..n).map(miss).collect(),
        })
    }

    /// The misses of a window that is known to hold too few swings.
    pub fn creeping(self) -> Self {
        Self {
            creeps: true,
            ..self
        }
    }

    /// For each state, 1 if its miss has clearly grown since an earlier window, −1 if it has shrunk.
    fn changes(&self, earlier: &Self) -> Vec<i8> {
        let change = |(now, then): (&Option<Miss>, &Option<Miss>)| {
            let Some((now, then)) = now.zip(*then) else {
                return 0;
            };
            let least = CLEARLY * now.scatter.max(then.scatter) + DRIFT;
            i8::from(now.level > then.level + least) - i8::from(now.level < then.level - least)
        };
        self.states
            .iter()
            .zip(&earlier.states)
            .map(change)
            .collect()
    }

    fn outgrows(&self, earlier: &Self) -> bool {
        let mut pairs = self.states.iter().zip(&earlier.states);
        pairs.any(|(now, then)| {
            now.zip(*then)
                .is_some_and(|(now, then)| now.size > GROWING * then.size)
        })
    }
}

/// A run that may be settling.
struct Suspect {
    sequel: Sequel,
    misses: Misses,
    /// For each state, the looks in a row at which its miss has grown, or less those at which it shrank.
    streaks: Vec<i8>,
    /// Since when every look has found a period.
    since: Option<f64>,
}

impl Suspect {
    /// Takes in the next look. Returns whether the run was settling, once that is decided.
    fn hear(&mut self, reading: Reading, round: usize) -> Option<bool> {
        let (until, had_period) = (self.sequel.until, self.since.is_some());
        let has_period = reading.orbit.behaviour != Behaviour::NoPeriod;
        self.since = has_period.then(|| self.since.unwrap_or(until));
        let Some(misses) = reading.misses else {
            return Some(reading.is_exact);
        };
        // Late enough, steady growth changes too little within a window to be seen there.
        let grows = misses.outgrows(&self.misses);
        if reading.is_exact && !grows {
            return Some(true);
        }
        let changes = misses.changes(&self.misses);
        for (streak, &change) in self.streaks.iter_mut().zip(&changes) {
            *streak = change + if *streak * change > 0 { *streak } else { 0 };
        }
        if round == ROUNDS || (round >= 2 && reading.steps > STEPS) {
            let is_steady = |streak: &i8| usize::from(streak.unsigned_abs()) >= round.min(4);
            return Some(
                !grows && (self.streaks.iter().any(is_steady) || (had_period && has_period)),
            );
        }
        let goes_on = has_period || misses.creeps || changes.iter().any(|&change| change != 0);
        self.sequel.until = 4.0 * (until + reading.window);
        let mut scatters = misses.states.iter().flatten().map(|miss| miss.scatter);
        if misses.creeps && scatters.any(|scatter| scatter > PART_OF_A_SWING) {
            self.sequel.window *= 4.0;
        }
        (self.misses, self.sequel.from) = (misses, reading.end);
        (!goes_on).then_some(false)
    }
}

/// The orbits of some readings, each of a window after the time `untils`, with those that are still
/// settling marked. `read` looks at later windows.
pub fn mark(
    readings: Vec<Result<Reading, Failure>>,
    untils: impl Iterator<Item = f64>,
    read: impl Fn(&[&Sequel]) -> Vec<Result<Reading, Failure>>,
) -> Vec<Result<Orbit, Failure>> {
    let (mut orbits, mut suspects) = (Vec::new(), Vec::new());
    for (index, (reading, until)) in readings.into_iter().zip(untils).enumerate() {
        orbits.push(reading.map(|reading| {
            let Reading {
                orbit,
                misses,
                window,
                end,
                ..
            } = reading;
            // Soon, since most suspects are on their attractor and this look clears them.
            let until = until + CLEARLY * window;
            suspects.extend(misses.map(|misses| Suspect {
                sequel: Sequel {
                    index,
                    until,
                    window,
                    lag: misses.lag,
                    from: end,
                },
                streaks: vec![0; misses.states.len()],
                since: None,
                misses,
            }));
            orbit
        }));
    }
    for round in 1..=ROUNDS {
        let sequels = Vec::from_iter(suspects.iter().map(|suspect| &suspect.sequel));
        if sequels.is_empty() {
            break;
        }
        let mut readings = read(&sequels).into_iter();
        suspects.retain_mut(|suspect| {
            let reading = readings.next().and_then(Result::ok);
            let verdict = reading.map_or(Some(false), |reading| suspect.hear(reading, round));
            if let (Some(true), Ok(orbit)) = (verdict, &mut orbits[suspect.sequel.index]) {
                (orbit.behaviour, orbit.settles_by) = (Behaviour::Settling, suspect.since);
            }
            verdict.is_none()
        });
    }
    orbits
}
