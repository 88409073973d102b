//! Writing a table: each cell goes to its column by name.

use std::borrow::Borrow;

use crate::cell::{Cell, Value};
use crate::column::{Column, Field, Schema};
use crate::name::{Name, Statistic};
use crate::table::Table;

/// A row that is being filled in. Cells that are never set do not exist, and nor do numbers that
/// are not finite. The default keeps nothing.
///
/// # Panics
/// Setting a column that the table lacks is a slip in the program.
#[derive(Default)]
pub struct Row<'t> {
    table: Option<&'t mut Table>,
    row: usize,
    /// Where the search for a column starts, since cells mostly come in order.
    next: usize,
}

impl Table {
    /// Adds a row of missing cells.
    pub fn add_row(&mut self) -> Row<'_> {
        let row = self.rows();
        for values in &mut self.values {
            values.numbers.push(f64::NAN);
        }
        self.row(row)
    }

    /// A row that is there.
    pub fn row(&mut self, row: usize) -> Row<'_> {
        Row {
            table: Some(self),
            row,
            next: 0,
        }
    }

    /// Appends some rows of another table, column by name. Cells that it lacks are missing.
    pub fn gather(&mut self, from: &Table, rows: impl Iterator<Item = usize> + Clone) {
        for (own, values) in from
            .matching(&self.schema.columns)
            .into_iter()
            .zip(&mut self.values)
        {
            match own {
                Some(own) => values.gather(own, rows.clone()),
                None => values.numbers.extend(rows.clone().map(|_| f64::NAN)),
            }
        }
    }
}

/// The place of a column, which is likely to be soon after `from`.
fn search(schema: &Schema, name: Name<'_>, from: usize) -> usize {
    let mut places = (from..schema.columns.len()).chain(0..from);
    let found = places.find(|&at| name.is(&schema.columns[at].name));
    found.unwrap_or_else(|| panic!("no {name} in {}", schema.name))
}

impl Row<'_> {
    #[inline(always)]
    fn put(&mut self, name: Name<'_>, cell: Cell<'_>) -> &mut Self {
        if let Some(Table { schema, values }) = &mut self.table {
            let at = match schema.columns.get(self.next) {
                Some(column) if name.is(&column.name) => self.next,
                _ => search(schema, name, self.next),
            };
            self.next = at + 1;
            values[at].numbers[self.row] = match cell {
                Cell::Number(x) if x.is_finite() => x,
                _ => values[at].code(cell),
            };
        }
        self
    }

    /// Sets a field, to a value of its type or to `None`.
    pub fn set<'v, T: Value>(
        &mut self,
        field: Field<T>,
        value: impl Into<Option<T::Of<'v>>>,
    ) -> &mut Self {
        self.put(field.into(), value.into().into())
    }

    /// Sets a column whose name comes from the study.
    pub fn number<'n>(&mut self, name: impl Into<Name<'n>>, value: f64) -> &mut Self {
        self.put(name.into(), Cell::Number(value))
    }

    /// Sets each of some columns, as far as there are values.
    pub fn numbers(
        &mut self,
        columns: &[Column],
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> &mut Self {
        self.statistic(Statistic(""), columns, values)
    }

    /// Sets a statistic of each of some quantities.
    pub fn statistic(
        &mut self,
        statistic: Statistic,
        quantities: &[Column],
        values: impl IntoIterator<Item: Borrow<f64>>,
    ) -> &mut Self {
        for (quantity, value) in quantities.iter().zip(values) {
            self.number(statistic.of(quantity), *value.borrow());
        }
        self
    }
}
