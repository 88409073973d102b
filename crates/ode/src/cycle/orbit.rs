//! The equations of multiple shooting, as a curve over a parameter.
//!
//! With nodes x₀ … x₁₁ and the flow φ, they are φ(xⱼ, τⱼ) = xⱼ₊₁ and a phase condition that keeps
//! the nodes from sliding along the cycle. Short segments keep unstable cycles well conditioned,
//! and run side by side in lanes. A density is represented by its logarithm, since in a large
//! cycle it spans many orders of magnitude.
//!
//! Each τⱼ is a twelfth of the period, except on a branch of cycles with fast jumps. As a jump moves
//! past the time of a node, that node would race along it, and every step would have to be tiny. So a
//! node that is fast changes its time rather than its place.

use std::f64::consts::TAU;

use limiar_model::Dynamics;
use limiar_stability::continuation::{Curve, Sample, parameter_scale};
use limiar_stability::{DMatrix, Spectrum};

use super::floquet::Transverse;
use super::mesh::{Mesh, NODES};
use super::segments::Segment;
use super::work::Work;
use super::{Accuracy, Shooting};

/// The least logarithm of a density, short of where numbers underflow.
const RAREST: f64 = -600.0;
/// The change in ln T, some 8000-fold, beyond which a branch is not followed.
const PERIOD_RANGE: f64 = 9.0;
/// A node is fast at this many times the speed that it would have on a circle of the cycle's size.
const FAST: f64 = 3.0;
/// More states than this share their weight in the length of a step, or many would mean short steps.
const FEW: f64 = 4.0;
/// Slopes serve for the points within this distance, if they are exact and if they are rough.
const SAME_SLOPES: [f64; 2] = [1e-7, 5e-5];
/// Between these distances rough slopes serve for the first step of Newton's method. A guess
/// that is nearer may need no second step, and must have its own tangent.
const LIKE_SLOPES: std::ops::Range<f64> = 0.01..0.05;

/// The unknowns are the states that are present at each node, the shifts of the nodes on a
/// branch, ln T, and the parameter.
pub(super) struct Orbit<'a> {
    pub shooting: &'a Shooting,
    pub work: &'a Work<'a>,
    /// Of the ends of the segments, and of their slopes.
    pub accuracy: Accuracy,
    pub slopes: Accuracy,
    pub parameters: Vec<f64>,
    /// The parameter that varies, if one does, and its range on a branch.
    pub varied: Option<usize>,
    pub range: Option<(f64, f64)>,
    present: Vec<usize>,
    is_logarithm: Vec<bool>,
    /// The size below which a state's changes are measured absolutely.
    pub floors: Vec<f64>,
    /// The last point whose slopes were integrated, with its segments.
    latest: Option<(Vec<f64>, Vec<Segment>)>,
}

impl<'a> Orbit<'a> {
    /// The curve through a cycle with roughly these nodes.
    pub fn near(
        shooting: &'a Shooting,
        work: &'a Work<'a>,
        parameters: &[f64],
        nodes: &[Vec<f64>],
        floors: &[f64],
    ) -> Self {
        let densities = shooting.system.densities(parameters);
        let is_absent = |i: usize| densities[i] && nodes.iter().all(|node| node[i] == 0.0);
        let is_positive = |i: usize| densities[i] && nodes.iter().all(|node| node[i] > 0.0);
        Self {
            shooting,
            work,
            accuracy: Accuracy::Fine,
            slopes: Accuracy::Fine,
            parameters: parameters.to_vec(),
            varied: None,
            range: None,
            present: (0..floors.len()).filter(|&i| !is_absent(i)).collect(),
            is_logarithm: (0..floors.len()).map(is_positive).collect(),
            floors: floors.to_vec(),
            latest: None,
        }
    }

    pub fn is_present(&self, state: usize) -> bool {
        self.present.binary_search(&state).is_ok()
    }

    /// The number of shifts among the unknowns.
    fn shifts(&self) -> usize {
        self.range.map_or(0, |_| NODES)
    }

