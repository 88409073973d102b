//! Follows a few starts to their ends, and tests whether what they reach attracts.

use limiar_model::course::{Course, Point};

use super::clock::Clock;
use super::cloud::{Cloud, bounds};
use super::{Attractor, Basins};
use crate::Exponents;
use crate::orbit::Sequence;

/// The looks in which a scout's period is sought.
const LOOKS: usize = 1024;
/// The nudges that test a point, as shares of each state's size, the largest first.
const NUDGES: [f64; 4] = [1e-3, 1e-5, 1e-7, 1e-9];
/// The runs that fill out an extended set, and the samples of each.
const SEEDS: usize = 32;
const SAMPLES: usize = 512;
/// The reaches that an extended set may get, as shares of its width, the finest first.
const REACHES: [f64; 6] = [0.002, 0.004, 0.008, 0.016, 0.03, 0.06];
/// A nudge may first grow, by this factor and up to this share of a state, as at a skewed attractor.
const STRAYS: [f64; 2] = [1e3, 0.05];
/// A nudge has clearly died out, or grown, when it has changed by this factor.
const CLEARLY: f64 = 100.0;
/// A share of a set that keeps a run on it, and yet lets an absent species invade in time.
const TINY: f64 = 1e-6;
/// A set holds a run with this share of its samples, since a cloud misses rarely visited parts.
const HELD: f64 = 0.8;

/// What a scout has come to.
pub enum Find {
    Attractor(Cloud, Attractor),
    /// An invariant set that some neighbours leave.
    Saddle(Cloud),
    /// An invariant set whose neighbours neither come nor go.
    Neutral,
    /// Nothing yet.
    Transient,
}

/// The search at one set of parameter values.
pub struct Scout<'a> {
    pub basins: &'a Basins,
    pub parameters: &'a [f64],
    pub clock: Clock,
    /// The time that a start is given to settle.
    pub until: f64,
    /// The size of each state in the box.
    pub usual: Vec<f64>,
    /// Whether each state never starts below 0.
    pub is_density: Vec<bool>,
}

