//! What `trajectory` and `treatments` tell the user.

use super::runner::Runner;
use crate::results::{Results, describe};
use crate::table::{Column, Content, Table};
use crate::words;

/// The most scenarios, and the most states, that get sentences of their own.
const MOST: usize = 6;

/// The sentences of each scenario of a kind, from its rows that did not fail.
pub fn by_scenario(
    results: &Results<'_>,
    kind: &str,
    sentences: impl Fn(&[usize], bool) -> Vec<String>,
) -> Vec<String> {
    let summary = results.summary();
    let is_ours =
        |&row: &usize| results.is_ok(row) && results.scenario(summary, row).kind.name == kind;
    let groups = summary.groups((0..summary.rows()).filter(is_ours), &["scenario"]);
    if groups.len() > MOST {
        return sentences(&groups.concat(), false);
    }
    let named = |rows: &Vec<usize>| match summary.text("scenario", rows[0]) {
        Some(name) => vec![format!(
            "{name}: {}",
            sentences(rows, groups.len() > 1).join(" ")
        )],
        None => sentences(rows, false),
    };
    groups.iter().flat_map(named).collect()
}

fn range(summary: &Table, column: &str, rows: &[usize]) -> Option<String> {
    words::range(summary.pick(column, rows))
}

pub fn trajectory(results: &Results<'_>, runner: &Runner) -> Vec<String> {
    let summary = results.summary();
    let after = match runner.transient > runner.from {
        true => "after the transient it",
        false => "it",
    };
    by_scenario(results, "trajectory", |rows, is_brief| {
        let model = &results.scenario(summary, rows[0]).model;
        let names = summary
            .schema
            .columns
            .iter()
            .filter_map(|c| c.name.strip_suffix("_final"));
        let names = Vec::from_iter(
            names.filter(|name| summary.number(&format!("{name}_min"), rows[0]).is_some()),
        );
        let mut sentences = Vec::new();
        let mut ends = Vec::new();
        for &name in names.iter().take(MOST) {
            let values = |statistic: &str| summary.pick(&format!("{name}_{statistic}"), rows);
            let [end, low, high, mean] = ["final", "min", "max", "mean"].map(values);
            let about = model
                .state(name)
                .and_then(|i| model.states()[i].caption.about.as_ref());
            let named = about.map_or(name.to_owned(), |about| format!("{name} ({about})"));
            let [final_range, mean_range] =
                [&end, &mean].map(|v| words::range(v.clone()).unwrap_or_default());
            match (rows.len(), is_brief) {
                (_, true) => ends.push(format!("{name} {}", final_range)),
                (1, _) => sentences.push(format!(
                    "{named} ends at {}; {after} stays between {} and {}, with mean {}.",
                    words::digits(end[0], 7),
                    words::digits(low[0], 7),
                    words::digits(high[0], 7),
                    words::number(mean[0])
                )),
                _ => sentences.push(format!(
                    "{named}: its final value {final_range}, and its mean {mean_range}."
                )),
            }
        }
        if !ends.is_empty() {
            sentences.push(format!("At the end {}.", words::list(&ends)));
        }
        if names.len() > MOST {
            sentences.push(format!("The summary has {} more.", names.len() - MOST));
        }
        if !model.rules().is_empty() {
            sentences.extend(
                range(summary, "events", rows)
                    .map(|range| format!("The number of events {range}.")),
            );
        }
        sentences
    })
}

pub fn treatments(results: &Results<'_>) -> Vec<String> {
    let summary = results.summary();
    by_scenario(results, "treatments", |rows, is_brief| {
        let with = |regime: &str| {
            let has = |&&row: &&usize| summary.text("regime", row) == Some(regime);
            Vec::from_iter(rows.iter().filter(has).copied())
        };
        let recurrent = with("recurrent");
        let mut sentences = match recurrent[..] {
            [] => Vec::new(),
            [row] if rows.len() == 1 => vec![one_policy(summary, row)],
            _ => campaigns(results, &recurrent, is_brief),
        };
        for (regime, what, advice) in [
            ("none", "No treatment is needed", ""),
            ("continuous", "Every scouting treats", ""),
            (
                "sparse",
                "Campaigns are too few to time",
                "; a later `until` may show more",
            ),
        ] {
            let chosen = with(regime);
            if !chosen.is_empty() {
                let place = whereabouts(summary, results.swept(), &chosen, rows);
                sentences.push(format!("{what} {place}{advice}."));
            }
        }
        sentences
    })
}

