//! Differential evolution (Storn and Price, 1997), one generation to a batch.
//!
//! Each member x breeds a trial x + F (b − x) + F (y − z), crossed with x, where y and z are other
//! members and b is one of the best (Zhang and Sanderson, 2009). A trial replaces its parent if it
//! is no worse; if neither beats the other both stay, and the population is cut back by rank and
//! crowding (Kukkonen and Lampinen, 2005).
//!
//! The search looks widely first and closely last: as the evaluations run out, "the best" narrows,
//! and in the second half the population shrinks (Tanabe and Fukunaga, 2014). The batch keeps its
//! size, so each member then breeds several trials. Where few points meet the constraints, small
//! violations are forgiven at first, so that members can move along them (Takahama and Sakai, 2006).

use super::{Found, POPULATION, Score, rank};
use crate::{MAX_PARAMETERS, Span, sequence};
use limiar_model::random;

/// One evaluation in this many covers the box evenly, before any breeding.
const SAMPLED: usize = 8;
/// F is drawn from here to 0.5 above: less closes the population up early, more scatters it.
const LEAST_WEIGHT: f64 = 0.4;
/// The share of coordinates that a trial changes. It is high because parameters interact.
const CROSSOVER: f64 = 0.9;
/// The share of trials that break the rule, by a nudge or by staying on a bound.
const ODD: f64 = 0.25;
/// How fast forgiveness falls, so that the last evaluations meet the true constraints.
const STRICTNESS: f64 = 1.1;
/// With this share of the evaluations left and nothing feasible, the region counts as narrow.
const NARROWING: f64 = 0.7;

/// A search that its caller steps, so that the batches of many searches can be run together.
pub struct Evolution<'a> {
    spans: &'a [Span],
    evaluations: usize,
    seed: u64,
    size: usize,
    /// Every point so far, as shares of the spans, and its score.
    points: Vec<Vec<f64>>,
    scores: Vec<Score>,
    /// The scores by which members are ranked, with small violations forgiven.
    lenient: Vec<Score>,
    /// The violation that the best fifth of the even sample stayed within.
    slack: f64,
    /// The living points, best first.
    members: Vec<usize>,
}

impl<'a> Evolution<'a> {
    /// The search of [`minimise`](super::minimise), which says when it panics.
    pub fn new(spans: &'a [Span], evaluations: usize, seed: u64) -> Self {
        assert!(
            (1..=MAX_PARAMETERS).contains(&spans.len()),
            "too few or too many parameters"
        );
        Self {
            spans,
            evaluations,
            seed,
            size: POPULATION * spans.len().div_ceil(16),
            points: Vec::new(),
            scores: Vec::new(),
            lenient: Vec::new(),
            slack: 0.0,
            members: Vec::new(),
        }
    }

    /// Whether to go on covering the box evenly: at first, and while nothing can be run.
    fn is_sampling(&self) -> bool {
        self.scores.len() < self.size
            || self.scores.len() < self.evaluations / SAMPLED
            || self.scores[self.members[0]] == Score::FAILED
    }

    /// Renews the lenient scores of the members and of the trials from `first` on. What is forgiven
    /// falls to nothing when about nine tenths of the evaluations are spent.
    fn forgive(&mut self, first: usize, sampling: bool) {
        if sampling {
            let mut violations: Vec<f64> = self.scores[first..]
                .iter()
                .map(|score| score.violation)
                .collect();
            violations.retain(|violation| violation.is_finite());
            violations.sort_by(f64::total_cmp);
            self.slack = violations.get(violations.len() / 5).copied().unwrap_or(0.0);
        }
        let left = (1.0 - STRICTNESS * self.scores.len() as f64 / self.evaluations as f64).max(0.0);
        let forgiven = self.slack * left * left;
        self.lenient.resize(self.scores.len(), Score::FAILED);
        for point in self.members.iter().copied().chain(first..self.scores.len()) {
            let Score { costs, violation } = self.scores[point];
            self.lenient[point] = Score::new(&costs, violation - forgiven);
        }
    }

