//! Profiles: how the likelihood falls as one unknown is moved and all the others are fitted again.
//!
//! A walk leaves the estimate to each side. It steers by the root z = √(2 × fall), which is a straight
//! line if the model is linear (Bates and Watts, 1988), and closes in on z = 1.96 by false position.
//! All walks step together, so that their runs share lanes.

use super::descent::Descent;
use super::likelihood::Free;
use super::precision::Z95;
use super::{Estimate, Likelihood, Maximum, NoFit, Residuals, Unknown};
use crate::Span;

/// The fall of the log-likelihood at the ends of a 95% interval.
pub const FALL: f64 = Z95 * Z95 / 2.0;
/// The rise of z that a step aims at, so that the third passes the end,
const RISE: f64 = 0.75;
/// and the rise at which the step is taken back, as the others may have lost their way.
const LEAP: f64 = 2.0;
/// An end is interpolated once z is this close to it, which leaves about a twentieth of the error.
const CLOSE: f64 = 1e-3;
/// A step this small beside the way so far has met a jump, or the edge of what can be run.
const LEAST_STEP: f64 = 1e-5;
/// The most that a step is longer than the last, and the longest in a logarithm.
const GROWTH: f64 = 4.0;
const LOG_STEP: f64 = 3.0;
/// An open range is followed to this many times the estimate and the guess.
const FAR: f64 = 1e6;
/// The most values that a walk tries, and the most iterations at each.
const MOST_TRIES: usize = 80;
const MOST_ITERATIONS: usize = 100;
/// A refit ends when it foresees less gain in the log-likelihood,
const ENOUGH: f64 = 1e-5;
/// and one that gains this much on the maximum is not the error of a run.
const BETTER: f64 = 0.05;

/// One end of a profile interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum End {
    /// The log-likelihood has fallen by [`FALL`] at this value.
    At(f64),
    /// It has not by the end of the range, or a million times further out if there is none.
    Open,
    /// The model failed, or the refits did not settle, before it had.
    Lost,
    /// A better fit than the maximum lies on the way.
    Beaten,
}

/// The profile of one unknown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The lower and the upper end of its 95% interval.
    pub ends: [End; 2],
    /// How many times as far out each end lies as it would if the model were linear.
    pub stretch: [Option<f64>; 2],
    /// Values in rising order, each with the fall of the log-likelihood there.
    pub points: Vec<[f64; 2]>,
}

impl Likelihood<'_> {
    /// The profile of each unknown and of the dispersion. A confounded unknown has none, since only
    /// the ranges of the others would end it, and nor has any in an exact fit.
    pub fn profiles(&self, maximum: &Maximum) -> Result<Vec<Option<Profile>>, NoFit> {
        let (unknowns, count) = (&maximum.fit.unknowns, self.estimated(maximum));
        let has_one = |&i: &usize| {
            maximum.precision.estimates[i] != Estimate::Confounded && maximum.aic.is_some()
        };
        let sides = |i| [-1.0, 1.0].map(|side| Walk::new(maximum, i, side));
        let mut walks = Vec::from_iter((0..count).filter(has_one).flat_map(sides));
        loop {
            let all = walks.len() as f64;
            let live = Vec::from_iter(walks.iter_mut().filter(|walk| walk.end.is_none()));
            if live.is_empty() {
                break;
            }
            if !self.model.proceed(1.0 - live.len() as f64 / all) {
                return Err(NoFit::Cancelled);
            }
            let trials = Vec::from_iter(live.iter().map(|walk| walk.refit.trial.clone()));
            for (walk, result) in live.into_iter().zip(Free(self).slopes(&trials, unknowns)) {
                walk.advance(result);
            }
        }
        let mut profiles = vec![None; count];
        for [down, up] in walks.as_chunks().0 {
            let points = down.points().rev().chain(up.points().skip(1));
            profiles[up.unknown] = Some(Profile {
                ends: [down, up].map(|walk| walk.end.unwrap_or(End::Lost)),
                stretch: [down, up].map(Walk::stretch),
                points: points.collect(),
            });
        }
        Ok(profiles)
    }
}

