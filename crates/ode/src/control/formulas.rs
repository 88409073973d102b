//! A problem's formulas in the form that Newton's method needs: with their corners rounded, their
//! derivatives compiled, and their jumps known.

use limiar_model::{Binary, Block, Graph, Node, Op, Tape, Unary};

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

#[derive(Clone, Debug)]
pub(super) struct Formulas {
    pub inputs: Inputs,
    /// The rate of each state, and then the running cost.
    pub rates: Function,
    /// The same for one point at a time.
    pub single: Tape,
    pub final_cost: Function,
    pub conditions: Vec<Condition>,
    /// The running cost, the final cost, each constraint and the argument of each corner, whose
    /// slopes tell the sizes of things.
    pub gauge: Function,
    /// The number of `abs`, `min` and `max` of states and controls.
    pub corners: usize,
    /// The comparisons and floors that read the time but no state or control.
    pub clock: Option<Tape>,
    /// Those that do read a state or a control.
    pub switches: Option<Tape>,
}

impl Formulas {
    pub fn new(statement: &Statement) -> Self {
        let model = &statement.model;
        let (mut graph, states) = (statement.graph.clone(), model.states().len());
        let controls = statement.controls.iter().map(|control| states + control);
        let mut inputs = Inputs {
            variables: (0..states).chain(controls).collect(),
            states,
            time: model.input(limiar_model::Symbol::Time),
            widths: model.input_count(),
            free: 0,
        };
        let exact = statement.roots();
        let (clock, switches) = switches(&graph, &exact, &inputs);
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
                    reads_time: reads(&[inputs.time]),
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
            inputs,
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
    timed.retain(|&node| graph.inputs_of(&[node]).contains(&inputs.time));
    let compile = |nodes: Vec<Node>| (!nodes.is_empty()).then(|| Tape::new(graph, &nodes));
    (compile(timed), compile(moved))
}

/// Replaces max(a, b) by max(a, b) + 2ε²/(√((a − b)² + 4ε²) + |a − b|), which is the smooth
/// (a + b + √((a − b)² + 4ε²))/2 without its cancellation, and likewise `min` and `abs`. Each
/// corner has its own width ε, which the solver shrinks with its barrier. Returns the new roots
/// and each corner's a − b.
fn round_corners(graph: &mut Graph, roots: &[Node], inputs: &Inputs) -> (Vec<Node>, Vec<Node>) {
    let mut corners = Vec::new();
    let roots = graph.rewrite(roots, |graph, _, op| {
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
