//! Any bytes as a study or model file, up to its checked model.
#![no_main]

use limiar_model::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = limiar_input::decode(bytes)
        && let Err(problems) = Model::from_toml(&text)
    {
        assert!(!problems.to_string().is_empty());
    }
});
