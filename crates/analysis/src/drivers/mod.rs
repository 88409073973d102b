//! Drivers choose the points of a study. Each works around any analysis.

mod axis;
pub mod optimise;
mod sweep;
pub mod uncertainty;
mod vary;

use std::ops::Deref;

use limiar_model::Model;
use limiar_model::document::{Key, Table as Settings};
use limiar_table::{Cell, Column, Schema, Table, tables};

use crate::setup::Setup;

pub use sweep::Sweep;
pub use vary::Varied;

tables!(POINTS = "points");

pub(crate) const MAX_POINTS: usize = 1_000_000_000;

/// A top-level table that chooses the points. A study has at most one.
pub struct DriverKind {
    /// The table's name.
    pub name: &'static str,
    /// One sentence for the reference.
    pub about: &'static str,
    /// The table's keys, for the reference. `build` checks them.
    pub keys: &'static [Key],
    /// Is called before the analysis is built, and even if the study has other mistakes.
    pub(crate) build: fn(&Settings, &mut Setup<'_>) -> Option<AnyDriver>,
}

/// Every driver.
pub const DRIVERS: [&DriverKind; 3] = [&sweep::KIND, &uncertainty::KIND, &optimise::KIND];

/// A driver of any kind. Whoever presents results must match on all of them.
pub enum AnyDriver {
    /// `[sweep]`, or the one point of a study without a driver.
    Sweep(Sweep),
    /// `[uncertainty]`.
    Uncertainty(Box<uncertainty::Uncertainty>),
    /// `[optimise]`.
    Optimise(Box<optimise::Optimise>),
}

impl Deref for AnyDriver {
    type Target = dyn Driver;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Sweep(driver) => driver,
            Self::Uncertainty(driver) => &**driver,
            Self::Optimise(driver) => &**driver,
        }
    }
}

impl AnyDriver {
    /// Checks the settings that name summary columns, once these are known.
    pub(crate) fn bind(&mut self, summary: &[Column], setup: &mut Setup<'_>) {
        match self {
            Self::Sweep(_) => {}
            Self::Uncertainty(driver) => driver.bind(summary, setup),
            Self::Optimise(driver) => driver.bind(summary, setup),
        }
    }
}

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

/// Each point's parameter values.
pub(crate) fn parameters(
    model: &Model,
    points: &dyn Points,
    indices: impl Iterator<Item = usize>,
) -> Vec<Vec<f64>> {
    let targets: Vec<Option<usize>> = points
        .keys()
        .iter()
        .map(|key| model.parameter(&key.name))
        .collect();
    let (defaults, mut cells) = (model.defaults(), Vec::new());
    let point = |index| {
        let mut values = defaults.clone();
        points.point(index, &mut cells);
        for (target, cell) in targets.iter().zip(cells.drain(..)) {
            if let (Some(target), Cell::Number(value)) = (target, cell) {
                values[*target] = value;
            }
        }
        values
    };
    indices.map(point).collect()
}

/// A table of points that are given as values of the keys.
pub(crate) fn listed(keys: &[Column], points: &[Vec<f64>]) -> Table {
    let mut table = Table::new(Schema::new(POINTS, keys.to_vec()));
    for point in points {
        table.add_row().numbers(keys, point);
    }
    table
}

/// Runs trial points, given as values of the keys, on every thread, and gives their summary: the
/// analysis's columns, `[outputs]`, `status` and `message`. It gives none once the run is cancelled.
pub type Trial<'a> = dyn Fn(&[Vec<f64>]) -> Option<Table> + Sync + 'a;

/// Rows of a driver's own tables, and what it has to say about them.
#[derive(Default)]
pub struct Conclusion {
    /// Each has a schema from [`Driver::tables`].
    pub tables: Vec<Table>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// Why the driver has no answer, if it has none. The run then counts as failed.
    pub failure: Option<String>,
}

/// A way to choose points, and to draw conclusions from their summary.
pub trait Driver: Points {
    /// The least and the greatest value of each key, where it is a number.
    fn ranges(&self) -> Vec<(f64, f64)>;

    /// The driver's own tables, without the scenario. They get no swept parameters.
    fn tables(&self) -> Vec<Schema> {
        Vec::new()
    }

    /// Whether the analysis's detail tables are kept.
    fn keeps_details(&self) -> bool {
        true
    }

    /// Whether [`Driver::search`] finds the points. [`Points::size`] then counts its trials.
    fn searches(&self) -> bool {
        false
    }

    /// Finds the points, as a table of the keys. They are then run like those of a sweep.
    fn search(&self, _trial: &Trial<'_>) -> (Table, Conclusion) {
        (listed(self.keys(), &[]), Conclusion::default())
    }

    /// Concludes from the scenario's whole summary, keys included, in the order of the points.
    /// It is called only if there are [`Driver::tables`].
    fn conclude(&self, _summary: &Table) -> Conclusion {
        Conclusion::default()
    }
}
