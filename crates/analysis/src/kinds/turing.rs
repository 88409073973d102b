//! `turing`: whether movement makes a uniform equilibrium unstable.

use limiar_lattice::Lattice;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::keys;
use limiar_stability::Region;
use limiar_table::{Column, Schema, Statistic, Text, columns, fields, tables};

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::setup::Setup;
use crate::space::{fail, read_lattice, refuse};
use crate::stability::region;

pub(super) const ABOUT: &str = "How fast small waves grow on the uniform equilibrium of a lattice model, and so whether a pattern forms.";
pub(super) const KEYS: &[Key] = keys! {
    /// Ranges of states, such as `{ n = [0.3, 1] }`, that pick one of several equilibria.
    optional "box": Shape::Map(&Shape::Range);
};

tables!(DISPERSION_TABLE = "dispersion");

fields! {
    GROWTH: f64 = "growth", label = "|λ|", about = "largest multiplier";
    WAVELENGTH: f64 = "wavelength";
    UNSTABLE: bool = "unstable";
    UNIFORM_GROWTH: f64 = "uniform_growth", label = "|λ_{0}|", about = "multiplier without movement";
    INSTABILITY: Text = "instability";
    S: f64 = "s", about = "spatial mode";
    WAVENUMBER_ROW: f64 = "wavenumber_row";
    WAVENUMBER_COL: f64 = "wavenumber_col";
}

const AT_REST: Statistic = Statistic("_equilibrium");

/// The growth of small waves.
pub struct Turing {
    /// Absent in a study with mistakes, which is never run.
    lattice: Option<Lattice>,
    region: Region,
    states: Vec<Column>,
    /// One in so many waves goes into the table.
    stride: usize,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Turing> {
    let place = settings.place_of("kind");
    let lattice = read_lattice(setup).map(|read| read.0);
    let region = region(settings, setup);
    if let Some(lattice) = lattice.as_ref().filter(|_| setup.points == 1)
        && let Err(failure) = lattice.dispersion(&setup.corners[0], &region)
    {
        let hint = "change the parameters, or pick one of several equilibria with `box`";
        refuse(failure, place, hint, setup.problems);
    }

    Some(Turing {
        lattice,
        region,
        states: setup.states(),
        stride: if setup.points > 100 { 10 } else { 1 },
    })
}

fn wavelength() -> Column {
    WAVELENGTH.column().unit(Some("sites"))
}

impl Analysis for Turing {
    fn summary(&self) -> Vec<Column> {
        let own = columns![GROWTH, wavelength(), UNSTABLE, UNIFORM_GROWTH, INSTABILITY];
        [own, Statistic::columns(&[AT_REST], &self.states)].concat()
    }

    fn tables(&self) -> Vec<Schema> {
        let columns = columns![S, GROWTH, wavelength(), WAVENUMBER_ROW, WAVENUMBER_COL];
        vec![Schema::new(DISPERSION_TABLE, columns)]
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
            (batch.summary(point).set(GROWTH, found.fastest.growth))
                .set(WAVELENGTH, found.fastest.wavelength())
                .set(UNSTABLE, found.is_unstable())
                .set(UNIFORM_GROWTH, found.modes[0].growth)
                .set(INSTABILITY, instability)
                .statistic(AT_REST, &self.states, &found.equilibrium);
            for mode in found.modes.iter().step_by(self.stride) {
                (batch.row(DISPERSION_TABLE, point).set(S, mode.s))
                    .set(GROWTH, mode.growth)
                    .set(WAVELENGTH, mode.wavelength())
                    .set(WAVENUMBER_ROW, mode.wavenumbers[0])
                    .set(WAVENUMBER_COL, mode.wavenumbers[1]);
            }
        }
        Ok(())
    }
}
