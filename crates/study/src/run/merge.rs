//! Joins the folders of a study's shards into that of a single run.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use limiar_analysis::{Account, Plan, Progress, Tally, Topic};
use limiar_model::document::{Place, Problems};
use limiar_table::{OnFile, words};

use super::finish::finish;
use super::{Outcome, RunOptions, open};
use crate::error::Error;
use crate::folder::{Folder, Manifest, Shard};
use crate::source::Source;
use crate::study::Study;

/// Joins finished shards. The result is the folder that one run of the whole study gives.
pub fn merge(
    shards: &[PathBuf],
    options: &RunOptions,
    progress: &(dyn Fn(Progress<'_>) + Sync),
) -> Result<Outcome, Error> {
    let shards = gather(shards, &options.out)?;
    let (first, described) = &shards[0];
    let study = Study::load(&Source::saved(described, first)?, &[])?;
    let folder = open(&study, &options.out)?;
    progress(Progress::Stage("joining the tables"));
    let (mut tables, mut tally) = (folder.tables(), Tally::default());
    let mut incomplete = BTreeSet::new();
    for (shard, described) in &shards {
        let schemas = &study.experiment.schemas;
        for schema in schemas.tables.iter().chain(schemas.trials()) {
            if !tables.join(schema, &described.tables(shard))? {
                incomplete.insert(format!("{}.csv", schema.name));
            }
        }
        tally.add(&described.account.tally);
        for name in described.files.keys().filter(|n| !n.ends_with(".csv")) {
            let path = shard.join(name);
            folder.write(name, &fs::read(&path).on("read", &path)?)?;
        }
    }
    // Some were on the files and the `--set` values, which a manifest no longer shows.
    let mut warnings = described.account.warnings.clone();
    warnings.retain(|topic| topic != Topic::Points);
    let older = (!incomplete.is_empty()).then(|| {
        format!(
            "an earlier Limiar wrote some of the shards, so what is new in {} is empty for their points; run them again to fill it",
            words::list(&Vec::from_iter(incomplete))
        )
    });
    warnings.add(Topic::Study, older);
    let mut manifest = study.manifest(&folder.root);
    manifest.account = Account::new(tally, warnings);
    let plan = Plan::new(&study.experiment, progress, &options.cancel);
    plan.conclude(&mut tables, &mut manifest.account)?;
    finish(&study, &folder, manifest, &tables, options, progress)
}

/// Every shard in order, or all that is wrong with the set.
fn gather<'a>(folders: &'a [PathBuf], out: &Path) -> Result<Vec<(&'a Path, Manifest)>, Error> {
    let mut problems = Problems::default();
    let mut refuse =
        |message: String, hint: &str| _ = problems.add(&Place::default(), message).hint(hint);
    let found = finished(folders, out, &mut refuse)?;
    // The study that most shards belong to is the one that is meant.
    let identity =
        |entry: &(&Path, Manifest, Shard)| (entry.1.fingerprint.clone(), entry.2.count());
    let identities: Vec<(String, usize)> = found.iter().map(identity).collect();
    let votes = |one: &&(String, usize)| identities.iter().filter(|other| other == one).count();
    let (fingerprint, count) = identities
        .iter()
        .rev()
        .max_by_key(votes)
        .cloned()
        .unwrap_or_default();
    let mut slots: Vec<Option<(&Path, Manifest)>> = vec![None; count.min(Shard::MAX)];
    for (folder, manifest, shard) in found {
        let name = folder.display();
        let slot = slots
            .get_mut(shard.index().wrapping_sub(1))
            .filter(|_| shard.count() == count);
        match slot {
            _ if manifest.fingerprint != fingerprint => refuse(
                format!(
                    "{name} is foreign: its study, model or data differ from the other shards'"
                ),
                "run it again with the same study, or leave it out",
            ),
            None => refuse(
                format!("{name} is foreign: it is shard {shard}, and the others are of {count}"),
                "leave it out",
            ),
            Some(Some((other, _))) => refuse(
                format!("shard {shard} is repeated: {} and {name}", other.display()),
                "name it once",
            ),
            Some(slot) => {
                if let Some(file) = manifest.damaged(folder) {
                    refuse(
                        format!("{file} of shard {shard} in {name} is missing or changed"),
                        "run that shard again",
                    );
                }
                *slot = Some((folder, manifest));
            }
        }
    }
    let missing: Vec<String> = (1..)
        .zip(&slots)
        .filter(|slot| slot.1.is_none())
        .map(|slot| format!("{}/{count}", slot.0))
        .collect();
    match missing.len() {
        0 if folders.is_empty() => refuse(
            "there is nothing to merge".into(),
            "name the shards' folders",
        ),
        0 => {}
        1 => refuse(
            format!("shard {} is missing", missing[0]),
            "run it, and name its folder too",
        ),
        _ => refuse(
            format!("shards {} are missing", words::list(&missing)),
            "run them, and name their folders too",
        ),
    }
    Ok(problems.or_ok(Some(slots.into_iter().flatten().collect()))?)
}

/// The folders that hold a finished shard.
fn finished<'a>(
    folders: &'a [PathBuf],
    out: &Path,
    refuse: &mut dyn FnMut(String, &str),
) -> Result<Vec<(&'a Path, Manifest, Shard)>, Error> {
    let mut found: Vec<(&Path, Manifest, Shard)> = Vec::new();
    for folder in folders {
        let name = folder.display();
        match Manifest::of(folder)?.and_then(|manifest| Some((manifest.shard?, manifest))) {
            _ if folder
                .canonicalize()
                .is_ok_and(|path| out.canonicalize().is_ok_and(|out| out == path)) =>
            {
                refuse(
                    format!("{name} is both a shard and the output"),
                    "merge into a folder of its own",
                );
            }
            Some((shard, manifest)) => found.push((folder, manifest, shard)),
            None if Folder::is_unfinished(folder) => {
                refuse(
                    format!("{name} is unfinished"),
                    "run its command again: it goes on where it stopped",
                );
            }
            None if folder.is_dir() => refuse(
                format!("{name} holds no shard"),
                "name the folders of `limiar run --shard I/N`",
            ),
            None => refuse(
                format!("{name} does not exist"),
                "run that shard, or leave the folder out",
            ),
        }
    }
    Ok(found)
}
