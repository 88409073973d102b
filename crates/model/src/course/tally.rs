//! The count of [`Campaigns`] as a run keeps it: in rows of a block, updated with each step.

use std::ops::Range;

use super::Campaigns;
use crate::{Binary, Graph, Lane, Node};

/// The rows in which a [`Simulator`](super::Simulator) tallies the campaigns of one rule.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    /// Whether the last scouting treated.
    treated: usize,
    scoutings: usize,
    starts: usize,
    /// The time and the rule's count at the first start.
    first: [usize; 2],
    /// The same at the last start.
    last: [usize; 2],
    /// The rule's count at the end of the transient.
    earlier: usize,
}

impl Tally {
    /// The number of rows that it takes. They must be 0 at the start of a run.
    pub const ROWS: usize = 8;

    /// A tally in the rows from `row` on.
    pub fn at(row: usize) -> Self {
        Self {
            treated: row,
            scoutings: row + 1,
            starts: row + 2,
            first: [row + 3, row + 4],
            last: [row + 5, row + 6],
            earlier: row + 7,
        }
    }

    /// The rows that need no update during the transient.
    pub fn counters(&self) -> Range<usize> {
        self.scoutings..self.earlier
    }

    /// The assignments for an instant at `time`. `scouting` and `fires` are 1 or 0, and there is no
    /// `scouting` unless the rule [scouts](Campaigns::scouts). The row `count` holds how often the
    /// rule has fired before.
    pub fn update(
        &self,
        graph: &mut Graph,
        scouting: Option<Node>,
        fires: Node,
        time: Node,
        count: usize,
    ) -> Vec<(usize, Node)> {
        let mut assignments = Vec::new();
        let starts = scouting.map_or(fires, |scouting| {
            let (treated, scoutings) = (graph.input(self.treated), graph.input(self.scoutings));
            assignments.push((self.scoutings, graph.add(scoutings, scouting)));
            assignments.push((self.treated, graph.select(scouting, fires, treated)));
            graph.binary(Binary::Less, treated, fires)
        });
        // Each row keeps its value unless a campaign starts, so most steps skip all of this.
        let (before, one) = (graph.input(self.starts), graph.constant(1.0));
        let mut at_start = vec![(self.starts, graph.add(before, one))];
        for (k, mark) in [time, graph.input(count)].into_iter().enumerate() {
            let first = graph.input(self.first[k]);
            at_start.push((self.first[k], graph.select(before, first, mark)));
            at_start.push((self.last[k], mark));
        }
        for (row, value) in at_start {
            let old = graph.input(row);
            assignments.push((row, graph.select(starts, value, old)));
        }
        assignments
    }

    /// Forgets the transient, in which the rule has fired `count` times.
    pub fn restart(&self, lane: &mut Lane, count: f64) {
        lane.set(self.scoutings, 0.0);
        lane.set(self.starts, 0.0);
        lane.set(self.earlier, count);
    }

    /// The campaigns so far, of a rule that has fired `count` times in all.
    pub fn read(&self, lane: &Lane, count: f64) -> Campaigns {
        let starts = lane.get(self.starts) as u64;
        let since_first = |k: usize| match starts {
            0 => 0.0,
            _ => lane.get(self.last[k]) - lane.get(self.first[k]),
        };
        Campaigns {
            scoutings: lane.get(self.scoutings) as u64,
            treatments: (count - lane.get(self.earlier)) as u64,
            starts,
            duration: since_first(0),
            applied: since_first(1) as u64,
        }
    }
}
