//! The figures of `optimal-control`.

use limiar_plot::{Axis, Colour, Figure, Label, Line, Panel, Reference};

use super::schedule::Schedule;
use crate::analysis::Analysis;
use crate::figures::{self, Album};
use crate::results::Results;
use crate::table::{Column, Table};

/// The most points whose schedules are drawn.
const MOST_POINTS: usize = 5;
/// The most quantities that get a panel each.
const MOST_PANELS: usize = 9;
/// Quantities share a panel unless one is this many times as large as another.
const SPREAD: f64 = 40.0;

/// The rows of one point.
struct Course<'a> {
    label: Label,
    table: &'a Table,
    rows: Vec<usize>,
    is_optimal: bool,
}

pub(super) fn add(schedule: &Schedule, results: &Results<'_>, album: &mut Album) {
    let (Some(control), summary) = (results.table("control"), results.summary()) else {
        return;
    };
    let course = |slice: figures::Slice| {
        let first = slice.rows[0];
        let own = |table| (table, results.rows_at(table, control, first));
        let finer = results
            .table("path")
            .map(own)
            .filter(|path| !path.1.is_empty());
        let (table, rows) = finer.unwrap_or((control, slice.rows));
        let is_ok = |&row: &usize| results.is_ok(row);
        Course {
            label: slice.label,
            table,
            rows,
            is_optimal: own(summary).1.iter().all(is_ok),
        }
    };
    let slices = figures::points(results, control, MOST_POINTS).into_iter();
    let courses: Vec<Course> = slices.map(course).collect();
    if let [course] = &courses[..] {
        album.add("control", schedule.whole(course));
    } else {
        for (name, columns, what) in [
            ("control", &schedule.controls, "The schedules"),
            ("states", &schedule.states, "The states under the schedules"),
            (
                "costates",
                &schedule.costates,
                "What one more unit of each state would add to the cost",
            ),
        ] {
            let mut figure = schedule.compared(columns, &courses);
            figure.description = format!("{what}, over time.");
            album.add(name, figure);
        }
    }
    let is_shown = |column: &Column| {
        ["cost", "constant_cost"].contains(&column.name.as_str()) || column.name.ends_with("_mean")
    };
    album.sweep(
        results,
        &schedule
            .summary()
            .into_iter()
            .filter(is_shown)
            .collect::<Vec<_>>(),
    );
}

impl Schedule {
    fn line(&self, column: &Column, course: &Course) -> Line {
        let Course { table, rows, .. } = course;
        let line = Line::new(table.pick("t", rows), table.pick(&column.name, rows));
        if self.controls.contains(column) {
            line.held()
        } else {
            line
        }
    }

    /// A panel for some columns, with the limits that constraints put on them.
    fn panel(&self, axis: Axis, columns: &[Column]) -> Panel {
        let mut panel = Panel::new(figures::axis(&self.time), axis);
        for (state, limit) in self.problem.state_limits() {
            if columns.contains(&self.states[state]) {
                panel.push(
                    Reference::horizontal(limit)
                        .colour(Colour::BLACK)
                        .label("constraint"),
                );
            }
        }
        panel
    }

    /// The states, controls and costates of one point.
    fn whole(&self, course: &Course) -> Figure {
        let Schedule {
            states,
            controls,
            costates,
            ..
        } = self;
        let is_uneven = |columns: &[Column]| {
            let size = |column: &Column| {
                let values = course.table.pick(&column.name, &course.rows).into_iter();
                values.fold(0.0, |size: f64, value| size.max(value.abs()))
            };
            let sizes: Vec<f64> = columns
                .iter()
                .map(size)
                .filter(|&size| size > 0.0)
                .collect();
            sizes.iter().any(|a| sizes.iter().any(|b| *a > SPREAD * b))
        };
        let splits = (is_uneven(states) || is_uneven(controls))
            && states.len() + controls.len() <= MOST_PANELS;
        // A costate is drawn like its state.
        let shared = |(title, columns, legends): (&str, &[Column], &[Column])| {
            let axis = if let [only] = columns {
                figures::axis(only)
            } else {
                Axis::new(title)
            };
            let mut panel = self.panel(axis, columns);
            for (column, legend) in columns.iter().zip(legends) {
                let line = self.line(column, course);
                panel.push(if columns.len() > 1 {
                    line.label(figures::legend(legend))
                } else {
                    line
                });
            }
            panel
        };
        let mut groups: Vec<(&str, &[Column], &[Column])> = vec![
            ("States", states, states),
            ("Controls", controls, controls),
            ("Costates", costates, states),
        ];
        groups.truncate(if course.is_optimal { 3 } else { 2 });
        if splits {
            let alone = groups.iter().flat_map(|group| group.1.chunks(1));
            groups = alone.map(|column| ("", column, column)).collect();
        }
        let mut panels: Vec<Panel> = groups.into_iter().map(shared).collect();
        let what = match course.is_optimal {
            true => "the optimal schedule",
            false => {
                panels[0].title = "Best attempt: not optimal".into();
                "the best attempt, which is not optimal"
            }
        };
        let columns = if panels.len() > 4 {
            states.len().clamp(2, 3)
        } else {
            1
        };
        let mut figure = Figure::new(panels).columns(columns);
        figure.description = format!(
            "The states, controls and costates of {what}. A costate is what one more unit of its state would add to the cost."
        );
        figure
    }

    /// A panel for each column, with a line for each point.
    fn compared(&self, columns: &[Column], courses: &[Course]) -> Figure {
        let panel = |column: &Column| {
            let mut panel = self.panel(figures::axis(column), std::slice::from_ref(column));
            for course in courses {
                let mark = if course.is_optimal {
                    ""
                } else {
                    " (not optimal)"
                };
                panel.push(self.line(column, course).label(course.label.clone() + mark));
            }
            panel
        };
        let figure = Figure::new(
            columns
                .iter()
                .take(MOST_PANELS)
                .map(panel)
                .collect::<Vec<_>>(),
        );
        if columns.len() <= 4 {
            figure.columns(1)
        } else {
            figure
        }
    }
}
