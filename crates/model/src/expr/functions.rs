//! The built-in functions.

use crate::algebra::{Algebra, Term};
use crate::{Binary, Graph, Node, Unary};

const UNARY: &[(&str, Unary)] = &[
    ("exp", Unary::Exp),
    ("expm1", Unary::Expm1),
    ("log", Unary::Log),
    ("log1p", Unary::Log1p),
    ("log10", Unary::Log10),
    ("sqrt", Unary::Sqrt),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("tanh", Unary::Tanh),
    ("lgamma", Unary::Lgamma),
    ("abs", Unary::Abs),
    ("floor", Unary::Floor),
];
const OTHERS: &[&str] = &[
    "ceil",
    "round",
    "sign",
    "if",
    "min",
    "max",
    "mod",
    "degree_days",
];

/// The most arguments of `min` or `max` that are compared one after another.
const IN_A_ROW: usize = 8;

/// Their names.
pub fn all() -> impl Iterator<Item = &'static str> {
    UNARY.iter().map(|f| f.0).chain(OTHERS.iter().copied())
}

/// If `name` is one: whether it takes `count` arguments, and those that it should have.
pub fn usage(name: &str, count: usize) -> Option<(bool, &'static str)> {
    match name {
        "if" => Some((count == 3, "condition, a, b")),
        "min" | "max" => Some((count >= 2, "a, b")),
        "mod" => Some((count == 2, "a, b")),
        "degree_days" => Some((count == 3 || count == 4, "tmin, tmax, base[, upper]")),
        _ => all().any(|own| own == name).then_some((count == 1, "x")),
    }
}

/// The call of one with as many arguments as it takes.
pub fn call(name: &str, nodes: &[Node], graph: &mut Graph) -> Option<Node> {
    match name {
        "if" => Some(graph.select(nodes[0], nodes[1], nodes[2])),
        "min" => extreme(graph, Binary::Min, nodes),
        "max" => extreme(graph, Binary::Max, nodes),
        "mod" => {
            let ratio = graph.div(nodes[0], nodes[1]);
            let turns = graph.unary(Unary::Floor, ratio);
            let whole = graph.mul(turns, nodes[1]);
            Some(graph.sub(nodes[0], whole))
        }
        "ceil" => {
            let opposite = graph.neg(nodes[0]);
            let whole = graph.unary(Unary::Floor, opposite);
            Some(times(graph, whole, -1.0))
        }
        "round" => Some(round(graph, nodes[0])),
        "sign" => {
            // This is 0, or not a number if the argument is not.
            let neither = times(graph, nodes[0], 0.0);
            Some(Algebra::on(graph, |algebra| {
                let x = algebra.term(nodes[0]);
                algebra
                    .number(0.0)
                    .lt(x)
                    .pick(1.0, x.lt(0.0).pick(-1.0, algebra.term(neither)))
                    .node
            }))
        }
        "degree_days" => Some(Algebra::on(graph, |algebra| {
            degree_days(&algebra.terms(nodes)).node
        })),
        _ => {
            let function = UNARY.iter().find(|function| function.0 == name)?;
            Some(graph.unary(function.1, nodes[0]))
        }
    }
}

/// A product that leaves 0 without a sign.
fn times(graph: &mut Graph, x: Node, factor: f64) -> Node {
    let factor = graph.constant(factor);
    graph.binary(Binary::Chain, x, factor)
}

/// Halves go away from 0. Adding ½ itself would round up the number just below ½, and large odd ones.
fn round(graph: &mut Graph, x: Node) -> Node {
    let (size, half) = (
        graph.unary(Unary::Abs, x),
        graph.constant(0.5f64.next_down()),
    );
    let sum = graph.add(size, half);
    let whole = graph.unary(Unary::Floor, sum);
    let (zero, opposite) = (graph.constant(0.0), times(graph, whole, -1.0));
    let is_negative = graph.binary(Binary::Less, x, zero);
    graph.select(is_negative, opposite, whole)
}

/// The single sine method, with a horizontal cut-off if there is an upper threshold. Its cases are
/// comparisons, so that a solver finds where development starts.
fn degree_days<'a>(arguments: &[Term<'a>]) -> Term<'a> {
    let [first, second, base] = [0, 1, 2].map(|k| arguments[k]);
    // The wave is the same if the two are the wrong way round.
    let (low, high) = (first.min(second), first.max(second));
    let above = |level: Term<'a>| {
        let share = ((high - level) / (high - low)).node;
        let excess = level.algebra.0.borrow_mut().unary(Unary::SineExcess, share);
        let part = (high - low) * level.algebra.term(excess);
        let whole = (first + second) * 0.5 - level;
        high.le(level).pick(0.0, level.le(low).pick(whole, part))
    };
    match arguments.get(3).map(|upper| upper.max(base)) {
        Some(upper) => upper.le(low).pick(upper - base, above(base) - above(upper)),
        None => above(base),
    }
}

/// The least or the greatest of some nodes. Many are halved, since a solver follows each comparison
/// with all that it reads.
fn extreme(graph: &mut Graph, f: Binary, nodes: &[Node]) -> Option<Node> {
    if nodes.len() <= IN_A_ROW {
        return nodes.iter().copied().reduce(|a, b| graph.binary(f, a, b));
    }
    let (first, second) = nodes.split_at(nodes.len() / 2);
    let (a, b) = (extreme(graph, f, first)?, extreme(graph, f, second)?);
    Some(graph.binary(f, a, b))
}
