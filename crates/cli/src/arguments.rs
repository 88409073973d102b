//! The command line. Help, completions and the man page all come from these definitions.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use limiar::study::Shard;

use crate::terminal::help_colour;

const EXAMPLES: &str = "\
Examples:
  limiar run threshold-sweep        the main study
  limiar list                       the models and bundled studies
  limiar describe pest --set a=8    equations, equilibria and stability
  limiar new threshold-sweep        copy one out to edit
  limiar check threshold-sweep.toml
  limiar run threshold-sweep.toml --set zeta=0.5

Exit status: 0 done; 1 the run failed, or every point did; 2 bad input.";

/// Optimal control and parameter studies of pests and their natural enemies.
#[derive(Parser)]
#[command(name = "limiar", version, after_help = EXAMPLES, color = help_colour())]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

/// A study or model, and changes to it.
#[derive(Args)]
pub struct Input {
    /// A file, a bundled study, a built-in model, or the manifest.json of an earlier run
    #[arg(value_name = "FILE_OR_NAME")]
    pub name: PathBuf,
    /// Changes a parameter (rho=0.5), a starting value (n=2) or any setting (solver.method=stiff)
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub sets: Vec<String>,
}

/// How a folder of results is made.
#[derive(Args)]
pub struct RunFlags {
    /// The number of threads [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Writes the tables and the report, and draws nothing
    #[arg(long)]
    pub no_figures: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Runs a study, or goes on with one that was interrupted
    #[command(after_help = "\
Examples:
  limiar run threshold-sweep
  limiar run mine.toml --out results/wet --set rho=2 --set until=5000
  limiar run mine.toml --set 'rho=[0.5, 1, 2]'
  limiar run results/mine/manifest.json --out again
  limiar run mine.toml --shard 2/8")]
    Run {
        #[command(flatten)]
        input: Input,
        /// The output folder [default: results/NAME]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        #[command(flatten)]
        flags: RunFlags,
        /// Also writes each table as Parquet
        #[arg(long)]
        parquet: bool,
        /// Runs only part I of N of the points, for `limiar merge` to join
        #[arg(long, value_name = "I/N")]
        shard: Option<Shard>,
    },
    /// Finds the mistakes in a study or a model, and estimates the size of the run
    #[command(after_help = "Example:\n  limiar check mine.toml")]
    Check(Input),
    /// Lists the built-in models and the bundled studies
    #[command(after_help = "Example:\n  limiar list | grep -i pesticide")]
    List,
    /// Copies a bundled study or a built-in model to a file, to edit
    #[command(after_help = "Example:\n  limiar new threshold-sweep --out mine.toml")]
    New {
        /// A name from `limiar list`
        name: String,
        /// The new file [default: NAME.toml]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Shows a model's equations, parameters, equilibria and their stability
    #[command(after_help = "Example:\n  limiar describe pest --set a=8")]
    Describe(Input),
    /// Redraws an output folder from its tables, with the study's current figure settings
    #[command(after_help = "\
Examples:
  limiar plot results/mine
  limiar plot results/mine --set preset=elsevier
  limiar plot copied/mine --study mine.toml")]
    Plot {
        /// The output folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The file whose title, preset and figures are used [default: the study that was run]
        #[arg(long, value_name = "FILE")]
        study: Option<PathBuf>,
        /// Changes `title`, `preset` or `figure`
        #[arg(long = "set", value_name = "NAME=VALUE")]
        sets: Vec<String>,
    },
    /// Prints an XPPAUT model as a Limiar model file
    #[command(after_help = "Example:\n  limiar import lecar.ode > lecar.toml")]
    Import {
        /// The XPPAUT file
        #[arg(value_name = "FILE.ode")]
        file: PathBuf,
    },
    /// Runs a study's shards as a Slurm job array, then merges and draws them
    #[command(after_help = "\
Examples:
  limiar submit mine.toml --shards 200 --partition short --time 1:00:00 --memory 1G
  limiar submit mine.toml --print > submit.sh

Given again, it submits only the shards that are neither finished nor in the queue.")]
    Submit {
        #[command(flatten)]
        input: Input,
        /// The output folder, which every node must see [default: results/NAME]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        #[command(flatten)]
        request: crate::submit::Request,
    },
    /// Joins the folders of a study's shards
    #[command(after_help = "Example:\n  limiar merge results/mine-shard-* --out results/mine")]
    Merge {
        /// The shards' folders, in any order
        #[arg(value_name = "DIR", required = true)]
        shards: Vec<PathBuf>,
        /// The output folder
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        flags: RunFlags,
    },
    /// Prints every key of a model or study file, as Markdown
    #[command(after_help = "Example:\n  limiar reference | less")]
    Reference,
    /// Prints a JSON schema of model and study files, for editors
    #[command(after_help = "Example:\n  limiar schema > limiar.schema.json")]
    Schema,
    /// Prints the completions for a shell
    #[command(
        after_help = "Example:\n  limiar completions bash > ~/.local/share/bash-completion/completions/limiar"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Writes the man pages into a folder
    #[command(
        hide = true,
        after_help = "Example:\n  limiar man ~/.local/share/man/man1"
    )]
    Man {
        /// The folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}
