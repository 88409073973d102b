//! A figure described by the columns that it shows.

use limiar_analysis::columns::SUMMARY;
use limiar_plot::{Figure, Panel};
use limiar_table::{Column, Content, Name, TableName, words};

use super::slices::{self, Choice};
use super::view::View;
use super::{Part, axes, curves, guides, labels, maps};
use crate::results::Results;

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
    pub(super) table: TableName,
    pub(super) x: Vec<String>,
    pub(super) y: Vec<String>,
    pub(super) z: Vec<String>,
    pub(super) series: Vec<String>,
    pub(super) panels: Vec<String>,
    pub(super) select: Vec<(String, Vec<Choice>)>,
    pub(super) mark: Option<Mark>,
    pub(super) together: Option<bool>,
    /// How many of `y` are in each panel, if that is given.
    groups: Vec<usize>,
    pub(super) x_lines: Vec<String>,
    pub(super) y_lines: Vec<String>,
    pub(super) contours: Vec<String>,
}

macro_rules! lists {
    ($($(#[$doc:meta])* $field:ident),*) => {$(
        $(#[$doc])*
        pub fn $field<'n>(mut self, names: impl IntoIterator<Item: Into<Name<'n>>>) -> Self {
            self.$field = names.into_iter().map(|name| name.into().to_string()).collect();
            self
        }
    )*};
}

impl Chart {
    pub fn new(table: TableName) -> Self {
        Self {
            table,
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
        panels
    );

    /// The columns up, with a panel for each group of them.
    pub fn grouped(mut self, groups: &[Vec<Column>]) -> Self {
        self.groups = groups.iter().map(Vec::len).collect();
        self.y(groups.iter().flatten())
    }

    /// Draws a horizontal line.
    pub fn y_line(mut self, level: f64) -> Self {
        self.y_lines.push(level.to_string());
        self
    }

    /// Keeps only the rows with these values in a column.
    pub fn select<'n>(
        mut self,
        column: impl Into<Name<'n>>,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Self {
        (self.select).push((column.into().to_string(), Vec::from_iter(choices)));
        self
    }

    pub fn mark(mut self, mark: Mark) -> Self {
        self.mark = Some(mark);
        self
    }

    /// Whether the columns of `y` share a panel. Those of a detail table do, unless there are series
    /// or seasons.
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
        let Some(table) = results.table(self.table) else {
            return figure;
        };
        let mut rows: Vec<usize> = (0..table.rows()).collect();
        for (name, choices) in &self.select {
            let absent = slices::select(table, &mut rows, name.into(), choices);
            notes.extend(
                (!absent.is_empty()).then(|| format!("no row has {}", words::list(&absent))),
            );
        }
        let columns = |names: &[String]| -> Vec<&Column> {
            let column = |name| table.column(name).expect("a chart has its table's columns");
            names.iter().map(column).collect()
        };
        let (xs, ys, zs) = (columns(&self.x), columns(&self.y), columns(&self.z));
        let shares_panel = table.schema.name != SUMMARY
            && self.series.is_empty()
            && !results.has_seasons(table, &rows);
        let together =
            self.together.unwrap_or(shares_panel) && ys.iter().all(|y| y.content != Content::Text);
        let mut rest = &ys[..];
        let subjects: Vec<&[&Column]> = match zs.is_empty() {
            true if !self.groups.is_empty() => (self
                .groups
                .iter()
                .filter_map(|&size| rest.split_off(..size)))
            .collect(),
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
                let is_shared = plane.is_none() && views.len() == 1 && view.has_like_sizes(subject);
                let first = figure.panels.len();
                for slice in &view.panels {
                    let mut panel = match plane {
                        Some(y) => maps::panel(view, y, subject[0], &slice.rows, notes),
                        None => curves::panel(view, subject, &slice.rows),
                    };
                    panel.y.shared |= is_shared;
                    guides::add(view, subject, &slice.rows, &mut panel);
                    let rules = guides::add_events(view, &slice.rows, &mut panel);
                    rules.into_iter().for_each(|part| part.note(&mut figure));
                    panel.title = [panel.title, slice.label.clone()]
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .reduce(|a, b| a + ": " + b)
                        .unwrap_or_default();
                    figure.panels.push(panel);
                }
                if plane.is_none() {
                    let values = || table.pick(&subject[0].name, &rows);
                    axes::agree_on_log(&mut figure.panels[first..], values);
                }
            }
        }
        let read = Part::new(table.rows(), results.rows(self.table), "row");
        let parts = views.iter().flat_map(|view| &view.parts).chain([&read]);
        parts.for_each(|part| part.note(&mut figure));
        let across = figure.panels.len() / subjects.len().max(1);
        figure.columns = match across {
            2..=6 if subjects.len() > 1 => Some(across),
            // Series over time stack, so that their times line up.
            1 if plane.is_none()
                && views.iter().all(|view| view.is_course)
                && subjects.len() <= 5 =>
            {
                Some(1)
            }
            _ => None,
        };
        axes::tame_shared(std::slice::from_mut(&mut figure));
        if figure.panels.is_empty() {
            figure.panels.extend(
                xs.first()
                    .map(|x| Panel::new(labels::axis(x), labels::common_axis(&ys))),
            );
        }
        figure
    }
}
