//! What a lattice study found, in sentences.

use limiar_analysis::columns::{MAX, MIN, SCENARIO};
use limiar_analysis::kinds::lattice::*;
use limiar_table::{Column, Field, Table, columns, words};

use crate::kinds::is_kind;
use crate::results::Results;

/// Up to this many points, each has a sentence of its own.
pub const TOLD: usize = 12;

pub fn of_lattices(results: &Results<'_>, request: &Request, states: &[Column]) -> Vec<String> {
    let summary = results.summary();
    let finished =
        |&row: &usize| results.is_ok(row) && is_kind::<LatticeRun>(results.scenario(summary, row));
    let rows: Vec<usize> = (0..summary.rows()).filter(finished).collect();
    let mut sentences = match rows[..] {
        [] => return Vec::new(),
        [row] if summary.rows() == 1 => single(summary, row, request, states),
        _ if rows.len() <= TOLD => (rows.iter())
            .map(|&row| {
                let (name, totals) = (results.describe(summary, row), totals(summary, row, states));
                let treated =
                    treated(summary, row).map(|share| format!("; {share} treated per step"));
                format!(
                    "{name}: {}; totals {totals}{}.",
                    verdict(summary, row),
                    treated.unwrap_or_default()
                )
            })
            .collect(),
        _ => many(results, &rows, states),
    };
    if request.snapshots.count() == 0 && !request.chose_snapshots && summary.rows() == 1 {
        let last = request.criteria.steps;
        sentences.push(format!(
            "No fields were kept of so large a lattice; ask for them with snapshots = [{last}]."
        ));
    }
    sentences
}

fn verdict(summary: &Table, row: usize) -> String {
    let pattern = summary.text(PATTERN, row).unwrap_or_default();
    let number = |field: Field<usize>| summary.number(field, row);
    let detail = match (pattern, number(PERIOD), number(EXTINCTION_STEP)) {
        ("extinct", _, Some(step)) => format!(" since step {step}"),
        ("uniform", None, _) => " but changing in time".into(),
        ("uniform" | "periodic", Some(period @ 2.0..), _) => {
            format!(" with a period of {period} steps")
        }
        (_, _, Some(step)) => format!(", regrown after being lost at step {step}"),
        _ => String::new(),
    };
    let lost: Vec<&str> = summary
        .text(LOST, row)
        .unwrap_or_default()
        .split_whitespace()
        .collect();
    match lost.is_empty() || pattern == "extinct" {
        true => format!("{pattern}{detail}"),
        false => format!("{pattern}{detail}, without {}", words::list(&lost)),
    }
}

fn totals(summary: &Table, row: usize, states: &[Column]) -> String {
    let total = |state: &Column| {
        let total = summary.number(TOTAL.of(state), row)?;
        Some(format!("{} {}", state.name, words::number(total)))
    };
    let totals: Vec<String> = states.iter().take(6).filter_map(total).collect();
    totals.join(", ")
}

fn treated(summary: &Table, row: usize) -> Option<String> {
    let share = summary.number(TREATED_SHARE, row)?;
    Some(format!("{}% of the sites", words::digits(100.0 * share, 3)))
}

fn single(summary: &Table, row: usize, request: &Request, states: &[Column]) -> Vec<String> {
    let steps = words::count(request.criteria.steps as usize, "step");
    let ending = format!("After {steps} the lattice is {}.", verdict(summary, row));
    let state = |state: &Column| {
        let [total, min, max] = [TOTAL, MIN, MAX].map(|s| summary.number(s.of(state), row));
        let about = state
            .caption
            .about
            .as_ref()
            .map(|about| format!(" ({about})"));
        Some(format!(
            "{}{} {} over the sites, with a total of {}.",
            state.name,
            about.unwrap_or_default(),
            words::range([min?, max?])?,
            words::digits(total?, 6)
        ))
    };
    let after = request.criteria.transient;
    let treated = treated(summary, row).map(|share| match after {
        0 => format!("On average {share} are treated per step."),
        _ => format!("After step {after}, on average {share} are treated per step."),
    });
    [ending]
        .into_iter()
        .chain(states.iter().take(8).filter_map(state))
        .chain(treated)
        .collect()
}

fn many(results: &Results<'_>, rows: &[usize], states: &[Column]) -> Vec<String> {
    let summary = results.summary();
    let tally = |rows: &Vec<usize>| {
        let count = |pattern: &Pattern| {
            let count = summary.with_word(PATTERN, pattern.name(), rows).len();
            (count > 0).then(|| format!("{} {}", words::whole(count), pattern.name()))
        };
        let counts: Vec<String> = Pattern::ALL.iter().filter_map(count).collect();
        let name = summary
            .text(SCENARIO, rows[0])
            .unwrap_or("Patterns at the end");
        format!("{name}: {}.", words::list(&counts))
    };
    let scenarios = summary.groups(rows.iter().copied(), &[SCENARIO]);
    let totals = states.iter().take(6).map(|state| TOTAL.of(state));
    let names = totals.chain([TREATED_SHARE.into()]);
    let columns = columns![..names.filter_map(|name| summary.column(name))];
    let tallies = scenarios.iter().take(TOLD).map(tally);
    tallies.chain(results.ranges(&columns)).collect()
}
