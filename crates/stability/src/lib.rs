//! Equilibria, their stability and their bifurcations, for flows and maps alike.
//!
//! Compile a model to a [`System`] once, then ask it for [`System::equilibria`] at any parameters.
//! Nothing needs a starting guess or a step size, and no tolerance depends on the model's units.

mod equilibria;
mod linear;
mod region;
mod search;
mod spectrum;
#[expect(dead_code, reason = "continuation will read the rest")]
mod system;

pub use equilibria::{Equilibria, Equilibrium};
pub use linear::Factors;
pub use nalgebra::{Complex, DMatrix};
pub use region::Region;
pub use spectrum::{Kind, Spectrum, eigenvalues, product};
pub use system::{System, Unfit, without_held};
