//! What a column holds, and its cells.

use std::collections::HashMap;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Real numbers.
    Number,
    /// Whole numbers.
    Count,
    /// `true` or `false`, kept as 1 or 0.
    Flag,
    /// Words.
    Text,
}

/// The type of a column's values: `f64`, `usize`, `bool` or [`Text`].
pub trait Value {
    /// What a column of this type holds.
    const CONTENT: Content;
    /// One value.
    type Of<'a>: Into<Cell<'a>>;
    /// The value in a cell, if it has one.
    fn of(cell: Cell<'_>) -> Option<Self::Of<'_>>;
}

/// The type of a column of words, whose values are `&str`.
#[derive(Debug)]
pub enum Text {}

macro_rules! values {
    ($($type:ty: $content:ident, $of:ty, $cell:pat => $value:expr;)*) => {$(
        impl Value for $type {
            const CONTENT: Content = Content::$content;
            type Of<'a> = $of;
            fn of(cell: Cell<'_>) -> Option<Self::Of<'_>> {
                let $cell = cell else { return None };
                $value
            }
        }
    )*};
}

values! {
    f64: Number, f64, Cell::Number(x) => (!x.is_nan()).then_some(x);
    usize: Count, usize, Cell::Number(x) => (x >= 0.0).then_some(x as usize);
    bool: Flag, bool, Cell::Number(x) => (!x.is_nan()).then_some(x != 0.0);
    Text: Text, &'a str, Cell::Text(text) => Some(text);
}

/// One value. A number that is not finite, or an empty text, does not exist.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// A number, a count or a flag.
    Number(f64),
    /// Words.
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
    /// One for each row.
    pub numbers: Vec<f64>,
    words: Vec<String>,
    codes: HashMap<String, usize>,
}

impl Values {
    /// A column of numbers, or of positions in `words` if there are any.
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
    pub(crate) fn code(&mut self, cell: Cell<'_>) -> f64 {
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

    /// Appends a cell.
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

    /// The cell in a row.
    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        let number = self.numbers[row];
        match self.words.get(number as usize) {
            Some(word) if !number.is_nan() => Cell::Text(word),
            _ => Cell::Number(number),
        }
    }
}
