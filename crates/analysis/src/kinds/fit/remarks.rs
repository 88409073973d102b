//! What a user should know before trusting a fit.

use limiar_estimate::fit::{End, Errors, Estimate, Maximum, Precision, Profile, Unknown};
use limiar_table::words;

use super::solution::Solution;
use super::{Fitting, residuals};

/// A profile differs much from the linearised interval if an end is this many times as far out, or
/// as near. If it is the second many times as far, the linearised interval misleads.
const DIFFERS: f64 = 1.5;
const MISLEADS: f64 = 3.0;
/// The most groups that a warning names for one estimate.
const NAMED: usize = 2;

/// A word on why an estimate has no interval, or one that is not to be trusted.
pub fn note(precision: &Precision, unknown: usize) -> Option<&'static str> {
    match precision.estimates[unknown] {
        Estimate::AtBound => Some("at-bound"),
        Estimate::NoEffect => Some("no-effect"),
        Estimate::Confounded => Some("not-identifiable"),
        _ => (precision
            .entangled
            .iter()
            .any(|group| group.contains(&unknown)))
        .then_some("correlated"),
    }
}

/// A word on why a profile lacks an end, or on how it departs from the linearised interval.
pub fn profile_note(profile: &Profile) -> Option<&'static str> {
    let differs = |stretch: &f64| stretch.max(1.0 / stretch) > DIFFERS;
    match profile.ends {
        [End::Lost, _] | [_, End::Lost] => Some("not-found"),
        [End::Open, End::Open] => Some("open"),
        [End::Open, _] => Some("open-below"),
        [_, End::Open] => Some("open-above"),
        _ => (profile.stretch.iter().flatten().any(differs)).then_some("nonlinear"),
    }
}

fn names(fitting: &Fitting, numbers: &[usize]) -> String {
    let (unknowns, mut names) = (&fitting.unknowns, Vec::new());
    for own in numbers.chunk_by(|&a, &b| unknowns.each[a].entry == unknowns.each[b].entry) {
        match unknowns.entry(own[0]).filter(|_| own.len() > NAMED) {
            Some(entry) => names.push(format!("{} in {} groups", entry.describe(), own.len())),
            None => names.extend(own.iter().map(|&i| unknowns.each[i].description.clone())),
        }
    }
    words::list(&names)
}

/// The names of the estimates of which something holds, if there are any.
fn those(fitting: &Fitting, is: impl Fn(usize) -> bool) -> Option<String> {
    let group = Vec::from_iter((0..fitting.unknowns.each.len()).filter(|&i| is(i)));
    (!group.is_empty()).then(|| names(fitting, &group))
}

fn is_open(fitting: &Fitting, unknown: usize) -> bool {
    (fitting.unknowns.entry(unknown))
        .is_some_and(|own| (own.span.high() - own.span.low()).is_infinite())
}

/// Whether the residuals are only the solver's error.
pub fn is_exact(fitting: &Fitting, maximum: &Maximum) -> bool {
    let counts = &fitting.counts;
    let size = |count: &super::counts::Count| {
        counts.scaled(count.value).abs() * counts.series[count.series].weight.sqrt()
    };
    counts.are_normal()
        && maximum.precision.sigma <= 1e-5 * counts.all.iter().map(size).fold(0.0, f64::max)
}

/// Why the search from a point of the study gave no estimates, if it did not. What its last values
/// seem to say about the data is then not to be believed.
pub fn failure(fitting: &Fitting, maximum: &Maximum, guesses: &[Unknown]) -> Option<String> {
    let fit = &maximum.fit;
    let mut unmoved = fit.stranded.clone();
    unmoved.retain(|&i| fit.values[i] == guesses[i].guess() && is_open(fitting, i));
    if fit.blocked {
        Some("the search did not converge: it stopped short of a minimum, where the model fails or jumps; start from other values, or narrow the ranges".into())
    } else if !fit.converged {
        Some("the search did not converge: the fit was still improving at its limit of iterations; narrow the ranges, or estimate less".into())
    } else if !unmoved.is_empty() && !is_exact(fitting, maximum) {
        Some(format!(
            "the search did not move {} from the guess: small changes have no effect there, and no other order of magnitude fitted better; give a nearer guess, or a range with two ends",
            names(fitting, &unmoved)
        ))
    } else {
        None
    }
}

