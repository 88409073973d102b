//! Choosing rows of a table, and splitting them into series and panels.

use limiar_analysis::columns::SEED;
use limiar_plot::Label;
use limiar_table::{Cell, Content, Name, Numeric, Table, words};

use super::labels::symbol;
use crate::results::Results;

/// Rows that agree in some columns.
pub struct Slice {
    /// The values that they agree in, such as "set B, ρ = 0.5".
    pub label: Label,
    pub rows: Vec<usize>,
    /// How many slices there were before some were picked.
    pub among: usize,
}

/// Splits rows by the named columns. Of more than `most` slices, that many are picked evenly.
pub fn slices<'n>(
    table: &Table,
    rows: impl IntoIterator<Item = usize>,
    by: &[impl Into<Name<'n>> + Copy],
    most: usize,
) -> Vec<Slice> {
    let by = &Vec::from_iter(by.iter().map(|&name| name.into()));
    let groups = table.groups(rows, by);
    let (among, groups) = (groups.len(), picked(groups, most));
    let labelled = |digits| -> Vec<Label> {
        groups
            .iter()
            .map(|rows| describe(table, by, rows[0], digits))
            .collect()
    };
    let differ = |labels: &Vec<Label>| labels.windows(2).all(|pair| pair[0] != pair[1]);
    let labels = (4..17)
        .map(labelled)
        .find(differ)
        .unwrap_or_else(|| labelled(17));
    labels
        .into_iter()
        .zip(groups)
        .map(|(label, rows)| Slice { label, rows, among })
        .collect()
}

/// Splits a table by point: at most `most` of them, picked evenly.
pub fn points(results: &Results<'_>, table: &Table, most: usize) -> Vec<Slice> {
    let keys = results.keys();
    let rows: Vec<usize> = (0..table.rows()).collect();
    let by = telling(table, &rows, &[], &keys);
    slices(table, rows, &by, most)
}

/// At most `most` items, evenly spaced from the first to the last; or else the middle one.
pub(super) fn picked<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let count = items.len();
    if count <= most {
        return items;
    }
    let place = |nth: usize| match most {
        1 => count / 2,
        _ => (2 * nth * (count - 1) + most - 1) / (2 * (most - 1)),
    };
    let places: Vec<usize> = (0..most).map(place).collect();
    items
        .into_iter()
        .enumerate()
        .filter(|(at, _)| places.contains(at))
        .map(|(_, item)| item)
        .collect()
}

/// Those of `columns` that tell rows apart which `known` and the columns before them do not.
/// Names come first, since they say more than the values that they stand for, and a seed last.
pub fn telling<'a>(
    table: &Table,
    rows: &[usize],
    known: &[Name<'a>],
    columns: &[Name<'a>],
) -> Vec<Name<'a>> {
    if columns.is_empty() {
        return Vec::new();
    }
    let mut ordered = columns.to_vec();
    ordered.sort_by_key(|&name| {
        let is_text = table
            .column(name)
            .is_some_and(|column| column.content == Content::Text);
        (name == SEED, !is_text)
    });
    let (mut by, mut told) = (known.to_vec(), combinations(table, rows, known));
    for name in ordered {
        by.push(name);
        let now = combinations(table, rows, &by);
        if now == told {
            by.pop();
        }
        told = now;
    }
    columns
        .iter()
        .copied()
        .filter(|name| by[known.len()..].contains(name))
        .collect()
}

/// How many combinations of values the named columns have in some rows. They are counted by their
/// hashes, which takes far less memory than to gather the rows of each.
pub(super) fn combinations(table: &Table, rows: &[usize], by: &[Name<'_>]) -> usize {
    let mut hashes = vec![0; rows.len()];
    for values in by.iter().filter_map(|&name| table.get(name)) {
        for (hash, &row) in hashes.iter_mut().zip(rows) {
            *hash = xxhash_rust::xxh3::xxh3_64_with_seed(&values.numbers[row].to_le_bytes(), *hash);
        }
    }
    hashes.dedup();
    hashes.sort_unstable();
    hashes.dedup();
    hashes.len()
}

/// The text in a cell. Some columns hold the names of a model's quantities, which have symbols.
pub(super) fn word(column: &str, text: &str) -> Label {
    let names_quantity = ["parameter", "quantity", "output", "state"].contains(&column);
    if names_quantity {
        return Label::symbol(text);
    }
    // In a name such as "mu1 = 35", what is compared is a quantity too.
    let compared = [" = ", " < ", " > "]
        .iter()
        .filter_map(|sign| text.find(sign))
        .min();
    let (before, rest) = text.split_at(compared.unwrap_or(0));
    let (opening, name) = before.split_at(before.rfind(' ').map_or(0, |space| space + 1));
    match limiar_model::expr::is_name(name) && !name.contains('_') {
        true => Label::markup(opening) + Label::symbol(name) + Label::markup(rest),
        false => Label::markup(text),
    }
}

fn describe(table: &Table, by: &[Name<'_>], row: usize, digits: usize) -> Label {
    let part = |&name: &Name<'_>| {
        let column = table.column(name)?;
        Some(match table.get(name)?.cell(row) {
            Cell::Text(text) => word(&column.name, text),
            Cell::Number(value) if value.is_nan() => return None,
            Cell::Number(value) if column.content == Content::Flag => {
                Label::from(if value == 0.0 { "not " } else { "" }) + symbol(column)
            }
            Cell::Number(value) => symbol(column) + " = " + number(value, digits),
        })
    };
    by.iter()
        .filter_map(part)
        .reduce(|all, part| all + ", " + part)
        .unwrap_or_default()
}

fn number(value: f64, digits: usize) -> Label {
    let least = if value.fract() == 0.0 { 7 } else { 0 };
    let text = words::digits(value, digits.max(least));
    match text.parse() {
        Ok(rounded) if digits <= 6 => Label::number(rounded),
        _ => text.replace('-', "−").into(),
    }
}

/// The values that occur in some rows of a column, in rising order.
pub fn distinct<'n>(table: &Table, name: impl Numeric<'n>, rows: &[usize]) -> Vec<f64> {
    sorted(table.pick(name, rows))
}

/// The values that occur, each once and in rising order.
pub(super) fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.retain(|value| !value.is_nan());
    values.dedup();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

/// A value whose rows are wanted.
#[derive(Clone, Debug)]
pub enum Choice {
    /// It stands for the nearest number that occurs.
    Number(f64),
    Text(String),
}

/// Keeps the rows that have one of `choices` in a column, and returns the choices that match none.
pub(super) fn select(
    table: &Table,
    rows: &mut Vec<usize>,
    name: Name<'_>,
    choices: &[Choice],
) -> Vec<String> {
    let Some(values) = table.get(name) else {
        return Vec::new();
    };
    let present = distinct(table, name, rows);
    let (mut wanted, mut absent) = (Vec::new(), Vec::new());
    for choice in choices {
        let (found, shown) = match choice {
            Choice::Text(text) => {
                let code = values.words().iter().position(|word| word == text);
                (code.map(|code| code as f64), text.clone())
            }
            Choice::Number(value) => {
                let slack = 1e-6 * value.abs();
                let within = present
                    .first()
                    .zip(present.last())
                    .is_some_and(|(low, high)| (low - slack..=high + slack).contains(value));
                let nearest = present
                    .iter()
                    .copied()
                    .min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
                (nearest.filter(|_| within), words::digits(*value, 7))
            }
        };
        match found {
            Some(found) => wanted.push(found),
            None => absent.push(format!("{name} = {shown}")),
        }
    }
    rows.retain(|&row| wanted.contains(&values.numbers[row]));
    absent
}
