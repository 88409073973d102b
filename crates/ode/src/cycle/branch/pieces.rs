//! The bifurcations of an arc, and the pieces between them.

use limiar_stability::BifurcationKind;
use limiar_stability::continuation::{Sample, Trace};

use super::{CycleBranch, CyclePoint, TOLERANCE, UPRIGHT};
use crate::cycle::orbit::Orbit;

/// The halvings of a step in search of a passage through the unit circle. They find it where a
/// multiplier changes by ten million in a step, beyond which the nodes' error hides it.
const HALVINGS: usize = 24;

/// A flip or a branch point, at which another branch leaves.
pub(super) struct Junction {
    pub cycle: CyclePoint,
    /// Its unknowns.
    pub point: Vec<f64>,
    /// The values over which the cycles on one side of it are stable, if they are.
    pub stable: Option<(f64, f64)>,
}

/// Adds a solution wherever a multiplier has gone from below −1 to above 1, or back, in one step.
/// Both ends of that step are as unstable, but a flip and a fold lie close together within it.
fn separate(orbit: &mut Orbit, trace: &mut Trace) {
    let side = |sample: &Sample| {
        let values = sample.spectrum.values().iter();
        values.filter(|z| z.im == 0.0 && z.re > 1.0).count() % 2
    };
    for k in (1..trace.samples.len()).rev() {
        let mut ends = [k - 1, k].map(|k| trace.samples[k].clone());
        let unstable = ends[0].spectrum.unstable();
        if unstable == 0
            || unstable != ends[1].spectrum.unstable()
            || side(&ends[0]) == side(&ends[1])
        {
            continue;
        }
        for _ in 0..HALVINGS {
            let points = ends[0].point.iter().zip(&ends[1].point);
            let guess = Vec::from_iter(points.map(|(a, b)| 0.5 * (a + b)));
            let Some(middle) = Sample::correct(orbit, &guess, &ends[0].tangent, TOLERANCE) else {
                break;
            };
            if middle.spectrum.unstable() < unstable {
                let [before, after] = ends;
                let is_new = |sample: &Sample| {
                    trace.samples[k - 1..=k]
                        .iter()
                        .all(|old| old.point != sample.point)
                };
                let new = Vec::from_iter([before, middle, after].into_iter().filter(is_new));
                trace.samples.splice(k..k, new);
                break;
            }
            let replaced = usize::from(side(&middle) != side(&ends[0]));
            ends[replaced] = middle;
        }
    }
}

/// A trace cut at its bifurcations, and the junctions among those.
pub(super) fn pieces(
    orbit: &mut Orbit,
    trace: &mut Trace,
) -> Option<(Vec<CycleBranch>, Vec<Junction>)> {
    use BifurcationKind::{BranchPoint, Flip, Fold};
    separate(orbit, trace);
    let mut crossings = trace.crossings(orbit);
    // In a canard explosion the parameter stands too still to show that the branch turns.
    for crossing in &mut crossings {
        if crossing.pace < UPRIGHT && matches!(crossing.kind, None | Some(BranchPoint)) {
            crossing.kind = Some(Fold);
        }
    }
    let (mut pieces, mut junctions) = (Vec::new(), Vec::<Junction>::new());
    for stretch in trace.stretches(orbit, &crossings) {
        let values = || stretch.points.iter().map(|point| point[point.len() - 1]);
        let span = (
            values().fold(f64::MAX, f64::min),
            values().fold(f64::MIN, f64::max),
        );
        let stable = stretch.is_stable.then_some(span);
        let mut points = Vec::new();
        for point in &stretch.points {
            let Some(mut cycle) = orbit.measure(point) else {
                continue;
            };
            let crossing = crossings.iter().find(|crossing| crossing.point == *point);
            cycle.bifurcation = crossing.and_then(|crossing| crossing.kind);
            if let Some(known) = junctions.last_mut().filter(|known| known.point == *point) {
                known.stable = known.stable.or(stable);
            } else if matches!(cycle.bifurcation, Some(Flip | BranchPoint)) {
                junctions.push(Junction {
                    cycle: cycle.clone(),
                    point: point.clone(),
                    stable,
                });
            }
            points.push(cycle);
        }
        pieces.extend((!points.is_empty()).then_some(CycleBranch {
            curve: 0,
            is_stable: stretch.is_stable,
            points,
        }));
    }
    (!pieces.is_empty()).then_some((pieces, junctions))
}
