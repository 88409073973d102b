//! What earlier releases stored still opens. The files under `format-N` are never remade.

use std::fs;
use std::path::Path;

use crate::harness::Desk;

/// A desk with a copy of the files of one format.
fn stored(folder: &str) -> Desk {
    let (desk, root) = (
        Desk::new(),
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/durability")
            .join(folder),
    );
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => desk.write(
                path.strip_prefix(&root).unwrap().to_str().unwrap(),
                fs::read(&path).unwrap(),
            ),
        }
    }
    desk
}

/// Asserts that every column of a stored table is in a new one, with the same values. A later
/// release may add columns and round differently.
#[track_caller]
fn assert_kept(desk: &Desk, old: &str, new: &str, table: &str) {
    let (old, new) = (desk.table_in(old, table), desk.table_in(new, table));
    assert!(!old.rows.is_empty() && old.rows.len() == new.rows.len());
    for column in &old.header {
        for (old, new) in old.texts(column).into_iter().zip(new.texts(column)) {
            match (old.parse(), new.parse()) {
                (Ok(old), Ok(new)) => crate::harness::close(new, old, 1e-6),
                _ => assert_eq!(old, new),
            }
        }
    }
}

#[test]
fn a_folder_of_format_1_is_redrawn_and_run_again() {
    let desk = stored("format-1");
    desk.limiar(&["plot", "finished"]).exits(0);
    assert!(
        desk.files("finished/figures")
            .keys()
            .any(|name| name.ends_with(".pdf"))
    );
    desk.limiar(&[
        "run",
        "finished/manifest.json",
        "--out",
        "out",
        "--no-figures",
    ])
    .exits(0);
    ["summary", "trajectory", "events"]
        .iter()
        .for_each(|table| assert_kept(&desk, "finished", "out", table));
}

#[test]
fn shards_of_format_1_are_merged() {
    let desk = stored("format-1");
    desk.limiar(&[
        "merge",
        "shard-1",
        "shard-2",
        "--out",
        "out",
        "--no-figures",
    ])
    .exits(0)
    .says(&["what is new in events.csv and summary.csv is empty"]);
    ["summary", "trajectory", "events"]
        .iter()
        .for_each(|table| assert_kept(&desk, "finished", "out", table));
}

#[test]
fn checkpoints_of_format_1_are_resumed() {
    let desk = stored("format-1");
    let resume = |study, out| {
        desk.limiar(&["run", study, "--out", out, "--no-figures"])
            .exits(0)
    };
    resume("sweep.toml", "stopped").says(&["resuming: 2 of 4 points"]);
    assert_kept(&desk, "finished", "stopped", "trajectory");
    resume("lattice.toml", "stopped-lattice").says(&["going on from the saved state"]);
    resume("lattice.toml", "out");
    ["summary", "totals", "fields"]
        .iter()
        .for_each(|table| assert_kept(&desk, "out", "stopped-lattice", table));
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let desk = stored("format-1");
    let newer = desk
        .read("finished/manifest.json")
        .replace("\"format_version\": 1", "\"format_version\": 99");
    desk.write("finished/manifest.json", newer);
    let checkpoint = desk.files("stopped").into_keys().next().unwrap();
    desk.write(
        &format!("stopped/{checkpoint}"),
        "limiar checkpoint 99\nunknown",
    );
    let before = desk.files("");
    let commands: [&[&str]; 5] = [
        &["plot", "finished"],
        &["run", "finished/manifest.json"],
        &["run", "sweep.toml", "--out", "finished"],
        &["merge", "finished", "--out", "merged"],
        &["run", "sweep.toml", "--out", "stopped"],
    ];
    for command in commands {
        desk.limiar(command)
            .exits(2)
            .says(&["newer format 99", "upgrade Limiar"]);
    }
    assert!(desk.files("") == before);
}
