//! The line search. A step is taken if it lowers the defects or the barrier function, and is no
//! worse in both than an earlier point.

use super::{InteriorPoint, Point};
use crate::control::riccati::{add_scaled, dot};
use crate::control::shooting::Shooting;

/// No variable moves by more than this many times its size in one step.
const LONGEST_MOVE: f64 = 100.0;
/// A step that must be halved more often is better made anew, with more caution.
const HALVINGS: u32 = 16;
/// The filter's γθ, γφ, sφ, sθ, ηφ and θmin, after Wächter and Biegler (2006).
const DEFECT_MARGIN: f64 = 1e-5;
const OBJECTIVE_MARGIN: f64 = 1e-8;
const SLOPE_POWER: f64 = 2.3;
const DEFECT_POWER: f64 = 1.1;
const ARMIJO: f64 = 1e-4;
const SMALL_DEFECT: f64 = 1e-4;

/// What a whole step should do to the objective.
#[derive(Clone, Copy)]
struct Forecast {
    slope: f64,
    /// The most that removing the defects should cost, going by their multipliers.
    repair: f64,
}

#[derive(Clone, Copy, Debug)]
struct Merit {
    defect: f64,
    objective: f64,
}

#[derive(Default)]
pub(super) struct Filter {
    earlier: Vec<Merit>,
    largest_defect: f64,
}

impl Filter {
    /// Whether to go from `now` to `next`, a share `length` of a step.
    fn accepts(&mut self, now: Merit, next: Merit, length: f64, forecast: Forecast) -> bool {
        let Forecast { slope, repair } = forecast;
        let rounding = 1e-13 * (1.0 + now.objective.abs());
        if next.defect <= 1e-9 && next.objective <= now.objective + 100.0 * rounding {
            return true;
        }
        let beats = |old: &Merit| {
            next.defect <= (1.0 - DEFECT_MARGIN) * old.defect
                || next.objective <= old.objective - OBJECTIVE_MARGIN * old.defect + rounding
        };
        let is_dear = next.objective > now.objective + 2.0 * length * repair.max(slope) + rounding;
        if is_dear
            || !next.objective.is_finite()
            || next.defect > self.largest_defect
            || !self.earlier.iter().all(beats)
        {
            return false;
        }
        let must_descend = slope < 0.0
            && length * libm::pow(-slope, SLOPE_POWER) > libm::pow(now.defect, DEFECT_POWER);
        let descends = next.objective <= now.objective + ARMIJO * length * slope + rounding;
        if must_descend && (descends || now.defect <= SMALL_DEFECT) {
            return descends;
        }
        if beats(&now) {
            self.earlier.push(now);
        }
        beats(&now)
    }
}

/// The longest share of a step, up to 1, that leaves each value a share `1 − reach` of itself.
fn longest(values: &[f64], steps: &[f64], reach: f64) -> f64 {
    let mut length = 1.0;
    for (value, step) in values.iter().zip(steps) {
        if length * step < -reach * value {
            length = -reach * value / step;
        }
    }
    length
}

impl InteriorPoint {
    pub(super) fn reset_filter(&mut self, shooting: &Shooting) {
        self.filter = Filter {
            earlier: Vec::new(),
            largest_defect: 2.0 * self.defect(shooting, &self.point).max(0.1),
        };
    }

    fn merit(&self, shooting: &Shooting, point: &Point) -> Merit {
        // The logarithm of a product costs one call for several slacks.
        let logs = point
            .slacks
            .chunks(4)
            .map(|slacks| match slacks.iter().product::<f64>() {
                product if product.is_normal() => libm::log(product),
                _ => slacks.iter().map(|&slack| libm::log(slack)).sum(),
            });
        let objective = point.values.cost + dot(&self.prices, &point.slacks)
            - self.barrier.mu() * logs.sum::<f64>();
        Merit {
            defect: self.defect(shooting, point),
            objective: objective / (self.barrier.unit * shooting.mesh.stages() as f64),
        }
    }

    fn reach(&self) -> f64 {
        (1.0 - self.barrier.weight).max(0.99)
    }

    fn longest_step(&self) -> f64 {
        let sizes = &self.barrier.scales.variables;
        let moves = self.step.z.iter().zip(sizes.iter().cycle());
        let farthest = moves.fold(0.0, |most: f64, (step, size)| most.max(step.abs() / size));
        longest(&self.point.slacks, &self.step.slacks, self.reach()).min(LONGEST_MOVE / farthest)
    }

