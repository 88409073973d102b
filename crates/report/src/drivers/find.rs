//! The findings and figures of `[find]`.

use limiar_analysis::columns::{MESSAGE, SCENARIO, STATUS, SUMMARY};
use limiar_analysis::drivers::TRIALS_TABLE;
use limiar_analysis::drivers::ensemble::{FAILED, SE};
use limiar_analysis::drivers::find::*;
use limiar_model::expr;
use limiar_plot::{Figure, Label, Line, Panel, Points, Reference};
use limiar_table::{Column, Content, Name, Table, words};

use super::trials::{add_limits, add_trials};
use super::{FEW, ensemble, ranges, varied_axis};
use crate::figures::{self, Chart, FigureSet, MAP_SIDE, MOST_SERIES, Part, distinct, slices};
use crate::results::{Results, typeset};

/// The most changes of one point that are listed.
const CHANGES: usize = 8;
/// A curve with no more points than this shows each of them.
const MARKED: usize = 15;
const PANELS: usize = 9;

fn key(driver: &Find) -> &Column {
    &driver.varied.keys[0]
}

/// What the condition does at a row's value, as the varied parameter rises.
fn change(summary: &Table, row: usize) -> &'static str {
    match summary.text(CHANGE, row) {
        Some("becomes-true") => "starts to hold",
        Some("becomes-false") => "ceases to hold",
        _ if summary.text(MESSAGE, row).is_some() => "is passed in a jump",
        _ => "holds",
    }
}

/// The findings of one scenario, from its rows of the summary.
pub fn findings(driver: &Find, results: &Results<'_>, rows: &[usize]) -> Vec<String> {
    let (summary, key) = (results.summary(), key(driver));
    let (span, condition) = (&driver.varied.spans[0], &driver.condition);
    let scanned = format!(
        "{} {}",
        key.name,
        words::from_to(span.low(), span.high(), 7)
    );
    let points = summary.groups(rows.iter().copied(), &results.outer_keys());
    let found = |rows: &[usize]| {
        Vec::from_iter(
            rows.iter()
                .copied()
                .filter(|&row| summary.number(key, row).is_some()),
        )
    };
    let told = |rows: &Vec<usize>| {
        let (place, found) = (results.outer_heading(summary, rows[0]), found(rows));
        let at = |&row: &usize| {
            let value = words::digits(summary.numbers(key)[row], 7);
            format!("{} at {} = {value}", change(summary, row), key.name)
        };
        let mut changes = Vec::from_iter(found.iter().take(CHANGES).map(at));
        changes.extend((found.len() > CHANGES).then(|| {
            format!(
                "changes {} more",
                words::count(found.len() - CHANGES, "time")
            )
        }));
        match (changes.is_empty(), summary.text(MESSAGE, rows[0])) {
            (false, _) => format!(
                "{place}Over {scanned}, `{condition}` {}.",
                words::list(&changes)
            ),
            (true, Some(why)) => format!("{place}No change was found: {why}."),
            (true, None) => format!("{place}No change of `{condition}` was found over {scanned}."),
        }
    };
    if points.len() <= FEW {
        let mut findings = Vec::from_iter(points.iter().map(told));
        if let [row] = rows[..]
            && summary.rows() == 1
            && !found(rows).is_empty()
        {
            findings.extend(ensemble::of_row(results, row));
        }
        return findings;
    }
    let place = results.scenario(summary, rows[0]).prefix();
    let mut findings = Vec::new();
    for alike in summary.groups(found(rows), &[CHANGE]) {
        let count = summary
            .groups(alike.iter().copied(), &results.outer_keys())
            .len();
        findings.extend(words::range(summary.pick(key, &alike)).map(|range| {
            let (change, share) = (
                change(summary, alike[0]),
                words::share(count, points.len(), "point"),
            );
            format!(
                "{place}`{condition}` {change} at {share}, where {} {range}.",
                key.name
            )
        }));
    }
    let bare = points
        .iter()
        .filter(|rows| found(rows).is_empty())
        .map(|rows| rows[0]);
    for alike in summary.groups(bare, &[STATUS]) {
        let share = words::share(alike.len(), points.len(), "point");
        let among = results.among(&alike);
        findings.push(match summary.text(STATUS, alike[0]).unwrap_or_default() {
            NO_CROSSING => format!("{place}It does not change over {scanned} at {share}{among}."),
            status => format!(
                "{place}There is no answer, as the status is `{status}`, at {share}{among}."
            ),
        });
    }
    findings
}

