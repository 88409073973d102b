//! The findings and figures of `basins`.

use limiar_analysis::columns::{MAX, MIN, TYPE};
use limiar_analysis::kinds::basins::*;
use limiar_analysis::portrait;
use limiar_model::Model;
use limiar_plot::{Axis, CategoryMap, Colour, Dash, Figure, Label, Line, Marker, Panel, Points};
use limiar_table::{Name, Table, columns, words};

use super::portrait::{TRAIL, add_nullclines, state_axes};
use super::running::method;
use super::{Presentation, by_scenario};
use crate::figures::{self, Chart, FigureSet, Mark};
use crate::results::Results;

/// The most attractors that get a sentence or a colour, and the most points that get a panel.
const MOST: usize = 8;
const PANELS: usize = 6;

impl Presentation for BasinMap {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let (summary, Some(attractors)) = (results.summary(), results.table(ATTRACTORS_TABLE))
        else {
            return Vec::new();
        };
        by_scenario::<Self>(results, |rows, _| {
            let mut sentences = Vec::new();
            if let [row] = *rows {
                let (own, model) = (
                    results.rows_at(attractors, summary, row),
                    &results.scenario(summary, row).model,
                );
                sentences.push(match own.len() {
                    0 => "The starts reach no attractor.".into(),
                    count => format!("The starts reach {}.", words::count(count, "attractor")),
                });
                sentences.extend(
                    own.iter()
                        .take(MOST)
                        .map(|&row| sentence(attractors, model, row)),
                );
            } else {
                let counts = summary.pick(ATTRACTORS, rows);
                let mut several = rows.to_vec();
                several.retain(|&row| summary.number(ATTRACTORS, row) > Some(1.0));
                sentences.extend(
                    words::range(counts).map(|range| format!("The number of attractors {range}.")),
                );
                if !several.is_empty() {
                    let count = words::count(several.len(), "point");
                    sentences.push(format!(
                        "There are several at {count}{}.",
                        results.among(&several)
                    ));
                }
            }
            let verbs = [
                "grow without bound",
                "end on a set that does not attract, such as a saddle where a species is absent",
                "fail",
                "are undecided",
            ];
            for ((.., column), verb) in FATES.into_iter().zip(verbs) {
                let most = summary.pick(column, rows).into_iter().fold(0.0, f64::max);
                let bound = if rows.len() > 1 { "Up to " } else { "" };
                sentences.extend(
                    (most > 0.0).then(|| format!("{bound}{} of the starts {verb}.", percent(most))),
                );
            }
            sentences
        })
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let Some(attractors) = results.table(ATTRACTORS_TABLE) else {
            return;
        };
        if let Some(basins) = results.table(BASINS_TABLE) {
            let slices = figures::points(results, basins, PANELS);
            let part = figures::Part::of(&slices, "case");
            let panel = |slice: figures::Slice| {
                Some(
                    panel(results, basins, attractors, &self.grid.axes, &slice.rows)?
                        .title(slice.label),
                )
            };
            let mut figure = Figure::new(slices.into_iter().filter_map(panel));
            figure.description = "Where each start ends.".into();
            if self.grid.axes.len() == 1 {
                (figure.columns, figure.height) =
                    (Some(1), Some(22.0 + 16.0 * figure.panels.len() as f64));
            }
            // Light grounds, so that curves and markers show on them.
            let grounds = [
                "#9ecae9", "#f6cf8f", "#9fd8c2", "#e7bcd4", "#f5efa6", "#eaa98a", "#b7b3de",
                "#c9b79c",
            ];
            let others = ["#f2f2f2", "#8c8c8c", "#b2182b", "#c8c8c8", "#5e4fa2"];
            figure.colours = grounds
                .iter()
                .chain(&others)
                .filter_map(|name| Colour::parse(name))
                .collect();
            set.add_part("basins", figure, &[part]);
        }
        if let [key] = results.swept() {
            let shown = columns![..self.states.iter().take(3), SHARE];
            let chart = Chart::new(ATTRACTORS_TABLE).x([key]).y(&shown);
            set.chart(
                results,
                "attractors",
                chart.series([ATTRACTOR]).mark(Mark::Points),
            );
        }
        if !results.swept().is_empty() {
            set.sweep(results, &columns![ATTRACTORS]);
        }
    }

    fn chooses(&self, name: &str) -> Option<String> {
        let mut varied = self.grid.axes.iter().map(|axis| &self.states[axis.0]);
        varied
            .any(|state| state.name == name)
            .then(|| "varied".into())
    }

    fn methods(&self) -> String {
        format!(
            "{} from {} at the centres of the cells of a grid with {}, each until it came near an attractor or t = {}. \
             A set counted as an attractor only if runs that were nudged off it came back and stayed. Its kind follows \
             from its period and its Lyapunov exponents.",
            method(&self.runner),
            words::count(self.grid.size(), "start"),
            describe(&self.grid, &self.runner.model),
            words::digits(self.runner.until, 9)
        )
    }
}

