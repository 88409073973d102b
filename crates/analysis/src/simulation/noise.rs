//! The step of a flow's noise, and its check: one point is run with many seeds, at that step and at
//! half of it. Both follow the same paths of W, so even a small bias stands out from chance.

use limiar_ode::{Method, Solver};
use limiar_table::words;

use super::Runner;
use super::check::Measured;
use crate::accuracy::Accuracy;
use crate::sample;

/// The steps of a run, unless the study gives a `step`.
pub const STEPS: f64 = 1000.0;

/// The fewest and the most seeds. In between they take this many steps of one state, or a
/// small share of a large study.
const SEEDS: [f64; 2] = [16.0, 256.0];
const FREE_STEPS: f64 = 3e5;
const SHARE: f64 = 0.02;

/// A mean may move by this share of its size, or of the runs' spread if that is larger.
const TOLERATED: f64 = 0.02;
/// A shift counts if it passes so many standard errors.
const CERTAIN: f64 = 3.0;

/// Checks one of `total` points, unless that is turned off. `measure` works out some points with a solver.
pub fn check(
    runner: &Runner,
    point: &[f64],
    total: usize,
    measure: impl Fn(&Solver, &[Vec<f64>]) -> Vec<Measured> + Sync,
) -> Option<Accuracy> {
    let (own, model) = (runner.solver, &runner.model);
    let step = own.step.filter(|_| own.check)?;
    let mut halved = own;
    (halved.method, halved.halves_noise) = (Method::Auto, true);

    // A seed that is a formula is moved through a parameter that it reads.
    let read = model
        .definition("seed")
        .map(|seed| model.symbols_of(&[seed.value]));
    let name = read.map_or(Some("seed".into()), |read| Some(model.name(*read.first()?)))?;
    let seed = model.parameter(&name)?;
    let free = FREE_STEPS * step / runner.span() / model.states().len() as f64;
    let count = free.max(SHARE * total as f64).clamp(SEEDS[0], SEEDS[1]) as usize;
    let mut points = vec![point.to_vec(); count];
    (points.iter_mut().zip(0..)).for_each(|(point, k)| point[seed] += f64::from(k));
    let (ours, theirs) = rayon::join(|| measure(&own, &points), || measure(&halved, &points));
    let runs = (ours.iter().zip(&theirs)).filter_map(|(a, b)| a.as_ref().ok().zip(b.as_ref().ok()));
    let runs = Vec::from_iter(runs);

    let (mut largest, mut worst) = ((0.0, String::new()), (1.0, None));
    for (k, quantity) in runs.first()?.0.iter().enumerate() {
        let pairs = runs.iter().map(|(a, b)| (a[k].value, b[k].value));
        let pairs = pairs.filter(|(a, b)| a.is_finite() && b.is_finite());
        let (values, shifts): (Vec<f64>, Vec<f64>) = pairs.map(|(a, b)| (a, b - a)).unzip();
        let (mean, spread) = (sample::mean(&values), sample::sd(&values));
        let shift = sample::mean(&shifts);
        let error = sample::sd(&shifts) / (shifts.len() as f64).sqrt();
        let difference = shift.abs() / mean.abs().max(spread).max((mean + shift).abs());
        if difference > largest.0 || largest.1.is_empty() {
            largest = (
                difference.max(0.0),
                format!("the mean of {}", quantity.name),
            );
        }
        let excess = difference / quantity.tolerated.max(TOLERATED);
        if excess > worst.0 && shift.abs() > CERTAIN * error {
            let [before, after] = [mean, mean + shift].map(|x| words::digits(x, 4));
            let warning = format!(
                "the results may not be accurate: at one point the mean of {} is {before}, but {after} with half the step; \
                 give [solver] a `step` well below {}",
                quantity.name,
                words::digits(step, 3)
            );
            worst = (excess, Some(warning));
        }
    }
    Some(Accuracy {
        method: format!("half the step, along the same paths of the noise, for {count} seeds"),
        points: 1,
        largest_difference: largest.0,
        quantity: largest.1,
        warning: worst.1,
    })
}
