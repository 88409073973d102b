//! From a formula in a file to a node of a [`Graph`].

use std::collections::HashMap;

use super::{Expr, Form, Operator, functions, hints, parse};
use crate::document::{Item, Place, Problem, Problems};
use crate::{Binary, Graph, Node, Unary};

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

    /// The same for a call at some place, once its arguments are nodes.
    fn apply(
        &mut self,
        _: &str,
        _: &[Node],
        _: &Place,
        _: &mut Graph,
    ) -> Option<Result<Node, String>> {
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
        shared: HashMap::new(),
    }
    .node(&expr)
}

struct Lowering<'a> {
    text: &'a str,
    place: &'a Place,
    names: &'a mut dyn Names,
    graph: &'a mut Graph,
    problems: &'a mut Problems,
    shared: HashMap<usize, Option<Node>>,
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
            Form::Member { name, .. } => {
                self.problem(expr, format!("`{name}` has no members")).hint(
                    "group with round brackets, write a delay as N(t - tau), or add [indices]",
                );
                None
            }
            Form::Shared(number, value) => {
                let node = (self.shared.get(number).copied()).unwrap_or_else(|| self.node(value));
                *self.shared.entry(*number).or_insert(node)
            }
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
        let (count, nodes) = (
            nodes.len(),
            nodes.into_iter().collect::<Option<Vec<Node>>>(),
        );
        let place = self.place.within(self.text, expr.span.clone());
        let own = (nodes.as_ref()).and_then(|all| self.names.apply(name, all, &place, self.graph));
        if let Some(own) = own {
            return own.map_err(|why| _ = self.problem(expr, why)).ok();
        }
        match functions::usage(name, count) {
            Some((true, _)) => functions::call(name, &nodes?, self.graph),
            Some((false, usage)) => {
                self.problem(expr, format!("`{name}` cannot take {count} arguments"))
                    .hint(format!(
                        "write {name}({usage}), with decimal points in numbers"
                    ));
                None
            }
            // With its arguments mended, it may well be a delay or a draw.
            None if nodes.is_none() => None,
            None => self.unknown_function(expr, name, arguments),
        }
    }

    fn unknown_function(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Option<Node> {
        let functions = Vec::from_iter(functions::all());
        let hint = match self.names.find(name, self.graph) {
            Some(_) => hints::for_called_value(name, arguments),
            None => hints::for_function(name, &functions),
        };
        (self.problem(expr, format!("unknown function `{name}`"))).hint(hint);
        None
    }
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