    /// The trial that will be point `number`.
    fn breed(&self, number: usize, parent: usize, leaders: usize) -> Vec<f64> {
        let draw = |what: usize| random::uniform(self.seed, &[2, number as u64, what as u64]);
        let pick = |what: usize, among: usize| (draw(what) * among as f64) as usize;
        let living = self.members.len();
        let member = |place: usize| &self.points[self.members[place % living]];
        let other = pick(0, living);
        let (y, z) = (member(other), member(other + 1 + pick(1, living - 1)));
        let (x, leader) = (member(parent), member(pick(2, leaders)));
        let (weight, surely) = (LEAST_WEIGHT + 0.5 * draw(3), pick(4, x.len()));
        // Members that have closed up breed nothing new, so some trials are steps of any size.
        let nudge =
            (living < self.size && draw(5) < ODD).then(|| libm::exp10(-1.0 - 4.0 * draw(6)));
        let coordinate = |i: usize| {
            let (crossing, bounce) = (draw(7 + 2 * i), draw(8 + 2 * i));
            if let Some(size) = nudge {
                return (x[i] + size * (2.0 * bounce - 1.0)).clamp(0.0, 1.0);
            }
            if i != surely && crossing > CROSSOVER {
                return x[i];
            }
            let share = x[i] + weight * (leader[i] - x[i] + y[i] - z[i]);
            let inside = share.clamp(0.0, 1.0);
            // The best policy is often at a bound, so some trials that overshoot stay on it.
            match inside == share || bounce < ODD {
                true => inside,
                false => (x[i] + inside) / 2.0,
            }
        };
        (0..x.len()).map(coordinate).collect()
    }

    /// The next points to try, and none at the end. [`Evolution::tell`] must follow.
    pub fn ask(&mut self) -> Vec<Vec<f64>> {
        let done = self.points.len();
        let batch = done..self.evaluations.min(done + self.size);
        if batch.is_empty() {
            return Vec::new();
        }
        let sampling = self.is_sampling();
        let left = 1.0 - done as f64 / self.evaluations as f64;
        let front = rank::front(&self.lenient, &self.members).len();
        let leaders = (2 + (left * left * self.size as f64 / 2.0) as usize).max(front);
        if !sampling {
            // Only close members breed steps that are short enough to stay in a narrow region.
            let is_narrow =
                self.slack > 0.0 && left < NARROWING && !self.scores[self.members[0]].is_feasible();
            let share = if is_narrow {
                left * left / 2.0
            } else {
                2.0 * left
            };
            let living = (share * self.size as f64) as usize;
            self.members
                .truncate(living.max(self.size / 8).max(2 * front));
        }
        for number in batch {
            let even = |i| sequence::coordinate(self.seed, number, i);
            self.points.push(match sampling {
                true => (0..self.spans.len()).map(even).collect(),
                false => self.breed(number, number - done, leaders),
            });
        }

        let values = |shares: &Vec<f64>| {
            let each = self.spans.iter().zip(shares);
            each.map(|(span, &share)| span.at(share)).collect()
        };
        self.points[done..].iter().map(values).collect()
    }

    /// Takes the score of each point that was asked for.
    ///
    /// # Panics
    /// Unless there is one for each.
    pub fn tell(&mut self, scores: &[Score]) {
        let batch = self.scores.len()..self.points.len();
        assert_eq!(scores.len(), batch.len(), "one score for each point");
        let (sampling, living) = (self.is_sampling(), self.members.len());
        self.scores.extend(scores);
        self.forgive(batch.start, sampling);
        for (place, trial) in batch.enumerate() {
            let covers = |a: usize, b: usize| self.lenient[a].covers(&self.lenient[b]);
            match (!sampling).then(|| &mut self.members[place % living]) {
                Some(parent) if covers(trial, *parent) => *parent = trial,
                Some(parent) if covers(*parent, trial) => {}
                _ => self.members.push(trial),
            }
        }
        self.members = rank::best(&self.lenient, std::mem::take(&mut self.members), self.size);
    }

    /// The best of the points that were scored.
    pub fn found(self) -> Found {
        let scores = self.scores;
        let all: Vec<usize> = (0..scores.len()).collect();
        let nearest = (all.iter().copied())
            .filter(|&i| scores[i] != Score::FAILED)
            .min_by(|&a, &b| scores[a].violation.total_cmp(&scores[b].violation));
        Found {
            best: rank::front(&scores, &all),
            nearest,
            scores,
        }
    }
}
