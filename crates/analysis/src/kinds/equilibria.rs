//! `equilibria`: every equilibrium in a box, with its eigenvalues and type.

use limiar_model::document::{Key, Table as Settings};
use limiar_stability::{Equilibria, Region, System};
use limiar_table::{Column, Schema, Text, columns, fields, tables};

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{INCOMPLETE, STABLE, TYPE};
use crate::setup::Setup;
use crate::stability::{BOX, Caveat, box_columns, region, system, tell};

pub(super) const ABOUT: &str =
    "Every equilibrium of a flow or a map in a box, with its eigenvalues and type.";
pub(super) const KEYS: &[Key] = &[BOX];

tables!(EQUILIBRIA_TABLE = "equilibria");

fields! {
    EQUILIBRIA: usize = "equilibria", about = "number of equilibria";
    STABLE_COUNT: usize = "stable", about = "number of stable equilibria";
    EQUILIBRIUM: Text = "equilibrium";
    UNSTABLE_ROOTS: usize = "unstable_roots", optional = true;
}

/// The columns of the real and the imaginary part of an eigenvalue, counted from 1.
pub fn eigenvalue(k: usize) -> [Column; 2] {
    ["re", "im"].map(|part| Column::number(format!("eigenvalue_{k}_{part}")))
}

pub(super) const NONE_IN_BOX: &str = "there is no equilibrium in the box";
pub(super) const NOT_ISOLATED: &str = "some equilibria are not isolated: they fill a curve or a surface, as when a total is conserved; \
    in that case write one state as the total less the others";

pub(super) const CUT_SHORT: &str = "the search reached the limit of its work, so equilibria may be missing: give a smaller `box`, \
    such as one in which most species are above 0";

pub(super) const UNSURE: &str = "the stability of an equilibrium is not known, as its characteristic roots could not be counted: \
    a delay may be too long for the model's rates";

/// A search for equilibria.
pub struct EquilibriumSearch {
    /// The equations.
    pub system: System,
    /// The `box`, as far as it is given.
    pub region: Region,
    /// The columns of the states.
    pub states: Vec<Column>,
    points: usize,
    seconds: Option<f64>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<EquilibriumSearch> {
    let region = region(settings, setup);
    let system = system(&settings.place, setup)?;
    Some(EquilibriumSearch {
        seconds: system.equilibria_seconds(&setup.model.defaults(), &region),
        system,
        region,
        states: setup.states(),
        points: setup.points,
    })
}

fn caveats(found: &Equilibria) -> Vec<Caveat> {
    let is_continuum = found.points.iter().any(|point| !point.is_isolated);
    let texts = [
        found.points.is_empty().then_some(NONE_IN_BOX),
        is_continuum.then_some(NOT_ISOLATED),
    ];
    texts.into_iter().flatten().map(Caveat::plain).collect()
}

impl EquilibriumSearch {
    /// The number of eigenvalues that the table has columns for.
    fn listed(&self) -> usize {
        match self.system.has_delays() {
            true => System::LISTED_ROOTS,
            false => self.states.len(),
        }
    }
}

impl Analysis for EquilibriumSearch {
    fn summary(&self) -> Vec<Column> {
        columns![EQUILIBRIA, STABLE_COUNT, ..box_columns(&self.states)]
    }

    fn tables(&self) -> Vec<Schema> {
        let parts = (1..=self.listed()).flat_map(eigenvalue);
        let count = self.system.has_delays().then_some(UNSTABLE_ROOTS);
        let columns = columns![EQUILIBRIUM, ..&self.states, STABLE, TYPE, ..count, ..parts];
        vec![Schema::new(EQUILIBRIA_TABLE, columns)]
    }

    fn effort(&self) -> Effort {
        Effort {
            cells: 4.0 * (self.states.len() + 2 * self.listed() + 3) as f64,
            ..Effort::of_search(self.seconds)
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let ends = box_columns(&self.states);
        let parts = Vec::from_iter((1..=self.listed()).flat_map(eigenvalue));
        for (point, parameters) in batch.points().iter().enumerate() {
            let found = batch.watched(point, |watch| {
                (self.system).equilibria_watched(parameters, &self.region, watch)
            })?;
            let is_countable =
                !found.is_cut_short && found.points.iter().all(|point| point.is_isolated);
            let stable = found
                .points
                .iter()
                .filter(|point| point.spectrum.is_stable())
                .count();
            let is_sure = found.points.iter().all(|point| point.spectrum.is_sure());
            let bounds = found.bounds.iter().flat_map(|&(low, high)| [low, high]);
            (batch
                .summary(point)
                .set(EQUILIBRIA, is_countable.then_some(found.points.len())))
            .set(
                STABLE_COUNT,
                (is_sure && !found.is_cut_short).then_some(stable),
            )
            .numbers(&ends, bounds);
            for (number, rest) in found.points.iter().enumerate() {
                let kind = if rest.is_isolated {
                    rest.spectrum.kind().name()
                } else {
                    "not-isolated"
                };
                let (spectrum, mut row) = (&rest.spectrum, batch.row(EQUILIBRIA_TABLE, point));
                let values = spectrum.values().iter().take(self.listed());
                row.set(EQUILIBRIUM, &*format!("E{number}"))
                    .numbers(&self.states, &rest.state)
                    .set(STABLE, spectrum.is_sure().then_some(spectrum.is_stable()))
                    .set(TYPE, kind)
                    .numbers(&parts, values.flat_map(|z| [z.re + 0.0, z.im + 0.0]));
                if self.system.has_delays() && !spectrum.values().is_empty() {
                    row.set(UNSTABLE_ROOTS, spectrum.unstable());
                }
            }
            if found.is_cut_short {
                batch.fail(point, INCOMPLETE, CUT_SHORT);
            } else if !is_sure {
                batch.fail(point, INCOMPLETE, UNSURE);
            } else {
                tell(batch, point, self.points, &caveats(&found));
            }
        }
        Ok(())
    }
}
