//! Space: `lattice` and `turing`.

mod findings;
mod lattice;
mod method;
mod pictures;
mod request;
mod series;
mod turing;

use limiar_lattice::{Failure, Grid, Lattice};
use limiar_model::document::{Place, Problems};

use super::{Batch, Kind, Setup};

pub const KINDS: &[Kind] = &[lattice::KIND, turing::KIND];

/// The model's lattice, and its grid at each corner of the study at which it has one.
fn read_lattice(kind: &str, place: &Place, setup: &mut Setup<'_>) -> Option<(Lattice, Vec<Grid>)> {
    if !setup.model.is_lattice() {
        (setup.problems)
            .add(place, format!("`{kind}` needs a lattice"))
            .hint("add a [space] table with size = [50, 50], and say under [move] how states move");
        return None;
    }
    let mut found = Problems::default();
    let lattice = Lattice::read(setup.model, &mut found);
    let grid = |lattice: &Lattice| -> Result<Vec<Grid>, Problems> {
        setup
            .corners
            .iter()
            .map(|point| lattice.grid(point))
            .collect()
    };
    let read = match lattice.filter(|_| setup.is_sound) {
        Some(lattice) => grid(&lattice).map(|grids| (lattice, grids)),
        None => Err(found),
    };
    read.map_err(|problems| setup.problems.append(problems))
        .ok()
}

/// Records why the study's only point cannot be run.
fn refuse(failure: Failure, place: &Place, hint: &str, problems: &mut Problems) {
    match failure {
        Failure::Settings(found) => problems.append(found),
        other => _ = problems.add(place, other.to_string()).hint(hint),
    }
}

fn fail(batch: &mut Batch<'_>, point: usize, failure: &Failure) {
    let message = match failure {
        Failure::Settings(problems) => problems.sorted()[0].message.clone(),
        other => other.to_string(),
    };
    batch.fail(point, failure.status(), &message);
}
