//! The findings and figures of `orbit`.

use limiar_analysis::Analysis;
use limiar_analysis::columns::{MEAN, MESSAGE, SCENARIO};
use limiar_analysis::kinds::orbit::*;
use limiar_plot::{Figure, Label, Panel, Points};
use limiar_table::{Column, Name, Table, words};

use super::running::method;
use super::{Presentation, by_scenario};
use crate::figures::{self, Chart, FigureSet, Mark};
use crate::results::Results;

/// The panels of a figure that shows each point by itself.
const PANELS: usize = 6;

impl Presentation for OrbitDiagram {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let mut sentences = by_scenario::<Self>(results, |rows, _| {
            let varies =
                |key: &&Column| summary.groups(rows.iter().copied(), &[&key.name]).len() > 1;
            match (
                rows,
                &Vec::from_iter(results.swept().iter().filter(varies))[..],
            ) {
                (&[row], _) => {
                    let time = summary
                        .number(PERIOD_TIME, row)
                        .map(|t| format!(", which takes a time of {}", words::digits(t, 6)));
                    let mean = |state: &Column| {
                        let mean = words::digits(summary.number(MEAN.of(state), row)?, 6);
                        Some(format!("{} = {mean}", MEAN.of(state)))
                    };
                    let means = Vec::from_iter(self.states.iter().filter_map(mean).take(6));
                    vec![format!(
                        "The orbit {}{}; {}.",
                        verdict(summary, row),
                        time.unwrap_or_default(),
                        words::list(&means)
                    )]
                }
                (_, [key]) if summary.text(*key, rows[0]).is_none() => {
                    vec![stretches(summary, key, rows)]
                }
                _ => {
                    let share = |(name, verb): (&str, &str)| {
                        let count = summary.with_word(BEHAVIOUR, name, rows).len();
                        (count > 0).then(|| format!("{verb} at {}", words::count(count, "point")))
                    };
                    let kinds = [
                        ("steady", "comes to rest"),
                        ("periodic", "is periodic"),
                        ("settling", "is still settling"),
                        ("no-period", "has no period"),
                    ];
                    vec![format!(
                        "The orbit {}.",
                        words::list(&Vec::from_iter(kinds.into_iter().filter_map(share)))
                    )]
                }
            }
        });
        let all = Vec::from_iter(0..summary.rows());
        let having = |behaviour: Behaviour| summary.with_word(BEHAVIOUR, behaviour.name(), &all);
        if !having(Behaviour::NoPeriod).is_empty() {
            let text = "An orbit without a period is chaotic, quasiperiodic or of a long period; the kind `lyapunov` tells which.";
            sentences.push(text.into());
        }
        match having(Behaviour::Settling)[..] {
            [] => {}
            [row] if all.len() == 1 => sentences.extend(summary.text(MESSAGE, row).map(|text| words::capitalised(text) + ".")),
            ref rows => sentences.push(format!(
                "At {} the run is still settling, as near a bifurcation; the summary's `message` says what `transient` is enough.",
                words::count(rows.len(), "point")
            )),
        }
        sentences
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let (summary, Some(table)) = (results.summary(), results.table(ORBIT_TABLE)) else {
            return;
        };
        // Each scenario is drawn over the parameter of which it has the most values.
        let mut across: Vec<Name<'_>> = Vec::new();
        for rows in summary.groups(0..summary.rows(), &[SCENARIO]) {
            let values = |key: &&Column| summary.groups(rows.iter().copied(), &[&key.name]).len();
            let longest = results.swept().iter().rev().max_by_key(values);
            let longest = longest.filter(|key| values(key) > PANELS);
            across.extend(
                longest
                    .map(Name::from)
                    .filter(|name| !across.contains(name)),
            );
        }
        if across.is_empty() {
            return set.add("orbit", scatter(self, results, table));
        }
        let keys = results.keys().into_iter();
        let others = Vec::from_iter(keys.filter(|key| !across.contains(key)));
        let states = &self.states[..self.states.len().min(4)];
        for x in across {
            let chart = Chart::new(ORBIT_TABLE).x([x]).y(states);
            let mut figure = chart
                .panels(others.clone())
                .mark(Mark::Dots)
                .together(false)
                .figure(results);
            if figure.panels.len() == states.len() {
                figure.columns = Some(1);
            }
            for panel in &mut figure.panels {
                panel.y.shared = true;
                if self.keeps_maxima() {
                    panel.y.label = panel.y.label.clone() + " (maxima)";
                }
            }
            let kept = if self.keeps_maxima() {
                "local maxima"
            } else {
                "values"
            };
            figure.description =
                format!("Orbit diagram: the {kept} after the transient, over {x}.");
            let part = figures::Part::new(states.len(), self.states.len(), "state");
            set.add_part("orbit", figure, &[part]);
        }
        // Over one parameter the diagram says it all.
        let is_plane = others.iter().any(|&key| key != SCENARIO);
        set.sweep(results, &self.summary()[..usize::from(is_plane)]);
    }

    fn methods(&self) -> String {
        let kept = match (self.keeps_maxima(), self.has_every()) {
            (true, _) => "local maxima of each state were located and",
            (_, true) => "states, one in each period of the model, were",
            _ => "states were",
        };
        format!(
            "{}. After a transient up to t = {}, the next {} {kept} kept. The period is the least number of them after which every state repeats.",
            method(&self.runner),
            words::digits(self.runner.transient, 9),
            words::whole(self.keep)
        )
    }
}

