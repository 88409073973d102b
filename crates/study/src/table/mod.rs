//! Tables in memory, and on disk as CSV and Parquet.

mod column;
mod read;
mod write;

use std::collections::HashMap;

pub use column::{Column, Content, Schema};
pub use read::{read_csv, read_head};
pub use write::{CsvFile, csv_to_parquet};

/// One value. A number that is not finite, or an empty text, does not exist.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Number(f64),
    Text(&'a str),
}

impl Cell<'_> {
    /// A value that does not exist, in a column of any content.
    pub const MISSING: Cell<'static> = Cell::Number(f64::NAN);
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        Cell::Number(value)
    }
}

impl From<usize> for Cell<'_> {
    fn from(value: usize) -> Self {
        Cell::Number(value as f64)
    }
}

impl From<bool> for Cell<'_> {
    fn from(value: bool) -> Self {
        Cell::Number(f64::from(u8::from(value)))
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(value: &'a str) -> Self {
        Cell::Text(value)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Cell::MISSING, Into::into)
    }
}

/// The cells of one column. A text is kept as its position in `words`; NaN is a missing value.
#[derive(Clone, Debug, Default)]
pub struct Values {
    pub numbers: Vec<f64>,
    words: Vec<String>,
    codes: HashMap<String, usize>,
}

impl Values {
    pub fn new(numbers: Vec<f64>, words: Vec<String>) -> Self {
        let codes = words.iter().cloned().zip(0..).collect();
        Self {
            numbers,
            words,
            codes,
        }
    }

    /// The texts that occur, in the order of their codes.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The number that stands for a cell in this column.
    #[inline]
    pub fn code(&mut self, cell: Cell<'_>) -> f64 {
        let text = match cell {
            Cell::Number(x) if x.is_finite() => return x,
            Cell::Number(_) | Cell::Text("") => return f64::NAN,
            Cell::Text(text) => text,
        };
        // Most columns have a few words, and comparing them is quicker than hashing.
        let known = self.words.iter().take(4).position(|word| word == text);
        let code = known.or_else(|| self.codes.get(text).copied());
        code.unwrap_or_else(|| {
            self.codes.insert(text.to_owned(), self.words.len());
            self.words.push(text.to_owned());
            self.words.len() - 1
        }) as f64
    }

    #[inline]
    pub fn push(&mut self, cell: Cell<'_>) {
        let code = self.code(cell);
        self.numbers.push(code);
    }

    /// Appends some rows of another column.
    pub fn gather(&mut self, from: &Values, rows: impl Iterator<Item = usize>) {
        let numbers = rows.map(|row| from.numbers[row]);
        let codes: Vec<f64> = from
            .words
            .iter()
            .map(|word| self.code(Cell::Text(word)))
            .collect();
        match codes.is_empty() {
            true => self.numbers.extend(numbers),
            false => self
                .numbers
                .extend(numbers.map(|x| if x.is_nan() { x } else { codes[x as usize] })),
        }
    }

    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        let number = self.numbers[row];
        match self.words.get(number as usize) {
            Some(word) if !number.is_nan() => Cell::Text(word),
            _ => Cell::Number(number),
        }
    }
}

/// Rows under a [`Schema`], kept column by column.
#[derive(Clone, Debug)]
pub struct Table {
    pub schema: Schema,
    /// One for each column, all of one length.
    pub values: Vec<Values>,
}

impl Table {
    pub fn new(schema: Schema) -> Self {
        let values = vec![Values::default(); schema.columns.len()];
        Self { schema, values }
    }

    pub fn rows(&self) -> usize {
        self.values.first().map_or(0, |values| values.numbers.len())
    }

    /// Adds a row. Cells that are left off its end are missing.
    pub fn push<'a, C: Into<Cell<'a>>>(&mut self, cells: impl IntoIterator<Item = C>) {
        let mut cells = cells.into_iter();
        for values in &mut self.values {
            values.push(cells.next().map_or(Cell::MISSING, Into::into));
        }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.schema.column(name)
    }

    pub fn get(&self, name: &str) -> Option<&Values> {
        let index = self
            .schema
            .columns
            .iter()
            .position(|column| column.name == name)?;
        Some(&self.values[index])
    }

    /// A column's numbers, with NaN where a value is missing; none if there is no such column.
    pub fn numbers(&self, name: &str) -> &[f64] {
        self.get(name).map_or(&[], |values| &values.numbers)
    }

    /// A column's numbers in some rows; all NaN if there is no such column.
    pub fn pick(&self, name: &str, rows: &[usize]) -> Vec<f64> {
        let numbers = self.numbers(name);
        rows.iter()
            .map(|&row| numbers.get(row).copied().unwrap_or(f64::NAN))
            .collect()
    }

    pub fn number(&self, name: &str, row: usize) -> Option<f64> {
        self.numbers(name).get(row).copied().filter(|x| !x.is_nan())
    }

    pub fn text(&self, name: &str, row: usize) -> Option<&str> {
        match self.get(name).filter(|_| row < self.rows())?.cell(row) {
            Cell::Text(text) => Some(text),
            Cell::Number(_) => None,
        }
    }

    /// Splits rows into those that agree in the named columns, in order of first appearance.
    pub fn groups(&self, rows: impl IntoIterator<Item = usize>, by: &[&str]) -> Vec<Vec<usize>> {
        let columns: Vec<&Values> = by.iter().filter_map(|name| self.get(name)).collect();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let (mut known, mut key, mut current) = (HashMap::new(), Vec::new(), None);
        for row in rows {
            let bits = columns.iter().map(|values| values.numbers[row].to_bits());
            let group = current
                .filter(|_| bits.clone().eq(key.iter().copied()))
                .unwrap_or_else(|| {
                    key = bits.collect();
                    *known.entry(key.clone()).or_insert_with(|| {
                        groups.push(Vec::new());
                        groups.len() - 1
                    })
                });
            groups[group].push(row);
            current = Some(group);
        }
        groups
    }
}
