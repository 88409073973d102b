//! End-to-end tests, through the binary.

mod harness;

mod chance;
mod control;
mod decision;
mod durability;
mod field;
mod figures;
mod iteration;
mod released;
mod simulation;
mod space;
mod stability;
mod structure;
mod studies;
