//! Parameters from data: `fit`.

mod counts;
mod misfit;
mod remarks;
mod runner;

mod unknowns;

use std::sync::OnceLock;

use counts::{Counts, SERIES_KEYS};
use limiar_estimate::fit::{Estimate, Fit, NoFit, least_squares};
use limiar_input::TABLE_SHAPE;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, keys};
use limiar_stability::Watch;
use limiar_table::{Column, Schema, Text, columns, fields, tables, words};
use misfit::{Misfit, Watched};
use runner::Runner;
use unknowns::Unknowns;

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{PARAMETER, QUANTITY, T, VALUE};
use crate::ranges::RANGES;
use crate::seed;
use crate::setup::Setup;

const STARTS: usize = 32;
/// The intervals of the curve that is drawn through the counts.
const CURVE: usize = 400;
/// The file with the fitted model.
pub const MODEL_FILE: &str = "fitted.toml";

pub(super) const ABOUT: &str = "Estimates parameters and starting values from counts, by least squares, and writes the fitted model.";
pub(super) const KEYS: &[Key] = keys! {
    /// The table of counts: CSV, TSV or xlsx.
    required "data": TABLE_SHAPE;
    /// The column with the times or dates.
    required "time": Shape::Text;
    /// For each state, definition or formula that was counted, its column (or, in long form, the label of its rows), as
    /// in { N = "Prey" }.
    required "observe": Shape::Map(&Shape::OrTable(&Shape::Text, SERIES_KEYS));
    /// The range of each parameter to estimate, as in { r = [0.1, 5] }. A state's name stands for its starting value.
    required "estimate": RANGES;
    /// Whether counts (`plain` or `linear`, the default) or their logarithms (`log`) are compared with the model.
    optional "scale": Shape::Choice(&["plain", "linear", "log"]);
    /// What is added to counts and model before logarithms are taken, so that zeros can be used.
    optional "offset": Shape::Positive;
    /// The time at which the states have their starting values (default 0).
    optional "from": Shape::Number;
    /// The number of points that the search starts from (default 32).
    optional "starts": Shape::Count(1, 4096);
};

tables!(
    ESTIMATES_TABLE = "estimates",
    FITTED_TABLE = "fitted",
    CURVE_TABLE = "curve"
);

fields! {
    RSS: f64 = "rss", label = "RSS", about = "residual sum of squares";
    AIC: f64 = "aic", label = "AIC";
    RESIDUAL_SD: f64 = "residual_sd", label = "s", about = "residual standard deviation";
    OBSERVATIONS: usize = "observations";
    STD_ERROR: f64 = "std_error";
    LOWER: f64 = "lower";
    UPPER: f64 = "upper";
    NOTE: Text = "note";
    OBSERVED: f64 = "observed";
    FITTED: f64 = "fitted";
    RESIDUAL: f64 = "residual";
}

