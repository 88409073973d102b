//! The tapes of a system, and what one use of them costs.

use std::sync::OnceLock;

use limiar_model::random::uniform;
use limiar_model::{Binary, Dynamics, Graph, Model, Node, Op, Tape, Unary};

use super::cancellation::mended;
use super::slopes::{Slopes, shared_totals};
use super::switches::{Switch, switches};
use crate::linear::{Entry, factoring_seconds};

/// Terms below this have underflowed: their sum is 0 without being at rest.
pub(super) const UNDERFLOW: f64 = 1e-250;

/// The seconds of a Newton step: a fixed part, one for each state, and one for each operation of
/// the tapes. They are fitted to the models of the tests and the benchmark.
const STEP_SECONDS: [f64; 3] = [1e-6, 2e-7, 2e-9];

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(super) graph: Graph,
    /// The model's, [`mended`].
    pub(super) equations: Vec<Node>,
    /// The residual, and the size of the terms that make it up.
    pub(super) residual: Tape,
    pub(super) slopes: Slopes,
    /// The same with the shared totals as further unknowns, if there are any.
    pub(super) with_totals: Option<Slopes>,
    pub(super) by_parameter: Vec<OnceLock<Tape>>,
    pub(super) jets: OnceLock<Tape>,
    pub switches: Vec<Switch>,
    pub wells: Vec<Switch>,
    /// The seconds to evaluate the residual and the Jacobian.
    pub evaluation_seconds: f64,
    /// The seconds of a Newton step in all the states.
    pub step_seconds: f64,
}

impl Compiled {
    pub(super) fn new(model: &Model, graph: &Graph, written: &[Node]) -> Self {
        let (n, mut graph) = (written.len(), graph.clone());
        let equations = mended(&mut graph, written, n, model.input_count());
        let mut residual = equations.clone();
        if model.dynamics() == Dynamics::Map {
            for (i, next) in residual.iter_mut().enumerate() {
                let now = graph.input(i);
                *next = graph.sub(*next, now);
            }
        }
        residual.extend(sizes(&mut graph, &residual, model.input_count()));

        let residual = Tape::new(&graph, &residual);
        let slopes = Slopes::new(&mut graph, &equations, &[], model.input_count());
        let totals = shared_totals(&graph, &equations);
        let with_totals = (!totals.is_empty())
            .then(|| Slopes::new(&mut graph, &equations, &totals, model.input_count()));

        let Slopes { tape, pattern } = with_totals.as_ref().unwrap_or(&slopes);
        let arbitrary =
            |&(i, j): &(usize, usize)| (i, j, 0.5 + 0.5 * uniform(5, &[i as u64, j as u64]));
        let entries: Vec<Entry> = pattern.iter().map(arbitrary).collect();
        let (wells, switches) = switches(&mut graph, written, n);
        let [fixed, per_state, per_operation] = STEP_SECONDS;
        let operations = residual.operations() + tape.operations();
        let evaluation_seconds = fixed + per_operation * operations as f64;
        Self {
            evaluation_seconds,
            step_seconds: evaluation_seconds
                + per_state * n as f64
                + factoring_seconds(n + totals.len(), &entries),
            switches,
            wells,
            by_parameter: model.parameters().iter().map(|_| OnceLock::new()).collect(),
            jets: OnceLock::new(),
            graph,
            equations,
            residual,
            slopes,
            with_totals,
        }
    }
}

/// For each root, the size of the terms that it is computed from: its rounding error is at most
/// the unit roundoff times this (a running error bound: Higham, 2002, section 3.3). A residual
/// is judged against it, so no test depends on the units.
fn sizes(graph: &mut Graph, roots: &[Node], free: usize) -> Vec<Node> {
    let zero = graph.constant(0.0);
    let mut sizes = vec![zero; graph.size()];
    let (first, second) = (graph.input(free), graph.input(free + 1));
    for node in graph.reachable(roots) {
        let op = graph.op(node);
        let pattern = match op {
            Op::Select(c, a, b) => {
                sizes[node.index()] = graph.select(c, sizes[a.index()], sizes[b.index()]);
                continue;
            }
            Op::Unary(f, _) => graph.unary(f, first),
            Op::Binary(f, ..) => graph.binary(f, first, second),
            _ => zero,
        };
        let operands: Vec<(usize, Node)> = (free..).zip(op.operands()).collect();
        let mut size = graph.unary(Unary::Abs, node);
        if let Op::Unary(Unary::Exp, _) = op {
            let floor = graph.constant(UNDERFLOW * 1e-30);
            size = graph.add(size, floor);
        }
        for &(input, operand) in &operands {
            // An exponent is taken as exact, since its slope does not exist for a negative base.
            if input > free && matches!(op, Op::Binary(Binary::Pow, ..)) {
                continue;
            }
            // Most nodes are sums and products, whose slopes are known without a walk of the graph.
            let slope = match op {
                Op::Binary(Binary::Add | Binary::Sub, ..) => graph.constant(1.0),
                Op::Binary(Binary::Mul, a, b) => {
                    if input == free {
                        b
                    } else {
                        a
                    }
                }
                _ => {
                    let slope = graph.derivative(pattern, input);
                    graph.substitute(&[slope], &operands)[0]
                }
            };
            let slope = graph.unary(Unary::Abs, slope);
            let passed = graph.binary(Binary::Chain, sizes[operand.index()], slope);
            size = graph.add(size, passed);
        }
        sizes[node.index()] = size;
    }
    roots.iter().map(|root| sizes[root.index()]).collect()
}
