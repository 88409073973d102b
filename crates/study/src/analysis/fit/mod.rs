//! Parameters from data: `fit`.

mod counts;
mod misfit;
mod remarks;
mod runner;
mod show;
mod unknowns;

use std::sync::OnceLock;

use limiar_estimate::fit::{Estimate, Fit, NoFit, least_squares};
use limiar_input::TABLE_SHAPE;
use limiar_model::Dynamics;
use limiar_model::document::{Key, Shape, Table as Settings};

use super::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::ranges::{self, RANGES};
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;
use counts::{Counts, OBSERVED};
use misfit::Misfit;
use runner::Runner;
use unknowns::Unknowns;

const STARTS: usize = 32;
/// The intervals of the curve that is drawn through the counts.
const CURVE: usize = 400;
const MODEL_FILE: &str = "fitted.toml";

pub const KINDS: &[Kind] = &[Kind {
    name: "fit",
    about: "Estimates parameters and starting values from counts, by least squares, and writes the fitted model.",
    keys: &[
        Key::required(
            "data",
            TABLE_SHAPE,
            "The table of counts: CSV, TSV or xlsx.",
        ),
        Key::required("time", Shape::Text, "The column with the times or dates."),
        Key::required(
            "observe",
            Shape::Map(&Shape::OrTable(&Shape::Text, OBSERVED)),
            "For each state, definition or formula that was counted, its column (or, in long form, the label of its rows), as in { N = \"Prey\" }.",
        ),
        Key::required(
            "estimate",
            RANGES,
            "The range of each parameter to estimate, as in { r = [0.1, 5] }. A state's name stands for its starting value.",
        ),
        Key::optional(
            "scale",
            Shape::Choice(&["plain", "linear", "log"]),
            "Whether counts (`plain` or `linear`, the default) or their logarithms (`log`) are compared with the model.",
        ),
        Key::optional(
            "offset",
            Shape::Positive,
            "What is added to counts and model before logarithms are taken, so that zeros can be used.",
        ),
        Key::optional(
            "from",
            Shape::Number,
            "The time at which the states have their starting values (default 0).",
        ),
        Key::optional(
            "starts",
            Shape::Count(1, 4096),
            "The number of points that the search starts from (default 32).",
        ),
    ],
    build,
}];

struct Fitting {
    counts: Counts,
    unknowns: Unknowns,
    starts: usize,
    time: Column,
    /// The states, and then whatever else is observed.
    drawn: Vec<Column>,
    /// Absent if the study has mistakes, and so is never run.
    runner: Option<Runner>,
    /// A point and its estimates, so that the accuracy check of a single fit need not repeat it.
    known: OnceLock<(Vec<f64>, Vec<f64>)>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    if !setup.needs_states("fit", &settings.place) {
        return None;
    }
    let unknowns = Unknowns::read(settings, setup);
    let counts = Counts::read(settings, setup);
    let (n, k) = (counts.all.len(), unknowns.each.len());
    if setup.problems.is_empty() && n <= k {
        let (data, values) = (words::count(n, "count"), words::count(k, "value"));
        (setup.problems.add(
            settings.place_of("estimate"),
            format!("too few data: {data} cannot determine {values}"),
        ))
        .hint(format!(
            "it takes at least {} counts; add data, or estimate less",
            k + 1
        ));
    }
    let mut drawn = setup.states();
    let others = counts.series.iter().map(|series| &series.column);
    drawn.extend(
        others
            .filter(|column| setup.model.state(&column.name).is_none())
            .cloned(),
    );
    Some(Box::new(Fitting {
        runner: Runner::new(&unknowns, &counts, setup),
        starts: settings.count("starts").unwrap_or(STARTS),
        time: setup.time(),
        drawn,
        known: OnceLock::new(),
        counts,
        unknowns,
    }))
}

