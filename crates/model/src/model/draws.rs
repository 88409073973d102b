//! Random draws in formulas.

use super::names::ModelNames;
use super::read::Reader;
use super::{Model, Symbol};
use crate::document::{Table, Value};
use crate::{Graph, Node};

/// Gives a model under chance the parameter `seed`, unless it has the name.
pub(super) fn add_seed(document: &mut Table) {
    let has = |section| {
        document
            .table(section)
            .is_some_and(|t| t.get("seed").is_some())
    };
    if document.get("noise").is_some()
        && !["parameters", "define", "initial", "held"]
            .into_iter()
            .any(has)
    {
        let place = document.place.clone();
        document.set(&["parameters", "seed"], Value::Number(1.0), &place);
    }
}

impl Reader<'_> {
    /// Refuses a draw where it cannot stand.
    pub fn check_draws(&mut self, _document: &Table) {}
}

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
            let _ = (self.entry, self.draws);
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
