//! What a user should know before trusting a fit.

use limiar_estimate::fit::{Estimate, Fit, Precision};
use limiar_table::words;

use super::Fitting;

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

fn names(fitting: &Fitting, group: &[usize]) -> String {
    let each = group.iter().map(|&i| fitting.unknowns.each[i].describe());
    words::list(&Vec::from_iter(each))
}

fn is_open(fitting: &Fitting, unknown: usize) -> bool {
    let span = fitting.unknowns.each[unknown].span;
    (span.high() - span.low()).is_infinite()
}

/// Whether the residuals are only the solver's error.
fn is_exact(fitting: &Fitting, precision: &Precision) -> bool {
    let counts = &fitting.counts;
    let size = |count: &super::counts::Count| {
        counts.scaled(count.value).abs() * counts.series[count.series].weight.sqrt()
    };
    precision.sigma <= 1e-5 * counts.all.iter().map(size).fold(0.0, f64::max)
}

/// Why the search from a point of the study gave no estimates, if it did not. What its last values
/// seem to say about the data is then not to be believed.
pub fn failure(
    fitting: &Fitting,
    fit: &Fit,
    precision: &Precision,
    point: &[f64],
) -> Option<String> {
    let guesses = fitting.unknowns.guessed(point);
    let mut unmoved = fit.stranded.clone();
    unmoved.retain(|&i| fit.values[i] == guesses[i].guess() && is_open(fitting, i));
    if fit.blocked {
        Some("the search did not converge: it stopped short of a minimum, where the model fails or jumps; start from other values, or narrow the ranges".into())
    } else if !fit.converged {
        Some("the search did not converge: the fit was still improving at its limit of iterations; narrow the ranges, or estimate less".into())
    } else if !unmoved.is_empty() && !is_exact(fitting, precision) {
        Some(format!(
            "the search did not move {} from the guess: small changes have no effect there, and no other order of magnitude fitted better; give a nearer guess, or a range with two ends",
            names(fitting, &unmoved)
        ))
    } else {
        None
    }
}

pub fn warnings(fitting: &Fitting, fit: &Fit, precision: &Precision) -> Vec<String> {
    let unknowns = &fitting.unknowns.each;
    let names = |group: &[usize]| names(fitting, group);
    let those = |is: &dyn Fn(usize) -> bool| {
        let group: Vec<usize> = (0..unknowns.len()).filter(|&i| is(i)).collect();
        (!group.is_empty()).then(|| names(&group))
    };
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
    warnings.extend(those(&|i| precision.estimates[i] == Estimate::AtBound).map(|names| {
        format!("the fit stops at a bound of {names}, where there is no interval; widen the range if it can be widened")
    }));
    let is_vague = |i: usize| match precision.estimates[i] {
        Estimate::Determined { interval, .. } if note(precision, i).is_none() => {
            interval[0] < unknowns[i].span.low() && interval[1] > unknowns[i].span.high()
        }
        _ => false,
    };
    warnings.extend(those(&is_vague).map(|names| {
        format!("the data say little about {names}: the interval is wider than the whole range")
    }));

    // Nothing beats an exact fit, and the pattern of its residuals means nothing.
    if !is_exact(fitting, precision) {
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
        warnings.extend(patterns(fitting, fit));
    }
    warnings
}

/// Signs that the errors are not independent or not alike, as the intervals take them to be.
fn patterns(fitting: &Fitting, fit: &Fit) -> Vec<String> {
    let counts = &fitting.counts;
    let mut residuals = vec![Vec::new(); counts.series.len()];
    let pairs: Vec<_> = counts.all.iter().zip(&fit.residuals).collect();
    let mut means = residuals.clone();
    // Replicates are sorted by value, so only their mean can be set against the next time's.
    for replicates in pairs.chunk_by(|a, b| (a.0.sample, a.0.series) == (b.0.sample, b.0.series)) {
        let (series, own) = (
            replicates[0].0.series,
            replicates.iter().map(|pair| *pair.1),
        );
        means[series].push(own.clone().sum::<f64>() / replicates.len() as f64);
        residuals[series].extend(own);
    }
    let squares = |values: &[f64]| values.iter().map(|x| x * x).sum::<f64>();
    let name = |series: usize| counts.series[series].column.name.as_str();
    let has_streaks = |&series: &usize| {
        let r = &means[series];
        let correlation = r.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / squares(r);
        correlation > f64::max(0.4, 2.6 / (r.len() as f64).sqrt())
    };
    let streaky: Vec<&str> = (0..means.len()).filter(has_streaks).map(name).collect();
    let mut warnings = Vec::new();
    if !streaky.is_empty() {
        warnings.push(format!(
            "the residuals of {} run in streaks: the model misses part of the pattern, and the intervals are too narrow",
            words::list(&streaky)
        ));
    }
    let variance = |(series, r): (usize, &Vec<f64>)| {
        (r.len() >= 8).then(|| (squares(r) / r.len() as f64, series))
    };
    let mut variances: Vec<(f64, usize)> =
        residuals.iter().enumerate().filter_map(variance).collect();
    variances.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let [(least, quiet), .., (most, noisy)] = variances[..]
        && most > 9.0 * least
    {
        warnings.push(format!(
            "the residuals of {} are over three times those of {}, while the intervals take them to be alike; give a series a `weight`, or change the `scale`",
            name(noisy),
            name(quiet)
        ));
    }
    warnings
}
