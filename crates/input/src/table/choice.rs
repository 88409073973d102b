//! Choosing rows by what they hold.

use std::collections::BTreeSet;

use super::{Choice, Column, RowChoice, Table, name};
use crate::error::{Error, listed, quoted};

impl Table {
    /// The rows that meet every choice; an error if there is none.
    pub(super) fn choose(
        &self,
        choices: &[RowChoice],
        notes: &mut Vec<String>,
    ) -> Result<Vec<usize>, Error> {
        let mut rows = self.rows.clone();
        for RowChoice { column, choice } in choices {
            let column = self.column(column)?;
            if let Some((line, _)) = column.cells(&rows).find(|(_, cell)| cell.text.is_empty()) {
                notes.push(format!(
                    "rows with nothing in {} were left out, the first on line {line}",
                    column.place()
                ));
            }
            let keep: Vec<bool> = match choice {
                Choice::Between(from, to) => {
                    let numbers = column.numbers_in(&rows)?;
                    numbers
                        .iter()
                        .map(|x| x.is_some_and(|x| (*from..=*to).contains(&x)))
                        .collect()
                }
                Choice::OneOf(wanted) => {
                    let mut labels = BTreeSet::new();
                    for wanted in wanted {
                        labels.extend(column.labels_for(wanted)?);
                    }
                    column
                        .cells(&rows)
                        .map(|(_, cell)| labels.contains(cell.text))
                        .collect()
                }
            };
            rows = rows
                .into_iter()
                .zip(keep)
                .filter_map(|(row, keep)| keep.then_some(row))
                .collect();
            if rows.is_empty() {
                let names = choices.iter().map(|choice| choice.column.as_str());
                return Err(Error::new(format!(
                    "no row meets what `rows` asks of {}",
                    listed(names)
                )));
            }
        }
        Ok(rows)
    }
}

impl<'a> Column<'a> {
    /// The different texts in these rows, in order of first appearance.
    pub(super) fn labels(self, rows: &[usize]) -> Vec<&'a str> {
        let mut seen = BTreeSet::from([""]);
        self.cells(rows)
            .map(|(_, cell)| cell.text)
            .filter(|text| seen.insert(text))
            .collect()
    }

    /// The spellings of `wanted` in this column: the same number, the same words in any letter
    /// case, or else the one label that starts with those words.
    pub(super) fn labels_for(self, wanted: &str) -> Result<Vec<&'a str>, Error> {
        let rows = &self.table.all_rows;
        let place = self.place();
        self.cells(rows)
            .try_for_each(|(line, cell)| cell.check_saved(line, &place))?;
        let labels = self.labels(rows);
        if let (Ok(number), Ok(reader)) = (wanted.parse::<f64>(), self.reader()) {
            let equal = self
                .cells(rows)
                .filter(|&(line, cell)| reader.read(line, cell) == Ok(Some(number)));
            let equal: BTreeSet<&str> = equal.map(|(_, cell)| cell.text).collect();
            if !equal.is_empty() {
                return Ok(equal.into_iter().collect());
            }
        }
        let start = words(wanted);
        let mut found: Vec<&str> = labels
            .iter()
            .copied()
            .filter(|label| words(label) == start)
            .collect();
        // Genotypes such as Aa and AA differ in nothing but their case.
        if start.concat().chars().count() <= 2 && found.contains(&wanted) {
            found.retain(|label| *label == wanted);
        }
        if found.is_empty() && !start.is_empty() {
            found = labels
                .iter()
                .copied()
                .filter(|label| words(label).starts_with(&start))
                .collect();
        }
        match found.first().map(|label| words(label)) {
            Some(first) if found.iter().all(|label| words(label) == first) => Ok(found),
            Some(_) => Err(Error::new(format!(
                "{} could be any of {} in {}",
                quoted(wanted),
                listed(found),
                self.place()
            ))
            .hint("write it in full, or give a list to take several")),
            None => Err(
                Error::new(format!("no row has {} in {}", quoted(wanted), self.place()))
                    .hint(format!("it holds {}", listed(labels))),
            ),
        }
    }
}

/// Signs inside a word are kept, because `N+` and `N-` are different treatments.
fn words(label: &str) -> Vec<String> {
    let label: String = label.chars().map(name::narrow).collect();
    let words = label
        .trim_end_matches('.')
        .split(|c: char| c.is_whitespace() || "()_".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}
