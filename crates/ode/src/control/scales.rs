//! The sizes of things along a path. Every tolerance and every safeguard is relative to these,
//! so the units of a problem do not matter.

use limiar_model::LANES;

use super::function::Order;
use super::shooting::{Shooting, Site};

/// The gauge's outputs before those of the constraints.
const COSTS: usize = 2;
/// Where a target is met exactly the slopes vanish, so this share of the curvature counts too.
const CURVED: f64 = 1e-5;

#[derive(Clone, Debug, Default)]
pub(super) struct Scales {
    /// The size of each state and control.
    pub variables: Vec<f64>,
    /// How much the cost changes when every variable changes by its own value. A constant added
    /// to the cost does not count.
    pub cost: f64,
    /// How much it changes when every variable changes by its size.
    pub cost_range: f64,
    /// How much each constraint changes then.
    pub constraints: Vec<f64>,
    /// How much the argument of each corner changes then.
    pub corners: Vec<f64>,
}

fn or_one(size: f64) -> f64 {
    if size.is_normal() { size } else { 1.0 }
}

impl Scales {
    /// Measures the path `z`. No variable is taken to be smaller than `least`.
    pub fn measure(shooting: &mut Shooting, z: &[f64], least: &[f64]) -> Self {
        let (instance, mesh) = (shooting.instance, shooting.mesh);
        let (n, width, formulas) = (instance.n, instance.width, &instance.problem.formulas);
        let mut variables = least.to_vec();
        for stage in z.chunks_exact(width) {
            (variables.iter_mut().zip(stage)).for_each(|(size, x)| *size = size.max(x.abs()));
        }
        for (size, control) in variables[n..].iter_mut().zip(&instance.controls) {
            *size = or_one(size.min(control.high - control.low));
        }

        let (gauge, constraints) = (&formulas.gauge, formulas.conditions.len());
        let mut changes = vec![0.0; constraints + formulas.corners];
        let mut lanes = vec![[0.0; LANES]; changes.len()];
        let (mut cost, mut curved, mut cost_range) = (0.0, 0.0, 0.0);
        let starts = (0..mesh.stages()).map(|stage| Site {
            stage,
            at_end: false,
        });
        let sites: Vec<Site> = starts.chain([shooting.last()]).collect();
        let finite = |x: f64| if x.is_finite() { x.abs() } else { 0.0 };
        for sites in sites.chunks(LANES) {
            shooting.load(z, sites.iter().copied());
            let block = &mut shooting.flow.block;
            let mut weights = [[0.0; LANES]; COSTS];
            for (lane, site) in sites.iter().enumerate() {
                let length = mesh.times[site.stage + 1] - mesh.times[site.stage];
                weights[usize::from(site.at_end)][lane] = if site.at_end { 1.0 } else { length };
            }
            for i in 0..COSTS + changes.len() {
                *gauge.weight(block, i) = weights.get(i).copied().unwrap_or([0.0; LANES]);
            }
            gauge.run(block, Order::Curvatures);
            lanes.fill([0.0; LANES]);
            for (i, j, slopes) in gauge.slopes(block) {
                let values = block.row(formulas.inputs.variables[j]);
                for (lane, &slope) in slopes[..sites.len()].iter().enumerate() {
                    if let Some(weights) = weights.get(i) {
                        cost += weights[lane] * finite(slope * values[lane]);
                        cost_range += weights[lane] * finite(slope * variables[j]);
                    } else {
                        lanes[i - COSTS][lane] += finite(slope * variables[j]);
                    }
                }
            }
            // A rounded corner's curvature says nothing about the size of the cost.
            let diagonal = gauge
                .curvatures(block)
                .filter(|e| e.0 == e.1 && formulas.corners == 0);
            for (_, j, curvatures) in diagonal {
                let values = block.row(formulas.inputs.variables[j]);
                for (curvature, value) in curvatures[..sites.len()].iter().zip(values) {
                    curved += finite(curvature * value * value);
                    cost_range += finite(curvature * variables[j] * variables[j]);
                }
            }
            for (change, lanes) in changes.iter_mut().zip(&lanes) {
                *change = lanes.iter().copied().fold(*change, f64::max);
            }
        }
        changes
            .iter_mut()
            .for_each(|change| *change = or_one(*change));
        Self {
            variables,
            cost: cost + CURVED * curved,
            cost_range: or_one(cost_range),
            corners: changes.split_off(constraints),
            constraints: changes,
        }
    }

    /// Whether some size has changed more than tenfold.
    pub fn differs(&self, other: &Self) -> bool {
        let far = |(a, b): (&f64, &f64)| *a > 10.0 * b || *b > 10.0 * a;
        far((&self.cost, &other.cost))
            || self.variables.iter().zip(&other.variables).any(far)
            || self.constraints.iter().zip(&other.constraints).any(far)
    }
}