/// A fit to counts.
pub struct Fitting {
    /// The data.
    pub counts: Counts,
    /// What is estimated.
    pub unknowns: Unknowns,
    /// The number of first guesses.
    pub starts: usize,
    /// The column of time.
    pub time: Column,
    /// The states, and then whatever else is observed.
    drawn: Vec<Column>,
    /// Absent if the study has mistakes, and so is never run.
    pub runner: Option<Runner>,
    /// A point and its estimates, so that the accuracy check of a single fit need not repeat it.
    known: OnceLock<(Vec<f64>, Vec<f64>)>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Fitting> {
    if !setup.needs_states(&settings.place) {
        return None;
    }
    let unknowns = Unknowns::read(settings, setup);
    let counts = Counts::read(settings, setup);
    let (n, k) = (counts.all.len(), unknowns.each.len());
    if setup.problems.is_empty() && n <= k {
        let (data, values) = (words::count(n, "count"), words::count(k, "value"));
        let message = format!("too few data: {data} cannot determine {values}");
        let hint = format!(
            "it takes at least {} counts; add data, or estimate less",
            k + 1
        );
        setup.mistake(settings.place_of("estimate"), message, hint);
    }
    let mut drawn = setup.states();
    let others = counts.series.iter().map(|series| &series.column);
    drawn.extend(
        others
            .filter(|column| setup.model.state(&column.name).is_none())
            .cloned(),
    );
    Some(Fitting {
        runner: Runner::new(&unknowns, &counts, setup),
        starts: settings.count("starts").unwrap_or(STARTS),
        time: setup.time(),
        drawn,
        known: OnceLock::new(),
        counts,
        unknowns,
    })
}

impl Fitting {
    /// The fit at a point of the study, or a status and a message.
    fn solve<'a>(
        &'a self,
        runner: &'a Runner,
        point: &[f64],
        watch: Watch<'_>,
    ) -> Result<(Misfit<'a>, Fit), (&'static str, String)> {
        let mut misfit = Misfit::new(runner, &self.counts, &self.unknowns, point);
        let unknowns = self.unknowns.guessed(point);
        let seed = seed(&self.unknowns.original, point);
        let mut found = least_squares(&Watched(&misfit, watch), &unknowns, self.starts, seed);
        // A slope can be infinite where the model is not, as that of a root is at 0.
        if matches!(found, Err(NoFit::NothingRuns)) && misfit.forgo_tangents() {
            found = least_squares(&Watched(&misfit, watch), &unknowns, self.starts, seed);
        }
        match found {
            Ok(fit) => Ok((misfit, fit)),
            Err(_) => {
                let why = misfit.why_not(&Vec::from_iter(unknowns.iter().map(|own| own.guess())));
                Err((
                    "no-fit",
                    format!(
                        "the model could not follow the data from any start within the ranges; from the first, {why}"
                    ),
                ))
            }
        }
    }

    fn record(&self, misfit: &Misfit<'_>, fit: &Fit, point: usize, batch: &mut Batch<'_>) {
        let (precision, counts) = (fit.precision(), &self.counts);
        let aic = fit.aic().map(|aic| aic + counts.change_of_scale());
        let mut row = batch.summary(point);
        row.set(RSS, fit.rss).set(AIC, aic);
        row.set(RESIDUAL_SD, precision.sigma)
            .set(OBSERVATIONS, counts.all.len());
        for (unknown, &value) in self.unknowns.each.iter().zip(&fit.values) {
            row.number(&unknown.column, value);
        }
        let failure = remarks::failure(self, fit, &precision, &batch.points()[point]);
        match &failure {
            Some(why) => batch.fail(point, "not-converged", why),
            None => (remarks::warnings(self, fit, &precision).iter())
                .for_each(|warning| batch.warn(point, warning)),
        }
        if !batch.wants_details() {
            return;
        }
        for (i, unknown) in self.unknowns.each.iter().enumerate() {
            let mut row = batch.row(ESTIMATES_TABLE, point);
            row.set(PARAMETER, &*unknown.column.name)
                .set(VALUE, fit.values[i]);
            if let Estimate::Determined {
                std_error,
                interval,
            } = precision.estimates[i]
                && failure.is_none()
            {
                row.set(STD_ERROR, std_error)
                    .set(LOWER, interval[0])
                    .set(UPPER, interval[1]);
            }
            row.set(
                NOTE,
                remarks::note(&precision, i).filter(|_| failure.is_none()),
            );
        }
        if limiar_simulate::may_be_undecided(&self.unknowns.model) {
            batch.warn_undecided(point, misfit.undecided(&fit.values).as_deref());
        }
        let times = self.curve_times();
        let courses = [&counts.times, &times].map(|times| misfit.columns(&fit.values, times));
        let [fitted, curve] = match courses {
            [Ok(fitted), Ok(curve)] => [fitted, curve],
            [Err(why), _] | [_, Err(why)] => return batch.fail(point, "no-fit", &why),
        };
        for (count, residual) in counts.all.iter().zip(&fit.residuals) {
            (batch
                .row(FITTED_TABLE, point)
                .set(T, counts.times[count.sample]))
            .set(QUANTITY, &*counts.series[count.series].column.name)
            .set(OBSERVED, count.value)
            .set(FITTED, fitted[count.series][count.sample])
            .set(RESIDUAL, 0.0 - residual);
        }
        let (series, states) = curve.split_at(counts.series.len());
        let is_state = |name: &str| self.unknowns.original.state(name).is_some();
        let others =
            (series.iter().zip(&counts.series)).filter(|(_, own)| !is_state(&own.column.name));
        let columns: Vec<&Vec<f64>> = states.iter().chain(others.map(|other| other.0)).collect();
        for (row, time) in times.iter().enumerate() {
            let values = columns.iter().map(|column| column[row]);
            (batch.row(CURVE_TABLE, point).set(T, *time)).numbers(&self.drawn, values);
        }
        if failure.is_none() {
            let file = self
                .unknowns
                .model_file(&batch.points()[point], &fit.values, counts);
            batch.file(point, MODEL_FILE, &file);
        }
    }

