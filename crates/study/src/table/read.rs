//! Reads back the CSV files of an output folder.

use std::fs::File;
use std::io;
use std::path::Path;

use super::write::looks_like_formula;
use super::{Cell, Content, Schema, Table};
use crate::error::{Error, OnFile};

fn restored(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| looks_like_formula(rest))
        .unwrap_or(text)
}

pub(super) struct CsvRows {
    reader: csv::Reader<File>,
    record: csv::StringRecord,
    /// Where each column of the schema stands. A file of an earlier release may lack some.
    positions: Vec<Option<usize>>,
}

impl CsvRows {
    pub fn open(folder: &Path, schema: &Schema) -> io::Result<Self> {
        let file = File::open(schema.csv(folder))?;
        let mut reader = csv::ReaderBuilder::new()
            .buffer_capacity(1 << 18)
            .from_reader(file);
        let header = reader.headers()?;
        let position = |name: &str| header.iter().position(|found| restored(found) == name);
        let positions: Vec<_> = schema
            .columns
            .iter()
            .map(|column| position(&column.name))
            .collect();
        if positions.iter().all(Option::is_none) {
            return Err(io::Error::other(
                "it has none of its columns; was it saved with another separator than the comma?",
            ));
        }
        Ok(Self {
            reader,
            record: csv::StringRecord::new(),
            positions,
        })
    }

    /// The next rows, up to `count`.
    pub fn take(&mut self, schema: &Schema, count: usize) -> io::Result<Table> {
        let mut table = Table::new(schema.clone());
        while table.rows() < count && self.advance()? {
            self.push_to(&mut table)?;
        }
        Ok(table)
    }

    fn advance(&mut self) -> io::Result<bool> {
        Ok(self.reader.read_record(&mut self.record)?)
    }

    fn push_to(&self, table: &mut Table) -> io::Result<()> {
        let columns = table.schema.columns.iter().zip(&mut table.values);
        for ((column, values), position) in columns.zip(&self.positions) {
            let text = position.and_then(|at| self.record.get(at)).unwrap_or("");
            values.push(match column.content {
                _ if text.is_empty() => Cell::MISSING,
                Content::Text => Cell::Text(restored(text)),
                Content::Flag => text.eq_ignore_ascii_case("true").into(),
                Content::Number | Content::Count => Cell::Number(text.parse().map_err(|_| {
                    let line = self.record.position().map_or(0, csv::Position::line);
                    io::Error::other(format!("line {line}: `{text}` is not a number"))
                })?),
            });
        }
        Ok(())
    }
}

/// Reads the rows of a table for which `keep(row, point)` holds. `point` counts the changes in
/// the first `keys` columns.
pub fn read_csv(
    folder: &Path,
    schema: &Schema,
    keys: usize,
    keep: &dyn Fn(usize, usize) -> bool,
) -> Result<Table, Error> {
    let read = || -> io::Result<Table> {
        let (mut rows, mut table) = (CsvRows::open(folder, schema)?, Table::new(schema.clone()));
        let (mut row, mut point, mut last) = (0, 0, String::new());
        while rows.advance()? {
            let end = keys.checked_sub(1).and_then(|key| rows.record.range(key));
            let key = &rows.record.as_slice()[..end.map_or(0, |range| range.end)];
            if key != last {
                point += usize::from(row > 0);
                key.clone_into(&mut last);
            }
            if keep(row, point) {
                rows.push_to(&mut table)?;
            }
            row += 1;
        }
        Ok(table)
    };
    read().on("read", &schema.csv(folder))
}

/// Reads the first rows of a table.
pub fn read_head(folder: &Path, schema: &Schema, count: usize) -> Result<Table, Error> {
    let rows = CsvRows::open(folder, schema).and_then(|mut rows| rows.take(schema, count));
    rows.on("read", &schema.csv(folder))
}
