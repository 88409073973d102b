//! The exponential and its relatives.
//!
//! With k the integer nearest to x/ln 2, e^x = 2^k e^r and |r| ≤ ln 2 / 2 (Cody and Waite, 1980).

use super::{LN2_HIGH, LN2_LOW, ROUND, Real, polynomial};

/// (e^r − 1 − r)/r² for |r| ≤ 0.3467.
const TAIL: [f64; 10] = [
    0.5000000000000006,
    0.16666666666666588,
    0.04166666666657656,
    0.00833333333338967,
    0.0013888888931632545,
    0.00019841269718813505,
    2.4801505187026067e-5,
    2.755740763588804e-6,
    2.7626074253702207e-7,
    2.5053775847763e-8,
];

/// k, and x − k ln 2 but for the low part of ln 2. Beyond the clamp e^x/2 is 0 or infinite.
#[inline(always)]
fn reduce<R: Real>(x: R) -> (R, R) {
    let x = x.within(-746.0, 711.0);
    let k = (x * std::f64::consts::LOG2_E + ROUND) - ROUND;
    (k, x - k * LN2_HIGH)
}

/// e^r − 1 − r.
#[inline(always)]
fn tail<R: Real>(r: R) -> R {
    r * r * polynomial(r, TAIL)
}

#[inline(always)]
pub(crate) fn exp<R: Real>(x: R) -> R {
    let (k, r) = reduce(x);
    let r = r - k * LN2_LOW;
    ((r + tail(r)) + 1.0).scale(k)
}

/// e^(high + low) for a small `low`. The error before the last rounding is under half a unit, so
/// a result that a double can hold is exact.
#[inline(always)]
pub(super) fn exp_of_sum<R: Real>(high: R, low: R) -> R {
    let (k, high) = reduce(high);
    let low = low - k * LN2_LOW;
    let r = high + low;
    let lost = (high - r) + low;
    let head = r + 1.0;
    let rest = (r - (head - 1.0)) + (tail(r) + lost * head);
    (head + rest).scale(k)
}

/// e^x − 1 = (2^k − 1) + 2^k (e^r − 1), for an x that leaves 2^k finite.
#[inline(always)]
fn moderate_expm1<R: Real>(x: R) -> R {
    let (k, r) = reduce(x);
    let r = r - k * LN2_LOW;
    let power = x.constant(1.0).scale(k);
    ((power - 1.0) + power * r) + power * tail(r)
}

#[inline(always)]
pub(crate) fn expm1<R: Real>(x: R) -> R {
    // Past 40 the 1 is below the rounding. The result has the sign of x, at zero too.
    let value = R::select(x.above(40.0), exp(x), moderate_expm1(x));
    value.abs().xor_bits(x.sign())
}

/// e^x / 2, which is finite a little further than e^x.
#[inline(always)]
fn half_exp<R: Real>(x: R) -> R {
    let (k, r) = reduce(x);
    let r = r - k * LN2_LOW;
    ((r + tail(r)) + 1.0).scale(k - 1.0)
}

/// sinh |x| = (u + u/(u + 1))/2 with u = e^|x| − 1, in which nothing cancels.
#[inline(always)]
pub(crate) fn sinh<R: Real>(x: R) -> R {
    let (size, u) = (x.abs(), moderate_expm1(x.abs()));
    R::select(size.above(40.0), half_exp(size), (u + u / (u + 1.0)) * 0.5).xor_bits(x.sign())
}

#[inline(always)]
pub(crate) fn cosh<R: Real>(x: R) -> R {
    let half = half_exp(x.abs());
    half + x.constant(0.25) / half
}

/// tanh |x| = u/(u + 2) with u = e^(2|x|) − 1, which is 1 to rounding past 20.
#[inline(always)]
pub(crate) fn tanh<R: Real>(x: R) -> R {
    let u = moderate_expm1(x.constant(20.0).lesser(x.abs()) * 2.0);
    (u / (u + 2.0)).xor_bits(x.sign())
}
