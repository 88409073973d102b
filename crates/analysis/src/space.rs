//! What `lattice` and `turing` share.

use limiar_lattice::{Failure, Grid, Lattice};
use limiar_model::document::{Place, Problems};

use crate::batch::Batch;
use crate::setup::Setup;

/// The model's lattice, and its grid at each corner of the study at which it has one.
pub fn read_lattice(setup: &mut Setup<'_>) -> Option<(Lattice, Vec<Grid>)> {
    let mut found = Problems::default();
    let lattice = Lattice::read(setup.model, &mut found);
    let grid = |lattice: &Lattice| -> Result<Vec<Grid>, Problems> {
        let corners = setup.corners.iter();
        corners.map(|point| lattice.grid(point)).collect()
    };
    let read = match lattice.filter(|_| setup.is_sound) {
        Some(lattice) => grid(&lattice).map(|grids| (lattice, grids)),
        None => Err(found),
    };
    read.map_err(|problems| setup.problems.append(problems))
        .ok()
}

/// Records why the study's only point cannot be run.
pub fn refuse(failure: Failure, place: &Place, hint: &str, problems: &mut Problems) {
    match failure {
        Failure::Settings(found) => problems.append(found),
        other => _ = problems.add(place, other.to_string()).hint(hint),
    }
}

pub fn fail(batch: &mut Batch<'_>, point: usize, failure: &Failure) {
    let message = match failure {
        Failure::Settings(problems) => problems.sorted()[0].message.clone(),
        other => other.to_string(),
    };
    batch.fail(point, failure.status(), &message);
}
