//! The steps along a curve, and the choice of their length.

use super::{Curve, SAME, Sample};
use crate::linear::{LeastSquares, along, distance, dot, norm};

/// The cosine of the largest turn in one step, 11°. A larger one may have changed branches.
const SHARPEST: f64 = 0.98;
/// The cosine of a turn, 4°, that would still be allowed in a step of twice the length.
const GENTLE: f64 = 0.997;
/// The share of a step by which its prediction may miss, in place or in a growth rate.
const MISS: f64 = 0.3;

/// A curve stands upright where the parameter makes up less than this share of its direction.
const UPRIGHT: f64 = 0.05;
/// An upright curve this close to an end of the range has reached it. Where a rate is 0 there, it
/// could run along that end through states that all but rest.
const GRAZING: f64 = 1e-7;

/// The most unknowns for which a corner is turned. Its singular values take seconds at this size.
const CORNER_UNKNOWNS: usize = 500;

/// Where a curve is followed, and how finely. Lengths are in the units of [`Curve::scales`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The range of each unknown.
    pub bounds: Vec<(f64, f64)>,
    /// The longest step.
    pub step: f64,
    /// The longest step across a bifurcation or a bound.
    pub crossing: f64,
    /// The shortest step taken to separate two bifurcations.
    pub resolution: f64,
    /// The accuracy of a solution.
    pub tolerance: f64,
    /// The most attempts at a step in one direction.
    pub attempts: usize,
}

impl Limits {
    /// For equations that are cheap, and exact but for rounding.
    pub fn fine(bounds: Vec<(f64, f64)>) -> Self {
        Self {
            bounds,
            step: 0.01,
            crossing: 2e-5,
            resolution: 1e-7,
            tolerance: 1e-10,
            attempts: 50_000,
        }
    }

    /// For equations that take an integration to evaluate.
    pub fn coarse(bounds: Vec<(f64, f64)>) -> Self {
        Self {
            bounds,
            step: 0.04,
            crossing: 2e-3,
            resolution: 2e-3,
            tolerance: 1e-7,
            attempts: 600,
        }
    }
}

/// Why a curve stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// The unknown with this index reaches a bound.
    Bound(usize),
    /// It returns to its start.
    Closed,
    /// See [`Curve::collapses`].
    Collapsed,
    /// No further solution was found, however short the step.
    Lost,
}

/// A curve as far as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// Its solutions in order, from the end with the lower parameter.
    pub samples: Vec<Sample>,
    /// Why it stops at its first sample and at its last.
    pub ends: [End; 2],
    /// The range of each unknown over the samples.
    extent: Vec<(f64, f64)>,
}

impl Trace {
    /// Follows a curve both ways from one solution.
    pub fn through(curve: &mut dyn Curve, seed: Sample, limits: &Limits) -> Self {
        let (mut samples, last) = follow(curve, seed.clone(), limits);
        let mut ends = [End::Closed, last];
        if last != End::Closed {
            let (back, first) = follow(curve, seed.reversed(), limits);
            samples.splice(..1, back.into_iter().rev().map(Sample::reversed));
            ends[0] = first;
        }
        // A rate that is 0 at the end of the range often makes every solution neutral there, and
        // leaves the signs just beside it to rounding.
        let (low, high) = limits.bounds[limits.bounds.len() - 1];
        if low == 0.0 || high == 0.0 {
            let margin = 1e-6 * super::parameter_scale(0.0, low, high);
            let beside = samples
                .iter_mut()
                .filter(|sample| sample.parameter().abs() < margin);
            beside.for_each(|sample| sample.spectrum.growth.fill(0.0));
        }
        if samples[0].parameter() > samples[samples.len() - 1].parameter() {
            samples = samples.into_iter().rev().map(Sample::reversed).collect();
            ends.reverse();
        }
        let range = |i: usize| {
            let values = samples.iter().map(|sample| sample.point[i]);
            values.fold((f64::MAX, f64::MIN), |(low, high), x| {
                (low.min(x), high.max(x))
            })
        };
        let extent = (0..limits.bounds.len()).map(range).collect();
        Self {
            samples,
            ends,
            extent,
        }
    }

