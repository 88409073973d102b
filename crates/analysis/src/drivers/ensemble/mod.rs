//! `[ensemble]`: many runs become one row.

mod aggregates;
mod bands;
mod headline;
mod pool;
mod statistics;

use std::ops::Range;

use limiar_model::document::{Item, Shape, Table as Settings};
use limiar_model::{Model, keys, random};
use limiar_table::{Column, Content, Field, Schema, Statistic, columns, fields, tables, words};

pub use bands::QUANTILES;
pub(crate) use pool::Pool;

use super::{DriverKind, MAX_POINTS, Points, Setter, Sweep, sweep};
use crate::columns::{MESSAGE, SEED, STATUS};
use crate::features::Feature;
use crate::kinds::AnyAnalysis;
use crate::setup::Setup;
use bands::Banding;
use statistics::Statistics;

tables!(
    RUNS_TABLE = "runs",
    BANDS_TABLE = "bands",
    UNPOOLED = "#runs"
);

fields! {
    RUN: usize = "run";
    RUN_SEED: usize = "run_seed", optional = true;
    RUNS: usize = "runs";
    FAILED: usize = "failed";
}

/// The columns that it gives in any study.
pub(super) const COUNTS: [Field<usize>; 3] = [RUN, RUNS, FAILED];

/// The standard error of a plain mean.
pub const SE: Statistic = Statistic("_se");

pub(super) const KIND: DriverKind = DriverKind {
    name: "ensemble",
    about: "Repeats the analysis with other draws or other values of some parameters, and sums the runs up in one row.",
    keys: keys! {
        /// The number of runs of each member (default 1). Each has its own seed, hashed from `seed`, the member and the run.
        optional "runs": Shape::Count(1, MAX_POINTS as u64);
        /// The members: values of parameters and `cases`, as in [sweep].
        optional "over": Shape::Any;
        /// The columns of the summary, as in { risk = "mean(f_max > 1.2)" }: formulas of `mean`, `sd`, `min`, `max`, `median`
        /// and `quantile`. The default is the mean and `sd` of [outputs] and of the analysis's main columns.
        optional "statistics": statistics::SHAPE;
    },
    varies: &["ensemble", "over"],
};

/// The shape of `over`, for the reference.
pub const OVER: Shape = Shape::Table(sweep::KEYS);

/// The runs at each point.
pub struct Ensemble {
    /// The members; one without keys if there is no `over`.
    pub over: Sweep,
    /// The runs of each.
    pub runs: usize,
    /// The study's seed, if the model has one.
    pub seed: Option<u64>,
    /// The summary of one run: the analysis's columns and `[outputs]`.
    pub columns: Vec<Column>,
    /// The statistics, without their standard errors.
    pub statistics: Vec<Column>,
    /// The formula of each.
    pub formulas: Vec<String>,
    /// The quantities whose quantiles are in [`BANDS_TABLE`].
    pub banded: Vec<Column>,
    given: Option<Item>,
    /// These are known once the analysis is.
    compiled: Option<Statistics>,
    banding: Option<Banding>,
    seeds: Option<Column>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Ensemble {
    let (model, before) = (setup.model, setup.problems.len());
    let settings = settings.checked(KIND.keys, setup.problems);
    if let Some(over) = settings.get("over").filter(|over| over.table().is_none()) {
        let hint = "name what the members differ in, as in { year = [2018, 2019] } or { cases = \"draws.csv\" }";
        setup.mistake(&over.place, "`over` must be a table", hint);
    }
    let over = settings.table("over").map(|over| sweep::build(over, setup));
    let (over, runs) = (over.unwrap_or_default(), settings.count("runs"));
    let has_seed = model.parameter(SEED.name).is_some();
    let has_chance = [Feature::Draws, Feature::Noise, Feature::Space]
        .iter()
        .any(|own| own.is_in(model));
    if runs.is_none() && settings.get("over").is_none() && setup.problems.len() == before {
        let hint = "write runs = 1000, or over = { year = [2018, 2019] }, or both";
        setup.mistake(&settings.place, "[ensemble] needs `runs` or `over`", hint);
    } else if model.definition(SEED.name).is_some() {
        let hint = "give it a number under [parameters]; the seed of each run is hashed from that";
        setup.mistake(
            &settings.place,
            "with [ensemble], `seed` cannot be a formula",
            hint,
        );
    } else if runs > Some(1) && !has_chance && setup.is_sound {
        let warning = "the model has no draws or noise, so the `runs` of a member are all the same";
        setup.warnings.push(warning.into());
    }
    let ensemble = Ensemble {
        over,
        runs: runs.unwrap_or(1),
        seed: has_seed.then(|| setup.seed()),
        columns: Vec::new(),
        statistics: Vec::new(),
        formulas: Vec::new(),
        banded: Vec::new(),
        given: settings.get("statistics").cloned(),
        compiled: None,
        banding: None,
        seeds: None,
    };
    if ensemble.size() > MAX_POINTS {
        let message = format!(
            "the ensemble passes the limit of {}",
            words::count(MAX_POINTS, "run")
        );
        (setup.problems.passed_limit(&settings.place, message))
            .hint("take fewer `runs` or members");
    }
    ensemble
}

impl Ensemble {
    /// The number of runs, of all members.
    pub fn size(&self) -> usize {
        self.over.size().saturating_mul(self.runs)
    }

