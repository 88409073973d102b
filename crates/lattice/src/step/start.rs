//! The starting fields, and the inputs that depend on the site alone.

use limiar_model::{Node, Scratch};
use limiar_simulate::{Chance, Supply};

use super::band::{Assignment, Stop};
use super::plane::Plane;
use crate::lattice::Landscape;

/// The supplied inputs that some formulas read at this point.
pub(super) fn supply(landscape: &mut Landscape, formulas: &[Node], chance: Chance) -> Supply {
    let (bound, binding) = (landscape.binding.bind_all(formulas), &landscape.binding);
    Supply::new(
        binding.model,
        &binding.graph,
        &bound,
        chance,
        landscape.grid.cols,
    )
}

/// Each state's starting field. `files` has those of the states that start from one.
pub(super) fn initial(
    landscape: &mut Landscape,
    chance: Chance,
    files: &[&[f64]],
    uniform: &[f64],
) -> Result<Vec<Plane>, Stop> {
    const PART: usize = 4096;
    let (model, grid) = (landscape.binding.model, landscape.grid);
    let formulas = model.initial();
    let supply = supply(landscape, &formulas, chance);
    let each = Vec::from_iter(formulas.iter().copied().enumerate());
    let assignment = Assignment::new(&mut landscape.binding, &each, &formulas);

    let mut fields: Vec<Plane> = formulas
        .iter()
        .map(|_| Plane::zeros(grid.sites(), 0))
        .collect();
    let (mut scratch, mut results) = (Scratch::default(), Vec::new());
    for first in (0..grid.sites()).step_by(PART) {
        let sites = first..grid.sites().min(first + PART);
        let column = |(input, value)| (input, Vec::from_iter(sites.clone().map(value)));
        let columns = Vec::from_iter(supply.at(0).map(column));
        let mut inputs: Vec<&[f64]> = uniform.chunks(1).collect();
        for (input, column) in &columns {
            inputs[*input] = column;
        }
        let from_files = (0..formulas.len()).filter(|&i| model.states()[i].file.is_some());
        for (state, file) in from_files.zip(files) {
            inputs[state] = &file[sites.clone()];
        }
        let part = [first, sites.len()];
        let values = assignment.values(&inputs, part, &mut scratch, &mut results)?;
        for (field, values) in fields.iter_mut().zip(values) {
            field[sites.clone()].copy_from_slice(values);
        }
    }
    Ok(fields)
}
