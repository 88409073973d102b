//! Global search under constraints, for one cost or for the front between two, and the search for
//! where a condition changes. Neither needs slopes, so what they look at may jump.

mod changes;
mod evolution;
mod rank;

pub use changes::{Change, Changes, Reading};
pub use evolution::Evolution;

use crate::Span;

/// The points in one batch, for up to 16 parameters. More parameters take a multiple of it.
pub const POPULATION: usize = 64;

/// How good a point is. A point that meets the constraints beats one that does not, and the
/// smaller of two violations wins (Deb, 2000).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    costs: [f64; 2],
    violation: f64,
}

impl Score {
    /// A point that could not be run, which every other point beats.
    pub const FAILED: Score = Score {
        costs: [f64::INFINITY; 2],
        violation: f64::INFINITY,
    };

    /// One or two `costs`, and by how much the constraints are missed: 0 if they are met. If any
    /// of these is not finite, the point has failed.
    ///
    /// # Panics
    /// Unless there are one or two costs.
    pub fn new(costs: &[f64], violation: f64) -> Self {
        assert!(matches!(costs.len(), 1 | 2), "one or two costs");
        if !violation.is_finite() || costs.iter().any(|cost| !cost.is_finite()) {
            return Self::FAILED;
        }
        Self {
            // Adding 0 turns −0 into 0, so that the two sort alike.
            costs: [costs[0] + 0.0, costs[costs.len() - 1] + 0.0],
            violation: if violation > 0.0 { violation } else { 0.0 },
        }
    }

    /// Whether the point was run and meets the constraints.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }
}

/// What a search found. Points are known by their place in the order of evaluation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The score of each point.
    pub scores: Vec<Score>,
    /// The best point or, with two costs, each point that no other beats on both, by rising first
    /// cost. It is empty if no point meets the constraints.
    pub best: Vec<usize>,
    /// The point that misses the constraints by least, unless every point failed.
    pub nearest: Option<usize>,
}

/// Scores a batch of points, or ends the search with `None`.
pub type Judge<'a> = dyn FnMut(&[Vec<f64>]) -> Option<Vec<Score>> + 'a;

/// Minimises over finite `spans` by differential evolution, in at most `evaluations` runs. Returns
/// nothing if `judge` ended it.
///
/// # Panics
/// With no span or more than [`MAX_PARAMETERS`](crate::MAX_PARAMETERS).
pub fn minimise(spans: &[Span], evaluations: usize, seed: u64, judge: &mut Judge) -> Option<Found> {
    let mut search = Evolution::new(spans, evaluations, seed);
    loop {
        let points = search.ask();
        if points.is_empty() {
            return Some(search.found());
        }
        search.tell(&judge(&points).filter(|scores| scores.len() == points.len())?);
    }
}
