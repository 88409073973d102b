//! The settings that settle what a file leaves open.

use limiar_model::Between;

/// How to read a table. The default works everything out from the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The sheet of a workbook. The default is the first that holds numbers.
    pub sheet: Option<Sheet>,
    /// The encoding of a text file, such as `windows-1252`.
    pub encoding: Option<String>,
    /// What stands between cells. A space means any run of blanks.
    pub separator: Option<char>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// How the time column writes dates.
    pub dates: Option<Dates>,
    /// The line with the columns' names, counted from 1.
    pub header: Option<usize>,
    /// More spellings of a missing value, such as `-999`.
    pub missing: Vec<String>,
    /// Keeps only the rows that meet all of these.
    pub rows: Vec<RowChoice>,
    /// The column with the values, in a table that has a row for each species or site.
    pub values: Option<String>,
    /// The value of the sites that a field leaves out, or of the rows that an input does.
    pub fill: Option<f64>,
}

impl TableOptions {
    /// Whether a text is a usual spelling of a missing value, or one of the user's.
    pub(super) fn is_missing(&self, text: &str) -> bool {
        super::number::is_missing(text) || self.missing.iter().any(|m| m.eq_ignore_ascii_case(text))
    }
}

/// How a table's rows become an input over time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InputOptions {
    /// The columns that give the time. Without any, their names decide.
    pub time: Vec<String>,
    /// The default is to hold the rows of whole dates, and to join all others.
    pub between: Option<Between>,
    /// The longest run of missing rows that is bridged.
    pub gaps: usize,
}

/// A sheet of a workbook.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sheet {
    /// By the name on its tab.
    Named(String),
    /// By the place of its tab, counted from 1. Hidden sheets have none.
    Numbered(usize),
}

/// The decimal mark. The other of the two may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How dates are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dates {
    /// 03/04/20 is 3 April 2020.
    DayFirst,
    /// 03/04/20 is 4 March 2020.
    MonthFirst,
    /// 03/04/20 is 20 April 2003.
    YearFirst,
    /// A spreadsheet's day numbers: 43924 is 3 April 2020.
    Serial,
    /// The times are plain numbers, however much they look like dates.
    None,
}

/// A condition on one column.
#[derive(Clone, Debug, PartialEq)]
pub struct RowChoice {
    /// The column's name.
    pub column: String,
    /// What its cell must hold.
    pub choice: Choice,
}

/// What a cell must hold for its row to be kept.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Choice {
    /// One of these labels or numbers. A label's first words are enough, if no other starts so.
    OneOf(Vec<String>),
    /// A number from the first to the second, both included.
    Between(f64, f64),
}

impl RowChoice {
    /// Keeps the rows whose `column` holds `label`.
    pub fn equal(column: &str, label: &str) -> Self {
        Self {
            column: column.into(),
            choice: Choice::OneOf(vec![label.into()]),
        }
    }
}
