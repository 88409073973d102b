//! The equations of multiple shooting, as a curve over a parameter.
//!
//! With nodes x₀ … x₁₁ and the flow φ, they are φ(xⱼ, T/12) = xⱼ₊₁ and a phase condition that keeps
//! the nodes from sliding along the cycle. Short segments keep unstable cycles well conditioned,
//! and run side by side in lanes. A density is represented by its logarithm, since in a large
//! cycle it spans many orders of magnitude.

use limiar_model::Dynamics;
use limiar_model::course::Course;
use limiar_stability::continuation::{Curve, Sample, parameter_scale};
use limiar_stability::{DMatrix, Spectrum};

use super::tangent::Disturbance;
use super::{Accuracy, Shooting, floquet};

pub(super) const NODES: usize = 12;
/// The relative error allowed for in a multiplier.
const MULTIPLIER_ERROR: f64 = 1e-7;
/// The most steps, of the slowest lane in each integration, that one curve may take.
const BUDGET: u64 = 1_000_000;
/// The least logarithm of a density, short of where numbers underflow.
const RAREST: f64 = -600.0;
/// The change in ln T, some 8000-fold, beyond which a branch is not followed.
const PERIOD_RANGE: f64 = 9.0;
/// A cycle of this relative size is lost in the error of its nodes.
const VANISHED: f64 = 0.003;
/// A node rests if a whole period at its speed would move it by less than this share.
const RESTING: f64 = 0.02;

/// The unknowns are the states that are present at each node, ln T, and the parameter.
pub(super) struct Orbit<'a> {
    pub shooting: &'a Shooting,
    pub accuracy: Accuracy,
    pub parameters: Vec<f64>,
    /// The parameter that varies, if one does.
    pub varied: Option<usize>,
    pub range: Option<(f64, f64)>,
    present: Vec<usize>,
    is_logarithm: Vec<bool>,
    /// The size below which a state's changes are measured absolutely.
    floors: Vec<f64>,
    /// The period at which the curve was first met.
    pub first_period: f64,
    steps: u64,
}

/// Where one segment ends, and how that depends on its start and on the parameter.
struct Segment {
    end: Vec<f64>,
    by_start: DMatrix<f64>,
    by_parameter: Vec<f64>,
}

/// A state's greatest magnitude at the nodes.
fn peak(nodes: &[Vec<f64>], state: usize) -> f64 {
    nodes
        .iter()
        .fold(0.0, |peak, node| node[state].abs().max(peak))
}

impl<'a> Orbit<'a> {
    /// The curve through a cycle with roughly these nodes.
    pub fn near(
        shooting: &'a Shooting,
        parameters: &[f64],
        nodes: &[Vec<f64>],
        floors: &[f64],
    ) -> Self {
        let densities = shooting.system.densities(parameters);
        let is_absent = |i: usize| densities[i] && nodes.iter().all(|node| node[i] == 0.0);
        let is_positive = |i: usize| densities[i] && nodes.iter().all(|node| node[i] > 0.0);
        Self {
            shooting,
            accuracy: Accuracy::Fine,
            parameters: parameters.to_vec(),
            varied: None,
            range: None,
            present: (0..floors.len()).filter(|&i| !is_absent(i)).collect(),
            is_logarithm: (0..floors.len()).map(is_positive).collect(),
            floors: floors.to_vec(),
            first_period: f64::INFINITY,
            steps: 0,
        }
    }

    pub fn pack(&self, nodes: &[Vec<f64>], period: f64, parameter: f64) -> Vec<f64> {
        let coordinate = |i: usize, x: f64| {
            if self.is_logarithm[i] {
                libm::log(x)
            } else {
                x
            }
        };
        let states = nodes
            .iter()
            .flat_map(|node| self.present.iter().map(move |&i| coordinate(i, node[i])));
        states.chain([libm::log(period), parameter]).collect()
    }

    /// The nodes and the period. The parameter is set.
    pub fn unpack(&mut self, point: &[f64]) -> (Vec<Vec<f64>>, f64) {
        if let Some(varied) = self.varied {
            self.parameters[varied] = point[point.len() - 1];
        }
        let mut nodes = vec![vec![0.0; self.floors.len()]; NODES];
        for (node, coordinates) in nodes
            .iter_mut()
            .zip(point.chunks(self.present.len().max(1)))
        {
            for (&i, &z) in self.present.iter().zip(coordinates) {
                node[i] = if self.is_logarithm[i] {
                    limiar_model::exp(z)
                } else {
                    z
                };
            }
        }
        (nodes, limiar_model::exp(point[point.len() - 2]))
    }

