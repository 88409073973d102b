//! The findings and figures of `[ensemble]`.

mod figures;

use limiar_analysis::Scenario;
use limiar_analysis::drivers::Points;
use limiar_analysis::drivers::ensemble::*;
use limiar_analysis::kinds::AnyAnalysis;
use limiar_table::{Column, Content, Table, columns, words};

use super::FEW;
use crate::results::{Plain, Results};

pub use figures::figures;

/// The most statistics that are told of.
const TOLD: usize = 8;

/// A value to the digits that its standard error leaves, which itself has two.
fn with_error(value: f64, error: f64) -> String {
    let magnitude = |x: f64| x.abs().log10().floor();
    let digits = (magnitude(value) - magnitude(error) + 2.0).clamp(1.0, 7.0) as usize;
    format!(
        "{} ± {}",
        words::digits(value, digits),
        words::digits(error, 2)
    )
}

/// The value in a cell as a sentence gives it: as a date, or with its standard error and its unit.
pub fn value(results: &Results<'_>, table: &Table, column: &Column, row: usize) -> Option<String> {
    let value = table.number(column, row)?;
    let error = results
        .errors(table, column)
        .and_then(|errors| table.number(errors, row));
    let error = error.filter(|&error| error > 0.0);
    let calendar = results.calendar_of(table, column, &[row]);
    if let Some(date) = calendar.and_then(|own| own.dates.name(own.place(column, row, value))) {
        let days = error.map(|error| format!(" ± {} days", words::digits(error, 2)));
        return Some(date + &days.unwrap_or_default());
    }
    let unit = (column.caption.unit.as_ref()).map(|unit| format!(" {}", words::unit(unit)));
    // A search may end close to the edge of what is allowed, which rounding must not cross.
    let digits = if results.keys().contains(&column.into()) {
        7
    } else {
        4
    };
    let number = error.map_or(words::digits(value, digits), |error| {
        with_error(value, error)
    });
    Some(number + &unit.unwrap_or_default())
}

/// "cost (per hectare and season)".
fn named(column: &Column) -> String {
    let about = column.caption.about.as_ref();
    about.map_or(column.name.clone(), |about| {
        format!("{} ({about})", column.name)
    })
}

/// How often a condition holds, in plain words.
fn frequency(share: f64, runs: usize) -> String {
    let all = words::count(runs, "run");
    // The rule of three: a greater chance would have shown in so many runs 19 times of 20.
    let bound = words::digits(300.0 / runs as f64, 2);
    match share {
        0.0 if runs > 30 => {
            format!("in none of the {all}, which leaves room for a chance of up to {bound}%")
        }
        0.0 => format!("in none of the {all}"),
        1.0 => format!("in all {all}"),
        ..=0.2 => format!("in about 1 run of {}", words::digits(1.0 / share, 2)),
        _ => format!("in {}% of the runs", words::digits(100.0 * share, 3)),
    }
}

/// A sentence for each statistic of one row of the summary.
pub fn of_row(results: &Results<'_>, row: usize) -> Vec<String> {
    let summary = results.summary();
    let scenario = results.scenario(summary, row);
    let Some(ensemble) = &scenario.driver.ensemble else {
        return Vec::new();
    };
    let (known, empty): (Vec<&Column>, Vec<&Column>) = (ensemble.statistics.iter().take(TOLD))
        .partition(|&column| summary.number(column, row).is_some());
    let sentence = |column: &Column| {
        let value = value(results, summary, column, row).unwrap_or_default();
        let condition = Plain::new(scenario, column).and_then(|own| own.condition());
        let share = condition.zip(summary.number(column, row));
        let often =
            share.map(|(text, share)| format!(": {text} {}", frequency(share, ensemble.size())));
        format!("{} is {value}{}.", named(column), often.unwrap_or_default())
    };
    let names = words::list(&Vec::from_iter(empty.iter().map(|column| &column.name)));
    let lack = (!empty.is_empty()).then(|| {
        format!("There is no value of {names}: runs failed, or too few have what is needed.")
    });
    known
        .into_iter()
        .map(sentence)
        .chain(lack)
        .chain(more(ensemble))
        .collect()
}

fn more(ensemble: &Ensemble) -> Option<String> {
    let more = ensemble.statistics.len().saturating_sub(TOLD);
    (more > 0).then(|| format!("The summary has {} more.", words::whole(more)))
}

/// Where a statistic is least and greatest among some rows of the summary.
pub fn extremes(results: &Results<'_>, column: &Column, rows: &[usize]) -> String {
    let summary = results.summary();
    let calendar = results.calendar_of(summary, column, rows);
    let values =
        (calendar.as_ref()).map_or(summary.pick(column, rows), |own| own.pick(column, rows));
    let ends = || {
        let (low, high) = words::ends(values.iter().copied())?;
        let row = |end: f64| Some(rows[values.iter().position(|&own| own == end)?]);
        let at = |row: usize| {
            let point = summary.describe(&columns![..results.outer()], row);
            Some(format!(
                "{} (at {point})",
                value(results, summary, column, row)?
            ))
        };
        Some(match low == high {
            true => {
                let date = calendar.as_ref().and_then(|own| own.dates.name(low));
                format!(
                    "is {} throughout",
                    date.or(value(results, summary, column, row(low)?))?
                )
            }
            false => format!("runs from {} to {}", at(row(low)?)?, at(row(high)?)?),
        })
    };
    let lacking = values.iter().filter(|value| value.is_nan()).count();
    let share = words::share(lacking, rows.len(), "point");
    match (ends(), lacking) {
        (None, _) => format!("{} has no value at any point.", named(column)),
        (Some(ends), 0) => format!("{} {ends}.", named(column)),
        (Some(ends), _) => format!("{} {ends}; it has no value at {share}.", named(column)),
    }
}

