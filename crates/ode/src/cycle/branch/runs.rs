//! Runs that look for the cycles which no Hopf point in the range leads to.

use super::Continuation;
use super::follow::Lineage;
use super::starts::{Guess, Start};
use crate::cycle::mesh::Mesh;

/// The runs that look for a cycle where nothing is stable, and the steps of any run. Chaos would
/// use them all.
const RUNS: usize = 4;
const PATIENCE: u64 = 30_000;
/// How far inside its range the parameter is for the runs at the ends, where a rate is often 0.
const INSIDE: f64 = 0.007;
/// The most unstable equilibria that runs leave at each end, and how far from them they begin.
const FOCI: usize = 4;
const NUDGE: f64 = 0.01;

impl<'a> Continuation<'a> {
    /// The next run. A branch whose Hopf point lies outside the range enters at one of its ends, so
    /// those come first. Then comes the middle of the widest stretch in which nothing is stable.
    pub fn next_run(&mut self) -> Option<Start<'a>> {
        let (from, to) = (self.scan.from, self.scan.to);
        let (value, end) = match self.tried.len() {
            0 => (from + INSIDE * (to - from), Some(from)),
            1 => (to - INSIDE * (to - from), Some(to)),
            count if count < 2 + RUNS => (self.widest_gap()?, None),
            _ => return None,
        };
        self.tried.push(value);
        for state in end.map(|end| self.bare_foci(end)).unwrap_or_default() {
            self.starts.push_back(Start::Run(value, state, None));
        }
        let start = self.shooting.system.model().start(&self.at(value));
        Some(Start::Run(value, start, None))
    }

    /// States beside the equilibria at an end of the range from which the flow spirals out, and
    /// which no known cycle surrounds. Their absent species stay absent.
    fn bare_foci(&self, end: f64) -> Vec<Vec<f64>> {
        let (system, parameters) = (&self.shooting.system, self.at(end));
        let is_surrounded = |state: &[f64]| {
            let cycles = self.arcs.pieces().flat_map(|piece| &piece.points);
            cycles.filter(|cycle| cycle.parameter == end).any(|cycle| {
                let holds = |i: usize| (cycle.min[i]..=cycle.max[i]).contains(&state[i]);
                (0..state.len())
                    .all(|i| holds(i) || cycle.max[i] - cycle.min[i] < 1e-6 * state[i].abs())
            })
        };
        let is_bare = |state: &&Vec<f64>| {
            let spectrum = system.spectrum(state, &parameters);
            spectrum.values().iter().any(|z| z.re > 0.0 && z.im > 0.0) && !is_surrounded(state)
        };
        let densities = system.densities(&parameters);
        let nudged = |state: &Vec<f64>| {
            let size = |i: usize| {
                state[i].abs().max(if densities[i] {
                    0.0
                } else {
                    0.1 * self.extents[i]
                })
            };
            (0..state.len())
                .map(|i| state[i] + NUDGE * size(i) / (i + 1) as f64)
                .collect()
        };
        let points = self.equilibria.branches.iter().flat_map(|b| &b.points);
        let states = points
            .filter(|point| point.0 == end)
            .map(|point| &point.1[0]);
        states.filter(is_bare).take(FOCI).map(nudged).collect()
    }

    fn widest_gap(&self) -> Option<f64> {
        let span = |values: &mut dyn Iterator<Item = f64>| {
            values.fold((f64::MAX, f64::MIN), |(low, high), x| {
                (low.min(x), high.max(x))
            })
        };
        let rests = self.equilibria.branches.iter().filter(|b| b.is_stable);
        let cycles = self.arcs.pieces().filter(|piece| piece.is_stable);
        let mut covered: Vec<(f64, f64)> = (rests.map(|b| span(&mut b.points.iter().map(|p| p.0))))
            .chain(cycles.map(|piece| span(&mut piece.points.iter().map(|p| p.parameter))))
            .chain(self.tried.iter().chain([&self.scan.to]).map(|&x| (x, x)))
            .collect();
        covered.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut reached = self.scan.from;
        let mut widest = (0.01 * (self.scan.to - self.scan.from), None);
        // Just off the middle, which is often a special value.
        for (low, high) in covered {
            if low - reached > widest.0 {
                widest = (low - reached, Some(reached + 0.493 * (low - reached)));
            }
            reached = reached.max(high);
        }
        widest.1
    }

    /// Follows the cycle that a run leads to.
    pub fn follow_run(&mut self, value: f64, start: &[f64]) -> Option<()> {
        let parameters = self.at(value);
        let found = self
            .shooting
            .run_to_cycle(&parameters, start, PATIENCE, self.work);
        let cycle = found.ok().filter(|cycle| cycle.is_isolated)?;
        let floor = |(i, &extent): (usize, &f64)| cycle.size(i).map_or(extent, |size| 0.3 * size);
        let floors = self.extents.iter().enumerate().map(floor).collect();
        self.follow_guess(Guess {
            value,
            lineage: Lineage::new(floors, cycle.period),
            mesh: Mesh::even(cycle.nodes, cycle.period),
        })
    }
}