    /// Makes the trial point: a share `length` of the step, bent so that its defects are exactly
    /// the share `1 − length` of the old ones. It is simulated with the Riccati recursion's
    /// feedback, which keeps unstable dynamics close, as in differential dynamic programming
    /// (Mastalli and others, 2020). Returns whether it is finite.
    fn simulate(&mut self, shooting: &mut Shooting, length: f64) -> bool {
        let (n, width, mesh) = (shooting.instance.n, shooting.instance.width, shooting.mesh);
        let (left, each) = (1.0 - self.reach(), self.bounds.len() / mesh.stages());
        let (trial, mut deviation) = (&mut self.trial, vec![0.0; width]);
        trial.z.clone_from(&self.point.z);
        trial.slacks.clone_from(&self.point.slacks);
        add_scaled(&mut trial.z, length, &self.step.z);
        add_scaled(&mut trial.slacks, length, &self.step.slacks);
        shooting.flow.prepare_single();
        for k in 0..mesh.stages() {
            let bounds = (k * each..).zip(&self.bounds[k * each..][..each]);
            for j in n..width {
                let own = bounds.clone().filter(|(_, bound)| n + bound.control == j);
                if mesh.opens[k] {
                    deviation[j] = self.riccati.feedback(k, j, &deviation);
                    for (i, bound) in own.clone() {
                        let least = left * self.point.slacks[i] - trial.slacks[i];
                        deviation[j] = bound.sign * (bound.sign * deviation[j]).max(least);
                    }
                }
                trial.z[k * width + j] += deviation[j];
                for (i, bound) in own {
                    trial.slacks[i] = (trial.slacks[i] + bound.sign * deviation[j])
                        .max(left * self.point.slacks[i]);
                    // Near a bound the slack knows the distance better than the sum of the steps.
                    if trial.slacks[i] < 1e-3 * self.barrier.scales.variables[j] {
                        trial.z[bound.index] = bound.limit + bound.sign * trial.slacks[i];
                    }
                }
            }
            for (i, end) in shooting.cross(&trial.z, k).iter().enumerate() {
                let reached = end - (1.0 - length) * self.point.values.defects[k * n + i];
                deviation[i] =
                    reached - std::mem::replace(&mut trial.z[(k + 1) * width + i], reached);
                if !reached.is_finite() {
                    return false;
                }
            }
        }
        shooting.tally(&trial.z, &mut trial.values)
    }

    /// The merit of the trial point, once its slacks have taken up what they can.
    fn judge(&mut self, shooting: &Shooting, length: f64, imbalances: &[f64]) -> Merit {
        let trial = &mut self.trial;
        let pairs = trial.slacks[self.bounds.len()..].chunks_exact_mut(2);
        for ((pair, excess), before) in pairs.zip(&trial.values.excess).zip(imbalances) {
            let surplus = excess + pair[0]
                - pair[1]
                - (1.0 - length) * before.max(0.0) * f64::from(pair[0] > pair[1]);
            let (larger, change) = if pair[0] > pair[1] {
                (0, -surplus)
            } else {
                (1, surplus)
            };
            let is_wide = pair[larger] > 10.0 * pair[1 - larger];
            if is_wide && change > -0.5 * pair[larger] && (larger == 0 || change < pair[1]) {
                pair[larger] += change;
            }
        }
        self.merit(shooting, &self.trial)
    }

    /// Takes a step. Returns its length, and that as a share of the longest that the bounds allow.
    pub(super) fn search(&mut self, shooting: &mut Shooting) -> Option<(f64, f64)> {
        let imbalances: Vec<f64> = (0..self.multipliers.len())
            .map(|d| self.imbalance(&self.point, d))
            .collect();
        self.direction(shooting, &imbalances);
        let (now, forecast) = (
            self.merit(shooting, &self.point),
            self.forecast(shooting, &imbalances),
        );
        let full = self.longest_step();
        for halving in 0..HALVINGS {
            let share = 1.0 / f64::from(1u32 << halving);
            let length = share * full;
            let next = (self.simulate(shooting, length))
                .then(|| self.judge(shooting, length, &imbalances));
            if next.is_some_and(|next| self.filter.accepts(now, next, length, forecast)) {
                self.take(shooting, length);
                return Some((length, share));
            }
        }
        None
    }

    fn forecast(&self, shooting: &Shooting, imbalances: &[f64]) -> Forecast {
        let (mu, step, n) = (self.barrier.mu(), &self.step, shooting.instance.n);
        let slacks = self.point.slacks.iter().zip(&self.prices).zip(&step.slacks);
        let slope = dot(&self.derivatives.cost, &step.z)
            + slacks
                .map(|((slack, price), step)| (price - mu / slack) * step)
                .sum::<f64>();
        let worth = |multipliers: &[f64], steps: &[f64], defects: &[f64]| -> f64 {
            let terms = multipliers.iter().zip(steps).zip(defects);
            terms
                .map(|((old, step), defect)| ((old + step) * defect).abs())
                .sum()
        };
        let repair = worth(
            &self.costates[n..],
            &step.costates[n..],
            &self.point.values.defects,
        ) + worth(&self.multipliers, &step.multipliers, imbalances);
        let total = self.barrier.unit * shooting.mesh.stages() as f64;
        Forecast {
            slope: slope / total,
            repair: repair / total,
        }
    }

    /// Moves to the trial point, and moves the multipliers along.
    fn take(&mut self, shooting: &Shooting, length: f64) {
        std::mem::swap(&mut self.point, &mut self.trial);
        let (step, mu) = (&self.step, self.barrier.mu());
        let dual_length = longest(&self.duals, &step.duals, self.reach());
        add_scaled(&mut self.costates, length, &step.costates);
        for (i, slack) in self.point.slacks[..self.bounds.len()].iter().enumerate() {
            let dual = self.duals[i] + dual_length * step.duals[i];
            self.duals[i] = dual.clamp(1e-10 * mu / slack, 1e10 * mu / slack);
        }
        for (d, demand) in shooting.demands.iter().enumerate() {
            let length = if demand.is_equality {
                dual_length.min(length)
            } else {
                dual_length
            };
            let (s, change) = (self.bounds.len() + 2 * d, length * step.multipliers[d]);
            self.multipliers[d] += change;
            self.duals[s] += change;
            self.duals[s + 1] -= change;
        }
    }
}
