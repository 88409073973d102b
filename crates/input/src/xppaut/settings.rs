//! The `@` options that say how the model is run. The others concern XPPAUT's windows and solvers.

use super::Messages;
use super::statement::{self, Statement};
use crate::error::{Error, quoted};

/// The first letters of the methods that integrate: with a fixed step, and with one that adapts.
const FIXED_METHODS: &str = "emravby";
const ADAPTIVE_METHODS: &str = "gqsc582";
/// XPPAUT takes one more step if `total` is within this share of it.
const LAST_STEP_SLACK: f64 = 0.1;
/// The most options of one line that are compared, each with every other.
const MOST_OPTIONS: usize = 100;

/// The options that are imported.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    From,
    Total,
    Step,
    Transient,
    Stride,
    Method,
}

impl Setting {
    /// XPPAUT knows an option by its first letters.
    fn named(name: &str) -> Option<Self> {
        let stems = [
            // These bound the steps of its adaptive solvers, and are not `dt`.
            ("dtmin", None),
            ("dtmax", None),
            ("t0", Some(Self::From)),
            ("total", Some(Self::Total)),
            ("dt", Some(Self::Step)),
            ("trans", Some(Self::Transient)),
            ("nout", Some(Self::Stride)),
            ("njmp", Some(Self::Stride)),
            ("meth", Some(Self::Method)),
        ];
        let name = name.to_ascii_lowercase();
        stems
            .into_iter()
            .find(|(stem, _)| name.starts_with(stem))?
            .1
    }
}

pub(super) struct Settings {
    pub is_map: bool,
    /// Whether the file allows for delays, with `@ delay=…`.
    pub has_memory: bool,
    pub from: f64,
    pub until: f64,
    pub step: f64,
    pub record_every: f64,
    /// 0 if there is none within the run.
    pub transient: f64,
}

impl Settings {
    pub fn read(statements: &[(usize, Statement)], messages: &mut Messages) -> Self {
        // XPPAUT's defaults in the order of `Setting`, each with the line that changes it.
        let mut numbers = [0.0, 20.0, 0.05, 0.0, 1.0].map(|default: f64| (default, 0));
        let (mut written_as_map, mut method) = (false, 'r');
        let integrates =
            |method| FIXED_METHODS.contains(method) || ADAPTIVE_METHODS.contains(method);
        for &(line, ref statement) in statements {
            written_as_map |= matches!(statement, Statement::Discrete);
            let Statement::Option(name, value) = statement else {
                continue;
            };
            match (Setting::named(name), value.parse::<f64>()) {
                (Some(Setting::Method), _) => {
                    // A method is known by its first letter alone.
                    method = value.chars().next().unwrap_or(' ').to_ascii_lowercase();
                    if !integrates(method) && method != 'd' {
                        messages.note(line, format!("XPPAUT takes the unknown method {} for a map, and so does the import", quoted(value)));
                    }
                }
                (Some(setting), Ok(number)) if number.abs() < 1e100 => numbers[setting as usize] = (number, line),
                (Some(_), _) => messages.error(Error::new(format!("the option {} must be a number", quoted(name))).at(line)),
                _ if name.starts_with("fold") => messages.note(line, format!("{} is not wrapped round the torus; write mod() in the equations if they need that", quoted(value))),
                _ if name.starts_with("poimap") => messages.note(line, "the Poincaré section is not imported; a rule with only `when` records crossings"),
                _ => {}
            }
        }
        let [(from, _), total, dt, transient, nout] = numbers;
        let is_map = written_as_map || !integrates(method);
        let step = if is_map { 1.0 } else { dt.0.abs() };
        // An adaptive method saves a row at every `dt`.
        let stride = if !is_map && ADAPTIVE_METHODS.contains(method) {
            1.0
        } else {
            nout.0.trunc().max(1.0)
        };
        let steps = (total.0.abs() / step + LAST_STEP_SLACK).floor();
        let until = tidy(from + if is_map { steps } else { total.0.abs() });
        let last_row = tidy(from + (steps / stride).ceil() * stride * step);
        if dt.0 < 0.0 {
            messages.note(
                dt.1,
                "a negative `dt` runs backwards in XPPAUT; the suggested run goes forwards",
            );
        } else if total.0 < 0.0 {
            messages.note(
                total.1,
                "XPPAUT stops at once if `total` is negative; the suggested run takes its size",
            );
        } else if (last_row - until).abs() > 1e-6 * step && last_row.is_finite() {
            messages.note(total.1.max(dt.1).max(nout.1), format!("XPPAUT ends on a whole number of steps and rows, at t = {last_row}; the suggested run ends at {until}"));
        }
        let has_transient = transient.0 > from.max(0.0);
        if has_transient {
            messages.note(transient.1, match transient.0 < until {
                true => "XPPAUT saves no rows from t = 0 until `trans`; the suggested run keeps them, and leaves that time out of its extremes and means",
                false => "`trans` lasts to the end of the run, and is left out",
            });
        }
        let allows_delays = |(_, statement): &(usize, Statement)| matches!(statement, Statement::Option(name, _) if name.starts_with("delay"));
        Self {
            is_map,
            has_memory: statements.iter().any(allows_delays),
            from,
            until,
            step,
            record_every: tidy(step * stride),
            transient: if has_transient && transient.0 < until {
                transient.0
            } else {
                0.0
            },
        }
    }

    /// Whether XPPAUT's steps add up to exactly this time, as halves and quarters do in binary.
    pub fn steps_onto(&self, time: f64) -> bool {
        time > self.from && (time - self.from) % self.step == 0.0
    }
}

/// Points out where XPPAUT reads a line of options otherwise than it is meant. It needs the `@` in
/// the first column, skips the word that holds it, splits at spaces and commas only, and knows no
/// comment there.
pub(super) fn note_spelling(written: &str, line: usize, messages: &mut Messages) {
    let words = written
        .split([' ', ','])
        .skip(1)
        .filter(|_| written.starts_with('@'));
    let read: Vec<(&str, &str)> = words
        .filter_map(|word| word.split_once('='))
        .filter(|(name, value)| !value.is_empty() && Setting::named(name).is_some())
        .take(MOST_OPTIONS)
        .collect();
    let (options, comment) = written.split_once('#').unwrap_or((written, ""));
    let meant = statement::pairs(&options.trim_start()[1..]);
    for (name, _) in meant
        .iter()
        .filter(|(name, _)| Setting::named(name).is_some())
        .take(MOST_OPTIONS)
    {
        if read.iter().all(|(other, _)| other != name) {
            messages.note(line, format!("XPPAUT skips {} as it is written, and the import reads it; both read `@ name=value, name=value` at the start of a line", quoted(name)));
        }
    }
    for (name, value) in read {
        if comment.contains(&format!(" {name}={value}"))
            || comment.contains(&format!(",{name}={value}"))
        {
            messages.note(
                line,
                format!(
                    "XPPAUT reads {} after the #, and the import takes it for a comment",
                    quoted(name)
                ),
            );
        }
    }
}

/// Rounds away what binary arithmetic adds to short decimals.
fn tidy(number: f64) -> f64 {
    limiar_model::significant(number, 15)
}