fn percent(share: f64) -> String {
    let digits = if share > 0.999 && share < 1.0 { 6 } else { 3 };
    format!("{}%", words::digits(100.0 * share, digits))
}

fn sentence(table: &Table, model: &Model, row: usize) -> String {
    let number = |name: Name<'_>| table.number(name, row).map_or("?".into(), words::number);
    let states = || model.states().iter().take(6).map(|state| &state.name);
    let range = |name: &String| {
        let [low, high] = [MIN, MAX].map(|end| number(end.of(name)));
        if low == high {
            format!("{name} = {low}")
        } else {
            format!("{name} from {low} to {high}")
        }
    };
    let what = match table.text(TYPE, row).unwrap_or_default() {
        "fixed-point" => "a fixed point".into(),
        "equilibrium" => "an equilibrium".into(),
        "cycle" => format!("a cycle of period {}", number(PERIOD.into())),
        "invariant-circle" => "an invariant circle".into(),
        "torus" => "a torus".into(),
        "chaotic" => format!(
            "chaotic (exponent {})",
            words::digits(table.number(LYAPUNOV_1, row).unwrap_or(0.0), 2)
        ),
        _ => "of no kind that could be told".into(),
    };
    let (place, share) = (
        words::list(&Vec::from_iter(states().map(range))),
        table.number(SHARE, row).unwrap_or(0.0),
    );
    format!(
        "Attractor {} is {what}, with {place}; {} of the starts reach it.",
        number(ATTRACTOR.into()),
        percent(share)
    )
}

