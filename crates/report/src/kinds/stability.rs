//! What the findings and figures of equilibria and cycles share.

use limiar_analysis::columns::SCENARIO;
use limiar_analysis::{box_ends, of_states, state_text};
use limiar_model::Dynamics;
use limiar_table::{Column, Content, Name, Table, words};

use crate::results::Results;

/// A sentence on the widest box in the summary.
pub fn box_finding(results: &Results<'_>, states: &[Column], is_given: bool) -> String {
    let range = |state: &Column| {
        let end = |column: &Column, pick: fn(f64, f64) -> f64| {
            let values = results.summary().numbers(column).iter();
            words::digits(values.copied().fold(f64::NAN, pick), 6)
        };
        let [low, high] = box_ends(state);
        let (low, high) = (end(&low, f64::min), end(&high, f64::max));
        format!("{} in [{low}, {high}]", state.name)
    };
    let ranges = of_states(states.iter().map(range));
    match (is_given, results.summary().rows()) {
        (true, _) => format!("The box was {ranges}."),
        (false, 1) => {
            format!("The box was chosen from the model: {ranges}. Set `box` to change it.")
        }
        (false, _) => format!(
            "The box was chosen from the model at each point, within {ranges}. Set `box` to change it."
        ),
    }
}

/// What decides the stability of equilibria, and a sentence on how that was found if it takes one.
pub fn spectrum_method(has_delays: bool, dynamics: Dynamics) -> (&'static str, &'static str) {
    match (has_delays, dynamics) {
        (false, _) => ("the eigenvalues of the symbolic Jacobian", ""),
        (true, Dynamics::Map) => (
            "the multipliers of the linearised map, enlarged by its delayed values",
            "",
        ),
        (true, _) => (
            "the rightmost roots of the characteristic equation of the delayed model",
            " The roots were counted by the argument principle, and then each was found by Newton's method.",
        ),
    }
}

/// The state in a row of a table.
pub fn state_in(results: &Results<'_>, table: &Table, row: usize) -> String {
    let model = &results.scenario(table, row).model;
    let value = |state: &limiar_model::State| table.number(&state.name, row).unwrap_or(f64::NAN);
    state_text(model, &model.states().iter().map(value).collect::<Vec<_>>())
}

/// The swept number with the most values in some rows, if it has `least`; and the other columns
/// that tell points apart there.
pub fn longest_sweep<'a>(
    results: &Results<'a>,
    table: &Table,
    rows: &[usize],
    least: usize,
) -> Option<(&'a Column, Vec<Name<'a>>)> {
    let varied = swept_in(results, table, rows);
    let numeric = varied
        .iter()
        .rev()
        .filter(|swept| swept.0.content != Content::Text && swept.1 >= least);
    let longest = numeric.max_by_key(|swept| swept.1)?.0;
    let others = varied
        .iter()
        .map(|other| Name::from(other.0))
        .filter(|name| *name != longest);
    Some((
        longest,
        [SCENARIO.into()].into_iter().chain(others).collect(),
    ))
}

/// The swept columns that take more than one value in some rows, with the number that they take.
pub fn swept_in<'a>(
    results: &Results<'a>,
    table: &Table,
    rows: &[usize],
) -> Vec<(&'a Column, usize)> {
    let count = |column: &Column| table.groups(rows.iter().copied(), &[column]).len();
    let counted = results.swept().iter().map(|column| (column, count(column)));
    counted.filter(|swept| swept.1 > 1).collect()
}
