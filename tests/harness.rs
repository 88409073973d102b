//! Runs the binary in a fresh folder, and reads what it wrote.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// An empty working folder, far from the checkout.
pub struct Desk(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
        self
    }

    /// Asserts that each text was printed, on either stream.
    #[track_caller]
    pub fn says(self, texts: &[&str]) -> Self {
        for text in texts {
            let found = self.stdout.contains(text) || self.stderr.contains(text);
            assert!(
                found,
                "`{text}` is not in:\n{}\n{}",
                self.stdout, self.stderr
            );
        }
        self
    }
}

impl Desk {
    pub fn new() -> Self {
        Desk(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_limiar"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn limiar(&self, arguments: &[&str]) -> Run {
        finish(self.command(arguments))
    }

    /// Runs a study into `out`, without figures.
    pub fn run(&self, study: &str) -> Run {
        self.write("study.toml", study);
        self.limiar(&["run", "study.toml", "--out", "out", "--no-figures"])
    }

    /// The table `out/<name>.csv`.
    #[track_caller]
    pub fn table(&self, name: &str) -> Csv {
        self.table_in("out", name)
    }

    #[track_caller]
    pub fn table_in(&self, folder: &str, name: &str) -> Csv {
        Csv::read(&self.path(&format!("{folder}/{name}.csv")))
    }

    #[track_caller]
    pub fn manifest(&self) -> serde_json::Value {
        serde_json::from_str(&self.read("out/manifest.json")).unwrap()
    }

    /// Every file under a folder, by its path from there.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let (root, mut files) = (self.path(folder), BTreeMap::new());
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(
                    fs::read_dir(path)
                        .unwrap()
                        .map(|entry| entry.unwrap().path()),
                );
            } else if let Ok(bytes) = fs::read(&path) {
                files.insert(
                    path.strip_prefix(&root).unwrap().display().to_string(),
                    bytes,
                );
            }
        }
        files
    }
}

pub fn finish(mut command: Command) -> Run {
    let output = command.output().unwrap();
    Run {
        code: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into(),
        stderr: String::from_utf8_lossy(&output.stderr).into(),
    }
}

/// Runs a study that must succeed.
#[track_caller]
pub fn run(study: &str) -> Desk {
    let desk = Desk::new();
    desk.run(study).exits(0);
    desk
}

/// Asserts that a study is refused before any work, with each of `texts` in the message.
#[track_caller]
pub fn refused(study: &str, texts: &[&str]) {
    let desk = Desk::new();
    desk.run(study).exits(2).says(texts);
    assert!(!desk.path("out").exists());
}

/// Asserts that a number is within a relative tolerance of the expected one.
#[track_caller]
pub fn close(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs() / if expected == 0.0 { 1.0 } else { expected.abs() };
    assert!(error <= tolerance, "{found} is off {expected} by {error:e}");
}

#[derive(Debug)]
pub struct Csv {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Csv {
    #[track_caller]
    pub fn read(path: &Path) -> Csv {
        Csv::parse(&fs::read_to_string(path).unwrap())
    }

    #[track_caller]
    pub fn parse(text: &str) -> Csv {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let cells = |record: &csv::StringRecord| record.iter().map(str::to_owned).collect();
        let header = cells(reader.headers().unwrap());
        let rows = reader
            .records()
            .map(|record| cells(&record.unwrap()))
            .collect();
        Csv { header, rows }
    }

    #[track_caller]
    pub fn texts(&self, column: &str) -> Vec<&str> {
        let Some(index) = self.header.iter().position(|name| name == column) else {
            panic!("no column `{column}` in {:?}", self.header);
        };
        self.rows.iter().map(|row| row[index].as_str()).collect()
    }

    /// A column's numbers, with NaN for an empty cell.
    #[track_caller]
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        let number = |text: &str| {
            if text.is_empty() {
                f64::NAN
            } else {
                text.parse().unwrap()
            }
        };
        self.texts(column).into_iter().map(number).collect()
    }

    /// The number in the first row.
    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.numbers(column)[0]
    }

    /// The rows in which a column holds this text.
    #[track_caller]
    pub fn only(&self, column: &str, text: &str) -> Csv {
        let rows = self
            .rows
            .iter()
            .zip(self.texts(column))
            .filter(|row| row.1 == text);
        Csv {
            header: self.header.clone(),
            rows: rows.map(|row| row.0.clone()).collect(),
        }
    }
}

/// Whether a program that a test needs runs. If not, the test must return; in CI it fails.
#[track_caller]
pub fn is_installed(program: &str, arguments: &[&str]) -> bool {
    let output = Command::new(program).args(arguments).output();
    let runs = output.is_ok_and(|output| output.status.success());
    is_at_hand(
        runs,
        &format!("`{program} {}` to work", arguments.join(" ")),
    )
}

/// Passes on whether a test has what it needs. If not, it leaves a note, or in CI fails the test.
#[track_caller]
pub fn is_at_hand(is_there: bool, need: &str) -> bool {
    if !is_there {
        let in_ci = std::env::var_os("CI").is_some_and(|value| !value.is_empty());
        assert!(!in_ci, "this test needs {need}, and CI may leave none out");
        // Written past the test runner's capture, so that it is seen.
        let note = format!("note: a test was left out, since it needs {need}\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    is_there
}
