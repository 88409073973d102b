//! `turing`: whether movement makes a uniform equilibrium unstable.

use limiar_lattice::Lattice;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_stability::Region;

use super::findings::TOLD;
use super::series::FEW_POINTS;
use super::{fail, read_lattice, refuse};
use crate::analysis::{Analysis, Batch, Effort, Kind, Setup, Stopped, Uses, stability};
use crate::figures::{Album, Chart};
use crate::results::Results;
use crate::table::{Cell, Column, Schema, Table};
use crate::words;

pub const KIND: Kind = Kind {
    name: "turing",
    about: "How fast small waves grow on the uniform equilibrium of a lattice model, and so whether a pattern forms.",
    keys: &[Key::optional(
        "box",
        Shape::Map(&Shape::Range),
        "Ranges of states, such as `{ n = [0.3, 1] }`, that pick one of several equilibria.",
    )],
    build,
};

struct Turing {
    /// Absent in a study with mistakes, which is never run.
    lattice: Option<Lattice>,
    region: Region,
    states: Vec<Column>,
    /// One in so many waves goes into the table.
    stride: usize,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let (model, place) = (setup.model, settings.place_of("kind"));
    let lattice = read_lattice("turing", place, setup).map(|read| read.0);
    let region = stability::region(settings, setup);
    if let Some(lattice) = lattice.as_ref().filter(|_| setup.points == 1)
        && let Err(failure) = lattice.dispersion(&setup.corners[0], &region)
    {
        let hint = "change the parameters, or pick one of several equilibria with `box`";
        refuse(failure, place, hint, setup.problems);
    }
    if !model.rules().is_empty() {
        setup
            .warnings
            .push("`turing` leaves out the model's rules".into());
    }
    Some(Box::new(Turing {
        lattice,
        region,
        states: setup.states(),
        stride: if setup.points > 100 { 10 } else { 1 },
    }))
}

fn growth() -> Column {
    Column::number("growth")
        .label("|λ|")
        .about("largest multiplier")
}

fn wavelength() -> Column {
    Column::number("wavelength").unit(Some("sites"))
}

fn clause(summary: &Table, row: usize) -> Option<String> {
    let growth = words::digits(summary.number("growth", row)?, 6);
    let uniform = summary.number("uniform_growth", row)?;
    let fastest = match summary.number("wavelength", row) {
        Some(length) => format!("waves {} sites long", words::digits(length, 3)),
        None => "uniform changes".into(),
    };
    let verdict = match summary.number("unstable", row)? {
        0.0 => "is stable to waves of every length. The slowest to fade",
        _ if uniform > 1.0 => "is unstable even without movement. The fastest to grow",
        _ => "is stable alone, but movement makes a Turing pattern. The fastest to grow",
    };
    Some(format!(
        "the equilibrium {verdict} are {fastest}, by a factor of {growth} a step"
    ))
}

impl Analysis for Turing {
    fn summary(&self) -> Vec<Column> {
        let own = [
            growth(),
            wavelength(),
            Column::flag("unstable"),
            Column::number("uniform_growth")
                .label("|λ_{0}|")
                .about("multiplier without movement"),
            Column::text("instability"),
        ];
        let at_rest =
            |state: &Column| Column::statistic(&state.name, &state.caption, "equilibrium");
        own.into_iter()
            .chain(self.states.iter().map(at_rest))
            .collect()
    }

    fn tables(&self) -> Vec<Schema> {
        let columns = [
            Column::number("s").about("spatial mode"),
            growth(),
            wavelength(),
            Column::number("wavenumber_row"),
            Column::number("wavenumber_col"),
        ];
        vec![Schema::new("dispersion", columns)]
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: 5e-4 * (self.states.len() as f64).powi(2),
            cells: 1e3 / self.stride as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let lattice = self.lattice.as_ref().ok_or(Stopped)?;
        for (point, parameters) in batch.points().iter().enumerate() {
            let found = match lattice.dispersion(parameters, &self.region) {
                Ok(found) => found,
                Err(failure) => {
                    fail(batch, point, &failure);
                    continue;
                }
            };
            let instability = match found.is_unstable() {
                false => "none",
                true if found.modes[0].grows() => "local",
                true => "turing",
            };
            let own: [Cell<'_>; 5] = [
                found.fastest.growth.into(),
                found.fastest.wavelength().into(),
                found.is_unstable().into(),
                found.modes[0].growth.into(),
                instability.into(),
            ];
            batch.summary(
                point,
                own.into_iter()
                    .chain(found.equilibrium.iter().map(|&x| x.into())),
            );
            for mode in found.modes.iter().step_by(self.stride) {
                let ([down, across], length) = (mode.wavenumbers, mode.wavelength());
                batch.row(
                    0,
                    point,
                    [
                        mode.s,
                        mode.growth,
                        length.unwrap_or(f64::NAN),
                        down,
                        across,
                    ],
                );
            }
        }
        Ok(())
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let found = |&row: &usize| summary.number("growth", row).is_some();
        let rows: Vec<usize> = (0..summary.rows()).filter(found).collect();
        if rows.len() <= TOLD {
            let told = |&row: &usize| Some(results.sentence(row, &clause(summary, row)?));
            return rows.iter().filter_map(told).collect();
        }
        let [stable, turing, local] = ["none", "turing", "local"].map(|word| {
            let alike = |row: &&usize| summary.text("instability", **row) == Some(word);
            words::whole(rows.iter().filter(alike).count())
        });
        let tally = format!(
            "Of {}, the equilibrium is stable at {stable}, forms a Turing pattern at {turing}, and is unstable even without movement at {local}.",
            words::count(rows.len(), "point")
        );
        [vec![tally], results.ranges(&self.summary()[..2])].concat()
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        if results.summary().rows() <= FEW_POINTS {
            let chart = Chart::new("dispersion")
                .x(["s"])
                .y(["growth"])
                .y_lines(["1"]);
            album.chart(results, "dispersion", chart);
        }
        if !results.swept().is_empty() {
            album.sweep(
                results,
                &[growth(), wavelength(), Column::text("instability")],
            );
        }
    }

    fn uses(&self) -> Uses {
        Uses::Equations
    }

    fn methods(&self) -> String {
        "One step of movement and local dynamics was linearised, with exact derivatives, at the \
         uniform equilibrium. The largest modulus of its multipliers was maximised over all \
         wavenumbers of an unbounded lattice."
            .into()
    }
}
