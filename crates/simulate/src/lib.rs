//! What flows, maps and lattices share. A simulator brings its own way from one instant to the
//! next, and takes from here what happens at an instant.
//!
//! A [`Timetable`] says when a rule or a reading is due, [`apply`] what it does, and a [`Supply`]
//! gives the inputs that come from outside the equations. For points in lanes a [`Core`] keeps the
//! clocks in rows, an [`Instant`] builds the rules into a step, and a [`Log`] writes the course down.
//! [`Outside`] looks up inputs in their tables, and delayed values in the [`Past`].

mod core;
mod inputs;
mod instant;
mod log;
mod message;
mod outside;
mod past;
mod supply;
mod timetable;
mod undecided;

pub use crate::core::{Core, Rows, RuleRows};
pub use inputs::InputRows;
pub use instant::{Draft, Instant, apply};
pub use limiar_model::course;
pub use log::Log;
pub use message::short;
pub use outside::Outside;
pub use past::{DelayRows, Delays, Past};
pub use supply::{Chance, Purpose, Stream, Supply, seed};
pub use timetable::{Time, Timetable, Turns};

pub use undecided::{marked_part, may_be_undecided, undecided};
