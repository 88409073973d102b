//! A problem's formulas in the form that Newton's method needs: with their corners rounded, their
//! derivatives compiled, and their jumps known.

use std::collections::HashSet;

use limiar_model::course::Feeds;
use limiar_model::{Binary, Block, Graph, Node, Op, Symbol, Tape, Unary};

use super::function::{Function, Inputs};
use super::problem::Statement;

/// A compiled constraint.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub excess: Function,
    pub reads_states: bool,
    pub reads_controls: bool,
    pub reads_time: bool,
}

#[derive(Debug)]
pub(super) struct Formulas {
    pub inputs: Inputs,
    /// The inputs from tables that they read.
    pub feeds: Feeds,
    /// The rate of each state, and then the running cost.
    pub rates: Function,
    /// The same for one point at a time.
    pub single: Tape,
    pub final_cost: Function,
    pub conditions: Vec<Condition>,
    /// The running cost, the final cost, each constraint and the argument of each corner, whose
    /// slopes tell the sizes of things.
    pub gauge: Function,
    /// The number of `abs`, `min`, `max` and norms of states and controls.
    pub corners: usize,
    /// The comparisons and floors that read the time but no state or control.
    pub clock: Option<Tape>,
    /// Those that do read a state or a control.
    pub switches: Option<Tape>,
    /// The arguments of the other roots of states and controls, which have no slope at 0.
    pub radicands: Tape,
}

impl Formulas {
    pub fn new(statement: &Statement) -> Self {
        let model = &statement.model;
        let (mut graph, states) = (statement.graph.clone(), model.states().len());
        let controls = statement.controls.iter().map(|control| states + control);
        let exact = statement.roots();
        let read = graph.inputs_of(&[&exact[..], &model.initial()].concat());
        let feeds = Feeds::new(
            model,
            &Vec::from_iter(read.iter().map(|&row| model.symbol(row))),
        );
        let time = model.input(Symbol::Time);
        let mut inputs = Inputs {
            variables: (0..states).chain(controls).collect(),
            states,
            time,
            timed: (feeds.inputs().iter().map(|input| input.0).chain([time])).collect(),
            widths: model.input_count(),
            free: 0,
        };
        let (clock, switches) = switches(&graph, &exact, &inputs);
        let radicands = (graph.reachable(&exact).into_iter())
            .filter_map(|node| Some(root(&graph, graph.op(node))?.0))
            .filter(|&a| varies(&graph, &[a], &inputs) && !is_squares(&graph, a, &inputs));
        let radicands = Tape::new(&graph, &radicands.collect::<Vec<_>>());
        let (roots, corners) = round_corners(&mut graph, &exact, &inputs);
        inputs.free = inputs.widths + corners.len();
        let conditions = (roots[states + 2..].iter())
            .map(|&excess| {
                let read = graph.inputs_of(&[excess]);
                let reads = |rows: &[usize]| rows.iter().any(|row| read.contains(row));
                Condition {
                    excess: Function::new(&mut graph, &inputs, &[excess]),
                    reads_states: reads(&inputs.variables[..states]),
                    reads_controls: reads(&inputs.variables[states..]),
                    reads_time: reads(&inputs.timed),
                }
            })
            .collect();
        let gauged = [&roots[states..], &corners].concat();
        Self {
            rates: Function::new(&mut graph, &inputs, &roots[..=states]),
            single: Tape::new(&graph, &roots[..=states]),
            final_cost: Function::new(&mut graph, &inputs, &[roots[states + 1]]),
            gauge: Function::new(&mut graph, &inputs, &gauged),
            corners: corners.len(),
            conditions,
            clock,
            switches,
            radicands,
            inputs,
            feeds,
        }
    }

    /// A block that serves every function, with the parameters filled in.
    pub fn block(&self, parameters: &[f64]) -> Block {
        let functions = [&self.rates, &self.final_cost, &self.gauge].into_iter();
        let functions = functions.chain(self.conditions.iter().map(|c| &c.excess));
        let mut block = Block::new(functions.map(Function::rows).max().unwrap_or(0));
        for (row, &value) in (self.inputs.states..).zip(parameters) {
            block.row_mut(row).fill(value);
        }
        // Not 0, at which a rounded corner has no slope.
        (self.inputs.widths..self.inputs.free).for_each(|row| block.row_mut(row).fill(1e-30));
        block
    }
}

impl Statement {
    /// The equations, the running cost, the final cost and each constraint's excess.
    pub fn roots(&self) -> Vec<Node> {
        let mut roots = self.model.equations().to_vec();
        roots.extend([self.running_cost, self.final_cost]);
        roots.extend(self.constraints.iter().map(|c| c.excess));
        roots
    }
}

fn varies(graph: &Graph, nodes: &[Node], inputs: &Inputs) -> bool {
    let read = graph.inputs_of(nodes);
    inputs.variables.iter().any(|row| read.contains(row))
}

