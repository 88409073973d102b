//! The model's distance from the counts, and its slopes, for many trial values at once.

use limiar_estimate::fit::{Errors, Likelihood, Residuals, Unknown, differences};
use limiar_model::course::{Course, Fault, Point};
use limiar_model::{Dynamics, LANES, Scratch};
use limiar_stability::Watch;
use limiar_table::words;
use rayon::prelude::*;

use super::Fitting;
use super::counts::{Count, Counts, start_day};
use super::runner::{Observer, Runner};

/// The status and the message of a point that fails.
pub type Failure = (&'static str, String);

/// Turns the columns that a group's run gives, with slopes in so many directions, into its result.
pub type Pick<'a> = dyn Fn(usize, Vec<Vec<f64>>, usize) -> Vec<f64> + Sync + 'a;

/// The runs of a fit at one point of a study.
///
/// A *run* is a value for each entry of `estimate`, followed by the number of its group.
pub struct Misfit<'a> {
    fitting: &'a Fitting,
    pub runner: &'a Runner,
    tangent: Option<&'a Observer>,
    /// For each group: its parameters, the times of its start and of its counts, and its day of t = 0.
    parameters: Vec<Vec<f64>>,
    pub from: Vec<f64>,
    pub times: Vec<Vec<f64>>,
    pub starts: Vec<Option<f64>>,
    /// The places of each group's counts among all.
    rows: Vec<Vec<usize>>,
    /// What is taken from the model's value: a count on its scale if its errors are normal, or 0.
    targets: Vec<f64>,
    pub guesses: Vec<Unknown>,
}

impl<'a> Misfit<'a> {
    pub fn new(fitting: &'a Fitting, runner: &'a Runner, point: &[f64]) -> Result<Self, Failure> {
        let (counts, model) = (&fitting.counts, &fitting.model);
        let (mut parameters, mut times) = (Vec::new(), Vec::new());
        let (mut starts, mut from) = (Vec::new(), Vec::new());
        for (i, group) in counts.groups.each.iter().enumerate() {
            parameters.push(counts.groups.parameters(i, &runner.plain.model, point));
            let own = counts.groups.parameters(i, model, point);
            let start = *starts.push_mut(start_day(model, &own));
            // The study may vary the calendar's start, while the counts keep their dates.
            let later = (counts.starts.get(i).zip(start)).map_or(0.0, |(first, own)| own - first);
            let first =
                times.push_mut(Vec::from_iter(group.times.iter().map(|time| time - later)))[0];
            let own = counts
                .along
                .as_ref()
                .map_or(counts.from(model, &own), |_| Ok(first));
            let own = *from.push_mut(own.map_err(|why| ("no-fit", why.to_owned()))?);
            if first.is_nan() || first < own {
                let message = format!(
                    "the first count{} is before the model's start",
                    group.within()
                );
                return Err(("no-fit", message));
            }
        }
        let mut rows = vec![Vec::new(); times.len()];
        (counts.all.iter().zip(0..)).for_each(|(count, row)| rows[count.group].push(row));
        let target = |count: &Count| match counts.series[count.series].errors {
            Errors::Normal => counts.scaled(count.value),
            _ => 0.0,
        };
        Ok(Self {
            fitting,
            runner,
            tangent: runner.tangent.as_ref(),
            guesses: fitting.unknowns.guessed(&fitting.model, &parameters),
            targets: counts.all.iter().map(target).collect(),
            parameters,
            from,
            times,
            starts,
            rows,
        })
    }

