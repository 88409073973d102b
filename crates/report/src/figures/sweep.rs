//! The default figures of summary columns over whatever a study varies.

use std::collections::HashSet;

use limiar_analysis::Scenario;
use limiar_analysis::columns::{SCENARIO, SEED, SUMMARY};
use limiar_table::{Column, Content, Name, Table, Values};

use super::slices::{combinations, distinct};
use super::{Chart, FigureSet, Mark};
use crate::results::Results;

/// The most columns that are drawn, and the most in one figure.
const COLUMNS: usize = 24;
const PER_FIGURE: usize = 6;

/// A second parameter with at least so many values makes a heat map worth having.
pub const MAP_SIDE: usize = 4;

/// The most named cases that are drawn as bars.
const BARS: usize = 30;

impl FigureSet {
    /// Adds the default figures of some summary columns, and of `[outputs]`, over the swept parameters.
    pub fn sweep(&mut self, results: &Results<'_>, columns: &[Column]) {
        let outputs = results.scenarios.iter().flat_map(Scenario::outputs);
        self.over_points(results, columns.iter().chain(outputs), "");
    }

    /// The same for these columns alone. `stem`, if there is one, names the figures.
    pub fn over_points<'a>(
        &mut self,
        results: &Results<'_>,
        columns: impl IntoIterator<Item = &'a Column>,
        stem: &str,
    ) {
        let summary = results.summary();
        let (numbers, names) = worth_showing(results, columns.into_iter());
        let all = [&numbers[..], &names].concat();
        let mut shapes: Vec<Shape<'_>> = Vec::new();
        for rows in summary.groups(0..summary.rows(), &[SCENARIO]) {
            let shape = Shape::of(results, summary, &rows);
            if !shapes.contains(&shape) {
                shapes.push(shape);
            }
        }
        let mut add =
            |name: &str, columns: &[Name<'_>], chart: &dyn Fn(Chart, &[Name<'_>]) -> Chart| {
                let figures = columns.len().div_ceil(PER_FIGURE).max(1);
                for part in columns.chunks(columns.len().div_ceil(figures).max(1)) {
                    let name = match (stem, name) {
                        ("", _) => name.to_owned(),
                        (_, "maps") => format!("{stem}-maps"),
                        _ => stem.to_owned(),
                    };
                    self.chart(results, &name, chart(Chart::new(SUMMARY), part));
                }
            };
        // Scenarios that each sweep another parameter stand side by side.
        let lines = Vec::from_iter(shapes.iter().filter_map(|shape| match shape {
            Shape::Line(x) => Some(*x),
            _ => None,
        }));
        let values = |x: Name<'_>| distinct(summary, x, &Vec::from_iter(0..summary.rows())).len();
        match lines.len() {
            0 => {}
            // A line through two values would claim to know what lies between them.
            1 if values(lines[0]) == 2 => add("curves", &all, &|chart, part| {
                chart.x(lines.clone()).y(part.to_vec()).mark(Mark::Bars)
            }),
            1..=4 => add("curves", &all, &|chart, part| {
                chart.x(lines.clone()).y(part.to_vec())
            }),
            _ => all.iter().for_each(|y| {
                add(&y.to_string(), &[*y], &|chart, part| {
                    chart.x(lines.clone()).y(part.to_vec())
                })
            }),
        }
        for shape in &shapes {
            match shape {
                _ if results.scenarios.len() > 1
                    && (shapes == [Shape::Point] || shapes == [Shape::Line(SEED.into())]) =>
                {
                    add("scenarios", &numbers, &|chart, part| {
                        chart.x([SCENARIO]).y(part.to_vec())
                    });
                }
                Shape::Point | Shape::Line(_) => {}
                Shape::Cases(label) => add("cases", &numbers, &|chart, part| {
                    chart.x([*label]).y(part.to_vec())
                }),
                Shape::Cloud(keys) => numbers.iter().take(PER_FIGURE).for_each(|y| {
                    add(&y.to_string(), &[*y], &|chart, part| {
                        chart.x(keys.clone()).y(part.to_vec())
                    })
                }),
                Shape::Plane { x, y, side } => {
                    add("curves", &numbers, &|chart, part| {
                        chart.x([*x]).y(part.to_vec())
                    });
                    let mapped = if *side >= MAP_SIDE { &all } else { &names };
                    add("maps", mapped, &|chart, part| {
                        chart.x([*x]).y([*y]).z(part.to_vec())
                    });
                }
            }
        }
    }
}

