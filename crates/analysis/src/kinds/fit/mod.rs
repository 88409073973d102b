//! Parameters from data: `fit`.

mod band;
mod counts;
mod fitted;
mod groups;
mod misfit;
mod record;
mod remarks;
mod residuals;
mod runner;
mod series;
mod solution;
mod unknowns;

use std::sync::OnceLock;

pub use band::BAND_DRAWS;
use counts::Counts;
pub use fitted::input_copies;
pub use limiar_estimate::fit::{Errors, FALL};
use limiar_input::TABLE_SHAPE;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Model, keys};
use limiar_stability::Watch;
use limiar_table::{Column, Schema, Text, columns, fields, tables, words};
use record::Record;
use runner::Runner;
use series::{ERRORS, SERIES_KEYS};
use unknowns::{RANGE_KEYS, Unknowns};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{DATE, PARAMETER, QUANTITY, T, VALUE};
use crate::setup::Setup;

const STARTS: usize = 32;
/// The intervals of the curve that is drawn through the counts.
const CURVE: usize = 400;
/// The same for its band.
const BAND: usize = 200;
/// The file with the fitted model.
pub const MODEL_FILE: &str = "fitted.toml";

pub(super) const ABOUT: &str = "Estimates parameters and starting values from counts, by least squares or maximum likelihood, with their uncertainty, and writes the fitted model.";
pub(super) const KEYS: &[Key] = keys! {
    /// The table of counts: CSV, TSV or xlsx.
    required "data": TABLE_SHAPE;
    /// The column with the times or dates. For a model without states, whatever its curve is a function of.
    required "time": Shape::Text;
    /// For each state, definition or formula that was counted, its column (or, in long form, the label of its rows), as
    /// in { N = "Prey" }.
    required "observe": Shape::Map(&Shape::OrTable(&Shape::Text, SERIES_KEYS));
    /// The range of each parameter to estimate, as in { r = [0.1, 5] }. A state's name stands for its starting value.
    required "estimate": Shape::Map(&Shape::OrTable(&Shape::Range, RANGE_KEYS));
    /// How the counts scatter about the model: `normal` (the default), `poisson`, or `negbinomial`, which also estimates
    /// their `dispersion`.
    optional "errors": ERRORS;
    /// The column, or columns, that tell cages or plots apart. Each is a run of the model, and other columns that are
    /// named after parameters set them.
    optional "group": Shape::List(&Shape::Text);
    /// The number of parameter sets to write to draws.csv. They carry the fit's uncertainty, and are ready for `cases`.
    optional "draws": Shape::Count(0, 1_000_000);
    /// Whether counts (`plain` or `linear`, the default) or their logarithms (`log`) are compared with the model.
    optional "scale": Shape::Choice(&["plain", "linear", "log"]);
    /// What is added to counts and model before logarithms are taken, so that zeros can be used.
    optional "offset": Shape::Positive;
    /// The time at which the states have their starting values (default 0). It may read a parameter that a group sets.
    optional "from": Shape::Formula;
    /// The number of points that the search starts from (default 32).
    optional "starts": Shape::Count(1, 4096);
};

tables!(
    ESTIMATES_TABLE = "estimates",
    FITTED_TABLE = "fitted",
    CURVE_TABLE = "curve",
    BAND_TABLE = "band",
    PROFILES_TABLE = "profiles",
    DRAWS_TABLE = "draws"
);

fields! {
    RSS: f64 = "rss", label = "RSS", about = "residual sum of squares";
    AIC: f64 = "aic", label = "AIC";
    LOG_LIKELIHOOD: f64 = "log_likelihood", optional = true, label = "ln L", about = "log-likelihood";
    RESIDUAL_SD: f64 = "residual_sd", label = "s", about = "residual standard deviation";
    OBSERVATIONS: usize = "observations";
    DISPERSION: f64 = "dispersion", optional = true, label = "k", about = "dispersion";
    GROUP: Text = "group", optional = true;
    STD_ERROR: f64 = "std_error";
    LOWER: f64 = "lower";
    UPPER: f64 = "upper";
    NOTE: Text = "note";
    PROFILE_LOWER: f64 = "profile_lower", optional = true;
    PROFILE_UPPER: f64 = "profile_upper", optional = true;
    PROFILE_NOTE: Text = "profile_note", optional = true;
    PROFILE_FALL: f64 = "profile_fall", about = "fall in log-likelihood";
    OBSERVED: f64 = "observed";
    FITTED: f64 = "fitted";
    RESIDUAL: f64 = "residual";
    DRAW: usize = "draw";
}

/// Which of the columns that are left out if a study has taken their names are there.
pub struct Added {
    /// `log_likelihood`
    pub log_likelihood: bool,
    /// `group`, among the estimates.
    pub group: bool,
    /// Those that start with `profile_`, and the table of profiles.
    pub profiles: bool,
    /// `date`
    pub date: bool,
}

