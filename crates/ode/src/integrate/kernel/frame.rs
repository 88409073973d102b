//! What the parts of a step share while its graph is built.

use std::ops::Deref;

use limiar_model::{Binary, Node, NodeValues, Op, Unary};
use limiar_simulate::Draft;

use crate::Solver;
use crate::integrate::algebra::Term;
use crate::integrate::rows::Rows;
use crate::integrate::switches::Switches;

/// A state below this is taken for 0, before it loses its digits to underflow.
pub const SMALLEST: f64 = 1e-300;

/// The start of a step, and the assignments made so far.
pub struct Frame<'a> {
    pub draft: &'a Draft<'a>,
    pub solver: &'a Solver,
    pub rows: &'a Rows,
    pub switches: &'a Switches,
    pub y: Vec<Term<'a>>,
    pub t: Term<'a>,
}

impl<'a> Deref for Frame<'a> {
    type Target = Draft<'a>;

    fn deref(&self) -> &Draft<'a> {
        self.draft
    }
}

impl<'a> Frame<'a> {
    pub fn number(&self, value: f64) -> Term<'a> {
        self.algebra.number(value)
    }

    /// The size that times near `t` are measured against.
    pub fn time_scale(&self) -> Term<'a> {
        self.t.abs() + self.row(self.rows.time_floor)
    }

    /// Expressions at other states and another time, with the locks of the step's start and
    /// values for any further inputs.
    pub fn with(
        &self,
        roots: &[Node],
        y: &[Term<'a>],
        t: Term<'a>,
        further: &[(usize, Node)],
    ) -> Vec<Term<'a>> {
        let mut values: Vec<_> = y.iter().map(|y| y.node).enumerate().collect();
        values.push((self.rows.time, t.node));
        values.extend(self.switches.locks.iter().chain(further));
        self.algebra.substitute(roots, &values)
    }

    pub fn at(&self, roots: &[Node], y: &[Term<'a>], t: Term<'a>) -> Vec<Term<'a>> {
        self.with(roots, y, t, &[])
    }

    pub fn at_start(&self, roots: &[Node]) -> Vec<Term<'a>> {
        self.at(roots, &self.y, self.t)
    }

    /// The locked equations.
    pub fn rates(&self, y: &[Term<'a>], t: Term<'a>) -> Vec<Term<'a>> {
        self.at(&self.switches.rates, y, t)
    }

    pub fn moves(&self, nodes: &[Node]) -> bool {
        self.switches.moves(&self.algebra.0.borrow(), nodes)
    }

    /// The size of the terms that each expression is made of, so that its rounding error is a few
    /// ε of that however much they cancel. `leaf` gives the size of an input that moves.
    pub fn magnitudes(
        &self,
        roots: &[Node],
        leaf: impl Fn(usize, Term<'a>) -> Term<'a>,
    ) -> Vec<Node> {
        let nodes = self.algebra.0.borrow().reachable(roots);
        // Nothing for what is the same all through the step.
        let mut sizes: NodeValues<Option<Term>> = NodeValues::new(&nodes, None);
        let term = |node| self.algebra.term(node);
        for &node in &nodes {
            let op = term(node).op();
            let size = |of: Node| sizes[of].unwrap_or_else(|| term(of).abs());
            let value = term(node);
            sizes[node] = Some(match op {
                _ if let Some(path) =
                    self.switches.paths.iter().find(|path| path.value == node) =>
                {
                    term(path.size)
                }
                Op::Input(i) if self.switches.moving.contains(&i) => leaf(i, value.abs()),
                _ if op.operands().all(|of| sizes[of].is_none()) => continue,
                Op::Binary(Binary::Add | Binary::Sub, a, b) => size(a) + size(b),
                Op::Binary(Binary::Mul, a, b) => size(a) * size(b),
                Op::Binary(Binary::Div, a, b) => size(a) / term(b).abs(),
                Op::Select(c, a, b) => term(c).pick(size(a), size(b)),
                Op::Unary(Unary::Neg | Unary::Abs, a) => size(a),
                Op::Unary(Unary::Exp | Unary::Cosh, a) => value * (1.0 + size(a)),
                Op::Unary(Unary::Log | Unary::Log10, a) => value.abs() + size(a) / term(a).abs(),
                Op::Unary(Unary::Sin | Unary::Cos | Unary::Tan, a) => value.abs() + size(a),
                Op::Unary(Unary::Tanh | Unary::Atan | Unary::Expm1 | Unary::Log1p, a) => {
                    value.abs() + size(a).min(1.0)
                }
                _ => value.abs(),
            });
        }
        let size = |&root: &Node| sizes[root].unwrap_or_else(|| term(root).abs()).node;
        roots.iter().map(size).collect()
    }
}
