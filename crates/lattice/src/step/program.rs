//! Everything that a step computes, compiled for one point.

use limiar_model::algebra::Algebra;
use limiar_model::{Binary, Dynamics, Symbol};
use limiar_simulate::{Purpose, Timetable, apply, undecided};

use super::band::Assignment;
use super::flow::Flow;
use super::stencil::{Builder, Stencil};
use super::uniform::follows_time;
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
#[derive(Clone, Copy)]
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
    fn after(first: usize) -> Self {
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
    pub extra: Extra,
}

impl Program {
    pub fn new(lattice: &Lattice, landscape: &mut Landscape) -> Self {
        let (model, binding) = (&lattice.model, &mut landscape.binding);
        let moves = !landscape.movements.is_empty();
        let equations = binding.bind_all(model.equations());
        let local = match model.dynamics() {
            Dynamics::Flow => Local::Flow(Box::new(Flow::new(lattice, binding))),
            // Held values are read between the movement and the map, and a stencil checks no draws.
            _ if moves && model.held().is_empty() && model.draws().is_empty() => Local::Fused,
            _ => {
                let next = Vec::from_iter(model.equations().iter().copied().enumerate());
                Local::Map(Assignment::new(binding, &next, model.equations()))
            }
        };
        let extra = Extra::after(match &local {
            Local::Flow(flow) => flow.inputs,
            _ => model.input_count(),
        });
        let stencil = moves.then(|| {
            let then = if let Local::Fused = local {
                &equations[..]
            } else {
                &[]
            };
            let inputs = model.input_count();
            let uniform = Vec::from_iter((0..inputs).filter(|&input| follows_time(model, input)));
            Algebra::on(&mut landscape.binding.graph, |algebra| {
                let builder = Builder::new(algebra, landscape.grid, inputs, uniform);
                builder.build(&landscape.movements, landscape.limits.clone(), then)
            })
        });
        let untreated = untreated(landscape, &extra);
        let treated = untreated.is_some().then_some(extra.treated);
        let mut rules = Vec::from_iter(
            (0..lattice.actions.len()).map(|k| action(lattice, landscape, extra, k)),
        );
        Self {
            stencil,
            held: rules.split_off(model.rules().len()),
            local,
            untreated,
            rules,
            counted: (0..model.states().len()).chain(treated).collect(),
            extra,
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
    Some(Assignment::new(
        &mut landscape.binding,
        &[(extra.treated, treated)],
        &[],
    ))
}

/// A rule applies where it is sampled and its condition holds, or in the blocks that act. A held
/// value is read likewise, with itself as the condition of a block, and is 0 elsewhere.
fn action(lattice: &Lattice, landscape: &mut Landscape, extra: Extra, index: usize) -> Action {
    let (model, binding) = (&lattice.model, &mut landscape.binding);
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
    let values = Vec::from_iter(rule.set.iter().map(|set| set.1));
    rule.set.extend(is_rule.then_some((extra.treated, always)));
    apply(graph, &mut fields, &rule, applies);
    let (mut condition, mut purpose) = (when, Purpose::Rule(index));
    if !is_rule {
        let ((held, value), zero) = (rule.set[0], graph.constant(0.0));
        fields[held] = graph.select(applies, value, zero);
        (condition, purpose) = (value, Purpose::Held);
    }
    let mut act = Vec::from_iter(rule.set.iter().map(|set| (set.0, fields[set.0])));
    let watched = Vec::from_iter(act.iter().map(|assignment| assignment.1));
    act.extend(mark.map(|mark| (extra.undecided, mark)));
    let asked = model.keeping(graph, &[when]);
    for (field, value) in model.keeping(graph, &values) {
        act.push((field, graph.select(applies, value, fields[field])));
    }
    // The later of two assignments holds.
    act.extend(asked);
    let poll = |_| Assignment::new(binding, &[(extra.gate, condition)], &[condition]);
    Action {
        poll: sample.and_then(|sample| sample.block).map(poll),
        act: Assignment::new(binding, &act, &watched),
        marks: mark.is_some(),
        times,
        sample,
        purpose,
    }
}
