//! A value for every site of a lattice.

mod array;

use std::ops::Range;

use super::cells::Cells;
use super::number::{self, Evidence, Numbers};
use super::{Table, TableOptions, header, name};
use crate::error::Error;

/// The rows in which the names `row` and `col` are looked for; a grid has none to find.
const HEADER_ROWS: usize = 50;
const FILL: &str = "set fill = 0 beside `file` to give such sites a value";

/// What a grid is read for, in the words of messages.
#[derive(Clone, Copy)]
struct Purpose<'a> {
    pub name: &'a str,
    pub if_misshapen: &'a str,
    pub if_empty: &'a str,
}

const LATTICE: Purpose<'static> = Purpose {
    name: "the lattice",
    if_misshapen: "give a number for every site, or a table with the columns `row`, `col` and `value`",
    if_empty: FILL,
};

/// The values of one state on a lattice, or of an array.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Row after row. Every value is finite.
    pub values: Vec<f64>,
    /// What the reader chose or left out, which the user should be told.
    pub notes: Vec<String>,
}

impl Field {
    /// Reads the field of `state` for a lattice of `size` rows and columns.
    ///
    /// The file is a grid of numbers, or a table with the columns `row` and `col`, counted from 1,
    /// and a column of values: that of [`TableOptions::values`], the state's, or the only other.
    pub fn read(
        bytes: &[u8],
        options: &TableOptions,
        state: &str,
        size: [usize; 2],
    ) -> Result<Self, Error> {
        let cells = Cells::read(bytes, options, false)?;
        let has = |row, wanted: &str| cells.row(row).any(|c| name::letters(c.text) == wanted);
        let long = (0..cells.len().min(HEADER_ROWS)).find_map(|row| {
            ["col", "column"]
                .into_iter()
                .find(|col| has(row, "row") && has(row, col))
        });
        match long {
            Some(col) => from_sites(&Table::from_cells(cells, options)?, col, state, size),
            None => Ok(from_grid(&cells, options, size, LATTICE)?.0),
        }
    }
}

fn from_sites(table: &Table, col: &str, state: &str, size: [usize; 2]) -> Result<Field, Error> {
    let axes = [table.column("row")?, table.column(col)?];
    let column = match (
        table.column(state).or_else(|_| table.column("value")),
        &table.options.values,
    ) {
        (Ok(column), None) => column,
        _ => table.value_column(&axes)?,
    };
    let places = [axes[0].complete_numbers()?, axes[1].complete_numbers()?];
    let mut sites: Vec<Option<(usize, Option<f64>)>> = vec![None; size[0] * size[1]];
    for (index, value) in column.numbers()?.into_iter().enumerate() {
        let (line, row, col) = (table.line(index), places[0][index], places[1][index]);
        let inside = |place: f64, count: usize| {
            place.fract() == 0.0 && (1.0..=count as f64).contains(&place)
        };
        if !inside(row, size[0]) || !inside(col, size[1]) {
            return Err(Error::new(format!(
                "row {row}, col {col} is not a site of the {} × {} lattice",
                size[0], size[1]
            ))
            .at(line)
            .hint("rows and columns count from 1"));
        }
        if let Some((first, _)) =
            sites[(row as usize - 1) * size[1] + col as usize - 1].replace((line, value))
        {
            return Err(Error::new(format!(
                "row {row}, col {col} was given on line {first} already"
            ))
            .at(line)
            .hint(
                "if the file holds several fields, choose one with, say, rows = { step = 100 }",
            ));
        }
    }
    let values = sites.iter().enumerate().map(|(index, site)| {
        site.and_then(|(_, value)| value)
            .or(table.options.fill)
            .ok_or_else(|| {
                let (row, col) = (index / size[1] + 1, index % size[1] + 1);
                Error::new(format!("there is no value for row {row}, col {col}")).hint(FILL)
            })
    });
    Ok(Field {
        values: values.collect::<Result<_, _>>()?,
        notes: table.notes.clone(),
    })
}

