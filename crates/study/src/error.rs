//! Why a command could not do its work.

use std::fmt;

use limiar_analysis::Stop;
use limiar_model::document::{Place, Problems};
use limiar_table::FileError;

/// Why a study could not be read or run.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input has mistakes. No work was done.
    Input(Problems),
    /// The run stopped, for instance on a full disk. Finished points are kept for the next try.
    Failed(String),
    /// The run was cancelled. In a folder, finished points are kept for the next try.
    Cancelled,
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

impl From<FileError> for Error {
    fn from(FileError(message): FileError) -> Self {
        Error::Failed(message)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Error::Cancelled,
            Stop::File(error) => error.into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(problems) => problems.fmt(f),
            Error::Failed(message) => f.write_str(message),
            Error::Cancelled => f.write_str("the run was cancelled"),
        }
    }
}

impl std::error::Error for Error {}
