//! Runs that are killed, cut short or out of disk go on, and end as an unbroken run does.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use limiar::model::random::uniform;

use super::assert_same;
use crate::harness::{Desk, finish};

/// About a second of work, in many batches.
const SWEEP: &str = r#"
    model = "pest-ipm"
    analysis = { kind = "treatments", until = 3000, transient = 1000 }
    solver = { method = "rk4", step = 0.1 }
    sweep = { LE = { from = 0.1, to = 1.6, points = 100 }, rho = { from = 0.1, to = 5, points = 100 } }
"#;

const UNCERTAINTY: &str = r#"
    model = "pest-ipm"
    analysis = { kind = "treatments", until = 3000, transient = 1000 }
    solver = { method = "rk4", step = 0.1 }
    uncertainty = { method = "sobol", samples = 2048, vary = { LE = [0.5, 1.5], rho = [0.3, 3] }, of = "f_mean" }
"#;

/// One long point.
const LATTICE: &str = r#"
    model = "pest-ipm"
    parameters = { scout = 1 }
    space = { size = [40, 40], neighbours = 8, move_every = 1 }
    initial = { f = "2*rand()" }
    move = { f = { spread = 0.5 }, p = { spread = 0.5 } }
    rules = { treat = { sample = { share = 0.15, block = 10, quorum = 0.1 } } }
    analysis = { kind = "lattice", steps = 12000, transient = 100, snapshots = [10, 6000, 12000] }
"#;

const RUN: [&str; 7] = [
    "run",
    "study.toml",
    "--no-figures",
    "--threads",
    "1",
    "--out",
    "out",
];

/// A desk with the study, and its unbroken run in `whole`.
fn prepared(study: &str) -> Desk {
    let desk = Desk::new();
    desk.write("study.toml", study);
    desk.limiar(&["run", "study.toml", "--no-figures", "--out", "whole"])
        .exits(0);
    desk
}

fn working_file(desk: &Desk, extension: &str) -> Option<PathBuf> {
    let mut paths = fs::read_dir(desk.path("out/.limiar"))
        .ok()?
        .flatten()
        .map(|entry| entry.path());
    paths.find(|path| path.extension().is_some_and(|found| found == extension))
}

/// The bytes of the checkpoint up to the end of its last whole record.
fn checkpoint_size(desk: &Desk) -> u64 {
    let bytes = working_file(desk, "checkpoint")
        .and_then(|path| fs::read(path).ok())
        .unwrap_or_default();
    let mut end = bytes.len().min("limiar checkpoint 1\n".len());
    while let Some(length) = bytes[end..]
        .first_chunk()
        .map(|length| u64::from_le_bytes(*length) as usize)
        && end + 16 + length <= bytes.len()
    {
        end += 16 + length;
    }
    end as u64
}

fn start_until(desk: &Desk, ready: impl Fn() -> bool) -> Child {
    let child = desk
        .command(&RUN)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn();
    wait_until(child.unwrap(), ready)
}

