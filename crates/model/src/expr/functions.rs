//! The built-in functions.

use crate::{Binary, Graph, Node, Unary};

const UNARY: &[(&str, Unary)] = &[
    ("exp", Unary::Exp),
    ("expm1", Unary::Expm1),
    ("log", Unary::Log),
    ("log1p", Unary::Log1p),
    ("sqrt", Unary::Sqrt),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("tanh", Unary::Tanh),
    ("abs", Unary::Abs),
    ("floor", Unary::Floor),
];
const OTHERS: &[&str] = &["if", "min", "max", "mod"];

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
        _ => {
            let function = UNARY.iter().find(|function| function.0 == name)?;
            Some(graph.unary(function.1, nodes[0]))
        }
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
