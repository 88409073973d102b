//! `basins`: the attractors, and the starts that reach each.

mod grid;
mod show;

use limiar_maps::{Attractor, Basins, Fate, Form, Grid, Survey};
use limiar_model::Dynamics;
use limiar_model::course::Failure;
use limiar_model::document::{Key, Shape, Table as Settings};

use super::{Every, engine, method, refuse};
use crate::analysis::simulation::{Check, Quantity, Runner};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;

pub const KIND: Kind = Kind {
    name: "basins",
    about: "The attractors that a grid of starts reaches, their kinds, and which start reaches which.",
    keys: &[
        Key::optional(
            "box",
            Shape::Map(&Shape::Range),
            "The range of starts of each state that varies, such as `{ n = [0, 1], p = [0, 0.5] }`. Others keep their own start. By default the first two vary, in a box that holds the equilibria.",
        ),
        Key::optional(
            "points",
            Shape::Count(2, 10_000_000),
            "The starts along each side of the box (default for two sides: 200 in a map, 100 in a flow).",
        ),
        Key::optional(
            "until",
            Shape::Positive,
            "The longest time that a start is followed (default 10,000 in a map, 2000 in a flow).",
        ),
        Key::optional(
            "every",
            Shape::Formula,
            "The time after which a model that reads `t` repeats itself.",
        ),
        Key::optional(
            "record",
            Shape::Flag,
            "Whether to write the table `basins` (default true).",
        ),
    ],
    build,
};

/// The fates of starts that reach no attractor: the word in `basins`, and the summary's column.
const FATES: [(Fate, &str, &str); 4] = [
    (Fate::Escapes, "escapes", "escaped"),
    (Fate::Saddle, "saddle", "on_saddle"),
    (Fate::Fails, "fails", "failed"),
    (Fate::Undecided, "undecided", "undecided"),
];

struct Atlas {
    runner: Runner,
    grid: Grid,
    every: Option<Every>,
    records: bool,
    states: Vec<Column>,
    basins: Option<Basins>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let model = setup.model;
    let usual = if model.dynamics() == Dynamics::Map {
        1e4
    } else {
        2e3
    };
    let until = settings.number("until").unwrap_or(usual);
    let runner = Runner::over(
        KIND.name,
        model.clone(),
        [None, Some(until)],
        settings,
        setup,
    );
    let every = Every::read(settings, setup);
    let mut basins = None;
    if setup.is_sound && !model.states().is_empty() && !model.is_lattice() {
        let compiled = Basins::new(
            model,
            settings.get("every").is_some(),
            &engine(model, &runner.solver),
        );
        basins = compiled
            .map_err(|unfit| refuse(KIND.name, unfit, &settings.place, setup))
            .ok();
    }
    Some(Box::new(Atlas {
        grid: grid::read(&runner, basins.is_some(), settings, setup),
        runner,
        every,
        records: settings.flag("record") != Some(false),
        states: setup.states(),
        basins,
    }))
}

impl Atlas {
    fn survey(
        &self,
        basins: &Basins,
        parameters: &[f64],
        grid: &Grid,
        until: f64,
    ) -> Result<Survey, Failure> {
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

    fn write(&self, batch: &mut Batch<'_>, point: usize, survey: &Survey) {
        let share = |starts: usize| Cell::from(starts as f64 / survey.fates.len() as f64);
        let counts =
            FATES.map(|(fate, ..)| survey.fates.iter().filter(|&&other| other == fate).count());
        batch.summary(
            point,
            [survey.attractors.len().into()]
                .into_iter()
                .chain(counts.map(share)),
        );
        for (index, found) in survey.attractors.iter().enumerate() {
            let Attractor { mean, min, max, .. } = found;
            let mut cells = vec![
                (index + 1).into(),
                self.name(found.form).into(),
                found.period.into(),
                share(found.starts),
            ];
            cells.extend(mean.iter().copied().map(Cell::from));
            cells.extend(
                min.iter()
                    .zip(max)
                    .flat_map(|(&low, &high)| [low.into(), Cell::from(high)]),
            );
            cells.push(found.exponent.into());
            batch.row(0, point, cells);
        }
        let starts = if self.records && batch.wants_details() {
            &survey.fates[..]
        } else {
            &[]
        };
        for (index, &fate) in starts.iter().enumerate() {
            let cells = match (fate, FATES.iter().find(|known| known.0 == fate)) {
                (Fate::Attractor(index), _) => {
                    [(usize::from(index) + 1).into(), "attractor".into()]
                }
                (_, known) => [Cell::MISSING, known.map(|known| known.1).into()],
            };
            batch.row(
                1,
                point,
                self.grid
                    .start(index)
                    .map(|start| Cell::from(start.1))
                    .chain(cells),
            );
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
            batch.warn(
                point,
                &format!(
                    "some starts fail, with the status `{}`",
                    failure.fault.status()
                ),
            );
            batch.fail(
                point,
                "ok",
                &format!("in one of the starts that fail, {failure}"),
            );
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

impl Analysis for Atlas {
    fn summary(&self) -> Vec<Column> {
        let shares = FATES.map(|(.., name)| {
            Column::number(name).about(format!("share {}", name.replace('_', " a ")))
        });
        [Column::count("attractors").about("attractors")]
            .into_iter()
            .chain(shares)
            .collect()
    }

    fn tables(&self) -> Vec<Schema> {
        let number = Column::count("attractor").about("attractor");
        let mut attractors = vec![
            number.clone(),
            Column::text("type"),
            Column::number("period").about("period"),
            Column::number("share").about("share of the starts"),
        ];
        attractors.extend(self.states.iter().cloned());
        let extremes = |state: &Column| {
            ["min", "max"].map(|s| Column::statistic(&state.name, &state.caption, s))
        };
        attractors.extend(self.states.iter().flat_map(extremes));
        attractors.push(
            Column::number("lyapunov_1")
                .label("λ_{1}")
                .about("Lyapunov exponent"),
        );
        let varied = self
            .grid
            .axes
            .iter()
            .map(|axis| self.states[axis.0].clone());
        let basins = Schema::new("basins", varied.chain([number, Column::text("fate")]));
        [Schema::new("attractors", attractors)]
            .into_iter()
            .chain(self.records.then_some(basins))
            .collect()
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
            let quantities = |survey: Survey| {
                let largest = survey
                    .attractors
                    .iter()
                    .map(|found| found.starts)
                    .max()
                    .unwrap_or(0);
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

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        show::findings(results)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        show::figures(results, &self.grid, album);
        if !results.swept().is_empty() {
            album.sweep(results, &self.summary()[..1]);
        }
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut varied = self.grid.axes.iter().map(|axis| &self.states[axis.0]);
        varied
            .any(|state| state.name == name)
            .then(|| "varied".into())
    }

    fn methods(&self) -> String {
        format!(
            "{} from {} at the centres of the cells of a grid with {}, each until it came near an attractor or t = {}. \
             A set counted as an attractor only if runs that were nudged off it came back and stayed. Its kind follows \
             from its period and its Lyapunov exponents.",
            method(&self.runner),
            words::count(self.grid.size(), "start"),
            grid::describe(&self.grid, &self.runner.model),
            words::digits(self.runner.until, 9)
        )
    }
}
