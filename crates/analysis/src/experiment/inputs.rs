//! Gives a model's `[inputs]` their data.

use limiar_model::Model;
use limiar_model::document::Problems;

use crate::setup::{DataFiles, Setup};

/// The holes in the tables.
pub struct Gaps;

impl Gaps {
    /// Reports those that the study needs.
    pub fn check(&self, _whole: &limiar_model::document::Table, _setup: &mut Setup<'_>) {}
}

/// Reads each table of `[inputs]`, and attaches its columns.
pub fn load(
    _model: &mut Model,
    _files: &mut dyn DataFiles,
    _warnings: &mut [String],
    _problems: &mut Problems,
) -> Gaps {
    Gaps
}
