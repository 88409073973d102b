//! The figures of `optimal-control`.

use limiar_analysis::columns::{MEAN, T};
use limiar_analysis::kinds::optimal_control::*;
use limiar_plot::{Axis, Colour, Figure, Label, Line, Panel, Reference};
use limiar_table::{Column, Statistic, Table, columns};

use crate::figures::{self, FigureSet, Part};
use crate::results::{Calendar, Results};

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
    /// Its year, among more seasons than a legend names.
    year: Option<f64>,
}

pub(super) fn add(schedule: &OptimalControl, results: &Results<'_>, set: &mut FigureSet) {
    let (Some(control), summary) = (results.table(CONTROL_TABLE), results.summary()) else {
        return;
    };
    let rows = Vec::from_iter(0..control.rows());
    let (time, points) = (
        figures::time_axis(results, control, &rows),
        results.points(control),
    );
    let seasons = Calendar::new(results, control, &rows).filter(|all| all.are_seasons(&points));
    let shaded = seasons
        .as_ref()
        .filter(|_| points.len() > figures::MOST_SERIES);
    let course = |slice: figures::Slice| {
        let first = slice.rows[0];
        let own = |table| (table, results.rows_at(table, control, first));
        let finer = results
            .table(PATH_TABLE)
            .map(own)
            .filter(|path| !path.1.is_empty());
        let (table, rows) = finer.unwrap_or((control, slice.rows));
        let is_ok = |&row: &usize| results.is_ok(row);
        Course {
            label: slice.label,
            table,
            rows,
            is_optimal: own(summary).1.iter().all(is_ok),
            year: shaded.map(|calendar| calendar.year(first)),
        }
    };
    let most = if seasons.is_some() {
        points.len()
    } else {
        MOST_POINTS
    };
    let slices = figures::points(results, control, most);
    let cases = Part::of(&slices, "case");
    let courses: Vec<Course> = slices.into_iter().map(course).collect();
    let model = &results.scenario(control, 0).model;
    let states = results
        .condensed(model, &schedule.states, MOST_PANELS)
        .concat();
    // A total has no costate.
    let costates = if states == schedule.states {
        &schedule.costates[..]
    } else {
        &[]
    };
    if let [course] = &courses[..] {
        set.add(
            "control",
            whole(schedule, &time, [&states, costates], course),
        );
    } else {
        for (name, columns, what) in [
            ("control", &schedule.controls[..], "The schedules"),
            ("states", &states, "The states under the schedules"),
            (
                "costates",
                costates,
                "What one more unit of each state would add to the cost",
            ),
        ] {
            let mut figure = compared(schedule, &time, columns, &courses);
            figure.description = format!("{what}, over time.");
            let panels = Part::new(MOST_PANELS, columns.len(), "panel");
            set.add_part(name, figure, &[cases, panels]);
        }
    }
    let means = Statistic::columns(&[MEAN], &schedule.controls);
    set.sweep(results, &columns![COST, CONSTANT_COST, ..means]);
}

fn line(schedule: &OptimalControl, column: &Column, course: &Course) -> Line {
    let Course { table, rows, .. } = course;
    let line = Line::new(table.pick(T, rows), table.pick(column, rows));
    if schedule.controls.contains(column) {
        line.held()
    } else {
        line
    }
}

/// A panel for some columns, with the limits that constraints put on them.
fn panel(schedule: &OptimalControl, time: &Axis, axis: Axis, columns: &[Column]) -> Panel {
    let mut panel = Panel::new(time.clone(), axis);
    for (state, limit) in schedule.problem.state_limits() {
        if columns.contains(&schedule.states[state]) {
            let line = Reference::horizontal(limit).colour(Colour::BLACK);
            // Another state in the panel may cross the line freely.
            panel.push(match columns.len() {
                1 => line.label("constraint"),
                _ => line.label(format!(
                    "constraint on {}",
                    figures::symbol(&schedule.states[state])
                )),
            });
        }
    }
    panel
}

/// The states, controls and costates of one point.
fn whole(
    schedule: &OptimalControl,
    time: &Axis,
    [states, costates]: [&[Column]; 2],
    course: &Course,
) -> Figure {
    let controls = &schedule.controls;
    let is_uneven = |columns: &[Column]| {
        let size = |column| figures::magnitude(&course.table.pick(column, &course.rows));
        let sizes = Vec::from_iter(columns.iter().map(size).filter(|&size| size > 0.0));
        sizes.iter().any(|a| sizes.iter().any(|b| *a > SPREAD * b))
    };
    let splits =
        (is_uneven(states) || is_uneven(controls)) && states.len() + controls.len() <= MOST_PANELS;
    // A costate is drawn like its state.
    let shared = |(title, columns, legends): (&str, &[Column], &[Column])| {
        let axis = if let [only] = columns {
            figures::axis(only)
        } else {
            Axis::new(title)
        };
        let mut panel = panel(schedule, time, axis, columns);
        for (column, legend) in columns.iter().zip(legends) {
            let line = line(schedule, column, course);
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
    groups.truncate(if course.is_optimal && !costates.is_empty() {
        3
    } else {
        2
    });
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
fn compared(
    schedule: &OptimalControl,
    time: &Axis,
    columns: &[Column],
    courses: &[Course],
) -> Figure {
    let each = |column: &Column| {
        let mut panel = panel(
            schedule,
            time,
            figures::axis(column),
            std::slice::from_ref(column),
        );
        for course in courses {
            let mark = if course.is_optimal {
                ""
            } else {
                " (not optimal)"
            };
            let line = line(schedule, column, course);
            panel.push(match course.year.filter(|_| course.is_optimal) {
                Some(year) => line.shade(year),
                None => line.label(course.label.clone() + mark),
            });
        }
        let years = Vec::from_iter(courses.iter().filter_map(|course| course.year));
        if !years.is_empty() {
            panel.push(figures::years_key(years));
        }
        panel
    };
    let figure = Figure::new(columns.iter().take(MOST_PANELS).map(each));
    if columns.len() <= 4 {
        figure.columns(1)
    } else {
        figure
    }
}
