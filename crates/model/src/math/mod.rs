//! Elementary functions that vectorise and give the same bits on every processor.
//!
//! Each is written once, without a branch or a fused multiply-add, in the operations of [`Real`].
//! On `f64` it computes; on the native back end's values it records instructions. The polynomials
//! are minimax or Chebyshev fits on the stated ranges, with coefficients rounded to doubles. What
//! needs a branch or a loop is a [`Routine`].

mod arcs;
mod circular;
mod exponential;
mod gamma;
mod laws;
mod logarithm;
mod quantiles;
mod real;
mod routine;

pub(crate) use arcs::{acos, asin, atan, sine_excess};
pub(crate) use exponential::{cosh, expm1, sinh, tanh};
pub use laws::Law;
pub(crate) use logarithm::{log, log1p, log10, pow};
pub(crate) use real::Real;
pub(crate) use routine::Routine;

/// e^x to about one unit in the last place: the `exp` of expressions, with the same bits on every
/// processor.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    exp_of(x)
}

pub(crate) use exponential::exp as exp_of;

/// `x` rounded to some significant decimal digits, so that it prints with no more than those.
pub fn significant(x: f64, digits: usize) -> f64 {
    format!("{x:.*e}", digits.max(1) - 1).parse().unwrap_or(x)
}

/// Adding this leaves the nearest integer in the low bits of the sum.
const ROUND: f64 = 6_755_399_441_055_744.0;

/// ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// Σ cᵢ xⁱ, by Horner's rule in x² on pairs of terms, which halves the chain of dependent steps.
#[inline(always)]
fn polynomial<R: Real, const N: usize>(x: R, c: [f64; N]) -> R {
    let square = x * x;
    let mut next = (N - 1) / 2 * 2;
    let mut sum = match N % 2 {
        0 => x * c[N - 1] + c[next],
        _ => x.constant(c[next]),
    };
    while next > 0 {
        next -= 2;
        sum = sum * square + (x * c[next + 1] + c[next]);
    }
    sum
}
