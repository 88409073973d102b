//! Snapshots side by side on one colour scale for each state, and their animation.

use limiar_analysis::columns::{SCENARIO, SEED};
use limiar_analysis::kinds::lattice::*;
use limiar_plot::{Figure, Heatmap, Label, Panel};
use limiar_table::{Column, Content, Name, Table};

use super::FEW_POINTS;
use crate::figures::{FigureSet, Part, Slice, axis, distinct, magnitude, points};
use crate::results::Results;

/// The most snapshots across a figure, and down it.
const ACROSS: usize = 5;
const DOWN: usize = 5;

/// A lattice with this many times more columns than rows is a strip.
const STRIP: f64 = 2.5;

const FRAMES: usize = 200;

/// At most `most` of the steps in a table, spread from the first to the last.
pub fn some_steps(fields: &Table, most: usize) -> Vec<f64> {
    let mut steps = distinct(fields, STEP, &Vec::from_iter(0..fields.rows()));
    match steps.len() {
        count if count <= most => steps,
        _ if most == 1 => steps.split_off(steps.len() - 1),
        count => (0..most)
            .map(|k| steps[k * (count - 1) / (most - 1)])
            .collect(),
    }
}

/// The first row of each case, whose first seed stands for any others, and what part that is.
pub fn first_seeds(results: &Results<'_>, fields: &Table) -> (Vec<usize>, Part) {
    let mut keys = results.keys();
    let is_drawn = |key: &Column| *key == SEED && key.content != Content::Text;
    if results.swept().iter().any(is_drawn) {
        keys.retain(|&key| key != SEED);
    }
    let cases = fields.groups(results.points(fields).iter().map(|rows| rows[0]), &keys);
    let seeds = cases.iter().map(Vec::len).max().unwrap_or(1);
    let firsts = cases.iter().map(|points| points[0]).collect();
    (firsts, Part::new(1, seeds, "seed"))
}

/// The number of the last row, or column.
fn last(places: &[f64]) -> f64 {
    places.iter().copied().fold(1.0, f64::max)
}

/// One point's rows of `fields`, step by step.
struct Case {
    label: Label,
    snapshots: Vec<Vec<usize>>,
}

struct Snapshots<'a> {
    fields: &'a Table,
    cases: Vec<Case>,
    /// What its figures leave out.
    parts: Vec<Part>,
    extinct_below: f64,
    is_strip: bool,
}

impl<'a> Snapshots<'a> {
    fn new(results: &Results<'_>, fields: &'a Table, extinct_below: f64) -> Self {
        let (firsts, seeds) = first_seeds(results, fields);
        let has_first_seed = |slice: &Slice| firsts.contains(&slice.rows[0]);
        let case = |slice: Slice| Case {
            label: slice.label,
            snapshots: fields.groups(slice.rows, &[STEP]),
        };
        let cases = points(results, fields, usize::MAX)
            .into_iter()
            .filter(has_first_seed)
            .map(case)
            .collect();
        Self {
            fields,
            cases,
            parts: vec![seeds],
            extinct_below,
            is_strip: last(fields.numbers(COL)) >= STRIP * last(fields.numbers(ROW)),
        }
    }

    /// A state's field in some rows of the table, if it has one there.
    fn heatmap(&self, state: Name<'_>, rows: &[usize]) -> Option<Heatmap> {
        let [down, across] = [ROW, COL].map(|field| self.fields.pick(field, rows));
        let given = self.fields.pick(state, rows);
        given.iter().find(|value| !value.is_nan())?;
        let (height, width) = (last(&down) as usize, last(&across) as usize);
        let mut values = vec![f64::NAN; height * width];
        for ((row, col), value) in down.into_iter().zip(across).zip(given) {
            values[(row - 1.0) as usize * width + (col - 1.0) as usize] = value;
        }
        // A table too large to draw is read thinned: a site that was left out takes the one before.
        for site in 1..values.len() {
            if values[site].is_nan() {
                values[site] = values[site - 1];
            }
        }
        let mut scale = axis(self.fields.column(state)?).shared();
        // A scale of its own would draw a pattern in what is left of a state that is lost.
        if magnitude(self.fields.numbers(state)) < self.extinct_below {
            scale = scale.limits(0.0, self.extinct_below);
        }
        Some(Heatmap::lattice(height, width, values).scale(scale))
    }

    fn panel(&self, case: &Case, state: Name<'_>, step: f64, title: Label) -> Panel {
        let panel = Panel::lattice().title(title);
        let is_at_step = |rows: &&Vec<usize>| self.fields.number(STEP, rows[0]) == Some(step);
        let snapshot = case.snapshots.iter().find(is_at_step);
        match snapshot.and_then(|rows| self.heatmap(state, rows)) {
            Some(heatmap) => panel.with(heatmap),
            None => panel,
        }
    }

