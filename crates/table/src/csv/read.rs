//! Reads back the CSV files of an output folder.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

use limiar_model::calendar::parse_date;

use super::defuse::restored;
use crate::cell::{Cell, Content};
use crate::column::Schema;
use crate::store::Keep;
use crate::table::Table;

pub(super) struct CsvRows {
    reader: csv::Reader<File>,
    record: csv::StringRecord,
    /// Where each column of the schema stands. A file of an earlier release may lack some.
    positions: Vec<Option<usize>>,
}

impl CsvRows {
    pub fn open(path: &Path, schema: &Schema) -> io::Result<Self> {
        let mut reader = csv::ReaderBuilder::new()
            .buffer_capacity(1 << 18)
            .from_reader(File::open(path)?);
        let header = reader.headers()?;
        let places: HashMap<&str, usize> = header.iter().map(restored).zip(0..).collect();
        let position = |name: &str| places.get(name).copied();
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

    /// Some of the rows that come next, as for `Store::read`.
    pub fn take(
        &mut self,
        schema: &Schema,
        rows: Range<usize>,
        keys: usize,
        keep: Keep<'_>,
    ) -> io::Result<Table> {
        let mut table = Table::new(schema.clone());
        let (mut row, mut point, mut last) = (0, 0, String::new());
        while row < rows.end && self.reader.read_record(&mut self.record)? {
            let end = keys.checked_sub(1).and_then(|key| self.record.range(key));
            let key = &self.record.as_slice()[..end.map_or(0, |range| range.end)];
            if key != last {
                point += usize::from(row > 0);
                key.clone_into(&mut last);
            }
            if row >= rows.start && keep(row, point) {
                self.push_to(&mut table)?;
            }
            row += 1;
        }
        Ok(table)
    }

    fn push_to(&self, table: &mut Table) -> io::Result<()> {
        let columns = table.schema.columns.iter().zip(&mut table.values);
        for ((column, values), position) in columns.zip(&self.positions) {
            let text = position.and_then(|at| self.record.get(at)).unwrap_or("");
            values.push(match column.content {
                _ if text.is_empty() => Cell::MISSING,
                // A spreadsheet may have saved dates in a form of its own, and `t` holds the same.
                _ if column.is_date => parse_date(text).into(),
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
