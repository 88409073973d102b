//! Floquet multipliers from the Jacobians of a cycle's segments.

use limiar_model::Dynamics;
use limiar_stability::{Complex, DMatrix, Spectrum, eigenvalues, modulus, product};

use super::structure::Structure;

/// A multiplier below this share of the largest has lost digits in the product of the maps.
const BURIED: f64 = 1e-4;
/// What one segment shrinks by more than this is lost in the error of the integration.
const RESOLVED: f64 = 1e-10;
/// For stability, a multiplier counts as this large at most, so that it blurs no other.
const HUGE: f64 = 1e3;
/// Laps of the periodic QR iteration. They part multipliers that differ by a factor of ten.
const LAPS: usize = 12;

/// How each segment carries the disturbances across a cycle.
///
/// Leaving out the direction along the cycle takes out the multiplier 1 exactly, however near the
/// others are. A state outside the core is taken alone: a chain of like stages has one multiplier
/// many times over, which any rounding in a common matrix would scatter.
pub(super) struct Transverse {
    core: Vec<DMatrix<f64>>,
    others: Vec<f64>,
}

impl Transverse {
    /// From each segment's Jacobian, and the rates and the sizes of the states at each node.
    pub fn new(
        structure: &Structure,
        maps: &[&DMatrix<f64>],
        rates: &[Vec<f64>],
        sizes: &[Vec<f64>],
    ) -> Self {
        let (core, next) = (&structure.core, |j: usize| (j + 1) % maps.len());
        let scaled =
            |j: usize, i: usize, k: usize| maps[j][(i, k)] * sizes[j][k] / sizes[next(j)][i];
        let basis = |j: usize| normals(core.iter().map(|&i| rates[j][i] / sizes[j][i]).collect());
        let bases = Vec::from_iter((0..maps.len()).map(basis));
        let across = |j: usize| {
            let map = DMatrix::from_fn(core.len(), core.len(), |i, k| scaled(j, core[i], core[k]));
            product(&bases[next(j)].transpose(), &product(&map, &bases[j]))
        };
        let alone = |i: usize| {
            let factors = (0..maps.len()).map(|j| maps[j][(i, i)]);
            let is_lost = (0..maps.len()).any(|j| scaled(j, i, i).max(maps[j][(i, i)]) < RESOLVED);
            if is_lost { 0.0 } else { factors.product() }
        };
        Self {
            core: (0..maps.len()).map(across).collect(),
            others: structure.others().map(alone).collect(),
        }
    }

    /// Whether no segment stretches or shrinks a disturbance so much that its error, stretched by
    /// the others, could pass for a multiplier.
    pub fn is_mild(&self) -> bool {
        self.core.iter().all(|map| {
            let (largest, volume) = (map.amax(), map.determinant().abs());
            largest < HUGE && volume > 100.0 * RESOLVED * largest.max(1.0).powi(map.nrows() as i32)
        })
    }

    /// The multipliers as far as they decide stability, if they have the relative error `accuracy`.
    pub fn spectrum(&self, accuracy: f64) -> Option<Spectrum> {
        let values = self.values(|largest, _| largest > HUGE)?;
        let mut matrix = DMatrix::zeros(values.len(), values.len());
        let mut at = 0;
        for z in values.iter().filter(|z| z.im >= 0.0) {
            let (z, size) = (
                z * (HUGE / modulus(*z)).min(1.0),
                1 + usize::from(z.im > 0.0),
            );
            let block = [[z.re, -z.im], [z.im, z.re]];
            for (i, k) in (0..size).flat_map(|i| (0..size).map(move |k| (i, k))) {
                matrix[(at + i, at + k)] = block[i][k];
            }
            at += size;
        }
        Some(Spectrum::of(&matrix, Dynamics::Map, accuracy))
    }

    /// The multipliers with the 1 along the cycle, by falling modulus. One that is too small to
    /// resolve is 0.
    pub fn multipliers(&self) -> Option<Vec<Complex<f64>>> {
        let mut found = self.values(|largest, least| least < BURIED * largest.max(1.0))?;
        found.insert(0, Complex::new(1.0, 0.0));
        found.sort_by(|&a, &b| modulus(b).total_cmp(&modulus(a)));
        Some(found)
    }