    pub fn pack(&self, mesh: &Mesh, parameter: f64) -> Vec<f64> {
        let states = (mesh.nodes.iter())
            .flat_map(|node| self.present.iter().map(|&i| self.coordinate(i, node)));
        let shifts = mesh.shifts.into_iter().take(self.shifts());
        let rest = [libm::log(mesh.period), parameter];
        states.chain(shifts).chain(rest).collect()
    }

    /// The mesh of a point. The parameter is set.
    pub fn unpack(&mut self, point: &[f64]) -> Mesh {
        let (m, last) = (self.present.len(), point.len() - 1);
        if let Some(varied) = self.varied {
            self.parameters[varied] = point[last];
        }
        let node = |j: usize| {
            let mut node = vec![0.0; self.floors.len()];
            for (&i, &z) in self.present.iter().zip(&point[j * m..]) {
                node[i] = if self.is_logarithm[i] {
                    limiar_model::exp(z)
                } else {
                    z
                };
            }
            node
        };
        let period = limiar_model::exp(point[last - 1]);
        let mut mesh = Mesh::even((0..NODES).map(node).collect(), period);
        mesh.shifts[..self.shifts()].copy_from_slice(&point[m * NODES..last - 1]);
        mesh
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
        let changes = change.chunks(self.present.len());
        nodes.iter().zip(changes).map(displace).collect()
    }

    /// The range of each unknown, for states within `far` of 0 and a branch that began with `period`.
    pub fn bounds(&self, far: &[f64], period: f64) -> Vec<(f64, f64)> {
        let range = |&i: &usize| match self.is_logarithm[i] {
            true => (RAREST, libm::log(far[i])),
            false => (-far[i], far[i]),
        };
        let mut bounds = Vec::from_iter(self.present.iter().map(range)).repeat(NODES);
        bounds.extend(vec![(f64::MIN, f64::MAX); self.shifts()]);
        let [low, high] = [-PERIOD_RANGE, PERIOD_RANGE].map(|by| libm::log(period) + by);
        bounds.extend([(low, high)].into_iter().chain(self.range));
        bounds
    }

    /// The unknown z of a state x.
    fn coordinate(&self, i: usize, state: &[f64]) -> f64 {
        if self.is_logarithm[i] {
            libm::log(state[i])
        } else {
            state[i]
        }
    }

    /// dx/dz
    fn unit(&self, i: usize, state: &[f64]) -> f64 {
        if self.is_logarithm[i] { state[i] } else { 1.0 }
    }

    /// The size to measure each state's disturbances by, at each node.
    pub fn sizes(&self, mesh: &Mesh) -> Vec<Vec<f64>> {
        let size = |i: usize, node: &[f64]| match self.is_logarithm[i] {
            true => node[i],
            false => mesh.peak(i) + self.floors[i],
        };
        let sizes = |node: &Vec<f64>| (0..node.len()).map(|i| size(i, node)).collect();
        mesh.nodes.iter().map(sizes).collect()
    }

    pub fn rates(&self, state: &[f64]) -> Vec<f64> {
        self.shooting.system.rates(state, &self.parameters)
    }

    /// How far a point is from the last whose slopes were integrated.
    fn moved(&self, point: &[f64]) -> f64 {
        self.latest.as_ref().map_or(f64::INFINITY, |(latest, _)| {
            let changes = point.iter().zip(latest).zip(self.scales(point));
            changes
                .map(|((a, b), scale)| ((a - b) / scale).powi(2))
                .sum::<f64>()
                .sqrt()
        })
    }

    fn has_slopes(&self, point: &[f64]) -> bool {
        self.moved(point) <= SAME_SLOPES[usize::from(self.slopes == Accuracy::Rough)]
    }

