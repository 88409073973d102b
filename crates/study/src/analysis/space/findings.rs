//! What a lattice study found, in sentences.

use limiar_lattice::Pattern;

use super::request::Request;
use crate::results::Results;
use crate::table::{Column, Table};
use crate::words;

/// Up to this many points, each has a sentence of its own.
pub const TOLD: usize = 12;

pub fn of_lattices(results: &Results<'_>, request: &Request, states: &[Column]) -> Vec<String> {
    let summary = results.summary();
    let finished = |&row: &usize| results.is_ok(row);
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
    let pattern = summary.text("pattern", row).unwrap_or_default();
    let number = |name| summary.number(name, row);
    let detail = match (pattern, number("period"), number("extinction_step")) {
        ("extinct", _, Some(step)) => format!(" since step {step}"),
        ("uniform", None, _) => " but changing in time".into(),
        ("uniform" | "periodic", Some(period @ 2.0..), _) => {
            format!(" with a period of {period} steps")
        }
        (_, _, Some(step)) => format!(", regrown after being lost at step {step}"),
        _ => String::new(),
    };
    let lost: Vec<&str> = summary
        .text("lost", row)
        .unwrap_or_default()
        .split_whitespace()
        .collect();
    match lost.is_empty() || pattern == "extinct" {
        true => format!("{pattern}{detail}"),
        false => format!("{pattern}{detail}, without {}", words::list(&lost)),
    }
}

fn statistic(summary: &Table, row: usize, state: &Column, statistic: &str) -> Option<f64> {
    summary.number(&format!("{}_{statistic}", state.name), row)
}

fn totals(summary: &Table, row: usize, states: &[Column]) -> String {
    let total = |state: &Column| {
        let total = statistic(summary, row, state, "total")?;
        Some(format!("{} {}", state.name, words::number(total)))
    };
    let totals: Vec<String> = states.iter().take(6).filter_map(total).collect();
    totals.join(", ")
}

fn treated(summary: &Table, row: usize) -> Option<String> {
    let share = summary.number("treated_share", row)?;
    Some(format!("{}% of the sites", words::digits(100.0 * share, 3)))
}

fn single(summary: &Table, row: usize, request: &Request, states: &[Column]) -> Vec<String> {
    let steps = words::count(request.criteria.steps as usize, "step");
    let ending = format!("After {steps} the lattice is {}.", verdict(summary, row));
    let state = |state: &Column| {
        let [total, min, max] =
            ["total", "min", "max"].map(|name| statistic(summary, row, state, name));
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
            let alike = |row: &&usize| summary.text("pattern", **row) == Some(pattern.name());
            let count = rows.iter().filter(alike).count();
            (count > 0).then(|| format!("{} {}", words::whole(count), pattern.name()))
        };
        let counts: Vec<String> = Pattern::ALL.iter().filter_map(count).collect();
        let name = summary
            .text("scenario", rows[0])
            .unwrap_or("Patterns at the end");
        format!("{name}: {}.", words::list(&counts))
    };
    let scenarios = summary.groups(rows.iter().copied(), &["scenario"]);
    let names = states.iter().map(|state| format!("{}_total", state.name));
    let names = names.take(6).chain(["treated_share".to_owned()]);
    let columns: Vec<Column> = names
        .filter_map(|name| summary.column(&name).cloned())
        .collect();
    let tallies = scenarios.iter().take(TOLD).map(tally);
    tallies.chain(results.ranges(&columns)).collect()
}
