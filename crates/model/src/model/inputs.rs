//! `[inputs]` and `day_of_year`: what a model reads from outside, as time goes by.

use std::sync::Arc;

use super::calendar::day_of_year;
use super::read::Reader;
use super::{Caption, Model, Symbol};
use crate::document::{Entry, Place, Table};
use crate::{Node, Piece, Series};

/// A column of a table of `[inputs]`, or `day_of_year`, now or some time ago.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its name in formulas.
    pub name: String,
    /// The name of its table in `[inputs]`; none for `day_of_year`.
    pub table: Option<String>,
    /// Its data, once they are [attached](Model::attach).
    pub series: Option<Arc<Series>>,
    /// How long ago it is read. This reads parameters only.
    pub lag: Node,
    /// How it is shown.
    pub caption: Caption,
    /// Where it is named.
    pub place: Place,
}

impl Input {
    /// Whether its times are day numbers, so that t = 0 is at [`Model::calendar`].
    pub fn is_dated(&self) -> bool {
        self.table.is_none() || self.series.as_ref().is_some_and(|series| series.is_dated)
    }

    /// The piece that holds at one of its own times and just after it, unless there are no data.
    pub fn piece(&self, time: f64) -> Option<Piece> {
        if self.table.is_some() {
            return self.series.as_ref()?.piece(time);
        }
        let from = time.floor();
        (from.abs() < 1e9).then(|| Piece {
            from,
            until: from + 1.0,
            value: day_of_year(from as i64),
            slope: 0.0,
        })
    }
}

/// Each column that `[inputs]` names, with the name of its table.
pub(super) fn columns(document: &Table) -> impl Iterator<Item = (&str, &Entry)> {
    document.entries_of("inputs").iter().flat_map(|source| {
        let columns = source.item.table().map(|table| table.entries_of("columns"));
        (columns.into_iter().flatten()).map(|column| (source.name.as_str(), column))
    })
}

impl Reader<'_> {
    pub fn declare_input(&mut self, name: &str, table: Option<&str>, caption: Caption, at: &Place) {
        let supplied = &mut self.model.supplied;
        supplied.symbols.push(Symbol::Input(supplied.inputs.len()));
        supplied.inputs.push(Input {
            name: name.to_owned(),
            table: table.map(str::to_owned),
            series: None,
            lag: self.graph.constant(0.0),
            caption,
            place: at.clone(),
        });
    }
}

impl Model {
    /// What each [`Symbol::Input`] stands for, whether or not a formula [reads](Model::reads) it.
    pub fn outside(&self) -> &[Input] {
        &self.supplied.inputs
    }

    /// Gives the input called `name` its data.
    pub fn attach(&mut self, name: &str, series: Series) {
        let series = Arc::new(series);
        for input in (self.supplied.inputs.iter_mut()).filter(|input| input.name == name) {
            input.series = Some(series.clone());
        }
    }
}
