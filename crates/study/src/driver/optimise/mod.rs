//! `[optimise]`: the best parameters under constraints, or the front between two costs.

mod goal;
mod show;

use limiar_estimate::search::{self, Found, POPULATION, Score};
use limiar_model::Model;
use limiar_model::document::{Key, Shape, Table as Settings};

use super::vary::Varied;
use super::{Conclusion, Driver, DriverKind, Points, Trial, listed, parameters};
use crate::analysis::Setup;
use crate::figures::Album;
use crate::ranges::RANGES;
use crate::results::{Results, describe};

use crate::table::{Cell, Column, Schema, Table};
use crate::words;
use goal::Goal;

const EVALUATIONS: usize = 2000;
const COLUMNS: Shape = Shape::List(&Shape::Text);

pub const KIND: DriverKind = DriverKind {
    name: "optimise",
    about: "Searches the ranges of some parameters for the best point that meets the constraints, or for the trade-off between two costs.",
    keys: &[
        Key::required(
            "vary",
            RANGES,
            "The range of each parameter, as in { LE = [0.1, 1.6] }.",
        ),
        Key::optional(
            "minimise",
            COLUMNS,
            "The column of the summary to make small, or two for a trade-off.",
        ),
        Key::optional(
            "maximise",
            COLUMNS,
            "A column to make large, instead of one to make small or beside it.",
        ),
        Key::optional(
            "subject_to",
            COLUMNS,
            "Comparisons of columns and parameters that must hold, as in \"f_max <= 1.2\".",
        ),
        Key::optional(
            "evaluations",
            Shape::Count(1, 1_000_000),
            "The number of points to try (default 2000, or 1000 for each parameter if that is more).",
        ),
    ],
    build,
};

struct Optimise {
    settings: Settings,
    model: Model,
    varied: Varied,
    evaluations: usize,
    seed: u64,
    /// These two are known once the summary's columns are.
    goal: Option<Goal>,
    row: Vec<Column>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Driver>> {
    let before = setup.problems.len();
    let settings = settings.checked(KIND.keys, setup.problems);
    let aims = settings.list("minimise").len() + settings.list("maximise").len();
    if aims > 2 {
        let message =
            format!("[optimise] can weigh two columns against each other, but not {aims}");
        (setup.problems.add(settings.place_of("minimise"), message))
            .hint("add some of them up under [outputs], or limit them under `subject_to`");
    } else if aims == 0 && setup.problems.len() == before {
        (setup
            .problems
            .add(&settings.place, "[optimise] has nothing to minimise"))
        .hint("name a column of the summary, as in minimise = \"cost\"");
    }
    let varied = Varied::read(&settings, before, setup);
    let usual = EVALUATIONS.max(1000 * varied.keys.len());
    Some(Box::new(Optimise {
        evaluations: settings.count("evaluations").unwrap_or(usual),
        settings,
        model: setup.model.clone(),
        varied,
        seed: setup.seed(),
        goal: None,
        row: Vec::new(),
    }))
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
        cells.extend(
            self.varied
                .spans
                .iter()
                .map(|span| Cell::from(span.at(0.5))),
        );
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
    fn aims(&self) -> &[goal::Aim] {
        self.goal.as_ref().map_or(&[], |goal| &goal.aims)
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
        let last = [Column::flag("feasible"), Column::text("status")];
        Schema::new("trials", self.after_keys(aims).into_iter().chain(last))
    }

    fn best(&self) -> Schema {
        Schema::new("best", self.row.clone())
    }

    /// Runs a batch, adds it to the trials and scores it.
    fn judge(
        &self,
        goal: &Goal,
        batch: &[Vec<f64>],
        trial: &Trial<'_>,
        trials: &mut Trials,
    ) -> Vec<Score> {
        let points = listed(self.keys(), batch);
        let summary = trial(batch);
        let values = goal
            .tape
            .eval(&parameters(&self.model, &points, 0..batch.len()), &summary);
        let (aims, violations) = values.split_at(goal.aims.len());
        let names = || (goal.aims.iter().map(|aim| &aim.column.name)).chain(&goal.constraints);
        let score = |row: usize| {
            let status = summary.text("status", row).filter(|&status| status != "ok");
            let costs: Vec<f64> = goal
                .aims
                .iter()
                .zip(aims)
                .map(|(aim, x)| aim.sign * x[row])
                .collect();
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
                        _ => summary.text("message", row).unwrap_or_default().to_owned(),
                    };
                    format!("first at {}: {why}", describe(&points, self.keys(), row))
                });
            }
            let is_key = |aim: &goal::Aim| points.column(&aim.column.name).is_some();
            let shown = (goal.aims.iter().zip(aims)).filter(|(aim, _)| !is_key(aim));
            let numbers = batch[row].iter().copied().chain(shown.map(|(_, x)| x[row]));
            let status = status.or(lacking.map(|_| "no-value")).unwrap_or("ok");
            let last = [score.is_feasible().into(), Cell::Text(status)];
            trials.table.push(numbers.map(Cell::from).chain(last));
            trials.violations.push(misses);
            score
        };
        (0..batch.len()).map(score).collect()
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
        let summary = trial(&[point.collect()]);
        let missed: Vec<&String> = (goal.constraints.iter().zip(&trials.violations[nearest]))
            .filter_map(|(constraint, &miss)| (miss > 0.0).then_some(constraint))
            .collect();
        let mut read = summary.schema.columns.clone();
        let reads = |text: &String, name: &str| {
            limiar_model::expr::parse(text).is_ok_and(|e| e.names().contains(&name))
        };
        read.retain(|column| missed.iter().any(|text| reads(text, &column.name)));
        let values = match describe(&summary, &read, 0) {
            values if values.is_empty() => values,
            values => format!(" with {values}"),
        };
        let missed: Vec<String> = missed.iter().map(|text| format!("`{text}`")).collect();
        format!(
            "no point meets the constraints, among the {tried} that were tried. The nearest, at {}, misses {}{values}; loosen the constraints or widen the ranges",
            describe(&trials.table, self.keys(), nearest),
            words::list(&missed),
        )
    }
}

