//! Floquet multipliers from the Jacobians of a cycle's segments.

use limiar_stability::{Complex, DMatrix, eigenvalues, modulus, product};

/// A multiplier below this share of the largest has lost digits in the product of the maps.
const BURIED: f64 = 1e-4;

/// Each segment's map of the disturbances normal to the flow, in units of `sizes`. Leaving out
/// the direction along the cycle takes out the multiplier 1 exactly, however near the others are.
pub(super) fn transverse(
    maps: &[DMatrix<f64>],
    rates: &[Vec<f64>],
    sizes: &[Vec<f64>],
) -> Vec<DMatrix<f64>> {
    let n = rates[0].len();
    // All but one column of the reflection that takes the flow's direction to an axis.
    let basis = |j: usize| {
        let mut normal: Vec<f64> = rates[j]
            .iter()
            .zip(&sizes[j])
            .map(|(rate, size)| rate / size)
            .collect();
        let axis = (0..n)
            .max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs()))
            .unwrap_or(0);
        let peak = normal[axis];
        normal.iter_mut().for_each(|part| *part /= peak);
        let square = |vector: &[f64]| vector.iter().map(|part| part * part).sum::<f64>();
        normal[axis] += square(&normal).sqrt();
        let factor = 2.0 / square(&normal);
        DMatrix::from_fn(n, n - 1, |i, k| {
            let k = k + usize::from(k >= axis);
            f64::from(i == k) - factor * normal[i] * normal[k]
        })
    };
    let across = |(j, map): (usize, &DMatrix<f64>)| {
        let next = (j + 1) % maps.len();
        let scaled = DMatrix::from_fn(n, n, |i, k| map[(i, k)] * sizes[j][k] / sizes[next][i]);
        product(&basis(next).transpose(), &product(&scaled, &basis(j)))
    };
    maps.iter().enumerate().map(across).collect()
}

/// The map over the whole cycle.
pub(super) fn monodromy(maps: &[DMatrix<f64>]) -> DMatrix<f64> {
    let whole = maps
        .iter()
        .cloned()
        .reduce(|so_far, map| product(&map, &so_far));
    whole.unwrap_or_default()
}

/// The multipliers of transverse maps, and the 1 along the cycle, by falling modulus.
///
/// The product of the maps would bury a multiplier such as 1e-40 in its rounding. The matrix that
/// passes each segment's disturbance to the next has the multipliers' roots as its eigenvalues,
/// and those are of ordinary size. A multiplier whose root is still buried is given as 0.
pub(super) fn multipliers(maps: &[DMatrix<f64>]) -> Option<Vec<Complex<f64>>> {
    let (count, n) = (maps.len(), maps.first()?.nrows());
    let cyclic = DMatrix::from_fn(count * n, count * n, |i, k| {
        match i / n == (k / n + 1) % count {
            true => maps[k / n][(i % n, k % n)],
            false => 0.0,
        }
    });
    let mut found = eigenvalues(&monodromy(maps))?;
    sort_by_modulus(&mut found);
    let largest = found.first().map_or(0.0, |&z| modulus(z)).max(1.0);
    if found.iter().any(|value| modulus(*value) < BURIED * largest) {
        let mut roots = eigenvalues(&cyclic).unwrap_or_default();
        sort_by_modulus(&mut roots);
        let sector = |root: &&Complex<f64>| {
            let turns = libm::atan2(root.im, root.re) * count as f64 / std::f64::consts::TAU;
            (-0.499..0.501).contains(&turns)
        };
        let mut roots = roots.iter().filter(sector);
        // The buried eigenvalue of each segment is noise of this size or less.
        let is_known = |rank: usize| maps.iter().all(|map| rank_within(map, 1e-10) > rank);
        for (rank, value) in found.iter_mut().enumerate() {
            let root = roots.next().filter(|_| is_known(rank));
            if modulus(*value) < BURIED * largest {
                *value = root.map_or(Complex::default(), |root| root.powu(count as u32));
                if value.im.abs() < 1e-3 * value.re.abs() {
                    value.im = 0.0;
                }
            }
        }
    }
    found.insert(0, Complex::new(1.0, 0.0));
    sort_by_modulus(&mut found);
    Some(found)
}

/// Puts the largest first.
fn sort_by_modulus(values: &mut [Complex<f64>]) {
    values.sort_by(|&a, &b| modulus(b).total_cmp(&modulus(a)));
}

/// The number of directions that a map shrinks by less than `factor`.
fn rank_within(map: &DMatrix<f64>, factor: f64) -> usize {
    let svd = nalgebra::SVD::try_new(map.clone(), false, false, f64::EPSILON, 1000);
    svd.map_or(0, |svd| svd.rank(factor * svd.singular_values[0].max(1.0)))
}
