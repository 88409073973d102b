//! `limiar submit`: a study's shards as Slurm job arrays, and a job that merges them.

mod slurm;

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use limiar::model::random;
use limiar::study::{Error, Shard, Study};

use crate::terminal::{cannot_write, say, warn};
use slurm::{Job, Queued, path_text, quote, word};

/// Without `--shards`, a shard is about this long on one core, within these bounds on their number.
const SHARD_SECONDS: f64 = 600.0;
const DEFAULT_SHARDS: (usize, usize) = (2, 1000);

/// What is asked of the cluster.
#[derive(Args)]
pub struct Request {
    /// The number of shards [default: as at the last submission, or about ten minutes of work each]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=Shard::MAX as i64))]
    shards: Option<u32>,
    /// Slurm's partition
    #[arg(long, value_name = "NAME", value_parser = word)]
    partition: Option<String>,
    /// The time limit of each job, such as 2:00:00
    #[arg(long, value_parser = word)]
    time: Option<String>,
    /// The memory of each job, such as 2G
    #[arg(long, visible_alias = "mem", value_name = "SIZE", value_parser = word)]
    memory: Option<String>,
    /// The account that is charged
    #[arg(long, value_name = "NAME", value_parser = word)]
    account: Option<String>,
    /// The cores of each job
    #[arg(long, visible_alias = "cpus-per-task", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    cpus: Option<u16>,
    /// Draws no figures after merging
    #[arg(long)]
    no_figures: bool,
    /// Prints a shell script that submits the jobs, and submits nothing
    #[arg(long, visible_alias = "dry-run")]
    print: bool,
}

/// One study's jobs.
struct Submission<'a> {
    request: &'a Request,
    /// Starts every job's name. It tells this study and folder from any other in the queue.
    prefix: String,
    count: usize,
    program: String,
    out: String,
    /// Holds the shards' folders, the logs and the study as it was submitted.
    home: String,
    snapshot: String,
}

pub fn submit(study: &Study, out: &Path, request: &Request) -> Result<(), Error> {
    study.check_shardable()?;
    if study.is_finished(None, out) {
        say(&format!(
            "{} already holds this study's results; nothing was submitted.",
            out.display()
        ));
        return Ok(());
    }
    study.warnings().iter().for_each(|warning| warn(warning));
    let submission = Submission::new(study, out, request)?;
    let queue = match slurm::queued(&submission.prefix) {
        Err(_) if request.print => Vec::new(),
        queue => queue?,
    };
    let shard_of = |job: &Queued| Some(job.suffix.parse::<usize>().ok()? + job.task?);
    let running: Vec<usize> = queue.iter().filter_map(shard_of).collect();
    let is_missing = |shard: &Shard| {
        !running.contains(&shard.index())
            && !study.is_finished(Some(*shard), &submission.folder(*shard))
    };
    let all = (1..=submission.count).filter_map(|index| Shard::new(index, submission.count));
    let missing: Vec<usize> = all.filter(is_missing).map(Shard::index).collect();
    if missing.is_empty() && queue.iter().any(|job| job.suffix == "merge") {
        say("Every shard is finished or in the queue, and so is the merge; nothing was submitted.");
        say("`squeue --me --all` lists the jobs, with any that are held or stopped.");
        return Ok(());
    }

    let (arrays, merge) = (submission.arrays(&missing)?, submission.merge());
    let mut after: Vec<String> = queue.into_iter().map(|job| job.number).collect();
    after.sort();
    after.dedup();
    if request.print {
        say(&script(&arrays, &merge, &after));
        return Ok(());
    }
    for array in &arrays {
        after.push(array.submit(&[])?);
    }
    let merging = merge.submit(&after)?;
    let Submission {
        count, out, home, ..
    } = &submission;
    say(&format!(
        "Submitted {} of {count} shards, and job {merging} to merge them.",
        missing.len()
    ));
    say(&format!(
        "Results will be in {out}; logs are in {home}/logs."
    ));
    say("If a shard fails or runs out of time, give the same command again.");
    Ok(())
}

fn script(arrays: &[Job], merge: &Job, after: &[String]) -> String {
    let queued: String = after.iter().map(|number| format!(":{number}")).collect();
    let unwanted = slurm::UNWANTED.join(" ");
    let mut script = format!("#!/bin/sh\nset -e\nunset {unwanted}\nafter={queued}\n");
    for array in arrays {
        script += &format!(
            "\njob=$({})\nafter=\"$after:${{job%%;*}}\"\n",
            array.shell("")
        );
    }
    script
        + "\n"
        + merge
            .shell(" ${after:+\"--dependency=afterany$after\"}")
            .trim_end()
}

