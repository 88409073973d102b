//! `lattice`: runs a model on its grid.

use limiar_lattice::{Failure, Grid, Lattice, Outcome, Pattern, Run, Survey};
use limiar_model::document::Table as Settings;
use limiar_model::{Dynamics, Model, Tape};

use super::request::{KEYS, Request};
use super::{fail, findings, method, pictures, read_lattice, refuse, series};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};

pub const KIND: Kind = Kind {
    name: "lattice",
    about: "Runs a model with `[space]` on its grid: totals, probes, snapshots, the treated share, and the pattern that it ends in.",
    keys: KEYS,
    build,
};

/// The positions of the detail tables.
const TOTALS: usize = 0;
const FIELDS: usize = 1;
const PROBES: usize = 2;

/// Rows go to disk when there are this many.
const ROWS_IN_MEMORY: usize = 1 << 15;

pub struct Simulation {
    /// Absent in a study with mistakes, which is never run.
    lattice: Option<Lattice>,
    pub request: Request,
    /// The grid at each corner of the study.
    grids: Vec<Grid>,
    states: Vec<Column>,
    /// The column `t`, for a flow.
    time: Option<Column>,
    effort: Effort,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let (lattice, grids) = read_lattice("lattice", settings.place_of("kind"), setup).unzip();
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
    Some(Box::new(Simulation {
        effort: effort(setup.model, &request, &grids),
        lattice,
        request,
        grids,
        states: setup.states(),
        time: is_flow.then(|| setup.time()),
    }))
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

impl Simulation {
    fn by_state(&self, statistics: &[&str]) -> Vec<Column> {
        let of = |state: &Column, statistic: &str| {
            let mut column = Column::statistic(&state.name, &state.caption, statistic);
            if statistic == "total_mean" {
                let symbol = state.caption.label.as_ref().unwrap_or(&state.name);
                column.caption = state.caption.clone();
                column.caption.label = Some(format!("{symbol}_{{total,mean}}"));
            }
            column
        };
        (self.states.iter())
            .flat_map(|state| statistics.iter().map(|statistic| of(state, statistic)))
            .collect()
    }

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

    /// Adds the rows of the run's step.
    fn record(&self, run: &Run, point: usize, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let (grid, step) = (run.grid(), run.step());
        // Twelve digits hide the rounding of 3 × 0.1.
        let time = || limiar_model::significant(run.time(), 12);
        let when = || {
            [step as f64]
                .into_iter()
                .chain(self.time.as_ref().map(|_| time()))
        };
        let at = |index: usize| {
            let site = grid.site(index);
            let values = (0..self.states.len()).map(move |state| run.field(state)[index]);
            [site.row as f64, site.col as f64].into_iter().chain(values)
        };
        if self.request.records.contains(step) {
            let census = run.census().iter().flat_map(|c| [c.total, c.min, c.max]);
            batch.row(
                TOTALS,
                point,
                when().chain(census).chain(run.treated_share()),
            );
            for index in self
                .request
                .probes
                .iter()
                .filter_map(|&site| grid.index(site))
            {
                batch.row(PROBES, point, when().chain(at(index)));
            }
            self.spill(batch)?;
        }
        if self.request.snapshots.contains(step) {
            for index in 0..grid.sites() {
                batch.row(FIELDS, point, [step as f64].into_iter().chain(at(index)));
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
        let mut survey = Survey::new(self.request.start(lattice, parameters)?, criteria.clone());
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
                batch.progress(survey.run().step() as f64 / criteria.steps as f64);
            }
        }
        let outcome = survey.finish()?;
        self.summarise(survey.run(), &outcome, point, batch);
        Ok(())
    }

    /// A host that has lost its parasitoid overflows in the end, but the verdict was in by then.
    fn keep_extinction(&self, survey: &Survey, point: usize, batch: &mut Batch<'_>) {
        let is_final = !self.request.criteria.persist.is_empty();
        if let Some(step) = survey.extinction_step().filter(|_| is_final) {
            let cell = |column: &Column| match column.name.as_str() {
                "pattern" => Pattern::Extinct.name().into(),
                "extinction_step" => Cell::Number(step as f64),
                _ => Cell::MISSING,
            };
            batch.summary(point, self.summary().iter().map(cell));
        }
    }

    fn summarise(&self, run: &Run, outcome: &Outcome, point: usize, batch: &mut Batch<'_>) {
        let lost: Vec<&str> = outcome
            .lost
            .iter()
            .map(|&i| &*self.states[i].name)
            .collect();
        let lost = lost.join(" ");
        let ends = run.census().iter().flat_map(|c| [c.total, c.min, c.max]);
        let verdict: [Cell<'_>; 5] = [
            outcome.pattern.name().into(),
            outcome.treated_share.into(),
            outcome.period.map(|period| period as f64).into(),
            lost.as_str().into(),
            outcome.extinction_step.map(|step| step as f64).into(),
        ];
        let overall = (outcome.mean_totals.iter().zip(&outcome.peaks)).flat_map(|(a, b)| [*a, *b]);
        let cells = (ends.map(Cell::from))
            .chain(verdict)
            .chain(overall.map(Cell::from));
        batch.summary(point, cells);
    }

    /// Whether the model can treat a site.
    pub fn treats(&self) -> bool {
        let model = self.lattice.as_ref().map(Lattice::model);
        model.is_some_and(|model| !model.rules().is_empty() || !model.held().is_empty())
    }
}

fn treated_share() -> Column {
    Column::number("treated_share").about("share of sites treated")
}

impl Analysis for Simulation {
    fn summary(&self) -> Vec<Column> {
        let verdict = vec![
            Column::text("pattern"),
            treated_share(),
            Column::count("period").about("steps after which the fields repeat"),
            Column::text("lost").about("the states that are lost at the end"),
            Column::count("extinction_step").about("step of extinction"),
        ];
        let ends = self.by_state(&["total", "min", "max"]);
        [ends, verdict, self.by_state(&["total_mean", "peak"])].concat()
    }

    fn tables(&self) -> Vec<Schema> {
        let step = vec![Column::count("step")];
        let when: Vec<Column> = step.iter().chain(&self.time).cloned().collect();
        let site = [
            vec![Column::count("row"), Column::count("col").about("column")],
            self.states.clone(),
        ]
        .concat();
        let census = self.by_state(&["total", "min", "max"]).into_iter();
        let totals = census.chain(self.treats().then(treated_share));
        let mut tables = vec![
            Schema::new("totals", when.iter().cloned().chain(totals)),
            Schema::new("fields", [step, site.clone()].concat()),
        ];
        if !self.request.probes.is_empty() {
            tables.push(Schema::new("probes", [when, site].concat()));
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

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        findings::of_lattices(results, &self.request, &self.states)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        pictures::add(results, &self.request, album);
        series::add(results, &self.request, album);
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        let lattice = self.lattice.as_ref().filter(|_| self.time.is_some())?;
        method::verify(lattice, &self.request, points.first()?)
    }

    fn methods(&self) -> String {
        let described = self.lattice.as_ref().zip(self.grids.first());
        let sentences = |(lattice, grid)| method::describe(lattice, grid, &self.request.criteria);
        described.map(sentences).unwrap_or_default()
    }
}
