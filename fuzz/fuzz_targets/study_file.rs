//! Any bytes as a study or model file, through every check that comes before a run.
#![no_main]

use limiar_study::{Source, check};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A path could name any file of the machine, and reading one may never end.
    if let Ok(text) = limiar_input::decode(bytes)
        && !text.contains("/dev")
        && let Err(error) = check(&Source::text("study", &text), &[])
    {
        assert!(!error.to_string().is_empty());
    }
});
