//! CSV and its kin: RFC 4180, with any separator and with blanks allowed around quotes.

use super::cells::Cells;
use crate::error::Error;

/// In the order that settles a tie: the rarer a sign is in text, the surer it is a separator.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// The rows that are looked at to find the separator.
const SAMPLE_ROWS: usize = 100;

pub(super) fn read(text: &str, separator: Option<char>) -> Result<Cells, Error> {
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
    let separator = separator.or(declared).or_else(|| detect(text));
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
        let first_line = line;
        // The fence around a table that was copied from Markdown.
        if rest.starts_with("```") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        loop {
            rest = rest.trim_start_matches(is_blank);
            unquoted.clear();
            while let Some(inside) = rest.strip_prefix('"') {
                let end = inside.find('"').ok_or_else(|| {
                    Error::new("a quotation mark is opened and never closed").at(line)
                })?;
                unquoted.push_str(&inside[..end]);
                line += inside[..end].matches('\n').count();
                rest = &inside[end + 1..];
                if rest.starts_with('"') {
                    unquoted.push('"');
                }
            }
            let (plain, after) = rest.split_at(rest.find(ends_cell).unwrap_or(rest.len()));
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
        cells.end_row(first_line);
        line += 1;
    }
    Ok(())
}
