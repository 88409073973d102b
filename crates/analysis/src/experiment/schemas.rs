//! The tables of a study: the union of what its scenarios give.

use std::collections::{HashMap, HashSet};

use limiar_model::document::{Place, Problems};
use limiar_table::{Column, Content, Schema, TableName};

use super::Scenario;
use crate::batch::{FILES, WARNINGS};
use crate::columns::{MESSAGE, SCENARIO, STATUS, SUMMARY};
use crate::drivers::ensemble::{RUNS_TABLE, UNPOOLED};
use crate::drivers::{POINTS, TRIALS_TABLE};
use crate::kinds::trajectory::TRAJECTORY_TABLE;

/// Every table of a run.
pub struct Schemas {
    /// `scenario`, if there are scenarios, and the keys of their drivers.
    pub keys: Vec<Column>,
    /// The summary, then the detail tables. Each starts with `keys`.
    pub tables: Vec<Schema>,
    /// The drivers' own tables. Each starts with `scenario`, if there are scenarios.
    pub conclusions: Vec<Schema>,
}

impl Schemas {
    pub(super) fn new(scenarios: &[Scenario], place: &Place, problems: &mut Problems) -> Schemas {
        let named = scenarios.iter().any(|scenario| scenario.name.is_some());
        let first: Vec<Column> = named.then(|| SCENARIO.column()).into_iter().collect();
        let mut join = |tables: &mut Vec<Schema>, first: &[Column], own: &Schema| {
            for name in join(tables, first, own) {
                let message = format!(
                    "the table `{}` would have two columns called `{name}`",
                    own.name
                );
                (problems.add(place, message)).hint(format!(
                    "rename the parameter, state, definition or column of the cases `{name}`"
                ));
            }
        };
        let (mut keys, mut tables, mut conclusions) = (Vec::new(), Vec::new(), Vec::new());
        for scenario in scenarios {
            join(
                &mut keys,
                &first,
                &Schema::new(POINTS, scenario.driver.keys().to_vec()),
            );
        }
        let keys = keys.pop().map_or(first.clone(), |keys| keys.columns);
        for scenario in scenarios {
            for own in [&scenario.summary]
                .into_iter()
                .chain(scenario.details.iter().flatten())
            {
                join(&mut tables, &keys, own);
            }
            for own in scenario.driver.tables() {
                join(&mut conclusions, &first, &own);
            }
        }
        for table in tables.iter_mut().skip(1) {
            (scenarios.iter()).for_each(|scenario| scenario.add_dates(table));
        }
        if let Some(summary) = tables.first_mut() {
            let last = [STATUS, MESSAGE];
            summary
                .columns
                .sort_by_key(|column| last.iter().position(|field| column == field));
        }
        Schemas {
            keys,
            tables,
            conclusions,
        }
    }

    /// The names of the tables that a record of a checkpoint may hold.
    pub fn recorded(&self) -> Vec<TableName> {
        let own = self.tables.iter().map(|table| table.name);
        own.chain([WARNINGS, FILES, UNPOOLED, TRAJECTORY_TABLE])
            .collect()
    }

    /// The trials of searches. Unlike the drivers' other tables, a shard has its part of them.
    pub fn trials(&self) -> Option<&Schema> {
        self.conclusions.iter().find(|own| own.name == TRIALS_TABLE)
    }

    /// Every table.
    pub fn all(&self) -> impl Iterator<Item = &Schema> {
        self.tables.iter().chain(&self.conclusions)
    }
}

/// Adds the columns of `own` to the table of its name, which starts with `first`. Gives the names
/// that clash.
fn join<'a>(tables: &mut Vec<Schema>, first: &[Column], own: &'a Schema) -> Vec<&'a str> {
    let table = match tables.iter().position(|table| table.name == own.name) {
        Some(index) => &mut tables[index],
        None => tables.push_mut(Schema::new(own.name, first.to_vec())),
    };
    let is_text = |column: &Column| column.content == Content::Text;
    let names = table.columns.iter().map(|column| column.name.clone());
    let places: HashMap<String, usize> = names.zip(0..).collect();
    let (mut clashes, mut seen) = (Vec::new(), HashSet::new());
    for column in &own.columns {
        let is_same = |other: &Column| other.name == column.name;
        // An analysis may report a swept parameter in its summary: one column serves both.
        let may_share = matches!(own.name, SUMMARY | RUNS_TABLE) && !is_text(column);
        let repeats_key = first.iter().any(is_same) && !may_share;
        match places.get(&column.name).map(|&at| &mut table.columns[at]) {
            _ if !seen.insert(&column.name) || repeats_key => clashes.push(column.name.as_str()),
            Some(other) if is_text(other) != is_text(column) => clashes.push(&column.name),
            Some(other) if other.content != column.content => other.content = Content::Number,
            Some(_) => {}
            None => table.columns.push(column.clone()),
        }
    }
    clashes
}
