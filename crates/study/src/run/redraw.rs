//! Draws an output folder's figures and report again, from its tables.

use std::path::Path;

use limiar_model::document::{Problems, Table};

use super::Outcome;
use super::finish::{commit, present};
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::study::{Source, Study};
use crate::{figures, report};

/// The keys that are taken from the study's file as it is now.
const CURRENT: [&str; 3] = ["title", "figure", "preset"];

/// Redraws without computing. The figure settings come from `settings` if it is given, else from
/// the study's file if that is still there, else from the manifest. `sets` are as for `--set`.
pub fn redraw(out: &Path, settings: Option<&Source>, sets: &[String]) -> Result<Outcome, Error> {
    let mut manifest = Manifest::read(&out.join(Manifest::FILE))?;
    if let Some(shard) = manifest.shard {
        let message = format!("{} holds only shard {shard}", out.display());
        return Err(Error::input(message, "join the shards with `limiar merge`"));
    }
    let folder = Folder::open(out)?;
    let mut study = Study::load(&manifest.source(out)?, &[])?;
    let file = study
        .path
        .as_deref()
        .filter(|path| path.is_file() && settings.is_none());
    let file = file.map(Source::file).transpose()?;
    let mut problems = Problems::default();
    if let Some(current) = settings.or(file.as_ref()) {
        let current =
            Table::parse(current.label(), current.contents(), &mut problems).unwrap_or_default();
        for key in CURRENT {
            match current.entry(key) {
                Some(entry) => study.document.insert(entry.clone()),
                None if key != "title" => drop(study.document.remove(key)),
                None => {}
            }
        }
    }
    for set in sets
        .iter()
        .filter_map(|set| crate::study::assignment(set, &mut problems))
        .collect::<Vec<_>>()
    {
        if CURRENT.contains(&set.name.as_str()) {
            study.document.insert(set);
        } else {
            problems
                .add(
                    &set.place,
                    format!("`{}` cannot change without a new run", set.name),
                )
                .suggest(&set.name, CURRENT);
        }
    }
    study.figures = figures::Settings::read(
        &study.document,
        &study.layout,
        &study.scenarios,
        &mut problems,
    );
    problems.or_ok(Some(()))?;

    manifest.study = Manifest::new(&study, out, None).study;
    manifest
        .files
        .retain(|name, _| !name.starts_with("figures/") && name != report::FILE);
    manifest
        .warnings
        .retain(|warning| !warning.starts_with(figures::WARNING));
    present(&study, out, &folder, &mut manifest, true)?;
    commit(&study, &folder, manifest)
}
