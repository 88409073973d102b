//! Formulas that keep their digits where a species is rare.
//!
//! As y goes to 0, `1 - exp(-a*y)` becomes a staircase of rounding errors, and a search would take
//! its steps for equilibria. So each value is split into what it is with some states at 0, and its
//! change from there, which has a formula without cancellation for every operation (as divided
//! differences do: Kahan and Fateman, 1999). Where the first parts of a difference are the same
//! expression, the changes alone give it. No spelling is known by name.

use std::collections::BTreeSet;

use limiar_model::random::uniform;
use limiar_model::{Binary, Graph, Node, Op, Tape, Unary};

/// A minus sign is looked for this deep in a product.
const FACTORS: usize = 6;

/// `value = base + change` always holds. A base of 0 is the split of what has no better one.
#[derive(Clone, Copy)]
struct Split {
    value: Node,
    base: Node,
    change: Node,
}

/// `roots`, computed without the cancellations that come as states go to 0. The first `states` of
/// the `inputs` are the states.
pub(super) fn mended(graph: &mut Graph, roots: &[Node], states: usize, inputs: usize) -> Vec<Node> {
    let (mut roots, mut done) = (roots.to_vec(), BTreeSet::new());
    for absent in suspects(graph, &roots, states, inputs) {
        let zero = graph.constant(0.0);
        let mut splits: Vec<Option<Split>> = vec![None; graph.size()];
        roots = graph.rewrite(&roots, |graph, node, op| {
            let old = graph.op(node);
            let parts: Vec<Split> = old.operands().filter_map(|a| splits[a.index()]).collect();
            let value = match op {
                Op::Unary(f, a) => graph.unary(f, a),
                Op::Binary(f, a, b) => graph.binary(f, a, b),
                Op::Select(c, a, b) => graph.select(c, a, b),
                _ => node,
            };
            let is_absent = matches!(op, Op::Input(i) if absent.contains(&i));
            let (base, change) = match is_absent || parts.iter().any(|part| part.change != zero) {
                true => split(graph, op, value, &parts).unwrap_or((zero, value)),
                false => (value, zero),
            };
            let mut split = Split {
                value,
                base,
                change,
            };
            if base == zero && change != zero {
                let cancels = matches!(
                    op,
                    Op::Binary(Binary::Add | Binary::Sub, ..) | Op::Unary(Unary::Log, _)
                );
                if cancels && change != value && done.insert(value) {
                    let is_near = is_near(graph, &parts);
                    split.value = graph.select(is_near, change, value);
                }
                split.change = split.value;
            }
            splits[node.index()] = Some(split);
            Some(split.value)
        });
    }
    roots
}

/// The sets of states whose absence makes terms cancel, or puts 1 under a logarithm, at one
/// arbitrary point. Most models have none.
fn suspects(graph: &Graph, roots: &[Node], states: usize, inputs: usize) -> Vec<Vec<usize>> {
    let mut sets: BTreeSet<Vec<usize>> = (0..states).map(|i| vec![i]).collect();
    sets.insert((0..states).collect());
    let (mut watched, mut arguments) = (Vec::new(), BTreeSet::new());
    for node in graph.reachable(roots) {
        let op = graph.op(node);
        if let Op::Binary(Binary::Add | Binary::Sub, a, _) | Op::Unary(Unary::Log, a) = op {
            watched.extend([node, a]);
        }
        if let Op::Unary(Unary::Exp | Unary::Log | Unary::Sqrt, a)
        | Op::Binary(Binary::Pow, a, _)
        | Op::Binary(Binary::Div, _, a) = op
        {
            arguments.insert(a);
        }
    }
    for argument in arguments {
        let read = graph.inputs_of(&[argument]).into_iter();
        sets.insert(read.filter(|&i| i < states).collect());
    }
    let tape = Tape::new(graph, &watched);
    let point: Vec<f64> = (0..inputs as u64).map(|i| 0.5 + uniform(4, &[i])).collect();
    let cancels = |absent: &Vec<usize>| {
        let mut point = point.clone();
        absent.iter().for_each(|&i| point[i] = 0.0);
        (tape.values(&point).chunks(2)).any(|pair| pair[0] == 0.0 && pair[1] != 0.0)
    };
    sets.into_iter().filter(cancels).collect()
}

