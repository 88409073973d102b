//! Findings, figures and the report, made from the tables of a study in any store.
//!
//! This crate is a part of `limiar-study`, which is the interface for programs. Its own items may
//! change in any release.

mod draw;
mod drivers;
mod figures;
mod kinds;
mod page;
mod results;

pub use draw::{Drawn, draw};
pub use drivers::findings;
pub use figures::{FIGURE, PRESET, Settings};
pub use page::Page;
pub use results::Results;