    /// Takes the `columns` of a run, of which the last are `outputs`, and gives those of the summary.
    pub(crate) fn bind(
        &mut self,
        analysis: &AnyAnalysis,
        columns: &[Column],
        outputs: &[Column],
        keeps_details: bool,
        setup: &mut Setup<'_>,
    ) -> Vec<Column> {
        let usual = columns![..headline::headline(analysis), ..outputs];
        let (statistics, summary) = Statistics::read(
            self.given.as_ref(),
            columns,
            &usual,
            self.over.keys(),
            setup,
        );
        (self.statistics, self.formulas) = statistics.named.iter().cloned().unzip();
        (self.columns, self.compiled) = (columns.to_vec(), Some(statistics));
        self.banding = keeps_details
            .then(|| Banding::new(analysis, self.size(), columns.len(), setup))
            .flatten();
        self.banded = self
            .banding
            .as_ref()
            .map_or(Vec::new(), |own| own.quantities.clone());
        let is_taken = setup.is_varied(SEED.name) || columns.iter().any(|column| *column == SEED);
        self.seeds = self
            .seed
            .map(|_| if is_taken { RUN_SEED } else { SEED }.column());
        columns![..summary, RUNS, FAILED]
    }

    /// Its detail tables.
    pub(crate) fn tables(&self) -> Vec<Schema> {
        let keys = self.over.keys();
        let is_new = |own: &&Column| {
            keys.iter()
                .all(|key| key.name != own.name || key.content == Content::Text)
        };
        let own = self.columns.iter().filter(is_new);
        let runs = columns![..keys, RUN, ..&self.seeds, ..own, STATUS, MESSAGE];
        let bands = self.banding.as_ref().map(Banding::schema);
        [Schema::new(RUNS_TABLE, runs)]
            .into_iter()
            .chain(bands)
            .collect()
    }

    /// Whether it reads the analysis's detail tables.
    pub(crate) fn has_bands(&self) -> bool {
        self.banding.is_some()
    }

    /// The cells of its detail tables at one point, and those that are held to work them out.
    pub(crate) fn cells(&self) -> [f64; 2] {
        let runs = self.size() as f64 * (self.over.keys().len() + self.columns.len() + 4) as f64;
        let bands = self.banding.as_ref().map_or([0.0; 2], Banding::cells);
        bands.map(|bands| runs + bands)
    }

    /// The parameter values of some runs, which are numbered through `points`. The seed of a run
    /// depends on nothing else of its point than `seed`, so every point meets the same draws.
    pub(crate) fn parameters(
        &self,
        model: &Model,
        points: &dyn Points,
        runs: Range<usize>,
    ) -> Vec<Vec<f64>> {
        let (size, seed, defaults) = (self.size(), model.parameter(SEED.name), model.defaults());
        let (mut outer, mut inner) = (Setter::new(model, points), Setter::new(model, &self.over));
        let (mut point, mut member, mut all) =
            (Vec::new(), Vec::new(), Vec::with_capacity(runs.len()));
        for number in runs {
            let (index, run) = (number % size / self.runs, number % self.runs);
            if all.is_empty() || (index, run) == (0, 0) {
                point = outer.set(number / size, &defaults);
            }
            if all.is_empty() || run == 0 {
                member = inner.set(index, &point);
            }
            let values = all.push_mut(member.clone());
            if let Some(seed) = seed.map(|i| &mut values[i]) {
                // Adding 0 makes −0 the same seed as 0, and 53 bits are a whole number exactly.
                *seed = (random::bits((*seed + 0.0).to_bits(), &[index as u64, run as u64]) >> 11)
                    as f64;
            }
        }
        all
    }
}
