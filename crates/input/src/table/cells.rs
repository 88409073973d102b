//! The cells of a file, before any of them is taken for a name or a number.

use super::{TableOptions, date, delimited, number, preamble, workbook};
use crate::error::{Error, quoted};
use crate::text;

const MAX_CELLS: usize = 20_000_000;
const MAX_COLUMNS: usize = 16_384;

/// One cell, trimmed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// A workbook stored it as a number, so `text` has a decimal point and no other mark; or as a
    /// formula without a value, which `text` then is.
    pub exact: bool,
}

impl Cell<'_> {
    /// Whether it is a number or a date, in any convention.
    pub fn is_value(self) -> bool {
        self.exact || number::read(self.text).is_number() || date::is_date(self.text)
    }

    /// Refuses a formula that no spreadsheet has worked out, which must not pass for an empty cell.
    pub fn check_saved(self, line: usize, place: &str) -> Result<(), Error> {
        if !self.is_unsaved() {
            return Ok(());
        }
        let message = format!(
            "the formula {} in {place} has no saved value",
            quoted(self.text)
        );
        Err(Error::new(message).at(line).hint("open the workbook in a spreadsheet, let it recalculate, and save it; or write the values in place of the formulas"))
    }

    pub fn is_unsaved(self) -> bool {
        self.exact && self.text.starts_with('=')
    }

    /// Whether it is neither a value nor a missing one.
    pub fn is_word(self) -> bool {
        !number::is_missing(self.text) && !self.is_value()
    }
}

/// The rows that are not empty. All text shares one buffer, since a table may have millions of cells.
#[derive(Debug, Default)]
pub(super) struct Cells {
    text: String,
    /// Where each cell ends in `text`, and whether it is exact.
    ends: Vec<(u32, bool)>,
    /// Each row's line, and where it ends in `ends`.
    rows: Vec<(u32, u32)>,
    /// The separator of a text file with several columns.
    pub separator: Option<char>,
    /// The code page, if it was a guess.
    pub guessed_encoding: Option<&'static str>,
    /// Whether some row ended in empty cells.
    pub has_empty_ends: bool,
    /// What the file says that it writes for a missing value.
    pub missing: Option<String>,
    pub notes: Vec<String>,
}

impl Cells {
    /// A file is `named` if it must have a row of names, as a grid need not.
    pub fn read(bytes: &[u8], options: &TableOptions, named: bool) -> Result<Self, Error> {
        text::check_size(bytes)?;
        let cells = if bytes.starts_with(b"PK\x03\x04") {
            workbook::read(bytes, options.sheet.as_ref())?
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(
                Error::new("this is an old .xls workbook, or one with a password")
                    .hint("save it as .xlsx without a password, or as CSV"),
            );
        } else if options.sheet.is_some() {
            return Err(Error::new(
                "`sheet` is given, but this file is not an .xlsx workbook",
            ));
        } else {
            let (text, guessed_encoding) = text::decode_as(bytes, options.encoding.as_deref())?;
            let text = (crate::xppaut::as_csv(&text).filter(|_| named)).unwrap_or(text);
            let bare = preamble::strip(&text);
            Self {
                guessed_encoding,
                missing: bare.missing,
                ..delimited::read(&bare.text, options.separator, named)?
            }
        };
        if cells.is_empty() {
            return Err(Error::new("the table is empty"));
        }
        Ok(cells)
    }

    /// Adds a cell to the row in progress.
    pub fn push(&mut self, text: &str, exact: bool) -> Result<(), Error> {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}".contains(c));
        let past = |limit: String| {
            Err(Error::new(format!(
                "the table has more than the limit of {limit}"
            )))
        };
        if self.ends.len() >= MAX_CELLS {
            return past(format!("{} million cells", MAX_CELLS / 1_000_000));
        }
        if self.ends.len() - self.start(self.len()) >= MAX_COLUMNS {
            return past(format!("{MAX_COLUMNS} columns"));
        }
        if self.text.len() + text.len() > text::MAX_FILE_BYTES {
            return past(format!("{} MiB of text", text::MAX_FILE_BYTES >> 20));
        }
        self.text.push_str(text);
        self.ends.push((self.text.len() as u32, exact));
        Ok(())
    }

    /// Ends the row in progress, without the empty cells at its end.
    pub fn end_row(&mut self, line: usize) {
        let (start, written) = (self.start(self.len()), self.ends.len());
        while self.ends.len() > start && self.nth(self.ends.len() - 1).text.is_empty() {
            self.ends.pop();
        }
        if self.ends.len() > start {
            self.has_empty_ends |= self.ends.len() < written;
            self.rows.push((line as u32, self.ends.len() as u32));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// One past the last column that is filled in this row.
    pub fn width(&self, row: usize) -> usize {
        self.rows[row].1 as usize - self.start(row)
    }

    /// The cell, which is empty beyond the end of its row.
    pub fn get(&self, row: usize, column: usize) -> Cell<'_> {
        if column < self.width(row) {
            self.nth(self.start(row) + column)
        } else {
            Cell::default()
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        (self.start(row)..self.rows[row].1 as usize).map(|index| self.nth(index))
    }

    /// The cells of a row that are not empty.
    pub fn filled(&self, row: usize) -> impl Iterator<Item = Cell<'_>> {
        self.row(row).filter(|cell| !cell.text.is_empty())
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |above| self.rows[above].1 as usize)
    }

    fn nth(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
        let (end, exact) = self.ends[index];
        Cell {
            text: &self.text[start as usize..end as usize],
            exact,
        }
    }
}
