//! Iteration of maps in lanes, with their rules.

mod iterate;

pub use iterate::Map;
