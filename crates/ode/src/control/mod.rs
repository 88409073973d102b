//! Optimal control of any flow: which schedule of some parameters makes a cost least.
//!
//! Each control is constant on each of a number of intervals. The states at the ends of the
//! intervals are unknowns too (multiple shooting), and a primal–dual interior-point method solves
//! for all of them with exact first and second derivatives. Its Newton steps come from a Riccati
//! recursion, so time and memory are linear in the intervals.
//!
//! ```
//! use limiar_model::Model;
//! use limiar_ode::control::{Problem, Verdict};
//!
//! let model = Model::from_toml("parameters.u = 0\ninitial.x = 1\nrates.x = 'u'")?;
//! let settings = "until = 5\ncontrols.u = [-inf, inf]\nrunning_cost = 'x^2 + u^2'";
//! let solution = Problem::from_toml(&model, settings)?.solve(&model.defaults())?;
//! assert_eq!(solution.verdict, Verdict::Optimal);
//! assert!((solution.cost - 5f64.tanh()).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod evidence;
mod flow;
mod formulas;
mod function;
mod gradient;
mod grid;
mod instance;
mod interior;
mod mesh;
mod objection;
mod outside;
mod problem;
mod progress;
mod read;
mod riccati;
mod rough;
mod scales;
mod shooting;
mod sketch;
mod solution;
mod solve;
mod starts;

pub use problem::{KEYS, Problem};
pub use solution::{Attempt, Constant, Evidence, Finer, Solution, Unsolvable, Verdict};
