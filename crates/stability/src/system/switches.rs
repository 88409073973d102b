//! The surfaces on which the equations may change abruptly.
//!
//! A steep `tanh`, logistic or Hill function, a narrow bell or a short ramp can hold equilibria in a
//! layer so thin that no scattered start falls into it.

use limiar_model::{Binary, Graph, Node, Op, Tape, Unary};

/// A switch is steep if its function has a greater slope than this against the logarithm of a state.
/// Ordinary starts and steps resolve a gentler one.
const STEEP: f64 = 8.0;

/// What happens where the function of a switch is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// A `tanh` or an `exp` turns, while the function changes by a few units.
    Smooth,
    /// One term of a sum takes over from the other, as in xⁿ/(Kⁿ + xⁿ). The function is the
    /// logarithm of their ratio.
    Balance,
    /// The equations bend or jump, in a layer without width.
    Kink,
    /// The square of a difference is least. A small closed branch may lie around that place.
    Well,
}

/// A function that is near 0 in such a layer.
#[derive(Debug)]
pub(crate) struct Switch {
    /// The states that it reads, and for a well the parameters too.
    pub inputs: Vec<usize>,
    pub shape: Shape,
    /// The function, then its slope along each of those inputs.
    pub(super) tape: Tape,
}

impl Switch {
    /// Whether it turns quickly for the size of its states, given the `values` of its tape.
    pub fn is_steep(&self, state: &[f64], values: &[f64]) -> bool {
        let mut read = self.inputs.iter().zip(&values[1..]);
        self.shape == Shape::Kink || read.any(|(&i, slope)| (state[i] * slope).abs() > STEEP)
    }
}

/// The wells, and the other switches.
pub(super) fn switches(
    graph: &mut Graph,
    equations: &[Node],
    states: usize,
) -> (Vec<Switch>, Vec<Switch>) {
    use Binary::{Add, Div, Less, LessEqual, Max, Min, Mul, Pow, Sub};
    let mut found = Vec::new();
    for node in graph.reachable(equations) {
        found.push(match graph.op(node) {
            Op::Unary(Unary::Tanh | Unary::Exp | Unary::Expm1, a) => (a, Shape::Smooth),
            Op::Unary(Unary::Abs, a) => (a, Shape::Kink),
            Op::Binary(Min | Max | Less | LessEqual, a, b) => (graph.sub(a, b), Shape::Kink),
            Op::Binary(Div, _, sum) | Op::Binary(Pow, sum, _) | Op::Unary(Unary::Sqrt, sum) => {
                let Op::Binary(Add, a, b) = graph.op(sum) else {
                    continue;
                };
                let (a, b) = (logarithm(graph, a), logarithm(graph, b));
                (graph.sub(b, a), Shape::Balance)
            }
            Op::Binary(Mul, a, b) if a == b => {
                let is_sum = |node: Node| matches!(graph.op(node), Op::Binary(Add | Sub, ..));
                match graph.op(a) {
                    _ if is_sum(a) => (a, Shape::Well),
                    Op::Binary(Mul | Div, c, _) | Op::Binary(Mul, _, c) if is_sum(c) => {
                        (c, Shape::Well)
                    }
                    _ => continue,
                }
            }
            _ => continue,
        });
    }
    found.sort_by_key(|switch| (switch.0, switch.1 as u8));
    found.dedup();
    let compile = |(function, shape): (Node, Shape)| {
        let mut inputs = graph.inputs_of(&[function]);
        inputs.retain(|&i| i < states || shape == Shape::Well);
        let outputs = [vec![function], graph.jacobian(&[function], &inputs)].concat();
        (!inputs.is_empty()).then(|| Switch {
            inputs,
            shape,
            tape: Tape::new(graph, &outputs),
        })
    };
    (found.into_iter().filter_map(compile)).partition(|switch| switch.shape == Shape::Well)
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
