//! Any text as a formula.
#![no_main]

use limiar_model::expr;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let span = match expr::parse(text) {
        Ok(parsed) => parsed.span,
        Err(error) => error.span,
    };
    assert!(text.get(span).is_some());
    let _ = expr::constant(text);
});
