//! The branches of cycles in a bifurcation diagram.

use std::f64::consts::TAU;

use limiar_stability::continuation::{End, Limits, Sample, Trace, parameter_scale};
use limiar_stability::{Bifurcation, BifurcationKind, Complex, Diagram, Scan, modulus};

use super::orbit::{NODES, Orbit};
use super::{Accuracy, Shooting};

/// The most branches of cycles in one diagram.
const MAX_CURVES: usize = 24;
/// The relative sizes tried for the first cycle at a Hopf point: small enough to be an ellipse,
/// and large enough to stand out from the integrator's error.
const FIRST_RADII: [f64; 4] = [0.02, 0.005, 0.001, 0.08];
/// The runs from the start that look for a cycle, and the steps of each. Chaos would use them all.
const RUNS: (usize, u64) = (4, 30_000);
/// The accuracy of a cycle on a branch, well above that of the integration.
const TOLERANCE: f64 = 1e-7;
/// A parameter that changes at less than this pace along a branch stands still.
const UPRIGHT: f64 = 1e-4;
/// A cycle below this relative size may be beside a Hopf point, if it matches it to `SAME_HOPF`.
const SMALL: f64 = 0.03;
const SAME_HOPF: f64 = 0.1;

/// One cycle of a branch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CyclePoint {
    /// The value of the parameter.
    pub parameter: f64,
    /// Its period.
    pub period: f64,
    /// Each state's least value.
    pub min: Vec<f64>,
    /// Each state's greatest value.
    pub max: Vec<f64>,
    /// The bifurcation that it is, if any.
    pub bifurcation: Option<BifurcationKind>,
}

/// A piece of a branch of cycles, from one bifurcation or end to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleBranch {
    /// The pieces of one curve share this number.
    pub curve: usize,
    /// Whether its cycles are stable.
    pub is_stable: bool,
    /// In order along it.
    pub points: Vec<CyclePoint>,
}

/// Why a branch of cycles ends inside the range, with the parameter's value there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CycleRemark {
    /// The period grows without bound, as the cycle closes in on one or more equilibria.
    Homoclinic(f64),
    /// It could not be followed further.
    Lost(f64),
    /// No cycle could be found beside this Hopf point.
    NotStarted(f64),
}

/// The cycles over a range of one parameter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CycleDiagram {
    /// The pieces of the branches.
    pub branches: Vec<CycleBranch>,
    /// Where branches end.
    pub remarks: Vec<CycleRemark>,
}

struct Continuation<'a> {
    shooting: &'a Shooting,
    parameters: &'a [f64],
    scan: &'a Scan,
    equilibria: &'a Diagram,
    /// The Hopf points that no branch has reached yet.
    open: Vec<&'a Bifurcation>,
    curves: usize,
    found: CycleDiagram,
}

impl Shooting {
    /// Follows the cycle from each Hopf point of a diagram. Where that leaves a stretch of the
    /// range without an attractor, it also follows the cycle that the model's start leads to.
    pub fn diagram(&self, parameters: &[f64], scan: &Scan, equilibria: &Diagram) -> CycleDiagram {
        let is_hopf = |point: &&Bifurcation| point.kind == BifurcationKind::Hopf;
        let mut continuation = Continuation {
            shooting: self,
            parameters,
            scan,
            equilibria,
            open: equilibria
                .bifurcations
                .iter()
                .rev()
                .filter(is_hopf)
                .collect(),
            curves: 0,
            found: CycleDiagram::default(),
        };
        while let Some(hopf) = continuation.open.pop() {
            // Without a cubic term the cycles are a family at one value, or too flat to start on.
            let is_flat = hopf
                .coefficient
                .is_none_or(|coefficient| coefficient == 0.0);
            // The cycles of a Hopf point at an end of the range may lie outside it.
            let is_at_end = [scan.from, scan.to].contains(&hopf.parameter);
            if !is_flat && continuation.start_at(hopf).is_none() && !is_at_end {
                continuation
                    .found
                    .remarks
                    .push(CycleRemark::NotStarted(hopf.parameter));
            }
        }
        let mut tried: Vec<f64> = Vec::new();
        while let Some(value) = continuation.gap(&tried).filter(|_| tried.len() < RUNS.0) {
            tried.push(value);
            continuation.start_from_course(value);
        }
        continuation.found
    }
}

impl<'a> Continuation<'a> {
    fn at(&self, value: f64) -> Vec<f64> {
        let mut parameters = self.parameters.to_vec();
        parameters[self.scan.parameter] = value;
        parameters
    }

    fn extents(&self) -> impl Iterator<Item = f64> {
        let extent =
            |(low, high): &(f64, f64)| Some(low.abs().max(high.abs())).filter(|&size| size > 0.0);
        self.equilibria
            .bounds
            .iter()
            .map(move |bounds| extent(bounds).unwrap_or(1.0))
    }

