//! The rows of some consecutive points, as the bytes of a checkpoint.
//!
//! Every integer is a little-endian u64, and a text is its length and its UTF-8. A record is
//! `first point, points, part, is last` and then its tables: `name, rows, columns`, and for each
//! column `name, words, word…, stored, f64…`. A column whose cells are all equal stores one.

use limiar_analysis::{Position, Record};
use limiar_table::{Column, Schema, Table, TableName, Values};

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

    /// The next table, unless its name is not among `known`.
    fn table(&mut self, known: &[TableName]) -> Option<Option<Table>> {
        let (name, rows, columns) = (self.text()?, self.count()?, self.count()?);
        let column = |_| {
            let column = Column::number(self.text()?);
            let words = (0..self.count()?)
                .map(|_| self.text())
                .collect::<Option<_>>()?;
            let stored = self.count()?;
            let (cells, _) = self.take(stored.checked_mul(8)?)?.as_chunks();
            let mut numbers = Vec::from_iter(cells.iter().map(|&cell| f64::from_le_bytes(cell)));
            numbers.resize(rows, *numbers.first()?);
            Some((column, Values::new(numbers, words)))
        };
        let (columns, values): (Vec<_>, _) = (0..columns).map(column).collect::<Option<_>>()?;
        let schema = (known.iter().find(|known| known.0 == name)).map(|&n| Schema::new(n, columns));
        Some(schema.map(|schema| Table { schema, values }))
    }
}

pub fn encode((at, tables): &Record) -> Vec<u8> {
    let mut bytes = Vec::new();
    for n in [at.first, at.points, at.part, at.is_last.into()] {
        put(&mut bytes, n);
    }
    for table in tables.iter().filter(|table| table.rows() > 0) {
        put_text(&mut bytes, table.schema.name.0);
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
            let cells = Vec::from_iter(stored.iter().map(|x| x.to_le_bytes()));
            bytes.extend_from_slice(cells.as_flattened());
        }
    }
    bytes
}

pub fn position(bytes: &[u8]) -> Option<Position> {
    Reader(bytes).position()
}

pub fn decode(bytes: &[u8], known: &[TableName]) -> Option<Record> {
    let mut reader = Reader(bytes);
    let (position, mut tables) = (reader.position()?, Vec::new());
    while !reader.0.is_empty() {
        tables.extend(reader.table(known)?);
    }
    Some((position, tables))
}
