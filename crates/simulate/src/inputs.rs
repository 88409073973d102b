//! The rows of the inputs that come from tables.

use limiar_model::algebra::Term;
use limiar_model::course::Feeds;
use limiar_model::{Between, Model, Series, Symbol};

use crate::{Delays, Time};

/// The rows of an input that is read while a run goes on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct InputRows {
    /// The model's own row.
    pub value: usize,
    /// The time of the table's next row, on which a flow's step ends.
    pub edge: usize,
    /// The first time that counts as that one.
    pub due: usize,
    /// The value there, or after a map's next step.
    pub next: usize,
    /// If a flow follows it along a line: its first value, its rise until `edge`, and its first time.
    pub(crate) line: Option<usize>,
    /// Whether anything but the equations reads it.
    pub(crate) is_read_at_instants: bool,
}

impl InputRows {
    /// Its value at the time `t` before the table's next row, unless it is held until then.
    pub fn along<'a>(&self, t: Term<'a>) -> Option<Term<'a>> {
        let line = t.algebra.rows(self.line?, 3);
        // In this form a line that falls to 0 ends there, and not a rounding error below it.
        let share = (t - line[2]) / (t.algebra.row(self.edge) - line[2]);
        Some(line[0] + line[1] * share)
    }

    /// Its value at an instant that a step has reached.
    pub(crate) fn at<'a>(&self, t: Term<'a>, time: Time) -> Term<'a> {
        let row = |row| t.algebra.row(row);
        match time {
            Time::Steps => row(self.next),
            Time::Continuous => {
                let before = self.along(t).unwrap_or(row(self.value));
                row(self.due).le(t).pick(row(self.next), before)
            }
        }
    }
}

/// The inputs and delays that are read after the start, with the rows of the inputs.
pub(crate) fn compile(
    model: &Model,
    time: Time,
    take: &mut impl FnMut(usize) -> usize,
) -> (Feeds, Vec<InputRows>, Delays) {
    let reads = |with_equations: bool| {
        if model.outside().is_empty() && model.delays().is_empty() {
            return Vec::new();
        }
        let rest = model.with_equations(|graph, states, equations| {
            let zero = graph.constant(0.0);
            states.iter_mut().for_each(|state| state.initial = zero);
            if !with_equations {
                equations.fill(zero);
            }
        });
        rest.reads()
    };
    let (read, at_instants): (Vec<Symbol>, _) = (reads(true), reads(false));
    let feeds = Feeds::new(model, &read);
    let is_line = |series: &Series| time == Time::Continuous && series.between == Between::Linear;
    let rows = feeds.inputs().iter().map(|(row, input)| InputRows {
        value: *row,
        edge: take(1),
        due: take(1),
        next: take(1),
        line: input
            .series
            .as_deref()
            .is_some_and(is_line)
            .then(|| take(3)),
        is_read_at_instants: at_instants.contains(&model.symbol(*row)),
    });
    let rows = rows.collect();
    (feeds, rows, Delays::new(model, &read, take))
}