/// The threshold curve: the values found, over the swept parameter that has most values.
pub fn figures(driver: &Find, results: &Results<'_>, set: &mut FigureSet) {
    let (summary, key) = (results.summary(), key(driver));
    let rows = Vec::from_iter(0..summary.rows());
    let values = |column: &&Column| distinct(summary, *column, &rows).len();
    let numeric = results
        .outer()
        .into_iter()
        .filter(|own| own.content != Content::Text);
    let longest = numeric
        .rev()
        .max_by_key(values)
        .filter(|own| values(own) > 1);
    let is_single = summary
        .groups(0..summary.rows(), &results.outer_keys())
        .len()
        == rows.len();
    scan(driver, results, set);
    let Some(x) = longest else {
        // Named cases, or scenarios.
        if is_single {
            set.over_points(results, [key], "threshold");
        }
        return;
    };
    let mut others = results.outer_keys();
    others.retain(|&name| name != Name::from(x));
    let mut by = figures::telling(summary, &rows, &[x.into()], &others);
    let scenario = results.has_scenarios().then_some(Name::from(SCENARIO));
    by.splice(0..0, scenario.filter(|name| !by.contains(name)));
    let (apart, together) = by.split_at(by.len().saturating_sub(1));
    let panels = slices(summary, rows.iter().copied(), apart, PANELS);
    let mut parts = vec![Part::of(&panels, "panel")];
    let mut across = figures::swept_axis(summary, x, &rows);
    across.integer = summary.numbers(x).iter().all(|value| value.fract() == 0.0);
    let mut panel = |slice: &figures::Slice| {
        let up = varied_axis(&driver.varied, key).shared();
        let mut panel = Panel::new(across.clone(), up).title(slice.label.clone());
        let series = slices(summary, slice.rows.iter().copied(), together, MOST_SERIES);
        parts.push(Part::of(&series, "curve"));
        for (nth, own) in series.iter().enumerate() {
            let name = (series.len() > 1).then(|| (nth, own.label.clone()));
            branches(driver, summary, x, &own.rows, name, &mut panel);
        }
        panel
    };
    let mut figure = Figure::new(panels.iter().map(&mut panel));
    figure.description = format!(
        "The {} at which {} changes, over {}. A gap is where no change was found.",
        key.name, driver.condition, x.name
    );
    set.add_part("threshold", figure, &parts);
    let is_side = |own: &&Column| {
        own.content != Content::Text && own.name != x.name && values(own) >= MAP_SIDE
    };
    // A map has room for one value at each point.
    if let Some(y) = results
        .outer()
        .into_iter()
        .find(is_side)
        .filter(|_| is_single)
    {
        set.chart(
            results,
            "threshold-map",
            Chart::new(SUMMARY).x([x]).y([y]).z([key]),
        );
    }
}

/// What the condition reads over the whole range, with the changes marked.
fn scan(driver: &Find, results: &Results<'_>, set: &mut FigureSet) -> Option<()> {
    let (trials, summary, key) = (results.table(TRIALS_TABLE)?, results.summary(), key(driver));
    let scenarios = slices(trials, 0..trials.rows(), &[SCENARIO], MOST_SERIES);
    let parsed = expr::parse(&driver.condition).ok()?;
    let is_shown = |own: &&Column| {
        own.content != Content::Text && **own != FAILED && !own.name.ends_with(SE.0)
    };
    let mut columns = Vec::from_iter(
        driver
            .reads
            .iter()
            .filter(is_shown)
            .filter_map(|own| trials.column(own)),
    );
    columns.sort_by_key(|own| !parsed.names().contains(&&*own.name));
    let panel = |&column: &&Column| {
        let mut panel = Panel::new(varied_axis(&driver.varied, key), figures::axis(column));
        for slice in &scenarios {
            add_trials(results, trials, [key, column], slice, &mut panel);
        }
        add_limits(
            results,
            trials,
            &driver.condition.replace("==", "<="),
            column,
            &mut panel,
        );
        for &at in summary
            .numbers(key)
            .iter()
            .take(CHANGES)
            .filter(|at| !at.is_nan())
        {
            panel.push(Reference::vertical(at).label("change"));
        }
        panel
    };
    let mut figure = Figure::new(columns.iter().take(PANELS).map(panel));
    figure.description = format!(
        "The scan of {} for where {} changes.",
        key.name, driver.condition
    );
    let parts = [
        Part::of(&scenarios, "scenario"),
        Part::new(PANELS, columns.len(), "result"),
    ];
    set.add_part("scan", figure, &parts);
    Some(())
}

/// Adds the curves of one series. Points are joined while the changes keep their number and their
/// kinds: where they do not, it is not known which goes on as which.
fn branches(
    driver: &Find,
    summary: &Table,
    x: &Column,
    rows: &[usize],
    series: Option<(usize, Label)>,
    panel: &mut Panel,
) {
    let (across, up) = (summary.numbers(x), summary.numbers(key(driver)));
    let mut points = summary.groups(rows.iter().copied(), &[x]);
    points.sort_by(|a, b| across[a[0]].total_cmp(&across[b[0]]));
    let kinds = |rows: &[usize]| Vec::from_iter(rows.iter().map(|&row| summary.text(CHANGE, row)));
    for run in points.chunk_by(|a, b| kinds(a) == kinds(b)) {
        for nth in 0..run[0].len() {
            let (xs, ys): (Vec<f64>, Vec<f64>) = run
                .iter()
                .map(|rows| (across[rows[nth]], up[rows[nth]]))
                .unzip();
            let condition = typeset(&driver.condition);
            let (style, label) =
                series
                    .clone()
                    .unwrap_or(match summary.text(CHANGE, run[0][nth]) {
                        Some("becomes-true") => (0, condition + " above"),
                        Some("becomes-false") => (1, condition + " below"),
                        _ => (0, condition),
                    });
            if points.len() <= MARKED {
                panel.push(Points::new(&*xs, &*ys).style(style).label(label.clone()));
            }
            panel.push(Line::new(xs, ys).style(style).label(label));
        }
    }
}

pub fn methods(driver: &Find) -> String {
    format!(
        "The condition `{}` was scanned at {} of {}, and each change was refined.",
        driver.condition,
        words::count(driver.points, "value"),
        ranges(&driver.varied),
    )
}