    /// A figure with so many `columns`. Strips are too flat to stand side by side, so their rows
    /// become columns.
    fn figure(&self, mut panels: Vec<Panel>, mut columns: usize, description: String) -> Figure {
        if self.is_strip && panels.len().is_multiple_of(columns) {
            let rows = panels.len() / columns;
            if rows < columns {
                let turned = |at: usize| panels[at % rows * columns + at / rows].clone();
                (panels, columns) = ((0..panels.len()).map(turned).collect(), rows);
            }
        }
        let mut figure = Figure::new(panels).columns(columns);
        figure.description = description;
        self.parts.iter().for_each(|part| part.note(&mut figure));
        figure
    }

    /// The number of cases in a row, when each has one panel: a scenario's stay together.
    fn width(&self) -> usize {
        let firsts = self.cases.iter().map(|case| case.snapshots[0][0]);
        let (count, each) = (
            self.cases.len(),
            self.fields.groups(firsts, &[SCENARIO])[0].len(),
        );
        let is_even = (2..=ACROSS + 1).contains(&each) && count.is_multiple_of(each);
        match is_even && count > ACROSS {
            true => each,
            false => count.div_ceil(count.div_ceil(ACROSS)),
        }
    }
}

fn titled(case: &Case, step: f64) -> Label {
    match case.label.is_empty() {
        true => format!("step {step}").into(),
        false => case.label.clone() + format!(", step {step}"),
    }
}

pub fn add(results: &Results<'_>, request: &Request, set: &mut FigureSet) {
    let Some(fields) = results
        .table(FIELDS_TABLE)
        .filter(|_| results.rows(FIELDS_TABLE) > 0)
    else {
        return;
    };
    let (mut snapshots, states) = (
        Snapshots::new(results, fields, request.criteria.extinct_below),
        &request.shown,
    );
    // One snapshot more is squeezed in, rather than left out of an even series.
    let all = some_steps(fields, usize::MAX).len();
    let steps = some_steps(fields, if all <= ACROSS + 1 { all } else { ACROSS });
    snapshots
        .parts
        .push(Part::new(steps.len(), all, "snapshot"));
    match (&snapshots.cases[..], &steps[..]) {
        (cases, _) if cases.is_empty() || cases.len() > FEW_POINTS || states.is_empty() => return,
        ([case], _) => {
            let row = |state| steps.iter().map(move |&step| (state, step));
            let panels = (states.iter().flat_map(row)).map(|(state, step)| {
                snapshots.panel(case, Name::from(state), step, titled(case, step))
            });
            let columns = if steps.len() > 1 {
                steps.len()
            } else {
                states.len().min(3)
            };
            let description = "Snapshots, on one colour scale for each state.".into();
            set.add(
                "fields",
                snapshots.figure(panels.collect(), columns, description),
            );
        }
        (cases, &[step]) => {
            for state in states {
                let panels = cases
                    .iter()
                    .map(|case| snapshots.panel(case, Name::from(state), step, case.label.clone()));
                let description =
                    format!("The field of {state} at step {step}, on one colour scale.");
                set.add(
                    &format!("fields-{state}"),
                    snapshots.figure(panels.collect(), snapshots.width(), description),
                );
            }
        }
        (cases, _) => {
            let pages = cases.chunks(cases.len().div_ceil(cases.len().div_ceil(DOWN)));
            for (state, page) in states
                .iter()
                .flat_map(|state| pages.clone().map(move |page| (state, page)))
            {
                let panels = (page
                    .iter()
                    .flat_map(|case| steps.iter().map(move |&step| (case, step))))
                .map(|(case, step)| {
                    snapshots.panel(case, Name::from(state), step, titled(case, step))
                });
                let description = format!("Snapshots of {state}, on one colour scale.");
                set.add(
                    &format!("fields-{state}"),
                    snapshots.figure(panels.collect(), steps.len(), description),
                );
            }
        }
    }
    if request.animate {
        snapshots.parts.pop();
        let cases = Part::new(ACROSS, snapshots.cases.len(), "case");
        (snapshots.parts).extend([cases, Part::new(FRAMES, all, "snapshot")]);
        let cases = &snapshots.cases[..snapshots.cases.len().min(ACROSS)];
        let frame = |step| {
            let panels = (states
                .iter()
                .flat_map(|state| cases.iter().map(move |case| (state, case))))
            .map(|(state, case)| {
                snapshots.panel(case, Name::from(state), step, titled(case, step))
            });
            let columns = if cases.len() > 1 {
                cases.len()
            } else {
                states.len().min(3)
            };
            snapshots.figure(
                panels.collect(),
                columns,
                "The fields, step by step.".into(),
            )
        };
        set.animation(
            "animation",
            some_steps(fields, FRAMES).into_iter().map(frame).collect(),
        );
    }
}
