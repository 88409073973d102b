//! What the names in a model's formulas stand for.

use super::{Demand, Model, Scope, Supplied, Symbol};
use crate::document::{Item, Place, Problems};
use crate::expr::{Expr, Form, Names, lower};
use crate::{Graph, Node};

/// A model can gain delays and draws only while it is being read.
pub(super) enum Access<'a> {
    Reading(&'a mut Model),
    Done(&'a Model),
}

pub(super) struct ModelNames<'a> {
    pub access: Access<'a>,
    /// The keys that lead to the formula, such as `rules.spray.set.N`.
    pub entry: &'a str,
    /// The number of draws in it so far.
    pub draws: usize,
    /// What the formula asks of the parameters.
    pub demands: Vec<Demand>,
}

impl ModelNames<'_> {
    pub fn model(&self) -> &Model {
        match &self.access {
            Access::Reading(model) => model,
            Access::Done(model) => model,
        }
    }

    pub fn supplied(&mut self) -> Result<&mut Supplied, String> {
        match &mut self.access {
            Access::Reading(model) => Ok(&mut model.supplied),
            Access::Done(_) => Err("this delay cannot stand here: name it under [define]".into()),
        }
    }

    /// The input of a symbol that a simulator supplies. The model gains it if it is new.
    pub fn supply(&mut self, symbol: Symbol) -> Result<usize, String> {
        if !self.model().supplied.symbols.contains(&symbol) {
            self.supplied()?.symbols.push(symbol);
        }
        Ok(self.model().input(symbol))
    }

    pub fn quantity(&self, name: &str, graph: &mut Graph) -> Option<Node> {
        let model = self.model();
        if let Some(definition) = model.definition(name) {
            return Some(definition.value);
        }
        let held = || model.held.iter().position(|held| held.name == name);
        let input = || model.outside().iter().position(|input| input.name == name);
        let symbol = (model.parameter(name).map(Symbol::Parameter))
            .or_else(|| model.state(name).map(Symbol::State))
            .or_else(|| held().map(Symbol::Held))
            .or_else(|| input().map(Symbol::Input))
            .or(match name {
                "t" => Some(Symbol::Time),
                "row" if model.is_lattice() => Some(Symbol::Row),
                "col" if model.is_lattice() => Some(Symbol::Col),
                _ => None,
            })?;
        Some(graph.input(model.input(symbol)))
    }
}

impl Names for ModelNames<'_> {
    fn find(&mut self, name: &str, graph: &mut Graph) -> Option<Node> {
        self.quantity(name, graph)
    }

    fn all(&self) -> Vec<&str> {
        let model = self.model();
        (model.states.iter().map(|state| &state.name))
            .chain(model.parameters.iter().map(|parameter| &parameter.name))
            .chain(model.definitions.iter().map(|definition| &definition.name))
            .chain(model.held.iter().map(|held| &held.name))
            .chain(model.outside().iter().map(|input| &input.name))
            .map(String::as_str)
            .chain(["t"])
            .collect()
    }

    fn home(&self) -> Option<&str> {
        Some("[parameters]")
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Expr],
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let model = self.model();
        let state = match arguments {
            [
                Expr {
                    form: Form::Name(state),
                    ..
                },
            ] => model.state(state),
            _ => None,
        };
        (name == "equilibrium").then(|| match state {
            _ if !model.is_lattice() => {
                Err("`equilibrium()` needs a lattice: add a [space] table".into())
            }
            Some(state) => Ok(graph.input(model.input(Symbol::Equilibrium(state)))),
            None => Err("`equilibrium()` takes the name of one state".into()),
        })
    }

    fn apply(
        &mut self,
        name: &str,
        arguments: &[Node],
        place: &Place,
        graph: &mut Graph,
    ) -> Option<Result<Node, String>> {
        let before = self.demands.len();
        let delayed = match *arguments {
            [time] => self.delayed(name, time, graph),
            _ => None,
        };
        let result = match delayed {
            None if name == "date" => {
                Some((self.model().date(arguments, graph)).map(|(time, demand)| {
                    self.demands.push(demand);
                    time
                }))
            }
            None => self.draw(name, arguments, place, graph),
            delayed => delayed,
        };
        for demand in &mut self.demands[before..] {
            demand.place = place.clone();
        }
        result
    }
}

impl Model {
    /// Adds a further formula over the model's names to `graph`, a clone of the model's own.
    pub fn formula(
        &self,
        item: &Item,
        scope: Scope,
        graph: &mut Graph,
        problems: &mut Problems,
    ) -> Option<Node> {
        let mut names = ModelNames {
            access: Access::Done(self),
            entry: "",
            draws: 0,
            demands: Vec::new(),
        };
        let node = lower(item, &mut names, graph, problems)?;
        let is_met = |demand: &&Demand| demand.vet(graph, problems);
        let met = names.demands.iter().filter(is_met).count();
        self.within(scope, node, item, graph, problems)
            .filter(|_| met == names.demands.len())
    }

    /// `node`, if it reads nothing outside `scope`.
    pub(super) fn within(
        &self,
        scope: Scope,
        node: Node,
        item: &Item,
        graph: &Graph,
        problems: &mut Problems,
    ) -> Option<Node> {
        if scope == Scope::Everything || self.is_constant(graph, node) {
            return Some(node);
        }
        let inputs = graph.inputs_of(&[node]).into_iter();
        let mut symbols = inputs.map(|input| self.symbol(input));
        let outsider = symbols.find(|s| !matches!(s, Symbol::Parameter(_)))?;
        let what = match graph.draws_of(&[node])[..] {
            [] => format!("`{}`", self.name(outsider)),
            _ => "a draw".into(),
        };
        problems
            .add(&item.place, format!("this cannot depend on {what}"))
            .hint("it must be a number or a formula of parameters");
        None
    }

    /// A symbol as formulas write it.
    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::State(i) => self.states[i].name.clone(),
            Symbol::Parameter(i) => self.parameters[i].name.clone(),
            Symbol::Held(i) => self.held[i].name.clone(),
            Symbol::Time => "t".into(),
            Symbol::Row => "row".into(),
            Symbol::Col => "col".into(),
            Symbol::Equilibrium(i) => format!("equilibrium({})", self.states[i].name),
            Symbol::Draw(_) => "rand()".into(),
            Symbol::Input(i) => self.outside()[i].name.clone(),
            Symbol::Delayed(i) => format!("{}(t - …)", self.name(self.delays()[i].of)),
            Symbol::Start => "[history]".into(),
            Symbol::Kept(_) => "a draw".into(),
        }
    }
}
