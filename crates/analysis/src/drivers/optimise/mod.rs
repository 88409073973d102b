//! `[optimise]`: the best parameters under constraints, or the front between two costs.

mod goal;

use goal::Goal;
use limiar_estimate::search::{self, Found, POPULATION, Score};
use limiar_model::document::{Shape, Table as Settings};
use limiar_model::{Model, keys};
use limiar_table::{Cell, Column, Schema, Table, columns, fields, tables, words};

use super::{AnyDriver, Conclusion, Driver, DriverKind, Points, Trial, Varied, listed, parameters};
use crate::columns::{MESSAGE, OK, STATUS};
use crate::ranges::RANGES;
use crate::setup::Setup;

pub use goal::Aim;

tables!(BEST_TABLE = "best", TRIALS_TABLE = "trials");

fields! {
    FEASIBLE: bool = "feasible";
}

const EVALUATIONS: usize = 2000;
const COLUMNS: Shape = Shape::List(&Shape::Text);

pub(super) const KIND: DriverKind = DriverKind {
    name: "optimise",
    about: "Searches the ranges of some parameters for the best point that meets the constraints, or for the trade-off between two costs.",
    keys: keys! {
        /// The range of each parameter, as in { LE = [0.1, 1.6] }.
        required "vary": RANGES;
        /// The column of the summary to make small, or two for a trade-off.
        optional "minimise": COLUMNS;
        /// A column to make large, instead of one to make small or beside it.
        optional "maximise": COLUMNS;
        /// Comparisons of columns and parameters that must hold, as in "f_max <= 1.2".
        optional "subject_to": COLUMNS;
        /// The number of points to try (default 2000, or 1000 for each parameter if that is more).
        optional "evaluations": Shape::Count(1, 1_000_000);
    },
    build,
};

/// A search.
pub struct Optimise {
    settings: Settings,
    model: Model,
    /// What it varies.
    pub varied: Varied,
    /// The number of trials.
    pub evaluations: usize,
    /// The seed of its random numbers.
    pub seed: u64,
    /// These two are known once the summary's columns are.
    goal: Option<Goal>,
    row: Vec<Column>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<AnyDriver> {
    let before = setup.problems.len();
    let settings = settings.checked(KIND.keys, setup.problems);
    let aims = settings.list("minimise").len() + settings.list("maximise").len();
    if aims > 2 {
        let message =
            format!("[optimise] can weigh two columns against each other, but not {aims}");
        let hint = "add some of them up under [outputs], or limit them under `subject_to`";
        setup.mistake(settings.place_of("minimise"), message, hint);
    } else if aims == 0 && setup.problems.len() == before {
        let hint = "name a column of the summary, as in minimise = \"cost\"";
        setup.mistake(&settings.place, "[optimise] has nothing to minimise", hint);
    }
    let varied = Varied::read(&settings, before, setup);
    let usual = EVALUATIONS.max(1000 * varied.keys.len());
    Some(AnyDriver::Optimise(Box::new(Optimise {
        evaluations: settings.count("evaluations").unwrap_or(usual),
        settings,
        model: setup.model.clone(),
        varied,
        seed: setup.seed(),
        goal: None,
        row: Vec::new(),
    })))
}

impl Points for Optimise {
    fn keys(&self) -> &[Column] {
        &self.varied.keys
    }

    fn size(&self) -> usize {
        self.evaluations
    }

    /// A search has no points before it runs; the middle of the ranges stands for them.
    fn point<'a>(&'a self, _index: usize, cells: &mut Vec<Cell<'a>>) {
        let spans = self.varied.spans.iter();
        cells.extend(spans.map(|span| Cell::from(span.at(0.5))));
    }
}

/// Every point that a search has tried.
struct Trials {
    /// The keys, the aims that are not keys, `feasible` and `status`.
    table: Table,
    /// The violation of each constraint at each point.
    violations: Vec<Vec<f64>>,
    /// The number of points that failed or lack a value, and what was wrong with the first.
    lost: usize,
    first_loss: Option<String>,
}

impl Optimise {
    /// What is made small or large.
    pub fn aims(&self) -> &[Aim] {
        self.goal.as_ref().map_or(&[], |goal| &goal.aims)
    }

    /// Each constraint as it was written.
    pub fn constraints(&self) -> &[String] {
        self.goal.as_ref().map_or(&[], |goal| &goal.constraints)
    }

    pub(super) fn bind(&mut self, summary: &[Column], setup: &mut Setup<'_>) {
        self.goal = Some(Goal::read(&self.settings, summary, setup));

        self.row = self.after_keys(columns![..summary, STATUS, MESSAGE]);
        if self.evaluations < 5 * POPULATION {
            setup.warnings.push(format!(
                "a search of {} is only a rough survey; about 1,000 for each parameter find a good point",
                words::count(self.evaluations, "evaluation")
            ));
        }
    }

    /// The keys, and then those of `columns` that are not keys.
    fn after_keys(&self, columns: impl IntoIterator<Item = Column>) -> Vec<Column> {
        let is_new = |column: &Column| self.keys().iter().all(|key| key.name != column.name);
        (self.keys().iter().cloned())
            .chain(columns.into_iter().filter(is_new))
            .collect()
    }

    fn trials(&self) -> Schema {
        let aims = self.aims().iter().map(|aim| aim.column.clone());
        Schema::new(
            TRIALS_TABLE,
            columns![..self.after_keys(aims), FEASIBLE, STATUS],
        )
    }

