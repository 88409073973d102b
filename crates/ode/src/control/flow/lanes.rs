//! Small dense algebra in which every entry is a row of lanes.

use crate::control::function::Row;

pub(super) const ZERO: Row = [0.0; limiar_model::LANES];

/// The number of lanes in use.
#[derive(Clone, Copy)]
pub(super) struct Lanes(pub usize);

impl Lanes {
    #[inline]
    pub fn fill(self, rows: &mut [Row], value: f64) {
        rows.iter_mut().for_each(|row| row[..self.0].fill(value));
    }

    #[inline]
    pub fn copy(self, to: &mut Row, from: &Row) {
        to[..self.0].copy_from_slice(&from[..self.0]);
    }

    #[inline]
    pub fn copy_all(self, to: &mut [Row], from: &[Row]) {
        (to.iter_mut().zip(from)).for_each(|(to, from)| self.copy(to, from));
    }

    /// to ← f(to, a)
    #[inline]
    pub fn update(self, to: &mut Row, a: &Row, f: impl Fn(f64, f64) -> f64) {
        (to[..self.0].iter_mut().zip(a)).for_each(|(to, &a)| *to = f(*to, a));
    }

    /// to ← to + a b
    #[inline]
    pub fn add_product(self, to: &mut Row, a: &Row, b: &Row) {
        for ((to, a), b) in to[..self.0].iter_mut().zip(a).zip(b) {
            *to += a * b;
        }
    }

    /// toᵢ ← toᵢ + factor · fromᵢ
    #[inline]
    pub fn add_scaled(self, to: &mut [Row], factor: &Row, from: &[Row]) {
        (to.iter_mut().zip(from)).for_each(|(to, from)| self.add_product(to, factor, from));
    }

    /// The row times a number.
    #[inline]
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
            let divisor = std::mem::replace(&mut line[pivot], [1.0; limiar_model::LANES]);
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
