//! What `[uncertainty]` and `[optimise]` share: the parameters that they vary, and the columns that they name.

use limiar_estimate::Span;
use limiar_model::document::{Item, Problems, Table as Settings};
use limiar_plot::Axis;

use crate::analysis::Setup;
use crate::figures;
use crate::ranges::{Range, describe, entries};
use crate::table::{Column, Content};
use crate::words;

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

    /// The axis of a column, which is logarithmic if the column is varied so.
    pub fn axis(&self, column: &Column) -> Axis {
        let (mut axis, mut spans) = (figures::axis(column), self.keys.iter().zip(&self.spans));
        axis.log = spans.any(|(key, span)| key.name == column.name && span.is_log());
        axis
    }

    /// "`a` (1 to 3) and `b` (0.1 to 10, on a log scale)".
    pub fn describe(&self) -> String {
        let each = self.keys.iter().zip(&self.spans);
        words::list(
            &each
                .map(|(key, span)| describe(&key.name, span))
                .collect::<Vec<_>>(),
        )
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
