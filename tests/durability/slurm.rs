//! `limiar submit`, against the cluster that `.ci/with-slurm` starts.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::{Duration, Instant};

use super::SMALL;
use crate::harness::{Desk, finish, is_at_hand};

/// A folder name that a shell or Slurm's file patterns would like to interpret.
const OUT: &str = "it's $(odd) %j \"out\"";

fn wait_for_an_empty_queue() {
    let started = Instant::now();
    while !Command::new("squeue")
        .args(["--all", "--noheader"])
        .output()
        .unwrap()
        .stdout
        .is_empty()
    {
        assert!(started.elapsed() < Duration::from_secs(300));
        std::thread::sleep(Duration::from_millis(300));
    }
}

fn partition(state: &str) {
    let mut update = Command::new("scontrol");
    update.args(["update", "PartitionName=test", &format!("State={state}")]);
    finish(update).exits(0);
}

#[test]
fn the_script_is_printed_without_slurm() {
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    let options = [
        "--partition",
        "long",
        "--time",
        "1-00:00",
        "--memory",
        "2G",
        "--account",
        "lab",
    ];
    let mut command = desk.command(
        &[
            &["submit", "study.toml", "--shards", "4", "--print"][..],
            &options,
        ]
        .concat(),
    );
    command.env("PATH", "");
    finish(command).exits(0).says(&[
        " --partition=long --time=1-00:00 --mem=2G --account=lab --array=0-3 ",
        "--dependency=afterany",
    ]);
    desk.limiar(&["submit", "study.toml", "--account", "a\nrm x", "--print"])
        .exits(2);
}

/// The states are those of squeue's manual, and one that it does not have.
#[test]
fn a_shard_is_submitted_again_only_if_its_job_has_ended() {
    let desk = Desk::new();
    desk.write("study.toml", SMALL);
    let script = |squeue: &str| {
        desk.write("bin/squeue", format!("#!/bin/sh\n{squeue}\n"));
        fs::set_permissions(desk.path("bin/squeue"), fs::Permissions::from_mode(0o755)).unwrap();
        let mut command = desk.command(&["submit", "study.toml", "--shards", "2", "--print"]);
        command.env("PATH", desk.path("bin"));
        command
            .envs([("SQUEUE_PARTITION", "other"), ("SBATCH_CLUSTERS", "far")])
            .env_remove("SLURM_CLUSTERS");
        finish(command).exits(0)
    };
    let first = script("").stdout;
    let name = first
        .split("--job-name=")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    let ended =
        "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT";
    let alive = "CONFIGURING COMPLETING PENDING RUNNING RESV_DEL_HOLD REQUEUE_FED REQUEUE_HOLD REQUEUED \
        RESIZING REVOKED SIGNALING SPECIAL_EXIT STAGE_OUT STOPPED SUSPENDED UNHEARD_OF";
    for (states, tasks) in [(ended, "--array=0-1 "), (alive, "--array=1 ")] {
        for state in states.split(' ') {
            // The stand-in lists nothing unless it is asked for everything, on the right cluster.
            let asked =
                r#""$SQUEUE_PARTITION/$SLURM_CLUSTERS $*" in "/far "*"--all --states=all"*"#;
            script(&format!("case {asked}) echo 7 0 {name} {state};; esac")).says(&[tasks]);
        }
    }
}

#[test]
fn a_job_array_gives_the_folder_of_a_single_run() {
    let has_cluster = std::env::var_os("LIMIAR_TEST_SLURM").is_some();
    if !is_at_hand(has_cluster, "the cluster that .ci/with-slurm starts") {
        return;
    }
    let desk = Desk::new();
    desk.run(SMALL).exits(0);
    let submit = [
        "submit",
        "study.toml",
        "--out",
        OUT,
        "--no-figures",
        "--time",
        "5",
        "--memory",
        "200M",
    ];
    let is_merged = || {
        assert_eq!(
            desk.read(&format!("{OUT}/summary.csv")),
            desk.read("out/summary.csv")
        )
    };
    let forget = |shards: &[usize]| {
        fs::remove_file(desk.path(&format!("{OUT}/summary.csv"))).unwrap();
        for shard in shards {
            fs::remove_dir_all(desk.path(&format!("{OUT}/shards/{shard}-of-7"))).unwrap();
        }
    };

    // The flags win over a site's variables, and none of these hides a job.
    let at_a_site = |more: &[&str]| {
        let mut command = desk.command(&[&submit[..], more].concat());
        command.envs([
            ("SBATCH_PARTITION", "absent"),
            ("SBATCH_JOB_NAME", "other"),
            ("SBATCH_MEM_PER_CPU", "900G"),
            ("SBATCH_ARRAY_INX", "0-1"),
            ("SBATCH_WAIT", "1"),
            ("SQUEUE_NAMES", "other"),
            ("SQUEUE_PARTITION", "absent"),
        ]);
        finish(command).exits(0)
    };
    partition("DOWN");
    at_a_site(&["--shards", "7", "--partition", "test"]).says(&["Submitted 7 of 7"]);
    at_a_site(&[]).says(&["nothing was submitted"]);
    partition("UP");
    wait_for_an_empty_queue();
    is_merged();
    assert_eq!(desk.files(&format!("{OUT}/shards/logs")).len(), 8);
    desk.limiar(&submit).exits(0).says(&["already holds"]);

    forget(&[2, 7]);
    desk.limiar(&[&submit[..], &["--cpus", "2"]].concat())
        .exits(0)
        .says(&["Submitted 2 of 7"]);
    wait_for_an_empty_queue();
    is_merged();

    forget(&[4]);
    desk.write(
        "submit.sh",
        desk.limiar(&[&submit[..], &["--print"]].concat())
            .exits(0)
            .stdout,
    );
    let mut shell = Command::new("sh");
    shell.arg(desk.path("submit.sh")).current_dir(desk.path(""));
    finish(shell).exits(0);
    wait_for_an_empty_queue();
    is_merged();
    assert_eq!(desk.files(&format!("{OUT}/shards/logs")).len(), 13);

    forget(&[1]);
    desk.limiar(&[&submit[..], &["--partition", "absent"]].concat())
        .exits(1)
        .says(&["invalid partition"]);
}
