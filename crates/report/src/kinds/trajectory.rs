//! The findings and figures of `trajectory`.

use limiar_analysis::columns::{FINAL, MAX, MEAN, MIN, T};
use limiar_analysis::kinds::trajectory::*;
use limiar_plot::Figure;
use limiar_table::{Column, Statistic, words};

use super::portrait::add_portraits;
use super::sparse_rows::SparseRows;
use super::{MOST, Presentation, by_scenario, running};
use crate::figures::{Chart, FigureSet, Mark, magnitude, most_swinging};
use crate::results::Results;

/// The states over time. They share a panel unless one would lie flat on its floor, or hide another.
fn series(results: &Results<'_>, over_time: Chart, states: &[Column]) -> Figure {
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
            let names = Vec::from_iter(
                names.filter(|name| summary.number(MIN.of(name), rows[0]).is_some()),
            );
            let mut sentences = Vec::new();
            let mut ends = Vec::new();
            for name in names.iter().take(MOST) {
                let [end, low, high, mean] =
                    [FINAL, MIN, MAX, MEAN].map(|statistic| summary.pick(statistic.of(name), rows));
                let about = model
                    .state(name)
                    .and_then(|i| model.states()[i].caption.about.as_ref());
                let named = about.map_or(name.to_owned(), |about| format!("{name} ({about})"));
                let [final_range, mean_range] =
                    [&end, &mean].map(|v| words::range(v.clone()).unwrap_or_default());
                match (rows.len(), is_brief) {
                    (_, true) => ends.push(format!("{name} {}", final_range)),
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
            if !model.rules().is_empty() {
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
            add_series("trajectory", series(results, over_time.clone(), states));
            if !recorded.is_empty() {
                let chart = over_time.y(&recorded).together(false);
                add_series("recorded", chart.figure(results));
            }
            if let [first, others @ ..] = &states[..states.len().min(3)]
                && !others.is_empty()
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
        let mut headline = Statistic::columns(&[statistic], &self.states);
        headline.truncate(6);
        if !self.runner.model.rules().is_empty() {
            headline.push(EVENTS.column());
        }
        set.sweep(results, &headline);
    }

    fn methods(&self) -> String {
        running::methods(&self.runner)
    }
}
