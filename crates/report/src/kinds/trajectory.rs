//! The findings and figures of `trajectory`.

use limiar_analysis::columns::{FINAL, MAX, MEAN, MIN, SUMMARY, T};
use limiar_analysis::kinds::trajectory::*;
use limiar_model::Model;
use limiar_plot::Figure;
use limiar_table::{Column, Statistic, words};

use super::portrait::add_portraits;
use super::sparse_rows::SparseRows;
use super::{MOST, Presentation, by_scenario, events, running, stages};
use crate::figures::{Chart, FigureSet, Mark, Part, magnitude, most_swinging};
use crate::results::Results;

/// The most quantities that get a panel each.
const PANELS: usize = 12;
/// The most points that each get panels with the members of an array as lines.
const ACROSS: usize = 4;

/// A panel for each of some quantities over time, or for each array of them.
fn apart(results: &Results<'_>, model: &Model, over_time: Chart, columns: &[Column]) -> Figure {
    let is_one_by_one = results.rows(SUMMARY) > ACROSS;
    let mut groups = results.condensed(
        model,
        columns,
        if is_one_by_one { MOST } else { usize::MAX },
    );
    if is_one_by_one {
        groups = groups.concat().chunks(1).map(<[_]>::to_vec).collect();
    }
    let part = Part::new(PANELS, groups.len(), "panel");
    groups.truncate(PANELS);
    let mut figure = over_time.grouped(&groups).figure(results);
    part.note(&mut figure);
    figure
}

/// The states over time. They share a panel unless one would lie flat on its floor, or hide another.
fn series(results: &Results<'_>, model: &Model, over_time: Chart, states: &[Column]) -> Figure {
    let summary = results.summary();
    if states
        .iter()
        .any(|state| model.array_of(&state.name).is_some())
        || results.has_seasons(summary, &Vec::from_iter(0..summary.rows()))
    {
        return apart(results, model, over_time, states);
    }
    let size = |name: &Column| {
        let table = results.table(TRAJECTORY_TABLE);
        table.map_or(0.0, |table| magnitude(table.numbers(name)))
    };
    let sizes: Vec<f64> = states.iter().map(size).collect();
    let largest = magnitude(&sizes);
    let chart = over_time.y(states);
    let apart = || chart.clone().together(false).figure(results);
    let are_few = states.len() <= 6;
    if are_few && sizes.iter().any(|size| 8.0 * size < largest) {
        return apart();
    }
    let together = chart.figure(results);
    let untangled = (are_few && most_swinging(&together) > 1).then(apart);
    // Apart, a sweep's points share the panels, and may tangle just as well.
    untangled
        .filter(|apart| most_swinging(apart) <= 1)
        .unwrap_or(together)
}