/// A refit that is done.
struct Knot {
    distance: f64,
    root: f64,
    point: Vec<f64>,
}

/// One side of one profile.
struct Walk<'a> {
    maximum: &'a Maximum,
    unknown: usize,
    /// −1 or 1.
    side: f64,
    /// Whether distances are those of the logarithm.
    is_log: bool,
    /// The furthest value to try, and its distance.
    limit: (f64, f64),
    /// By rising distance, from the estimate itself.
    knots: Vec<Knot>,
    /// The refit under way, its distance, and the unknowns with this one held.
    refit: Descent,
    distance: f64,
    held: Vec<Unknown>,
    tries: usize,
    iterations: usize,
    end: Option<End>,
}

impl<'a> Walk<'a> {
    fn new(maximum: &'a Maximum, unknown: usize, side: f64) -> Self {
        let (fit, precision) = (&maximum.fit, &maximum.precision);
        let (x, own) = (fit.values[unknown], fit.unknowns[unknown]);
        let error = Some(precision.covariance(unknown, unknown).sqrt()).filter(|&e| e > 0.0);
        let error = error.unwrap_or(own.size(x));
        let is_log = x > 0.0 && own.span.low() >= 0.0;
        let far = FAR * x.abs().max(own.guess.abs()).max(own.size(x));
        let limit = match if side < 0.0 {
            own.span.low()
        } else {
            own.span.high()
        } {
            0.0 if is_log => x.min(if own.guess > 0.0 { own.guess } else { x }) / FAR,
            end if end.is_infinite() => side * far,
            end => end,
        };
        let (length, first) = match is_log {
            true => (libm::log(limit / x), libm::log1p(RISE * error / x)),
            false => (limit - x, RISE * error),
        };
        let mut walk = Self {
            maximum,
            unknown,
            side,
            is_log,
            limit: (limit, length.abs()),
            knots: vec![Knot {
                distance: 0.0,
                root: 0.0,
                point: fit.values.clone(),
            }],
            refit: Descent::new(Vec::new(), 0, 0),
            distance: 0.0,
            held: fit.unknowns.clone(),
            tries: 0,
            iterations: 0,
            end: None,
        };
        walk.step(first);
        walk
    }

    fn value(&self, distance: f64) -> f64 {
        let x = self.maximum.fit.values[self.unknown];
        match self.is_log {
            _ if distance >= self.limit.1 => self.limit.0,
            true => x * libm::exp(self.side * distance),
            false => x + self.side * distance,
        }
    }

