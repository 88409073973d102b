//! Where a study's text comes from, and the files that it names.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use limiar_analysis::DataFiles;
use limiar_model::builtin;
use limiar_model::document::{Item, Place, Problems, Table, suggest};

use crate::error::Error;
use crate::folder::Manifest;

const MAX_STUDY_BYTES: usize = 4 << 20;

/// Files that are embedded in a program, by file name.
pub type Bundle = &'static [(&'static str, &'static [u8])];

/// A study or a model that has not been read yet.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    /// What messages call the file.
    pub(crate) label: String,
    pub(crate) text: String,
    pub(crate) path: Option<PathBuf>,
    notes: Vec<String>,
    /// The files that it may name, if they do not lie on disk.
    pub(crate) stored: Option<BTreeMap<String, Vec<u8>>>,
    /// Whether it comes from a manifest, and so has been run as it is.
    pub(crate) is_saved: bool,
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

/// A hint at the file that a missing one is probably a slip for, such as one with a hidden `.txt`.
/// It is never the file `asker`, which names the missing one.
fn near(path: &Path, asker: Option<&str>) -> Option<String> {
    let name = path.file_name().filter(|_| !path.exists())?.to_str()?;
    let entries = fs::read_dir(Path::new(".").join(path.parent()?))
        .ok()?
        .flatten();
    let mut names: Vec<String> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.retain(|name| asker.map(Path::new) != Some(&path.with_file_name(name)));
    names.sort();
    let names = || names.iter().map(String::as_str);
    let longer =
        [".toml", ".txt", ".toml.txt", ".ode", ".csv"].map(|ending| format!("{name}{ending}"));
    let found = names().find(|other| longer.iter().any(|longer| longer == other));
    Some(format!(
        "did you mean `{}`?",
        found.or_else(|| suggest(name, names()))?
    ))
}

/// Reads the bytes of a study, a model or an XPPAUT file as TOML. One that `is_base` is built upon.
fn translate(path: &Path, bytes: &[u8], is_base: bool) -> Result<Source, Problems> {
    let label = path.display().to_string();
    let refuse = |text: &str, errors: Vec<limiar_input::Error>| {
        let (file, mut problems) = (Place::whole(&label, text), Problems::default());
        for error in errors {
            let line = error
                .line
                .and_then(|line| text.lines().nth(line.checked_sub(1)?));
            let problem = match line {
                Some(line) => {
                    let start = line.as_ptr().addr() - text.as_ptr().addr();
                    problems.add(&file.at(start..start + line.len()), &error.message)
                }
                None => problems.add(&Place::default(), format!("{label}: {error}")),
            };
            problem.hint = error.hint;
        }
        problems
    };
    let mut text = limiar_input::decode(bytes).map_err(|error| refuse("", vec![error]))?;
    let mut notes = Vec::new();
    if path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ode"))
    {
        let import = limiar_input::import_xppaut(&text).map_err(|errors| refuse(&text, errors))?;
        notes.extend(import.notes.iter().map(|note| format!("{label}: {note}")));
        text = if is_base {
            import.written_out
        } else {
            import.model
        };
    }
    Ok(Source {
        label,
        path: Some(path.to_owned()),
        notes,
        ..Source::text(
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            &text,
        )
    })
}

impl Source {
    /// A study given as text. The files that it names lie in the working folder.
    pub fn text(name: &str, text: &str) -> Source {
        Source {
            name: name.to_owned(),
            label: name.to_owned(),
            text: text.to_owned(),
            path: None,
            notes: Vec::new(),
            stored: None,
            is_saved: false,
        }
    }