/// Returns once `ready` holds or the run has ended.
fn wait_until(mut child: Child, ready: impl Fn() -> bool) -> Child {
    let started = Instant::now();
    while !ready() && child.try_wait().unwrap().is_none() {
        assert!(started.elapsed() < Duration::from_secs(600));
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

fn interrupt(desk: &Desk) {
    let before = checkpoint_size(desk);
    kill(start_until(desk, || checkpoint_size(desk) > before + 1000));
}

#[test]
fn kills_at_random_moments_lose_nothing() {
    for (seed, study) in [(1, SWEEP), (2, UNCERTAINTY)] {
        let desk = prepared(study);
        let whole = desk.files("whole");
        interrupt(&desk);
        for round in 0..5 {
            let (before, started) = (checkpoint_size(&desk), Instant::now());
            let delay = Duration::from_secs_f64(0.4 * uniform(seed, &[round]));
            kill(start_until(&desk, || started.elapsed() > delay));
            let mut visible = desk.files("out");
            visible.retain(|name, _| !name.starts_with('.'));
            assert!(visible.iter().all(|(name, bytes)| whole[name] == *bytes));

            assert!(visible.contains_key("manifest.json") || checkpoint_size(&desk) >= before);
        }
        desk.limiar(&RUN).exits(0);
        assert_same(&desk, "whole", "out");
    }
}

#[test]
fn a_run_resumes_on_other_threads_from_a_checkpoint_that_was_cut_short() {
    let desk = prepared(SWEEP);
    interrupt(&desk);
    interrupt(&desk);
    let checkpoint = fs::File::options()
        .write(true)
        .open(working_file(&desk, "checkpoint").unwrap());
    checkpoint
        .unwrap()
        .set_len(checkpoint_size(&desk) - 7)
        .unwrap();
    desk.limiar(&[
        "run",
        "study.toml",
        "--no-figures",
        "--threads",
        "3",
        "--out",
        "out",
    ])
    .exits(0)
    .says(&["resuming"]);
    assert_same(&desk, "whole", "out");
}

#[test]
fn a_kill_while_the_tables_are_written_is_mended() {
    let desk = prepared(SWEEP);
    kill(start_until(&desk, || {
        desk.path("out/.limiar/stage/summary.csv").exists()
    }));
    let is_done = desk.path("out/manifest.json").exists();
    desk.limiar(&RUN).exits(0).says(if is_done {
        &[]
    } else {
        &["10000 of 10000 points were already finished"]
    });
    assert_same(&desk, "whole", "out");
}

#[test]
fn a_long_lattice_run_goes_on_from_its_saved_state() {
    let desk = prepared(LATTICE);
    let child = start_until(&desk, || checkpoint_size(&desk) > 100);
    // A pause makes a save fall due, however fast the machine is.
    let pause = format!("kill -STOP {0}; sleep 2; kill -CONT {0}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &pause])
            .status()
            .unwrap()
            .success()
    );
    kill(wait_until(child, || working_file(&desk, "state").is_some()));
    desk.limiar(&RUN)
        .exits(0)
        .says(&["going on from the saved state"]);
    assert_same(&desk, "whole", "out");
}

#[test]
fn failed_writes_keep_the_finished_work_and_the_earlier_results() {
    let desk = prepared(SWEEP);
    desk.limiar(&[&RUN[..], &["--set", "LE=1"]].concat())
        .exits(0);
    let earlier = desk.read("out/summary.csv");
    // In blocks of 512 bytes: first the checkpoint does not fit, then the summary does not.
    for blocks in [700, desk.read("whole/summary.csv").len() / 512 - 1] {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""),
            "sh",
            env!("CARGO_BIN_EXE_limiar"),
        ]);
        shell.args(RUN).current_dir(desk.path(""));
        finish(shell).exits(1).says(&["cannot write"]);
        assert_eq!(desk.read("out/summary.csv"), earlier);
    }
    desk.limiar(&RUN)
        .exits(0)
        .says(&["10000 of 10000 points were already finished"]);
    assert_same(&desk, "whole", "out");
}

#[test]
fn a_changed_model_or_data_file_is_noticed_and_never_mixed_in() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        SWEEP
            .replace("pest-ipm", "mine.toml")
            .replace("sweep = {", "sweep = { cases = 'cases.csv',"),
    );
    let write = |a: f64, zeta: f64| {
        desk.write(
            "mine.toml",
            format!("model = 'pest-ipm'\nparameters = {{ a = {a} }}"),
        );
        desk.write("cases.csv", format!("zeta\n{zeta}\n"));
    };
    write(2.0, 1.0);
    interrupt(&desk);
    for (a, zeta) in [(2.5, 1.0), (2.0, 0.5)] {
        write(a, zeta);
        let run = desk.limiar(&RUN).exits(0).says(&["have changed"]);
        assert!(!run.stderr.contains("resuming"));
    }
    write(2.0, 1.0);
    desk.limiar(&RUN).exits(0).says(&["resuming"]);
}

#[test]
fn a_second_run_into_the_same_folder_is_refused() {
    let desk = Desk::new();
    desk.write("study.toml", SWEEP.replace("3000", "3e6"));
    let first = start_until(&desk, || checkpoint_size(&desk) > 0);
    let second = desk.limiar(&RUN);
    kill(first);
    second.exits(1).says(&["another run is using out"]);
}
