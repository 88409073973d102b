//! The one reader of users' tables: counts to fit, cases to run, weather, and fields to start from.

mod cells;
mod choice;
mod column;
mod date;
mod delimited;
mod field;
mod header;
mod instants;
mod keys;
mod name;
mod number;
mod options;
mod preamble;
mod readings;
mod series;
mod timeline;
mod workbook;

use std::sync::OnceLock;

use cells::Cells;
pub use column::{Column, Times};
pub use field::Field;
pub use keys::{INPUT_KEYS, TABLE_KEYS, TABLE_SHAPE};
pub use options::{Choice, Dates, Decimal, InputOptions, RowChoice, Sheet, TableOptions};
pub use readings::{Gap, Readings};
pub use series::{Observation, Series};

use crate::error::{Error, listed, quoted};

/// A longer text above the names is a remark, not the name of a group of columns.
const LONGEST_GROUP: usize = 200;

/// A table with named columns, from a CSV, TSV or xlsx file.
///
/// A column is checked only when it is asked for, so remarks in the others do no harm.
#[derive(Debug)]
pub struct Table {
    cells: Cells,
    options: TableOptions,
    headings: Vec<Heading>,
    header_line: usize,
    /// Every row of data. Those that were not chosen still show how numbers and dates are written.
    all_rows: Vec<usize>,
    rows: Vec<usize>,
    /// The decimal mark that the table as a whole shows.
    mark: OnceLock<Option<Decimal>>,
    notes: Vec<String>,
}

#[derive(Debug)]
struct Heading {
    /// The column of `cells`.
    index: usize,
    name: String,
    /// What else it goes by in a header of several rows.
    aliases: Vec<String>,
}

impl Table {
    /// Reads a file, whose content tells its format, and keeps the rows that `options` chooses.
    pub fn read(bytes: &[u8], options: &TableOptions) -> Result<Self, Error> {
        Self::from_cells(Cells::read(bytes, options, true)?, options)
    }

    fn from_cells(mut cells: Cells, options: &TableOptions) -> Result<Self, Error> {
        let mut roles = header::find(&cells, options.header)?;
        let mut notes = std::mem::take(&mut cells.notes);
        notes.append(&mut roles.notes);
        let mut options = options.clone();
        options.missing.extend(cells.missing.take());
        let chosen = options.rows.clone();
        let mut table = Self {
            headings: headings(&cells, &roles),
            header_line: cells.line(roles.header),
            cells,
            options,
            rows: roles.data.clone(),
            all_rows: roles.data,
            mark: OnceLock::new(),
            notes: Vec::new(),
        };
        table.rows = table.choose(&chosen, &mut notes)?;
        table.notes = notes;
        Ok(table)
    }

    /// The number of rows, which is at least 1.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The line of the file, or row of the sheet, on which a row stands.
    ///
    /// # Panics
    /// If `row`, counted from 0, is not below [`Table::row_count`].
    pub fn line(&self, row: usize) -> usize {
        self.cells.line(self.rows[row])
    }

    /// What the reader chose or left out, which the user should be told.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The columns that have a name, in the file's order.
    pub fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        self.headings.iter().map(|heading| Column {
            table: self,
            heading,
        })
    }

    /// The column of this name. If none has it exactly, letter case, spaces, punctuation, accents
    /// and a unit in brackets are let pass. The error lists the columns that there are.
    pub fn column(&self, name: &str) -> Result<Column<'_>, Error> {
        match self.named(name)[..] {
            [column] => Ok(column),
            [] => Err(self.no_column(name)),
            ref several => Err(Error::new(format!(
                "{} could be any of the columns {}",
                quoted(name),
                listed(several.iter().map(|column| column.name()))
            ))
            .at(self.header_line)
            .hint("give each column a name of its own, and write it in full")),
        }
    }

    fn named(&self, wanted: &str) -> Vec<Column<'_>> {
        let column = |heading| Column {
            table: self,
            heading,
        };
        let found = name::find(
            wanted,
            self.headings.iter().map(|heading| heading.name.as_str()),
        );
        if !found.is_empty() {
            return found
                .into_iter()
                .map(|index| column(&self.headings[index]))
                .collect();
        }
        let goes_by = |heading: &&Heading| {
            !name::find(wanted, heading.aliases.iter().map(String::as_str)).is_empty()
        };
        self.headings.iter().filter(goes_by).map(column).collect()
    }

    fn no_column(&self, name: &str) -> Error {
        let mut hint = format!(
            "the columns are {}",
            listed(self.columns().map(|column| column.name()))
        );
        if let Some(encoding) = self.cells.guessed_encoding {
            hint += &format!("; the file was read as {encoding}, which `encoding` can change");
        }
        if self.headings.len() == 1 {
            hint += "; if that should be several, set `separator`";
        }
        for note in &self.notes {
            hint += &format!("; {note}");
        }
        Error::new(format!("there is no column {}", quoted(name)))
            .at(self.header_line)
            .hint(hint)
    }
}

fn headings(cells: &Cells, roles: &header::RowRoles) -> Vec<Heading> {
    // A group's name stands over the first of its columns only.
    let mut group = "";
    let mut headings = Vec::new();
    for index in 0..roles.width {
        let text = |row: usize| roles.name(cells, row, index);
        let mut aliases: Vec<String> = roles
            .beside
            .iter()
            .map(|&row| text(row).into())
            .filter(|alias: &String| !number::is_missing(alias))
            .collect();
        if let Some(&above) = roles
            .beside
            .iter()
            .rfind(|&&row| row < roles.header && !text(row).is_empty())
        {
            group = text(above);
        }
        // numpy writes the header as a comment.
        let name = match text(roles.header) {
            "" => aliases.first().cloned().unwrap_or_default(),
            name => name.strip_prefix("# ").unwrap_or(name).to_owned(),
        };
        if !group.is_empty() && group.len() < LONGEST_GROUP {
            aliases.push(format!("{group} {name}"));
        }
        if !name.is_empty() {
            headings.push(Heading {
                index: index + roles.shift,
                name,
                aliases,
            });
        }
    }
    headings
}
