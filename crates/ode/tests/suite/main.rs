//! Flows against closed forms and independent integrations.

mod cycle;
mod integrate;
mod pest;
