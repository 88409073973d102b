//! Excel workbooks (.xlsx).

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{
    CellErrorType, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxFormulaMetadata,
};
use zip::ZipArchive;

use super::cells::Cells;
use super::{Sheet, date, name};
use crate::error::{Error, listed, quoted};
use crate::text::MAX_FILE_BYTES;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The most sheets that are searched for numbers when none is named.
const MAX_SHEETS: usize = 20;
/// A sheet of remarks may hold a date or two; one with values in this many rows is a table.
const TABLE_ROWS: usize = 3;

pub(super) fn read(bytes: &[u8], sheet: Option<&Sheet>) -> Result<Cells, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    let uncalculated = awaits_calculation(&mut archive);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let tabs = sheets
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible);
    let names = || tabs.clone().map(|sheet| sheet.name.as_str());
    if let Some(sheet) = sheet {
        // A hidden sheet has no tab to count, but can be named.
        let (found, asked) = match sheet {
            Sheet::Named(wanted) => {
                let index = name::only(wanted, sheets.iter().map(|sheet| sheet.name.as_str()));
                (
                    index.map(|index| sheets[index].name.as_str()),
                    quoted(wanted),
                )
            }
            Sheet::Numbered(number) => (
                number.checked_sub(1).and_then(|index| names().nth(index)),
                number.to_string(),
            ),
        };
        let found = found.ok_or_else(|| {
            let hidden = sheets
                .iter()
                .filter(|sheet| sheet.visible != SheetVisible::Visible);
            let mut hint = format!("the sheets are {}", listed(names()));
            if hidden.clone().next().is_some() {
                hint += &format!(
                    "; give a hidden one by its name: {}",
                    listed(hidden.map(|sheet| sheet.name.as_str()))
                );
            }
            Error::new(format!("there is no sheet {asked}")).hint(hint)
        })?;
        return read_sheet(&mut workbook, found, uncalculated);
    }
    let shown = tabs
        .clone()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut best: Option<(usize, &str, Cells)> = None;
    for sheet in shown.clone().take(MAX_SHEETS) {
        let cells = read_sheet(&mut workbook, &sheet.name, uncalculated)?;
        let with_values = (0..cells.len()).filter(|&row| cells.row(row).any(|c| c.is_value()));
        let score = with_values.take(TABLE_ROWS).count() + usize::from(!cells.is_empty());
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, &sheet.name, cells));
        }
        if score > TABLE_ROWS {
            break;
        }
    }
    let (_, name, mut cells) =
        best.ok_or_else(|| Error::new("the workbook has no sheet of cells"))?;
    if shown.count() > 1 {
        cells.notes.push(format!(
            "read the sheet {} out of {}; `sheet` chooses another",
            quoted(name),
            listed(names())
        ));
    }
    Ok(cells)
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "this is not a readable .xlsx workbook: {}",
        quoted(&cause.to_string())
    ))
    .hint("open it in a spreadsheet, and save it as .xlsx or CSV")
}

/// Unpacks every part into nothing, because the sizes that an archive declares may be false.
fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Error> {
    let mut room = MAX_FILE_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = match part.size() {
            declared if declared > room => declared,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?,
        };
        room = room.checked_sub(size).ok_or_else(|| {
            let limit = MAX_FILE_BYTES >> 20;
            Error::new(format!(
                "the workbook unpacks to more than the limit of {limit} MiB"
            ))
            .hint("save the sheet that you need as CSV")
        })?;
    }
    Ok(())
}

/// Whether a program wrote the workbook and left its formulas for the next spreadsheet to work out.
fn awaits_calculation(archive: &mut ZipArchive<Cursor<&[u8]>>) -> bool {
    let xml = archive.by_name("xl/workbook.xml").map(io::read_to_string);
    let asks = |xml: &str| {
        ["1", "true"]
            .iter()
            .any(|yes| xml.contains(&format!("fullCalcOnLoad=\"{yes}\"")))
    };
    matches!(xml, Ok(Ok(xml)) if asks(&xml))
}

