//! Thresholds and optimal control.
