//! A figure described by the columns that it shows.

use limiar_plot::{Axis, Figure, Label, Panel};

use super::slices::{self, Choice, Slice, distinct, slices, telling};
use super::{curves, guides, labels, maps};
use crate::results::Results;
use crate::table::{Column, Content, Table};
use crate::words;

/// The most series in a panel and panels in a figure, where the chart names their columns and
/// where it leaves them to us.
const NAMED: (usize, usize) = (24, 24);
const UNNAMED: (usize, usize) = (8, 9);

/// How many series stand for more than that.
const FEW: usize = 5;

/// How values are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line,
    /// Steps that change midway between points.
    Steps,
    /// Steps that hold a value until the next point.
    Held,
    Points,
    /// Small points, for clouds.
    Dots,
    Bars,
}

/// Which columns of a table go where. Whatever else tells rows apart, such as scenarios and swept
/// parameters, becomes series and panels, and seeds become a mean with a band.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub(super) table: String,
    pub(super) x: Vec<String>,
    pub(super) y: Vec<String>,
    pub(super) z: Vec<String>,
    pub(super) series: Vec<String>,
    pub(super) panels: Vec<String>,
    pub(super) select: Vec<(String, Vec<Choice>)>,
    pub(super) mark: Option<Mark>,
    pub(super) together: Option<bool>,
    pub(super) x_lines: Vec<String>,
    pub(super) y_lines: Vec<String>,
}

macro_rules! lists {
    ($($(#[$doc:meta])* $field:ident),*) => {$(
        $(#[$doc])*
        pub fn $field<S: AsRef<str>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
            self.$field = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
            self
        }
    )*};
}

impl Chart {
    pub fn new(table: &str) -> Self {
        Self {
            table: table.to_owned(),
            ..Self::default()
        }
    }

    lists!(
        /// The columns across, each in panels of its own.
        x,
        /// The columns up.
        y,
        /// The columns shown as colours over `x` and `y`.
        z,
        /// The columns whose values each get a series.
        series,
        /// The columns whose values each get a panel.
        panels,
        /// Parameters, or numbers as text, to draw a horizontal line at.
        y_lines
    );

    /// Keeps only the rows with these values in a column.
    pub fn select(mut self, column: &str, choices: impl IntoIterator<Item = Choice>) -> Self {
        self.select
            .push((column.to_owned(), choices.into_iter().collect()));
        self
    }

    pub fn mark(mut self, mark: Mark) -> Self {
        self.mark = Some(mark);
        self
    }

    /// Whether the columns of `y` share a panel. Those of a detail table do, unless there are series.
    pub fn together(mut self, together: bool) -> Self {
        self.together = Some(together);
        self
    }

    pub fn figure(&self, results: &Results<'_>) -> Figure {
        self.noted(results, &mut Vec::new())
    }

    /// The figure, with `notes` on where it falls short of what the chart asks for.
    pub(super) fn noted(&self, results: &Results<'_>, notes: &mut Vec<String>) -> Figure {
        let mut figure = Figure::default();
        let Some(table) = results.table(&self.table) else {
            return figure;
        };
        let mut rows: Vec<usize> = (0..table.rows()).collect();
        for (name, choices) in &self.select {
            let absent = slices::select(table, &mut rows, name, choices);
            notes.extend(
                (!absent.is_empty()).then(|| format!("no row has {}", words::list(&absent))),
            );
        }
        let columns = |names: &[String]| -> Vec<&Column> {
            names.iter().filter_map(|name| table.column(name)).collect()
        };
        let (xs, ys, zs) = (columns(&self.x), columns(&self.y), columns(&self.z));
        let shares_panel = table.schema.name != "summary" && self.series.is_empty();
        let together =
            self.together.unwrap_or(shares_panel) && ys.iter().all(|y| y.content != Content::Text);
        let subjects: Vec<&[&Column]> = match zs.is_empty() {
            true => ys
                .chunks(if together { ys.len().max(1) } else { 1 })
                .collect(),
            false => zs.chunks(1).collect(),
        };
        let plane = ys.first().copied().filter(|_| !zs.is_empty());
        let views: Vec<View<'_>> = (xs.iter())
            .map(|x| View::new(self, results, table, (x, plane), &rows, &subjects, notes))
            .collect();
        for subject in &subjects {
            for view in &views {
                for slice in &view.panels {
                    let mut panel = match plane {
                        Some(y) => maps::panel(view, y, subject[0], &slice.rows),
                        None => curves::panel(view, subject, &slice.rows),
                    };
                    guides::add(view, subject, &slice.rows, &mut panel);
                    panel.title = [panel.title, slice.label.clone()]
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .reduce(|a, b| a + ": " + b)
                        .unwrap_or_default();
                    figure.panels.push(panel);
                }
            }
        }
        let across = figure.panels.len() / subjects.len().max(1);
        figure.columns = match across {
            2..=5 if subjects.len() > 1 => Some(across),
            // Series over time stack, so that their times line up.
            1 if plane.is_none()
                && views.iter().all(|view| view.is_course)
                && subjects.len() <= 5 =>
            {
                Some(1)
            }
            _ => None,
        };
        if figure.panels.is_empty() {
            figure.panels.extend(
                xs.first()
                    .map(|x| Panel::new(labels::axis(x), labels::common_axis(&ys))),
            );
        }
        figure
    }
}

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
    panels: Vec<Slice>,
}

impl<'a> View<'a> {
    fn new(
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
        let count = |by: &[&[&str]]| table.groups(rows.iter().copied(), &by.concat()).len();
        let parts = [&series[..], &panels, scenario.as_slice(), &told];
        let is_scattered = is_swept
            && told.len() + scenario.as_slice().len() < free.len()
            && count(&[&parts.concat(), &free]) > count(&parts);
        told.splice(0..0, scenario);

        let limits = |named: &[&str]| if named.is_empty() { UNNAMED } else { NAMED };
        let (most_series, most_panels) = (limits(&series).0, limits(&panels).1);
        if series.is_empty() && plane.is_none() && subjects.iter().all(|subject| subject.len() == 1)
        {
            series.extend(told.pop());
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
        let count = table.groups(rows.iter().copied(), &panels).len();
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

/// The axis of a column: of names for text, and logarithmic for a parameter that is swept so.
pub(super) fn scaled_axis(table: &Table, column: &Column, rows: &[usize], is_swept: bool) -> Axis {
    let mut axis = labels::axis(column);
    match column.content {
        Content::Text => {
            let words = table
                .get(&column.name)
                .map_or(&[][..], |values| values.words());
            axis.categories = words
                .iter()
                .map(|word| slices::word(&column.name, word))
                .collect();
        }
        Content::Flag => axis.categories = ["no", "yes"].map(Label::from).into(),
        _ if is_swept => {
            let values = distinct(table, &column.name, rows);
            if let [low, _, .., high] = values[..] {
                let middle = values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]);
                axis.log = low > 0.0 && high > 19.0 * low && middle < 1.6 * (low * high).sqrt();
            }
        }
        _ => {}
    }
    axis
}
