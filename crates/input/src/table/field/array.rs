//! A value for every member of an array, from a column or a grid.

use std::collections::HashMap;

use limiar_model::Axis;

use super::{Field, Purpose, from_grid};
use crate::error::{Error, listed, quoted};
use crate::table::cells::Cells;
use crate::table::{Table, TableOptions, name};

const FILL: &str = "set fill = 0 beside `file` to give such members a value";

/// Finds the members of an axis by their labels, which may be typed a little differently.
struct Members(HashMap<String, usize>);

impl Members {
    fn of(axis: &Axis) -> Self {
        let mut all = HashMap::new();
        for spelling in [name::letters, str::to_owned] {
            all.extend(axis.members.iter().map(|own| spelling(own)).zip(0..));
        }
        Self(all)
    }

    fn find(&self, label: &str) -> Option<usize> {
        let spelling = match label.parse::<f64>() {
            Ok(number) => number.to_string(),
            Err(_) => name::letters(label),
        };
        self.0.get(label).or(self.0.get(&spelling)).copied()
    }
}

fn is_named(axis: &Axis) -> bool {
    (axis.members.iter()).any(|member| member.parse::<u64>().is_err())
}

impl Field {
    /// Reads the members of `array`, with the last of its `axes` changing fastest.
    ///
    /// The file is a table with the values in the column of [`TableOptions::values`] or of the
    /// array's name, or else a grid whose rows are the first axis. Where rows or columns are
    /// labelled with the members, they may come in any order.
    pub fn read_array(
        bytes: &[u8],
        options: &TableOptions,
        array: &str,
        axes: &[Axis],
    ) -> Result<Self, Error> {
        let table = Table::read(bytes, options);
        if let Some(column) = &options.values {
            return from_column(&table?, column, array, axes);
        }
        let has = |name: &str| table.as_ref().is_ok_and(|own| own.column(name).is_ok());
        let is_long = axes.len() == 1 || axes.iter().all(|axis| has(&axis.index));
        if has(array) && is_long {
            return from_column(&table?, array, array, axes);
        }
        let cells = Cells::read(bytes, options, false)?;
        match axes {
            [rows, columns] => {
                from_labelled_grid(&cells, options, array, [Some(rows), Some(columns)])
            }
            [axis] => {
                from_labelled_grid(&cells, options, array, [Some(axis), None]).or_else(|why| {
                    from_labelled_grid(&cells, options, array, [None, Some(axis)]).map_err(|_| why)
                })
            }
            _ => Err(
                Error::new(format!("`{array}` cannot be read from a grid")).hint(
                    "give the table a column for each index, and name the `column` of the values",
                ),
            ),
        }
    }
}

/// The column of the file that says which member of an axis each row is for.
fn label_column(table: &Table, axis: &Axis, taken: &[usize]) -> Option<usize> {
    let members = Members::of(axis);
    let names_one = |&column: &usize| {
        let mut texts = table
            .rows
            .iter()
            .map(|&row| table.cells.get(row, column).text);
        is_named(axis) && !taken.contains(&column) && texts.any(|text| members.find(text).is_some())
    };
    let width = table.rows.iter().map(|&row| table.cells.width(row)).max();
    let headed = table.column(&axis.index).ok().map(|own| own.heading.index);
    (headed.filter(|column| !taken.contains(column))).or_else(|| (0..width?).find(names_one))
}

