//! Limiar's model language. Equations are text: parsed once, kept as a [`Graph`], differentiated
//! symbolically and compiled to a [`Tape`] that evaluates many points at once.
//!
//! ```
//! use limiar_model::{Model, Scratch, Symbol, Tape};
//!
//! let model = Model::from_toml(
//!     "parameters = { r = 2 }\ninitial = { N = 0.25 }\nrates = { N = 'r*N*(1 - N)' }",
//! )?;
//! let mut graph = model.graph().clone();
//! let rate = model.equations()[0];
//! let slope = graph.derivative(rate, model.input(Symbol::State(0)));
//!
//! let inputs = model.inputs(&[0.25], &model.defaults(), 0.0);
//! let mut values = [0.0; 2];
//! Tape::new(&graph, &[rate, slope]).eval(&mut Scratch::default(), &inputs, &mut values);
//! assert_eq!(values, [0.375, 1.0]);
//! # Ok::<(), limiar_model::document::Problems>(())
//! ```

pub mod algebra;
pub mod builtin;
mod conform;
pub mod course;
pub mod document;
pub mod expr;
mod graph;
mod math;
mod model;
pub mod random;
mod series;
mod tape;

pub use graph::{Binary, Graph, Law, Node, NodeValues, Op, Unary};
pub use math::{exp, significant};
pub use model::{
    Array, Axis, Caption, Definition, Delay, Demand, Draws, Dynamics, Held, Input, MODEL_KEYS,
    Model, Notation, Parameter, ReadArray, Rule, Schedule, Scope, State, Symbol, calendar, extend,
    member_name, overlay,
};
pub use series::{Between, Piece, Series};
pub use tape::{Backend, Block, LANES, Lane, Scratch, Tape, Update};