impl<'a> Submission<'a> {
    /// Saves the study as it is now, since its file may change while the jobs wait.
    fn new(study: &Study, out: &Path, request: &'a Request) -> Result<Self, Error> {
        path_text(out)?;
        let logs = out.join("shards").join("logs");
        fs::create_dir_all(&logs).map_err(cannot_write(&logs))?;
        let out = out.canonicalize().map_err(cannot_write(out))?;
        let home = out.join("shards");
        let earlier = last_count(&home);
        let size = study.size();
        let suited =
            ((size.seconds / SHARD_SECONDS) as usize).clamp(DEFAULT_SHARDS.0, DEFAULT_SHARDS.1);
        let count = request
            .shards
            .map(|count| count as usize)
            .or(earlier)
            .unwrap_or(suited)
            .min(size.parts);
        if earlier.is_some_and(|earlier| earlier != count) {
            warn("the number of shards has changed, so those of the last submission are not used");
        }

        let text = study.snapshot(&home);
        let hash =
            |text: &str| random::bits(0, &text.bytes().map(u64::from).collect::<Vec<_>>()) >> 32;
        let snapshot = home.join(format!("study-{:08x}-in-{count}.json", hash(&text)));
        // Renaming keeps the file whole for jobs that are reading it.
        let draft = snapshot.with_extension("draft");
        fs::write(&draft, text)
            .and_then(|()| fs::rename(&draft, &snapshot))
            .map_err(cannot_write(&snapshot))?;
        let program = std::env::current_exe()
            .map_err(|error| Error::Failed(format!("cannot find this program: {error}")))?;
        Ok(Self {
            request,
            prefix: format!(
                "limiar-{:08x}-",
                hash(&format!(
                    "{} {count} {}",
                    study.fingerprint(),
                    out.display()
                ))
            ),
            count,
            program: path_text(&program)?.to_owned(),
            out: path_text(&out)?.to_owned(),
            home: path_text(&home)?.to_owned(),
            snapshot: path_text(&snapshot)?.to_owned(),
        })
    }

    fn folder(&self, shard: Shard) -> PathBuf {
        Path::new(&self.home).join(format!("{}-of-{}", shard.index(), shard.count()))
    }

    fn job(&self, suffix: &str, log: &str, before: &str, arguments: &str) -> Job {
        let Request {
            partition,
            time,
            memory,
            account,
            cpus,
            ..
        } = self.request;
        let options = [
            ("job-name", Some(format!("{}{suffix}", self.prefix))),
            ("ntasks", Some("1".into())),
            ("cpus-per-task", cpus.map(|cpus| cpus.to_string())),
            ("partition", partition.clone()),
            ("time", time.clone()),
            ("mem", memory.clone()),
            ("account", account.clone()),
        ];
        // Slurm sets the first only if cores were asked for, and the second always.
        let threads = "\"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"";
        Job {
            options: options
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?)))
                .collect(),
            log: format!("{}/logs/{log}.log", self.home.replace('%', "%%")),
            command: format!(
                "{before}exec {} {arguments} --threads {threads}",
                quote(&self.program)
            ),
        }
    }

    /// As many arrays as the cluster's limit needs. Each is named after the shard of its task 0.
    fn arrays(&self, shards: &[usize]) -> Result<Vec<Job>, Error> {
        let (size, count) = (slurm::array_size(), self.count);
        if size == 0 {
            return Err(Error::Failed(
                "this cluster allows no job arrays; start each shard with `limiar run --shard`"
                    .into(),
            ));
        }
        let array = |shards: &[usize]| {
            let first = (shards[0] - 1) / size * size + 1;
            let (study, home) = (quote(&self.snapshot), quote(&self.home));
            let mut job = self.job(
                &first.to_string(),
                "shard-%A_%a",
                &format!("shard=$(({first} + SLURM_ARRAY_TASK_ID))\n"),
                &format!(
                    "run {study} --shard \"$shard/{count}\" --out {home}/\"$shard-of-{count}\""
                ),
            );
            let tasks: Vec<usize> = shards.iter().map(|shard| shard - first).collect();
            job.options.push(("array", slurm::ranges(&tasks)));
            job
        };
        Ok(shards
            .chunk_by(|a, b| (a - 1) / size == (b - 1) / size)
            .map(array)
            .collect())
    }

    /// It runs however the shards end, so that its log names those that are missing.
    fn merge(&self) -> Job {
        let figures = if self.request.no_figures {
            " --no-figures"
        } else {
            ""
        };
        let (home, count, out) = (quote(&self.home), self.count, quote(&self.out));
        self.job(
            "merge",
            "merge-%j",
            "",
            &format!("merge {home}/*-of-{count} --out {out}{figures}"),
        )
    }
}

/// The number of shards at the last submission, from the name of its snapshot.
fn last_count(home: &Path) -> Option<usize> {
    let snapshots = fs::read_dir(home).ok()?.flatten().filter_map(|entry| {
        let count = entry
            .file_name()
            .to_str()?
            .strip_suffix(".json")?
            .rsplit_once("-in-")?
            .1
            .parse()
            .ok()?;
        Some((
            entry.metadata().and_then(|data| data.modified()).ok()?,
            count,
        ))
    });
    snapshots.max().map(|(_, count)| count)
}