    fn best(&self) -> Schema {
        Schema::new(BEST_TABLE, self.row.clone())
    }

    /// Runs a batch, adds it to the trials and scores it.
    fn judge(
        &self,
        goal: &Goal,
        batch: &[Vec<f64>],
        trial: &Trial<'_>,
        trials: &mut Trials,
    ) -> Option<Vec<Score>> {
        let points = listed(self.keys(), batch);
        let summary = trial(batch)?;
        let values = goal
            .tape
            .eval(&parameters(&self.model, &points, 0..batch.len()), &summary);
        let (aims, violations) = values.split_at(goal.aims.len());
        let names = || (goal.aims.iter().map(|aim| &aim.column.name)).chain(&goal.constraints);
        let score = |row: usize| {
            let status = summary.text(STATUS, row).filter(|&status| status != OK);
            let costs =
                Vec::from_iter((goal.aims.iter().zip(aims)).map(|(aim, x)| aim.sign * x[row]));
            let misses: Vec<f64> = violations.iter().map(|miss| miss[row]).collect();
            let score = match status {
                None => Score::new(&costs, misses.iter().sum()),
                Some(_) => Score::FAILED,
            };
            let lacking = names().zip(&values).find(|(_, x)| x[row].is_nan());
            if score == Score::FAILED {
                trials.lost += 1;
                trials.first_loss.get_or_insert_with(|| {
                    let why = match (status, lacking) {
                        (None, Some((name, _))) => format!("`{name}` has no value"),
                        _ => summary.text(MESSAGE, row).unwrap_or_default().to_owned(),
                    };
                    format!("first at {}: {why}", points.describe(self.keys(), row))
                });
            }
            let mut tried = trials.table.add_row();
            for (aim, values) in goal.aims.iter().zip(aims) {
                tried.number(&aim.column, values[row]);
            }
            tried.numbers(self.keys(), &batch[row]);
            tried.set(FEASIBLE, score.is_feasible());
            tried.set(STATUS, status.or(lacking.map(|_| "no-value")).unwrap_or(OK));
            trials.violations.push(misses);
            score
        };
        Some((0..batch.len()).map(score).collect())
    }

    /// Why there is no best point.
    fn failure(&self, goal: &Goal, found: &Found, trials: &Trials, trial: &Trial<'_>) -> String {
        let tried = words::count(self.evaluations, "point");
        let Some(nearest) = found.nearest else {
            return format!("none of the {tried} that were tried has a result");
        };
        let point = trials.table.values[..self.keys().len()]
            .iter()
            .map(|key| key.numbers[nearest]);
        let summary = trial(&[point.collect()]).unwrap_or(Table::new(self.best()));
        let missed: Vec<&String> = (goal.constraints.iter().zip(&trials.violations[nearest]))
            .filter_map(|(constraint, &miss)| (miss > 0.0).then_some(constraint))
            .collect();
        let mut read = summary.schema.columns.clone();
        let reads = |text: &String, name: &str| {
            limiar_model::expr::parse(text).is_ok_and(|e| e.names().contains(&name))
        };
        read.retain(|column| missed.iter().any(|text| reads(text, &column.name)));
        read.retain(|_| summary.rows() > 0);
        let values = match summary.describe(&read, 0) {
            values if values.is_empty() => values,
            values => format!(" with {values}"),
        };
        let missed: Vec<String> = missed.iter().map(|text| format!("`{text}`")).collect();
        format!(
            "no point meets the constraints, among the {tried} that were tried. The nearest, at {}, misses {}{values}; loosen the constraints or widen the ranges",
            trials.table.describe(self.keys(), nearest),
            words::list(&missed),
        )
    }
}

impl Driver for Optimise {
    fn ranges(&self) -> Vec<(f64, f64)> {
        self.varied.ranges()
    }

    fn tables(&self) -> Vec<Schema> {
        vec![self.best(), self.trials()]
    }

    fn keeps_details(&self) -> bool {
        self.aims().len() == 1
    }

    fn searches(&self) -> bool {
        true
    }

    fn search(&self, trial: &Trial<'_>) -> (Table, Conclusion) {
        let (mut points, mut conclusion) = (listed(self.keys(), &[]), Conclusion::default());
        let mut trials = Trials {
            table: Table::new(self.trials()),
            violations: Vec::new(),
            lost: 0,
            first_loss: None,
        };
        let found = self.goal.as_ref().and_then(|goal| {
            let mut judge = |batch: &[Vec<f64>]| self.judge(goal, batch, trial, &mut trials);
            Some((
                goal,
                search::minimise(&self.varied.spans, self.evaluations, self.seed, &mut judge)?,
            ))
        });
        if let Some((goal, found)) = found {
            points.gather(&trials.table, found.best.iter().copied());
            conclusion.failure = found
                .best
                .is_empty()
                .then(|| self.failure(goal, &found, &trials, trial));
        }
        conclusion.warnings.extend(trials.first_loss.map(|first| {
            let (lost, tried) = (
                words::whole(trials.lost),
                words::count(self.evaluations, "trial"),
            );
            format!("{lost} of {tried} failed or lack a value, and could not be chosen; {first}")
        }));
        conclusion.tables.push(trials.table);
        (points, conclusion)
    }

    fn conclude(&self, summary: &Table) -> Conclusion {
        let mut best = Table::new(self.best());
        best.gather(summary, 0..summary.rows());
        Conclusion {
            tables: vec![best],
            ..Conclusion::default()
        }
    }
}
