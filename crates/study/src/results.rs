//! A finished run as findings, figures and the report see it: the study and its saved tables.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::error::Error;
use crate::study::{Scenario, Study};
use crate::table::{Cell, Column, Content, Schema, Table, read_csv};
use crate::words;

/// The most cells that are read back from the summary and from another table. Larger tables are
/// thinned, so that drawing needs bounded memory.
const SUMMARY_CELLS: usize = 8_000_000;
const DETAIL_CELLS: usize = 40_000_000;

/// How the warning of a thinned table starts, so that a redrawing can drop the old ones.
pub const THINNED: &str = "findings and figures use an even";

pub struct Results<'a> {
    pub study: &'a Study,
    folder: &'a Path,
    /// The rows of each table on disk.
    rows: BTreeMap<String, usize>,
    /// In the order of `Layout::all`. Each is read when it is first asked for.
    tables: Vec<OnceLock<Table>>,
    error: Mutex<Option<Error>>,
}

/// Names a point, such as "set B, LE = 0.5", by some columns of a row.
pub fn describe(table: &Table, columns: &[Column], row: usize) -> String {
    let part = |column: &Column| match table.get(&column.name)?.cell(row) {
        Cell::Text(text) => Some(text.to_owned()),
        Cell::Number(x) => {
            (!x.is_nan()).then(|| format!("{} = {}", column.name, words::digits(x, 6)))
        }
    };
    columns
        .iter()
        .filter_map(part)
        .collect::<Vec<_>>()
        .join(", ")
}

impl<'a> Results<'a> {
    pub fn new(study: &'a Study, folder: &'a Path, rows: BTreeMap<String, usize>) -> Self {
        let tables = study.layout.all().map(|_| OnceLock::new()).collect();
        Self {
            study,
            folder,
            rows,
            tables,
            error: Mutex::new(None),
        }
    }

    pub fn summary(&self) -> &Table {
        self.tables[0].get_or_init(|| self.read(&self.study.layout.tables[0]))
    }

    /// Whether the point of a row of the summary did not fail.
    pub fn is_ok(&self, row: usize) -> bool {
        self.summary().text("status", row) == Some("ok")
    }

    pub fn table(&self, name: &str) -> Option<&Table> {
        let (schema, slot) = self
            .study
            .layout
            .all()
            .zip(&self.tables)
            .find(|table| table.0.name == name)?;
        Some(slot.get_or_init(|| self.read(schema)))
    }

    /// The number of rows that a table has on disk.
    pub fn rows(&self, name: &str) -> usize {
        self.rows.get(name).copied().unwrap_or(0)
    }

    /// The first rows of a table, without reading the rest.
    pub fn head(&self, schema: &Schema, rows: usize) -> Table {
        self.or_empty(schema, crate::table::read_head(self.folder, schema, rows))
    }

    /// One in how many rows of a table are read back.
    fn stride(&self, schema: &Schema) -> usize {
        let budget = if schema.name == "summary" {
            SUMMARY_CELLS
        } else {
            DETAIL_CELLS
        };
        (self.rows(schema.name) * schema.columns.len())
            .div_ceil(budget)
            .max(1)
    }

    fn read(&self, schema: &Schema) -> Table {
        let stride = self.stride(schema);
        let by_point = self.rows("summary") >= 4 * stride;
        let keep = |mut row: usize, point: usize| match schema.name {
            _ if stride == 1 => true,
            "summary" => {
                let drivers = self.study.scenarios.iter().map(|scenario| &scenario.driver);
                let mut later = drivers.skip_while(|driver| {
                    row.checked_sub(driver.size())
                        .map(|rest| row = rest)
                        .is_some()
                });
                later
                    .next()
                    .is_none_or(|driver| driver.is_drawn(row, stride))
            }
            _ => if by_point { point } else { row }.is_multiple_of(stride),
        };
        let keys = if stride > 1 {
            self.study.layout.keys.len()
        } else {
            0
        };
        self.or_empty(schema, read_csv(self.folder, schema, keys, &keep))
    }

    fn or_empty(&self, schema: &Schema, read: Result<Table, Error>) -> Table {
        read.unwrap_or_else(|error| {
            *self.error.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            Table::new(schema.clone())
        })
    }

    /// What was thinned, or the error if a table could not be read.
    pub fn warnings(&self) -> Result<Vec<String>, Error> {
        let thinned = self
            .study
            .layout
            .all()
            .zip(&self.tables)
            .filter_map(|(schema, slot)| {
                let read = slot.get().filter(|_| self.stride(schema) > 1)?.rows();
                let (name, all) = (schema.name, words::count(self.rows(schema.name), "row"));
                Some(format!(
                    "{THINNED} {} of the {all} of {name}.csv",
                    words::whole(read)
                ))
            });
        let error = self
            .error
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        error.map_or(Ok(thinned.collect()), Err)
    }

