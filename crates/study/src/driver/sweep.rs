//! `[sweep]`: every combination of some parameters' values, and of the rows of a table.

use limiar_model::document::{Entry, Item, Key, Shape, Table as Settings, suggest};

use super::axis::{Axis, RANGE, ends};
use super::{Driver, DriverKind, Points};
use crate::analysis::Setup;
use crate::table::{Cell, Column, Content, Schema, Table, Values};
use crate::words;

pub const KIND: DriverKind = DriverKind {
    name: "sweep",
    about: "Runs every combination of the values given for some parameters. The last one changes fastest.",
    keys: &[
        Key::optional(
            "<parameter>",
            Shape::OrTable(&Shape::List(&Shape::Number), RANGE),
            "A list of values, or a range.",
        ),
        Key::optional(
            "cases",
            limiar_input::TABLE_SHAPE,
            "A table with a row for each point. Columns named after parameters set them; the others are carried along as labels.",
        ),
    ],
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

/// A grid of points. The default has one point and no keys.
#[derive(Default)]
pub struct Sweep {
    keys: Vec<Column>,
    factors: Vec<Factor>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Driver>> {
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
    Some(Box::new(sweep))
}

fn axis(entry: &Entry, setup: &mut Setup<'_>) -> Option<(Column, Axis)> {
    let axis = Axis::read(entry, setup.problems);
    let parameter = setup.parameter(&entry.name, &entry.place)?;
    let axis = axis?;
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
        setup
            .problems
            .add(&item.place, why)
            .hint("keep the values within the bound, or change it");
    }
    let mut column = Column::of(&parameter.name, &parameter.caption);
    if parameter.name == "seed" {
        column.content = Content::Count;
        if values.any(|seed| seed.fract() != 0.0) {
            (setup
                .problems
                .add(&item.place, "a `seed` must be a whole number"))
            .hint("write { from = 1, to = 20, step = 1 }");
        }
    }
    column
}

fn cases(item: &Item, setup: &mut Setup<'_>) -> Option<Table> {
    let file = setup.table(item)?;
    let names: Vec<&str> = setup
        .model
        .parameters()
        .iter()
        .map(|p| p.name.as_str())
        .collect();
    let mut cases = Table::new(Schema::new("cases", []));
    for column in file.columns() {
        let mut values = Values::default();
        let heading = match column.name_among(&names) {
            Some(parameter) => {
                values.numbers = (column.complete_numbers())
                    .map_err(|error| setup.data_problem(item, &error))
                    .ok()?;
                key(
                    parameter,
                    ends(&values.numbers),
                    values.numbers.iter().copied(),
                    item,
                    setup,
                )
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
                Column::text(name)
            }
        };
        cases.schema.columns.push(heading);
        cases.values.push(values);
    }
    if cases.rows() == 0
        || cases
            .schema
            .columns
            .iter()
            .all(|c| c.content == Content::Text)
    {
        (setup
            .problems
            .add(&item.place, "the cases set no parameter"))
        .hint(format!(
            "give a row for each case, under headings from: {}",
            names.join(", ")
        ));
        return None;
    }
    Some(cases)
}

impl Sweep {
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
        let long = self
            .factors
            .iter()
            .filter(|factor| is_long(factor))
            .count()
            .max(1);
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

    fn methods(&self) -> String {
        let varied: Vec<String> = (self.keys.iter().zip(self.ranges()))
            .filter(|(key, _)| key.content != Content::Text)
            .map(|(key, (low, high))| {
                format!(
                    "`{}` (from {} to {})",
                    key.name,
                    words::digits(low, 7),
                    words::digits(high, 7)
                )
            })
            .collect();
        match varied.is_empty() {
            true => String::new(),
            false => format!(
                "The analysis was repeated at {} over {}.",
                words::count(self.size(), "point"),
                words::list(&varied)
            ),
        }
    }
}
