//! The derivatives of ln |Γ(x)| (Abramowitz and Stegun, 1964, sections 6.3 and 6.4).

use std::f64::consts::PI;

/// The Bernoulli numbers B₂, B₄, …
const BERNOULLI: [f64; 8] = [
    1.0 / 6.0,
    -1.0 / 30.0,
    1.0 / 42.0,
    -1.0 / 30.0,
    5.0 / 66.0,
    -691.0 / 2730.0,
    7.0 / 6.0,
    -3617.0 / 510.0,
];

/// From here on, plus twice the order, the asymptotic series is exact to rounding.
const ASYMPTOTIC: f64 = 12.0;

/// The factorial of a higher order overflows.
const HIGHEST_ORDER: f64 = 170.0;

/// ψ⁽ⁿ⁾(x), the derivative of order n + 1.
pub(crate) fn polygamma(n: f64, x: f64) -> f64 {
    let is_pole = x <= 0.0 && x == x.floor();
    if is_pole || n != n.floor() || !(0.0..=HIGHEST_ORDER).contains(&n) {
        return f64::NAN;
    }
    let sign = if n % 2.0 == 0.0 { 1.0 } else { -1.0 };
    if x < 0.0 {
        return sign * polygamma(n, 1.0 - x) - cotangent_slope(n as usize, x);
    }
    let (mut x, mut sum) = (x, 0.0);
    while x < ASYMPTOTIC + 2.0 * n {
        sum += libm::pow(x, -n - 1.0);
        x += 1.0;
    }
    // Each term is over n!, and has the sign of the whole.
    let power = libm::pow(x, -n);
    let (mut term, mut series) = (0.5 * (n + 1.0) * power / (x * x), 0.5 * power / x);
    for (k, bernoulli) in (1..).map(f64::from).zip(BERNOULLI) {
        series += bernoulli * term;
        term *= (2.0 * k + n) * (2.0 * k + n + 1.0) / ((2.0 * k + 1.0) * (2.0 * k + 2.0) * x * x);
    }
    let leading = if n == 0.0 { -libm::log(x) } else { power / n };
    let factorial: f64 = (1..=n as u32).map(f64::from).product();
    -sign * factorial * (leading + (series + sum))
}

/// A derivative of π cot πx. It is a polynomial in c = cot πx, since c′ = −π(1 + c²).
fn cotangent_slope(order: usize, x: f64) -> f64 {
    let mut powers = vec![0.0, PI];
    for _ in 0..order {
        let mut next = vec![0.0; powers.len() + 1];
        for (k, &factor) in powers.iter().enumerate().skip(1) {
            next[k - 1] -= PI * k as f64 * factor;
            next[k + 1] -= PI * k as f64 * factor;
        }
        powers = next;
    }
    let cotangent = 1.0 / libm::tan(PI * (x - libm::round(x)));
    (powers.iter()).rfold(0.0, |sum, factor| sum * cotangent + factor)
}
