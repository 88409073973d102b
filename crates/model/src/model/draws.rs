//! Random draws in formulas.

use super::names::ModelNames;
use super::{Model, Symbol};
use crate::{Graph, Node};

impl Model {
    /// Whether any formula has a draw.
    pub fn has_draws(&self) -> bool {
        self.supplied.symbols.contains(&Symbol::Draw(0))
    }
}

impl ModelNames<'_> {
    /// The node of a draw, if `name` is a distribution.
    pub fn draw(
        &mut self,
        name: &str,
        arguments: &[Node],
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        (name == "rand").then(|| {
            if !self.model().is_lattice() {
                return Err("`rand()` needs a lattice: add a [space] table".into());
            } else if !arguments.is_empty() {
                return Err("`rand()` takes no arguments: it lies between 0 and 1".into());
            }
            let before = self.model().supplied.symbols.iter();
            let count = before
                .filter(|symbol| matches!(symbol, Symbol::Draw(_)))
                .count();
            let input = (self.supply(Symbol::Draw(count)))
                .map_err(|_| "`rand()` cannot stand here: name it under [define]")?;
            Ok(graph.input(input))
        })
    }
}