    /// The cycle near a guess, at the guess's value of the parameter.
    pub fn correct(&mut self, guess: &[f64], tolerance: f64) -> Option<Sample> {
        let mut along = vec![0.0; guess.len()];
        along[guess.len() - 1] = 1.0;
        Sample::correct(self, guess, &along, tolerance)
    }

    /// The change of each node that a change of the unknowns stands for.
    pub fn displacements(&self, nodes: &[Vec<f64>], change: &[f64]) -> Vec<Vec<f64>> {
        let displace = |(node, change): (&Vec<f64>, &[f64])| {
            let mut moved = vec![0.0; node.len()];
            (self.present.iter().zip(change))
                .for_each(|(&i, dz)| moved[i] = dz * self.unit(i, node));
            moved
        };
        nodes
            .iter()
            .zip(change.chunks(self.present.len()))
            .map(displace)
            .collect()
    }

    /// The range of each unknown, for states within `far` of 0.
    pub fn bounds(&self, far: &[f64]) -> Vec<(f64, f64)> {
        let range = |&i: &usize| match self.is_logarithm[i] {
            true => (RAREST, libm::log(far[i])),
            false => (-far[i], far[i]),
        };
        let mut bounds = self
            .present
            .iter()
            .map(range)
            .collect::<Vec<_>>()
            .repeat(NODES);
        let [low, high] = [-PERIOD_RANGE, PERIOD_RANGE].map(|by| libm::log(self.first_period) + by);
        bounds.extend([(low, high)].into_iter().chain(self.range));
        bounds
    }

    /// dx/dz
    fn unit(&self, i: usize, state: &[f64]) -> f64 {
        if self.is_logarithm[i] { state[i] } else { 1.0 }
    }

    /// The size to measure each state's disturbances by, at each node.
    fn sizes(&self, nodes: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let size = |i: usize, node: &[f64]| match self.is_logarithm[i] {
            true => node[i],
            false => peak(nodes, i) + self.floors[i],
        };
        nodes
            .iter()
            .map(|node| (0..node.len()).map(|i| size(i, node)).collect())
            .collect()
    }

    fn segments(
        &mut self,
        nodes: &[Vec<f64>],
        period: f64,
        varied: Option<usize>,
    ) -> Option<Vec<Segment>> {
        let n = self.floors.len();
        let is_finite = period.is_normal() && nodes.iter().flatten().all(|x| x.is_finite());
        if self.steps > BUDGET || !is_finite {
            return None;
        }
        // A lane for each state, and one for the parameter.
        let lanes = n + usize::from(varied.is_some());
        let unit = |lane: usize| (0..n).map(|i| f64::from(i == lane)).collect();
        let changes: Vec<Vec<f64>> = (0..lanes).map(unit).collect();
        let mut disturbances = Vec::new();
        for state in nodes {
            disturbances.extend((0..lanes).map(|lane| Disturbance {
                state,
                change: &changes[lane],
                parameter: varied.filter(|_| lane == n),
                duration: period / NODES as f64,
            }));
        }
        let courses = (self.shooting.tangent(self.accuracy)).run(&self.parameters, &disturbances);
        self.steps += courses.iter().map(|course| course.steps.tried).max()?;
        let segment = |courses: &[Course]| {
            courses
                .iter()
                .all(|course| course.failure.is_none())
                .then(|| Segment {
                    end: courses[0].state[..n].to_vec(),
                    by_start: DMatrix::from_fn(n, n, |i, j| courses[j].state[n + i]),
                    by_parameter: courses
                        .get(n)
                        .map_or(vec![0.0; n], |course| course.state[n..2 * n].to_vec()),
                })
        };
        courses.chunks(lanes).map(segment).collect()
    }

    /// For each segment, its map of the disturbances across the cycle.
    pub fn transverse(&mut self, point: &[f64]) -> Option<Vec<DMatrix<f64>>> {
        let (nodes, period) = self.unpack(point);
        let segments = self.segments(&nodes, period, None)?;
        let rates = |node: &Vec<f64>| self.shooting.system.rates(node, &self.parameters);
        let maps: Vec<DMatrix<f64>> = segments
            .into_iter()
            .map(|segment| segment.by_start)
            .collect();
        Some(floquet::transverse(
            &maps,
            &nodes.iter().map(rates).collect::<Vec<_>>(),
            &self.sizes(&nodes),
        ))
    }

    /// Each unknown's departure from its mean over the nodes, in the units of the scales.
    pub fn shape(&self, point: &[f64]) -> Vec<f64> {
        let (m, scales) = (self.present.len(), self.scales(point));
        let mean = |k: usize| (0..NODES).map(|j| point[j * m + k]).sum::<f64>() / NODES as f64;
        (0..m * NODES)
            .map(|k| (point[k] - mean(k % m)) / scales[k])
            .collect()
    }

