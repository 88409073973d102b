//! Models made from other models, which every solver can then run like any other.

use std::ops::Range;

use super::{Caption, Dynamics, Model, Rule, Schedule, State};
use crate::{Graph, Node};

impl Model {
    /// The equations alone. Held values stay, since the equations may read them.
    #[must_use]
    pub fn without_rules(&self) -> Model {
        Model {
            rules: Vec::new(),
            ..self.clone()
        }
    }

    /// The model with further states after its own, such as a running cost.
    ///
    /// New states move the other inputs up, so `build` is given the enlarged model and its graph,
    /// and returns each new state's starting value, which may read the states before it, and its
    /// equation. A run's [start](crate::course::Point::start) may leave the new states out.
    #[must_use]
    pub fn with_states(
        &self,
        names: &[String],
        build: impl FnOnce(&Model, &mut Graph) -> Vec<(Node, Node)>,
    ) -> Model {
        let mut model = self.clone();
        let added = model.add_states(names.iter().cloned());
        let mut graph = model.graph.clone();
        let (starts, equations): (Vec<Node>, Vec<Node>) =
            build(&model, &mut graph).into_iter().unzip();
        for (state, equation) in added.clone().zip(equations) {
            model.equations[state] = equation;
        }
        model.graph = graph;
        model.start_from(&Vec::from_iter(added.zip(starts)));
        model
    }

    /// The model with other equations, or other names and starting values of its states.
    #[must_use]
    pub fn with_equations(
        &self,
        change: impl FnOnce(&mut Graph, &mut [State], &mut [Node]),
    ) -> Model {
        let mut model = self.clone();
        change(&mut model.graph, &mut model.states, &mut model.equations);
        model
    }

    /// The model with other rules. `change` is given this model, its graph and its rules.
    #[must_use]
    pub fn with_rules(&self, change: impl FnOnce(&Model, &mut Graph, &mut Vec<Rule>)) -> Model {
        let mut model = self.clone();
        change(self, &mut model.graph, &mut model.rules);
        model
    }

    /// Adds states that start at 0 and keep their value.
    pub(super) fn add_states(&mut self, names: impl Iterator<Item = String>) -> Range<usize> {
        let first = self.states.len();
        let symbols = Vec::from_iter((first..self.input_count()).map(|input| self.symbol(input)));
        let initial = self.graph.constant(0.0);
        self.states.extend(names.map(|name| State {
            name,
            initial,
            file: None,
            history: None,
            noise: None,
            follows: None,
            caption: Caption::default(),
        }));
        let places = symbols.into_iter().map(|symbol| self.input(symbol));
        self.move_inputs(&Vec::from_iter((first..).zip(places)));
        for state in first..self.states.len() {
            self.equations.push(match self.dynamics {
                Dynamics::Map => self.graph.input(state),
                _ => initial,
            });
        }
        first..self.states.len()
    }

    /// Lets some states, in rising order, start from formulas of the states before them.
    pub(super) fn start_from(&mut self, starts: &[(usize, Node)]) {
        let mut initial = Vec::from_iter(self.initial().into_iter().enumerate());
        for &(i, start) in starts {
            initial[i].1 = self.graph.substitute(&[start], &initial)[0];
            (self.states[i].initial, self.states[i].follows) = (initial[i].1, Some(start));
        }
    }

    /// Makes every formula read the second input of each pair in place of the first.
    pub(super) fn move_inputs(&mut self, moves: &[(usize, usize)]) {
        let moves = Vec::from_iter(moves.iter().map(|&(old, new)| (old, self.graph.input(new))));
        self.rewrite(|graph, nodes| graph.substitute(nodes, &moves));
    }

    /// Replaces every formula by what `change` makes of it.
    pub(super) fn rewrite(&mut self, change: impl FnOnce(&mut Graph, &[Node]) -> Vec<Node>) {
        let mut graph = std::mem::take(&mut self.graph);
        let nodes = self.nodes_mut();
        let old = Vec::from_iter(nodes.iter().map(|node| **node));
        for (node, new) in nodes.into_iter().zip(change(&mut graph, &old)) {
            *node = new;
        }
        self.graph = graph;
    }

    fn nodes_mut(&mut self) -> Vec<&mut Node> {
        let mut nodes: Vec<&mut Node> = self.equations.iter_mut().collect();
        for state in &mut self.states {
            let further = [&mut state.follows, &mut state.history, &mut state.noise];
            nodes.extend(further.into_iter().flatten().chain([&mut state.initial]));
        }
        for definition in &mut self.definitions {
            nodes.extend(definition.history.iter_mut().chain([&mut definition.value]));
        }
        if let Some(calendar) = &mut self.calendar {
            nodes.extend(calendar.parts.iter_mut().chain([&mut calendar.start]));
        }
        nodes.extend(self.supplied.inputs.iter_mut().map(|input| &mut input.lag));
        nodes.extend(self.supplied.delays.iter_mut().map(|delay| &mut delay.lag));
        for demand in &mut self.demands {
            nodes.extend([&mut demand.holds, &mut demand.value]);
        }
        for held in &mut self.held {
            nodes.extend([&mut held.value, &mut held.every]);
        }
        for rule in &mut self.rules {
            match &mut rule.schedule {
                Schedule::Every(interval) => nodes.push(interval),
                Schedule::At(times) => nodes.extend(times),
                Schedule::Crossing => {}
            }
            let conditions = [
                &mut rule.offset,
                &mut rule.start,
                &mut rule.stop,
                &mut rule.when,
            ];
            nodes.extend(conditions.into_iter().flatten());
            nodes.extend(rule.set.iter_mut().map(|assignment| &mut assignment.1));
        }
        nodes
    }
}
