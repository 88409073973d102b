//! The findings and figures of `[optimise]`.

mod figures;

use limiar_analysis::columns::STATUS;
use limiar_analysis::drivers::TRIALS_TABLE;
use limiar_analysis::drivers::optimise::*;
use limiar_table::{Column, columns, words};

use super::{FEW, ensemble, ranges};
use crate::results::{Results, limits};

pub use figures::figures;

pub const NONE: &str = "No point that was tried has a result and meets the constraints.";

/// The findings of one scenario, from its rows of the summary.
pub fn findings(driver: &Optimise, results: &Results<'_>, rows: &[usize]) -> Vec<String> {
    let summary = results.summary();
    let searches = summary.groups(rows.iter().copied(), &results.outer_keys());
    if searches.len() > FEW {
        return over_sweep(driver, results, &searches);
    }
    let told = |rows: &Vec<usize>| {
        let place = results.outer_heading(summary, rows[0]);
        match of_search(driver, results, rows) {
            sentences if place.is_empty() => sentences,
            sentences => vec![place + &sentences.join(" ")],
        }
    };
    searches.iter().flat_map(told).collect()
}

/// The keys that lie at an end of their ranges in a row of the summary.
fn at_ends<'a>(
    driver: &'a Optimise,
    results: &Results<'_>,
    row: usize,
) -> impl Iterator<Item = &'a Column> {
    let each = driver.varied.keys.iter().zip(&driver.varied.spans);
    each.filter_map(move |(key, span)| {
        let (value, low, high) = (results.summary().number(key, row)?, span.low(), span.high());
        ((value - low).min(high - value) <= 1e-6 * (high - low)).then_some(key)
    })
}

fn of_search(driver: &Optimise, results: &Results<'_>, rows: &[usize]) -> Vec<String> {
    let (summary, keys) = (results.summary(), &driver.varied.keys);
    if summary.number(&keys[0], rows[0]).is_none() {
        return vec![NONE.into()];
    }
    let aims = columns![..driver.aims().iter().map(|aim| &aim.column)];
    let point = |row| {
        format!(
            "{}, at {}",
            summary.describe(&aims, row),
            summary.describe(keys, row)
        )
    };
    match (driver.aims(), rows) {
        ([aim], &[row]) => {
            let mut sentences = match results.scenario(summary, row).driver.ensemble {
                Some(_) => under_chance(driver, aim, results, row),
                None => vec![format!("The {} found is {}.", superlative(aim), point(row))],
            };
            sentences.extend(at_ends(driver, results, row).map(|key| {
                format!(
                    "{} is at an end of its range, so a wider range may do better.",
                    key.name
                )
            }));
            sentences
        }
        (_, &[row]) => vec![format!(
            "There is no trade-off: one point is best on both, with {}.",
            point(row)
        )],
        _ => vec![format!(
            "The front has {}, from {}, to {}.",
            words::count(rows.len(), "point"),
            point(rows[0]),
            point(rows[rows.len() - 1]),
        )],
    }
}

/// The best policy over an ensemble: what it is, its statistics, and how sure its constraints are.
fn under_chance(driver: &Optimise, aim: &Aim, results: &Results<'_>, row: usize) -> Vec<String> {
    let summary = results.summary();
    let setting = |key: &Column| {
        Some(format!(
            "{} = {}",
            key.name,
            ensemble::value(results, summary, key, row)?
        ))
    };
    let settings = words::list(&Vec::from_iter(
        driver.varied.keys.iter().filter_map(setting),
    ));
    let subject = match driver.constraints() {
        [] => String::new(),
        all => format!(" of those with {}", words::list(all)),
    };
    let mut sentences = vec![format!(
        "The best choice found is {settings}: it has the {} {}{subject}.",
        superlative(aim),
        aim.column
            .caption
            .about
            .as_ref()
            .unwrap_or(&aim.column.name)
    )];
    sentences.extend(ensemble::of_row(results, row));
    let is_close = |(name, limit): (String, &str)| {
        let error = summary.number(results.errors(summary, summary.column(&name)?)?, row)?;
        let gap = summary.number(&name, row)? - results.evaluate(summary, row, limit)?;
        (gap.abs() < 2.0 * error).then(|| format!(
            "{name} is within two standard errors of its limit, {limit}, so its true value may lie beyond it; a stricter limit or more runs would be safer."
        ))
    };
    sentences.extend(
        driver
            .constraints()
            .iter()
            .flat_map(|text| limits(text))
            .filter_map(is_close),
    );
    sentences.extend(unconstrained(driver, aim, results, row));
    sentences
}

