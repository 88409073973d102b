//! Sorts starts by where they end.

use limiar_model::course::{Course, Failure, Fault};
use rayon::prelude::*;

use super::clock::ROUNDING;
use super::cloud::Cloud;
use super::scout::{Find, Scout};
use super::{Attractor, Fate, Form, Grid, Partition};

/// The first round lasts this share of the whole time.
const FIRST_ROUND: f64 = 1.0 / 256.0;
/// The looks in a round, all of which must be near one attractor.
const LOOKS: usize = 4;
/// The starts that one thread runs at a time.
const CHUNK: usize = 512;
/// The starts that are followed further at a time.
const SCOUTS: usize = 32;
/// The tests among them that may come to nothing: of extended sets, which cost more, and of points.
const VAIN_TESTS: [usize; 2] = [2, 4];
/// After so many neutral sets, extended ones are tested again only at the end.
const NEUTRAL_SETS: usize = 2;
const MOST_ATTRACTORS: usize = 200;
/// A state has escaped if it is this many times the box's size when its run fails or ends.
const FAR: f64 = 1e6;

struct Sorting<'a> {
    scout: &'a Scout<'a>,
    attractors: Vec<(Cloud, Attractor)>,
    saddles: Vec<Cloud>,
    /// The index of each start that is not decided, and the states that they have reached.
    pending: Vec<usize>,
    states: Vec<f64>,
    neutral_sets: usize,
    partition: Partition,
}

/// `base` has the states that the grid does not vary.
pub fn sort(scout: &Scout, grid: &Grid, base: &[f64]) -> Partition {
    let mut states = base.repeat(grid.size());
    for (index, start) in states.chunks_mut(base.len()).enumerate() {
        grid.start(index)
            .for_each(|(state, value)| start[state] = value);
    }
    let mut sorting = Sorting {
        scout,
        attractors: Vec::new(),
        saddles: Vec::new(),
        pending: (0..grid.size()).collect(),
        states,
        neutral_sets: 0,
        partition: Partition {
            attractors: Vec::new(),
            fates: vec![Fate::Undecided; grid.size()],
            failure: None,
            has_neutral: false,
            is_cut_short: false,
        },
    };
    let (short, mut time, mut turn) = (FIRST_ROUND * scout.until, 0.0, 0);
    while !sorting.pending.is_empty() {
        turn += 1;
        let left = scout.until * (1.0 - ROUNDING) - time;
        let has_news = sorting.explore(turn, left <= 0.0);
        if left <= 0.0 && !has_news {
            break;
        }
        // Past the end, short rounds only sort the starts among the last attractors found.
        time += sorting.advance(time.min(left).max(short));
    }
    sorting.finish()
}

