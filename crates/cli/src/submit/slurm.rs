//! Slurm's commands, and the text of a job for them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use limiar::study::Error;

/// Slurm's default for `MaxArraySize`.
const DEFAULT_ARRAY_SIZE: usize = 1001;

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

/// Checks a value that goes into an `#SBATCH` line, where it cannot be quoted for certain.
pub fn word(text: &str) -> Result<String, String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.,:@+/".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => Ok(text.to_owned()),
        false => Err("use only letters, digits and _ - . , : @ + /".into()),
    }
}

/// One call of `sbatch`.
pub struct Job {
    /// The `#SBATCH` options, as name and [`word`].
    pub options: Vec<(&'static str, String)>,
    /// The file pattern of its log.
    pub log: String,
    pub command: String,
}

impl Job {
    fn script(&self) -> String {
        let line = |(name, value): &(&str, String)| format!("#SBATCH --{name}={value}\n");
        let options: String = self.options.iter().map(line).collect();
        format!("#!/bin/sh\n{options}{}\n", self.command)
    }

    /// A shell command that submits the job and prints its number. `more` is further shell text.
    pub fn shell(&self, more: &str) -> String {
        let (log, script) = (quote(&self.log), self.script());
        format!("sbatch --parsable --output={log}{more} <<'END_OF_JOB'\n{script}END_OF_JOB\n")
    }

    /// Submits the job to start once some others have ended, and gives its number.
    pub fn submit(&self, after: &[String]) -> Result<String, Error> {
        let mut arguments = vec!["--parsable".to_owned(), format!("--output={}", self.log)];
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

/// A job, or a task of an array, that is waiting or running.
pub struct Queued {
    pub number: String,
    pub task: Option<usize>,
    /// Its name after the prefix that was asked for.
    pub suffix: String,
}

/// The user's unfinished jobs whose names start with `prefix`.
pub fn queued(prefix: &str) -> Result<Vec<Queued>, Error> {
    let states = "--states=PENDING,RUNNING,SUSPENDED,CONFIGURING";
    let arguments =
        ["--me", "--noheader", "--array", states, "--format=%F %K %j"].map(str::to_owned);
    let job = |line: &str| {
        let mut words = line.split_whitespace();
        Some(Queued {
            number: words.next()?.to_owned(),
            task: words.next()?.parse().ok(),
            suffix: words.next()?.strip_prefix(prefix)?.to_owned(),
        })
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
