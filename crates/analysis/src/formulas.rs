//! Formulas of parameters and summary columns: `[outputs]`, and the aims and constraints of a search.

use std::collections::HashMap;

use limiar_model::document::Item;
use limiar_model::expr::{Names, lower};
use limiar_model::{Caption, Graph, Node, Parameter, Scratch, Symbol, Tape};
use limiar_table::{Column, Content, Table};

use crate::setup::Setup;

/// Formulas over a summary row. Their inputs are the parameters, then the summary's columns.
pub struct RowFormulas {
    pub graph: Graph,
    names: RowNames,
    parameters: usize,
}

/// Each name's node, and the names in the order in which they came.
#[derive(Default)]
struct RowNames {
    nodes: HashMap<String, Node>,
    order: Vec<String>,
}

impl RowNames {
    /// Of two things with one name, the first keeps it.
    fn add(&mut self, name: &str, node: Node) {
        if !self.nodes.contains_key(name) {
            self.nodes.insert(name.to_owned(), node);
            self.order.push(name.to_owned());
        }
    }
}

impl Names for RowNames {
    fn find(&mut self, name: &str, _: &mut Graph) -> Option<Node> {
        self.nodes.get(name).copied()
    }

    fn all(&self) -> Vec<&str> {
        self.order.iter().map(String::as_str).collect()
    }
}

impl RowFormulas {
    /// Formulas may use parameters, definitions made of them, and the numbers among `columns`.
    pub fn new(columns: &[Column], setup: &Setup<'_>) -> Self {
        let model = setup.model;
        let (mut graph, parameters) = (model.graph().clone(), model.parameters().len());
        let mut names = RowNames::default();
        for (input, column) in (parameters..).zip(columns) {
            if column.content != Content::Text {
                names.add(&column.name, graph.input(input));
            }
        }
        // Where the analysis reports a parameter, as a fit does, definitions use that value.
        let mut renumbered = Vec::new();
        for (i, Parameter { name, .. }) in model.parameters().iter().enumerate() {
            names.add(name, graph.input(i));
            renumbered.push((model.input(Symbol::Parameter(i)), names.nodes[name]));
        }
        let definitions = model.definitions().iter();
        let constants = Vec::from_iter(definitions.filter(|d| model.is_constant(&graph, d.value)));
        let values = Vec::from_iter(constants.iter().map(|definition| definition.value));
        for (definition, value) in constants.iter().zip(graph.substitute(&values, &renumbered)) {
            names.add(&definition.name, value);
        }
        Self {
            graph,
            names,
            parameters,
        }
    }

    /// Adds a formula, or records its mistakes.
    pub fn read(&mut self, item: &Item, setup: &mut Setup<'_>) -> Option<Node> {
        lower(item, &mut self.names, &mut self.graph, setup.problems)
    }

    /// Compiles formulas so that what depends on a missing value is missing too.
    pub fn compile(mut self, formulas: &[Node]) -> RowTape {
        let formulas = self.graph.three_valued(formulas, true);
        RowTape {
            tape: Tape::new(&self.graph, &formulas),
            reads: self.graph.inputs_of(&formulas),
            parameters: self.parameters,
            formulas: formulas.len(),
        }
    }
}

/// Compiled [`RowFormulas`].
pub struct RowTape {
    tape: Tape,
    reads: Vec<usize>,
    parameters: usize,
    formulas: usize,
}

impl RowTape {
    /// Each formula's column, for points with these parameters and this summary.
    pub fn eval(&self, points: &[Vec<f64>], summary: &Table) -> Vec<Vec<f64>> {
        let column = |i: usize| match self.reads.binary_search(&i).is_ok() {
            true => points.iter().map(|point| point[i]).collect(),
            false => Vec::new(),
        };
        let parameters: Vec<Vec<f64>> = (0..self.parameters).map(column).collect();
        let columns = summary.values.iter().map(|values| &values.numbers);
        let inputs: Vec<&[f64]> = parameters
            .iter()
            .chain(columns)
            .map(Vec::as_slice)
            .collect();
        let mut results = vec![vec![0.0; points.len()]; self.formulas];
        let mut outputs: Vec<&mut [f64]> = results.iter_mut().map(Vec::as_mut_slice).collect();
        self.tape
            .eval_columns(&mut Scratch::default(), &inputs, &mut outputs);
        results
            .iter_mut()
            .flatten()
            .filter(|x| !x.is_finite())
            .for_each(|x| *x = f64::NAN);
        results
    }
}

/// The value of an entry that is written plain, or as `{ value = …, label = … }`.
pub fn value_of(item: &Item) -> Option<&Item> {
    item.table().map_or(Some(item), |table| table.get("value"))
}

/// Reads `[outputs]`, and adds a column for each to `columns`. Each may use those above it.
pub fn outputs(columns: &mut Vec<Column>, setup: &mut Setup<'_>) -> RowTape {
    let mut formulas = RowFormulas::new(columns, setup);
    let mut nodes = Vec::new();
    for entry in setup.model.document().entries_of("outputs") {
        let node = value_of(&entry.item).and_then(|item| formulas.read(item, setup));
        let node = node.unwrap_or(formulas.graph.constant(f64::NAN));
        formulas.names.add(&entry.name, node);
        // An output hides a parameter or a definition of its name from those below it.
        formulas.names.nodes.insert(entry.name.clone(), node);
        nodes.push(node);
        columns.push(Column::of(&entry.name, &Caption::of(&entry.item)));
    }
    formulas.compile(&nodes)
}
