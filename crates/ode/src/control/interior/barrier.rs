//! The sequence of barrier problems: when to move to the next, and when to stop.

use super::{ACCEPTABLE, InteriorPoint, Stop, TOLERANCE};
use crate::control::flow::Accuracy;
use crate::control::scales::Scales;
use crate::control::shooting::Shooting;
use crate::control::sketch::{Guess, Trust};

/// The barrier starts at a tenth of the cost, and ends a tenth below the tolerance.
const FIRST_WEIGHT: f64 = 0.1;
pub(super) const LAST_WEIGHT: f64 = 1e-9;
/// A violation starts dear enough for most problems, and ends as dear as rounding allows.
const FIRST_PENALTY: f64 = 1e2;
const LAST_PENALTY: f64 = 1e10;
/// A control with one bound pays this much, lest the barrier push it away for ever.
const DAMPING: f64 = 1e-4;
/// The most explicit steps for one stage.
const STAGE_WORK: usize = 4096;
/// The iterations between checks of the integration, each of which costs about one.
const CHECK_EVERY: usize = 8;
/// What the weight is multiplied by, at the least (Wächter and Biegler's value).
const FALL: f64 = 0.2;
/// The weight after prices or sizes change much: enough to centre the point again.
const RESTART_WEIGHT: f64 = 0.02 * FIRST_WEIGHT;
/// After this many iterations at an acceptable residual, rounding is taken to allow no better.
const LINGERING: usize = 12;
/// The only weight of a search that wants the cost to about two digits, and to about four.
const ROUGH_WEIGHT: f64 = 1e-3;
const CHECK_WEIGHT: f64 = 1e-5;

pub(super) struct Barrier {
    /// The weight of the logarithms, in units of `unit`.
    pub weight: f64,
    last_weight: f64,
    /// The share of the usual room that an inequality starts with.
    margin: f64,
    /// The size of one stage's share of the cost and of the penalties.
    pub unit: f64,
    pub scales: Scales,
    /// The price of a violation, relative to the sizes of the cost and of the constraint.
    penalty: f64,
    least_sizes: Vec<f64>,
    least_cost: f64,
    /// The cost of the guess, and its size.
    pub first_cost: (f64, f64),
    /// The sizes of the variables at the end of the last barrier problem.
    pub earlier_sizes: Vec<f64>,
    /// The iteration at which the integration was last checked, and whether it passed.
    pub checked: (usize, bool),
}

impl Barrier {
    pub fn new(shooting: &mut Shooting, guess: &Guess) -> Self {
        let mut scales = Scales::measure(shooting, &guess.z, &guess.sizes);
        scales.cost = scales.cost.max(scales.cost_range);
        // Rounded corners leave an error that a smaller weight would not remove.
        let last = LAST_WEIGHT
            * if scales.corners.is_empty() {
                1.0
            } else {
                100.0
            };
        let (weight, last_weight) = match guess.trust {
            Trust::None => (FIRST_WEIGHT, last),
            Trust::Basin => (RESTART_WEIGHT, last),
            Trust::Rough => (ROUGH_WEIGHT, ROUGH_WEIGHT),
            Trust::Answer => (CHECK_WEIGHT, CHECK_WEIGHT),
        };
        Self {
            weight,
            last_weight,
            margin: guess.trust.margin(),
            unit: scales.cost / shooting.mesh.stages() as f64,
            penalty: FIRST_PENALTY,
            least_sizes: guess.sizes.clone(),
            least_cost: 1e-12 * guess.cost_range,
            first_cost: (0.0, scales.cost),
            earlier_sizes: scales.variables.clone(),
            checked: (0, false),
            scales,
        }
    }

    /// The weight of the logarithms, in units of cost.
    pub fn mu(&self) -> f64 {
        self.weight * self.unit
    }

    pub fn allowed_violation(&self) -> f64 {
        (10.0 * self.last_weight).max(1e-7)
    }

