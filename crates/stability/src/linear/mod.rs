//! Linear systems whose rows and columns may differ by many orders of magnitude.

mod solver;
mod sparse;

use nalgebra::{DMatrix, DVector, Dyn, LU, SVD};

pub(crate) use solver::Solver;
use sparse::SparseLu;

/// The row, the column and the value of an element.
pub(crate) type Entry = (usize, usize, f64);

/// Up to this size, plain elimination is quicker than keeping track of zeros.
const SMALL: usize = 16;
/// The seconds of a multiplication in plain elimination and in sparse, and of one sparse element.
const FACTORING_SECONDS: [f64; 3] = [4e-10, 3e-9, 3e-8];

fn is_sparse(size: usize, elements: usize) -> bool {
    size > SMALL && 4 * elements < size * size
}

/// The seconds to factorise a matrix with these entries.
pub(crate) fn factoring_seconds(size: usize, entries: &[Entry]) -> f64 {
    let ([plain, sparse, element], n) = (FACTORING_SECONDS, size as f64);
    match is_sparse(size, entries.len()) {
        true => {
            sparse * SparseLu::new(size, entries, true).operations() as f64
                + element * entries.len() as f64
        }
        false => n * n * (plain * n / 3.0 + 3.0 * sparse),
    }
}

pub(crate) fn dense(size: usize, entries: &[Entry]) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(size, size);
    entries.iter().for_each(|&(i, j, a)| matrix[(i, j)] = a);
    matrix
}

/// Scaled pivots and singular values below this count as zero.
const NEGLIGIBLE: f64 = 1e-13;

/// Multiplies each column by the size of its unknown, then divides each row by its largest
/// element. Returns those divisors.
fn equilibrate(matrix: &mut DMatrix<f64>, scales: &[f64]) -> Option<Vec<f64>> {
    let height = matrix.nrows();
    let mut rows = vec![0.0_f64; height];
    let columns = matrix.as_mut_slice().chunks_exact_mut(height.max(1));
    for (column, scale) in columns.zip(scales) {
        for (element, largest) in column.iter_mut().zip(&mut rows) {
            *element *= scale;
            if !element.is_finite() {
                return None;
            }
            *largest = largest.max(element.abs());
        }
    }
    rows.iter_mut().for_each(|r| *r += f64::from(*r == 0.0));
    for column in matrix.as_mut_slice().chunks_exact_mut(height.max(1)) {
        column.iter_mut().zip(&rows).for_each(|(a, r)| *a /= r);
    }
    Some(rows)
}

fn divided(vector: &[f64], by: &[f64]) -> Vec<f64> {
    vector.iter().zip(by).map(|(v, r)| v / r).collect()
}

fn unscaled(mut solution: Vec<f64>, scales: &[f64]) -> Option<Vec<f64>> {
    solution.iter_mut().zip(scales).for_each(|(x, s)| *x *= s);
    solution.iter().all(|x| x.is_finite()).then_some(solution)
}

#[derive(Debug)]
enum Elimination {
    Dense(LU<f64, Dyn, Dyn>),
    Sparse(SparseLu),
}

/// The LU factors of a square matrix, after scaling. Those of a large one skip its zeros.
#[derive(Debug)]
pub struct Factors {
    lu: Elimination,
    rows: Vec<f64>,
    scales: Vec<f64>,
}

impl Factors {
    /// Factorises a matrix whose unknowns have the sizes `scales`, unless it is not finite.
    pub fn new(mut matrix: DMatrix<f64>, scales: &[f64]) -> Option<Self> {
        let n = matrix.nrows();
        if n > SMALL && is_sparse(n, matrix.as_slice().iter().filter(|&&a| a != 0.0).count()) {
            let matrix = &matrix;
            let all = (0..n).flat_map(|i| (0..n).map(move |j| (i, j, matrix[(i, j)])));
            return Self::sparse(all.filter(|entry| entry.2 != 0.0).collect(), scales, false);
        }
        Some(Self {
            rows: equilibrate(&mut matrix, scales)?,
            lu: Elimination::Dense(matrix.lu()),
            scales: scales.to_vec(),
        })
    }

    fn sparse(mut entries: Vec<Entry>, scales: &[f64], repairs: bool) -> Option<Self> {
        let mut rows = vec![0.0_f64; scales.len()];
        for (i, j, element) in &mut entries {
            *element *= scales[*j];
            if !element.is_finite() {
                return None;
            }
            rows[*i] = rows[*i].max(element.abs());
        }
        rows.iter_mut().for_each(|r| *r += f64::from(*r == 0.0));
        entries.iter_mut().for_each(|(i, _, a)| *a /= rows[*i]);
        Some(Self {
            lu: Elimination::Sparse(SparseLu::new(scales.len(), &entries, repairs)),
            rows,
            scales: scales.to_vec(),
        })
    }

