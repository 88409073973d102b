//! A power cut keeps only what was synced, so the order of the system calls decides what survives one.

use std::process::Command;

use super::SMALL;
use crate::harness::{Desk, Run, finish, is_installed};

const RUN: [&str; 4] = ["run", "study.toml", "--out", "new/out"];

/// Runs the study under strace, which writes its calls to `calls`.
fn traced(desk: &Desk, options: &[&str]) -> Run {
    let mut strace = Command::new("strace");
    strace.args(["-f", "-y", "-o", "calls", "-e"]);
    strace.arg("trace=/^(f(data)?sync|rename.*|unlink.*)$");
    strace.args(options).arg(env!("CARGO_BIN_EXE_limiar"));
    strace.args(RUN).current_dir(desk.path(""));
    finish(strace)
}

/// Asserts that calls came in an order. Each is given by a part of its name and the end of a path.
#[track_caller]
fn assert_order(calls: &str, order: &[(&str, &str)]) {
    let mut lines = calls.lines();
    for (name, path) in order {
        let ends = [format!("{path}>"), format!("{path}\"")];
        let found =
            lines.any(|line| line.contains(name) && ends.iter().any(|end| line.contains(end)));
        assert!(
            found,
            "no {name} of {path} in its turn in {order:?}:\n{calls}"
        );
    }
}

#[test]
fn results_reach_the_disk_before_anything_is_deleted() {
    if !is_installed("strace", &["-e", "trace=none", "true"]) {
        return;
    }
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    traced(&desk, &[]).exits(0);
    let (calls, files) = (desk.read("calls"), desk.files("new/out"));
    assert!(files.keys().any(|name| name.starts_with("figures/")));
    let deletion = ("unlink", ".checkpoint");
    assert_order(&calls, &[("sync", "/new"), deletion]);
    for name in files.keys() {
        let (staged, placed) = (format!("stage/{name}"), format!("/out/{name}"));
        let folder = placed.rsplit_once('/').unwrap().0;
        let order = [
            ("sync", &*staged),
            ("rename", &staged),
            ("sync", folder),
            deletion,
        ];
        assert_order(&calls, &order);
    }

    // Old results go only once the new ones, and the note that would place them, are safe.
    traced(&desk, &[]).exits(0);
    let order = [
        ("sync", "stage/manifest.json"),
        ("sync", "/stage"),
        ("sync", "swap.draft"),
        ("rename", "swap.json"),
        ("sync", "/.limiar"),
        ("unlink", "out/summary.csv"),
        ("sync", "/out"),
        ("rename", "swap.json"),
        ("rename", "stage/summary.csv"),
        ("sync", "/out"),
        ("unlink", "swap.json"),
        deletion,
    ];
    assert_order(&desk.read("calls"), &order);
}

#[test]
fn a_failed_sync_keeps_the_checkpoint_and_an_unsupported_one_is_passed_over() {
    if !is_installed("strace", &["-e", "trace=none", "true"]) {
        return;
    }
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    traced(&desk, &["-e", "inject=fdatasync:error=EIO"])
        .exits(1)
        .says(&["Input/output error"]);
    let files = desk.files("new/out");
    assert!(files.len() == 1 && files.keys().all(|name| name.ends_with(".checkpoint")));
    traced(&desk, &["-e", "inject=fsync,fdatasync:error=EINVAL"]).exits(0);
    assert!(desk.path("new/out/summary.csv").exists());
}