/// A grid's values, and the rows and columns of the file that hold them.
fn from_grid(
    cells: &Cells,
    options: &TableOptions,
    size: [usize; 2],
    purpose: Purpose<'_>,
) -> Result<(Field, Vec<usize>, Range<usize>), Error> {
    if !options.rows.is_empty() || options.values.is_some() {
        return Err(Error::new(
            "`rows` and `values` need a table with the columns `row` and `col`",
        ));
    }
    let mut notes = cells.notes.clone();
    let (rows, columns) = find_grid(cells, options, size, purpose.name, &mut notes);
    let found = [rows.len(), columns.len()];
    if found != size {
        return Err(Error::new(format!(
            "the grid has {} rows and {} columns, but {} has {} and {}",
            found[0], found[1], purpose.name, size[0], size[1]
        ))
        .hint(purpose.if_misshapen));
    }
    let sites = || {
        rows.iter().flat_map(|&row| {
            columns
                .clone()
                .map(move |col| (cells.line(row), cells.get(row, col)))
        })
    };
    let place = String::from("the grid");
    let mark = match options.decimal {
        Some(mark) => Some(mark),
        None => Evidence::gather(sites())
            .mark(&place)?
            .or_else(|| number::usual_mark(sites().map(|(_, cell)| cell), cells.separator)),
    };
    let reader = Numbers {
        mark,
        options,
        place,
    };
    let values = sites().enumerate().map(|(index, (line, cell))| {
        reader.read(line, cell)?.or(options.fill).ok_or_else(|| {
            Error::new(format!(
                "column {} of the grid has no value",
                index % size[1] + 1
            ))
            .at(line)
            .hint(purpose.if_empty)
        })
    });
    let values = values.collect::<Result<_, _>>()?;
    Ok((Field { values, notes }, rows, columns))
}

/// The rows and columns that hold the numbers, without a title or labels. Labels that could
/// be values get a note.
fn find_grid(
    cells: &Cells,
    options: &TableOptions,
    size: [usize; 2],
    whole: &str,
    notes: &mut Vec<String>,
) -> (Vec<usize>, Range<usize>) {
    let is_text = |row: usize| {
        let words = cells
            .row(row)
            .filter(|c| c.is_word() && !options.is_missing(c.text));
        words.count() > 0 && !cells.row(row).any(|cell| cell.is_value())
    };
    let mut rows: Vec<usize> = (0..cells.len())
        .filter(|&row| {
            options.header.is_none_or(|header| cells.line(row) > header)
                && !header::is_comment(cells, row)
        })
        .skip_while(|&row| is_text(row))
        .collect();
    let width = rows.iter().map(|&row| cells.width(row)).max().unwrap_or(0);
    let indent = |row| cells.row(row).take_while(|c| c.text.is_empty()).count();
    // Empty columns at the left are a margin only as far as the grid is too wide with them.
    let mut left = rows
        .iter()
        .map(|&row| indent(row))
        .min()
        .unwrap_or(0)
        .min(width.saturating_sub(size[1]));
    // Spreadsheets, R and pandas number the rows and columns.
    let counts = |texts: Vec<&str>| {
        (0..2usize).any(|from| {
            texts
                .iter()
                .zip(from..)
                .all(|(text, n)| text.parse() == Ok(n))
        })
    };
    // An empty corner, as R and pandas write it, leaves no doubt that the edges are labels.
    let top = rows.first().map(|&row| {
        if rows.len() > size[0] {
            row
        } else {
            row.saturating_sub(1)
        }
    });
    let has_corner = width - left == size[1] + 1
        && top.is_some_and(|row| cells.width(row) == width && cells.get(row, left).text.is_empty());
    if rows.len() == size[0] + 1
        && cells.width(rows[0]) >= size[1]
        && counts(
            cells
                .row(rows[0])
                .skip(width.saturating_sub(size[1]))
                .map(|c| c.text)
                .collect(),
        )
    {
        let line = cells.line(rows.remove(0));
        if !has_corner {
            notes.push(format!("line {line} was taken for the numbers of the columns and left out, since {whole} has {} rows; if it holds values, the grid is too large", size[0]));
        }
    }
    let margin = || rows.iter().map(|&row| cells.get(row, left));
    if width - left == size[1] + 1
        && (margin().all(|c| c.is_word()) || counts(margin().map(|c| c.text).collect()))
    {
        if !has_corner && margin().any(|cell| cell.is_value()) {
            notes.push(format!("the first column was taken for the numbers of the rows and left out, since {whole} has {} columns; if it holds values, the grid is too large", size[1]));
        }
        left += 1;
    }
    (rows, left..width)
}
