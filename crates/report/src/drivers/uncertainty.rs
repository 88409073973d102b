//! The findings and figures of `[uncertainty]`.

use limiar_analysis::columns::{MESSAGE, PARAMETER, SCENARIO};
use limiar_analysis::drivers::Points as _;
use limiar_analysis::drivers::uncertainty::*;
use limiar_plot::{Axis, Bars, Figure, Panel, Points};
use limiar_table::{Column, Content, Field, Name, Table, words};

use super::{FEW, ranges, varied_axis};
use crate::figures::{Chart, FigureSet, Part, axis, distinct, symbol};
use crate::results::Results;

/// The most outputs that are described or drawn, and the most runs in a scatter.
const OUTPUTS: usize = 9;
const DOTS: usize = 1000;
/// The most parameters that an output is drawn against.
const PANELS: usize = 12;

/// One output in one scenario, at one point of its sweep.
struct Output<'a> {
    column: &'a Column,
    /// Its scenario and its point of the sweep, in words; none in a study without them.
    scenario: Option<String>,
    /// Its rows of `indices`, and its scenario's rows of the summary.
    rows: Vec<usize>,
    runs: Vec<usize>,
}

/// The first outputs, with the user's own ahead of the analysis's.
fn outputs<'a>(results: &'a Results<'_>, indices: &'a Table) -> (Vec<Output<'a>>, Part) {
    let summary = results.summary();
    let (outer, place) = (results.outer_keys(), |table, row| {
        results.outer_heading(table, row)
    });
    let scenarios = summary.groups(0..summary.rows(), &outer);
    let output = |rows: Vec<usize>| {
        let own = place(indices, rows[0]);
        let runs = (scenarios.iter()).find(|runs| place(summary, runs[0]) == own);
        let scenario = own.strip_suffix(": ").map(str::to_owned);
        Some(Output {
            column: summary.schema.column(indices.text(OUTPUT, rows[0])?)?,
            scenario,
            runs: runs?.clone(),
            rows,
        })
    };
    let mut groups = indices.groups(0..indices.rows(), &[&outer[..], &[OUTPUT.into()]].concat());
    groups.sort_by_cached_key(|rows| {
        let own = results.scenario(indices, rows[0]).outputs().iter();
        !own.map(|column| Some(&*column.name))
            .any(|name| name == indices.text(OUTPUT, rows[0]))
    });
    let part = Part::new(OUTPUTS, groups.len(), "result");
    (
        groups
            .into_iter()
            .filter_map(output)
            .take(OUTPUTS)
            .collect(),
        part,
    )
}

pub fn findings(results: &Results<'_>) -> Vec<String> {
    let Some(indices) = results.table(INDICES_TABLE) else {
        return Vec::new();
    };
    if is_over_sweep(results, indices) {
        return over_sweep(results, indices);
    }
    let finding = |output: &Output<'_>| {
        let place = output.scenario.as_ref().map(|name| format!("{name}: "));
        let mut values = sound(results.summary(), output.column, &output.runs);
        values.retain(|value| !value.is_nan());
        let unit = output
            .column
            .caption
            .unit
            .as_ref()
            .map(|unit| format!(" (in {})", words::unit(unit)));
        let name = output.column.name.clone() + &unit.unwrap_or_default();
        let place = place.unwrap_or_default();
        format!(
            "{place}{name} {}. {}",
            spread(values, output.runs.len(), noun(results)),
            ranking(indices, &output.rows)
        )
    };
    outputs(results, indices).0.iter().map(finding).collect()
}

/// Whether a sweep has too many points to tell of each.
fn is_over_sweep(results: &Results<'_>, indices: &Table) -> bool {
    let points = indices
        .groups(0..indices.rows(), &results.outer_keys())
        .len();
    !results.outer().is_empty() && points > FEW
}

/// The index by which parameters are ranked, and its name.
fn measure(indices: &Table) -> (Field<f64>, &'static str) {
    match indices.numbers(TOTAL).iter().any(|share| !share.is_nan()) {
        true => (TOTAL, "total share of the variance"),
        false => (PRCC, "partial rank correlation"),
    }
}

