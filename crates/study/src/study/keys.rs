//! The top-level keys that a study has beyond those of a model.

use limiar_analysis::drivers::DRIVERS;
use limiar_model::document::{Key, Problem, Problems, Shape};
use limiar_model::{MODEL_KEYS, keys};

/// Keys that say how results are shown and stored. They change no number, so they hold for every
/// scenario, and changing them keeps a checkpoint.
pub const PRESENTATION: &[&str] = &["title", "about", "figure", "preset", "parquet"];

/// Keys that only the study as a whole can have.
pub const NOT_IN_SCENARIOS: [&str; 4] = ["scenarios", "figure", "preset", "parquet"];

const STUDY_KEYS: &[Key] = keys! {
    /// What is worked out at each point. It makes the file a study.
    optional "analysis": Shape::Any;
    /// Named variants, each a table of overrides of `model` or of any other table. They add a `scenario` column.
    optional "scenarios": Shape::Any;
    (limiar_report::FIGURE);
    (limiar_report::PRESET);
    /// Whether each table is also written as Parquet (default false).
    optional "parquet": Shape::Flag;
};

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

/// Explains the mistakes that come from a top-level key written below a `[table]`, where TOML makes
/// it a key of that table.
pub fn explain_misplaced(problems: Problems) -> Problems {
    let misplaced = |Problem { place, .. }: &Problem| {
        let lines: Vec<&str> = place
            .text()
            .lines()
            .take(place.line())
            .map(str::trim)
            .collect();
        let key = lines.last()?.split_once('=')?.0.trim();
        let table = lines.iter().rfind(|line| line.starts_with('['))?;
        let may_hold_it = ["scenarios", "figure", "define", "outputs"]
            .iter()
            .any(|name| table.contains(name));
        (["model", "title", "time_unit", "preset", "parquet"].contains(&key) && !may_hold_it)
            .then(|| format!("move `{key}` to the top of the file, above the first [table]"))
    };
    let mut explained = Problems::default();
    for (i, problem) in problems.sorted().into_iter().enumerate() {
        // Finding a line takes a pass over the file, and nobody reads further than this.
        let hint = (i < 50).then(|| misplaced(problem)).flatten();
        explained.add(&problem.place, &problem.message).hint = hint.or(problem.hint.clone());
    }
    explained
}
