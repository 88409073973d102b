//! The findings and figures of `treatments`.

use limiar_analysis::Scenario;
use limiar_analysis::columns::{MAX, MEAN};
use limiar_analysis::kinds::treatments::*;
use limiar_model::course::Campaigns;
use limiar_plot::{Axis, Bars, Figure, Panel};
use limiar_table::{Column, Content, Field, Table, columns, words};

use super::{MOST, Presentation, by_scenario, running};
use crate::figures::{self, FigureSet};
use crate::results::Results;

impl Presentation for Treatments {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        by_scenario::<Self>(results, |rows, is_brief| {
            let with = |regime| summary.with_word(REGIME, regime, rows);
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

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let summary = results.summary();
        if summary.rows() == 1 {
            let states = results.condensed(&self.runner.model, &self.states, 2 * MOST);
            return set.add("levels", levels(&states.concat(), summary));
        }
        let exists = |field: Field<f64>| summary.numbers(field).iter().any(|x| !x.is_nan());
        let scouts = |scenario: &Scenario| scenario.model.rules().iter().any(Campaigns::scouts);
        let has_campaigns = exists(APPLICATIONS) && results.scenarios.iter().any(scouts);
        let effort = if has_campaigns {
            APPLICATIONS
        } else {
            TREATMENT_RATE
        };
        let interval = exists(INTERVAL).then_some(INTERVAL);
        set.sweep(results, &columns![..interval, effort]);
    }

    fn methods(&self) -> String {
        let rule = self.runner.model.rules().get(self.rule);
        let campaign = match rule.is_some_and(Campaigns::scouts) {
            true => "A campaign is a run of treatments at consecutive scoutings.",
            false => "Each treatment is a campaign of its own.",
        };
        format!(
            "{} {campaign} The interval Δt is the mean time from the start of one campaign to the start of the next, \
             and mₐ is the mean number of applications in a campaign.",
            running::methods(&self.runner)
        )
    }
}

/// The figure of a single policy: each state's mean and maximum.
fn levels(states: &[Column], summary: &Table) -> Figure {
    let names = Axis::categories(states.iter().map(figures::legend));
    let mut panel = Panel::new(names, "Value after the transient");
    for (statistic, label) in [(MEAN, "mean"), (MAX, "maximum")] {
        let values = states
            .iter()
            .flat_map(|state| summary.pick(statistic.of(state), &[0]));
        panel.push(Bars::new(values.collect::<Vec<_>>()).label(label));
    }
    panel.into()
}

fn one_policy(summary: &Table, row: usize) -> String {
    let value = |column: Field<f64>| summary.number(column, row).map(words::number);
    let steps = value(INTERVAL_STEPS).map(|steps| format!(" ({steps} steps)"));
    let [interval, applications] = [INTERVAL, APPLICATIONS].map(|c| value(c).unwrap_or_default());
    let plural = if applications == "1" { "" } else { "s" };
    format!(
        "Campaigns recur every Δt = {interval}{}, with mₐ = {applications} application{plural} in each.",
        steps.unwrap_or_default()
    )
}

fn campaigns(results: &Results<'_>, rows: &[usize], is_brief: bool) -> Vec<String> {
    let summary = results.summary();
    let [interval, applications] =
        [INTERVAL, APPLICATIONS].map(|c| words::range(summary.pick(c, rows)).unwrap_or_default());
    if is_brief {
        return vec![format!("Δt {interval}, and mₐ {applications}.")];
    }
    let value = |&row: &usize| summary.number(INTERVAL, row).unwrap_or(0.0);
    let longest = rows
        .iter()
        .rev()
        .max_by(|a, b| value(a).total_cmp(&value(b)));
    let place = longest.filter(|_| words::single(summary.pick(INTERVAL, rows)).is_none());
    let place = place.map(|&row| results.describe(summary, row));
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
    let share = words::share(chosen.len(), all.len(), "point");
    let is_number = |column: &&Column| {
        summary.number(*column, chosen[0]).is_some() && column.content != Content::Text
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
            summary.describe(swept, chosen[chosen.len() / 2])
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
    let names = swept.iter().map(|key| &key.name);
    let others = Vec::from_iter(names.filter(|name| **name != column.name));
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