    /// The swept columns, without `scenario`.
    pub fn swept(&self) -> &'a [Column] {
        &self.study.layout.keys[usize::from(self.has_scenarios())..]
    }

    pub fn has_scenarios(&self) -> bool {
        self.study.scenarios[0].name.is_some()
    }

    /// The rows of a table, split by point.
    pub fn points(&self, table: &Table) -> Vec<Vec<usize>> {
        table.groups(0..table.rows(), &self.keys())
    }

    /// The names of the columns that tell points apart.
    pub fn keys(&self) -> Vec<&'a str> {
        self.study
            .layout
            .keys
            .iter()
            .map(|key| key.name.as_str())
            .collect()
    }

    /// The scenario that a row belongs to.
    pub fn scenario(&self, table: &Table, row: usize) -> &'a Scenario {
        let (scenarios, name) = (&self.study.scenarios, table.text("scenario", row));
        scenarios
            .iter()
            .find(|scenario| scenario.name.as_deref() == name)
            .unwrap_or(&scenarios[0])
    }

    /// The parameter values of a row's point, in the order of its scenario's model.
    pub fn parameters(&self, table: &Table, row: usize) -> Vec<f64> {
        let value = |parameter: &limiar_model::Parameter| {
            let swept = self.swept().iter().any(|key| key.name == parameter.name);
            table
                .number(&parameter.name, row)
                .filter(|_| swept)
                .unwrap_or(parameter.value)
        };
        self.scenario(table, row)
            .model
            .parameters()
            .iter()
            .map(value)
            .collect()
    }

    /// Names a row's point, such as "set B, LE = 0.5". It is empty if the study has one point.
    pub fn describe(&self, table: &Table, row: usize) -> String {
        describe(table, &self.study.layout.keys, row)
    }

    /// "set B: ", or nothing in a study of one point.
    pub fn heading(&self, table: &Table, row: usize) -> String {
        match self.describe(table, row) {
            point if point.is_empty() => point,
            point => point + ": ",
        }
    }

    /// A clause about one row of the summary as a sentence, after the name of its point if it has one.
    pub fn sentence(&self, row: usize, clause: &str) -> String {
        match self.heading(self.summary(), row) {
            heading if heading.is_empty() => words::capitalised(clause) + ".",
            heading => format!("{heading}{clause}."),
        }
    }

    /// The rows of `table` at the same point as `row` of `other`.
    pub fn rows_at(&self, table: &Table, other: &Table, row: usize) -> Vec<usize> {
        let mut rows = Vec::from_iter(0..table.rows());
        for key in self.keys() {
            if let Some((ours, theirs)) = table.get(key).zip(other.get(key)) {
                let is_missing = theirs.numbers[row].is_nan();
                rows.retain(|&own| {
                    ours.cell(own) == theirs.cell(row) || (is_missing && ours.numbers[own].is_nan())
                });
            }
        }
        rows
    }

    /// ", among which r runs from 3 to 4", for some rows of the summary; nothing if none is swept.
    pub fn among(&self, rows: &[usize]) -> String {
        let extent = |key: &Column| {
            let range = words::range(self.summary().pick(&key.name, rows))?;
            Some(format!("{} {range}", key.name))
        };
        let numeric = self
            .swept()
            .iter()
            .filter(|key| key.content != Content::Text);
        match Vec::from_iter(numeric.filter_map(extent)) {
            extents if extents.is_empty() => String::new(),
            extents => format!(", among which {}", words::list(&extents)),
        }
    }

    /// A sentence on the range of each of the first few numeric columns of the summary.
    pub fn ranges(&self, columns: &[Column]) -> Vec<String> {
        let summary = self.summary();
        let sentence = |column: &Column| {
            let range = words::range(summary.numbers(&column.name).iter().copied())?;
            let about = column
                .caption
                .about
                .as_ref()
                .map(|about| format!(" ({about})"));
            Some(format!(
                "{}{} {range}.",
                column.name,
                about.unwrap_or_default()
            ))
        };
        let is_numeric =
            |column: &&Column| matches!(column.content, Content::Number | Content::Count);
        columns
            .iter()
            .filter(is_numeric)
            .filter_map(sentence)
            .take(8)
            .collect()
    }

    /// The first scenario of each kind of analysis.
    pub fn leading(&self) -> Vec<&'a Scenario> {
        let scenarios = &self.study.scenarios;
        let is_first = |(i, one): &(usize, &Scenario)| {
            scenarios[..*i]
                .iter()
                .all(|other| other.kind.name != one.kind.name)
        };
        scenarios
            .iter()
            .enumerate()
            .filter(is_first)
            .map(|(_, scenario)| scenario)
            .collect()
    }

    /// The columns of a scenario's `[outputs]`.
    pub fn outputs(&self, scenario: &'a Scenario) -> &'a [Column] {
        let columns = &scenario.summary.columns;
        &columns[scenario.analysis.summary().len()..columns.len() - 2]
    }

    pub fn findings(&self) -> Vec<String> {
        let own = |scenario: &'a Scenario| {
            scenario.driver.findings(self).unwrap_or_else(|| {
                [
                    scenario.analysis.findings(self),
                    self.ranges(self.outputs(scenario)),
                ]
                .concat()
            })
        };
        self.leading().into_iter().flat_map(own).collect()
    }
}
