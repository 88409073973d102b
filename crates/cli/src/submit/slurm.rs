//! Slurm's commands, and the text of a job for them.

use std::env;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use limiar::study::Error;

/// Slurm's default for `MaxArraySize`.
const DEFAULT_ARRAY_SIZE: usize = 1001;

/// Variables that would make the merge an array, keep errors out of the logs, or make `sbatch` wait.
/// The user's other `SBATCH_` variables apply where no flag is given.
pub const UNWANTED: [&str; 3] = ["SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_WAIT"];

/// The states in which a job has no process left and will not run again. In any other, including
/// those that Slurm may add, a second job could meet it in its folder.
const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

/// A text as one word of a shell command, in which nothing is expanded.
pub fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// A path as text that a script and Slurm's file patterns can both carry.
pub fn path_text(path: &Path) -> Result<&str, Error> {
    let text = path
        .to_str()
        .filter(|text| !text.contains(|c: char| c.is_control() || c == '\\'));
    text.ok_or_else(|| {
        let message = format!("Slurm cannot take the path {path:?}");
        Error::input(message, "choose one without a backslash or a line break")
    })
}

/// Checks the value of an option, so that it needs no quotes in a script.
pub fn word(text: &str) -> Result<String, String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.,:@+/".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => Ok(text.to_owned()),
        false => Err("use only letters, digits and _ - . , : @ + /".into()),
    }
}

/// One call of `sbatch`.
pub struct Job {
    /// Its options, as name and [`word`].
    pub options: Vec<(&'static str, String)>,
    /// The file pattern of its log.
    pub log: String,
    pub command: String,
}

impl Job {
    fn script(&self) -> String {
        format!("#!/bin/sh\n{}\n", self.command)
    }

    /// Not `#SBATCH` lines, because `SBATCH_` variables override those.
    fn flags(&self) -> Vec<String> {
        let options = self
            .options
            .iter()
            .map(|(name, value)| format!("--{name}={value}"));
        ["--parsable".into()].into_iter().chain(options).collect()
    }

    /// A shell command that submits the job and prints its number. `more` is further shell text.
    pub fn shell(&self, more: &str) -> String {
        let (flags, log, script) = (self.flags().join(" "), quote(&self.log), self.script());
        format!("sbatch {flags} \\\n  --output={log}{more} <<'END_OF_JOB'\n{script}END_OF_JOB\n")
    }

    /// Submits the job to start once some others have ended, and gives its number.
    pub fn submit(&self, after: &[String]) -> Result<String, Error> {
        let mut arguments = self.flags();
        arguments.push(format!("--output={}", self.log));
        arguments.extend(
            (!after.is_empty()).then(|| format!("--dependency=afterany:{}", after.join(":"))),
        );
        let answer = call("sbatch", &arguments, &self.script())?;
        // The answer is `number` or `number;cluster`, after any banner of the site's.
        let number = answer
            .lines()
            .last()
            .and_then(|line| line.split(';').next());
        let number = number
            .map(str::trim)
            .filter(|number| number.parse::<u64>().is_ok());
        number
            .map(str::to_owned)
            .ok_or_else(|| Error::Failed(format!("sbatch gave no job number: {answer}")))
    }
}

fn call(program: &str, arguments: &[String], input: &str) -> Result<String, Error> {
    let mut command = Command::new(program);
    // `SQUEUE_` variables choose among the jobs, or change how they are listed.
    let is_unwanted = |name: &str| name.starts_with("SQUEUE_") || UNWANTED.contains(&name);
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_unwanted)) {
        command.env_remove(name);
    }
    // All commands must ask the cluster that `sbatch` submits to.
    if let (Some(cluster), None) = (
        env::var_os("SBATCH_CLUSTERS"),
        env::var_os("SLURM_CLUSTERS"),
    ) {
        command.env("SLURM_CLUSTERS", cluster);
    }
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let output = command.spawn().and_then(|mut child| {
        // A program that refuses its arguments never reads this, and says why below.
        drop(
            child
                .stdin
                .take()
                .map(|mut stdin| stdin.write_all(input.as_bytes())),
        );
        child.wait_with_output()
    });
    let output = output.map_err(|error| {
        Error::Failed(format!(
            "cannot run {program}: {error}; submit from a cluster's login node, or use --print"
        ))
    })?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(Error::Failed(format!(
            "{program} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}

/// The most tasks that one array can have, with indices from 0. Both `MaxArraySize` and the
/// scheduler's `max_array_tasks` bound it.
pub fn array_size() -> usize {
    let config = call("scontrol", &["show".into(), "config".into()], "").unwrap_or_default();
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse::<usize>()
            .ok()
    };
    let size = setting("MaxArraySize").unwrap_or(DEFAULT_ARRAY_SIZE);
    size.min(setting("max_array_tasks").unwrap_or(size))
}

/// A job, or a task of an array, that has not ended.
pub struct Queued {
    pub number: String,
    pub task: Option<usize>,
    /// Its name after the prefix that was asked for.
    pub suffix: String,
}

/// The user's unfinished jobs whose names start with `prefix`.
pub fn queued(prefix: &str) -> Result<Vec<Queued>, Error> {
    // Without `--all`, jobs in hidden partitions are left out.
    let arguments = [
        "--me",
        "--all",
        "--states=all",
        "--array",
        "--noheader",
        "--format=%F %K %j %T",
    ]
    .map(str::to_owned);
    let job = |line: &str| {
        let mut words = line.split_whitespace();
        let job = Queued {
            number: words.next()?.to_owned(),
            task: words.next()?.parse().ok(),
            suffix: words.next()?.strip_prefix(prefix)?.to_owned(),
        };
        (!words.any(|state| ENDED.contains(&state))).then_some(job)
    };
    Ok(call("squeue", &arguments, "")?
        .lines()
        .filter_map(job)
        .collect())
}

/// Rising indices as `--array` takes them, such as `0-3,7`.
pub fn ranges(indices: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    indices
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}
