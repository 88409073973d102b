//! One long lattice run, killed and started again.

use std::process::Stdio;
use std::time::Duration;

use crate::harness::Desk;

/// It takes some seconds, so that it saves its state on the way, and writes rows all along.
const STUDY: &str = "
    model = 'pest-ipm'
    parameters = { scout = 1, a = 8, LE = 2.5 }
    space = { size = 40, neighbours = 8 }
    initial = { n = 'rand()', f = 'rand()', p = 'rand()' }
    move = { f = { spread = 0.5 }, p = { spread = 0.5 } }
    rules.treat.sample = { share = 0.15, block = 11, quorum = 0.1 }
    analysis = { kind = 'lattice', steps = STEPS, snapshots = { every = 500 }, probes = [[3, 3]] }
";

fn arguments(out: &str) -> [&str; 7] {
    [
        "run",
        "study.toml",
        "--no-figures",
        "--threads",
        "1",
        "--out",
        out,
    ]
}

#[test]
fn a_killed_run_goes_on_to_the_same_bytes() {
    // A faster machine needs a longer run to be caught after a save.
    for steps in [3000, 12_000, 48_000] {
        let desk = Desk::new();
        desk.write("study.toml", STUDY.replace("STEPS", &steps.to_string()));
        let mut command = desk.command(&arguments("broken"));
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let is_saved = || (desk.files("broken").keys()).any(|name| name.ends_with(".state"));
        let caught = loop {
            std::thread::sleep(Duration::from_millis(200));
            if child.try_wait().unwrap().is_some() {
                break false;
            } else if is_saved() {
                child.kill().unwrap();
                break !child.wait().unwrap().success();
            }
        };
        if !caught {
            continue;
        }
        desk.limiar(&arguments("broken"))
            .exits(0)
            .says(&["going on from the saved state"]);
        desk.limiar(&arguments("whole")).exits(0);
        for table in ["summary", "totals", "fields", "probes"] {
            let [broken, whole] =
                ["broken", "whole"].map(|out| desk.read(&format!("{out}/{table}.csv")));
            assert!(broken == whole, "{table}.csv differs");
        }
        return;
    }
    panic!("no run saved its state");
}
