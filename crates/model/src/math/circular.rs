//! Sine, cosine and tangent: x = k π/2 + r with |r| ≤ π/4 (Cody and Waite, 1980).

use super::{ROUND, polynomial};

/// Below this size the products of k with the parts of π/2 are exact. libm takes larger angles.
pub(crate) const REDUCIBLE: f64 = 1e6;

/// π/2 in three parts of 33 bits, and the rest.
const QUARTER_TURN: [f64; 4] = [
    1.5707963267341256,
    6.077100506303966e-11,
    2.0222662487111665e-21,
    8.4784276603689e-32,
];

/// (sin r − r)/r³ in powers of r², for |r| ≤ 0.7855.
const SINE: [f64; 6] = [
    -0.16666666666666632,
    0.00833333333332241,
    -0.00019841269829805086,
    2.755731369093336e-6,
    -2.5050757955209436e-8,
    1.5896786054341542e-10,
];

/// (cos r − 1 + r²/2)/r⁴ likewise.
const COSINE: [f64; 6] = [
    0.0416666666666666,
    -0.001388888888887412,
    2.4801587289479298e-5,
    -2.7557314351461973e-7,
    2.087572315013322e-9,
    -1.1359641199194143e-11,
];

/// sin x and cos x for |x| below [`REDUCIBLE`].
#[inline(always)]
pub(crate) fn sin_cos(x: f64) -> (f64, f64) {
    let size = x.abs();
    let rounded = size * std::f64::consts::FRAC_2_PI + ROUND;
    let (k, quadrant) = (rounded - ROUND, rounded.to_bits());
    let (second, third) = (k * QUARTER_TURN[1], k * QUARTER_TURN[2]);
    let coarse = size - k * QUARTER_TURN[0];
    let finer = coarse - second;
    let r = finer - third;
    let lost = ((coarse - finer) - second) + ((finer - r) - third) - k * QUARTER_TURN[3];

    let z = r * r;
    let head = 1.0 - 0.5 * z;
    let sine = r + (r * z * polynomial(z, SINE) + lost * head);
    let cosine = head + (((1.0 - head) - 0.5 * z) + (z * z * polynomial(z, COSINE) - r * lost));

    let swap = quadrant & 1 == 1;
    let flipped = |value: f64, top: u64| f64::from_bits(value.to_bits() ^ (top & 1 << 63));
    (
        flipped(
            if swap { cosine } else { sine },
            (quadrant << 62) ^ x.to_bits(),
        ),
        flipped(
            if swap { sine } else { cosine },
            quadrant.wrapping_add(1) << 62,
        ),
    )
}

pub(crate) fn sin(x: f64) -> f64 {
    match x.abs() < REDUCIBLE {
        true => sin_cos(x).0,
        false => libm::sin(x),
    }
}

pub(crate) fn cos(x: f64) -> f64 {
    match x.abs() < REDUCIBLE {
        true => sin_cos(x).1,
        false => libm::cos(x),
    }
}

pub(crate) fn tan(x: f64) -> f64 {
    let (sine, cosine) = sin_cos(x);
    match x.abs() < REDUCIBLE {
        true => sine / cosine,
        false => libm::tan(x),
    }
}