/// For each output, the range of each parameter's index over the sweep.
fn over_sweep(results: &Results<'_>, indices: &Table) -> Vec<String> {
    let (measure, words) = measure(indices);
    let finding = |rows: &Vec<usize>| {
        let range = |rows: Vec<usize>| {
            Some((
                indices.text(PARAMETER, rows[0])?,
                words::ends(indices.pick(measure, &rows))?,
            ))
        };
        let mut ranges = Vec::from_iter(
            indices
                .groups(rows.iter().copied(), &[PARAMETER])
                .into_iter()
                .filter_map(range),
        );
        let size = |&(_, (low, high)): &(&str, (f64, f64))| low.abs().max(high.abs());
        ranges.sort_by(|a, b| size(b).total_cmp(&size(a)));
        let each = Vec::from_iter(
            ranges
                .iter()
                .take(PANELS)
                .map(|(name, (low, high))| format!("{name} {low:.2} to {high:.2}")),
        );
        let points = indices.groups(rows.iter().copied(), &results.outer_keys());
        let lacking = points
            .iter()
            .filter(|rows| indices.text(MESSAGE, rows[0]).is_some())
            .count();
        let share = words::share(lacking, points.len(), "point");
        let lacking =
            (lacking > 0).then(|| format!(" It has no indices at {share}; indices.csv says why."));
        let (place, name) = (
            results.scenario(indices, rows[0]).prefix(),
            indices.text(OUTPUT, rows[0]).unwrap_or_default(),
        );
        match each.is_empty() {
            true => format!("{place}{name} has no indices at any point; indices.csv says why."),
            false => format!(
                "{place}For {name}, the {words} of each parameter over the sweep: {}.{}",
                each.join(", "),
                lacking.unwrap_or_default()
            ),
        }
    };
    indices
        .groups(0..indices.rows(), &[SCENARIO, OUTPUT])
        .iter()
        .take(OUTPUTS)
        .map(finding)
        .collect()
}

/// A panel for each output, with each parameter's index over the swept parameter that has most values.
fn add_curves(results: &Results<'_>, indices: &Table, set: &mut FigureSet) -> Option<()> {
    let (rows, (measure, words)) = (Vec::from_iter(0..indices.rows()), measure(indices));
    let values = |key: &&Column| {
        (
            key.content != Content::Text,
            distinct(indices, *key, &rows).len(),
        )
    };
    let x = results.outer().into_iter().max_by_key(values)?;
    let chart = Chart::new(INDICES_TABLE)
        .x([x])
        .y([measure])
        .series([PARAMETER]);
    let mut figure = chart.figure(results);
    for panel in &mut figure.panels {
        panel.y = Axis::new(words::capitalised(words)).shared();
    }
    figure.description =
        "How much each parameter matters over the sweep, with 95% bootstrap intervals.".into();
    set.add("indices", figure);
    Some(())
}

