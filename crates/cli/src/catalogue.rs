//! Finding, listing and copying out the built-in models and the bundled studies.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use limiar::bundled;
use limiar::model::builtin;
use limiar::model::document::{Problems, Table, suggest};
use limiar::study::{Error, Source};

use crate::terminal::{cannot_write, say};

/// A hint at the bundled study or built-in model that a name is probably a slip for.
fn near(name: &str) -> Option<String> {
    let names = bundled::studies()
        .map(|study| study.1)
        .chain(builtin::names());
    suggest(name.trim_end_matches(".toml"), names).map(|near| format!("did you mean `{near}`?"))
}

/// A file if there is one by this name, else a bundled study or a built-in model.
pub fn find(name: &Path) -> Result<Source, Error> {
    let text = name.to_string_lossy();
    if let Some(source) = bundled::source(&text).filter(|_| !name.is_file()) {
        return Ok(source);
    }
    let near = near(&text);
    let means_a_file =
        name.with_extension("toml").exists() || (near.is_none() && text.contains(['.', '/', '\\']));
    if name.exists() || means_a_file {
        return Source::file(name);
    }
    Err(Error::input(
        format!("there is no file, bundled study or built-in model `{text}`"),
        near.unwrap_or("`limiar list` shows the built-in models and the bundled studies".into()),
    ))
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
fn create(path: &Path, bytes: &[u8], may_exist: bool) -> Result<(), Error> {
    match File::create_new(path).and_then(|mut file| file.write_all(bytes)) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(cannot_write(path)(error)),
        Err(_) if may_exist && std::fs::read(path).is_ok_and(|there| there == bytes) => Ok(()),
        Err(_) => Err(Error::input(
            format!("{} already exists, and is left as it is", path.display()),
            "choose another place with --out",
        )),
    }
}

pub fn new(name: &str, out: Option<PathBuf>) -> Result<(), Error> {
    let source = bundled::source(name).ok_or_else(|| {
        let general =
            "copy one from `limiar list` under your own name: limiar new pest --out mine.toml";
        Error::input(
            format!("there is no bundled study or built-in model `{name}`"),
            near(name).unwrap_or(general.into()),
        )
    })?;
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
