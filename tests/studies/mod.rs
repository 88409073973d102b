//! Study files and the commands around them.

mod commands;
mod manual;
mod mistakes;
mod published;
mod redraw;
mod schema;
mod sweeps;
mod terminal;
