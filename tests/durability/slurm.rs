//! `limiar submit`, against the cluster that `.ci/with-slurm` starts.

use std::process::Command;
use std::time::{Duration, Instant};

use super::SMALL;
use crate::harness::{Desk, finish, is_at_hand};

/// A folder name that a shell or Slurm's file patterns would like to interpret.
const OUT: &str = "it's $(odd) %j \"out\"";

fn wait_for_an_empty_queue() {
    let started = Instant::now();
    while !Command::new("squeue")
        .arg("--noheader")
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
        "#SBATCH --array=0-3\n",
        "#SBATCH --partition=long\n#SBATCH --time=1-00:00\n#SBATCH --mem=2G\n#SBATCH --account=lab\n",
        "--dependency=afterany",
    ]);
    desk.limiar(&["submit", "study.toml", "--account", "a\nrm x", "--print"])
        .exits(2);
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
        std::fs::remove_file(desk.path(&format!("{OUT}/summary.csv"))).unwrap();
        for shard in shards {
            std::fs::remove_dir_all(desk.path(&format!("{OUT}/shards/{shard}-of-7"))).unwrap();
        }
    };

    partition("DOWN");
    desk.limiar(&[&submit[..], &["--shards", "7", "--partition", "test"]].concat())
        .exits(0)
        .says(&["Submitted 7 of 7"]);
    desk.limiar(&submit)
        .exits(0)
        .says(&["nothing was submitted"]);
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
