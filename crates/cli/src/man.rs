//! `limiar man`: a page for the program, and one for each command.

use std::fs;
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use limiar::study::Error;

use crate::arguments::Arguments;
use crate::terminal::cannot_write;

pub fn write(folder: &Path) -> Result<(), Error> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    fs::create_dir_all(folder).map_err(cannot_write(folder))?;
    let commands = program
        .get_subcommands()
        .filter(|command| !command.is_hide_set());
    commands
        .chain([&program])
        .try_for_each(|command| page(command, folder))
}

fn page(command: &Command, folder: &Path) -> Result<(), Error> {
    // The text after the help is set under a heading `EXTRA`, and starts with a heading of its own.
    let after = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let examples = after.split_once('\n').unwrap_or_default().1.to_owned();
    let man = Man::new(command.clone().after_help(examples))
        .source(concat!("limiar ", env!("CARGO_PKG_VERSION")));
    let (path, mut roff) = (folder.join(man.get_filename()), Vec::new());
    man.render(&mut roff).map_err(cannot_write(&path))?;
    let roff = String::from_utf8_lossy(&roff).replace(".SH EXTRA\n", ".SH EXAMPLES\n");
    fs::write(&path, roff).map_err(cannot_write(&path))
}
