//! Runs in time: `trajectory` and `treatments`.

mod check;
mod findings;
mod runner;
mod steps;
mod trajectory;
mod treatments;

pub use check::{Check, Quantity};
pub use runner::simulator;

use super::Kind;

pub const KINDS: &[Kind] = &[trajectory::KIND, treatments::KIND];
