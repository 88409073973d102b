//! Ranges of parameters, as `[uncertainty]`, `[optimise]` and `fit` take them.

use limiar_estimate::{MAX_PARAMETERS, Span};
use limiar_model::document::{Entry, Key, Problems, Shape, Table as Settings};
use limiar_model::{Parameter, keys};

const RANGE: &[Key] = keys! {
    /// The least value.
    required "from": Shape::Number;
    /// The greatest value.
    required "to": Shape::Number;
    /// `linear` (the default), `log` to treat each order of magnitude alike, or `whole` for whole numbers only.
    optional "scale": Shape::Choice(&["linear", "log", "whole"]);
};

/// A table of names, each with `[low, high]` or `{ from, to, scale }`.
pub const RANGES: Shape = Shape::Map(&Shape::OrTable(&Shape::Range, RANGE));

/// A checked entry of [`RANGES`].
pub struct Range {
    pub span: Span,
    pub is_whole: bool,
}

impl Range {
    /// Reads a range within the bounds of a `parameter`, to which an infinite end is cut back.
    pub fn read(
        entry: &Entry,
        parameter: Option<&Parameter>,
        problems: &mut Problems,
    ) -> Option<Self> {
        let (name, table) = (&entry.name, entry.item.table());
        let (mut low, mut high) = match table {
            Some(table) => (table.number("from")?, table.number("to")?),
            None => entry.item.range()?,
        };
        if let Some(parameter) = parameter {
            low = if low.is_finite() { low } else { parameter.min };
            high = if high.is_finite() {
                high
            } else {
                parameter.max
            };
        }
        let scale = table.and_then(|table| table.text("scale"));
        let is_whole = scale == Some("whole") || name == "seed";
        let span = match scale {
            _ if is_whole => Span::whole(low, high),
            Some("log") => Span::log(low, high),
            _ => Span::linear(low, high),
        };
        let refusal = parameter.and_then(|p| p.refuses(low).or(p.refuses(high)));
        let (message, hint) = if let Some(why) = refusal {
            match parameter.is_some_and(|p| p.is_size) {
                true => (why, "give each of its values a scenario"),
                false => (why, "keep the range within the bound, or change it"),
            }
        } else if low > high {
            (
                format!("the range of `{name}` is in the wrong order"),
                "write the low end first",
            )
        } else if span.low() >= span.high() {
            (
                format!("the range of `{name}` leaves no choice"),
                "widen it; to hold a value fixed, set it in the model's tables instead",
            )
        } else if span.is_log() && low <= 0.0 {
            (
                format!("the log scale of `{name}` cannot start at {low}"),
                "start it above 0",
            )
        } else {
            return Some(Self { span, is_whole });
        };
        problems.add(&entry.item.place, message).hint(hint);
        None
    }
}

/// The entries of a table of [`RANGES`], if there are neither too few nor too many. `before` is
/// the number of problems before the table was checked, which drops the entries with mistakes.
pub fn entries<'a>(
    settings: &'a Settings,
    key: &str,
    before: usize,
    problems: &mut Problems,
) -> &'a [Entry] {
    let (entries, place) = (settings.entries_of(key), settings.place_of(key));
    if entries.is_empty() && problems.len() == before {
        (problems.add(place, format!("`{key}` names no parameter")))
            .hint(format!("write {key} = {{ r = [0.1, 2] }}"));
    } else if entries.len() > MAX_PARAMETERS {
        (problems.passed_limit(
            place,
            format!("`{key}` names more than {MAX_PARAMETERS} parameters"),
        ))
        .hint("hold some of them fixed");
        return &[];
    }
    entries
}
