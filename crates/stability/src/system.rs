//! A model's equations and their derivatives, compiled for questions of stability.

use std::fmt;
use std::sync::OnceLock;

use limiar_model::{Binary, Dynamics, Graph, Model, Node, Op, Scratch, Symbol, Tape, Unary};
use nalgebra::DMatrix;

use crate::linear::Factors;
use crate::spectrum::{Spectrum, product};

/// The relative error allowed for in a Jacobian.
pub(crate) const ACCURACY: f64 = 1e-13;

/// Why a model has no equilibria or cycles to ask about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unfit {
    /// It has no states.
    NoStates,
    /// The equation of a state reads the time, the site, or a held value with a memory.
    Varies {
        /// The state.
        state: String,
        /// What its equation reads.
        reads: String,
    },
}

impl fmt::Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unfit::NoStates => f.write_str("the model has no states, so it has no equilibria"),
            Unfit::Varies { state, reads } => write!(
                f,
                "the equation of `{state}` depends on `{reads}`, so the states alone do not fix \
                 the dynamics: equilibria, cycles and their stability are not defined"
            ),
        }
    }
}

impl std::error::Error for Unfit {}

/// The autonomous equations of a flow or a map. Compile it once and ask it about any parameters.
///
/// Rules are left out, and a held value is taken as always up to date.
#[derive(Debug)]
pub struct System {
    model: Model,
    graph: Graph,
    equations: Vec<Node>,
    start: Tape,
    /// The residual, and the size of the terms that make it up.
    residual: Tape,
    /// The equations, then their Jacobian column by column.
    slopes: Tape,
    by_parameter: Vec<OnceLock<Tape>>,
    jets: OnceLock<Tape>,
}

impl System {
    /// Compiles the equations of a model.
    pub fn new(model: &Model) -> Result<Self, Unfit> {
        let n = model.states().len();
        if n == 0 {
            return Err(Unfit::NoStates);
        }
        let mut graph = model.graph().clone();
        let equations = without_held(model, &mut graph, model.equations());
        for (state, &equation) in model.states().iter().zip(&equations) {
            let mut symbols = (graph.inputs_of(&[equation]).into_iter()).map(|i| model.symbol(i));
            if let Some(other) =
                symbols.find(|s| !matches!(s, Symbol::State(_) | Symbol::Parameter(_)))
            {
                return Err(Unfit::Varies {
                    state: state.name.clone(),
                    reads: model.name(other),
                });
            }
        }
        let mut residual = equations.clone();
        if model.dynamics() == Dynamics::Map {
            for (i, next) in residual.iter_mut().enumerate() {
                let now = graph.input(i);
                *next = graph.sub(*next, now);
            }
        }
        residual.extend(sizes(&mut graph, &residual, model.input_count()));
        let mut slopes = equations.clone();
        (0..n).for_each(|j| slopes.extend(graph.derivatives(&equations, j)));
        let initial: Vec<Node> = model.states().iter().map(|state| state.initial).collect();
        Ok(Self {
            start: Tape::new(&graph, &initial),
            residual: Tape::new(&graph, &residual),
            slopes: Tape::new(&graph, &slopes),
            by_parameter: model.parameters().iter().map(|_| OnceLock::new()).collect(),
            jets: OnceLock::new(),
            model: model.clone(),
            graph,
            equations,
        })
    }

    /// The model that it was compiled from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The Jacobian of the rates, or of the next values, with respect to the states.
    pub fn jacobian(&self, state: &[f64], parameters: &[f64]) -> DMatrix<f64> {
        self.at(parameters).slopes(state).1
    }

    /// The eigenvalues of [`System::jacobian`].
    pub fn spectrum(&self, state: &[f64], parameters: &[f64]) -> Spectrum {
        let jacobian = self.jacobian(state, parameters);
        Spectrum::of(&jacobian, self.model.dynamics(), ACCURACY)
    }

