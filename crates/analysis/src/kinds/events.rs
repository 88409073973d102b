//! What `trajectory` says of its rules: the table `events`, and each rule's columns in the summary.
//! A column is left out where the study uses its name for something else.

use limiar_model::course::{Course, Event};
use limiar_table::{Column, Content, Row, Statistic};

use crate::setup::Setup;

/// How often a rule applied in the whole run.
pub const COUNT: Statistic = Statistic("_count");
/// When it first did.
pub const FIRST: Statistic = Statistic("_first");
/// When it last did.
pub const LAST: Statistic = Statistic("_last");
/// A quantity just before an event.
pub const BEFORE: Statistic = Statistic("_before");

/// Those columns, with none in the place of one that is left out.
pub struct Events {
    /// Each rule's count, first time and last time.
    pub rules: Vec<[Option<Column>; 3]>,
    /// Each quantity of a record, before and after an event.
    records: Vec<[Option<Column>; 2]>,
}

impl Events {
    /// `own` are the columns that the table of events has in any case.
    pub(super) fn new(record: &[Column], own: &[Column], setup: &Setup<'_>) -> Self {
        let free = |column: Column| (!setup.is_taken(&column.name)).then(|| column.extra());
        let of_rule = |name: &String| {
            let [count, first, last] = [COUNT, FIRST, LAST].map(|each| each.of(name).to_string());
            let time = |column: String, which: &str| {
                let mut time = Column::number(column).unit(setup.time_unit());
                time.lack = Some("never");
                time.about(format!("time of the {which} `{name}`"))
            };
            let count = Column::new(count, Content::Count).about(format!("events of `{name}`"));
            [count, time(first, "first"), time(last, "last")].map(free)
        };
        let of_quantity = |quantity: &Column| {
            let is_free = own.iter().all(|column| column.name != quantity.name);
            [
                free(BEFORE.column(quantity)),
                is_free.then(|| quantity.clone()),
            ]
        };
        Self {
            rules: (setup.model.rules().iter())
                .map(|rule| of_rule(&rule.name))
                .collect(),
            records: record.iter().map(of_quantity).collect(),
        }
    }

    pub(super) fn summary(&self) -> impl Iterator<Item = &Column> {
        self.rules.iter().flatten().flatten()
    }

    pub(super) fn table(&self) -> impl Iterator<Item = &Column> {
        self.records.iter().flatten().flatten()
    }

    pub(super) fn sum_up(&self, course: &Course, tidy: fn(f64) -> f64, row: &mut Row<'_>) {
        for (rule, columns) in self.rules.iter().enumerate() {
            let [first, last] = course.first_and_last[rule].map_or([f64::NAN; 2], |t| t.map(tidy));
            write(columns, [course.firings[rule] as f64, first, last], row);
        }
    }

    pub(super) fn list(&self, event: &Event, row: &mut Row<'_>) {
        let whole = [&event.before, &event.after];
        let [before, after] = event.alone.as_ref().map_or(whole, |own| own.each_ref());
        for (i, columns) in self.records.iter().enumerate() {
            write(columns, [before[i], after[i]], row);
        }
    }
}

fn write<const N: usize>(columns: &[Option<Column>; N], values: [f64; N], row: &mut Row<'_>) {
    for (column, value) in columns.iter().zip(values) {
        if let Some(column) = column {
            row.number(column, value);
        }
    }
}