    fn counts(&self) -> &'a Counts {
        &self.fitting.counts
    }

    /// Turns to differences for the slopes, and says whether that is a change.
    pub fn forgo_tangents(&mut self) -> bool {
        self.tangent.take().is_some()
    }

    /// Even times from a group's start to its last count.
    pub fn grid(&self, group: usize, intervals: usize) -> Vec<f64> {
        let (from, until) = (
            self.from[group],
            self.times[group][self.times[group].len() - 1],
        );
        let mut times: Vec<f64> = (0..=intervals)
            .map(|i| (from + (until - from) * i as f64 / intervals as f64).min(until))
            .collect();
        if self.fitting.model.dynamics() == Dynamics::Map {
            times.iter_mut().for_each(|time| *time = time.round());
        }
        times.dedup();
        times
    }

    /// The run of a group with these estimates.
    pub fn run(&self, values: &[f64], group: usize) -> Vec<f64> {
        let own = self.fitting.unknowns.slots[group]
            .iter()
            .map(|&slot| values[slot]);
        own.chain([group as f64]).collect()
    }

    /// The group of a run, and its parameters.
    pub fn parameters(&self, run: &[f64]) -> (usize, Vec<f64>) {
        let group = run[run.len() - 1] as usize;
        let mut parameters = self.parameters[group].clone();
        (self.runner.parameters.iter().zip(run)).for_each(|(&i, &value)| parameters[i] = value);
        (group, parameters)
    }

    /// A group's run from its start to the last of `times`, with samples at those.
    pub fn point<'p>(&self, group: usize, parameters: &'p [f64], times: &'p [f64]) -> Point<'p> {
        let point = Point::new(parameters, times[times.len() - 1]);
        point.from(self.from[group]).sampled(times)
    }

    /// A group's course with these estimates, and each series and then each state at some times.
    pub fn course(
        &self,
        values: &[f64],
        group: usize,
        times: &[f64],
    ) -> (Course, Result<Vec<Vec<f64>>, Failure>) {
        let (plain, parameters) = (
            &self.runner.plain,
            self.parameters(&self.run(values, group)).1,
        );
        let point = self.point(group, &parameters, times);
        let course = plain.courses(&[point]).swap_remove(0);
        let columns = plain
            .read(&course, &point, &mut Scratch::default())
            .ok_or_else(|| {
                let (title, failure) = (
                    &self.counts().groups.each[group].title,
                    course.failure.as_ref(),
                );
                let lacks_data = failure.is_some_and(|why| why.fault == Fault::NoData);
                let message = failure.map_or("", |why| &why.message);
                let status = if lacks_data {
                    Fault::NoData.status()
                } else {
                    "no-fit"
                };
                (
                    status,
                    if title.is_empty() {
                        message.into()
                    } else {
                        format!("for {title}, {message}")
                    },
                )
            });
        (course, columns)
    }

    /// The model's value for each count, with these estimates.
    pub fn fitted(&self, values: &[f64]) -> Result<Vec<f64>, Failure> {
        let columns = |(group, times): (usize, &Vec<f64>)| self.course(values, group, times).1;
        let columns: Vec<_> = self
            .times
            .iter()
            .enumerate()
            .map(columns)
            .collect::<Result<_, _>>()?;
        let value = |count: &Count| columns[count.group][count.series][count.sample];
        Ok(self.counts().all.iter().map(value).collect())
    }

    /// "at t = 3 in cage 2", for a count.
    pub fn place(&self, count: &Count) -> String {
        let (counts, time) = (self.counts(), self.times[count.group][count.sample]);
        let name = counts.along.as_ref().map_or("t", |along| &along.0.name);
        let within = counts.groups.each[count.group].within();
        format!("at {name} = {}{within}", words::digits(time, 7))
    }

    /// Why there are no finite residuals with these estimates.
    pub fn why_not(&self, values: &[f64]) -> Failure {
        let (counts, fitted) = match self.fitted(values) {
            Ok(fitted) => (self.counts(), fitted),
            Err(why) => return why,
        };
        let fault = counts.all.iter().zip(fitted).find_map(|(count, value)| {
            let series = &counts.series[count.series];
            let cure = if !value.is_finite() {
                String::new()
            } else if series.is_counted() && value <= 0.0 && count.value > 0.0 {
                format!(
                    ", and a mean of 0 or below cannot give the count of {} on line {} of the data; estimate the start, or add a small background to what is observed",
                    count.value, count.line
                )
            } else if !counts.scaled(value).is_finite() {
                ", which has no logarithm; set `offset`".into()
            } else {
                return None;
            };
            let (name, value) = (&series.column.name, words::number(value));
            Some(format!("{name} is {value} {}{cure}", self.place(count)))
        });
        (
            "no-fit",
            fault.unwrap_or_else(|| "the residuals or their slopes overflow".into()),
        )
    }

    /// What `pick` makes of each run, sampled at the `times` of its group.
    pub fn values(
        &self,
        runs: &[Vec<f64>],
        times: &[Vec<f64>],
        pick: &Pick<'_>,
        watch: Watch<'_>,
    ) -> Vec<Option<Vec<f64>>> {
        self.observe(&self.runner.plain, 0, runs, times, pick, watch)
    }

    /// The same, followed by its slopes by each entry of `estimate`.
    pub fn slopes(
        &self,
        runs: &[Vec<f64>],
        unknowns: &[Unknown],
        times: &[Vec<f64>],
        pick: &Pick<'_>,
        watch: Watch<'_>,
    ) -> Vec<Option<Vec<f64>>> {
        let entries = Vec::from_iter(
            self.fitting.unknowns.slots[0]
                .iter()
                .map(|&slot| unknowns[slot]),
        );
        match self.tangent {
            Some(tangent) => self.observe(tangent, entries.len(), runs, times, pick, watch),
            None => differences(
                &|runs| self.values(runs, times, pick, watch),
                runs,
                &entries,
            ),
        }
    }

    fn observe(
        &self,
        observer: &Observer,
        directions: usize,
        runs: &[Vec<f64>],
        times: &[Vec<f64>],
        pick: &Pick<'_>,
        watch: Watch<'_>,
    ) -> Vec<Option<Vec<f64>>> {
        let observe = |runs: &[Vec<f64>]| -> Vec<Option<Vec<f64>>> {
            if !watch(0.0) {
                return vec![None; runs.len()];
            }
            let runs = Vec::from_iter(runs.iter().map(|run| self.parameters(run)));
            let points = Vec::from_iter(
                runs.iter()
                    .map(|(group, own)| self.point(*group, own, &times[*group])),
            );
            let (courses, mut scratch) = (observer.courses(&points), Scratch::default());
            let read = |i: usize| {
                let columns = observer.read(&courses[i], &points[i], &mut scratch)?;
                Some(pick(runs[i].0, columns, directions))
            };
            (0..runs.len()).map(read).collect()
        };
        let share = runs.len().div_ceil(rayon::current_num_threads());
        runs.par_chunks(share.clamp(LANES / 2, 4 * LANES))
            .flat_map_iter(observe)
            .collect()
    }

    /// What a [`Likelihood`] takes for each of a group's counts, followed by the slopes of that.
    fn compare(&self, group: usize, columns: Vec<Vec<f64>>, directions: usize) -> Vec<f64> {
        let (counts, rows) = (self.counts(), &self.rows[group]);
        let mut all = vec![0.0; rows.len() * (directions + 1)];
        for (i, &row) in rows.iter().enumerate() {
            let count = &counts.all[row];
            let at = |k: usize| columns[k * counts.series.len() + count.series][count.sample];
            let weight = counts.series[count.series].weight.sqrt();
            all[i] = weight * (counts.scaled(at(0)) - self.targets[row]);
            let stretch = weight * counts.stretch(at(0));
            (1..=directions).for_each(|k| all[k * rows.len() + i] = stretch * at(k));
        }
        all
    }

    /// Runs every group for each trial, with slopes if given `unknowns`, and puts the results together.
    fn trials(
        &self,
        trials: &[Vec<f64>],
        unknowns: Option<&[Unknown]>,
        watch: Watch<'_>,
    ) -> Vec<Option<Vec<f64>>> {
        let (groups, n) = (self.rows.len(), self.targets.len());
        let runs = |trial| (0..groups).map(move |group| self.run(trial, group));
        let runs = Vec::from_iter(trials.iter().map(Vec::as_slice).flat_map(runs));
        let pick = &|group, columns, directions| self.compare(group, columns, directions);
        let results = match unknowns {
            Some(unknowns) => self.slopes(&runs, unknowns, &self.times, pick, watch),
            None => self.values(&runs, &self.times, pick, watch),
        };
        if groups == 1 {
            return results;
        }
        let join = |results: &[Option<Vec<f64>>]| {
            let mut all = vec![0.0; n * (1 + unknowns.map_or(0, <[_]>::len))];
            for ((result, rows), slots) in results
                .iter()
                .zip(&self.rows)
                .zip(&self.fitting.unknowns.slots)
            {
                let places = [0]
                    .into_iter()
                    .chain(slots.iter().map(|slot| n * (slot + 1)));
                for (column, first) in result.as_ref()?.chunks(rows.len()).zip(places) {
                    (rows.iter().zip(column)).for_each(|(row, &value)| all[first + row] = value);
                }
            }
            Some(all)
        };
        results.chunks(groups).map(join).collect()
    }

    /// Does some `work` with the likelihood. It tells its progress to `watch`, as a share from
    /// `shares[0]` to `shares[1]`, and runs nothing once it is cancelled.
    pub fn likelihood<T>(
        &self,
        watch: Watch<'_>,
        shares: [f64; 2],
        work: impl FnOnce(&Likelihood<'_>) -> T,
    ) -> T {
        let counts = self.counts();
        let observation = |count: &Count| {
            let series = &counts.series[count.series];
            (series.errors, series.weight.sqrt() * count.value)
        };
        let watch = &|share: f64| watch(shares[0] + share * (shares[1] - shares[0]));
        work(&Likelihood::new(
            &Watched(self, watch),
            counts.all.iter().map(observation),
        ))
    }
}

struct Watched<'a>(&'a Misfit<'a>, Watch<'a>);

impl Residuals for Watched<'_> {
    fn proceed(&self, share: f64) -> bool {
        self.1(share)
    }

    fn count(&self) -> usize {
        self.0.targets.len()
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
        self.0.trials(points, None, self.1)
    }

    fn slopes(&self, points: &[Vec<f64>], unknowns: &[Unknown]) -> Vec<Option<Vec<f64>>> {
        self.0.trials(points, Some(unknowns), self.1)
    }
}
