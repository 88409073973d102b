//! How a study file names a table: `"counts.csv"`, or `{ file = "counts.csv", decimal = "," }`.

use limiar_model::document::{Entry, Item, Key, Problems, Shape, Table, Value};
use limiar_model::{Between, keys};

use super::{Choice, Dates, Decimal, InputOptions, RowChoice, Sheet, TableOptions};
use crate::text;

/// The shape of a key whose value is a table's path, alone or with [`TABLE_KEYS`].
pub const TABLE_SHAPE: Shape = Shape::OrTable(&Shape::Text, TABLE_KEYS);

/// A table's path and the settings that may stand beside it.
pub const TABLE_KEYS: &[Key] = keys! {
    /// The path of a CSV, TSV or xlsx file.
    required "file": Shape::Text;
    /// A workbook's sheet, by name or by number from 1. The default is the first with numbers.
    optional "sheet": Shape::Any;
    /// The encoding of a text file, such as `windows-1252`, if the guess is wrong.
    optional "encoding": Shape::Text;
    /// What stands between cells: one character, `tab` or `space`.
    optional "separator": Shape::Text;
    /// The decimal mark, where the numbers do not show it.
    optional "decimal": Shape::Choice(&[".", ","]);
    /// How the time column writes dates, where they do not show it. `serial` is a spreadsheet's day numbers.
    optional "dates": Shape::Choice(&["day-first", "month-first", "year-first", "serial", "none"]);
    /// The line with the columns' names, if the guess is wrong.
    optional "header": Shape::Count(1, u32::MAX as u64);
    /// More spellings of a missing value, such as -999.
    optional "missing": Shape::List(&Shape::Any);
    /// Keeps the rows in which each named column holds a value, one of a list, or a number in `{ from, to }`.
    optional "rows": Shape::Map(&Shape::Any);
    /// In long form, the column with the values, if several have numbers.
    optional "values": Shape::Text;
    /// In a field, the value of the sites that the file leaves out; in an input, that of the rows in a gap.
    optional "fill": Shape::Number;
};

const OVER_TIME: &[Key] = keys! {
    /// Each name that formulas read, with its column in the file.
    required "columns": Shape::Map(&Shape::OrTable(&Shape::Text, COLUMN));
    /// The columns that give the time: one of dates or numbers; a date and a time of day; year and day of the year; or
    /// year, month and day. An hour and a minute may follow a day. By default their names decide.
    optional "time": Shape::List(&Shape::Text);
    /// Whether a row lasts until the next, or a line joins them. Default: `held` for whole dates, `linear` otherwise.
    optional "between": Shape::Choice(&["held", "linear"]);
    /// The longest run of missing rows to bridge (default 0).
    optional "gaps": Shape::Count(0, u32::MAX as u64);
};

const COLUMN: &[Key] = keys! {
    /// The column in the file.
    required "column": Shape::Text;
    /// Its symbol in figures.
    optional "label": Shape::Text;
    /// Its unit.
    optional "unit": Shape::Text;
    /// A few words on what it is.
    optional "about": Shape::Text;
};

/// The keys of a table of `[inputs]`: its own, and then [`TABLE_KEYS`].
pub const INPUT_KEYS: &[Key] = &{
    let mut keys = [OVER_TIME[0]; OVER_TIME.len() + TABLE_KEYS.len()];
    let (own, shared) = keys.split_at_mut(OVER_TIME.len());
    own.copy_from_slice(OVER_TIME);
    shared.copy_from_slice(TABLE_KEYS);
    keys
};

const SPAN: &[Key] = keys! {
    /// The least value kept.
    optional "from": Shape::Number;
    /// The greatest value kept.
    optional "to": Shape::Number;
};

impl TableOptions {
    /// The path and the settings in a value of shape [`TABLE_SHAPE`], which need not have been
    /// checked. Gives nothing if there is a mistake, and records them all.
    pub fn from_item(item: &Item, problems: &mut Problems) -> Option<(String, Self)> {
        let mut item = item.clone();
        let mut found = Problems::default();
        item.conform("file", TABLE_SHAPE, &mut found);
        let source = match &item.value {
            Value::Text(path) => Some((path.clone(), Self::default())),
            Value::Table(table) => {
                let options = Self::from_table(table, &mut found);
                table.text("file").map(|path| (path.to_owned(), options))
            }
            _ => None,
        };
        let sound = found.is_empty();
        problems.append(found);
        source.filter(|_| sound)
    }

