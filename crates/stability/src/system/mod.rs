//! A model's equations and their derivatives, compiled for questions of stability.

mod cancellation;
mod compiled;
mod field;
mod past;
mod slopes;
mod switches;

use std::fmt;
use std::sync::OnceLock;

use limiar_model::{Binary, Dynamics, Graph, Model, Node, Op, Symbol, Tape, Unary};
use nalgebra::DMatrix;

use crate::characteristic::Pursuit;
use crate::linear::{Factors, norm, scales};
use crate::spectrum::{ACCURACY, Spectrum};
use compiled::Compiled;
pub(crate) use field::Field;
use past::Past;
pub use past::at_rest;
pub(crate) use switches::{Shape, Switch};

/// Compiling takes about a second when the states times the nodes of the graph come to this.
const SLOW_TO_COMPILE: usize = 5_000_000;

/// Why a model has no equilibria or cycles to ask about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unfit {
    /// It has no states.
    NoStates,
    /// The equation of a state reads the time, an input, the site, or a held value with a memory.
    Varies {
        /// The state.
        state: String,
        /// What its equation reads.
        reads: String,
    },
    /// The equation of a state has a random draw.
    Draws {
        /// The state.
        state: String,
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
            Unfit::Draws { state } => write!(
                f,
                "the equation of `{state}` has a random draw, so the model never comes to rest"
            ),
        }
    }
}

impl std::error::Error for Unfit {}

/// The autonomous equations of a flow or a map. Compile it once and ask it about any parameters.
///
/// Rules are left out, and a held value is taken as always up to date. Delays move no equilibrium,
/// and count only in its [spectrum](System::spectrum).
#[derive(Debug)]
pub struct System {
    model: Model,
    graph: Graph,
    /// With the past equal to the present.
    equations: Vec<Node>,
    past: Option<Past>,
    start: Tape,
    /// Made at first use, so that checking a large model is quick.
    compiled: OnceLock<Compiled>,
}

impl System {
    /// With delays, a [spectrum](System::spectrum) lists so many stable roots, unless they are very remote.
    pub const LISTED_ROOTS: usize = 10;

    /// Compiles the equations of a model.
    pub fn new(model: &Model) -> Result<Self, Unfit> {
        let n = model.states().len();
        if n == 0 {
            return Err(Unfit::NoStates);
        }
        let model = &model.without_history();
        let mut graph = model.graph().clone();
        let equations = at_rest(model, &mut graph, model.equations());
        let past = Past::new(model);
        let (whole, written) =
            (past.as_ref()).map_or((&graph, &equations), |past| (&past.graph, &past.equations));
        let foreign = |roots: &[Node]| {
            let own = (whole.inputs_of(roots).into_iter()).filter(|&i| i < model.input_count());
            let mut symbols = own.map(|i| model.symbol(i));
            symbols.find(|s| !matches!(s, Symbol::State(_) | Symbol::Parameter(_)))
        };
        let varies = |i: usize| {
            let (state, own) = (model.states()[i].name.clone(), &written[i..=i]);
            match whole.draws_of(own).is_empty() {
                true => foreign(own).map(|symbol| Unfit::Varies {
                    state,
                    reads: model.name(symbol),
                }),
                false => Some(Unfit::Draws { state }),
            }
        };
        if let Some(unfit) = foreign(written).and_then(|_| (0..n).find_map(varies)) {
            return Err(unfit);
        }
        Ok(Self {
            start: Tape::new(&graph, &model.initial()),
            compiled: OnceLock::new(),
            past,
            model: model.clone(),
            graph,
            equations,
        })
    }

    /// The model that it was compiled from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the equations read the past.
    pub fn has_delays(&self) -> bool {
        self.past.is_some()
    }

    /// Whether a parameter stands in the equations or in one of their delays.
    pub fn reads(&self, parameter: usize) -> bool {
        let input = self.model.input(Symbol::Parameter(parameter));
        self.graph.inputs_of(&self.equations).contains(&input)
            || (self.past.as_ref()).is_some_and(|past| past.lags_read(input))
    }

    /// The rates of a flow, or the changes of a map over one step.
    pub fn rates(&self, state: &[f64], parameters: &[f64]) -> Vec<f64> {
        self.at(parameters).residual(state).values().to_vec()
    }

    /// The Jacobian of the rates, or of the next values, with respect to the states. Their
    /// past moves with them.
    pub fn jacobian(&self, state: &[f64], parameters: &[f64]) -> DMatrix<f64> {
        self.at(parameters).slopes(state).1
    }

