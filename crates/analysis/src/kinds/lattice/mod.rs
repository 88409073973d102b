//! `lattice`: runs a model on its grid.

mod check;
mod request;

use limiar_lattice::{Failure, Grid, Lattice, Monitor, Outcome, Run};
use limiar_model::document::Table as Settings;
use limiar_model::{Dynamics, Model, Tape};
use limiar_table::{Column, Row, Schema, Statistic, Text, columns, fields, tables};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{MAX, MIN, T};
use crate::setup::Setup;
use crate::space::{fail, read_lattice, refuse};

pub use limiar_lattice::Pattern;
pub(super) use request::KEYS;
pub use request::Request;

pub(super) const ABOUT: &str = "Runs a model with `[space]` on its grid: totals, probes, snapshots, the treated share, and the pattern that it ends in.";

tables!(
    TOTALS_TABLE = "totals",
    FIELDS_TABLE = "fields",
    PROBES_TABLE = "probes"
);

fields! {
    PATTERN: Text = "pattern";
    TREATED_SHARE: f64 = "treated_share", about = "share of sites treated";
    PERIOD: usize = "period", about = "steps after which the fields repeat";
    LOST: Text = "lost", about = "the states that are lost at the end";
    EXTINCTION_STEP: usize = "extinction_step", about = "step of extinction";
    STEP: usize = "step";
    ROW: usize = "row";
    COL: usize = "col", about = "column";
}

/// The sum over the sites.
pub const TOTAL: Statistic = Statistic("_total");
/// Its mean after the transient.
pub const TOTAL_MEAN: Statistic = Statistic("_total_mean");
const PEAK: Statistic = Statistic("_peak");

/// Rows go to disk when there are this many.
const ROWS_IN_MEMORY: usize = 1 << 15;

/// A run on a lattice.
pub struct LatticeRun {
    /// Absent in a study with mistakes, which is never run.
    pub lattice: Option<Lattice>,
    /// The settings.
    pub request: Request,
    /// The grid at each corner of the study.
    pub grids: Vec<Grid>,
    /// The columns of the states.
    pub states: Vec<Column>,
    /// The column `t`, for a flow or under a calendar.
    time: Option<Column>,
    effort: Effort,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<LatticeRun> {
    let (lattice, grids) = read_lattice(setup).unzip();
    let grids = grids.unwrap_or_default();
    let request = Request::read(settings, &grids, setup);
    if let Some(lattice) = lattice.as_ref().filter(|_| setup.points == 1)
        && let Err(failure) = lattice.check(&setup.corners[0])
    {
        let hint = "write the values themselves in place of equilibrium(…)";
        let place = setup.model.document().place_of("initial");
        refuse(failure, place, hint, setup.problems);
    }
    let is_flow = setup.model.dynamics() == Dynamics::Flow;
    Some(LatticeRun {
        effort: effort(setup.model, &request, &grids),
        lattice,
        request,
        grids,
        states: setup.states(),
        time: (is_flow || setup.model.calendar().is_some()).then(|| setup.time()),
    })
}

fn effort(model: &Model, request: &Request, grids: &[Grid]) -> Effort {
    let Some(sites) = grids
        .iter()
        .map(|grid| grid.sites() as f64)
        .reduce(f64::max)
    else {
        return Effort::default();
    };
    let (steps, states) = (request.criteria.steps as f64, model.states().len() as f64);
    let operations = Tape::new(model.graph(), model.equations()).operations() as f64;
    let nanoseconds = match model.dynamics() {
        Dynamics::Flow => 10.0 * (operations + 3.0 * states),
        _ => 0.25 * operations + states,
    };
    let samples = (model.rules().iter().map(|rule| &rule.sample))
        .chain(model.held().iter().map(|held| &held.sample));
    let nanoseconds = nanoseconds + 8.0 * samples.flatten().count() as f64;
    let seconds = steps * (2e-6 + 1e-9 * nanoseconds * sites);
    let site_rows = request.snapshots.count() as f64 * sites
        + request.records.count() as f64 * request.probes.len() as f64;
    let cells = site_rows * (3.0 + states) + request.records.count() as f64 * (2.0 + 3.0 * states);
    Effort {
        seconds,
        steps,
        cells,
        // The fields, those that the verdict compares them with, and both again while they are saved.
        memory: 8.0 * sites * (4.0 * states + 2.0 * model.held().len() as f64 + 1.0),
        saves: seconds > 0.05 || cells > 1e6,
        ..Effort::default()
    }
}

/// Why a point ended early.
enum Halt {
    Failed(Failure),
    Stopped,
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Halt::Failed(failure)
    }
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Halt::Stopped
    }
}

