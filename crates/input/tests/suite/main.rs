//! Tests of the readers, through their public interface.

mod archive;
mod doubts;
mod everything;
mod field;
mod keys;
mod properties;
mod table;
mod text;
mod weather;
mod workbook;
mod xppaut;
mod xppaut_quirks;

use limiar_input::{Error, Table, TableOptions};

fn options(change: impl FnOnce(&mut TableOptions)) -> TableOptions {
    let mut options = TableOptions::default();
    change(&mut options);
    options
}

fn counts(
    file: &[u8],
    options: &TableOptions,
    time: &str,
    name: &str,
) -> Result<Vec<(f64, f64)>, Error> {
    let series = Table::read(file, options)?.series(time, name, &[])?;
    Ok(series
        .observations
        .iter()
        .map(|count| (count.time, count.value))
        .collect())
}

/// Checks that the error, with its line and hint, has every one of `parts`.
#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let error = result.unwrap_err();
    let text = format!("{error}; {}", error.hint.as_deref().unwrap_or_default());
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}
