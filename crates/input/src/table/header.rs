//! Where the names and the data are, among titles, units, remarks and totals.

use std::collections::BTreeSet;

use super::cells::Cells;
use super::name;
use crate::error::{Error, quoted};

/// The rows that are looked at to find the header.
const SAMPLE_ROWS: usize = 200;
const TOTALS: [&str; 8] = [
    "total",
    "totals",
    "totais",
    "totales",
    "grandtotal",
    "sum",
    "soma",
    "summe",
];
const AVERAGES: [&str; 5] = ["mean", "average", "media", "sd", "se"];
const UNITS: [&str; 18] = [
    "unit", "units", "d", "day", "days", "dias", "h", "hours", "weeks", "years", "count", "counts",
    "ind", "mm", "cm", "g", "kg", "",
];

/// What each row of a file is for.
pub(super) struct RowRoles {
    /// The row with the names.
    pub header: usize,
    /// Rows of text that touch the header, such as groups above it or units below.
    pub beside: Vec<usize>,
    pub data: Vec<usize>,
    /// The number of cells in the widest row of the header.
    pub width: usize,
    /// 1 if the data have a first column that the header lacks, as R's `write.table` writes.
    pub shift: usize,
    pub notes: Vec<String>,
}

pub(super) fn find(cells: &Cells, header_line: Option<usize>) -> Result<RowRoles, Error> {
    let numeric = numeric_columns(cells);
    let (header, beside) = match header_line {
        Some(line) => {
            let row = (0..cells.len()).find(|&row| cells.line(row) == line);
            let row = row
                .ok_or_else(|| Error::new("`header` names this line, but it is empty").at(line))?;
            let units = row + 1 < cells.len() && is_units(cells, row + 1);
            (row, units.then_some(row + 1).into_iter().collect())
        }
        None => find_header(cells, &numeric)?,
    };
    let start = beside.iter().fold(header, |last, &row| last.max(row)) + 1;
    let mut notes: Vec<String> = (header + 1..start)
        .map(|row| cells.line(row))
        .map(|line| format!("line {line} has no numbers and was taken for units"))
        .collect();
    let texts = |row| cells.row(row).map(|cell| cell.text);
    let repeats_header = |row| texts(row).eq(texts(header));
    let mut data: Vec<usize> = (start..cells.len())
        .filter(|&row| !is_comment(cells, row) && !repeats_header(row))
        .collect();
    for _ in 0..SAMPLE_ROWS {
        let Some(label) = footer(cells, &data, &numeric) else {
            break;
        };
        let line = data.pop().map_or(0, |row| cells.line(row));
        notes.push(format!(
            "line {line} ({}) was left out: it is not a row of data",
            quoted(label)
        ));
    }
    if data.is_empty() {
        return Err(Error::new("the table has names but no rows below them").at(cells.line(header)));
    }
    let width = beside.iter().fold(cells.width(header), |width, &row| {
        width.max(cells.width(row))
    });
    let row_names = matches!(cells.separator, Some('\t' | ' '))
        && data.iter().all(|&row| cells.width(row) == width + 1)
        && data
            .iter()
            .zip(1usize..)
            .all(|(&row, number)| cells.get(row, 0).text.parse() == Ok(number))
        && data.iter().any(|&row| !cells.get(row, width).is_word());
    let mut roles = RowRoles {
        header,
        beside,
        data,
        width,
        shift: usize::from(row_names),
        notes,
    };
    roles.check_widths(cells)?;
    Ok(roles)
}

impl RowRoles {
    /// Refuses, or else points out, rows whose cells may stand under the wrong names.
    fn check_widths(&mut self, cells: &Cells) -> Result<(), Error> {
        let Some(separator) = cells.separator else {
            return Ok(());
        };
        let full = self.width + self.shift;
        let is_odd = |&&row: &&usize| match separator {
            // A cell too many means that one was split and the rest have moved.
            ',' | ' ' => cells.width(row) > full,
            // Remarks may follow the last column.
            '\t' => cells.row(row).skip(full).any(|cell| cell.is_value()),
            _ => false,
        };
        let counted = |row: usize| {
            format!(
                "has {} cells, but the header on line {} has {}",
                cells.width(row),
                cells.line(self.header),
                self.width
            )
        };
        if let Some(&row) = self.data.iter().find(is_odd) {
            if separator != '\t' {
                return Err(Error::new(format!("this row {}", counted(row)))
                    .at(cells.line(row))
                    .hint(format!(
                        "put quotes around a cell that has {separator:?} in it, as a number with a decimal comma \
                         does; or set `separator` or `header` beside `file`"
                    )));
            }
            self.notes.push(format!(
                "line {} {}, and its last were left out; if it starts with a row name or has doubled tabs, \
                 its values are under the wrong names", cells.line(row), counted(row)
            ));
        }
        let is_short = |&&row: &&usize| separator == ' ' && cells.width(row) < full;
        if let Some(&row) = self.data.iter().find(is_short) {
            self.notes.push(format!(
                "line {} {}, and they were taken for the first columns; between spaces, write NA for an \
                 empty cell, and put quotes around a name of several words", cells.line(row), counted(row)
            ));
        }
        Ok(())
    }
}

