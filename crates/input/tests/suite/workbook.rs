use limiar_input::{Sheet, Table, TableOptions};

use crate::archive::workbook;
use crate::{assert_says, counts, options};

/// The XML of cells given as `B2=text`, `B3=1.5`, for a date `B4=@43924`, or for a formula and its
/// saved value `B5==B3*2>3`.
pub fn sheet(cells: &str) -> String {
    let cell = |cell: &str| match cell.split_once('=').unwrap() {
        (at, date) if date.starts_with('@') => {
            format!(r#"<c r="{at}" s="1"><v>{}</v></c>"#, &date[1..])
        }
        (at, formula) if formula.starts_with('=') => {
            let (formula, value) = formula[1..].split_once('>').unwrap();
            format!(r#"<c r="{at}"><f>{formula}</f><v>{value}</v></c>"#)
        }
        (at, number) if number.parse::<f64>().is_ok() => {
            format!(r#"<c r="{at}"><v>{number}</v></c>"#)
        }
        (at, text) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(
        "<sheetData><row>{}</row></sheetData>",
        cells.split(' ').map(cell).collect::<String>()
    )
}

pub const COUNTS: &str =
    "A1=Mites B3=Day C3=Prey B4=@43924 C4=1.234 B5=@43925.5 C5=2,5 B7=@43931 C7=7";

#[test]
fn the_first_sheet_with_numbers_is_read() {
    let other = sheet("A1=day B1=prey A2=1 B2=2");
    let file = workbook(&[
        ("Read me", &sheet("A1=Counted A2=@43924")),
        ("Counts", &sheet(COUNTS)),
        ("Other", &other),
    ]);
    let read = |sheet| counts(&file, &options(|o| o.sheet = sheet), "day", "prey");
    assert_eq!(read(None).unwrap(), [(0.0, 1.234), (1.5, 2.5), (7.0, 7.0)]);
    assert!(
        Table::read(&file, &TableOptions::default())
            .unwrap()
            .notes()[0]
            .contains("sheet `Counts`")
    );
    assert_eq!(
        read(Some(Sheet::Named("other".into()))).unwrap(),
        [(1.0, 2.0)]
    );
    assert_eq!(read(Some(Sheet::Numbered(3))).unwrap(), [(1.0, 2.0)]);
    assert_says(
        read(Some(Sheet::Numbered(4))),
        &["no sheet 4", "`Read me`, `Counts`, `Other`"],
    );
}

#[test]
fn hidden_sheets_are_not_counted_but_can_be_named() {
    let with = |count: u8| sheet(&format!("A1=day B1=prey A2=0 B2={count}"));
    let file = workbook(&[("one", &with(1)), (".old", &with(9)), ("two", &with(2))]);
    let read = |sheet| counts(&file, &options(|o| o.sheet = Some(sheet)), "day", "prey");
    assert_eq!(read(Sheet::Numbered(2)).unwrap(), [(0.0, 2.0)]);
    assert_eq!(read(Sheet::Named(".old".into())).unwrap(), [(0.0, 9.0)]);
    assert_says(
        read(Sheet::Numbered(3)),
        &["`one`, `two`;", "hidden one by its name: `.old`"],
    );
}

#[test]
fn a_formula_without_a_saved_value_is_not_a_missing_value() {
    let read = |cells: &str| {
        let xml = sheet(&format!("A1=day B1=prey C1=twice A2=0 B2=1 {cells}"));
        counts(
            &workbook(&[("1", &xml)]),
            &TableOptions::default(),
            "day",
            "prey",
        )
    };
    // openpyxl saves nothing, and XlsxWriter a 0.
    for cells in ["A3=1 B3==B2*2>", "A3=1 B3==B2*2>0", "A3==B2*2> B3=2"] {
        assert_says(read(cells), &["line 3", "`=B2*2`", "no saved value"]);
    }
    for cells in [
        "A3=1 B3==B2-1>0 C3==B2*2>2",
        "A3=1 B3=0 C3==B3*2>",
        "A3=1 B3=0 B4==SUM(B2:B3)>",
    ] {
        assert_eq!(read(cells).unwrap(), [(0.0, 1.0), (1.0, 0.0)]);
    }
}

#[test]
fn a_merged_label_stands_for_all_its_rows() {
    let xml = sheet("A1=species B1=day C1=n A2=prey B2=0 C2=1 B3=1 C3=2 A4=enemy B4=0 C4=3")
        + r#"<mergeCells><mergeCell ref="A2:A3"/></mergeCells>"#;
    let found = counts(
        &workbook(&[("1", &xml)]),
        &TableOptions::default(),
        "day",
        "prey",
    );
    assert_eq!(found.unwrap(), [(0.0, 1.0), (1.0, 2.0)]);
}

#[test]
fn a_stray_cell_far_away_costs_nothing() {
    let file = workbook(&[(
        "1",
        &sheet("A1=day B1=prey A2=0 B2=1 A3=1 B3=2 XFD1048576=x"),
    )]);
    assert_eq!(
        counts(&file, &TableOptions::default(), "day", "prey").unwrap(),
        [(0.0, 1.0), (1.0, 2.0)]
    );
}

#[test]
fn damaged_old_and_huge_workbooks_are_refused() {
    let read = |bytes: &[u8]| Table::read(bytes, &TableOptions::default());
    let mut file = workbook(&[("1", &sheet(COUNTS))]);
    assert_says(read(&file[..file.len() / 2]), &["not a readable .xlsx"]);
    assert_says(read(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), &["old .xls"]);
    // The unpacked size of the first part, in the archive's directory.
    let entry = file
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    assert_says(read(&file), &["unpacks to more than the limit of 256 MiB"]);
}
