//! The model's distance from the counts, and its slopes, for many trial values at once.

use limiar_estimate::fit::{Residuals, Unknown, differences};
use limiar_model::course::Course;
use limiar_model::{LANES, Scratch};
use limiar_stability::Watch;
use limiar_table::words;
use rayon::prelude::*;

use super::counts::Counts;
use super::runner::{Observer, Runner, courses};
use super::unknowns::Unknowns;

/// The residuals, as model less count, at one point of a study.
pub struct Misfit<'a> {
    plain: &'a Observer,
    tangent: Option<&'a Observer>,
    counts: &'a Counts,
    unknowns: &'a Unknowns,
    point: Vec<f64>,
    /// Each count on the scale of the comparison.
    targets: Vec<f64>,
}

impl<'a> Misfit<'a> {
    pub fn new(
        runner: &'a Runner,
        counts: &'a Counts,
        unknowns: &'a Unknowns,
        point: &[f64],
    ) -> Self {
        Self {
            plain: &runner.plain,
            tangent: runner.tangent.as_ref(),
            counts,
            unknowns,
            point: point.to_vec(),
            targets: counts
                .all
                .iter()
                .map(|count| counts.scaled(count.value))
                .collect(),
        }
    }

    /// Turns to differences for the slopes, and says whether that is a change.
    pub fn forgo_tangents(&mut self) -> bool {
        self.tangent.take().is_some()
    }

    /// Each series and then each state at some times, with these estimates, or why the run fails.
    pub fn columns(&self, values: &[f64], times: &[f64]) -> Result<Vec<Vec<f64>>, String> {
        let parameters = [self.unknowns.parameters(&self.point, values)];
        let course =
            courses(&*self.plain.simulator, &parameters, self.counts, times).swap_remove(0);
        let columns = self
            .plain
            .read(&course, &parameters[0], times, &mut Scratch::default());
        columns.ok_or_else(|| course.failure.map_or(String::new(), |why| why.message))
    }

    /// The part of the model in which, with these estimates, a condition meets what is not a number.
    pub fn undecided(&self, values: &[f64]) -> Option<String> {
        let (parameters, counts) = ([self.unknowns.parameters(&self.point, values)], self.counts);
        (courses(&*self.plain.simulator, &parameters, counts, &counts.times).swap_remove(0))
            .undecided
    }

    /// Why there are no finite residuals with these estimates.
    pub fn why_not(&self, values: &[f64]) -> String {
        let counts = self.counts;
        let columns = match self.columns(values, &counts.times) {
            Ok(columns) => columns,
            Err(why) => return why,
        };
        let fault = counts.all.iter().find_map(|count| {
            let (name, value) = (
                &counts.series[count.series].column.name,
                columns[count.series][count.sample],
            );
            let cure = if value.is_finite() {
                ", which has no logarithm; set `offset`"
            } else {
                ""
            };
            let time = words::digits(counts.times[count.sample], 7);
            (!counts.scaled(value).is_finite())
                .then(|| format!("{name} is {} at t = {time}{cure}", words::number(value)))
        });
        fault.unwrap_or_else(|| "the residuals or their slopes overflow".into())
    }

    /// The residuals at each trial, followed by their derivatives in so many directions.
    fn run(
        &self,
        observer: &Observer,
        trials: &[Vec<f64>],
        directions: usize,
        watch: Watch<'_>,
    ) -> Vec<Option<Vec<f64>>> {
        let counts = self.counts;
        let residuals = |columns: Vec<Vec<f64>>| {
            let n = counts.all.len();
            let mut all = vec![0.0; n * (directions + 1)];
            for (i, count) in counts.all.iter().enumerate() {
                let at = |k: usize| columns[k * counts.series.len() + count.series][count.sample];
                let weight = counts.series[count.series].weight.sqrt();
                all[i] = weight * (counts.scaled(at(0)) - self.targets[i]);
                let stretch = weight * counts.stretch(at(0));
                (1..=directions).for_each(|k| all[k * n + i] = stretch * at(k));
            }
            all
        };
        let run = |trials: &[Vec<f64>]| -> Vec<Option<Vec<f64>>> {
            if !watch(0.0) {
                return vec![None; trials.len()];
            }
            let parameters = |values: &Vec<f64>| self.unknowns.parameters(&self.point, values);
            let parameters: Vec<Vec<f64>> = trials.iter().map(parameters).collect();
            let (courses, mut scratch) = (
                courses(&*observer.simulator, &parameters, counts, &counts.times),
                Scratch::default(),
            );
            let read = |(course, values): (&Course, &Vec<f64>)| {
                observer.read(course, values, &counts.times, &mut scratch)
            };
            let runs = courses.iter().zip(&parameters).map(read);
            runs.map(|columns| columns.map(residuals)).collect()
        };
        let share = trials.len().div_ceil(rayon::current_num_threads());
        trials
            .par_chunks(share.clamp(LANES / 2, 4 * LANES))
            .flat_map_iter(run)
            .collect()
    }
}

/// The residuals of a search that tells its progress, and runs nothing once it is cancelled.
pub struct Watched<'a>(pub &'a Misfit<'a>, pub Watch<'a>);

impl Residuals for Watched<'_> {
    fn proceed(&self, share: f64) -> bool {
        self.1(share)
    }

    fn count(&self) -> usize {
        self.0.counts.all.len()
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<Option<Vec<f64>>> {
        self.0.run(self.0.plain, points, 0, self.1)
    }

    fn slopes(&self, points: &[Vec<f64>], unknowns: &[Unknown]) -> Vec<Option<Vec<f64>>> {
        match self.0.tangent {
            Some(tangent) => self.0.run(tangent, points, unknowns.len(), self.1),
            None => differences(&|points| self.values(points), points, unknowns),
        }
    }
}