pub(super) fn is_comment(cells: &Cells, row: usize) -> bool {
    let first = cells.get(row, 0).text;
    first.starts_with("# ")
        || (first.starts_with('#')
            && cells.width(row) == 1
            && !first.ends_with(['!', '?', 'A', 'D']))
}

/// Which columns hold mostly numbers or dates, judged by the later rows, which are surely data.
fn numeric_columns(cells: &Cells) -> Vec<bool> {
    let with_values: Vec<usize> = (0..cells.len().min(SAMPLE_ROWS))
        .filter(|&row| cells.row(row).any(|cell| cell.is_value()))
        .collect();
    let rows = &with_values[with_values.len() / 2..];
    let mut widths: Vec<usize> = rows.iter().map(|&row| cells.width(row)).collect();
    widths.sort_unstable();
    let is_numeric = |column| {
        let column = || rows.iter().map(|&row| cells.get(row, column));
        column().filter(|cell| cell.is_value()).count()
            > column().filter(|cell| cell.is_word()).count()
    };
    (0..widths.get(widths.len() / 2).copied().unwrap_or(0))
        .map(is_numeric)
        .collect()
}

/// The header is the nearest full row of text above the first row of data.
fn find_header(cells: &Cells, numeric: &[bool]) -> Result<(usize, Vec<usize>), Error> {
    let sample = 0..cells.len().min(SAMPLE_ROWS);
    let filled = |row: usize| cells.filled(row).count();
    let columns = numeric.iter().filter(|&&numeric| numeric).count();
    let in_numeric = |row: usize| {
        cells
            .row(row)
            .zip(numeric)
            .filter(|pair| *pair.1)
            .map(|pair| pair.0)
    };
    let is_data = |row: usize| {
        filled(row) >= columns.min(2)
            && in_numeric(row).any(|c| c.is_value())
            && !in_numeric(row).any(|c| c.is_word())
    };
    let is_text = |row: usize| !cells.row(row).any(|cell| cell.is_value());
    // A title fills one cell; R and pandas leave the first name out.
    let is_full = |row: usize| {
        let named = in_numeric(row).filter(|cell| cell.is_word()).count();
        2 * named >= columns && cells.width(row) >= numeric.len().min(2)
    };
    let first_data = sample
        .clone()
        .find(|&row| is_data(row))
        .unwrap_or(sample.end);
    let nearest = (0..first_data)
        .rev()
        .find(|&row| columns > 0 && is_text(row) && is_full(row));
    let Some(last) = nearest else {
        // Names that are numbers themselves, such as plots or years; or a table with no numbers.
        let with_words = sample
            .take(first_data + 1)
            .filter(|&row| cells.row(row).any(|c| c.is_word()));
        let widest = with_words.min_by_key(|&row| std::cmp::Reverse(filled(row)));
        return widest.map(|row| (row, Vec::new())).ok_or_else(|| {
            Error::new("the table has no row of names above its numbers")
                .at(cells.line(0))
                .hint("add one; or, if the names are numbers, set `header` to their line")
        });
    };
    let touches = |row: usize| {
        cells.line(row) + 1 == cells.line(row + 1)
            && is_text(row)
            && (filled(row) > 1 || is_full(row))
    };
    let first = last
        - (0..last)
            .rev()
            .take(2)
            .take_while(|&row| touches(row))
            .count();
    let distinct = |row| {
        cells
            .filled(row)
            .map(|cell| cell.text)
            .collect::<BTreeSet<_>>()
            .len()
    };
    let header = (first..=last)
        .max_by_key(|&row| (row == first || !is_units(cells, row), distinct(row)))
        .unwrap_or(last);
    Ok((
        header,
        (first..=last).filter(|&row| row != header).collect(),
    ))
}

fn is_units(cells: &Cells, row: usize) -> bool {
    let is_unit = |text: &str| {
        UNITS.contains(&name::letters(name::without_unit(text)).as_str())
            || text.contains('/')
            || text.starts_with("per ")
    };
    cells
        .filled(row)
        .all(|cell| !cell.is_value() && is_unit(cell.text))
}

/// The label of the last row of `data`, if it is a total or a remark below the table.
fn footer<'a>(cells: &'a Cells, data: &[usize], numeric: &[bool]) -> Option<&'a str> {
    let (&last, above) = data.split_last().filter(|(_, above)| !above.is_empty())?;
    let (column, label) = cells
        .row(last)
        .enumerate()
        .find(|(_, cell)| !cell.text.is_empty())?;
    let word = name::letters(label.text);
    let among_numbers =
        numeric.get(column) == Some(&true) || cells.get(above[0], column).is_value();
    let total =
        TOTALS.contains(&word.as_str()) || (among_numbers && AVERAGES.contains(&word.as_str()));
    // In long form, "total" may be a label like any other.
    let once = || {
        above
            .iter()
            .all(|&row| cells.get(row, column).text != label.text)
    };
    let remark = || {
        let last_values = above
            .iter()
            .rev()
            .take(SAMPLE_ROWS)
            .position(|&row| cells.row(row).any(|c| c.is_value()));
        let set_apart = last_values.is_some_and(|back| {
            cells.line(last) > cells.line(above[above.len() - 1 - back]) + back + 1
        });
        label.is_word()
            && !cells.row(last).any(|cell| cell.is_value())
            && (set_apart || (numeric.len() > 1 && cells.width(last) == 1 && among_numbers))
    };
    ((total && once()) || remark()).then_some(label.text)
}
