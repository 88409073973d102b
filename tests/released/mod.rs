//! Every analysis and driver still gives the results that were released.
//!
//! The record was made by the released binary. Change a number in it only when it was wrong, and show
//! why in the commit. `api.rs`, beside it, is a test target of its own.

use std::path::Path;

use crate::harness::{Csv, Desk};

const RECORD: &str = include_str!("results-0.1.0.txt");

/// Below this size a number's tolerance stops shrinking, since a zero is only one to rounding.
const SMALL: f64 = 0.01;

fn agrees(found: &str, recorded: &str, tolerance: f64) -> bool {
    match (found.parse::<f64>(), recorded.parse::<f64>()) {
        _ if recorded == "*" || found == recorded => true,
        (Ok(x), Ok(y)) => y.is_finite() && (x - y).abs() <= tolerance * y.abs().max(SMALL),
        _ => false,
    }
}

/// How a table departs from its record, whose first column numbers the rows. New columns may stand
/// anywhere.
fn differences(table: &Csv, record: &Csv, rows: &str, tolerance: f64) -> Vec<String> {
    let columns = &record.header[1..];
    let kept = table.header.iter().filter(|name| columns.contains(name));
    if !kept.eq(columns) {
        return vec![format!("{:?} for the columns {columns:?}", table.header)];
    }
    if !agrees(&table.rows.len().to_string(), rows, 0.0) {
        return vec![format!("{} rows for {rows}", table.rows.len())];
    }
    let mut differences = Vec::new();
    for column in columns {
        let cells = table.texts(column);
        for (row, recorded) in record.numbers("#").into_iter().zip(record.texts(column)) {
            let found = cells[row as usize - 1];
            if !agrees(found, recorded, tolerance) {
                differences.push(format!("`{found}` for `{recorded}` in {column}, row {row}"));
            }
        }
    }
    differences
}

#[test]
fn the_released_results_are_kept() {
    let studies = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/studies");
    let (desk, mut changes) = (Desk::new(), Vec::new());
    let record = RECORD.replace('\r', "");
    for section in record.split("\n\n").skip(1) {
        let (title, rows) = section.split_once('\n').unwrap();
        let words: Vec<&str> = title.split([' ', '=']).collect();
        let [study, table, "rows", count, "tolerance", tolerance] = words[..] else {
            panic!("`{title}` is no title");
        };
        let out = study.trim_end_matches(".toml");
        if !desk.path(out).exists() {
            let file = studies.join(study);
            desk.limiar(&["run", file.to_str().unwrap(), "--out", out, "--no-figures"])
                .exits(0);
        }
        let found = Csv::read(&desk.path(out).join(table));
        let differences = differences(&found, &Csv::parse(rows), count, tolerance.parse().unwrap());
        changes.extend(
            differences
                .iter()
                .map(|it| format!("{study}, {table}: {it}")),
        );
    }
    assert!(changes.is_empty(), "\n{}", changes.join("\n"));
    for study in studies.read_dir().unwrap().map(|file| file.unwrap().path()) {
        let has_run = desk.path("").join(study.file_stem().unwrap()).exists();
        let is_data = study.extension().unwrap() == "csv";
        assert!(has_run || is_data, "{study:?} has no record");
    }
}

#[test]
fn only_rounding_and_new_columns_pass() {
    let record = Csv::parse("#,x,status,message\n2,1.5,ok,*");
    let passes = |table: &str| differences(&Csv::parse(table), &record, "2", 1e-6).is_empty();
    assert!(passes("x,new,status,message\n0,0,ok,\n1.500001,0,ok,said"));
    for changed in [
        "x,status,message\n0,ok,\n1.50001,ok,",
        "x,status,message\n0,ok,\nNaN,ok,",
        "x,status,message\n0,ok,\n,ok,",
        "x,status,message\n0,ok,\n1.5,overflow,",
        "x,status,message\n0,ok,\n1.5,ok,\n2,ok,",
        "status,x,message\nok,0,\nok,1.5,",
        "x,status\n0,ok\n1.5,ok",
    ] {
        assert!(!passes(changed), "{changed}");
    }
}
