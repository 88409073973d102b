//! Random draws in formulas. A draw is a function of its arguments and of its luck, which is a hash
//! of the seed, the time, the site and the draw's key. So it runs wherever a formula does.

mod faults;
mod keep;
mod read;

pub use faults::Draws;

use super::names::ModelNames;
use super::{Dynamics, Model, Schedule, Symbol};
use crate::document::{Item, Place, Table, Value};
use crate::expr::{self, Form};
use crate::{Binary, Graph, Law, Node, random};

/// A flow's times are rounded to 53 − 17 bits, so that 3 × 0.1 and 0.3 have the same luck.
const TIME_SPLITTER: f64 = (1 << 17) as f64 + 1.0;

/// The tables in which a draw may be written.
const SECTIONS: [&str; 6] = ["initial", "define", "rates", "next", "held", "rules"];

fn law_of(name: &str) -> Option<Law> {
    Law::ALL.iter().copied().find(|law| law.name() == name)
}

/// Gives a model under chance the parameter `seed`, unless it has the name.
pub(super) fn add_seed(document: &mut Table) {
    let is_declared = |name: &str, sections: &[&str]| {
        (sections.iter()).any(|section| {
            document
                .table(section)
                .is_some_and(|t| t.get(name).is_some())
        })
    };
    // A lattice with `rand()` alone keeps its parameters, and has the seed 1 if none is declared.
    let is_draw = |name: &str, arguments: usize| match law_of(name) {
        Some(Law::Uniform) => document.get("space").is_none(),
        Some(law) => law.arguments().len() == arguments,
        None => false,
    };
    let mut sections = SECTIONS.iter().filter_map(|section| document.get(section));
    if (document.get("noise").is_some() || sections.any(|item| calls(item, &is_draw)))
        && !is_declared("seed", &["parameters", "define", "initial", "held"])
    {
        let place = document.place.clone();
        document.set(&["parameters", "seed"], Value::Number(1.0), &place);
    }
}

/// Whether a formula in `item` has a call that is `wanted`, by its name and number of arguments.
fn calls(item: &Item, wanted: &dyn Fn(&str, usize) -> bool) -> bool {
    if let Some(table) = item.table() {
        return table.entries.iter().any(|entry| calls(&entry.item, wanted));
    }
    let may_draw = |text: &&str| Law::ALL.iter().any(|law| text.contains(law.name()));
    let parsed = item
        .text()
        .filter(may_draw)
        .and_then(|text| expr::parse(text).ok());
    let mut pending = Vec::from_iter(&parsed);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Call(name, arguments) if wanted(name, arguments.len()) => return true,
            Form::Call(_, arguments) => pending.extend(arguments),
            Form::Negate(a) | Form::Not(a) => pending.push(a),
            Form::Infix(_, a, b) => pending.extend([&**a, &**b]),
            _ => {}
        }
    }
    false
}

impl Model {
    /// Whether any formula has a draw.
    pub fn has_draws(&self) -> bool {
        self.supplied.symbols.contains(&Symbol::Draw(0)) || !self.draws().is_empty()
    }

    /// Its draws, but for a lattice's `rand()`.
    pub fn draws(&self) -> &Draws {
        &self.supplied.draws
    }

    /// Whether a flow draws as a rule crosses its threshold. Another solver would find a slightly
    /// different time, and so other luck: the two runs cannot be compared.
    pub fn draws_at_crossings(&self) -> bool {
        let crossings =
            (self.rules.iter()).filter(|rule| matches!(rule.schedule, Schedule::Crossing));
        let values = Vec::from_iter(crossings.flat_map(|rule| &rule.set).map(|set| set.1));
        self.dynamics == Dynamics::Flow && !self.graph.draws_of(&values).is_empty()
    }

    /// The seed, in the model's graph or a clone of it: a parameter, a formula of them, or else 1.
    pub fn seed(&self, graph: &mut Graph) -> Node {
        match (self.parameter("seed"), self.definition("seed")) {
            (Some(i), _) => graph.input(self.input(Symbol::Parameter(i))),
            (_, Some(definition)) => definition.value,
            _ => graph.constant(1.0),
        }
    }