    /// Whether a solution lies on this trace.
    pub fn covers(&self, curve: &mut dyn Curve, point: &[f64], limits: &Limits) -> bool {
        let (scales, last) = (curve.scales(point), point.len() - 1);
        let is_near = |sample: &Sample, length: f64| {
            (sample.parameter() - point[last]).abs() <= length * scales[last]
                && distance(&sample.point, point, &scales) <= length
        };
        let is_beyond = |(i, &(low, high)): (usize, &(f64, f64))| {
            (low - point[i]).max(point[i] - high) > 2.0 * limits.step * scales[i]
        };
        if self.extent.iter().enumerate().any(is_beyond) {
            return false;
        }
        // An end may fall just short of its bound.
        let ends = [&self.samples[0], &self.samples[self.samples.len() - 1]];
        ends.iter().any(|end| is_near(end, SAME * limits.tolerance))
            || self.samples.windows(2).any(|pair| {
                is_near(&pair[0], 2.0 * limits.step)
                    && pair[0].passes(&pair[1], curve, point, limits.tolerance)
            })
    }
}

enum Verdict {
    /// Take the step, and multiply the next one's length by this.
    Accept(Sample, f64),
    /// Try again with this length.
    Retry(f64),
    Stop(Option<Sample>, End),
}

fn follow(curve: &mut dyn Curve, seed: Sample, limits: &Limits) -> (Vec<Sample>, End) {
    let mut samples = vec![seed];
    let mut length = 2.0 * limits.crossing;
    for _ in 0..limits.attempts {
        let here = &samples[samples.len() - 1];
        let (last, scales) = (here.point.len() - 1, curve.scales(&here.point));
        let (low, high) = limits.bounds[last];
        let ahead = if here.tangent[last] > 0.0 { high } else { low };
        let room = ((ahead - here.parameter()) / here.tangent[last]).abs();
        let is_upright = here.tangent[last].abs() < UPRIGHT * scales[last];
        let grazes = is_upright && (ahead - here.parameter()).abs() < GRAZING * scales[last];
        if room < 100.0 * limits.tolerance || grazes {
            return (samples, End::Bound(last));
        }
        if length < 10.0 * limits.tolerance {
            // Equations are often singular at the end of a range, where a rate is 0.
            if (ahead - here.parameter()).abs() < 1e-4 * scales[last] {
                return (samples, End::Bound(last));
            }
            match turn_corner(curve, here, limits) {
                Some(beyond) => samples.push(beyond),
                None => break,
            }
            length = limits.crossing;
            continue;
        }
        let lands = length >= room;
        length = length.min(room);
        let mut guess = along(&here.point, length, &here.tangent);
        let mut direction = here.tangent.clone();
        if lands {
            guess[last] = ahead;
            direction[..last].fill(0.0);
        }
        let found = Sample::correct(curve, &guess, &direction, limits.tolerance).filter(|next| {
            distance(&next.point, &guess, &scales) < MISS * length + 100.0 * limits.tolerance
        });
        let verdict = match found {
            Some(mut next) => {
                if lands {
                    next.point[last] = ahead;
                    next.spectrum.round_off(&here.spectrum, 1e-7);
                }
                judge(curve, &samples, next, length, limits)
            }
            None => Verdict::Retry(0.5 * length),
        };
        match verdict {
            Verdict::Retry(shorter) => length = shorter,
            Verdict::Accept(next, factor) => {
                let first = &samples[0];
                if samples.len() > 4
                    && dot(&first.tangent, &next.tangent, &scales) > 0.0
                    && here.passes(&next, curve, &first.point, limits.tolerance)
                {
                    samples.push(first.clone());
                    return (samples, End::Closed);
                }
                let longest = curve.longest_step(&next).max(limits.resolution);
                length = (factor * length).min(limits.step).min(longest);
                samples.push(next);
            }
            Verdict::Stop(next, end) => {
                samples.extend(next);
                return (samples, end);
            }
        }
    }
    (samples, End::Lost)
}

