//! From a file's tables to a [`Model`]. Reading goes on past a mistake, with a stand-in for what
//! could not be read, so that one mistake neither hides nor causes another.

use std::collections::HashMap;

use super::keys::STATE;
use super::names::ModelNames;
use super::{
    Caption, Definition, Dynamics, Held, MODEL_KEYS, Model, Parameter, Scope, State, Symbol,
};
use crate::document::{Entry, Item, Problems, Table, Value};
use crate::{Graph, Node, expr};

/// The most entries that each table may have.
const LIMITS: [(&str, usize); 6] = [
    ("initial", 1_000),
    ("parameters", 10_000),
    ("define", 10_000),
    ("rules", 1_000),
    ("held", 1_000),
    ("integrals", 1_000),
];

pub(super) struct Reader<'a> {
    pub model: Model,
    pub graph: Graph,
    /// Stands in for a formula that has mistakes.
    pub unknown: Node,
    pub problems: &'a mut Problems,
    draws: usize,
}

/// The formula of an entry, whether it is written plainly or as a table's `value`.
pub(super) fn value_of(entry: &Entry) -> Option<&Item> {
    entry
        .item
        .table()
        .map_or(Some(&entry.item), |table| table.get("value"))
}

fn constant_of(item: &Item) -> Option<f64> {
    item.number().or_else(|| expr::constant(item.text()?))
}

/// Moves the settings beside a state's `file`, such as `decimal`, into it, for its reader to check.
fn gather_file_settings(document: &mut Table) {
    for state in document.entries_of("initial").to_vec() {
        let Some(table) = state
            .item
            .table()
            .filter(|table| table.text("file").is_some())
        else {
            continue;
        };
        let is_own =
            |entry: &Entry| entry.name != "file" && STATE.iter().any(|key| key.name == entry.name);
        let (mut own, mut file) = (table.clone(), table.clone());
        (own.entries, file.entries) = table.entries.iter().cloned().partition(is_own);
        if file.entries.len() > 1 {
            own.set(&["file"], Value::Table(file), &table.place);
            document.set(&["initial", &state.name], Value::Table(own), &state.place);
        }
    }
}

impl Model {
    /// Reads tables that have been through [`extend`](crate::extend). If this records a problem,
    /// the result serves only to look up names while the rest of a study is checked.
    pub fn read(document: &Table, problems: &mut Problems) -> Model {
        let mut document = document.clone();
        for (section, limit) in LIMITS {
            if let Some(extra) = document.entries_of(section).get(limit) {
                problems.add(
                    &extra.place,
                    format!("[{section}] passes the limit of {limit} entries"),
                );
                document.entries.clear();
            }
        }
        gather_file_settings(&mut document);
        let written = document;
        let document = written.checked(MODEL_KEYS, problems);
        let mut graph = Graph::default();
        let mut reader = Reader {
            model: Model {
                document: document.clone(),
                graph: Graph::default(),
                dynamics: Dynamics::None,
                parameters: Vec::new(),
                states: Vec::new(),
                definitions: Vec::new(),
                equations: Vec::new(),
                rules: Vec::new(),
                held: Vec::new(),
                draws: 0,
            },
            unknown: graph.constant(f64::NAN),
            graph,
            problems,
            draws: 0,
        };
        let formulas = reader.declare(&written, &document);
        reader.definitions(&formulas);
        reader.initial(&document);
        reader.equations(&written, &document);
        reader.rules(&document);
        reader.integrals(&document);
        Model {
            graph: reader.graph,
            draws: reader.draws,
            ..reader.model
        }
    }
}

