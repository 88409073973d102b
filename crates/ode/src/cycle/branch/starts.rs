//! The first cycle of an arc.

use std::f64::consts::TAU;

use limiar_stability::continuation::Sample;
use limiar_stability::{Bifurcation, BifurcationKind, Complex, DMatrix, Factors, modulus};

use super::arcs::TipId;
use super::follow::Lineage;
use super::{Continuation, CyclePoint, CycleRemark, TOLERANCE};
use crate::cycle::mesh::{Mesh, NODES};
use crate::cycle::orbit::Orbit;
use crate::cycle::{Accuracy, floquet};

/// The relative sizes tried for the first cycle at a Hopf point: small enough to be an ellipse,
/// and large enough to stand out from the integrator's error.
const FIRST_RADII: [f64; 4] = [0.02, 0.005, 0.001, 0.08];
/// Likewise for the gap between the two laps beyond a flip, and for a species that invades.
const FIRST_OFFSETS: [f64; 3] = [0.003, 0.0007, 0.02];

/// A place at which an arc may begin.
pub(super) enum Start<'a> {
    /// With its number among the junctions.
    Hopf(&'a Bifurcation, usize),
    /// A cycle at which another branches off, with its number among the junctions.
    Offshoot(Guess, BifurcationKind, usize),
    /// The cycle that an arc has ended on: one lap of it, or it without a species.
    Parent(Guess),
    /// The last cycle of an arc, on a fresh mesh, and the changes of ln T and the parameter there.
    Resume(Guess, [f64; 2], TipId),
    /// A run at this value from this state, perhaps to find what lies beyond a loose tip.
    Run(f64, Vec<f64>, Option<TipId>),
}

/// A cycle, roughly.
pub(super) struct Guess {
    pub value: f64,
    pub mesh: Mesh,
    pub lineage: Lineage,
}

impl<'a> Continuation<'a> {
    pub fn list_hopf_points(&mut self) {
        for hopf in &self.equilibria.bifurcations {
            let Some(frequency) = hopf
                .frequency
                .filter(|_| hopf.kind == BifurcationKind::Hopf)
            else {
                continue;
            };
            let junction = self.arcs.add_junction(CyclePoint {
                parameter: hopf.parameter,
                period: TAU / frequency,
                min: hopf.state.clone(),
                max: hopf.state.clone(),
                bifurcation: Some(hopf.kind),
            });
            // Without a cubic term the cycles are a family at one value, or too flat to start on.
            if hopf.coefficient.is_some_and(|cubic| cubic != 0.0) {
                self.starts.push_back(Start::Hopf(hopf, junction));
            }
        }
    }

    /// Whether other arcs have made a start needless since it was listed.
    pub fn is_done(&self, start: &Start) -> bool {
        match *start {
            Start::Hopf(_, junction) | Start::Offshoot(.., junction) => {
                self.arcs.has_reached(junction)
            }
            Start::Resume(.., tip) | Start::Run(.., Some(tip)) => !self.arcs.is_loose(tip),
            _ => false,
        }
    }

    /// Follows the arc that begins at a start, unless it is known.
    pub fn begin(&mut self, start: Start<'a>) -> Option<()> {
        match start {
            Start::Hopf(hopf, _) => {
                let followed = self.leave_hopf_point(hopf);
                // The cycles of a Hopf point at an end of the range may lie outside it.
                let is_inside = ![self.scan.from, self.scan.to].contains(&hopf.parameter);
                if followed.is_none() && is_inside {
                    self.remarks.push(CycleRemark::NotStarted(hopf.parameter));
                }
                followed
            }
            Start::Offshoot(guess, kind, _) => self.branch_off(guess, kind),
            Start::Parent(guess) => self.follow_guess(guess),
            Start::Resume(guess, heading, _) => {
                let mut orbit = self.orbit(guess.value, &guess.mesh, &guess.lineage);
                let point = orbit.pack(&guess.mesh, guess.value);
                let direction = [&vec![0.0; point.len() - 2][..], &heading].concat();
                let seed = Sample::correct(&mut orbit, &point, &direction, TOLERANCE)?;
                self.follow(orbit, seed, guess.lineage)
            }
            Start::Run(value, state, _) => self.follow_run(value, &state),
        }
    }

    pub fn at(&self, value: f64) -> Vec<f64> {
        let mut parameters = self.parameters.to_vec();
        parameters[self.scan.parameter] = value;
        parameters
    }

