//! Optimal control and parameter studies of pests and their natural enemies.
//!
//! This crate gathers Limiar's parts under one name, and holds the bundled studies. The numerical
//! crates can also be used alone, without the tables and figures.

pub mod bundled;

pub use limiar_estimate as estimate;
pub use limiar_input as input;
pub use limiar_lattice as lattice;
pub use limiar_maps as maps;
pub use limiar_model as model;
pub use limiar_ode as ode;
pub use limiar_plot as plot;
pub use limiar_simulate as simulate;
pub use limiar_stability as stability;
pub use limiar_study as study;
pub use limiar_table as table;

/// Makes the manual's examples doctests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust.md")]
struct Manual;
