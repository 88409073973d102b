//! Writes tables through polars, a block of rows at a time.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polars_core::prelude as pl;
use polars_core::prelude::{IntoColumn, NewChunkedArray, SchemaExt};
use polars_io::csv::write::{CsvSerializer, SerializeOptions, csv_header};
use polars_parquet::write as parquet;
use rayon::prelude::*;

use super::read::CsvRows;
use super::{Content, Schema, Table, Values};
use crate::error::{Error, OnFile};

/// Rows that one thread formats at a time, and the rows of a Parquet group.
const SLICE: usize = 8_192;
const GROUP: usize = 262_144;

/// Whether a spreadsheet could take `text` for a formula, now or once its apostrophes are gone.
pub(super) fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Users' text as a spreadsheet will show it and not compute it.
fn defused(text: &str) -> String {
    format!("{}{text}", if looks_like_formula(text) { "'" } else { "" })
}

fn frame(
    table: &Table,
    rows: std::ops::Range<usize>,
    text: fn(&str) -> String,
) -> io::Result<pl::DataFrame> {
    let convert = |(column, values): (&super::Column, &Values)| {
        let name = pl::PlSmallStr::from(column.name.as_str());
        let numbers = &values.numbers[rows.clone()];
        let present = || numbers.iter().map(|x| !x.is_nan());
        let validity = present().any(|is| !is).then(|| present().collect());
        let existing = numbers.iter().map(|&x| (!x.is_nan()).then_some(x));
        match column.content {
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

/// A CSV file that is being written.
pub struct CsvFile {
    path: PathBuf,
    file: File,
    /// Rows that wait to be written.
    pub pending: Table,
    pub rows: usize,
}

impl CsvFile {
    /// The first line of a table's file.
    pub fn header(schema: &Schema) -> io::Result<Vec<u8>> {
        let names: Vec<String> = schema.columns.iter().map(|c| defused(&c.name)).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        csv_header(&names, &SerializeOptions::default()).map_err(io::Error::other)
    }

    pub fn create(folder: &Path, schema: &Schema) -> Result<Self, Error> {
        let path = schema.csv(folder);
        let mut file = File::create(&path).on("write", &path)?;
        Self::header(schema)
            .and_then(|line| file.write_all(&line))
            .on("write", &path)?;
        Ok(Self {
            path,
            file,
            pending: Table::new(schema.clone()),
            rows: 0,
        })
    }

    /// Writes the pending rows once there are enough to share among threads.
    pub fn write_if_full(&mut self) -> Result<(), Error> {
        match self.pending.rows() * self.pending.values.len() >= 128 * SLICE {
            true => self.write(),
            false => Ok(()),
        }
    }

    /// Writes the pending rows.
    pub fn write(&mut self) -> Result<(), Error> {
        let empty = Table::new(self.pending.schema.clone());
        let table = std::mem::replace(&mut self.pending, empty);
        let format = |slice: usize| -> io::Result<Vec<u8>> {
            let rows = slice * SLICE..table.rows().min((slice + 1) * SLICE);
            let (frame, mut bytes) = (frame(&table, rows, defused)?, Vec::new());
            CsvSerializer::new(frame.schema().clone(), Arc::default())
                .and_then(|mut csv| csv.serialize_to_csv(&frame, &mut bytes))
                .map_err(io::Error::other)?;
            Ok(bytes)
        };
        let slices: Vec<_> = (0..table.rows().div_ceil(SLICE))
            .into_par_iter()
            .map(format)
            .collect();
        for bytes in slices {
            bytes
                .and_then(|bytes| self.file.write_all(&bytes))
                .on("write", &self.path)?;
        }
        self.rows += table.rows();
        Ok(())
    }

    /// Appends rows that are already CSV.
    pub fn append(&mut self, mut lines: impl io::Read, rows: usize) -> Result<(), Error> {
        self.rows += rows;
        io::copy(&mut lines, &mut self.file)
            .map(drop)
            .on("write", &self.path)
    }
}

/// Writes a table's Parquet file beside its CSV file, whose numbers read back exactly.
pub fn csv_to_parquet(folder: &Path, schema: &Schema) -> Result<(), Error> {
    let path = schema.csv(folder).with_extension("parquet");
    let options = parquet::WriteOptions {
        statistics: parquet::StatisticsOptions::default(),
        version: parquet::Version::V1,
        compression: parquet::CompressionOptions::Snappy,
        data_page_size: None,
    };
    let write = || -> pl::PolarsResult<()> {
        let mut rows = CsvRows::open(folder, schema)?;
        let level = pl::CompatLevel::newest();
        let empty = frame(&Table::new(schema.clone()), 0..0, str::to_owned)?;
        let layout = empty.schema().to_arrow(level);
        let encodings = layout.iter_values();
        let encodings = Vec::from_iter(encodings.map(|f| parquet::get_dtype_encoding(&f.dtype)));
        let mut writer = parquet::FileWriter::try_new(File::create(&path)?, layout, options)?;
        let fields = writer.parquet_schema().fields().to_vec();
        loop {
            let table = rows.take(schema, GROUP)?;
            if table.rows() == 0 {
                // Without polars' own note of the types, which calls text a `string_view` that
                // pyarrow cannot filter. Parquet's types say all that there is to say.
                return writer.end(Some(Vec::new())).map(drop);
            }
            for group in frame(&table, 0..table.rows(), str::to_owned)?.iter_chunks(level, false) {
                let (height, encodings) = (group.height() as u64, encodings.clone().into());
                writer.write(
                    height,
                    parquet::row_group_iter(group, encodings, fields.clone(), options),
                )?;
            }
        }
    };
    write().map_err(io::Error::other).on("write", &path)
}
