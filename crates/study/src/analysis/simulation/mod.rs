//! Runs in time: `trajectory` and `treatments`.

mod check;
mod findings;
mod resolution;
mod runner;
mod steps;
mod trajectory;
mod treatments;

pub use check::{Check, Quantity};
pub use findings::by_scenario;
pub use runner::{Runner, simulator};
pub use trajectory::round_up;

use super::Kind;

pub const KINDS: &[Kind] = &[trajectory::KIND, treatments::KIND];
