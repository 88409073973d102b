//! Solutions to start branches from: between the slices, beside bifurcations, and where a map's
//! start leads.

use limiar_model::random::uniform;

use super::orbits::{Orbit, Orbits};
use crate::continuation::{Curve, Sample};
use crate::linear::{Factors, along, distance, dot, norm};
use crate::system::Field;

/// A solution, from which a branch is followed unless one already passes through it.
#[derive(Clone)]
pub(super) struct Seed {
    pub orbit: Orbit,
    pub parameter: f64,
    /// Whether a branch must pass through it, so that a diagram without one is incomplete.
    pub is_certain: bool,
}

/// A random point of a box.
pub(super) fn drawn(bounds: &[(f64, f64)], draw: usize) -> Vec<f64> {
    let coordinate = |(k, &(low, high)): (usize, &(f64, f64))| {
        low + (high - low) * uniform(3, &[draw as u64, k as u64])
    };
    bounds.iter().enumerate().map(coordinate).collect()
}

/// Moves a point to where most wells of the equations are near their least, each at a random
/// distance, since the width of what lies around them is not known.
pub(super) fn move_to_wells(curve: &mut Orbits, point: &mut [f64], draw: usize) {
    /// The range of that distance, in powers of ten of the unknowns' sizes.
    const DISTANCES: [f64; 2] = [-3.5, -1.0];
    /// The share of the wells that a draw heeds, as they may belong to different places.
    const HEEDED: f64 = 0.8;
    /// Wells that share unknowns undo a part of each other's moves.
    const SWEEPS: usize = 4;
    let (wells, varied) = (
        &curve.field.compiled.wells,
        curve.floors.len() + curve.scan.parameter,
    );
    for (k, well) in (0..SWEEPS).flat_map(|_| wells.iter().enumerate()) {
        let chance = |what: u64| uniform(9, &[draw as u64, k as u64, what]);
        let ((orbit, parameter), scales) = (curve.unpack(point), curve.scales(point));
        curve.field.set(curve.scan.parameter, parameter);
        let values = curve.field.switch(well, &orbit[0]);
        let slope = |(input, scale): (&usize, &f64)| {
            (well.inputs.binary_search(input)).map_or(0.0, |at| values[1 + at] * scale)
        };
        let unknowns = curve.free.iter().chain([&varied]);
        let slopes: Vec<f64> = unknowns.zip(&scales).map(slope).collect();
        let steepness = slopes.iter().map(|s| s * s).sum::<f64>().sqrt();
        let distance = libm::exp10(DISTANCES[0] + chance(0) * (DISTANCES[1] - DISTANCES[0]));
        let length = values[0] / steepness + distance.copysign(chance(1) - 0.5);
        if length.is_finite() && chance(2) < HEEDED {
            (0..point.len()).for_each(|j| point[j] -= length * slopes[j] / steepness * scales[j]);
        }
    }
}

/// A solution within `bounds`, reached by the shortest Newton steps in the states and the
/// parameter from a random `point`. These find a closed branch that is too small for any
/// slice to cut.
pub(super) fn scattered(
    curve: &mut Orbits,
    mut point: Vec<f64>,
    bounds: &[(f64, f64)],
    draw: usize,
) -> Option<Vec<f64>> {
    const ITERATIONS: usize = 40;
    let last = bounds.len() - 1;
    let unit: Vec<f64> = (0..=last).map(|k| f64::from(k == last)).collect();
    let mut tangent = unit.clone();
    for _ in 0..ITERATIONS {
        let scales = curve.scales(&point);
        let (mut residual, jacobian) = curve.linearise(&point, &point)?;
        let mut matrix = jacobian.resize_vertically(last + 1, 0.0);
        // Per capita, so that a density is not drawn to 0.
        for i in (0..last).filter(|&i| bounds[i].0 >= 0.0 && draw % 4 < 2) {
            matrix[(i, i)] -= residual[i] / point[i];
        }
        // The shortest step is any step, less its part along the null space.
        (0..=last).for_each(|j| matrix[(last, j)] = tangent[j] / scales[j] / scales[j]);
        residual.push(0.0);
        let factors = Factors::new(matrix, &scales)?;
        let (step, null) = (factors.solve(&residual)?, factors.solve(&unit)?);
        let length = norm(&null, &scales);
        tangent = null.iter().map(|t| t / length).collect();
        let step = along(&step, -dot(&step, &tangent, &scales), &tangent);
        for (k, x) in point.iter_mut().enumerate() {
            let wanted = *x - step[k];
            let allowed = wanted.clamp(bounds[k].0, bounds[k].1);
            *x = if allowed == wanted {
                wanted
            } else {
                allowed + 0.2 * (*x - allowed)
            };
        }
        if norm(&step, &scales) < 1e-11 {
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
