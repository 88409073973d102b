//! A model that carries an orthonormal frame of tangents, and adds up how much each is stretched.
//!
//! The tangents Y of a solution are kept as Y = QR, and only Q and ln R_ii are states, so that
//! nothing overflows and there is no interval of orthonormalisation to choose.

use limiar_model::{Binary, Dynamics, Graph, Model, Node, Op, Rule, Schedule, Symbol, Unary};

use super::qr::{Matrix, dot, factor, turning};

/// Where the sums of ln R_ii start. Away from 0, a solver's relative error is an absolute one.
const ORIGIN: f64 = 1000.0;
/// A condition is at its edge if its sides are this close.
const EDGE: f64 = 1e-7;

/// The states of the derived model: the model's own, Q column by column, the sums of ln R_ii, and
/// the number of times that each R_ii was 0.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub states: usize,
    pub count: usize,
}

impl Layout {
    pub fn sums(self) -> usize {
        self.states * (1 + self.count)
    }

    pub fn collapses(self) -> usize {
        self.sums() + self.count
    }

    pub fn width(self) -> usize {
        self.collapses() + self.count
    }

    /// The start of the added states. The frame is in general position, so that no tangent starts
    /// within an invariant face: it is a Householder reflection along an irrational direction.
    pub fn start(self) -> Vec<f64> {
        let axis = Vec::from_iter((0..self.states).map(|i| (i as f64 + 1.618).sqrt()));
        let square: f64 = axis.iter().map(|x| x * x).sum();
        let entry = |at: usize| {
            let (i, j) = (at % self.states, at / self.states);
            f64::from(i == j) - 2.0 * axis[i] * axis[j] / square
        };
        let mut start = Vec::from_iter((0..self.states * self.count).map(entry));
        start.extend([ORIGIN, 0.0].iter().flat_map(|&x| vec![x; self.count]));
        start
    }

    fn frame(self, graph: &mut Graph) -> Matrix {
        let entries = Vec::from_iter((self.states..self.sums()).map(|row| graph.input(row)));
        entries.chunks(self.states).map(<[Node]>::to_vec).collect()
    }

    /// The added states after a jump with this Jacobian, given row by row.
    fn jump(self, graph: &mut Graph, jacobian: &[Node]) -> Vec<Node> {
        let frame = self.frame(graph);
        let (frame, diagonal) = factor(graph, jacobian, &frame);
        let (mut sums, mut collapses) = (Vec::new(), Vec::new());
        for (i, (stretch, is_lost)) in diagonal.into_iter().enumerate() {
            let [sum, lost] = [self.sums(), self.collapses()].map(|first| graph.input(first + i));
            let growth = graph.unary(Unary::Log, stretch);
            let grown = graph.add(sum, growth);
            sums.push(graph.select(is_lost, sum, grown));
            collapses.push(graph.add(lost, is_lost));
        }
        [frame.concat(), sums, collapses].concat()
    }
}

pub fn with_frame(model: &Model, layout: Layout) -> Model {
    let (n, is_map) = (layout.states, model.dynamics() == Dynamics::Map);
    let states = Vec::from_iter(0..n);
    let name = |at: usize| match at < layout.sums() {
        true => format!("the tangent to {}", model.states()[at % n].name),
        false => "the stretching of a tangent".into(),
    };
    let names = Vec::from_iter((n..layout.width()).map(name));
    let model = model.with_states(&names, |model, graph| {
        let equations = &model.equations()[..n];
        let mut added = match is_map {
            true => {
                let jacobian = graph.jacobian(equations, &states);
                layout.jump(graph, &jacobian)
            }
            false => {
                let frame = layout.frame(graph);
                let along = |column: &Vec<Node>| {
                    graph.directional(
                        equations,
                        &Vec::from_iter(column.iter().copied().enumerate()),
                    )
                };
                let moved: Matrix = frame.iter().map(along).collect();
                turning(graph, &frame, &moved)
            }
        };
        added.resize(names.len(), graph.constant(0.0));
        let start = layout.start().into_iter().map(|x| graph.constant(x));
        start.zip(added).collect()
    });
    model.with_rules(|model, graph, rules| {
        for rule in rules {
            let mut after = Vec::from_iter((0..n).map(|i| graph.input(i)));
            rule.set.iter().for_each(|&(i, value)| after[i] = value);
            let mut jacobian = graph.jacobian(&after, &states);
            if !is_map && matches!(rule.schedule, Schedule::Crossing) {
                add_saltation(model, graph, rule, &after, &mut jacobian);
            }
            rule.set.extend((n..).zip(layout.jump(graph, &jacobian)));
        }
    })
}

/// The two sides of each comparison that a condition joins with `and`, `or` and `not`.
pub fn comparisons(graph: &Graph, condition: Node) -> Vec<[Node; 2]> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![condition], Vec::new());
    while let Some(node) = pending.pop() {
        if seen.contains(&node) {
            continue;
        }
        seen.push(node);
        match graph.op(node) {
            Op::Binary(Binary::Less | Binary::LessEqual | Binary::Equal, a, b) => {
                found.push([a, b])
            }
            op @ (Op::Binary(Binary::And | Binary::Or, ..) | Op::Unary(Unary::Not, _)) => {
                pending.extend(op.operands());
            }
            _ => {}
        }
    }
    found
}

/// Neighbours of a solution reach a crossing h = 0 sooner or later than it does. That adds
/// (f(g) − dg/dt) ∇hᵀ / (dh/dt) to the Jacobian of the jump x ← g(x) (Müller, 1995).
fn add_saltation(
    model: &Model,
    graph: &mut Graph,
    rule: &Rule,
    after: &[Node],
    jacobian: &mut [Node],
) {
    let (n, zero) = (after.len(), graph.constant(0.0));
    let rates = &model.equations()[..n];
    let mut motion = Vec::from_iter(rates.iter().copied().enumerate());
    motion.push((model.input(Symbol::Time), graph.constant(1.0)));
    // The delay per unit of each state, by the comparison that is at its edge. A condition that
    // another rule has turned true is at no edge, and has none.
    let mut delay = vec![zero; n];
    for [left, right] in rule
        .when
        .iter()
        .flat_map(|&when| comparisons(graph, when))
        .collect::<Vec<_>>()
    {
        let gap = graph.sub(left, right);
        let speed = graph.directional(&[gap], &motion)[0];
        let [width, size, pace] = [gap, left, speed].map(|x| graph.unary(Unary::Abs, x));
        let reach = graph.add(size, pace);
        let reach = graph.scale(EDGE, reach);
        let is_near = graph.binary(Binary::LessEqual, width, reach);
        let is_active = graph.binary(Binary::And, is_near, speed);
        for (j, delay) in delay.iter_mut().enumerate() {
            let slope = graph.derivative(gap, j);
            let share = graph.div(slope, speed);
            *delay = graph.select(is_active, share, *delay);
        }
    }
    let carried = graph.directional(after, &motion);
    let resumed = graph.substitute(rates, &Vec::from_iter(after.iter().copied().enumerate()));
    for (at, entry) in jacobian.iter_mut().enumerate() {
        let mismatch = graph.sub(resumed[at / n], carried[at / n]);
        let change = dot(graph, &[mismatch], &[delay[at % n]]);
        *entry = graph.add(*entry, change);
    }
}
