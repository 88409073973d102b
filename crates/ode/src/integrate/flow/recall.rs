//! The part of a delayed step that is outside the graph. Before the step each delayed state is read
//! at six times of it, and the polynomial through them becomes its [path](crate::integrate::paths).
//! After it the step's interpolant joins the past.
//!
//! A delay that is shorter than the step reads a guess at the step: first the last one continued,
//! then the step's own trial, until the two agree.

use limiar_model::course::Failure;
use limiar_simulate::Past;

use super::breaks::Breaks;
use crate::integrate::Engine;
use crate::integrate::rows::{DEGREE, Lane, PATH_DEGREE};
use crate::integrate::scheme::Scheme;

const POINTS: usize = PATH_DEGREE + 1;
/// Lobatto's points, through which a polynomial has nearly the integral of what it is fitted to.
const NODES: [f64; POINTS] = [
    0.0,
    0.117_472_338_035_267_65,
    0.357_384_241_759_677_4,
    0.642_615_758_240_322_5,
    0.882_527_661_964_732_3,
    1.0,
];
/// The coefficients of the polynomial that is 1 at each node and 0 at the others.
const BASIS: [[f64; POINTS]; POINTS] = basis();
/// What leaving out θ⁵ would cost a path, for a coefficient of 1: the height of Chebyshev's quintic.
const LAST_TERM: f64 = 1.0 / 512.0;
/// A path may miss the past by this many tolerances, as the interpolants that it is read from may.
const MISFIT: f64 = 10.0;
/// A delayed value that rises from 0 need not be fitted below this.
const NEGLIGIBLE: f64 = 1e-30;
/// The most steps of the past that one step reads, lest a brief peak fall between the nodes.
const MOST_STEPS_READ: usize = 8;
/// A step is continued to this many times its length. Further on, its tangent is a better guess.
const REACH: f64 = 5.0;
/// Trials settle if each misses its guess by less than this share of what the last one did.
const SETTLING: f64 = 0.5;
/// The factor by which a step may grow after one that was too long to settle.
const RECOVERY: f64 = 1.05;

const fn basis() -> [[f64; POINTS]; POINTS] {
    let (mut basis, mut at) = ([[0.0; POINTS]; POINTS], 0);
    while at < POINTS * POINTS {
        let (own, other) = (at / POINTS, at % POINTS);
        if other == 0 {
            basis[own][0] = 1.0;
        }
        let mut power = if own == other { 0 } else { POINTS };
        while power > 0 {
            power -= 1;
            let lower = if power == 0 {
                0.0
            } else {
                basis[own][power - 1]
            };
            basis[own][power] =
                (lower - NODES[other] * basis[own][power]) / (NODES[own] - NODES[other]);
        }
        at += 1;
    }
    basis
}

/// A guess at a state after the lane's time: a polynomial in `(t − start) · inverse`.
#[derive(Default)]
struct Guess {
    start: f64,
    inverse: f64,
    coefficients: [f64; DEGREE + 1],
}

impl Guess {
    fn at(&self, t: f64) -> f64 {
        let theta = (t - self.start) * self.inverse;
        self.coefficients
            .iter()
            .rev()
            .fold(0.0, |sum, c| sum * theta + c)
    }

    /// The last step of the past, continued from `state` at `t` to the time `end`.
    fn continuing(last: Option<([f64; 2], &[f64])>, state: f64, [t, end]: [f64; 2]) -> Self {
        let mut guess = Self::default();
        if let Some(([start, inverse], coefficients)) = last {
            (guess.start, guess.inverse) = (start, inverse);
            if (end - t) * inverse <= REACH {
                guess.coefficients[..coefficients.len()].copy_from_slice(coefficients);
            } else {
                let terms = coefficients.iter().enumerate().skip(1).rev();
                let theta = (t - start) * inverse;
                guess.coefficients[1] = terms.fold(0.0, |sum, (k, c)| sum * theta + k as f64 * c);
                guess.start = t;
            }
        }
        guess.coefficients[0] += state - guess.at(t);
        guess
    }
}

/// The delays of one point, between its steps.
pub struct Recall {
    breaks: Breaks,
    /// One over the length of the last trial, and its mismatch, if it only missed its guess.
    trial: Option<(f64, f64)>,
    /// The longest step whose trials are likely to settle.
    ceiling: f64,
}

impl Recall {
    /// Sets the rows for the start of a run.
    pub fn open(engine: &Engine, past: &Past, lane: &mut Lane, until: f64) -> Self {
        let (rows, delays) = (&engine.rows, 0..engine.core.delays.rows.len());
        let mut breaks = Breaks::new(delays.clone().map(|k| past.lag(k)), until);
        let from = lane.get(rows.time);
        for time in past.breaks_in_history().into_iter().chain([from]) {
            breaks.carry(time, 0);
        }
        breaks.pass(from);
        lane.set(rows.horizon, breaks.next());
        delays.for_each(|k| lane.set(rows.weight(k), 1.0));
        Self {
            breaks,
            trial: None,
            ceiling: f64::INFINITY,
        }
    }

