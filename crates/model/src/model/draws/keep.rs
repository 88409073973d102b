//! A draw has one value for an instant, though a rule may change what its arguments read. So the
//! first rule or reading that uses a definition's draw keeps its value, with its luck as a stamp.
//! Whoever comes later with the same luck, that is at the same time, reads the value that was kept.

use crate::{Binary, Graph, Model, Node, Op, Symbol};

impl Model {
    /// Adds so many inputs of the kind [`Symbol::Kept`], after all the others. Returns the first.
    pub fn add_kept(&mut self, count: usize) -> usize {
        let (first, known) = (self.input_count(), self.kept().count());
        (self.supplied.symbols).extend((known..known + count).map(Symbol::Kept));
        first
    }

    /// The inputs of that kind.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        let inputs = (self.first_supplied()..).zip(&self.supplied.symbols);
        inputs.filter_map(|(input, symbol)| matches!(symbol, Symbol::Kept(_)).then_some(input))
    }

    pub(super) fn keep_shared_draws(&mut self) {
        let mut read = Vec::from_iter(self.held.iter().map(|held| held.value));
        for rule in &self.rules {
            read.extend(rule.set.iter().map(|set| set.1).chain(rule.when));
        }
        let named = Vec::from_iter(self.definitions.iter().map(|definition| definition.value));
        let (named, mut shared) = (self.graph.draws_of(&named), self.graph.draws_of(&read));
        let may_change = |symbol: &Symbol| matches!(symbol, Symbol::State(_) | Symbol::Held(_));
        shared.retain(|draw| {
            named.binary_search(draw).is_ok() && self.symbols_of(&[*draw]).iter().any(may_change)
        });
        let first = self.add_kept(2 * shared.len());
        self.rewrite(|graph, formulas| {
            graph.rewrite(formulas, |graph, node, op| {
                let (Op::Draw(law, luck, a, b), Ok(k)) = (op, shared.binary_search(&node)) else {
                    return None;
                };
                let [stamp, value] = [0, 1].map(|part| graph.input(first + 2 * k + part));
                let is_kept = graph.binary(Binary::Equal, stamp, luck);
                let fresh = graph.draw(law, luck, &[a, b]);
                Some(graph.select(is_kept, value, fresh))
            })
        });
    }

    /// What to assign to [kept](Model::kept) inputs when a rule or a reading uses `formulas`.
    pub fn keeping(&self, graph: &Graph, formulas: &[Node]) -> Vec<(usize, Node)> {
        let mut assignments = Vec::new();
        for node in graph.reachable(formulas) {
            if let Op::Select(is_kept, ..) = graph.op(node)
                && let Op::Binary(Binary::Equal, stamp, luck) = graph.op(is_kept)
                && let Op::Input(input) = graph.op(stamp)
                && let Symbol::Kept(_) = self.symbol(input)
            {
                assignments.extend([(input, luck), (input + 1, node)]);
            }
        }
        assignments
    }
}
