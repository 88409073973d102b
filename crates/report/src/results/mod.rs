//! A finished run as findings, figures and the report see it: the study and its tables.

mod arrays;
mod calendar;
mod statistics;

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use limiar_analysis::columns::{OK, SCENARIO, STATUS, SUMMARY};
use limiar_analysis::drivers::AnyDriver;
use limiar_analysis::{Experiment, Scenario, Schemas};
use limiar_model::document::{Item, Place, Problems, Value};
use limiar_model::{Scope, Symbol};
use limiar_table::{
    Column, Content, FileError, Name, Schema, Store, Table, TableName, columns, words,
};

pub(crate) use arrays::{Chain, FEW};
pub(crate) use calendar::Calendar;
pub(crate) use statistics::{Plain, limits, typeset};

/// The most cells that are read back from the summary and from another table. Larger tables are
/// thinned, so that drawing needs bounded memory.
const SUMMARY_CELLS: usize = 8_000_000;
const DETAIL_CELLS: usize = 40_000_000;

/// The most columns whose ranges are told.
const RANGES: usize = 8;

/// A study and its tables.
pub struct Results<'a> {
    pub(crate) scenarios: &'a [Scenario],
    named: HashMap<&'a str, &'a Scenario>,
    pub(crate) schemas: &'a Schemas,
    store: &'a dyn Store,
    /// In the order of `Schemas::all`. Each is read when it is first asked for.
    tables: Vec<OnceLock<Table>>,
    error: Mutex<Option<FileError>>,
}

impl<'a> Results<'a> {
    /// The tables of an experiment, which a run has put in `store`.
    pub fn new(experiment: &'a Experiment, store: &'a dyn Store) -> Self {
        let Experiment { scenarios, schemas } = experiment;
        let tables = schemas.all().map(|_| OnceLock::new()).collect();
        Self {
            scenarios,
            named: (scenarios
                .iter()
                .filter_map(|one| Some((one.name.as_deref()?, one))))
            .collect(),
            schemas,
            store,
            tables,
            error: Mutex::new(None),
        }
    }

    /// What was thinned so far, or the error if a table could not be read.
    pub fn thinned(&self) -> Result<Vec<String>, FileError> {
        let thinned = |(schema, slot): (&Schema, &OnceLock<Table>)| {
            let read = words::whole(slot.get().filter(|_| self.stride(schema) > 1)?.rows());
            let (name, all) = (schema.name, words::count(self.rows(schema.name), "row"));
            Some(format!(
                "findings and figures use an even {read} of the {all} of {name}.csv"
            ))
        };
        let tables = self.schemas.all().zip(&self.tables);
        let mut error = self.error.lock().unwrap_or_else(PoisonError::into_inner);
        (error.take()).map_or(Ok(tables.filter_map(thinned).collect()), Err)
    }

    pub(crate) fn summary(&self) -> &Table {
        self.table(SUMMARY).expect("every study has a summary")
    }

    /// Whether the point of a row of the summary did not fail.
    pub(crate) fn is_ok(&self, row: usize) -> bool {
        self.summary().text(STATUS, row) == Some(OK)
    }

    pub(crate) fn table(&self, name: TableName) -> Option<&Table> {
        let mut tables = self.schemas.all().zip(&self.tables);
        let (schema, slot) = tables.find(|table| table.0.name == name)?;
        Some(slot.get_or_init(|| {
            let mut table = self.read(schema, usize::MAX, self.stride(schema));
            self.add_totals(&mut table);
            self.name_statistics(&mut table);
            table
        }))
    }

    /// The number of rows that a table has, before any thinning.
    pub(crate) fn rows(&self, name: TableName) -> usize {
        self.store.rows(name)
    }

