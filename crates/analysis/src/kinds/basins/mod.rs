//! `basins`: the attractors, and the starts that reach each.

mod grid;

use limiar_maps::{Basins, Fate, Form, Grid, Partition};
use limiar_model::course::Failure;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, keys};
use limiar_table::{Column, Field, Schema, Statistic, Text, columns, fields, tables};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{MAX, MESSAGE, MIN, TYPE};
use crate::setup::Setup;
use crate::simulation::{Check, Every, Quantity, Runner, engine, refuse};

pub use grid::describe;

pub(super) const ABOUT: &str =
    "The attractors that a grid of starts reaches, their kinds, and which start reaches which.";
pub(super) const KEYS: &[Key] = keys! {
    /// The range of starts of each state that varies, such as `{ n = [0, 1], p = [0, 0.5] }`. Others keep their own
    /// start. By default the first two vary, in a box that holds the equilibria.
    optional "box": Shape::Map(&Shape::Range);
    /// The starts along each side of the box (default for two sides: 200 in a map, 100 in a flow).
    optional "points": Shape::Count(2, 10_000_000);
    /// The longest time that a start is followed (default 10,000 in a map, 2000 in a flow).
    optional "until": Shape::Positive;
    /// The time after which a model that reads `t` repeats itself.
    optional "every": Shape::Formula;
    /// Whether to write the table `basins` (default true).
    optional "record": Shape::Flag;
};

tables!(ATTRACTORS_TABLE = "attractors", BASINS_TABLE = "basins");

fields! {
    ATTRACTORS: usize = "attractors", about = "attractors";
    ESCAPED: f64 = "escaped", about = "share escaped";
    ON_SADDLE: f64 = "on_saddle", about = "share on a saddle";
    FAILED: f64 = "failed", about = "share failed";
    UNDECIDED: f64 = "undecided", about = "share undecided";
    ATTRACTOR: usize = "attractor", about = "attractor";
    PERIOD: f64 = "period", about = "period";
    SHARE: f64 = "share", about = "share of the starts";
    LYAPUNOV_1: f64 = "lyapunov_1", label = "λ_{1}", about = "Lyapunov exponent";
    FATE: Text = "fate";
}

/// The fates of starts that reach no attractor: the word in `basins`, and the summary's column.
pub const FATES: [(Fate, &str, Field<f64>); 4] = [
    (Fate::Escapes, "escapes", ESCAPED),
    (Fate::Saddle, "saddle", ON_SADDLE),
    (Fate::Fails, "fails", FAILED),
    (Fate::Undecided, "undecided", UNDECIDED),
];

/// The fates of a grid of starts.
pub struct BasinMap {
    /// The model and the longest run.
    pub runner: Runner,
    /// The starts.
    pub grid: Grid,
    every: Option<Every>,
    records: bool,
    /// The columns of the states.
    pub states: Vec<Column>,
    basins: Option<Basins>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<BasinMap> {
    let model = setup.model;
    let usual = if model.dynamics() == Dynamics::Map {
        1e4
    } else {
        2e3
    };
    let until = settings.number("until").unwrap_or(usual);
    let runner = Runner::over(model.clone(), [None, Some(until)], settings, setup);
    let every = Every::read(settings, setup);
    let mut basins = None;
    if setup.is_sound && !model.states().is_empty() {
        let compiled = Basins::new(
            model,
            settings.get("every").is_some(),
            &engine(model, &runner.solver),
        );
        basins = compiled
            .map_err(|unfit| refuse(unfit, &settings.place, setup))
            .ok();
    }
    Some(BasinMap {
        grid: grid::read(&runner, basins.is_some(), settings, setup),
        runner,
        every,
        records: settings.flag("record") != Some(false),
        states: setup.states(),
        basins,
    })
}

impl BasinMap {
    fn survey(
        &self,
        basins: &Basins,
        parameters: &[f64],
        grid: &Grid,
        until: f64,
    ) -> Result<Partition, Failure> {
        let period = self
            .every
            .as_ref()
            .map(|every| every.at(&self.runner.model, parameters));
        basins.survey(parameters, grid, until, period)
    }

    fn name(&self, form: Form) -> &'static str {
        match form {
            Form::Point if self.runner.is_map() => "fixed-point",
            Form::Point => "equilibrium",
            Form::Cycle => "cycle",
            Form::Circle => "invariant-circle",
            Form::Torus => "torus",
            Form::Chaotic => "chaotic",
            _ => "other",
        }
    }

