//! How a chart's rows are split into panels and series.

use limiar_plot::Axis;

use super::Chart;
use super::axes::scaled_axis;
use super::slices::{self, Slice, combinations, distinct, slices, telling};
use crate::results::Results;
use crate::table::{Column, Content, Table};

/// The most series in a panel and panels in a figure, where the chart names their columns and
/// where it leaves them to us.
const NAMED: (usize, usize) = (24, 24);
const UNNAMED: (usize, usize) = (8, 9);

/// How many series stand for more than that.
const FEW: usize = 5;

/// A chart's rows for one horizontal axis, and how they are split.
pub(super) struct View<'a> {
    pub chart: &'a Chart,
    pub results: &'a Results<'a>,
    pub table: &'a Table,
    pub x: &'a Column,
    pub x_axis: Axis,
    /// Whether `x` is swept.
    pub is_swept: bool,
    /// Whether `x` is what a detail table runs over, such as time.
    pub is_course: bool,
    /// Whether other parameters change along with `x`, so that no curve may join the points.
    pub is_scattered: bool,
    /// The number of seeds that are averaged, if any are.
    pub seeds: Option<usize>,
    pub series: Vec<&'a str>,
    pub panels: Vec<Slice>,
}

impl<'a> View<'a> {
    pub fn new(
        chart: &'a Chart,
        results: &'a Results<'a>,
        table: &'a Table,
        (x, plane): (&'a Column, Option<&'a Column>),
        rows: &[usize],
        subjects: &[&[&'a Column]],
        notes: &mut Vec<String>,
    ) -> Self {
        let is_key = |name: &str| results.study.layout.keys.iter().any(|key| key.name == name);
        let is_detail = results.study.layout.tables[1..]
            .iter()
            .any(|schema| schema.name == table.schema.name);
        let is_swept = is_key(&x.name) && (is_detail || table.schema.name == "summary");
        let first_own = table
            .schema
            .columns
            .iter()
            .find(|column| !is_key(&column.name));
        let is_course =
            is_detail && x.content != Content::Text && (first_own == Some(x) || x.name == "t");
        let mut rows = rows_with(results, table, x, rows);

        let mut series: Vec<&str> = chart.series.iter().map(String::as_str).collect();
        let mut panels: Vec<&str> = chart.panels.iter().map(String::as_str).collect();
        let axes = [x]
            .into_iter()
            .chain(plane)
            .map(|column| column.name.as_str());
        let shown: Vec<&str> = axes
            .clone()
            .chain(
                subjects
                    .iter()
                    .copied()
                    .flatten()
                    .map(|column| column.name.as_str()),
            )
            .collect();
        let identifies = |column: &&Column| match table.schema.name {
            _ if is_key(&column.name) => {
                is_detail || table.schema.name == "summary" || column.name == "scenario"
            }
            "summary" => false,
            "fields" => ["step", "row", "col"].contains(&column.name.as_str()),
            _ => column.content == Content::Text && plane.is_none(),
        };
        let mut free: Vec<&str> = table
            .schema
            .columns
            .iter()
            .filter(identifies)
            .map(|column| column.name.as_str())
            .collect();
        free.retain(|name| {
            ![&shown, &series, &panels]
                .iter()
                .any(|taken| taken.contains(name))
        });
        free.retain(|name| varies(table, name, &rows));
        let averages = is_swept || is_course || x.content == Content::Text || plane.is_some();
        let seeds =
            (averages && free.contains(&"seed")).then(|| distinct(table, "seed", &rows).len());
        free.retain(|&name| seeds.is_none() || name != "seed");

        // Scenarios stay apart even where their points do not overlap.
        let scenario = Some("scenario").filter(|name| free.contains(name));
        let placed = axes.filter(|name| is_key(name) || !is_detail);
        let known: Vec<&str> = placed
            .chain(series.iter().chain(&panels).copied())
            .chain(scenario)
            .collect();
        let mut told = telling(table, &rows, &known, &free);
        let count = |by: &[&[&str]]| combinations(table, &rows, &by.concat());
        let parts = [&series[..], &panels, scenario.as_slice(), &told];
        let is_scattered = is_swept
            && told.len() + scenario.as_slice().len() < free.len()
            && count(&[&parts.concat(), &free]) > count(&parts);
        told.splice(0..0, scenario);

        let limits = |named: &[&str]| if named.is_empty() { UNNAMED } else { NAMED };
        let (most_series, most_panels) = (limits(&series).0, limits(&panels).1);
        if series.is_empty() && plane.is_none() && subjects.iter().all(|subject| subject.len() == 1)
        {
            // Series are cheaper than panels, so they go to the column with most values.
            let values = |at: &usize| {
                (told.len() > 1 && told[*at] != "scenario")
                    .then(|| distinct(table, told[*at], &rows).len())
            };
            let longest = (0..told.len()).max_by_key(values);
            series.extend(longest.map(|at| told.remove(at)));
        }
        panels.extend(told);
        let all = if series.is_empty() {
            Vec::new()
        } else {
            table.groups(rows.iter().copied(), &series)
        };
        if all.len() > most_series {
            notes.extend((most_series == NAMED.0).then(|| {
                format!(
                    "only {FEW} of {} series are drawn; choose them with `select`",
                    all.len()
                )
            }));
            rows = slices::picked(all, FEW).concat();
            rows.sort_unstable();
        }
        let most = (most_panels * if subjects.len() > 1 { 2 } else { 1 } / subjects.len().max(1))
            .clamp(1, most_panels);
        let most = if subjects.len() > 1 && most_panels != NAMED.1 {
            most.min(4)
        } else {
            most
        };
        let count = combinations(table, &rows, &panels);
        notes.extend((count > most).then(|| {
            format!("only {most} of {count} panels are drawn; choose them with `select`")
        }));
        let x_axis = scaled_axis(table, x, &rows, is_swept);
        let panels = slices(table, rows, &panels, most);
        Self {
            chart,
            results,
            table,
            x,
            x_axis,
            is_swept,
            is_course,
            is_scattered,
            seeds,
            series,
            panels,
        }
    }
}

fn varies(table: &Table, name: &str, rows: &[usize]) -> bool {
    let numbers = table.numbers(name);
    rows.iter()
        .any(|&row| numbers[row].to_bits() != numbers[rows[0]].to_bits())
}

/// Leaves out the scenarios that do not sweep `x`, if others do.
fn rows_with(results: &Results<'_>, table: &Table, x: &Column, rows: &[usize]) -> Vec<usize> {
    let scenarios = &results.study.scenarios;
    let sweeping = scenarios
        .iter()
        .filter(|scenario| scenario.driver.keys().iter().any(|key| key.name == x.name));
    let sweeping: Vec<Option<&str>> = sweeping.map(|scenario| scenario.name.as_deref()).collect();
    let everyone = sweeping.is_empty() || sweeping.len() == scenarios.len();
    rows.iter()
        .copied()
        .filter(|&row| everyone || sweeping.contains(&table.text("scenario", row)))
        .collect()
}
