//! `values`: each definition at the starting state.

use limiar_model::document::{Key, Table as Settings};
use limiar_model::{Node, Scratch, Symbol, Tape};
use limiar_table::Column;

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::setup::Setup;

pub(super) const ABOUT: &str = "The value of each `[define]`. States, if there are any, have their starting values, and t is 0.";
pub(super) const KEYS: &[Key] = &[];

/// The definitions at the start.
pub struct Values {
    columns: Vec<Column>,
    /// From the parameters to the definitions, and then to the number of the first in which a
    /// condition meets what is not a number, or 0.
    tape: Tape,
    parameters: usize,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Values> {
    let model = setup.model;
    if model.definitions().is_empty() && model.document().entries_of("outputs").is_empty() {
        let hint = "add named expressions under [define]";
        setup.mistake(&settings.place, "`values` has nothing to work out", hint);
    }
    let mut graph = model.graph().clone();
    let mut nodes: Vec<Node> = model.definitions().iter().map(|d| d.value).collect();
    // A held value reads those above it, which have had their first reading.
    for (i, held) in model.held().iter().enumerate().rev() {
        nodes = graph.substitute(&nodes, &[(model.input(Symbol::Held(i)), held.value)]);
    }
    let mut first = graph.constant(0.0);
    for (i, is_undecided) in graph.undecided(&nodes).into_iter().enumerate().rev() {
        let number = graph.constant(i as f64 + 1.0);
        first = graph.select(is_undecided, number, first);
    }
    nodes.push(first);
    let start = Vec::from_iter(model.states().iter().map(|s| s.initial).enumerate());
    nodes = graph.substitute(&nodes, &start);
    let renumber = |input| match model.symbol(input) {
        Symbol::Parameter(i) => (input, graph.input(i)),
        _ => (input, graph.constant(0.0)),
    };
    let inputs: Vec<(usize, Node)> = (0..model.input_count()).map(renumber).collect();
    nodes = graph.substitute(&nodes, &inputs);
    let definitions = model.definitions().iter();
    Some(Values {
        columns: Vec::from_iter(definitions.map(|d| Column::of(&d.name, &d.caption))),
        tape: Tape::new(&graph, &nodes),
        parameters: model.parameters().len(),
    })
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
        let mut values = vec![vec![0.0; points.len()]; self.columns.len() + 1];
        self.tape.eval_columns(
            &mut Scratch::default(),
            &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &mut values.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        );
        let undecided = values.pop().unwrap_or_default();
        for (point, &undecided) in undecided.iter().enumerate() {
            (batch.summary(point))
                .numbers(&self.columns, values.iter().map(|column| column[point]));
            let Some(bad) = values.iter().position(|column| !column[point].is_finite()) else {
                let column = (undecided as usize).checked_sub(1);
                let part = column.map(|i| format!("`{}`", self.columns[i].name));
                batch.warn_undecided(point, part.as_deref());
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
}
