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
/// A delayed value has risen from 0 at this multiple of the error that is allowed at its birth.
const RISEN: f64 = 1e10;
/// Until then a dip below 0 by less than this multiple is an interpolant's, and would spoil a root.
const DIP: f64 = 100.0;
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

/// The coefficients of the polynomial with these values at the nodes. A constant stays exact.
fn fit(values: [f64; POINTS]) -> [f64; POINTS] {
    let mut path = [0.0; POINTS];
    for (value, basis) in values.iter().zip(&BASIS).skip(1) {
        (0..POINTS).for_each(|power| path[power] += (value - values[0]) * basis[power]);
    }
    path[0] = values[0];
    path
}

/// A guess at a state after the lane's time: a polynomial in `(t − start) · inverse`.
struct Guess {
    start: f64,
    inverse: f64,
    coefficients: [f64; DEGREE + 1],
}

impl Guess {
    fn new(start: f64, inverse: f64, coefficients: impl IntoIterator<Item = f64>) -> Self {
        let mut given = coefficients.into_iter();
        Self {
            start,
            inverse,
            coefficients: std::array::from_fn(|_| given.next().unwrap_or(0.0)),
        }
    }

    fn at(&self, t: f64) -> f64 {
        let theta = (t - self.start) * self.inverse;
        self.coefficients
            .iter()
            .rev()
            .fold(0.0, |sum, c| sum * theta + c)
    }

    /// The last step of the past, continued from `state` at `t` to the time `end`.
    fn continuing(last: Option<([f64; 2], &[f64])>, state: f64, [t, end]: [f64; 2]) -> Self {
        let ([start, inverse], coefficients) = last.unwrap_or(([t, 0.0], &[]));
        if (end - t) * inverse > REACH {
            let (theta, terms) = (
                (t - start) * inverse,
                coefficients.iter().enumerate().skip(1),
            );
            let slope = terms
                .rev()
                .fold(0.0, |sum, (k, c)| sum * theta + k as f64 * c);
            return Self::new(t, inverse, [state, slope]);
        }
        let mut guess = Self::new(start, inverse, coefficients.iter().copied());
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
    /// Whether each delayed value has been 0, and tiny ever since.
    is_rising: Vec<bool>,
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
        for k in delays.clone() {
            lane.set(rows.weight(k), 1.0);
            lane.set(rows.floor(k), f64::NEG_INFINITY);
        }
        Self {
            is_rising: vec![false; delays.len()],
            breaks,
            trial: None,
            ceiling: f64::INFINITY,
        }
    }

    /// Fits the paths for the step that the lane is aimed at.
    pub fn before_step(
        &mut self,
        engine: &Engine,
        past: &mut Past,
        lane: &mut Lane,
        scheme: Scheme,
    ) {
        let (rows, solver, birth) = (&engine.rows, &engine.solver, engine.birth());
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
                Some((inverse, _)) => {
                    let powers = 0..=scheme.degree();
                    Guess::new(
                        t,
                        inverse,
                        powers.map(|power| lane.get(rows.coefficient(delay.of, power))),
                    )
                }
                None => Guess::continuing(past.last_step(k), now, [t, end]),
            });
            let is_rising = kept == 0.0 || (self.is_rising[k] && kept.abs() < RISEN * birth);
            self.is_rising[k] = is_rising;
            let mut read = |time: f64, near: f64| {
                let value = match near < t {
                    true => past.value(k, time, near),
                    false => guess.as_ref().map_or(now, |guess| guess.at(time)),
                };
                if is_rising && (-DIP * birth..0.0).contains(&value) {
                    0.0
                } else {
                    value
                }
            };
            if is_state {
                let mut values = [kept; POINTS];
                for (value, theta) in values.iter_mut().zip(NODES).filter(|_| first < last) {
                    let then = t + theta * h - lag;
                    *value = read(then, then.max(first).min(last));
                }
                let size = values.iter().fold(0.0, |size, value| value.abs().max(size));
                let is_floored =
                    is_rising && size < RISEN * birth && values.iter().all(|&value| value >= 0.0);
                let rounding = (values[PATH_DEGREE] - values[0]).abs() * blur * inverse;
                if let Some(guess) = &guess {
                    (values.iter_mut().zip(NODES))
                        .for_each(|(value, theta)| *value -= guess.at(t + theta * h));
                }
                let mut path = fit(values);
                let allowed =
                    MISFIT * solver.tolerance * size + solver.absolute_tolerance + birth + rounding;
                misfit = (LAST_TERM * path[PATH_DEGREE].abs() / allowed).max(misfit);
                // It starts where the last one ended, so that a switch that has flipped stays so.
                let weight = f64::from(guess.is_some());
                path[0] = kept - weight * now;
                path[1] += values[0] - path[0];
                lane.set(rows.weight(k), weight);
                lane.set(
                    rows.floor(k),
                    if is_floored { 0.0 } else { f64::NEG_INFINITY },
                );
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
