//! Any text as an XPPAUT file.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(errors) = limiar_input::import_xppaut(text) {
        assert!(!errors.is_empty());
    }
});
