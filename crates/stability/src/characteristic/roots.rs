//! Every root to the right of a line.
//!
//! The roots there are counted first. Newton's method then finds them, from guesses or in ever smaller
//! rectangles, until there are just as many. So an answer rests on two methods that agree.

use nalgebra::Complex;

use super::Characteristic;
use super::bound::least;
use super::contour::{Function, Rectangle};
use crate::spectrum::{SPLIT, modulus};

/// Newton's method has converged at a step of this share of a root's size.
const CONVERGED: f64 = 1e-12;
/// Or if steps below this share stop shrinking, as rounding makes them at a double root.
const STALLED: f64 = 1e-6;
const ITERATIONS: usize = 30;
/// Where a rectangle is cut, and where else if a root lies on that line. Roots like round places.
const CUTS: [f64; 3] = [0.4871, 0.5719, 0.3793];
/// So many radians over the delay span one or two more roots of the chain that runs up the plane.
const FEW_MORE: f64 = 10.0;
/// Stable roots are not sought beyond this many times the model's rates, or the height at the start. Those
/// of a very short delay lie further, and tell nothing.
const REMOTE: f64 = 30.0;
/// The seconds to look at one known root.
const GLANCE_SECONDS: f64 = 1e-9;

pub(super) struct Finder<'a> {
    equation: &'a Characteristic,
    function: Function,
    /// The real roots and the upper one of each pair, a multiple root as often as it counts.
    known: Vec<Complex<f64>>,
}

impl<'a> Finder<'a> {
    pub fn new(equation: &'a Characteristic, seconds: f64) -> Self {
        Self {
            equation,
            function: Function::new(equation, seconds),
            known: Vec::new(),
        }
    }

    /// The work so far.
    pub fn seconds(&self) -> f64 {
        self.function.seconds
    }

    /// A line left of the imaginary axis, and if possible of `spare` stable roots. `roots` are guesses, and
    /// become all the roots to its right. `size` is that of the model's rates.
    pub fn rightmost(
        &mut self,
        roots: &mut Vec<Complex<f64>>,
        spare: usize,
        size: f64,
    ) -> Option<f64> {
        let guesses = std::mem::take(roots);
        for &guess in &guesses {
            self.add(
                guess,
                FEW_MORE / self.function.longest_lag + 0.5 * guess.re.abs(),
            );
        }
        let mut line = self.sweep(spare, size);
        if line.is_none() && !guesses.is_empty() {
            self.known.clear();
            line = self.sweep(spare, size);
        }
        let line = line?;
        roots.extend(self.known.iter().filter(|root| root.re >= line));
        Some(line)
    }

    /// The real parts of the known stable roots, from the right.
    fn stable(&self) -> Vec<f64> {
        let stable = self.known.iter().filter(|root| root.re < 0.0);
        let copies =
            |root: &Complex<f64>| std::iter::repeat_n(root.re, 1 + usize::from(root.im > 0.0));
        let mut parts = Vec::from_iter(stable.flat_map(copies));
        parts.sort_by(|a, b| b.total_cmp(a));
        parts
    }

    /// Moves the line to the left until enough roots lie to its right.
    fn sweep(&mut self, spare: usize, size: f64) -> Option<f64> {
        let (equation, unit) = (self.equation, self.function.unit);
        let few_more = FEW_MORE / self.function.longest_lag;
        let height = |line: f64| least(unit, |top| equation.is_clear(line, top));
        let right = 1.1 * least(unit, |right| equation.is_clear(right, 0.0))?;
        let highest = REMOTE * (height(0.0)? + few_more);
        let is_remote = |line: f64, top: f64| line < -REMOTE * size || top > highest;

        // Guesses tell where the line will end up, unless the roots between have been missed.
        let mut near = self.stable().into_iter().take(spare).rev();
        let near =
            near.find_map(|line| Some((line, height(line).filter(|&top| !is_remote(line, top))?)));
        let (mut line, mut top) = near.or_else(|| Some((0.0, height(0.0)?)))?;
        let (mut step, mut settled) = (0.1137 * unit.max(-line), None);
        loop {
            // The chain of roots may stand almost upright, so that a short step takes in thousands.
            while !equation.is_clear(line - step, 1.25 * top + few_more) && line - 0.5 * step < line
            {
                step *= 0.5;
            }
            line -= step;
            step *= 2.0;
            top = height(line)?;
            let area = Rectangle {
                left: line,
                right,
                bottom: 0.0,
                top: 1.1 * top,
            };
            let count = self.function.count(&area);
            let Some(count) = count.filter(|&count| self.complete(area, count).is_some()) else {
                return settled;
            };
            settled = (count > 0).then_some(line);
            let stable = self.stable().partition_point(|&part| part >= line);
            if stable >= spare || (count > 0 && is_remote(line, top)) {
                return settled;
            }
        }
    }

