//! `[sweep]`: every combination of some parameters' values, and of the rows of a table.

use std::collections::BTreeSet;

use limiar_model::document::{Entry, Key, Shape, Table as Settings};
use limiar_model::keys;
use limiar_table::{Cell, Column, Content, Table};

use super::axis::{Axis, RANGE, ends, key};
use super::{DriverKind, Points, cases};
use crate::setup::Setup;

pub const KIND: DriverKind = DriverKind {
    name: "sweep",
    about: "Runs every combination of the values given for some parameters. The last one changes fastest.",
    keys: KEYS,
    varies: &["sweep"],
};

pub const KEYS: &[Key] = keys! {
    /// A list of values, or a range.
    optional "<parameter>": Shape::OrTable(&Shape::List(&Shape::Number), RANGE);
    /// A table with a row for each point. Columns named after parameters set them, and one such as `initial.N` sets a
    /// starting value; the others are carried along as labels.
    optional "cases": limiar_input::TABLE_SHAPE;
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

/// A grid of points. The default has one point and no keys.
#[derive(Default)]
pub struct Sweep {
    keys: Vec<Column>,
    factors: Vec<Factor>,
}

pub fn build(settings: &Settings, setup: &mut Setup<'_>) -> Sweep {
    let mut sweep = Sweep::default();
    for entry in &settings.entries {
        if entry.name == "cases" && setup.model.parameter("cases").is_none() {
            let Some(cases) = cases::read(&entry.item, setup) else {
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
        let hint = "give it one column of the cases, or a line of its own, but not more";
        setup.mistake(settings.place_of("cases"), message, hint);
    }
    sweep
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

    /// The least and the greatest value of each key, where it is a number.
    pub fn ranges(&self) -> Vec<(f64, f64)> {
        let ranges = |factor: &Factor| match factor {
            Factor::Axis(axis) => vec![axis.ends()],
            Factor::Cases(cases) => cases.values.iter().map(|v| ends(&v.numbers)).collect(),
        };
        self.factors.iter().flat_map(ranges).collect()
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
