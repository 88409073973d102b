//! Nullclines of a model with two states.

use std::collections::BTreeMap;

use limiar_model::{Dynamics, Model, Scratch, Symbol, Tape};

/// The points along each side of the grid.
const SIDE: usize = 300;
/// The grid starts and ends so far, in cells, inside the box: unevenly, so that no point is round.
const INSET: [f64; 2] = [1e-3, 2.1e-3];
/// Bisection leaves less than this share of the change across a cell at a zero, and more at a jump.
const RESIDUAL: f64 = 1e-3;

/// A side of a cell, as the indices of the two grid points that it joins.
type Edge = [usize; 2];

/// The curves in a box on which each of two states does not change, by marching squares with each
/// crossing refined by bisection. A curve is a list of points. Those along the box's own edges,
/// such as the axes of a population model, are left out, and so are the model's rules.
///
/// There are none unless the model has two states, and equations that read only states and
/// parameters.
pub fn nullclines(
    model: &Model,
    parameters: &[f64],
    bounds: [(f64, f64); 2],
) -> Option<[Vec<Vec<[f64; 2]>>; 2]> {
    let reads = model.symbols_of(model.equations());
    let is_plain = reads
        .iter()
        .all(|s| matches!(s, Symbol::State(_) | Symbol::Parameter(_)));
    if model.states().len() != 2 || !is_plain {
        return None;
    }
    let place = |at: usize| {
        let share =
            [at % SIDE, at / SIDE].map(|k| (k as f64 + INSET[0]) / ((SIDE - 1) as f64 + INSET[1]));
        [0, 1].map(|i| bounds[i].0 + (bounds[i].1 - bounds[i].0) * share[i])
    };
    Some([0, 1].map(|state| {
        let (mut graph, mut change) = (model.graph().clone(), model.equations()[state]);
        if model.dynamics() == Dynamics::Map {
            let now = graph.input(state);
            change = graph.sub(change, now);
        }
        let (tape, mut scratch) = (Tape::new(&graph, &[change]), Scratch::default());
        let mut inputs = model.inputs(&[], parameters, 0.0);
        let mut change = |at: [f64; 2]| {
            let mut value = [0.0];
            inputs[..2].copy_from_slice(&at);
            tape.eval(&mut scratch, &inputs, &mut value);
            value[0]
        };
        let values = Vec::from_iter((0..SIDE * SIDE).map(|at| change(place(at))));
        let mut curves = Vec::new();
        for chain in chains(&values) {
            let roots = chain
                .iter()
                .map(|edge| root(&mut change, edge.map(place), edge.map(|at| values[at])));
            let roots = Vec::from_iter(roots);
            let pieces = roots.split(Option::is_none).filter(|piece| piece.len() > 1);
            curves.extend(pieces.map(|piece| piece.iter().flatten().copied().collect()));
        }
        curves
    }))
}

/// The zero between two points with these values, unless the sign changes at a pole or a jump.
fn root(
    f: &mut dyn FnMut([f64; 2]) -> f64,
    mut ends: [[f64; 2]; 2],
    values: [f64; 2],
) -> Option<[f64; 2]> {
    let mut value = 0.0;
    for _ in 0..24 {
        let middle = [0, 1].map(|i| 0.5 * (ends[0][i] + ends[1][i]));
        value = f(middle);
        ends[usize::from((value > 0.0) != (values[0] > 0.0))] = middle;
    }
    (value.abs() <= RESIDUAL * (values[0] - values[1]).abs()).then_some(ends[0])
}

/// The edges across which the sign changes, in the order in which each curve meets them.
fn chains(values: &[f64]) -> Vec<Vec<Edge>> {
    let mut links: BTreeMap<Edge, Vec<Edge>> = BTreeMap::new();
    for a in (0..SIDE * (SIDE - 1)).filter(|a| a % SIDE < SIDE - 1) {
        let [b, c, d] = [a + 1, a + SIDE, a + SIDE + 1];
        if [a, b, c, d].iter().all(|&at| values[at].is_finite()) {
            let changes = |[from, to]: &Edge| (values[*from] > 0.0) != (values[*to] > 0.0);
            let crossed =
                Vec::from_iter([[a, b], [b, d], [c, d], [a, c]].into_iter().filter(changes));
            for pair in crossed.chunks_exact(2) {
                links.entry(pair[0]).or_default().push(pair[1]);
                links.entry(pair[1]).or_default().push(pair[0]);
            }
        }
    }
    // Open curves are followed from an end; what is left then is loops.
    let mut starts = Vec::from_iter(links.keys().copied());
    starts.sort_by_key(|edge| links[edge].len());
    let follow = |start: Edge| {
        let (mut chain, mut here) = (vec![start], start);
        while let Some(next) = links.get_mut(&here).and_then(Vec::pop) {
            links.entry(next).or_default().retain(|&back| back != here);
            chain.push(next);
            here = next;
        }
        chain
    };
    starts
        .into_iter()
        .map(follow)
        .filter(|chain| chain.len() > 1)
        .collect()
}