fn one_policy(summary: &Table, row: usize) -> String {
    let value = |column| summary.number(column, row).map(words::number);
    let steps = value("interval_steps").map(|steps| format!(" ({steps} steps)"));
    let [interval, applications] =
        ["interval", "applications"].map(|c| value(c).unwrap_or_default());
    let plural = if applications == "1" { "" } else { "s" };
    format!(
        "Campaigns recur every Δt = {interval}{}, with mₐ = {applications} application{plural} in each.",
        steps.unwrap_or_default()
    )
}

fn campaigns(results: &Results<'_>, rows: &[usize], is_brief: bool) -> Vec<String> {
    let summary = results.summary();
    let [interval, applications] =
        ["interval", "applications"].map(|c| range(summary, c, rows).unwrap_or_default());
    if is_brief {
        return vec![format!("Δt {interval}, and mₐ {applications}.")];
    }
    let value = |&row: &usize| summary.number("interval", row).unwrap_or(0.0);
    let longest = rows
        .iter()
        .rev()
        .max_by(|a, b| value(a).total_cmp(&value(b)));
    let place = longest.filter(|_| interval.starts_with("runs"));
    let place = place.map(|&row| describe(summary, &results.study.layout.keys, row));
    let place = place
        .map(|place| format!("; it is longest at {place}"))
        .unwrap_or_default();
    vec![
        format!("The time between campaigns, Δt, {interval}{place}."),
        format!("The number of applications in a campaign, mₐ, {applications}."),
    ]
}

/// Where the `chosen` rows lie among `all`: past a value of one parameter, if they do.
fn whereabouts(summary: &Table, swept: &[Column], chosen: &[usize], all: &[usize]) -> String {
    match (chosen.len() == all.len(), all.len()) {
        (true, 1) => return "after the transient".into(),
        (true, _) => return "throughout the sweep".into(),
        _ => {}
    }
    let share = format!(
        "{} of {}",
        words::whole(chosen.len()),
        words::count(all.len(), "point")
    );
    let is_number = |column: &&Column| {
        summary.number(&column.name, chosen[0]).is_some() && column.content != Content::Text
    };
    let sides = swept
        .iter()
        .filter(is_number)
        .flat_map(|column| [(column, 1.0), (column, -1.0)]);
    let frontiers =
        sides.filter_map(|(column, sign)| frontier(summary, swept, column, sign, [chosen, all]));
    match frontiers.min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, phrase)) => format!("{phrase} ({share})"),
        None => format!(
            "at {share}, such as {}",
            describe(summary, swept, chosen[chosen.len() / 2])
        ),
    }
}

/// Words for the chosen rows, if along `column` they are the last (`sign` 1) or the first (−1) of
/// every line of the sweep; and a score that is low if that describes them well.
fn frontier(
    summary: &Table,
    swept: &[Column],
    column: &Column,
    sign: f64,
    [chosen, all]: [&[usize]; 2],
) -> Option<(f64, String)> {
    let others: Vec<&str> = swept
        .iter()
        .map(|c| c.name.as_str())
        .filter(|name| *name != column.name)
        .collect();
    let lines = summary.groups(all.iter().copied(), &others);
    let values = summary.numbers(&column.name);
    let least = |rows: &[usize], sign: f64| {
        rows.iter()
            .map(|&row| sign * values[row])
            .fold(f64::INFINITY, f64::min)
    };
    let (mut edges, mut crossed) = (Vec::new(), 0);
    for line in &lines {
        let (inside, outside): (Vec<usize>, Vec<usize>) = line
            .iter()
            .partition(|row| chosen.binary_search(row).is_ok());
        let edge = least(&inside, sign);
        if -least(&outside, -sign) > edge {
            return None;
        }
        edges.extend(edge.is_finite().then_some(sign * edge));
        crossed += usize::from(!inside.is_empty() && !outside.is_empty());
    }
    edges.sort_by(f64::total_cmp);
    let [low, high] = [edges.first()?, edges.last()?].map(|&edge| words::digits(edge, 6));
    let (name, others) = (&column.name, words::list(&others));
    let (relation, verb) = if sign > 0.0 {
        ("≥", "rises")
    } else {
        ("≤", "falls")
    };
    let phrase = match (low == high, edges.len() == lines.len()) {
        (true, true) => format!("where {name} {relation} {low}"),
        (true, false) => format!("where {name} {relation} {low}, for some {others}"),
        (false, true) => {
            format!("once {name} {verb} to between {low} and {high}, depending on {others}")
        }
        (false, false) => {
            format!("once {name} {verb} to between {low} and {high}, for some {others}")
        }
    };
    (crossed > 0).then_some((-(crossed as f64) / lines.len() as f64, phrase))
}
