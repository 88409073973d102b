//! The primitive operations from which every other one is made.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use super::{ROUND, Routine};

/// A double, or a stand-in for one. Every operation has one IEEE result on any processor, apart
/// from the sign and payload of a NaN, which must never reach a number.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// The result of a comparison.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// A fixed number of the same kind as this one.
    fn constant(self, value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    /// This if it is less than `other`, else `other`.
    fn lesser(self, other: Self) -> Self;
    /// This if it is greater than `other`, else `other`.
    fn greater(self, other: Self) -> Self;
    fn less(self, other: Self) -> Self::Mask;
    fn less_equal(self, other: Self) -> Self::Mask;
    fn equal(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, then: Self, otherwise: Self) -> Self;
    fn and_bits(self, bits: u64) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    /// Adds to the bits as an integer.
    fn add_bits(self, bits: u64) -> Self;
    /// Moves the lowest 12 bits to the top.
    fn shift_up(self) -> Self;
    /// Moves the top 12 bits to the bottom.
    fn shift_down(self) -> Self;
    /// The native back end calls a routine, and does not inline it.
    fn call(routine: Routine, operands: &[Self]) -> Self;

    /// The product with 2^k, rounded once, for a number near 1 and a whole k within ±1100.
    #[inline(always)]
    fn scale(self, k: Self) -> Self {
        self.scale_by_halves(k)
    }

    /// [`Real::scale`] with two factors, which reach subnormal numbers and infinity correctly.
    #[inline(always)]
    fn scale_by_halves(self, k: Self) -> Self {
        const BIAS: f64 = ROUND + 1023.0;
        let half = k * 0.5 + BIAS;
        let rest = (k - (half - BIAS)) + BIAS;
        self * half.shift_up() * rest.shift_up()
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(u64::MAX >> 1)
    }

    /// 0 with the sign of this number.
    #[inline(always)]
    fn sign(self) -> Self {
        self.and_bits(1 << 63)
    }

    /// The leading `bits` significant bits, so that products of such parts are exact.
    #[inline(always)]
    fn leading(self, bits: u32) -> Self {
        self.and_bits(u64::MAX << (53 - bits))
    }

    #[inline(always)]
    fn is(self, value: f64) -> Self::Mask {
        self.equal(self.constant(value))
    }

    #[inline(always)]
    fn below(self, value: f64) -> Self::Mask {
        self.less(self.constant(value))
    }

    #[inline(always)]
    fn above(self, value: f64) -> Self::Mask {
        self.constant(value).less(self)
    }

    /// The nearest number from `low` to `high`. NaN stays.
    #[inline(always)]
    fn within(self, low: f64, high: f64) -> Self {
        self.constant(high).lesser(self.constant(low).greater(self))
    }

    /// 1 where the mask holds, else 0.
    #[inline(always)]
    fn truth(self, mask: Self::Mask) -> Self {
        Self::select(mask, self.constant(1.0), self.constant(0.0))
    }
}

/// Defines methods of `f64` that are always inlined, so that loops over them vectorise.
macro_rules! inlined {
    ($($name:ident $arguments:tt -> $result:ty = $body:expr;)*) => {
        $(#[inline(always)] fn $name $arguments -> $result { $body })*
    };
}

impl Real for f64 {
    type Mask = bool;

    inlined! {
        constant(self, value: f64) -> f64 = value;
        sqrt(self) -> f64 = f64::sqrt(self);
        floor(self) -> f64 = f64::floor(self);
        lesser(self, other: f64) -> f64 = if self < other { self } else { other };
        greater(self, other: f64) -> f64 = if self > other { self } else { other };
        less(self, other: f64) -> bool = self < other;
        less_equal(self, other: f64) -> bool = self <= other;
        equal(self, other: f64) -> bool = self == other;
        select(mask: bool, then: f64, otherwise: f64) -> f64 = if mask { then } else { otherwise };
        and_bits(self, bits: u64) -> f64 = f64::from_bits(self.to_bits() & bits);
        xor_bits(self, other: f64) -> f64 = f64::from_bits(self.to_bits() ^ other.to_bits());
        add_bits(self, bits: u64) -> f64 = f64::from_bits(self.to_bits().wrapping_add(bits));
        shift_up(self) -> f64 = f64::from_bits(self.to_bits() << 52);
        shift_down(self) -> f64 = f64::from_bits(self.to_bits() >> 52);
        call(routine: Routine, x: &[f64]) -> f64 = routine.of([x[0], x[x.len() / 2], x[x.len() - 1]]);
    }
}