    /// Finds those of the `count` roots of a rectangle that are not known.
    fn complete(&mut self, area: Rectangle, count: usize) -> Option<()> {
        let (width, height) = (area.right - area.left, area.top - area.bottom);
        let mut before = usize::MAX;
        loop {
            let missing = count.checked_sub(area.holds(&self.known))?;
            if missing == 0 {
                return Some(());
            } else if missing == before {
                break;
            }
            before = missing;
            // An odd number has a real root among them.
            let middle = if missing % 2 == 1 {
                0.0
            } else {
                area.bottom + 0.5 * height
            };
            self.add(
                Complex::new(area.left + 0.5 * width, middle),
                width + height,
            );
        }
        if width + height < CONVERGED * (area.right.abs() + area.top + self.function.unit) {
            return None;
        }
        let mut cuts = CUTS.into_iter().map(|share| area.cut(share));
        let (parts, first) =
            cuts.find_map(|parts| Some((parts, self.function.count(&parts[0])?)))?;
        self.complete(parts[0], first)?;
        self.complete(parts[1], count.checked_sub(first)?)?;
        (area.holds(&self.known) == count).then_some(())
    }

    /// Adds the root that Newton's method reaches within some distance of a start, if any. The known roots
    /// are divided out of the function, so it finds one again only if that is multiple.
    fn add(&mut self, start: Complex<f64>, reach: f64) -> Option<()> {
        let unit = self.function.unit;
        let mut near = Vec::new();
        for root in
            (self.known.iter()).filter(|&root| (root - start).norm_sqr() < 4.0 * reach * reach)
        {
            near.push(*root);
            near.extend((root.im > 0.0).then_some(root.conj()));
        }
        self.function.seconds +=
            GLANCE_SECONDS * (2 * self.known.len() + ITERATIONS * near.len()) as f64;
        // Right beside a known root, dividing it out leaves only rounding.
        let clearance = STALLED * (modulus(start) + unit);
        let is_crowded = near
            .iter()
            .any(|root| (root - start).norm_sqr() < clearance * clearance);
        let mut z = if is_crowded {
            start + 10.0 * clearance
        } else {
            start
        };
        let mut last: Option<[Complex<f64>; 2]> = None;
        for _ in 0..ITERATIONS {
            let slope = self.function.at(z)?.slope;
            let is_exact = slope.re == f64::INFINITY || near.contains(&z);
            let poles = near.iter().map(|root| (z - root).inv());
            let newton = match is_exact {
                true => Complex::ZERO,
                false => (slope - poles.sum::<Complex<f64>>()).inv(),
            };
            // Towards a root of multiplicity m, each step goes one mth of the way.
            let multiplicity = last.map_or(1.0, |[place, step]| {
                let estimate = (z - place) / (newton - step);
                let whole = estimate.re.round();
                if whole > 1.0 && modulus(estimate - whole) < 0.1 {
                    whole
                } else {
                    1.0
                }
            });
            let (length, size) = (modulus(newton), modulus(z) + unit);
            let stalls =
                length < STALLED * size && last.is_some_and(|last| length >= modulus(last[1]));
            last = Some([z, newton]);
            if !stalls {
                z -= multiplicity * newton;
            }
            (modulus(z - start) <= reach).then_some(())?;
            if stalls || length <= CONVERGED * size {
                let im = Some(z.im.abs()).filter(|&im| im > SPLIT * size);
                self.known.push(Complex::new(z.re, im.unwrap_or(0.0)));
                return Some(());
            }
        }
        None
    }
}