    /// Moves to the next weight. Corners sharpen with it, so then it falls slowly.
    fn lighten(&mut self, has_corners: bool) {
        let (weight, last) = (self.weight, self.last_weight);
        let next = match has_corners {
            true => FALL * weight,
            false => (FALL * weight).min(weight * weight.sqrt()),
        };
        self.weight = if next < 3.0 * last { last } else { next };
    }

    /// How far the weight has come on its way down, from 0 to 1.
    pub fn share_done(&self) -> f64 {
        libm::log(self.weight / FIRST_WEIGHT) / libm::log(0.1 * self.last_weight / FIRST_WEIGHT)
    }

    pub fn is_last(&self) -> bool {
        self.weight <= self.last_weight
    }
}

impl InteriorPoint {
    /// Evaluates the guess and gives every slack and dual a starting value.
    pub(super) fn begin(&mut self, shooting: &mut Shooting) -> Result<(), Stop> {
        if shooting.instance.progress.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        self.round_corners(shooting);
        self.check_integration(shooting)?;
        self.barrier.first_cost.0 = self.point.values.cost;
        self.set_prices(shooting);
        let (mu, point) = (self.barrier.mu(), &mut self.point);
        let distance = |bound: &super::Bound| bound.sign * (point.z[bound.index] - bound.limit);
        let mut slacks: Vec<f64> = self.bounds.iter().map(distance).collect();
        for (d, demand) in shooting.demands.iter().enumerate() {
            let price = self.prices[slacks.len() + 1];
            let size = self.barrier.scales.constraints[demand.constraint];
            let room = match demand.is_equality {
                true => mu / price,
                false => point.values.excess[d]
                    .abs()
                    .max(0.1 * self.barrier.margin * size),
            };
            self.multipliers[d] = if demand.is_equality { 0.0 } else { mu / room };
            slacks.extend([room, mu / (price - self.multipliers[d])]);
        }
        self.duals = slacks.iter().map(|slack| mu / slack).collect();
        point.slacks = slacks;
        self.reset_filter(shooting);
        Ok(())
    }

    /// Rescales if the path has changed much, and moves on from barrier problems that are solved.
    pub(super) fn follow_path(&mut self, shooting: &mut Shooting) -> Result<(), Stop> {
        let scales = self.measure(shooting);
        let (unit, stages) = (self.barrier.unit, shooting.mesh.stages() as f64);
        let total = (scales.cost + self.penalties()) / stages;
        let mut changed =
            scales.differs(&self.barrier.scales) || !(0.1..10.0).contains(&(total / unit));
        if changed {
            self.rescale(shooting, scales.clone());
        }
        self.check_divergence(shooting)?;

        let mut moved_on = false;
        while self.is_solved(shooting) {
            if self.barrier.penalty < LAST_PENALTY && self.needs_higher_price(shooting) {
                self.barrier.penalty *= 100.0;
                self.barrier.weight = self.barrier.weight.max(RESTART_WEIGHT);
                self.rescale(shooting, scales.clone());
                moved_on = true;
                break;
            } else if !self.barrier.is_last() {
                if !moved_on {
                    self.barrier.earlier_sizes = scales.variables.clone();
                }
                self.rescale(
                    shooting,
                    Scales {
                        cost: self.barrier.scales.cost,
                        ..scales.clone()
                    },
                );
                let has_corners = shooting.instance.problem.formulas.corners > 0;
                self.barrier.lighten(has_corners);
                moved_on = true;
                if has_corners {
                    break;
                }
            } else if moved_on || changed {
                break;
            } else {
                return Err(self.conclude(shooting));
            }
        }
        changed |= moved_on;
        let mut is_stale = changed && self.round_corners(shooting);
        if moved_on || self.iterations >= self.barrier.checked.0 + CHECK_EVERY {
            is_stale |= self.check_integration(shooting)?;
        } else if is_stale && !shooting.evaluate(&self.point.z, &mut self.point.values) {
            return Err(Stop::NotFinite);
        }
        if is_stale {
            self.linearise(shooting)?;
        }
        if changed || is_stale {
            self.set_prices(shooting);
            self.reset_filter(shooting);
        }
        Ok(())
    }

