//! Signs that the errors are not independent, or not of the kind that the fit takes them to be.

use limiar_estimate::fit::Errors;
use limiar_table::words;

use super::Fitting;
use super::counts::{Count, Counts};
use super::solution::Solution;

/// A mean further below 0 than this share of the greatest is not the solver's error.
const NEGATIVE: f64 = 1e-6;
/// Poisson counts are too wide at this many times their variance, if chance cannot explain that.
const TOO_WIDE: f64 = 1.5;

/// `fitted` has the model's value for each count.
pub fn warnings(fitting: &Fitting, solution: &Solution<'_>, fitted: &[f64]) -> Vec<String> {
    let (counts, residuals) = (&fitting.counts, &solution.maximum.fit.residuals);
    let least = -NEGATIVE * fitted.iter().fold(1.0, |most, mean| mean.max(most));
    let is_negative =
        |&(count, &mean): &(&Count, &f64)| counts.series[count.series].is_counted() && mean < least;
    let negative = counts.all.iter().zip(fitted).find(is_negative).map(|(count, _)| {
        format!(
            "the fitted mean of {} is below 0 {} (line {} of the data); it counts as 0, but the model may be wrong there",
            counts.series[count.series].column.name,
            solution.misfit.place(count),
            count.line
        )
    });
    let width = width(counts, fitted, fitting.unknowns.each.len());
    let all = [
        negative,
        width,
        streaks(counts, residuals),
        unlike(counts, residuals),
    ];
    all.into_iter().flatten().collect()
}

/// Pearson's test of Poisson errors, at three standard errors.
fn width(counts: &Counts, fitted: &[f64], estimates: usize) -> Option<String> {
    let own = (counts.all.iter().zip(fitted)).filter(|(count, mean)| {
        counts.series[count.series].errors == Errors::Poisson && **mean > 0.0
    });
    let terms =
        Vec::from_iter(own.map(|(count, mean)| (count.value - mean) * (count.value - mean) / mean));
    let freedom = terms.len() as f64 * (1.0 - estimates as f64 / counts.all.len() as f64);
    let ratio = terms.iter().sum::<f64>() / freedom;
    (ratio > TOO_WIDE.max(1.0 + 3.0 * (2.0 / freedom).sqrt())).then(|| {
        "the counts vary more than Poisson errors allow, so the intervals and any draws are too narrow; use errors = \"negbinomial\"".into()
    })
}

fn streaks(counts: &Counts, residuals: &[f64]) -> Option<String> {
    let mut means = vec![vec![Vec::new(); counts.groups.each.len()]; counts.series.len()];
    let pairs: Vec<_> = counts.all.iter().zip(residuals).collect();
    let place = |count: &Count| (count.group, count.sample, count.series);
    // Replicates are sorted by value, so only their mean can be set against the next time's.
    for replicates in pairs.chunk_by(|a, b| place(a.0) == place(b.0)) {
        let (count, sum) = (
            replicates[0].0,
            replicates.iter().map(|pair| pair.1).sum::<f64>(),
        );
        means[count.series][count.group].push(sum / replicates.len() as f64);
    }
    let has_streaks = |&series: &usize| {
        let (groups, all) = (means[series].iter(), means[series].concat());
        let products = groups
            .flat_map(|r| r.windows(2))
            .map(|pair| pair[0] * pair[1]);
        products.sum::<f64>() / squares(&all) > f64::max(0.4, 2.6 / (all.len() as f64).sqrt())
    };
    let name = |series: usize| counts.series[series].column.name.as_str();
    let streaky: Vec<&str> = (0..means.len()).filter(has_streaks).map(name).collect();
    (!streaky.is_empty()).then(|| {
        format!(
            "the residuals of {} run in streaks: the model misses part of the pattern, and the intervals are too narrow",
            words::list(&streaky)
        )
    })
}

/// Whether one series with normal errors is much noisier than another.
fn unlike(counts: &Counts, residuals: &[f64]) -> Option<String> {
    let mut each = vec![Vec::new(); counts.series.len()];
    (counts.all.iter().zip(residuals)).for_each(|(count, &r)| each[count.series].push(r));
    let mut variances = Vec::new();
    for (series, r) in counts.series.iter().zip(&each) {
        if r.len() >= 8 && !series.is_counted() {
            variances.push((squares(r) / r.len() as f64, &series.column.name));
        }
    }
    variances.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(least, quiet), .., (most, noisy)] = variances[..] else {
        return None;
    };
    (most > 9.0 * least).then(|| {
        format!("the residuals of {noisy} are over three times those of {quiet}, while the intervals take them to be alike; give a series a `weight`, or change the `scale`")
    })
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|x| x * x).sum()
}
