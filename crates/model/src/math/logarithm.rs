//! Logarithms and powers.
//!
//! With x = 2^k (1 + f) and √½ ≤ 1 + f < √2, ln x = k ln 2 + 2 atanh s, where s = f/(2 + f).

use super::exponential::exp_of_sum;
use super::{LN2_HIGH, LN2_LOW, Real, polynomial};

/// (2 atanh s − 2s)/s³ in powers of s², for |s| ≤ 0.17158.
const FROM_CUBE: [f64; 7] = [
    0.6666666666666734,
    0.3999999999941438,
    0.2857142874246013,
    0.22222198565125761,
    0.1818356477520999,
    0.1531403832619079,
    0.14796079075190086,
];

/// (2 atanh s − 2s − 2s³/3)/s⁵ likewise.
const FROM_FIFTH: [f64; 8] = [
    0.3999999999999998,
    0.2857142857144511,
    0.22222222217536947,
    0.1818181887025512,
    0.1538455687507346,
    0.13336317262139818,
    0.11674821688931764,
    0.1198898670907138,
];

/// k and f of a positive, finite x.
#[inline(always)]
fn split<R: Real>(x: R) -> (R, R) {
    const LOWEST: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    const UNIT: f64 = (1u64 << 52) as f64;
    let subnormal = x.below(f64::MIN_POSITIVE);
    let bias = R::select(
        subnormal,
        x.constant(UNIT + 1075.0),
        x.constant(UNIT + 1023.0),
    );
    // The addition carries into the exponent exactly when the significand is √2 or more.
    let bits = R::select(subnormal, x * UNIT, x).add_bits(1f64.to_bits() - LOWEST);
    let k = bits.shift_down().add_bits(UNIT.to_bits()) - bias;
    (k, bits.and_bits(u64::MAX >> 12).add_bits(LOWEST) - 1.0)
}

#[inline(always)]
fn is_ordinary<R: Real>(x: R) -> R::Mask {
    x.above(0.0) & x.below(f64::INFINITY)
}

/// ln x where x is not ordinary.
#[inline(always)]
fn limit<R: Real>(x: R) -> R {
    let value = R::select(x.is(0.0), x.constant(f64::NEG_INFINITY), x);
    R::select(x.below(0.0), x.constant(f64::NAN), value)
}

/// ln x + `correction`. As 2s = f − f²/2 + s f²/2, the rounding of s touches only small terms.
#[inline(always)]
fn corrected_log<R: Real>(x: R, correction: Option<R>) -> R {
    let (k, f) = split(x);
    let s = f / (f + 2.0);
    let (z, half_square) = (s * s, f * f * 0.5);
    let low = match correction {
        Some(correction) => k * LN2_LOW + correction,
        None => k * LN2_LOW,
    };
    let small = s * (half_square + z * polynomial(z, FROM_CUBE)) + low;
    let value = (f - (half_square - small)) + k * LN2_HIGH;
    R::select(is_ordinary(x), value, limit(x))
}

#[inline(always)]
pub(crate) fn log<R: Real>(x: R) -> R {
    corrected_log(x, None)
}

/// ln u for the rounded u = 1 + x, plus what the rounding lost divided by u.
#[inline(always)]
pub(crate) fn log1p<R: Real>(x: R) -> R {
    let u = x + 1.0;
    let value = corrected_log(u, Some((x - (u - 1.0)) / u));
    value.abs().xor_bits(x.sign())
}

/// ln x of an ordinary x to about 63 bits: its leading 26 bits, and the rest.
#[inline(always)]
fn long_log<R: Real>(x: R) -> (R, R) {
    let (k, f) = split(x);
    let inverse = x.constant(1.0) / (f + 2.0);
    // With 17 bits, the cube of s_high is exact.
    let (s_high, f_high) = ((f * inverse).leading(17), f.leading(26));
    let s_low = (((f - s_high * 2.0) - s_high * f_high) - s_high * (f - f_high)) * inverse;
    let s = s_high + s_low;
    let (z, square) = (s * s, s_high * s_high);
    let cube = square * s_high;
    let third_high = (cube * (2.0 / 3.0)).leading(26);
    let third_low = ((cube - third_high * 1.5) + s_low * (square + s_high * s + z)) * (2.0 / 3.0);
    let fifth = z * z * s * polynomial(z, FROM_FIFTH);
    let low = (s_low * 2.0 + third_low + k * LN2_LOW) + fifth;
    let (whole, first) = (k * LN2_HIGH, s_high * 2.0);
    let high = (whole + first + third_high + low).leading(26);
    (high, (whole - high) + first + third_high + low)
}

/// Rounded once, so that a power of ten gives a whole number.
#[inline(always)]
pub(crate) fn log10<R: Real>(x: R) -> R {
    /// 1/ln 10 in two parts. The first has 26 bits, so its product with as many is exact.
    const PARTS: [f64; 2] = [0.4342944771051407, 4.798111141615973e-9];
    let (high, low) = long_log(x);
    let value = high * PARTS[0] + (high * PARTS[1] + low * std::f64::consts::LOG10_E);
    R::select(is_ordinary(x), value, limit(x))
}

/// x^y = e^(y ln x) with the product in two parts, and the special cases of C's `pow`.
#[inline(always)]
pub(crate) fn pow<R: Real>(x: R, y: R) -> R {
    let (size, zero) = (x.abs(), x.constant(0.0));
    let (log_high, log_low) = long_log(size);
    // Adding 0 sets the top bit of a NaN's payload, so that its leading part is a NaN too.
    let y_high = (y + 0.0).leading(26);
    let high = R::select(is_ordinary(size), y_high * log_high, y * limit(size));
    let low = (y - y_high) * log_high + y * log_low;
    let low = R::select(high.abs().below(800.0), low, zero);
    let value = R::select(
        y.is(0.0) | size.is(1.0),
        x.constant(1.0),
        exp_of_sum(high, low),
    );

    let (whole, half) = (y.floor().equal(y), y * 0.5);
    let odd = whole & !half.floor().equal(half);
    let undefined = !whole & x.below(0.0) & x.above(f64::NEG_INFINITY);
    let signed = R::select(odd, value.xor_bits(x.sign()), value);
    R::select(undefined, x.constant(f64::NAN), signed)
}