impl Scout<'_> {
    /// Runs from some states to the last of `times`.
    pub fn run(&self, starts: &[&[f64]], times: &[f64]) -> Vec<Course> {
        let until = times[times.len() - 1];
        let point = |start| {
            Point::new(self.parameters, until)
                .start(start)
                .sampled(times)
        };
        self.basins
            .plain
            .run(&Vec::from_iter(starts.iter().copied().map(point)))
    }

    pub fn records<'c>(&self, course: &'c Course) -> Vec<&'c [f64]> {
        let records = course.samples.chunks(self.basins.width);
        records.map(|record| &record[..self.usual.len()]).collect()
    }

    /// Lets some starts settle, and samples what follows.
    pub fn settle(&self, starts: &[&[f64]]) -> Vec<Course> {
        self.run(
            starts,
            &self.clock.looks(self.until, 0.5 * self.until, LOOKS),
        )
    }

    fn sequence<'c>(&'c self, values: &'c [f64]) -> Sequence<'c> {
        let (width, noise, usual) = (self.basins.width, self.basins.noise, &self.usual[..]);
        Sequence {
            values,
            width,
            usual,
            noise,
        }
    }

    /// The looks in the period of a settled run.
    pub fn period(&self, course: &Course) -> Option<usize> {
        let longest = self.clock.every.map_or(1, |_| LOOKS);
        self.sequence(&course.samples).period(longest)
    }

    /// The size of each state on a settled run; nothing for one that is absent.
    fn sizes(&self, course: &Course) -> Vec<Option<f64>> {
        let sequence = self.sequence(&course.samples);
        (0..self.usual.len()).map(|i| sequence.size(i)).collect()
    }

    /// A state moved in one coordinate, but not to a density below 0.
    fn nudged(&self, state: &[f64], i: usize, by: f64) -> Vec<f64> {
        let mut moved = state.to_vec();
        let turns_negative = self.is_density[i] && state[i] + by < 0.0 && state[i] > -by.abs();
        moved[i] += if turns_negative { 2.0 * by.abs() } else { by };
        moved
    }

    /// Tests a point or a cycle of points. It attracts if a nudge to either side in any state stays
    /// small and dies out, which a saddle on an invariant face fails like any other.
    pub fn test_points(&self, course: &Course, period: usize) -> Find {
        let (n, sizes) = (self.usual.len(), self.sizes(course));
        let scale = Vec::from_iter((0..n).map(|i| sizes[i].unwrap_or(self.usual[i])));
        let mut starts = vec![course.state.clone()];
        for nudge in NUDGES {
            let moves = (0..n).flat_map(|i| [1.0, -1.0].map(|side| (i, side * nudge * scale[i])));
            starts.extend(moves.map(|(i, by)| self.nudged(&course.state, i, by)));
        }
        let sooner = (0..24)
            .rev()
            .map(|k| self.clock.round(self.until * 0.7f64.powi(k)));
        let times = Vec::from_iter(sooner.chain(self.clock.looks(self.until, 0.0, period)));
        let courses = self.run(&Vec::from_iter(starts.iter().map(Vec::as_slice)), &times);
        let own = self.records(&courses[0]);
        // The largest distance from the run that was not nudged, and the last.
        let distances = |other: &Course| {
            let apart = |(a, b): (&&[f64], &[f64])| {
                (0..n).fold(0.0, |most: f64, i| most.max((a[i] - b[i]).abs() / scale[i]))
            };
            let all = own.iter().zip(self.records(other)).map(apart);
            match other.failure.is_none() && own.len() == times.len() {
                true => all.fold((0.0, 0.0), |(most, _): (f64, f64), now| {
                    (most.max(now), now)
                }),
                false => (f64::INFINITY, f64::INFINITY),
            }
        };
        let cloud = |points: &[&[f64]], reach: f64| {
            Cloud::new(points, scale.iter().map(|size| reach * size).collect())
        };
        let mut repels = false;
        for (nudge, courses) in NUDGES.into_iter().zip(courses[1..].chunks(2 * n)) {
            let worst = courses.iter().map(distances);
            let (most, last) =
                worst.fold((0.0, 0.0), |a: (f64, f64), b| (a.0.max(b.0), a.1.max(b.1)));
            if most <= (STRAYS[0] * nudge).min(STRAYS[1])
                && last <= (1.0 / CLEARLY * nudge).max(self.basins.noise)
                && nudge > 10.0 * self.basins.noise
            {
                let cycle = &own[own.len() - period..];
                let found = self.describe_points(cycle, &sizes);
                return Find::Attractor(cloud(cycle, 0.25 * nudge), found);
            }
            repels = most > CLEARLY * nudge.max(self.basins.noise);
        }
        let records = self.records(course);
        match repels {
            true => Find::Saddle(cloud(&records[records.len() - period..], TINY)),
            false => Find::Neutral,
        }
    }

    /// Tests a set that is no cycle of points, by runs from all over it with a tiny nudge each. Every
    /// one must still roam the same set much later, which rules out long transients.
    pub fn test_cloud(&self, course: &Course) -> Find {
        let (n, records, sizes) = (self.usual.len(), self.records(course), self.sizes(course));
        let widths =
            |records: &[&[f64]]| Vec::from_iter(bounds(records, n).iter().map(|b| b.1 - b.0));
        let own = widths(&records);
        let size = |i: usize| sizes[i].unwrap_or(self.usual[i]);
        let scale = Vec::from_iter((0..n).map(|i| own[i].max(0.01 * size(i))));
        let reach = |share: f64| Vec::from_iter(scale.iter().map(|width| share * width));
        let seed = |k: usize, share: f64| {
            let (i, side) = (k / 2 % n, if k.is_multiple_of(2) { share } else { -share });
            self.nudged(
                records[records.len() - 1 - k * 31 % (records.len() / 2)],
                i,
                side * scale[i],
            )
        };
        let nudge = TINY.max(self.basins.noise);
        let seeds = Vec::from_iter((0..SEEDS.max(2 * n)).map(|k| seed(k, nudge)));
        let early = self.clock.spread(0.0, 0.5 * self.until, SAMPLES);
        let late = self.clock.spread(
            early[SAMPLES - 1] + self.until,
            0.5 * self.until,
            SAMPLES / 4,
        );
        let runs = self.run(
            &Vec::from_iter(seeds.iter().map(Vec::as_slice)),
            &[early, late.clone()].concat(),
        );

        let is_invaded = |run: &Course| {
            (0..n).any(|i| sizes[i].is_none() && run.state[i].abs() > 10.0 * nudge * scale[i])
        };
        if runs.iter().any(is_invaded) {
            return Find::Saddle(Cloud::new(&records, reach(REACHES[4])));
        }
        if runs.iter().any(|run| run.failure.is_some()) {
            return Find::Transient;
        }
        let samples = Vec::from_iter(runs.iter().map(|run| self.records(run)));
        let filled = Vec::from_iter(samples.iter().flat_map(|all| &all[..SAMPLES]).copied());
        let last = Vec::from_iter(samples.iter().flat_map(|all| &all[SAMPLES..]).copied());
        // The reach is what it takes to hold fresh samples of the same time, so that drift shows.
        let (most, rest) = filled.split_at(filled.len() - 2 * SAMPLES);
        let fits = |&share: &f64| Cloud::new(most, reach(share)).share(rest) >= 0.9;
        let Some(share) = REACHES.into_iter().find(fits).map(|share| 2.0 * share) else {
            return Find::Transient;
        };
        let cloud = Cloud::new(&filled, reach(share));
        let stays = |all: &Vec<&[f64]>| {
            let now = widths(&all[SAMPLES..]);
            cloud.share(&all[SAMPLES..]) >= HELD
                && (0..n).any(|i| sizes[i].is_some() && now[i] > 0.3 * own[i])
        };
        let is_retraced = Cloud::new(&last, reach(4.0 * share)).share(&records) >= HELD;
        let ends = Vec::from_iter(runs.iter().map(|run| &run.state[..]));
        let is_caught = |run: &Course| run.failure.is_some() || self.period(run).is_some();
        let looks = self.clock.looks(0.0, 0.1 * self.until, LOOKS / 2);
        if !is_retraced
            || !samples.iter().all(stays)
            || self.run(&ends, &looks).iter().any(is_caught)
        {
            return Find::Transient;
        }

        // A longer run tells a small exponent from 0, and is worth its cost only then.
        let is_clear = |found: &Exponents| {
            found.is_chaotic()
                || found.keeps_volume()
                || (found.zeros() == 1 && self.clock.every.is_none())
        };
        let span = self.until.max(late[late.len() - 1] - late[0]);
        let exponents = self
            .exponents(ends[0], span)
            .filter(is_clear)
            .or_else(|| self.exponents(ends[0], 8.0 * span));
        let along = usize::from(self.clock.every.is_none());
        let has_spare_zero = exponents
            .as_ref()
            .is_none_or(|e| e.zeros() > if e.is_chaotic() { along } else { 1 });
        let hovers = || {
            let seeds = Vec::from_iter((0..8 * n).map(|k| seed(k, 4.0 * share)));
            let around = Cloud::new(&filled, reach(16.0 * share));
            let runs = self.run(&Vec::from_iter(seeds.iter().map(Vec::as_slice)), &late);
            let mut samples = runs.iter().map(|run| self.records(run));
            samples.any(|samples| around.share(&samples) > 0.9 && cloud.share(&samples) < 0.5)
        };
        if (n > 1 && exponents.as_ref().is_some_and(Exponents::keeps_volume))
            || (has_spare_zero && hovers())
        {
            return Find::Neutral;
        }
        let found = self.describe_cloud(ends[0], &sizes, exponents, cloud.cells() as f64 * share);
        Find::Attractor(cloud, found)
    }
}
