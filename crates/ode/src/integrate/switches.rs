//! The switches of a model: comparisons, `min`, `max`, `abs` and `floor` of things that move.
//!
//! Within a step each switch is locked as it was at the start, so the method sees smooth equations.
//! A [`Guard`] tells when a lock no longer holds, and the step is cut there.

use limiar_model::{Binary, Graph, Node, Op, Schedule, Symbol, Unary};
use limiar_simulate::Core;

use super::algebra::Algebra;
use super::paths::{self, Path};
use super::rows::Rows;

/// Inputs from here on stand for something that is put in before compiling.
const PLACEHOLDER: usize = 1 << 24;

/// The comparison `left < right`, or `≤`, with the switches inside it locked.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub left: Node,
    pub right: Node,
    pub strict: bool,
    /// Its truth at the start of the step.
    pub truth: Node,
    /// The model's own node that it comes from.
    pub source: Node,
}

/// An `==` between things that move, in the condition of a crossing. It is true at an instant.
#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    /// The model's own node.
    pub source: Node,
    /// The index of the guard that flips as the two sides pass each other.
    pub guard: usize,
    /// The input that stands for it in [`Switches::conditions`].
    pub input: usize,
}

/// A model's equations with their switches locked.
#[derive(Clone, Debug)]
pub struct Switches {
    pub graph: Graph,
    pub rates: Vec<Node>,
    /// The input that stands for each lock, and its value at the start of the step.
    pub locks: Vec<(usize, Node)>,
    pub guards: Vec<Guard>,
    pub meetings: Vec<Meeting>,
    /// The times that the equations compare `t` with. Steps end on these, so they need no guard.
    pub deadlines: Vec<Node>,
    /// The condition of each rule that is a crossing, not locked.
    pub conditions: Vec<Option<Node>>,
    /// The inputs that change within a step, in order: time is the last.
    pub moving: Vec<usize>,
    /// What stands for inputs and delayed values in the rates and the guards.
    pub paths: Vec<Path>,
}

impl Switches {
    pub fn new(core: &Core, rows: &Rows) -> Self {
        let (model, mut graph) = (&core.model, core.model.graph().clone());
        let paths = Algebra::on(&mut graph, |algebra| paths::all(algebra, core, rows));
        let along = Vec::from_iter(paths.iter().map(|path| (path.input, path.value)));
        let equations = model.equations();
        let mut moving: Vec<usize> = (0..equations.len())
            .filter(|&i| graph.value(equations[i]) != Some(0.0))
            .collect();
        moving.push(model.input(Symbol::Time));
        let crossings = model.rules().iter().map(|rule| {
            let waits = matches!(rule.schedule, Schedule::Crossing);
            rule.when.filter(|_| waits)
        });
        let mut switches = Self {
            graph: Graph::default(),
            rates: Vec::new(),
            locks: Vec::new(),
            guards: Vec::new(),
            meetings: Vec::new(),
            deadlines: Vec::new(),
            conditions: crossings.collect(),
            moving,
            paths,
        };
        let conditions: Vec<Node> = switches.conditions.iter().flatten().copied().collect();
        let in_conditions = graph.reachable(&conditions);
        let locked = graph.rewrite(&[equations, &conditions].concat(), |graph, source, op| {
            if let Op::Input(input) = op {
                return Some(along.iter().find(|path| path.0 == input)?.1);
            }
            let in_condition = in_conditions.binary_search(&source).is_ok();
            switches.lock(graph, source, op, in_condition)
        });
        for (&locked, live) in locked.iter().zip(graph.substitute(equations, &along)) {
            // Past its switch a locked branch may leave its domain, as in `sqrt(max(x, 0))`.
            let rate = match locked != live && has_domain(&graph, locked) {
                true => number_or(&mut graph, locked, locked, live),
                false => locked,
            };
            switches.rates.push(rate);
        }
        for condition in switches.conditions.iter_mut().flatten() {
            *condition = graph.rewrite(&[*condition], |graph, source, _| {
                let meeting = switches.meetings.iter().find(|m| m.source == source)?;
                Some(graph.input(meeting.input))
            })[0];
        }
        Self { graph, ..switches }
    }