    fn curve_times(&self) -> Vec<f64> {
        let (from, until) = (self.counts.from, self.counts.until());
        let intervals = CURVE.max(2 * self.counts.times.len());
        let mut times: Vec<f64> = (0..=intervals)
            .map(|i| (from + (until - from) * i as f64 / intervals as f64).min(until))
            .collect();
        if self.unknowns.original.dynamics() == Dynamics::Map {
            times.iter_mut().for_each(|time| *time = time.round());
        }
        times.dedup();
        times
    }
}

impl Analysis for Fitting {
    fn summary(&self) -> Vec<Column> {
        let estimates = self.unknowns.each.iter().map(|unknown| &unknown.column);
        columns![RSS, AIC, RESIDUAL_SD, OBSERVATIONS, ..estimates]
    }

    fn tables(&self) -> Vec<Schema> {
        let estimates = columns![PARAMETER, VALUE, STD_ERROR, LOWER, UPPER, NOTE];
        let fitted = columns![&self.time, QUANTITY, OBSERVED, FITTED, RESIDUAL];
        vec![
            Schema::new(ESTIMATES_TABLE, estimates),
            Schema::new(FITTED_TABLE, fitted),
            Schema::new(CURVE_TABLE, columns![&self.time, ..&self.drawn]),
        ]
    }

    fn effort(&self) -> Effort {
        let (n, k) = (
            self.counts.all.len() as f64,
            self.unknowns.each.len() as f64 + 1.0,
        );
        let (states, times) = (self.drawn.len() as f64, self.counts.times.len() as f64);
        let steps = self.runner.as_ref().map_or(0.0, Runner::steps).max(times);
        let starts = self.starts as f64;
        Effort {
            seconds: 40.0 * starts * k * (steps * states * 1e-8 + n * k * 1e-8),
            // It depends on how wild the trials are, and on how often the search starts again.
            is_unforeseeable: true,
            steps,
            cells: 5.0 * n + (states + 1.0) * (CURVE as f64).max(2.0 * times),
            memory: 8.0 * starts * (8.0 + 2.0 * k) * (2.0 * n + times * states),
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let runner = self.runner.as_ref().ok_or(Stopped)?;
        for (point, parameters) in batch.points().iter().enumerate() {
            let solve = |watch: Watch<'_>| {
                Some(self.solve(runner, parameters, watch)).filter(|_| watch(1.0))
            };
            match batch.watched(point, solve)? {
                Ok((misfit, fit)) => {
                    self.known
                        .get_or_init(|| (parameters.clone(), fit.values.clone()));
                    self.record(&misfit, &fit, point, batch);
                }
                Err((status, message)) => batch.fail(point, status, &message),
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        let (runner, point) = (self.runner.as_ref()?, points.first()?);
        runner.verify(&self.counts, || {
            let values = match self.known.get() {
                Some((known, values)) if known == point => values.clone(),
                _ => self.solve(runner, point, &|_| true).ok()?.1.values,
            };
            Some(self.unknowns.parameters(point, &values))
        })
    }
}
