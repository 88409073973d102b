//! The derivatives of a cycle's period and extremes by the parameters.

use limiar_model::course::Course;

use super::mesh::{Mesh, NODES};
use super::orbit::Orbit;
use super::tangent::{Disturbance, jumps};
use super::work::Work;
use super::{Accuracy, Cycle, Shooting};

/// The share of the period by which an extreme is looked at from either side, if the rates jump.
const BESIDE: f64 = 1e-7;

/// The derivatives of a cycle by one parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Response {
    /// Of its period.
    pub period: f64,
    /// Of each state's least value.
    pub min: Vec<f64>,
    /// Of each state's greatest value.
    pub max: Vec<f64>,
}

impl Shooting {
    /// The response of a cycle to each of some parameters, where it has one.
    ///
    /// The shooting equations give the change of the nodes and the period, and the variational
    /// equations carry it on to each extreme.
    pub fn responses(
        &self,
        cycle: &Cycle,
        parameters: &[f64],
        by: &[usize],
    ) -> Vec<Option<Response>> {
        let n = cycle.max.len();
        let extremes: Vec<(usize, f64)> = [-1.0, 1.0]
            .iter()
            .flat_map(|&side| (0..n).map(move |i| (i, side)))
            .collect();
        let turns = self.turning_points(cycle, parameters, &extremes);
        let floors: Vec<f64> = (0..n).map(|i| cycle.size(i).unwrap_or(1.0)).collect();
        let (mesh, work) = (
            Mesh::even(cycle.nodes.clone(), cycle.period),
            Work::unwatched(),
        );
        let respond = |&q: &usize| {
            let mut orbit = Orbit::near(self, &work, parameters, &cycle.nodes, &floors);
            orbit.varied = Some(q);
            let point = orbit.pack(&mesh, parameters[q]);
            let last = point.len() - 1;
            let tangent = orbit.correct(&point, 1e-8)?.tangent;
            let change: Vec<f64> = tangent.iter().map(|part| part / tangent[last]).collect();
            let moved = orbit.displacements(&cycle.nodes, &change);
            let disturbance = |&(node, duration): &(usize, f64)| Disturbance {
                state: &cycle.nodes[node],
                change: &moved[node],
                parameter: Some(q),
                duration,
            };
            let disturbances = turns.iter().map(disturbance).collect();
            let mut min = self.shifts(parameters, disturbances, cycle.period)?;
            Some(Response {
                period: change[last - 1] * cycle.period,
                max: min.split_off(n),
                min,
            })
        };
        by.iter()
            .map(|q| cycle.is_isolated.then(|| respond(q)).flatten())
            .collect()
    }

    /// How far each extreme moves, given the disturbances that end on the least value of each
    /// state and then on the greatest.
    ///
    /// That the time of a smooth extreme shifts does not matter, since the state's rate is 0 there.
    /// One at a jump of the rate is a corner, and moves to where its two sides meet.
    fn shifts(
        &self,
        parameters: &[f64],
        mut disturbances: Vec<Disturbance>,
        period: f64,
    ) -> Option<Vec<f64>> {
        let n = disturbances.len() / 2;
        let mut ends = |delay: f64| -> Option<Vec<(f64, f64)>> {
            disturbances.iter_mut().for_each(|d| d.duration += delay);
            let courses = self.tangent(Accuracy::Fine).run(parameters, &disturbances);
            let change_and_rate = |(course, i): (&Course, usize)| {
                let rate = || self.system.rates(&course.state[..n], parameters)[i];
                course
                    .failure
                    .is_none()
                    .then(|| (course.state[n + i], rate()))
            };
            courses
                .iter()
                .zip((0..n).cycle())
                .map(change_and_rate)
                .collect()
        };
        if jumps(self.system.model(), n).is_empty() {
            return Some(ends(0.0)?.into_iter().map(|end| end.0).collect());
        }
        let (before, after) = (ends(-BESIDE * period)?, ends(2.0 * BESIDE * period)?);
        let meeting = |((early, rate), (late, late_rate)): ((f64, f64), (f64, f64))| {
            let turns = rate * late_rate <= 0.0 && rate != late_rate;
            early
                + (late - early)
                    * if turns {
                        rate / (rate - late_rate)
                    } else {
                        0.0
                    }
        };
        Some(before.into_iter().zip(after).map(meeting).collect())
    }

    /// For each state and side (1 for its maximum, −1 for its minimum), a node and the time from
    /// there to that extreme.
    pub(super) fn turning_points(
        &self,
        cycle: &Cycle,
        parameters: &[f64],
        extremes: &[(usize, f64)],
    ) -> Vec<(usize, f64)> {
        const PARTS: usize = 64;
        let segment = cycle.period / NODES as f64;
        let spread = |from: f64, step: f64| -> Vec<f64> {
            (0..=PARTS).map(|k| from + step * k as f64).collect()
        };
        // Each segment is sampled from the node before it, so that no time is near 0.
        let times = spread(segment, segment / PARTS as f64);
        let coarse: Vec<Vec<Vec<f64>>> = cycle
            .nodes
            .iter()
            .map(|node| self.sample(parameters, node, &times))
            .collect();
        let locate = |&(i, side): &(usize, f64)| {
            let best = |states: &[Vec<f64>]| {
                let values = states.iter().map(|state| side * state[i]).enumerate();
                values
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .unwrap_or((0, f64::MIN))
            };
            let bests = coarse.iter().map(|states| best(states)).enumerate();
            let (node, (k, _)) = bests
                .max_by(|a, b| a.1.1.total_cmp(&b.1.1))
                .unwrap_or_default();
            let (mut time, mut step) = (times[k], segment / PARTS as f64);
            // The rate changes sign at the extreme, which places it better than the flat value does.
            for _ in 0..4 {
                let times = spread(time - step, 2.0 * step / PARTS as f64);
                let states = self.sample(parameters, &cycle.nodes[node], &times);
                let rises: Vec<bool> = states
                    .iter()
                    .map(|state| side * self.system.rates(state, parameters)[i] > 0.0)
                    .collect();
                let turns = (1..states.len()).filter(|&k| rises[k - 1] && !rises[k]);
                let Some(k) =
                    turns.max_by(|&a, &b| (side * states[a][i]).total_cmp(&(side * states[b][i])))
                else {
                    break;
                };
                (time, step) = (0.5 * (times[k - 1] + times[k]), step / PARTS as f64 * 1.01);
            }
            (node, time)
        };
        extremes.iter().map(locate).collect()
    }
}