/// Whether the operands have changed by less than their size. Further out the formula as written
/// is the better one.
fn is_near(graph: &mut Graph, parts: &[Split]) -> Node {
    let changes: Vec<Node> = (parts
        .iter()
        .map(|part| graph.unary(Unary::Abs, part.change)))
    .collect();
    let (change, size) = (graph.sum(&changes), graph.unary(Unary::Abs, parts[0].value));
    graph.binary(Binary::Less, change, size)
}

/// The base and the change of an operation's `value`, from those of its operands.
fn split(graph: &mut Graph, op: Op, value: Node, parts: &[Split]) -> Option<(Node, Node)> {
    let [zero, one] = [0.0, 1.0].map(|x| graph.constant(x));
    let (a, b) = (*parts.first()?, *parts.last()?);
    // The graph keeps 0·x, which would hide that a part does not change.
    let times = |graph: &mut Graph, x: Node, y: Node| match x == zero || y == zero {
        true => zero,
        false => graph.mul(x, y),
    };
    let log_change = |graph: &mut Graph| match a.change == zero {
        true => zero,
        false => {
            let ratio = graph.div(a.change, a.base);
            graph.unary(Unary::Log1p, ratio)
        }
    };
    let grown = |graph: &mut Graph, base: Node, exponent: Node| {
        let growth = graph.unary(Unary::Expm1, exponent);
        (base, graph.mul(base, growth))
    };
    Some(match op {
        Op::Unary(Unary::Exp, _) => {
            let base = graph.unary(Unary::Exp, a.base);
            grown(graph, base, a.change)
        }
        Op::Unary(Unary::Cos, _) if a.base == zero => {
            let half = graph.scale(0.5, a.change);
            let sine = graph.unary(Unary::Sin, half);
            let square = graph.mul(sine, sine);
            (one, graph.scale(-2.0, square))
        }
        Op::Binary(f @ (Binary::Add | Binary::Sub), ..) if a.base != zero || b.base != zero => {
            let [(below, x), (other_below, y)] =
                [a, b].map(|part| signed(graph, part.base, FACTORS));
            let base = match x == y && (below == other_below) == (f == Binary::Sub) {
                true => zero,
                false => graph.binary(f, a.base, b.base),
            };
            (base, graph.binary(f, a.change, b.change))
        }
        _ if a.base == zero => return None,
        Op::Unary(Unary::Neg, _) => (graph.neg(a.base), graph.neg(a.change)),
        Op::Unary(Unary::Log, _) => (graph.unary(Unary::Log, a.base), log_change(graph)),
        Op::Unary(Unary::Sqrt, _) => {
            let base = graph.unary(Unary::Sqrt, a.base);
            let sum = graph.add(value, base);
            (base, graph.div(a.change, sum))
        }
        Op::Binary(Binary::Pow, ..) => {
            let base = match a.base == one {
                true => one,
                false => graph.binary(Binary::Pow, a.base, b.base),
            };
            let (log, of_log) = (graph.unary(Unary::Log, a.value), log_change(graph));
            let terms = [times(graph, b.change, log), times(graph, b.base, of_log)];
            let exponent = graph.sum(&terms);
            grown(graph, base, exponent)
        }
        _ if b.base == zero => return None,
        Op::Binary(Binary::Mul, ..) => {
            let terms = [
                times(graph, a.change, b.value),
                times(graph, a.base, b.change),
            ];
            (graph.mul(a.base, b.base), graph.sum(&terms))
        }
        Op::Binary(Binary::Div, ..) => {
            let base = match a.base == b.base {
                true => one,
                false => graph.div(a.base, b.base),
            };
            let shrink = times(graph, base, b.change);
            let rise = graph.sub(a.change, shrink);
            (base, graph.div(rise, b.value))
        }
        _ => return None,
    })
}

/// Whether a product is written with a minus sign, and the product without it, so that opposite
/// terms are recognised.
fn signed(graph: &mut Graph, node: Node, depth: usize) -> (bool, Node) {
    match graph.op(node) {
        Op::Constant(value) if value < 0.0 => (true, graph.constant(-value)),
        Op::Unary(Unary::Neg, inner) => {
            let (below, size) = signed(graph, inner, depth);
            (!below, size)
        }
        Op::Binary(f @ (Binary::Mul | Binary::Div), a, b) if depth > 0 => {
            let [(below, a), (other_below, b)] = [a, b].map(|part| signed(graph, part, depth - 1));
            (below != other_below, graph.binary(f, a, b))
        }
        _ => (false, node),
    }
}
