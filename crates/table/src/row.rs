//! Writing a table: each cell goes to its column by name.

use std::borrow::Borrow;

use crate::cell::{Cell, Value};
use crate::column::{Column, Field};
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
        (self.values.iter_mut()).for_each(|values| values.numbers.push(f64::NAN));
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
        for (column, values) in self.schema.columns.iter().zip(&mut self.values) {
            match from.get(column) {
                Some(own) => values.gather(own, rows.clone()),
                None => values.numbers.extend(rows.clone().map(|_| f64::NAN)),
            }
        }
    }
}

impl Row<'_> {
    fn put(&mut self, name: Name<'_>, cell: Cell<'_>) -> &mut Self {
        let Some(Table { schema, values }) = &mut self.table else {
            return self;
        };
        for _ in 0..values.len() {
            let at = if self.next < values.len() {
                self.next
            } else {
                0
            };
            self.next = at + 1;
            if name.is(&schema.columns[at].name) {
                values[at].numbers[self.row] = values[at].code(cell);
                return self;
            }
        }
        panic!("no {name} in {}", schema.name)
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