impl LatticeRun {
    /// Why the probes or the files do not suit a grid that lies between the study's corners.
    fn misfit(&self, grid: Grid) -> Option<String> {
        let (rows, cols) = (grid.rows(), grid.cols());
        let is_resized = (rows, cols) != (self.grids[0].rows(), self.grids[0].cols());
        if is_resized && !self.request.files.is_empty() {
            return Some(format!(
                "the starting fields do not fit a {rows} × {cols} lattice"
            ));
        }
        let site = (self.request.probes.iter()).find(|site| grid.index(**site).is_none())?;
        Some(format!(
            "the probe at {site} is outside the {rows} × {cols} lattice"
        ))
    }

    /// Sets each state's total and extremes.
    fn census(&self, run: &Run, row: &mut Row<'_>) {
        for (state, census) in self.states.iter().zip(run.census()) {
            row.number(TOTAL.of(state), census.total);
            row.number(MIN.of(state), census.min)
                .number(MAX.of(state), census.max);
        }
    }

    /// Adds the rows of the run's step.
    fn record(&self, run: &Run, point: usize, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let (grid, step) = (run.grid(), run.step());
        let when = |row: &mut Row<'_>| {
            row.set(STEP, step as usize);
            if self.time.is_some() {
                // Twelve digits hide the rounding of 3 × 0.1.
                row.set(T, limiar_model::significant(run.time(), 12));
            }
        };
        let at = |row: &mut Row<'_>, index: usize| {
            let site = grid.site(index);
            let values = (0..self.states.len()).map(|state| run.field(state)[index]);
            (row.set(ROW, site.row).set(COL, site.col)).numbers(&self.states, values);
        };
        if self.request.records.contains(step) {
            let mut row = batch.row(TOTALS_TABLE, point);
            when(&mut row);
            self.census(run, &mut row);
            if self.treats() {
                row.set(TREATED_SHARE, run.treated_share());
            }
            for index in (self.request.probes.iter()).filter_map(|&site| grid.index(site)) {
                let mut row = batch.row(PROBES_TABLE, point);
                when(&mut row);
                at(&mut row, index);
            }
            self.spill(batch)?;
        }
        if self.request.snapshots.contains(step) {
            for index in 0..grid.sites() {
                at(
                    batch.row(FIELDS_TABLE, point).set(STEP, step as usize),
                    index,
                );
                self.spill(batch)?;
            }
        }
        Ok(())
    }

    fn spill(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let is_full = batch
            .rows
            .details
            .iter()
            .any(|table| table.rows() >= ROWS_IN_MEMORY);
        match self.effort.saves && is_full {
            true => batch.flush(),
            false => Ok(()),
        }
    }

    fn follow(&self, lattice: &Lattice, point: usize, batch: &mut Batch<'_>) -> Result<(), Halt> {
        let (criteria, parameters) = (&self.request.criteria, &batch.points()[point]);
        if let Some(why) = self.misfit(lattice.grid(parameters).map_err(Failure::from)?) {
            batch.fail(point, "invalid", &why);
            return Ok(());
        }
        let mut survey = Monitor::new(self.request.start(lattice, parameters)?, criteria.clone());
        let (saves, details) = (self.effort.saves, batch.wants_details());
        if let Some(saved) = saves.then(|| batch.saved()).flatten() {
            let Some(restored) = survey.restore(&saved) else {
                let why = "the saved state cannot be read: run the study into an empty folder";
                batch.fail(point, "bad-checkpoint", why);
                return Ok(());
            };
            survey = restored;
        } else if details {
            self.record(survey.run(), point, batch)?;
        }
        while !survey.is_finished() {
            if saves && batch.save_is_due() {
                batch.save(&survey.save())?;
            }
            if let Err(failure) = survey.advance() {
                self.keep_extinction(&survey, point, batch);
                return Err(failure.into());
            }
            if details {
                self.record(survey.run(), point, batch)?;
            }
            if saves {
                batch.progress(survey.run().step() as f64 / criteria.steps as f64)?;
            }
        }
        let outcome = survey.finish()?;
        batch.warn_undecided(point, survey.run().undecided(lattice.model()).as_deref());
        self.summarise(survey.run(), &outcome, point, batch);
        Ok(())
    }

    /// A host that has lost its parasitoid overflows in the end, but the verdict was in by then.
    fn keep_extinction(&self, survey: &Monitor, point: usize, batch: &mut Batch<'_>) {
        let is_final = !self.request.criteria.persist.is_empty();
        if let Some(step) = survey.extinction_step().filter(|_| is_final) {
            (batch.summary(point).set(PATTERN, Pattern::Extinct.name()))
                .set(EXTINCTION_STEP, step as usize);
        }
    }

    fn summarise(&self, run: &Run, outcome: &Outcome, point: usize, batch: &mut Batch<'_>) {
        let lost = Vec::from_iter(outcome.lost.iter().map(|&i| &*self.states[i].name));
        let mut row = batch.summary(point);
        self.census(run, &mut row);
        row.set(PATTERN, outcome.pattern.name())
            .set(TREATED_SHARE, outcome.treated_share)
            .set(PERIOD, outcome.period.map(|period| period as usize))
            .set(LOST, &*lost.join(" "))
            .set(
                EXTINCTION_STEP,
                outcome.extinction_step.map(|step| step as usize),
            )
            .statistic(TOTAL_MEAN, &self.states, &outcome.mean_totals)
            .statistic(PEAK, &self.states, &outcome.peaks);
    }

    /// Whether the model can treat a site.
    fn treats(&self) -> bool {
        let model = self.lattice.as_ref().map(Lattice::model);
        model.is_some_and(|model| !model.rules().is_empty() || !model.held().is_empty())
    }
}

