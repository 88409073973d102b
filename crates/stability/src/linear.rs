//! Linear systems whose rows and columns may differ by many orders of magnitude.

use nalgebra::{DMatrix, DVector, Dyn, LU, SVD};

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

fn divided(vector: &[f64], by: &[f64]) -> DVector<f64> {
    DVector::from_vec(vector.iter().zip(by).map(|(v, r)| v / r).collect())
}

fn unscaled(solution: DVector<f64>, scales: &[f64]) -> Option<Vec<f64>> {
    let mut solution: Vec<f64> = solution.data.into();
    solution.iter_mut().zip(scales).for_each(|(x, s)| *x *= s);
    solution.iter().all(|x| x.is_finite()).then_some(solution)
}

/// The LU factors of a square matrix, after scaling.
#[derive(Debug)]
pub struct Factors {
    lu: LU<f64, Dyn, Dyn>,
    rows: Vec<f64>,
    scales: Vec<f64>,
}

impl Factors {
    /// Factorises a matrix whose unknowns have the sizes `scales`, unless it is not finite.
    pub fn new(mut matrix: DMatrix<f64>, scales: &[f64]) -> Option<Self> {
        let rows = equilibrate(&mut matrix, scales)?;
        Some(Self {
            lu: matrix.lu(),
            rows,
            scales: scales.to_vec(),
        })
    }

    /// The x with A x = `right`, if it is finite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut solution = divided(right, &self.rows);
        let solved = right.is_empty() || self.lu.solve_mut(&mut solution);
        unscaled(solved.then_some(solution)?, &self.scales)
    }

    /// Whether the matrix is singular to working precision.
    pub fn is_singular(&self) -> bool {
        let packed = self.lu.lu_internal();
        (0..packed.nrows()).any(|i| packed[(i, i)].abs() < NEGLIGIBLE)
    }

    /// This determinant over that of a matrix with the same scales.
    pub(crate) fn determinant_over(&self, other: &Factors) -> f64 {
        let rows = self.rows.iter().zip(&other.rows).map(|(a, b)| a / b);
        rows.product::<f64>() * self.lu.determinant() / other.lu.determinant()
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
        let right = divided(right, &self.rows).resize_vertically(self.rows.len(), 0.0);
        unscaled(self.svd.solve(&right, NEGLIGIBLE).ok()?, &self.scales)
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
