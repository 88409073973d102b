//! A checked model: its parameters, states, equations and rules as nodes of one graph.

pub mod calendar;
mod delays;
mod demand;
mod derive;
mod draws;
mod inputs;
mod integrals;
mod keys;
mod names;
mod noise;
mod notation;
mod overlay;
mod parts;
mod read;
mod read_names;
mod read_rules;
mod tangent;

pub use delays::Delay;
pub use demand::Demand;
pub use draws::Draws;
pub use inputs::Input;
pub use keys::MODEL_KEYS;
pub use notation::{Array, Axis, Notation, ReadArray, member_name};
pub use overlay::{extend, overlay};
pub use parts::{
    Caption, Definition, Dynamics, Held, Parameter, Rule, Schedule, Scope, State, Symbol,
};

use std::collections::HashMap;
use std::sync::Arc;

use crate::document::{Item, Problems, Table};
use crate::{Graph, Node, Tape, builtin};

/// A flow or a map, with its rules. Parameter values are not part of it: whatever runs a model
/// takes them as a slice in the order of [`Model::parameters`].
#[derive(Clone, Debug)]
pub struct Model {
    document: Table,
    written: Arc<Table>,
    arrays: Arc<[Array]>,
    graph: Graph,
    dynamics: Dynamics,
    parameters: Vec<Parameter>,
    states: Vec<State>,
    definitions: Vec<Definition>,
    /// Where each parameter and each definition stands, since there may be thousands.
    index: Arc<Index>,
    equations: Vec<Node>,
    rules: Vec<Rule>,
    held: Vec<Held>,
    calendar: Option<calendar::Calendar>,
    supplied: Supplied,
    demands: Vec<Demand>,
}

/// The inputs that a simulator fills as time goes by.
#[derive(Clone, Debug, Default)]
struct Supplied {
    /// The last inputs of the graph, in their order.
    symbols: Vec<Symbol>,
    inputs: Vec<Input>,
    delays: Vec<Delay>,
    draws: Draws,
}

#[derive(Clone, Debug, Default)]
struct Index {
    /// Only a first guess, since a model that is made from another may have other states.
    states: HashMap<String, usize>,
    parameters: HashMap<String, usize>,
    definitions: HashMap<String, usize>,
}

impl Model {
    /// Reads a model file, which may build on a built-in model.
    pub fn from_toml(text: &str) -> Result<Model, Problems> {
        let mut problems = Problems::default();
        let mut refuse = |item: &Item, problems: &mut Problems| {
            let name = item.text().unwrap_or_default();
            problems
                .add(&item.place, format!("there is no built-in model `{name}`"))
                .suggest(name, builtin::names());
            None
        };
        let model = Table::parse("model", text, &mut problems)
            .and_then(|file| extend(&file, &mut refuse, &mut problems))
            .map(|whole| Model::read(&whole, &mut problems));
        problems.or_ok(model)
    }

    /// The built-in model called `name`.
    pub fn builtin(name: &str) -> Result<Model, Problems> {
        Self::from_toml(&format!("model = {name:?}"))
    }

    /// The model's tables as they were typed, with their indices and functions.
    pub fn written(&self) -> &Table {
        &self.written
    }

    /// The arrays of every table, but for those without a member.
    pub fn arrays(&self) -> &[Array] {
        &self.arrays
    }

    /// The array that has a member of this name, such as `L_3`.
    pub fn array_of(&self, member: &str) -> Option<&Array> {
        let mut named = (self.arrays.iter()).filter(|array| member.starts_with(&array.name));
        named.find(|array| array.members.iter().any(|own| own == member))
    }

    /// The tables that the model was read from, with indices and functions written out, for those
    /// that other crates read.
    pub fn document(&self) -> &Table {
        &self.document
    }

    /// The graph of every node in the model. Clone it to build further expressions.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether it is a flow or a map.
    pub fn dynamics(&self) -> Dynamics {
        self.dynamics
    }

    /// Whether it has a `[space]`.
    pub fn is_lattice(&self) -> bool {
        self.document.get("space").is_some()
    }

    /// The parameters.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The states.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The definitions.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The definitions that follow the states in a record of a [`Course`](crate::course::Course).
    pub fn recorded(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().filter(|d| d.record)
    }

    /// The length of such a record.
    pub fn record_width(&self) -> usize {
        self.states.len() + self.recorded().count()
    }

    /// Each state's starting value.
    pub fn initial(&self) -> Vec<Node> {
        self.states.iter().map(|state| state.initial).collect()
    }

    /// Each state's rate or next value.
    pub fn equations(&self) -> &[Node] {
        &self.equations
    }

    /// The rules, in the order in which they apply.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The held values.
    pub fn held(&self) -> &[Held] {
        &self.held
    }

    /// Each held value's reading as a rule, whose `set` names the value's input in place of a state.
    pub fn readings(&self) -> Vec<Rule> {
        let reading = |(input, held): (usize, &Held)| Rule {
            schedule: Schedule::Every(held.every),
            when: None,
            set: vec![(input, held.value)],
            sample: held.sample.clone(),
            place: held.place.clone(),
            ..Rule::watching(&held.name, held.value)
        };
        let inputs = self.input(Symbol::Held(0))..;
        inputs.zip(&self.held).map(reading).collect()
    }

