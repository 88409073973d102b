//! The last step of a run, written down so that the next run can finish it after a kill.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::Folder;
use super::disk::{exists, is_inside};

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
        folder.work.join("swap.json")
    }

    /// The swap that a killed run left.
    pub fn pending(folder: &Folder) -> Option<Swap> {
        serde_json::from_slice(&fs::read(Self::path(folder)).ok()?).ok()
    }

    fn note(&self, folder: &Folder) -> io::Result<()> {
        let path = Self::path(folder);
        fs::write(path.with_extension("draft"), serde_json::to_vec(self)?)?;
        fs::rename(path.with_extension("draft"), path)
    }

    pub fn carry_out(mut self, folder: &Folder) -> io::Result<()> {
        let target = folder.target(self.into_failed);
        self.note(folder)?;
        for name in self.remove.drain(..).filter(|name| is_inside(name)) {
            let file = target.join(&name);
            if exists(&file) {
                fs::remove_file(&file)?;
            }
            // Only a folder that this leaves empty goes with it.
            let above = Path::new(&name).ancestors().skip(1);
            above
                .filter(|path| !path.as_os_str().is_empty())
                .for_each(|path| drop(fs::remove_dir(target.join(path))));
        }
        // A second try must not remove the new files that bear the old names.
        self.note(folder)?;
        for name in self.place.iter().filter(|name| is_inside(name)) {
            let (staged, file) = (folder.stage.join(name), target.join(name));
            if exists(&staged) {
                fs::create_dir_all(file.parent().unwrap_or(&target))?;
                fs::rename(staged, file)?;
            }
        }
        fs::remove_file(Self::path(folder))
    }
}
