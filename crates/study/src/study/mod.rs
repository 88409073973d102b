//! From a file to a checked study. Every mistake is found here, before any work.

mod additions;
mod arrays;
mod keys;

mod resolve;

mod set;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use limiar_analysis::drivers::DRIVERS;
use limiar_analysis::{Experiment, Size, Topic, Warnings, model_of, seed};
use limiar_lattice::Lattice;
use limiar_model::document::{Problems, Table as Settings};
use limiar_model::{Dynamics, Model};
use limiar_ode::Solver;
use limiar_report::Settings as Figures;

pub(crate) use keys::{NOT_IN_SCENARIOS, top_level};
pub(crate) use resolve::keep_known;
pub(crate) use set::assignment;

use crate::error::Error;
use crate::folder::{Manifest, relative};
use crate::source::{NamedFiles, Source};
use resolve::Resolved;

/// A study without mistakes, ready to run.
#[derive(Clone)]
pub struct Study {
    pub(crate) name: String,
    /// The file that it was read from.
    pub(crate) path: Option<PathBuf>,
    /// The study as one file that names no model.
    pub(crate) document: Settings,
    /// Its data files.
    pub(crate) data: BTreeMap<String, Vec<u8>>,
    pub(crate) experiment: Arc<Experiment>,
    pub(crate) figures: Arc<Figures>,
    pub(crate) warnings: Warnings,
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
            let text = "the study's own figures do not fit these --set values, so the default ones are drawn";
            study.warnings.add(Topic::DefaultFigures, [text.into()]);
            return Ok(study);
        }
        Err(mistakes.into())
    }

    fn read(source: &Source, sets: &[String], with_figures: bool) -> Result<Study, Problems> {
        let (mut problems, mut files) = (Problems::default(), NamedFiles::new(source));
        let study =
            Resolved::new(source, sets, &mut files, &mut problems).and_then(|mut resolved| {
                if !with_figures {
                    resolved.presentation.remove("figure");
                }
                Self::new(source, resolved, files, &mut problems)
            });
        problems.or_ok(study).map_err(keys::explain_misplaced)
    }

    fn new(
        source: &Source,
        mut resolved: Resolved,
        mut files: NamedFiles,
        problems: &mut Problems,
    ) -> Option<Study> {
        let document = resolved.document();
        arrays::write_out(&mut resolved, &mut files, problems)?;
        let mut presentation = resolved.presentation.checked(&top_level(), problems);
        let mut notes = std::mem::take(&mut files.notes);
        let experiment = Experiment::new(&resolved.scenarios, &mut files, &mut notes, problems)?;
        let mut warnings = Warnings::default();
        warnings.add(Topic::Study, notes);
        // A study without a title of its own has its model's.
        if let Some(title) = document.entry("title") {
            presentation.insert(title.clone());
        }
        Some(Study {
            name: source.name.clone(),
            path: source.path.clone(),
            document,
            data: files.data,
            figures: Arc::new(Figures::read(&presentation, &experiment, problems)),
            experiment: Arc::new(experiment),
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
        self.warnings.texts()
    }

    /// An estimate of what a run takes.
    pub fn size(&self) -> Size {
        self.experiment.size()
    }

    /// The same, after up to about a second spent on points whose work cannot be foreseen.
    pub fn timed_size(&self) -> Size {
        self.experiment.timed_size()
    }

    /// The names of the data files that it reads.
    pub fn data_files(&self) -> impl Iterator<Item = &str> {
        self.data.keys().map(String::as_str)
    }

    /// The part of a manifest for `folder` that is known before the run.
    pub(crate) fn manifest(&self, folder: &Path) -> Manifest {
        let mut substance = self.document.clone();
        substance
            .entries
            .retain(|entry| !keys::PRESENTATION.contains(&entry.name.as_str()));
        let model = &self.experiment.scenarios[0].model;
        Manifest {
            name: self.name.clone(),
            source: self.path.as_deref().and_then(|path| relative(path, folder)),
            seed: seed(model, &model.defaults()),
            ..Manifest::new(&self.document, &substance, &self.data)
        }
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
    let mut problems = Problems::default();
    let mut files = NamedFiles::new(source);
    let Some(resolved) = Resolved::new(source, sets, &mut files, &mut problems) else {
        return Err(problems.into());
    };
    let mut tables = DRIVERS.iter().map(|driver| driver.name).chain(["analysis"]);
    if tables.any(|name| {
        resolved
            .scenarios
            .iter()
            .any(|one| one.whole.get(name).is_some())
    }) {
        return Ok(Checked::Study(Study::load(source, sets)?.into()));
    }
    let model = first_model(&resolved, &mut files, &mut problems);
    // In a study it is the analysis that reads these tables.
    if model.is_lattice() {
        Lattice::read(&model, &mut problems);
    } else if model.dynamics() == Dynamics::Flow {
        Solver::read(&model, &mut problems);
    }
    Ok(Checked::Model(
        problems
            .or_ok(Some(model))
            .map_err(keys::explain_misplaced)?
            .into(),
    ))
}

/// The model in a model file, or in a study's first scenario.
pub fn load_model(source: &Source, sets: &[String]) -> Result<Model, Error> {
    let mut problems = Problems::default();
    let mut files = NamedFiles::new(source);
    let model = Resolved::new(source, sets, &mut files, &mut problems)
        .map(|resolved| first_model(&resolved, &mut files, &mut problems));
    Ok(problems.or_ok(model)?)
}

fn first_model(resolved: &Resolved, files: &mut NamedFiles, problems: &mut Problems) -> Model {
    let notation = arrays::read(&resolved.scenarios[0].whole, files, problems);
    model_of(notation.written(), problems)
}