/// A fit to counts.
pub struct Fitting {
    /// The study's model.
    pub model: Model,
    /// The data.
    pub counts: Counts,
    /// What is estimated.
    pub unknowns: Unknowns,
    /// The number of first guesses.
    pub starts: usize,
    /// The number of draws.
    pub draws: usize,
    /// The column of time.
    pub time: Column,
    /// The columns that it has beyond those that every fit has.
    pub added: Added,
    /// The states, and then whatever else is observed.
    drawn: Vec<Column>,
    /// Absent if the study has mistakes, and so is never run.
    pub runner: Option<Runner>,
    /// A point and its estimates, so that the accuracy check of a single fit need not repeat it.
    known: OnceLock<(Vec<f64>, Vec<f64>)>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Fitting> {
    let counts = Counts::read(settings, setup);
    let unknowns = Unknowns::read(settings, &counts, setup);
    if setup.is_sound {
        unknowns.check_demands(&counts, settings, setup);
    }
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
    let profiles = [
        PROFILE_LOWER.name,
        PROFILE_UPPER.name,
        PROFILE_NOTE.name,
        PROFILE_FALL.name,
    ];
    let added = Added {
        log_likelihood: !setup.is_taken(LOG_LIKELIHOOD.name),
        group: !setup.is_taken(GROUP.name) || !counts.groups.by.is_empty(),
        profiles: !profiles.iter().any(|name| setup.is_varied(name)),
        date: setup.model.calendar().is_some() && !setup.is_taken(DATE.name),
    };
    Some(Fitting {
        model: setup.model.clone(),
        runner: Runner::new(&unknowns, &counts, setup),
        starts: settings.count("starts").unwrap_or(STARTS),
        draws: settings.count("draws").unwrap_or(0),
        time: setup.time(),
        added,
        drawn,
        known: OnceLock::new(),
        counts,
        unknowns,
    })
}

impl Fitting {
    /// The values in a row of draws.csv, under the names by which `cases` sets them.
    fn draw_columns(&self) -> Vec<Column> {
        let entries = self.unknowns.entries.iter().map(|own| Column {
            name: own.parameter(),
            ..own.column.clone()
        });
        columns![
            ..entries,
            ..self.counts.has(Errors::NegBinomial).then_some(DISPERSION)
        ]
    }
}

impl Analysis for Fitting {
    fn summary(&self) -> Vec<Column> {
        let estimates = self.unknowns.each.iter().map(|own| &own.column);
        let added = self
            .added
            .log_likelihood
            .then(|| LOG_LIKELIHOOD.column().extra());
        let mut rss = RSS.column();
        if !self.counts.are_normal() {
            rss = rss.label("D").about("deviance");
        }
        columns![rss, AIC, ..added, RESIDUAL_SD, OBSERVATIONS, ..estimates]
    }

    fn tables(&self) -> Vec<Schema> {
        let (added, group) = (
            &self.added,
            (!self.counts.groups.by.is_empty()).then_some(GROUP),
        );
        let when = columns![
            ..group,
            &self.time,
            ..added.date.then(|| Column::date(DATE.name))
        ];
        let mut estimates = columns![PARAMETER, ..added.group.then_some(GROUP)];
        estimates.extend(columns![VALUE, STD_ERROR, LOWER, UPPER, NOTE]);
        if added.profiles {
            estimates.extend(columns![PROFILE_LOWER, PROFILE_UPPER, PROFILE_NOTE]);
        }
        let mut tables = vec![
            Schema::new(ESTIMATES_TABLE, estimates),
            Schema::new(
                FITTED_TABLE,
                columns![..&when, QUANTITY, OBSERVED, FITTED, RESIDUAL],
            ),
            Schema::new(CURVE_TABLE, columns![..&when, ..&self.drawn]),
            Schema::new(BAND_TABLE, columns![..&when, QUANTITY, LOWER, UPPER]),
        ];
        if added.profiles {
            tables.push(Schema::new(
                PROFILES_TABLE,
                columns![PARAMETER, ..group, VALUE, PROFILE_FALL],
            ));
        }
        if self.draws > 0 {
            let group = group.filter(|_| self.unknowns.entries.iter().any(|own| own.is_each));
            tables.push(Schema::new(
                DRAWS_TABLE,
                columns![DRAW, ..group, ..self.draw_columns()],
            ));
        }
        tables
    }

    fn effort(&self) -> Effort {
        let (counts, unknowns) = (&self.counts, &self.unknowns);
        let [n, k, entries, groups, states, series, times, starts, draws] = [
            counts.all.len(),
            unknowns.each.len() + 1,
            unknowns.entries.len() + 1,
            counts.groups.each.len(),
            self.drawn.len(),
            counts.series.len(),
            counts.extent().0,
            self.starts,
            self.draws,
        ]
        .map(|count| count as f64);
        let steps = (self.runner.as_ref())
            .map_or(0.0, |own| own.steps(counts))
            .max(times);
        let curves = (states + 1.0) * (CURVE as f64).max(2.0 * times) + 4.0 * series * BAND as f64;
        let draw_rows = if k > entries + 1.0 { groups } else { 1.0 };
        Effort {
            seconds: (40.0 * (starts + k) + 5.0 * draws)
                * (groups * entries * steps * states + n * k * k)
                * 1e-8,
            // It depends on how wild the trials are, and on how often the search starts again.
            is_unforeseeable: true,
            steps,
            cells: 5.0 * n + groups * curves + draws * draw_rows * (entries + 2.0),
            memory: 8.0 * starts * (8.0 + 2.0 * k) * (2.0 * n + times * states) + 8.0 * draws * k,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let with_details = batch.wants_details();
        for (point, parameters) in batch.points().iter().enumerate() {
            let solve = |watch: Watch<'_>| {
                Some(self.solve(parameters, with_details, watch)).filter(|_| watch(1.0))
            };
            let written = batch.watched(point, solve)?.and_then(|solution| {
                (self.known)
                    .get_or_init(|| (parameters.clone(), solution.maximum.fit.values.clone()));
                Record {
                    fitting: self,
                    solution: &solution,
                    batch,
                    point,
                }
                .write()
            });
            if let Err((status, message)) = written {
                batch.fail(point, status, &message);
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        self.check(points.first()?)
    }
}
