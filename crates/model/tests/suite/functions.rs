//! The elementary functions against libm, which is within one unit in the last place of the truth.

use limiar_model::{Binary, Unary, random};

use crate::backends::special_values;

/// A function, libm's, and the units in the last place by which they may differ.
type Case = (Unary, fn(f64) -> f64, u64);

const CASES: [Case; 8] = [
    (Unary::Exp, libm::exp, 1),
    (Unary::Expm1, libm::expm1, 2),
    (Unary::Log, libm::log, 1),
    (Unary::Log1p, libm::log1p, 1),
    (Unary::Tanh, libm::tanh, 3),
    (Unary::Sin, libm::sin, 1),
    (Unary::Cos, libm::cos, 1),
    (Unary::Tan, libm::tan, 2),
];

/// The distance in units in the last place. A wrong sign, a wrong NaN or a wrong infinity is far.
fn distance(found: f64, wanted: f64) -> u64 {
    match (found.is_nan(), wanted.is_nan()) {
        (true, true) => 0,
        _ if found.is_finite() != wanted.is_finite() => u64::MAX,
        _ => found.to_bits().abs_diff(wanted.to_bits()),
    }
}

/// A number of either sign: moderate, of any size, near 1, or near a multiple of π/2.
fn argument(seed: u64, i: u64) -> f64 {
    let (u, bits) = (random::uniform(seed, &[i, 0]), random::bits(seed, &[i, 1]));
    let size = match i % 7 {
        0 => 2.0 * u,
        1 => 50.0 * u,
        2 => 750.0 * u,
        3 => f64::from_bits(bits >> 1),
        4 => libm::exp(-45.0 * u),
        5 => 1.0 + libm::exp(-37.0 * u) * if bits & 2 == 0 { 1.0 } else { -1.0 },
        _ => libm::exp(14.0 * u).floor() * std::f64::consts::FRAC_PI_2,
    };
    if bits & 1 == 0 { size } else { -size }
}

#[test]
fn functions_of_one_number_are_close_to_libm() {
    let arguments = (0..200_000).map(|i| argument(1, i));
    for x in arguments.chain(special_values()) {
        for (f, reference, limit) in CASES {
            let (found, wanted) = (f.apply(x), reference(x));
            let close = distance(found, wanted) <= limit;
            assert!(close, "{f:?}({x:e}) is {found:e}, not {wanted:e}");
        }
    }
}

#[test]
fn powers_are_close_to_libm() {
    let check = |x: f64, y: f64| {
        let (found, wanted) = (Binary::Pow.apply(x, y), libm::pow(x, y));
        // libm loses digits when a base near 1 has an exponent above 2^31: see the last check.
        let is_loose =
            y.abs() > 2147483648.0 && wanted.is_finite() && wanted != 0.0 && x.abs() != 1.0;
        let close = distance(found, wanted) <= if is_loose { 1000 } else { 1 };
        assert!(close, "{x:e}^{y:e} is {found:e}, not {wanted:e}");
    };
    for i in 0..200_000 {
        let (x, y) = (argument(2, i), argument(3, i / 7));
        check(x, y);
        check(x, y.round());
        // Results up to the ends of the range magnify the error of the logarithm most.
        check(
            x.abs(),
            745.0 * (2.0 * random::uniform(4, &[i]) - 1.0) / libm::log(x.abs()),
        );
    }
    for x in special_values() {
        special_values().into_iter().for_each(|y| check(x, y));
    }
    // From 50-digit arithmetic.
    let found = Binary::Pow.apply(0.9999998715719652, -4988172105.769862);
    assert_eq!(found, 1.6528910154630718e278);
}

#[test]
fn powers_that_a_double_can_hold_are_exact() {
    for base in 1..2000u64 {
        let powers = (0..64).map_while(|n| base.checked_pow(n).filter(|&power| power < 1 << 53));
        for (n, power) in powers.enumerate() {
            assert_eq!(Binary::Pow.apply(base as f64, n as f64), power as f64);
        }
        assert_eq!(Binary::Pow.apply((base * base) as f64, 0.5), base as f64);
    }
    for n in -1074..1024 {
        assert_eq!(Binary::Pow.apply(2.0, f64::from(n)), libm::scalbn(1.0, n));
    }
    for x in (0..50_000).map(|i| argument(5, i)).filter(|x| !x.is_nan()) {
        assert_eq!(Binary::Pow.apply(x, 1.0), x);
    }
}
