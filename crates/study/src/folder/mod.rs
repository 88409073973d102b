//! The output folder. New files are made in a hidden working folder and replace the old ones only
//! when all are complete. Only files that the old manifest lists, unchanged, are ever removed.

mod journal;
mod manifest;
mod record;
mod tally;

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

pub(crate) use journal::Journal;
pub(crate) use manifest::Manifest;
pub use manifest::{FORMAT_VERSION, Shard};
pub(crate) use record::{Position, Record, Section};
pub(crate) use tally::{Tally, count};

use crate::error::{Error, OnFile};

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

/// The last step of a run, written down so that the next run can finish it after a kill.
#[derive(Serialize, Deserialize)]
struct Swap {
    into_failed: bool,
    remove: Vec<String>,
    place: Vec<String>,
}

/// The hash that a manifest lists for a file.
pub(crate) fn hash_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher) = (File::open(path)?, xxhash_rust::xxh3::Xxh3::new());
    let mut buffer = vec![0; 1 << 18];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(format!("{:016x}", hasher.digest())),
            length => hasher.update(&buffer[..length]),
        }
    }
}

/// Writes a file whole or not at all.
pub(crate) fn write_atomically(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    let draft = path.with_extension("draft");
    let mut file = File::create(&draft)?;
    parts.iter().try_for_each(|part| file.write_all(part))?;
    file.sync_data()?;
    fs::rename(draft, path)
}

/// Whether a path from a manifest or a study stays inside the folder.
pub(crate) fn is_inside(name: &str) -> bool {
    Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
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
        fs::create_dir_all(&work).on("make the folder", root)?;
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
        folder.swap().on("finish the last run in", root)?;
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

    /// Adds a file to the stage.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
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
        let into_failed = manifest.failed
            && manifest.files.is_empty()
            && self.earlier.as_ref().is_some_and(|m| !m.failed);
        let target = if into_failed {
            self.root.join(FAILED)
        } else {
            self.root.clone()
        };
        let earlier = if into_failed {
            Manifest::of(&target)?
        } else {
            self.earlier.clone()
        };
        let staged = self.staged().on("read", &self.stage)?;
        let mut place: Vec<String> = staged.keys().cloned().collect();
        claim(&target, earlier.as_ref(), &place)?;

        let (mut remove, mut notes) = (vec![Manifest::FILE.to_owned()], Vec::new());
        for (name, hash) in earlier.iter().flat_map(|earlier| &earlier.files) {
            let path = target.join(name);
            if !is_inside(name) || !exists(&path) || manifest.files.contains_key(name) {
                continue;
            } else if hash_file(&path).is_ok_and(|now| now == *hash) {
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
        if !into_failed && let Ok(Some(failed)) = Manifest::of(&self.root.join(FAILED)) {
            let inside = |name: &str| format!("{FAILED}/{name}");
            let is_ours = |name: &str, hash: &String| {
                hash_file(&self.root.join(inside(name))).is_ok_and(|now| now == *hash)
            };
            let ours = failed
                .files
                .iter()
                .filter(|(name, hash)| is_ours(name, hash))
                .map(|file| file.0.as_str());
            remove.extend(
                ours.chain([Manifest::FILE])
                    .map(inside)
                    .filter(|_| failed.failed),
            );
        }

        manifest.files.extend(staged);
        let json = serde_json::to_string_pretty(manifest)
            .map_err(io::Error::other)
            .on("write", &target)?;
        self.write(Manifest::FILE, (json + "\n").as_bytes())?;
        place.push(Manifest::FILE.to_owned());
        self.note(&Swap {
            into_failed,
            remove,
            place,
        })
        .and_then(|()| self.swap())
        .on("write in", &target)?;
        Ok((target, notes))
    }

    /// The hash of each staged file. Large ones are forced to disk, since the checkpoint goes next.
    fn staged(&self) -> io::Result<BTreeMap<String, String>> {
        let (mut files, mut pending) = (BTreeMap::new(), vec![String::new()]);
        while let Some(prefix) = pending.pop() {
            for entry in fs::read_dir(self.stage.join(&prefix))? {
                let entry = entry?;
                let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
                if entry.file_type()?.is_dir() {
                    pending.push(name + "/");
                    continue;
                } else if entry.metadata()?.len() > 8 << 20 {
                    File::options()
                        .append(true)
                        .open(entry.path())?
                        .sync_data()?;
                }
                files.insert(name, hash_file(&entry.path())?);
            }
        }
        Ok(files)
    }

    fn note(&self, swap: &Swap) -> io::Result<()> {
        let path = self.work.join("swap.json");
        fs::write(path.with_extension("draft"), serde_json::to_vec(swap)?)?;
        fs::rename(path.with_extension("draft"), path)
    }

    /// Carries out the swap that is written down, if there is one. The old manifest goes first and
    /// the new one comes last, so a folder with a manifest is whole.
    fn swap(&self) -> io::Result<()> {
        let path = self.work.join("swap.json");
        let Some(mut swap) = fs::read(&path)
            .ok()
            .and_then(|bytes| serde_json::from_slice::<Swap>(&bytes).ok())
        else {
            return Ok(());
        };
        let target = if swap.into_failed {
            self.root.join(FAILED)
        } else {
            self.root.clone()
        };
        for name in swap.remove.drain(..).filter(|name| is_inside(name)) {
            let file = target.join(&name);
            if exists(&file) {
                fs::remove_file(&file)?;
            }
            // Only a folder that this leaves empty goes with it.
            let folders = Path::new(&name)
                .ancestors()
                .skip(1)
                .filter(|folder| !folder.as_os_str().is_empty());
            folders.for_each(|folder| drop(fs::remove_dir(target.join(folder))));
        }
        self.note(&swap)?;
        for name in swap
            .place
            .iter()
            .filter(|name| is_inside(name) && exists(&self.stage.join(name)))
        {
            let file = target.join(name);
            fs::create_dir_all(file.parent().unwrap_or(&target))?;
            fs::rename(self.stage.join(name), file)?;
        }
        fs::remove_file(path)
    }
}

/// Leaves nothing behind but checkpoints, and a swap that could not be finished.
impl Drop for Folder {
    fn drop(&mut self) {
        if !exists(&self.work.join("swap.json")) {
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

/// Renames `summary.csv` to the first free `summary.edited-N.csv`.
fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut names = (1..).map(|n: u64| path.with_extension(format!("edited-{n}.{extension}")));
    let aside = names.find(|name| !exists(name)).unwrap_or_default();
    fs::rename(path, &aside).map(|()| aside)
}