/// What a row of the summary stands for.
fn noun(results: &Results<'_>) -> &'static str {
    let has_ensemble = results
        .scenarios
        .iter()
        .any(|one| one.driver.ensemble.is_some());
    if has_ensemble { "ensemble" } else { "run" }
}

fn spread(mut values: Vec<f64>, runs: usize, noun: &str) -> String {
    let Some(last) = values.len().checked_sub(1) else {
        return format!("has no value in any {noun}");
    };
    let [low, median, high] = [0.025, 0.5, 0.975].map(|share| {
        let rank = (share * last as f64).round() as usize;
        words::number(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
    });
    let of = match values.len() {
        count if count == runs => format!("the {noun}s"),
        count => format!("the {} that have a value", words::count(count, noun)),
    };
    match low == high {
        true => format!("is {median} in at least 95% of {of}"),
        false => {
            format!("has a median of {median}, and lies between {low} and {high} in 95% of {of}")
        }
    }
}

fn ranking(indices: &Table, rows: &[usize]) -> String {
    if let Some(why) = indices.text(MESSAGE, rows[0]) {
        return format!("It has no indices: {why}.");
    }
    let is_sobol = indices.number(TOTAL, rows[0]).is_some();
    let value = |name: Name<'_>, row: usize| indices.number(name, row).unwrap_or(0.0);
    let measure = Name::from(if is_sobol { TOTAL } else { PRCC });
    let mut rows = rows.to_vec();
    rows.sort_by(|&a, &b| value(measure, b).abs().total_cmp(&value(measure, a).abs()));
    let (clear, slight): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| match is_sobol {
        true => value(measure, row) >= 0.01,
        false => value(ENDS[0].of(PRCC), row) * value(ENDS[1].of(PRCC), row) > 0.0,
    });
    let name = |row: &usize| indices.text(PARAMETER, *row).unwrap_or_default();
    let scored = |row: &usize| match is_sobol {
        true => format!(
            "{} {:.2} ({:.2} alone)",
            name(row),
            value(measure, *row),
            value(FIRST.into(), *row).max(0.0)
        ),
        false => format!("{} {:+.2}", name(row), value(measure, *row)),
    };
    let clear = clear.iter().map(scored).collect::<Vec<_>>().join(", ");
    let slight = words::list(&slight.iter().map(name).collect::<Vec<_>>());
    let (heading, none) = match is_sobol {
        true => ("Total shares of its variance", "under 0.01 for"),
        false => ("Partial rank correlations", "no clear sign for"),
    };
    match (clear.is_empty(), slight.is_empty()) {
        (_, true) => format!("{heading}: {clear}."),
        (true, _) => format!("{heading}: {none} {slight}."),
        _ => format!("{heading}: {clear}; {none} {slight}."),
    }
}

pub fn figures(driver: &Uncertainty, results: &Results<'_>, set: &mut FigureSet) {
    let Some(indices) = results.table(INDICES_TABLE) else {
        return;
    };
    if is_over_sweep(results, indices) {
        add_curves(results, indices, set);
        return;
    }
    let (summary, (outputs, part)) = (results.summary(), outputs(results, indices));
    let keys = |output: &Output<'_>| -> Vec<&Column> {
        let key = |&row: &usize| summary.schema.column(indices.text(PARAMETER, row)?);
        output.rows.iter().filter_map(key).collect()
    };
    let known =
        || (outputs.iter()).filter(|output| indices.text(MESSAGE, output.rows[0]).is_none());
    let mut figure = Figure::new(known().map(|output| bars(indices, output, &keys(output))));
    figure.description = "How much each parameter matters, with 95% bootstrap intervals.".into();
    set.add_part("indices", figure, &[part]);

    for output in &outputs {
        // The runs of one Sobol sample share most of their parameters, so one stands for them.
        let step = match driver.is_sobol() {
            true => output.rows.len() + 2,
            false => 1,
        };
        let runs = Vec::from_iter(output.runs.iter().copied().step_by(step).take(DOTS));
        let values = sound(summary, output.column, &runs);
        let panel = |key: &&Column| {
            let x = varied_axis(&driver.varied, key);
            let dots = Points::new(summary.pick(*key, &runs), values.clone());
            Panel::new(x, axis(output.column).shared()).with(dots.dense())
        };
        let mut figure = Figure::new(keys(output).iter().take(PANELS).map(panel));
        let name = &output.column.name;
        let scenario = output
            .scenario
            .as_ref()
            .map(|name| format!(" ({name})"))
            .unwrap_or_default();
        figure.description = format!(
            "{name}{scenario} against each parameter, in {} over which all the parameters vary.",
            words::count(runs.len(), noun(results))
        );
        let suffix = output
            .scenario
            .as_ref()
            .map(|name| format!("-{name}"))
            .unwrap_or_default();
        let parts = [
            Part::new(runs.len(), output.runs.len(), noun(results)),
            Part::new(PANELS, output.rows.len(), "parameter"),
        ];
        set.add_part(&format!("samples-{name}{suffix}"), figure, &parts);
    }
}

fn bars(indices: &Table, output: &Output<'_>, keys: &[&Column]) -> Panel {
    let bars = |field: Field<f64>| {
        let [lower, upper] = ENDS.map(|end| indices.pick(end.of(field), &output.rows));
        Bars::new(indices.pick(field, &output.rows)).errors(&lower, &upper)
    };
    let parameters = Axis::categories(keys.iter().map(|key| symbol(key)));
    let title = match &output.scenario {
        Some(name) => axis(output.column).label + ", " + name,
        None => axis(output.column).label,
    };
    let panel = match indices.number(TOTAL, output.rows[0]) {
        Some(_) => Panel::new(Axis::new("Share of the variance").shared(), parameters)
            .with(bars(FIRST).label("first order"))
            .with(bars(TOTAL).label("total")),
        None => Panel::new(
            Axis::new("Partial rank correlation").limits(-1.0, 1.0),
            parameters,
        )
        .with(bars(PRCC)),
    };
    panel.title(title)
}

pub fn methods(driver: &Uncertainty, has_ensemble: bool) -> String {
    let (varied, seed) = (ranges(&driver.varied), driver.seed);
    let (samples, runs) = (
        words::count(driver.samples, "sample"),
        words::count(driver.size(), if has_ensemble { "ensemble" } else { "run" }),
    );
    let method = match driver.is_sobol() {
        true => format!(
            "First-order and total Sobol indices were estimated from {samples} ({runs}) of a scrambled Sobol sequence, with the estimators of Saltelli et al. (2010)."
        ),
        false => format!(
            "Partial rank correlation coefficients were computed over a Latin hypercube of {samples} (Marino et al. 2008)."
        ),
    };
    let manner = if driver.varied.distributions.iter().any(Option::is_some) {
        "independently"
    } else {
        "independently and uniformly"
    };
    format!(
        "Parameters were drawn {manner}, with seed {seed}: {varied}. {method} Intervals are 95% percentile intervals from 999 bootstrap resamples of groups of samples."
    )
}
