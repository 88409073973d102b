//! Walking a graph, and making new expressions from old ones.

use super::{Graph, Node, NodeValues, Op};

impl Graph {
    /// `roots` and every node that they read, each after its operands.
    pub fn reachable(&self, roots: &[Node]) -> Vec<Node> {
        let mut seen = vec![0u64; roots.iter().max().map_or(0, |last| last.index() / 64 + 1)];
        let (mut found, mut pending) = (Vec::new(), roots.to_vec());
        while let Some(node) = pending.pop() {
            let (word, bit) = (&mut seen[node.index() / 64], 1 << (node.index() % 64));
            if *word & bit == 0 {
                *word |= bit;
                found.push(node);
                pending.extend(self.op(node).operands());
            }
        }
        found.sort_unstable();
        found
    }

    /// The inputs that `roots` read, in rising order.
    pub fn inputs_of(&self, roots: &[Node]) -> Vec<usize> {
        let reads = |node| match self.op(node) {
            Op::Input(index) => Some(index),
            _ => None,
        };
        let mut inputs: Vec<usize> = self
            .reachable(roots)
            .into_iter()
            .filter_map(reads)
            .collect();
        inputs.sort_unstable();
        inputs
    }

    /// The random draws that `roots` read, each after those in its arguments.
    pub fn draws_of(&self, roots: &[Node]) -> Vec<Node> {
        let mut nodes = self.reachable(roots);
        nodes.retain(|&node| matches!(self.op(node), Op::Draw(..)));
        nodes
    }

    /// The value at `inputs` of each node that `roots` read, by its [`Node::index`]; the others are
    /// 0. It compiles nothing, and serves to find out where a formula went wrong.
    pub fn evaluate(&self, roots: &[Node], inputs: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.size()];
        for node in self.reachable(roots) {
            let of = |operand: Node| values[operand.index()];
            values[node.index()] = match self.op(node) {
                Op::Constant(value) => value,
                Op::Input(index) => inputs[index],
                Op::Unary(f, a) => f.apply(of(a)),
                Op::Binary(f, a, b) => f.apply(of(a), of(b)),
                Op::Select(c, a, b) => of(if of(c) != 0.0 { a } else { b }),
                Op::Draw(law, luck, a, b) => law.apply(of(luck), of(a), of(b)),
            };
        }
        values
    }

    /// Rebuilds `roots` from the bottom up. `replace` sees each old node, and its operation on the
    /// rebuilt operands; it returns the node to take its place, or nothing to keep it.
    pub fn rewrite(
        &mut self,
        roots: &[Node],
        mut replace: impl FnMut(&mut Graph, Node, Op) -> Option<Node>,
    ) -> Vec<Node> {
        let nodes = self.reachable(roots);
        let mut rebuilt = NodeValues::new(&nodes, Node(0));
        for &node in &nodes {
            let new = |old: Node| rebuilt[old];
            let op = match self.op(node) {
                Op::Unary(f, a) => Op::Unary(f, new(a)),
                Op::Binary(f, a, b) => Op::Binary(f, new(a), new(b)),
                Op::Select(c, a, b) => Op::Select(new(c), new(a), new(b)),
                Op::Draw(law, luck, a, b) => Op::Draw(law, new(luck), new(a), new(b)),
                leaf => leaf,
            };
            rebuilt[node] = replace(self, node, op).unwrap_or_else(|| match op {
                Op::Unary(f, a) => self.unary(f, a),
                Op::Binary(f, a, b) => self.binary(f, a, b),
                Op::Select(c, a, b) => self.select(c, a, b),
                Op::Draw(..) => self.intern(op),
                _ => node,
            });
        }
        roots.iter().map(|&root| rebuilt[root]).collect()
    }

    /// `roots` with some inputs replaced by expressions, all at once.
    pub fn substitute(&mut self, roots: &[Node], values: &[(usize, Node)]) -> Vec<Node> {
        // Either list may be long. Of two values for one input, the first counts.
        let read = self.inputs_of(roots);
        let mut given = vec![None; read.len()];
        for &(input, value) in values {
            if let Ok(at) = read.binary_search(&input) {
                given[at].get_or_insert(value);
            }
        }
        self.rewrite(roots, |_, _, op| match op {
            Op::Input(index) => given[read.binary_search(&index).ok()?],
            _ => None,
        })
    }

    /// Takes out of `roots` the work that reads only inputs for which `is_fixed` holds, so that it
    /// can be done once. Returns the new roots, and the assignments that must run before them:
    /// these fill the inputs from `first_free` upward.
    pub fn hoist(
        &mut self,
        roots: &[Node],
        is_fixed: impl Fn(usize) -> bool,
        first_free: usize,
    ) -> (Vec<Node>, Vec<(usize, Node)>) {
        let (mut fixed, mut wanted) = (vec![false; self.size()], vec![false; self.size()]);
        for node in self.reachable(roots) {
            let op = self.op(node);
            fixed[node.index()] = match op {
                Op::Input(index) => is_fixed(index),
                _ => op.operands().all(|operand| fixed[operand.index()]),
            };
            if !fixed[node.index()] {
                op.operands()
                    .for_each(|operand| wanted[operand.index()] = true);
            }
        }
        roots.iter().for_each(|root| wanted[root.index()] = true);
        let mut hoisted = Vec::new();
        let roots = self.rewrite(roots, |graph, node, op| {
            let is_work = op.operands().next().is_some();
            (is_work && fixed[node.index()] && wanted[node.index()]).then(|| {
                hoisted.push((first_free + hoisted.len(), node));
                graph.input(first_free + hoisted.len() - 1)
            })
        });
        (roots, hoisted)
    }
}
