//! `--shard` and `merge`.

use super::{SMALL, assert_same};
use crate::harness::Desk;

const TRAJECTORIES: &str = r#"
    model = "pest-ipm"
    parquet = true
    analysis = { kind = "trajectory", until = 20, record_every = 5 }
    sweep = { LE = { from = 0.5, to = 1.5, points = 5 }, rho = [0.3, 1] }
"#;

const SOBOL: &str = r#"
    model = "pest"
    analysis = { kind = "values" }
    uncertainty = { method = "sobol", samples = 64, vary = { a = [1, 3], b = [0.5, 1] }, of = "R0" }
"#;

fn shard(desk: &Desk, part: &str, out: &str, sets: &[&str]) {
    desk.limiar(&[&["run", "study.toml", "--shard", part, "--out", out], sets].concat())
        .exits(0);
}

#[test]
fn merged_shards_equal_a_single_run() {
    // Its warning, of a value that the sweep replaces, cannot be told from a manifest's tables.
    let warned = SMALL.replace("plain = {}", "plain = { parameters = { y = 0 } }");
    for study in [SMALL, &warned, TRAJECTORIES, SOBOL] {
        let desk = Desk::new();
        desk.write("study.toml", study);
        desk.limiar(&["run", "study.toml", "--out", "single"])
            .exits(0);
        for (part, out) in [("1/3", "a"), ("2/3", "b"), ("3/3", "c")] {
            shard(&desk, part, out, &[]);
        }
        desk.limiar(&["merge", "c", "a", "b", "--out", "merged"])
            .exits(0);
        assert_same(&desk, "single", "merged");
    }
}

#[test]
fn there_may_be_more_shards_than_points() {
    let desk = Desk::new();
    desk.run("model = 'pest'\nanalysis = { kind = 'values' }")
        .exits(0);
    shard(&desk, "1/2", "a", &[]);
    shard(&desk, "2/2", "b", &[]);
    desk.limiar(&["merge", "a", "b", "--out", "merged", "--no-figures"])
        .exits(0);
    assert_same(&desk, "out", "merged");
}

#[test]
fn every_fault_in_a_set_of_shards_is_named() {
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    shard(&desk, "1/5", "first", &[]);
    shard(&desk, "1/5", "twin", &[]);
    shard(&desk, "2/5", "changed", &["--set", "y=0.1"]);
    shard(&desk, "2/4", "coarse", &[]);
    shard(&desk, "4/5", "cut", &[]);
    desk.write("cut/summary.csv", "x");
    desk.write("stopped/.limiar/0.checkpoint", "limiar checkpoint 1\n");
    let folders = [
        "first", "twin", "changed", "coarse", "cut", "stopped", "absent",
    ];
    desk.limiar(&[&["merge", "--out", "merged"][..], &folders].concat())
        .exits(2)
        .says(&[
            "shard 1/5 is repeated: first and twin",
            "changed is foreign",
            "coarse is foreign",
            "summary.csv of shard 4/5 in cut is missing or changed",
            "stopped is unfinished",
            "absent does not exist",
            "shards 2/5, 3/5 and 5/5 are missing",
        ]);
    assert!(!desk.path("merged").exists());
}

#[test]
fn one_shard_does_not_replace_another() {
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    shard(&desk, "1/2", "out", &[]);
    desk.limiar(&["run", "study.toml", "--shard", "2/2", "--out", "out"])
        .exits(2)
        .says(&["already holds shard 1/2"]);
    desk.limiar(&["run", "study.toml", "--shard", "3/2"])
        .exits(2)
        .says(&["I from 1 to N"]);
}
