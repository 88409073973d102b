//! Each method against answers that are known in closed form or certified.

mod far;
mod fit;
mod indices;
mod likelihood;
mod search;

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not within {within} of {expected}"
    );
}