    /// The sizes of things along the present path.
    fn measure(&self, shooting: &mut Shooting) -> Scales {
        let mut least = self.barrier.least_sizes.clone();
        // The guessed size of a state that starts at 0 gives way once there is a real path.
        if self.barrier.weight < 1e-3 {
            (least[..shooting.instance.n].iter_mut()).for_each(|size| *size *= 1e-3);
        }
        let mut scales = Scales::measure(shooting, &self.point.z, &least);
        // The guess may cost next to nothing, so the size of the cost comes down gradually.
        let floor = match self.barrier.weight < 0.1 * FIRST_WEIGHT {
            true => self.barrier.least_cost,
            false => (1e-2 * scales.cost_range).min(self.barrier.scales.cost),
        };
        scales.cost = scales.cost.max(floor).max(1e-3 * self.barrier.scales.cost);
        scales
    }

    /// Renews the residual. Returns whether the barrier problem is solved, or has long been nearly so.
    fn is_solved(&mut self, shooting: &Shooting) -> bool {
        let (residual, error) = self.errors(shooting);
        let weight = self.barrier.weight;
        let (is_near, is_within) = match self.barrier.is_last() {
            true => (
                residual <= ACCEPTABLE,
                residual <= TOLERANCE.max(10.0 * weight),
            ),
            false => (
                error <= ACCEPTABLE.max(100.0 * weight),
                error <= 10.0 * weight,
            ),
        };
        self.residual = residual;
        self.lingering = if is_near { self.lingering + 1 } else { 0 };
        let is_solved = (is_within || self.lingering > LINGERING || self.is_at_rest(shooting))
            && self.iterations > 0;
        if is_solved {
            self.valley.costs.clear();
            self.lingering = 0;
        }
        is_solved
    }

    /// When the bounds stop every step that would remove the imbalances, hands these to the elastic
    /// slacks and starts afresh from the present point. Returns whether there were any.
    pub(super) fn relax(&mut self, shooting: &mut Shooting) -> bool {
        let (constraint, violation) = self.worst_demand(shooting);
        let sizes = &self.barrier.scales.constraints;
        let demands = || shooting.demands.iter().enumerate();
        let is_unbalanced = demands().any(|(d, demand)| {
            demand.constraint == constraint
                && self.imbalance(&self.point, d).abs() > 0.1 * violation * sizes[constraint]
        });
        if violation < 1e-4 || !is_unbalanced {
            return false;
        }
        let (first, excess) = (self.bounds.len(), &self.point.values.excess);
        let penalty = |(d, &g): (usize, &f64)| {
            (self.prices[first + 2 * d + 1] * g).max(-self.prices[first + 2 * d] * g)
        };
        let total = self.barrier.scales.cost + excess.iter().enumerate().map(penalty).sum::<f64>();
        (self.barrier.unit, self.barrier.weight) =
            (total / shooting.mesh.stages() as f64, FALL * FIRST_WEIGHT);
        let (mu, slacks) = (self.barrier.mu(), &mut self.point.slacks);
        for (d, &g) in excess.iter().enumerate() {
            // The centre has v − s = g, and μ/s + μ/v equal to the sum of their prices.
            let s = first + 2 * d;
            let half = mu / (self.prices[s] + self.prices[s + 1]);
            let least = half + half * half / ((0.25 * g * g + half * half).sqrt() + 0.5 * g.abs());
            (slacks[s], slacks[s + 1]) = (least + (-g).max(0.0), least + g.max(0.0));
            self.multipliers[d] = mu / slacks[s] - self.prices[s];
        }
        self.duals = slacks.iter().map(|slack| mu / slack).collect();
        self.costates.fill(0.0);
        (self.shift, self.caution) = (0.0, 0.0);
        self.set_prices(shooting);
        self.reset_filter(shooting);
        true
    }

    /// Whether it pays to violate a constraint. Where there is no room inside the constraints the
    /// barrier alone causes a violation, but one that fades with it.
    fn needs_higher_price(&self, shooting: &Shooting) -> bool {
        let mut elastic = self.bounds.len()..self.duals.len();
        let barrier = &self.barrier;
        elastic.any(|i| self.duals[i] < 0.1 * self.prices[i])
            && (self.penalties() > 2.0 * barrier.mu() * self.duals.len() as f64
                || (barrier.is_last()
                    && self.worst_demand(shooting).1 > barrier.allowed_violation()))
    }