/// The fates over the first two sides of the grid, in the middle of any others.
fn panel(
    results: &Results<'_>,
    basins: &Table,
    attractors: &Table,
    axes: &[(usize, f64, f64)],
    rows: &[usize],
) -> Option<Panel> {
    let (model, parameters) = (
        &results.scenario(basins, rows[0]).model,
        results.parameters(basins, rows[0]),
    );
    let has_values = |state: &usize| {
        basins
            .number(&model.states()[*state].name, rows[0])
            .is_some()
    };
    let varied = Vec::from_iter((0..model.states().len()).filter(has_values));
    let values = |state: usize| basins.numbers(&model.states()[state].name);
    let levels = |&state: &usize| figures::distinct(basins, &model.states()[state].name, rows);
    let mut levels = Vec::from_iter(varied.iter().map(levels));
    let category = |row: usize| match basins.number(ATTRACTOR, row) {
        Some(number) if number <= MOST as f64 => Some(number as usize - 1),
        Some(_) => Some(MOST + FATES.len()),
        None => Some(
            MOST + FATES
                .iter()
                .position(|fate| Some(fate.1) == basins.text(FATE, row))?,
        ),
    };
    let names = (1..=MOST).map(|number| format!("basin {number}"));
    let names = names
        .chain(FATES.map(|fate| fate.1.to_owned()))
        .chain(["other basins".into()]);
    let own = results.rows_at(attractors, basins, rows[0]);
    let shown = [*varied.first()?, *varied.get(1).unwrap_or(&varied[0])];
    let [x, y] = state_axes(model, shown);
    let edges = |levels: &[f64]| {
        let half = 0.5 * (levels[levels.len() - 1] - levels[0]) / (levels.len().max(2) - 1) as f64;
        (levels[0] - half, levels[levels.len() - 1] + half)
    };
    if varied.len() == 1 {
        let cells = Vec::from_iter(rows.iter().map(|&row| category(row)));
        let map = CategoryMap::new(levels.swap_remove(0), [0.0], cells, names);
        let mut start = x;
        start.label = start.label + " at the start";
        return Some(Panel::new(start, Axis::categories([""])).with(map));
    }

    let middle = |k: usize| levels[k][levels[k].len() / 2];
    let mut cells = vec![None; levels[0].len() * levels[1].len()];
    let columns = Vec::from_iter(varied.iter().map(|&state| values(state)));
    for &row in rows
        .iter()
        .filter(|&&row| (2..varied.len()).all(|k| columns[k][row] == middle(k)))
    {
        let [i, j] = [0, 1].map(|k| levels[k].partition_point(|&level| level < columns[k][row]));
        cells[j * levels[0].len() + i] = category(row);
    }
    let bounds = [0, 1].map(|k| edges(&levels[k]));
    // The box that the study names is the same without its rounding errors.
    let bounds = [0, 1].map(|k| match axes.get(k) {
        Some(&(_, low, high))
            if (low - bounds[k].0).abs() + (high - bounds[k].1).abs() < 1e-9 * (high - low) =>
        {
            (low, high)
        }
        _ => bounds[k],
    });
    let mut panel = Panel::new(
        x.limits(bounds[0].0, bounds[0].1),
        y.limits(bounds[1].0, bounds[1].1),
    );
    let (xs, ys) = (&levels[0][..], &levels[1][..]);
    panel.push(CategoryMap::new(xs, ys, cells, names));
    add_nullclines(&mut panel, model, &parameters, bounds, true);
    for &row in own.iter().take(MOST) {
        let number = attractors.number(ATTRACTOR, row);
        let reaching = Vec::from_iter(
            rows.iter()
                .copied()
                .filter(|&start| basins.number(ATTRACTOR, start) == number),
        );
        let mut start = model.start(&parameters);
        let Some(&chosen) = reaching.get(reaching.len() / 2) else {
            continue;
        };
        varied
            .iter()
            .for_each(|&state| start[state] = values(state)[chosen]);
        let run = (model, &parameters[..], &start[..]);
        add_attractor(&mut panel, run, shown, attractors, row);
    }
    Some(panel)
}

/// Draws an attractor: a point from its row, and anything else by a run from a start in its basin.
fn add_attractor(
    panel: &mut Panel,
    (model, parameters, start): (&Model, &[f64], &[f64]),
    shown: [usize; 2],
    table: &Table,
    row: usize,
) {
    let (kind, period) = (
        table.text(TYPE, row).unwrap_or_default(),
        table.number(PERIOD, row),
    );
    let marked = |[x, y]: [Vec<f64>; 2]| {
        let mut tags = vec![String::new(); x.len()];
        tags[0] = table
            .number(ATTRACTOR, row)
            .map(words::number)
            .unwrap_or_default();
        Points::new(x, y)
            .tags(tags)
            .marker(Marker::Circle)
            .colour(Colour::BLACK)
            .label("attractor")
    };
    if matches!(kind, "fixed-point" | "equilibrium") {
        return panel.push(marked(
            shown.map(|state| table.pick(&model.states()[state].name, &[row])),
        ));
    }
    let is_map = model.dynamics() == limiar_model::Dynamics::Map;
    let Some([x, y]) = portrait::attractor(model, parameters, start, period, shown) else {
        return;
    };
    let label = Label::from(
        kind.replace('-', " ")
            .replace("other", "other attractor")
            .replace("chaotic", "chaotic attractor"),
    );
    let line = |x, y| Line::new(x, y).dash(Dash::Solid).label(label.clone());
    match (is_map, period) {
        (true, Some(_)) => panel.push(marked([x, y])),
        (true, None) => {
            let dots = Points::new(x, y).dense().marker(Marker::Square);
            panel.push(dots.colour(TRAIL).label(label));
        }
        (false, Some(_)) => panel.push(line(x, y).colour(Colour::BLACK)),
        (false, None) => panel.push(line(x, y).thin().colour(TRAIL)),
    }
}
