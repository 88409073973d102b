//! `values`: each definition at the starting state.

use limiar_model::course::{self, Failure, Feeds};
use limiar_model::document::{Key, Table as Settings};
use limiar_model::{Model, Node, Scratch, Symbol, Tape};
use limiar_table::Column;

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::setup::Setup;

pub(super) const ABOUT: &str = "The value of each `[define]`. States, if there are any, have their starting values, and t is 0.";
pub(super) const KEYS: &[Key] = &[];

/// The definitions at the start.
pub struct Values {
    columns: Vec<Column>,
    /// From the parameters and the inputs that are read to the definitions, and then to the number of the first in which a
    /// condition meets what is not a number, or 0.
    tape: Tape,
    feeds: Feeds,
    model: Model,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Values> {
    let model = setup.model;
    if model.definitions().is_empty() && model.document().entries_of("outputs").is_empty() {
        let hint = "add named expressions under [define]";
        setup.mistake(&settings.place, "`values` has nothing to work out", hint);
    }
    let mut graph = model.graph().clone();
    let mut nodes: Vec<Node> = model.definitions().iter().map(|d| d.value).collect();
    let past = |k| {
        (
            model.input(Symbol::Delayed(k)),
            course::history(model, k, &mut graph),
        )
    };
    let past = Vec::from_iter((0..model.delays().len()).map(past));
    nodes = graph.substitute(&nodes, &past);
    // A held value reads those above it, which have had their first reading.
    for (i, held) in model.held().iter().enumerate().rev() {
        let value = graph.substitute(&[held.value], &past)[0];
        nodes = graph.substitute(&nodes, &[(model.input(Symbol::Held(i)), value)]);
    }
    let mut first = graph.constant(0.0);
    for (i, is_undecided) in graph.undecided(&nodes).into_iter().enumerate().rev() {
        let number = graph.constant(i as f64 + 1.0);
        first = graph.select(is_undecided, number, first);
    }
    nodes.push(first);
    let start = Vec::from_iter(model.states().iter().map(|s| s.initial).enumerate());
    nodes = graph.substitute(&nodes, &start);
    let read = graph.inputs_of(&nodes).into_iter();
    let feeds = Feeds::new(
        model,
        &Vec::from_iter(read.map(|input| model.symbol(input))),
    );
    let fed = |input| feeds.inputs().iter().position(|own| own.0 == input);
    let renumber = |input| match (model.symbol(input), fed(input)) {
        (Symbol::Parameter(i), _) => (input, graph.input(i)),
        (_, Some(k)) => (input, graph.input(model.parameters().len() + k)),
        _ => (input, graph.constant(0.0)),
    };
    let inputs: Vec<(usize, Node)> = (0..model.input_count()).map(renumber).collect();
    nodes = graph.substitute(&nodes, &inputs);
    let definitions = model.definitions().iter();
    Some(Values {
        columns: Vec::from_iter(definitions.map(|d| Column::of(&d.name, &d.caption))),
        tape: Tape::new(&graph, &nodes),
        feeds,
        model: model.clone(),
    })
}

impl Values {
    /// Adds a column for each input that is read. Gives the points that lack one, in their order.
    fn feed(&self, points: &[Vec<f64>], columns: &mut Vec<Vec<f64>>) -> Vec<(usize, Failure)> {
        let (first, mut lacks) = (columns.len(), Vec::new());
        columns.resize(first + self.feeds.inputs().len(), Vec::new());
        for (point, parameters) in points
            .iter()
            .enumerate()
            .filter(|_| !self.feeds.inputs().is_empty())
        {
            let feeds = self.feeds.at(&self.model.inputs(&[], parameters, 0.0));
            for (column, feed) in columns[first..].iter_mut().zip(&feeds) {
                column.push(feed.value(0.0).unwrap_or(f64::NAN));
            }
            let lacking = feeds.iter().find(|feed| feed.value(0.0).is_none());
            lacks.extend(lacking.map(|feed| (point, feed.lack(0.0, 0.0))));
        }
        lacks
    }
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
        let mut inputs = Vec::from_iter((0..self.model.parameters().len()).map(column));
        let mut lacks = self.feed(points, &mut inputs).into_iter().peekable();
        let mut values = vec![vec![0.0; points.len()]; self.columns.len() + 1];
        self.tape.eval_columns(
            &mut Scratch::default(),
            &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &mut values.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        );
        let undecided = values.pop().unwrap_or_default();
        for (point, &undecided) in undecided.iter().enumerate() {
            if let Some((_, lack)) = lacks.next_if(|lack| lack.0 == point) {
                batch.fail(point, lack.fault.status(), &lack.message);
                continue;
            }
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