    /// The x with A x = `right`, if it is finite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let right = divided(right, &self.rows);
        let solution = match &self.lu {
            Elimination::Sparse(lu) => lu.solve(right),
            Elimination::Dense(lu) => {
                let mut solution = DVector::from_vec(right);
                let solved = solution.is_empty() || lu.solve_mut(&mut solution);
                solved.then_some(solution)?.data.into()
            }
        };
        unscaled(solution, &self.scales)
    }

    fn pivots(&self) -> impl Iterator<Item = f64> {
        (0..self.rows.len()).map(|i| match &self.lu {
            Elimination::Dense(lu) => lu.lu_internal()[(i, i)],
            Elimination::Sparse(lu) => lu.pivots[i].1,
        })
    }

    /// Whether the matrix is singular to working precision.
    pub fn is_singular(&self) -> bool {
        self.pivots().any(|pivot| pivot.abs() < NEGLIGIBLE)
    }

    /// This determinant over that of a matrix with the same scales.
    pub(crate) fn determinant_over(&self, other: &Factors) -> f64 {
        // As a sign and a logarithm, since the product of many pivots underflows.
        let [(sign, log), (other_sign, other_log)] = [self, other].map(|factors| {
            let parity = match &factors.lu {
                Elimination::Dense(lu) => lu.p().determinant(),
                Elimination::Sparse(lu) => lu.parity(),
            };
            let terms = factors.pivots().chain(factors.rows.iter().copied());
            terms.fold((parity, 0.0), |(sign, log): (f64, f64), x| {
                (sign * x.signum(), log + libm::log(x.abs()))
            })
        });
        sign * other_sign * libm::exp(log - other_log)
    }
}

/// The singular values of a matrix with no more rows than columns, after scaling.
pub(crate) struct LeastSquares {
    svd: SVD<f64, Dyn, Dyn>,
    rows: Vec<f64>,
    scales: Vec<f64>,
}

impl LeastSquares {
    pub fn new(matrix: DMatrix<f64>, scales: &[f64]) -> Option<Self> {
        // Rows of zeros make the decomposition give the whole null space.
        let mut matrix = matrix.resize_vertically(scales.len(), 0.0);
        let rows = equilibrate(&mut matrix, scales)?;
        Some(Self {
            svd: SVD::try_new(matrix, true, true, f64::EPSILON, 1000)?,
            rows,
            scales: scales.to_vec(),
        })
    }

    /// The shortest x that brings A x closest to `right`.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let right = DVector::from_vec(divided(right, &self.rows));
        let right = right.resize_vertically(self.rows.len(), 0.0);
        let solution = self.svd.solve(&right, NEGLIGIBLE).ok()?;
        unscaled(solution.data.into(), &self.scales)
    }

    /// The directions that the matrix shrinks most, each of scaled length 1: at least `least` of
    /// them, and all whose singular value is under `below`.
    pub fn null_space(&self, least: usize, below: f64) -> Vec<Vec<f64>> {
        let Some(directions) = &self.svd.v_t else {
            return Vec::new();
        };
        let n = self.scales.len();
        let is_null = |&k: &usize| n - k <= least || self.svd.singular_values[k] < below;
        let row = |k: usize| (0..n).map(move |j| directions[(k, j)] * self.scales[j]);
        let null = (0..n).rev().take_while(is_null);
        null.map(|k| row(k).collect()).collect()
    }
}

/// The size to measure changes of a root by.
pub(crate) fn scales(state: &[f64], typical: &[f64]) -> Vec<f64> {
    let size = |(x, typical): (&f64, &f64)| if *x == 0.0 { *typical } else { x.abs() };
    state.iter().zip(typical).map(size).collect()
}

/// The inner product of two vectors, each divided by `scales`.
pub(crate) fn dot(a: &[f64], b: &[f64], scales: &[f64]) -> f64 {
    let terms = a.iter().zip(b).zip(scales);
    terms.map(|((a, b), s)| (a / s) * (b / s)).sum()
}

pub(crate) fn norm(a: &[f64], scales: &[f64]) -> f64 {
    dot(a, a, scales).sqrt()
}

pub(crate) fn distance(a: &[f64], b: &[f64], scales: &[f64]) -> f64 {
    let parts = a.iter().zip(b).zip(scales).map(|((a, b), s)| (a - b) / s);
    parts.map(|part| part * part).sum::<f64>().sqrt()
}

/// `from + length × direction`
pub(crate) fn along(from: &[f64], length: f64, direction: &[f64]) -> Vec<f64> {
    let pairs = from.iter().zip(direction);
    pairs.map(|(x, d)| x + length * d).collect()
}