    /// The segments of a point. Many states take one integration of their slopes for each cycle.
    fn linear_segments(
        &mut self,
        point: &[f64],
        mesh: &Mesh,
        is_guess: bool,
    ) -> Option<Vec<Segment>> {
        let is_rough = self.slopes == Accuracy::Rough;
        let will_do =
            self.has_slopes(point) || (is_guess && LIKE_SLOPES.contains(&self.moved(point)));
        if !(is_rough && will_do) {
            let unit = self.varied.map(|_| self.scales(point)[point.len() - 1]);
            self.latest = Some((point.to_vec(), self.segments(mesh, unit)?));
        }
        let mut segments = self.latest.as_ref()?.1.clone();
        if is_rough {
            self.end_exactly(mesh, &mut segments)?;
        }
        Some(segments)
    }

    /// How each segment carries the disturbances across the cycle.
    pub fn transverse(&mut self, point: &[f64]) -> Option<Transverse> {
        let mesh = self.unpack(point);
        let segments = self.segments(&mesh, None)?;
        Some(self.across(&mesh, &segments))
    }

    fn across(&self, mesh: &Mesh, segments: &[Segment]) -> Transverse {
        let maps = Vec::from_iter(segments.iter().map(|segment| &segment.by_start));
        let rates = Vec::from_iter(mesh.nodes.iter().map(|node| self.rates(node)));
        Transverse::new(&self.shooting.structure, &maps, &rates, &self.sizes(mesh))
    }

    /// Each unknown's departure from its mean over the nodes, in the units of the scales.
    pub fn shape(&self, point: &[f64]) -> Vec<f64> {
        let (m, scales) = (self.present.len(), self.scales(point));
        let mean = |k: usize| (0..NODES).map(|j| point[j * m + k]).sum::<f64>() / NODES as f64;
        (0..m * NODES)
            .map(|k| (point[k] - mean(k % m)) / scales[k])
            .collect()
    }

    /// The densities that stay below a share of their usual size all along the cycle.
    pub fn rare(&self, mesh: &Mesh, share: f64) -> Vec<usize> {
        let is_rare = |&i: &usize| self.is_logarithm[i] && mesh.peak(i) < share * self.floors[i];
        self.present.iter().copied().filter(is_rare).collect()
    }

    /// Whether a density is so rare at a node that it may underflow between two.
    pub fn nears_underflow(&self, mesh: &Mesh) -> bool {
        let is_rare =
            |node: &Vec<f64>, i: usize| self.is_logarithm[i] && libm::log(node[i]) < 0.7 * RAREST;
        (mesh.nodes.iter()).any(|node| self.present.iter().any(|&i| is_rare(node, i)))
    }

    /// How far each unknown of the nodes would move in a period, in the units of the scales.
    fn velocities(&mut self, point: &[f64]) -> Vec<f64> {
        let (mesh, scales) = (self.unpack(point), self.scales(point));
        let of_node = |node: &Vec<f64>| {
            let rates = self.rates(node);
            Vec::from_iter(
                self.present
                    .iter()
                    .map(|&i| mesh.period * rates[i] / self.unit(i, node)),
            )
        };
        let all = mesh.nodes.iter().flat_map(of_node);
        all.zip(scales)
            .map(|(velocity, scale)| velocity / scale)
            .collect()
    }

    /// Fills the rows below those of the segments, which keep a change δz from sliding along the
    /// cycle. Returns the residual of the last.
    ///
    /// With each node's velocity vⱼ, the phase condition is Σ vⱼ·δzⱼ = 0. A node that moves on by the
    /// phase σⱼ = vⱼ·δzⱼ/|vⱼ|² changes its shift by −κσⱼ, where κ is 0 unless the node is fast.
    fn place_nodes(&mut self, point: &[f64], guess: &[f64], matrix: &mut DMatrix<f64>) -> f64 {
        let (m, phase, scales) = (self.present.len(), matrix.nrows() - 1, self.scales(point));
        let size = self.shape(point).iter().map(|x| x * x).sum::<f64>() / NODES as f64;
        let mut anchor = guess;
        for (j, own) in self
            .velocities(point)
            .chunks(m)
            .take(self.shifts())
            .enumerate()
        {
            let square = own.iter().map(|v| v * v).sum::<f64>();
            let (row, kappa) = (m * NODES + j, square / (size * (FAST * TAU).powi(2)) - 1.0);
            matrix[(row, row)] = 1.0;
            for (k, velocity) in (j * m..).zip(own).filter(|_| kappa > 0.0) {
                matrix[(row, k)] = kappa * velocity / scales[k] / square;
                // The guess of a fast node may be heading quite another way.
                anchor = point;
            }
        }
        for ((k, velocity), scale) in self
            .velocities(anchor)
            .iter()
            .enumerate()
            .zip(self.scales(anchor))
        {
            matrix[(phase, k)] = velocity / scale;
        }
        (0..m * NODES)
            .map(|k| matrix[(phase, k)] * (point[k] - anchor[k]))
            .sum()
    }
}

