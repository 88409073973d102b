//! Study files and the commands around them.

mod commands;
#[cfg(unix)]
mod editor;
mod features;
mod manual;
mod memory;
mod misleading;
mod mistakes;
mod published;
mod redraw;
mod schema;
mod sweeps;
mod terminal;
