//! The operations of a graph, and the one definition of what each computes.

use super::Node;

/// An operation on one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// −x
    Neg,
    /// |x|
    Abs,
    /// √x
    Sqrt,
    /// The largest whole number that is not above x.
    Floor,
    /// 1 if x is 0, else 0.
    Not,
    /// e^x
    Exp,
    /// e^x − 1
    Expm1,
    /// ln x
    Log,
    /// ln(1 + x)
    Log1p,
    /// sin x
    Sin,
    /// cos x
    Cos,
    /// tan x
    Tan,
    /// tanh x
    Tanh,
}

/// An operation on two numbers. Comparisons and logic give 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// a + b
    Add,
    /// a − b
    Sub,
    /// a b
    Mul,
    /// a / b
    Div,
    /// a^b
    Pow,
    /// The smaller one; not a number if either is not.
    Min,
    /// The larger one; not a number if either is not.
    Max,
    /// a < b
    Less,
    /// a ≤ b
    LessEqual,
    /// a = b
    Equal,
    /// Neither is 0.
    And,
    /// Not both are 0.
    Or,
    /// a b, but 0 when a is 0 whatever b is. The chain rule uses it where a slope can be
    /// infinite, so that `sqrt(max(x, 0))` has the derivative 0 for negative x.
    Chain,
}

/// What a node computes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Op {
    /// A fixed number.
    Constant(f64),
    /// The input with this index.
    Input(usize),
    /// An operation on one node.
    Unary(Unary, Node),
    /// An operation on two nodes.
    Binary(Binary, Node, Node),
    /// The second node where the first is not 0, else the third.
    Select(Node, Node, Node),
}

impl Op {
    /// The nodes that this one reads.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Node> {
        let operands = match self {
            Op::Constant(_) | Op::Input(_) => [None; 3],
            Op::Unary(_, a) => [Some(a), None, None],
            Op::Binary(_, a, b) => [Some(a), Some(b), None],
            Op::Select(c, a, b) => [Some(c), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

#[inline(always)]
fn truth(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

impl Unary {
    /// The result for one number. Every back end gives these same bits.
    #[inline(always)]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Neg => -x,
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt(),
            Unary::Floor => x.floor(),
            Unary::Not => truth(x == 0.0),
            Unary::Exp => crate::exp(x),
            Unary::Expm1 => libm::expm1(x),
            Unary::Log => libm::log(x),
            Unary::Log1p => libm::log1p(x),
            Unary::Sin => libm::sin(x),
            Unary::Cos => libm::cos(x),
            Unary::Tan => libm::tan(x),
            Unary::Tanh => libm::tanh(x),
        }
    }
}

impl Binary {
    /// The result for two numbers. Every back end gives these same bits.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let pick = |first: bool| if first | a.is_nan() { a } else { b };
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => libm::pow(a, b),
            Binary::Min => pick(a < b),
            Binary::Max => pick(a > b),
            Binary::Less => truth(a < b),
            Binary::LessEqual => truth(a <= b),
            Binary::Equal => truth(a == b),
            Binary::And => truth((a != 0.0) & (b != 0.0)),
            Binary::Or => truth((a != 0.0) | (b != 0.0)),
            Binary::Chain if a == 0.0 => 0.0,
            Binary::Chain => a * b,
        }
    }
}
