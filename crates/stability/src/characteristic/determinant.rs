//! The characteristic function of a flow, det(λ − A − Σ Aₖ exp(−λτₖ)), and its slope.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::LN_2;

use nalgebra::Complex;

use super::{Characteristic, Term, exp};
use crate::linear::Entry;
use crate::spectrum::modulus;

/// The seconds of an evaluation: for each delay, for each state, and for each element that is worked on.
const SECONDS: [f64; 3] = [1e-7, 4e-8, 3e-9];

/// The logarithm of the function, with any branch of its angle, and the derivative of that.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub log: Complex<f64>,
    /// Infinite at a root.
    pub slope: Complex<f64>,
}

/// The slopes by the values at one time in the past.
struct Layer {
    lag: f64,
    /// The logarithm of the largest. A survival of 1e-200 may meet a weight of 1e200.
    log_size: f64,
    /// Each slope over the largest.
    entries: Vec<Entry>,
}

/// The matrices, in coordinates in which only the first `band` rows have delays and all is 0 further than
/// that below the diagonal. A determinant then takes `band` n² operations, however the states are joined.
pub(super) struct Determinant {
    band: usize,
    present: Vec<Vec<f64>>,
    layers: Vec<Layer>,
    /// The characteristic matrix: each element with its derivative.
    work: Vec<Vec<[Complex<f64>; 2]>>,
    /// The most that the delays of one term of the determinant add up to.
    pub total_lag: f64,
}

impl Determinant {
    pub fn new(equation: &Characteristic) -> Self {
        let distinct = |of: fn(&Term) -> usize| BTreeSet::from_iter(equation.past.iter().map(of));
        let (delayed, columns) = (distinct(|term| term.row), distinct(|term| term.column));
        if columns.len() < delayed.len() {
            return Self::new(&equation.transposed());
        }
        let (n, band) = (equation.present.nrows(), delayed.len());
        let others = (0..n).filter(|i| !delayed.contains(i));
        let order = Vec::from_iter(delayed.iter().copied().chain(others));
        let mut places = vec![0; n];
        (order.iter().enumerate()).for_each(|(place, &state)| places[state] = place);

        let row = |&i: &usize| Vec::from_iter(order.iter().map(|&j| equation.present[(i, j)]));
        let mut rows = Vec::from_iter(order.iter().map(row));
        // The rows of the past follow those of the present.
        let (mut past, mut longest) = (BTreeMap::new(), vec![0.0; band]);
        for term in &equation.past {
            let i = places[term.row];
            let at = *past.entry((term.lag.to_bits(), i)).or_insert(rows.len());
            rows.resize(rows.len().max(at + 1), vec![0.0; n]);
            rows[at][places[term.column]] += term.slope;
            longest[i] = term.lag.max(longest[i]);
        }
        reduce(&mut rows, n, band);

        let mut by_lag: BTreeMap<u64, Vec<Entry>> = BTreeMap::new();
        for ((lag, i), at) in past {
            let slopes = rows[at].iter().enumerate().filter(|slope| *slope.1 != 0.0);
            slopes.for_each(|(j, &slope)| by_lag.entry(lag).or_default().push((i, j, slope)));
        }
        let layer = |(lag, mut entries): (u64, Vec<Entry>)| {
            let size = (entries.iter()).fold(0.0, |size, entry| entry.2.abs().max(size));
            entries.iter_mut().for_each(|entry| entry.2 /= size);
            Layer {
                lag: f64::from_bits(lag),
                log_size: libm::log(size),
                entries,
            }
        };
        rows.truncate(n);
        Self {
            band,
            present: rows,
            layers: by_lag.into_iter().map(layer).collect(),
            work: vec![vec![Default::default(); n]; n],
            total_lag: longest.iter().sum(),
        }
    }

    /// The seconds of one evaluation.
    pub fn seconds(&self) -> f64 {
        let (n, [layer, state, element]) = (self.present.len() as f64, SECONDS);
        layer * (1 + self.layers.len()) as f64 + n * (state + element * n * self.band as f64)
    }

    /// By Gaussian elimination, which carries the derivative of each element along.
    pub fn at(&mut self, z: Complex<f64>) -> Value {
        let (n, band, work) = (self.present.len(), self.band, &mut self.work);
        for (i, (row, slopes)) in work.iter_mut().zip(&self.present).enumerate() {
            let elements = row.iter_mut().zip(slopes).skip(i.saturating_sub(band));
            elements.for_each(|(element, slope)| *element = [(-slope).into(), 0.0.into()]);
            row[i] = [z - slopes[i], 1.0.into()];
        }
        for layer in &self.layers {
            let weight = exp(layer.log_size - z * layer.lag);
            for &(i, j, slope) in &layer.entries {
                work[i][j][0] -= weight * slope;
                work[i][j][1] += weight * (slope * layer.lag);
            }
        }
        let size = |z: Complex<f64>| z.re.abs() + z.im.abs();
        let (mut product, mut exponent) = (Complex::new(1.0, 0.0), 0);
        let mut slope = Complex::default();
        for k in 0..n {
            let rows = &mut work[k..n.min(k + band + 1)];
            let larger =
                |&a: &usize, &b: &usize| size(rows[a][k][0]).total_cmp(&size(rows[b][k][0]));
            if let Some(best @ 1..) = (0..rows.len()).max_by(larger) {
                rows.swap(0, best);
                product = -product;
            }
            let (first, rest) = rows.split_at_mut(1);
            let [pivot, change] = first[0][k];
            if size(pivot) == 0.0 {
                return Value {
                    log: f64::NEG_INFINITY.into(),
                    slope: f64::INFINITY.into(),
                };
            }
            let inverse = pivot.inv();
            slope += change * inverse;
            product *= pivot;
            let shift = libm::frexp(size(product)).1;
            (product, exponent) = (product * libm::ldexp(1.0, -shift), exponent + shift);
            for row in rest.iter_mut().filter(|row| row[k] != [Complex::ZERO; 2]) {
                let multiple = row[k][0] * inverse;
                let growth = (row[k][1] - multiple * change) * inverse;
                for (element, &[value, change]) in row[k + 1..].iter_mut().zip(&first[0][k + 1..]) {
                    element[0] -= multiple * value;
                    element[1] -= multiple * change + growth * value;
                }
            }
        }
        let log_size = libm::log(modulus(product)) + LN_2 * f64::from(exponent);
        Value {
            log: Complex::new(log_size, libm::atan2(product.im, product.re)),
            slope,
        }
    }
}

/// Clears the first `n` rows further than `band` below the diagonal, by a similarity of eliminations with
/// pivoting, as for the Hessenberg form. It mixes none of the first `band` rows, so the rows after the
/// first `n`, which are their delayed parts, only change with the columns.
fn reduce(rows: &mut [Vec<f64>], n: usize, band: usize) {
    for (column, top) in (band..n).enumerate() {
        let larger =
            |&a: &usize, &b: &usize| rows[a][column].abs().total_cmp(&rows[b][column].abs());
        let best = (top..n).rev().max_by(larger).unwrap_or(top);
        rows.swap(top, best);
        rows.iter_mut().for_each(|row| row.swap(top, best));
        for i in top + 1..n {
            if rows[i][column] != 0.0 {
                let multiple = rows[i][column] / rows[top][column];
                let (above, below) = rows.split_at_mut(i);
                (below[0].iter_mut().zip(&above[top])).for_each(|(a, b)| *a -= multiple * b);
                below[0][column] = 0.0;
                (rows.iter_mut()).for_each(|row| row[top] += multiple * row[i]);
            }
        }
    }
}
