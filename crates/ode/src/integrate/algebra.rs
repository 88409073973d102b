//! Graph nodes with arithmetic operators, so that a method reads as its formulas do.

use std::cell::RefCell;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use limiar_model::{Binary, Graph, Node, Unary};

/// A graph that [`Term`]s add to.
pub struct Algebra(pub RefCell<Graph>);

/// A number in each lane. Conditions are 1 or 0.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    algebra: &'a Algebra,
    pub node: Node,
}

impl Algebra {
    pub fn new(graph: &Graph) -> Self {
        Self(RefCell::new(graph.clone()))
    }

    pub fn term(&self, node: Node) -> Term<'_> {
        Term {
            algebra: self,
            node,
        }
    }

    pub fn terms(&self, nodes: &[Node]) -> Vec<Term<'_>> {
        nodes.iter().map(|&node| self.term(node)).collect()
    }

    pub fn number(&self, value: f64) -> Term<'_> {
        self.term(self.0.borrow_mut().constant(value))
    }

    pub fn row(&self, row: usize) -> Term<'_> {
        self.term(self.0.borrow_mut().input(row))
    }

    pub fn rows(&self, first: usize, count: usize) -> Vec<Term<'_>> {
        (first..first + count).map(|row| self.row(row)).collect()
    }

    /// `roots` with some inputs replaced.
    pub fn substitute(&self, roots: &[Node], values: &[(usize, Node)]) -> Vec<Term<'_>> {
        let nodes = self.0.borrow_mut().substitute(roots, values);
        self.terms(&nodes)
    }
}

/// A term, or a plain number.
pub trait Operand<'a>: Copy {
    fn term(self, algebra: &'a Algebra) -> Term<'a>;
}

impl<'a> Operand<'a> for Term<'a> {
    fn term(self, _: &'a Algebra) -> Term<'a> {
        self
    }
}

impl<'a> Operand<'a> for f64 {
    fn term(self, algebra: &'a Algebra) -> Term<'a> {
        algebra.number(self)
    }
}

impl<'a> Term<'a> {
    pub fn value(self) -> Option<f64> {
        self.algebra.0.borrow().value(self.node)
    }

    fn unary(self, f: Unary) -> Self {
        let node = self.algebra.0.borrow_mut().unary(f, self.node);
        self.algebra.term(node)
    }

    fn binary(self, f: Binary, other: impl Operand<'a>) -> Self {
        let other = other.term(self.algebra);
        let node = self.algebra.0.borrow_mut().binary(f, self.node, other.node);
        self.algebra.term(node)
    }

    /// `then` where this condition holds, else `otherwise`.
    pub fn pick(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Self {
        let (a, b) = (then.term(self.algebra), otherwise.term(self.algebra));
        let node = (self.algebra.0.borrow_mut()).select(self.node, a.node, b.node);
        self.algebra.term(node)
    }

    pub fn abs(self) -> Self {
        self.unary(Unary::Abs)
    }

    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt)
    }

    pub fn min(self, other: impl Operand<'a>) -> Self {
        self.binary(Binary::Min, other)
    }

    pub fn max(self, other: impl Operand<'a>) -> Self {
        self.binary(Binary::Max, other)
    }

    /// The smaller one, or `other` if either is not a number: one instruction where `min` is three.
    pub fn lesser(self, other: impl Operand<'a>) -> Self {
        self.lt(other).pick(self, other)
    }

    /// The larger one, likewise.
    pub fn greater(self, other: impl Operand<'a>) -> Self {
        self.gt(other).pick(self, other)
    }

    pub fn lt(self, other: impl Operand<'a>) -> Self {
        self.binary(Binary::Less, other)
    }

    pub fn le(self, other: impl Operand<'a>) -> Self {
        self.binary(Binary::LessEqual, other)
    }

    pub fn gt(self, other: impl Operand<'a>) -> Self {
        other.term(self.algebra).lt(self)
    }

    pub fn equals(self, other: impl Operand<'a>) -> Self {
        self.binary(Binary::Equal, other)
    }

    pub fn is_finite(self) -> Self {
        self.abs().lt(f64::INFINITY)
    }

    /// The value if it lies between 0 and `top`, else 0.
    pub fn inside(self, top: impl Operand<'a>) -> Self {
        (self.gt(0.0) & self.lt(top)).pick(self, 0.0)
    }

    /// The nearest value from 0 to `top`; 0 for what is not a number.
    pub fn within(self, top: impl Operand<'a>) -> Self {
        self.greater(0.0).lesser(top)
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),+) => {$(
        impl<'a, T: Operand<'a>> $name<T> for Term<'a> {
            type Output = Term<'a>;
            fn $method(self, other: T) -> Term<'a> {
                self.binary(Binary::$name, other)
            }
        }

        impl<'a> $name<Term<'a>> for f64 {
            type Output = Term<'a>;
            fn $method(self, other: Term<'a>) -> Term<'a> {
                other.algebra.number(self).binary(Binary::$name, other)
            }
        }
    )+};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Term<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.unary(Unary::Neg)
    }
}

impl Not for Term<'_> {
    type Output = Self;
    fn not(self) -> Self {
        self.unary(Unary::Not)
    }
}

/// Both sides must be conditions, because a constant side is folded away.
impl BitAnd for Term<'_> {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        match (self.value(), other.value()) {
            (Some(0.0), _) | (_, Some(1.0)) => self,
            (_, Some(0.0)) | (Some(1.0), _) => other,
            _ if self.node == other.node => self,
            _ => self.binary(Binary::And, other),
        }
    }
}

impl BitOr for Term<'_> {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        match (self.value(), other.value()) {
            (Some(1.0), _) | (_, Some(0.0)) => self,
            (_, Some(1.0)) | (Some(0.0), _) => other,
            _ => self.binary(Binary::Or, other),
        }
    }
}

/// The polynomial with these coefficients, lowest first, at `x`.
pub fn polynomial<'a>(coefficients: &[Term<'a>], x: Term<'a>) -> Term<'a> {
    let highest_first = coefficients.iter().rev().copied();
    (highest_first.reduce(|sum, c| sum * x + c)).unwrap_or(x.algebra.number(0.0))
}

/// The coefficients of a polynomial's derivative.
pub fn slopes<'a>(coefficients: &[Term<'a>]) -> Vec<Term<'a>> {
    let powers = coefficients.iter().enumerate().skip(1);
    powers.map(|(k, &c)| c * k as f64).collect()
}

/// `start` + Σ weights\[j\] · columns\[j\]\[i\], leaving out weights of 0.
pub fn combine<'a>(
    start: impl Operand<'a>,
    weights: &[f64],
    columns: &[Vec<Term<'a>>],
    i: usize,
) -> Term<'a> {
    let algebra = columns[0][i].algebra;
    let terms = weights.iter().zip(columns).filter(|(w, _)| **w != 0.0);
    terms.fold(algebra.number(0.0), |sum, (&w, column)| sum + w * column[i]) + start
}
