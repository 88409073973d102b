//! Numbers as people write them, and which decimal mark a column uses.

use super::cells::Cell;
use super::{Decimal, TableOptions, name};
use crate::error::{Error, quoted};

const MISSING: [&str; 25] = [
    "", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "null", "none", "missing", "nd", "n/d", "n.d.",
    "#n/a", "#n/d", "#nv", "s/d", "-", "--", "---", "–", "—", ".", "?", "*",
];

pub(super) fn is_missing(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_digit())
        && MISSING
            .iter()
            .any(|spelling| spelling.eq_ignore_ascii_case(text))
}

/// What a text means with a decimal point, and with a decimal comma.
#[derive(Clone, Copy)]
pub(super) struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

impl Readings {
    pub fn is_number(self) -> bool {
        self.point.or(self.comma).is_some()
    }

    /// The decimal mark, if the text is a number with that one alone.
    pub fn mark(self) -> Option<Decimal> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        }
    }
}

pub(super) fn read(text: &str) -> Readings {
    if let Some(plain) = plain(text) {
        return plain;
    }
    let ascii: String;
    let text = if text.is_ascii() {
        text
    } else {
        let usual = |c| match c {
            '−' | '–' => '-',
            '’' => '\'',
            c if char::is_whitespace(c) => ' ',
            c => name::narrow(c),
        };
        ascii = text.chars().map(usual).collect();
        &ascii
    };
    Readings {
        point: with_marks(text, '.', ','),
        comma: with_marks(text, ',', '.'),
    }
}

/// Digits with at most a point that cannot be a thousands mark: nearly every cell of a large file.
fn plain(text: &str) -> Option<Readings> {
    let mut point = None;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => {}
            b'.' if point.is_none() && text.len() - at != 4 => point = Some(at),
            _ => return None,
        }
    }
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    Some(Readings {
        point: value,
        comma: value.filter(|_| point.is_none()),
    })
}

fn with_marks(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let (whole, tail) =
        unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    if tail.contains(thousands) {
        return None;
    }
    let size: f64 = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None if decimal == '.' => unsigned.parse().ok()?,
        None => unsigned.replace(',', ".").parse().ok()?,
        Some(mark) if [thousands, ' ', '\''].contains(&mark) && !tail.contains(['e', 'E']) => {
            let mut groups = whole.split(mark);
            let first = groups.next()?;
            if first.len() > 3 || first.starts_with('0') || groups.any(|group| group.len() != 3) {
                return None;
            }
            let digits = whole.replace(mark, "");
            digits
                .bytes()
                .all(|byte| byte.is_ascii_digit())
                .then_some(())?;
            (digits + &tail.replace(',', ".")).parse().ok()?
        }
        Some(_) => return None,
    };
    size.is_finite()
        .then_some(if text.starts_with('-') { -size } else { size })
}

/// The first cell that shows each decimal mark beyond doubt, with its line.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    point: Option<(usize, &'a str)>,
    comma: Option<(usize, &'a str)>,
}

impl<'a> Evidence<'a> {
    pub fn gather(cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Self {
        let mut evidence = Self::default();
        for (line, cell) in cells.filter(|(_, cell)| !cell.exact) {
            // Most files have points, and after the first only a comma can add anything.
            let telling = cell.text.contains(',')
                || !cell.text.is_ascii()
                || (evidence.point.is_none() && cell.text.contains('.'));
            match telling.then(|| read(cell.text).mark()).flatten() {
                Some(Decimal::Point) => evidence.point.get_or_insert((line, cell.text)),
                Some(Decimal::Comma) => evidence.comma.get_or_insert((line, cell.text)),
                None => continue,
            };
        }
        evidence
    }

    /// The mark, if any cell shows it; an error if both are shown.
    pub fn mark(&self, place: &str) -> Result<Option<Decimal>, Error> {
        match (self.point, self.comma) {
            (Some(point), Some(comma)) => {
                let (first, second) = (point.min(comma), point.max(comma));
                Err(Error::new(format!(
                    "{} in {place} has another decimal mark than {} on line {}",
                    quoted(second.1),
                    quoted(first.1),
                    first.0
                ))
                .at(second.0)
                .hint("write them all with a decimal point, or all with a decimal comma"))
            }
            (Some(_), None) => Ok(Some(Decimal::Point)),
            (None, Some(_)) => Ok(Some(Decimal::Comma)),
            (None, None) => Ok(None),
        }
    }
}

/// The mark to assume when no cell shows it, as when every number is like 1.234.
///
/// That is a decimal point between commas. Semicolons are the sign of a place that writes thousands
/// so, and so are whole numbers beside it; there the user must say. They must always for 1,234.
pub(super) fn usual_mark<'a>(
    cells: impl Iterator<Item = Cell<'a>>,
    separator: Option<char>,
) -> Option<Decimal> {
    let (mut comma, mut whole) = (false, false);
    for cell in cells.filter(|cell| !cell.exact && read(cell.text).is_number()) {
        comma |= cell.text.contains(',');
        whole |= !cell.text.contains('.') && cell.text != "0";
    }
    let point = match separator {
        Some(',' | ' ') => true,
        Some(';') => false,
        _ => !whole,
    };
    (point && !comma).then_some(Decimal::Point)
}

/// Reads the cells of one column or grid, which `place` names in messages.
pub(super) struct Numbers<'a> {
    pub mark: Option<Decimal>,
    pub options: &'a TableOptions,
    pub place: String,
}

impl Numbers<'_> {
    pub fn read(&self, line: usize, cell: Cell<'_>) -> Result<Option<f64>, Error> {
        cell.check_saved(line, &self.place)?;
        let text = cell.text;
        if self.options.is_missing(text) {
            return Ok(None);
        }
        let readings = read(text);
        let complaint =
            |what: &str| Error::new(format!("{} in {} {what}", quoted(text), self.place)).at(line);
        let mark = if cell.exact {
            Some(Decimal::Point)
        } else {
            self.mark
        };
        let value = match (mark, readings.point, readings.comma) {
            (Some(Decimal::Point), Some(x), _) | (Some(Decimal::Comma), _, Some(x)) => x,
            (None, Some(point), Some(comma)) if point != comma => {
                return Err(complaint(&format!("may mean {point} or {comma}")).hint(format!(
                    "beside `file`, set decimal = \".\" for {point} or decimal = \",\" for {comma}"
                )));
            }
            (None, Some(x), _) | (None, _, Some(x)) => x,
            (_, None, None) => return Err(complaint("is not a number").hint(advice(text))),
            (Some(_), ..) => {
                return Err(
                    complaint("does not have the decimal mark that `decimal` gives")
                        .hint("correct the cell or the setting"),
                );
            }
        };
        // -999 stands for -999.0 too.
        Ok((!self.options.missing.iter().any(|m| m.parse() == Ok(value))).then_some(value))
    }
}

fn advice(text: &str) -> String {
    if text.starts_with('#') {
        "this is a spreadsheet's error: mend its formula, or empty the cell".into()
    } else if super::date::is_date(text) {
        "it reads as a date, which only the time may be".into()
    } else if super::date::is_day_and_month(text) {
        "if it is a date, give it its year, as in 2020-03-28".into()
    } else if text.contains(|c: char| c.is_ascii_digit()) {
        "write the number alone, such as -12.5; a unit belongs in the column's name".into()
    } else {
        let word: String = text.chars().take(20).collect();
        format!("if it stands for a missing value, set missing = [{word:?}] beside `file`")
    }
}
