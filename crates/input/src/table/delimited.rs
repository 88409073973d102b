//! CSV and its kin: RFC 4180, with any separator and with blanks allowed around quotes.

use super::cells::{Cell, Cells};
use super::number;
use crate::error::Error;

/// In the order that settles a tie: the rarer a sign is in text, the surer it is a separator.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// The rows that are looked at to find the separator.
const SAMPLE_ROWS: usize = 100;
const CLOSE_QUOTE: &str = "close it at the end of its cell, or take it out";

/// A file that is `named` has a header, which can show that it has one column.
pub(super) fn read(text: &str, separator: Option<char>, named: bool) -> Result<Cells, Error> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    // Excel's own way to declare the separator.
    let declared = first
        .trim_matches('"')
        .strip_prefix("sep=")
        .and_then(|s| s.chars().next());
    let (text, line) = if declared.is_some() {
        (rest, 2)
    } else {
        (text, 1)
    };
    let found = || detect(text).filter(|&sign| !(sign == ',' && named && is_one_column(text)));
    let separator = separator.or(declared).or_else(found);
    let mut cells = Cells::default();
    cells.separator = separator;
    split(
        text,
        separator.unwrap_or('\n'),
        line,
        usize::MAX,
        &mut cells,
    )?;
    Ok(cells)
}

/// The separator that sets the most numbers apart, or none if the file has one column.
fn detect(text: &str) -> Option<char> {
    let mut best = (None, (0, 0));
    for separator in SEPARATORS {
        let mut cells = Cells::default();
        // The rows before a mistake still count; reading the whole file reports it.
        let failed = split(text, separator, 1, SAMPLE_ROWS, &mut cells).is_err();
        let split_rows = (0..cells.len()).filter(|&row| cells.width(row) > 1);
        // One column, with a separator after every cell.
        let mut lines = text
            .lines()
            .filter(|line| !line.is_empty())
            .take(SAMPLE_ROWS);
        if !failed
            && !separator.is_whitespace()
            && split_rows.clone().next().is_none()
            && lines.all(|line| line.ends_with(separator))
        {
            return Some(separator);
        }
        let values = split_rows
            .clone()
            .flat_map(|row| cells.row(row))
            .filter(|cell| cell.is_value());
        let score = (
            values.count(),
            split_rows.count() + usize::from(failed && text.contains(separator)),
        );
        // Labels and remarks are full of spaces, so a space counts only where nothing else does.
        let most = |rows: usize| 2 * rows > cells.len();
        if score > best.1 && (separator != ' ' || (score.0 > 0 && most(score.1) && !most(best.1.1)))
        {
            best = (Some(separator), score);
        }
    }
    best.0
}

/// Whether the commas are all decimal marks under one name. A spreadsheet that would separate cells
/// with semicolons saves a single column so.
fn is_one_column(text: &str) -> bool {
    let lines: Vec<&str> = text.lines().map(str::trim).take(SAMPLE_ROWS).collect();
    let is_number = |line: &str| number::read(line).is_number();
    let first = lines.iter().position(|line| is_number(line));
    let (above, data) = lines.split_at(first.unwrap_or(0));
    let Some(name) = above.iter().rposition(|line| !line.is_empty()) else {
        return false;
    };
    // A title may have commas too, if an empty line sets it apart.
    let mut header = above[..=name]
        .iter()
        .rev()
        .take_while(|line| !line.is_empty());
    let is_comment = above[name].starts_with('#') && above.iter().any(|line| has_cells(line));
    !is_comment
        && !header.any(|line| has_cells(line))
        && data.iter().all(|line| is_number(line) || !has_cells(line))
}

/// Whether a line has a comma outside brackets and quotes.
fn has_cells(line: &str) -> bool {
    let mut depth = 0;
    let mut outside = line.split('"').step_by(2).flat_map(str::chars);
    outside.any(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth <= 0
    })
}

/// Whether a record that quotes carry over several lines has whole rows of data among them.
fn holds_rows(record: &str, separator: char) -> bool {
    let width = |line: &str| {
        let cells = || {
            line.split(separator)
                .filter(|cell| separator != ' ' || !cell.is_empty())
        };
        let is_value = |text: &str| {
            Cell {
                text: text.trim_matches(['"', ' ']),
                exact: false,
            }
            .is_value()
        };
        cells().any(is_value).then(|| cells().count())
    };
    let mut widths = record.lines().map(width);
    let first = widths.next().flatten().filter(|&cells| cells > 1);
    first.is_some() && widths.any(|later| later == first)
}

fn stray_quote(opened: usize, closed: usize) -> Error {
    let message = match closed > opened {
        true => {
            format!("a quotation mark here and one on line {closed} join these rows into one cell")
        }
        false => "a quotation mark is opened, and the next one is inside another cell".into(),
    };
    Error::new(message).at(opened).hint(CLOSE_QUOTE)
}

fn split(
    mut rest: &str,
    separator: char,
    mut line: usize,
    most_rows: usize,
    cells: &mut Cells,
) -> Result<(), Error> {
    let ends_cell = |c: char| c == separator || c == '\n' || (separator == ' ' && c == '\t');
    let is_blank = |c: char| c == ' ' || (c == '\t' && separator != '\t');
    let mut unquoted = String::new();
    while !rest.is_empty() && cells.len() < most_rows {
        let (first_line, record) = (line, rest);
        // The fence around a table that was copied from Markdown.
        if rest.starts_with("```") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        loop {
            rest = rest.trim_start_matches(is_blank);
            unquoted.clear();
            let opened = line;
            while let Some(inside) = rest.strip_prefix('"') {
                let end = inside.find('"').ok_or_else(|| {
                    Error::new("a quotation mark is opened and never closed")
                        .at(opened)
                        .hint(CLOSE_QUOTE)
                })?;
                unquoted.push_str(&inside[..end]);
                line += inside[..end].matches('\n').count();
                rest = &inside[end + 1..];
                if rest.starts_with('"') {
                    unquoted.push('"');
                }
            }
            let (plain, after) = rest.split_at(rest.find(ends_cell).unwrap_or(rest.len()));
            // A mark that closes in the middle of a cell was meant to open that one.
            let took_cells = line > opened
                || (plain.contains('"') && separator != ' ' && unquoted.contains(separator));
            if took_cells && !plain.trim().is_empty() {
                return Err(stray_quote(opened, line));
            }
            unquoted.push_str(plain);
            cells
                .push(&unquoted, false)
                .map_err(|error| error.at(line))?;
            let mut after = after.chars();
            let end = after.next();
            rest = after.as_str();
            if matches!(end, None | Some('\n')) {
                break;
            }
        }
        if line > first_line && holds_rows(&record[..record.len() - rest.len()], separator) {
            return Err(stray_quote(first_line, line));
        }
        cells.end_row(first_line);
        line += 1;
    }
    Ok(())
}
