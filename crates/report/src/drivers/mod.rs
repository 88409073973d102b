//! What a scenario's driver adds to the findings and figures of its analysis, or puts in their place.

mod optimise;
mod uncertainty;

use std::collections::HashSet;

use limiar_analysis::Scenario;
use limiar_analysis::columns::SUMMARY;
use limiar_analysis::drivers::{AnyDriver, Drivers, Points, Sweep, Varied};
use limiar_plot::Axis;
use limiar_table::{Column, Content, words};

use crate::figures::FigureSet;
use crate::kinds::{describe_span, presentation};
use crate::results::Results;

/// What a study found, in a few sentences.
pub fn findings(results: &Results<'_>) -> Vec<String> {
    let own = |scenario: &Scenario| match &scenario.driver.inner {
        Some(AnyDriver::Uncertainty(_)) => uncertainty::findings(results),
        Some(AnyDriver::Optimise(driver)) => optimise::findings(driver, results),
        Some(AnyDriver::Find(driver)) => results.ranges(&driver.varied.keys),
        None if scenario.driver.ensemble.is_some() => Vec::new(),
        None => presentation(scenario).findings(results),
    };
    // What the user asked for by name comes first. The other drivers tell of it in their own way.
    let is_swept = |scenario: &&Scenario| scenario.driver.inner.is_none();
    let outputs = results
        .scenarios
        .iter()
        .filter(is_swept)
        .flat_map(Scenario::outputs);
    let mut seen = HashSet::new();
    let outputs = Vec::from_iter(outputs.filter(|column| seen.insert(&column.name)).cloned());
    let rest = results.leading().into_iter().flat_map(own);
    results.ranges(&outputs).into_iter().chain(rest).collect()
}

/// Adds a scenario's default figures.
pub fn figures(scenario: &Scenario, results: &Results<'_>, set: &mut FigureSet) {
    match &scenario.driver.inner {
        Some(AnyDriver::Uncertainty(driver)) => uncertainty::figures(driver, results, set),
        Some(AnyDriver::Optimise(driver)) => optimise::figures(driver, results, set),
        Some(AnyDriver::Find(_)) | None => {}
    }
    if scenario.driver.keeps_details() && results.rows(SUMMARY) > 0 {
        match scenario.driver.ensemble {
            Some(_) => set.sweep(results, &[]),
            None => presentation(scenario).figures(results, set),
        }
    }
}

/// How the points were chosen, in sentences for the methods section of a paper.
pub fn methods(driver: &Drivers) -> String {
    let inner = match &driver.inner {
        Some(AnyDriver::Uncertainty(driver)) => uncertainty::methods(driver),
        Some(AnyDriver::Optimise(driver)) => optimise::methods(driver),
        Some(AnyDriver::Find(_)) | None => String::new(),
    };
    format!("{inner} {}", swept(&driver.sweep))
        .trim()
        .to_owned()
}

fn swept(driver: &Sweep) -> String {
    let range = |(key, (low, high)): (&Column, (f64, f64))| {
        let range = words::from_to(low, high, 7);
        (key.content != Content::Text).then(|| format!("`{}` ({range})", key.name))
    };
    let varied = Vec::from_iter(driver.keys().iter().zip(driver.ranges()).filter_map(range));
    let (points, over) = (words::count(driver.size(), "point"), words::list(&varied));
    match varied.is_empty() {
        true => String::new(),
        false => format!("The analysis was repeated at {points} over {over}."),
    }
}

/// The axis of a column, which is logarithmic if the column is varied so.
fn varied_axis(varied: &Varied, column: &Column) -> Axis {
    let (mut axis, mut spans) = (
        crate::figures::axis(column),
        varied.keys.iter().zip(&varied.spans),
    );
    axis.log = spans.any(|(key, span)| key.name == column.name && span.is_log());
    axis
}

/// "`a` (1 to 3) and `b` (0.1 to 10, on a log scale)".
fn ranges(varied: &Varied) -> String {
    let each = varied.keys.iter().zip(&varied.spans);
    words::list(
        &each
            .map(|(key, span)| describe_span(&key.name, span))
            .collect::<Vec<_>>(),
    )
}
