//! Looks now and then at how a point is getting on: whether it is stiff, or going nowhere.

use limiar_model::course::{Failure, Steps};
use limiar_model::{Schedule, Scratch, Tape};

use super::diagnose;
use crate::Method;
use crate::integrate::Engine;
use crate::integrate::rows::Lane;

/// The steps between reviews, at first and at most. They double in between.
const WINDOWS: [u64; 2] = [256, 4096];
/// The steps after which a point's pace is taken as a forecast.
const FORECAST_AFTER: u64 = 1 << 16;
/// The step times the largest eigenvalue at which the stiff method is tried; and at which the
/// explicit one, which is stable up to 3.3, is plainly held back by its stability.
const STIFF: [f64; 2] = [0.8, 2.0];
/// A forecast of the steps is rough, so it ends a run only at this multiple of the budget.
const HOPELESS: f64 = 10.0;
/// A switch may be chattering if it flips once in so many steps: a search takes fewer than that.
const CHATTER: f64 = 32.0;
/// A state that stops the steps may be taken for 0 below this as it falls, and below that as it rises.
const NEAR_ZERO: [f64; 2] = [1e-9, 1e-20];
/// The factor by which the error allowed in a state at 0 is raised as a last resort, and its limit.
const LOOSER_BIRTH: [f64; 2] = [1e4, 1e-13];

pub enum Verdict {
    Stay,
    /// Move to the other method.
    Switch,
    Done,
    Fail(Failure),
}

/// Where a point stood at a review.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    steps: u64,
    time: f64,
    flips: f64,
    stops: f64,
}

/// A point's progress.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub steps: Steps,
    /// The block's clock at the next review, and when the steps were last counted.
    pub review: u64,
    counted: u64,
    window: u64,
    until: f64,
    mark: Mark,
    /// The steps and time when the steps had last doubled, and the time gained by that doubling.
    milestone: (u64, f64, f64),
    /// The explicit step at the last turn to the stiff method, until that proves worth while.
    doubted: f64,
    /// How often the step has shrunk to nothing at about one time, and that time.
    rescues: (u8, f64),
}

impl Pace {
    #[inline]
    pub fn new(engine: &Engine, lane: &Lane, until: f64) -> Self {
        let mark = Mark::of(engine, lane, 0);
        Self {
            steps: Steps::default(),
            review: 0,
            counted: 0,
            window: WINDOWS[0],
            until,
            mark,
            milestone: (0, mark.time, 0.0),
            doubted: 0.0,
            rescues: (0, mark.time),
        }
    }

    /// Starts counting by a block's clock.
    pub fn resume(&mut self, clock: u64) {
        (self.counted, self.review) = (clock, clock + self.window);
    }

    pub fn count(&mut self, clock: u64, is_stiff: bool) {
        let taken = clock - std::mem::replace(&mut self.counted, clock);
        self.steps.tried += taken;
        self.steps.stiff += if is_stiff { taken } else { 0 };
    }

    /// Reviews the steps since the last review.
    pub fn judge(
        &mut self,
        engine: &Engine,
        lane: &Lane,
        is_stiff: bool,
        patience: f64,
    ) -> Verdict {
        let now = Mark::of(engine, lane, self.steps.tried);
        let then = std::mem::replace(&mut self.mark, now);
        self.window = (2 * self.window).min(WINDOWS[1]);
        self.resume(self.counted);
        let (steps, budget) = (
            (now.steps - then.steps) as f64,
            engine.solver.step_budget() as f64,
        );
        let step = (now.time - then.time) / steps;
        let ahead = (self.until - now.time) / step;
        let flipping = now.flips - then.flips >= steps / CHATTER;
        if flipping && ahead > HOPELESS * budget.max(1e8) {
            return match is_stiff {
                true => self.detour(),
                false => Verdict::Fail(diagnose::chattering(engine, lane)),
            };
        }
        if now.steps as f64 > budget || self.is_hopeless(now, budget) {
            let is_stiff = step * spectral_radius(engine, lane) > STIFF[0];
            return Verdict::Fail(diagnose::too_many_steps(engine, lane, step, is_stiff));
        }
        let size = lane.get(engine.rows.size);
        match engine.solver.method {
            Method::Auto if is_stiff => {
                if size.max(step) * spectral_radius(engine, lane) > STIFF[1] {
                    self.doubted = 0.0;
                    return Verdict::Stay;
                }
                self.window = if self.doubted > 0.0 {
                    WINDOWS[1]
                } else {
                    WINDOWS[0]
                };
                Verdict::Switch
            }
            Method::Stiff if !is_stiff => Verdict::Switch,
            // Where rules or inputs keep the steps short anyway, there is nothing to gain.
            Method::Auto if ahead > patience && steps >= 4.0 * (now.stops - then.stops) => {
                let bar = STIFF[usize::from(self.doubted > 0.0 && size > 0.1 * self.doubted)];
                if size * spectral_radius(engine, lane) > bar && engine.kernel(true).is_some() {
                    (self.doubted, self.window) = (size, WINDOWS[0]);
                    return Verdict::Switch;
                }
                Verdict::Stay
            }
            Method::Dopri5 | Method::Dop853
                if ahead > HOPELESS * budget && step * spectral_radius(engine, lane) > STIFF[1] =>
            {
                Verdict::Fail(diagnose::too_many_steps(engine, lane, step, true))
            }
            _ => Verdict::Stay,
        }
    }

