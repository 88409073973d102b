//! From a file's tables to a [`Model`]. Reading goes on past a mistake, with a stand-in for what
//! could not be read, so that one mistake neither hides nor causes another.

use std::collections::HashSet;
use std::sync::Arc;

use super::keys::STATE;
use super::names::{Access, ModelNames};
use super::{Demand, Dynamics, MODEL_KEYS, Model, Notation, Scope, Symbol};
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
}

/// The formula of an entry, whether it is written plainly or as a table's `value`.
pub(super) fn value_of(entry: &Entry) -> Option<&Item> {
    entry
        .item
        .table()
        .map_or(Some(&entry.item), |table| table.get("value"))
}

/// The state that a key such as `dN/dt`, `dN`, `N'` or `N(t+1)` is meant for.
fn bare_name(key: &str) -> &str {
    match key.split_once(['\'', '(', '[']) {
        Some((name, _)) => name,
        None => key.trim_end_matches("/dt").strip_prefix('d').unwrap_or(key),
    }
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

/// Reports each parameter that is given several values, and goes on with the first.
fn refuse_lists(document: &mut Table, problems: &mut Problems) {
    for Entry { name, item, .. } in document.entries_of("parameters").to_vec() {
        if let (Value::List(_), [first, ..]) = (&item.value, item.list()) {
            problems
                .add(&item.place, format!("`{name}` cannot be a list"))
                .hint(format!("give it one value here, and list the values to try under [sweep]; an array has a key such as \"{name}[i]\""));
            document.set(&["parameters", &name], first.value.clone(), &first.place);
        }
    }
}

impl Model {
    /// Reads tables that have been through [`extend`](crate::extend). If this records a problem,
    /// the result serves only to look up names while the rest of a study is checked.
    pub fn read(document: &Table, problems: &mut Problems) -> Model {
        let notation = Notation::read(document, None, problems);
        let mut document = notation.expanded().clone();
        for (section, limit) in LIMITS {
            if let Some(extra) = document.entries_of(section).get(limit) {
                let message = format!("[{section}] passes the limit of {limit} entries");
                (problems.passed_limit(&extra.place, message))
                    .hint("split the model, or lump some of its parts");
                document.entries.clear();
            }
        }
        gather_file_settings(&mut document);
        refuse_lists(&mut document, problems);
        super::draws::add_seed(&mut document);
        let written = document;
        let document = written.checked(MODEL_KEYS, problems);
        let mut graph = Graph::default();
        let mut reader = Reader {
            model: Model {
                document: document.clone(),
                written: Arc::new(notation.written().clone()),
                arrays: (notation
                    .arrays()
                    .iter()
                    .filter(|own| !own.members.is_empty()))
                .cloned()
                .collect(),
                graph: Graph::default(),
                dynamics: match (written.entry("rates"), written.entry("next")) {
                    _ if written.entries_of("initial").is_empty() => Dynamics::None,
                    (None, Some(_)) => Dynamics::Map,
                    _ => Dynamics::Flow,
                },
                parameters: Vec::new(),
                states: Vec::new(),
                definitions: Vec::new(),
                index: Default::default(),
                equations: Vec::new(),
                rules: Vec::new(),
                held: Vec::new(),
                calendar: None,
                supplied: Default::default(),
                demands: Vec::new(),
            },
            unknown: graph.constant(f64::NAN),
            graph,
            problems,
        };
        reader.names(&written, &document);
        for parameter in &mut reader.model.parameters {
            parameter.is_size = notation.is_size(&parameter.name);
        }
        reader.initial(&document);
        reader.equations(&written, &document);
        reader.noise(&document);
        reader.histories(&document);
        reader.rules(&document);
        reader.integrals(&document);
        reader.check_draws(&document);
        Model {
            graph: reader.graph,
            ..reader.model
        }
    }
}

impl Reader<'_> {
    pub fn formula(&mut self, item: &Item, scope: Scope) -> Node {
        self.entry("", item, scope)
    }

    /// A formula that may hold draws, which depend on the keys that lead to its `entry`.
    pub fn entry(&mut self, entry: &str, item: &Item, scope: Scope) -> Node {
        let mut names = ModelNames {
            access: Access::Reading(&mut self.model),
            entry,
            draws: 0,
            demands: Vec::new(),
        };
        let node = expr::lower(item, &mut names, &mut self.graph, self.problems);
        for demand in names.demands {
            self.demand(demand);
        }
        node.and_then(|node| (self.model).within(scope, node, item, &self.graph, self.problems))
            .unwrap_or(self.unknown)
    }

    pub fn demand(&mut self, demand: Demand) {
        let is_new = !self
            .model
            .demands
            .iter()
            .any(|own| own.holds == demand.holds);
        if is_new
            && demand.vet(&self.graph, self.problems)
            && self.graph.value(demand.holds).is_none()
        {
            self.model.demands.push(demand);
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
                    let node =
                        self.entry(&format!("initial.{}", entry.name), item, Scope::Everything);
                    let node = self.drawn_at_start(node);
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
            let given = self.model.parameter(&format!("initial.{}", entry.name));
            let initial = given.map_or(initial, |q| {
                self.graph.input(self.model.input(Symbol::Parameter(q)))
            });
            self.model.states[i].initial = initial;
            earlier.push((i, initial));
        }
    }

    pub fn check_start(&mut self, state: usize, node: Node, item: &Item) {
        for input in self.graph.inputs_of(&[node]) {
            let symbol = self.model.symbol(input);
            if matches!(symbol, Symbol::Time | Symbol::Held(_) | Symbol::Delayed(_))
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
            let bare = bare_name(&entry.name);
            let hint = match crate::document::suggest(&entry.name, states) {
                _ if self.model.state(bare).is_some() => {
                    format!("the key is the state's bare name: {bare} = \"…\"")
                }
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
        let section = match (written.entry("rates"), written.entry("next")) {
            (None, Some(_)) => "next",
            (Some(_), Some(next)) => {
                self.problems
                    .add(&next.place, "a model cannot have both [rates] and [next]")
                    .hint("a flow has [rates], a map has [next]");
                "rates"
            }
            _ => "rates",
        };
        self.model.equations = vec![self.unknown; self.model.states.len()];
        for entry in sound.entries_of(section) {
            let node = self.entry(
                &format!("{section}.{}", entry.name),
                &entry.item,
                Scope::Everything,
            );
            if let Some(i) = self.state_of(entry) {
                self.model.equations[i] = node;
            }
        }
        let given: HashSet<&String> = written
            .entries_of(section)
            .iter()
            .map(|e| &e.name)
            .collect();
        for Entry { name, place, .. } in written.entries_of("initial") {
            if !given.contains(name) {
                let key = self
                    .model
                    .array_of(name)
                    .map(|array| format!("{:?}", array.key()));
                self.problems
                    .add(place, format!("the state `{name}` has no equation"))
                    .hint(format!(
                        "add `{} = \"…\"` under [{section}]",
                        key.as_ref().unwrap_or(name)
                    ));
            }
        }
    }
}
