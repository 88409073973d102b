//! The diagram: each state's branches over the parameter, with the bifurcations marked.

use limiar_analysis::columns::{BRANCH, MAX, MIN, STABLE, TYPE};
use limiar_analysis::kinds::bifurcations::*;
use limiar_model::State;
use limiar_plot::{Colour, Figure, Line, Marker, Panel, Points};
use limiar_table::{Column, Name, Table};

use super::varied_in;
use crate::figures::{self, FigureSet, Part, Slice};
use crate::results::Results;

const MARKERS: [(&str, Marker); 5] = [
    ("branch-point", Marker::Square),
    ("fold", Marker::Triangle),
    ("hopf", Marker::Circle),
    ("flip", Marker::Diamond),
    ("neimark-sacker", Marker::Wedge),
];
/// The most states that are drawn.
const STATES: usize = 12;

/// The marker of a type of bifurcation.
pub fn marker(kind: &str) -> Marker {
    let known = MARKERS.iter().find(|known| known.0 == kind);
    known.map_or(Marker::Circle, |known| known.1)
}

/// Some branches as one line with gaps.
fn line(table: &Table, rows: &[usize], parameter: &Column, column: Name<'_>) -> Line {
    let [branch, stable] = [table.numbers(BRANCH), table.numbers(STABLE)];
    let mut pieces: Vec<(Vec<f64>, Vec<f64>, bool)> = Vec::new();
    // Level stretches, as (height, from, to). Dashes drawn over dashes would look solid.
    let mut levels: Vec<(f64, f64, f64)> = Vec::new();
    for piece in rows.chunk_by(|&a, &b| branch[a] == branch[b] && stable[a] == stable[b]) {
        let (x, y) = (table.pick(parameter, piece), table.pick(column, piece));
        let is_stable = stable[piece[0]] == 1.0;
        if !is_stable
            && y.iter()
                .all(|height| (height - y[0]).abs() <= 1e-7 * y[0].abs())
        {
            let ends = [f64::min, f64::max].map(|pick| x.iter().copied().fold(x[0], pick));
            levels.push((f64::from(y[0] as f32), ends[0], ends[1]));
        } else {
            pieces.push((x, y, is_stable));
        }
    }
    levels.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    levels.dedup_by(|next, kept| {
        let joins = next.0 == kept.0 && next.1 <= kept.2;
        kept.2 = if joins { kept.2.max(next.2) } else { kept.2 };
        joins
    });
    pieces.extend(
        levels
            .into_iter()
            .map(|(height, from, to)| (vec![from, to], vec![height; 2], false)),
    );
    let (mut xs, mut ys, mut flags) = (Vec::new(), Vec::new(), Vec::new());
    for (x, y, is_stable) in pieces {
        // The gap goes first, so that a change of stability falls on it and not on a point.
        xs.extend([f64::NAN].into_iter().chain(x));
        ys.extend([f64::NAN].into_iter().chain(y));
        flags.resize(xs.len(), is_stable);
    }
    Line::new(xs, ys).stability(flags)
}

/// Limits that keep a branch that runs off to infinity from flattening the rest, if one does. They
/// hold `always`, and the heights that the branches take over nearly all of the parameter's range.
fn view(
    table: &Table,
    rows: &[usize],
    parameter: &Column,
    state: &Column,
    always: impl Iterator<Item = f64>,
) -> Option<(f64, f64)> {
    let (branch, [x, y]) = (
        table.numbers(BRANCH),
        [parameter, state].map(|c| table.numbers(c)),
    );
    let steps = rows
        .windows(2)
        .filter(|pair| branch[pair[0]] == branch[pair[1]]);
    let height = |pair: &[usize]| (y[pair[0]], (x[pair[1]] - x[pair[0]]).abs());
    let mut heights = Vec::from_iter(steps.filter(|_| !y.is_empty()).map(height));
    heights.sort_by(|a, b| a.0.total_cmp(&b.0));
    let whole = heights.last()?.0 - heights[0].0;
    let spare = 0.02 * heights.iter().map(|height| height.1).sum::<f64>();
    let inner = |heights: &mut dyn Iterator<Item = &(f64, f64)>| {
        let mut passed = 0.0;
        for (height, width) in heights {
            passed += width;
            if passed > spare {
                return Some(*height);
            }
        }
        None
    };
    let bulk = (
        inner(&mut heights.iter())?,
        inner(&mut heights.iter().rev())?,
    );
    let (low, high) = always.fold(bulk, |(low, high), y| (low.min(y), high.max(y)));
    let margin = 0.05 * (high - low);
    (high > low && whole > 4.0 * (high - low)).then_some((low - margin, high + margin))
}