    /// Whether any of `nodes` changes within a step.
    pub fn moves(&self, graph: &Graph, nodes: &[Node]) -> bool {
        let inputs = graph.inputs_of(nodes);
        inputs.iter().any(|i| self.moving.binary_search(i).is_ok())
    }

    /// The first input that no placeholder here uses.
    pub fn free_input(&self) -> usize {
        PLACEHOLDER + self.locks.len() + self.meetings.len()
    }

    /// What takes the place of `source`, whose operation on locked operands is `op`.
    fn lock(&mut self, graph: &mut Graph, source: Node, op: Op, waits: bool) -> Option<Node> {
        use Binary::{Equal, Less, LessEqual, Max, Min};
        let is_switch = match op {
            Op::Binary(f, ..) => matches!(f, Less | LessEqual | Min | Max) || (f == Equal && waits),
            Op::Unary(f, _) => matches!(f, Unary::Abs | Unary::Floor),
            _ => false,
        };
        if !is_switch || !self.moves(graph, &op.operands().collect::<Vec<_>>()) {
            return None;
        }
        let zero = graph.constant(0.0);
        let sides = |op: Op| {
            let mut operands = op.operands();
            [(); 2].map(|()| operands.next().unwrap_or(zero))
        };
        let ([left, right], [live_left, live_right]) = (sides(op), sides(graph.op(source)));
        if let Op::Unary(Unary::Floor, _) = op {
            let (whole, one) = (self.hold(graph, source), graph.constant(1.0));
            let above = graph.add(whole, one);
            self.guard([whole, left], false, one, source);
            self.guard([left, above], true, one, source);
            return Some(whole);
        }
        if let (Op::Binary(Less | LessEqual, ..), false) = (op, waits) {
            // The lock is the truth just after the start, for the step may start on the deadline.
            let time = graph.input(*self.moving.last()?);
            let (deadline, locked, truth) = match live_left == time {
                true => (live_right, right, graph.binary(Less, time, live_right)),
                false => (live_left, left, graph.binary(LessEqual, live_left, time)),
            };
            if [live_left, live_right].contains(&time) && !self.moves(graph, &[locked]) {
                self.deadlines.push(deadline);
                return Some(self.hold(graph, truth));
            }
        }
        let strict = !matches!(op, Op::Binary(LessEqual, ..));
        let truth = graph.binary(if strict { Less } else { LessEqual }, live_left, live_right);
        let guard = self.guard([left, right], strict, truth, source);
        let lock = self.hold(graph, truth);
        match op {
            Op::Binary(Equal, ..) => {
                let input = self.free_input();
                self.meetings.push(Meeting {
                    source,
                    guard,
                    input,
                });
                None
            }
            Op::Binary(f @ (Min | Max), ..) => {
                let chosen = match f {
                    Min => graph.select(lock, left, right),
                    _ => graph.select(lock, right, left),
                };
                let live = graph.binary(f, left, right);
                Some(number_or(graph, live, chosen, live))
            }
            Op::Unary(..) => {
                let negated = graph.neg(left);
                Some(graph.select(lock, negated, left))
            }
            _ => Some(lock),
        }
    }

    fn hold(&mut self, graph: &mut Graph, value: Node) -> Node {
        let input = self.free_input();
        self.locks.push((input, value));
        graph.input(input)
    }

    fn guard(&mut self, sides: [Node; 2], strict: bool, truth: Node, source: Node) -> usize {
        let [left, right] = sides;
        let same = |g: &Guard| (g.left, g.right, g.strict) == (left, right, strict);
        self.guards.iter().position(same).unwrap_or_else(|| {
            self.guards.push(Guard {
                left,
                right,
                strict,
                truth,
                source,
            });
            self.guards.len() - 1
        })
    }
}

/// `then` where `tested` is a number, else `otherwise`.
fn number_or(graph: &mut Graph, tested: Node, then: Node, otherwise: Node) -> Node {
    let is_number = graph.binary(Binary::Equal, tested, tested);
    graph.select(is_number, then, otherwise)
}

/// Whether an expression uses a function that some numbers are outside the domain of.
fn has_domain(graph: &Graph, root: Node) -> bool {
    (graph.reachable(&[root]).into_iter()).any(|node| graph.op(node).has_domain())
}