/// What the constraints cost: the best trial that breaks them, if it beats the answer.
fn unconstrained(
    driver: &Optimise,
    aim: &Aim,
    results: &Results<'_>,
    row: usize,
) -> Option<String> {
    let (summary, trials) = (results.summary(), results.table(TRIALS_TABLE)?);
    let outer = results.outer_heading(summary, row);
    let searches = trials.groups(0..trials.rows(), &results.outer_keys());
    let own = searches
        .into_iter()
        .find(|rows| results.outer_heading(trials, rows[0]) == outer)?;
    let costs = own
        .into_iter()
        .filter_map(|row| Some((aim.sign * trials.number(&aim.column, row)?, row)));
    let (cost, best) = costs.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (cost < aim.sign * summary.number(&aim.column, row)?).then_some(())?;
    let told = |column: &Column| {
        Some(format!(
            "{} = {}",
            column.name,
            ensemble::value(results, trials, column, best)?
        ))
    };
    let settings = Vec::from_iter(driver.varied.keys.iter().filter_map(told));
    let values = Vec::from_iter(judged(driver, results).iter().filter_map(told));
    Some(format!(
        "Without the constraints, the best that was tried is {}, with {}.",
        words::list(&settings),
        words::list(&values)
    ))
}

/// The aims, and the other columns of the summary that the constraints limit.
fn judged(driver: &Optimise, results: &Results<'_>) -> Vec<Column> {
    let aims = driver.aims().iter().map(|aim| aim.column.name.clone());
    let limited = driver
        .constraints()
        .iter()
        .flat_map(|text| limits(text))
        .map(|limit| limit.0);
    let mut columns = Vec::new();
    for column in aims
        .chain(limited)
        .filter_map(|name| results.summary().column(&name))
    {
        let is_key = results.swept().iter().any(|key| key.name == column.name);
        columns.extend((!is_key && !columns.contains(column)).then(|| column.clone()));
    }
    columns
}

fn over_sweep(driver: &Optimise, results: &Results<'_>, searches: &[Vec<usize>]) -> Vec<String> {
    let (summary, keys) = (results.summary(), &driver.varied.keys);
    let (found, lost): (Vec<usize>, Vec<usize>) =
        (searches.concat().into_iter()).partition(|&row| summary.number(&keys[0], row).is_some());
    let share = |part: usize| words::share(part, searches.len(), "point");
    let mut sentences = Vec::new();
    if !found.is_empty() {
        let opening = if driver.aims().len() == 1 {
            "At the best choice of each point,"
        } else {
            "Over the fronts,"
        };
        let columns = columns![..keys, ..judged(driver, results)];
        sentences.extend(
            columns
                .iter()
                .map(|column| format!("{opening} {}", ensemble::extremes(results, column, &found))),
        );
    }
    for key in keys.iter().filter(|_| driver.aims().len() == 1) {
        let ends = found
            .iter()
            .filter(|&&row| at_ends(driver, results, row).any(|own| own == key))
            .count();
        sentences.extend((ends > 0).then(|| {
            format!(
                "{} is at an end of its range at {}, where a wider range may do better.",
                key.name,
                share(ends)
            )
        }));
    }
    for rows in summary.groups(lost, &[STATUS]) {
        let status = summary.text(STATUS, rows[0]).unwrap_or_default();
        sentences.push(format!(
            "There is no answer, as the status is `{status}`, at {}{}.",
            share(rows.len()),
            results.among(&rows)
        ));
    }
    let place = results.scenario(summary, searches[0][0]).prefix();
    sentences
        .into_iter()
        .map(|sentence| format!("{place}{sentence}"))
        .collect()
}

/// "least" or "greatest".
fn superlative(aim: &Aim) -> &'static str {
    if aim.sign > 0.0 { "least" } else { "greatest" }
}

pub fn methods(driver: &Optimise) -> String {
    let aims: Vec<String> = (driver.aims().iter())
        .map(|aim| format!("the {} `{}`", superlative(aim), aim.column.name))
        .collect();
    let sought = match aims.len() {
        1 => aims.concat(),
        _ => format!("the trade-off between {}", words::list(&aims)),
    };
    let quoted = Vec::from_iter(driver.constraints().iter().map(|text| format!("`{text}`")));
    let constraints = match quoted.is_empty() {
        true => String::new(),
        false => format!(", subject to {}", words::list(&quoted)),
    };
    format!(
        "Differential evolution (Storn and Price 1997), with {} and seed {}, searched {} for {sought}{constraints}.",
        words::count(driver.evaluations, "evaluation"),
        driver.seed,
        ranges(&driver.varied),
    )
}