    /// The eigenvalues of [`System::jacobian`]. With delays they are the rightmost roots of a flow's
    /// characteristic equation, or the multipliers of a map that is enlarged by its past values.
    pub fn spectrum(&self, state: &[f64], parameters: &[f64]) -> Spectrum {
        let equation = self.at(parameters).characteristic(state);
        equation.spectrum(&mut Pursuit::new(Self::LISTED_ROOTS))
    }

    /// The derivative of an equilibrium by a parameter, dx/dq = −(∂F/∂x)⁻¹ ∂F/∂q, where F is the
    /// rate or the change over a step. Nothing where ∂F/∂x is singular.
    pub fn response(&self, state: &[f64], parameters: &[f64], by: usize) -> Option<Vec<f64>> {
        let mut field = self.at(parameters);
        let scales = scales(state, &self.typical(parameters));
        let jacobian = field.residual_slopes(state);
        let push = field.by_parameter(state, by);
        let factors = Factors::new(jacobian, &scales).filter(|f| !f.is_singular())?;
        let mut response = factors.solve(&push)?;
        // A state that does not respond would otherwise show the rounding of those that do.
        let noise = ACCURACY * norm(&response, &scales);
        for (change, scale) in response.iter_mut().zip(scales) {
            let responds = change.abs() > noise * scale;
            *change = if responds { -*change } else { 0.0 };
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

    /// A size well beyond the start, every number in the equations, and their inverses.
    pub(crate) fn horizon(&self, parameters: &[f64]) -> f64 {
        let number = |node| match self.graph.op(node) {
            Op::Constant(value) => Some(value),
            Op::Input(i) => parameters.get(i.checked_sub(self.len())?).copied(),
            _ => None,
        };
        let nodes = self.graph.reachable(&self.equations);
        let numbers = nodes.into_iter().filter_map(number);
        let sizes = (numbers.chain(self.typical(parameters)))
            .filter(|x| x.is_normal())
            .map(|x| x.abs().max(1.0 / x.abs()));
        100.0 * sizes.fold(1.0, f64::max).min(1e30)
    }

    /// The seconds of a Newton step in some of the states.
    pub(crate) fn step_seconds(&self, free: usize) -> f64 {
        let Compiled {
            evaluation_seconds,
            step_seconds,
            ..
        } = self.compiled();
        evaluation_seconds + (step_seconds - evaluation_seconds) * free as f64 / self.len() as f64
    }

    /// Whether the equations may repeat without end.
    pub(crate) fn is_periodic(&self) -> bool {
        use Unary::{Cos, Floor, Sin, Tan};
        let mut nodes = self.graph.reachable(&self.equations).into_iter();
        nodes.any(|node| matches!(self.graph.op(node), Op::Unary(Sin | Cos | Tan | Floor, a) if self.reads_states(a)))
    }

    fn reads_states(&self, node: Node) -> bool {
        let inputs = self.graph.inputs_of(&[node]);
        inputs.iter().any(|&i| i < self.len())
    }

    /// Whether a state is ever a divisor, or under a root or a logarithm.
    pub(crate) fn needs_positive_states(&self) -> bool {
        let nodes = self.graph.reachable(&self.equations);
        nodes.into_iter().any(|node| match self.graph.op(node) {
            Op::Binary(Binary::Div, _, a)
            | Op::Binary(Binary::Pow, a, _)
            | Op::Unary(Unary::Sqrt | Unary::Log | Unary::Log1p | Unary::Log10, a) => {
                self.reads_states(a)
            }
            _ => false,
        })
    }

    pub(crate) fn compiled(&self) -> &Compiled {
        (self.compiled).get_or_init(|| Compiled::new(&self.model, &self.graph, &self.equations))
    }

    pub(crate) fn is_slow_to_compile(&self) -> bool {
        self.len() * self.graph.size() > SLOW_TO_COMPILE
    }

    pub(crate) fn at(&self, parameters: &[f64]) -> Field<'_> {
        Field::new(self, parameters)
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

/// A model with the same equations, computed so that they keep their digits where a species is
/// rare, as `1 - exp(-a*x)` does not.
pub fn without_cancellation(model: &Model) -> Model {
    model.with_equations(|graph, states, equations| {
        let mended = cancellation::mended(graph, equations, states.len(), model.input_count());
        equations.copy_from_slice(&mended);
    })
}
