//! Whether the intervals are short enough: a short search on a finer grid, from the answer.

use super::Finer;
use super::instance::Instance;
use super::interior::{Run, minimise};
use super::mesh::{LEAST_STAGES, Mesh};
use super::read::most_intervals;
use super::shooting::Shooting;
use super::sketch::{Sketch, Trust, interpolate};
use super::starts::Guesses;

/// The error of the cost, as a share of it, from which the grid counts as too coarse.
const COARSE: f64 = 1e-3;
/// The same for few intervals. Those are decisions that the user chose, so they may cost more.
const COARSE_DECISIONS: f64 = 0.25;
/// Halving removes this share of an error that falls with the square of the length.
const REMOVED: f64 = 0.75;
/// A fine enough grid takes a few iterations, and a very coarse one shows its gain within these.
const ITERATIONS: usize = 60;
/// A search that leaves more infeasibility than this proves nothing about the cost.
const ROUGHLY_FEASIBLE: f64 = 2e-4;

/// What a finer grid gives, if that is clearly less than the cost of a converged run.
pub(super) fn finer(
    instance: &Instance,
    guesses: &Guesses,
    mesh: &Mesh,
    run: &Run,
) -> Option<Finer> {
    let split = mesh.split();
    let mut shooting = Shooting::new(instance, &split);
    let answer = Sketch {
        times: mesh.times.clone(),
        z: run.z.clone(),
    };
    let mut guess = guesses.guess(&mut shooting, &answer, Trust::Answer);
    let costates = |&t: &f64| interpolate(&mesh.times, &run.costates, t).1;
    guess.costates = split.times.iter().flat_map(costates).collect();
    let fine = minimise(&mut shooting, guess, ITERATIONS);

    // A cost may be near 0 by cancellation, or large by a constant that no control changes.
    let size = (fine.cost.abs().min(run.scales.cost))
        .max(1e-2 * run.scales.cost)
        .max(1e-4 * run.scales.cost_range);
    let error = (run.cost - fine.cost) / REMOVED / size;
    let allowed = match instance.intervals < LEAST_STAGES {
        true => COARSE_DECISIONS,
        false => COARSE,
    };
    (fine.infeasibility < ROUGHLY_FEASIBLE && error > allowed).then(|| Finer {
        cost: fine.cost,
        advice: advice(instance, error.min(1.0) / COARSE),
    })
}

/// What would make an error of the second order so many times smaller.
pub(super) fn advice(instance: &Instance, times: f64) -> String {
    let needed = instance.intervals as f64 * (1.2 * times.sqrt()).max(2.0);
    let round = libm::exp10(libm::log10(needed).floor()).round();
    let count = ((needed / round).ceil() * round) as usize;
    match most_intervals(instance.width) {
        most if count <= most => format!("try `intervals = {count}` or more"),
        most => format!("shorten the time, as even the most `intervals` ({most}) may be too few"),
    }
}
