//! What the names in a model's formulas stand for.

use super::{Model, Scope, Symbol};
use crate::document::{Item, Problems};
use crate::expr::{Expr, Form, Names, lower};
use crate::{Graph, Node};

pub(super) struct ModelNames<'a> {
    pub model: &'a Model,
    /// The number of `rand()` so far, while the model is being read.
    pub draws: Option<&'a mut usize>,
}

impl Names for ModelNames<'_> {
    fn find(&mut self, name: &str, graph: &mut Graph) -> Option<Node> {
        let model = self.model;
        if let Some(definition) = model.definition(name) {
            return Some(definition.value);
        }
        let held = || model.held.iter().position(|held| held.name == name);
        let symbol = (model.state(name).map(Symbol::State))
            .or_else(|| model.parameter(name).map(Symbol::Parameter))
            .or_else(|| held().map(Symbol::Held))
            .or(match name {
                "t" => Some(Symbol::Time),
                "row" if model.is_lattice() => Some(Symbol::Row),
                "col" if model.is_lattice() => Some(Symbol::Col),
                _ => None,
            })?;
        Some(graph.input(model.input(symbol)))
    }

    fn all(&self) -> Vec<&str> {
        let model = self.model;
        (model.states.iter().map(|state| &state.name))
            .chain(model.parameters.iter().map(|parameter| &parameter.name))
            .chain(model.definitions.iter().map(|definition| &definition.name))
            .chain(model.held.iter().map(|held| &held.name))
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
        let state = match arguments {
            [
                Expr {
                    form: Form::Name(state),
                    ..
                },
            ] => self.model.state(state),
            _ => None,
        };
        let symbol = match (name, self.draws.as_deref_mut()) {
            ("rand" | "equilibrium", _) if !self.model.is_lattice() => {
                Err(format!("`{name}()` needs a lattice: add a [space] table"))
            }
            ("rand", Some(draws)) if arguments.is_empty() => {
                *draws += 1;
                Ok(Symbol::Draw(*draws - 1))
            }
            ("rand", Some(_)) => Err("`rand()` takes no arguments: it lies between 0 and 1".into()),
            ("rand", None) => Err("`rand()` cannot stand here: name it under [define]".into()),
            ("equilibrium", _) => state
                .map(Symbol::Equilibrium)
                .ok_or_else(|| "`equilibrium()` takes the name of one state".into()),
            _ => return None,
        };
        Some(symbol.map(|symbol| graph.input(self.model.input(symbol))))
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
            model: self,
            draws: None,
        };
        let node = lower(item, &mut names, graph, problems)?;
        self.within(scope, node, item, graph, problems)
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
        problems
            .add(
                &item.place,
                format!("this cannot depend on `{}`", self.name(outsider)),
            )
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
        }
    }
}
