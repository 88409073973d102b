//! The points that an analysis is given at one time, and the rows that it gives back.

use std::sync::Mutex;

use limiar_stability::Watch;
use limiar_table::{Row, Schema, Table, TableName, Text, Values, columns, fields, tables};

use crate::columns::{MESSAGE, OK, STATUS};

/// The run was cancelled, or has stopped on a full disk. Pass it on with `?`.
#[derive(Debug)]
pub struct Stopped;

tables!(WARNINGS = "#warnings", FILES = "#files");

fields! {
    POINT: usize = "#", optional = true;
    FILE_NAME: Text = "name";
    FILE_TEXT: Text = "text";
}

/// A batch's way to the checkpoint and the progress bar.
pub trait BatchCheckpoint {
    /// The state that an interrupted run saved last.
    fn saved(&mut self) -> Option<Vec<u8>>;
    fn is_due(&self) -> bool;
    fn store(&mut self, tables: Vec<Table>, state: Option<&[u8]>) -> Result<(), Stopped>;
    fn progress(&mut self, share: f64) -> Result<(), Stopped>;
}

/// What a batch has given so far.
pub struct Rows {
    /// A row for each point. Its last two columns are `status` and `message`.
    pub summary: Table,
    /// The detail tables, [`WARNINGS`] and [`FILES`]. Each starts with [`POINT`], the position of
    /// a row's point in the batch.
    pub details: Vec<Table>,
}

impl Rows {
    pub fn new(points: usize, summary: &Schema, details: &[Schema]) -> Self {
        let mut summary = Table::new(summary.clone());
        for (column, values) in summary.schema.columns.iter().zip(&mut summary.values) {
            *values = match *column == STATUS {
                true => Values::new(vec![0.0; points], vec![OK.into()]),
                false => Values::new(vec![f64::NAN; points], Vec::new()),
            };
        }
        let own = details
            .iter()
            .map(|own| Schema::new(own.name, columns![POINT, ..&own.columns]));
        let always = [
            Schema::new(WARNINGS, columns![POINT, MESSAGE]),
            Schema::new(FILES, columns![POINT, FILE_NAME, FILE_TEXT]),
        ];
        let details = own.chain(always).map(Table::new).collect();
        Self { summary, details }
    }

    /// One of the detail tables.
    pub fn table(&mut self, name: TableName) -> &mut Table {
        let own = self.details.iter_mut().find(|own| own.schema.name == name);
        own.expect("its tables are declared")
    }
}

/// Each row of a record's table with its point, ordered by point.
pub fn in_order(part: &Table) -> Vec<(usize, usize)> {
    let points = part.numbers(POINT);
    let point = |row: usize| (row, points.get(row).map_or(row, |&point| point as usize));
    let mut rows: Vec<(usize, usize)> = (0..part.rows()).map(point).collect();
    rows.sort_by_key(|row| row.1);
    rows
}

/// What a point's file is called: `fitted.toml`, or `fitted-3.toml` for the third of several.
pub fn file_name(name: &str, point: Option<usize>) -> String {
    point.map_or(name.into(), |point| {
        name.replace('.', &format!("-{}.", point + 1))
    })
}

/// Some points, which methods here name by their position in [`Batch::points`].
pub struct Batch<'a> {
    points: &'a [Vec<f64>],
    wants_details: bool,
    checkpoint: Option<&'a mut (dyn BatchCheckpoint + Send)>,
    pub(crate) rows: Rows,
    /// The keys of `[analysis]` that differ from point to point, with their values.
    pub(crate) settings: Vec<(&'static str, Vec<f64>)>,
}

impl<'a> Batch<'a> {
    pub fn new(
        points: &'a [Vec<f64>],
        summary: &Schema,
        details: Option<&[Schema]>,
        checkpoint: Option<&'a mut (dyn BatchCheckpoint + Send)>,
    ) -> Self {
        Self {
            points,
            wants_details: details.is_some(),
            checkpoint,
            rows: Rows::new(points.len(), summary, details.unwrap_or_default()),
            settings: Vec::new(),
        }
    }