/// The statistics of one scenario that has no other driver than a sweep, from its rows of the summary.
pub fn findings(ensemble: &Ensemble, results: &Results<'_>, rows: &[usize]) -> Vec<String> {
    let summary = results.summary();
    if summary.rows() == 1 {
        return of_row(results, 0);
    }
    if rows.len() == 1 || summary.rows() <= FEW {
        let told = |&row: &usize| results.heading(summary, row) + &of_row(results, row).join(" ");
        return rows.iter().map(told).collect();
    }
    let each = ensemble.statistics.iter().take(TOLD);
    let told = each
        .map(|column| extremes(results, column, rows))
        .chain(more(ensemble));
    told.map(|sentence| results.scenario(summary, rows[0]).prefix() + &sentence)
        .collect()
}

/// "1,000 runs, 20 for each of 50 combinations of r and K".
fn runs(ensemble: &Ensemble, quote: &str) -> String {
    let (all, members) = (words::count(ensemble.size(), "run"), ensemble.over.size());
    let set = ensemble
        .over
        .keys()
        .iter()
        .filter(|key| key.content != Content::Text);
    let mut names = Vec::from_iter(set.map(|key| format!("{quote}{}{quote}", key.name)));
    let noun = if names.len() > 1 {
        "combination"
    } else {
        "value"
    };
    if names.len() > TOLD {
        let rest = names.split_off(TOLD - 2).len();
        names.push(format!("{rest} more"));
    }
    let (members, names) = (words::count(members, noun), words::list(&names));
    match ensemble.runs {
        _ if names.is_empty() => all,
        1 => format!("{all}, which differ in {names}"),
        each => format!(
            "{all}, {} for each of {members} of {names}",
            words::whole(each)
        ),
    }
}

/// What the statistics of a study rest on, and which runs failed.
pub fn basis(results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    let ensembles = results
        .scenarios
        .iter()
        .filter_map(|one| one.driver.ensemble.as_ref());
    let mut sizes = Vec::from_iter(ensembles.clone().map(|ensemble| runs(ensemble, "")));
    sizes.dedup();
    let mut statistics = ensembles.flat_map(|ensemble| &ensemble.statistics);
    let errors = match statistics.any(|column| results.errors(summary, column).is_some()) {
        true => "; ± gives one standard error",
        false => "",
    };
    let mut sentences = match &sizes[..] {
        [] => return Vec::new(),
        [runs] => vec![format!("Each statistic is of {runs}{errors}.")],
        _ => vec![format!(
            "The number of runs differs between the scenarios{errors}."
        )],
    };
    let [failed, all] = [FAILED, RUNS].map(|field| {
        let counts = summary
            .numbers(field)
            .iter()
            .filter(|count| !count.is_nan());
        counts.sum::<f64>() as usize
    });
    let share = words::share(failed, all, "run");
    sentences
        .extend((failed > 0).then(|| format!("{share} failed; runs.csv says which, and why.")));
    sentences
}

/// That a run under chance, with no ensemble around it, is one of many.
pub fn caveat(scenario: &Scenario) -> Option<&'static str> {
    let model = &scenario.model;
    let is_random = match &scenario.analysis {
        AnyAnalysis::Trajectory(_) | AnyAnalysis::Treatments(_) => {
            model.has_draws() || model.has_noise()
        }
        AnyAnalysis::Values(_) | AnyAnalysis::LatticeRun(_) => model.has_draws(),
        _ => false,
    };
    let is_repeated = scenario.driver.keys().iter().any(|key| key.name == "seed");
    (is_random && !is_repeated && scenario.driver.ensemble.is_none()).then_some(
        match scenario.driver.size() {
            1 => "This is one run of many that chance could give.",
            _ => "Each point is one run of many that chance could give.",
        },
    )
}

pub fn methods(ensemble: &Ensemble) -> String {
    let each = ensemble.statistics.iter().zip(&ensemble.formulas);
    let mut formulas = Vec::from_iter(
        each.take(TOLD)
            .map(|(column, formula)| format!("`{}` = `{formula}`", column.name)),
    );
    formulas.extend((ensemble.statistics.len() > TOLD).then(|| "others".into()));
    let seeds = ensemble.seed.map(|seed| {
        format!(" Their seeds were derived from the seed {seed}, and were the same at every point.")
    });
    format!(
        "Each point was an ensemble of {}.{} The statistics were {}; the standard error of a mean treats the runs as independent.",
        runs(ensemble, "`"),
        seeds.unwrap_or_default(),
        words::list(&formulas),
    )
}