impl Sorting<'_> {
    fn is_far(&self, state: &[f64]) -> bool {
        (state.iter().zip(&self.scout.usual)).any(|(x, usual)| x.abs() > FAR * usual)
    }

    fn is_on_saddle(&self, state: &[f64]) -> bool {
        self.saddles.iter().any(|saddle| saddle.holds(state))
    }

    /// The attractor that holds some samples. Points come first, being the surer.
    fn holder(&self, holds: impl Fn(&Cloud) -> bool) -> Option<usize> {
        let holders = (0..self.attractors.len()).filter(|&i| holds(&self.attractors[i].0));
        holders.min_by_key(|&i| self.attractors[i].0.cells())
    }

    fn fate(&self, course: &Course) -> Fate {
        match &course.failure {
            Some(failure) if failure.fault == Fault::Overflow || self.is_far(&course.state) => {
                Fate::Escapes
            }
            Some(_) => Fate::Fails,
            None => {
                let samples = || course.samples.chunks(self.scout.basins.width);
                let holder = self.holder(|cloud| samples().all(|sample| cloud.holds(sample)));
                holder.map_or(Fate::Undecided, |index| Fate::Attractor(index as u16))
            }
        }
    }

    /// Runs every pending start on for about this long. Returns for how long.
    fn advance(&mut self, span: f64) -> f64 {
        let (scout, n) = (self.scout, self.scout.usual.len());
        let mut times = scout.clock.spread(0.6 * span, 0.4 * span, LOOKS - 1);
        times.push(scout.clock.round(span).max(times[LOOKS - 2]));
        let mut states = std::mem::take(&mut self.states);
        let run = |states: &mut [f64]| {
            let courses = scout.run(&Vec::from_iter(states.chunks(n)), &times);
            let fates = Vec::from_iter(courses.iter().map(|course| self.fate(course)));
            for (state, course) in states.chunks_mut(n).zip(&courses) {
                if course.failure.is_none() {
                    state.copy_from_slice(&course.state);
                }
            }
            let failed = fates.iter().position(|&fate| fate == Fate::Fails);
            (fates, failed.and_then(|at| courses[at].failure.clone()))
        };
        let outcomes: Vec<(Vec<Fate>, Option<Failure>)> =
            states.par_chunks_mut(CHUNK * n).map(run).collect();
        let fates = outcomes.iter().flat_map(|outcome| &outcome.0);
        for ((index, state), &fate) in std::mem::take(&mut self.pending)
            .into_iter()
            .zip(states.chunks(n))
            .zip(fates)
        {
            self.partition.fates[index] = fate;
            if fate == Fate::Undecided {
                self.pending.push(index);
                self.states.extend(state);
            }
        }
        let failure = outcomes.into_iter().find_map(|outcome| outcome.1);
        self.partition.failure = self.partition.failure.take().or(failure);
        times[LOOKS - 1]
    }

    /// Follows some pending starts further. Returns whether they found a new attractor.
    fn explore(&mut self, turn: usize, is_last: bool) -> bool {
        let (scout, known) = (self.scout, self.attractors.len());
        let open = self.states.chunks(scout.usual.len());
        let open = Vec::from_iter(open.filter(|state| !self.is_on_saddle(state)));
        let count = open.len().min(SCOUTS);
        // One from each stretch of the grid, at a place that changes with the turn.
        let pick = |k: usize| {
            let within = ((turn * SCOUTS + k) as f64 * 0.618_033_988_749_895).fract();
            open[((k as f64 + within) * open.len() as f64 / count as f64) as usize]
        };
        let courses = scout.settle(&Vec::from_iter((0..count).map(pick)));
        let mut tries = VAIN_TESTS;
        if self.neutral_sets >= NEUTRAL_SETS && !is_last {
            tries[0] = 0;
        }
        for course in courses.iter().filter(|course| course.failure.is_none()) {
            let (records, period) = (scout.records(course), scout.period(course));
            let late = &records[records.len() - 64..];
            // A cycle of points may lie within the reach of a larger attractor, and be its own.
            let is_known = self
                .holder(|cloud| cloud.share(late) > 0.9)
                .is_some_and(|i| {
                    let (cloud, known) = &self.attractors[i];
                    period.is_none_or(|p| known.form != Form::Chaotic && cloud.cells() <= p.max(64))
                });
            let tries = &mut tries[usize::from(period.is_some())];
            if is_known || self.is_on_saddle(&course.state) || *tries == 0 {
                continue;
            }
            if self.attractors.len() >= MOST_ATTRACTORS {
                self.partition.is_cut_short = true;
                break;
            }
            match period.map_or_else(
                || scout.test_cloud(course),
                |p| scout.test_points(course, p),
            ) {
                Find::Attractor(cloud, found) => self.admit(cloud, found),
                Find::Saddle(cloud) => self.saddles.push(cloud),
                find => {
                    self.neutral_sets += usize::from(matches!(find, Find::Neutral));
                    *tries -= 1;
                }
            }
        }
        self.attractors.len() > known
    }

    /// Adds an attractor, unless a slow run has only come to a known one again.
    fn admit(&mut self, cloud: Cloud, found: Attractor) {
        let is_same = |(known, other): &(Cloud, Attractor)| {
            known.holds(&found.state) && cloud.holds(&other.state)
        };
        if !self.attractors.iter().any(is_same) {
            self.attractors.push((cloud, found));
        }
    }

    fn finish(mut self) -> Partition {
        let n = self.scout.usual.len();
        for (&index, state) in self.pending.iter().zip(self.states.chunks(n)) {
            if self.is_far(state) {
                self.partition.fates[index] = Fate::Escapes;
            } else if self.is_on_saddle(state) {
                self.partition.fates[index] = Fate::Saddle;
            }
        }
        // Means that agree but for the error of averaging leave the order to the next state.
        let key = |found: &Attractor| {
            let means = found.mean.iter().zip(&self.scout.usual);
            Vec::from_iter(means.map(|(mean, usual)| (1e3 * mean / usual).round() as i64))
        };
        let mut order =
            Vec::from_iter(self.attractors.into_iter().map(|known| known.1).enumerate());
        order.sort_by(|(_, a), (_, b)| key(a).cmp(&key(b)).then(a.max[0].total_cmp(&b.max[0])));
        let mut rank = vec![0; order.len()];
        for (new, (old, _)) in order.iter().enumerate() {
            rank[*old] = new;
        }
        let mut partition = self.partition;
        partition.attractors = order.into_iter().map(|entry| entry.1).collect();
        for fate in &mut partition.fates {
            if let Fate::Attractor(index) = fate {
                *index = rank[usize::from(*index)] as u16;
                partition.attractors[usize::from(*index)].starts += 1;
            }
        }
        partition.has_neutral = self.neutral_sets > 0 && partition.fates.contains(&Fate::Undecided);
        partition
    }
}
