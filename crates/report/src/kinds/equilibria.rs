//! The findings and figures of `equilibria`.

use limiar_analysis::FEW;
use limiar_analysis::columns::{INCOMPLETE, STABLE, STATUS, TYPE};
use limiar_analysis::kinds::equilibria::*;
use limiar_model::Dynamics;
use limiar_plot::{Axis, Colour, Dash, Figure, Label, Line, Marker, Panel, Points, Reference};
use limiar_table::{Column, Table, columns, words};
use std::f64::consts::TAU;

use super::Presentation;
use super::stability::{box_finding, longest_sweep, spectrum_method, state_in};
use crate::figures::{self, FigureSet, Part};
use crate::results::Results;

/// Findings list up to this many equilibria of a point.
const LISTED: usize = 12;

/// The most states that are drawn over a sweep.
const STATES: usize = 10;

impl Presentation for EquilibriumSearch {
    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let mut findings = Vec::new();
        let table = results
            .table(EQUILIBRIA_TABLE)
            .filter(|table| table.rows() > 0);
        let summary = results.summary();
        let is_cut = |row: usize| {
            summary.text(STATUS, row) == Some(INCOMPLETE)
                && summary.number(EQUILIBRIA, row).is_none()
        };
        match table {
            None if (0..summary.rows()).any(is_cut) => {
                findings.push("The search is incomplete, and found no equilibrium.".into())
            }
            None => findings.push("There is no equilibrium in the box.".into()),
            Some(_) if results.summary().rows() > FEW => {
                findings = results.ranges(&columns![EQUILIBRIA, STABLE_COUNT])
            }
            Some(table) => {
                for rows in results.points(table) {
                    let stable = rows.iter().filter(|&&row| table.holds(STABLE, row)).count();
                    let is_continuum = !table.with_word(TYPE, "not-isolated", &rows).is_empty();
                    let unknown = table.with_word(TYPE, "unknown", &rows).len();
                    let is_part = (0..summary.rows()).any(|row| {
                        is_cut(row)
                            && results
                                .at(EQUILIBRIA_TABLE, summary, row)
                                .is_some_and(|own| own.1.contains(&rows[0]))
                    });
                    let count = match rows.len() {
                        count if is_part => {
                            format!("The list is incomplete: {} found", words::whole(count))
                        }
                        _ if is_continuum => {
                            "Infinitely many equilibria (one point stands for each continuum)"
                                .into()
                        }
                        1 => "1 equilibrium".into(),
                        count => format!("{} equilibria", words::whole(count)),
                    };
                    let doubt = match unknown {
                        0 => String::new(),
                        _ => format!(" and {unknown} of unknown stability"),
                    };
                    findings.push(format!(
                        "{}{count}, {stable} stable{doubt}.",
                        results.heading(table, rows[0])
                    ));
                    let listed = rows
                        .iter()
                        .filter(|&&row| rows.len() <= LISTED || table.holds(STABLE, row));
                    findings.extend(listed.take(LISTED).map(|&row| {
                        let [name, kind] = [EQUILIBRIUM, TYPE]
                            .map(|column| table.text(column, row).unwrap_or_default());
                        let roots = roots(results, table, row).unwrap_or_default();
                        format!("{name}, {kind}: {}{roots}.", state_in(results, table, row))
                    }));
                }
            }
        }
        findings.push(box_finding(
            results,
            &self.states,
            self.region.is_complete(self.states.len()),
        ));
        findings
    }

    fn figures(&self, results: &Results<'_>, set: &mut FigureSet) {
        let Some(table) = results.table(EQUILIBRIA_TABLE) else {
            return;
        };
        let all: Vec<usize> = (0..table.rows()).collect();
        let longest = longest_sweep(results, table, &all, 2);
        let Some((longest, by)) = longest.filter(|_| results.summary().rows() > 3) else {
            let slices = figures::points(results, table, 3);
            let part = Part::of(&slices, "case");
            let panels = slices
                .into_iter()
                .flat_map(|slice| portrait(self, table, &slice.rows, slice.label));
            let mut figure = Figure::new(panels).columns(2);
            let values = match all
                .iter()
                .any(|&row| table.number(UNSTABLE_ROOTS, row).is_some())
            {
                true => "the least stable roots of their characteristic equations",
                false => "their eigenvalues",
            };
            figure.description = format!(
                "The equilibria (filled if stable) and {values}, with the border of stability."
            );
            return set.add_part("equilibria", figure, &[part]);
        };
        set.add(
            "equilibria",
            over(self, table, longest, &figures::slices(table, all, &by, 3)),
        );
        set.sweep(results, &columns![EQUILIBRIA, STABLE_COUNT]);
    }

    fn methods(&self) -> String {
        let (values, how) =
            spectrum_method(self.system.has_delays(), self.system.model().dynamics());
        format!(
            "Equilibria were found by Newton's method from quasi-random starts on each invariant face of the box, \
             and classified by {values}.{how}"
        )
    }
}

