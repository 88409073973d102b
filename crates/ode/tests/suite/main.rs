//! Flows against closed forms and independent integrations.

mod branches;
mod control;
mod cycle;
mod integrate;
mod pest;
mod tangents;
mod thresholds;
mod webs;

/// Asserts that a value is within a relative `tolerance` of the one expected.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} for {expected}"
    );
}

/// Whether each value is within an absolute `tolerance` of the one expected.
fn agree(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    found.len() == expected.len() && found.iter().zip(expected).all(is_close)
}

#[track_caller]
fn all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(
        agree(found, expected, tolerance),
        "{found:?} is not {expected:?}"
    );
}