    /// The eigenvalues of the product of the maps, unless its largest and least show that it `buries` some.
    fn values(&self, buries: impl Fn(f64, f64) -> bool) -> Option<Vec<Complex<f64>>> {
        let mut found = eigenvalues(&monodromy(self.core.iter().cloned()))?;
        let moduli = || found.iter().map(|&z| modulus(z));
        if buries(
            moduli().fold(0.0, f64::max),
            moduli().fold(f64::MAX, f64::min),
        ) {
            found = periodic_qr(&self.core)?;
        }
        found.extend(self.others.iter().map(|&value| Complex::new(value, 0.0)));
        found
            .iter()
            .all(|&z| modulus(z).is_finite())
            .then_some(found)
    }
}

/// A basis of the vectors normal to `flow`: all but one column of the reflection that takes it to
/// an axis.
fn normals(mut flow: Vec<f64>) -> DMatrix<f64> {
    let n = flow.len();
    let axis = (0..n).max_by(|&a, &b| flow[a].abs().total_cmp(&flow[b].abs()));
    let (axis, peak) = axis.map_or((0, 1.0), |axis| (axis, flow[axis]));
    flow.iter_mut().for_each(|part| *part /= peak);
    let square = |vector: &[f64]| vector.iter().map(|part| part * part).sum::<f64>();
    flow[axis] += square(&flow).sqrt();
    let factor = 2.0 / square(&flow);
    DMatrix::from_fn(n, n - 1, |i, k| {
        let k = k + usize::from(k >= axis);
        f64::from(i == k) - factor * flow[i] * flow[k]
    })
}

/// The map over the whole cycle.
pub(super) fn monodromy(maps: impl Iterator<Item = DMatrix<f64>>) -> DMatrix<f64> {
    let whole = maps.reduce(|so_far, map| product(&map, &so_far));
    whole.unwrap_or_default()
}

/// The eigenvalues of a product of maps, without forming it, which would bury a multiplier such as
/// 1e-40 in its rounding.
///
/// A frame Q is carried round by Qⱼ₊₁Rⱼ = MⱼQⱼ. After some laps it comes back as it left, but for
/// a turn within each group of multipliers of like size. That turn and the group's blocks of the Rⱼ
/// give its multipliers.
fn periodic_qr(maps: &[DMatrix<f64>]) -> Option<Vec<Complex<f64>>> {
    let n = maps[0].nrows();
    let mut frame = DMatrix::identity(n, n);
    let (mut factors, mut turn) = (Vec::new(), frame.clone());
    for _ in 0..LAPS {
        let start = frame.transpose();
        factors.clear();
        for map in maps {
            let (q, r) = product(map, &frame).qr().unpack();
            frame = q;
            factors.push(r);
        }
        turn = product(&start, &frame);
    }
    let parts = |&end: &usize| (end..n).all(|i| (0..end).all(|k| turn[(i, k)].abs() < RESOLVED));
    let is_resolved = |&i: &usize| {
        let mut diagonals = factors
            .iter()
            .map(|r| (r[(i, i)].abs(), r.diagonal().amax()));
        diagonals.all(|(own, largest)| own > RESOLVED * largest.max(1.0))
    };
    let (mut found, mut first) = (Vec::new(), 0);
    for end in (1..=n).filter(parts) {
        let block = |m: &DMatrix<f64>| {
            DMatrix::from_fn(end - first, end - first, |i, k| m[(first + i, first + k)])
        };
        let mut group = eigenvalues(&monodromy(factors.iter().chain([&turn]).map(block)))?;
        group.sort_by(|&a, &b| modulus(b).total_cmp(&modulus(a)));
        // The noise of an unresolved multiplier is at least as large as it.
        let noise = group.get((first..end).filter(is_resolved).count());
        let noise = noise
            .map_or(0.0, |&z| modulus(z))
            .max(RESOLVED * modulus(group[0]));
        let is_noise = |z: Complex<f64>| modulus(z) <= noise && modulus(z) < BURIED;
        found.extend(
            group
                .iter()
                .map(|&z| if is_noise(z) { Complex::default() } else { z }),
        );
        first = end;
    }
    Some(found)
}
