//! What `[uncertainty]`, `[optimise]` and `[find]` share: the parameters that they vary, and the
//! columns and conditions that they name.

use limiar_estimate::Span;
use limiar_model::document::{Entry, Item, Problems, Table as Settings, Value};
use limiar_model::expr::{self, Form};
use limiar_model::{Binary, Graph, Node, Op, Parameter, Unary};
use limiar_table::{Column, Content};

use crate::ranges::{Range, entries};
use crate::setup::Setup;

/// The parameters under a driver's `vary`.
#[derive(Default)]
pub struct Varied {
    /// Their columns.
    pub keys: Vec<Column>,
    /// Their ranges.
    pub spans: Vec<Span>,
    /// The distribution of each that has one, as it was written.
    pub distributions: Vec<Option<String>>,
}

impl Varied {
    /// See [`entries`] for `before`.
    pub(super) fn read(settings: &Settings, before: usize, setup: &mut Setup<'_>) -> Self {
        let mut varied = Self::default();
        for entry in entries(settings, "vary", before, setup.problems) {
            let found = setup.parameter(&entry.name, &entry.place);
            let parameter = found.map(|i| &setup.model.parameters()[i]);
            let table = entry.item.table();
            let written = table.map_or(Some(&entry.item), |table| table.get("distribution"));
            let written = written.filter(|item| item.text().is_some());
            let range = match written {
                Some(written) => distribution(entry, written, parameter, setup.problems),
                None if table
                    .is_some_and(|table| table.get("from").and(table.get("to")).is_none()) =>
                {
                    let message = format!("the range of `{}` lacks an end", entry.name);
                    setup.mistake(
                        &entry.item.place,
                        message,
                        "give `from` and `to`, or a `distribution`",
                    );
                    None
                }
                None => Range::read(entry, parameter, setup.problems),
            };
            let Some((parameter, Range { span, is_whole })) = parameter.zip(range) else {
                continue;
            };
            if !(span.high() - span.low()).is_finite() {
                let message = format!("the range of `{}` has no end", entry.name);
                setup.mistake(&entry.item.place, message, "give two finite numbers");
                continue;
            }
            let mut key = Column::of(&parameter.name, &parameter.caption);
            if is_whole {
                key.content = Content::Count;
            }
            varied.keys.push(key);
            varied.spans.push(span);
            (varied.distributions).push(written.and_then(Item::text).map(str::to_owned));
        }
        varied
    }

    pub(super) fn ranges(&self) -> Vec<(f64, f64)> {
        self.spans
            .iter()
            .map(|span| (span.low(), span.high()))
            .collect()
    }
}

/// The distribution that is written as a draw is, with numbers for its arguments.
fn span_of(text: &str) -> Option<Span> {
    let Form::Call(name, arguments) = expr::parse(text).ok()?.form else {
        return None;
    };
    let number =
        |own: &expr::Expr| expr::constant(&text[own.span.clone()]).filter(|x| x.is_finite());
    match (&*name, &Vec::from_iter(arguments.iter().map(number))[..]) {
        ("normal", &[Some(mean), Some(sd)]) if sd > 0.0 => Some(Span::normal(mean, sd)),
        ("lognormal", &[Some(mean), Some(sd)]) if sd > 0.0 => Some(Span::lognormal(mean, sd)),
        _ => None,
    }
}

/// One of the values that a list, a range or a distribution gives to its parameter.
pub fn first_value(item: &Item) -> Option<Value> {
    let first = match item.table() {
        Some(range) => range.get("from").or(range.get("distribution"))?,
        None => item.list().first()?,
    };
    let median = first.text().and_then(span_of).map(|span| span.at(0.5));
    Some(median.map_or(first.value.clone(), Value::Number))
}

/// The range of an entry whose distribution is `written` so. It is truncated at the
/// entry's `from` and `to`, and at the parameter's bounds.
fn distribution(
    entry: &Entry,
    written: &Item,
    parameter: Option<&Parameter>,
    problems: &mut Problems,
) -> Option<Range> {
    let (text, limit) = (written.text()?, |key| entry.item.table()?.number(key));
    let span = span_of(text).map(|span| {
        let span = parameter.map_or(span, |own| span.within(own.min, own.max));
        span.within(
            limit("from").unwrap_or(f64::NEG_INFINITY),
            limit("to").unwrap_or(f64::INFINITY),
        )
    });
    let name = &entry.name;
    let has_scale = entry
        .item
        .table()
        .is_some_and(|table| table.get("scale").is_some());
    let (message, hint) = match (
        span,
        span.zip(parameter)
            .and_then(|(span, own)| own.refuses(span.low())),
    ) {
        (None, _) => (
            format!("`{text}` is not a distribution that `{name}` can be drawn from"),
            "write \"normal(mean, sd)\" or \"lognormal(meanlog, sdlog)\" with two numbers, the second above 0",
        ),
        _ if has_scale || name == "seed" => (
            format!("`{name}` cannot have both a distribution and a scale"),
            "keep one",
        ),
        (Some(span), _) if span.low() >= span.high() => (
            format!("the bounds of `{name}` leave nothing of its distribution"),
            "widen them, or change the distribution",
        ),
        (_, Some(why)) => (why, "vary another parameter"),
        (Some(span), None) => {
            return Some(Range {
                span,
                is_whole: false,
            });
        }
    };
    problems.add(&written.place, message).hint(hint);
    None
}

/// Whether the formula of a setting, which came to `node`, is true or false.
pub fn is_condition(item: &Item, graph: &Graph, node: Node, summary: &[Column]) -> bool {
    use Binary::{And, Equal, Less, LessEqual, Or};
    let is_flag =
        |column: &Column| column.content == Content::Flag && item.text() == Some(&column.name);
    summary.iter().any(is_flag)
        || matches!(
            graph.op(node),
            Op::Binary(Less | LessEqual | Equal | And | Or, ..) | Op::Unary(Unary::Not, _)
        )
}

/// The numeric column among `columns` that a setting names, or a problem. `of_runs` are those that
/// only the runs of an ensemble have.
pub fn column<'a>(
    item: &Item,
    columns: &'a [Column],
    of_runs: &[Column],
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
        if of_runs.iter().any(|column| column.name == name) {
            problem.hint(format!(
                "each run has its own; name one of the `statistics` of [ensemble], such as {{ expected = \"mean({name})\" }}"
            ));
        } else if expr::is_name(name) {
            problem.suggest(name, numeric().map(|column| column.name.as_str()));
        } else {
            let table = if of_runs.is_empty() {
                "[outputs]"
            } else {
                "`statistics`"
            };
            problem.hint(format!(
                "give the formula a name under {table}, and use that name here"
            ));
        }
    }
    found
}
