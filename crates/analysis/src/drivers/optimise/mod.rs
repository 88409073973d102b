//! `[optimise]`: the best parameters under constraints, or the front between two costs.

mod goal;
mod trials;

use goal::Goal;
use limiar_estimate::search::POPULATION;
use limiar_model::document::{Shape, Table as Settings};
use limiar_model::keys;
use limiar_table::{Column, Schema, columns, fields, tables, words};

use super::{DriverKind, Named, Varied};
use crate::columns::{MESSAGE, STATUS};
use crate::ranges::RANGES;
use crate::setup::Setup;

pub use super::TRIALS_TABLE;
pub use goal::Aim;

tables!(BEST_TABLE = "best");

fields! {
    FEASIBLE: bool = "feasible";
}

/// The status of a point of a sweep at which no trial meets the constraints.
pub const INFEASIBLE: &str = "infeasible";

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
    varies: &["optimise", "vary"],
};

/// A search.
pub struct Optimise {
    settings: Settings,
    /// What it varies.
    pub varied: Varied,
    /// The number of trials.
    pub evaluations: usize,
    /// The seed of its random numbers.
    pub seed: u64,
    /// These are known once the summary's columns are.
    goal: Option<Goal>,
    summary: Vec<Column>,
    statistics: Vec<Column>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Optimise {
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
    Optimise {
        evaluations: settings.count("evaluations").unwrap_or(usual),
        settings,
        varied,
        seed: setup.seed(),
        goal: None,
        summary: Vec::new(),
        statistics: Vec::new(),
    }
}

impl Optimise {
    /// What is made small or large.
    pub fn aims(&self) -> &[Aim] {
        self.goal.as_ref().map_or(&[], |goal| &goal.aims)
    }

    /// Whether it looks for one best point, rather than a front.
    pub(super) fn is_single(&self) -> bool {
        self.settings.list("minimise").len() + self.settings.list("maximise").len() == 1
    }

    /// Each constraint as it was written.
    pub fn constraints(&self) -> &[String] {
        self.goal.as_ref().map_or(&[], |goal| &goal.constraints)
    }

    pub(super) fn bind(&mut self, named: Named<'_>, setup: &mut Setup<'_>) {
        self.goal = Some(Goal::read(&self.settings, &self.varied.keys, named, setup));
        self.summary = columns![..named.summary, STATUS, MESSAGE];
        self.statistics = named.statistics().cloned().collect();
        // Along one parameter, a single batch is a fair scan.
        let batches = if self.varied.keys.len() == 1 { 1 } else { 5 };
        if self.evaluations < batches * POPULATION {
            setup.warnings.push(format!(
                "a search of {} is only a rough survey; about 1,000 for each parameter find a good point",
                words::count(self.evaluations, "evaluation")
            ));
        }
    }

    /// The keys, and then those of `columns` that are not keys.
    fn after_keys(&self, columns: impl IntoIterator<Item = Column>) -> Vec<Column> {
        let keys = &self.varied.keys;
        let is_new = |column: &Column| keys.iter().all(|key| key.name != column.name);
        columns![..keys, ..columns.into_iter().filter(is_new)]
    }

    pub(super) fn trials(&self) -> Schema {
        let aims = self.aims().iter().map(|aim| aim.column.clone());
        let aims = aims.filter(|aim| !self.statistics.contains(aim));
        Schema::new(
            TRIALS_TABLE,
            columns![
                ..self.after_keys(aims.chain(self.statistics.clone())),
                FEASIBLE,
                STATUS
            ],
        )
    }

    pub(super) fn best(&self) -> Schema {
        Schema::new(BEST_TABLE, self.after_keys(self.summary.clone()))
    }
}
