//! The `@` options that say how the model is run. The others concern XPPAUT's windows and solvers.

use super::Messages;
use super::statement::Statement;
use crate::error::{Error, quoted};

/// The first letters of the methods that integrate.
const FLOW_METHODS: &str = "emragvbqsc582y";

pub(super) struct Settings {
    pub is_map: bool,
    pub from: f64,
    pub until: f64,
    pub step: f64,
    pub record_every: f64,
    pub transient: f64,
}

impl Settings {
    pub fn read(statements: &[(usize, Statement)], messages: &mut Messages) -> Self {
        let (mut from, mut total, mut step, mut stride, mut transient) =
            (0.0, 20.0, 0.05, 1.0, 0.0);
        let (mut written_as_map, mut discrete_method) = (false, false);
        for (line, statement) in statements {
            written_as_map |= matches!(statement, Statement::Discrete);
            let Statement::Option(name, value) = statement else {
                continue;
            };
            // These bound the steps of its adaptive solvers, and are not `dt`.
            if name.starts_with("dtmin") || name.starts_with("dtmax") {
                continue;
            }
            // XPPAUT knows an option by its first letters, and a method by its first.
            let is = |stem: &str| name.starts_with(stem);
            if is("meth") {
                discrete_method =
                    !value.starts_with(|c: char| FLOW_METHODS.contains(c.to_ascii_lowercase()));
                if discrete_method && !value.starts_with(['d', 'D']) {
                    messages.note(
                        *line,
                        format!(
                            "XPPAUT takes the unknown method {} for a map, and so does the import",
                            quoted(value)
                        ),
                    );
                }
            } else if is("fold") {
                messages.note(*line, format!("{} is not wrapped round the torus; write mod() in the equations if they need that", quoted(value)));
            } else if is("poimap") {
                messages.note(*line, "the Poincaré section is not imported; a rule with only `when` records crossings");
            }
            let numbers = [
                ("t0", &mut from),
                ("total", &mut total),
                ("dt", &mut step),
                ("trans", &mut transient),
            ];
            let target = numbers
                .into_iter()
                .find(|(stem, _)| is(stem))
                .map(|(_, target)| target);
            let Some(target) = target.or((is("nout") || is("njmp")).then_some(&mut stride)) else {
                continue;
            };
            match value.parse::<f64>() {
                Ok(number) if number.abs() < 1e100 => *target = number,
                _ => messages.error(
                    Error::new(format!("the option {} must be a number", quoted(name))).at(*line),
                ),
            }
            if name == "dt" && step < 0.0 {
                messages.note(
                    *line,
                    "a negative `dt` runs backwards in XPPAUT; the suggested run goes forwards",
                );
            }
        }
        let is_map = discrete_method || written_as_map;
        let step = if is_map { 1.0 } else { step.abs() };
        Self {
            is_map,
            from,
            until: tidy(from + total.abs()),
            step,
            record_every: tidy(step * stride.max(1.0)),
            transient,
        }
    }
}

/// Rounds away what binary arithmetic adds to short decimals.
fn tidy(number: f64) -> f64 {
    limiar_model::significant(number, 15)
}