impl Analysis for LatticeRun {
    fn summary(&self) -> Vec<Column> {
        let overall = |state: &Column| {
            let symbol = state.caption.label.as_ref().unwrap_or(&state.name);
            let mean = Column::of(&TOTAL_MEAN.of(state).to_string(), &state.caption);
            [
                mean.label(format!("{symbol}_{{total,mean}}")),
                PEAK.column(state),
            ]
        };
        let ends = Statistic::columns(&[TOTAL, MIN, MAX], &self.states);
        let verdict = columns![PATTERN, TREATED_SHARE, PERIOD, LOST, EXTINCTION_STEP];
        columns![..ends, ..verdict, ..self.states.iter().flat_map(overall)]
    }

    fn tables(&self) -> Vec<Schema> {
        let (when, site) = (
            columns![STEP, ..&self.time],
            columns![ROW, COL, ..&self.states],
        );
        let census = Statistic::columns(&[TOTAL, MIN, MAX], &self.states);
        let treated = self.treats().then_some(TREATED_SHARE);
        let mut tables = vec![
            Schema::new(TOTALS_TABLE, columns![..&when, ..census, ..treated]),
            Schema::new(FIELDS_TABLE, columns![STEP, ..&site]),
        ];
        if !self.request.probes.is_empty() {
            tables.push(Schema::new(PROBES_TABLE, [when, site].concat()));
        }
        tables
    }

    fn effort(&self) -> Effort {
        self.effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let lattice = self.lattice.as_ref().ok_or(Stopped)?;
        for point in 0..batch.points().len() {
            match self.follow(lattice, point, batch) {
                Ok(()) => {}
                Err(Halt::Failed(failure)) => fail(batch, point, &failure),
                Err(Halt::Stopped) => return Err(Stopped),
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        let lattice =
            (self.lattice.as_ref()).filter(|own| own.model().dynamics() == Dynamics::Flow)?;
        check::verify(lattice, &self.request, points.first()?)
    }
}
