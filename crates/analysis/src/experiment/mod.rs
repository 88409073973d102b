//! A study without mistakes: its scenarios, and the tables that they fill.

mod bounds;
mod dates;
mod inputs;
mod limits;
mod scenario;
mod schemas;
mod settings;
mod varying;

use limiar_model::document::Problems;

pub use limits::Size;
pub use scenario::{SET_FILE, Scenario, Variant, model_of};
pub use schemas::Schemas;

use crate::setup::DataFiles;

/// All that decides a study's numbers, checked and compiled.
pub struct Experiment {
    /// A study without `[scenarios]` has one, without a name.
    pub scenarios: Vec<Scenario>,
    /// The tables that a run gives.
    pub schemas: Schemas,
}

impl Experiment {
    /// Checks each scenario, and then all together. It must not be run if there are `problems`.
    pub fn new(
        variants: &[Variant],
        files: &mut dyn DataFiles,
        warnings: &mut Vec<String>,
        problems: &mut Problems,
    ) -> Option<Self> {
        let check = |variant| Scenario::new(variant, files, warnings, problems);
        let scenarios: Vec<Option<Scenario>> = variants.iter().map(check).collect();
        let scenarios: Vec<Scenario> = scenarios.into_iter().collect::<Option<_>>()?;
        let whole = &variants[0].whole;
        let place = whole.entry("analysis").map_or(&whole.place, |e| &e.place);
        // Earlier mistakes can cause clashes and sizes that are not the user's.
        let mut later = Problems::default();
        let schemas = Schemas::new(&scenarios, place, &mut later);
        limits::check(&scenarios, place, &mut later);
        if problems.is_empty() {
            problems.append(later);
        }
        Some(Self { scenarios, schemas })
    }

    /// The number of parts that can be run apart: the points, or the searches that find them.
    pub fn parts(&self) -> usize {
        self.scenarios.iter().map(|one| one.driver.parts()).sum()
    }

    /// An estimate of what a run takes.
    pub fn size(&self) -> Size {
        Size::of(&self.scenarios, |_| None)
    }
}