/// Reads cell by cell: calamine's own range would allocate the whole rectangle up to a stray cell.
///
/// In a workbook that is `uncalculated`, formulas that all give 0 have only XlsxWriter's stand-in.
fn read_sheet(workbook: &mut Workbook<'_>, name: &str, uncalculated: bool) -> Result<Cells, Error> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let last_merged_row: BTreeMap<_, _> =
        merged.iter().map(|area| (area.start, area.end.0)).collect();
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut cells = Cells::default();
    // By column: the text, whether it is exact, and the last row that it stands for. A cell that
    // is merged downwards stays here for all of its rows.
    let mut current: BTreeMap<u32, (String, bool, u32)> = BTreeMap::new();
    let mut row = 0;
    loop {
        let next = reader.next_cell_with_formula_metadata().map_err(damaged)?;
        let content = match next {
            Some(cell) => Some((
                cell.pos,
                match (cell.formula, content(&cell.value)) {
                    (None, content) => content,
                    (Some(formula), _) if cell.value == DataRef::Empty => unsaved(formula),
                    (Some(formula), (text, _))
                        if uncalculated && (text == "0" || text == "0 days") =>
                    {
                        unsaved(formula)
                    }
                    (Some(_), _) if uncalculated => {
                        drop(reader);
                        return read_sheet(workbook, name, false);
                    }
                    (Some(_), content) => content,
                },
            )),
            None => None,
        };
        if content
            .as_ref()
            .is_some_and(|(_, (text, _))| text.is_empty())
        {
            continue;
        }
        let next_row = content.as_ref().map_or(u32::MAX, |(place, _)| place.0);
        if next_row != row || content.is_none() {
            let line = row as usize + 1;
            for column in 0..current
                .last_key_value()
                .map_or(0, |(last, _)| last.saturating_add(1))
            {
                let (text, exact) = current.get(&column).map_or(("", false), |c| (&c.0, c.1));
                cells.push(text, exact).map_err(|error| error.at(line))?;
            }
            cells.end_row(line);
            current.retain(|_, cell| cell.2 >= next_row);
            row = next_row;
        }
        let Some((place, (text, exact))) = content else {
            return Ok(cells);
        };
        let last_row = last_merged_row.get(&place).copied().unwrap_or(row);
        current.insert(place.1, (text, exact, last_row));
    }
}

fn unsaved(formula: XlsxFormulaMetadata) -> (String, bool) {
    match formula {
        XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. } => {
            (format!("={formula}"), true)
        }
        _ => ("=…".into(), true),
    }
}

fn content(value: &DataRef<'_>) -> (String, bool) {
    let number = |x: f64| match x.abs() {
        0.0 | 1e-5..1e15 => (x.to_string(), true),
        _ => (format!("{x:e}"), x.is_finite()),
    };
    match value {
        DataRef::Int(x) => number(*x as f64),
        DataRef::Float(x) => number(*x),
        DataRef::Bool(x) => (x.to_string(), false),
        DataRef::DateTime(x)
            if x.is_datetime() && (1.0..date::LAST_SERIAL).contains(&x.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, milli) = x.to_ymd_hms_milli();
            let mut text = format!("{year:04}-{month:02}-{day:02}");
            if (hour, minute, second, milli) != (0, 0, 0, 0) {
                text += &format!(" {hour:02}:{minute:02}:{second:02}.{milli:03}");
            }
            (text, false)
        }
        DataRef::DateTime(x) => (format!("{} days", x.as_f64()), false),
        DataRef::SharedString(text) => ((*text).into(), false),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.clone(), false)
        }
        DataRef::Error(CellErrorType::NA) => ("#N/A".into(), false),
        DataRef::Error(error) => (error.to_string(), false),
        DataRef::Empty => (String::new(), false),
    }
}
