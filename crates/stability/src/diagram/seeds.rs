//! Solutions to start branches from: at values across the range, between those values, beside
//! bifurcations, and where a map's start leads.

use limiar_model::random::uniform;
use nalgebra::DMatrix;

use super::Scan;
use super::orbits::{Orbit, Orbits};
use crate::continuation::{Curve, Sample};
use crate::linear::{Factors, along, distance, dot, norm};
use crate::spectrum::product;
use crate::system::Field;

/// A solution, from which a branch is followed unless one already passes through it.
pub(super) struct Seed {
    pub orbit: Orbit,
    pub parameter: f64,
}

/// The parameter values at which the whole box is searched: both ends, and values between that
/// are not round, since bifurcations often are.
pub(super) fn slices(scan: &Scan) -> Vec<f64> {
    const EVEN: u8 = 24;
    let Scan { from, to, .. } = *scan;
    let width = to - from;
    let even = (0..EVEN).map(|k| from + width * (f64::from(k) + 0.456_789_1) / f64::from(EVEN));
    // A range that comes near 0 may span orders of magnitude.
    let small = (1..=6).map(|k| width * 0.019 * libm::pow(0.271_828, f64::from(k)));
    let small = small
        .flat_map(|value| [value, -value])
        .filter(|value| (from..to).contains(value));
    let mut values: Vec<f64> = even.chain(small).chain([from, to]).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// A solution reached from a random state and parameter by the shortest Newton steps in both.
/// These find a closed branch that is too small for any slice to cut.
pub(super) fn scattered(curve: &mut Orbits, bounds: &[(f64, f64)], draw: u64) -> Option<Vec<f64>> {
    let last = bounds.len() - 1;
    let coordinate = |(k, &(low, high)): (usize, &(f64, f64))| {
        let (low, high) = match k < last && draw % 2 == 1 {
            true => {
                let (centre, near) = (0.0_f64.clamp(low, high), 10.0 * curve.floors[curve.free[k]]);
                (low.max(centre - near), high.min(centre + near))
            }
            false => (low, high),
        };
        low + (high - low) * uniform(3, &[draw, k as u64])
    };
    let mut point: Vec<f64> = bounds.iter().enumerate().map(coordinate).collect();
    for _ in 0..30 {
        let scales = curve.scales(&point);
        let (mut residual, mut matrix) = curve.linearise(&point, &point)?;
        for i in 0..last {
            // Per capita, so that a density is not drawn to 0.
            if bounds[i].0 >= 0.0 && draw % 4 < 2 {
                matrix[(i, i)] -= residual[i] / point[i];
            }
            (0..=last).for_each(|j| matrix[(i, j)] *= scales[j]);
            let size = (0..=last).map(|j| matrix[(i, j)].abs()).fold(0.0, f64::max);
            (0..=last).for_each(|j| matrix[(i, j)] /= size);
            residual[i] /= size;
        }
        let transposed = matrix.transpose();
        let weights =
            Factors::new(product(&matrix, &transposed), &vec![1.0; last])?.solve(&residual)?;
        let step = product(&transposed, &DMatrix::from_vec(last, 1, weights));
        for (k, x) in point.iter_mut().enumerate() {
            let wanted = *x - step[k] * scales[k];
            let allowed = wanted.clamp(bounds[k].0, bounds[k].1);
            *x = if allowed == wanted {
                wanted
            } else {
                allowed + 0.2 * (*x - allowed)
            };
        }
        if step.iter().all(|part| part.abs() < 1e-11) {
            return Some(point);
        }
    }
    None
}

/// Solutions on other branches through `point`, which lie off the known `tangent` along `mode`.
pub(super) fn beside(
    curve: &mut Orbits,
    point: &[f64],
    tangent: Option<&[f64]>,
    mode: &[f64],
    bounds: &[(f64, f64)],
) -> Vec<Vec<f64>> {
    let scales = curve.scales(point);
    let unit = |vector: &[f64]| -> Vec<f64> {
        let length = norm(vector, &scales);
        vector.iter().map(|x| x / length).collect()
    };
    let tangent = tangent.map_or_else(|| vec![0.0; point.len()], unit);
    let mode = unit(mode);
    let across = unit(&along(&mode, -dot(&mode, &tangent, &scales), &tangent));
    let is_inside = |found: &[f64]| {
        (found.iter().zip(bounds).zip(&scales))
            .all(|((x, (low, high)), scale)| (x - x.clamp(*low, *high)).abs() < 1e-9 * scale)
    };
    let mut on_side = |side: f64| {
        let tries = [
            (1e-3, 0.0),
            (1e-3, 3.0),
            (1e-3, -3.0),
            (5e-5, 0.0),
            (5e-5, 30.0),
            (5e-5, -30.0),
        ];
        tries.into_iter().find_map(|(length, slant)| {
            let guess = along(
                &along(point, side * length, &across),
                slant * length,
                &tangent,
            );
            let found = Sample::correct(curve, &guess, &across, 1e-10)?.point;
            (is_inside(&found) && distance(&found, point, &scales) < 0.1).then_some(found)
        })
    };
    [1.0, -1.0].into_iter().filter_map(&mut on_side).collect()
}

/// The cycle that a map settles on from `state`, if its period is 2, 4, 8, … up to `longest`.
pub(super) fn settled(
    field: &mut Field,
    mut state: Vec<f64>,
    floors: &[f64],
    longest: usize,
) -> Option<Orbit> {
    const TRANSIENT: usize = 4000;
    let mut step = |_| {
        state = field.slopes(&state).0;
        state.clone()
    };
    (0..TRANSIENT).for_each(|k| drop(step(k)));
    let mut orbit: Orbit = (0..=longest.min(TRANSIENT)).map(step).collect();
    let gap = |period: usize| distance(&orbit[period], &orbit[0], floors);
    let periods = std::iter::successors(Some(2), |period| Some(2 * period));
    let period =
        (periods.take_while(|&period| period < orbit.len())).find(|&period| gap(period) < 1e-9)?;
    // A slow approach to the half period repeats nearly as well.
    (gap(period / 2) > 1e-3).then(|| {
        orbit.truncate(period);
        orbit
    })
}