    /// A study, a model, an XPPAUT file, a manifest, or an output folder with a manifest.
    pub fn file(path: &Path) -> Result<Source, Error> {
        if path.is_dir() {
            return Source::saved(&Manifest::read(&path.join(Manifest::FILE))?, path);
        } else if path
            .extension()
            .is_some_and(|extension| extension == "json")
        {
            return Source::saved(&Manifest::read(path)?, path.parent().unwrap_or(path));
        }
        let bytes = read_file(path, MAX_STUDY_BYTES).map_err(|why| {
            Error::input(
                format!("cannot read {}: {why}", path.display()),
                near(path, None).unwrap_or_else(|| {
                    let here = std::env::current_dir().unwrap_or_default();
                    format!(
                        "give the path of a study or a model, from {}",
                        here.display()
                    )
                }),
            )
        })?;
        Ok(translate(path, &bytes, false)?)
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
        Some(Source {
            stored: Some(stored.collect()),
            ..Source::text(name, text)
        })
    }

    /// The study that was run, from the manifest of `folder`.
    pub(crate) fn saved(manifest: &Manifest, folder: &Path) -> Result<Source, Error> {
        Ok(Source {
            path: manifest.source.as_ref().map(|source| folder.join(source)),
            is_saved: true,
            stored: Some(manifest.data_files()?),
            ..Source::text(&manifest.name, &manifest.document().to_string())
        })
    }

    /// Where the TOML of an XPPAUT file differs from the file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The study's TOML.
    pub fn contents(&self) -> &str {
        &self.text
    }
}

/// Reads the files that a study names, and remembers the data among them.
pub struct NamedFiles {
    stored: Option<BTreeMap<String, Vec<u8>>>,
    /// Data files by the name that the study gives them.
    pub data: BTreeMap<String, Vec<u8>>,
    /// Remarks on the files that were read.
    pub notes: Vec<String>,
}

const PATHS: &str = "a path starts from the folder of the file in which it is written";

fn path_of(item: &Item) -> PathBuf {
    let beside = Path::new(item.place.file().unwrap_or_default()).parent();
    beside
        .unwrap_or(Path::new(""))
        .join(item.text().unwrap_or_default())
}

impl NamedFiles {
    pub fn new(source: &Source) -> Self {
        Self {
            stored: source.stored.clone(),
            data: BTreeMap::new(),
            notes: source.notes.clone(),
        }
    }

    fn bytes(&self, item: &Item, limit: usize) -> Result<(PathBuf, Vec<u8>), String> {
        let name = item.text().ok_or("it must be a path in quotes")?;
        if let Some(stored) = &self.stored {
            let bytes = stored.get(name).ok_or("it is not stored with the study")?;
            return Ok((name.into(), bytes.clone()));
        }
        let path = path_of(item);
        read_file(&path, limit).map(|bytes| (path, bytes))
    }

    fn near(&self, item: &Item) -> Option<String> {
        self.stored
            .is_none()
            .then(|| near(&path_of(item), item.place.file()))?
    }

    /// The tables of the model file that `item` names.
    pub fn model(&mut self, item: &Item, problems: &mut Problems) -> Option<Table> {
        let name = item.text().unwrap_or_default();
        match self.bytes(item, MAX_STUDY_BYTES) {
            Ok((path, bytes)) => {
                let model = translate(&path, &bytes, true)
                    .map_err(|found| problems.append(found))
                    .ok()?;
                self.notes.extend(model.notes);
                return Table::parse(&model.label, &model.text, problems);
            }
            Err(why) if name.contains(['.', '/', '\\']) => {
                (problems.add(
                    &item.place,
                    format!("cannot read the model `{name}`: {why}"),
                ))
                .hint(self.near(item).unwrap_or(PATHS.into()));
            }
            Err(_) => {
                let problem =
                    problems.add(&item.place, format!("there is no built-in model `{name}`"));
                problem.suggest(name, builtin::names());
                problem.hint = self.near(item).or(problem.hint.take());
            }
        }
        None
    }
}

impl DataFiles for NamedFiles {
    fn data(&mut self, item: &Item, problems: &mut Problems) -> Option<Vec<u8>> {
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
                "rename one of them".into(),
            ),
            Err(why) => (why, self.near(item).unwrap_or(PATHS.into())),
        };
        problems
            .add(&item.place, format!("cannot read `{name}`: {why}"))
            .hint(hint);
        None
    }
}
