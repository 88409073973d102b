//! Running totals. They are not states, since they never settle and nothing depends on them.

use super::read::{Reader, value_of};
use super::{Caption, Dynamics, Model, Scope};
use crate::document::{Entry, Item, Problems, Table};
use crate::expr;

fn start_of(entry: &Entry) -> Option<&Item> {
    entry.item.table()?.get("start")
}

impl Reader<'_> {
    pub fn integrals(&mut self, document: &Table) {
        for entry in document.entries_of("integrals") {
            let name = entry.name.as_str();
            let is_taken = ["initial", "parameters", "define", "held"]
                .iter()
                .any(|section| document.table(section).and_then(|t| t.get(name)).is_some());
            if is_taken || name == "t" || !expr::is_name(name) {
                (self.problems)
                    .add(&entry.place, format!("`{name}` cannot name an integral"))
                    .hint("give it a name of its own, of letters, digits and _");
            }
            if let Some(item) = value_of(entry) {
                self.formula(item, Scope::Everything);
            }
            if let Some(item) = start_of(entry) {
                let start = self.formula(item, Scope::Everything);
                self.check_start(usize::MAX, start, item);
            }
        }
    }
}

impl Model {
    /// The model with each of its `[integrals]` as a further state.
    #[must_use]
    pub fn with_integrals(&self) -> Model {
        let entries = self.document.entries_of("integrals");
        let names: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
        let own = self.states.len();
        let mut model = self.with_states(&names, |model, graph| {
            let build = |(state, entry)| {
                let [start, value] = [start_of(entry), value_of(entry)].map(|item| {
                    // Any mistake was reported when the model was read.
                    let mut known = Problems::default();
                    item.and_then(|item| model.formula(item, Scope::Everything, graph, &mut known))
                        .unwrap_or_else(|| graph.constant(0.0))
                });
                let total = graph.input(state);
                let equation = match model.dynamics {
                    Dynamics::Map => graph.add(total, value),
                    _ => value,
                };
                (start, equation)
            };
            (own..).zip(entries).map(build).collect()
        });
        model.document.remove("integrals");
        for (state, entry) in model.states[own..].iter_mut().zip(entries) {
            state.caption = Caption::of(&entry.item);
        }
        model
    }
}
