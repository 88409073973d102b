//! The linear system of a Newton step from a poor start, where the matrix may well be singular.

use super::{Entry, Factors, LeastSquares, SMALL, dense, is_sparse};

enum Method {
    Elimination(Factors),
    Shortest(LeastSquares),
}

pub(crate) struct Solver {
    method: Method,
    size: usize,
}

impl Solver {
    /// `entries` are in the order of their rows. Rows past those of `scales` define further
    /// unknowns as combinations of the first, and have 0 on the right.
    pub fn new(entries: Vec<Entry>, scales: &[f64]) -> Option<Self> {
        let (size, given) = (entries.last()?.0 + 1, scales.len());
        let mut scales = scales.to_vec();
        scales.resize(size, 0.0);
        for &(i, j, weight) in entries.iter().rev().take_while(|entry| entry.0 >= given) {
            scales[i] += if j < given {
                (weight * scales[j]).abs()
            } else {
                0.0
            };
        }
        (scales[given..].iter_mut()).for_each(|scale| *scale += f64::from(*scale == 0.0));
        let plain = match is_sparse(size, entries.len()) {
            true => None,
            false => Some(Factors::new(dense(size, &entries), &scales)?),
        };
        let method = match plain.filter(|factors| !factors.is_singular()) {
            Some(factors) => Method::Elimination(factors),
            None if size <= SMALL => {
                Method::Shortest(LeastSquares::new(dense(size, &entries), &scales)?)
            }
            None => Method::Elimination(Factors::sparse(entries, &scales, true)?),
        };
        Some(Self { method, size })
    }

    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let solve = |right: &[f64]| match &self.method {
            Method::Elimination(factors) => factors.solve(right),
            Method::Shortest(svd) => svd.solve(right),
        };
        if right.len() == self.size {
            return solve(right);
        }
        let mut solution = solve(&[right, &vec![0.0; self.size - right.len()]].concat())?;
        solution.truncate(right.len());
        Some(solution)
    }
}
