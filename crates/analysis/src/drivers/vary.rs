//! What `[uncertainty]` and `[optimise]` share: the parameters that they vary, and the columns that they name.

use limiar_estimate::Span;
use limiar_model::document::{Item, Problems, Table as Settings};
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
}

impl Varied {
    /// See [`entries`] for `before`.
    pub(super) fn read(settings: &Settings, before: usize, setup: &mut Setup<'_>) -> Self {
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
                setup.mistake(&entry.item.place, message, "give two finite numbers");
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

    pub(super) fn ranges(&self) -> Vec<(f64, f64)> {
        self.spans
            .iter()
            .map(|span| (span.low(), span.high()))
            .collect()
    }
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
