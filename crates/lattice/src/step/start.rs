//! The starting fields, and the inputs that depend on the site alone.

use limiar_model::{Model, Node, Scratch, Symbol, Tape, random};

use super::plane::Plane;
use crate::Grid;
use crate::lattice::Layout;

/// Who asks for a random number.
#[derive(Clone, Copy)]
pub(super) enum Asker {
    /// A `rand()` of the file.
    Draw(usize),
    Rule(usize),
    /// All held values ask as one, so that those with equal samples see the same sites.
    Held,
}

/// The random numbers of a run.
#[derive(Clone, Copy)]
pub(super) struct Chance(u64);

impl Chance {
    pub fn new(layout: &mut Layout, parameters: &[f64]) -> Self {
        let model = layout.binding.model;
        let defined = model.definition("seed");
        let seed = (model.parameter("seed").map(|i| parameters[i]))
            .or_else(|| layout.binding.value(defined?.value));
        // Adding 0 makes −0 the same seed as 0.
        Self((seed.unwrap_or(1.0) + 0.0).to_bits())
    }

    /// The seed of the numbers that `asker` draws at the sites in one step.
    pub fn stream(self, asker: Asker, step: u64) -> u64 {
        let (kind, index) = match asker {
            Asker::Draw(index) => (0, index),
            Asker::Rule(index) => (1, index),
            Asker::Held => (2, 0),
        };
        random::bits(self.0, &[kind, index as u64, step])
    }

    /// The value in one step of `row`, `col` or a `rand()`, as a function of the site's index.
    pub fn input(self, symbol: Symbol, grid: Grid, step: u64) -> impl Fn(usize) -> f64 + Sync {
        let stream = match symbol {
            Symbol::Draw(index) => self.stream(Asker::Draw(index), step),
            _ => 0,
        };
        move |site| match symbol {
            Symbol::Row => grid.site(site).row as f64,
            Symbol::Col => grid.site(site).col as f64,
            _ => random::uniform(stream, &[site as u64]),
        }
    }
}

/// The inputs among those of `nodes` that are `row`, `col` or a `rand()`.
pub(super) fn site_inputs(layout: &mut Layout, nodes: &[Node]) -> Vec<(usize, Symbol)> {
    let (model, bound): (&Model, _) = (layout.binding.model, layout.binding.bind_all(nodes));
    (layout.binding.graph.inputs_of(&bound).into_iter())
        .map(|input| (input, model.symbol(input)))
        .filter(|(_, symbol)| matches!(symbol, Symbol::Row | Symbol::Col | Symbol::Draw(_)))
        .collect()
}

/// Each state's starting field. `files` has those of the states that start from one.
pub(super) fn initial(layout: &mut Layout, chance: Chance, files: &[&[f64]]) -> Vec<Plane> {
    const PART: usize = 4096;
    let (model, grid) = (layout.binding.model, layout.grid);
    let formulas = model.initial();
    let varying = site_inputs(layout, &formulas);
    let formulas = layout.binding.bind_all(&formulas);
    let tape = Tape::new(&layout.binding.graph, &formulas);

    let mut fields: Vec<Plane> = formulas
        .iter()
        .map(|_| Plane::zeros(grid.sites(), 0))
        .collect();
    let mut scratch = Scratch::default();
    for first in (0..grid.sites()).step_by(PART) {
        let sites = first..grid.sites().min(first + PART);
        let columns: Vec<Vec<f64>> = (varying.iter())
            .map(|&(_, symbol)| sites.clone().map(chance.input(symbol, grid, 0)).collect())
            .collect();
        let mut inputs: Vec<&[f64]> = vec![&[]; model.input_count()];
        for (&(input, _), column) in varying.iter().zip(&columns) {
            inputs[input] = column;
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