impl Curve for Orbit<'_> {
    fn linearise(&mut self, point: &[f64], guess: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)> {
        let (m, last) = (self.present.len(), point.len() - 1);
        let (mesh, shifts) = (self.unpack(point), m * NODES);
        let segments = self.linear_segments(point, &mesh, point == guess)?;
        let mut residual = vec![0.0; last];
        let mut matrix = DMatrix::zeros(last, last + 1);
        for (j, segment) in segments.iter().enumerate() {
            let rates = self.rates(&segment.end);
            for (row, &i) in (j * m..).zip(&self.present) {
                let (next, unit) = ((row + m) % shifts, self.unit(i, &segment.end));
                residual[row] = self.coordinate(i, &segment.end) - point[next];
                for (column, &l) in (j * m..).zip(&self.present) {
                    matrix[(row, column)] =
                        segment.by_start[(i, l)] * self.unit(l, &mesh.nodes[j]) / unit;
                }
                matrix[(row, next)] = -1.0;
                let velocity = rates[i] / unit * mesh.period;
                if j < self.shifts() {
                    matrix[(row, shifts + j)] = -velocity;
                    matrix[(row, shifts + (j + 1) % NODES)] = velocity;
                }
                matrix[(row, last - 1)] = velocity * mesh.share(j);
                matrix[(row, last)] = segment.by_parameter[i] / unit;
            }
        }
        residual[last - 1] = self.place_nodes(point, guess, &mut matrix);
        Some((residual, matrix))
    }

    fn spectrum(&mut self, point: &[f64]) -> Spectrum {
        let maps = match self.latest.clone().filter(|_| self.has_slopes(point)) {
            Some((latest, segments)) => {
                let mesh = self.unpack(&latest);
                Some(self.across(&mesh, &segments))
            }
            None => self.transverse(point),
        };
        let spectrum = maps.and_then(|maps| maps.spectrum(self.slopes.of_multipliers()));
        spectrum.unwrap_or_else(|| Spectrum::of(&DMatrix::default(), Dynamics::Map, 0.0))
    }

    fn scales(&self, point: &[f64]) -> Vec<f64> {
        let (m, value) = (self.present.len(), point[point.len() - 1]);
        let share = (NODES as f64 * (m as f64 / FEW).max(1.0)).sqrt();
        let scale = |(k, &i): (usize, &usize)| {
            let values = || (0..NODES).map(|j| point[j * m + k]);
            let (low, high) = (
                values().fold(f64::MAX, f64::min),
                values().fold(f64::MIN, f64::max),
            );
            let rarity = || (libm::log(self.floors[i]) - high).max(0.0);
            match self.is_logarithm[i] {
                true => share * (1.0 + 0.5 * (high - low) + 0.5 * rarity()),
                false => share * (low.abs().max(high.abs()) + self.floors[i]),
            }
        };
        let mut scales = Vec::from_iter(self.present.iter().enumerate().map(scale)).repeat(NODES);
        scales.extend(vec![1.0; self.shifts() + 1]);
        let alone = if value == 0.0 { 1.0 } else { value.abs() };
        scales.push((self.range).map_or(alone, |(from, to)| parameter_scale(value, from, to)));
        scales
    }
}
