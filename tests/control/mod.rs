//! Thresholds and optimal control.

mod schedule;
mod thresholds;
