//! Why a command could not do its work.

use std::{fmt, io, path::Path};

use limiar_model::document::{Place, Problems};

/// Why a study could not be read or run.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input has mistakes. No work was done.
    Input(Problems),
    /// The run stopped, for instance on a full disk. Finished points are kept for the next try.
    Failed(String),
}

impl Error {
    /// A mistake that has no place in a file.
    pub fn input(message: impl Into<String>, hint: impl Into<String>) -> Self {
        let mut problems = Problems::default();
        problems.add(&Place::default(), message).hint(hint);
        Error::Input(problems)
    }
}

impl From<Problems> for Error {
    fn from(problems: Problems) -> Self {
        Error::Input(problems)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(problems) => problems.fmt(f),
            Error::Failed(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

/// Names the file in the error of an operation on it.
pub(crate) trait OnFile<T> {
    fn on(self, verb: &str, path: &Path) -> Result<T, Error>;
}

impl<T> OnFile<T> for io::Result<T> {
    fn on(self, verb: &str, path: &Path) -> Result<T, Error> {
        self.map_err(|error| Error::Failed(format!("cannot {verb} {}: {error}", path.display())))
    }
}
