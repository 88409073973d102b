//! Counts over time, from a table in wide or long form.

use std::collections::BTreeMap;

use super::{Column, RowChoice, Table};
use crate::error::{Error, listed, quoted};

/// One count.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// When it was made.
    pub time: f64,
    /// What was counted.
    pub value: f64,
    /// The line of the file.
    pub line: usize,
}

/// The counts of one quantity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// At least one, in the file's order, without the missing ones. Times may repeat.
    pub observations: Vec<Observation>,
    /// The date of time 0, if the times are dates. It is the same for every series of a table.
    pub origin: Option<String>,
    /// The day number of that date, counted from 1970-01-01.
    pub day_zero: Option<f64>,
    /// What was left out or pooled, which the user should be told.
    pub notes: Vec<String>,
}

impl Table {
    /// The counts called `name` against the column `time`, in the rows that meet `rows`.
    ///
    /// In wide form `name` is a column. In long form it may be a label instead, such as a species:
    /// the counts are then those in its rows, in the column that [`TableOptions::values`] names or
    /// the only other one with numbers.
    ///
    /// [`TableOptions::values`]: super::TableOptions::values
    pub fn series(&self, time: &str, name: &str, rows: &[RowChoice]) -> Result<Series, Error> {
        self.series_apart(time, name, rows, &[])
    }

    /// [`Table::series`] for a caller who keeps rows apart that differ in the columns `groups`, so
    /// that no note says that those are taken together.
    pub fn series_apart(
        &self,
        time: &str,
        name: &str,
        rows: &[RowChoice],
        groups: &[&str],
    ) -> Result<Series, Error> {
        let groups = groups.iter().map(|name| self.column(name));
        let groups = groups.collect::<Result<Vec<_>, _>>()?;
        let group_of = |row: usize| Vec::from_iter(groups.iter().map(|group| group.text_in(row)));
        let time = self.column(time)?;
        let mut notes = Vec::new();
        let (values, rows) =
            self.values_of(name, &[&[time], &groups[..]].concat(), rows, &mut notes)?;
        let times = time.times()?;
        notes.extend_from_slice(&times.notes);
        let time_of = |row: &usize| times.values[self.rows.binary_search(row).ok()?];
        let mut observations = Vec::new();
        let mut undated = Vec::new();
        for (row, value) in rows.iter().zip(values.numbers_in(&rows)?) {
            let line = self.cells.line(*row);
            match (time_of(row), value) {
                (Some(time), Some(value)) => observations.push(Observation { time, value, line }),
                (None, Some(_)) => undated.push(line),
                (_, None) => {}
            }
        }
        if observations.is_empty() {
            return Err(Error::new(format!(
                "no row has both a time and a number for {}",
                quoted(name)
            )));
        }
        if let Some(line) = undated.first() {
            let count = undated.len();
            notes.push(format!("{count} of the counts of {} had no time and were left out, the first on line {line}", quoted(name)));
        }
        // Labels that differ at one time may be replicates, but also experiments that do not belong together.
        for column in self.columns() {
            let mut by_time: BTreeMap<(u64, Vec<&str>), Vec<&str>> = BTreeMap::new();
            for (row, (_, cell)) in rows.iter().zip(column.cells(&rows)) {
                if let Some(time) = time_of(row).filter(|_| !cell.text.is_empty()) {
                    by_time
                        .entry((time.to_bits(), group_of(*row)))
                        .or_default()
                        .push(cell.text);
                }
            }
            let by_time: Vec<Vec<&str>> = by_time.into_values().collect();
            let differs = |labels: &Vec<&str>| labels.iter().any(|&label| label != labels[0]);
            let is_used = time.is(column) || values.is(column);
            if !is_used
                && by_time.iter().any(differs)
                && (!column.is_numeric() || are_labels(by_time))
            {
                let (place, labels) = (column.place(), listed(column.labels(&rows)));
                notes.push(format!("the rows with {labels} in {place} are taken together; `rows` chooses among them"));
            }
        }
        Ok(Series {
            observations,
            origin: times.origin,
            day_zero: times.day_zero,
            notes,
        })
    }

    /// The column and the rows that hold the values called `name`, in wide or long form. The
    /// columns `others` hold something else, such as the time.
    pub(super) fn values_of(
        &self,
        name: &str,
        others: &[Column<'_>],
        rows: &[RowChoice],
        notes: &mut Vec<String>,
    ) -> Result<(Column<'_>, Vec<usize>), Error> {
        let mut choices = rows.to_vec();
        let values = if self.named(name).is_empty() {
            choices.push(RowChoice::equal(self.column_with_label(name)?.name(), name));
            self.value_column(others)?
        } else {
            self.column(name)?
        };
        Ok((values, self.choose(&choices, notes)?))
    }

    fn column_with_label(&self, label: &str) -> Result<Column<'_>, Error> {
        let of_words = || self.columns().filter(|column| !column.is_numeric());
        let found: Vec<Column<'_>> = of_words()
            .filter(|column| column.labels_for(label).is_ok())
            .collect();
        if let [column] = found[..] {
            return Ok(column);
        }
        let mut error = self.no_column(label);
        for column in of_words()
            .filter(|column| column.texts().any(|text| !text.is_empty()))
            .take(5)
        {
            let labels = format!(
                "; {} holds {}",
                quoted(column.name()),
                listed(column.labels(&self.rows))
            );
            error.hint.get_or_insert_default().push_str(&labels);
        }
        Err(error)
    }

    /// The column that `values` names, or the only one with numbers besides `others`.
    pub(super) fn value_column(&self, others: &[Column<'_>]) -> Result<Column<'_>, Error> {
        if let Some(name) = &self.options.values {
            return self.column(name);
        }
        let chosen_by = self
            .options
            .rows
            .iter()
            .flat_map(|choice| self.named(&choice.column));
        let taken: Vec<usize> = chosen_by
            .chain(others.iter().copied())
            .map(|column| column.heading.index)
            .collect();
        let free: Vec<Column<'_>> = self
            .columns()
            .filter(|column| !taken.contains(&column.heading.index) && column.is_numeric())
            .collect();
        match free[..] {
            [column] => Ok(column),
            _ => Err(Error::new("it is not clear which column holds the values")
                .at(self.header_line)
                .hint(format!(
                    "beside `file`, set `values` to one of {}",
                    listed(self.columns().map(Column::name))
                ))),
        }
    }
}

/// Whether the numbers that a column has at each time name plots, and are not counts or readings.
/// Names come back: the same lot at most times, or most of them at several times but once at each.
fn are_labels(mut by_time: Vec<Vec<&str>>) -> bool {
    by_time.iter_mut().for_each(|labels| labels.sort_unstable());
    by_time.sort_unstable();
    let commonest = by_time
        .chunk_by(|a, b| a == b)
        .filter(|same| same[0].first() != same[0].last());
    let commonest = commonest.map(<[_]>::len).max().unwrap_or(0);
    let mut all = by_time.concat();
    all.sort_unstable();
    let recurring = all
        .chunk_by(|a, b| a == b)
        .map(<[_]>::len)
        .filter(|&times| times > 1);
    let is_once = |labels: &Vec<&str>| labels.windows(2).all(|pair| pair[0] != pair[1]);
    (commonest > 1 && 2 * commonest > by_time.len())
        || (by_time.iter().all(is_once) && 10 * recurring.sum::<usize>() >= 9 * all.len())
}
