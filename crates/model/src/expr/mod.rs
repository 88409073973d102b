//! Expressions as the user wrote them: their syntax tree, and its translation to a [`Graph`].

mod functions;
mod hints;
mod lex;
mod lower;
mod parse;

use std::ops::Range;

pub use lower::{Names, lower};
pub use parse::parse;

use crate::Graph;

/// An operator between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `^`
    Power,
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `and`
    And,
    /// `or`
    Or,
}

/// A piece of an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub form: Form,
    /// Its bytes in the text.
    pub span: Range<usize>,
    depth: usize,
}

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// A literal.
    Number(f64),
    /// A parameter, a state, a definition, `t` or `pi`.
    Name(String),
    /// `-x`
    Negate(Box<Expr>),
    /// `not x`
    Not(Box<Expr>),
    /// `a + b` and its kind. `a < b < c` is read as `a < b and b < c`.
    Infix(Operator, Box<Expr>, Box<Expr>),
    /// `f(a, b)`
    Call(String, Vec<Expr>),
    /// `M[i, j]`, `N[i]_max` or `L[i](t - tau)`
    Member {
        /// The array.
        name: String,
        /// What stands in the square brackets.
        subscripts: Vec<Expr>,
        /// The rest of a column's name, such as `_max`, or nothing.
        suffix: String,
        /// The time of a delay, or the arguments of a function.
        arguments: Option<Vec<Expr>>,
    },
    /// `#1(x)`, which has one value wherever its number stands in the formula. A function that is
    /// written out marks a random argument so, which would else be drawn anew at each use.
    Shared(usize, Box<Expr>),
}

impl Expr {
    /// Every name that the expression reads, in order and with repeats.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match &expr.form {
                Form::Name(name) => names.push(name.as_str()),
                form => pending.extend(form.operands().into_iter().rev()),
            }
        }
        names
    }

    /// Every name that is called as a delayed quantity is, with one argument that reads `t`.
    pub(crate) fn delayed_names(&self) -> Vec<&str> {
        let operands = self.form.operands();
        let mut names = Vec::from_iter(operands.iter().flat_map(|a| a.delayed_names()));
        if let (Form::Call(name, _), [time]) = (&self.form, &operands[..])
            && time.names().contains(&"t")
        {
            names.push(name);
        }
        names
    }
}

impl Form {
    /// The name and the arguments of a call, with or without subscripts.
    pub(crate) fn called(&self) -> Option<(&str, &[Expr])> {
        match self {
            Form::Call(name, arguments) => Some((name, arguments)),
            Form::Member {
                name, arguments, ..
            } => Some((name, arguments.as_ref()?)),
            _ => None,
        }
    }

    pub(crate) fn operands(&self) -> Vec<&Expr> {
        match self {
            Form::Number(_) | Form::Name(_) => Vec::new(),
            Form::Negate(a) | Form::Not(a) | Form::Shared(_, a) => vec![a],
            Form::Infix(_, a, b) => vec![a, b],
            Form::Call(_, arguments) => arguments.iter().collect(),
            Form::Member {
                subscripts,
                arguments,
                ..
            } => Vec::from_iter(subscripts.iter().chain(arguments.iter().flatten())),
        }
    }
}

/// Why a text is not an expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The bytes at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: &'static str,
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.message, self.hint)
    }
}

impl std::error::Error for SyntaxError {}

/// Whether formulas can refer to something by this name.
pub fn is_name(name: &str) -> bool {
    name.starts_with(lex::starts_name)
        && name.chars().all(lex::continues_name)
        && !matches!(name, "and" | "or" | "not")
}

pub(crate) fn is_function(name: &str) -> bool {
    functions::all().any(|own| own == name)
}

/// The value of a formula that has no names but `pi`.
pub fn constant(text: &str) -> Option<f64> {
    let item = crate::document::Item {
        place: Default::default(),
        value: crate::document::Value::Text(text.to_owned()),
    };
    let mut graph = Graph::default();
    let mut no_names: &[(&str, crate::Node)] = &[];
    let node = lower(&item, &mut no_names, &mut graph, &mut Default::default())?;
    graph.value(node)
}
