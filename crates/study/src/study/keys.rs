//! The top-level keys that a study has beyond those of a model.

use limiar_model::MODEL_KEYS;
use limiar_model::document::{Key, Shape};

use crate::driver::DRIVERS;

/// Keys that say how results are shown and stored. They change no number, so they hold for every
/// scenario, and changing them keeps a checkpoint.
pub const PRESENTATION: &[&str] = &["title", "about", "figure", "preset", "parquet"];

const STUDY_KEYS: &[Key] = &[
    Key::optional(
        "analysis",
        Shape::Any,
        "What is worked out at each point. It makes the file a study.",
    ),
    Key::optional(
        "scenarios",
        Shape::Any,
        "Named variants, each a table of overrides of `model` or of any other table. They add a `scenario` column.",
    ),
    crate::figures::FIGURE,
    crate::figures::PRESET,
    Key::optional(
        "parquet",
        Shape::Flag,
        "Whether each table is also written as Parquet (default false).",
    ),
];

/// Every top-level key.
pub fn top_level() -> Vec<Key> {
    let drivers = DRIVERS
        .iter()
        .map(|driver| Key::optional(driver.name, Shape::Any, driver.about));
    MODEL_KEYS
        .iter()
        .chain(STUDY_KEYS)
        .copied()
        .chain(drivers)
        .collect()
}