/// The keys that the points are spread over.
fn sides<'a>(results: &Results<'a>) -> impl Iterator<Item = &'a Column> {
    results.swept().iter().filter(|key| !results.is_found(key))
}

/// The columns of numbers and of names that have values; the constant ones only if all are.
fn worth_showing<'a>(
    results: &Results<'_>,
    columns: impl Iterator<Item = &'a Column>,
) -> (Vec<Name<'a>>, Vec<Name<'a>>) {
    let summary = results.summary();
    let mut seen: HashSet<&str> = sides(results).map(|key| &*key.name).collect();
    let columns = Vec::from_iter(columns.filter(|column| seen.insert(&column.name)));
    // Each column that has a value, and whether it has another too.
    let judged = |(&column, values): (&&'a Column, Option<&Values>)| {
        let mut existing = values?.numbers.iter().filter(|x| !x.is_nan());
        let first = existing.next()?;
        Some((column, existing.any(|value| value != first)))
    };
    let values = summary.matching(columns.iter().copied());
    let mut shown = Vec::from_iter(columns.iter().zip(values).filter_map(judged));
    let is_number = |column: &&Column| matches!(column.content, Content::Number | Content::Count);
    let any_varies = shown
        .iter()
        .any(|(column, varies)| is_number(column) && *varies);
    shown.retain(|(column, varies)| *varies || (is_number(column) && !any_varies));
    let shown = shown.into_iter().map(|(column, _)| column).take(COLUMNS);
    let (numbers, names): (Vec<&Column>, Vec<&Column>) = shown.partition(is_number);
    let named = |columns: Vec<&'a Column>| columns.into_iter().map(Name::from).collect();
    (named(numbers), named(names))
}

/// How the points of a scenario lie.
#[derive(PartialEq)]
enum Shape<'a> {
    Point,
    Line(Name<'a>),
    /// A grid, by its two longest sides and the number of values on the shorter.
    Plane {
        x: Name<'a>,
        y: Name<'a>,
        side: usize,
    },
    /// A few cases, by the column that names them.
    Cases(Name<'a>),
    /// Points on no grid.
    Cloud(Vec<Name<'a>>),
}

impl<'a> Shape<'a> {
    fn of(results: &Results<'a>, summary: &Table, rows: &[usize]) -> Self {
        let count = |key: &'a Column| (key, distinct(summary, &key.name, rows).len());
        let mut keys = Vec::from_iter(sides(results).map(count).filter(|key| key.1 > 1));
        keys.sort_by_key(|&(key, count)| (*key == SEED, std::cmp::Reverse(count)));
        if keys.len() > 1 {
            keys.retain(|key| *key.0 != SEED);
        }
        let (labels, sides): (Vec<(&Column, usize)>, Vec<_>) = keys
            .into_iter()
            .partition(|key| key.0.content == Content::Text);
        let names: Vec<Name<'_>> = sides.iter().map(|side| side.0.into()).collect();
        let points = combinations(summary, rows, &names);
        let label = labels
            .first()
            .filter(|label| label.1 <= BARS && label.1 >= points);
        let is_grid = |sides: &[(&Column, usize)]| {
            sides
                .iter()
                .fold(1, |size: usize, side| size.saturating_mul(side.1))
                <= 2 * points
        };
        match (label, &sides[..]) {
            (Some((label, _)), _) => Shape::Cases(Name::from(*label)),
            (_, []) => Shape::Point,
            (_, [_]) => Shape::Line(names[0]),
            (_, [_, (_, side), ..]) if is_grid(&sides) && points > sides[0].1 => Shape::Plane {
                x: names[0],
                y: names[1],
                side: (*side).min(MAP_SIDE),
            },
            // A parameter that is swept across some cases.
            (_, [(_, length), ..]) if points >= 2 * length && points <= BARS * length => {
                Shape::Line(names[0])
            }
            _ => Shape::Cloud(names.into_iter().take(12).collect()),
        }
    }
}
