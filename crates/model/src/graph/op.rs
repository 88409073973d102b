//! The operations of a graph, and the one definition of what each computes.

use super::Node;
use crate::math::{self, Law, Real, Routine};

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
    /// log₁₀ x
    Log10,
    /// asin x
    Asin,
    /// acos x
    Acos,
    /// atan x
    Atan,
    /// sinh x
    Sinh,
    /// cosh x
    Cosh,
    /// ln |Γ(x)|
    Lgamma,
    /// The mean excess over a level of a sine wave whose range is 1 and whose top is x above it.
    SineExcess,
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
    /// The derivative of order a + 1 of ln |Γ|, at b.
    Polygamma,
    /// A hash of the two, as a uniform number strictly between 0 and 1.
    Luck,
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
    /// A random draw, from its [luck](Binary::Luck) and two arguments. Those that its law does not
    /// take are 0.
    Draw(Law, Node, Node, Node),
}

impl Op {
    /// Whether its value jumps as an operand passes a threshold: `<`, `<=` or `floor`.
    pub fn jumps(self) -> bool {
        matches!(
            self,
            Op::Binary(Binary::Less | Binary::LessEqual, ..) | Op::Unary(Unary::Floor, _)
        )
    }

    /// Whether some numbers are outside its domain. Division by 0 does not count.
    pub fn has_domain(self) -> bool {
        use Unary::{Acos, Asin, Log, Log1p, Log10, Sqrt};
        matches!(
            self,
            Op::Unary(Sqrt | Log | Log1p | Log10 | Asin | Acos, _) | Op::Binary(Binary::Pow, ..)
        )
    }

    /// The nodes that this one reads.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Node> {
        let operands = match self {
            Op::Constant(_) | Op::Input(_) => [None; 3],
            Op::Unary(_, a) => [Some(a), None, None],
            Op::Binary(_, a, b) => [Some(a), Some(b), None],
            Op::Select(c, a, b) | Op::Draw(_, c, a, b) => [Some(c), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

impl Unary {
    /// The result for one number. Every back end gives these same bits.
    pub fn apply(self, x: f64) -> f64 {
        self.of(x)
    }

    #[inline(always)]
    pub(crate) fn of<R: Real>(self, x: R) -> R {
        match self {
            Unary::Neg => x.xor_bits(x.constant(-0.0)),
            Unary::Abs => x.abs(),
            Unary::Sqrt => x.sqrt(),
            Unary::Floor => x.floor(),
            Unary::Not => x.truth(x.is(0.0)),
            Unary::Exp => math::exp_of(x),
            Unary::Expm1 => math::expm1(x),
            Unary::Log => math::log(x),
            Unary::Log1p => math::log1p(x),
            Unary::Tanh => math::tanh(x),
            Unary::Log10 => math::log10(x),
            Unary::Asin => math::asin(x),
            Unary::Acos => math::acos(x),
            Unary::Atan => math::atan(x),
            Unary::Sinh => math::sinh(x),
            Unary::Cosh => math::cosh(x),
            Unary::SineExcess => math::sine_excess(x),
            Unary::Sin => R::call(Routine::Sin, &[x]),
            Unary::Cos => R::call(Routine::Cos, &[x]),
            Unary::Tan => R::call(Routine::Tan, &[x]),
            Unary::Lgamma => R::call(Routine::Lgamma, &[x]),
        }
    }
}

impl Binary {
    /// The result for two numbers. Every back end gives these same bits.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        self.of(a, b)
    }

    #[inline(always)]
    pub(crate) fn of<R: Real>(self, a: R, b: R) -> R {
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => math::pow(a, b),
            Binary::Min => R::select(a.equal(a), a.lesser(b), a),
            Binary::Max => R::select(a.equal(a), a.greater(b), a),
            Binary::Less => a.truth(a.less(b)),
            Binary::LessEqual => a.truth(a.less_equal(b)),
            Binary::Equal => a.truth(a.equal(b)),
            Binary::And => a.truth(!a.is(0.0) & !b.is(0.0)),
            Binary::Or => a.truth(!a.is(0.0) | !b.is(0.0)),
            Binary::Chain => R::select(a.is(0.0), a.constant(0.0), a * b),
            Binary::Polygamma => R::call(Routine::Polygamma, &[a, b]),
            Binary::Luck => R::call(Routine::Luck, &[a, b]),
        }
    }
}
