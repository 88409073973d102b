//! From data to a decision: least squares and likelihoods ([`fit`]), global sensitivity ([`indices`]) and global
//! search ([`search`]).
//!
//! Nothing here knows a model. Each method asks its caller for many points at once, so that they
//! can run in lanes, and each is a pure function of its seed and of the answers.
//!
//! ```
//! use limiar_estimate::Span;
//! use limiar_estimate::indices::Sobol;
//!
//! let design = Sobol::new(vec![Span::linear(0.0, 1.0); 2], 1024, 1);
//! let mut x = [0.0; 2];
//! let outputs: Vec<f64> = (0..design.runs())
//!     .map(|run| {
//!         design.point(run, &mut x);
//!         x[0] + 2.0 * x[1]
//!     })
//!     .collect();
//! let indices = design.indices(&outputs).unwrap();
//! assert!((indices.each[1].total.value - 0.8).abs() < 0.01);
//! ```

pub mod fit;
pub mod indices;
pub mod search;
mod sequence;
mod span;

pub use sequence::MAX_PARAMETERS;
pub use span::Span;
