//! The output folder. New files are made in a hidden working folder and replace the old ones only
//! when all are complete. Only files that the old manifest lists, unchanged, are ever removed.

mod disk;
mod journal;
mod json;
mod manifest;
mod record;
mod shard;
mod swap;

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use limiar_table::{CsvFolder, FileError, OnFile};

pub(crate) use disk::relative;

pub(crate) use journal::CheckpointFile;
pub use manifest::FORMAT_VERSION;
pub(crate) use manifest::Manifest;

pub use shard::Shard;

use crate::error::Error;
use disk::{exists, hash_file, is_inside, make_folder, set_aside, sync_files};
use swap::Swap;

/// Where a failed run goes when the folder holds the results of a good one.
const FAILED: &str = "failed";
const WORK: &str = ".limiar";

/// An output folder that no other run is using.
pub(crate) struct Folder {
    pub root: PathBuf,
    /// Holds the lock, the checkpoints and the stage.
    pub work: PathBuf,
    /// Where the new files are made.
    pub stage: PathBuf,
    /// The results that are there now.
    pub earlier: Option<Manifest>,
    _lock: File,
}

impl Folder {
    /// Takes the folder, unless another run has it.
    pub fn open(root: &Path) -> Result<Folder, Error> {
        if exists(root) && !root.is_dir() {
            return Err(Error::input(
                format!("{} is not a folder", root.display()),
                "choose another with --out",
            ));
        }
        let work = root.join(WORK);
        make_folder(root)
            .and_then(|()| fs::create_dir_all(&work))
            .on("make the folder", root)?;
        let path = work.join("lock");
        let lock = File::create(&path).on("write in", root)?;
        // A file system without locks answers with another error, and is used all the same.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) || !exists(&path) {
            return Err(Error::Failed(format!(
                "another run is using {}; wait for it, or choose another folder with --out",
                root.display()
            )));
        }
        let mut folder = Folder {
            root: root.to_owned(),
            stage: work.join("stage"),
            work,
            earlier: None,
            _lock: lock,
        };
        if let Some(swap) = Swap::pending(&folder) {
            swap.carry_out(&folder).on("finish the last run in", root)?;
        }
        folder.earlier = Manifest::of(root)?;
        drop(fs::remove_dir_all(&folder.stage));
        fs::create_dir(&folder.stage).on("write in", root)?;
        Ok(folder)
    }

    /// Whether a folder holds the checkpoint of a run.
    pub fn is_unfinished(root: &Path) -> bool {
        !journal::all(&root.join(WORK)).is_empty()
    }

    /// Refuses if one of these names is taken by a file that Limiar did not write.
    pub fn claim(&self, names: &[String]) -> Result<(), Error> {
        claim(&self.root, self.earlier.as_ref(), names)
    }

    /// The stage, as a place for tables.
    pub fn tables(&self) -> CsvFolder {
        let (path, rows) = (self.stage.clone(), BTreeMap::new());
        CsvFolder { path, rows }
    }

    /// Adds a file to the stage.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), FileError> {
        let path = self.stage.join(name);
        let inside = if is_inside(name) {
            Ok(())
        } else {
            Err(io::Error::other("it is outside the folder"))
        };
        inside
            .and_then(|()| fs::create_dir_all(path.parent().unwrap_or(&self.stage)))
            .and_then(|()| fs::write(&path, bytes))
            .on("write", &path)
    }

    /// Puts the staged files in the place of the earlier results. Those that `manifest` already
    /// lists stay. Returns the folder that they are in, and notes for the user.
    pub fn commit(&self, manifest: &mut Manifest) -> Result<(PathBuf, Vec<String>), Error> {
        let into_failed = manifest.account.is_failure
            && manifest.files.is_empty()
            && self.earlier.as_ref().is_some_and(|m| !m.account.is_failure);
        let target = self.target(into_failed);
        let earlier = if into_failed {
            Manifest::of(&target)?
        } else {
            self.earlier.clone()
        };
        let staged = self.staged().on("read", &self.stage)?;
        let mut place: Vec<String> = staged.keys().cloned().collect();
        claim(&target, earlier.as_ref(), &place)?;

        let (mut remove, mut notes) = (vec![Manifest::FILE.to_owned()], Vec::new());
        let earlier = earlier.unwrap_or_default();
        for name in earlier.files.keys() {
            let path = target.join(name);
            if !is_inside(name) || !exists(&path) || manifest.files.contains_key(name) {
                continue;
            } else if earlier.is_unchanged(&target, name) {
                remove.push(name.clone());
            } else if staged.contains_key(name) {
                let aside = set_aside(&path).on("move aside", &path)?;
                notes.push(format!(
                    "{} had been edited, and is kept as {}",
                    path.display(),
                    aside.display()
                ));
            }
        }
        if !into_failed {
            remove.extend(self.files_of_failed_run());
        }

        manifest.files.extend(staged);
        let json = serde_json::to_string_pretty(manifest)
            .map_err(io::Error::other)
            .on("write", &target)?;
        self.write(Manifest::FILE, (json + "\n").as_bytes())?;
        place.push(Manifest::FILE.to_owned());
        // The old results and the checkpoint go next.
        sync_files(&self.stage, &place).on("write in", &self.stage)?;
        let swap = Swap {
            into_failed,
            remove,
            place,
        };
        swap.carry_out(self).on("write in", &target)?;
        Ok((target, notes))
    }

    fn target(&self, into_failed: bool) -> PathBuf {
        match into_failed {
            true => self.root.join(FAILED),
            false => self.root.clone(),
        }
    }

    /// What an earlier failed run put beside the results, and the next run takes away.
    fn files_of_failed_run(&self) -> Vec<String> {
        let folder = self.root.join(FAILED);
        let run = Manifest::of(&folder).ok().flatten();
        let Some(run) = run.filter(|run| run.account.is_failure) else {
            return Vec::new();
        };
        (run.files.keys().map(String::as_str))
            .filter(|name| run.is_unchanged(&folder, name))
            .chain([Manifest::FILE])
            .map(|name| format!("{FAILED}/{name}"))
            .collect()
    }

    /// The hash of each staged file.
    fn staged(&self) -> io::Result<BTreeMap<String, String>> {
        let (mut files, mut pending) = (BTreeMap::new(), vec![String::new()]);
        while let Some(prefix) = pending.pop() {
            for entry in fs::read_dir(self.stage.join(&prefix))? {
                let entry = entry?;
                let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
                if entry.file_type()?.is_dir() {
                    pending.push(name + "/");
                    continue;
                }
                files.insert(name, hash_file(&entry.path())?);
            }
        }
        Ok(files)
    }
}

/// Leaves nothing behind but checkpoints, and a swap that could not be finished.
impl Drop for Folder {
    fn drop(&mut self) {
        if !exists(&Swap::path(self)) {
            drop(fs::remove_dir_all(&self.stage));
        }
        drop(fs::remove_file(self.work.join("lock")));
        drop(fs::remove_dir(&self.work));
    }
}

fn claim(folder: &Path, earlier: Option<&Manifest>, names: &[String]) -> Result<(), Error> {
    let is_ours = |name: &String| earlier.is_some_and(|manifest| manifest.files.contains_key(name));
    match names
        .iter()
        .find(|name| exists(&folder.join(name)) && !is_ours(name))
    {
        Some(name) => Err(Error::input(
            format!(
                "{} is in the way, and Limiar did not write it",
                folder.join(name).display()
            ),
            "move it, or choose another folder with --out",
        )),
        None => Ok(()),
    }
}
