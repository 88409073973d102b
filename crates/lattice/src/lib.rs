//! Flows and maps on a grid: movement, control in space, and the patterns that result.
//!
//! ```
//! use limiar_lattice::{Criteria, Lattice, Pattern, Monitor};
//! use limiar_model::{Model, document::Problems};
//!
//! let model = Model::from_toml(
//!     "model = 'ricker'
//!      parameters = { r = 1 }
//!      space = { size = [9, 9] }
//!      initial = { x = 'if(row == 5 and col == 5, 0.1, 0)' }
//!      move = { x = { spread = 0.5 } }",
//! )?;
//! let mut problems = Problems::default();
//! let lattice = Lattice::read(&model, &mut problems).ok_or(problems)?;
//! let run = lattice.start(&model.defaults(), &[])?;
//! let outcome = Monitor::new(run, Criteria::new(100)).finish()?;
//! assert_eq!(outcome.pattern, Pattern::Uniform);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bytes;
mod census;
mod equilibrium;
mod failure;
mod grid;
mod keys;
mod lattice;
mod monitor;
mod movement;
mod sample;
mod setting;
mod step;
mod timing;
mod turing;

pub use census::Census;
pub use failure::{Failure, Fault};
pub use grid::{Grid, Site};
pub use keys::{MOVE_KEYS, SAMPLE_KEYS, SPACE_KEYS};
pub use lattice::{Lattice, MAX_SITES, MAX_VALUES};
pub use monitor::{Criteria, Monitor, Monitor as Survey, Outcome, Pattern};
pub use step::Run;
pub use turing::{Dispersion, Mode};
