//! Expressions as one graph in which equal subexpressions are the same node.

mod derivative;
mod missing;
mod op;
mod rewrite;
mod values;

use std::collections::HashMap;

pub use crate::math::Law;
pub use op::{Binary, Op, Unary};
pub use values::NodeValues;

/// An expression in a [`Graph`]. It stays valid in clones of that graph, and sorts after the
/// nodes that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    /// The node's position in its graph, below [`Graph::size`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An [`Op`] in a form that can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Identity {
    Constant(u64),
    Input(usize),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    Select(Node, Node, Node),
    Draw(Law, Node, Node, Node),
}

/// A growing set of expressions over numbered inputs.
///
/// Constants are folded and neutral operands dropped as nodes are made. Nothing is reordered, and
/// `0*x` is kept, so a graph rounds and fails as the formula would.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    ops: Vec<Op>,
    /// The least and the greatest input that each node reads.
    reads: Vec<[u32; 2]>,
    known: HashMap<Identity, Node>,
}

impl Graph {
    fn intern(&mut self, op: Op) -> Node {
        let identity = match op {
            Op::Constant(value) => Identity::Constant(value.to_bits()),
            Op::Input(index) => Identity::Input(index),
            Op::Unary(f, a) => Identity::Unary(f, a),
            Op::Binary(f @ (Binary::Add | Binary::Mul), a, b) => {
                Identity::Binary(f, a.min(b), a.max(b))
            }
            Op::Binary(f, a, b) => Identity::Binary(f, a, b),
            Op::Select(c, a, b) => Identity::Select(c, a, b),
            Op::Draw(law, luck, a, b) => Identity::Draw(law, luck, a, b),
        };
        *self.known.entry(identity).or_insert_with(|| {
            let own = match op {
                Op::Input(index) => [u32::try_from(index).unwrap_or(u32::MAX); 2],
                _ => [u32::MAX, 0],
            };
            let reads = op.operands().map(|operand| self.reads[operand.index()]);
            let reads = reads.fold(own, |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            self.reads.push(reads);
            self.ops.push(op);
            Node(self.ops.len() as u32 - 1)
        })
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.ops.len()
    }

    /// What a node computes.
    pub fn op(&self, node: Node) -> Op {
        self.ops[node.index()]
    }

    /// The node's value, if it is a constant.
    pub fn value(&self, node: Node) -> Option<f64> {
        match self.op(node) {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether a node reads no input outside a range. It takes no walk through the graph.
    pub fn reads_only(&self, node: Node, inputs: std::ops::Range<usize>) -> bool {
        let [least, greatest] = self.reads[node.index()].map(|input| input as usize);
        least > greatest || (inputs.contains(&least) && inputs.contains(&greatest))
    }

    /// A fixed number.
    pub fn constant(&mut self, value: f64) -> Node {
        self.intern(Op::Constant(value))
    }

    /// The input with this index: an element of a tape's inputs, or a row of a block.
    pub fn input(&mut self, index: usize) -> Node {
        self.intern(Op::Input(index))
    }

    /// An operation on one node.
    pub fn unary(&mut self, f: Unary, a: Node) -> Node {
        match (f, self.op(a)) {
            (_, Op::Constant(value)) => self.constant(f.apply(value)),
            (Unary::Neg, Op::Unary(Unary::Neg, inner)) => inner,
            _ => self.intern(Op::Unary(f, a)),
        }
    }

    /// An operation on two nodes. Small whole powers become products.
    pub fn binary(&mut self, f: Binary, a: Node, b: Node) -> Node {
        use Binary::{Add, Chain, Div, Mul, Pow, Sub};
        match (f, self.value(a), self.value(b)) {
            (Pow, _, Some(n)) if n.fract() == 0.0 && n.abs() <= 16.0 => self.power(a, n as i32),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (_, Some(a), Some(b)) => self.constant(f.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Chain, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.neg(b),
            (Mul, _, Some(-1.0)) => self.neg(a),
            (Chain, Some(0.0), _) => a,
            (Chain, Some(_), _) => self.mul(a, b),
            _ => self.intern(Op::Binary(f, a, b)),
        }
    }

    fn power(&mut self, base: Node, exponent: i32) -> Node {
        let one = self.constant(1.0);
        match exponent {
            0 => one,
            ..0 => {
                let inverse = self.power(base, -exponent);
                self.div(one, inverse)
            }
            _ => {
                let root = self.power(base, exponent / 2);
                let square = self.mul(root, root);
                self.mul(square, if exponent % 2 == 1 { base } else { one })
            }
        }
    }

    /// `then` where `condition` is not 0, else `otherwise`. The other one may be anything.
    pub fn select(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        match self.value(condition) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self.intern(Op::Select(condition, then, otherwise)),
        }
    }

    /// A random draw with up to two arguments. It is never folded, so it can be found again.
    pub fn draw(&mut self, law: Law, luck: Node, arguments: &[Node]) -> Node {
        let zero = self.constant(0.0);
        let [a, b] = [0, 1].map(|k| arguments.get(k).copied().unwrap_or(zero));
        self.intern(Op::Draw(law, luck, a, b))
    }

    /// −a
    pub fn neg(&mut self, a: Node) -> Node {
        self.unary(Unary::Neg, a)
    }

    /// a + b
    pub fn add(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Add, a, b)
    }

    /// a − b
    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Sub, a, b)
    }

    /// a b
    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Mul, a, b)
    }

    /// a / b
    pub fn div(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Div, a, b)
    }

    /// A fixed multiple of a node.
    pub fn scale(&mut self, factor: f64, a: Node) -> Node {
        let factor = self.constant(factor);
        self.mul(factor, a)
    }

    /// The sum of some nodes, added from the left.
    pub fn sum(&mut self, terms: &[Node]) -> Node {
        let zero = self.constant(0.0);
        terms.iter().fold(zero, |sum, &term| self.add(sum, term))
    }
}
