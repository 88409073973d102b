//! The elementary functions against libm, which is within one unit in the last place of the truth.

use limiar_model::expr::constant;
use limiar_model::{Binary, Unary, random};

use crate::backends::special_values;

/// A function, libm's, and the units in the last place by which they may differ.
type Case = (Unary, fn(f64) -> f64, u64);

const CASES: [Case; 14] = [
    (Unary::Exp, libm::exp, 1),
    (Unary::Expm1, libm::expm1, 2),
    (Unary::Log, libm::log, 1),
    (Unary::Log1p, libm::log1p, 1),
    (Unary::Tanh, libm::tanh, 3),
    (Unary::Sin, libm::sin, 1),
    (Unary::Cos, libm::cos, 1),
    (Unary::Tan, libm::tan, 2),
    (Unary::Log10, libm::log10, 1),
    (Unary::Asin, libm::asin, 3),
    (Unary::Acos, libm::acos, 3),
    (Unary::Atan, libm::atan, 2),
    (Unary::Sinh, libm::sinh, 2),
    (Unary::Cosh, libm::cosh, 2),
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

#[test]
fn powers_of_ten_have_whole_logarithms() {
    for n in -307..=308 {
        assert_eq!(constant(&format!("log10(1e{n})")), Some(f64::from(n)));
    }
}

#[test]
fn rounding_and_signs_are_exact_and_leave_no_negative_zero() {
    let edges = [
        0.49999999999999994,
        1.5,
        2.5,
        4503599627370497.0,
        4503599627370495.5,
    ];
    let numbers = (0..2000).map(|i| argument(6, i)).chain(special_values());
    for x in numbers
        .chain(edges)
        .filter(|x| x.is_finite())
        .flat_map(|x| [x, -x])
    {
        let sign = if x == 0.0 { x } else { x.signum() };
        for (name, wanted) in [("round", x.round()), ("ceil", x.ceil()), ("sign", sign)] {
            let found = constant(&format!("{name}({x:e})")).unwrap();
            assert_eq!(found.to_bits(), (wanted + 0.0).to_bits(), "{name}({x:e})");
        }
    }
    for formula in [
        "round(0/0)",
        "ceil(0/0)",
        "sign(0/0)",
        "degree_days(0/0, 20, 10, 30)",
    ] {
        assert!(constant(formula).unwrap().is_nan(), "{formula}");
    }
}

#[test]
fn the_derivatives_of_lgamma_agree_with_60_digit_arithmetic() {
    let cases: [(f64, f64, f64); 9] = [
        (0.0, 1.0, -0.5772156649015329),
        (0.0, 1e-05, -100000.57719921567),
        (0.0, 10000000000.0, 23.025850929890456),
        (0.0, -2.3, 3.3173231575618227),
        (1.0, 0.5, 4.934802200544679),
        (1.0, 11.9, 0.08766320119000419),
        (2.0, -7.25, 124.00852603656574),
        (3.0, 40.0, 3.24414001515635e-05),
        (6.0, 2.5, -1.318006107550035),
    ];
    for (order, x, wanted) in cases {
        let found = Binary::Polygamma.apply(order, x);
        assert!(
            (found / wanted - 1.0).abs() < 1e-14,
            "{order}, {x}: {found}"
        );
    }
}

#[test]
fn degree_days_are_the_mean_of_a_clipped_sine() {
    let days =
        |low: f64, high: f64| constant(&format!("degree_days({low}, {high}, 10, 30)")).unwrap();
    let known = [
        (5.0, 25.0, 6.0899778),
        (25.0, 5.0, 6.0899778),
        (15.0, 35.0, 13.9100222),
        (5.0, 35.0, 10.0),
        (12.0, 28.0, 10.0),
        (0.0, 9.0, 0.0),
        (10.0, 10.0, 0.0),
        (17.0, 17.0, 7.0),
        (30.0, 30.0, 20.0),
    ];
    for (low, high, wanted) in known {
        assert!((days(low, high) - wanted).abs() < 1e-7, "{low}, {high}");
    }
    for i in 0..100 {
        let [low, high] = [0, 1].map(|k| 40.0 * random::uniform(7, &[i, k]));
        let at = |k: u32| {
            low + (high - low) * (f64::from(k) * std::f64::consts::PI / 4000.0).sin().powi(2)
        };
        let mean = (0..4000)
            .map(|k| at(k).clamp(10.0, 30.0) - 10.0)
            .sum::<f64>()
            / 4000.0;
        assert!((days(low, high) - mean).abs() < 1e-5, "{low}, {high}");
    }
    // A day that barely passes the threshold, from 60-digit arithmetic.
    let barely = constant("degree_days(0, 1, 1 - 2^-40)").unwrap();
    assert!((barely / 3.681197547990516e-19 - 1.0).abs() < 1e-15);
}
