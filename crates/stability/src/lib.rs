//! Equilibria, their stability and their bifurcations, for flows and maps alike, with or without delays.
//!
//! Compile a model to a [`System`] once, then ask it for [`System::equilibria`] or a
//! [`System::diagram`] at any parameters.
//! Nothing needs a starting guess or a step size, and no tolerance depends on the model's units.

mod characteristic;
pub mod continuation;
mod diagram;
mod equilibria;
mod linear;
mod normal_form;
mod progress;
mod region;
mod search;
mod spectrum;
mod system;

pub use continuation::BifurcationKind;
pub use diagram::{
    Bifurcation, BifurcationCurve, Branch, CurvePoint, Curves, Diagram, Remark, Scan, Span,
    SpecialKind, SpecialPoint,
};
pub use equilibria::{Equilibria, Equilibrium};
pub use linear::Factors;
pub use nalgebra::{Complex, DMatrix};
pub use normal_form::Criticality;
pub use progress::Watch;
pub use region::Region;
pub use spectrum::{Kind, Spectrum, eigenvalues, modulus, product};
pub use system::{System, Unfit, at_rest, without_cancellation, without_held};
