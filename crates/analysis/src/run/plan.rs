//! The runs of a study, numbered for its checkpoint.
//!
//! The runs of the points are numbered from 0, through the scenarios. Those of the trials of searches
//! lie far beyond: see [`search`](super::search).

use std::ops::Range;

use super::{Cancel, Progress, Stop};
use crate::drivers::ensemble::Pool;
use crate::drivers::{Points, parameters};
use crate::experiment::{Experiment, Scenario};

/// A study, and who is watching it run.
pub struct Plan<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) progress: &'a (dyn Fn(Progress<'_>) + Sync),
    cancel: &'a Cancel,
}

impl<'a> Plan<'a> {
    /// It does no work yet.
    pub fn new(
        experiment: &'a Experiment,
        progress: &'a (dyn Fn(Progress<'_>) + Sync),
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            experiment,
            progress,
            cancel,
        }
    }

    pub(super) fn go_on(&self) -> Result<(), Stop> {
        (!self.cancel.is_cancelled())
            .then_some(())
            .ok_or(Stop::Cancelled)
    }
}

/// Some consecutive points of one scenario.
pub struct Stretch<'a> {
    pub scenario: &'a Scenario,
    pub points: &'a dyn Points,
    /// Which of `points` they are.
    pub range: Range<usize>,
    /// The number of the first run of `points`.
    pub origin: usize,
    pub keeps_details: bool,
}

impl<'a> Stretch<'a> {
    /// All of `points`, for their summary alone.
    pub fn of(scenario: &'a Scenario, points: &'a dyn Points, origin: usize) -> Self {
        Self {
            scenario,
            points,
            range: 0..points.size(),
            origin,
            keeps_details: false,
        }
    }

    /// The numbers of its runs.
    pub fn runs(&self) -> Range<usize> {
        let number = |point: usize| self.origin + point * self.scenario.driver.runs();
        number(self.range.start)..number(self.range.end)
    }

    /// The numbers of some of them, counted from its origin.
    pub fn relative(&self, runs: &Range<usize>) -> Range<usize> {
        runs.start - self.origin..runs.end - self.origin
    }

    /// The parameter values of some of them.
    pub fn parameters(&self, runs: Range<usize>) -> Vec<Vec<f64>> {
        let (model, runs) = (&self.scenario.model, self.relative(&runs));
        match &self.scenario.driver.ensemble {
            Some(ensemble) => ensemble.parameters(model, self.points, runs),
            None => parameters(model, self.points, runs),
        }
    }

    /// The points that some runs make up, if they hold the whole of each.
    pub fn whole(&self, runs: &Range<usize>) -> Option<Range<usize>> {
        let (runs, each) = (self.relative(runs), self.scenario.driver.runs());
        let point = |run: usize| run.is_multiple_of(each).then_some(run / each);
        Some(point(runs.start)?..point(runs.end)?)
    }

    /// What sums its runs up, if each point is an ensemble.
    pub fn pool(&self) -> Option<Pool<'a>> {
        let Scenario {
            driver,
            model,
            summary,
            ..
        } = self.scenario;
        Some(Pool::new(
            driver.ensemble.as_ref()?,
            model,
            self.points,
            summary,
            self.keeps_details,
        ))
    }
}
