//! The Jacobian, without the elements that are always 0.

use std::collections::BTreeSet;

use limiar_model::{Graph, Node, Tape};

/// A total is shared if it reads more states than this, and more equations read it.
const SHARED: usize = 16;

#[derive(Debug)]
pub(super) struct Slopes {
    /// The equations of the states, then the elements that `pattern` lists.
    pub tape: Tape,
    /// Row by row, the diagonal and the elements that may not be 0.
    pub pattern: Vec<(usize, usize)>,
}

impl Slopes {
    /// Each of `totals` is an unknown after the states, with the equation that defines it. The
    /// inputs from `free` on are not in use.
    pub fn new(graph: &mut Graph, equations: &[Node], totals: &[Node], free: usize) -> Self {
        let n = equations.len();
        let meanings: Vec<(usize, Node)> = (free..).zip(totals.iter().copied()).collect();
        let mut rows = graph.rewrite(equations, |graph, node, _| {
            Some(graph.input(free + totals.binary_search(&node).ok()?))
        });
        for &(input, total) in &meanings {
            let unknown = graph.input(input);
            rows.push(graph.sub(total, unknown));
        }
        let mut readers = vec![Vec::new(); rows.len()];
        for (i, &row) in rows.iter().enumerate() {
            let unknown = |input: usize| {
                (input < n)
                    .then_some(input)
                    .or(input.checked_sub(free).map(|k| n + k))
            };
            let read = graph.inputs_of(&[row]).into_iter().filter_map(unknown);
            (read.filter(|&j| j != i).chain([i])).for_each(|j| readers[j].push(i));
        }
        let mut elements = Vec::new();
        for ((j, readers), input) in readers.iter().enumerate().zip((0..n).chain(free..)) {
            let column: Vec<Node> = readers.iter().map(|&i| rows[i]).collect();
            let places = readers.iter().map(|&i| (i, j));
            elements.extend(places.zip(graph.derivatives(&column, input)));
        }
        elements.sort_unstable();
        let (pattern, slopes): (Vec<(usize, usize)>, Vec<Node>) = elements.into_iter().unzip();
        let slopes = graph.substitute(&slopes, &meanings);
        Self {
            tape: Tape::new(graph, &[equations, &slopes].concat()),
            pattern,
        }
    }
}

/// The totals that many equations share, as when every stage feels the crowding of all. One is
/// enough to fill the Jacobian, unless it is an unknown of its own.
pub(super) fn shared_totals(graph: &Graph, equations: &[Node]) -> Vec<Node> {
    let mut readers = vec![0; graph.size()];
    for &equation in equations {
        (graph.reachable(&[equation]).iter()).for_each(|node| readers[node.index()] += 1);
    }
    let is_shared = |node: &Node| readers[node.index()] > SHARED;
    let private = (graph.reachable(equations).into_iter()).filter(|node| !is_shared(node));
    let outermost: BTreeSet<Node> = (private.flat_map(|node| graph.op(node).operands()))
        .filter(is_shared)
        .collect();
    let is_total = |&node: &Node| {
        graph
            .inputs_of(&[node])
            .partition_point(|&i| i < equations.len())
            > SHARED
    };
    outermost.into_iter().filter(is_total).collect()
}
