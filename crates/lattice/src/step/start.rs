//! The starting fields, and the inputs that depend on the site alone.

use limiar_model::{Node, Scratch, Tape};
use limiar_simulate::{Chance, Supply};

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
pub(super) fn initial(landscape: &mut Landscape, chance: Chance, files: &[&[f64]]) -> Vec<Plane> {
    const PART: usize = 4096;
    let (model, grid) = (landscape.binding.model, landscape.grid);
    let formulas = model.initial();
    let supply = supply(landscape, &formulas, chance);
    let formulas = landscape.binding.bind_all(&formulas);
    let tape = Tape::new(&landscape.binding.graph, &formulas);

    let mut fields: Vec<Plane> = formulas
        .iter()
        .map(|_| Plane::zeros(grid.sites(), 0))
        .collect();
    let mut scratch = Scratch::default();
    for first in (0..grid.sites()).step_by(PART) {
        let sites = first..grid.sites().min(first + PART);
        let column = |(input, value)| (input, Vec::from_iter(sites.clone().map(value)));
        let columns = Vec::from_iter(supply.at(0).map(column));
        let mut inputs: Vec<&[f64]> = vec![&[]; model.input_count()];
        for (input, column) in &columns {
            inputs[*input] = column;
        }
        let from_files = (0..formulas.len()).filter(|&i| model.states()[i].file.is_some());
        for (state, file) in from_files.zip(files) {
            inputs[state] = &file[sites.clone()];
        }
        let mut outputs: Vec<&mut [f64]> =
            fields.iter_mut().map(|f| &mut f[sites.clone()]).collect();
        tape.eval_columns(&mut scratch, &inputs, &mut outputs);
    }
    fields
}
