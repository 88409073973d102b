//! Curves of a lattice study: totals and probes over the steps, cuts, and the summary over a sweep.

use super::pictures::some_steps;
use super::request::Request;
use crate::figures::{Album, Chart, Choice, Mark};
use crate::results::Results;
use crate::table::{Column, Content};

/// With more points than this, seeds apart, a study is about its summary and not about each run.
pub const FEW_POINTS: usize = 30;

/// The most probes, and cuts, that get a figure.
const FIGURES: usize = 4;

fn only(number: usize) -> [Choice; 1] {
    [Choice::Number(number as f64)]
}

pub fn add(results: &Results<'_>, request: &Request, album: &mut Album) {
    let summary = results.summary();
    let of_shown = |statistic: &str| -> Vec<String> {
        let name = |state| format!("{state}_{statistic}");
        request.shown.iter().map(name).collect()
    };
    let treated = (results.table("totals")).and_then(|totals| totals.column("treated_share"));
    let treated = treated.map(|column| column.name.clone());
    let statistic = if request.criteria.transient > 0 {
        "total_mean"
    } else {
        "total"
    };
    let headline = (of_shown(statistic).into_iter().chain(treated.clone()))
        .chain(["pattern".to_owned()])
        .chain((!request.criteria.persist.is_empty()).then(|| "extinction_step".to_owned()));
    let headline: Vec<Column> = headline
        .filter_map(|name| summary.column(&name).cloned())
        .collect();

    let keys = results
        .study
        .layout
        .keys
        .iter()
        .map(|key| key.name.as_str());
    let cases = summary.groups(
        0..summary.rows(),
        &keys.filter(|&key| key != "seed").collect::<Vec<_>>(),
    );
    if !results.swept().is_empty() {
        album.sweep(results, &headline);
    }
    if cases.len() > FEW_POINTS {
        return;
    }
    // Scenarios are what a study compares, so they share a panel.
    let compared = results.has_scenarios().then_some("scenario");
    let swept = results.swept().iter().filter(|key| key.name != "seed");
    let is_named = swept.clone().any(|key| key.content == Content::Text);
    let apart =
        swept.filter(|key| compared.is_some() && (!is_named || key.content == Content::Text));
    let apart: Vec<&str> = apart.map(|key| key.name.as_str()).collect();
    // A series that flips in every step inks its whole range, and would hide the others.
    let flips = summary.numbers("period").contains(&2.0) && cases.len() <= 5;
    let over_steps = |table| {
        let chart = Chart::new(table).x(["step"]).together(false);
        match flips {
            true => chart.panels(compared.iter().chain(&apart)),
            false => chart.series(compared).panels(&apart),
        }
    };
    let totals = of_shown("total").into_iter().chain(treated);
    album.chart(results, "totals", over_steps("totals").y(totals));
    for site in request.probes.iter().take(FIGURES) {
        let chart = over_steps("probes")
            .select("row", only(site.row))
            .select("col", only(site.col));
        let mut figure = chart.y(&request.shown).figure(results);
        figure.description = format!("The site at {site}, over the steps.");
        album.add(&format!("probe-{}-{}", site.row, site.col), figure);
    }
    let Some(fields) = results.table("fields").filter(|_| !request.cuts.is_empty()) else {
        return;
    };
    let steps = some_steps(fields, 6);
    for &row in request.cuts.iter().take(FIGURES) {
        let chart = (Chart::new("fields").x(["col"]).y(&request.shown))
            .select("row", only(row))
            .select("step", steps.iter().map(|&step| Choice::Number(step)))
            .series((steps.len() > 1).then_some("step"));
        let mut figure = chart.together(false).mark(Mark::Line).figure(results);
        figure.description = format!("The fields along row {row}.");
        album.add(&format!("cut-{row}"), figure);
    }
}
