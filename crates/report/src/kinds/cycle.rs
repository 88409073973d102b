//! The findings and figures of `cycle`.

use limiar_analysis::FEW;
use limiar_analysis::columns::{MAX, MEAN, MIN, SCENARIO, STABLE, T};
use limiar_analysis::kinds::cycle::*;
use limiar_plot::{Band, Dash, Figure, Line, Panel};
use limiar_table::{Column, Content, Name, words};

use super::Presentation;
use super::stability::swept_in;
use crate::figures::{self, Chart, FigureSet};
use crate::results::Results;

pub const METHOD: &str = "Cycles were found by multiple shooting with the variational equations";

/// A list with a phrase for each state, as far as a sentence can hold them.
fn shortened(mut phrases: Vec<String>) -> String {
    if phrases.len() > 2 * FEW {
        let rest = phrases.split_off(FEW).len();
        phrases.push(format!("{rest} more"));
    }
    words::list(&phrases)
}

impl Presentation for CycleSearch {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let table = results.summary();
        let rows = table.rows_where(|row| table.number(PERIOD, row).is_some());
        if rows.is_empty() {
            return vec!["No cycle was found.".into()];
        }
        if table.rows() > FEW {
            let share = words::share(rows.len(), table.rows(), "point");
            let ranges = results.ranges(&cycle_columns(&self.states, &self.time, &[MIN, MAX]));
            return [vec![format!("{share} have a cycle.")], ranges].concat();
        }
        let sentences = |&row: &usize| {
            let number =
                |name: Name<'_>, digits| table.number(name, row).map(|x| words::digits(x, digits));
            let range = |state: &Column| {
                let [low, high] = [MIN, MAX].map(|end| number(end.of(state), 6));
                Some(format!("{} from {} to {}", state.name, low?, high?))
            };
            let modulus = |k| {
                number(Name::from(&multiplier(k)[0]), 6)
                    .filter(|text| text != "0")
                    .unwrap_or("nearly 0".into())
            };
            [
                format!(
                    "{}{} of period {}, with {}.",
                    results.heading(table, row),
                    if table.holds(STABLE, row) {
                        "A stable cycle"
                    } else {
                        "A closed orbit"
                    },
                    number(PERIOD.into(), 8).unwrap_or_default(),
                    shortened(self.states.iter().filter_map(range).collect()),
                ),
                format!(
                    "The moduli of its Floquet multipliers are {}.",
                    shortened((1..=self.states.len()).map(modulus).collect())
                ),
            ]
        };
        rows.iter().flat_map(sentences).collect()
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        if ranges(self, results, set).is_some() {
            return;
        }
        let model = &results.scenario(results.summary(), 0).model;
        let states = &results.condensed(model, &self.states, 2 * FEW).concat();
        set.sweep(results, &cycle_columns(&self.states, &self.time, &[MAX]));
        let chart = Chart::new(CYCLE_TABLE).together(false);
        set.chart(results, "cycle", chart.clone().x([T]).y(states));
        set.chart(results, "portrait", chart.x(&states[..1]).y(&states[1..]));
    }

    fn methods(&self) -> String {
        format!(
            "{METHOD}, from a guess that a run from the start gave, at a relative tolerance of 1e-12."
        )
    }
}

/// Each state's range, and the period, over the one parameter that each scenario sweeps.
fn ranges(search: &CycleSearch, results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let table = results.summary();
    let mut sweeps = Vec::new();
    let slices = figures::slices(table, 0..table.rows(), &[SCENARIO], 12);
    let part = figures::Part::of(&slices, "scenario");
    for slice in slices {
        match swept_in(results, table, &slice.rows)[..] {
            [(swept, 4..)] if swept.content != Content::Text => sweeps.push((swept, slice)),
            _ => return None,
        }
    }
    let is_shared = sweeps.iter().all(|sweep| sweep.0 == sweeps[0].0);
    let period = cycle_columns(&[], &search.time, &[]).remove(0);
    for column in search.states.iter().take(10).chain([&period]) {
        let panel = |(swept, slice): &(&Column, figures::Slice)| {
            let x = table.pick(*swept, &slice.rows);
            let mut panel = Panel::new(
                figures::swept_axis(table, swept, &slice.rows),
                figures::axis(column).shared(),
            );
            if is_shared {
                panel = panel.title(slice.label.clone());
            }
            if *column == period {
                return panel.with(Line::new(x, table.pick(PERIOD, &slice.rows)));
            }
            let [low, high, mean] =
                [MIN, MAX, MEAN].map(|end| table.pick(end.of(column), &slice.rows));
            (panel.with(Band::new(x.clone(), low.clone(), high.clone())))
                .with(Line::new(x.clone(), low).label("extremes"))
                .with(Line::new(x.clone(), high).label("extremes"))
                .with(Line::new(x, mean).label("mean").dash(Dash::Dotted))
        };
        let figure = Figure::new(sweeps.iter().map(panel));
        set.add_part(&format!("cycle-{}", column.name), figure, &[part]);
    }
    Some(())
}
