//! Figures, drawn from the tables alone.

use limiar_model::document::{Problems, Table as Document};

use crate::results::Results;
use crate::study::Layout;
use crate::table::Column;

/// The checked `[[figure]]` and `preset` settings.
pub struct Settings;

impl Settings {
    pub fn read(_document: &Document, _layout: &Layout, _problems: &mut Problems) -> Self {
        Settings
    }
}

/// The figures that analyses and drivers add.
pub struct Album;

impl Album {
    /// Adds the default figures of some summary columns over the swept parameters.
    pub fn sweep(&mut self, _results: &Results<'_>, _columns: &[Column]) {}
}

/// Finished figures.
#[derive(Default)]
pub struct Drawn {
    pub warnings: Vec<String>,
}

impl Drawn {
    /// Each file's name within `figures/`, and its bytes.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        std::iter::empty()
    }
}

pub fn draw(results: &Results<'_>) -> Drawn {
    for scenario in results.leading() {
        if scenario.driver.figures(results, &mut Album) {
            scenario.analysis.figures(results, &mut Album);
        }
    }
    Drawn::default()
}
