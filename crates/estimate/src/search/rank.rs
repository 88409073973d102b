//! Orders points by dominance and crowding (Deb, Pratap, Agarwal and Meyarivan, 2002). One cost is
//! kept as two equal ones, for which this is plain sorting.

use super::Score;

impl Score {
    /// Whether it is no worse than `other` in any respect.
    pub(super) fn covers(&self, other: &Score) -> bool {
        match self.is_feasible() && other.is_feasible() {
            true => self.costs[0] <= other.costs[0] && self.costs[1] <= other.costs[1],
            false => self.violation <= other.violation,
        }
    }
}

/// The feasible points `among` these that no other beats, by rising first cost. Of equal points
/// the first stands for all.
pub(super) fn front(scores: &[Score], among: &[usize]) -> Vec<usize> {
    let mut front = among.to_vec();
    front.retain(|&i| scores[i].is_feasible());
    front.sort_by(|&a, &b| {
        let (a, b) = (scores[a].costs, scores[b].costs);
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
    });
    let mut least = f64::INFINITY;
    front.retain(|&i| {
        let before = least;
        least = least.min(scores[i].costs[1]);
        least < before
    });
    front
}

/// The best `count` of some points, best first: front by front, and then by violation. The front
/// that does not fit loses its most crowded points.
pub(super) fn best(scores: &[Score], mut rest: Vec<usize>, count: usize) -> Vec<usize> {
    let mut kept = Vec::new();
    while kept.len() < count {
        let mut front = front(scores, &rest);
        if front.is_empty() {
            break;
        }
        rest.retain(|i| !front.contains(i));
        while kept.len() + front.len() > count {
            front.remove(most_crowded(scores, &front));
        }
        kept.extend(front);
    }
    rest.sort_by(|&a, &b| scores[a].violation.total_cmp(&scores[b].violation));
    kept.extend(rest);
    kept.truncate(count);
    kept
}

/// The place of the point whose two neighbours on a front are closest together.
fn most_crowded(scores: &[Score], front: &[usize]) -> usize {
    let last = front.len() - 1;
    let gap = |a: usize, b: usize, c: usize| scores[front[a]].costs[c] - scores[front[b]].costs[c];
    let room = |at: usize| {
        (0..2)
            .map(|c| gap(at + 1, at - 1, c) / gap(last, 0, c))
            .sum::<f64>()
    };
    let inner = (1..last).map(|at| (room(at), at));
    inner
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(last, |(_, at)| at)
}
