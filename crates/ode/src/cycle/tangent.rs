//! Small changes of the start, or of a parameter, carried along pieces of a flow.

use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::{Model, Node};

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
#[derive(Debug)]
pub(super) struct Tangent(Flow);

impl Tangent {
    pub fn new(plain: &Model, solver: &Solver) -> Self {
        let model = plain.with_chosen_tangent();
        Self(Flow::new(&model, solver, Watch::default()))
    }

    /// The course of each disturbance. Its final state starts with the states and then their changes.
    pub fn run(&self, parameters: &[f64], disturbances: &[Disturbance]) -> Vec<Course> {
        let start = |d: &Disturbance| {
            let chosen = d.parameter.map_or(-1.0, |q| q as f64);
            [d.state, d.change, &[chosen]].concat()
        };
        let starts: Vec<Vec<f64>> = disturbances.iter().map(start).collect();
        let points: Vec<Point> = (disturbances.iter().zip(&starts))
            .map(|(d, start)| Point::new(parameters, d.duration).start(start))
            .collect();
        self.0.run(&points)
    }
}

/// The comparisons and floors of states in the first `n` rates.
pub(super) fn jumps(model: &Model, n: usize) -> Vec<Node> {
    let graph = model.graph();
    let mut nodes = graph.reachable(&model.equations()[..n]);
    nodes.retain(|&node| graph.op(node).jumps() && graph.inputs_of(&[node]).iter().any(|&i| i < n));
    nodes
}
