//! Draws, noise, ensembles, nested drivers and fits to counts.

mod counts;
mod draws;
mod ensemble;
mod figures;
mod nesting;
mod noise;
