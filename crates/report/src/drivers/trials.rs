//! The trials of a search over one parameter, which trace out curves.

use limiar_plot::{Band, Colour, Line, Panel, Reference};
use limiar_table::{Column, Table};

use crate::figures::{self, Slice};
use crate::results::{Results, limits};

/// Adds the curve of a column over the varied parameter, with its standard error if it has one.
pub fn add_trials(
    results: &Results<'_>,
    trials: &Table,
    [key, column]: [&Column; 2],
    slice: &Slice,
    panel: &mut Panel,
) {
    let (across, mut rows) = (trials.numbers(key), slice.rows.clone());
    rows.sort_by(|&a, &b| across[a].total_cmp(&across[b]));
    let (x, mut y) = (trials.pick(key, &rows), trials.pick(column, &rows));
    let all = Vec::from_iter(0..trials.rows());
    if let Some(calendar) = results.calendar_of(trials, column, &all) {
        (panel.y, y) = (
            figures::date_axis(column, &calendar),
            calendar.pick(column, &rows),
        );
    }
    if let Some(errors) = results.errors(trials, column) {
        let errors = trials.pick(errors, &rows);
        let [lower, upper] = [-1.0, 1.0]
            .map(|sign| Vec::from_iter(y.iter().zip(&errors).map(|(y, error)| y + sign * error)));
        panel.push(Band::new(&*x, lower, upper).label(slice.label.clone()));
        panel.push(Band::key().colour(Colour::GREY).label("± 1 standard error"));
    }
    panel.push(Line::new(x, y).label(slice.label.clone()));
}

/// Adds a level line for each limit that a condition sets on a column.
pub fn add_limits(
    results: &Results<'_>,
    trials: &Table,
    condition: &str,
    column: &Column,
    panel: &mut Panel,
) {
    let rows = Vec::from_iter(0..trials.rows());
    let calendar = results.calendar_of(trials, column, &rows);
    for (_, limit) in limits(condition)
        .into_iter()
        .filter(|limit| limit.0 == column.name)
    {
        let on_dates = calendar.as_ref().map(|calendar| (column, calendar));
        if let Some((at, name)) = figures::level(results, trials, &rows, limit, on_dates) {
            panel.push(Reference::horizontal(at).label(if name.is_empty() {
                "limit".into()
            } else {
                name
            }));
        }
    }
}
