//! Control: `thresholds` and `optimal-control`.

mod schedule;
mod schedule_figures;
mod schedule_findings;
mod thresholds;

use super::Kind;
use crate::results::Results;

pub const KINDS: &[Kind] = &[thresholds::KIND, schedule::KIND];

/// A clause about one row of the summary as a sentence, after the name of its point if it has one.
fn sentence(results: &Results<'_>, row: usize, clause: &str) -> String {
    match results.describe(results.summary(), row) {
        name if name.is_empty() => format!("{}{}.", clause[..1].to_uppercase(), &clause[1..]),
        name => format!("{name}: {clause}."),
    }
}
