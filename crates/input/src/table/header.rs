//! Where the names and the data are, among titles, units, remarks and totals.

use std::collections::BTreeSet;

use super::cells::{Cell, Cells};
use super::{name, number};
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
    /// Whether the header is a comment, as numpy writes it, whose mark fills a cell of its own.
    commented: bool,
    pub notes: Vec<String>,
}

pub(super) fn find(cells: &Cells, header_line: Option<usize>) -> Result<RowRoles, Error> {
    let numeric = numeric_columns(cells);
    let (header, mut beside) = match header_line {
        Some(line) => {
            let row = (0..cells.len()).find(|&row| cells.line(row) == line);
            let row = row
                .ok_or_else(|| Error::new("`header` names this line, but it is empty").at(line))?;
            (row, Vec::new())
        }
        None => find_header(cells, &numeric)?,
    };
    let mut start = beside.iter().fold(header, |last, &row| last.max(row)) + 1;
    if start == header + 1 && start < cells.len() && stands_for_units(cells, start, &numeric) {
        beside.push(start);
        start += 1;
    }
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
    let commented = is_commented(cells, header, &data, &mut notes);
    let names = |row: usize| cells.width(row) - if commented { mark_width(cells, row) } else { 0 };
    let width = beside
        .iter()
        .fold(names(header), |width, &row| width.max(names(row)));

    let row_names = matches!(cells.separator, Some('\t' | ' '))
        && data.iter().all(|&row| cells.width(row) == width + 1)
        && is_numbered(cells, &data)
        && data.iter().any(|&row| !cells.get(row, width).is_word());
    let mut roles = RowRoles {
        header,
        beside,
        data,
        width,
        shift: usize::from(row_names),
        commented,
        notes,
    };
    roles.check_widths(cells)?;
    Ok(roles)
}

impl RowRoles {
    /// What a row of the header has over a column.
    pub fn name<'a>(&self, cells: &'a Cells, row: usize, column: usize) -> &'a str {
        let mark = if self.commented {
            mark_width(cells, row)
        } else {
            0
        };
        cells.get(row, column + mark).text
    }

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

/// Whether the first cells count 1, 2, 3, ….
fn is_numbered(cells: &Cells, data: &[usize]) -> bool {
    let mut rows = data.iter().zip(1usize..);
    rows.all(|(&row, number)| cells.get(row, 0).text.parse() == Ok(number))
}

/// Whether a mark at the start of the header is a comment's. `#` may also head a column.
fn is_commented(cells: &Cells, header: usize, data: &[usize], notes: &mut Vec<String>) -> bool {
    let is_short = |&row: &usize| cells.width(row) < cells.width(header);
    let has_spare_cell = mark_width(cells, header) == 1 && data.iter().all(is_short);
    if !has_spare_cell || cells.separator == Some(' ') {
        return has_spare_cell;
    }
    // Between tabs the last column may be empty instead, which a spreadsheet shows by its tabs.
    if cells.has_empty_ends {
        return false;
    }
    let commented = !is_numbered(cells, data);
    let meaning = if commented {
        "the start of a comment"
    } else {
        "the name of the first column"
    };
    notes.push(format!(
        "the {} on line {} was taken for {meaning}",
        quoted(cells.get(header, 0).text),
        cells.line(header)
    ));
    commented
}

/// 1 if a row starts with the mark of a comment, which blanks have made a cell; else 0.
fn mark_width(cells: &Cells, row: usize) -> usize {
    let is_mark = ["#", "##", "%", "//", "!"].contains(&cells.get(row, 0).text);
    usize::from(is_mark && cells.width(row) > 1 && matches!(cells.separator, Some(' ' | '\t')))
}

pub(super) fn is_comment(cells: &Cells, row: usize) -> bool {
    let first = cells.get(row, 0).text;
    first.starts_with("# ")
        || (first == "#" && cells.separator == Some(' '))
        || (first.starts_with('#')
            && cells.width(row) == 1
            && !first.ends_with(['!', '?', 'A', 'D']))
}

/// Which columns hold mostly numbers or dates, judged by the later rows, which are surely data.
fn numeric_columns(cells: &Cells) -> Vec<bool> {
    let with_values: Vec<usize> = (0..cells.len().min(SAMPLE_ROWS))
        .filter(|&row| !is_comment(cells, row) && cells.row(row).any(|cell| cell.is_value()))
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
    // A spreadsheet's error, such as #DIV/0!, stands for a value.
    let is_error = |text: &str| text.starts_with('#') && text.ends_with('!') && !text.contains(' ');
    let is_text = |row: usize| {
        !cells
            .row(row)
            .any(|cell| cell.is_value() || is_error(cell.text))
    };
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
    // A sentence splits at its blanks or commas into more words than the data have columns.
    let widest = (first_data..sample.end)
        .filter(|&row| is_data(row) && !is_comment(cells, row))
        .map(|row| cells.width(row))
        .max();
    let is_remark = |row: usize| {
        let may_be = is_comment(cells, row) || (cells.separator == Some(' ') && row < last);
        may_be && widest.is_some_and(|widest| cells.width(row) - mark_width(cells, row) > widest)
    };
    let has_other = (first..=last).any(|row| !is_remark(row) && !is_units(cells, row));
    let rows: Vec<usize> = (first..=last)
        .filter(|&row| !(has_other && is_remark(row)))
        .collect();
    let header = rows
        .iter()
        .copied()
        .max_by_key(|&row| (row == rows[0] || !is_units(cells, row), distinct(row)))
        .unwrap_or(last);
    Ok((
        header,
        rows.into_iter().filter(|&row| row != header).collect(),
    ))
}

fn is_unit(text: &str) -> bool {
    UNITS.contains(&name::letters(name::without_unit(text)).as_str())
        || (text.contains('/') && !number::is_missing(text) && !text.starts_with('#'))
        || text.starts_with("per ")
}

fn is_units(cells: &Cells, row: usize) -> bool {
    cells
        .filled(row)
        .all(|cell| !cell.is_value() && is_unit(cell.text))
}

/// Whether the row under the names holds their units, with dashes where there is none. A row that
/// has a label of its own is data whose values are missing.
fn stands_for_units(cells: &Cells, row: usize, numeric: &[bool]) -> bool {
    let is_dash = |text: &str| !text.is_empty() && text.chars().all(|c| "-–—−".contains(c));
    let fits = |(column, cell): (usize, Cell<'_>)| {
        !cell.is_value() && (numeric.get(column) == Some(&true) || is_unit(cell.text))
    };
    let with_dashes =
        cells.row(row).any(|cell| is_dash(cell.text)) && cells.row(row).enumerate().all(fits);
    !is_comment(cells, row) && (with_dashes || is_units(cells, row))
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
    // A sum that no spreadsheet has worked out, under numbers that were typed.
    let formula = label.is_unsaved()
        && ["=SUM(", "=AVERAGE("]
            .iter()
            .any(|sum| label.text.starts_with(sum))
        && !cells.get(above[above.len() - 1], column).is_unsaved();
    ((total && once()) || formula || remark()).then_some(label.text)
}
