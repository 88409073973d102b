//! Any bytes as a table and as a field.
#![no_main]

#[path = "../../crates/input/tests/suite/archive.rs"]
mod archive;
#[path = "../../crates/input/tests/suite/everything.rs"]
mod everything;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A changed archive fails its checksums, so XML is packed here to reach the sheet's reader.
    let packed = bytes
        .starts_with(b"<")
        .then(|| archive::workbook(&[("1", &String::from_utf8_lossy(bytes))]));
    everything::read_everything(packed.as_deref().unwrap_or(bytes));
});
