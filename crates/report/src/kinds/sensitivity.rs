//! The findings of `sensitivity`, and its elasticities as bars, or as curves over a swept parameter.

use limiar_analysis::FEW;
use limiar_analysis::columns::{PARAMETER, QUANTITY, SCENARIO, VALUE};
use limiar_analysis::kinds::sensitivity::*;
use limiar_plot::{Axis, Bars, Figure, Label, Line, Panel};
use limiar_table::{Column, Field, Table, Text, words};

use super::stability::longest_sweep;
use super::{Presentation, cycle};
use crate::figures::{self, FigureSet, Part, Slice};
use crate::results::Results;

/// The most panels of a figure, and the most curves of a panel.
const MOST: usize = 12;

/// The symbol of the quantity or the parameter that a row names.
fn symbol(results: &Results<'_>, table: &Table, column: Field<Text>, row: usize) -> Label {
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

/// The rows of each of the first quantities that have an elasticity other than 0.
fn quantities(table: &Table, rows: impl IntoIterator<Item = usize>) -> (Vec<Vec<usize>>, Part) {
    let mut groups = table.groups(rows, &[QUANTITY]);
    groups.retain(|rows| table.pick(ELASTICITY, rows).iter().any(|x| x.abs() > 0.0));
    let part = Part::new(MOST, groups.len(), "result");
    groups.truncate(MOST);
    (groups, part)
}

fn bars(results: &Results<'_>, table: &Table) -> Figure {
    let points = figures::points(results, table, 4);
    let parameters = table.groups(0..table.rows(), &[PARAMETER]);
    let panel = |rows: Vec<usize>| {
        let names = parameters
            .iter()
            .map(|rows| symbol(results, table, PARAMETER, rows[0]));
        let mut panel = Panel::new(Axis::categories(names), Axis::new("Elasticity"))
            .title(symbol(results, table, QUANTITY, rows[0]));
        for point in &points {
            let quantity = table.text(QUANTITY, rows[0]).unwrap_or_default();
            let own = table.with_word(QUANTITY, quantity, &point.rows);
            let height = |parameter: &Vec<usize>| {
                let row = own.iter().find(|&&row| {
                    table.text(PARAMETER, row) == table.text(PARAMETER, parameter[0])
                });
                row.and_then(|&row| table.number(ELASTICITY, row))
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
    let (groups, part) = quantities(table, 0..table.rows());
    let mut figure = Figure::new(groups.into_iter().map(panel));
    part.note(&mut figure);
    Part::of(&points, "case").note(&mut figure);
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
    by: Field<Text>,
    up: Label,
) -> Panel {
    let mut panel = Panel::new(
        figures::swept_axis(table, swept, &groups.concat()),
        Axis::new(up),
    );
    let mut sizes = Vec::new();
    for rows in groups.iter().take(MOST) {
        let [y, value] = [ELASTICITY, VALUE].map(|field| table.pick(field, rows));
        let x = table.pick(swept, rows);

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

impl Presentation for Sensitivity {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let Some(table) = results.table(SENSITIVITY_TABLE) else {
            return Vec::new();
        };
        let is_few = results.summary().rows() <= FEW;
        let points = if is_few {
            results.points(table)
        } else {
            vec![(0..table.rows()).collect()]
        };
        let sentence = |mut rows: Vec<usize>| {
            let size = |row: &usize| table.number(ELASTICITY, *row).map(f64::abs);
            rows.retain(|row| size(row).is_some_and(|size| size > 0.0));
            rows.sort_by(|a, b| {
                (size(b).unwrap_or(0.0) as f32).total_cmp(&(size(a).unwrap_or(0.0) as f32))
            });
            let first = *rows.first()?;
            let part = |&row: &usize| {
                let size = words::number(table.number(ELASTICITY, row)?);
                Some(format!("{} ({size})", table.text(PARAMETER, row)?))
            };
            let quantity = table.text(QUANTITY, first)?;
            Some(match is_few {
                true => format!(
                    "{}{quantity} = {} is most elastic to {}.",
                    results.heading(table, first),
                    words::digits(table.number(VALUE, first)?, 7),
                    words::list(&rows.iter().take(3).filter_map(part).collect::<Vec<_>>())
                ),
                false => format!(
                    "{quantity} is most elastic to {}, at {}.",
                    part(&first)?,
                    results.describe(table, first)
                ),
            })
        };
        let quantities = points
            .into_iter()
            .flat_map(|rows| table.groups(rows, &[QUANTITY]));
        let mut findings: Vec<String> = quantities.filter_map(sentence).take(24).collect();
        if findings.is_empty() && table.rows() > 0 {
            findings.push(
                "Every elasticity is 0 or undefined; the derivatives are in the table.".into(),
            );
        }
        if self.reads_states() {
            findings.push("States are taken at the stable equilibrium or, if none is stable, at the one with the most states present.".into());
        }
        findings
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let Some(table) = results.table(SENSITIVITY_TABLE) else {
            return;
        };
        let scenarios = figures::slices(table, 0..table.rows(), &[SCENARIO], MOST);
        let shown = Part::of(&scenarios, "scenario");
        // The longest sweep of a scenario, at the middle of any others.
        let sweep = |slice: Slice| {
            let (swept, by) = longest_sweep(results, table, &slice.rows, 5)?;
            let mut slices = figures::slices(table, slice.rows, &by, 3);
            Some((swept, slices.swap_remove(slices.len() / 2)))
        };
        let sweeps: Vec<(&Column, Slice)> = scenarios.into_iter().filter_map(sweep).collect();
        let Some((first, _)) = sweeps.first() else {
            return set.add("elasticities", bars(results, table));
        };
        if sweeps.iter().any(|sweep| sweep.0 != *first) {
            let mut parts = vec![shown];
            let panel = |(swept, slice): &(&Column, Slice)| {
                let own = table.with_word(PARAMETER, &swept.name, &slice.rows);
                let ((groups, part), up) = (quantities(table, own), "Elasticity".into());
                parts.extend([part, Part::new(1, slice.among, "case")]);
                curves(results, table, swept, &groups, QUANTITY, up)
            };
            let mut figure = Figure::new(sweeps.iter().map(panel));
            figure.description =
                "The elasticity of each quantity to a parameter, over the range of that parameter."
                    .into();
            return set.add_part("elasticities", figure, &parts);
        }
        for (swept, slice) in &sweeps {
            let panel = |rows: Vec<usize>| {
                let up = Label::from("Elasticity of ") + symbol(results, table, QUANTITY, rows[0]);
                let groups = table.groups(rows, &[PARAMETER]);
                curves(results, table, swept, &groups, PARAMETER, up).title(slice.label.clone())
            };
            let (groups, part) = quantities(table, slice.rows.iter().copied());
            let parameters = table.groups(slice.rows.iter().copied(), &[PARAMETER]).len();
            let lines = Part::new(MOST, parameters, "parameter");
            let parts = [shown, Part::new(1, slice.among, "case"), part, lines];
            set.add_part(
                "elasticities",
                Figure::new(groups.into_iter().map(panel)),
                &parts,
            );
        }
    }

    fn methods(&self) -> String {
        let mut text =
            "Derivatives were taken symbolically; the elasticity of x to q is (∂x/∂q)(q/x)."
                .to_owned();
        let [system, cycle] = self.needs();
        if system {
            text += " Those of equilibria follow from the implicit function theorem.";
        }
        if cycle {
            text += &format!(" {}, which also give their derivatives.", cycle::METHOD);
        }
        text
    }
}
