//! Study files, analyses, sweeps and the output folder.
//!
//! Data goes one way: a file becomes a checked [`Study`], its driver gives points, its analysis
//! turns each point into rows, the rows become tables, and findings and figures come from the
//! tables.
//!
//! ```
//! use limiar_study::{RunOptions, Source, Study};
//!
//! let text = r#"
//!     model = "pest"
//!     analysis = { kind = "values" }
//!     sweep = { a = [2, 8] }
//! "#;
//! let study = Study::load(&Source::text("numbers", text), &[])?;
//! let folder = tempfile::tempdir()?;
//! let outcome = study.run(&RunOptions::new(folder.path()).figures(false), &|_| {})?;
//! assert_eq!((outcome.points, outcome.failed), (2, 0));
//! assert!(folder.path().join("summary.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accuracy;
mod analysis;
mod driver;
mod error;
mod figures;
mod folder;
mod formulas;
mod ranges;
mod reference;
mod report;
mod results;
mod run;
mod source;
mod study;
mod table;
#[doc(hidden)]
pub mod words;

pub use error::Error;
pub use folder::{FORMAT_VERSION, Shard};
pub use reference::{json_schema, reference};
pub use run::{Outcome, Progress, RunOptions, merge, redraw};
pub use source::{Bundle, Source};
pub use study::{Checked, Size, Study, check, load_model};
