//! `[sweep]`: every combination of some parameters' values, and of the rows of a table.

use std::collections::BTreeSet;

use limiar_model::document::{Entry, Item, Shape, Table as Settings, suggest};
use limiar_model::keys;
use limiar_table::{Cell, Column, Content, Table, Values};

use super::axis::{Axis, RANGE, ends};
use super::{AnyDriver, Driver, DriverKind, Points, listed};
use crate::setup::Setup;

pub const KIND: DriverKind = DriverKind {
    name: "sweep",
    about: "Runs every combination of the values given for some parameters. The last one changes fastest.",
    keys: keys! {
        /// A list of values, or a range.
        optional "<parameter>": Shape::OrTable(&Shape::List(&Shape::Number), RANGE);
        /// A table with a row for each point. Columns named after parameters set them; the others are carried along as
        /// labels.
        optional "cases": limiar_input::TABLE_SHAPE;
    },
    build,
};

enum Factor {
    Axis(Axis),
    Cases(Table),
}

impl Factor {
    fn size(&self) -> usize {
        match self {
            Factor::Axis(axis) => axis.size(),
            Factor::Cases(cases) => cases.rows(),
        }
    }
}

/// The most columns of a table that a hint names.
const NAMED: usize = 10;

/// A grid of points. The default has one point and no keys.
#[derive(Default)]
pub struct Sweep {
    keys: Vec<Column>,
    factors: Vec<Factor>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<AnyDriver> {
    let mut sweep = Sweep::default();
    for entry in &settings.entries {
        if entry.name == "cases" && setup.model.parameter("cases").is_none() {
            let Some(cases) = cases(&entry.item, setup) else {
                continue;
            };
            sweep.keys.extend(cases.schema.columns.iter().cloned());
            sweep.factors.push(Factor::Cases(cases));
        } else if let Some((key, axis)) = axis(entry, setup) {
            sweep.keys.push(key);
            sweep.factors.push(Factor::Axis(axis));
        }
    }
    let parameters = Vec::from_iter(sweep.keys.iter().filter(|key| key.content != Content::Text));
    let is_repeated =
        |&(i, key): &(usize, &&Column)| parameters[..i].iter().any(|other| other.name == key.name);
    if let Some((_, key)) = parameters.iter().enumerate().find(is_repeated) {
        let message = format!("`{}` is given twice", key.name);
        let hint = "give it one column of the cases, or a line in [sweep], but not more";
        setup.mistake(settings.place_of("cases"), message, hint);
    }
    Some(AnyDriver::Sweep(sweep))
}

fn axis(entry: &Entry, setup: &mut Setup<'_>) -> Option<(Column, Axis)> {
    let axis = Axis::read(entry, setup.problems);
    let parameter = setup.parameter(&entry.name, &entry.place)?;
    // A stand-in keeps the column, which figures and outputs may name.
    let Some(axis) = axis else {
        let parameter = &setup.model.parameters()[parameter];
        let key = Column::of(&parameter.name, &parameter.caption);
        return Some((key, Axis::List(vec![parameter.value])));
    };
    let values = (0..axis.size().min(1000)).map(|i| axis.value(i));
    let key = key(parameter, axis.ends(), values, &entry.item, setup);
    Some((key, axis))
}

/// The column of a swept parameter, whose values are checked against its bounds.
fn key(
    parameter: usize,
    ends: (f64, f64),
    mut values: impl Iterator<Item = f64>,
    item: &Item,
    setup: &mut Setup<'_>,
) -> Column {
    let parameter = &setup.model.parameters()[parameter];
    if let Some(why) = parameter.refuses(ends.0).or(parameter.refuses(ends.1)) {
        let hint = "keep the values within the bound, or change it";
        setup.mistake(&item.place, why, hint);
    }
    let mut column = Column::of(&parameter.name, &parameter.caption);
    if parameter.name == "seed" {
        column.content = Content::Count;
        if values.any(|seed| seed.fract() != 0.0) {
            let hint = "write { from = 1, to = 20, step = 1 }";
            setup.mistake(&item.place, "a `seed` must be a whole number", hint);
        }
    }
    column
}

fn cases(item: &Item, setup: &mut Setup<'_>) -> Option<Table> {
    let file = setup.table(item)?;
    let names = Vec::from_iter(setup.model.parameters().iter().map(|p| p.name.as_str()));
    let mut cases = listed(&[], &[]);
    for column in file.columns() {
        let mut values = Values::default();
        let heading = match column.name_among(&names) {
            Some(parameter) => {
                values.numbers = (column.complete_numbers())
                    .map_err(|error| setup.data_problem(item, &error))
                    .ok()?;
                let all = &values.numbers;
                key(parameter, ends(all), all.iter().copied(), item, setup)
            }
            None => {
                let name = column.name();
                if column.numbers().is_ok() {
                    let near = suggest(name, names.iter().copied());
                    let near = near.map(|near| format!("; did you mean `{near}`?"));
                    setup.warnings.push(format!(
                        "the column `{name}` of the cases is not a parameter, so it is only a label{}",
                        near.unwrap_or_default()
                    ));
                }
                column.texts().for_each(|text| values.push(text.into()));
                Column::new(name, Content::Text)
            }
        };
        cases.schema.columns.push(heading);
        cases.values.push(values);
    }
    let is_label = |column: &Column| column.content == Content::Text;
    if cases.rows() == 0 || cases.schema.columns.iter().all(is_label) {
        let hint = format!(
            "give a row for each case, under headings from: {}; the table has `{}`",
            names.join(", "),
            Vec::from_iter(
                file.columns()
                    .take(NAMED)
                    .map(|column| column.name().escape_debug().to_string())
            )
            .join("`, `")
        );
        setup.mistake(&item.place, "the cases set no parameter", hint);
        return None;
    }
    Some(cases)
}

impl Sweep {
    /// Renames the labels of cases that have the name of a column of `results`, or of another key.
    pub(crate) fn rename_labels(&mut self, results: &[Column], warnings: &mut Vec<String>) {
        let is_label = |key: &Column| key.content == Content::Text;
        let others = results
            .iter()
            .chain(self.keys.iter().filter(|key| !is_label(key)));
        let mut taken = BTreeSet::from_iter(others.map(|column| column.name.clone()));
        for label in self.keys.iter_mut().filter(|key| is_label(key)) {
            let numbered = (2..).map(|n| format!("{}_label{n}", label.name));
            let mut names = [label.name.clone(), format!("{}_label", label.name)]
                .into_iter()
                .chain(numbered);
            let name = names.find(|name| !taken.contains(name)).unwrap_or_default();
            if name != label.name {
                warnings.push(format!("the column `{}` of the cases is called `{name}` in the results, which have another of its name", label.name));
            }
            taken.insert(name.clone());
            label.name = name;
        }
    }

