//! The tables, columns and statistics that several kinds of analysis have.

use limiar_table::{Statistic, Text, fields, tables};

tables!(SUMMARY = "summary");

fields! {
    SCENARIO: Text = "scenario", optional = true;
    SEED: usize = "seed", optional = true;
    STATUS: Text = "status";
    MESSAGE: Text = "message";
    T: f64 = "t";
    DATE: f64 = "date", optional = true;
    TYPE: Text = "type";
    STABLE: bool = "stable";
    BRANCH: usize = "branch";
    PARAMETER: Text = "parameter";
    QUANTITY: Text = "quantity";
    VALUE: f64 = "value";
}

/// The [`STATUS`] of a point that did not fail.
pub const OK: &str = "ok";
/// That of a point whose search reached the limit of its work. Its rows are a part of the answer.
pub const INCOMPLETE: &str = "incomplete";

/// The value at the end.
pub const FINAL: Statistic = Statistic("_final");
/// The least value.
pub const MIN: Statistic = Statistic("_min");
/// The greatest value.
pub const MAX: Statistic = Statistic("_max");
/// The mean over time.
pub const MEAN: Statistic = Statistic("_mean");
