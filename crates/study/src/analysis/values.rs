//! `values`: each definition at the starting state.

use limiar_model::document::Table as Settings;
use limiar_model::{Node, Scratch, Symbol, Tape};

use super::{Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::table::Column;

pub const KINDS: &[Kind] = &[Kind {
    name: "values",
    about: "The value of each `[define]`. States, if there are any, have their starting values, and t is 0.",
    keys: &[],
    build,
}];

struct Values {
    columns: Vec<Column>,
    /// From the parameters to the definitions.
    tape: Tape,
    parameters: usize,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let model = setup.model;
    if model.is_lattice() {
        setup.needs_states("values", &settings.place);
    } else if model.definitions().is_empty() && model.document().entries_of("outputs").is_empty() {
        (setup
            .problems
            .add(&settings.place, "`values` has nothing to work out"))
        .hint("add named expressions under [define]");
    }
    let mut graph = model.graph().clone();
    let mut nodes: Vec<Node> = model.definitions().iter().map(|d| d.value).collect();
    // A held value reads those above it, which have had their first reading.
    for (i, held) in model.held().iter().enumerate().rev() {
        nodes = graph.substitute(&nodes, &[(model.input(Symbol::Held(i)), held.value)]);
    }
    let start: Vec<(usize, Node)> = model
        .states()
        .iter()
        .map(|s| s.initial)
        .enumerate()
        .collect();
    nodes = graph.substitute(&nodes, &start);
    let renumber = |input| match model.symbol(input) {
        Symbol::Parameter(i) => (input, graph.input(i)),
        _ => (input, graph.constant(0.0)),
    };
    let inputs: Vec<(usize, Node)> = (0..model.input_count()).map(renumber).collect();
    nodes = graph.substitute(&nodes, &inputs);
    Some(Box::new(Values {
        columns: model
            .definitions()
            .iter()
            .map(|d| Column::of(&d.name, &d.caption))
            .collect(),
        tape: Tape::new(&graph, &nodes),
        parameters: model.parameters().len(),
    }))
}

impl Analysis for Values {
    fn summary(&self) -> Vec<Column> {
        self.columns.clone()
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: 1e-7 + 1e-9 * self.tape.operations() as f64,
            in_lanes: true,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let points = batch.points();
        let column = |i: usize| points.iter().map(|point| point[i]).collect();
        let inputs: Vec<Vec<f64>> = (0..self.parameters).map(column).collect();
        let mut values = vec![vec![0.0; points.len()]; self.columns.len()];
        self.tape.eval_columns(
            &mut Scratch::default(),
            &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &mut values.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        );
        for point in 0..points.len() {
            batch.summary(point, values.iter().map(|column| column[point]));
            let Some(bad) = values.iter().position(|column| !column[point].is_finite()) else {
                continue;
            };
            let (status, what) = match values[bad][point].is_nan() {
                true => (
                    "not-a-number",
                    "not a number: look for 0/0, or the root or log of a negative value",
                ),
                false => (
                    "overflow",
                    "infinite: look for a division by 0, or too large a power",
                ),
            };
            batch.fail(
                point,
                status,
                &format!("{} is {what}", self.columns[bad].name),
            );
        }
        Ok(())
    }

    fn uses(&self) -> Uses {
        Uses::Start
    }

    fn methods(&self) -> String {
        "The defined quantities were evaluated directly, in double precision.".into()
    }
}
