//! Any bytes as a table and as a field.
#![no_main]

use limiar_input::{Field, Table, TableOptions};

#[path = "../../crates/input/tests/suite/archive.rs"]
mod archive;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A changed archive fails its checksums, so XML is packed here to reach the sheet's reader.
    let packed = bytes
        .starts_with(b"<")
        .then(|| archive::workbook(&[("1", &String::from_utf8_lossy(bytes))]));
    let bytes = packed.as_deref().unwrap_or(bytes);
    let options = TableOptions::default();
    if let Ok(field) = Field::read(bytes, &options, "f", [2, 2]) {
        assert!(field.values.len() == 4 && field.values.iter().all(|x| x.is_finite()));
    }
    let Ok(table) = Table::read(bytes, &options) else {
        return;
    };
    for column in table.columns().take(4) {
        let times = column.times().map(|times| times.values);
        for values in [column.numbers(), times].into_iter().flatten() {
            assert!(values.len() == table.row_count());
            assert!(values.iter().flatten().all(|x| x.is_finite()));
        }
        let _ = table.series(column.name(), "prey", &[]);
    }
});