    /// Fits the paths for the step that the lane is aimed at.
    pub fn before_step(&self, engine: &Engine, past: &mut Past, lane: &mut Lane, scheme: Scheme) {
        let (rows, solver) = (&engine.rows, &engine.solver);
        let (t, end) = (lane.get(rows.time), lane.get(rows.aimed));
        let (h, mut misfit) = (end - t, 0.0);
        let inverse = if h > 0.0 { 1.0 / h } else { 0.0 };
        lane.set(rows.began, t);
        lane.set(rows.inverse, inverse);
        for (k, delay) in engine.core.delays.rows.iter().enumerate() {
            let (lag, kept, now) = (past.lag(k), lane.get(delay.value), lane.get(delay.of));
            if lag == 0.0 {
                continue;
            }
            let blur = Past::blur(t.abs().max(end.abs()), lag);
            let (first, last) = (t - lag + blur, end - lag - blur);
            let is_state = delay.of < rows.states;
            let guess = (is_state && last > t).then(|| match self.trial {
                Some((inverse, _)) => Guess {
                    start: t,
                    inverse,
                    coefficients: std::array::from_fn(|power| match power <= scheme.degree() {
                        true => lane.get(rows.coefficient(delay.of, power)),
                        false => 0.0,
                    }),
                },
                None => Guess::continuing(past.last_step(k), now, [t, end]),
            });
            let mut read = |time: f64, near: f64| match near < t {
                true => past.value(k, time, near),
                false => guess.as_ref().map_or(now, |guess| guess.at(time)),
            };
            if is_state {
                let (mut values, mut size) = ([kept; POINTS], 0.0);
                for (value, theta) in values.iter_mut().zip(NODES).filter(|_| first < last) {
                    let (time, then) = (t + theta * h, t + theta * h - lag);
                    *value = read(then, then.max(first).min(last));
                    size = value.abs().max(size);
                    *value -= guess.as_ref().map_or(0.0, |guess| guess.at(time));
                }
                let mut path = [0.0; POINTS];
                for (value, basis) in values.iter().zip(&BASIS).skip(1) {
                    (0..POINTS).for_each(|power| path[power] += (value - values[0]) * basis[power]);
                }
                let rounding = (values[PATH_DEGREE] - values[0]).abs() * blur * inverse;
                let floor = solver.absolute_tolerance + NEGLIGIBLE + rounding;
                let miss = LAST_TERM * path[PATH_DEGREE].abs()
                    / (MISFIT * solver.tolerance * size + floor);
                misfit = if miss <= misfit { misfit } else { miss };
                // It starts where the last one ended, so that a switch that has flipped stays so.
                let weight = f64::from(guess.is_some());
                path[0] = kept - weight * now;
                path[1] += values[0] - path[0];
                lane.set(rows.weight(k), weight);
                lane.write(rows.path(k), &path);
            }
            let ahead = if h > 0.0 {
                read(end - lag, end - lag + blur)
            } else {
                kept
            };
            lane.set(delay.ahead, ahead);
        }
        lane.set(rows.misfit, misfit);
    }

    /// Takes in the step that the lane has tried, and bounds the next.
    pub fn after_step(
        &mut self,
        engine: &Engine,
        past: &mut Past,
        lane: &mut Lane,
        scheme: Scheme,
    ) -> Result<(), Failure> {
        let (core, rows, is_fixed) = (&engine.core, &engine.rows, scheme == Scheme::Rk4);
        let (began, t) = (lane.get(rows.began), lane.get(rows.time));
        let (h, mismatch) = (lane.get(rows.aimed) - began, lane.get(rows.mismatch));
        let is_stalled = self
            .trial
            .is_some_and(|(_, last)| mismatch > (SETTLING * last).max(1.0));
        self.trial = (mismatch > 1.0).then(|| (lane.get(rows.inverse), mismatch));
        // A fixed step cannot shrink, so it stands. The accuracy check shows if it was too long.
        lane.set(rows.is_excused, f64::from(is_stalled && is_fixed));
        if is_stalled && !is_fixed {
            (self.trial, self.ceiling) = (None, 0.5 * h);
        }
        if t > began {
            self.ceiling *= RECOVERY;
            // A point may move between the explicit and the stiff method.
            let width = scheme.degree().max(Scheme::DormandPrince.degree()) + 1;
            past.keep(began, h, width, |row, power| {
                match row.checked_sub(core.rows.held) {
                    None if power <= scheme.degree() => lane.get(rows.coefficient(row, power)),
                    Some(held) if power == 0 => lane.get(core.rows.before + rows.states + held),
                    _ => 0.0,
                }
            })?;
        }
        lane.set(rows.size, lane.get(rows.size).min(self.ceiling));

        let passed = self.breaks.pass(t);
        if let Some(count) = (lane.get(rows.is_break) != 0.0).then_some(0).or(passed) {
            self.breaks.carry(t, count);
            lane.set(
                core.rows.stops,
                lane.get(core.rows.stops) + f64::from(passed.is_some()),
            );
        }
        let mut horizon = self.breaks.next();
        for k in (0..core.delays.rows.len()).filter(|_| !is_fixed) {
            let (lag, blur) = (past.lag(k), Past::blur(t, past.lag(k)));
            if let Some(start) = past.later_step(k, t - lag + blur, MOST_STEPS_READ) {
                horizon = horizon.min(start + lag);
            }
        }
        lane.set(rows.horizon, horizon);
        Ok(())
    }
}
