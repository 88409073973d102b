//! The curves of bifurcations in two parameters, in sentences and as a figure.

use limiar_analysis::columns::TYPE;
use limiar_analysis::kinds::AnyAnalysis;
use limiar_analysis::kinds::bifurcations::*;
use limiar_plot::{CategoryMap, Colour, Dash, Figure, Line, Marker, Panel, Points};
use limiar_table::words::capitalised;
use limiar_table::{Table, words};

use super::plane::{DASHES, Palette};
use crate::figures::{self, Part, Slice};
use crate::kinds::stability::state_in;
use crate::results::Results;

/// The cells across the figure.
const CELLS: usize = 600;
/// The most special points that are listed for one point.
const LISTED: usize = 12;
const MARKERS: [(&str, Marker); 3] = [
    ("bogdanov-takens", Marker::Circle),
    ("cusp", Marker::Triangle),
    ("bautin", Marker::Square),
];

/// The analysis of a row's scenario, if it has a second parameter.
fn analysis<'a>(
    results: &Results<'a>,
    table: &Table,
    row: usize,
) -> Option<(&'a Bifurcations, &'a Second)> {
    match &results.scenario(table, row).analysis {
        AnyAnalysis::Bifurcations(own) => Some((own, own.second.as_ref()?)),
        _ => None,
    }
}

/// For a row of the summary.
pub fn findings(results: &Results<'_>, row: usize) -> Option<Vec<String>> {
    let summary = results.summary();
    let (own, second) = analysis(results, summary, row)?;
    let [x, y] = [&own.parameter.name, &second.parameter.name];
    let (curves, rows) = results.at(CURVES_TABLE, summary, row)?;
    let count = |rows: Vec<usize>| {
        let kind = in_words(curves.text(TYPE, rows[0]).unwrap_or_default());
        format!(
            "{} of {kind}s",
            words::count(curves.groups(rows, &[CURVE]).len(), "curve")
        )
    };
    let counts = Vec::from_iter(curves.groups(rows, &[TYPE]).into_iter().map(count));
    let mut findings = vec![match counts.is_empty() {
        true => format!("No curve of bifurcations was found in the plane of {x} and {y}."),
        false => format!("In the plane of {x} and {y}: {}.", words::list(&counts)),
    }];
    let (special, rows) = results
        .at(SPECIAL_TABLE, summary, row)
        .unwrap_or((curves, Vec::new()));
    findings.extend(rows.into_iter().take(LISTED).filter_map(|row| {
        let value = |name: &String| Some(words::digits(special.number(name, row)?, 7));
        let kind = capitalised(in_words(special.text(TYPE, row)?));
        Some(format!(
            "{kind} at {x} = {}, {y} = {} ({}).",
            value(x)?,
            value(y)?,
            state_in(results, special, row)
        ))
    }));
    Some(findings)
}

fn panel(
    results: &Results<'_>,
    table: &Table,
    slice: Slice,
    palette: &Palette<'_>,
) -> Option<Panel> {
    let first = slice.rows[0];
    let (own, second) = analysis(results, table, first)?;
    let (x, y) = (&own.parameter, &second.parameter);
    let across = figures::axis(x).limits(own.scan.from, own.scan.to);
    let up = figures::axis(y).limits(second.scan.from, second.scan.to);
    let mut panel = Panel::new(across, up).title(slice.label);
    panel.gap_label = Some("not resolved".into());

    let centre =
        |k: usize| own.scan.from + (own.scan.to - own.scan.from) * (k as f64 + 0.5) / CELLS as f64;
    let (xs, mut ys, mut cells) = (
        Vec::from_iter((0..CELLS).map(centre)),
        Vec::new(),
        Vec::new(),
    );
    for level in table.groups(slice.rows, &[y]) {
        ys.extend(table.number(y, level[0]));
        let ends = table.pick(TO, &level);
        let row = |x: &f64| level[ends.partition_point(|end| end < x).min(level.len() - 1)];
        cells.extend(xs.iter().map(|x| {
            palette.colour(
                table
                    .text(ATTRACTORS, row(x))
                    .filter(|&name| name != UNKNOWN)?,
            )
        }));
    }
    panel.push(CategoryMap::new(
        xs,
        ys,
        cells,
        palette.names.iter().copied(),
    ));

    let (curves, rows) = results
        .at(CURVES_TABLE, table, first)
        .unwrap_or((table, Vec::new()));
    let line = |rows: &[usize], borders: bool| {
        let is_drawn = |pair: &&[usize]| {
            curves.number(CURVE, pair[0]) == curves.number(CURVE, pair[1])
                && pair.iter().all(|&row| curves.holds(BORDERS_STABILITY, row)) == borders
        };
        let (mut places, mut last) = (Vec::new(), None);
        for pair in rows.windows(2).filter(is_drawn) {
            if last.replace(pair[1]) != Some(pair[0]) {
                places.extend([usize::MAX, pair[0]]);
            }
            places.push(pair[1]);
        }
        last.map(|_| Line::new(curves.pick(x, &places), curves.pick(y, &places)))
    };
    if let Some(line) = line(&rows, false) {
        panel.push(
            line.label("on unstable branches")
                .thin()
                .dash(Dash::Solid)
                .colour(Colour::GREY),
        );
    }
    for (kind, dash) in DASHES.into_iter().filter(|_| !rows.is_empty()) {
        if let Some(line) = line(&curves.with_word(TYPE, kind, &rows), true) {
            panel.push(line.label(in_words(kind)).dash(dash).colour(Colour::BLACK));
        }
    }
    if let Some((special, rows)) = results.at(SPECIAL_TABLE, table, first) {
        for (kind, marker) in MARKERS {
            let rows = special.with_word(TYPE, kind, &rows);
            if !rows.is_empty() {
                let points = Points::new(special.pick(x, &rows), special.pick(y, &rows));
                panel.push(
                    points
                        .label(in_words(kind))
                        .marker(marker)
                        .open()
                        .colour(Colour::BLACK),
                );
            }
        }
    }
    Some(panel)
}

pub fn figure(results: &Results<'_>) -> Option<Figure> {
    let table = results
        .table(PLANE_TABLE)
        .filter(|table| table.rows() > 0)?;
    let (palette, slices) = (Palette::new(table), figures::points(results, table, 6));
    let part = Part::of(&slices, "case");
    let mut figure = Figure::new(
        slices
            .into_iter()
            .filter_map(|slice| panel(results, table, slice, &palette)),
    );
    part.note(&mut figure);
    figure.description = "The curves of bifurcations in the two parameters, and what is stable between them. The cycles of a flow are not shown.".into();
    Some(figure)
}