    fn points(&self) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        (self.knots.iter()).map(|knot| [knot.point[self.unknown], knot.root * knot.root / 2.0])
    }

    fn stretch(&self) -> Option<f64> {
        let Maximum { fit, precision, .. } = self.maximum;
        let (Some(End::At(end)), Estimate::Determined { std_error, .. }) =
            (self.end, precision.estimates[self.unknown])
        else {
            return None;
        };
        // With few residuals Student's interval is wider than the profile's, even for a straight line.
        let errors = match fit.is_standardised {
            true => Z95,
            false => {
                let growth = libm::expm1(2.0 * FALL / fit.residuals.len() as f64);
                (fit.rss * growth).sqrt() / precision.sigma
            }
        };
        let x = fit.values[self.unknown];
        let change = match fit.unknowns[self.unknown].span.is_log() {
            true => x * libm::log(end / x),
            false => end - x,
        };
        Some(change.abs() / (errors * std_error))
    }

    /// Tries the value that lies `step` beyond the last knot.
    fn step(&mut self, step: f64) {
        let last = self.knots.len() - 1;
        let step = if self.is_log {
            step.min(LOG_STEP)
        } else {
            step
        };
        match self.knots[last].distance {
            distance if distance >= self.limit.1 => self.end = Some(End::Open),
            distance => self.start((distance + step).min(self.limit.1), last),
        }
    }

    /// Starts a refit, with the others on the line through a knot and the one before it.
    fn start(&mut self, distance: f64, knot: usize) {
        let Maximum { fit, precision, .. } = self.maximum;
        let (own, value) = (self.unknown, self.value(distance));
        let (before, after) = (&self.knots[knot.saturating_sub(1)], &self.knots[knot]);
        let share = (distance - after.distance) / (after.distance - before.distance);
        let variance = precision.covariance(own, own);
        let foresee = |(i, unknown): (usize, &Unknown)| {
            let (from, x) = (before.point[i], after.point[i]);
            let is_log = unknown.span.low() >= 0.0 && from > 0.0 && x > 0.0;
            let change = match knot {
                0 if variance > 0.0 => {
                    let change =
                        precision.covariance(i, own) / variance * (value - fit.values[own]);
                    if is_log { change / x } else { change }
                }
                0 => 0.0,
                _ if is_log => share * libm::log(x / from),
                _ => share * (x - from),
            };
            let to = match is_log {
                true => x * libm::exp(change.clamp(-LOG_STEP, LOG_STEP)),
                false => x + change,
            };
            to.clamp(unknown.span.low(), unknown.span.high())
        };
        let mut point = Vec::from_iter(fit.unknowns.iter().enumerate().map(foresee));
        point[own] = value;
        self.held[own].span = Span::linear(value, value);
        let unit = match fit.is_standardised {
            true => 2.0,
            false => 2.0 * fit.rss / fit.residuals.len() as f64,
        };
        self.refit = Descent::near(point, fit.residuals.len(), ENOUGH * unit);
        (self.distance, self.iterations, self.tries) = (distance, 0, self.tries + 1);
        if self.tries > MOST_TRIES {
            self.end = Some(End::Lost);
        }
    }

    fn advance(&mut self, result: Option<Vec<f64>>) {
        self.refit.advance(result, &self.held, f64::INFINITY);
        self.iterations += 1;
        if self.refit.live() && self.iterations < MOST_ITERATIONS {
            return;
        }
        let fall = self.refit.rss().map(|rss| self.maximum.fall(rss));
        if fall.is_some_and(|fall| fall < -BETTER) {
            return self.end = Some(End::Beaten);
        }
        // A refit that was cut short shows only that the fall is no greater.
        let fall = fall.filter(|&fall| fall < FALL || !self.refit.live());
        let root = fall.map(|fall| (2.0 * fall.max(0.0)).sqrt());
        let place = (self.knots).partition_point(|knot| knot.distance < self.distance);
        let Some(before) = place.checked_sub(1).map(|before| &self.knots[before]) else {
            return self.end = Some(End::Lost);
        };
        let (step, rise) = (
            self.distance - before.distance,
            root.map_or(f64::INFINITY, |root| root - before.root),
        );
        if rise > LEAP && place == self.knots.len() && step > LEAST_STEP * before.distance {
            return self.step(step * (RISE / rise).max(1.0 / GROWTH));
        }
        let Some(root) = root else {
            return self.end = Some(End::Lost);
        };
        let knot = Knot {
            distance: self.distance,
            root,
            point: self.refit.point.clone(),
        };
        self.knots.insert(place, knot);
        match self.knots.iter().position(|knot| knot.root >= Z95) {
            Some(beyond) => self.close_in(beyond),
            None => self.step(step * RISE / rise.max(RISE / GROWTH)),
        }
    }

    /// Seeks the end between a knot that lies beyond it and the one before.
    fn close_in(&mut self, beyond: usize) {
        let (inner, outer) = (&self.knots[beyond - 1], &self.knots[beyond]);
        let width = outer.distance - inner.distance;
        let share = (Z95 - inner.root) / (outer.root - inner.root);
        if (Z95 - inner.root).min(outer.root - Z95) < CLOSE || width < LEAST_STEP * outer.distance {
            return self.end = Some(End::At(self.value(inner.distance + share * width)));
        }
        // False position crawls at a kink, so a slow walk halves the gap every other time.
        let is_slow = self.tries > 7 && self.tries.is_multiple_of(2);
        let share = if is_slow { 0.5 } else { share };
        self.start(inner.distance + share * width, beyond);
    }
}
