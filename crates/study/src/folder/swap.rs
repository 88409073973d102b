//! The last step of a run, written down so that the next run can finish it after a kill or a
//! power cut. Each stage of it is on disk before the next begins.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::Folder;
use super::disk::{exists, is_inside, make_folder, sync_names, write_atomically};

const FILE: &str = "swap.json";

/// The files that leave the folder, and those that come from the stage. The old manifest goes
/// first and the new one comes last, so a folder with a manifest is whole.
#[derive(Serialize, Deserialize)]
pub struct Swap {
    pub into_failed: bool,
    pub remove: Vec<String>,
    pub place: Vec<String>,
}

impl Swap {
    pub fn path(folder: &Folder) -> PathBuf {
        folder.work.join(FILE)
    }

    /// The swap that a killed run left.
    pub fn pending(folder: &Folder) -> Option<Swap> {
        serde_json::from_slice(&fs::read(Self::path(folder)).ok()?).ok()
    }

    fn note(&self, folder: &Folder) -> io::Result<()> {
        write_atomically(&Self::path(folder), &[&serde_json::to_vec(self)?])?;
        sync_names(&folder.work, &[FILE])
    }

    pub fn carry_out(mut self, folder: &Folder) -> io::Result<()> {
        let target = folder.target(self.into_failed);
        self.remove.retain(|name| is_inside(name));
        self.place.retain(|name| is_inside(name));
        if self.remove.iter().any(|name| exists(&target.join(name))) {
            self.note(folder)?;
        }
        for name in &self.remove {
            let file = target.join(name);
            if exists(&file) {
                fs::remove_file(&file)?;
            }
            // Only a folder that this leaves empty goes with it.
            let above = Path::new(&name).ancestors().skip(1);
            above
                .filter(|path| !path.as_os_str().is_empty())
                .for_each(|path| drop(fs::remove_dir(target.join(path))));
        }
        sync_names(&target, &std::mem::take(&mut self.remove))?;
        // A second try must not remove the new files that bear the old names.
        self.note(folder)?;
        make_folder(&target)?;
        for name in &self.place {
            let (staged, file) = (folder.stage.join(name), target.join(name));
            if exists(&staged) {
                fs::create_dir_all(file.parent().unwrap_or(&target))?;
                fs::rename(staged, file)?;
            }
        }
        sync_names(&target, &self.place)?;
        fs::remove_file(Self::path(folder))
    }
}