/// `fitted` has the model's value for each count.
pub fn warnings(fitting: &Fitting, solution: &Solution<'_>, fitted: &[f64]) -> Vec<String> {
    let (unknowns, Maximum { fit, precision, .. }) = (&fitting.unknowns, &solution.maximum);
    let names = |group: &[usize]| names(fitting, group);
    let those = |is: &dyn Fn(usize) -> bool| those(fitting, is);
    let mut warnings = Vec::new();
    for group in &precision.confounded {
        warnings.push(format!(
            "the data cannot tell {} apart: they are not identifiable, since other values fit just as well; hold one fixed, or observe more",
            names(group)
        ));
    }
    for group in &precision.entangled {
        warnings.push(format!(
            "the data can hardly tell {} apart: the estimates are strongly correlated, and each alone is poorly determined",
            names(group)
        ));
    }
    warnings.extend(those(&|i| fit.stranded.contains(&i)).map(|names| {
        format!("the search ended on a plateau of {names}: small changes have no effect there, though large ones have, so the value is no estimate; sweep it to see which values fit")
    }));
    let is_idle =
        |i: usize| precision.estimates[i] == Estimate::NoEffect && !fit.stranded.contains(&i);
    warnings.extend(those(&is_idle).map(|names| {
        format!(
            "the data cannot determine {names}: small changes have no effect on what is observed"
        )
    }));
    let is_at_bound = |i: usize| precision.estimates[i] == Estimate::AtBound;
    warnings.extend(those(&|i| is_at_bound(i) && unknowns.entry(i).is_some()).map(|names| {
        format!("the fit stops at a bound of {names}, where there is no standard error; widen the range if it can be widened")
    }));
    let last = unknowns.each.len() - 1;
    if fitting.counts.has(Errors::NegBinomial) && is_at_bound(last) && fit.values[last] > 1.0 {
        warnings.push("the counts vary no more than Poisson counts do, so the dispersion has no upper limit; errors = \"poisson\" will do".into());
    }
    let is_vague = |i: usize| match (precision.estimates[i], unknowns.entry(i)) {
        (Estimate::Determined { interval, .. }, Some(own)) if note(precision, i).is_none() => {
            interval[0] < own.span.low() && interval[1] > own.span.high()
        }
        _ => false,
    };
    warnings.extend(those(&is_vague).map(|names| {
        format!("the data say little about {names}: the interval is wider than the whole range")
    }));

    // Nothing beats an exact fit, and the pattern of its residuals means nothing.
    if !is_exact(fitting, &solution.maximum) {
        let is_lost = |i: usize| {
            matches!(
                precision.estimates[i],
                Estimate::Confounded | Estimate::NoEffect
            )
        };
        warnings.extend(those(&|i| is_lost(i) && is_open(fitting, i)).map(|names| {
            format!("with an open range for {names}, the search may have missed a better fit; try a range with two ends")
        }));
        if fit.agreeing == 1 && fitting.starts > 1 {
            warnings.push("only one start reached the best fit, so a better one may exist; raise `starts`, or narrow the ranges".into());
        }
        warnings.extend(residuals::warnings(fitting, solution, fitted));
    }
    warnings.extend(of_profiles(fitting, solution));
    warnings.extend(of_draws(fitting, solution));
    warnings
}

fn of_profiles(fitting: &Fitting, solution: &Solution<'_>) -> Vec<String> {
    let estimates = &solution.maximum.precision.estimates;
    let those = |is: &dyn Fn(&Profile) -> bool| {
        // The others have warnings of their own.
        let is_plain = |i: usize| matches!(estimates[i], Estimate::Determined { .. });
        those(fitting, |i| {
            is_plain(i) && solution.profile(i).is_some_and(is)
        })
    };
    let is_beaten = |i: usize| matches!(solution.profiles.get(i), Some(Some(own)) if own.ends.contains(&End::Beaten));
    let mut warnings = Vec::from_iter(self::those(fitting, is_beaten).map(|names| {
        format!("the profile of {names} came upon a better fit, so the estimates are not the best, and have no profile intervals; raise `starts`, or narrow the ranges")
    }));
    for (side, word, end) in [(0, "below", "lower"), (1, "above", "upper")] {
        warnings.extend(those(&|own| own.ends[side] == End::Open).map(|names| {
            format!("the profile interval of {names} is open {word}: the data set no {end} limit within the range")
        }));
    }
    warnings.extend(those(&|own| own.ends.contains(&End::Lost)).map(|names| {
        format!("an end of the profile interval of {names} was not found, since the model fails on the way there")
    }));
    warnings.extend(those(&|own| own.stretch.iter().flatten().any(|&times| times > MISLEADS)).map(|names| {
        format!("the standard error and the linearised interval of {names} are far too small; use the profile interval")
    }));
    warnings
}

fn of_draws(fitting: &Fitting, solution: &Solution<'_>) -> Vec<String> {
    let (draws, estimates) = (&solution.draws, &solution.maximum.precision.estimates);
    if draws.values.is_empty() {
        return Vec::new();
    }
    let is_lost = |i: usize| matches!(estimates[i], Estimate::Confounded | Estimate::NoEffect);
    let mut warnings = Vec::from_iter(those(fitting, is_lost).map(|names| {
        format!("the draws do not carry the uncertainty of {names}, which the data leave free; do not use them for a question that depends on it")
    }));
    let is_loose = |i: usize| {
        let Some((profile, entry)) = solution.profile(i).zip(fitting.unknowns.entry(i)) else {
            return false;
        };
        // An end at 0 is no matter of belief.
        let mut ends = profile
            .ends
            .iter()
            .zip([entry.span.low(), entry.span.high()]);
        !is_lost(i) && ends.any(|(&own, end)| own == End::Open && end != 0.0)
    };
    warnings.extend(those(fitting, is_loose).map(|names| {
        format!("the draws of {names} reach as far as the range lets them; give it the ends that you believe")
    }));
    if draws.unsettled > 0 {
        let share = words::share(draws.unsettled, draws.values.len(), "draw");
        warnings.push(format!(
            "the refits of {share} had not settled at their limit of iterations, so these lie too near the estimates"
        ));
    }
    warnings
}