/// "; 2 unstable roots, the rightmost 0.02 ± 0.17i", for a model with delays.
fn roots(results: &Results<'_>, table: &Table, row: usize) -> Option<String> {
    let count = table.number(UNSTABLE_ROOTS, row)? as usize;
    let [re, im] = eigenvalue(1).map(|part| table.number(&part, row));
    let value = match (words::digits(re?, 6), im?) {
        (re, 0.0) => re,
        (re, im) => format!("{re} ± {}i", words::digits(im, 6)),
    };
    let (noun, first) = match results.scenario(table, row).model.dynamics() {
        Dynamics::Map => ("multiplier", "largest"),
        _ => ("root", "rightmost"),
    };
    Some(match count {
        0 => format!("; the {first} {noun} is {value}"),
        _ => format!(
            "; {}, the {first} {value}",
            words::count(count, &format!("unstable {noun}"))
        ),
    })
}

/// Where the equilibria lie, and their eigenvalues beside the border of stability.
fn portrait(search: &EquilibriumSearch, table: &Table, rows: &[usize], title: Label) -> [Panel; 2] {
    let first = &search.states[0];
    let second = search
        .states
        .get(1)
        .cloned()
        .unwrap_or(eigenvalue(1)[0].clone().label("λ"));
    let mut places = Panel::new(figures::axis(first), figures::axis(&second)).title(title.clone());
    let mut roots = Panel::new(Axis::new("Real part"), Axis::new("Imaginary part")).title(title);
    if search.system.model().dynamics() == Dynamics::Map {
        let circle = (0..=180).map(|k| libm::sincos(TAU * f64::from(k) / 180.0));
        let (y, x): (Vec<f64>, Vec<f64>) = circle.unzip();
        roots = roots.equal_aspect().with(
            Line::new(x, y)
                .thin()
                .dash(Dash::Solid)
                .colour(Colour::GREY),
        );
    } else {
        roots.push(Reference::vertical(0.0));
    }
    let has_column = |&k: &usize| {
        table
            .schema
            .columns
            .iter()
            .any(|column| column.name == eigenvalue(k)[0].name)
    };
    let listed = (1..).take_while(has_column).count();
    let by = if rows.len() <= FEW {
        [EQUILIBRIUM, TYPE]
    } else {
        [TYPE; 2]
    };
    for group in table.groups(rows.iter().copied(), &by) {
        let [name, kind] = by.map(|column| table.text(column, group[0]).unwrap_or_default());
        let words = kind.replace("stable-", "stable ");
        let label = if name == kind {
            words.into()
        } else {
            Label::symbol(name) + ", " + words
        };
        let [mut re, mut im] = [0, 1].map(|part| -> Vec<f64> {
            (1..=listed)
                .flat_map(|k| table.pick(&eigenvalue(k)[part], &group))
                .collect()
        });
        // The roots of a model with delays go on, and the last column may have half of a pair.
        for last in re.len() - group.len()..re.len() {
            if im[last] > 0.0 {
                re.push(re[last]);
                im.push(-im[last]);
            }
        }
        let marks = |x: Vec<f64>, y: Vec<f64>| match table.number(STABLE, group[0]) {
            Some(1.0) => Points::new(x, y).label(label.clone()),
            _ => Points::new(x, y).label(label.clone()).open(),
        };
        places.push(marks(
            table.pick(first, &group),
            table.pick(&second, &group),
        ));
        roots.push(marks(re, im));
    }
    [places, roots]
}

fn over(
    search: &EquilibriumSearch,
    table: &Table,
    swept: &Column,
    slices: &[figures::Slice],
) -> Figure {
    let panel = |state: &Column, slice: &figures::Slice| {
        let mut panel = Panel::new(
            figures::swept_axis(table, swept, &slice.rows),
            figures::axis(state),
        )
        .title(slice.label.clone());
        for (flag, label) in [(0.0, "unstable"), (1.0, "stable")] {
            let rows: Vec<usize> = (slice.rows.iter().copied())
                .filter(|&row| table.number(STABLE, row) == Some(flag))
                .collect();
            let points = Points::new(table.pick(swept, &rows), table.pick(state, &rows));
            let points = points.label(label).marker(Marker::Circle);
            panel.push(if flag == 1.0 {
                points.style(0)
            } else {
                points.open().colour(Colour::GREY)
            });
        }
        panel
    };
    let panels = search
        .states
        .iter()
        .take(STATES)
        .flat_map(|state| slices.iter().map(move |slice| panel(state, slice)));
    let mut figure = Figure::new(panels);
    Part::of(slices, "case").note(&mut figure);
    Part::new(STATES, search.states.len(), "state").note(&mut figure);
    if slices.len() > 1 {
        figure.columns(slices.len())
    } else {
        figure
    }
}
