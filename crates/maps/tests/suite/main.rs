//! The tests of `limiar-maps`.

mod iterate;
mod nullclines;
mod outside;
mod settling;
mod tangents;

use limiar_model::Model;

fn model(text: &str) -> Model {
    Model::from_toml(text).unwrap_or_else(|problems| panic!("{problems}"))
}

#[track_caller]
fn close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
