//! End-to-end tests, through the binary.

// Parts of the harness are not called until every module has landed.
#![allow(dead_code)]

mod harness;

mod control;
mod decision;
mod durability;
mod figures;
mod iteration;
mod simulation;
mod space;
mod stability;
mod studies;
