//! Where the tables of a run go, and are read back from.

use std::io;
use std::ops::Range;
use std::path::Path;

use crate::column::{Schema, TableName};
use crate::table::Table;

/// Why a file could not be read or written, with its path.
#[derive(Debug)]
pub struct FileError(pub String);

/// Names the file in the error of an operation on it.
pub trait OnFile<T> {
    /// "cannot `verb` `path`: why".
    fn on(self, verb: &str, path: &Path) -> Result<T, FileError>;
}

impl<T> OnFile<T> for io::Result<T> {
    fn on(self, verb: &str, path: &Path) -> Result<T, FileError> {
        self.map_err(|error| FileError(format!("cannot {verb} {}: {error}", path.display())))
    }
}

/// Whether to keep a row, from its number and that of its point.
pub type Keep<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The tables of a run: a `Vec<Table>` in memory, or a [`CsvFolder`](crate::CsvFolder).
pub trait Store: Sync {
    /// Adds rows to the table of their name, which starts with the first that come.
    fn append(&mut self, rows: &Table) -> Result<(), FileError>;

    /// The number of rows that a table has.
    fn rows(&self, table: TableName) -> usize;

    /// Those of `rows` that are to be kept. A point ends where the first `keys` columns change.
    fn read(
        &self,
        schema: &Schema,
        rows: Range<usize>,
        keys: usize,
        keep: Keep<'_>,
    ) -> Result<Table, FileError>;
}

impl Store for Vec<Table> {
    fn append(&mut self, rows: &Table) -> Result<(), FileError> {
        match self
            .iter_mut()
            .find(|own| own.schema.name == rows.schema.name)
        {
            Some(own) => own.gather(rows, 0..rows.rows()),
            None => self.push(rows.clone()),
        }
        Ok(())
    }

    fn rows(&self, table: TableName) -> usize {
        let own = self.iter().find(|own| own.schema.name == table);
        own.map_or(0, Table::rows)
    }

    fn read(
        &self,
        schema: &Schema,
        rows: Range<usize>,
        keys: usize,
        keep: Keep<'_>,
    ) -> Result<Table, FileError> {
        let (mut kept, mut point) = (Table::new(schema.clone()), 0);
        for own in self.iter().filter(|own| own.schema.name == schema.name) {
            for row in 0..rows.end.min(own.rows()) {
                let key = |row: usize| {
                    own.values[..keys]
                        .iter()
                        .map(move |key| key.numbers[row].to_bits())
                };
                point += usize::from(row > 0 && key(row).ne(key(row - 1)));
                if row >= rows.start && keep(row, point) {
                    // Cell by cell, so that words are numbered as they are when read from a file.
                    let columns = kept.values.iter_mut().zip(&own.values);
                    columns.for_each(|(kept, own)| kept.push(own.cell(row)));
                }
            }
        }
        Ok(kept)
    }
}
