//! From a course that nearly returns to the exact cycle beside it.

use limiar_stability::continuation::Curve;
use limiar_stability::modulus;

use super::mesh::{Mesh, NODES};
use super::orbit::Orbit;
use super::work::Work;
use super::{Accuracy, Cycle, Shooting};

/// Newton's method has left the course if the cycle shrinks to `SHRUNK` of the guess, which is
/// an equilibrium, or a node moves by more than `STRAYED` of its scale.
const SHRUNK: f64 = 0.01;
const STRAYED: f64 = 0.5;
/// Two laps that agree to this share of the cycle's extent are one, far above the nodes' error.
const SAME_LAP: f64 = 1e-6;

/// Why a return leads to no attracting cycle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Miss {
    /// Shooting finds none, as on a spiral into an equilibrium.
    NoCycle,
    /// The cycle is unstable. An earlier return may still belong to a stable one.
    Unstable,
}

/// A course that has come back near an earlier point.
pub(super) struct Return<'a> {
    shooting: &'a Shooting,
    work: &'a Work<'a>,
    parameters: &'a [f64],
    /// The size that each state's changes are measured against.
    floors: Vec<f64>,
    /// The species that were never there, and so cannot invade.
    absent: usize,
}

impl<'a> Return<'a> {
    /// `sizes` are the states' greatest magnitudes of late, and `peaks` those of the whole run.
    pub fn new(
        shooting: &'a Shooting,
        work: &'a Work<'a>,
        parameters: &'a [f64],
        sizes: &[f64],
        peaks: &[f64],
    ) -> Self {
        let floor = |(size, &peak): (&f64, &f64)| {
            if peak > 0.0 {
                size.max(1e-6 * peak)
            } else {
                1.0
            }
        };
        Self {
            shooting,
            work,
            parameters,
            floors: sizes.iter().zip(peaks).map(floor).collect(),
            absent: peaks.iter().filter(|&&peak| peak == 0.0).count(),
        }
    }

    /// The attracting or neutral cycle, if the course returns to `start` after about `period`.
    pub fn close(&self, start: &[f64], period: f64) -> Result<Cycle, Miss> {
        let (mut nodes, period) = self.lap(start, period).ok_or(Miss::NoCycle)?;
        let distance = |state: &Vec<f64>| {
            let offset = difference(state, start);
            self.dot(&offset, &offset).sqrt()
        };
        let gap = nodes.pop().as_ref().map_or(0.0, distance);
        let extent = nodes.iter().map(distance).fold(0.0, f64::max);

        let mut orbit = Orbit::near(
            self.shooting,
            self.work,
            self.parameters,
            &nodes,
            &self.floors,
        );
        let mut mesh = Mesh::even(nodes, period);
        let mut point = orbit.pack(&mesh, 0.0);
        orbit.slopes = Accuracy::Fine.for_slopes(start.len());
        // One of a family of closed orbits is closed already, and shooting could not choose.
        let is_neutral = gap < 1e-8 * extent
            && (orbit.spectrum(&point).values().iter())
                .any(|value| modulus(value - 1.0) < 10.0 * orbit.slopes.of_multipliers());
        if !is_neutral {
            point = self.shoot(&mut orbit, &point)?;
            mesh = orbit.unpack(&point);
        }
        if let Some(period) = self.shorter_period(&mesh.nodes, mesh.period, extent) {
            return self.close(&mesh.nodes[0], period);
        }

        let statistics = (self.shooting).statistics(Accuracy::Fine, self.parameters, &mesh);
        let [min, max, mean] = statistics.ok_or(Miss::NoCycle)?;
        orbit.slopes = Accuracy::Fine;
        let maps = orbit.transverse(&point).ok_or(Miss::NoCycle)?;
        let spectrum = maps.spectrum(Accuracy::Fine.of_multipliers());
        Ok(Cycle {
            period: mesh.period,
            min,
            max,
            mean,
            multipliers: maps.multipliers().ok_or(Miss::NoCycle)?,
            is_stable: !is_neutral && spectrum.is_some_and(|spectrum| spectrum.is_stable()),
            is_isolated: !is_neutral,
            nodes: mesh.nodes,
        })
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        let terms = a.iter().zip(b).zip(&self.floors);
        terms.map(|((a, b), floor)| a / floor * b / floor).sum()
    }

    /// The nodes and the end of one lap from `start`, and its duration, which Newton's method
    /// adjusts until the end is abreast of the start.
    fn lap(&self, start: &[f64], mut period: f64) -> Option<(Vec<Vec<f64>>, f64)> {
        let nodes_over = |period: f64| {
            let times: Vec<f64> = (0..=NODES)
                .map(|j| period * j as f64 / NODES as f64)
                .collect();
            Some(self.shooting.sample(self.parameters, start, &times))
                .filter(|nodes| nodes.len() > NODES)
        };
        let rates = |state: &[f64]| self.shooting.system.rates(state, self.parameters);
        let (heading, mut nodes) = (rates(start), nodes_over(period)?);
        for _ in 0..4 {
            let end = &nodes[NODES];
            let delay =
                self.dot(&difference(end, start), &heading) / self.dot(&rates(end), &heading);
            if !(1e-12 * period..0.1 * period).contains(&delay.abs()) {
                break;
            }
            period -= delay;
            nodes = nodes_over(period)?;
        }
        Some((nodes, period))
    }

    /// The solution of the shooting equations, if it is near the guess and attracts.
    fn shoot(&self, orbit: &mut Orbit, guess: &[f64]) -> Result<Vec<f64>, Miss> {
        let found = orbit.correct(guess, 1e-9).ok_or(Miss::NoCycle)?;
        let size =
            |point: &[f64]| (orbit.shape(point).iter()).fold(0.0, |size, x| x.abs().max(size));
        let moves = difference(&found.point, guess)
            .into_iter()
            .zip(orbit.scales(guess));
        let moved = moves.fold(0.0, |most, (change, scale)| {
            (change / scale).abs().max(most)
        });
        if size(&found.point) < SHRUNK * size(guess) || moved > STRAYED {
            Err(Miss::NoCycle)
        } else if found.spectrum.unstable() > self.absent {
            Err(Miss::Unstable)
        } else {
            Ok(found.point)
        }
    }

    /// The period of one lap, if these nodes go round several times.
    fn shorter_period(&self, nodes: &[Vec<f64>], period: f64, extent: f64) -> Option<f64> {
        let (first, times) = (
            &nodes[0],
            [8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0].map(|laps| period / laps),
        );
        let size = |i: usize| match nodes.iter().all(|node| node[i] > 0.0) {
            true => first[i],
            false => first[i].abs() + self.floors[i],
        };
        let repeats = |state: &Vec<f64>| {
            (0..first.len()).all(|i| (state[i] - first[i]).abs() <= SAME_LAP * extent * size(i))
        };
        let states = self.shooting.sample(self.parameters, first, &times);
        states.iter().position(repeats).map(|k| times[k])
    }
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
