//! The range of the parameter, cut wherever what is stable changes.

use limiar_ode::cycle::{CycleDiagram, CycleRemark};
use limiar_stability::continuation::parameter_scale;
use limiar_stability::{Branch, Diagram};

use super::Bifurcations;

/// Where no equilibrium and no cycle that was followed is stable.
pub const NOTHING: &str = "no stable equilibrium";
/// The same beside a stable branch that has left the box, and may go on outside it.
const NOTHING_IN_BOX: &str = "nothing stable in the box";
/// The same in a diagram that lacks some branch.
pub const UNKNOWN: &str = "unknown";

pub struct Region {
    pub from: f64,
    pub to: f64,
    /// What is stable, such as "n, f only" or "coexistence or cycle".
    pub attractors: String,
    /// The type of the bifurcation at `to`.
    pub ends_in: Option<&'static str>,
}

/// The ranges over which a parameter runs one way. A branch turns without a change of stability
/// as it passes through a pitchfork.
fn spans(values: &[f64], noise: f64) -> Vec<(f64, f64)> {
    let (mut spans, mut start, mut furthest) = (Vec::new(), values[0], values[0]);
    for &value in values {
        if (value - furthest) * (furthest - start) >= 0.0 {
            furthest = value;
        } else if (value - furthest).abs() > noise {
            spans.push((start.min(furthest), furthest.max(start)));
            (start, furthest) = (furthest, value);
        }
    }
    spans.push((start.min(furthest), furthest.max(start)));
    spans
}

impl Bifurcations {
    fn attractor(&self, branch: &Branch, densities: &[bool]) -> String {
        let states = || branch.points.iter().flat_map(|point| &point.1);
        let is_present = |&i: &usize| !densities[i] || states().any(|state| state[i] != 0.0);
        let present: Vec<&str> = (0..densities.len())
            .filter(is_present)
            .map(|i| self.states[i].name.as_str())
            .collect();
        let is_whole = present.len() == densities.len();
        match (branch.period, is_whole) {
            (1, true) if densities.len() > 1 && !densities.contains(&false) => "coexistence".into(),
            (1, true) => "equilibrium".into(),
            (1, false) if present.is_empty() => "extinction".into(),
            (1, false) => format!("{} only", present.join(", ")),
            (period, true) => format!("{period}-cycle"),
            (period, false) => format!("{period}-cycle of {}", present.join(", ")),
        }
    }

    pub(super) fn regions(
        &self,
        parameters: &[f64],
        diagram: &Diagram,
        cycles: &CycleDiagram,
    ) -> Vec<Region> {
        let (from, to) = (self.scan.from, self.scan.to);
        let mut middle = parameters.to_vec();
        middle[self.scan.parameter] = from + 0.6 * (to - from);
        let densities = self.system.densities(&middle);
        let rests = diagram
            .branches
            .iter()
            .filter(|branch| branch.is_stable)
            .map(|branch| {
                let values: Vec<f64> = branch.points.iter().map(|point| point.0).collect();
                (values, self.attractor(branch, &densities))
            });
        let swings = (cycles.branches.iter().filter(|branch| branch.is_stable)).map(|branch| {
            let values = branch.points.iter().map(|point| point.parameter);
            (values.collect(), "cycle".to_owned())
        });

        let of_cycles = cycles.branches.iter().flat_map(|branch| &branch.points);
        let endless = cycles.remarks.iter().filter_map(|remark| match remark {
            CycleRemark::Homoclinic(value) => Some((*value, "homoclinic")),
            _ => None,
        });
        let named: Vec<(f64, &str)> = (diagram
            .bifurcations
            .iter()
            .filter(|found| found.borders_stability))
        .map(|found| (found.parameter, found.kind.name()))
        .chain(of_cycles.filter_map(|cycle| Some((cycle.parameter, cycle.bifurcation?.name()))))
        .chain(endless)
        .collect();
        let gap = |a: f64, b: f64| (a - b).abs() / parameter_scale(a, from, to);
        let mut stable: Vec<((f64, f64), String)> = Vec::new();
        for (values, name) in rests.chain(swings) {
            // No point of a branch lies exactly where it turns.
            let exact = |end: f64| {
                let is_turn = end != values[0] && end != values[values.len() - 1];
                let near = named
                    .iter()
                    .map(|named| named.0)
                    .filter(|&value| is_turn && gap(value, end) < 0.01);
                near.min_by(|&a, &b| gap(a, end).total_cmp(&gap(b, end)))
                    .unwrap_or(end)
            };
            let spans = spans(&values, 1e-6 * (to - from)).into_iter();
            stable.extend(spans.map(|(low, high)| ((exact(low), exact(high)), name.clone())));
        }
        // The branches that meet at a point give its value with different errors.
        let is_same = |a: f64, b: f64| gap(a, b) <= 2e-7;
        let name_at = |value: f64| named.iter().find(|named| is_same(named.0, value));
        let ends = stable.iter().flat_map(|((low, high), _)| [*low, *high]);
        let mut cuts: Vec<f64> = ends
            .map(|end| name_at(end).map_or(end, |named| named.0))
            .collect();
        cuts.retain(|&cut| !is_same(cut, from) && !is_same(cut, to));
        cuts.extend([from, to]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| is_same(*a, *b));

        let mut regions: Vec<Region> = Vec::new();
        for pair in cuts.windows(2) {
            let middle = 0.5 * (pair[0] + pair[1]);
            let holds = stable
                .iter()
                .filter(|((low, high), _)| (low..=high).contains(&&middle));
            let mut names: Vec<&str> = holds.map(|stable| stable.1.as_str()).collect();
            names.sort_unstable();
            let counted = names.chunk_by(|a, b| a == b).map(|same| match same.len() {
                1 => same[0].to_owned(),
                count => format!("{count} × {}", same[0]),
            });
            let attractors = match names.is_empty() {
                true if !diagram.is_complete() => UNKNOWN.into(),
                true if (diagram.exits.iter())
                    .any(|&exit| is_same(exit, pair[0]) || is_same(exit, pair[1])) =>
                {
                    NOTHING_IN_BOX.into()
                }
                true => NOTHING.into(),
                false => counted.collect::<Vec<_>>().join(" or "),
            };
            // Where a branch was merely taken up again, nothing changes.
            let same =
                regions.pop_if(|last| last.attractors == attractors && last.ends_in.is_none());
            regions.push(Region {
                from: same.map_or(pair[0], |last| last.from),
                to: pair[1],
                attractors,
                ends_in: name_at(pair[1]).map(|named| named.1),
            });
        }
        regions
    }
}
