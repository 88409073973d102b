//! What an accuracy check found. An analysis makes it, and the manifest keeps it.

use serde::{Deserialize, Serialize};

/// The result of running a few points again, tighter and by another method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    /// The method and tolerance of the second run, as a phrase.
    pub method: String,
    /// The number of points that were run again.
    pub points: usize,
    /// The largest relative difference. Keep it finite.
    pub largest_difference: f64,
    /// What differed the most.
    pub quantity: String,
    /// What to tell the user, if the difference could change a result.
    pub warning: Option<String>,
}