    /// The luck of the draw with this key, now and here. All draws share every hash but the last.
    fn luck(&self, key: f64, graph: &mut Graph) -> Node {
        let mut time = graph.input(self.input(Symbol::Time));
        if self.dynamics == Dynamics::Flow {
            let large = graph.scale(TIME_SPLITTER, time);
            let excess = graph.sub(large, time);
            time = graph.sub(large, excess);
        }
        let site = [Symbol::Row, Symbol::Col]
            .into_iter()
            .filter(|_| self.is_lattice());
        let mut parts = vec![time];
        parts.extend(site.map(|symbol| graph.input(self.input(symbol))));
        parts.push(graph.constant(key));
        let seed = self.seed(graph);
        (parts.into_iter()).fold(seed, |hash, part| graph.binary(Binary::Luck, hash, part))
    }
}

impl ModelNames<'_> {
    /// The node of a draw, if `name` is a distribution.
    pub fn draw(
        &mut self,
        name: &str,
        arguments: &[Node],
        place: &Place,
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let law = law_of(name)?;
        if arguments.len() != law.arguments().len() {
            let usage = format!("the draw is written {name}({})", law.arguments().join(", "));
            return Some(Err(match (law, self.quantity(name, graph)) {
                (Law::Uniform, _) => "`rand()` takes no arguments: it lies between 0 and 1".into(),
                (_, Some(_)) => format!(
                    "write `{name}` alone for its value, or {name}*(…) for a product; {usage}"
                ),
                (Law::Gamma, _) => format!("{usage}, and the gamma function exp(lgamma(x))"),
                _ => usage,
            }));
        }
        Some(match law {
            Law::Uniform if self.model().is_lattice() => self.supplied_uniform(graph),
            _ => self.keyed(law, arguments, place, graph),
        })
    }

    /// A lattice numbers each `rand()`, and supplies it as a field.
    fn supplied_uniform(&mut self, graph: &mut Graph) -> Result<Node, String> {
        let before = self.model().supplied.symbols.iter();
        let count = before
            .filter(|symbol| matches!(symbol, Symbol::Draw(_)))
            .count();
        let input = (self.supply(Symbol::Draw(count)))
            .map_err(|_| "`rand()` cannot stand here: name it under [define]")?;
        Ok(graph.input(input))
    }

    fn keyed(
        &mut self,
        law: Law,
        arguments: &[Node],
        place: &Place,
        graph: &mut Graph,
    ) -> Result<Node, String> {
        if let Some(why) = self.bars_draws(graph) {
            return Err(why.into());
        }
        self.draws += 1;
        let (entry, key) = (
            self.entry,
            random::key(&format!("{} {}", self.entry, self.draws)),
        );
        self.supplied()?.draws.add(key, law, entry, place);
        let luck = self.model().luck(key, graph);
        Ok(graph.draw(law, luck, arguments))
    }

    /// Why this formula cannot have a draw, if it cannot.
    fn bars_draws(&self, graph: &mut Graph) -> Option<&'static str> {
        let model = self.model();
        let (seed, section) = (model.seed(graph), |section, name| {
            model.document.table(section)?.get(name)
        });
        let is_fixed = model.is_constant(graph, seed)
            && !graph.value(seed).is_some_and(f64::is_nan)
            && section("initial", "seed")
                .or(section("held", "seed"))
                .is_none();
        match self.entry.strip_prefix("define.") {
            _ if self.entry.is_empty() => Some(
                "a draw cannot stand here: write it in [initial], [next], [define], [held], a `set` or a `when`",
            ),
            Some(name) if section("parameters", name).is_some() => Some(
                "a parameter cannot be a draw: draw it under [initial], for a state that does not change",
            ),
            _ if !is_fixed => {
                Some("draws need `seed` to be a number or a formula under [parameters]")
            }
            _ => None,
        }
    }
}
