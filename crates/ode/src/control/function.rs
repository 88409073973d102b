//! Formulas of the states and controls, compiled with their sparse derivatives.

use limiar_model::{Block, Graph, LANES, Node, Update};

/// One number for each lane.
pub(super) type Row = [f64; LANES];

/// Which rows of a block hold what.
#[derive(Clone, Debug)]
pub(super) struct Inputs {
    /// The states, then the controls.
    pub variables: Vec<usize>,
    pub states: usize,
    pub time: usize,
    /// That row, and those of the inputs from tables.
    pub timed: Vec<usize>,
    /// The first row of the widths over which corners are rounded.
    pub widths: usize,
    /// The first row that a [`Function`] may use for its weights and results.
    pub free: usize,
}

/// How many derivatives to compute.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Values,
    Slopes,
    Curvatures,
}

/// Outputs fᵢ(z), the entries of their Jacobian, and those of the Hessian of Σ wᵢ fᵢ.
#[derive(Clone, Debug)]
pub(super) struct Function {
    updates: [Update; 3],
    outputs: usize,
    free: usize,
    /// The output and variable of each slope that is not 0 by structure.
    slopes: Vec<(usize, usize)>,
    /// Likewise the two variables of each curvature, in the upper triangle.
    curvatures: Vec<(usize, usize)>,
}

impl Function {
    pub fn new(graph: &mut Graph, inputs: &Inputs, outputs: &[Node]) -> Self {
        let mut results = outputs.to_vec();
        let (mut slopes, mut curvatures, mut gradient) = (Vec::new(), Vec::new(), Vec::new());
        for (j, &input) in inputs.variables.iter().enumerate() {
            let mut terms = Vec::new();
            for (i, slope) in graph.derivatives(outputs, input).into_iter().enumerate() {
                if graph.value(slope) != Some(0.0) {
                    slopes.push((i, j));
                    results.push(slope);
                    let weight = graph.input(inputs.free + i);
                    terms.push(graph.mul(weight, slope));
                }
            }
            gradient.push(graph.sum(&terms));
        }
        for (j, &input) in inputs.variables.iter().enumerate() {
            let column = graph.derivatives(&gradient[..=j], input);
            for (i, curvature) in column.into_iter().enumerate() {
                if graph.value(curvature) != Some(0.0) {
                    curvatures.push((i, j));
                    results.push(curvature);
                }
            }
        }
        let assignments: Vec<_> = (inputs.free + outputs.len()..).zip(results).collect();
        let counts = [
            outputs.len(),
            outputs.len() + slopes.len(),
            assignments.len(),
        ];
        Self {
            updates: counts.map(|count| Update::new(graph, &assignments[..count])),
            outputs: outputs.len(),
            free: inputs.free,
            slopes,
            curvatures,
        }
    }

    /// The number of rows that its block needs.
    pub fn rows(&self) -> usize {
        self.free + 2 * self.outputs + self.slopes.len() + self.curvatures.len()
    }

    pub fn run(&self, block: &mut Block, order: Order) {
        self.updates[order as usize].run(block);
    }

    /// The weight of an output, to be set before curvatures are computed.
    pub fn weight<'b>(&self, block: &'b mut Block, output: usize) -> &'b mut Row {
        block.row_mut(self.free + output)
    }

    pub fn value<'b>(&self, block: &'b Block, output: usize) -> &'b Row {
        block.row(self.free + self.outputs + output)
    }

    /// Each slope with its output and its variable.
    pub fn slopes<'b>(&'b self, block: &'b Block) -> impl Iterator<Item = Entry<'b>> {
        entries(&self.slopes, block, self.free + 2 * self.outputs)
    }

    /// Each curvature of the upper triangle with its two variables.
    pub fn curvatures<'b>(&'b self, block: &'b Block) -> impl Iterator<Item = Entry<'b>> {
        let first = self.free + 2 * self.outputs + self.slopes.len();
        entries(&self.curvatures, block, first)
    }
}

/// The row and column of an entry of a matrix, and its value in each lane.
pub(super) type Entry<'b> = (usize, usize, &'b Row);

fn entries<'b>(
    places: &'b [(usize, usize)],
    block: &'b Block,
    first: usize,
) -> impl Iterator<Item = Entry<'b>> {
    (places.iter().zip(first..)).map(|(&(i, j), row)| (i, j, block.row(row)))
}