    fn orbit(&self, value: f64, mesh: &Mesh, lineage: &Lineage) -> Orbit<'a> {
        let (parameters, floors) = (self.at(value), &lineage.floors);
        let mut orbit = Orbit::near(self.shooting, self.work, &parameters, &mesh.nodes, floors);
        orbit.accuracy = Accuracy::Coarse;
        orbit.slopes = Accuracy::Coarse.for_slopes(floors.len());
        orbit.varied = Some(self.scan.parameter);
        orbit.range = Some((self.scan.from, self.scan.to));
        orbit
    }

    fn follow_new(&mut self, mut orbit: Orbit, seed: Sample, lineage: Lineage) -> Option<()> {
        match self.arcs.holds(&orbit.measure(&seed.point)?, None) {
            true => Some(()),
            false => self.follow(orbit, seed, lineage),
        }
    }

    pub fn follow_guess(&mut self, guess: Guess) -> Option<()> {
        let mut orbit = self.orbit(guess.value, &guess.mesh, &guess.lineage);
        let seed = orbit.correct(&orbit.pack(&guess.mesh, guess.value), TOLERANCE)?;
        self.follow_new(orbit, seed, guess.lineage)
    }

    /// Follows the branch that leaves a bifurcation at `value`. `mesh` guesses its cycle at some
    /// distance, and the branch heads there from the share `inner` of that distance.
    fn leave(
        &mut self,
        value: f64,
        mesh: &dyn Fn(f64) -> Mesh,
        (distances, inner): (&[f64], f64),
        lineage: Lineage,
    ) -> Option<()> {
        let mut orbit = self.orbit(value, &mesh(distances[0]), &lineage);
        let seed = distances.iter().find_map(|&distance| {
            let [guess, behind] = [1.0, inner].map(|by| orbit.pack(&mesh(by * distance), value));
            let outward = Vec::from_iter(guess.iter().zip(behind).map(|(a, b)| a - b));
            Sample::correct(&mut orbit, &guess, &outward, TOLERANCE)
                .filter(|seed| (self.scan.from..=self.scan.to).contains(&seed.parameter()))
        })?;
        self.follow_new(orbit, seed, lineage)
    }

    /// Near a Hopf point the cycle is x + ε Re(q e^{iωt}).
    fn leave_hopf_point(&mut self, hopf: &Bifurcation) -> Option<()> {
        let period = TAU / hopf.frequency?;
        let densities = self.shooting.system.densities(&self.at(hopf.parameter));
        let floor = |(i, extent): (usize, &f64)| match hopf.state[i].abs() {
            size if densities[i] && size > 0.0 => size,
            size => size.max(0.1 * extent),
        };
        let floors: Vec<f64> = self.extents.iter().enumerate().map(floor).collect();
        let reach = (hopf.mode.iter().zip(&floors))
            .fold(0.0, |most, (q, floor)| (modulus(*q) / floor).max(most));
        let ring = |radius: f64| {
            let node = |j: usize| {
                let (sine, cosine) = libm::sincos(TAU * j as f64 / NODES as f64);
                let turn = Complex::new(cosine, sine) * radius / reach;
                let state = |i: usize| match densities[i] && hopf.state[i] == 0.0 {
                    true => 0.0,
                    false => hopf.state[i] + (hopf.mode[i] * turn).re,
                };
                (0..densities.len()).map(state).collect()
            };
            Mesh::even((0..NODES).map(node).collect(), period)
        };
        let lineage = Lineage::new(floors, period);
        self.leave(hopf.parameter, &ring, (&FIRST_RADII, 0.0), lineage)
    }

    /// Beyond a flip the cycle is two laps of the old one, apart by the disturbance whose multiplier
    /// is −1. Beyond an invasion it is the old one with the absent species' disturbance of multiplier 1.
    fn branch_off(&mut self, guess: Guess, kind: BifurcationKind) -> Option<()> {
        let (is_flip, mut lineage) = (kind == BifurcationKind::Flip, guess.lineage);
        let orbit = self.orbit(guess.value, &guess.mesh, &lineage);
        let (segments, sizes) = (orbit.segments(&guess.mesh, None)?, orbit.sizes(&guess.mesh));
        let n = lineage.floors.len();
        let moves = |i: usize| orbit.is_present(i) == is_flip;
        let restricted = |map: &DMatrix<f64>| {
            DMatrix::from_fn(n, n, |i, k| {
                if moves(i) && moves(k) {
                    map[(i, k)]
                } else {
                    0.0
                }
            })
        };
        let maps = Vec::from_iter(segments.iter().map(|segment| restricted(&segment.by_start)));

        // Inverse iteration, from just beside the multiplier.
        let mut shifted = floquet::monodromy(maps.iter().cloned());
        (0..n).for_each(|i| shifted[(i, i)] -= if is_flip { -1.000_001 } else { 1.000_001 });
        let factors = Factors::new(shifted, &sizes[0])?;
        let first =
            Vec::from_iter((0..n).map(|i| f64::from(moves(i)) * sizes[0][i] / (i + 1) as f64));
        let mut changes = vec![factors.solve(&factors.solve(&first)?)?];
        let relative =
            |changes: &[Vec<f64>], j: usize, i: usize| changes[j][i].abs() / sizes[j % NODES][i];
        let largest = (0..n).map(|i| relative(&changes, 0, i)).fold(0.0, f64::max);
        // The other absent species stay so.
        for i in 0..n {
            changes[0][i] *= f64::from(is_flip || relative(&changes, 0, i) > 1e-6 * largest);
        }
        for j in 0..2 * NODES - 1 {
            let carried = |i: usize| {
                (0..n)
                    .map(|k| maps[j % NODES][(i, k)] * changes[j][k])
                    .sum()
            };
            changes.push((0..n).map(carried).collect());
        }
        let all = (0..NODES).flat_map(|j| (0..n).map(move |i| (j, i)));
        let reach = all
            .map(|(j, i)| relative(&changes, j, i))
            .fold(0.0, f64::max);
        let mesh = |offset: f64| {
            let mut mesh = if is_flip {
                guess.mesh.doubled()
            } else {
                guess.mesh.clone()
            };
            for (j, node) in mesh.nodes.iter_mut().enumerate() {
                for (i, x) in node.iter_mut().enumerate() {
                    let change = if is_flip {
                        changes[2 * j][i]
                    } else {
                        changes[j][i].abs()
                    };
                    *x += offset * change / reach;
                }
            }
            mesh
        };
        if !reach.is_normal() {
            return None;
        }
        if is_flip {
            (lineage.laps, lineage.period) = (2 * lineage.laps, 2.0 * lineage.period);
        }
        self.leave(guess.value, &mesh, (&FIRST_OFFSETS, 0.5), lineage)
    }
}
