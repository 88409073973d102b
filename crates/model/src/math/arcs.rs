//! The inverse circular functions, and the part of a sine wave that lies above a level.

use std::f64::consts::{FRAC_PI_4, SQRT_2};

use super::{Real, polynomial};

/// What π/4 loses as a double.
const EIGHTH_TURN_LOW: f64 = 3.061616997868383e-17;

/// (atan y − y)/y³ in powers of y², for |y| ≤ tan π/8.
const ARCTANGENT: [f64; 11] = [
    -0.3333333333333333,
    0.19999999999995513,
    -0.1428571428466518,
    0.11111111015146714,
    -0.0909090457366906,
    0.07692183087342026,
    -0.06664509989818045,
    0.058581362519061465,
    -0.05085383488842831,
    0.03922974453661223,
    -0.019174543572021332,
];

/// [`sine_excess`] over z^1.5, for z from 0 to ½.
const EXCESS: [f64; 17] = [
    0.4244131815783876,
    0.042441318157824696,
    0.01364185226770843,
    0.00631567214202493,
    0.00351668922184523,
    0.0021909708380035533,
    0.0014759640713706938,
    0.0010131723100479833,
    0.0010283155376051437,
    -0.0008480139631756515,
    0.006475584430864315,
    -0.018132114730198514,
    0.04188047485476736,
    -0.0662611409858236,
    0.07235669531826987,
    -0.047825344297033515,
    0.01528673188376184,
];

/// The angle of a slope whose parts are not negative: the nearest number of eighths of a turn, and
/// the rest.
#[inline(always)]
fn angle<R: Real>(rise: R, run: R) -> (R, R) {
    const TAN_SIXTEENTH: f64 = SQRT_2 - 1.0;
    let (flat, steep) = (
        rise.less(run * TAN_SIXTEENTH),
        run.less(rise * TAN_SIXTEENTH),
    );
    let pick = |a: R, b: R, c: R| R::select(flat, a, R::select(steep, c, b));
    let y = pick(rise, rise - run, run * -1.0) / pick(run, rise + run, rise);
    let [none, one, two] = [0.0, 1.0, 2.0].map(|eighths| rise.constant(eighths));
    let z = y * y;
    (pick(none, one, two), y + y * z * polynomial(z, ARCTANGENT))
}

#[inline(always)]
fn radians<R: Real>((eighths, rest): (R, R)) -> R {
    eighths * FRAC_PI_4 + (eighths * EIGHTH_TURN_LOW + rest)
}

/// √(1 − x²), which keeps its digits near ±1.
#[inline(always)]
fn other_side<R: Real>(x: R) -> R {
    ((x.constant(1.0) - x) * (x + 1.0)).sqrt()
}

#[inline(always)]
pub(crate) fn atan<R: Real>(x: R) -> R {
    radians(angle(x.abs(), x.constant(1.0))).xor_bits(x.sign())
}

#[inline(always)]
pub(crate) fn asin<R: Real>(x: R) -> R {
    radians(angle(x.abs(), other_side(x))).xor_bits(x.sign())
}

#[inline(always)]
pub(crate) fn acos<R: Real>(x: R) -> R {
    let (eighths, rest) = angle(other_side(x), x.abs());
    let eighths = R::select(x.below(0.0), x.constant(4.0) - eighths, eighths);
    radians((eighths, rest.xor_bits(x.sign())))
}

/// (√(z(1 − z)) − (1 − 2z) asin √z)/π between 0 and 1, whose terms would cancel near 0. By the
/// wave's symmetry it is also z − ½ plus its value at 1 − z.
#[inline(always)]
pub(crate) fn sine_excess<R: Real>(z: R) -> R {
    let near = (z.constant(1.0) - z).lesser(z).within(0.0, 0.5);
    let crest = near * near.sqrt() * polynomial(near, EXCESS);
    R::select(z.above(0.5), (z - 0.5) + crest, crest)
}
