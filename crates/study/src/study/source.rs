//! Where a study's text comes from, and the files that it names.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use limiar_model::builtin;
use limiar_model::document::{Item, Place, Problems, Table};

use super::limits::MAX_STUDY_BYTES;
use crate::error::Error;
use crate::folder::Manifest;
use crate::words;

/// Files that are embedded in a program, by file name.
pub type Bundle = &'static [(&'static str, &'static [u8])];

/// A study or a model that has not been read yet.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    /// What messages call the file.
    pub(super) label: String,
    pub(super) text: String,
    pub(super) path: Option<PathBuf>,
    /// The files that it may name, if they do not lie on disk.
    pub(super) stored: Option<BTreeMap<String, Vec<u8>>>,
}

fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    let too_large = || format!("it passes the limit of {} MiB for such a file", limit >> 20);
    let file = fs::File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|data| data.len() > limit as u64) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| error.to_string())?;
    if bytes.len() > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// The TOML in the bytes of a study, a model or an XPPAUT file.
fn toml_text(name: &Path, bytes: &[u8]) -> Result<String, Problems> {
    let mut problems = Problems::default();
    let label = name.display().to_string();
    let text = limiar_input::decode(bytes).map_err(|error| {
        let problem = problems.add(&Place::default(), format!("{label}: {error}"));
        error.hint.map(|hint| problem.hint(hint));
    });
    problems.or_ok(text.ok())
}

impl Source {
    /// A study given as text. The files that it names lie in the working folder.
    pub fn text(name: &str, text: &str) -> Source {
        Source {
            name: name.to_owned(),
            label: name.to_owned(),
            text: text.to_owned(),
            path: None,
            stored: None,
        }
    }

    /// A study, a model, an XPPAUT file, a manifest, or an output folder with a manifest.
    pub fn file(path: &Path) -> Result<Source, Error> {
        if path.is_dir() {
            return Manifest::read(&path.join(Manifest::FILE))?.source(path);
        } else if path
            .extension()
            .is_some_and(|extension| extension == "json")
        {
            return Manifest::read(path)?.source(path.parent().unwrap_or(path));
        }
        let bytes = read_file(path, MAX_STUDY_BYTES).map_err(|why| {
            Error::input(
                format!("cannot read {}: {why}", path.display()),
                "give the path of a study or a model",
            )
        })?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Source {
            label: path.display().to_string(),
            path: Some(path.to_owned()),
            ..Source::text(&name, &toml_text(path, &bytes)?)
        })
    }

    /// The file `<name>.toml` of a bundle, or else the built-in model of that name.
    pub fn bundled(name: &str, bundle: Bundle) -> Option<Source> {
        let file = bundle
            .iter()
            .find(|file| file.0.strip_suffix(".toml") == Some(name));
        let text = file
            .and_then(|file| str::from_utf8(file.1).ok())
            .or(builtin::text(name))?;
        let stored = bundle
            .iter()
            .map(|(name, bytes)| (name.to_string(), bytes.to_vec()));
        Some(Source::stored(name, text, stored.collect(), None))
    }

    pub(crate) fn stored(
        name: &str,
        text: &str,
        files: BTreeMap<String, Vec<u8>>,
        path: Option<PathBuf>,
    ) -> Source {
        Source {
            path,
            stored: Some(files),
            ..Source::text(name, text)
        }
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    /// The study's TOML.
    pub fn contents(&self) -> &str {
        &self.text
    }
}

/// Reads the files that a study names, and remembers the data among them.
pub struct Inputs {
    stored: Option<BTreeMap<String, Vec<u8>>>,
    /// Data files by the name that the study gives them.
    pub data: BTreeMap<String, Vec<u8>>,
}

impl Inputs {
    pub fn new(source: &Source) -> Self {
        Self {
            stored: source.stored.clone(),
            data: BTreeMap::new(),
        }
    }

    fn bytes(&self, item: &Item, limit: usize) -> Result<(PathBuf, Vec<u8>), String> {
        let name = item.text().ok_or("it must be a path in quotes")?;
        if let Some(stored) = &self.stored {
            let bytes = stored.get(name).ok_or("it is not stored with the study")?;
            return Ok((name.into(), bytes.clone()));
        }
        let beside = Path::new(item.place.file().unwrap_or_default()).parent();
        let path = beside.unwrap_or(Path::new("")).join(name);
        read_file(&path, limit).map(|bytes| (path, bytes))
    }

    pub fn data(&mut self, item: &Item, problems: &mut Problems) -> Option<Vec<u8>> {
        let name = item.text().unwrap_or_default();
        let (why, hint) = match self.bytes(item, limiar_input::MAX_FILE_BYTES) {
            Ok((_, bytes))
                if *self
                    .data
                    .entry(name.into())
                    .or_insert_with(|| bytes.clone())
                    == bytes =>
            {
                return Some(bytes);
            }
            Ok(_) => (
                "another file of the study has the same name".into(),
                "rename one of them",
            ),
            Err(why) => (
                why,
                "a path starts from the folder of the file in which it is written",
            ),
        };
        problems
            .add(&item.place, format!("cannot read `{name}`: {why}"))
            .hint(hint);
        None
    }

    /// The tables of the model file that `item` names.
    pub fn model(&self, item: &Item, problems: &mut Problems) -> Option<Table> {
        let name = item.text().unwrap_or_default();
        match self.bytes(item, MAX_STUDY_BYTES) {
            Ok((path, bytes)) => {
                let text = toml_text(&path, &bytes)
                    .map_err(|found| problems.append(found))
                    .ok()?;
                return Table::parse(&path.display().to_string(), &text, problems);
            }
            Err(why) if name.contains(['.', '/', '\\']) => {
                (problems.add(
                    &item.place,
                    format!("cannot read the model `{name}`: {why}"),
                ))
                .hint("a path starts from the folder of the file in which it is written");
            }
            Err(_) => (problems.add(&item.place, format!("there is no built-in model `{name}`")))
                .suggest(name, builtin::names()),
        }
        None
    }
}
