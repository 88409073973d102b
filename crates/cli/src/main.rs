//! The `limiar` command.

mod arguments;
mod catalogue;
mod describe;
mod man;
mod submit;
mod terminal;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use limiar::study::{self, Checked, Error, Outcome, Progress, RunOptions, Source, Study};

use arguments::{Arguments, Command, Input, RunFlags};
use catalogue::find;
use terminal::{Bar, say};

fn main() -> ExitCode {
    let done = execute(Arguments::parse().command).and_then(|outcome| {
        outcome.iter().for_each(terminal::conclude);
        terminal::delivered().map(|()| outcome)
    });
    match done {
        Ok(Some(outcome)) if outcome.is_failure => ExitCode::FAILURE,
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::report(&error);
            ExitCode::from(if matches!(error, Error::Input(_)) {
                2
            } else {
                1
            })
        }
    }
}

/// Does a command's work. Those that make a folder of results say what is in it.
fn execute(command: Command) -> Result<Option<Outcome>, Error> {
    match command {
        Command::Run {
            mut input,
            out,
            flags,
            parquet,
            shard,
        } => {
            input
                .sets
                .extend(parquet.then(|| "parquet=true".to_owned()));
            let study = Study::load(&find(&input.name)?, &input.sets)?;
            let part = shard.map(|shard| format!("-shard-{}-of-{}", shard.index(), shard.count()));
            let out = out.unwrap_or_else(|| study.default_folder(&part.unwrap_or_default()));
            return make(&out, &flags, |options, progress| {
                study.run(&options.shard(shard), progress)
            });
        }
        Command::Merge { shards, out, flags } => {
            return make(&out, &flags, |options, progress| {
                study::merge(&shards, &options, progress)
            });
        }
        Command::Plot {
            folder,
            study,
            sets,
        } => {
            let settings = study.as_deref().map(Source::file).transpose()?;
            return study::redraw(&folder, settings.as_ref(), &sets).map(Some);
        }
        Command::Submit {
            input,
            out,
            request,
        } => {
            let study = Study::load(&find(&input.name)?, &input.sets)?;
            submit::submit(
                &study,
                &out.unwrap_or_else(|| study.default_folder("")),
                &request,
            )?;
        }
        Command::Import { file } => import(&file)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "limiar", &mut script);
            say(&String::from_utf8_lossy(&script));
        }
        Command::Man { folder } => man::write(&folder)?,
        Command::Check(input) => check(&input)?,
        Command::Reference => say(study::reference().trim_end()),
        Command::Schema => say(&study::json_schema()),
        Command::List => catalogue::list(),
        Command::New { name, out } => catalogue::new(&name, out)?,
        Command::Describe(input) => say(&describe::describe(&study::load_model(
            &find(&input.name)?,
            &input.sets,
        )?)),
    }
    Ok(None)
}

/// Makes a folder of results on the threads that were asked for, with a progress bar.
fn make(
    out: &Path,
    flags: &RunFlags,
    work: impl FnOnce(RunOptions, &(dyn Fn(Progress<'_>) + Sync)) -> Result<Outcome, Error> + Send,
) -> Result<Option<Outcome>, Error> {
    // A pool of its own, since checking a study may already have started the global one.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(flags.threads.map_or(0, usize::from))
        .build()
        .map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?;
    let bar = Bar::new();
    let options = RunOptions::new(out).figures(!flags.no_figures);
    pool.install(|| work(options, &|progress| bar.update(progress)))
        .map(Some)
}

fn check(input: &Input) -> Result<(), Error> {
    let (name, source) = (input.name.display(), find(&input.name)?);
    match study::check(&source, &input.sets)? {
        Checked::Study(study) => {
            study
                .warnings()
                .iter()
                .for_each(|warning| terminal::warn(warning));
            say(&format!(
                "{name}: no mistakes found.\n{}",
                study.timed_size().describe(rayon::current_num_threads())
            ));
        }
        Checked::Model(model) => {
            source.notes().iter().for_each(|note| terminal::warn(note));
            say(&format!(
                "{name}: no mistakes found.\nStates: {}; parameters: {}; rules: {}. Add an [analysis] to run it.",
                model.states().len(),
                model.parameters().len(),
                model.rules().len()
            ));
        }
    }
    Ok(())
}

fn import(file: &Path) -> Result<(), Error> {
    if !file
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ode"))
    {
        let message = format!("{} is not an XPPAUT file", file.display());
        return Err(Error::input(message, "its name must end in .ode"));
    }
    let model = Source::file(file)?;
    model.notes().iter().for_each(|note| terminal::warn(note));
    say(model.contents().trim_end());
    Ok(())
}