    /// About one in `stride` of the first rows of a table.
    pub(crate) fn read(&self, schema: &Schema, rows: usize, stride: usize) -> Table {
        let by_point = self.rows(SUMMARY) >= 4 * stride;
        let keep = |mut row: usize, point: usize| match schema.name {
            _ if stride == 1 => true,
            SUMMARY => {
                for Scenario { driver, .. } in self.scenarios {
                    match row.checked_sub(driver.size()) {
                        Some(rest) => row = rest,
                        None => return driver.is_drawn(row, stride),
                    }
                }
                true
            }
            _ => if by_point { point } else { row }.is_multiple_of(stride),
        };
        let keys = usize::from(stride > 1) * self.schemas.keys.len();
        (self.store.read(schema, 0..rows, keys, &keep)).unwrap_or_else(|error| {
            *self.error.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            Table::new(schema.clone())
        })
    }

    /// The names of the columns that tell points apart.
    pub(crate) fn keys(&self) -> Vec<Name<'a>> {
        self.schemas.keys.iter().map(Name::from).collect()
    }

    /// One in how many rows of a table are read back.
    fn stride(&self, schema: &Schema) -> usize {
        let budget = if schema.name == SUMMARY {
            SUMMARY_CELLS
        } else {
            DETAIL_CELLS
        };
        (self.rows(schema.name) * schema.columns.len())
            .div_ceil(budget)
            .max(1)
    }

    /// The swept columns, without `scenario`.
    pub(crate) fn swept(&self) -> &'a [Column] {
        &self.schemas.keys[usize::from(self.has_scenarios())..]
    }

    /// The columns of `[sweep]`, without those that a driver inside it varies.
    pub(crate) fn outer(&self) -> Vec<&'a Column> {
        let sweeps = || self.scenarios.iter().flat_map(|one| one.driver.swept());
        Vec::from_iter((self.swept().iter()).filter(|key| sweeps().any(|own| own.name == key.name)))
    }

    /// The names of the columns that tell the scenarios and the points of their sweeps apart.
    pub(crate) fn outer_keys(&self) -> Vec<Name<'a>> {
        let scenario = self.has_scenarios().then_some(SCENARIO.into());
        (scenario
            .into_iter()
            .chain(self.outer().into_iter().map(Name::from)))
        .collect()
    }

    /// Whether a key holds the answer of a search, rather than telling a curve's points apart.
    pub(crate) fn is_found(&self, key: &Column) -> bool {
        let finds = |Scenario { driver, .. }: &Scenario| {
            let is_find = matches!(driver.inner, Some(AnyDriver::Find(_)));
            let varied = driver.inner.iter().flat_map(|inner| &inner.varied().keys);
            driver.searches()
                && (is_find || !driver.swept().is_empty())
                && varied.into_iter().any(|own| own.name == key.name)
        };
        self.scenarios.iter().any(finds)
    }

    pub(crate) fn has_scenarios(&self) -> bool {
        self.scenarios[0].name.is_some()
    }

    /// The rows of a table, split by point.
    pub(crate) fn points(&self, table: &Table) -> Vec<Vec<usize>> {
        table.groups(0..table.rows(), &self.keys())
    }

    /// The scenario that a row belongs to.
    pub(crate) fn scenario(&self, table: &Table, row: usize) -> &'a Scenario {
        let named = table
            .text(SCENARIO, row)
            .and_then(|name| self.named.get(name));
        named.copied().unwrap_or(&self.scenarios[0])
    }

    /// The parameter values of a row's point, in the order of its scenario's model.
    pub(crate) fn parameters(&self, table: &Table, row: usize) -> Vec<f64> {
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

    /// The value at a row's point of a formula of parameters, unless its runs differ in one of them.
    pub(crate) fn evaluate(&self, table: &Table, row: usize, formula: &str) -> Option<f64> {
        let Scenario { model, driver, .. } = self.scenario(table, row);
        let (place, value) = (Place::default(), Value::Text(formula.into()));
        let (item, mut graph) = (Item { place, value }, model.graph().clone());
        let node = model.formula(
            &item,
            Scope::Parameters,
            &mut graph,
            &mut Problems::default(),
        )?;
        let mut inputs = model.inputs(&[], &self.parameters(table, row), 0.0);
        for parameter in driver
            .over()
            .iter()
            .filter_map(|key| model.parameter(&key.name))
        {
            inputs[model.input(Symbol::Parameter(parameter))] = f64::NAN;
        }
        Some(graph.evaluate(&[node], &inputs)[node.index()]).filter(|value| !value.is_nan())
    }

    /// Names a row's point, such as "set B, LE = 0.5". It is empty if the study has one point.
    pub(crate) fn describe(&self, table: &Table, row: usize) -> String {
        table.describe(&self.schemas.keys, row)
    }

    /// "set B: ", or nothing in a study of one point.
    pub(crate) fn heading(&self, table: &Table, row: usize) -> String {
        match self.describe(table, row) {
            point if point.is_empty() => point,
            point => point + ": ",
        }
    }

    /// The same, without what a driver inside the sweep varies.
    pub(crate) fn outer_heading(&self, table: &Table, row: usize) -> String {
        let scenario = self.has_scenarios().then_some(SCENARIO);
        match table.describe(&columns![..scenario, ..self.outer()], row) {
            point if point.is_empty() => point,
            point => point + ": ",
        }
    }

    /// A clause about one row of the summary as a sentence, after the name of its point if it has one.
    pub(crate) fn sentence(&self, row: usize, clause: &str) -> String {
        match self.heading(self.summary(), row) {
            heading if heading.is_empty() => words::capitalised(clause) + ".",
            heading => format!("{heading}{clause}."),
        }
    }

    /// The rows of `table` at the same point as `row` of `other`.
    pub(crate) fn rows_at(&self, table: &Table, other: &Table, row: usize) -> Vec<usize> {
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

    /// A table, if the study has it, and its rows at the same point as `row` of `other`.
    pub(crate) fn at(
        &self,
        name: TableName,
        other: &Table,
        row: usize,
    ) -> Option<(&Table, Vec<usize>)> {
        (self.table(name)).map(|table| (table, self.rows_at(table, other, row)))
    }

    /// ", among which r runs from 3 to 4", for some rows of the summary; nothing if none is swept.
    pub(crate) fn among(&self, rows: &[usize]) -> String {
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
    pub(crate) fn ranges(&self, columns: &[Column]) -> Vec<String> {
        let summary = self.summary();
        let rows = Vec::from_iter(0..summary.rows());
        let sentence = |column: &Column| {
            let dates = self.date_range(summary, column, &rows);
            let about = column
                .caption
                .about
                .as_ref()
                .map(|about| format!(" ({about})"));
            let unit = column
                .caption
                .unit
                .as_ref()
                .map(|unit| format!(" {}", words::unit(unit)));
            let [about, unit] = [about, unit].map(Option::unwrap_or_default);
            let range =
                dates.or_else(|| Some(words::range(summary.pick(column, &rows))? + &unit))?;
            Some(format!("{}{about} {range}.", column.name))
        };
        let is_numeric =
            |column: &&Column| matches!(column.content, Content::Number | Content::Count);
        let mut numeric = columns.iter().filter(is_numeric);
        let mut sentences = Vec::from_iter(numeric.by_ref().filter_map(sentence).take(RANGES));
        let more = Some(numeric.count()).filter(|&more| more > 0);
        sentences.extend(more.map(|more| format!("The summary has {} more.", words::whole(more))));
        sentences
    }

    /// The first scenario of each kind of analysis, with an ensemble and without.
    pub(crate) fn leading(&self) -> Vec<&'a Scenario> {
        let scenarios = self.scenarios;
        let sort = |one: &Scenario| (one.kind.name, one.driver.ensemble.is_some());
        let is_first = |(i, one): &(usize, &Scenario)| {
            scenarios[..*i].iter().all(|other| sort(other) != sort(one))
        };
        scenarios
            .iter()
            .enumerate()
            .filter(is_first)
            .map(|(_, scenario)| scenario)
            .collect()
    }
}
