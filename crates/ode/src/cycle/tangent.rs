//! The variational equations: how a small change of the start, or of a parameter, is carried along.
//!
//! A tangent v follows v′ = (∂F/∂x) v + ∂F/∂q. Where the rates jump from F⁻ to F⁺ on a surface
//! g = 0, the change also moves the instant of the jump, so v gains (F⁺ − F⁻) δg/ġ there (the
//! saltation), with δg the change of g and ġ its rate before the jump.

use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::{Binary, Graph, Model, Node, Rule, Symbol, Tape, Unary};

use crate::{Flow, Solver};

/// A change to carry along a piece of the flow.
pub(super) struct Disturbance<'a> {
    pub state: &'a [f64],
    pub change: &'a [f64],
    /// The parameter that changes by 1, if one does.
    pub parameter: Option<usize>,
    pub duration: f64,
}

/// A flow with one tangent. Each disturbance takes a lane, so the system stays small.
///
/// Its states are x, then v, the index of the parameter or else −1, and the side of each jump
/// that x was last seen on.
#[derive(Debug)]
pub(super) struct Tangent {
    flow: Flow,
    model: Model,
    sides: Tape,
}

impl Tangent {
    pub fn new(plain: &Model, solver: &Solver) -> Self {
        let n = plain.states().len();
        let tangents = plain.states().iter().map(|state| state.name.clone());
        let others = (0..=jumps(plain, n).len()).map(|k| k.to_string());
        let names: Vec<String> = (tangents.chain(others).map(|name| format!("∂{name}"))).collect();
        let model = plain.with_states(&names, |model, graph| {
            let zero = graph.constant(0.0);
            let mut rates = changes(model, graph, &model.equations()[..n], n);
            rates.resize(names.len(), zero);
            rates.into_iter().map(|rate| (zero, rate)).collect()
        });
        let model = model.with_rules(|model, graph, rules| {
            let jumps = jumps(model, n);
            rules.extend((0..jumps.len()).map(|k| saltation(model, graph, n, &jumps, k)));
        });
        Self {
            flow: Flow::new(&model, solver, Watch::default()),
            sides: Tape::new(model.graph(), &jumps(&model, n)),
            model,
        }
    }

    /// The course of each disturbance. Its final state starts with x and then v.
    pub fn run(&self, parameters: &[f64], disturbances: &[Disturbance]) -> Vec<Course> {
        let start = |d: &Disturbance| {
            let chosen = d.parameter.map_or(-1.0, |q| q as f64);
            let sides = self
                .sides
                .values(&self.model.inputs(d.state, parameters, 0.0));
            [d.state, d.change, &[chosen], &sides].concat()
        };
        let starts: Vec<Vec<f64>> = disturbances.iter().map(start).collect();
        let points: Vec<Point> = (disturbances.iter().zip(&starts))
            .map(|(d, start)| Point::new(parameters, d.duration).start(start))
            .collect();
        self.flow.run(&points)
    }
}

/// The comparisons and floors of states in the first `n` rates, each after those inside it.
pub(super) fn jumps(model: &Model, n: usize) -> Vec<Node> {
    let graph = model.graph();
    let mut nodes = graph.reachable(&model.equations()[..n]);
    nodes.retain(|&node| graph.op(node).jumps() && graph.inputs_of(&[node]).iter().any(|&i| i < n));
    nodes
}

/// How much each of `roots` changes with the tangent and the chosen parameter.
fn changes(model: &Model, graph: &mut Graph, roots: &[Node], n: usize) -> Vec<Node> {
    let (zero, chosen) = (graph.constant(0.0), graph.input(2 * n));
    let tangent: Vec<(usize, Node)> = (0..n).map(|i| (i, graph.input(n + i))).collect();
    let mut changes = graph.directional(roots, &tangent);
    for q in 0..model.parameters().len() {
        let index = graph.constant(q as f64);
        let is_chosen = graph.binary(Binary::Equal, chosen, index);
        let pushes = graph.derivatives(roots, model.input(Symbol::Parameter(q)));
        for (change, push) in changes.iter_mut().zip(pushes) {
            let push = graph.select(is_chosen, push, zero);
            *change = graph.add(*change, push);
        }
    }
    changes
}

/// The rule that applies the saltation as x passes jump `k`. Every other jump stays on its last
/// side until its own rule applies, so those of one instant add up rightly.
fn saltation(model: &Model, graph: &mut Graph, n: usize, jumps: &[Node], k: usize) -> Rule {
    let (rates, side) = (&model.equations()[..n], |j: usize| 2 * n + 1 + j);
    let carried: Vec<usize> = (k..jumps.len())
        .filter(|&j| graph.reachable(&[jumps[j]]).contains(&jumps[k]))
        .collect();
    let [before, after] = [&[][..], &carried].map(|passed| {
        graph.rewrite(rates, |graph, node, _| {
            let j = jumps.iter().position(|&jump| jump == node)?;
            Some(if passed.contains(&j) {
                node
            } else {
                graph.input(side(j))
            })
        })
    });
    let operands: Vec<Node> = graph.op(jumps[k]).operands().collect();
    let surface = match operands[..] {
        [left, right] => graph.sub(left, right),
        _ => operands[0],
    };
    let flow: Vec<(usize, Node)> = before.iter().copied().enumerate().collect();
    let speed = graph.directional(&[surface], &flow)[0];
    let change = changes(model, graph, &[surface], n)[0];
    let (lead, zero) = (graph.div(change, speed), graph.constant(0.0));

    let last_side = graph.input(side(k));
    let stays = graph.binary(Binary::Equal, jumps[k], last_side);
    let mut rule = Rule::watching(format!("jump {k}"), graph.unary(Unary::Not, stays));
    for i in 0..n {
        let jump = graph.sub(after[i], before[i]);
        let gain = graph.mul(jump, lead);
        // A branch that ends at the edge of its domain is not a number just past it, and no jump.
        let is_number = graph.binary(Binary::Equal, gain, gain);
        let (gain, tangent) = (graph.select(is_number, gain, zero), graph.input(n + i));
        rule.set.push((n + i, graph.add(tangent, gain)));
    }
    (rule.set).extend(carried.iter().map(|&j| (side(j), jumps[j])));
    rule
}
