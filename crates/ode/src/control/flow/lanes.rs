//! Small dense algebra in which every entry is a row of lanes.

use limiar_model::LANES;

use crate::control::function::Row;

const FEW: usize = 8;

pub(super) const ZERO: Row = [0.0; LANES];

/// The number of lanes in use.
#[derive(Clone, Copy)]
pub(super) struct Lanes(pub usize);

impl Lanes {
    /// to ← f(to, a, b), on a few lanes or on all: loops of a fixed length become plain vector code.
    #[inline(always)]
    pub fn combine(self, to: &mut Row, a: &Row, b: &Row, f: impl Fn(f64, f64, f64) -> f64) {
        if self.0 <= FEW {
            for i in 0..FEW {
                to[i] = f(to[i], a[i], b[i]);
            }
        } else {
            for i in 0..LANES {
                to[i] = f(to[i], a[i], b[i]);
            }
        }
    }

    #[inline(always)]
    pub fn fill(self, rows: &mut [Row], value: f64) {
        for row in rows {
            self.update(row, &ZERO, |_, _| value);
        }
    }

    #[inline(always)]
    pub fn copy(self, to: &mut Row, from: &Row) {
        self.update(to, from, |_, from| from);
    }

    #[inline(always)]
    pub fn copy_all(self, to: &mut [Row], from: &[Row]) {
        for (to, from) in to.iter_mut().zip(from) {
            self.copy(to, from);
        }
    }

    /// to ← f(to, a)
    #[inline(always)]
    pub fn update(self, to: &mut Row, a: &Row, f: impl Fn(f64, f64) -> f64) {
        self.combine(to, a, a, |to, a, _| f(to, a));
    }

    /// to ← to + a b
    #[inline(always)]
    pub fn add_product(self, to: &mut Row, a: &Row, b: &Row) {
        self.combine(to, a, b, |to, a, b| to + a * b);
    }

    /// toᵢ ← toᵢ + factor · fromᵢ
    #[inline(always)]
    pub fn add_scaled(self, to: &mut [Row], factor: &Row, from: &[Row]) {
        for (to, from) in to.iter_mut().zip(from) {
            self.add_product(to, factor, from);
        }
    }

    /// The row times a number.
    #[inline(always)]
    pub fn scaled(self, row: &Row, factor: f64) -> Row {
        let mut scaled = ZERO;
        self.update(&mut scaled, row, |_, x| factor * x);
        scaled
    }

    /// Inverts an n × n matrix in place by Gauss–Jordan elimination. Lanes cannot pivot apart, and
    /// need not: a pivot of I − γhJ is small only if the step is too long anyway.
    pub fn invert(self, matrix: &mut [Row], n: usize) {
        for pivot in 0..n {
            let (before, rest) = matrix.split_at_mut(pivot * n);
            let (line, after) = rest.split_at_mut(n);
            let divisor = std::mem::replace(&mut line[pivot], [1.0; LANES]);
            (line.iter_mut()).for_each(|row| self.update(row, &divisor, |x, d| x / d));
            for other in before.chunks_mut(n).chain(after.chunks_mut(n)) {
                let factor = self.scaled(&std::mem::replace(&mut other[pivot], ZERO), -1.0);
                self.add_scaled(other, &factor, line);
            }
        }
    }

    /// to ← matrix · from, where `matrix` is n × n and the others have n lines.
    pub fn multiply(self, to: &mut [Row], matrix: &[Row], from: &[Row], n: usize) {
        let width = from.len() / n;
        self.fill(to, 0.0);
        for (to, line) in to.chunks_mut(width).zip(matrix.chunks(n)) {
            for (entry, from) in line.iter().zip(from.chunks(width)) {
                self.add_scaled(to, entry, from);
            }
        }
    }
}
