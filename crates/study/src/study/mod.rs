//! From a file to a checked study. Every mistake is found here, before any work.

mod keys;
mod layout;
pub(crate) mod limits;
mod outputs;
mod resolve;
mod scenario;
mod source;
mod tied;

use std::collections::BTreeMap;
use std::path::PathBuf;

use limiar_model::Model;
use limiar_model::document::{Problems, Table as Settings};

pub(crate) use keys::top_level;
pub(crate) use layout::Layout;
pub use limits::Size;
pub(crate) use outputs::{RowFormulas, RowTape};
pub(crate) use resolve::assignment;
pub(crate) use scenario::{Scenario, parameters, seed};
pub(crate) use source::Inputs;
pub use source::{Bundle, Source};

use crate::error::Error;
use crate::figures;
use resolve::Resolved;

/// A study without mistakes, ready to run.
pub struct Study {
    pub(crate) name: String,
    /// The file that it was read from.
    pub(crate) path: Option<PathBuf>,
    /// The study as one file that names no model.
    pub(crate) document: Settings,
    /// Its data files.
    pub(crate) data: BTreeMap<String, Vec<u8>>,
    pub(crate) scenarios: Vec<Scenario>,
    pub(crate) layout: Layout,
    pub(crate) figures: figures::Settings,
    pub(crate) warnings: Vec<String>,
}

impl Study {
    /// Reads and checks a study. Each of `sets` is a `NAME=VALUE` as for `--set`.
    pub fn load(source: &Source, sets: &[String]) -> Result<Study, Error> {
        let mistakes = match Self::read(source, sets, true) {
            Ok(study) => return Ok(study),
            Err(mistakes) => mistakes,
        };
        // Fixing a swept parameter takes away a column that sound figures may be drawn over.
        let may_break_figures =
            !sets.is_empty() && !sets.iter().any(|set| set.trim().starts_with("figure"));
        if may_break_figures
            && let Ok(mut study) = Self::read(source, sets, false)
            && Self::read(source, &[], true).is_ok()
        {
            let warning = "the study's own figures do not fit these --set values, so the default ones are drawn";
            study.warnings.push(warning.into());
            return Ok(study);
        }
        Err(mistakes.into())
    }

    fn read(source: &Source, sets: &[String], with_figures: bool) -> Result<Study, Problems> {
        let (mut problems, mut inputs) = (Problems::default(), Inputs::new(source));
        let study =
            Resolved::new(source, sets, &mut inputs, &mut problems).and_then(|mut resolved| {
                if !with_figures {
                    resolved.presentation.remove("figure");
                }
                Self::new(source, &resolved, &mut inputs, &mut problems)
            });
        problems.or_ok(study)
    }

    fn new(
        source: &Source,
        resolved: &Resolved,
        inputs: &mut Inputs,
        problems: &mut Problems,
    ) -> Option<Study> {
        let presentation = resolved.presentation.checked(&top_level(), problems);
        let mut warnings = std::mem::take(&mut inputs.notes);
        let scenarios: Vec<Option<Scenario>> = (resolved.scenarios.iter())
            .map(|(name, whole)| {
                Scenario::new(name.clone(), whole, inputs, &mut warnings, problems)
            })
            .collect();
        let scenarios: Vec<Scenario> = scenarios.into_iter().collect::<Option<_>>()?;
        let whole = &resolved.scenarios[0].1;
        let place = whole
            .entry("analysis")
            .map_or(&whole.place, |entry| &entry.place);
        // Earlier mistakes can cause clashes and sizes that are not the user's.
        let mut later = Problems::default();
        let layout = Layout::new(&scenarios, place, &mut later);
        limits::check(&scenarios, place, &mut later);
        if problems.is_empty() {
            problems.append(later);
        }
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        Some(Study {
            name: source.name.clone(),
            path: source.path.clone(),
            document: resolved.document(),
            data: std::mem::take(&mut inputs.data),
            figures: figures::Settings::read(&presentation, &layout, &scenarios, problems),
            scenarios,
            layout,
            warnings,
        })
    }

    /// The name of its file without the extension, or its bundled name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `results/<name><suffix>`. A manifest may hold any name, so only plain characters are kept.
    pub fn default_folder(&self, suffix: &str) -> PathBuf {
        let is_odd = |c: char| !c.is_alphanumeric() && !"-_ .+".contains(c);
        let name = self.name.replace(is_odd, "_");
        let name = Some(name.trim_matches(['.', ' '])).filter(|name| !name.is_empty());
        PathBuf::from("results").join(format!("{}{suffix}", name.unwrap_or("study")))
    }

    /// Its `title`, or else its model's, or else its name.
    pub fn title(&self) -> &str {
        self.document.text("title").unwrap_or(&self.name)
    }

    /// Remarks on the study that do not stop it from running.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// An estimate of what a run takes.
    pub fn size(&self) -> Size {
        Size::of(&self.scenarios)
    }

    /// The names of the data files that it reads.
    pub fn data_files(&self) -> impl Iterator<Item = &str> {
        self.data.keys().map(String::as_str)
    }

    /// The study without what only changes how results are shown.
    pub(crate) fn substance(&self) -> Settings {
        let mut document = self.document.clone();
        document
            .entries
            .retain(|entry| !keys::PRESENTATION.contains(&entry.name.as_str()));
        document
    }
}

/// A file in which no mistake was found.
pub enum Checked {
    /// It has an `[analysis]`.
    Study(Box<Study>),
    /// It has none.
    Model(Box<Model>),
}

/// Finds every mistake that it can in a study or a model, without running it.
pub fn check(source: &Source, sets: &[String]) -> Result<Checked, Error> {
    let resolved = Resolved::new(
        source,
        sets,
        &mut Inputs::new(source),
        &mut Problems::default(),
    );
    let is_study = |whole: &Settings| {
        ["analysis", "sweep"]
            .iter()
            .any(|key| whole.get(key).is_some())
    };
    Ok(
        match resolved.is_some_and(|resolved| resolved.scenarios.iter().any(|s| is_study(&s.1))) {
            true => Checked::Study(Study::load(source, sets)?.into()),
            false => Checked::Model(load_model(source, sets)?.into()),
        },
    )
}

/// The model in a model file, or in a study's first scenario.
pub fn load_model(source: &Source, sets: &[String]) -> Result<Model, Error> {
    let mut problems = Problems::default();
    let model = Resolved::new(source, sets, &mut Inputs::new(source), &mut problems)
        .map(|resolved| scenario::model_of(&resolved.scenarios[0].1, &mut problems));
    Ok(problems.or_ok(model)?)
}