    /// A point's position along each factor.
    fn positions(&self, index: usize) -> impl Iterator<Item = (&Factor, usize)> {
        let mut stride = self.size();
        self.factors.iter().map(move |factor| {
            stride = (stride / factor.size()).max(1);
            (factor, index / stride % factor.size())
        })
    }
}

impl Points for Sweep {
    fn keys(&self) -> &[Column] {
        &self.keys
    }

    fn size(&self) -> usize {
        self.factors
            .iter()
            .fold(1, |size: usize, factor| size.saturating_mul(factor.size()))
    }

    fn point<'a>(&'a self, index: usize, cells: &mut Vec<Cell<'a>>) {
        for (factor, position) in self.positions(index) {
            match factor {
                Factor::Axis(axis) => cells.push(axis.value(position).into()),
                Factor::Cases(cases) => cases.point(position, cells),
            }
        }
    }

    /// Thins the long factors alike, so that what is left is still a grid.
    fn is_drawn(&self, index: usize, stride: usize) -> bool {
        let longest = self.factors.iter().map(Factor::size).max().unwrap_or(1);
        let is_long = |factor: &Factor| factor.size() >= longest.min(32);
        let long = self.factors.iter().filter(|f| is_long(f)).count().max(1);
        let each = (1..=stride)
            .find(|k| k.saturating_pow(long as u32) >= stride)
            .unwrap_or(1);
        self.positions(index)
            .all(|(factor, at)| !is_long(factor) || at.is_multiple_of(each))
    }
}

impl Driver for Sweep {
    fn ranges(&self) -> Vec<(f64, f64)> {
        let ranges = |factor: &Factor| match factor {
            Factor::Axis(axis) => vec![axis.ends()],
            Factor::Cases(cases) => cases.values.iter().map(|v| ends(&v.numbers)).collect(),
        };
        self.factors.iter().flat_map(ranges).collect()
    }
}
