//! The checkpoint: a file to which finished points are appended, in whatever order they finish.
//!
//! It starts with the line `limiar checkpoint <format>`. Each record follows its length and its
//! hash, so one that was cut short is seen and dropped, and its points are run again. The file is
//! named after the study's fingerprint, so a changed study never meets the old records.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use limiar_analysis::{Checkpoint, Position, Record, Visit};
use limiar_table::{FileError, OnFile, TableName};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::disk::{sync, write_atomically};
use super::{FORMAT_VERSION, Manifest, record};
use crate::error::Error;

const MAGIC: &str = "limiar checkpoint ";
/// A kill loses nothing that was written. This bounds what a power cut can lose.
const SYNC_EVERY: Duration = Duration::from_secs(30);

/// The checkpoints in a working folder.
pub(super) fn all(work: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(work)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    paths
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "checkpoint")
        })
        .collect()
}

/// The records of one batch.
#[derive(Default)]
struct Parts {
    /// Each record's offset and hash.
    records: Vec<(u64, u64)>,
    /// The number of points, once the last part is there.
    finished: Option<usize>,
}

/// A [`Journal`] that threads share.
pub struct CheckpointFile {
    journal: Mutex<Journal>,
    /// The tables that its records may hold.
    known: Vec<TableName>,
}

impl CheckpointFile {
    pub fn open(work: &Path, manifest: &Manifest, known: Vec<TableName>) -> Result<Self, Error> {
        let journal = Mutex::new(Journal::open(work, manifest)?);
        Ok(Self { journal, known })
    }

