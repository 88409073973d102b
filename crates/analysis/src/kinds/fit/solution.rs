//! All that a fit finds at one point of a study, and the check of its accuracy.

use limiar_estimate::fit::{Draws, End, Maximum, NoFit, Profile};
use limiar_model::course::{Simulator, Watch as Samples};
use limiar_model::{Dynamics, Scratch};
use limiar_ode::Flow;
use limiar_stability::Watch;
use limiar_table::words;

use super::band::{Band, band};
use super::misfit::{Failure, Misfit};
use super::{BAND, Fitting, remarks};
use crate::accuracy::Accuracy;
use crate::seed;
use crate::simulation::{Check, Quantity};

pub struct Solution<'a> {
    pub misfit: Misfit<'a>,
    pub maximum: Maximum,
    /// Why the search gave no estimates, if it did not. The rest is then empty, as it is for a driver
    /// that reads only the summary.
    pub failure: Option<String>,
    pub profiles: Vec<Option<Profile>>,
    pub draws: Draws,
    /// For each group, the times of its band, and the band.
    pub bands: Vec<(Vec<f64>, Band)>,
}

impl Fitting {
    /// Searches for the estimates and, `with_details`, for their uncertainty.
    pub(super) fn solve(
        &self,
        point: &[f64],
        with_details: bool,
        watch: Watch<'_>,
    ) -> Result<Solution<'_>, Failure> {
        let stopped = || ("no-fit", String::new());
        let mut misfit = Misfit::new(self, self.runner.as_ref().ok_or_else(stopped)?, point)?;
        let seed = seed(&self.model, point);
        // The shares of the work at which the search, and then the profiles, are done.
        let [searched, profiled] = if self.draws > 0 {
            [0.2, 0.3]
        } else {
            [0.7, 1.0]
        };
        let search = |misfit: &Misfit<'_>| {
            misfit.likelihood(watch, [0.0, searched], |own| {
                own.maximise(&misfit.guesses, self.starts, seed)
            })
        };
        let mut found = search(&misfit);
        // A slope can be infinite where the model is not, as that of a root is at 0.
        if matches!(found, Err(NoFit::NothingRuns)) && misfit.forgo_tangents() {
            found = search(&misfit);
        }
        let maximum = found.map_err(|_| {
            match misfit.why_not(&Vec::from_iter(misfit.guesses.iter().map(|own| own.guess()))) {
                ("no-fit", why) => ("no-fit", format!(
                    "the model could not follow the data from any start within the ranges; from the first, {why}"
                )),
                failure => failure,
            }
        })?;
        let failure = remarks::failure(self, &maximum, &misfit.guesses);
        let (mut profiles, mut draws, mut bands) = (Vec::new(), Draws::default(), Vec::new());
        if with_details && failure.is_none() {
            // The residuals of an exact fit are the solver's errors, which have no likelihood.
            let is_exact = remarks::is_exact(self, &maximum);
            if self.added.profiles && !is_exact {
                let found =
                    misfit.likelihood(watch, [searched, profiled], |own| own.profiles(&maximum));
                profiles = found.map_err(|_| stopped())?;
            }
            if self.draws > 0 {
                let found = misfit.likelihood(watch, [profiled, 1.0], |own| {
                    own.draws(&maximum, self.draws, seed)
                });
                draws = found.map_err(|_| stopped())?;
            }
            let times =
                Vec::from_iter((0..misfit.times.len()).map(|group| misfit.grid(group, BAND)));
            for (group, own) in times.iter().enumerate().filter(|_| !is_exact) {
                let band = band(
                    self,
                    &misfit,
                    (&maximum, &draws.values),
                    group,
                    &times,
                    watch,
                );
                bands.push((own.clone(), band));
            }
        }
        Ok(Solution {
            misfit,
            maximum,
            failure,
            profiles,
            draws,
            bands,
        })
    }

    /// Checks the fitted values of the group that runs latest.
    pub(super) fn check(&self, point: &[f64]) -> Option<Accuracy> {
        let (runner, counts) = (self.runner.as_ref()?, &self.counts);
        let (model, last) = (&runner.plain.model, counts.all.last()?);
        if !runner.solver.check
            || self.model.dynamics() != Dynamics::Flow
            || counts.time(last) == counts.groups.each[last.group].from
        {
            return None;
        }
        let values = match self.known.get() {
            Some((known, values)) if known == point => values.clone(),
            _ => self.solve(point, false, &|_| true).ok()?.maximum.fit.values,
        };
        let misfit = Misfit::new(self, runner, point).ok()?;
        let points = [misfit.parameters(&misfit.run(&values, last.group)).1];
        let (times, within) = (
            &misfit.times[last.group],
            counts.groups.each[last.group].within(),
        );
        let check = Check::new(model, &runner.solver, &points, 1);
        check
            .over(misfit.from[last.group], times[last.sample])
            .run(|solver, points| {
                let point = misfit.point(last.group, &points[0], times);
                let course = Flow::new(model, solver, Samples::default().samples()).run_one(point);
                let columns = runner.plain.read(&course, &point, &mut Scratch::default());
                let mut quantities = Vec::new();
                for (series, column) in counts.series.iter().zip(columns.unwrap_or_default()) {
                    let size = column.iter().fold(0.0, |size, x| x.abs().max(size));
                    let name = |time: &f64| {
                        let time = words::digits(*time, 7);
                        format!("the fitted {} at t = {time}{within}", series.column.name)
                    };
                    let quantity =
                        |(time, value)| Quantity::new(name(time), value).scale(0.01 * size);
                    quantities.extend(times.iter().zip(column).map(quantity));
                }
                vec![course.failure.map_or(Ok(quantities), Err)]
            })
    }
}

impl Solution<'_> {
    /// Whether a profile came upon a better fit, so that none is measured from the best.
    pub fn is_beaten(&self) -> bool {
        (self.profiles.iter().flatten()).any(|profile| profile.ends.contains(&End::Beaten))
    }

    pub fn profile(&self, number: usize) -> Option<&Profile> {
        self.profiles
            .get(number)?
            .as_ref()
            .filter(|_| !self.is_beaten())
    }
}
