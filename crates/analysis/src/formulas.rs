//! Formulas of parameters and summary columns: `[outputs]`, statistics, and what a search is after.

use std::collections::HashMap;

use limiar_model::document::{Item, Place};
use limiar_model::expr::{Names, lower};
use limiar_model::{Binary, Caption, Graph, Node, Parameter, Scratch, Symbol, Tape, Unary};
use limiar_table::{Column, Content, Table};

use crate::setup::Setup;

/// The inputs from here on stand for calls of `exists`, until the formulas are compiled.
const EXISTS: usize = 1 << 24;

/// Formulas over a summary row. Their inputs are the parameters, then the summary's columns.
pub struct RowFormulas {
    pub graph: Graph,
    pub names: RowNames,
    parameters: usize,
    /// The parameters that have no one value in a row, since its ensemble varies them.
    unsettled: Vec<(usize, String)>,
}

/// Each name's node, and the names in the order in which they came.
#[derive(Default)]
pub struct RowNames {
    nodes: HashMap<String, Node>,
    order: Vec<String>,
    /// The argument of each `exists`.
    asked: Vec<Node>,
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

    fn apply(
        &mut self,
        name: &str,
        arguments: &[Node],
        _: &Place,
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let (&[value], "exists") = (arguments, name) else {
            return (name == "exists").then(|| Err("`exists` takes one value".into()));
        };
        self.asked.push(value);
        // It is a comparison, so that it serves as a condition.
        let (zero, answer) = (
            graph.constant(0.0),
            graph.input(EXISTS + self.asked.len() - 1),
        );
        Some(Ok(graph.binary(Binary::Less, zero, answer)))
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
            unsettled: Vec::new(),
        }
    }

    /// For the row of an ensemble, in which the parameters among `over` have no one value.
    pub fn around(mut self, over: &[Column], setup: &Setup<'_>) -> Self {
        let input = |key: &Column| Some((setup.model.parameter(&key.name)?, key.name.clone()));
        self.unsettled = over.iter().filter_map(input).collect();
        self
    }

    /// Adds a formula, or records its mistakes.
    pub fn read(&mut self, item: &Item, setup: &mut Setup<'_>) -> Option<Node> {
        let node = lower(item, &mut self.names, &mut self.graph, setup.problems)?;
        let reads = self.reads(node);
        if let Some((_, name)) = self.unsettled.iter().find(|own| reads.contains(&own.0)) {
            let message = format!("`{name}` differs among the runs of the ensemble");
            setup.mistake(&item.place, message, "use one of its `statistics` here");
        }
        Some(node)
    }

    /// The inputs on which a formula depends, in rising order.
    pub fn reads(&mut self, formula: Node) -> Vec<usize> {
        let strict = self.strict(&[formula]);
        self.graph.inputs_of(&strict)
    }

    /// Formulas such that what depends on a missing value is missing too, but for `exists`.
    fn strict(&mut self, formulas: &[Node]) -> Vec<Node> {
        let (graph, mut answers) = (&mut self.graph, Vec::new());
        let endless = graph.constant(f64::INFINITY);
        for (input, &value) in (EXISTS..).zip(&self.names.asked) {
            let value = graph.three_valued(&[value], true);
            let value = graph.substitute(&value, &answers)[0];
            let size = graph.unary(Unary::Abs, value);
            answers.push((input, graph.binary(Binary::Less, size, endless)));
        }
        let formulas = graph.three_valued(formulas, true);
        graph.substitute(&formulas, &answers)
    }

    /// Compiles some of the formulas.
    pub fn compile(&mut self, formulas: &[Node]) -> RowTape {
        let formulas = self.strict(formulas);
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
        self.eval_columns(
            points,
            summary.values.iter().map(|values| &values.numbers[..]),
        )
    }

    /// The same from the numbers of each column. One that is not read may be empty.
    pub fn eval_columns<'a>(
        &self,
        points: &[Vec<f64>],
        columns: impl Iterator<Item = &'a [f64]>,
    ) -> Vec<Vec<f64>> {
        let column = |i: usize| match self.reads.binary_search(&i).is_ok() {
            true => points.iter().map(|point| point[i]).collect(),
            false => Vec::new(),
        };
        let parameters: Vec<Vec<f64>> = (0..self.parameters).map(column).collect();
        let mut inputs = Vec::from_iter(parameters.iter().map(Vec::as_slice));
        columns.for_each(|column| inputs.push(column));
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
