//! Everything that a step computes, compiled for one point.

use limiar_model::{Binary, Dynamics, Model, Node, Symbol};

use super::band::Assignment;
use super::flow::Flow;
use super::stencil::{Builder, Stencil};
use crate::Lattice;
use crate::lattice::{Layout, Watch};

/// A rule or a held value.
pub(super) struct Action {
    pub watch: Watch,
    /// For a sample by blocks, puts each site's condition in the gate.
    pub poll: Option<Assignment>,
    pub act: Assignment,
}

pub(super) enum Local {
    /// The stencil ends with the map.
    Fused,
    Map(Assignment),
    Flow(Box<Flow>),
}

/// The fields that follow those of the model's inputs.
pub(super) struct Extra {
    /// 1 at the sites where a sampled action may act.
    pub gate: usize,
    /// 1 at the sites that this step has treated.
    pub treated: usize,
    /// The last field: the solver's step at each site.
    pub step_size: usize,
}

impl Extra {
    pub fn of(model: &Model) -> Self {
        let first = model.input_count();
        Self {
            gate: first,
            treated: first + 1,
            step_size: first + 2,
        }
    }
}

pub(super) struct Program {
    pub stencil: Option<Stencil>,
    pub held: Vec<Action>,
    pub local: Local,
    /// Starts the field of treated sites, if the model can treat any.
    pub untreated: Option<Assignment>,
    pub rules: Vec<Action>,
    /// The states, then the treated sites.
    pub counted: Vec<usize>,
}

impl Program {
    pub fn new(lattice: &Lattice, layout: &mut Layout, parameters: &[f64]) -> Self {
        let (model, extra) = (&lattice.model, Extra::of(&lattice.model));
        let moves = !layout.movements.is_empty();
        let equations = layout.binding.bind_all(model.equations());
        let local = match model.dynamics() {
            Dynamics::Flow => {
                let inputs = layout.binding.inputs(parameters);
                Local::Flow(Box::new(Flow::new(lattice, inputs)))
            }
            // Held values are read between the movement and the map.
            _ if moves && model.held().is_empty() => Local::Fused,
            _ => {
                let next: Vec<(usize, Node)> = (0..).zip(equations.clone()).collect();
                Local::Map(Assignment::new(&layout.binding.graph, &next))
            }
        };
        let stencil = moves.then(|| {
            let then = matches!(local, Local::Fused).then_some(&equations[..]);
            let (inputs, time) = (model.input_count(), model.input(Symbol::Time));
            Builder::new(&mut layout.binding.graph, layout.grid, inputs, time).build(
                &layout.movements,
                layout.limits.clone(),
                then.unwrap_or_default(),
            )
        });
        let untreated = untreated(layout, &extra);
        let treated = untreated.is_some().then_some(extra.treated);
        Self {
            stencil,
            held: (0..model.held().len())
                .map(|i| held(layout, &extra, i))
                .collect(),
            local,
            untreated,
            rules: (0..model.rules().len())
                .map(|i| rule(layout, &extra, i))
                .collect(),
            counted: (0..model.states().len()).chain(treated).collect(),
        }
    }
}

/// A site counts as treated when a rule applies there or, in a model without rules, while a held
/// value is not 0 there.
fn untreated(layout: &mut Layout, extra: &Extra) -> Option<Assignment> {
    let (model, graph) = (layout.binding.model, &mut layout.binding.graph);
    let mut treated = graph.constant(0.0);
    if model.rules().is_empty() {
        model.held().first()?;
        for i in 0..model.held().len() {
            let held = graph.input(model.input(Symbol::Held(i)));
            treated = graph.binary(Binary::Or, treated, held);
        }
    }
    Some(Assignment::new(graph, &[(extra.treated, treated)]))
}

fn poll(layout: &Layout, watch: &Watch, extra: &Extra, condition: Node) -> Option<Assignment> {
    watch.sample?.block?;
    let graph = &layout.binding.graph;
    Some(Assignment::new(graph, &[(extra.gate, condition)]))
}

fn held(layout: &mut Layout, extra: &Extra, index: usize) -> Action {
    let (model, watch) = (layout.binding.model, layout.held[index].clone());
    let value = layout.binding.bind(model.held()[index].value);
    let graph = &mut layout.binding.graph;
    let (gate, zero) = (graph.input(extra.gate), graph.constant(0.0));
    let read = (watch.sample).map_or(value, |_| graph.select(gate, value, zero));
    Action {
        act: Assignment::new(graph, &[(model.input(Symbol::Held(index)), read)]),
        poll: poll(layout, &watch, extra, value),
        watch,
    }
}

fn rule(layout: &mut Layout, extra: &Extra, index: usize) -> Action {
    let (binding, watch) = (&mut layout.binding, layout.rules[index].clone());
    let rule = &binding.model.rules()[index];
    let always = binding.graph.constant(1.0);
    let when = rule.when.map_or(always, |when| binding.bind(when));
    let gate = binding.graph.input(extra.gate);
    let applies = match watch.sample.map(|sample| sample.block) {
        None => when,
        Some(None) => binding.graph.binary(Binary::And, gate, when),
        Some(Some(_)) => gate,
    };
    let mut assignments = Vec::new();
    for (field, value) in rule.set.iter().copied().chain([(extra.treated, always)]) {
        let (new, old) = (binding.bind(value), binding.graph.input(field));
        assignments.push((field, binding.graph.select(applies, new, old)));
    }
    Action {
        act: Assignment::new(&binding.graph, &assignments),
        poll: poll(layout, &watch, extra, when),
        watch,
    }
}
