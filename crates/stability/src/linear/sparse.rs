//! LU factors of a matrix that is mostly zeros, such as the Jacobian of a chain of stages.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Entry, NEGLIGIBLE};

/// The diagonal is the pivot while it has this share of the largest element, which limits fill.
const PREFERENCE: f64 = 0.5;

/// Rows of index and value, one after the other.
#[derive(Debug, Default)]
struct Rows {
    elements: Vec<(usize, f64)>,
    ends: Vec<usize>,
}

impl Rows {
    fn end_row(&mut self) {
        self.ends.push(self.elements.len());
    }

    fn row(&self, i: usize) -> &[(usize, f64)] {
        let start = i.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.elements[start..self.ends[i]]
    }
}

/// Gaussian elimination row by row, each row's pivot being chosen among its columns.
#[derive(Debug, Default)]
pub(super) struct SparseLu {
    /// The multiples of earlier rows that were taken from each.
    lower: Rows,
    /// What was left of each row, without its pivot.
    upper: Rows,
    /// The column and the value of each row's pivot.
    pub pivots: Vec<(usize, f64)>,
}

impl SparseLu {
    /// `entries` are in the order of their rows, and the largest of each row is 1. With `repairs`,
    /// a row that depends on earlier ones holds one unknown still instead.
    pub fn new(size: usize, entries: &[Entry], repairs: bool) -> Self {
        let mut lu = Self::default();
        let (mut work, mut seen_in) = (vec![0.0; size], vec![usize::MAX; size]);
        let mut pivot_row: Vec<Option<usize>> = vec![None; size];
        let (mut earlier, mut open) = (BinaryHeap::new(), Vec::new());
        let mut entries = entries.iter().peekable();
        for i in 0..size {
            let mut add = |j: usize, value: f64, work: &mut [f64], earlier: &mut BinaryHeap<_>| {
                if std::mem::replace(&mut seen_in[j], i) != i {
                    work[j] = 0.0;
                    match pivot_row[j] {
                        Some(k) => earlier.push(Reverse(k)),
                        None => open.push(j),
                    }
                }
                work[j] += value;
            };
            while let Some(&(_, j, value)) = entries.next_if(|entry| entry.0 == i) {
                add(j, value, &mut work, &mut earlier);
            }
            while let Some(Reverse(k)) = earlier.pop() {
                let (column, pivot) = lu.pivots[k];
                if work[column] != 0.0 {
                    let multiple = work[column] / pivot;
                    lu.lower.elements.push((k, multiple));
                    for &(j, value) in lu.upper.row(k) {
                        add(j, -multiple * value, &mut work, &mut earlier);
                    }
                }
            }
            let weight = |j: usize| work[j].abs() * if j == i { 1.0 } else { PREFERENCE };
            let best = (open.iter()).max_by(|&&a, &&b| weight(a).total_cmp(&weight(b)));
            let unused = || (pivot_row.iter().position(Option::is_none).unwrap_or(i), 0.0);
            let (column, mut pivot) = best.map_or_else(unused, |&j| (j, work[j]));
            if repairs && pivot.abs() < NEGLIGIBLE {
                pivot = f64::INFINITY;
            }
            let rest = open.drain(..).filter(|&j| j != column && work[j] != 0.0);
            lu.upper.elements.extend(rest.map(|j| (j, work[j])));
            lu.lower.end_row();
            lu.upper.end_row();
            lu.pivots.push((column, pivot));
            pivot_row[column] = Some(i);
        }
        lu
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let times = |row: &[(usize, f64)], x: &[f64]| -> f64 {
            row.iter().map(|&(j, value)| value * x[j]).sum()
        };
        for i in 0..right.len() {
            right[i] -= times(self.lower.row(i), &right);
        }
        let mut solution = vec![0.0; right.len()];
        for (i, &(column, pivot)) in self.pivots.iter().enumerate().rev() {
            solution[column] = (right[i] - times(self.upper.row(i), &solution)) / pivot;
        }
        solution
    }

    /// The sign of the permutation of the columns.
    pub fn parity(&self) -> f64 {
        let mut columns: Vec<usize> = self.pivots.iter().map(|pivot| pivot.0).collect();
        let mut sign = 1.0;
        for i in 0..columns.len() {
            while columns[i] != i {
                let j = columns[i];
                columns.swap(i, j);
                sign = -sign;
            }
        }
        sign
    }

    /// The multiplications that the elimination took.
    pub fn operations(&self) -> usize {
        let used = self.lower.elements.iter();
        used.map(|&(k, _)| 1 + self.upper.row(k).len()).sum()
    }
}