    /// The derivative of an equilibrium by a parameter, dx/dq = −(∂F/∂x)⁻¹ ∂F/∂q, where F is the
    /// rate or the change over a step. Nothing where ∂F/∂x is singular.
    pub fn response(&self, state: &[f64], parameters: &[f64], by: usize) -> Option<Vec<f64>> {
        let mut field = self.at(parameters);
        let scales: Vec<f64> = (state.iter().zip(self.typical(parameters)))
            .map(|(x, typical)| if *x == 0.0 { typical } else { x.abs() })
            .collect();
        let jacobian = field.residual_slopes(state);
        let push = field.by_parameter(state, by);
        let factors = Factors::new(jacobian.clone(), &scales).filter(|f| !f.is_singular())?;
        let mut response = factors.solve(&push)?;
        // What the push cannot reach stays exactly where it is, whatever the pivots mixed in.
        let n = state.len();
        let mut moves: Vec<bool> = push.iter().map(|&p| p != 0.0).collect();
        for _ in 0..n {
            for i in 0..n {
                moves[i] |=
                    jacobian[(i, i)] == 0.0 || (0..n).any(|j| moves[j] && jacobian[(i, j)] != 0.0);
            }
        }
        let size = crate::linear::norm(&response, &scales);
        for (i, change) in response.iter_mut().enumerate() {
            let is_real = moves[i] && change.abs() > 4.0 * f64::EPSILON * size * scales[i];
            *change = if is_real { -*change } else { 0.0 };
        }
        Some(response)
    }

    pub(crate) fn len(&self) -> usize {
        self.equations.len()
    }

    pub(crate) fn is_map(&self) -> bool {
        self.model.dynamics() == Dynamics::Map
    }

    /// The starting state, with 0 for what is not a number.
    pub(crate) fn start(&self, parameters: &[f64]) -> Vec<f64> {
        let values = self.start.values(&self.model.inputs(&[], parameters, 0.0));
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        values.into_iter().map(finite).collect()
    }

    /// A first guess at the size of each state.
    pub(crate) fn typical(&self, parameters: &[f64]) -> Vec<f64> {
        let size = |x: f64| if x == 0.0 { 1.0 } else { x.abs() };
        self.start(parameters).into_iter().map(size).collect()
    }

    /// The numbers in the equations.
    pub(crate) fn numbers(&self, parameters: &[f64]) -> Vec<f64> {
        let number = |node| match self.graph.op(node) {
            Op::Constant(value) => Some(value),
            Op::Input(i) => parameters.get(i.checked_sub(self.len())?).copied(),
            _ => None,
        };
        let nodes = self.graph.reachable(&self.equations);
        nodes.into_iter().filter_map(number).collect()
    }

    /// Whether a state is ever a divisor, or under a root or a logarithm.
    pub(crate) fn needs_positive_states(&self) -> bool {
        let nodes = self.graph.reachable(&self.equations);
        nodes.into_iter().any(|node| match self.graph.op(node) {
            Op::Binary(Binary::Div, _, a)
            | Op::Binary(Binary::Pow, a, _)
            | Op::Unary(Unary::Sqrt | Unary::Log | Unary::Log1p, a) => {
                self.graph.inputs_of(&[a]).iter().any(|&i| i < self.len())
            }
            _ => false,
        })
    }

    pub(crate) fn at(&self, parameters: &[f64]) -> Field<'_> {
        Field {
            system: self,
            inputs: self.model.inputs(&[], parameters, 0.0),
            scratch: Scratch::default(),
        }
    }
}

/// `roots`, which are nodes of `graph`, with each held value replaced by what it reads.
pub fn without_held(model: &Model, graph: &mut Graph, roots: &[Node]) -> Vec<Node> {
    let readings: Vec<(usize, Node)> = (model.held().iter().enumerate())
        .map(|(i, held)| (model.input(Symbol::Held(i)), held.value))
        .collect();
    (readings.iter()).fold(roots.to_vec(), |roots, _| {
        graph.substitute(&roots, &readings)
    })
}

/// For each root, the size of the terms that it is computed from: its rounding error is at most
/// the unit roundoff times this (a running error bound: Higham, 2002, section 3.3). A residual
/// is judged against it, so no test depends on the units.
fn sizes(graph: &mut Graph, roots: &[Node], free: usize) -> Vec<Node> {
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

impl Field<'_> {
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

    /// The equations composed `times` times, their Jacobian, and their derivative by a parameter.
    pub fn iterate(
        &mut self,
        state: &[f64],
        times: usize,
        parameter: usize,
    ) -> (Vec<f64>, DMatrix<f64>, Vec<f64>) {
        let mut push = self.by_parameter(state, parameter);
        let (mut state, mut jacobian) = self.slopes(state);
        for _ in 1..times {
            let mut pushed = self.by_parameter(&state, parameter);
            let (next, step) = self.slopes(&state);
            for (i, total) in pushed.iter_mut().enumerate() {
                *total += (0..push.len()).map(|j| step[(i, j)] * push[j]).sum::<f64>();
            }
            (state, jacobian, push) = (next, product(&step, &jacobian), pushed);
        }
        (state, jacobian, push)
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
