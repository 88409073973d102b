//! The points that an analysis is given at one time, and the rows that it gives back.

use crate::table::{Cell, Column, Schema, Table};

/// The run has stopped, for instance on a full disk. Pass it on with `?`.
#[derive(Debug)]
pub struct Stopped;

/// Where a long point keeps its rows and its state while it runs.
pub trait Vault {
    /// The state that an interrupted run saved last.
    fn saved(&mut self) -> Option<Vec<u8>>;
    fn is_due(&self) -> bool;
    fn store(&mut self, rows: &Rows, state: Option<&[u8]>) -> Result<(), Stopped>;
    fn progress(&mut self, share: f64);
}

/// What a batch has given so far. Every table but the summary starts with the column `#`, the
/// position of a row's point in the batch.
pub struct Rows {
    /// A row for each point. Its last two columns are `status` and `message`.
    pub summary: Table,
    pub details: Vec<Table>,
    /// `#`, `message`.
    pub warnings: Table,
    /// `#`, `name`, `text`.
    pub files: Table,
}

impl Rows {
    pub const POINT: &str = "#";
    pub const WARNINGS: &str = "#warnings";
    pub const FILES: &str = "#files";

    fn new(points: usize, summary: &Schema, details: &[Schema]) -> Self {
        let by_point = |name, columns: &[Column]| {
            let first = [Column::count(Self::POINT)];
            Table::new(Schema::new(
                name,
                first.into_iter().chain(columns.iter().cloned()),
            ))
        };
        let mut summary = Table::new(summary.clone());
        let status = summary.values.len() - 2;
        for (column, values) in summary.values.iter_mut().enumerate() {
            let cell = if column == status {
                Cell::Text("ok")
            } else {
                Cell::MISSING
            };
            values.numbers = vec![values.code(cell); points];
        }
        Self {
            summary,
            details: details
                .iter()
                .map(|table| by_point(table.name, &table.columns))
                .collect(),
            warnings: by_point(Self::WARNINGS, &[Column::text("message")]),
            files: by_point(Self::FILES, &[Column::text("name"), Column::text("text")]),
        }
    }

    /// The tables that start with `#`.
    pub fn by_point(&self) -> impl Iterator<Item = &Table> {
        self.details.iter().chain([&self.warnings, &self.files])
    }
}

/// Some points, which methods here name by their position in [`Batch::points`].
pub struct Batch<'a> {
    points: &'a [Vec<f64>],
    wants_details: bool,
    vault: Option<&'a mut (dyn Vault + Send)>,
    pub rows: Rows,
}

impl<'a> Batch<'a> {
    pub fn new(
        points: &'a [Vec<f64>],
        summary: &Schema,
        details: Option<&[Schema]>,
        vault: Option<&'a mut (dyn Vault + Send)>,
    ) -> Self {
        Self {
            points,
            wants_details: details.is_some(),
            vault,
            rows: Rows::new(points.len(), summary, details.unwrap_or_default()),
        }
    }

    /// Each point's parameter values, in the model's order.
    pub fn points(&self) -> &'a [Vec<f64>] {
        self.points
    }

    /// Whether detail tables are kept. A driver that reads only the summary drops their rows.
    pub fn wants_details(&self) -> bool {
        self.wants_details
    }

    fn set<'c>(&mut self, point: usize, first: usize, cells: impl Iterator<Item = Cell<'c>>) {
        for (values, cell) in self.rows.summary.values[first..].iter_mut().zip(cells) {
            values.numbers[point] = values.code(cell);
        }
    }

    /// Sets a point's summary row. Cells that are never set do not exist.
    pub fn summary<'c, C: Into<Cell<'c>>>(
        &mut self,
        point: usize,
        cells: impl IntoIterator<Item = C>,
    ) {
        self.set(point, 0, cells.into_iter().map(Into::into));
    }

    /// Adds a row to the detail table with this position in `Analysis::tables`.
    pub fn row<'c, C: Into<Cell<'c>>>(
        &mut self,
        table: usize,
        point: usize,
        cells: impl IntoIterator<Item = C>,
    ) {
        if let Some(table) = self.rows.details.get_mut(table) {
            table.push(
                [point.into()]
                    .into_iter()
                    .chain(cells.into_iter().map(Into::into)),
            );
        }
    }

    /// Marks a point as failed, with one word for what went wrong. Its rows so far are kept.
    pub fn fail(&mut self, point: usize, status: &str, message: &str) {
        let first = self.rows.summary.values.len() - 2;
        self.set(point, first, [status.into(), message.into()].into_iter());
    }

    /// Tells the user something about a point that did not fail. Equal messages are shown once
    /// with a count, so leave the point's own numbers out of them.
    pub fn warn(&mut self, point: usize, message: &str) {
        self.rows.warnings.push([Cell::from(point), message.into()]);
    }

    /// Adds a text file to the output folder. In a study of several points its name gets the
    /// point's row in the summary.
    pub fn file(&mut self, point: usize, name: &'static str, text: &str) {
        if self.wants_details {
            self.rows
                .files
                .push([Cell::from(point), name.into(), text.into()]);
        }
    }

    /// Moves the progress bar within a long batch, to a share from 0 to 1.
    pub fn progress(&mut self, share: f64) {
        if let Some(vault) = &mut self.vault {
            vault.progress(share);
        }
    }

    /// The state to go on from, if an interrupted run saved one. The rows added before that save
    /// are already kept. This and the next three serve analyses whose `Effort::saves`.
    pub fn saved(&mut self) -> Option<Vec<u8>> {
        self.vault.as_mut()?.saved()
    }

    /// Whether enough time has passed for a save to be worth its cost. It is cheap to ask.
    pub fn save_is_due(&self) -> bool {
        self.vault.as_ref().is_some_and(|vault| vault.is_due())
    }

    /// Sends the rows so far to disk, with the state that follows them.
    pub fn save(&mut self, state: &[u8]) -> Result<(), Stopped> {
        self.store(Some(state))
    }

    /// Sends the rows so far to disk, to free their memory.
    pub fn flush(&mut self) -> Result<(), Stopped> {
        self.store(None)
    }

    fn store(&mut self, state: Option<&[u8]>) -> Result<(), Stopped> {
        let Some(vault) = self.vault.as_mut().filter(|_| self.points.len() == 1) else {
            return Ok(());
        };
        vault.store(&self.rows, state)?;
        let Rows {
            details,
            warnings,
            files,
            ..
        } = &mut self.rows;
        for table in details.iter_mut().chain([warnings, files]) {
            *table = Table::new(table.schema.clone());
        }
        Ok(())
    }
}