/// What the run in a row of the summary does, such as "has period 2".
fn verdict(summary: &Table, row: usize) -> String {
    match (summary.text(BEHAVIOUR, row), summary.number(PERIOD, row)) {
        (Some("steady"), _) => "comes to rest".into(),
        (Some("settling"), _) => "is still settling".into(),
        (_, Some(period)) => format!("has period {period}"),
        _ => "has no period".into(),
    }
}

/// The stretches of one swept parameter over which the verdict is the same.
fn stretches(summary: &Table, parameter: &Column, rows: &[usize]) -> String {
    let (values, mut rows) = (summary.numbers(parameter), rows.to_vec());
    let parameter = &parameter.name;
    rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    // A few points without a period, as at a bifurcation, are not worth a clause.
    let runs = rows.chunk_by(|&a, &b| verdict(summary, a) == verdict(summary, b));
    let mut runs = Vec::from_iter(
        runs.filter(|run| 100 * run.len() > rows.len())
            .map(<[usize]>::to_vec),
    );
    runs.dedup_by(|later, earlier| {
        let is_same = verdict(summary, later[0]) == verdict(summary, earlier[0]);
        is_same.then(|| earlier.append(later)).is_some()
    });
    let clause = |run: &Vec<usize>| {
        let [from, to] = [run[0], run[run.len() - 1]].map(|row| words::number(values[row]));
        let place = if from == to {
            format!("at {from}")
        } else {
            format!("from {from} to {to}")
        };
        format!("{} {place}", verdict(summary, run[0]))
    };
    let mut clauses = Vec::from_iter(runs.iter().take(6).map(clause));
    clauses.extend((runs.len() > 6).then(|| "changes further".to_owned()));
    let most = if runs.iter().map(Vec::len).sum::<usize>() < rows.len() {
        "Narrow windows aside, over"
    } else {
        "Over"
    };
    match clauses.is_empty() {
        true => format!("The period changes all along {parameter}."),
        false => format!("{most} {parameter} the orbit {}.", words::list(&clauses)),
    }
}

/// Each value against the one before it, or one state against another.
fn scatter(orbit: &OrbitDiagram, results: &Results<'_>, table: &Table) -> Figure {
    let mut figure = Figure::default();
    let slices = figures::points(results, table, PANELS);
    figures::Part::of(&slices, "case").note(&mut figure);
    for slice in slices {
        let (first, values) = (
            &orbit.states[0],
            table.pick(&orbit.states[0].name, &slice.rows),
        );
        let (mut axes, mut columns) = (
            [figures::axis(first), figures::axis(first)],
            [values.clone(), values],
        );
        if let Some(second) = orbit.states.get(1).filter(|_| !orbit.keeps_maxima()) {
            (axes[1], columns[1]) = (figures::axis(second), table.pick(second, &slice.rows));
            figure.description = "The states after the transient.".into();
        } else {
            let noun = if orbit.keeps_maxima() {
                "maximum"
            } else {
                "value"
            };
            for (axis, which) in axes.iter_mut().zip(["One", "Next"]) {
                *axis =
                    (Label::from(format!("{which} {noun} of ")) + figures::symbol(first)).into();
            }
            columns[0].pop();
            columns[1].remove(0);
            figure.description = format!("Each {noun} against the one before it.");
        }
        let ([x, y], [across, up]) = (axes, columns);
        let points = Points::new(across, up);
        let points = if slice.rows.len() > 300 {
            points.dense()
        } else {
            points
        };
        figure
            .panels
            .push(Panel::new(x, y).title(slice.label).with(points));
    }
    figure
}
