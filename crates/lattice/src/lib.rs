//! Flows and maps on a grid: movement, sampling and patterns.
