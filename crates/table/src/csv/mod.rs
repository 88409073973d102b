//! Tables as the CSV files of a folder.

mod defuse;
mod read;
mod write;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::column::{Schema, TableName};
use crate::store::{FileError, Keep, OnFile, Store};
use crate::table::Table;

/// The rows that are held at a time while a table gains columns.
const JOINED_ROWS: usize = 1 << 16;

/// A folder with a CSV file for each table.
pub struct CsvFolder {
    /// Where it is.
    pub path: PathBuf,
    /// The rows of each table that has a file.
    pub rows: BTreeMap<String, usize>,
}

fn file(folder: &Path, schema: &Schema) -> PathBuf {
    folder.join(schema.name.0).with_extension("csv")
}

impl CsvFolder {
    /// Adds so many rows through `write`, after the header if they are the first.
    fn extend(
        &mut self,
        schema: &Schema,
        rows: usize,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<(), FileError> {
        let (path, is_new) = (
            file(&self.path, schema),
            !self.rows.contains_key(schema.name.0),
        );
        *self.rows.entry(schema.name.to_string()).or_default() += rows;
        let opened = File::options().append(true).create_new(is_new).open(&path);
        let written = opened.and_then(|mut file| {
            if is_new {
                file.write_all(&write::header(schema)?)?;
            }
            write(&mut file)
        });
        written.on("write", &path)
    }

    /// Appends a table of another folder, and says whether it had all its columns. An earlier
    /// release may have written fewer, or no such table.
    pub fn join(&mut self, schema: &Schema, other: &CsvFolder) -> Result<bool, FileError> {
        if !other.rows.contains_key(schema.name.0) {
            return self.append(&Table::new(schema.clone())).map(|()| false);
        }
        let path = file(&other.path, schema);
        let ours = write::header(schema).on("write", &self.path)?;
        let (mut lines, mut theirs) = (File::open(&path).on("read", &path)?, ours.clone());
        if lines.read_exact(&mut theirs).is_err() || theirs != ours {
            let mut lines = read::CsvRows::open(&path, schema).on("read", &path)?;
            loop {
                let rows =
                    (lines.take(schema, 0..JOINED_ROWS, 0, &|_, _| true)).on("read", &path)?;
                self.append(&rows)?;
                if rows.rows() < JOINED_ROWS {
                    return Ok(false);
                }
            }
        }
        let copy = |file: &mut File| io::copy(&mut lines, file).map(drop);
        (self.extend(schema, other.rows(schema.name), copy)).map(|()| true)
    }

    /// Writes a table's Parquet file beside its CSV file.
    pub fn add_parquet(&self, schema: &Schema) -> Result<(), FileError> {
        let csv = file(&self.path, schema);
        let path = csv.with_extension("parquet");
        (write::parquet(&csv, schema, &path).map_err(io::Error::other)).on("write", &path)
    }
}

impl Store for CsvFolder {
    fn append(&mut self, rows: &Table) -> Result<(), FileError> {
        self.extend(&rows.schema, rows.rows(), |file| write::rows(rows, file))
    }

    fn rows(&self, table: TableName) -> usize {
        self.rows.get(table.0).copied().unwrap_or(0)
    }

    fn read(
        &self,
        schema: &Schema,
        rows: Range<usize>,
        keys: usize,
        keep: Keep<'_>,
    ) -> Result<Table, FileError> {
        let path = file(&self.path, schema);
        let opened = read::CsvRows::open(&path, schema);
        (opened.and_then(|mut file| file.take(schema, rows, keys, keep))).on("read", &path)
    }
}