    pub fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Checkpoint for CheckpointFile {
    fn missing(&self, points: Range<usize>) -> Vec<Range<usize>> {
        self.journal().missing(points)
    }

    fn saved(&self, point: usize) -> Option<(usize, Vec<u8>)> {
        self.journal().saved(point)
    }

    fn append(&self, record: Record, state: Option<&[u8]>) -> Result<(), FileError> {
        let (bytes, mut journal) = (record::encode(&record), self.journal());
        journal.append(record.0, &bytes)?;
        state.map_or(Ok(()), |state| journal.save(record.0.first, state))
    }

    fn replay(&self, points: Range<usize>, visit: &mut Visit<'_>) -> Result<(), FileError> {
        self.journal().replay(points, &self.known, visit)
    }
}

pub struct Journal {
    path: PathBuf,
    file: File,
    end: u64,
    /// By first point.
    batches: BTreeMap<usize, Parts>,
    synced: Instant,
}

/// The next record and its hash, if it is whole. `left` is the number of bytes left in the file.
fn read_frame(reader: &mut impl Read, left: u64) -> Option<(Vec<u8>, u64)> {
    let mut words = [[0; 8]; 2];
    reader.read_exact(words.as_flattened_mut()).ok()?;
    let [length, hash] = words.map(u64::from_le_bytes);
    let mut bytes = vec![0; Some(length).filter(|&length| length <= left)? as usize];
    reader.read_exact(&mut bytes).ok()?;
    (xxh3_64(&bytes) == hash).then_some((bytes, hash))
}

/// The head of a frame that holds these pieces end to end, and their hash.
fn frame_head(pieces: &[&[u8]]) -> ([u8; 16], u64) {
    let mut hasher = Xxh3::new();
    pieces.iter().for_each(|piece| hasher.update(piece));
    let (hash, length) = (
        hasher.digest(),
        pieces.iter().map(|piece| piece.len()).sum::<usize>(),
    );
    (
        (u128::from(hash) << 64 | length as u128).to_le_bytes(),
        hash,
    )
}

impl Journal {
    /// Opens the checkpoint of the run that `manifest` describes, or starts one.
    pub fn open(work: &Path, manifest: &Manifest) -> Result<Journal, Error> {
        let shard = manifest
            .shard
            .map(|shard| format!("-{}-of-{}", shard.index(), shard.count()));
        let path = work.join(format!(
            "{}{}.checkpoint",
            manifest.fingerprint,
            shard.unwrap_or_default()
        ));
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .on("write", &path)?;
        let size = file.metadata().on("read", &path)?.len();
        let mut reader = BufReader::new(file.try_clone().on("read", &path)?);
        let mut line = Vec::new();
        (&mut reader)
            .take(64)
            .read_until(b'\n', &mut line)
            .on("read", &path)?;
        let version = String::from_utf8_lossy(&line)
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.strip_suffix('\n')?.parse::<u64>().ok());
        if let Some(version) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(Error::input(
                format!("{} has the newer format {version}", path.display()),
                "upgrade Limiar, or choose another folder with --out",
            ));
        }
        let mut journal = Journal {
            path: path.clone(),
            file,
            end: line.len() as u64,
            batches: BTreeMap::new(),
            synced: Instant::now(),
        };
        if version.is_none() {
            journal.end = 0;
            journal.write(&[format!("{MAGIC}{FORMAT_VERSION}\n").as_bytes()])?;
        }
        while version.is_some()
            && let Some((bytes, hash)) = read_frame(&mut reader, size - journal.end)
            && let Some(position) = record::position(&bytes)
        {
            journal.index(position, journal.end, hash);
            journal.end += 16 + bytes.len() as u64;
        }
        journal.file.set_len(journal.end).on("write", &path)?;
        Ok(journal)
    }

    /// The other checkpoints in the folder: those of other versions of the study.
    pub fn others(&self) -> Vec<PathBuf> {
        let mut others = all(self.path.parent().unwrap_or(&self.path));
        others.retain(|path| *path != self.path);
        others
    }

    /// A part takes the place of those from its number on, which a killed run wrote after its
    /// last saved state.
    fn index(&mut self, position: Position, offset: u64, hash: u64) {
        let parts = self.batches.entry(position.first).or_default();
        parts.records.truncate(position.part);
        parts.records.push((offset, hash));
        parts.finished = position.is_last.then_some(position.points);
    }

    fn write(&mut self, parts: &[&[u8]]) -> Result<(), FileError> {
        self.file
            .seek(SeekFrom::Start(self.end))
            .on("write", &self.path)?;
        parts
            .iter()
            .try_for_each(|part| self.file.write_all(part))
            .on("write", &self.path)?;
        self.end += parts.iter().map(|part| part.len() as u64).sum::<u64>();
        Ok(())
    }

    /// Appends an encoded record.
    pub fn append(&mut self, position: Position, bytes: &[u8]) -> Result<(), FileError> {
        let ((head, hash), offset) = (frame_head(&[bytes]), self.end);
        self.write(&[&head, bytes])?;
        self.index(position, offset, hash);
        if self.synced.elapsed() > SYNC_EVERY {
            sync(&self.file).on("write", &self.path)?;
            self.synced = Instant::now();
        }
        if position.is_last && position.part > 0 {
            drop(fs::remove_file(self.state_path(position.first)));
        }
        Ok(())
    }

    /// The stretches of `points` that have not been finished.
    pub fn missing(&self, points: Range<usize>) -> Vec<Range<usize>> {
        let (mut missing, mut next) = (Vec::new(), points.start);
        for (&first, parts) in self.batches.range(points.clone()) {
            if let Some(count) = parts.finished.filter(|_| first >= next) {
                missing.push(next..first);
                next = first + count;
            }
        }
        missing.push(next..points.end);
        missing.retain(|range| !range.is_empty());
        missing
    }

    /// Gives `visit` the records of `points` in order.
    pub fn replay(
        &self,
        points: Range<usize>,
        known: &[TableName],
        visit: &mut Visit<'_>,
    ) -> Result<(), FileError> {
        let damaged = || io::Error::other("it is damaged; run the same command again");
        let (mut file, mut next) = (&self.file, points.start);
        while next < points.end {
            let parts = self
                .batches
                .get(&next)
                .and_then(|parts| Some((parts.finished?.max(1), &parts.records)));
            let (count, records) = parts.ok_or_else(damaged).on("read", &self.path)?;
            for &(offset, _) in records {
                file.seek(SeekFrom::Start(offset)).on("read", &self.path)?;
                let record = read_frame(&mut file, self.end - offset)
                    .and_then(|frame| record::decode(&frame.0, known));
                visit(record.ok_or_else(damaged).on("read", &self.path)?)?;
            }
            next += count;
        }
        Ok(())
    }

    fn state_path(&self, point: usize) -> PathBuf {
        self.path.with_extension(format!("{point}.state"))
    }

    /// Saves the state of a long point, which follows the parts appended so far. The file is one
    /// frame: the number of parts, the hash of the last, and the state.
    pub fn save(&mut self, point: usize, state: &[u8]) -> Result<(), FileError> {
        let records = self
            .batches
            .get(&point)
            .map_or(&[][..], |parts| &parts.records);
        let last = records.last().map_or(0, |record| record.1);
        let [parts, last] = [records.len() as u64, last].map(u64::to_le_bytes);
        let (head, _) = frame_head(&[&parts, &last, state]);
        let path = self.state_path(point);
        write_atomically(&path, &[&head, &parts, &last, state]).on("write", &path)
    }

    /// The number of parts that a point's saved state follows, and the state, if all are whole.
    pub fn saved(&self, point: usize) -> Option<(usize, Vec<u8>)> {
        let path = self.state_path(point);
        let mut file = File::open(&path).ok()?;
        let size = file.metadata().ok()?.len();
        let whole = read_frame(&mut file, size).and_then(|(mut body, _)| {
            let [parts, last] = body.as_chunks().0.first_chunk()?.map(u64::from_le_bytes);
            let parts = parts as usize;
            body.drain(..16);
            let record = self
                .batches
                .get(&point)?
                .records
                .get(parts.checked_sub(1)?)?;
            (record.1 == last).then_some((parts, body))
        });
        if whole.is_none() {
            drop(fs::remove_file(path));
        }
        whole
    }

    /// Deletes the checkpoint and its states, once the results are in place.
    pub fn remove(&self) {
        let stem = self.path.with_extension("");
        let files = fs::read_dir(self.path.parent().unwrap_or(&self.path))
            .into_iter()
            .flatten()
            .flatten();
        for path in files.map(|entry| entry.path()) {
            if path.with_extension("").with_extension("") == stem {
                drop(fs::remove_file(path));
            }
        }
    }
}
