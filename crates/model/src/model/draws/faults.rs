//! Draws whose arguments are out of range, and where they are written.

use std::collections::HashMap;

use crate::document::{Place, Problems};
use crate::{Binary, Graph, Law, Node, NodeValues, Op};

/// The draws in a model's file, by their keys.
#[derive(Clone, Debug, Default)]
pub struct Draws(HashMap<u64, Written>);

#[derive(Clone, Debug)]
struct Written {
    law: Law,
    entry: String,
    place: Place,
}

impl Draws {
    pub(super) fn add(&mut self, key: f64, law: Law, entry: &str, place: &Place) {
        let (entry, place) = (entry.to_owned(), place.clone());
        self.0.insert(key as u64, Written { law, entry, place });
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The node of the key that a draw's luck was hashed from, and the draw as it is written.
    fn find(&self, graph: &Graph, luck: Node) -> Option<(Node, &Written)> {
        let Op::Binary(Binary::Luck, _, key) = graph.op(luck) else {
            return None;
        };
        Some((key, self.0.get(&(graph.value(key)? as u64))?))
    }

    /// Reports each constant argument that is out of range.
    pub(super) fn vet(&self, graph: &Graph, formulas: &[Node], problems: &mut Problems) {
        let mut reported = Vec::new();
        for node in graph.draws_of(formulas) {
            // What is not a number stands in for a mistake that has been reported.
            let known = |x: Node| graph.value(x).filter(|x| !x.is_nan());
            if let Op::Draw(law, luck, a, b) = graph.op(node)
                && let Some(why) = law.refuses([a, b].map(known))
                && let Some((key, written)) = self.find(graph, luck)
                && !reported.contains(&key)
            {
                let usage = format!("{}({})", law.name(), law.arguments().join(", "));
                (problems.add(&written.place, why)).hint(format!("the draw is written {usage}"));
                reported.push(key);
            }
        }
    }

    /// The first draw that `formulas` rest on and whose arguments are out of range: its key, which
    /// is 0 if there is none, and those arguments. A branch that is not taken does not count, nor
    /// does the second part of an `and` or an `or` that the first settles. Nothing if none can be.
    pub fn fault(&self, graph: &mut Graph, formulas: &[Node]) -> Option<[Node; 3]> {
        self.0.values().next()?;
        let (nodes, none) = (graph.reachable(formulas), [graph.constant(0.0); 3]);
        let mut faults = NodeValues::new(&nodes, none);
        let pick = |graph: &mut Graph, condition: Node, a: [Node; 3], b: [Node; 3]| {
            [0, 1, 2].map(|k| graph.select(condition, a[k], b[k]))
        };
        let first = |graph: &mut Graph, a: [Node; 3], b: [Node; 3]| match b == none {
            true => a,
            false => pick(graph, a[0], a, b),
        };
        for &node in &nodes {
            let op = graph.op(node);
            let mut parts = Vec::from_iter(op.operands().map(|operand| faults[operand]));
            match op {
                Op::Select(c, ..) => parts = vec![parts[0], pick(graph, c, parts[1], parts[2])],
                Op::Binary(Binary::And, a, _) => parts[1] = pick(graph, a, parts[1], none),
                Op::Binary(Binary::Or, a, _) => parts[1] = pick(graph, a, none, parts[1]),
                Op::Draw(_, luck, a, b) if graph.value(a).and(graph.value(b)).is_none() => {
                    if let Some((key, _)) = self.find(graph, luck) {
                        let exists = graph.binary(Binary::Equal, node, node);
                        parts.push([graph.select(exists, none[0], key), a, b]);
                    }
                }
                _ => {}
            }
            faults[node] = parts.into_iter().fold(none, |a, b| first(graph, a, b));
        }
        let all = (formulas.iter()).fold(none, |all, &formula| first(graph, all, faults[formula]));
        (all != none).then_some(all)
    }

    /// What is wrong and where, given the values of a [fault](Draws::fault).
    pub fn explain(&self, [key, a, b]: [f64; 3]) -> Option<String> {
        let Written { law, entry, place } = self.0.get(&(key as u64))?;
        let why = (law.refuses([Some(a), Some(b)]))
            .unwrap_or_else(|| format!("`{}` has no value for {a} and {b}", law.name()));
        // The folder is left out, since results do not depend on where a study is run.
        let line = match place
            .file()
            .and_then(|path| path.rsplit(['/', '\\']).next())
        {
            Some(file) => format!(" ({file}:{})", place.line()),
            None => String::new(),
        };
        Some(format!("in `{entry}`{line}, {why}"))
    }
}
