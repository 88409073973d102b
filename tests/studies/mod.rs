//! Study files and the commands around them.

mod commands;
mod mistakes;
mod sweeps;
