//! Formulas of parameters and summary columns: `[outputs]`, and the aims and constraints of a search.

use limiar_model::document::Item;
use limiar_model::expr::lower;
use limiar_model::{Binary, Caption, Graph, Node, Op, Scratch, Symbol, Tape, Unary};
use limiar_table::{Column, Content, Table};

use crate::setup::Setup;

/// Formulas over a summary row. Their inputs are the parameters, then the summary's columns.
pub struct RowFormulas {
    pub graph: Graph,
    names: Vec<(String, Node)>,
    parameters: usize,
}

impl RowFormulas {
    /// Formulas may use parameters, definitions made of them, and the numbers among `columns`.
    pub fn new(columns: &[Column], setup: &Setup<'_>) -> Self {
        let model = setup.model;
        let (mut graph, parameters) = (model.graph().clone(), model.parameters().len());
        let renumbered: Vec<(usize, Node)> = (0..parameters)
            .map(|i| {
                // Where the analysis reports a parameter, as a fit does, definitions use that value.
                let name = &model.parameters()[i].name;
                let reported = columns
                    .iter()
                    .position(|c| c.name == *name && c.content != Content::Text);
                (
                    model.input(Symbol::Parameter(i)),
                    graph.input(reported.map_or(i, |column| parameters + column)),
                )
            })
            .collect();
        let mut names = Vec::new();
        for (i, column) in columns
            .iter()
            .enumerate()
            .filter(|(_, c)| c.content != Content::Text)
        {
            names.push((column.name.clone(), graph.input(parameters + i)));
        }
        for (parameter, &(_, input)) in model.parameters().iter().zip(&renumbered) {
            names.push((parameter.name.clone(), input));
        }
        for definition in model.definitions() {
            let symbols = model.symbols_of(&[definition.value]);
            if symbols
                .iter()
                .all(|symbol| matches!(symbol, Symbol::Parameter(_)))
            {
                let value = graph.substitute(&[definition.value], &renumbered)[0];
                names.push((definition.name.clone(), value));
            }
        }
        Self {
            graph,
            names,
            parameters,
        }
    }

    /// Adds a formula, or records its mistakes.
    pub fn read(&mut self, item: &Item, setup: &mut Setup<'_>) -> Option<Node> {
        let names: Vec<(&str, Node)> = self
            .names
            .iter()
            .map(|(name, node)| (name.as_str(), *node))
            .collect();
        lower(item, &mut names.as_slice(), &mut self.graph, setup.problems)
    }

    /// Compiles formulas so that what depends on a missing value is missing too.
    pub fn compile(mut self, formulas: &[Node]) -> RowTape {
        let formulas = self
            .graph
            .rewrite(formulas, |graph, _, op| three_valued(graph, op));
        RowTape {
            tape: Tape::new(&self.graph, &formulas),
            reads: self.graph.inputs_of(&formulas),
            parameters: self.parameters,
            formulas: formulas.len(),
        }
    }
}

/// Makes a comparison or a choice on NaN give NaN. `and` and `or` still answer when one known
/// operand settles them.
fn three_valued(graph: &mut Graph, op: Op) -> Option<Node> {
    let (plain, deciders) = match op {
        Op::Select(c, a, b) => (graph.select(c, a, b), vec![c]),
        Op::Unary(Unary::Not, a) => (graph.unary(Unary::Not, a), vec![a]),
        Op::Binary(
            f @ (Binary::Less | Binary::LessEqual | Binary::Equal | Binary::And | Binary::Or),
            a,
            b,
        ) => (graph.binary(f, a, b), vec![a, b]),
        _ => return None,
    };
    let (missing, zero) = (graph.constant(f64::NAN), graph.constant(0.0));
    let mut result = plain;
    for &x in &deciders {
        let exists = graph.binary(Binary::Equal, x, x);
        result = graph.select(exists, result, missing);
    }
    for x in deciders {
        let size = graph.unary(Unary::Abs, x);
        let settles = match op {
            Op::Binary(Binary::And, ..) => graph.binary(Binary::Equal, size, zero),
            Op::Binary(Binary::Or, ..) => graph.binary(Binary::Less, zero, size),
            _ => zero,
        };
        result = graph.select(settles, plain, result);
    }
    Some(result)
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
        let column = |i: usize| match self.reads.contains(&i) {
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
        formulas.names.insert(0, (entry.name.clone(), node));
        nodes.push(node);
        columns.push(Column::of(&entry.name, &Caption::of(&entry.item)));
    }
    formulas.compile(&nodes)
}
