//! Global search under constraints, for one cost or for the front between two. It uses no slopes,
//! so costs may jump.

mod evolution;
mod rank;

use crate::{MAX_PARAMETERS, Span};
use argmin::core::Executor;
use evolution::Evolution;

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
/// With no span or more than [`MAX_PARAMETERS`].
pub fn minimise(spans: &[Span], evaluations: usize, seed: u64, judge: &mut Judge) -> Option<Found> {
    assert!(
        (1..=MAX_PARAMETERS).contains(&spans.len()),
        "too few or too many parameters"
    );
    let solver = Evolution::new(spans, evaluations, seed);
    let ended = Executor::new(judge, solver).ctrlc(false).run().ok()?;
    let scores = ended.solver.scores;
    let all: Vec<usize> = (0..scores.len()).collect();
    let nearest = (all.iter().copied())
        .filter(|&i| scores[i] != Score::FAILED)
        .min_by(|&a, &b| scores[a].violation.total_cmp(&scores[b].violation));
    Some(Found {
        best: rank::front(&scores, &all),
        nearest,
        scores,
    })
}