    /// What the violations cost.
    fn penalties(&self) -> f64 {
        let pairs = self.point.slacks[self.bounds.len()..]
            .chunks(2)
            .zip(&self.multipliers);
        pairs
            .map(|(pair, y)| (y * (pair[1] - pair[0])).max(0.0))
            .sum()
    }

    fn rescale(&mut self, shooting: &mut Shooting, scales: Scales) {
        let total = scales.cost + self.penalties();
        let (barrier, unit) = (&mut self.barrier, total / shooting.mesh.stages() as f64);
        // What seemed solved at the old size of the cost is not solved at a much smaller one.
        if unit < 0.1 * barrier.unit {
            barrier.weight = (barrier.mu() / unit)
                .min(RESTART_WEIGHT)
                .max(barrier.weight);
        }
        (barrier.unit, barrier.scales) = (unit, scales);
        self.set_prices(shooting);
    }

    /// Sets the prices, and keeps the multipliers within them.
    fn set_prices(&mut self, shooting: &Shooting) {
        let (barrier, controls) = (&self.barrier, &shooting.instance.controls);
        // Large penalties make the barrier heavy, and then it would push such a control far out.
        let stages = shooting.mesh.stages() as f64;
        let for_penalties = (barrier.unit - 2.0 * barrier.scales.cost / stages).max(0.0);
        let damping = barrier.weight
            * (DAMPING * barrier.unit.min(barrier.first_cost.1 / stages) + for_penalties);
        for (price, bound) in self.prices.iter_mut().zip(&self.bounds) {
            let control = &controls[bound.control];
            *price = f64::from(control.is_open()) * damping / control.reach;
        }
        for (d, demand) in shooting.demands.iter().enumerate() {
            let size = barrier.scales.constraints[demand.constraint];
            let price = barrier.penalty * barrier.scales.cost / size;
            let (s, y) = (self.bounds.len() + 2 * d, &mut self.multipliers[d]);
            if price != self.prices[s + 1] {
                *y = y.clamp(-0.99 * price, 0.99 * price);
                self.prices[s] = if demand.is_equality { price } else { 0.0 };
                self.prices[s + 1] = price;
                (self.duals[s], self.duals[s + 1]) = (self.prices[s] + *y, price - *y);
            }
        }
    }

    /// Sets the widths of the corners. Returns whether there are any.
    fn round_corners(&self, shooting: &mut Shooting) -> bool {
        let (sizes, flow) = (&self.barrier.scales.corners, &mut shooting.flow);
        let share = 0.1 * libm::pow(self.barrier.weight, 2.0 / 3.0);
        for (row, size) in (flow.formulas.inputs.widths..).zip(sizes) {
            flow.block.row_mut(row).fill(share * size);
        }
        !sizes.is_empty()
    }

    /// Chooses the schemes anew, more strictly as the barrier fades, and evaluates the point.
    /// Returns whether they changed.
    pub(super) fn check_integration(&mut self, shooting: &mut Shooting) -> Result<bool, Stop> {
        let (n, barrier) = (shooting.instance.n, &mut self.barrier);
        let allowed = (1e-2 * barrier.weight).clamp(1e-7, 1e-4);
        let total = barrier.unit * shooting.mesh.stages() as f64;
        let accuracy = Accuracy {
            states: allowed,
            cost: Some((0.1 * allowed * total, &self.costates[n..])),
            work: if allowed < 1e-5 {
                STAGE_WORK
            } else {
                STAGE_WORK / 16
            },
        };
        shooting.flow.sizes = barrier.scales.variables[..n].to_vec();
        let (changed, is_accurate) = shooting.refine(&self.point.z, accuracy);
        barrier.checked = (self.iterations, is_accurate);
        match shooting.evaluate(&self.point.z, &mut self.point.values) {
            true => Ok(changed),
            false => Err(Stop::NotFinite),
        }
    }
}
