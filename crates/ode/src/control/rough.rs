//! Rough searches from more first guesses than there are starts. A guess's own cost says little
//! about the minimum that it leads to, and a few steps on a coarse grid say much.

use rayon::prelude::*;

use super::instance::Instance;
use super::interior::{Stop, minimise};
use super::shooting::Shooting;
use super::sketch::{Sketch, Trust};
use super::starts::Guesses;

/// Enough intervals to tell one basin from another, at a small part of a start's work.
pub(super) const INTERVALS: usize = 20;
/// A search that takes more is left to a real start.
const ITERATIONS: usize = 40;

/// The first guesses of all starts but the first: the cheapest rough minimum, those most unlike
/// it, and plain guesses if too few rough searches converge.
pub(super) fn starts(instance: &Instance, guesses: &Guesses) -> Vec<Sketch> {
    let mesh = instance.mesh_of(instance.intervals.min(INTERVALS), INTERVALS);
    let search = |sketch: &Sketch| {
        let mut shooting = Shooting::new(instance, &mesh);
        let guess = guesses.guess(&mut shooting, sketch, Trust::Rough);
        minimise(&mut shooting, guess, ITERATIONS)
    };
    let mut runs: Vec<_> = guesses.others.par_iter().map(search).collect();
    runs.retain(|run| run.stop == Stop::Converged);
    runs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let minima = runs.into_iter().map(|run| Sketch {
        times: mesh.times.clone(),
        z: run.z,
    });
    let count = instance.problem.starts - 1;
    let mut starts = guesses.unlike(instance, minima.collect(), 0, count);
    starts.extend(guesses.others.iter().take(count - starts.len()).cloned());
    starts
}
