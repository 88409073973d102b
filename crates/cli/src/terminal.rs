//! What the command prints. Findings go to standard output; progress, warnings and errors to
//! standard error. A closed pipe ends the printing and nothing else.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use limiar::model::document::Problem;
use limiar::study::{Error, Outcome, Progress, words};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource};

/// Mistakes past this many are only counted.
const SHOWN: usize = 50;
/// A longer line of a file would fill the screen, and is not quoted.
const LONGEST_LINE: usize = 300;
/// A run shorter than this shows no bar.
const QUIET: Duration = Duration::from_millis(500);
/// The bar counts in this many parts of a point.
const PARTS: f64 = 1000.0;

/// Users' text must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() && c != '\n' && c != '\t',
        "\u{fffd}",
    )
}

/// Why standard output could not be written, unless its reader had only left.
static LOST: OnceLock<io::Error> = OnceLock::new();

pub fn say(text: &str) {
    if let Err(error) = writeln!(io::stdout(), "{}", printable(text))
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        LOST.get_or_init(|| error);
    }
}

/// Fails if something that was said did not arrive, as on a full disk.
pub fn delivered() -> Result<(), Error> {
    LOST.get().map_or(Ok(()), |error| {
        Err(Error::Failed(format!("cannot write the output: {error}")))
    })
}

/// Names the file in the error of a write.
pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::Failed(format!("cannot write {}: {error}", path.display()))
}

fn remark(kind: &str, text: &str) {
    drop(writeln!(io::stderr(), "{kind}: {}", printable(text)));
}

pub fn warn(text: &str) {
    remark("warning", text);
}

fn colour_is_declined() -> bool {
    std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

fn has_colour() -> bool {
    io::stderr().is_terminal() && !colour_is_declined()
}

/// The colour of help and usage errors. Left to itself, clap colours even a dumb terminal when
/// `CI` or `CLICOLOR` is set.
pub fn help_colour() -> ColorChoice {
    if colour_is_declined() {
        ColorChoice::Never
    } else {
        ColorChoice::Auto
    }
}

pub fn report(error: &Error) {
    let Error::Input(problems) = error else {
        return remark("error", &error.to_string());
    };
    let problems = problems.sorted();
    problems
        .iter()
        .take(SHOWN)
        .for_each(|problem| show(problem));
    if problems.len() > 1 {
        remark(
            "error",
            &format!("{} mistakes; nothing was run", problems.len()),
        );
    }
}

fn show(problem: &Problem) {
    let place = &problem.place;
    let is_legible = |line: &str| line.len() < LONGEST_LINE && printable(line) == line;
    // The excerpt has a line above and a line below.
    let mut excerpt = place
        .text()
        .lines()
        .take(place.line() + 1)
        .skip(place.line().saturating_sub(2));
    let has_line = place.line() <= place.text().lines().count();
    let Some(file) = place.file().filter(|_| has_line && excerpt.all(is_legible)) else {
        let at = place
            .file()
            .map(|file| format!("{file}:{}: ", place.line()));
        remark(
            "error",
            &format!("{}{}", at.unwrap_or_default(), problem.message),
        );
        return problem.hint.iter().for_each(|hint| remark("  help", hint));
    };
    let span = place.span();
    let first_line = place.text()[span.clone()]
        .lines()
        .next()
        .map_or(0, str::len);
    let mut diagnostic = MietteDiagnostic::new(printable(&problem.message))
        .with_label(LabeledSpan::underline(span.start..span.start + first_line));
    diagnostic.help = problem.hint.as_deref().map(printable);
    let report = miette::Report::new(diagnostic)
        .with_source_code(NamedSource::new(printable(file), place.text().to_owned()));
    let mut theme = if has_colour() {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    theme.characters.error = "error:".into();
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    if handler.render_report(&mut text, report.as_ref()).is_ok() {
        drop(writeln!(io::stderr(), "{}", text.trim_start()));
    }
}

/// Prints what a run found and where it is.
pub fn conclude(outcome: &Outcome) {
    outcome.warnings.iter().for_each(|warning| warn(warning));
    let points = words::count(outcome.points, "point");
    match outcome.shard {
        Some(shard) => say(&format!("{} (shard {shard}, {points})", outcome.title)),
        None if outcome.points > 1 => say(&format!("{} ({points})", outcome.title)),
        None => say(&outcome.title),
    }
    outcome
        .findings
        .iter()
        .for_each(|finding| say(&format!("  {finding}")));
    let (figures, others): (Vec<&str>, Vec<&str>) = outcome
        .files
        .iter()
        .map(String::as_str)
        .partition(|file| file.starts_with("figures/"));
    let mut names: Vec<&str> = others.iter().copied().take(8).collect();
    names.extend((others.len() > names.len()).then_some("…"));
    names.extend((!figures.is_empty()).then_some("figures/"));
    say(&format!(
        "Results are in {}: {}",
        outcome.folder.display(),
        names.join(", ")
    ));
    if outcome.is_failure {
        remark(
            "error",
            "the run gave no answer; the warnings above say why",
        );
    }
}

/// A progress bar with the time left. It shows only on a terminal, and only once a run is long.
pub struct Bar {
    bar: ProgressBar,
    started: Instant,
    done: Mutex<f64>,
}

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:22} {wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self {
            bar,
            started: Instant::now(),
            done: Mutex::new(0.0),
        }
    }

    pub fn update(&self, progress: Progress<'_>) {
        let Ok(mut done) = self.done.lock() else {
            return;
        };
        let note = |text: &str| self.bar.suspend(|| remark("note", text));
        match progress {
            Progress::Begin { points, finished } => {
                if finished > 0 {
                    note(&format!(
                        "resuming: {finished} of {points} points were already finished"
                    ));
                }
                *done = 0.0;
                self.bar.reset();
                self.bar
                    .set_length(((points - finished) as f64 * PARTS) as u64);
                self.bar.set_message("running");
            }
            Progress::Advance(points) => {
                *done += points;
                self.bar.set_position((*done * PARTS) as u64);
            }
            Progress::Stage(stage) => self.bar.set_message(stage.to_owned()),
            Progress::Note(text) => note(text),
            _ => {}
        }
        if self.bar.is_hidden() && self.started.elapsed() > QUIET && io::stderr().is_terminal() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
