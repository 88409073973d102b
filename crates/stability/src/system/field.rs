//! Evaluating a system: residuals with their rounding errors, and derivatives to third order.

use limiar_model::{Binary, Graph, Node, Op, Scratch, Tape, Unary};
use nalgebra::DMatrix;

use super::System;

/// For each root, the size of the terms that it is computed from: its rounding error is at most
/// the unit roundoff times this (a running error bound: Higham, 2002, section 3.3). A residual
/// is judged against it, so no test depends on the units.
pub(super) fn sizes(graph: &mut Graph, roots: &[Node], free: usize) -> Vec<Node> {
    let zero = graph.constant(0.0);
    let mut sizes = vec![zero; graph.size()];
    let (first, second) = (graph.input(free), graph.input(free + 1));
    for node in graph.reachable(roots) {
        let op = graph.op(node);
        let pattern = match op {
            Op::Select(c, a, b) => {
                sizes[node.index()] = graph.select(c, sizes[a.index()], sizes[b.index()]);
                continue;
            }
            Op::Unary(f, _) => graph.unary(f, first),
            Op::Binary(f, ..) => graph.binary(f, first, second),
            _ => zero,
        };
        let operands: Vec<(usize, Node)> = (free..).zip(op.operands()).collect();
        let mut size = graph.unary(Unary::Abs, node);
        if let Op::Unary(Unary::Exp, _) = op {
            let floor = graph.constant(UNDERFLOW * 1e-30);
            size = graph.add(size, floor);
        }
        for &(input, operand) in &operands {
            // An exponent is taken as exact, since its slope does not exist for a negative base.
            if input > free && matches!(op, Op::Binary(Binary::Pow, ..)) {
                continue;
            }
            let slope = graph.derivative(pattern, input);
            let slope = graph.substitute(&[slope], &operands)[0];
            let slope = graph.unary(Unary::Abs, slope);
            let passed = graph.binary(Binary::Chain, sizes[operand.index()], slope);
            size = graph.add(size, passed);
        }
        sizes[node.index()] = size;
    }
    roots.iter().map(|root| sizes[root.index()]).collect()
}

/// Terms below this have underflowed: their sum is 0 without being at rest.
const UNDERFLOW: f64 = 1e-250;

/// The rates, or a map's changes over a step, with the size of their terms.
pub(crate) struct Residual(Vec<f64>);

impl Residual {
    pub fn values(&self) -> &[f64] {
        &self.0[..self.0.len() / 2]
    }

    /// How far rounding may have moved a value.
    pub fn noise(&self, i: usize) -> f64 {
        let size = self.0[self.0.len() / 2 + i];
        if size.is_finite() {
            2.0 * f64::EPSILON * size
        } else {
            0.0
        }
    }

    /// Whether every value is within `slack` times its rounding error of 0.
    pub fn vanishes(&self, slack: f64) -> bool {
        self.values().iter().enumerate().all(|(i, value)| {
            let noise = self.noise(i);
            value.abs() <= slack * noise && (noise == 0.0 || noise > UNDERFLOW * f64::EPSILON)
        })
    }
}

/// A system at some parameters, with the memory to evaluate it.
pub(crate) struct Field<'a> {
    pub system: &'a System,
    inputs: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Field<'a> {
    pub(super) fn new(system: &'a System, parameters: &[f64]) -> Self {
        Self {
            system,
            inputs: system.model.inputs(&[], parameters, 0.0),
            scratch: Scratch::default(),
        }
    }

    pub fn set(&mut self, parameter: usize, value: f64) {
        self.inputs[self.system.len() + parameter] = value;
    }

    fn eval(&mut self, tape: &Tape, state: &[f64], count: usize) -> Vec<f64> {
        self.inputs[..state.len()].copy_from_slice(state);
        let mut outputs = vec![0.0; count];
        tape.eval(&mut self.scratch, &self.inputs, &mut outputs);
        outputs
    }

    pub fn residual(&mut self, state: &[f64]) -> Residual {
        Residual(self.eval(&self.system.residual, state, 2 * state.len()))
    }

    /// The equations and their Jacobian.
    pub fn slopes(&mut self, state: &[f64]) -> (Vec<f64>, DMatrix<f64>) {
        let n = state.len();
        let mut values = self.eval(&self.system.slopes, state, n + n * n);
        // The slope of x·x^θ at 0 comes out as 0·∞. It has a limit if two tiny states agree on it.
        if values[n..].iter().any(|slope| slope.is_nan()) && state.contains(&0.0) {
            let [near, nearer] = [1e-150, 1e-290].map(|tiny| {
                let state: Vec<f64> = state
                    .iter()
                    .map(|&x| if x == 0.0 { tiny } else { x })
                    .collect();
                self.eval(&self.system.slopes, &state, n + n * n)
            });
            for k in n..values.len() {
                if values[k].is_nan()
                    && (near[k] - nearer[k]).abs() <= 1e-9 * near[k].abs().max(1e-3)
                {
                    values[k] = nearer[k];
                }
            }
        }
        let jacobian = DMatrix::from_vec(n, n, values.split_off(n));
        (values, jacobian)
    }

    /// The Jacobian of the residual.
    pub fn residual_slopes(&mut self, state: &[f64]) -> DMatrix<f64> {
        let mut jacobian = self.slopes(state).1;
        if self.system.is_map() {
            (0..state.len()).for_each(|i| jacobian[(i, i)] -= 1.0);
        }
        jacobian
    }

    pub fn by_parameter(&mut self, state: &[f64], parameter: usize) -> Vec<f64> {
        let system = self.system;
        let tape = system.by_parameter[parameter].get_or_init(|| {
            let mut graph = system.graph.clone();
            let slopes = graph.derivatives(&system.equations, system.len() + parameter);
            Tape::new(&graph, &slopes)
        });
        self.eval(tape, state, state.len())
    }

    /// The second derivative along the first two directions and the third along all three, of the
    /// equations composed `times` times.
    pub fn curvature(&mut self, state: &[f64], times: usize, along: [&[f64]; 3]) -> [Vec<f64>; 2] {
        let (system, n) = (self.system, state.len());
        let free = self.inputs.len();
        // Part m of a jet is the derivative along the directions whose bits are set in m.
        let input = |k: usize| if k < n { k } else { free + k - n };
        let tape = system.jets.get_or_init(|| {
            let (mut graph, mut jet) = (system.graph.clone(), system.equations.clone());
            for _ in 0..3 {
                let speeds: Vec<(usize, Node)> = (0..jet.len())
                    .map(|k| (input(k), graph.input(input(k + jet.len()))))
                    .collect();
                jet.extend(graph.directional(&jet, &speeds));
            }
            Tape::new(&graph, &jet)
        });
        let zero = &vec![0.0; n][..];
        let [u, v, w] = along;
        let mut jet = [state, u, v, zero, w, zero, zero, zero].concat();
        for _ in 0..times {
            let inputs = [&jet[..n], &self.inputs[n..], &jet[n..]].concat();
            tape.eval(&mut self.scratch, &inputs, &mut jet);
        }
        [jet[3 * n..4 * n].to_vec(), jet[7 * n..].to_vec()]
    }
}
