//! Graph nodes with arithmetic operators, so that a method reads as its formulas do.

use std::cell::RefCell;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::{Binary, Graph, Node, Op, Unary};

/// A graph that [`Term`]s add to.
#[derive(Debug)]
pub struct Algebra(pub RefCell<Graph>);

/// A number in each lane. Conditions are 1 or 0.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// The algebra that it belongs to.
    pub algebra: &'a Algebra,
    /// Its node there.
    pub node: Node,
}

impl Algebra {
    /// An algebra on a clone of `graph`.
    pub fn new(graph: &Graph) -> Self {
        Self(RefCell::new(graph.clone()))
    }

    /// Lets `build` add to `graph` with terms.
    pub fn on<R>(graph: &mut Graph, build: impl FnOnce(&Algebra) -> R) -> R {
        let algebra = Self(RefCell::new(std::mem::take(graph)));
        let built = build(&algebra);
        *graph = algebra.0.into_inner();
        built
    }

    /// A node as a term.
    pub fn term(&self, node: Node) -> Term<'_> {
        let algebra = self;
        Term { algebra, node }
    }

    /// Some nodes as terms.
    pub fn terms(&self, nodes: &[Node]) -> Vec<Term<'_>> {
        nodes.iter().map(|&node| self.term(node)).collect()
    }

    /// A fixed number.
    pub fn number(&self, value: f64) -> Term<'_> {
        self.term(self.0.borrow_mut().constant(value))
    }

    /// An input, which is a row of a block.
    pub fn row(&self, row: usize) -> Term<'_> {
        self.term(self.0.borrow_mut().input(row))
    }

    /// `count` inputs from `first` on.
    pub fn rows(&self, first: usize, count: usize) -> Vec<Term<'_>> {
        (first..first + count).map(|row| self.row(row)).collect()
    }

    /// `roots` with some inputs replaced.
    pub fn substitute(&self, roots: &[Node], values: &[(usize, Node)]) -> Vec<Term<'_>> {
        self.terms(&self.0.borrow_mut().substitute(roots, values))
    }

    /// The derivative of each root, given the speed of each input that moves.
    pub fn directional(&self, roots: &[Node], speeds: &[(usize, Node)]) -> Vec<Term<'_>> {
        self.terms(&self.0.borrow_mut().directional(roots, speeds))
    }
}

/// A term, or a plain number.
pub trait Operand<'a>: Copy {
    /// It as a term.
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

/// Defines a method for each of some operations of the graph.
macro_rules! operations {
    ($($name:ident: $op:path),+; $($binary:ident: $with:path),+) => {
        $(#[doc = concat!("[`", stringify!($op), "`]")]
        pub fn $name(self) -> Self { self.unary($op) })+
        $(#[doc = concat!("[`", stringify!($with), "`]")]
        pub fn $binary(self, other: impl Operand<'a>) -> Self { self.binary($with, other) })+
    };
}

impl<'a> Term<'a> {
    operations!(
        abs: Unary::Abs, sqrt: Unary::Sqrt, ln: Unary::Log, floor: Unary::Floor;
        min: Binary::Min, max: Binary::Max, lt: Binary::Less, le: Binary::LessEqual,
        equals: Binary::Equal
    );

    /// What it computes.
    pub fn op(self) -> Op {
        self.algebra.0.borrow().op(self.node)
    }

    /// Its value, if it is a constant.
    pub fn value(self) -> Option<f64> {
        self.algebra.0.borrow().value(self.node)
    }

    /// The inputs that it reads, in rising order.
    pub fn inputs(self) -> Vec<usize> {
        self.algebra.0.borrow().inputs_of(&[self.node])
    }

    fn unary(self, f: Unary) -> Self {
        (self.algebra).term(self.algebra.0.borrow_mut().unary(f, self.node))
    }

    fn binary(self, f: Binary, other: impl Operand<'a>) -> Self {
        let other = other.term(self.algebra).node;
        (self.algebra).term(self.algebra.0.borrow_mut().binary(f, self.node, other))
    }

    /// `then` where this condition holds, else `otherwise`.
    pub fn pick(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Self {
        let (a, b) = (then.term(self.algebra), otherwise.term(self.algebra));
        let node = (self.algebra.0.borrow_mut()).select(self.node, a.node, b.node);
        self.algebra.term(node)
    }

    /// The smaller one, or `other` if either is not a number: one instruction where `min` is three.
    pub fn lesser(self, other: impl Operand<'a>) -> Self {
        self.lt(other).pick(self, other)
    }

    /// The larger one, likewise.
    pub fn greater(self, other: impl Operand<'a>) -> Self {
        self.gt(other).pick(self, other)
    }

    /// Whether it is above `other`.
    pub fn gt(self, other: impl Operand<'a>) -> Self {
        other.term(self.algebra).lt(self)
    }

    /// Whether it is a number, and not infinite.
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
