//! Tables of results: typed columns in memory, on disk as CSV and Parquet, and as polars frames.
//!
//! A program reads a column with [`Table::read`]. Limiar's own code declares each of its columns
//! once, with [`fields!`], and writes and reads it through that constant.

mod cell;
mod column;
mod csv;
mod frame;
mod name;
mod row;
mod store;
mod table;
#[doc(hidden)]
pub mod words;

pub use cell::{Cell, Content, Text, Value, Values};
pub use column::{Column, Field, Schema, TableName};
pub use csv::CsvFolder;
pub use name::{Name, Numeric, Statistic, Textual};
pub use polars_core::frame::DataFrame;
pub use row::Row;
pub use store::{FileError, Keep, OnFile, Store};
pub use table::Table;
