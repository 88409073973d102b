//! The findings and figures of `[uncertainty]`.

use limiar_plot::{Axis, Bars, Figure, Panel, Points};

use super::{Design, Uncertainty, sound};
use crate::figures::{Album, axis, symbol};
use crate::results::Results;
use crate::table::{Column, Table};
use crate::words;

/// The most outputs that are described or drawn, and the most runs in a scatter.
const OUTPUTS: usize = 9;
const DOTS: usize = 1000;

/// One output in one scenario.
struct Output<'a> {
    column: &'a Column,
    scenario: Option<&'a str>,
    /// Its rows of `indices`, and its scenario's rows of the summary.
    rows: Vec<usize>,
    runs: Vec<usize>,
}

fn outputs<'a>(results: &'a Results<'_>, indices: &'a Table) -> Vec<Output<'a>> {
    let summary = results.summary();
    let scenarios = summary.groups(0..summary.rows(), &["scenario"]);
    let output = |rows: Vec<usize>| {
        let scenario = indices.text("scenario", rows[0]);
        let runs = (scenarios.iter()).find(|runs| summary.text("scenario", runs[0]) == scenario);
        Some(Output {
            column: summary.column(indices.text("output", rows[0])?)?,
            scenario,
            runs: runs?.clone(),
            rows,
        })
    };
    let groups = indices.groups(0..indices.rows(), &["scenario", "output"]);
    groups
        .into_iter()
        .filter_map(output)
        .take(OUTPUTS)
        .collect()
}

pub fn findings(results: &Results<'_>) -> Vec<String> {
    let Some(indices) = results.table("indices") else {
        return Vec::new();
    };
    let finding = |output: &Output<'_>| {
        let place = output.scenario.map(|name| format!("{name}: "));
        let mut values = sound(results.summary(), &output.column.name, &output.runs);
        values.retain(|value| !value.is_nan());
        let (place, name) = (place.unwrap_or_default(), &output.column.name);
        format!(
            "{place}{name} {}. {}",
            spread(values, output.runs.len()),
            ranking(indices, &output.rows)
        )
    };
    outputs(results, indices).iter().map(finding).collect()
}

fn spread(mut values: Vec<f64>, runs: usize) -> String {
    let Some(last) = values.len().checked_sub(1) else {
        return "has no value in any run".into();
    };
    let [low, median, high] = [0.025, 0.5, 0.975].map(|share| {
        let rank = (share * last as f64).round() as usize;
        words::number(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
    });
    let of = match values.len() {
        count if count == runs => "the runs".into(),
        count => format!("the {} that have a value", words::count(count, "run")),
    };
    match low == high {
        true => format!("is {median} in at least 95% of {of}"),
        false => {
            format!("has a median of {median}, and lies between {low} and {high} in 95% of {of}")
        }
    }
}

fn ranking(indices: &Table, rows: &[usize]) -> String {
    if let Some(why) = indices.text("message", rows[0]) {
        return format!("It has no indices: {why}.");
    }
    let is_sobol = indices.number("total", rows[0]).is_some();
    let value = |name: &str, row: usize| indices.number(name, row).unwrap_or(0.0);
    let measure = if is_sobol { "total" } else { "prcc" };
    let mut rows = rows.to_vec();
    rows.sort_by(|&a, &b| value(measure, b).abs().total_cmp(&value(measure, a).abs()));
    let (clear, slight): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| match is_sobol {
        true => value("total", row) >= 0.01,
        false => value("prcc_lower", row) * value("prcc_upper", row) > 0.0,
    });
    let name = |row: &usize| indices.text("parameter", *row).unwrap_or_default();
    let scored = |row: &usize| match is_sobol {
        true => format!(
            "{} {:.2} ({:.2} alone)",
            name(row),
            value("total", *row),
            value("first", *row).max(0.0)
        ),
        false => format!("{} {:+.2}", name(row), value("prcc", *row)),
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

pub fn figures(driver: &Uncertainty, results: &Results<'_>, album: &mut Album) {
    let Some(indices) = results.table("indices") else {
        return;
    };
    let (summary, outputs) = (results.summary(), outputs(results, indices));
    let keys = |output: &Output<'_>| -> Vec<&Column> {
        let key = |&row: &usize| summary.column(indices.text("parameter", row)?);
        output.rows.iter().filter_map(key).collect()
    };
    let known =
        || (outputs.iter()).filter(|output| indices.text("message", output.rows[0]).is_none());
    let mut figure = Figure::new(known().map(|output| bars(indices, output, &keys(output))));
    figure.description = "How much each parameter matters, with 95% bootstrap intervals.".into();
    album.add("indices", figure);

    for output in &outputs {
        // The runs of one Sobol sample share most of their parameters, so one stands for them.
        let step = match driver.design {
            Design::Sobol(_) => output.rows.len() + 2,
            Design::Prcc(_) => 1,
        };
        let runs: Vec<usize> = output
            .runs
            .iter()
            .copied()
            .step_by(step)
            .take(DOTS)
            .collect();
        let values = sound(summary, &output.column.name, &runs);
        let panel = |key: &&Column| {
            let x = driver.varied.axis(key);
            let dots = Points::new(summary.pick(&key.name, &runs), values.clone());
            Panel::new(x, axis(output.column).shared()).with(dots.dense())
        };
        let mut figure = Figure::new(keys(output).iter().take(12).map(panel));
        let name = &output.column.name;
        let scenario = output
            .scenario
            .map(|name| format!(" ({name})"))
            .unwrap_or_default();
        figure.description = format!(
            "{name}{scenario} against each parameter, in {} over which all the parameters vary.",
            words::count(runs.len(), "run")
        );
        let suffix = output
            .scenario
            .map(|name| format!("-{name}"))
            .unwrap_or_default();
        album.add(&format!("samples-{name}{suffix}"), figure);
    }
}

fn bars(indices: &Table, output: &Output<'_>, keys: &[&Column]) -> Panel {
    let bars = |name: &str| {
        let column = |end: &str| indices.pick(&format!("{name}{end}"), &output.rows);
        Bars::new(column("")).errors(&column("_lower"), &column("_upper"))
    };
    let parameters = Axis::categories(keys.iter().map(|key| symbol(key)));
    let title = match output.scenario {
        Some(name) => axis(output.column).label + ", " + name,
        None => axis(output.column).label,
    };
    let panel = match indices.number("total", output.rows[0]) {
        Some(_) => Panel::new(Axis::new("Share of the variance").shared(), parameters)
            .with(bars("first").label("first order"))
            .with(bars("total").label("total")),
        None => Panel::new(
            Axis::new("Partial rank correlation").limits(-1.0, 1.0),
            parameters,
        )
        .with(bars("prcc")),
    };
    panel.title(title)
}