    /// Hands a point to the explicit method for a few steps. The stiff one cannot pass a place
    /// where a slope is infinite, as that of `sqrt(max(x, 0))` is at 0.
    fn detour(&mut self) -> Verdict {
        self.window = WINDOWS[0] / 4;
        Verdict::Switch
    }

    /// Whether the end is far beyond the budget at this pace, and the pace is not picking up.
    fn is_hopeless(&mut self, now: Mark, budget: f64) -> bool {
        let (steps, time, gained_before) = self.milestone;
        if now.steps < 2 * steps {
            return false;
        }
        let gained = now.time - time;
        self.milestone = (now.steps, now.time, gained);
        let ahead = (self.until - now.time) / gained * (now.steps - steps) as f64;
        now.steps >= FORECAST_AFTER && ahead > HOPELESS * budget && gained <= 4.0 * gained_before
    }

    /// Looks for a way on when the step has shrunk to nothing.
    pub fn unstick(&mut self, engine: &Engine, lane: &mut Lane, is_stiff: bool) -> Verdict {
        let rows = &engine.rows;
        let (t, (count, then)) = (lane.get(rows.time), self.rescues);
        let rescues = if t - then > 1e-6 * t.abs() {
            1
        } else {
            count + 1
        };
        self.rescues = (rescues, t);
        let probe = diagnose::Probe::new(engine, lane);
        if engine.solver.method == Method::Rk4 || rescues > 8 || !probe.is_finite() {
            return Verdict::Fail(probe.stuck());
        }
        // No relative accuracy can be had of a state at the instant that it leaves or reaches 0.
        let instant = super::least_step(t);
        let mut excused = false;
        for (i, rate) in probe.rates.iter().enumerate() {
            let (size, reach) = (lane.get(i).abs(), 1e3 * instant * rate.abs());
            let is_vanishing = size <= reach && (lane.get(i) * rate < 0.0 || size < NEAR_ZERO[1]);
            if (size == 0.0 || is_vanishing)
                && lane.get(rows.birth + i) == 0.0
                && size < NEAR_ZERO[0]
            {
                lane.set(rows.birth + i, size.max(super::BIRTH));
                excused = true;
            }
        }
        let is_fast = !is_stiff && instant * spectral_radius(engine, lane) > 16.0 * STIFF[0];
        lane.set(rows.size, instant);
        match (excused, is_fast && rescues <= 2) {
            _ if is_stiff && rescues == 1 => self.detour(),
            (true, _) => Verdict::Stay,
            (_, true) if engine.kernel(true).is_some() => Verdict::Switch,
            _ if loosen_births(engine, lane) => Verdict::Stay,
            _ => Verdict::Fail(probe.stuck()),
        }
    }
}

/// Allows a larger error in the states that are still at 0, if there are any. One that leaves it as
/// (t − t₀)^1.5 errs by more than its birth in the shortest step that t has digits for.
fn loosen_births(engine: &Engine, lane: &mut Lane) -> bool {
    let mut is_loosened = false;
    for i in 0..engine.rows.states {
        let (row, [factor, most]) = (engine.rows.birth + i, LOOSER_BIRTH);
        let birth = lane.get(row) * factor;
        if lane.get(i).abs() < birth && birth < most {
            lane.set(row, birth);
            is_loosened = true;
        }
    }
    is_loosened
}

impl Mark {
    #[inline]
    fn of(engine: &Engine, lane: &Lane, steps: u64) -> Self {
        let (core, rows) = (&engine.core, &engine.rows);
        let actions = core.actions.iter().zip(&core.rows.actions);
        let regular = actions.filter(|(rule, _)| matches!(rule.schedule, Schedule::Every(_)));
        Self {
            steps,
            time: lane.get(rows.time),
            flips: lane.get(rows.flips),
            stops: regular.fold(lane.get(core.rows.stops), |sum, (_, rows)| {
                sum + lane.get(rows.clock)
            }),
        }
    }
}

/// The size of the Jacobian's largest eigenvalue, roughly, by power iteration. A complex pair
/// makes the growth in one iteration swing, so this takes the geometric mean of four.
fn spectral_radius(engine: &Engine, lane: &Lane) -> f64 {
    let (model, n) = (&engine.core.model, engine.rows.states);
    let (first, delays) = (model.input_count(), &engine.core.delays.rows);
    let stretch = engine.stretch.get_or_init(|| {
        let mut graph = model.graph().clone();
        let mut vector: Vec<_> = (0..n).map(|i| (i, graph.input(first + i))).collect();
        // A delay that is shorter than the step counts as none.
        for (k, delay) in delays.iter().enumerate().filter(|(_, delay)| delay.of < n) {
            let weight = graph.input(first + n + k);
            vector.push((delay.value, graph.mul(weight, vector[delay.of].1)));
        }
        let product = graph.directional(model.equations(), &vector);
        Tape::new(&graph, &product)
    });
    let mut inputs = lane.read(0, first);
    inputs.extend((0..n).map(|i| (0.618_034 * (i + 1) as f64).fract() - 0.45));
    inputs.extend((0..delays.len()).map(|k| lane.get(engine.rows.weight(k))));
    let (mut scratch, mut product, mut radius) = (Scratch::default(), vec![0.0; n], 1.0);
    for iteration in 0..8 {
        stretch.eval(&mut scratch, &inputs, &mut product);
        let growth = product.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        if !growth.is_normal() {
            return 0.0;
        }
        for (input, x) in inputs[first..].iter_mut().zip(&product) {
            *input = x / growth;
        }
        radius *= if iteration < 4 {
            1.0
        } else {
            growth.sqrt().sqrt()
        };
    }
    radius
}
