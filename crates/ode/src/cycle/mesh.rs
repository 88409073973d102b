//! A cycle as a few states along it.

use limiar_model::course::{Course, Point, Simulator};

use super::{Accuracy, Shooting};

/// The nodes of a mesh. Twelve segments keep a multiplier of 1e30 within reach of Newton's method.
pub(super) const NODES: usize = 12;
/// A segment under this share of an even one is worth less than a cut through the longest.
const CROWDED: f64 = 0.3;

/// The nodes of a cycle, which cut it into segments.
#[derive(Clone, Debug)]
pub(super) struct Mesh {
    pub nodes: Vec<Vec<f64>>,
    /// By what share of the period each node is later than an even spacing would have it.
    pub shifts: [f64; NODES],
    pub period: f64,
}

impl Mesh {
    /// Nodes at even times.
    pub fn even(nodes: Vec<Vec<f64>>, period: f64) -> Self {
        Self {
            nodes,
            shifts: [0.0; NODES],
            period,
        }
    }

    /// The share of the period from node `j` to the next.
    pub fn share(&self, j: usize) -> f64 {
        1.0 / NODES as f64 + (self.shifts[(j + 1) % NODES] - self.shifts[j])
    }

    /// A state's greatest magnitude at the nodes.
    pub fn peak(&self, state: usize) -> f64 {
        (self.nodes.iter()).fold(0.0, |peak, node| node[state].abs().max(peak))
    }

    /// Two laps of the cycle, with every other node of each.
    pub fn doubled(&self) -> Self {
        let from = |j: usize| 2 * j % NODES;
        Self {
            nodes: (0..NODES).map(|j| self.nodes[from(j)].clone()).collect(),
            shifts: std::array::from_fn(|j| 0.5 * self.shifts[from(j)]),
            period: 2.0 * self.period,
        }
    }
}

impl Shooting {
    /// The mesh with the nodes that crowd others moved to the middle of the longest segments.
    pub(super) fn mend(&self, parameters: &[f64], mesh: &Mesh) -> Option<Mesh> {
        let mut parts = Vec::from_iter((0..NODES).map(|j| (mesh.nodes[j].clone(), mesh.share(j))));
        for round in 0..NODES / 2 {
            let by_share = |a: &usize, b: &usize| parts[*a].1.total_cmp(&parts[*b].1);
            let shortest = (0..NODES).min_by(by_share)?;
            if round > 0 && parts[shortest].1 * NODES as f64 > CROWDED {
                break;
            }
            parts.rotate_left(shortest);
            parts[0].1 += parts.remove(1).1;
            let longest = (0..NODES - 1).max_by(|&a, &b| parts[a].1.total_cmp(&parts[b].1))?;
            parts[longest].1 *= 0.5;
            let (start, share) = &parts[longest];
            let point = Point::new(parameters, share * mesh.period).start(start);
            let run = self.plain(Accuracy::Coarse).run_one(point);
            let middle = run.failure.is_none().then_some((run.state, *share))?;
            parts.insert(longest + 1, middle);
        }
        let phase = |j: usize| parts[..j].iter().map(|part| part.1).sum::<f64>();
        Some(Mesh {
            shifts: std::array::from_fn(|j| phase(j) - j as f64 / NODES as f64),
            nodes: parts.into_iter().map(|part| part.0).collect(),
            period: mesh.period,
        })
    }

    /// Even nodes over the first `part` of a cycle's period. Each is reached from the old node
    /// before it, since one run around an unstable cycle would leave it.
    pub(super) fn respace(&self, parameters: &[f64], mesh: &Mesh, part: f64) -> Option<Mesh> {
        if part == 1.0 && mesh.shifts == [0.0; NODES] {
            return Some(mesh.clone());
        }
        let phase = |j: usize| j as f64 / NODES as f64 + (mesh.shifts[j] - mesh.shifts[0]);
        let run = |k: usize| {
            let wanted = part * k as f64 / NODES as f64;
            let j = (0..NODES).rfind(|&j| phase(j) <= wanted).unwrap_or(0);
            Point::new(parameters, (wanted - phase(j)) * mesh.period).start(&mesh.nodes[j])
        };
        let courses = (self.plain(Accuracy::Coarse)).run(&Vec::from_iter((0..NODES).map(run)));
        let ends = courses
            .into_iter()
            .map(|run| run.failure.is_none().then_some(run.state));
        Some(Mesh::even(ends.collect::<Option<_>>()?, part * mesh.period))
    }

    /// Each state's least value, greatest value and mean over a cycle.
    pub(super) fn statistics(
        &self,
        accuracy: Accuracy,
        parameters: &[f64],
        mesh: &Mesh,
    ) -> Option<[Vec<f64>; 3]> {
        let (mut min, mut max) = (mesh.nodes[0].clone(), mesh.nodes[0].clone());
        let mut mean = vec![0.0; min.len()];
        for (j, course) in self
            .run_segments(accuracy, parameters, mesh)?
            .iter()
            .enumerate()
        {
            for i in 0..min.len() {
                min[i] = min[i].min(course.min[i]);
                max[i] = max[i].max(course.max[i]);
                mean[i] += mesh.share(j) * course.mean[i];
            }
        }
        Some([min, max, mean])
    }

    /// The course from each node to the time of the next, unless one fails.
    pub(super) fn run_segments(
        &self,
        accuracy: Accuracy,
        parameters: &[f64],
        mesh: &Mesh,
    ) -> Option<Vec<Course>> {
        let run = |j| Point::new(parameters, mesh.period * mesh.share(j)).start(&mesh.nodes[j]);
        let courses = self
            .plain(accuracy)
            .run(&Vec::from_iter((0..NODES).map(run)));
        courses
            .iter()
            .all(|run| run.failure.is_none())
            .then_some(courses)
    }
}
