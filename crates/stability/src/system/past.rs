//! What the equations read of the past. At an equilibrium it equals the present, so it matters only in
//! the derivatives.

use std::sync::OnceLock;

use limiar_model::{Graph, Model, Node, Symbol, Tape};

use super::slopes::Slopes;
use super::without_held;

/// Equations in which each earlier value of a state is an input of its own, after the model's.
#[derive(Debug)]
pub(super) struct Past {
    pub graph: Graph,
    pub equations: Vec<Node>,
    states: usize,
    /// The first of those inputs.
    first: usize,
    /// The state and the delay of each.
    pub values: Vec<(usize, Node)>,
    pub lags: Tape,
    slopes: OnceLock<Slopes>,
    jets: OnceLock<Tape>,
}

impl Past {
    /// Nothing if the equations read only the present.
    pub fn new(model: &Model) -> Option<Self> {
        if model.delays().is_empty() {
            return None;
        }
        let (mut graph, mut values) = (model.graph().clone(), Vec::new());
        let now = graph.constant(0.0);
        let equations = earlier(model, &mut graph, model.equations(), now, &mut values, &[]);
        let lags = Vec::from_iter(values.iter().map(|value| value.1));
        (!values.is_empty()).then(|| Self {
            lags: Tape::new(&graph, &lags),
            graph,
            equations,
            states: model.states().len(),
            first: model.input_count(),
            values,
            slopes: OnceLock::new(),
            jets: OnceLock::new(),
        })
    }

    /// Whether some delay reads an input.
    pub fn lags_read(&self, input: usize) -> bool {
        (self.values.iter()).any(|value| self.graph.inputs_of(&[value.1]).contains(&input))
    }

    /// The inputs of the present states, then of the earlier values.
    fn unknowns(&self) -> impl Iterator<Item = usize> {
        (0..self.states).chain(self.first..self.first + self.values.len())
    }

    /// A tape of some nodes, where the past equals the present.
    fn resting(&self, mut graph: Graph, nodes: &[Node]) -> Tape {
        let states = self.values.iter().map(|value| graph.input(value.0));
        let present = Vec::from_iter((self.first..).zip(states));
        let nodes = graph.substitute(nodes, &present);
        Tape::new(&graph, &nodes)
    }

    /// The columns past those of the states are the slopes by the earlier values.
    pub fn slopes(&self) -> &Slopes {
        self.slopes.get_or_init(|| {
            let mut graph = self.graph.clone();
            let reads = Vec::from_iter(self.equations.iter().map(|&row| graph.inputs_of(&[row])));
            let (mut pattern, mut nodes) = (Vec::new(), self.equations.clone());
            for (j, input) in self.unknowns().enumerate() {
                let readers = (0..self.states).filter(|&i| reads[i].binary_search(&input).is_ok());
                let rows = Vec::from_iter(readers.clone().map(|i| self.equations[i]));
                pattern.extend(readers.map(|i| (i, j)));
                nodes.extend(graph.derivatives(&rows, input));
            }
            let tape = self.resting(graph, &nodes);
            Slopes { tape, pattern }
        })
    }

    /// The second derivative along two directions, and the third along those and another. These follow the
    /// inputs of the earlier values, each with an element for every state and every such value.
    pub fn jets(&self) -> &Tape {
        self.jets.get_or_init(|| {
            let (mut graph, width) = (self.graph.clone(), self.states + self.values.len());
            let spare = self.first + self.values.len();
            let mut orders = vec![self.equations.clone()];
            for order in 0..3 {
                let speeds = (spare + order * width..).map(|input| graph.input(input));
                let direction = Vec::from_iter(self.unknowns().zip(speeds));
                orders.push(graph.directional(&orders[order], &direction));
            }
            self.resting(graph, &orders[2..].concat())
        })
    }
}

/// `roots` as they were `lag` ago, in the states and their earlier `values`, to which it adds. They are
/// part of the held values `within`; one that reads itself is left as it is.
fn earlier(
    model: &Model,
    graph: &mut Graph,
    roots: &[Node],
    lag: Node,
    values: &mut Vec<(usize, Node)>,
    within: &[usize],
) -> Vec<Node> {
    let mut meanings = Vec::new();
    for input in graph.inputs_of(roots) {
        let (of, lag) = match model.symbol(input) {
            Symbol::Delayed(k) => (model.delays()[k].of, graph.add(lag, model.delays()[k].lag)),
            symbol => (symbol, lag),
        };
        let meaning = match of {
            Symbol::Held(k) if !within.contains(&k) => {
                let within = [within, &[k]].concat();
                earlier(model, graph, &[model.held()[k].value], lag, values, &within)[0]
            }
            Symbol::State(state) if graph.value(lag) == Some(0.0) => graph.input(state),
            Symbol::State(state) => {
                let known = values.iter().position(|&value| value == (state, lag));
                values.extend(known.is_none().then_some((state, lag)));
                graph.input(model.input_count() + known.unwrap_or(values.len() - 1))
            }
            _ => continue,
        };
        meanings.push((input, meaning));
    }
    graph.substitute(roots, &meanings)
}

/// `roots`, which are nodes of `graph`, as they are at an equilibrium: each held value is replaced by what
/// it reads, and each delayed value by the present one.
pub fn at_rest(model: &Model, graph: &mut Graph, roots: &[Node]) -> Vec<Node> {
    let mut roots = without_held(model, graph, roots);
    if model.delays().is_empty() {
        return roots;
    }
    let present = |(k, delay): (usize, &limiar_model::Delay)| {
        (
            model.input(Symbol::Delayed(k)),
            graph.input(model.input(delay.of)),
        )
    };
    let present = Vec::from_iter(model.delays().iter().enumerate().map(present));
    // A held value may read the past of another.
    for _ in 0..=model.held().len() {
        let now = graph.substitute(&roots, &present);
        roots = without_held(model, graph, &now);
    }
    roots
}
