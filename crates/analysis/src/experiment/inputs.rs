//! Gives a model's `[inputs]` their data.

use limiar_model::Model;
use limiar_model::document::Problems;

use crate::setup::DataFiles;

/// Reads each table of `[inputs]`, and attaches its columns.
pub fn load(
    _model: &mut Model,
    _files: &mut dyn DataFiles,
    _warnings: &mut [String],
    _problems: &mut Problems,
) {
}