/// The nodes that jump: those that read only the time, and those that read a variable.
fn switches(graph: &Graph, roots: &[Node], inputs: &Inputs) -> (Option<Tape>, Option<Tape>) {
    let (moved, mut timed): (Vec<Node>, Vec<Node>) = (graph.reachable(roots).into_iter())
        .filter(|&node| graph.op(node).jumps())
        .partition(|&node| varies(graph, &[node], inputs));
    timed.retain(|&node| {
        graph
            .inputs_of(&[node])
            .iter()
            .any(|row| inputs.timed.contains(row))
    });
    let compile = |nodes: Vec<Node>| (!nodes.is_empty()).then(|| Tape::new(graph, &nodes));
    (compile(timed), compile(moved))
}

/// The argument and the exponent of a square root, or of another power between 0 and 1.
fn root(graph: &Graph, op: Op) -> Option<(Node, f64)> {
    match op {
        Op::Unary(Unary::Sqrt, a) => Some((a, 0.5)),
        Op::Binary(Binary::Pow, a, p) => Some((a, graph.value(p).filter(|&p| p > 0.0 && p < 1.0)?)),
        _ => None,
    }
}

/// Whether a formula is a sum with a square of states or controls in it, and no constant term. It
/// can then touch 0 without crossing, and there its root has a corner.
fn is_squares(graph: &Graph, sum: Node, inputs: &Inputs) -> bool {
    let (mut has_square, mut seen) = (false, HashSet::new());
    let mut pending = vec![(sum, true)];
    while let Some((node, is_term)) = pending.pop() {
        if !varies(graph, &[node], inputs) {
            if is_term {
                return false;
            }
        } else if seen.insert(node) {
            match graph.op(node) {
                Op::Binary(Binary::Add | Binary::Sub, a, b) => {
                    pending.extend([(a, true), (b, true)])
                }
                Op::Binary(Binary::Div, a, _) => pending.push((a, false)),
                Op::Binary(Binary::Pow, _, p) => {
                    has_square |= graph.value(p).is_none_or(|p| p > 1.0)
                }
                Op::Binary(Binary::Mul, a, b) => {
                    let repeats = |a: Node, b: Node| matches!(graph.op(a), Op::Binary(Binary::Mul, x, y) if x == b || y == b);
                    match a == b || repeats(a, b) || repeats(b, a) {
                        true => has_square = true,
                        false => pending.extend([(a, false), (b, false)]),
                    }
                }
                _ => {}
            }
        }
    }
    has_square
}

/// Replaces max(a, b) by max(a, b) + 2ε²/(√((a − b)² + 4ε²) + |a − b|), which is the smooth
/// (a + b + √((a − b)² + 4ε²))/2 without its cancellation, and likewise `min` and `abs`. A
/// norm √a becomes √(a + ε²). Each corner has its own width ε, which the solver shrinks with its
/// barrier. Returns the new roots, and each corner's a − b or norm.
fn round_corners(graph: &mut Graph, roots: &[Node], inputs: &Inputs) -> (Vec<Node>, Vec<Node>) {
    let mut corners = Vec::new();
    let roots = graph.rewrite(roots, |graph, _, op| {
        if let Some((a, p)) = root(graph, op).filter(|&(a, _)| is_squares(graph, a, inputs)) {
            let width = graph.input(inputs.widths + corners.len());
            let [power, inverse] = [p, 1.0 / p].map(|x| graph.constant(x));
            let lift = graph.binary(Binary::Pow, width, inverse);
            let sum = graph.add(a, lift);
            corners.push(graph.binary(Binary::Pow, sum, power));
            return corners.last().copied();
        }
        let (is_max, a, b) = match op {
            Op::Binary(f @ (Binary::Max | Binary::Min), a, b) => (f == Binary::Max, a, b),
            Op::Unary(Unary::Abs, a) => (true, a, graph.neg(a)),
            _ => return None,
        };
        if !varies(graph, &[a, b], inputs) {
            return None;
        }
        let width = graph.input(inputs.widths + corners.len());
        let gap = graph.sub(a, b);
        corners.push(gap);
        // One comparison picks both branches, so their slopes agree where a = b.
        let below = graph.binary(Binary::Less, a, b);
        let (high, low) = (graph.select(below, b, a), graph.select(below, a, b));
        let distance = graph.sub(high, low);
        let (squared, area) = (graph.mul(gap, gap), graph.mul(width, width));
        let lift = graph.scale(4.0, area);
        let sum = graph.add(squared, lift);
        let root = graph.unary(Unary::Sqrt, sum);
        let (above, under) = (graph.scale(2.0, area), graph.add(root, distance));
        let rounding = graph.div(above, under);
        Some(match is_max {
            true => graph.add(high, rounding),
            false => graph.sub(low, rounding),
        })
    });
    (roots, corners)
}
