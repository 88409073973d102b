//! Finding, listing and copying out the built-in models and the bundled studies.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use limiar::bundled;
use limiar::model::builtin;
use limiar::model::document::{Problems, Table, suggest};
use limiar::study::{Error, Source};

use crate::terminal::say;

fn unknown(name: &str, what: &str) -> Error {
    let names = bundled::studies()
        .map(|study| study.1)
        .chain(builtin::names());
    let hint = match suggest(name.trim_end_matches(".toml"), names) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`limiar list` shows the built-in models and the bundled studies".into(),
    };
    Error::input(format!("there is no {what} `{name}`"), hint)
}

/// A file if there is one by this name, else a bundled study or a built-in model.
pub fn find(name: &Path) -> Result<Source, Error> {
    let text = name.to_string_lossy();
    match bundled::source(&text).filter(|_| !name.is_file()) {
        Some(source) => Ok(source),
        None if name.exists() => Source::file(name),
        None => Err(unknown(&text, "file, bundled study or built-in model")),
    }
}

pub fn list() {
    let models = builtin::names().map(|name| ("Models".to_owned(), name));
    let studies = bundled::studies().map(|(topic, name)| (format!("Studies: {topic}"), name));
    let entries: Vec<(String, &str)> = models.chain(studies).collect();
    let width = entries.iter().map(|entry| entry.1.len()).max().unwrap_or(0);
    for group in entries.chunk_by(|a, b| a.0 == b.0) {
        say(&group[0].0);
        for (_, name) in group {
            let file = bundled::source(name)
                .and_then(|file| Table::parse(name, file.contents(), &mut Problems::default()));
            say(&format!(
                "  {name:width$}  {}",
                file.unwrap_or_default().text("title").unwrap_or_default()
            ));
        }
        say("");
    }
    say("Run a study with `limiar run NAME`, or copy it out to edit with `limiar new NAME`.");
}

/// Writes a file that must not exist yet, unless it holds these very bytes and `may_exist`.
pub fn create(path: &Path, bytes: &[u8], may_exist: bool) -> Result<(), Error> {
    match File::create_new(path).and_then(|mut file| file.write_all(bytes)) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(Error::Failed(format!(
            "cannot write {}: {error}",
            path.display()
        ))),
        Err(_) if may_exist && std::fs::read(path).is_ok_and(|there| there == bytes) => Ok(()),
        Err(_) => Err(Error::input(
            format!("{} already exists, and is left as it is", path.display()),
            "choose another place with --out",
        )),
    }
}

pub fn new(name: &str, out: Option<PathBuf>) -> Result<(), Error> {
    let source =
        bundled::source(name).ok_or_else(|| unknown(name, "bundled study or built-in model"))?;
    let path = out.unwrap_or_else(|| format!("{name}.toml").into());
    for (name, bytes) in bundled::files_named_in(source.contents()) {
        let beside = path.with_file_name(name);
        create(&beside, bytes, true)?;
        say(&format!("Wrote {}", beside.display()));
    }
    create(&path, source.contents().as_bytes(), false)?;
    let path = path.display();
    say(&match builtin::text(name) == Some(source.contents()) {
        true => format!(
            "Wrote {path}. Add an [analysis] to it, or name it in a study: model = \"{path}\""
        ),
        false => format!("Wrote {path}. Edit it, then: limiar run {path}"),
    });
    Ok(())
}
