//! Student's t distribution.

use std::f64::consts::FRAC_PI_2;

/// P(|T| ≤ √ν tan θ) for ν degrees of freedom: the finite series of Abramowitz and Stegun, 26.7.3
/// and 26.7.4.
fn central(theta: f64, freedom: usize) -> f64 {
    let (sin, cos) = libm::sincos(theta);
    let odd = freedom % 2 == 1;
    let (mut term, mut sum) = (if odd { cos } else { 1.0 }, 0.0);
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd {
        (theta + sin * sum) / FRAC_PI_2
    } else {
        sin * sum
    }
}

/// The half-width, in standard errors, of a 95% interval.
pub(super) fn t95(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if central(middle, freedom) < 0.95 {
            low = middle;
        } else {
            high = middle;
        }
    }
    (freedom as f64).sqrt() * libm::tan(high)
}

#[test]
fn quantiles_match_the_tables() {
    let table = [
        (1, 12.706205),
        (2, 4.302653),
        (5, 2.570582),
        (30, 2.042272),
        (1000, 1.962339),
    ];
    for (freedom, quantile) in table {
        assert!((t95(freedom) - quantile).abs() < 1e-6, "{freedom}");
    }
}
