//! Careful operations on single files and paths.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::thread;

/// Files that are synced at once share one wait for the disk. Few studies write more than this.
const SYNCED_AT_ONCE: usize = 16;

/// The hash that a manifest lists for a file.
pub fn hash_file(path: &Path) -> io::Result<String> {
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
pub fn write_atomically(path: &Path, parts: &[&[u8]]) -> io::Result<()> {
    let draft = path.with_extension("draft");
    let mut file = File::create(&draft)?;
    parts.iter().try_for_each(|part| file.write_all(part))?;
    sync(&file)?;
    fs::rename(draft, path)
}

/// Waits until a file's contents would survive a power cut.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(unless_refused)
}

/// Does the same for some files under `top`, and for their names.
pub fn sync_files(top: &Path, names: &[String]) -> io::Result<()> {
    let one = |name| sync(&File::options().append(true).open(top.join(name))?);
    for group in names.chunks(SYNCED_AT_ONCE) {
        thread::scope(|scope| {
            let start = |name| thread::Builder::new().spawn_scoped(scope, move || one(name));
            let threads: Vec<_> = group.iter().map(start).collect();
            (group.iter().zip(threads)).try_for_each(|(name, thread)| match thread {
                Ok(thread) => thread.join().expect("syncing does not panic"),
                Err(_) => one(name),
            })
        })?;
    }
    sync_names(top, names)
}

/// Does the same for the folders from `top` down to these files, since a name that was made,
/// moved or removed belongs to its folder.
pub fn sync_names<N: AsRef<Path>>(top: &Path, names: &[N]) -> io::Result<()> {
    let above = names
        .iter()
        .flat_map(|name| name.as_ref().ancestors().skip(1));
    for folder in BTreeSet::from_iter(above).iter().rev() {
        match File::open(top.join(folder)) {
            Ok(folder) => folder.sync_all().or_else(unless_refused)?,
            // It was removed, or cannot be opened, as on Windows.
            Err(e) if matches!(e.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Some network and shared file systems cannot sync, and are used all the same.
fn unless_refused(error: io::Error) -> io::Result<()> {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    }
}

/// Makes a folder and those above it, so that they survive a power cut.
pub fn make_folder(path: &Path) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let top = path.ancestors().find(|top| exists(top)).unwrap_or(&path);
    fs::create_dir_all(&path)?;
    sync_names(top, path.strip_prefix(top).ok().as_slice())
}

/// Whether a path from a manifest or a study stays inside the folder.
pub fn is_inside(name: &str) -> bool {
    Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
}

pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Renames `summary.csv` to the first free `summary.edited-N.csv`.
pub fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut names = (1..).map(|n: u64| path.with_extension(format!("edited-{n}.{extension}")));
    let aside = names.find(|name| !exists(name)).unwrap_or_default();
    fs::rename(path, &aside).map(|()| aside)
}

/// The way from a folder to a file, if both exist.
pub fn relative(file: &Path, folder: &Path) -> Option<PathBuf> {
    let (file, folder) = (file.canonicalize().ok()?, folder.canonicalize().ok()?);
    let shared = file
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(file.components().skip(shared)).collect();
    (shared > 0 && way.to_str().is_some()).then_some(way)
}
