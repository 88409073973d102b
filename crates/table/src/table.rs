//! A table in memory, and how it is read.

use std::collections::HashMap;

use limiar_model::document::suggest;

use crate::cell::{Cell, Content, Text, Value, Values};
use crate::column::{Column, Field, Schema};
use crate::name::{Name, Numeric, Textual};
use crate::words;

/// Rows under a [`Schema`], kept column by column.
#[derive(Clone, Debug)]
pub struct Table {
    /// Its name and columns.
    pub schema: Schema,
    /// One for each column, all of one length.
    pub values: Vec<Values>,
}

impl Table {
    /// A table without rows.
    pub fn new(schema: Schema) -> Self {
        let values = vec![Values::default(); schema.columns.len()];
        Self { schema, values }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.values.first().map_or(0, |values| values.numbers.len())
    }

    /// A whole column, with `None` where a value does not exist. Counts can be read as `f64` too.
    /// The error says why there is no such column of this type.
    pub fn read<T: Value>(&self, name: &str) -> Result<Vec<Option<T::Of<'_>>>, String> {
        let names = || self.schema.columns.iter().map(|column| &*column.name);
        let Some(at) = names().position(|known| known == name) else {
            let near = suggest(name, names()).map(|near| format!("; did you mean `{near}`?"));
            let (table, near) = (self.schema.name, near.unwrap_or_default());
            return Err(format!("the table `{table}` has no column `{name}`{near}"));
        };
        match (self.schema.columns[at].content, T::CONTENT) {
            (Content::Count, Content::Number) => {}
            (held, asked) if held == asked => {}
            (held, asked) => return Err(format!("`{name}` holds {held:?}, not {asked:?}")),
        }
        let value = |row| T::of(self.values[at].cell(row));
        Ok((0..self.rows()).map(value).collect())
    }

    /// The heading of a column, if the table has it.
    pub fn column<'n>(&self, name: impl Into<Name<'n>>) -> Option<&Column> {
        let name = name.into();
        self.schema.columns.iter().find(|own| name.is(&own.name))
    }

    /// The cells of a column. Only an optional [`Field`], or a name from a study, may be absent.
    ///
    /// # Panics
    /// If the table lacks any other field, which is then a slip in the program.
    pub fn get<'n>(&self, name: impl Into<Name<'n>>) -> Option<&Values> {
        let (name, table) = (name.into(), self.schema.name);
        let at = self.schema.columns.iter().position(|c| name.is(&c.name));
        assert!(at.is_some() || name.is_optional, "no {name} in {table}");
        Some(&self.values[at?])
    }

    /// The cells of each of some columns, or nothing where it has none of that name.
    pub fn matching<'c>(
        &self,
        columns: impl IntoIterator<Item = &'c Column>,
    ) -> Vec<Option<&Values>> {
        let names = self.schema.columns.iter().map(|column| &column.name);
        let own: HashMap<&String, &Values> = names.zip(&self.values).collect();
        Vec::from_iter(
            columns
                .into_iter()
                .map(|column| own.get(&column.name).copied()),
        )
    }

    /// A column's numbers, with NaN where a value is missing; none if the column is absent.
    pub fn numbers<'n>(&self, name: impl Numeric<'n>) -> &[f64] {
        self.get(name).map_or(&[], |values| &values.numbers)
    }

    /// A column's numbers in some rows, with NaN where there is none.
    pub fn pick<'n>(&self, name: impl Numeric<'n>, rows: &[usize]) -> Vec<f64> {
        let numbers = self.numbers(name);
        let number = |&row: &usize| numbers.get(row).copied().unwrap_or(f64::NAN);
        rows.iter().map(number).collect()
    }

    /// The number in a cell, if it exists.
    pub fn number<'n>(&self, name: impl Numeric<'n>, row: usize) -> Option<f64> {
        self.numbers(name).get(row).copied().filter(|x| !x.is_nan())
    }

    /// The words in a cell, if it has any.
    pub fn text<'n>(&self, name: impl Textual<'n>, row: usize) -> Option<&str> {
        Text::of(self.get(name).filter(|_| row < self.rows())?.cell(row))
    }

    /// Whether a flag exists and is true.
    pub fn holds(&self, flag: Field<bool>, row: usize) -> bool {
        self.number(flag, row) == Some(1.0)
    }

    /// The numbers of the rows for which something holds.
    pub fn rows_where(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.rows()).filter(|&row| holds(row)).collect()
    }

    /// Those of `rows` that have a word in a column.
    pub fn with_word(&self, field: Field<Text>, word: &str, rows: &[usize]) -> Vec<usize> {
        let has_word = |&row: &usize| self.text(field, row) == Some(word);
        rows.iter().copied().filter(has_word).collect()
    }

    /// Names a row by some of its cells, as in "set B, LE = 0.5".
    pub fn describe(&self, columns: &[Column], row: usize) -> String {
        let part = |column: &Column| match self.get(column)?.cell(row) {
            Cell::Text(text) => Some(text.to_owned()),
            Cell::Number(x) if x.is_nan() => None,
            Cell::Number(x) => Some(format!("{} = {}", column.name, words::digits(x, 6))),
        };
        Vec::from_iter(columns.iter().filter_map(part)).join(", ")
    }

    /// Splits rows into those that agree in the named columns, in order of first appearance.
    pub fn groups<'n>(
        &self,
        rows: impl IntoIterator<Item = usize>,
        by: &[impl Into<Name<'n>> + Copy],
    ) -> Vec<Vec<usize>> {
        let columns: Vec<&Values> = by.iter().filter_map(|&name| self.get(name)).collect();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let (mut known, mut key, mut current) = (HashMap::new(), Vec::new(), None);
        for row in rows {
            let bits = columns.iter().map(|values| values.numbers[row].to_bits());
            let group = current
                .filter(|_| bits.clone().eq(key.iter().copied()))
                .unwrap_or_else(|| {
                    key = bits.collect();
                    *known.entry(key.clone()).or_insert_with(|| {
                        groups.push(Vec::new());
                        groups.len() - 1
                    })
                });
            groups[group].push(row);
            current = Some(group);
        }
        groups
    }
}
