//! The studies that come with Limiar.

use limiar_study::{Bundle, Source};

const FILES: Bundle = include!(concat!(env!("OUT_DIR"), "/bundle.rs"));
const TOPICS: &[&str] = include!(concat!(env!("OUT_DIR"), "/topics.rs"));

/// The topic and name of each bundled study.
pub fn studies() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = TOPICS.iter().zip(FILES);
    files.filter_map(|(topic, file)| Some((*topic, file.0.strip_suffix(".toml")?)))
}

/// The bundled study of this name, or else the built-in model.
pub fn source(name: &str) -> Option<Source> {
    Source::bundled(name, FILES)
}

/// The bundled files, such as counts, that a study's text names.
pub fn files_named_in(text: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FILES
        .iter()
        .copied()
        .filter(move |file| text.contains(&format!("\"{}\"", file.0)))
}
