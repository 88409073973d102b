//! Why a lattice could not be run, or not to the end.

use std::fmt;

use limiar_model::course;
use limiar_model::document::Problems;

use crate::Site;

/// What stopped a run or an analysis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Failure {
    /// The settings are wrong at these parameter values.
    Settings(Problems),
    /// Something went wrong at a site.
    AtSite {
        /// What kind of thing.
        fault: Fault,
        /// What, naming the state.
        what: String,
        /// The first site at which it did.
        site: Site,
        /// The step, or 0 for the starting fields.
        step: u64,
    },
    /// The model lacks the one positive equilibrium that was asked for. The text lists what it has.
    Equilibrium(String),
    /// An input is needed at a time that its table does not cover.
    NoData(course::Failure),
}

/// What can go wrong at a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A fraction or a signal left its range.
    Movement,
    /// A state is no longer finite, or the solver could not finish.
    Dynamics(course::Fault),
}

impl Failure {
    /// The word for the `status` column.
    pub fn status(&self) -> &'static str {
        match self {
            Failure::Settings(_) => course::Fault::Invalid.status(),
            Failure::AtSite { fault, .. } => match fault {
                Fault::Movement => "bad-movement",
                Fault::Dynamics(fault) => fault.status(),
            },
            Failure::Equilibrium(_) => "no-equilibrium",
            Failure::NoData(failure) => failure.fault.status(),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Settings(problems) => problems.fmt(f),
            Failure::AtSite {
                what,
                site,
                step: 0,
                ..
            } => write!(f, "at the start, at {site}: {what}"),
            Failure::AtSite {
                what, site, step, ..
            } => write!(f, "in step {step}, at {site}: {what}"),
            Failure::Equilibrium(text) => f.write_str(text),
            Failure::NoData(failure) => failure.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}

impl From<Problems> for Failure {
    fn from(problems: Problems) -> Self {
        Failure::Settings(problems)
    }
}
