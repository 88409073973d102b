//! Counting the roots in a rectangle, by how often the characteristic function winds around 0 along its
//! edge (the argument principle).

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::determinant::{Determinant, Value};
use crate::spectrum::modulus;

/// The most that the slope of the logarithm may change in a step, times its length. A root that the step
/// passes closely makes this 4.
const BEND: f64 = 1.0;
/// The most by which the logarithm may differ from what its slopes foretell.
const MISS: f64 = 0.2;
/// The most that a delayed term may turn in a step, in radians, so that no whole turn goes unseen.
const TURN: f64 = 1.5;
/// A delayed term that has shrunk by this power of e no longer turns anything.
const FADED: f64 = 40.0;
/// A step below this share of the distance from 0 means that a root lies on the edge.
const SHORTEST: f64 = 1e-13;

/// A rectangle above the real axis, together with its mirror image. With a `bottom` of 0 they are one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub top: f64,
}

impl Rectangle {
    /// How many of some roots it holds. One above the real axis stands for a pair.
    pub fn holds(&self, roots: &[Complex<f64>]) -> usize {
        let is_inside = |z: &&Complex<f64>| {
            (self.left..self.right).contains(&z.re) && (self.bottom..self.top).contains(&z.im)
        };
        let inside = roots.iter().filter(is_inside);
        inside.map(|z| 1 + usize::from(z.im > 0.0)).sum()
    }

    /// Its two parts, when its longer side is cut at a share.
    pub fn cut(self, share: f64) -> [Self; 2] {
        let (width, height) = (self.right - self.left, self.top - self.bottom);
        let (x, y) = (self.left + share * width, self.bottom + share * height);
        match width > height {
            true => [Self { right: x, ..self }, Self { left: x, ..self }],
            false => [Self { top: y, ..self }, Self { bottom: y, ..self }],
        }
    }
}

/// The characteristic function, with a limit on the work.
pub(super) struct Function {
    determinant: Determinant,
    shortest_lag: f64,
    pub longest_lag: f64,
    /// A small distance between roots: the inverse of the longest delay, or the size of the rates if that
    /// is less.
    pub unit: f64,
    pub seconds: f64,
    limit: f64,
}

impl Function {
    pub fn new(equation: &super::Characteristic, limit: f64) -> Self {
        let lags = || equation.past.iter().map(|term| term.lag);
        let longest_lag = lags().fold(0.0, f64::max);
        Self {
            determinant: Determinant::new(equation),
            shortest_lag: lags().fold(longest_lag, f64::min),
            longest_lag,
            unit: longest_lag.recip().min(equation.size()),
            seconds: 0.0,
            limit,
        }
    }

    /// Nothing once the work is spent.
    pub fn at(&mut self, z: Complex<f64>) -> Option<Value> {
        self.seconds += self.determinant.seconds();
        (self.seconds < self.limit).then(|| self.determinant.at(z))
    }

    /// The number of roots in a rectangle and its mirror image, unless one lies on the edge.
    pub fn count(&mut self, area: &Rectangle) -> Option<usize> {
        let corners = [
            Complex::new(area.right, area.bottom),
            Complex::new(area.right, area.top),
            Complex::new(area.left, area.top),
            Complex::new(area.left, area.bottom),
        ];
        // On the real axis the mirror image takes over, and turns as much again.
        let edges = if area.bottom == 0.0 { 3 } else { 4 };
        let turn = |k: usize| self.turn(corners[k], corners[(k + 1) % 4]);
        let count = ((0..edges).map(turn).sum::<Option<f64>>()? / PI).round();
        (count >= 0.0).then_some(count as usize)
    }

    /// The change in the function's angle along a straight line.
    fn turn(&mut self, from: Complex<f64>, to: Complex<f64>) -> Option<f64> {
        let length = modulus(to - from);
        let direction = (to - from) / length;
        let longest = match from.re == to.re && from.re * self.shortest_lag < FADED {
            true => TURN / self.determinant.total_lag,
            false => length,
        };
        if self.seconds + length / longest * self.determinant.seconds() > self.limit {
            return None;
        }
        let (mut place, mut here, mut angle) = (from, self.at(from)?, 0.0);
        let mut step = (BEND / modulus(here.slope)).min(0.25 * length);
        while place != to {
            if step < SHORTEST * (modulus(place) + self.unit) {
                return None;
            }
            step = step.min(longest);
            let ahead = match step < modulus(to - place) {
                true => place + direction * step,
                false => to,
            };
            let (next, stride) = (self.at(ahead)?, ahead - place);
            let foretold = 0.5 * stride * (here.slope + next.slope);
            let mut miss = next.log - here.log - foretold;
            miss.im -= TAU * (miss.im / TAU).round();
            let bend = modulus(stride * (next.slope - here.slope));
            if bend <= BEND && miss.norm_sqr() <= MISS * MISS {
                (place, here, angle) = (ahead, next, angle + foretold.im + miss.im);
                step *= (0.6 * BEND / bend).sqrt().min(2.0);
            } else {
                step = 0.4 * modulus(stride);
            }
        }
        Some(angle)
    }
}
