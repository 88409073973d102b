//! The analyses and drivers of a study. An [`Experiment`] is a checked study; a [`Plan`] numbers its
//! points, and runs them into any [`Store`](limiar_table::Store) of tables. Nothing here knows of
//! figures, folders or findings.
//!
//! This crate is a part of `limiar-study`, which is the interface for programs. Its own items may
//! change in any release.

mod accuracy;
mod analysis;
mod batch;
pub mod columns;
pub mod drivers;
mod experiment;
pub mod features;
mod formulas;
pub mod kinds;
pub mod portrait;
mod ranges;
mod run;
mod sample;
mod setup;
mod simulation;
mod space;
mod stability;
mod warnings;

pub use accuracy::Accuracy;
pub use analysis::Analysis;
pub use batch::file_name;
pub use experiment::{Experiment, SET_FILE, Scenario, Schemas, Size, Variant, model_of};
pub use formulas::value_of;
pub use limiar_estimate::Span;
pub use limiar_simulate::seed;
pub use run::{
    Account, Cancel, Checkpoint, InMemory, Plan, Position, Progress, Record, Stop, Tally, Visit,
};
pub use setup::DataFiles;
pub use simulation::Runner;
pub use stability::{FEW, box_ends, of_states, state_text};
pub use warnings::{Topic, Warnings};
