//! The surfaces on which the equations may change abruptly.
//!
//! A steep `tanh`, logistic or Hill function, a narrow bell or a short ramp can hold equilibria in a
//! layer so thin that no scattered start falls into it.

use std::collections::BTreeMap;

use limiar_model::{Binary, Graph, Node, Op, Tape, Unary};

/// A switch is steep if its function has a greater slope than this against the logarithm of a state.
/// Ordinary starts and steps resolve a gentler one.
const STEEP: f64 = 8.0;

/// A function of the states that is near 0 in such a layer.
#[derive(Debug)]
pub(crate) struct Switch {
    /// The states that it reads.
    pub states: Vec<usize>,
    /// Whether the layer has no width. If it has, the function changes by a few units across it.
    pub is_kink: bool,
    /// The function, then its slope along each of those states.
    pub(super) tape: Tape,
}

impl Switch {
    /// Whether it turns quickly for the size of its states, given the `values` of its tape.
    pub fn is_steep(&self, state: &[f64], values: &[f64]) -> bool {
        let read = self.states.iter().zip(&values[1..]);
        self.is_kink
            || read
                .map(|(&i, slope)| (state[i] * slope).abs())
                .any(|change| change > STEEP)
    }
}

pub(super) fn switches(graph: &mut Graph, equations: &[Node], states: usize) -> Vec<Switch> {
    use Binary::{Add, Div, Less, LessEqual, Max, Min, Pow};
    let mut found = BTreeMap::new();
    for node in graph.reachable(equations) {
        let (function, is_kink) = match graph.op(node) {
            Op::Unary(Unary::Tanh | Unary::Exp | Unary::Expm1, a) => (a, false),
            Op::Unary(Unary::Abs, a) => (a, true),
            Op::Binary(Min | Max | Less | LessEqual, a, b) => (graph.sub(a, b), true),
            // One term of the sum takes over from the other, as in xⁿ/(Kⁿ + xⁿ).
            Op::Binary(Div, _, sum) | Op::Binary(Pow, sum, _) | Op::Unary(Unary::Sqrt, sum) => {
                let Op::Binary(Add, a, b) = graph.op(sum) else {
                    continue;
                };
                let (a, b) = (logarithm(graph, a), logarithm(graph, b));
                (graph.sub(b, a), false)
            }
            _ => continue,
        };
        found.insert(function, is_kink);
    }
    let compile = |(function, is_kink): (Node, bool)| {
        let mut read = graph.inputs_of(&[function]);
        read.retain(|&i| i < states);
        let outputs = [vec![function], graph.jacobian(&[function], &read)].concat();
        (!read.is_empty()).then(|| Switch {
            states: read,
            is_kink,
            tape: Tape::new(graph, &outputs),
        })
    };
    found.into_iter().filter_map(compile).collect()
}

/// ln |node|, also where a high power would overflow.
fn logarithm(graph: &mut Graph, node: Node) -> Node {
    match graph.op(node) {
        Op::Unary(Unary::Exp, exponent) => exponent,
        Op::Binary(Binary::Pow, base, exponent) => {
            let log = logarithm(graph, base);
            graph.mul(exponent, log)
        }
        _ => {
            let size = graph.unary(Unary::Abs, node);
            graph.unary(Unary::Log, size)
        }
    }
}