    /// The settings in a table that has been checked against [`TABLE_KEYS`] or [`INPUT_KEYS`].
    pub fn from_table(table: &Table, problems: &mut Problems) -> Self {
        if let Some(Err(error)) = table.text("encoding").map(text::encoding_named) {
            problems
                .add(table.place_of("encoding"), error.message)
                .hint(error.hint.unwrap_or_default());
        }
        Self {
            sheet: table.get("sheet").and_then(|item| sheet(item, problems)),
            encoding: table.text("encoding").map(Into::into),
            separator: table
                .get("separator")
                .and_then(|item| separator(item, problems)),
            decimal: table.text("decimal").map(|mark| match mark {
                "," => Decimal::Comma,
                _ => Decimal::Point,
            }),
            dates: table.text("dates").map(|word| match word {
                "day-first" => Dates::DayFirst,
                "month-first" => Dates::MonthFirst,
                "year-first" => Dates::YearFirst,
                "serial" => Dates::Serial,
                _ => Dates::None,
            }),
            header: table.count("header"),
            missing: labels(table.list("missing"), problems),
            rows: table
                .entries_of("rows")
                .iter()
                .map(|entry| RowChoice::from_entry(entry, problems))
                .collect(),
            values: table.text("values").map(Into::into),
            fill: table.number("fill"),
        }
    }
}

impl InputOptions {
    /// The settings in a table that has been checked against [`INPUT_KEYS`].
    pub fn from_table(table: &Table) -> Self {
        Self {
            time: Vec::from_iter(
                table
                    .list("time")
                    .iter()
                    .filter_map(Item::text)
                    .map(Into::into),
            ),
            between: table.text("between").map(|word| match word {
                "held" => Between::Held,
                _ => Between::Linear,
            }),
            gaps: table.count("gaps").unwrap_or(0),
        }
    }
}

impl RowChoice {
    /// Reads one entry of a `rows` table, and records its mistakes.
    pub fn from_entry(entry: &Entry, problems: &mut Problems) -> Self {
        let choice = match entry.item.table() {
            Some(span) => {
                let span = span.checked(SPAN, problems);
                Choice::Between(
                    span.number("from").unwrap_or(f64::NEG_INFINITY),
                    span.number("to").unwrap_or(f64::INFINITY),
                )
            }
            None => Choice::OneOf(labels(entry.item.list(), problems)),
        };
        Self {
            column: entry.name.clone(),
            choice,
        }
    }
}

fn labels(items: &[Item], problems: &mut Problems) -> Vec<String> {
    let label = |item: &Item| match &item.value {
        Value::Text(text) => Some(text.trim().to_owned()),
        Value::Number(_) | Value::Flag(_) => Some(item.value.to_string()),
        _ => {
            problems.add(&item.place, "this must be text in quotes or a number");
            None
        }
    };
    items.iter().filter_map(label).collect()
}

fn sheet(item: &Item, problems: &mut Problems) -> Option<Sheet> {
    match &item.value {
        Value::Text(name) => Some(Sheet::Named(name.clone())),
        Value::Number(number) if *number >= 1.0 && number.fract() == 0.0 => {
            Some(Sheet::Numbered(*number as usize))
        }
        _ => {
            problems.add(
                &item.place,
                "`sheet` must be a name in quotes, or a number from 1",
            );
            None
        }
    }
}

fn separator(item: &Item, problems: &mut Problems) -> Option<char> {
    let separator = match item.text()? {
        "tab" | "\\t" => Some('\t'),
        "space" => Some(' '),
        text => text.parse().ok().filter(|c| !['"', '\n', '\r'].contains(c)),
    };
    if separator.is_none() {
        problems
            .add(&item.place, "this cannot be a separator")
            .hint("give one character, such as \";\", or \"tab\" or \"space\"");
    }
    separator
}