impl Presentation for Trajectory {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let (summary, runner) = (results.summary(), &self.runner);
        let after = match runner.transient > runner.from {
            true => "after the transient it",
            false => "it",
        };
        let mut sentences = by_scenario::<Self>(results, |rows, is_brief| {
            let model = &results.scenario(summary, rows[0]).model;
            let all = summary.schema.columns.iter();
            let names =
                all.filter_map(|column| Some(column.name.strip_suffix(FINAL.0)?.to_owned()));
            let own = names.filter(|name| summary.number(MIN.of(name), rows[0]).is_some());
            let column = |name: String| Column::named(model, &name).unwrap_or(Column::number(name));
            let names = (results.condensed(model, &Vec::from_iter(own.map(column)), MOST)).concat();
            let mut sentences = Vec::new();
            let mut ends = Vec::new();
            for Column { name, caption, .. } in names.iter().take(MOST) {
                let [end, low, high, mean] =
                    [FINAL, MIN, MAX, MEAN].map(|statistic| summary.pick(statistic.of(name), rows));
                let about = caption.about.as_ref();
                let named = about.map_or(name.to_owned(), |about| format!("{name} ({about})"));
                let [final_range, mean_range] =
                    [&end, &mean].map(|v| words::range(v.clone()).unwrap_or_default());
                match (rows.len(), is_brief) {
                    (_, true) => ends.push(format!("{name} {}", final_range)),
                    // The extremes of a total do not follow from those of its members.
                    (1, _) if low[0].is_nan() => sentences.push(format!(
                        "{named} ends at {}, and has mean {}.",
                        words::digits(end[0], 7),
                        words::number(mean[0])
                    )),
                    (1, _) => sentences.push(format!(
                        "{named} ends at {}; {after} stays between {} and {}, with mean {}.",
                        words::digits(end[0], 7),
                        words::digits(low[0], 7),
                        words::digits(high[0], 7),
                        words::number(mean[0])
                    )),
                    _ => sentences.push(format!(
                        "{named}: its final value {final_range}, and its mean {mean_range}."
                    )),
                }
            }
            if !ends.is_empty() {
                sentences.push(format!("At the end {}.", words::list(&ends)));
            }
            if names.len() > MOST {
                sentences.push(format!("The summary has {} more.", names.len() - MOST));
            }
            if events::is_forecast(model) || model.rules().iter().any(|rule| rule.set.is_empty()) {
                sentences.splice(0..0, events::findings(results, model, rows));
            } else if !model.rules().is_empty() {
                let events = words::range(summary.pick(EVENTS, rows));
                sentences.extend(events.map(|range| format!("The number of events {range}.")));
            }
            sentences
        });
        sentences.extend(SparseRows::find(results, self).map(|sparse| sparse.sentence()));
        sentences
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let (states, integrals) = self.states.split_at(self.own_states);
        let model = &self.runner.model;
        let is_forecast = events::is_forecast(model);
        let recorded = [&self.recorded, integrals].concat();
        if !self.times.is_empty() {
            let over_time = Chart::new(TRAJECTORY_TABLE).x([T]);
            let sparse = SparseRows::find(results, self);
            let mut add_series = |name: &str, mut figure: Figure| {
                for panel in &mut figure.panels {
                    if self.runner.is_map() {
                        panel.unblot();
                    }
                    if let Some(sparse) = &sparse {
                        panel.x.label = panel.x.label.clone() + sparse.caveat();
                    }
                }
                set.add(name, figure);
            };
            add_series(
                "trajectory",
                series(results, model, over_time.clone(), states),
            );
            if !recorded.is_empty() {
                add_series("recorded", apart(results, model, over_time, &recorded));
            }
            events::add_seasons(results, set);
            stages::add(results, set);
            // The weather drives a run across its phase plane, and two links of a chain say little.
            let has_plane = !is_forecast
                && model
                    .arrays()
                    .iter()
                    .all(|array| model.state(&array.members[0]).is_none());
            if let [first, others @ ..] = &states[..states.len().min(3)]
                && !others.is_empty()
                && has_plane
            {
                let portrait = Chart::new(TRAJECTORY_TABLE)
                    .x([first])
                    .y(others)
                    .together(false);
                let mark = if self.runner.is_map() {
                    Mark::Points
                } else if sparse.is_some() {
                    // Lines between such rows would cut across the orbit.
                    Mark::Dots
                } else {
                    Mark::Line
                };
                set.chart(results, "portrait", portrait.mark(mark));
            }
            add_portraits(results, set);
        }
        let is_settled = self.runner.transient > self.runner.from;
        let statistic = if is_settled { MEAN } else { FINAL };
        let states = results.condensed(model, &self.states, MOST).concat();
        let mut headline = Statistic::columns(&[statistic], &states);
        headline.truncate(MOST);
        if is_forecast {
            headline.splice(0..0, events::headline(results, model));
        } else if !model.rules().is_empty() {
            headline.push(EVENTS.column());
        }
        set.sweep(results, &headline);
    }

    fn methods(&self) -> String {
        running::methods(&self.runner)
    }
}