impl Driver for Optimise {
    fn ranges(&self) -> Vec<(f64, f64)> {
        self.varied.ranges()
    }

    fn bind(&mut self, summary: &[Column], setup: &mut Setup<'_>) {
        self.goal = Some(Goal::read(&self.settings, summary, setup));
        let last = [Column::text("status"), Column::text("message")];
        self.row = self.after_keys(summary.iter().cloned().chain(last));
        if self.evaluations < 5 * POPULATION {
            setup.warnings.push(format!(
                "a search of {} is only a rough survey; about 1,000 for each parameter find a good point",
                words::count(self.evaluations, "evaluation")
            ));
        }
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
            let mut judge = |batch: &[Vec<f64>]| Some(self.judge(goal, batch, trial, &mut trials));
            Some((
                goal,
                search::minimise(&self.varied.spans, self.evaluations, self.seed, &mut judge)?,
            ))
        });
        if let Some((goal, found)) = found {
            for (own, tried) in points.values.iter_mut().zip(&trials.table.values) {
                own.gather(tried, found.best.iter().copied());
            }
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
        for row in 0..summary.rows() {
            let cell = |column: &Column| summary.get(&column.name).map(|values| values.cell(row));
            best.push(self.row.iter().map(cell));
        }
        Conclusion {
            tables: vec![best],
            ..Conclusion::default()
        }
    }

    fn findings(&self, results: &Results<'_>) -> Option<Vec<String>> {
        Some(show::findings(self, results))
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) -> bool {
        show::figures(self, results, album);
        self.keeps_details() && results.rows("summary") > 0
    }

    fn methods(&self) -> String {
        let aims: Vec<String> = (self.aims().iter())
            .map(|aim| format!("the {} `{}`", aim.superlative(), aim.column.name))
            .collect();
        let sought = match aims.len() {
            1 => aims.concat(),
            _ => format!("the trade-off between {}", words::list(&aims)),
        };
        let constraints = match self.goal.as_ref().map(|goal| {
            words::list(&Vec::from_iter(
                goal.constraints.iter().map(|text| format!("`{text}`")),
            ))
        }) {
            Some(constraints) if !constraints.is_empty() => format!(", subject to {constraints}"),
            _ => String::new(),
        };
        format!(
            "Differential evolution (Storn and Price 1997), with {} and seed {}, searched {} for {sought}{constraints}.",
            words::count(self.evaluations, "evaluation"),
            self.seed,
            self.varied.describe(),
        )
    }
}
