//! Loads a study, and runs it into memory or into a folder.
//!
//! Data goes one way: a file becomes a checked [`Study`], its driver gives points, its analysis
//! turns each point into rows, the rows become tables, and findings and figures come from the
//! tables.
//!
//! ```
//! use limiar_study::{Cancel, RunOptions, Source, Study};
//!
//! let text = r#"
//!     model = "pest"
//!     analysis = { kind = "values" }
//!     sweep = { a = [2, 8] }
//! "#;
//! let study = Study::load(&Source::text("numbers", text), &[])?;
//! let results = study.compute(&|_| {}, &Cancel::default())?;
//! assert_eq!(results.summary().read::<f64>("a")?, [Some(2.0), Some(8.0)]);
//!
//! let folder = tempfile::tempdir()?;
//! let outcome = study.run(&RunOptions::new(folder.path()).figures(false), &|_| {})?;
//! assert_eq!((outcome.points, outcome.failed), (2, 0));
//! assert!(folder.path().join("summary.csv").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod folder;
mod reference;
mod run;
mod source;
mod study;

pub use error::Error;
pub use folder::{FORMAT_VERSION, Shard};
pub use limiar_analysis::{Cancel, Progress, Size, Topic};
#[doc(hidden)]
pub use limiar_table::words;
pub use reference::{json_schema, reference};
pub use run::{Outcome, Results, RunOptions, merge, redraw};
pub use source::{Bundle, Source};
pub use study::{Checked, Study, check, load_model};
