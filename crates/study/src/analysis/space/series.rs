//! Curves of a lattice study: totals and probes over the steps, cuts, and the summary over a sweep.

use limiar_plot::{Figure, Panel};

use super::pictures::some_steps;
use super::request::Request;
use crate::figures::{self, Album, Chart, Choice, Mark, most_swinging};
use crate::results::Results;
use crate::table::{Column, Content};

/// With more points than this, seeds apart, a study is about its summary and not about each run.
pub const FEW_POINTS: usize = 30;

/// The most probes, and cuts, that get a figure.
const FIGURES: usize = 4;
/// The most cases that fit side by side.
const APART: usize = 6;

fn only(number: usize) -> [Choice; 1] {
    [Choice::Number(number as f64)]
}

fn of_shown(request: &Request, statistic: &str) -> Vec<String> {
    let name = |state| format!("{state}_{statistic}");
    request.shown.iter().map(name).collect()
}

/// The column of the treated share, if anything is treated.
fn treated(results: &Results<'_>) -> Option<String> {
    Some(
        results
            .table("totals")?
            .column("treated_share")?
            .name
            .clone(),
    )
}

/// The summary's columns that are drawn over a sweep.
fn headline(results: &Results<'_>, request: &Request) -> Vec<Column> {
    let (summary, criteria) = (results.summary(), &request.criteria);
    let mut names = of_shown(
        request,
        if criteria.transient > 0 {
            "total_mean"
        } else {
            "total"
        },
    );
    // What is left of a state that is lost at every point means nothing.
    names.retain(|name| {
        summary
            .numbers(name)
            .iter()
            .any(|total| total.abs() >= criteria.extinct_below)
    });
    names.extend(treated(results));
    names.push("pattern".into());
    names.extend((!criteria.persist.is_empty()).then(|| "extinction_step".into()));
    names
        .iter()
        .filter_map(|name| summary.column(name).cloned())
        .collect()
}

/// Whether series that swing fast would hide others. One that flips in every step inks its whole
/// range, and so does it alone.
fn is_tangled(figure: &Figure, flips: bool) -> bool {
    most_swinging(figure) > usize::from(!flips)
}

/// A chart over the steps, for a study of so many cases.
fn over_steps(results: &Results<'_>, chart: Chart, cases: usize) -> Figure {
    let chart = chart.x(["step"]).together(false);
    let swept = results.swept().iter().filter(|key| key.name != "seed");
    let is_named = swept.clone().any(|key| key.content == Content::Text);
    let swept = swept.filter(|key| !is_named || key.content == Content::Text);
    let swept = swept.map(|key| key.name.as_str());
    // Scenarios are what a study compares, so they share a panel.
    let compared = results.has_scenarios().then_some("scenario");
    let apart = swept.clone().filter(|_| compared.is_some());
    let figure = chart.clone().series(compared).panels(apart).figure(results);
    let flips = results.summary().numbers("period").contains(&2.0);
    let mut figure = match (2..=APART).contains(&cases) && is_tangled(&figure, flips) {
        true => chart
            .panels(compared.into_iter().chain(swept))
            .figure(results),
        false => figure,
    };
    // Irregular totals read better as the band that their lines make.
    if flips {
        figure.panels.iter_mut().for_each(Panel::unblot);
    }
    figure
}

pub fn add(results: &Results<'_>, request: &Request, album: &mut Album) {
    if !results.swept().is_empty() {
        album.sweep(results, &headline(results, request));
    }
    let (summary, mut keys) = (results.summary(), results.keys());
    keys.retain(|&key| key != "seed");
    let cases = summary.groups(0..summary.rows(), &keys).len();
    let Some(totals) = results.table("totals").filter(|_| cases <= FEW_POINTS) else {
        return;
    };
    let names = Vec::from_iter(
        of_shown(request, "total")
            .into_iter()
            .chain(treated(results)),
    );
    let mut figure = over_steps(results, Chart::new("totals").y(&names), cases);
    let each = (figure.panels.len() / names.len().max(1)).max(1);
    for (panels, name) in figure
        .panels
        .chunks_mut(each)
        .zip(of_shown(request, "total"))
    {
        for panel in panels {
            figures::tame_outbreak(&mut panel.y, totals.numbers(&name));
        }
    }
    album.add("totals", figure);
    for site in request.probes.iter().take(FIGURES) {
        let chart = Chart::new("probes")
            .select("row", only(site.row))
            .select("col", only(site.col));
        let mut figure = over_steps(results, chart.y(&request.shown), cases);
        figure.description = format!("The site at {site}, over the steps.");
        album.add(&format!("probe-{}-{}", site.row, site.col), figure);
    }
    add_cuts(results, request, album);
}

fn add_cuts(results: &Results<'_>, request: &Request, album: &mut Album) {
    let Some(fields) = results.table("fields").filter(|_| !request.cuts.is_empty()) else {
        return;
    };
    let steps = some_steps(fields, 6);
    for &row in request.cuts.iter().take(FIGURES) {
        let mut chart = (Chart::new("fields").x(["col"]).y(&request.shown))
            .select("row", only(row))
            .select("step", steps.iter().map(|&step| Choice::Number(step)))
            .series((steps.len() > 1).then_some("step"));
        // The seed of the snapshots.
        if let Some(seed) = fields.number("seed", 0) {
            chart = chart.select("seed", [Choice::Number(seed)]);
        }
        let mut figure = chart.together(false).mark(Mark::Line).figure(results);
        figure.description = format!("The fields along row {row}.");
        album.add(&format!("cut-{row}"), figure);
    }
}