fn panels(results: &Results<'_>, branches: &Table, slice: &Slice) -> Vec<Panel> {
    let first = slice.rows[0];
    let Some(parameter) = varied_in(results, branches, first) else {
        return Vec::new();
    };
    let at = |name| results.at(name, branches, first);
    let (marks, cycles) = (
        at(BIFURCATIONS_TABLE),
        at(CYCLES_TABLE).filter(|cycles| !cycles.1.is_empty()),
    );
    let periods = branches.groups(slice.rows.iter().copied(), &[PERIOD]);
    let panel = |state: &Column| {
        let mut panel = Panel::new(figures::axis(parameter), figures::axis(state).shared());
        let always = marks
            .iter()
            .flat_map(|(table, rows)| table.pick(state, rows));
        let swings = cycles
            .iter()
            .flat_map(|(table, rows)| [MIN, MAX].map(|end| table.pick(end.of(state), rows)));
        let always = always.chain(swings.flatten());
        if let Some((low, high)) = view(branches, &slice.rows, parameter, state, always) {
            panel.y = figures::axis(state).limits(low, high);
        }
        for rows in &periods {
            let line = line(branches, rows, parameter, state.into());
            panel.push(
                match branches.number(PERIOD, rows[0]).unwrap_or(1.0) as usize {
                    1 => line.colour(Colour::BLACK),
                    period => line
                        .label(format!("{period}-cycle"))
                        .style(period.ilog2() as usize - 1),
                },
            );
        }
        if let Some((table, rows)) = &cycles {
            for end in [MIN, MAX] {
                let line = line(table, rows, parameter, end.of(state));
                panel.push(line.label("cycle, extremes").style(0));
            }
        }
        for (kind, marker) in MARKERS {
            let (mut x, mut y) = (Vec::new(), Vec::new());
            if let Some((table, rows)) = &marks {
                let rows = table.with_word(TYPE, kind, rows);
                (x, y) = (table.pick(parameter, &rows), table.pick(state, &rows));
            }
            // That of a cycle is marked on both its extremes.
            if let Some((table, rows)) = cycles.as_ref().filter(|_| kind != "hopf") {
                let rows = table.with_word(BIFURCATION, kind, rows);
                for end in [MIN, MAX] {
                    x.extend(table.pick(parameter, &rows));
                    y.extend(table.pick(end.of(state), &rows));
                }
            }
            if !x.is_empty() {
                let points = Points::new(x, y).label(in_words(kind)).marker(marker);
                panel.push(points.open().colour(Colour::BLACK));
            }
        }
        panel
    };
    let all = results.scenario(branches, first).model.states();
    // A species that is absent from every branch needs no panel.
    let shows = |state: &&State| branches.numbers(&state.name).iter().any(|x| x.abs() > 0.0);
    let shows_all = cycles.is_some() || !all.iter().any(|state| shows(&state));
    let states = all.iter().filter(|state| shows_all || shows(state));
    states
        .map(|state| panel(&Column::of(&state.name, &state.caption)))
        .collect()
}

/// Adds the diagrams of a few points side by side, or of each scenario if there are many.
pub fn add(results: &Results<'_>, set: &mut FigureSet) {
    let Some(table) = results.table(BRANCHES_TABLE) else {
        return;
    };
    let most = if results.swept().is_empty() { 12 } else { 3 };
    let points = figures::points(results, table, most);
    for slices in points.chunks(3) {
        let mut columns: Vec<Vec<Panel>> = slices
            .iter()
            .map(|slice| panels(results, table, slice))
            .collect();
        let states = columns.iter().map(Vec::len).max().unwrap_or(0);
        let height = states.min(STATES);
        for (column, slice) in columns.iter_mut().zip(slices) {
            column.resize_with(height, || Panel::new("", ""));
            if let Some(top) = column.first_mut() {
                top.title = slice.label.clone();
            }
        }
        let rows =
            (0..height).flat_map(|row| columns.iter().map(move |column| column[row].clone()));
        let mut figure = Figure::new(rows);
        if slices.len() > 1 || height <= 3 {
            figure = figure.columns(slices.len());
        }
        figure.description =
            "The bifurcation diagram: stable branches are solid and unstable ones dashed.".into();
        let parts = [
            Part::of(&points, "case"),
            Part::new(STATES, states, "state"),
        ];
        set.add_part("diagram", figure, &parts);
    }
}
