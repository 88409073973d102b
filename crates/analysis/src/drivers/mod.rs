//! Drivers choose the points of a study. Each works around any analysis, and they nest in one order:
//! `[sweep]` around `[optimise]`, `[find]` or `[uncertainty]`, around `[ensemble]`.

mod axis;
mod cases;
pub mod ensemble;
pub mod find;
mod nest;
pub mod optimise;
mod sweep;
pub mod uncertainty;
mod vary;

use limiar_model::Model;
use limiar_model::document::{Key, Table as Settings};
use limiar_table::{Cell, Column, Schema, Table, tables};

pub(crate) use cases::with_starts;
pub use nest::{AnyDriver, Drivers};
pub use sweep::Sweep;
pub use vary::{Varied, first_value};

tables!(POINTS = "points", TRIALS_TABLE = "trials");

pub(crate) const MAX_POINTS: usize = 1_000_000_000;

/// A top-level table that chooses points.
pub struct DriverKind {
    /// The table's name.
    pub name: &'static str,
    /// One sentence for the reference.
    pub about: &'static str,
    /// The table's keys, for the reference.
    pub keys: &'static [Key],
    /// The keys that lead to the table of the parameters that it varies.
    pub varies: &'static [&'static str],
}

impl DriverKind {
    /// The table of the parameters that it varies, in a scenario's tables.
    pub fn varied<'a>(&self, whole: &'a Settings) -> Option<&'a Settings> {
        (self.varies.iter()).try_fold(whole, |table, key| table.table(key))
    }
}

/// Every driver, the outermost first.
pub const DRIVERS: [&DriverKind; 5] = [
    &sweep::KIND,
    &uncertainty::KIND,
    &optimise::KIND,
    &find::KIND,
    &ensemble::KIND,
];

/// A numbered set of points.
pub trait Points: Send + Sync {
    /// The columns that tell points apart. Those named after a parameter set it.
    fn keys(&self) -> &[Column];

    /// The number of points.
    fn size(&self) -> usize;

    /// Appends a point's cell for each key. It depends on nothing but `index`.
    fn point<'a>(&'a self, index: usize, cells: &mut Vec<Cell<'a>>);

    /// Whether a point is among the about one in `stride` that are drawn when there are too many.
    fn is_drawn(&self, index: usize, stride: usize) -> bool {
        index.is_multiple_of(stride)
    }
}

impl Points for Table {
    fn keys(&self) -> &[Column] {
        &self.schema.columns
    }

    fn size(&self) -> usize {
        self.rows()
    }

    fn point<'a>(&'a self, index: usize, cells: &mut Vec<Cell<'a>>) {
        cells.extend(self.values.iter().map(|values| values.cell(index)));
    }
}

/// Gives parameters the values that some points have for them.
pub(crate) struct Setter<'a> {
    points: &'a dyn Points,
    /// The parameter of each key.
    targets: Vec<Option<usize>>,
    cells: Vec<Cell<'a>>,
}

impl<'a> Setter<'a> {
    pub fn new(model: &Model, points: &'a dyn Points) -> Self {
        let targets = points.keys().iter().map(|key| model.parameter(&key.name));
        Self {
            points,
            targets: targets.collect(),
            cells: Vec::new(),
        }
    }

    /// `values` with those of a point. An empty cell changes nothing.
    pub fn set(&mut self, index: usize, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        self.points.point(index, &mut self.cells);
        for (target, cell) in self.targets.iter().zip(self.cells.drain(..)) {
            if let (Some(target), Cell::Number(value)) = (target, cell)
                && !value.is_nan()
            {
                values[*target] = value;
            }
        }
        values
    }
}

/// Each point's parameter values.
pub(crate) fn parameters(
    model: &Model,
    points: &dyn Points,
    indices: impl Iterator<Item = usize>,
) -> Vec<Vec<f64>> {
    let (defaults, mut setter) = (model.defaults(), Setter::new(model, points));
    indices.map(|index| setter.set(index, &defaults)).collect()
}

/// A table of the keys of some points.
pub(crate) fn keys_of(points: &dyn Points, indices: impl Iterator<Item = usize>) -> Table {
    let (mut table, mut cells) = (listed(points.keys(), &[]), Vec::new());
    for index in indices {
        points.point(index, &mut cells);
        (table.values.iter_mut().zip(cells.drain(..))).for_each(|(values, cell)| values.push(cell));
    }
    table
}

/// A table of points that are given as values of the keys.
pub(crate) fn listed(keys: &[Column], points: &[Vec<f64>]) -> Table {
    let mut table = Table::new(Schema::new(POINTS, keys.to_vec()));
    for point in points {
        table.add_row().numbers(keys, point);
    }
    table
}

/// The search at one point of the sweep. It is a pure function of what it is told, so it takes the
/// same path again when its trials come from a checkpoint.
pub(crate) trait Search: Send {
    /// The next trials, as values of the varied parameters; none at the end.
    fn ask(&mut self) -> Vec<Vec<f64>>;

    /// Takes their parameter values and their summary, which starts with no keys.
    fn tell(&mut self, parameters: &[Vec<f64>], summary: &Table);

    fn finish(self: Box<Self>) -> Outcome;
}

/// What a search ends with.
pub(crate) struct Outcome {
    /// At least one. Each is then run like a point of a sweep, and becomes a row of the summary.
    pub answers: Vec<Answer>,
    /// Its rows of [`TRIALS_TABLE`], without the keys of the sweep.
    pub trials: Table,
    /// A warning of trials that gave nothing: in a study of this search alone, and among others.
    pub loss: Option<(String, &'static str)>,
}

/// A point that a search has found, or why it has found none.
#[derive(Default)]
pub(crate) struct Answer {
    /// The varied parameters; none if there is no point.
    pub values: Vec<f64>,
    /// The status that stands for no point.
    pub lack: Option<String>,
    pub message: Option<String>,
    /// Its [`find::CHANGE`].
    pub change: Option<&'static str>,
}

impl Answer {
    fn lacking(status: &str, message: String) -> Self {
        Self {
            lack: Some(status.to_owned()),
            message: Some(message),
            ..Self::default()
        }
    }
}

/// The columns that a driver's settings may name.
#[derive(Clone, Copy)]
pub(crate) struct Named<'a> {
    /// The summary's, without its keys, `status` and `message`.
    pub summary: &'a [Column],
    /// With an ensemble, the keys of `over`, and the columns of one run.
    pub over: &'a [Column],
    pub of_runs: &'a [Column],
}

impl Named<'_> {
    /// What each trial shows of its ensemble, if it has one: the statistics and `failed`.
    fn statistics(&self) -> impl Iterator<Item = &Column> {
        let is_shown = |own: &&Column| **own != ensemble::RUNS && **own != find::CHANGE;
        let all = if self.of_runs.is_empty() {
            &[]
        } else {
            self.summary
        };
        all.iter().filter(is_shown)
    }
}
