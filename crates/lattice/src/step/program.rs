//! Everything that a step computes, compiled for one point.

use limiar_model::algebra::Algebra;
use limiar_model::{Binary, Dynamics, Model, Node, Symbol};
use limiar_simulate::{Purpose, Timetable, apply, undecided};

use super::band::Assignment;
use super::flow::Flow;
use super::stencil::{Builder, Stencil};
use crate::Lattice;
use crate::lattice::Landscape;
use crate::sample::Sample;

/// A rule or a held value.
pub(super) struct Action {
    pub times: Timetable,
    pub sample: Option<Sample>,
    pub purpose: Purpose,
    /// For a sample by blocks, puts each site's condition in the gate.
    pub poll: Option<Assignment>,
    pub act: Assignment,
    /// Whether it may write to [`Extra::undecided`].
    pub marks: bool,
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
    /// At each site, the mark of an action whose condition met what is not a number there.
    pub undecided: usize,
    /// The last field: the solver's step at each site.
    pub step_size: usize,
}

impl Extra {
    pub fn of(model: &Model) -> Self {
        let first = model.input_count();
        Self {
            gate: first,
            treated: first + 1,
            undecided: first + 2,
            step_size: first + 3,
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
    pub fn new(lattice: &Lattice, landscape: &mut Landscape, parameters: &[f64]) -> Self {
        let (model, extra) = (&lattice.model, Extra::of(&lattice.model));
        let moves = !landscape.movements.is_empty();
        let equations = landscape.binding.bind_all(model.equations());
        let local = match model.dynamics() {
            Dynamics::Flow => {
                let inputs = landscape.binding.inputs(parameters);
                Local::Flow(Box::new(Flow::new(lattice, inputs)))
            }
            // Held values are read between the movement and the map.
            _ if moves && model.held().is_empty() => Local::Fused,
            _ => {
                let next: Vec<(usize, Node)> = (0..).zip(equations.clone()).collect();
                Local::Map(Assignment::new(&landscape.binding.graph, &next))
            }
        };
        let stencil = moves.then(|| {
            let then = if let Local::Fused = local {
                &equations[..]
            } else {
                &[]
            };
            let (inputs, time) = (model.input_count(), model.input(Symbol::Time));
            Algebra::on(&mut landscape.binding.graph, |algebra| {
                let builder = Builder::new(algebra, landscape.grid, inputs, time);
                builder.build(&landscape.movements, landscape.limits.clone(), then)
            })
        });
        let untreated = untreated(landscape, &extra);
        let treated = untreated.is_some().then_some(extra.treated);
        let mut rules =
            Vec::from_iter((0..lattice.actions.len()).map(|k| action(lattice, landscape, k)));
        Self {
            stencil,
            held: rules.split_off(model.rules().len()),
            local,
            untreated,
            rules,
            counted: (0..model.states().len()).chain(treated).collect(),
        }
    }
}

/// A site counts as treated when a rule applies there or, in a model without rules, while a held
/// value is not 0 there.
fn untreated(landscape: &mut Landscape, extra: &Extra) -> Option<Assignment> {
    let (model, graph) = (landscape.binding.model, &mut landscape.binding.graph);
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

/// A rule applies where it is sampled and its condition holds, or in the blocks that act. A held
/// value is read likewise, with itself as the condition of a block, and is 0 elsewhere.
fn action(lattice: &Lattice, landscape: &mut Landscape, index: usize) -> Action {
    let (model, extra, binding) = (
        &lattice.model,
        Extra::of(&lattice.model),
        &mut landscape.binding,
    );
    let (mut rule, (times, sample)) = (
        lattice.actions[index].0.clone(),
        landscape.actions[index].clone(),
    );
    let (is_rule, graph) = (index < model.rules().len(), &mut binding.graph);
    let mut fields = Vec::from_iter((0..extra.step_size).map(|field| graph.input(field)));
    let (always, gate) = (graph.constant(1.0), fields[extra.gate]);
    let when = rule.when.unwrap_or(always);
    let applies = match sample.map(|sample| sample.block) {
        None => when,
        Some(None) if is_rule => graph.binary(Binary::And, gate, when),
        Some(_) => gate,
    };
    let [looked, acted] = undecided(graph, model, index, &rule);
    let (mark, old) = (graph.constant(index as f64 + 1.0), fields[extra.undecided]);
    let if_acts = graph.select(acted, mark, old);
    let otherwise = graph.select(applies, if_acts, old);
    let mark = Some(graph.select(looked, mark, otherwise)).filter(|&mark| mark != old);
    rule.set.extend(is_rule.then_some((extra.treated, always)));
    apply(graph, &mut fields, &rule, applies);
    let (mut condition, mut purpose) = (when, Purpose::Rule(index));
    if !is_rule {
        let ((held, value), zero) = (rule.set[0], graph.constant(0.0));
        fields[held] = graph.select(applies, value, zero);
        (condition, purpose) = (value, Purpose::Held);
    }
    let act = rule.set.iter().map(|set| (set.0, fields[set.0]));
    let act = act.chain(mark.map(|mark| (extra.undecided, mark)));
    let act = Vec::from_iter(act.map(|(field, value)| (field, binding.bind(value))));
    let poll = [(extra.gate, binding.bind(condition))];
    Action {
        poll: sample
            .and_then(|sample| sample.block)
            .map(|_| Assignment::new(&binding.graph, &poll)),
        act: Assignment::new(&binding.graph, &act),
        marks: mark.is_some(),
        times,
        sample,
        purpose,
    }
}
