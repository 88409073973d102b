//! The rows of some consecutive points, as the bytes of a checkpoint.
//!
//! Every integer is a little-endian u64, and a text is its length and its UTF-8. A record is
//! `first point, points, part, is last` and then its tables: `name, rows, columns`, and for each
//! column `name, words, word…, stored, f64…`. A column whose cells are all equal stores one.

use crate::table::{Table, Values};

/// Where a record belongs. A long point gives several parts; its summary is in the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub first: usize,
    pub points: usize,
    pub part: usize,
    pub is_last: bool,
}

/// A table of a record. Columns go by name, so that a later release can add some.
pub struct Section {
    pub name: String,
    pub rows: usize,
    columns: Vec<(String, Values)>,
}

impl Section {
    pub fn column(&self, name: &str) -> Option<&Values> {
        self.columns
            .iter()
            .find(|column| column.0 == name)
            .map(|column| &column.1)
    }
}

pub struct Record {
    pub position: Position,
    pub sections: Vec<Section>,
}

fn put(bytes: &mut Vec<u8>, n: usize) {
    bytes.extend_from_slice(&(n as u64).to_le_bytes());
}

fn put_text(bytes: &mut Vec<u8>, text: &str) {
    put(bytes, text.len());
    bytes.extend_from_slice(text.as_bytes());
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    fn count(&mut self) -> Option<usize> {
        usize::try_from(u64::from_le_bytes(self.take(8)?.try_into().ok()?)).ok()
    }

    fn text(&mut self) -> Option<String> {
        let length = self.count()?;
        str::from_utf8(self.take(length)?).ok().map(str::to_owned)
    }

    fn position(&mut self) -> Option<Position> {
        Some(Position {
            first: self.count()?,
            points: self.count()?,
            part: self.count()?,
            is_last: self.count()? != 0,
        })
    }

    fn section(&mut self) -> Option<Section> {
        let (name, rows, columns) = (self.text()?, self.count()?, self.count()?);
        let column = |_| {
            let name = self.text()?;
            let words = (0..self.count()?)
                .map(|_| self.text())
                .collect::<Option<_>>()?;
            let stored = self.count()?;
            let (cells, _) = self.take(stored.checked_mul(8)?)?.as_chunks();
            let mut numbers: Vec<f64> =
                cells.iter().map(|&cell| f64::from_le_bytes(cell)).collect();
            numbers.resize(rows, *numbers.first()?);
            Some((name, Values::new(numbers, words)))
        };
        let columns = (0..columns).map(column).collect::<Option<_>>()?;
        Some(Section {
            name,
            rows,
            columns,
        })
    }
}

impl Record {
    pub fn encode<'a>(position: Position, tables: impl Iterator<Item = &'a Table>) -> Vec<u8> {
        let mut bytes = Vec::new();
        let Position {
            first,
            points,
            part,
            is_last,
        } = position;
        [first, points, part, is_last.into()]
            .into_iter()
            .for_each(|n| put(&mut bytes, n));
        for table in tables.filter(|table| table.rows() > 0) {
            put_text(&mut bytes, table.schema.name);
            put(&mut bytes, table.rows());
            put(&mut bytes, table.values.len());
            for (column, values) in table.schema.columns.iter().zip(&table.values) {
                put_text(&mut bytes, &column.name);
                put(&mut bytes, values.words().len());
                values
                    .words()
                    .iter()
                    .for_each(|word| put_text(&mut bytes, word));
                let first = values.numbers[0].to_bits();
                let is_constant = values.numbers.iter().all(|x| x.to_bits() == first);
                let stored = &values.numbers[..if is_constant { 1 } else { table.rows() }];
                put(&mut bytes, stored.len());
                bytes.extend(stored.iter().flat_map(|x| x.to_le_bytes()));
            }
        }
        bytes
    }

    pub fn position(bytes: &[u8]) -> Option<Position> {
        Reader(bytes).position()
    }

    pub fn decode(bytes: &[u8]) -> Option<Record> {
        let mut reader = Reader(bytes);
        let (position, mut sections) = (reader.position()?, Vec::new());
        while !reader.0.is_empty() {
            sections.push(reader.section()?);
        }
        Some(Record { position, sections })
    }

    pub fn section(&self, name: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.name == name)
    }
}
