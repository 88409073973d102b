//! XPPAUT's .ode files (B. Ermentrout), translated to model files.
//!
//! Text goes through `lines` (continuations and arrays) to `statement`s, whose formulas `syntax`
//! parses. `symbols` collects the names, `expand` rewrites formulas in our language, `flags`
//! makes rules, `noise` and `tables` translate those, and `write` lays out the file, in which `arrays`
//! gives the arrays their indices again.

mod arrays;
mod expand;
mod flags;
mod formula;
mod functions;
mod lines;
mod noise;
mod settings;
mod statement;
mod symbols;
mod syntax;
mod tables;
mod write;

use limiar_model::Model;

use crate::Error;
use settings::Settings;
use statement::{Kind, Statement};
use symbols::Symbols;
pub(crate) use tables::as_csv;

/// The largest .ode file that is read, and the most that its arrays may expand to.
const MAX_BYTES: usize = 4 << 20;
/// The most mistakes that are reported.
const MAX_ERRORS: usize = 50;
/// The most notes; each new one is compared with all before it.
const MAX_NOTES: usize = 1000;

/// An XPPAUT model in Limiar's format, with the run that its file asks for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// The text of a model file, which [`Model::from_toml`] accepts. Its comments hold the notes
    /// and an `[analysis]` for the run.
    pub model: String,
    /// The same with its arrays and functions written out where they can be. It then takes no names
    /// but those of its quantities, which leaves a study that builds on it free to choose its own.
    pub written_out: String,
    /// Where the model differs from the file, or the file from what it seems to say.
    pub notes: Vec<String>,
    /// The first time: `t0`.
    pub from: f64,
    /// The last time: `t0 + total`.
    pub until: f64,
    /// The step `dt`, which is 1 for a map.
    pub step: f64,
}

/// Translates the text of an .ode file. The errors name every line that is wrong or that Limiar
/// cannot express, in order; there is at least one.
///
/// ```
/// let import = limiar_input::import_xppaut("par r=2\nf(u)=u*(1-u)\nN'=R*f(n)\n").unwrap();
/// assert!(import.model.contains("N = \"r*f(N)\""));
///
/// let errors = limiar_input::import_xppaut("N'=-N\nmarkov z 2\n").unwrap_err();
/// assert_eq!(errors[0].to_string(), "line 2: Limiar cannot express Markov processes (`markov`)");
/// ```
pub fn import_xppaut(text: &str) -> Result<Import, Vec<Error>> {
    let mut messages = Messages::default();
    let source = lines::read(text, &mut messages).map_err(|error| vec![error])?;
    let mut statements = Vec::new();
    for (line, text) in &source.lines {
        match statement::parse(text, source.array_starts.contains(line)) {
            Ok(found) => statements.extend(found.into_iter().map(|statement| (*line, statement))),
            Err(error) => messages.error(error.at(*line)),
        }
    }
    // What was refused may have declared names, and the lack of those would only add noise.
    messages.check()?;
    let settings = Settings::read(&statements, &mut messages);
    for (_, statement) in statements.iter_mut().filter(|_| settings.is_map) {
        if let Statement::Declare(kind @ Kind::Wiener, ..) = statement {
            *kind = Kind::Fixed;
        }
    }
    let symbols = Symbols::collect(&statements, &source.array_starts, &mut messages);
    messages.check()?;
    let write = |is_compact, mut messages: Messages| {
        let file = write::model(
            &source,
            &statements,
            &symbols,
            &settings,
            is_compact,
            &mut messages,
        );
        messages.check()?;
        Ok::<_, Vec<Error>>((Model::from_toml(&file.text).map(drop), file, messages))
    };
    let (compact, plain) = (write(true, messages.clone())?, write(false, messages));
    let sound = plain.as_ref().ok().filter(|plain| plain.0.is_ok());
    let written_out = sound.map_or(&compact.1, |plain| &plain.1).text.clone();
    // A model that passes the limits on indices and functions may still be read written out.
    let (verdict, file, mut messages) = match plain {
        Ok(plain) if compact.0.is_err() => plain,
        _ => compact,
    };
    if let Err(problems) = verdict {
        for problem in problems.sorted().into_iter().take(MAX_ERRORS) {
            let line = file
                .origins
                .get(problem.place.line() - 1)
                .copied()
                .flatten();
            messages.error(Error {
                line,
                ..Error::new(problem.message.clone())
            });
        }
    }
    messages.check()?;
    Ok(Import {
        model: file.text,
        written_out,
        notes: messages.notes,
        from: settings.from,
        until: settings.until,
        step: settings.step,
    })
}

/// Errors and notes. An array repeats its line, but each is told once.
#[derive(Clone, Default)]
struct Messages {
    errors: Vec<Error>,
    notes: Vec<String>,
}

impl Messages {
    fn error(&mut self, error: Error) {
        if self.errors.len() < MAX_ERRORS && self.errors.iter().all(|old| old.line != error.line) {
            self.errors.push(error);
        }
    }

    fn note(&mut self, line: usize, note: impl AsRef<str>) {
        let note = format!("line {line}: {}", note.as_ref());
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn check(&mut self) -> Result<(), Vec<Error>> {
        self.errors.sort_by_key(|error| error.line);
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(std::mem::take(&mut self.errors))
        }
    }
}

/// The refusal of a feature, which the file calls `word`.
fn refusal(feature: &str, word: &str) -> Error {
    Error::new(format!(
        "Limiar cannot express {feature} ({})",
        crate::error::quoted(word)
    ))
}
