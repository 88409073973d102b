//! Ranges of parameters, as `[uncertainty]`, `[optimise]` and `fit` take them.

use limiar_estimate::{MAX_PARAMETERS, Span};
use limiar_model::Parameter;
use limiar_model::document::{Entry, Item, Key, Problems, Shape, Table as Settings};

use crate::analysis::Setup;
use crate::table::{Column, Content};
use crate::words;

const RANGE: &[Key] = &[
    Key::required("from", Shape::Number, "The least value."),
    Key::required("to", Shape::Number, "The greatest value."),
    Key::optional(
        "scale",
        Shape::Choice(&["linear", "log", "whole"]),
        "`linear` (the default), `log` to treat each order of magnitude alike, or `whole` for whole numbers only.",
    ),
];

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
            (why, "keep the range within the bound, or change it")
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
        (problems.add(
            place,
            format!("`{key}` names more than {MAX_PARAMETERS} parameters"),
        ))
        .hint("hold some of them fixed");
        return &[];
    }
    entries
}

/// The parameters under a driver's `vary`.
#[derive(Default)]
pub struct Varied {
    pub keys: Vec<Column>,
    pub spans: Vec<Span>,
}

impl Varied {
    /// See [`entries`] for `before`.
    pub fn read(settings: &Settings, before: usize, setup: &mut Setup<'_>) -> Self {
        let mut varied = Self::default();
        for entry in entries(settings, "vary", before, setup.problems) {
            let found = setup.parameter(&entry.name, &entry.place);
            let parameter = found.map(|i| &setup.model.parameters()[i]);
            let range = Range::read(entry, parameter, setup.problems);
            let Some((parameter, Range { span, is_whole })) = parameter.zip(range) else {
                continue;
            };
            if !(span.high() - span.low()).is_finite() {
                let message = format!("the range of `{}` has no end", entry.name);
                (setup.problems.add(&entry.item.place, message)).hint("give two finite numbers");
                continue;
            }
            let mut key = Column::of(&parameter.name, &parameter.caption);
            if is_whole {
                key.content = Content::Count;
            }
            varied.keys.push(key);
            varied.spans.push(span);
        }
        varied
    }

    pub fn ranges(&self) -> Vec<(f64, f64)> {
        self.spans
            .iter()
            .map(|span| (span.low(), span.high()))
            .collect()
    }

    /// "a (1 to 3) and b (0.1 to 10, on a log scale)".
    pub fn describe(&self) -> String {
        let each = self.keys.iter().zip(&self.spans);
        words::list(
            &each
                .map(|(key, span)| describe(&key.name, span))
                .collect::<Vec<_>>(),
        )
    }
}

/// "b (0.1 to 10, on a log scale)".
pub fn describe(name: &str, span: &Span) -> String {
    let [low, high] = [span.low(), span.high()].map(|end| words::digits(end, 7));
    let scale = if span.is_log() {
        ", on a log scale"
    } else {
        ""
    };
    format!("{name} ({low} to {high}{scale})")
}

/// The numeric column among `columns` that a setting names, or a problem.
pub fn column<'a>(
    item: &Item,
    columns: &'a [Column],
    problems: &mut Problems,
) -> Option<&'a Column> {
    let name = item.text()?;
    let numeric = || {
        columns
            .iter()
            .filter(|column| column.content != Content::Text)
    };
    let found = numeric().find(|column| column.name == name);
    if found.is_none() {
        let problem = problems.add(
            &item.place,
            format!("the summary has no column of numbers called `{name}`"),
        );
        if limiar_model::expr::is_name(name) {
            problem.suggest(name, numeric().map(|column| column.name.as_str()));
        } else {
            problem.hint("give the formula a name under [outputs], and use that name here");
        }
    }
    found
}
