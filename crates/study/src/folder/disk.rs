//! Careful operations on single files and paths.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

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
    file.sync_data()?;
    fs::rename(draft, path)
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