impl Reader<'_> {
    pub fn formula(&mut self, item: &Item, scope: Scope) -> Node {
        let mut names = ModelNames {
            model: &self.model,
            draws: Some(&mut self.draws),
        };
        expr::lower(item, &mut names, &mut self.graph, self.problems)
            .and_then(|node| {
                self.model
                    .within(scope, node, item, &self.graph, self.problems)
            })
            .unwrap_or(self.unknown)
    }

    /// Declares every name that was `written`, sound or not. Returns each definition's formula.
    fn declare<'d>(&mut self, written: &Table, sound: &'d Table) -> Vec<Option<(&'d Item, Scope)>> {
        let mut sections: HashMap<&str, &str> = HashMap::new();
        let mut formulas = Vec::new();
        for section in ["initial", "parameters", "define", "held"] {
            for entry in written.entries_of(section) {
                let name = entry.name.clone();
                if !expr::is_name(&name) || name == "t" {
                    self.problems.add(&entry.place, format!("`{name}` cannot be a name")).hint(
                        "use letters, digits and _, with a letter first; `t`, `and`, `or` and `not` are taken",
                    );
                } else if let Some(first) = sections.insert(&entry.name, section) {
                    self.problems
                        .add(
                            &entry.place,
                            format!("`{name}` is in both [{first}] and [{section}]"),
                        )
                        .hint("give one of them another name");
                }
                let checked = sound.table(section).and_then(|table| table.entry(&name));
                let value = checked.and_then(value_of);
                let setting = |key| checked?.item.table()?.get(key);
                let caption = Caption::of(&entry.item);
                match section {
                    "initial" => self.model.states.push(State {
                        name,
                        initial: self.unknown,
                        file: setting("file").cloned(),
                        caption,
                    }),
                    "held" => self.model.held.push(Held {
                        name,
                        value: self.unknown,
                        every: self.unknown,
                        sample: setting("sample").cloned(),
                        place: entry.place.clone(),
                    }),
                    "parameters" if value.is_none_or(|item| constant_of(item).is_some()) => {
                        let bound = |key| setting(key).and_then(Item::number);
                        let parameter = Parameter {
                            name,
                            value: value.and_then(constant_of).unwrap_or(f64::NAN),
                            min: bound("min").unwrap_or(f64::NEG_INFINITY),
                            max: bound("max").unwrap_or(f64::INFINITY),
                            caption,
                        };
                        if let (Some(item), Some(why)) = (value, parameter.refuses(parameter.value))
                        {
                            self.problems
                                .add(&item.place, why)
                                .hint("change the value, or the bound");
                        }
                        self.model.parameters.push(parameter);
                    }
                    _ => {
                        let scope = match section {
                            "parameters" => Scope::Parameters,
                            _ => Scope::Everything,
                        };
                        formulas.push(value.map(|item| (item, scope)));
                        self.model.definitions.push(Definition {
                            name,
                            value: self.unknown,
                            record: setting("record").and_then(Item::flag).unwrap_or(false),
                            caption,
                        });
                    }
                }
            }
        }
        formulas
    }

    /// Reads each definition after those that it uses, by a depth-first search.
    fn definitions(&mut self, formulas: &[Option<(&Item, Scope)>]) {
        let names: Vec<String> = self
            .model
            .definitions
            .iter()
            .map(|d| d.name.clone())
            .collect();
        let index: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let uses = |i: usize| -> Vec<usize> {
            let parsed = formulas[i].and_then(|(item, _)| expr::parse(item.text()?).ok());
            let names = parsed.as_ref().map(|expr| expr.names()).unwrap_or_default();
            names
                .iter()
                .filter_map(|name| index.get(name).copied())
                .collect()
        };
        let mut entered = vec![false; names.len()];
        for first in 0..names.len() {
            if std::mem::replace(&mut entered[first], true) {
                continue;
            }
            let mut path = vec![(first, uses(first))];
            while let Some((current, pending)) = path.last_mut() {
                let (current, next) = (*current, pending.pop());
                let Some(next) = next else {
                    if let Some((item, scope)) = formulas[current] {
                        self.model.definitions[current].value = self.formula(item, scope);
                    }
                    path.pop();
                    continue;
                };
                if !std::mem::replace(&mut entered[next], true) {
                    path.push((next, uses(next)));
                } else if let Some(from) = path.iter().position(|step| step.0 == next)
                    && let Some((item, _)) = formulas[current]
                {
                    let circle = path[from..]
                        .iter()
                        .take(20)
                        .map(|step| step.0)
                        .chain([next]);
                    let circle: Vec<&str> = circle.map(|i| names[i].as_str()).collect();
                    self.problems
                        .add(
                            &item.place,
                            format!("circular definition: {}", circle.join(" → ")),
                        )
                        .hint("write one of them without the others");
                }
            }
        }
    }

    fn initial(&mut self, document: &Table) {
        let mut earlier: Vec<(usize, Node)> = Vec::new();
        for entry in document.entries_of("initial") {
            let Some(i) = self.model.state(&entry.name) else {
                continue;
            };
            let initial = match (value_of(entry), self.model.states[i].file.is_some()) {
                (Some(item), false) => {
                    let node = self.formula(item, Scope::Everything);
                    self.check_start(i, node, item);
                    self.graph.substitute(&[node], &earlier)[0]
                }
                (None, true) if self.model.is_lattice() => self.graph.input(i),
                _ => {
                    self.problems
                        .add(
                            &entry.place,
                            format!("`{}` needs one starting value", entry.name),
                        )
                        .hint("give a `value`, or on a lattice a `file` instead");
                    self.unknown
                }
            };
            self.model.states[i].initial = initial;
            earlier.push((i, initial));
        }
    }

    pub fn check_start(&mut self, state: usize, node: Node, item: &Item) {
        for input in self.graph.inputs_of(&[node]) {
            let symbol = self.model.symbol(input);
            if matches!(symbol, Symbol::Time | Symbol::Held(_))
                || matches!(symbol, Symbol::State(other) if other >= state)
            {
                let name = self.model.name(symbol);
                self.problems
                    .add(
                        &item.place,
                        format!("this starting value cannot depend on `{name}`"),
                    )
                    .hint("it may use parameters and the states above it");
            }
        }
    }

    /// The index of the state that an entry is for.
    pub fn state_of(&mut self, entry: &Entry) -> Option<usize> {
        let found = self.model.state(&entry.name);
        if found.is_none() {
            let states = self.model.states.iter().map(|state| state.name.as_str());
            let hint = match crate::document::suggest(&entry.name, states) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "states are declared under [initial], with their starting values".into(),
            };
            self.problems
                .add(&entry.place, format!("`{}` is not a state", entry.name))
                .hint(hint);
        }
        found
    }

    fn equations(&mut self, written: &Table, sound: &Table) {
        let (dynamics, section) = match (written.entry("rates"), written.entry("next")) {
            (None, Some(_)) => (Dynamics::Map, "next"),
            (Some(_), Some(next)) => {
                self.problems
                    .add(&next.place, "a model cannot have both [rates] and [next]")
                    .hint("a flow has [rates], a map has [next]");
                (Dynamics::Flow, "rates")
            }
            _ => (Dynamics::Flow, "rates"),
        };
        if !self.model.states.is_empty() {
            self.model.dynamics = dynamics;
        }
        self.model.equations = vec![self.unknown; self.model.states.len()];
        for entry in sound.entries_of(section) {
            let node = self.formula(&entry.item, Scope::Everything);
            if let Some(i) = self.state_of(entry) {
                self.model.equations[i] = node;
            }
        }
        for Entry { name, place, .. } in written.entries_of("initial") {
            if written
                .table(section)
                .and_then(|table| table.get(name))
                .is_none()
            {
                self.problems
                    .add(place, format!("the state `{name}` has no equation"))
                    .hint(format!("add `{name} = \"…\"` under [{section}]"));
            }
        }
    }
}
