//! Models made from other models, which every solver can then run like any other.

use super::{Caption, Model, Rule, Schedule, State, Symbol};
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
    /// and returns each new state's starting value and equation.
    #[must_use]
    pub fn with_states(
        &self,
        names: &[String],
        build: impl FnOnce(&Model, &mut Graph) -> Vec<(Node, Node)>,
    ) -> Model {
        let mut model = self.clone();
        let zero = model.graph.constant(0.0);
        for name in names {
            model.equations.push(zero);
            model.states.push(State {
                name: name.clone(),
                initial: zero,
                file: None,
                caption: Caption::default(),
            });
        }
        let mut graph = std::mem::take(&mut model.graph);
        let moves: Vec<(usize, Node)> = (self.states.len()..self.input_count())
            .map(|old| (old, graph.input(model.input(self.symbol(old)))))
            .collect();
        let old: Vec<Node> = model.nodes_mut().iter().map(|node| **node).collect();
        let new = graph.substitute(&old, &moves);
        for (node, new) in model.nodes_mut().into_iter().zip(new) {
            *node = new;
        }
        model.graph = graph.clone();
        let built = build(&model, &mut graph);
        for (i, (initial, equation)) in (self.states.len()..model.states.len()).zip(built) {
            (model.states[i].initial, model.equations[i]) = (initial, equation);
        }
        Model { graph, ..model }
    }

    /// The model with other rules. `change` is given this model, its graph and its rules.
    #[must_use]
    pub fn with_rules(&self, change: impl FnOnce(&Model, &mut Graph, &mut Vec<Rule>)) -> Model {
        let mut model = self.clone();
        change(self, &mut model.graph, &mut model.rules);
        model
    }

    /// The model with its variational equations: with n states, state `(k + 1) n + i` is the
    /// derivative of state `i` by `directions[k]`, which is a parameter or a state's start.
    ///
    /// Rules change the derivatives as their `set` implies. That is exact unless a direction moves
    /// the time of a rule (as it does for a flow's crossing), moves a jump in the equations, or
    /// changes a held value.
    #[must_use]
    pub fn with_tangents(&self, directions: &[Symbol]) -> Model {
        let n = self.states.len();
        let name = |by: Symbol, of: &State| format!("∂{}/∂{}", of.name, self.name(by));
        let names: Vec<String> = (directions.iter())
            .flat_map(|&by| self.states.iter().map(move |of| name(by, of)))
            .collect();
        let mut rules = Vec::new();
        let model = self.with_states(&names, |model, graph| {
            let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
            let initial: Vec<Node> = model.states[..n].iter().map(|s| s.initial).collect();
            let mut built = Vec::new();
            rules = model.rules.clone();
            for (k, &by) in directions.iter().enumerate() {
                let first = (k + 1) * n;
                let mut speeds: Vec<_> = (0..n).map(|i| (i, graph.input(first + i))).collect();
                let starts = match by {
                    Symbol::State(j) => (0..n).map(|i| if i == j { one } else { zero }).collect(),
                    _ => {
                        speeds.push((model.input(by), one));
                        graph.derivatives(&initial, model.input(by))
                    }
                };
                let equations = graph.directional(&model.equations[..n], &speeds);
                built.extend(starts.into_iter().zip(equations));
                for (rule, plain) in rules.iter_mut().zip(&model.rules) {
                    let (states, values): (Vec<usize>, Vec<Node>) =
                        plain.set.iter().copied().unzip();
                    let changes = graph.directional(&values, &speeds);
                    rule.set
                        .extend(states.iter().map(|i| first + i).zip(changes));
                }
            }
            built
        });
        Model { rules, ..model }
    }

    fn nodes_mut(&mut self) -> Vec<&mut Node> {
        let mut nodes: Vec<&mut Node> = self.equations.iter_mut().collect();
        nodes.extend(self.states.iter_mut().map(|state| &mut state.initial));
        nodes.extend(self.definitions.iter_mut().map(|d| &mut d.value));
        nodes.extend(
            self.held
                .iter_mut()
                .flat_map(|h| [&mut h.value, &mut h.every]),
        );
        for Rule {
            schedule,
            start,
            stop,
            when,
            set,
            ..
        } in &mut self.rules
        {
            match schedule {
                Schedule::Every(interval) => nodes.push(interval),
                Schedule::At(times) => nodes.extend(times),
                Schedule::Crossing => {}
            }
            nodes.extend([start, stop, when].into_iter().flatten());
            nodes.extend(set.iter_mut().map(|assignment| &mut assignment.1));
        }
        nodes
    }
}
