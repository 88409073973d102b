//! Integration with rules, cycles and optimal control of flows.
//!
//! [`Flow`] runs many points of a model in lanes, each with its own steps, and [`Sites`] advances
//! the sites of a lattice. A [`Solver`] says how.

pub mod control;
pub mod cycle;
mod integrate;
pub mod pest;
mod solver;
pub mod thresholds;

pub use integrate::{Flow, SiteScratch, Sites};
pub use solver::{Method, Solver};
