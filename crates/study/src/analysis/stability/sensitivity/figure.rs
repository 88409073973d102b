//! Elasticities as bars, or as curves over a swept parameter.

use limiar_plot::{Axis, Bars, Figure, Label, Line, Panel};

use super::super::longest_sweep;
use crate::figures::{self, Album, Slice};
use crate::results::Results;
use crate::table::{Column, Table};

/// The most panels of a figure, and the most curves of a panel.
const MOST: usize = 12;

/// The symbol of the quantity or the parameter that a row names.
fn symbol(results: &Results<'_>, table: &Table, column: &str, row: usize) -> Label {
    let (model, text) = (
        &results.scenario(table, row).model,
        table.text(column, row).unwrap_or_default(),
    );
    let named = |name: &str| match Column::named(model, name) {
        Some(column) => figures::symbol(&column),
        None if limiar_model::expr::is_name(name) => Label::symbol(name),
        None => name.into(),
    };
    match text.split_once('.') {
        Some((equilibrium, state)) if model.state(state).is_some() => {
            named(state) + " at " + Label::symbol(equilibrium)
        }
        _ => named(text),
    }
}

/// The rows of each quantity that has an elasticity other than 0.
fn quantities(table: &Table, rows: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut groups = table.groups(rows, &["quantity"]);
    groups.retain(|rows| table.pick("elasticity", rows).iter().any(|x| x.abs() > 0.0));
    groups.truncate(MOST);
    groups
}

fn bars(results: &Results<'_>, table: &Table) -> Figure {
    let points = figures::points(results, table, 4);
    let parameters = table.groups(0..table.rows(), &["parameter"]);
    let panel = |rows: Vec<usize>| {
        let names = parameters
            .iter()
            .map(|rows| symbol(results, table, "parameter", rows[0]));
        let mut panel = Panel::new(Axis::categories(names), Axis::new("Elasticity"))
            .title(symbol(results, table, "quantity", rows[0]));
        for point in &points {
            let own: Vec<usize> = point
                .rows
                .iter()
                .copied()
                .filter(|&row| table.text("quantity", row) == table.text("quantity", rows[0]))
                .collect();
            let height = |parameter: &Vec<usize>| {
                let row = own.iter().find(|&&row| {
                    table.text("parameter", row) == table.text("parameter", parameter[0])
                });
                row.and_then(|&row| table.number("elasticity", row))
                    .unwrap_or(f64::NAN)
            };
            let bars = Bars::new(parameters.iter().map(height).collect::<Vec<_>>());
            panel.push(if points.len() > 1 {
                bars.label(point.label.clone())
            } else {
                bars
            });
        }
        panel
    };
    let mut figure = Figure::new(
        quantities(table, 0..table.rows())
            .into_iter()
            .map(panel)
            .collect::<Vec<_>>(),
    );
    figure.description = "Elasticities: the change of each quantity, in per cent, for a rise of one per cent in a parameter.".into();
    figure
}

/// A curve for each group of rows. Near a zero of its quantity an elasticity has a pole, which is
/// left as a gap and kept from setting the scale.
fn curves(
    results: &Results<'_>,
    table: &Table,
    swept: &Column,
    groups: &[Vec<usize>],
    by: &str,
    up: Label,
) -> Panel {
    let mut panel = Panel::new(
        figures::swept_axis(table, swept, &groups.concat()),
        Axis::new(up),
    );
    let mut sizes = Vec::new();
    for rows in groups.iter().take(MOST) {
        let [x, y, value] =
            [&swept.name, "elasticity", "value"].map(|column| table.pick(column, rows));

        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for k in 0..rows.len() {
            let is_pole = k > 0 && value[k - 1] * value[k] < 0.0;
            let points = is_pole
                .then_some((f64::NAN, f64::NAN))
                .into_iter()
                .chain([(x[k], y[k])]);
            points.for_each(|(x, y)| (xs.push(x), ys.push(y)).0);
        }
        sizes.extend(y);
        panel.push(Line::new(xs, ys).label(symbol(results, table, by, rows[0])));
    }
    let sizes = figures::Sorted::new(&sizes);
    let [least, low, high, greatest] = [0.0, 0.05, 0.95, 1.0].map(|share| sizes.at(share));
    if high > low && greatest - least > 4.0 * (high - low) {
        let margin = 0.5 * (high - low);
        panel.y = panel.y.limits(
            (low - margin).max(least - 0.1 * margin),
            (high + margin).min(greatest + 0.1 * margin),
        );
    }
    panel
}

pub fn add(results: &Results<'_>, album: &mut Album) {
    let Some(table) = results.table("sensitivity") else {
        return;
    };
    let scenarios = figures::slices(table, 0..table.rows(), &["scenario"], MOST);
    // The longest sweep of a scenario, at the middle of any others.
    let sweep = |slice: Slice| {
        let (swept, by) = longest_sweep(results, table, &slice.rows, 5)?;
        let mut slices = figures::slices(table, slice.rows, &by, 3);
        Some((swept, slices.swap_remove(slices.len() / 2)))
    };
    let sweeps: Vec<(&Column, Slice)> = scenarios.into_iter().filter_map(sweep).collect();
    let Some((first, _)) = sweeps.first() else {
        return album.add("elasticities", bars(results, table));
    };
    if sweeps.iter().any(|sweep| sweep.0 != *first) {
        let panel = |(swept, slice): &(&Column, Slice)| {
            let own = slice
                .rows
                .iter()
                .copied()
                .filter(|&row| table.text("parameter", row) == Some(&swept.name));
            curves(
                results,
                table,
                swept,
                &quantities(table, own),
                "quantity",
                "Elasticity".into(),
            )
        };
        let mut figure = Figure::new(sweeps.iter().map(panel).collect::<Vec<_>>());
        figure.description =
            "The elasticity of each quantity to a parameter, over the range of that parameter."
                .into();
        return album.add("elasticities", figure);
    }
    for (swept, slice) in &sweeps {
        let panel = |rows: Vec<usize>| {
            let up = Label::from("Elasticity of ") + symbol(results, table, "quantity", rows[0]);
            curves(
                results,
                table,
                swept,
                &table.groups(rows, &["parameter"]),
                "parameter",
                up,
            )
            .title(slice.label.clone())
        };
        let panels = quantities(table, slice.rows.iter().copied())
            .into_iter()
            .map(panel);
        album.add("elasticities", Figure::new(panels.collect::<Vec<_>>()));
    }
}