    /// Whether a density stays below a share of its usual size all along the cycle.
    pub fn fades(&mut self, point: &[f64], share: f64) -> bool {
        let nodes = self.unpack(point).0;
        let is_rare = |i: usize| nodes.iter().all(|node| node[i] < share * self.floors[i]);
        self.present
            .iter()
            .any(|&i| self.is_logarithm[i] && is_rare(i))
    }

    /// Whether the cycle spends most of a long period beside an equilibrium.
    pub fn lingers(&mut self, point: &[f64]) -> bool {
        let (nodes, period) = self.unpack(point);
        let peaks: Vec<f64> = (0..self.floors.len()).map(|i| peak(&nodes, i)).collect();
        let rests = |node: &Vec<f64>| {
            let rates = self.shooting.system.rates(node, &self.parameters);
            rates
                .iter()
                .zip(&peaks)
                .all(|(rate, peak)| rate.abs() * period <= RESTING * peak)
        };
        period > 2.0 * self.first_period && nodes.iter().any(rests)
    }
}

impl Curve for Orbit<'_> {
    fn linearise(&mut self, point: &[f64], anchor: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)> {
        let (m, last) = (self.present.len(), point.len() - 1);
        let mut residual = vec![0.0; last];
        let mut matrix = DMatrix::zeros(last, last + 1);
        let (reference, scales) = (self.unpack(anchor).0, self.scales(anchor));
        for (j, node) in reference.iter().enumerate() {
            let rates = self.shooting.system.rates(node, &self.parameters);
            for (k, &i) in (j * m..).zip(&self.present) {
                matrix[(last - 1, k)] = rates[i] / self.unit(i, node) / scales[k] / scales[k];
                residual[last - 1] += matrix[(last - 1, k)] * (point[k] - anchor[k]);
            }
        }
        let (nodes, period) = self.unpack(point);
        for (j, segment) in self
            .segments(&nodes, period, self.varied)?
            .iter()
            .enumerate()
        {
            let rates = self.shooting.system.rates(&segment.end, &self.parameters);
            for (row, &i) in (j * m..).zip(&self.present) {
                let (next, unit) = ((row + m) % (last - 1), self.unit(i, &segment.end));
                let end = if self.is_logarithm[i] {
                    libm::log(unit)
                } else {
                    segment.end[i]
                };
                residual[row] = end - point[next];
                for (column, &l) in (j * m..).zip(&self.present) {
                    matrix[(row, column)] =
                        segment.by_start[(i, l)] * self.unit(l, &nodes[j]) / unit;
                }
                matrix[(row, next)] = -1.0;
                matrix[(row, last - 1)] = rates[i] / unit * period / NODES as f64;
                matrix[(row, last)] = segment.by_parameter[i] / unit;
            }
        }
        Some((residual, matrix))
    }

    fn spectrum(&mut self, point: &[f64]) -> Spectrum {
        let maps = self.transverse(point).unwrap_or_default();
        Spectrum::of(&floquet::monodromy(&maps), Dynamics::Map, MULTIPLIER_ERROR)
    }

    fn scales(&self, point: &[f64]) -> Vec<f64> {
        let (m, value) = (self.present.len(), point[point.len() - 1]);
        let scale = |(k, &i): (usize, &usize)| {
            let values = (0..NODES).map(|j| point[j * m + k]);
            let (low, high) = (
                values.clone().fold(f64::MAX, f64::min),
                values.fold(f64::MIN, f64::max),
            );
            (NODES as f64).sqrt()
                * match self.is_logarithm[i] {
                    true => {
                        1.0 + 0.5 * (high - low) + 0.5 * (libm::log(self.floors[i]) - high).max(0.0)
                    }
                    false => low.abs().max(high.abs()) + self.floors[i],
                }
        };
        let mut scales = self
            .present
            .iter()
            .enumerate()
            .map(scale)
            .collect::<Vec<_>>()
            .repeat(NODES);
        let alone = if value == 0.0 { 1.0 } else { value.abs() };
        scales.extend([
            1.0,
            self.range
                .map_or(alone, |(from, to)| parameter_scale(value, from, to)),
        ]);
        scales
    }

    /// The cycle shrinks into a Hopf point, loses a species, or closes in on an equilibrium
    /// while the parameter stands still.
    fn collapses(&mut self, from: &[f64], to: &[f64]) -> bool {
        let (before, after) = (self.shape(from), self.shape(to));
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let last = to.len() - 1;

        let moved = (to[last] - from[last]).abs() / self.scales(to)[last];
        dot(&after, &after).sqrt() < VANISHED
            || dot(&before, &after) < 0.0
            || self.fades(to, 1e-6)
            || (moved < 1e-4 * (to[last - 1] - from[last - 1]) && self.lingers(to))
    }
}