impl Fitting {
    /// The fit at a point of the study, or a status and a message.
    fn solve<'a>(
        &'a self,
        runner: &'a Runner,
        point: &[f64],
    ) -> Result<(Misfit<'a>, Fit), (&'static str, String)> {
        let mut misfit = Misfit::new(runner, &self.counts, &self.unknowns, point);
        let unknowns = self.unknowns.guessed(point);
        let seed = super::seed(&self.unknowns.original, point);
        let mut found = least_squares(&misfit, &unknowns, self.starts, seed);
        // A slope can be infinite where the model is not, as that of a root is at 0.
        if matches!(found, Err(NoFit::NothingRuns)) && misfit.forgo_tangents() {
            found = least_squares(&misfit, &unknowns, self.starts, seed);
        }
        match found {
            Ok(fit) => Ok((misfit, fit)),
            Err(_) => {
                let why = misfit.why_not(
                    &unknowns
                        .iter()
                        .map(|unknown| unknown.guess())
                        .collect::<Vec<_>>(),
                );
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
        let statistics = [
            fit.rss.into(),
            aic.into(),
            precision.sigma.into(),
            Cell::from(counts.all.len()),
        ];
        batch.summary(
            point,
            statistics
                .into_iter()
                .chain(fit.values.iter().map(|&x| x.into())),
        );
        for warning in remarks::warnings(self, fit, &precision) {
            batch.warn(point, &warning);
        }
        if !fit.converged {
            batch.fail(point, "not-converged", "the fit was still improving at its limit of iterations; narrow the ranges, or estimate less");
        }
        if !batch.wants_details() {
            return;
        }
        for (i, unknown) in self.unknowns.each.iter().enumerate() {
            let errors = match precision.estimates[i] {
                Estimate::Determined {
                    std_error,
                    interval: [lower, upper],
                } if fit.converged => [std_error, lower, upper],
                _ => [f64::NAN; 3],
            };
            let cells = [Cell::Text(&unknown.column.name), fit.values[i].into()];
            let note = remarks::note(&precision, i).into();
            batch.row(
                0,
                point,
                cells
                    .into_iter()
                    .chain(errors.map(Cell::from))
                    .chain([note]),
            );
        }
        let times = self.curve_times();
        let courses = [&counts.times, &times].map(|times| misfit.columns(&fit.values, times));
        let [fitted, curve] = match courses {
            [Ok(fitted), Ok(curve)] => [fitted, curve],
            [Err(why), _] | [_, Err(why)] => return batch.fail(point, "no-fit", &why),
        };
        for (count, residual) in counts.all.iter().zip(&fit.residuals) {
            let name = Cell::Text(&counts.series[count.series].column.name);
            let numbers = [
                count.value,
                fitted[count.series][count.sample],
                0.0 - residual,
            ];
            let time = counts.times[count.sample].into();
            batch.row(
                1,
                point,
                [time, name].into_iter().chain(numbers.map(Cell::from)),
            );
        }
        let (series, states) = curve.split_at(counts.series.len());
        let is_state = |name: &str| self.unknowns.original.state(name).is_some();
        let others =
            (series.iter().zip(&counts.series)).filter(|(_, own)| !is_state(&own.column.name));
        let columns: Vec<&Vec<f64>> = states.iter().chain(others.map(|other| other.0)).collect();
        for (row, time) in times.iter().enumerate() {
            batch.row(
                2,
                point,
                [*time]
                    .into_iter()
                    .chain(columns.iter().map(|column| column[row])),
            );
        }
        if fit.converged {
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
        let statistics = [
            Column::number("rss")
                .label("RSS")
                .about("residual sum of squares"),
            Column::number("aic").label("AIC"),
            Column::number("residual_sd")
                .label("s")
                .about("residual standard deviation"),
            Column::count("observations"),
        ];
        let estimates = self
            .unknowns
            .each
            .iter()
            .map(|unknown| unknown.column.clone());
        statistics.into_iter().chain(estimates).collect()
    }

    fn tables(&self) -> Vec<Schema> {
        let numbers = |names: &'static [&str]| names.iter().map(|&name| Column::number(name));
        let estimates = [Column::text("parameter")].into_iter().chain(numbers(&[
            "value",
            "std_error",
            "lower",
            "upper",
        ]));
        let counted = [self.time.clone(), Column::text("quantity")].into_iter();
        vec![
            Schema::new("estimates", estimates.chain([Column::text("note")])),
            Schema::new(
                "fitted",
                counted.chain(numbers(&["observed", "fitted", "residual"])),
            ),
            Schema::new(
                "curve",
                [self.time.clone()].into_iter().chain(self.drawn.clone()),
            ),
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
            steps,
            cells: 5.0 * n + (states + 1.0) * (CURVE as f64).max(2.0 * times),
            memory: 8.0 * starts * (8.0 + 2.0 * k) * (2.0 * n + times * states),
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let runner = self.runner.as_ref().ok_or(Stopped)?;
        for (point, parameters) in batch.points().iter().enumerate() {
            match self.solve(runner, parameters) {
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
                _ => self.solve(runner, point).ok()?.1.values,
            };
            Some(self.unknowns.parameters(point, &values))
        })
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        show::findings(self, results)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        show::figures(self, results, album);
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut unknowns = self.unknowns.each.iter();
        unknowns
            .any(|unknown| unknown.column.name == name)
            .then(|| "estimated".into())
    }

    fn methods(&self) -> String {
        let unknowns: Vec<String> = (self.unknowns.each.iter())
            .map(|unknown| {
                unknown.role().to_owned() + &ranges::describe(&unknown.column.name, &unknown.span)
            })
            .collect();
        let series: Vec<String> = self
            .counts
            .series
            .iter()
            .map(|series| format!("`{}`", series.column.name))
            .collect();
        let scale = match self.counts.offset {
            None => "the counts".into(),
            Some(0.0) => "the logarithms of the counts".into(),
            Some(offset) => format!("ln(count + {offset})"),
        };
        let weighted = if self.counts.series.iter().any(|series| series.weight != 1.0) {
            "weighted "
        } else {
            ""
        };
        format!(
            "The model was fitted to {} of {} by {weighted}least squares on {scale}, with a bounded Levenberg–Marquardt method from {}, to estimate {}. {} Standard errors come from the linearised model, and 95% intervals from Student's t distribution.",
            words::count(self.counts.all.len(), "count"),
            words::list(&series),
            words::count(self.starts, "start"),
            words::list(&unknowns),
            self.runner
                .as_ref()
                .map(Runner::methods)
                .unwrap_or_default(),
        )
    }
}