fn from_column(table: &Table, column: &str, array: &str, axes: &[Axis]) -> Result<Field, Error> {
    let (column, mut notes) = (table.column(column)?, table.notes.clone());
    let mut labels = vec![column.heading.index];
    for axis in axes {
        labels.extend(label_column(table, axis, &labels));
    }
    let (labels, numbers) = (&labels[1..], column.numbers()?);
    let count: usize = axes.iter().map(|axis| axis.members.len()).product();
    if labels.len() < axes.len() && (axes.len() > 1 || numbers.len() != count) {
        let indices = listed(axes.iter().map(|axis| axis.index.as_str()));
        let message = format!(
            "the table has {} rows, and `{array}` has {count} members, but no column says which is which",
            numbers.len()
        );
        return Err(Error::new(message).hint(format!(
            "add a column of members for {indices}, or choose one row for each with `rows`"
        )));
    }
    let members = Vec::from_iter(axes.iter().map(Members::of));
    let mut found: Vec<Option<(usize, Option<f64>)>> = vec![None; count];
    let mut strangers = Vec::new();
    for (nth, (&row, number)) in table.rows.iter().zip(numbers).enumerate() {
        let mut position = Some(if labels.is_empty() { nth } else { 0 });
        for ((axis, members), &column) in axes.iter().zip(&members).zip(labels) {
            let label = table.cells.get(row, column).text;
            let at = members.find(label);
            strangers.extend(at.is_none().then_some(label));
            position = position
                .zip(at)
                .map(|(outer, at)| outer * axis.members.len() + at);
        }
        let line = table.line(nth);
        if let Some((first, _)) = position.and_then(|at| found[at].replace((line, number))) {
            return Err(Error::new(format!(
                "this member of `{array}` was given on line {first} already"
            ))
            .at(line)
            .hint("choose among the rows with, say, rows = { year = 2012 }"));
        }
    }
    strangers.sort_unstable();
    strangers.dedup();
    if !strangers.is_empty() {
        let strangers = listed(strangers);
        notes.push(format!(
            "the rows of {strangers} were left out, as `{array}` has no such members"
        ));
    }
    let value = |(position, row): (usize, &Option<(usize, Option<f64>)>)| {
        row.and_then(|row| row.1)
            .or(table.options.fill)
            .ok_or_else(|| {
                let mut stride = count;
                let subscripts = Vec::from_iter(axes.iter().map(|axis| {
                    stride /= axis.members.len();
                    axis.members[position / stride % axis.members.len()].as_str()
                }));
                let mut error = Error::new(format!(
                    "there is no value for {array}[{}]",
                    subscripts.join(", ")
                ));
                error.line = row.map(|row| row.0);
                error.hint(format!("add one, or {FILL}"))
            })
    };
    let values = found
        .iter()
        .enumerate()
        .map(value)
        .collect::<Result<_, _>>()?;
    Ok(Field { values, notes })
}

fn from_labelled_grid(
    cells: &Cells,
    options: &TableOptions,
    array: &str,
    axes: [Option<&Axis>; 2],
) -> Result<Field, Error> {
    let size = axes.map(|axis| axis.map_or(1, |axis| axis.members.len()));
    let purpose = Purpose {
        name: &format!("`{array}`"),
        if_misshapen: "a grid's rows are the first index; of a table with headings, name the `column` with the values",
        if_empty: FILL,
    };
    let (mut field, rows, columns) = from_grid(cells, options, size, purpose)?;
    let left = columns.start.checked_sub(1);
    let margin = left.map(|left| Vec::from_iter(rows.iter().map(|&row| cells.get(row, left).text)));
    // R writes no corner, so the headings are counted from the right.
    let top = rows[0].checked_sub(1).and_then(|top| {
        let skipped = cells.width(top).checked_sub(size[1])?;
        Some(Vec::from_iter(
            cells.row(top).skip(skipped).map(|cell| cell.text),
        ))
    });
    let (down, across) = (
        order(axes[0], margin, &mut field)?,
        order(axes[1], top, &mut field)?,
    );
    let places = (down.iter()).flat_map(|row| across.iter().map(move |col| row * size[1] + col));
    field.values = Vec::from_iter(places.map(|place| field.values[place]));
    Ok(field)
}

/// Where each member of an axis stands among the `labels` of a grid's rows or columns.
fn order(
    axis: Option<&Axis>,
    labels: Option<Vec<&str>>,
    field: &mut Field,
) -> Result<Vec<usize>, Error> {
    let Some(axis) = axis else {
        return Ok(vec![0]);
    };
    let (members, labels) = (Members::of(axis), labels.unwrap_or_default());
    let mut places = vec![None; axis.members.len()];
    for (place, label) in labels.iter().enumerate() {
        (members.find(label).into_iter()).for_each(|member| places[member] = Some(place));
    }
    let Some(missing) = places.iter().position(Option::is_none) else {
        return Ok(places.into_iter().flatten().collect());
    };
    let is_word = |label: &&str| label.contains(char::is_alphabetic);
    if is_named(axis) && places.iter().any(Option::is_some) {
        let message = format!("the grid has no label {}", quoted(&axis.members[missing]));
        return Err(Error::new(message).hint(format!("its labels are {}", listed(labels))));
    } else if is_named(axis) && labels.iter().any(is_word) {
        field.notes.push(format!(
            "the labels {} are not the members of `{}`, and were taken for them in order",
            listed(labels),
            axis.index
        ));
    }
    Ok(Vec::from_iter(0..places.len()))
}
