//! Where each segment of a cycle ends, and how that depends on its start and on the parameter.

use limiar_model::LANES;
use limiar_model::course::Course;
use limiar_stability::DMatrix;

use super::Accuracy;
use super::mesh::{Mesh, NODES};
use super::orbit::Orbit;
use super::tangent::Disturbance;

/// From this many states on, every disturbance starts in all of them.
///
/// The integrator's error is relative. One that starts in a single state reaches the k-th of a
/// chain as tᵏ, which takes thousands of steps to follow from 0. So each is added to a common
/// disturbance, whose own course is then taken away.
const SEVERAL: usize = 5;

/// One segment, linearised.
#[derive(Clone)]
pub(super) struct Segment {
    pub end: Vec<f64>,
    pub by_start: DMatrix<f64>,
    pub by_parameter: Vec<f64>,
}

impl Orbit<'_> {
    /// The segments of a mesh at the current parameters. `unit` is the size of the varied one.
    pub fn segments(&self, mesh: &Mesh, unit: Option<f64>) -> Option<Vec<Segment>> {
        let is_finite = mesh.nodes.iter().flatten().all(|x| x.is_finite());
        if !is_finite || !mesh.period.is_normal() || (0..NODES).any(|j| mesh.share(j) <= 0.0) {
            return None;
        }
        // A few blocks of lanes at a time, which bounds the memory and the wait for a cancellation.
        let together = (4 * LANES / mesh.nodes[0].len()).max(1);
        let (sizes, mut segments) = (self.sizes(mesh), Vec::new());
        for group in Vec::from_iter(0..NODES).chunks(together) {
            if self.work.is_spent() {
                return None;
            }
            segments.extend(self.some_segments(mesh, group, &sizes, unit)?);
        }
        Some(segments)
    }

    /// Gives segments, whose slopes are rough or those of a mesh nearby, their exact ends.
    pub fn end_exactly(&self, mesh: &Mesh, segments: &mut [Segment]) -> Option<()> {
        let courses = (self.shooting).run_segments(self.accuracy, &self.parameters, mesh)?;
        let steps = courses.iter().map(|run| run.steps.tried).max()?;
        self.work.add(steps, 0.0);
        (segments.iter_mut().zip(courses)).for_each(|(segment, run)| segment.end = run.state);
        (!self.work.is_spent()).then_some(())
    }

    fn some_segments(
        &self,
        mesh: &Mesh,
        group: &[usize],
        sizes: &[Vec<f64>],
        unit: Option<f64>,
    ) -> Option<Vec<Segment>> {
        let n = sizes[0].len();
        let has_common = n >= SEVERAL;
        // A lane for each state, then one for the parameter and one for the common disturbance.
        let lanes = n + usize::from(unit.is_some()) + usize::from(has_common);
        let per_unit = |lane: usize| unit.filter(|_| lane == n);
        let change = |j: usize, lane: usize| {
            let part = |i: usize| {
                // Uneven, so that a symmetry of the equations cannot cancel it.
                let weight = 0.5 + (0.618 * i as f64).fract();
                let common = f64::from(has_common && self.is_present(i)) * weight;
                (common + f64::from(i == lane)) * sizes[j][i] / per_unit(lane).unwrap_or(1.0)
            };
            Vec::from_iter((0..n).map(part))
        };
        let places = || {
            group
                .iter()
                .flat_map(|&j| (0..lanes).map(move |lane| (j, lane)))
        };
        let changes = Vec::from_iter(places().map(|(j, lane)| change(j, lane)));
        let disturbances = places()
            .zip(&changes)
            .map(|((j, lane), change)| Disturbance {
                state: &mesh.nodes[j],
                change,
                parameter: per_unit(lane).and(self.varied),
                duration: mesh.period * mesh.share(j),
            });
        let tangent = self.shooting.tangent(self.slopes);
        let courses = tangent.run(&self.parameters, &Vec::from_iter(disturbances));
        let steps = courses.iter().map(|course| course.steps.tried).max()?;
        self.work.add(steps, group.len() as f64 / NODES as f64);
        if courses.iter().any(|course| course.failure.is_some()) {
            return None;
        }
        let segment = |(courses, &j): (&[Course], &usize)| {
            let end = |lane: usize, i: usize| courses[lane].state[n + i];
            let common = |i: usize| if has_common { end(lanes - 1, i) } else { 0.0 };
            let slope = |i: usize, k: usize| match self.shooting.structure.acts(k, i) {
                true => (end(k, i) - common(i)) / sizes[j][k],
                false => 0.0,
            };
            let push = |i: usize| unit.map_or(0.0, |unit| end(n, i) - common(i) / unit);
            Segment {
                end: courses[0].state[..n].to_vec(),
                by_start: DMatrix::from_fn(n, n, slope),
                by_parameter: (0..n).map(push).collect(),
            }
        };
        Some(courses.chunks(lanes).zip(group).map(segment).collect())
    }
}

/// From this many states on, slopes are integrated roughly wherever that will do. They take n
/// times the work of the segments' ends, and Newton's method needs only the ends to be exact.
const MANY: usize = 9;

impl Accuracy {
    /// The accuracy that will do for the slopes of `n` states.
    pub(super) fn for_slopes(self, n: usize) -> Self {
        if n < MANY { self } else { Accuracy::Rough }
    }
}
