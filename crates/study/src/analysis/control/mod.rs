//! Control: `thresholds` and `optimal-control`.

mod schedule;
mod schedule_figures;
mod schedule_findings;
mod thresholds;

use super::Kind;

pub const KINDS: &[Kind] = &[thresholds::KIND, schedule::KIND];
