//! Writes tables through polars, a block of rows at a time.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use polars_core::prelude as pl;
use polars_core::prelude::SchemaExt;
use polars_io::csv::write::{CsvSerializer, SerializeOptions, csv_header};
use polars_parquet::write as parquet;
use rayon::prelude::*;

use super::defuse::defused;
use super::read::CsvRows;
use crate::column::Schema;
use crate::frame::frame;
use crate::table::Table;

/// Rows that one thread formats at a time, and the rows of a Parquet group.
const SLICE: usize = 8_192;
const GROUP: usize = 262_144;
/// The slices that are held as text at one time.
const SLICES: usize = 128;

/// The first line of a table's file.
pub fn header(schema: &Schema) -> io::Result<Vec<u8>> {
    let names: Vec<String> = schema.columns.iter().map(|c| defused(&c.name)).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    csv_header(&names, &SerializeOptions::default()).map_err(io::Error::other)
}

pub fn rows(table: &Table, file: &mut File) -> io::Result<()> {
    let format = |slice: usize| -> io::Result<Vec<u8>> {
        let rows = slice * SLICE..table.rows().min((slice + 1) * SLICE);
        let (frame, mut bytes) = (frame(table, rows, defused)?, Vec::new());
        CsvSerializer::new(frame.schema().clone(), Arc::default())
            .and_then(|mut csv| csv.serialize_to_csv(&frame, &mut bytes))
            .map_err(io::Error::other)?;
        Ok(bytes)
    };
    for some in Vec::from_iter(0..table.rows().div_ceil(SLICE)).chunks(SLICES) {
        let texts: Vec<_> = some.par_iter().copied().map(format).collect();
        (texts.into_iter()).try_for_each(|bytes| file.write_all(&bytes?))?;
    }
    Ok(())
}

/// Copies a CSV file, whose numbers read back exactly, to a Parquet file.
pub fn parquet(csv: &Path, schema: &Schema, path: &Path) -> pl::PolarsResult<()> {
    let options = parquet::WriteOptions {
        statistics: parquet::StatisticsOptions::default(),
        version: parquet::Version::V1,
        compression: parquet::CompressionOptions::Snappy,
        data_page_size: None,
    };
    let mut rows = CsvRows::open(csv, schema)?;
    let level = pl::CompatLevel::newest();
    let empty = Table::new(schema.clone()).to_frame()?;
    let layout = empty.schema().to_arrow(level);
    let encodings = layout.iter_values();
    let encodings = Vec::from_iter(encodings.map(|f| parquet::get_dtype_encoding(&f.dtype)));
    let mut writer = parquet::FileWriter::try_new(File::create(path)?, layout, options)?;
    let fields = writer.parquet_schema().fields().to_vec();
    loop {
        let table = rows.take(schema, 0..GROUP, 0, &|_, _| true)?;
        if table.rows() == 0 {
            // Without polars' own note of the types, which calls text a `string_view` that
            // pyarrow cannot filter. Parquet's types say all that there is to say.
            return writer.end(Some(Vec::new())).map(drop);
        }
        for group in table.to_frame()?.iter_chunks(level, false) {
            let (height, encodings) = (group.height() as u64, encodings.clone().into());
            writer.write(
                height,
                parquet::row_group_iter(group, encodings, fields.clone(), options),
            )?;
        }
    }
}
