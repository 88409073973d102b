//! Flows against closed forms and independent integrations.

mod control;
mod cycle;
mod integrate;
mod pest;
mod thresholds;
