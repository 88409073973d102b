//! Draws an output folder's figures and report again, from its tables.

use std::path::Path;

use limiar_analysis::Topic;
use limiar_model::document::{Problems, Shape, Table};
use limiar_report::Settings;

use super::Outcome;
use super::finish::{REPORT, commit, present};
use crate::error::Error;
use crate::folder::{Folder, Manifest};
use crate::source::Source;
use crate::study::{Study, assignment, keep_known};

/// The keys that are taken from the study's file as it is now.
const CURRENT: [&str; 3] = ["title", "figure", "preset"];

/// Redraws without running the points again. The figure settings come from `settings` if it is given,
/// else from the study's file if that is still there, else from the manifest. `sets` are as for `--set`.
pub fn redraw(out: &Path, settings: Option<&Source>, sets: &[String]) -> Result<Outcome, Error> {
    let mut manifest = Manifest::read(&out.join(Manifest::FILE))?;
    if let Some(shard) = manifest.shard {
        let message = format!("{} holds only shard {shard}", out.display());
        return Err(Error::input(message, "join the shards with `limiar merge`"));
    }
    let folder = Folder::open(out)?;
    let mut study = Study::load(&Source::saved(&manifest, out)?, &[])?;

    // These are about this redrawing, so the manifest does not keep them.
    let mut notes = edited_tables(&manifest, out);
    let current = match (settings, &study.path) {
        (Some(settings), _) => Some(settings.clone()),
        (None, Some(path)) if path.is_file() => Some(Source::file(path)?),
        (None, Some(path)) => {
            notes.push(format!(
                "{} is not there, so the figure settings are those saved with the results; name the study's file with --study",
                path.display()
            ));
            None
        }
        (None, None) => None,
    };
    let sound = current
        .as_ref()
        .and_then(|file| Study::load(file, &[]).ok());
    let differs = sound.is_some_and(|now| now.fingerprint() != manifest.fingerprint);
    let tables = manifest.tables(out);
    let had_defaults = (manifest.account.warnings.iter()).any(|old| old.0 == Topic::DefaultFigures);
    let mut keeps_defaults = had_defaults && current.is_none();
    if let Err(mut problems) = restyle(&mut study, current.as_ref(), sets, true) {
        keeps_defaults =
            differs && had_defaults && restyle(&mut study, current.as_ref(), sets, false).is_ok();
        if !keeps_defaults {
            if differs {
                (problems.add(
                    &Default::default(),
                    "the saved tables are those of another version of the study",
                ))
                .hint(format!(
                    "run it again, or draw as before with --study {}",
                    out.display()
                ));
            }
            return Err(problems.into());
        }
    }
    if let Some(file) = current.filter(|_| differs) {
        notes.push(format!(
            "the tables were not computed from {} as it is now, but from an earlier version or with --set; only its title, preset and figures are used",
            file.label
        ));
    }

    manifest.study = study.manifest(out).study;
    manifest
        .files
        .retain(|name, _| !name.starts_with("figures/") && name != REPORT);
    keeps_defaults &= study.document.get("figure").is_none();
    (manifest.account.warnings).retain(|topic| topic != Topic::DefaultFigures || keeps_defaults);
    present(&study, &folder, &mut manifest, &tables, true)?;
    let mut outcome = commit(&study, &folder, manifest)?;
    outcome.warnings.append(&mut notes);
    Ok(outcome)
}

fn edited_tables(manifest: &Manifest, out: &Path) -> Vec<String> {
    (manifest.tables.keys().map(|table| format!("{table}.csv")))
        .filter(|name| out.join(name).exists() && !manifest.is_unchanged(out, name))
        .map(|name| format!("{name} has been edited since the run, and is used as it is now"))
        .collect()
}

/// Gives a study the [`CURRENT`] keys of a file, and then those of `sets`.
fn restyle(
    study: &mut Study,
    file: Option<&Source>,
    sets: &[String],
    with_figures: bool,
) -> Result<(), Problems> {
    let mut problems = Problems::default();
    if let Some(file) = file {
        let mut file = Table::parse(&file.label, &file.text, &mut problems).unwrap_or_default();
        keep_known(&mut file, &mut problems);
        for key in CURRENT {
            match file.remove(key).filter(|_| with_figures || key != "figure") {
                Some(entry) => study.document.insert(entry),
                None if key != "title" => drop(study.document.remove(key)),
                None => {}
            }
        }
    }
    for set in sets {
        match assignment(set, &mut problems) {
            Some(set) if CURRENT.contains(&set.name.as_str()) => study.document.insert(set),
            Some(set) => {
                let message = format!("`{}` cannot change without a new run", set.name);
                problems
                    .add(&set.place, message)
                    .suggest(&set.name, CURRENT);
            }
            None => {}
        }
    }
    // A title that is not text would make the new manifest unreadable.
    if let Some(title) = study.document.get_mut("title") {
        title.conform("title", Shape::Text, &mut problems);
    }
    study.figures = Settings::read(&study.document, &study.experiment, &mut problems).into();
    problems.or_ok(Some(()))
}
