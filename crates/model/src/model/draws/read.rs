//! Where a draw may stand.

use crate::document::{Item, Problems, Table};
use crate::model::read::{Reader, value_of};
use crate::{Binary, Dynamics, Node, Op, Schedule, Scope, Symbol, expr};

const BETWEEN: &str = "draw a value every so often under [held], or give the state a [noise]";

impl Reader<'_> {
    /// A starting value, whose draws have the luck of t = 0.
    pub fn drawn_at_start(&mut self, node: Node) -> Node {
        if self.model.draws().is_empty() {
            return node;
        }
        let start = [(self.model.input(Symbol::Time), self.graph.constant(0.0))];
        self.graph.rewrite(&[node], |graph, _, op| match op {
            Op::Binary(Binary::Luck, hash, part) => {
                let part = graph.substitute(&[part], &start)[0];
                Some(graph.binary(Binary::Luck, hash, part))
            }
            _ => None,
        })[0]
    }

    /// Refuses draws where they cannot stand, and lets those that are shared be kept.
    pub fn check_draws(&mut self, document: &Table) {
        if self.model.draws().is_empty() {
            return;
        }
        let entry = |section: &str, name: &str| document.table(section)?.get(name);
        for state in self.model.states.clone() {
            let hint = "write the size of the noise alone, as in sigma*N";
            self.bar(entry("noise", &state.name), state.noise, "[noise]", hint);
            let hint = "it is a formula of `t` and parameters";
            self.bar(
                entry("history", &state.name),
                state.history,
                "[history]",
                hint,
            );
        }
        if self.model.dynamics == Dynamics::Flow && !self.model.is_lattice() {
            for (i, rate) in self.model.equations.clone().into_iter().enumerate() {
                self.bar(
                    entry("rates", &self.model.states[i].name),
                    Some(rate),
                    "[rates]",
                    BETWEEN,
                );
            }
            for item in document.entries_of("integrals").iter().filter_map(value_of) {
                let known = &mut Problems::default();
                let rate = (self.model).formula(item, Scope::Everything, &mut self.graph, known);
                self.bar(Some(item), rate, "a flow's [integrals]", BETWEEN);
            }
            for rule in self.model.rules.clone() {
                let item = entry("rules", &rule.name).and_then(|own| own.table()?.get("when"));
                let when = rule
                    .when
                    .filter(|_| matches!(rule.schedule, Schedule::Crossing));
                let hint = "give the rule `every` or `at`, or draw the value under [held]";
                self.bar(
                    item,
                    when,
                    "the `when` of a rule that watches all the time",
                    hint,
                );
            }
        }
        std::mem::swap(&mut self.model.graph, &mut self.graph);
        let draws = self.model.draws().clone();
        self.model.rewrite(|graph, formulas| {
            draws.vet(graph, formulas, self.problems);
            formulas.to_vec()
        });
        self.model.keep_shared_draws();
        std::mem::swap(&mut self.model.graph, &mut self.graph);
    }

    /// Reports a formula that has a draw, and the definition that brings it in.
    fn bar(&mut self, item: Option<&Item>, formula: Option<Node>, what: &str, hint: &str) {
        let (model, graph) = (&self.model, &self.graph);
        let Some((item, draw)) = item.zip(graph.draws_of(formula.as_slice()).pop()) else {
            return;
        };
        let has_it = |name: &&str| {
            (model.definition(name)).is_some_and(|own| graph.draws_of(&[own.value]).contains(&draw))
        };
        let parsed = item.text().and_then(|text| expr::parse(text).ok());
        let through = match parsed.iter().flat_map(|expr| expr.names()).find(has_it) {
            Some(name) => format!(", and `{name}` has one"),
            None => String::new(),
        };
        let message = format!("a draw cannot stand in {what}{through}");
        self.problems.add(&item.place, message).hint(hint);
    }
}
