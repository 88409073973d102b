//! Conditions on what is not a number. A comparison takes it as false, which would hide it.

use super::{Binary, Graph, Node, NodeValues, Op, Unary};

impl Graph {
    /// `roots` such that a comparison or a choice on NaN gives NaN. `and` and `or` still answer
    /// when one known operand settles them. A root that decides nothing on a value that could be
    /// NaN stays the same node. The inputs could be, if `inputs_may_lack`.
    pub fn three_valued(&mut self, roots: &[Node], inputs_may_lack: bool) -> Vec<Node> {
        let nodes = self.reachable(roots);
        let mut may_lack = NodeValues::new(&nodes, false);
        self.rewrite(roots, |graph, node, op| {
            let old = graph.op(node);
            let inherits = old.operands().any(|operand| may_lack[operand]);
            may_lack[node] = inherits
                || match old {
                    Op::Input(_) => inputs_may_lack,
                    Op::Constant(value) => value.is_nan(),
                    Op::Binary(Binary::Div, _, by) => graph.value(by).is_none_or(|by| by == 0.0),
                    _ => old.has_domain(),
                };
            let operands = op.operands().zip(old.operands());
            let deciders = operands.take(if matches!(op, Op::Select(..)) { 1 } else { 2 });
            let deciders = Vec::from_iter(deciders.map(|(new, old)| (new, may_lack[old])));
            graph.decide(op, &deciders)
        })
    }

    /// `op`, if it is a decision, as NaN where one of the `deciders` that may be NaN is.
    fn decide(&mut self, op: Op, deciders: &[(Node, bool)]) -> Option<Node> {
        use Binary::{And, Equal, Less, LessEqual, Or};
        deciders.iter().find(|decider| decider.1)?;
        let plain = match op {
            Op::Select(c, a, b) => self.select(c, a, b),
            Op::Unary(Unary::Not, a) => self.unary(Unary::Not, a),
            Op::Binary(f @ (Less | LessEqual | Equal | And | Or), a, b) => self.binary(f, a, b),
            _ => return None,
        };
        let (missing, zero) = (self.constant(f64::NAN), self.constant(0.0));
        let mut result = plain;
        for &(x, _) in deciders.iter().filter(|decider| decider.1) {
            let exists = self.binary(Equal, x, x);
            result = self.select(exists, result, missing);
        }
        for &(x, _) in deciders {
            let size = self.unary(Unary::Abs, x);
            let settles = match op {
                Op::Binary(And, ..) => self.binary(Equal, size, zero),
                Op::Binary(Or, ..) => self.binary(Less, zero, size),
                _ => zero,
            };
            result = self.select(settles, plain, result);
        }
        Some(result)
    }

    /// For each root, 1 where its value rests on a decision about NaN, and else 0. Where that
    /// cannot happen it is the constant 0. The inputs are taken to be numbers.
    pub fn undecided(&mut self, roots: &[Node]) -> Vec<Node> {
        let strict = self.three_valued(roots, false);
        let each = |(&root, strict): (&Node, Node)| match root == strict {
            true => self.constant(0.0),
            false => {
                let exists = self.binary(Binary::Equal, strict, strict);
                self.unary(Unary::Not, exists)
            }
        };
        roots.iter().zip(strict).map(each).collect()
    }
}
