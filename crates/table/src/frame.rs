//! Tables as polars frames.

use std::io;

use limiar_model::calendar::date_text;
use polars_core::prelude as pl;
use polars_core::prelude::{IntoColumn, NewChunkedArray};

use crate::cell::{Content, Values};
use crate::column::Column;
use crate::table::Table;

impl Table {
    /// The table with columns of `f64`, `i64`, `bool` and text, and null where a value is missing.
    /// Dates are text, such as `2012-06-18`.
    pub fn to_frame(&self) -> io::Result<pl::DataFrame> {
        frame(self, 0..self.rows(), str::to_owned)
    }
}

/// Some rows, with each text passed through `text`.
pub(crate) fn frame(
    table: &Table,
    rows: std::ops::Range<usize>,
    text: fn(&str) -> String,
) -> io::Result<pl::DataFrame> {
    let convert = |(column, values): (&Column, &Values)| {
        let name = pl::PlSmallStr::from(column.name.as_str());
        let numbers = &values.numbers[rows.clone()];
        let present = || numbers.iter().map(|x| !x.is_nan());
        let validity = present().any(|is| !is).then(|| present().collect());
        let existing = numbers.iter().map(|&x| (!x.is_nan()).then_some(x));
        match column.content {
            Content::Number if column.is_date => {
                let dates = existing.map(|day| day.map(date_text));
                pl::StringChunked::from_iter_options(name, dates).into_column()
            }
            Content::Number => {
                pl::Float64Chunked::from_vec_validity(name, numbers.to_vec(), validity)
                    .into_column()
            }
            Content::Count => {
                let counts = numbers.iter().map(|&x| x as i64).collect();
                pl::Int64Chunked::from_vec_validity(name, counts, validity).into_column()
            }
            Content::Flag => {
                let flags = existing.map(|x| x.map(|x| x != 0.0));
                pl::BooleanChunked::from_iter_options(name, flags).into_column()
            }
            Content::Text => {
                let words: Vec<String> = values.words().iter().map(|word| text(word)).collect();
                let texts = existing.map(|code| words.get(code? as usize).map(String::as_str));
                pl::StringChunked::from_iter_options(name, texts).into_column()
            }
        }
    };
    let columns = table
        .schema
        .columns
        .iter()
        .zip(&table.values)
        .map(convert)
        .collect();
    pl::DataFrame::new(rows.len(), columns).map_err(io::Error::other)
}
