//! A value for each node of a walk.

use std::ops::{Index, IndexMut};

use super::Node;

/// A walk that meets fewer than one in so many of the nodes before its last is stored sparsely.
const SPARSE: usize = 32;

/// A value for each of some nodes. Its size follows theirs and not their graph's, so that many
/// short walks through a large graph stay cheap.
#[derive(Debug)]
pub struct NodeValues<'a, T> {
    /// The nodes, unless each value stands at its node's index.
    sparse: Option<&'a [Node]>,
    values: Vec<T>,
}

impl<'a, T: Clone> NodeValues<'a, T> {
    /// The same value for each of `nodes`, which are in rising order. No other may be asked for.
    pub fn new(nodes: &'a [Node], value: T) -> Self {
        let span = nodes.last().map_or(0, |last| last.index() + 1);
        let sparse = (span > SPARSE * nodes.len()).then_some(nodes);
        let values = vec![value; sparse.map_or(span, <[Node]>::len)];
        Self { sparse, values }
    }
}

impl<T> NodeValues<'_, T> {
    #[inline]
    fn place(&self, node: Node) -> usize {
        let search = |nodes: &[Node]| nodes.partition_point(|&other| other < node);
        self.sparse.map_or(node.index(), search)
    }
}

impl<T> Index<Node> for NodeValues<'_, T> {
    type Output = T;

    fn index(&self, node: Node) -> &T {
        &self.values[self.place(node)]
    }
}

impl<T> IndexMut<Node> for NodeValues<'_, T> {
    fn index_mut(&mut self, node: Node) -> &mut T {
        let place = self.place(node);
        &mut self.values[place]
    }
}
