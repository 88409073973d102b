//! Readers for users' text files, tables and XPPAUT models.
//!
//! Everything here works on bytes or text; the caller opens the file and names it in messages.
//!
//! ```
//! use limiar_input::{Table, TableOptions};
//!
//! let file = "Mites on oranges\n\nDia;Presas \n30/03/2020;1.250,5\n02/04/2020;NA\n";
//! let table = Table::read(file.as_bytes(), &TableOptions::default())?;
//! assert_eq!(table.column("dia")?.times()?.values, [Some(0.0), Some(3.0)]);
//! assert_eq!(table.column("presas")?.numbers()?, [Some(1250.5), None]);
//! # Ok::<(), limiar_input::Error>(())
//! ```

mod error;
mod table;
mod text;
mod xppaut;

pub use error::Error;
pub use table::{
    Choice, Column, Dates, Decimal, Field, Gap, INPUT_KEYS, InputOptions, Observation, Readings,
    RowChoice, Series, Sheet, TABLE_KEYS, TABLE_SHAPE, Table, TableOptions, Times,
};
pub use text::{MAX_FILE_BYTES, decode};
pub use xppaut::{Import, import_xppaut};
