//! How far to the right, and how far from the real axis, a root can lie.

use super::Characteristic;

/// The share by which a bound may be too wide.
const SLACK: f64 = 0.02;

impl Characteristic {
    /// Whether there is provably no root with a real part of at least `left` and an imaginary part of at
    /// least `height`.
    ///
    /// There the diagonal of λ − A is no smaller, and every other term no larger, than in a real matrix.
    /// If that is an M-matrix, which its pivots tell, the characteristic one is regular (Ostrowski's
    /// comparison). Fast decay only tightens this bound, where a norm would grow with it.
    pub(super) fn is_clear(&self, left: f64, height: f64) -> bool {
        let n = self.present.nrows();
        // The transpose has the same pivots, so the columns serve as rows.
        let mut rows = Vec::from_iter(self.present.iter().map(|slope| -slope.abs()));
        for i in 0..n {
            rows[i * n + i] = libm::hypot((left - self.present[(i, i)]).max(0.0), height);
        }
        for term in &self.past {
            rows[term.column * n + term.row] -=
                libm::exp(libm::log(term.slope.abs()) - left * term.lag);
        }
        (0..n).all(|k| {
            let (above, below) = rows.split_at_mut((k + 1) * n);
            let pivots = &above[k * n + k..];
            for row in below.chunks_exact_mut(n).filter(|row| row[k] != 0.0) {
                let multiple = row[k] / pivots[0];
                (row[k..].iter_mut().zip(pivots)).for_each(|(a, b)| *a -= multiple * b);
            }
            pivots[0] > 0.0
        })
    }
}

/// Nearly the least value from `start` up at which a condition holds, if it then holds for all greater.
pub(super) fn least(start: f64, holds: impl Fn(f64) -> bool) -> Option<f64> {
    let (mut low, mut high) = (start, start);
    while !holds(high) {
        (low, high) = (high, Some(2.0 * high).filter(|high| high.is_normal())?);
    }
    while high - low > SLACK * high {
        let middle = 0.5 * (low + high);
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    Some(high)
}
