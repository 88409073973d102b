//! From a formula in a file to a node of a [`Graph`].

use super::{Expr, Form, Operator, hints, parse};
use crate::document::{Item, Place, Problem, Problems};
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

/// After so many mistakes no likely name is looked for, as each search reads every name.
const HINTED: usize = 100;

/// What the names in a formula stand for.
pub trait Names {
    /// The node that a name stands for.
    fn find(&mut self, name: &str, graph: &mut Graph) -> Option<Node>;

    /// Every name, for the hint on a misspelt one.
    fn all(&self) -> Vec<&str>;

    /// Where a name that is unknown could be declared, such as `[parameters]`.
    fn home(&self) -> Option<&str> {
        None
    }

    /// The node for a call that is not one of the standard functions, or why it is wrong.
    fn call(&mut self, _: &str, _: &[Expr], _: &mut Graph) -> Option<Result<Node, String>> {
        None
    }
}

impl Names for &[(&str, Node)] {
    fn find(&mut self, name: &str, _: &mut Graph) -> Option<Node> {
        self.iter()
            .find(|known| known.0 == name)
            .map(|known| known.1)
    }

    fn all(&self) -> Vec<&str> {
        self.iter().map(|known| known.0).collect()
    }
}

/// Adds a number or a formula to `graph`. Gives nothing if it has mistakes, and records them all.
pub fn lower(
    item: &Item,
    names: &mut dyn Names,
    graph: &mut Graph,
    problems: &mut Problems,
) -> Option<Node> {
    if let Some(number) = item.number() {
        return Some(graph.constant(number));
    }
    let Some(text) = item.text() else {
        problems.add(&item.place, "this must be a number or a formula in quotes");
        return None;
    };
    let expr = parse(text)
        .map_err(|error| {
            let place = item.place.within(text, error.span);
            problems.add(&place, error.message).hint(error.hint);
        })
        .ok()?;
    Lowering {
        text,
        place: &item.place,
        names,
        graph,
        problems,
    }
    .node(&expr)
}

struct Lowering<'a> {
    text: &'a str,
    place: &'a Place,
    names: &'a mut dyn Names,
    graph: &'a mut Graph,
    problems: &'a mut Problems,
}

impl Lowering<'_> {
    fn problem(&mut self, expr: &Expr, message: String) -> &mut Problem {
        let place = self.place.within(self.text, expr.span.clone());
        self.problems.add(&place, message)
    }

    fn node(&mut self, expr: &Expr) -> Option<Node> {
        match &expr.form {
            Form::Number(value) => Some(self.graph.constant(*value)),
            Form::Name(name) => self.name(expr, name),
            Form::Negate(a) => self.node(a).map(|a| self.graph.neg(a)),
            Form::Not(a) => self.node(a).map(|a| self.graph.unary(Unary::Not, a)),
            Form::Infix(operator, a, b) => {
                let (a, b) = (self.node(a), self.node(b));
                Some(infix(self.graph, *operator, a?, b?))
            }
            Form::Call(name, arguments) => self.call(expr, name, arguments),
        }
    }

    fn name(&mut self, expr: &Expr, name: &str) -> Option<Node> {
        if let Some(node) = self.names.find(name, self.graph) {
            return Some(node);
        }
        if matches!(name, "pi" | "π") {
            return Some(self.graph.constant(std::f64::consts::PI));
        }
        let place = self.place.within(self.text, expr.span.clone());
        let known = match self.problems.len() < HINTED {
            true => self.names.all(),
            false => Vec::new(),
        };
        let problem = self.problems.add(&place, format!("unknown name `{name}`"));
        hints::for_name(problem, name, &known, self.names.home());
        None
    }

    fn call(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Option<Node> {
        if let Some(special) = self.names.call(name, arguments, self.graph) {
            return special.map_err(|why| _ = self.problem(expr, why)).ok();
        }
        let nodes: Vec<Option<Node>> = arguments.iter().map(|a| self.node(a)).collect();
        let unary = UNARY.iter().find(|function| function.0 == name);
        let (fits, usage) = match name {
            "if" => (nodes.len() == 3, "condition, a, b"),
            "min" | "max" => (nodes.len() >= 2, "a, b"),
            "mod" => (nodes.len() == 2, "a, b"),
            _ if unary.is_some() => (nodes.len() == 1, "x"),
            _ => return self.unknown_function(expr, name, arguments),
        };
        if !fits {
            self.problem(
                expr,
                format!("`{name}` cannot take {} arguments", nodes.len()),
            )
            .hint(format!(
                "write {name}({usage}), with decimal points in numbers"
            ));
            return None;
        }
        let nodes: Vec<Node> = nodes.into_iter().collect::<Option<_>>()?;
        let graph = &mut *self.graph;
        match name {
            "if" => Some(graph.select(nodes[0], nodes[1], nodes[2])),
            "min" => extreme(graph, Binary::Min, &nodes),
            "max" => extreme(graph, Binary::Max, &nodes),
            "mod" => {
                let ratio = graph.div(nodes[0], nodes[1]);
                let turns = graph.unary(Unary::Floor, ratio);
                let whole = graph.mul(turns, nodes[1]);
                Some(graph.sub(nodes[0], whole))
            }
            _ => unary.map(|function| graph.unary(function.1, nodes[0])),
        }
    }

    fn unknown_function(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Option<Node> {
        let functions = Vec::from_iter(UNARY.iter().map(|f| f.0).chain(OTHERS.iter().copied()));
        let hint = match self.names.find(name, self.graph) {
            Some(_) => hints::for_called_value(name, arguments),
            None => hints::for_function(name, &functions),
        };
        (self.problem(expr, format!("unknown function `{name}`"))).hint(hint);
        None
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

fn infix(graph: &mut Graph, operator: Operator, a: Node, b: Node) -> Node {
    let (binary, a, b) = match operator {
        Operator::Add => (Binary::Add, a, b),
        Operator::Subtract => (Binary::Sub, a, b),
        Operator::Multiply => (Binary::Mul, a, b),
        Operator::Divide => (Binary::Div, a, b),
        Operator::Power => (Binary::Pow, a, b),
        Operator::Less => (Binary::Less, a, b),
        Operator::LessEqual => (Binary::LessEqual, a, b),
        Operator::Greater => (Binary::Less, b, a),
        Operator::GreaterEqual => (Binary::LessEqual, b, a),
        Operator::Equal => (Binary::Equal, a, b),
        Operator::And => (Binary::And, a, b),
        Operator::Or => (Binary::Or, a, b),
        Operator::NotEqual => {
            let equal = graph.binary(Binary::Equal, a, b);
            return graph.unary(Unary::Not, equal);
        }
    };
    graph.binary(binary, a, b)
}
