//! What a scenario's driver adds to the findings and figures of its analysis, or puts in their place.

mod ensemble;
mod find;
mod optimise;
mod trials;
mod uncertainty;

use std::collections::HashSet;

use limiar_analysis::Scenario;
use limiar_analysis::columns::{SCENARIO, SUMMARY};
use limiar_analysis::drivers::{AnyDriver, Drivers, Points, Sweep, Varied};
use limiar_plot::Axis;
use limiar_table::{Column, Content, words};

use crate::figures::FigureSet;
use crate::kinds::{describe_span, presentation};
use crate::results::Results;

/// Up to this many points of a sweep each get sentences of their own.
const FEW: usize = 4;

/// What a study found, in a few sentences.
pub fn findings(results: &Results<'_>) -> Vec<String> {
    // What the user asked for by name comes first. The other drivers tell of it in their own way.
    let is_plain = |one: &&Scenario| one.driver.inner.is_none() && one.driver.ensemble.is_none();
    let outputs = (results.scenarios.iter().filter(is_plain)).flat_map(Scenario::outputs);
    let mut seen = HashSet::new();
    let outputs = Vec::from_iter(outputs.filter(|column| seen.insert(&column.name)).cloned());
    let mut findings = results.ranges(&outputs);

    let summary = results.summary();
    for rows in summary.groups(0..summary.rows(), &[SCENARIO]) {
        let driver = &results.scenario(summary, rows[0]).driver;
        findings.extend(match (&driver.inner, &driver.ensemble) {
            (Some(AnyDriver::Optimise(own)), _) => optimise::findings(own, results, &rows),
            (Some(AnyDriver::Find(own)), _) => find::findings(own, results, &rows),
            (None, Some(own)) => ensemble::findings(own, results, &rows),
            (Some(AnyDriver::Uncertainty(_)), _) | (None, None) => Vec::new(),
        });
    }
    let leading = results.leading();
    let searches = leading
        .iter()
        .any(|one| matches!(one.driver.inner, Some(AnyDriver::Optimise(_))));
    findings.extend((searches && summary.rows() == 0).then(|| optimise::NONE.into()));
    findings.extend(uncertainty::findings(results));
    for scenario in leading.iter().filter(|one| one.driver.ensemble.is_none()) {
        // A search has an analysis to tell of if it has found one point.
        if scenario.driver.searches()
            && summary.rows() == 1
            && results.is_ok(0)
            && scenario.driver.keeps_details()
        {
            findings.extend(results.ranges(scenario.outputs()));
        } else if scenario.driver.inner.is_some() {
            continue;
        }
        findings.extend(presentation(scenario).findings(results));
    }
    findings.extend(ensemble::basis(results));
    let advice = |one: &Scenario| {
        let place = if leading.len() > 1 {
            one.prefix()
        } else {
            String::new()
        };
        let caveat = ensemble::caveat(one)?;
        Some(format!(
            "{place}{caveat} Another `seed` gives another, and [ensemble] gives their spread."
        ))
    };
    findings.extend(results.scenarios.iter().find_map(advice));
    findings
}

/// Adds a scenario's default figures.
pub fn figures(scenario: &Scenario, results: &Results<'_>, set: &mut FigureSet) {
    let (driver, first) = (&scenario.driver, set.figures.len());
    match &driver.inner {
        Some(AnyDriver::Uncertainty(own)) => uncertainty::figures(own, results, set),
        Some(AnyDriver::Optimise(own)) => optimise::figures(own, results, set),
        Some(AnyDriver::Find(own)) => find::figures(own, results, set),
        None => {}
    }
    // The runs along a threshold curve have nothing in common to show.
    let is_curve = matches!(driver.inner, Some(AnyDriver::Find(_))) && !driver.swept().is_empty();
    let has_points = (0..results.rows(SUMMARY)).any(|row| !driver.searches() || results.is_ok(row));
    if driver.keeps_details() && has_points && !is_curve {
        match &driver.ensemble {
            Some(own) => {
                // A scenario without an ensemble draws the statistics with its own columns.
                let are_alike = results
                    .scenarios
                    .iter()
                    .all(|one| one.driver.ensemble.is_some());
                if driver.inner.is_none() && are_alike {
                    set.sweep(results, &[]);
                }
                ensemble::figures(own, results, set);
            }
            None => presentation(scenario).figures(results, set),
        }
    }
    // A figure travels without the findings. A lattice's is known to be one picture of many.
    let caveat = ensemble::caveat(scenario).filter(|_| !scenario.model.is_lattice());
    for (_, figure) in &mut set.figures[first..] {
        figure.notes.extend(caveat.map(str::to_owned));
    }
}

/// How the points were chosen, in sentences for the methods section of a paper.
pub fn methods(driver: &Drivers) -> String {
    let inner = driver.inner.as_ref().map(|inner| match inner {
        AnyDriver::Uncertainty(own) => uncertainty::methods(own, driver.ensemble.is_some()),
        AnyDriver::Optimise(own) => optimise::methods(own),
        AnyDriver::Find(own) => find::methods(own),
    });
    let levels = [
        driver.ensemble.as_ref().map(ensemble::methods),
        inner,
        Some(swept(&driver.sweep)),
    ];
    Vec::from_iter(levels.into_iter().flatten())
        .join(" ")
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
    let each = varied
        .keys
        .iter()
        .zip(&varied.spans)
        .zip(&varied.distributions);
    let told = each.map(|((key, span), distribution)| match distribution {
        Some(law) => format!(
            "`{}` (`{law}`, {})",
            key.name,
            words::from_to(span.low(), span.high(), 3)
        ),
        None => describe_span(&key.name, span),
    });
    words::list(&Vec::from_iter(told))
}
