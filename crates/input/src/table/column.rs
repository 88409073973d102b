//! One column, as text, numbers or times.

use super::cells::Cell;
use super::date::{self, Calendar, Partial};
use super::number::{self, Evidence, Numbers};
use super::{Dates, Heading, Table, name};
use crate::error::{Error, quoted};

/// The cells that tell what kind of column it is.
const SAMPLE: usize = 1000;
/// A spreadsheet's numbers for the years 1980 to 2050.
const LIKELY_SERIALS: std::ops::Range<f64> = 29_221.0..54_789.0;

/// A column of a [`Table`].
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    pub(super) table: &'a Table,
    pub(super) heading: &'a Heading,
}

/// A column of times.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Times {
    /// The time of each row; for dates, the days since the earliest.
    pub values: Vec<Option<f64>>,
    /// The earliest date as the file writes it, if the column holds dates.
    pub origin: Option<String>,
    /// The day number of that date, counted from 1970-01-01, by the clock of its own time zone.
    pub day_zero: Option<f64>,
    /// Doubts about the reading, which the user should be told.
    pub notes: Vec<String>,
}

impl<'a> Column<'a> {
    /// The name as the file writes it, trimmed.
    pub fn name(self) -> &'a str {
        &self.heading.name
    }

    /// Which of `names`, such as a model's parameters, this column is meant for, with the same
    /// leniency as [`Table::column`]. `None` if it fits none of them, or several equally well.
    pub fn name_among(self, names: &[&str]) -> Option<usize> {
        let among = |wanted| name::only(wanted, names.iter().copied());
        among(self.name()).or_else(|| among(name::without_unit(self.name())))
    }

    /// The text of each row, trimmed.
    pub fn texts(self) -> impl Iterator<Item = &'a str> {
        self.cells(&self.table.rows).map(|(_, cell)| cell.text)
    }

    /// The number in each row, or `None` where it is missing. Every number is finite.
    pub fn numbers(self) -> Result<Vec<Option<f64>>, Error> {
        self.numbers_in(&self.table.rows)
    }

    /// The number in each row, where none may be missing.
    pub fn complete_numbers(self) -> Result<Vec<f64>, Error> {
        let missing = |row| {
            Error::new(format!("{} has no value here", self.place())).at(self.table.line(row))
        };
        let numbers = self.numbers()?.into_iter().enumerate();
        numbers
            .map(|(row, number)| number.ok_or_else(|| missing(row)))
            .collect()
    }

    /// The time in each row: numbers as they are, and dates as days since the earliest.
    pub fn times(self) -> Result<Times, Error> {
        self.times_beside(false)
    }

    /// Those times, where it `has_clock` if another column gives the times of day.
    pub(super) fn times_beside(self, has_clock: bool) -> Result<Times, Error> {
        let setting = self.table.options.dates;
        let is_missing = |text: &str| self.table.options.is_missing(text);
        let present = || {
            self.cells(&self.table.rows)
                .filter(|(_, cell)| !is_missing(cell.text))
        };
        let is_date = |text| {
            date::is_compact(text) || (!number::read(text).is_number() && date::is_date(text))
        };
        let dates = present()
            .take(SAMPLE)
            .filter(|(_, cell)| is_date(cell.text))
            .count();
        if setting != Some(Dates::None) && 2 * dates > present().take(SAMPLE).count() {
            let calendar = Calendar::of(
                self.cells(&self.table.all_rows).map(|(_, cell)| cell.text),
                setting,
                has_clock,
            );
            let place = self.place();
            let seconds = self.cells(&self.table.rows).map(|(line, cell)| {
                (!is_missing(cell.text))
                    .then(|| calendar.seconds(line, cell.text, &place))
                    .transpose()
            });
            return Ok(self.since_earliest(seconds.collect::<Result<_, _>>()?, date::DAY, 0.0));
        }
        let values = self.numbers()?;
        if setting == Some(Dates::Serial) {
            return Ok(self.since_earliest(values, 1.0, date::SERIAL_OF_1970));
        }
        if setting != Some(Dates::None)
            && values
                .iter()
                .flatten()
                .all(|time| LIKELY_SERIALS.contains(time))
            && let Some((line, cell)) = present().next()
        {
            return Err(Error::new(format!("{} in {} may be a spreadsheet's number for a date", quoted(cell.text), self.place()))
                .at(line)
                .hint("beside `file`, set dates = \"serial\" to count days from the first, or dates = \"none\" to take the times as they are"));
        }
        let texts: Vec<&str> = present().map(|(_, cell)| cell.text).collect();
        let mut notes = Vec::new();
        if setting != Some(Dates::None)
            && let Some((line, cell)) = present().next()
            && let Some(partial) = date::partial(&texts)
        {
            let doubt = format!(
                "the times in {}, such as {}, look like dates without a year or a day",
                self.place(),
                quoted(cell.text)
            );
            let hint = "write dates in full, as in 2020-03-28; if they are numbers, set dates = \"none\" beside `file`";
            match (partial, setting) {
                (Partial::Perhaps, None) => {
                    notes.push(format!("{doubt}, but were read as numbers; {hint}"))
                }
                _ => return Err(Error::new(doubt).at(line).hint(hint)),
            }
        }
        Ok(Times {
            values,
            origin: None,
            day_zero: None,
            notes,
        })
    }

    /// The instants count so much for a `day`, and have reached `epoch` days at the start of 1970.
    fn since_earliest(self, instants: Vec<Option<f64>>, day: f64, epoch: f64) -> Times {
        let dated = instants
            .iter()
            .zip(self.texts())
            .filter_map(|(instant, text)| Some(((*instant)?, text)));
        let earliest = dated.min_by(|a, b| a.0.total_cmp(&b.0));
        Times {
            values: instants
                .iter()
                .map(|&instant| Some((instant? - earliest?.0) / day))
                .collect(),
            origin: earliest.map(|(_, text)| text.into()),
            day_zero: earliest.map(|(instant, text)| (instant + date::zone(text)) / day - epoch),
            notes: Vec::new(),
        }
    }

    /// Its text in a row of the table's cells.
    pub(super) fn text_in(self, row: usize) -> &'a str {
        self.table.cells.get(row, self.heading.index).text
    }

    pub(super) fn is(self, other: Column<'_>) -> bool {
        std::ptr::eq(self.heading, other.heading)
    }

    pub(super) fn place(self) -> String {
        format!("column {}", quoted(self.name()))
    }

    pub(super) fn cells(self, rows: &[usize]) -> impl Iterator<Item = (usize, Cell<'a>)> {
        let cells = &self.table.cells;
        rows.iter()
            .map(move |&row| (cells.line(row), cells.get(row, self.heading.index)))
    }

    /// Whether more of its first cells are numbers or dates than words.
    pub(super) fn is_numeric(self) -> bool {
        let filled = || {
            self.cells(&self.table.rows)
                .filter(|(_, cell)| !cell.text.is_empty())
        };
        let cells = || filled().take(SAMPLE).map(|(_, cell)| cell);
        cells().filter(|cell| cell.is_value()).count()
            > cells().filter(|cell| cell.is_word()).count()
    }

    pub(super) fn numbers_in(self, rows: &[usize]) -> Result<Vec<Option<f64>>, Error> {
        let reader = self.reader()?;
        self.cells(rows)
            .map(|(line, cell)| reader.read(line, cell))
            .collect()
    }

    /// The decimal mark is the user's, or the one that this column shows, or that the table does.
    pub(super) fn reader(self) -> Result<Numbers<'a>, Error> {
        let table = self.table;
        let place = self.place();
        let whole_table = || {
            let numeric = table.columns().filter(|column| column.is_numeric());
            Evidence::gather(numeric.flat_map(|column| column.cells(&table.all_rows)))
                .mark("")
                .ok()
                .flatten()
        };
        let mark = match table.options.decimal {
            Some(mark) => Some(mark),
            None => Evidence::gather(self.cells(&table.all_rows))
                .mark(&place)?
                .or_else(|| *table.mark.get_or_init(whole_table))
                .or_else(|| {
                    number::usual_mark(
                        self.cells(&table.all_rows).map(|(_, cell)| cell),
                        table.cells.separator,
                    )
                }),
        };
        Ok(Numbers {
            mark,
            options: &table.options,
            place,
        })
    }
}
