//! `equilibria`: every equilibrium in a box, with its eigenvalues and type.

use std::f64::consts::TAU;

use limiar_model::Dynamics;
use limiar_model::document::Table as Settings;
use limiar_plot::{Axis, Colour, Dash, Figure, Label, Line, Marker, Panel, Points, Reference};
use limiar_stability::{Equilibria, Region, System};

use super::{BOX, Caveat, FEW};
use crate::analysis::{Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::figures::{self, Album};
use crate::results::Results;
use crate::table::{Cell, Column, Schema, Table};
use crate::words;

pub const KIND: Kind = Kind {
    name: "equilibria",
    about: "Every equilibrium of a flow or a map in a box, with its eigenvalues and type.",
    keys: &[BOX],
    build,
};

/// Findings list up to this many equilibria of a point.
const LISTED: usize = 12;

pub const NONE_IN_BOX: &str = "there is no equilibrium in the box";
pub const NOT_ISOLATED: &str = "some equilibria are not isolated: they fill a curve or a surface, as when a total is conserved; \
    in that case write one state as the total less the others";

struct Search {
    system: System,
    region: Region,
    states: Vec<Column>,
    points: usize,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let region = super::region(settings, setup);
    Some(Box::new(Search {
        system: super::system(KIND.name, &settings.place, setup)?,
        region,
        states: setup.states(),
        points: setup.points,
    }))
}

/// Seconds for one search. The number of faces doubles with each species.
pub fn seconds(states: usize) -> f64 {
    2e-4 * (states * states) as f64 + 1e-4 * f64::from(1 << states.min(12))
}

fn caveats(found: &Equilibria) -> Vec<Caveat> {
    let cut_short =
        "the search stopped while it was still finding equilibria: give a smaller `box`";
    [
        (found.points.is_empty(), NONE_IN_BOX),
        (
            found.points.iter().any(|point| !point.is_isolated),
            NOT_ISOLATED,
        ),
        (found.is_cut_short, cut_short),
    ]
    .into_iter()
    .filter(|(holds, _)| *holds)
    .map(|(_, text)| Caveat::plain(text))
    .collect()
}

impl Search {
    fn counts() -> [Column; 2] {
        [
            Column::count("equilibria").about("number of equilibria"),
            Column::count("stable").about("number of stable equilibria"),
        ]
    }

    /// Where the equilibria lie, and their eigenvalues beside the border of stability.
    fn portrait(&self, table: &Table, rows: &[usize], title: Label) -> [Panel; 2] {
        let first = &self.states[0];
        let second = self
            .states
            .get(1)
            .cloned()
            .unwrap_or(Column::number("eigenvalue_1_re").label("λ"));
        let mut places =
            Panel::new(figures::axis(first), figures::axis(&second)).title(title.clone());
        let mut roots =
            Panel::new(Axis::new("Real part"), Axis::new("Imaginary part")).title(title);
        if self.system.model().dynamics() == Dynamics::Map {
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
        let by = if rows.len() <= FEW {
            ["equilibrium", "type"]
        } else {
            ["type"; 2]
        };
        for group in table.groups(rows.iter().copied(), &by) {
            let [name, kind] = by.map(|column| table.text(column, group[0]).unwrap_or_default());
            let words = kind.replace("stable-", "stable ");
            let label = if name == kind {
                words.into()
            } else {
                Label::symbol(name) + ", " + words
            };
            let parts = |part: &str| -> Vec<f64> {
                (1..=self.states.len())
                    .flat_map(|k| table.pick(&format!("eigenvalue_{k}_{part}"), &group))
                    .collect()
            };
            let marks = |x: Vec<f64>, y: Vec<f64>| match table.number("stable", group[0]) {
                Some(1.0) => Points::new(x, y).label(label.clone()),
                _ => Points::new(x, y).label(label.clone()).open(),
            };
            places.push(marks(
                table.pick(&first.name, &group),
                table.pick(&second.name, &group),
            ));
            roots.push(marks(parts("re"), parts("im")));
        }
        [places, roots]
    }

    fn over(&self, table: &Table, swept: &Column, slices: &[figures::Slice]) -> Figure {
        let panel = |state: &Column, slice: &figures::Slice| {
            let mut panel = Panel::new(
                figures::swept_axis(table, swept, &slice.rows),
                figures::axis(state),
            )
            .title(slice.label.clone());
            for (flag, label) in [(0.0, "unstable"), (1.0, "stable")] {
                let rows: Vec<usize> = (slice.rows.iter().copied())
                    .filter(|&row| table.number("stable", row) == Some(flag))
                    .collect();
                let points = Points::new(
                    table.pick(&swept.name, &rows),
                    table.pick(&state.name, &rows),
                );
                let points = points.label(label).marker(Marker::Circle);
                panel.push(if flag == 1.0 {
                    points.style(0)
                } else {
                    points.open().colour(Colour::GREY)
                });
            }
            panel
        };
        let panels = self
            .states
            .iter()
            .take(10)
            .flat_map(|state| slices.iter().map(move |slice| panel(state, slice)));
        let figure = Figure::new(panels.collect::<Vec<_>>());
        if slices.len() > 1 {
            figure.columns(slices.len())
        } else {
            figure
        }
    }
}

impl Analysis for Search {
    fn summary(&self) -> Vec<Column> {
        Self::counts()
            .into_iter()
            .chain(super::box_columns(&self.states))
            .collect()
    }

    fn tables(&self) -> Vec<Schema> {
        let parts =
            |k: usize| ["re", "im"].map(|part| Column::number(format!("eigenvalue_{k}_{part}")));
        let columns = [Column::text("equilibrium")]
            .into_iter()
            .chain(self.states.clone())
            .chain([Column::flag("stable"), Column::text("type")])
            .chain((1..=self.states.len()).flat_map(parts));
        vec![Schema::new("equilibria", columns)]
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: seconds(self.states.len()),
            cells: 4.0 * (3 * self.states.len() + 3) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let found = self.system.equilibria(parameters, &self.region);
            let is_countable =
                !found.is_cut_short && found.points.iter().all(|point| point.is_isolated);
            let stable = found
                .points
                .iter()
                .filter(|point| point.spectrum.is_stable())
                .count();
            let counts = [
                is_countable.then_some(found.points.len()),
                (!found.is_cut_short).then_some(stable),
            ];
            let bounds = found
                .bounds
                .iter()
                .flat_map(|&(low, high)| [low.into(), high.into()]);
            batch.summary(point, counts.map(Cell::from).into_iter().chain(bounds));
            for (number, rest) in found.points.iter().enumerate() {
                let name = format!("E{number}");
                let kind = if rest.is_isolated {
                    rest.spectrum.kind().name()
                } else {
                    "not-isolated"
                };
                let values = rest
                    .spectrum
                    .values()
                    .iter()
                    .flat_map(|value| [value.re + 0.0, value.im + 0.0]);
                let cells = [Cell::from(name.as_str())]
                    .into_iter()
                    .chain(rest.state.iter().map(|&x| x.into()))
                    .chain([rest.spectrum.is_stable().into(), kind.into()])
                    .chain(values.map(Cell::from));
                batch.row(0, point, cells);
            }
            super::tell(batch, point, self.points, &caveats(&found));
        }
        Ok(())
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let mut findings = Vec::new();
        let table = results.table("equilibria").filter(|table| table.rows() > 0);
        match table {
            None => findings.push("There is no equilibrium in the box.".into()),
            Some(_) if results.summary().rows() > FEW => findings = results.ranges(&Self::counts()),
            Some(table) => {
                for rows in results.points(table) {
                    let stable = table
                        .pick("stable", &rows)
                        .iter()
                        .filter(|&&flag| flag == 1.0)
                        .count();
                    let is_continuum = rows
                        .iter()
                        .any(|&row| table.text("type", row) == Some("not-isolated"));
                    let count = match rows.len() {
                        _ if is_continuum => {
                            "Infinitely many equilibria (one point stands for each continuum)"
                                .into()
                        }
                        1 => "1 equilibrium".into(),
                        count => format!("{} equilibria", words::whole(count)),
                    };
                    findings.push(format!(
                        "{}{count}, {stable} stable.",
                        results.heading(table, rows[0])
                    ));
                    let listed = rows.iter().filter(|&&row| {
                        rows.len() <= LISTED || table.number("stable", row) == Some(1.0)
                    });
                    findings.extend(listed.take(LISTED).map(|&row| {
                        let [name, kind] = ["equilibrium", "type"]
                            .map(|column| table.text(column, row).unwrap_or_default());
                        format!("{name}, {kind}: {}.", super::state_in(results, table, row))
                    }));
                }
            }
        }
        findings.push(super::box_finding(results, &self.states, &self.region));
        findings
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        let Some(table) = results.table("equilibria") else {
            return;
        };
        let all: Vec<usize> = (0..table.rows()).collect();
        let longest = super::longest_sweep(results, table, &all, 2);
        let Some((longest, by)) = longest.filter(|_| results.summary().rows() > 3) else {
            let slices = figures::points(results, table, 3).into_iter();
            let panels = slices.flat_map(|slice| self.portrait(table, &slice.rows, slice.label));
            let mut figure = Figure::new(panels.collect::<Vec<_>>()).columns(2);
            figure.description = "The equilibria (filled if stable) and their eigenvalues, with the border of stability.".into();
            return album.add("equilibria", figure);
        };
        album.add(
            "equilibria",
            self.over(table, longest, &figures::slices(table, all, &by, 3)),
        );
        album.sweep(results, &Self::counts());
    }

    fn uses(&self) -> Uses {
        Uses::Equations
    }

    fn methods(&self) -> String {
        "Equilibria were found by Newton's method from quasi-random starts on each invariant face of the box, \
         and classified by the eigenvalues of the symbolic Jacobian."
            .into()
    }
}
