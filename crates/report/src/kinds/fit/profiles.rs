//! The figure of the profiles.

use limiar_analysis::columns::{PARAMETER, VALUE};
use limiar_analysis::kinds::fit::*;
use limiar_plot::{Axis, Colour, Figure, Label, Line, Panel, Reference};
use limiar_table::{Column, Table, words};

use super::{FITS, filled, fitting_of, title_of};
use crate::figures::{FigureSet, Part, Slice, axis, points};
use crate::results::Results;

/// The most panels, and the most lines in one that a legend names.
const PANELS: usize = 12;
const NAMED: usize = 6;
/// The top of the axis, which most profiles reach.
const TOP: f64 = 2.4;
/// The pieces in which the stretch between two refits is drawn.
const PIECES: usize = 10;
/// The share of the values' span that is left free on each side.
const MARGIN: f64 = 0.04;
/// Values that span this factor are drawn on a log scale.
const WIDE: f64 = 20.0;

pub fn add(results: &Results<'_>, set: &mut FigureSet) {
    let Some(table) = filled(results, PROFILES_TABLE) else {
        return;
    };
    let fits = points(results, table, FITS);
    let shown = fits.iter().flat_map(|fit| fit.rows.iter().copied());
    let parameters = table.groups(shown, &[PARAMETER]);
    let panels = parameters.iter().take(PANELS);
    let mut figure = Figure::new(panels.filter_map(|rows| panel(results, table, &fits, rows)));
    figure.description = "How far the log-likelihood falls as each estimate is moved and all else is fitted again. The 95% interval lies below the line.".into();
    let parts = [
        Part::of(&fits, "fit"),
        Part::new(PANELS, parameters.len(), "estimate"),
    ];
    set.add_part("profiles", figure, &parts);
}

fn panel(results: &Results<'_>, table: &Table, fits: &[Slice], rows: &[usize]) -> Option<Panel> {
    let (name, unknowns) = (
        table.text(PARAMETER, rows[0])?,
        &fitting_of(results, table, rows[0])?.unknowns,
    );
    let entry = unknowns.entries.iter().find(|own| own.column.name == name);
    let column: Column = entry.map_or(DISPERSION.column(), |own| own.column.clone());
    let (least, most) = words::ends(table.pick(VALUE, rows))?;
    let mut x = axis(&column);
    x.log = least > 0.0 && most > WIDE * least;
    if !x.log {
        let margin = MARGIN * (most - least);
        x = x.limits(least - margin, most + margin);
    }
    let mut panel = Panel::new(
        x,
        Axis::new("Fall in log-likelihood")
            .limits(0.0, TOP)
            .shared(),
    )
    .with(Reference::horizontal(FALL).label("95% level"));
    let mut lines = Vec::new();
    for fit in fits {
        for rows in table.groups(table.with_word(PARAMETER, name, &fit.rows), &[GROUP]) {
            let label = match title_of(results, table, rows[0]) {
                Some(title) if fit.label.is_empty() => Label::from(title),
                Some(title) => fit.label.clone() + ", " + Label::from(title),
                None => fit.label.clone(),
            };
            lines.push((label, curve(table, &rows)));
        }
    }
    let is_crowded = lines.len() > NAMED;
    for (label, line) in lines {
        panel.push(match label.is_empty() {
            _ if is_crowded => line
                .thin()
                .style(0)
                .colour(Colour::GREY)
                .label("each group"),
            true => line.style(0).colour(Colour::BLACK),
            false => line.label(label),
        });
    }
    Some(panel)
}

/// The root of a profile is nearly straight, most of all in a logarithm, so it is that which is interpolated.
fn curve(table: &Table, rows: &[usize]) -> Line {
    let [values, falls] = [VALUE, PROFILE_FALL].map(|field| table.pick(field, rows));
    let (mut x, mut y) = (vec![values[0]], vec![falls[0]]);
    for (values, falls) in values.windows(2).zip(falls.windows(2)) {
        for share in (1..=PIECES).map(|piece| piece as f64 / PIECES as f64) {
            let along = |from: f64, to: f64| from + share * (to - from);
            x.push(match values[0] > 0.0 {
                true => libm::exp(along(libm::log(values[0]), libm::log(values[1]))),
                false => along(values[0], values[1]),
            });
            y.push(along(falls[0].sqrt(), falls[1].sqrt()).powi(2));
        }
    }
    Line::new(x, y)
}
