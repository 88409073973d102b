//! When the rules of a `trajectory` fire: the findings and figures of a forecast.

use limiar_analysis::columns::T;
use limiar_analysis::kinds::events::{COUNT, FIRST, LAST};
use limiar_analysis::kinds::trajectory::{EVENTS_TABLE, RULE};
use limiar_model::{Model, Rule};
use limiar_table::{Column, Statistic, columns, words};

use super::MOST;
use crate::figures::{Chart, FigureSet, Mark, Sorted};
use crate::results::{Calendar, Results};

/// Whether a model is of a field, where it matters on which day a rule fires.
pub fn is_forecast(model: &Model) -> bool {
    model.calendar().is_some() || !model.outside().is_empty()
}

/// The summary's column of a statistic of a rule, unless the study has taken its name.
fn column<'a>(results: &'a Results<'_>, statistic: Statistic, rule: &Rule) -> Option<&'a Column> {
    (results.summary().column(statistic.of(&rule.name))).filter(|column| column.is_extra)
}

/// A sentence for each of the first rules, about some rows of the summary.
pub fn findings(results: &Results<'_>, model: &Model, rows: &[usize]) -> Vec<String> {
    let sentence = |rule: &Rule| {
        let [count, first, last] = [COUNT, FIRST, LAST].map(|own| column(results, own, rule));
        let (summary, count) = (results.summary(), count?);
        let (fired, idle): (Vec<usize>, Vec<usize>) =
            (rows.iter()).partition(|&&row| summary.number(count, row) > Some(0.0));
        let Some((least, most)) = words::ends(summary.pick(count, &fired)) else {
            return Some(format!("The rule {} never fires.", rule.name));
        };
        let (first, last) = (
            when(results, first?, &fired)?,
            when(results, last?, &fired)?,
        );
        let [least, most] = [least, most].map(|count| words::whole(count as usize));
        let firings = match (&*least, &*most) {
            (_, "1") => format!("once, {first}"),
            ("2", "2") => format!("twice: first {first}, and last {last}"),
            _ if least == most => format!("{most} times: first {first}, and last {last}"),
            _ => format!("{least} to {most} times: first {first}, and last {last}"),
        };
        let never = idle.first().map(|&row| {
            let share = words::share(idle.len(), rows.len(), "run");
            let such = if idle.len() > 1 { "such as " } else { "" };
            format!(
                " It never fires in {share} ({such}{}).",
                results.describe(summary, row)
            )
        });
        Some(format!(
            "The rule {} fires {firings}.{}",
            rule.name,
            never.unwrap_or_default()
        ))
    };
    model
        .rules()
        .iter()
        .take(MOST)
        .filter_map(sentence)
        .collect()
}

/// "on 18 Jun 2012 (t = 48.66)", or the earliest, the latest and the median of several times.
fn when(results: &Results<'_>, column: &Column, rows: &[usize]) -> Option<String> {
    let summary = results.summary();
    let calendar = Calendar::new(results, summary, rows);
    let times =
        (calendar.as_ref()).map_or(summary.pick(column, rows), |own| own.pick(column, rows));
    let date = |time: f64| calendar.as_ref()?.dates.name(time);
    let named = |time: f64| date(time).unwrap_or_else(|| format!("t = {}", words::digits(time, 6)));
    let (earliest, latest) = words::ends(times.iter().copied())?;
    if named(earliest) == named(latest) {
        let t = words::single(summary.pick(column, rows)).and(summary.number(column, rows[0]));
        return Some(match (date(earliest), t) {
            (Some(date), Some(t)) => format!("on {date} (t = {})", words::number(t)),
            (Some(date), None) => format!("on {date}"),
            (None, _) => format!("at {}", named(earliest)),
        });
    }
    let end = |time: f64| {
        let row = rows[times.iter().position(|&own| own == time)?];
        Some(format!(
            "{} ({})",
            named(time),
            summary.describe(results.swept(), row)
        ))
    };
    let sorted = Sorted::new(&times);
    let median = (rows.len() > 2).then(|| format!(", with a median of {}", named(sorted.median())));
    Some(format!(
        "between {} and {}{}",
        end(earliest)?,
        end(latest)?,
        median.unwrap_or_default()
    ))
}

/// The columns of the rules that a sweep draws. A rule that fires once has no last time of its own.
pub fn headline(results: &Results<'_>, model: &Model) -> Vec<Column> {
    let own = |rule: &Rule| {
        let [count, first, last] = [COUNT, FIRST, LAST].map(|own| column(results, own, rule));
        let counts = count.map_or(&[][..], |count| results.summary().numbers(count));
        let repeats = counts.iter().any(|&count| count > 1.0);
        columns![
            ..first,
            ..last.filter(|_| repeats),
            ..count.filter(|_| repeats)
        ]
    };
    model.rules().iter().take(MOST).flat_map(own).collect()
}

/// Adds the figure of the events of every season, with a row of them for each year.
pub fn add_seasons(results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let events = results.table(EVENTS_TABLE)?;
    let rows = Vec::from_iter(0..events.rows());
    let calendar = Calendar::new(results, events, &rows)?;
    let is_year = |key: &&Column| {
        calendar.reads(key) && calendar.are_seasons(&events.groups(0..events.rows(), &[*key]))
    };
    let chart = Chart::new(EVENTS_TABLE)
        .x([T])
        .y([results.swept().iter().find(is_year)?]);
    let mut figure = chart.series([RULE]).mark(Mark::Points).figure(results);
    for panel in &mut figure.panels {
        (panel.x.shared, panel.y.shared) = (true, true);
    }
    figure.description = "The days on which the rules fire in each season.".into();
    set.add("events", figure);
    Some(())
}