    fn orbit(&self, value: f64, nodes: &[Vec<f64>], period: f64, floors: &[f64]) -> Orbit<'a> {
        let mut orbit = Orbit::near(self.shooting, &self.at(value), nodes, floors);
        (orbit.accuracy, orbit.first_period) = (Accuracy::Coarse, period);
        (orbit.varied, orbit.range) = (
            Some(self.scan.parameter),
            Some((self.scan.from, self.scan.to)),
        );
        orbit
    }

    /// Near a Hopf point the cycle is x + ε Re(q e^{iωt}).
    fn start_at(&mut self, hopf: &'a Bifurcation) -> Option<()> {
        let period = TAU / hopf.frequency?;
        let densities = self.shooting.system.densities(&self.at(hopf.parameter));
        let floor = |(i, extent): (usize, f64)| match hopf.state[i].abs() {
            size if densities[i] && size > 0.0 => size,
            size => size.max(0.1 * extent),
        };
        let floors: Vec<f64> = self.extents().enumerate().map(floor).collect();
        let reach = (hopf.mode.iter().zip(&floors))
            .fold(0.0, |most, (q, floor)| (modulus(*q) / floor).max(most));
        let ring = |radius: f64| -> Vec<Vec<f64>> {
            let node = |j: usize| {
                let (sine, cosine) = libm::sincos(TAU * j as f64 / NODES as f64);
                let turn = Complex::new(cosine, sine) * radius / reach;
                let state = |i: usize| match densities[i] && hopf.state[i] == 0.0 {
                    true => 0.0,
                    false => hopf.state[i] + (hopf.mode[i] * turn).re,
                };
                (0..floors.len()).map(state).collect()
            };
            (0..NODES).map(node).collect()
        };
        let mut orbit = self.orbit(hopf.parameter, &ring(FIRST_RADII[0]), period, &floors);
        let centre = orbit.pack(&ring(0.0), period, hopf.parameter);
        let seed = FIRST_RADII.into_iter().find_map(|radius| {
            let guess = orbit.pack(&ring(radius), period, hopf.parameter);
            let outward: Vec<f64> = guess.iter().zip(&centre).map(|(a, b)| a - b).collect();
            Sample::correct(&mut orbit, &guess, &outward, TOLERANCE)
                .filter(|seed| (self.scan.from..=self.scan.to).contains(&seed.parameter()))
        })?;
        self.open.push(hopf);
        let followed = self.follow(orbit, seed);
        self.open.retain(|other| !std::ptr::eq(*other, hopf));
        followed
    }

    /// The middle of the widest stretch that has equilibria but nothing stable, between the
    /// values that were tried.
    fn gap(&self, tried: &[f64]) -> Option<f64> {
        let span = |values: Vec<f64>| {
            (
                values.iter().copied().fold(f64::MAX, f64::min),
                values.into_iter().fold(f64::MIN, f64::max),
            )
        };
        let rests = self
            .equilibria
            .branches
            .iter()
            .filter(|branch| branch.is_stable);
        let cycles = self.found.branches.iter().filter(|branch| branch.is_stable);
        let mut covered: Vec<(f64, f64)> = (rests
            .map(|branch| span(branch.points.iter().map(|p| p.0).collect())))
        .chain(cycles.map(|branch| span(branch.points.iter().map(|p| p.parameter).collect())))
        .chain(
            tried
                .iter()
                .chain([&self.scan.to])
                .map(|&value| (value, value)),
        )
        .collect();
        covered.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut reached, mut widest) = (
            self.scan.from,
            (0.01 * (self.scan.to - self.scan.from), None),
        );
        // Just off the middle, which is often a special value.
        for (low, high) in covered {
            if low - reached > widest.0 {
                widest = (low - reached, Some(reached + 0.493 * (low - reached)));
            }
            reached = reached.max(high);
        }
        widest
            .1
            .filter(|_| self.equilibria.bounds.len() > 1 && !self.equilibria.branches.is_empty())
    }

    fn start_from_course(&mut self, value: f64) -> Option<()> {
        let parameters = self.at(value);
        let start = self.shooting.system.model().start(&parameters);
        let cycle = self
            .shooting
            .find_from(&parameters, &start, RUNS.1)
            .ok()
            .filter(|cycle| cycle.is_stable)?;
        let floor = |(i, extent): (usize, f64)| cycle.size(i).map_or(extent, |size| 0.3 * size);
        let floors: Vec<f64> = self.extents().enumerate().map(floor).collect();
        let mut orbit = self.orbit(value, &cycle.nodes, cycle.period, &floors);
        let guess = orbit.pack(&cycle.nodes, cycle.period, value);
        let seed = orbit.correct(&guess, TOLERANCE)?;
        self.open = self
            .equilibria
            .bifurcations
            .iter()
            .filter(|point| point.kind == BifurcationKind::Hopf)
            .collect();
        self.follow(orbit, seed)
    }

    fn follow(&mut self, mut orbit: Orbit, seed: Sample) -> Option<()> {
        if self.curves == MAX_CURVES {
            return None;
        }
        let nodes = orbit.unpack(&seed.point).0;
        let far = |(i, extent): (usize, f64)| {
            1e3 * nodes
                .iter()
                .fold(extent, |far, node| node[i].abs().max(far))
        };
        let limits =
            Limits::coarse(orbit.bounds(&self.extents().enumerate().map(far).collect::<Vec<_>>()));
        let trace = Trace::through(&mut orbit, seed, &limits);
        let mut crossings = trace.crossings(&mut orbit);
        // In a canard explosion the parameter stands too still to show that the branch turns.
        for crossing in &mut crossings {
            if crossing.kind == Some(BifurcationKind::BranchPoint) && crossing.pace < UPRIGHT {
                crossing.kind = Some(BifurcationKind::Fold);
            }
        }
        let mut pieces = Vec::new();
        for stretch in trace.stretches(&orbit, &crossings) {
            let measure = |point: &Vec<f64>| {
                let (nodes, period) = orbit.unpack(point);
                let [min, max, _] =
                    self.shooting
                        .statistics(orbit.accuracy, &orbit.parameters, &nodes, period)?;
                let crossing = crossings.iter().find(|crossing| crossing.point == *point);
                Some(CyclePoint {
                    parameter: point[point.len() - 1],
                    period,
                    min,
                    max,
                    bifurcation: crossing.and_then(|crossing| crossing.kind),
                })
            };
            let points: Vec<CyclePoint> = stretch.points.iter().filter_map(measure).collect();
            pieces.extend((!points.is_empty()).then_some(CycleBranch {
                curve: self.curves,
                is_stable: stretch.is_stable,
                points,
            }));
        }
        self.finish(&mut orbit, &trace, &mut pieces)?;
        self.found.branches.extend(pieces);
        self.curves += 1;
        Some(())
    }

    /// Joins each end of a curve to the Hopf point that it has reached, or says why it ends.
    fn finish(
        &mut self,
        orbit: &mut Orbit,
        trace: &Trace,
        pieces: &mut [CycleBranch],
    ) -> Option<()> {
        let last = pieces.len().checked_sub(1)?;
        for (side, piece) in [0, last].into_iter().enumerate() {
            let sample = &trace.samples[side * (trace.samples.len() - 1)];
            let (value, points) = (sample.parameter(), &mut pieces[piece].points);
            let is_small = orbit
                .shape(&sample.point)
                .iter()
                .map(|x| x * x)
                .sum::<f64>()
                .sqrt()
                < SMALL;
            match trace.ends[side] {
                End::Closed => {}
                End::Bound(k) if k + 1 == sample.point.len() => {}
                _ if is_small
                    && let Some(hopf) = self.reached(&points[side * (points.len() - 1)]) =>
                {
                    points.insert(side * points.len(), hopf);
                }
                End::Collapsed if is_small || orbit.fades(&sample.point, 1e-4) => {}
                end if end == End::Collapsed || orbit.lingers(&sample.point) => {
                    self.found.remarks.push(CycleRemark::Homoclinic(value))
                }

                _ => self.found.remarks.push(CycleRemark::Lost(value)),
            }
        }
        Some(())
    }

    /// The Hopf point that a small cycle surrounds, as a cycle of no size.
    fn reached(&mut self, cycle: &CyclePoint) -> Option<CyclePoint> {
        let reach = parameter_scale(cycle.parameter, self.scan.from, self.scan.to);
        let extents: Vec<f64> = self.extents().collect();
        let gap = |hopf: &Bifurcation| {
            let offset =
                |i: usize| (hopf.state[i] - 0.5 * (cycle.min[i] + cycle.max[i])).abs() / extents[i];
            let period = hopf.frequency.map_or(1.0, |frequency| {
                (frequency * cycle.period / TAU - 1.0).abs()
            });
            (0..extents.len()).map(offset).sum::<f64>()
                + period
                + (hopf.parameter - cycle.parameter).abs() / reach
        };
        let near = (0..self.open.len()).filter(|&k| gap(self.open[k]) < SAME_HOPF);
        let hopf = self
            .open
            .remove(near.min_by(|&a, &b| gap(self.open[a]).total_cmp(&gap(self.open[b])))?);
        Some(CyclePoint {
            parameter: hopf.parameter,
            period: TAU / hopf.frequency?,
            min: hopf.state.clone(),
            max: hopf.state.clone(),
            bifurcation: Some(BifurcationKind::Hopf),
        })
    }
}