    fn write(&self, batch: &mut Batch<'_>, point: usize, survey: &Partition) {
        let share = |starts: usize| starts as f64 / survey.fates.len() as f64;
        let counts =
            FATES.map(|(fate, ..)| survey.fates.iter().filter(|&&other| other == fate).count());
        let mut row = batch.summary(point);
        row.set(ATTRACTORS, survey.attractors.len());
        for ((.., field), count) in FATES.into_iter().zip(counts) {
            row.set(field, share(count));
        }
        for (index, found) in survey.attractors.iter().enumerate() {
            (batch.row(ATTRACTORS_TABLE, point).set(ATTRACTOR, index + 1))
                .set(TYPE, self.name(found.form))
                .set(PERIOD, found.period)
                .set(SHARE, share(found.starts))
                .numbers(&self.states, &found.mean)
                .statistic(MIN, &self.states, &found.min)
                .statistic(MAX, &self.states, &found.max)
                .set(LYAPUNOV_1, found.exponent);
        }
        let starts = if self.records && batch.wants_details() {
            &survey.fates[..]
        } else {
            &[]
        };
        for (index, &fate) in starts.iter().enumerate() {
            let mut row = batch.row(BASINS_TABLE, point);
            for (state, value) in self.grid.start(index) {
                row.number(&self.states[state], value);
            }
            match (fate, FATES.iter().find(|known| known.0 == fate)) {
                (Fate::Attractor(i), _) => row
                    .set(ATTRACTOR, usize::from(i) + 1)
                    .set(FATE, "attractor"),
                (_, known) => row.set(FATE, known.map(|known| known.1)),
            };
        }
        let [_, on_saddle, failed, undecided] = counts;
        if let Some(failure) = survey
            .failure
            .as_ref()
            .filter(|_| failed == survey.fates.len())
        {
            batch.fail(
                point,
                failure.fault.status(),
                &format!("every start fails: {failure}"),
            );
        } else if let Some(failure) = &survey.failure {
            let status = failure.fault.status();
            batch.warn(
                point,
                &format!("some starts fail, with the status `{status}`"),
            );
            let message = format!("in one of the starts that fail, {failure}");
            batch.summary(point).set(MESSAGE, &*message);
        }
        let warnings = [
            (
                survey.is_cut_short,
                "there are more attractors than the search takes in; narrow the `box`",
            ),
            (
                survey.has_neutral,
                "some starts stay on sets that do not draw in their neighbours, and are left undecided: either the model \
                 conserves something, or it settles so slowly that `until` must be later",
            ),
            (
                undecided > 0 && !survey.has_neutral && !survey.is_cut_short,
                "some starts have reached no attractor by `until`, and are left undecided; a later `until` may decide them",
            ),
            (
                2 * on_saddle > survey.fates.len(),
                "most starts end on a set that does not attract; a species may start at 0 (give it a range in `box`), \
                 or crash below the least number, 1e-308",
            ),
        ];
        for (_, warning) in warnings.into_iter().filter(|warning| warning.0) {
            batch.warn(point, warning);
        }
    }
}

impl Analysis for BasinMap {
    fn summary(&self) -> Vec<Column> {
        columns![ATTRACTORS, ..FATES.map(|fate| fate.2)]
    }

    fn tables(&self) -> Vec<Schema> {
        let (states, extremes) = (&self.states, Statistic::columns(&[MIN, MAX], &self.states));
        let own = columns![
            ATTRACTOR,
            TYPE,
            PERIOD,
            SHARE,
            ..states,
            ..extremes,
            LYAPUNOV_1
        ];
        let varied = self.grid.axes.iter().map(|axis| &states[axis.0]);
        let basins = Schema::new(BASINS_TABLE, columns![..varied, ATTRACTOR, FATE]);
        let mut tables = vec![Schema::new(ATTRACTORS_TABLE, own)];
        tables.extend(self.records.then_some(basins));
        tables
    }

    fn effort(&self) -> Effort {
        let (one, starts) = (self.runner.effort(), self.grid.size() as f64);
        Effort {
            // Most starts are decided early, and the search itself is worth a thousand whole runs.
            seconds: starts * (1e-6 + one.seconds / 16.0) + 1e3 * one.seconds,
            steps: one.steps,
            cells: if self.records {
                starts * (self.grid.axes.len() + 3) as f64
            } else {
                0.0
            },
            memory: starts * 16.0 * (self.states.len() + 2) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let basins = self.basins.as_ref().ok_or(Stopped)?;
        self.runner.report_undecided(batch);
        for (point, parameters) in batch.points().iter().enumerate() {
            match self.survey(basins, parameters, &self.grid, self.runner.until) {
                Ok(survey) => self.write(batch, point, &survey),
                Err(failure) => batch.fail(point, failure.fault.status(), &failure.message),
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        // A small, short survey with each solver is enough to show whether they disagree.
        let (model, mut grid) = (&self.runner.model, self.grid.clone());
        grid.side = grid
            .side
            .min([64, 8, 4, 2][grid.axes.len().clamp(1, 4) - 1]);
        Check::new(model, &self.runner.solver, points.get(..1)?, total).run(|solver, points| {
            let basins = Basins::new(model, self.every.is_some(), &engine(model, solver));
            let quantities = |survey: Partition| {
                let sizes = survey.attractors.iter().map(|found| found.starts);
                let largest = sizes.max().unwrap_or(0);
                let share = Quantity::new(
                    "the share of the largest basin",
                    largest as f64 / grid.size() as f64,
                );
                vec![share.scale(1.0).tolerating(0.25)]
            };
            Vec::from_iter(basins.iter().map(|basins| {
                self.survey(basins, &points[0], &grid, 0.125 * self.runner.until)
                    .map(quantities)
            }))
        })
    }
}
