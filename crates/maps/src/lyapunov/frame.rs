//! A model that carries an orthonormal frame of tangents, and adds up how much each is stretched.
//!
//! The tangents Y of a solution are kept as Y = QR, and only Q and ln R_ii are states, so that
//! nothing overflows and there is no interval of orthonormalisation to choose.

use std::ops::Range;

use limiar_model::algebra::{Algebra, Term};
use limiar_model::{Dynamics, Graph, Model, Node, Symbol};

use super::qr::{Matrix, factor, turning};

/// Where the sums of ln R_ii start. Away from 0, a solver's relative error is an absolute one.
const ORIGIN: f64 = 1000.0;

/// The states of the derived model: the model's own, then Q column by column. The last are the sums
/// of ln R_ii, and the number of times that each R_ii was 0.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub states: usize,
    pub count: usize,
    pub sums: usize,
}

impl Frame {
    /// A frame of `count` tangents, and the model that carries it.
    pub fn on(plain: &Model, count: usize) -> (Self, Model) {
        let model = plain.with_tangents(&Vec::from_iter((0..count).map(Symbol::State)));
        let (states, sums) = (plain.states().len(), model.states().len());
        let frame = Self {
            states,
            count,
            sums,
        };
        let names = vec!["the stretching of a tangent".into(); 2 * count];
        let model = model.with_states(&names, |_, graph| {
            let [origin, zero] = [ORIGIN, 0.0].map(|x| graph.constant(x));
            [vec![(origin, zero); count], vec![(zero, zero); count]].concat()
        });
        let model = model.with_equations(|graph, all, equations| {
            for (at, start) in (states..).zip(frame.start()) {
                all[at].name = format!("the tangent to {}", all[at % states].name);
                all[at].initial = graph.constant(start);
            }
            let is_flow = plain.dynamics() != Dynamics::Map;
            for (state, value) in frame.follow(graph, &equations[frame.tangents()], is_flow) {
                equations[state] = value;
            }
        });
        let model = model.with_rules(|_, graph, rules| {
            for (index, rule) in rules.iter_mut().enumerate() {
                let mut after = Vec::from_iter(frame.tangents().map(|state| graph.input(state)));
                let in_frame = |set: &mut (usize, Node)| frame.tangents().contains(&set.0);
                let turned = Vec::from_iter(rule.set.extract_if(.., in_frame));
                turned
                    .iter()
                    .for_each(|&(i, value)| after[i - states] = value);
                if index < plain.rules().len() || !turned.is_empty() {
                    rule.set.extend(frame.follow(graph, &after, false));
                }
            }
        });
        (frame, model)
    }

    fn tangents(self) -> Range<usize> {
        self.states..self.states * (1 + self.count)
    }

    pub fn collapses(self) -> usize {
        self.sums + self.count
    }

    /// The start of Q. It is in general position, so that no tangent starts within an invariant
    /// face: it is a Householder reflection along an irrational direction.
    pub fn start(self) -> Vec<f64> {
        let axis = Vec::from_iter((0..self.states).map(|i| (i as f64 + 1.618).sqrt()));
        let square: f64 = axis.iter().map(|x| x * x).sum();
        let entry = |at: usize| {
            let (i, j) = (at % self.states, at / self.states);
            f64::from(i == j) - 2.0 * axis[i] * axis[j] / square
        };
        (0..self.states * self.count).map(entry).collect()
    }

    /// The rates of the frame's states where free tangents have the rates `moved`; or else their
    /// values after a jump that takes free tangents to `moved`.
    fn follow(self, graph: &mut Graph, moved: &[Node], are_rates: bool) -> Vec<(usize, Node)> {
        let (algebra, n) = (&Algebra::new(graph), self.states);
        let columns = |all: Vec<_>| -> Matrix { all.chunks(n).map(<[Term]>::to_vec).collect() };
        let frame = columns(algebra.rows(n, n * self.count));
        let values = if are_rates {
            turning(&frame, &columns(algebra.terms(moved)))
        } else {
            let first = Vec::from_iter(n..2 * n);
            let jacobian = algebra.0.borrow_mut().jacobian(&moved[..n], &first);
            let (frame, diagonal) = factor(&algebra.terms(&jacobian), &frame);
            let (mut sums, mut collapses) = (Vec::new(), Vec::new());
            for (i, (stretch, is_lost)) in diagonal.into_iter().enumerate() {
                let sum = algebra.row(self.sums + i);
                sums.push(is_lost.pick(sum, sum + stretch.ln()));
                collapses.push(algebra.row(self.collapses() + i) + is_lost);
            }
            [frame.concat(), sums, collapses].concat()
        };
        *graph = algebra.0.take();
        let nodes = values.iter().map(|value| value.node);
        self.tangents().chain(self.sums..).zip(nodes).collect()
    }
}