    /// Each point's parameter values, in the model's order.
    pub fn points(&self) -> &'a [Vec<f64>] {
        self.points
    }

    /// A point's own value of a key of `[analysis]`, if the points differ in it.
    pub fn setting(&self, key: &str, point: usize) -> Option<f64> {
        Some(self.settings.iter().find(|own| own.0 == key)?.1[point])
    }

    /// Works out each part of the points as a batch of its own.
    pub(crate) fn in_parts(
        &mut self,
        parts: &[Vec<usize>],
        run: impl Fn(usize, &mut Batch<'_>) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        if parts.len() == 1 {
            return run(0, self);
        }
        let blank = |table: &Table| Table::new(table.schema.clone());
        let (mut summary, mut order) = (blank(&self.rows.summary), Vec::new());
        for (k, part) in parts.iter().enumerate() {
            let points = Vec::from_iter(part.iter().map(|&point| self.points[point].clone()));
            let mut own = Batch::new(&points, &summary.schema, None, None);
            own.wants_details = self.wants_details;
            own.rows.details = self.rows.details.iter().map(blank).collect();
            run(k, &mut own)?;
            summary.gather(&own.rows.summary, 0..part.len());
            for (table, mut found) in self.rows.details.iter_mut().zip(own.rows.details) {
                (found.values[0].numbers.iter_mut()).for_each(|at| *at = part[*at as usize] as f64);
                table.gather(&found, 0..found.rows());
            }
            order.extend(part.iter().map(|&point| point as f64));
            self.progress(order.len() as f64 / self.points.len() as f64)?;
        }
        let sorted = |table: &Table, points: &[f64]| {
            let (mut sorted, mut rows) = (blank(table), Vec::from_iter(0..points.len()));
            rows.sort_by(|&a, &b| points[a].total_cmp(&points[b]));
            sorted.gather(table, rows.into_iter());
            sorted
        };
        self.rows.summary = sorted(&summary, &order);
        for table in &mut self.rows.details {
            *table = sorted(table, table.numbers(POINT));
        }
        Ok(())
    }

    /// Whether detail tables are kept. A driver that reads only the summary drops their rows.
    pub fn wants_details(&self) -> bool {
        self.wants_details
    }

    /// A point's row of the summary.
    pub fn summary(&mut self, point: usize) -> Row<'_> {
        self.rows.summary.row(point)
    }

    /// A new row of one of `Analysis::tables`, which is dropped unless details are wanted.
    pub fn row(&mut self, table: TableName, point: usize) -> Row<'_> {
        if !self.wants_details && table != WARNINGS {
            return Row::default();
        }
        let mut row = self.rows.table(table).add_row();
        row.set(POINT, point);
        row
    }

    /// Adds rows of a time and some numbers to a table of just those columns, in their order. It is
    /// several times faster than [`Batch::row`]. Details must be wanted.
    pub fn records(&mut self, table: TableName, point: usize) -> impl FnMut(f64, &[f64]) {
        let columns = &mut self.rows.table(table).values[..];
        move |t, record| {
            columns[0].numbers.push(point as f64);
            columns[1].numbers.push(t);
            let mut i = 2;
            while i < columns.len() {
                let is_there = i - 2 < record.len() && record[i - 2].is_finite();
                columns[i]
                    .numbers
                    .push(if is_there { record[i - 2] } else { f64::NAN });
                i += 1;
            }
        }
    }

    /// Marks a point as failed, with one word for what went wrong. Its rows so far are kept.
    pub fn fail(&mut self, point: usize, status: &str, message: &str) {
        self.summary(point)
            .set(STATUS, status)
            .set(MESSAGE, message);
    }

    /// Gives a point that did not fail a `message` in the summary.
    pub fn note(&mut self, point: usize, message: &str) {
        self.summary(point).set(MESSAGE, message);
    }

    /// Tells the user something about a point that did not fail. Equal messages are shown once
    /// with a count, so leave the point's own numbers out of them.
    pub fn warn(&mut self, point: usize, message: &str) {
        self.row(WARNINGS, point).set(MESSAGE, message);
    }

    /// Warns that a condition in some `part` of the model met a value that is not a number.
    pub fn warn_undecided(&mut self, point: usize, part: Option<&str>) {
        if let Some(part) = part {
            let message = format!(
                "in {part} a condition met a value that is not a number, with which every comparison is false; \
                 look for 0/0, or the root, log or power of a negative value"
            );
            self.warn(point, &message);
        }
    }

    /// Adds a text file to the results. In a study of several points its name gets the point's
    /// row in the summary.
    pub fn file(&mut self, point: usize, name: &'static str, text: &str) {
        self.row(FILES, point)
            .set(FILE_NAME, name)
            .set(FILE_TEXT, text);
    }

    /// Moves the progress bar within a long batch, to a share from 0 to 1, and stops if the run
    /// was cancelled.
    pub fn progress(&mut self, share: f64) -> Result<(), Stopped> {
        (self.checkpoint.as_mut()).map_or(Ok(()), |checkpoint| checkpoint.progress(share))
    }

    /// Does the long work of one point. Its watch may be told from any thread what share of that
    /// point is done, and answers whether to go on; if not, the work gives nothing.
    pub fn watched<T>(
        &mut self,
        point: usize,
        work: impl FnOnce(Watch<'_>) -> Option<T>,
    ) -> Result<T, Stopped> {
        let count = self.points.len() as f64;
        // Threads report out of order, and the bar must not move back.
        let shared = Mutex::new((self, 0.0_f64));
        let watch = |share: f64| {
            shared.lock().is_ok_and(|mut shared| {
                let (batch, furthest) = &mut *shared;
                *furthest = furthest.max(share);
                batch.progress((point as f64 + *furthest) / count).is_ok()
            })
        };
        work(&watch).ok_or(Stopped)
    }

    /// The state to go on from, if an interrupted run saved one. The rows added before that save
    /// are already kept. This and the next three serve analyses whose `Effort::saves`.
    pub fn saved(&mut self) -> Option<Vec<u8>> {
        self.checkpoint.as_mut()?.saved()
    }

    /// Whether enough time has passed for a save to be worth its cost. It is cheap to ask.
    pub fn save_is_due(&self) -> bool {
        self.checkpoint
            .as_ref()
            .is_some_and(|checkpoint| checkpoint.is_due())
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
        let Some(checkpoint) = self.checkpoint.as_mut().filter(|_| self.points.len() == 1) else {
            return Ok(());
        };
        let take = |table: &mut Table| std::mem::replace(table, Table::new(table.schema.clone()));
        checkpoint.store(self.rows.details.iter_mut().map(take).collect(), state)
    }
}