fn judge(
    curve: &mut dyn Curve,
    samples: &[Sample],
    next: Sample,
    length: f64,
    limits: &Limits,
) -> Verdict {
    let here = &samples[samples.len() - 1];
    let (last, scales) = (here.point.len() - 1, curve.scales(&here.point));
    let cosine = dot(&here.tangent, &next.tangent, &scales) / norm(&next.tangent, &scales);
    if cosine < SHARPEST {
        return Verdict::Retry(0.5 * length);
    }
    if curve.collapses(&here.point, &next.point) {
        return match length > 10.0 * limits.crossing {
            true => Verdict::Retry(0.3 * length),
            false => Verdict::Stop(None, End::Collapsed),
        };
    }
    // Stops short of a crossing, so that a short step then takes it.
    let approach = |share: f64| Verdict::Retry((0.9 * share * length).max(0.7 * limits.crossing));
    let is_short = length <= limits.crossing;

    let exit = |i: usize| {
        let bound = next.point[i].clamp(limits.bounds[i].0, limits.bounds[i].1);
        let share = (bound - here.point[i]) / (next.point[i] - here.point[i]);
        let is_outside = (next.point[i] - bound).abs() > 10.0 * limits.tolerance * scales[i];
        is_outside.then_some((share.max(0.0), i, bound))
    };
    let exits = (0..=last).filter_map(exit);
    if let Some((share, i, bound)) = exits.min_by(|a, b| a.0.total_cmp(&b.0)) {
        if !is_short {
            return approach(share);
        }
        let mut point = here.towards(&next, share, &scales);
        point[i] = bound;
        let mut spectrum = curve.spectrum(&point);
        // A branch leaves through an invariant face at a branch point, where a rate is 0.
        spectrum.round_off(&here.spectrum, 1e-4);
        spectrum.round_off(&next.spectrum, 1e-4);
        let edge = Sample {
            point,
            spectrum,
            ..next
        };
        return Verdict::Stop((share > 0.0).then_some(edge), End::Bound(i));
    }

    let (before, after) = (&here.spectrum, &next.spectrum);
    let count = before.growth.len().min(after.growth.len());
    let zero = (0..before.growth.len().max(after.growth.len()))
        .filter(|&k| before.sign(k) * after.sign(k) < 0)
        .map(|k| before.rate(k) / (before.rate(k) - after.rate(k)))
        .reduce(f64::min);
    if let Some(share) = zero.filter(|_| !is_short) {
        return approach(share);
    }

    // How far the growth rates depart from a straight line, for their distance from 0.
    let mut strain: f64 = 0.0;
    if let [.., earlier, _] = samples {
        let ratio = length / distance(&earlier.point, &here.point, &scales);
        for k in 0..count.min(earlier.spectrum.growth.len()) {
            let (now, then) = (before.growth[k], after.growth[k]);
            let error = (then - now - ratio * (now - earlier.spectrum.growth[k])).abs();
            let noise = 100.0 * before.noise.max(after.noise);
            let margin = match now * then > 0.0 {
                true => now.abs().min(then.abs()),
                false => (now - then).abs(),
            };
            strain = strain.max(error / (MISS * margin + noise));
        }
    }
    // A branch that stands upright may be passing through a pitchfork, where a rate touches 0
    // and solutions lose their accuracy. Folds this close have the same parameter anyway.
    let is_upright = here.tangent[last].abs() < UPRIGHT * scales[last];
    let shortest = limits.resolution.max(if is_upright { 1e-4 } else { 0.0 });
    if strain > 1.0 && length > shortest {
        return Verdict::Retry(0.5 * length);
    }
    let is_easy = cosine > GENTLE && (strain < 0.3 || length < 0.5 * shortest);
    Verdict::Accept(next, if is_easy { 2.0 } else { 1.0 })
}

/// The first solution past a kink, such as `min` and `abs` make, at which the steps have stalled.
fn turn_corner(curve: &mut dyn Curve, here: &Sample, limits: &Limits) -> Option<Sample> {
    if here.point.len() > CORNER_UNKNOWNS {
        return None;
    }
    let scales = curve.scales(&here.point);
    let past = along(&here.point, SAME * limits.tolerance, &here.tangent);
    let slopes = LeastSquares::new(curve.linearise(&past, &past)?.1, &scales)?;
    let onward = slopes.null_space(1, 0.0).pop()?;
    if dot(&onward, &here.tangent, &scales).abs() > 0.9999 {
        return None;
    }
    let length = 1e4 * limits.tolerance;
    [1.0, -1.0].into_iter().find_map(|side| {
        let direction: Vec<f64> = onward.iter().map(|t| side * t).collect();
        let guess = along(&here.point, length, &direction);
        Sample::correct(curve, &guess, &direction, limits.tolerance).filter(|next| {
            distance(&next.point, &guess, &scales) < 0.1 * length
                && dot(&next.tangent, &direction, &scales) > 0.99999
        })
    })
}