    /// The index of the parameter called `name`.
    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.index.parameters.get(name).copied()
    }

    /// The index of the state called `name`.
    pub fn state(&self, name: &str) -> Option<usize> {
        let is_it = |&i: &usize| self.states.get(i).is_some_and(|state| state.name == name);
        let guess = self.index.states.get(name).copied();
        guess.into_iter().chain(0..self.states.len()).find(is_it)
    }

    /// The definition called `name`.
    pub fn definition(&self, name: &str) -> Option<&Definition> {
        Some(&self.definitions[*self.index.definitions.get(name)?])
    }

    /// The default value of each parameter.
    pub fn defaults(&self) -> Vec<f64> {
        self.parameters.iter().map(|p| p.value).collect()
    }

    /// The defaults with some changed by name, or nothing if a name is not a parameter.
    pub fn values(&self, changes: &[(&str, f64)]) -> Option<Vec<f64>> {
        let mut values = self.defaults();
        for &(name, value) in changes {
            values[self.parameter(name)?] = value;
        }
        Some(values)
    }

    /// The index of the graph's input that stands for `symbol`.
    pub fn input(&self, symbol: Symbol) -> usize {
        let held = self.states.len() + self.parameters.len();
        let time = held + self.held.len();
        match symbol {
            Symbol::State(i) => i,
            Symbol::Parameter(i) => self.states.len() + i,
            Symbol::Held(i) => held + i,
            Symbol::Time => time,
            Symbol::Row => time + 1,
            Symbol::Col => time + 2,
            Symbol::Equilibrium(i) => time + 3 + i,
            _ => {
                let all = &self.supplied.symbols;
                self.first_supplied()
                    + all
                        .iter()
                        .position(|&own| own == symbol)
                        .unwrap_or(all.len())
            }
        }
    }

    fn first_supplied(&self) -> usize {
        match self.is_lattice() {
            true => self.input(Symbol::Equilibrium(self.states.len())),
            false => self.input(Symbol::Time) + 1,
        }
    }

    /// What an input of the graph stands for.
    pub fn symbol(&self, input: usize) -> Symbol {
        let past = |first: Symbol| input.checked_sub(self.input(first));
        let supplied = |k| {
            self.supplied
                .symbols
                .get(k)
                .copied()
                .unwrap_or(Symbol::Draw(k))
        };
        (input.checked_sub(self.first_supplied()).map(supplied))
            .or(past(Symbol::Equilibrium(0)).map(Symbol::Equilibrium))
            .or(past(Symbol::Col).map(|_| Symbol::Col))
            .or(past(Symbol::Row).map(|_| Symbol::Row))
            .or(past(Symbol::Time).map(|_| Symbol::Time))
            .or(past(Symbol::Held(0)).map(Symbol::Held))
            .or(past(Symbol::Parameter(0)).map(Symbol::Parameter))
            .unwrap_or(Symbol::State(input))
    }

    /// The symbols that some of the model's own nodes read.
    pub fn symbols_of(&self, nodes: &[Node]) -> Vec<Symbol> {
        let inputs = self.graph.inputs_of(nodes).into_iter();
        inputs.map(|input| self.symbol(input)).collect()
    }

    /// The symbols that a run reads: in starting values, equations, noise, rules, held values and
    /// recorded definitions.
    pub fn reads(&self) -> Vec<Symbol> {
        let mut nodes = [&self.initial(), &self.equations[..]].concat();
        nodes.extend(self.states.iter().filter_map(|state| state.noise));
        nodes.extend(self.recorded().map(|definition| definition.value));
        nodes.extend(self.held.iter().map(|held| held.value));
        for rule in &self.rules {
            nodes.extend(rule.set.iter().map(|set| set.1).chain(rule.when));
        }
        self.symbols_of(&nodes)
    }

    /// What its formulas ask of the parameters.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// Whether a node of the model's graph, or of a clone of it, reads nothing but parameters.
    pub fn is_constant(&self, graph: &Graph, node: Node) -> bool {
        graph.reads_only(node, self.states.len()..self.input(Symbol::Held(0)))
    }

    /// The number of inputs that the model uses. Those from here on are free for other work.
    pub fn input_count(&self) -> usize {
        self.first_supplied() + self.supplied.symbols.len()
    }

    /// The inputs of a tape for one point. Held values and a lattice's inputs are 0.
    pub fn inputs(&self, states: &[f64], parameters: &[f64], t: f64) -> Vec<f64> {
        let mut inputs = vec![0.0; self.input_count()];
        inputs[..states.len()].copy_from_slice(states);
        inputs[self.states.len()..][..parameters.len()].copy_from_slice(parameters);
        inputs[self.input(Symbol::Time)] = t;
        inputs
    }

    /// The starting state. This compiles a tape, so for many points compile [`Model::initial`].
    pub fn start(&self, parameters: &[f64]) -> Vec<f64> {
        Tape::new(&self.graph, &self.initial()).values(&self.inputs(&[], parameters, 0.0))
    }
}
