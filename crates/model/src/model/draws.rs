//! Random draws in formulas. A draw is a function of its arguments and of its luck, which is a hash
//! of the seed, the time, the site and the draw's key. So it runs wherever a formula does.

use super::names::ModelNames;
use super::read::{Reader, value_of};
use super::{Dynamics, Model, Schedule, Scope, Symbol};
use crate::document::{Item, Problems, Table, Value};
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

impl Reader<'_> {
    /// Refuses a draw where it cannot stand.
    pub fn check_draws(&mut self, document: &Table) {
        if !self.graph.has_draws() {
            return;
        }
        let (model, graph) = (&self.model, &mut self.graph);
        let is_flow = model.dynamics == Dynamics::Flow && !model.is_lattice();
        let mut barred = Vec::new();
        let between = "draw a value every so often under [held], or give the state a [noise]";
        for (state, &equation) in model.states.iter().zip(&model.equations) {
            let own = [
                ("rates", Some(equation).filter(|_| is_flow), between),
                (
                    "noise",
                    state.noise,
                    "write the size of the noise alone, as in sigma*N",
                ),
                (
                    "history",
                    state.history,
                    "it is a formula of `t` and parameters",
                ),
            ];
            for (section, node, hint) in own {
                let item = document.table(section).and_then(|t| t.get(&state.name));
                barred.push((item, node, format!("[{section}]"), hint));
            }
        }
        for item in document
            .entries_of("integrals")
            .iter()
            .filter(|_| is_flow)
            .filter_map(value_of)
        {
            let node = model.formula(item, Scope::Everything, graph, &mut Problems::default());
            barred.push((Some(item), node, "a flow's [integrals]".into(), between));
        }
        for rule in model
            .rules
            .iter()
            .filter(|rule| is_flow && matches!(rule.schedule, Schedule::Crossing))
        {
            let item = document
                .table("rules")
                .and_then(|t| t.table(&rule.name)?.get("when"));
            let hint = "give the rule `every` or `at`, or draw the value under [held]";
            barred.push((
                item,
                rule.when,
                "the `when` of a rule that watches all the time".into(),
                hint,
            ));
        }
        for (item, node, what, hint) in barred {
            let Some((item, draw)) = item.zip(graph.draws_of(node.as_slice()).pop()) else {
                continue;
            };
            let has_it = |name: &&str| {
                (model.definition(name)).is_some_and(|d| graph.draws_of(&[d.value]).contains(&draw))
            };
            let parsed = item.text().and_then(|text| expr::parse(text).ok());
            let through = match parsed.iter().flat_map(|expr| expr.names()).find(has_it) {
                Some(name) => format!(", and `{name}` has one"),
                None => String::new(),
            };
            (self.problems.add(
                &item.place,
                format!("a draw cannot stand in {what}{through}"),
            ))
            .hint(hint);
        }
    }
}

impl Model {
    /// Whether any formula has a draw.
    pub fn has_draws(&self) -> bool {
        self.supplied.symbols.contains(&Symbol::Draw(0)) || self.graph.has_draws()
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
    fn luck(&self, key: f64, mut time: Node, graph: &mut Graph) -> Node {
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
            _ => self.keyed(law, arguments, graph),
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

    fn keyed(&mut self, law: Law, arguments: &[Node], graph: &mut Graph) -> Result<Node, String> {
        self.draws += 1;
        let model = self.model();
        let parameter = |name| model.document.table("parameters")?.get(name);
        let seed = model.seed(graph);
        if self.entry.is_empty() {
            return Err("a draw cannot stand here: write it in [initial], [next], [define], [held], a `set` or a `when`".into());
        } else if self
            .entry
            .strip_prefix("define.")
            .and_then(parameter)
            .is_some()
        {
            return Err("a parameter cannot be a draw: draw it under [initial], for a state that does not change".into());
        } else if !model.is_constant(graph, seed)
            || graph.value(seed).is_some_and(f64::is_nan)
            || model.state("seed").is_some()
            || model.held.iter().any(|held| held.name == "seed")
        {
            return Err("draws need `seed` to be a number or a formula under [parameters]".into());
        }
        let key = random::key(&format!("{} {}", self.entry, self.draws));
        let time = match self.entry.starts_with("initial.") {
            true => graph.constant(0.0),
            false => graph.input(model.input(Symbol::Time)),
        };
        let luck = model.luck(key, time, graph);
        Ok(graph.draw(law, luck, arguments))
    }
}
