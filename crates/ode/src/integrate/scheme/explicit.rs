//! Explicit Runge–Kutta formulas (Hairer, Nørsett and Wanner, *Solving Ordinary Differential
//! Equations I*, sections II.1, II.5 and II.6).

use super::{Curve, bulged, hermite};
use crate::integrate::algebra::{Term, combine};
use crate::integrate::kernel::Frame;

/// y₁ = y + h (k₁ + 2k₂ + 2k₃ + k₄)/6. Its continuous extension is the cubic with the slopes k₁
/// and k₄.
pub fn rk4<'a>(frame: &Frame<'a>, end: Term<'a>) -> Vec<Curve<'a>> {
    let (y, t) = (&frame.y, frame.t);
    let h = end - t;
    let (half, sixth) = (h * 0.5, h * (1.0 / 6.0));
    let stage = |k: &[Term<'a>], by: Term<'a>, time: Term<'a>| {
        let moved: Vec<Term> = y.iter().zip(k).map(|(&y, &k)| y + by * k).collect();
        frame.rates(&moved, time)
    };
    let k1 = frame.rates(y, t);
    let k2 = stage(&k1, half, t + half);
    let k3 = stage(&k2, half, t + half);
    let k4 = stage(&k3, h, end);
    let curve = |i: usize| {
        let middle = k2[i] + k3[i];
        let early = k1[i] + middle;
        let end = y[i] + sixth * (early + (middle + k4[i]));
        Curve {
            coefficients: hermite([y[i], end], [h * k1[i], h * k4[i]]),
            end,
            end_slope: h * k4[i],
            mean: y[i] + sixth * early,
            turn: Some([half, k1[i], k4[i]]),
            error: None,
        }
    };
    (0..y.len()).map(curve).collect()
}

const NODES: [f64; 6] = [0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
const WEIGHTS: [&[f64]; 6] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
    ],
    &[
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
    ],
    &[
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
const BULGE: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// The pair of orders 5 and 4 of Dormand and Prince (1980), with Shampine's quartic interpolant.
/// The last stage is not reused as the next step's first, since a rule may come between them.
pub fn dormand_prince<'a>(frame: &Frame<'a>, end: Term<'a>) -> Vec<Curve<'a>> {
    let (y, t) = (&frame.y, frame.t);
    let h = end - t;
    let stage = |y: &[Term<'a>], time| frame.rates(y, time).iter().map(|&f| h * f).collect();
    let mut k: Vec<Vec<Term>> = vec![stage(y, t)];
    let mut last = Vec::new();
    for (weights, node) in WEIGHTS.into_iter().zip(NODES) {
        last = (0..y.len())
            .map(|i| combine(y[i], weights, &k, i))
            .collect();
        k.push(stage(&last, if node == 1.0 { end } else { t + h * node }));
    }
    let curve = |i: usize| {
        let cubic = hermite([y[i], last[i]], [k[0][i], k[6][i]]);
        let bulge = combine(0.0, &BULGE, &k, i);
        Curve {
            mean: 0.5 * (y[i] + last[i])
                + (k[0][i] - k[6][i]) * (1.0 / 12.0)
                + bulge * (1.0 / 30.0),
            coefficients: bulged(&cubic, bulge),
            end: last[i],
            end_slope: k[6][i],
            turn: None,
            error: Some((combine(0.0, &ERROR, &k, i), h)),
        }
    };
    (0..y.len()).map(curve).collect()
}
