//! Curves of a lattice study: totals and probes over the steps, cuts, and the summary over a sweep.

use limiar_analysis::columns::{SCENARIO, SEED, T};
use limiar_analysis::kinds::lattice::*;
use limiar_plot::{Figure, Panel};
use limiar_table::{Column, Content, Name, Statistic, columns};

use super::pictures::{first_seeds, some_steps};
use crate::figures::{self, Chart, Choice, FigureSet, Mark, Part, most_swinging};
use crate::results::Results;

/// With more points than this, seeds apart, a study is about its summary and not about each run.
pub const FEW_POINTS: usize = 30;

/// The most probes, and cuts, that get a figure.
const FIGURES: usize = 4;
/// The most cases that fit side by side.
const APART: usize = 6;

fn only(number: usize) -> [Choice; 1] {
    [Choice::Number(number as f64)]
}

fn of_shown(request: &Request, statistic: Statistic) -> Vec<Name<'_>> {
    Vec::from_iter(request.shown.iter().map(|state| statistic.of(state)))
}

/// The column of the treated share, if anything is treated.
fn treated(results: &Results<'_>) -> Option<Name<'static>> {
    let column = results.table(TOTALS_TABLE)?.column(TREATED_SHARE);
    column.map(|_| TREATED_SHARE.into())
}

/// The summary's columns that are drawn over a sweep.
fn headline(results: &Results<'_>, request: &Request) -> Vec<Column> {
    let (summary, criteria) = (results.summary(), &request.criteria);
    let statistic = if criteria.transient > 0 {
        TOTAL_MEAN
    } else {
        TOTAL
    };
    let mut names = of_shown(request, statistic);
    // What is left of a state that is lost at every point means nothing.
    names.retain(|&name| figures::magnitude(summary.numbers(name)) >= criteria.extinct_below);
    names.extend(treated(results));
    names.push(PATTERN.into());
    names.extend((!criteria.persist.is_empty()).then(|| Name::from(EXTINCTION_STEP)));
    columns![..names.into_iter().filter_map(|name| summary.column(name))]
}

/// Whether series that swing fast would hide others. One that flips in every step inks its whole
/// range, and so does it alone.
fn is_tangled(figure: &Figure, flips: bool) -> bool {
    most_swinging(figure) > usize::from(!flips)
}

/// A chart over the steps, for a study of so many cases.
fn over_steps(results: &Results<'_>, chart: Chart, cases: usize) -> Figure {
    let has_time = results
        .table(TOTALS_TABLE)
        .is_some_and(|totals| totals.column(T).is_some());
    let has_dates = results
        .scenarios
        .iter()
        .all(|one| one.model.calendar().is_some());
    let x = if has_time && has_dates {
        Name::from(T)
    } else {
        STEP.into()
    };
    let chart = chart.x([x]).together(false);
    let swept = results.swept().iter().filter(|key| **key != SEED);
    let is_named = swept.clone().any(|key| key.content == Content::Text);
    let swept = swept.filter(|key| !is_named || key.content == Content::Text);
    let swept = swept.map(Name::from);
    // Scenarios are what a study compares, so they share a panel.
    let compared = results.has_scenarios().then_some(Name::from(SCENARIO));
    let apart = swept.clone().filter(|_| compared.is_some());
    let figure = chart.clone().series(compared).panels(apart).figure(results);
    let flips = results.summary().numbers(PERIOD).contains(&2.0);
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

pub fn add(results: &Results<'_>, request: &Request, set: &mut FigureSet) {
    if !results.swept().is_empty() {
        set.sweep(results, &headline(results, request));
    }
    let (summary, mut keys) = (results.summary(), results.keys());
    keys.retain(|&key| key != SEED);
    let cases = summary.groups(0..summary.rows(), &keys).len();
    let Some(totals) = results.table(TOTALS_TABLE).filter(|_| cases <= FEW_POINTS) else {
        return;
    };
    let names = Vec::from_iter(of_shown(request, TOTAL).into_iter().chain(treated(results)));
    let mut figure = over_steps(results, Chart::new(TOTALS_TABLE).y(names.clone()), cases);
    let each = (figure.panels.len() / names.len().max(1)).max(1);
    for (panels, name) in figure.panels.chunks_mut(each).zip(of_shown(request, TOTAL)) {
        for panel in panels {
            figures::tame_outbreak(&mut panel.y, totals.numbers(name));
        }
    }
    set.add("totals", figure);
    for site in request.probes.iter().take(FIGURES) {
        let chart = Chart::new(PROBES_TABLE)
            .select(ROW, only(site.row))
            .select(COL, only(site.col));
        let mut figure = over_steps(results, chart.y(&request.shown), cases);
        figure.description = format!("The site at {site}, over the steps.");
        set.add(&format!("probe-{}-{}", site.row, site.col), figure);
    }
    add_cuts(results, request, set);
}

fn add_cuts(results: &Results<'_>, request: &Request, set: &mut FigureSet) {
    let Some(fields) = results
        .table(FIELDS_TABLE)
        .filter(|_| !request.cuts.is_empty())
    else {
        return;
    };
    let (steps, (firsts, seeds)) = (some_steps(fields, 6), first_seeds(results, fields));
    let snapshots = Part::new(
        steps.len(),
        some_steps(fields, usize::MAX).len(),
        "snapshot",
    );
    for &row in request.cuts.iter().take(FIGURES) {
        let mut chart = (Chart::new(FIELDS_TABLE).x([COL]).y(&request.shown))
            .select(ROW, only(row))
            .select(STEP, steps.iter().map(|&step| Choice::Number(step)))
            .series((steps.len() > 1).then_some(STEP));
        // The seeds of the snapshots.
        let chosen = figures::distinct(fields, SEED, &firsts);
        if !chosen.is_empty() {
            chart = chart.select(SEED, chosen.into_iter().map(Choice::Number));
        }
        let mut figure = chart.together(false).mark(Mark::Line).figure(results);
        figure.description = format!("The fields along row {row}.");
        set.add_part(&format!("cut-{row}"), figure, &[seeds, snapshots]);
    }
}
