//! One arc of a branch: how far it goes, and why it ends.

use limiar_stability::continuation::{Curve, End, Limits, Sample, Trace};
use limiar_stability::{BifurcationKind, DMatrix, Spectrum};

use super::arcs::{Arc, Arcs, Tip};
use super::pieces::{Junction, pieces};
use super::starts::{Guess, Start};
use super::{ARC_STEPS, Continuation, CyclePoint, TOLERANCE, UPRIGHT};
use crate::cycle::mesh::{Mesh, NODES};
use crate::cycle::orbit::Orbit;

/// A cycle of this relative size is lost in the error of its nodes, and so is the gap between two laps.
const VANISHED: f64 = 0.003;
const ONE_LAP: f64 = 3e-4;
/// Below this relative size a cycle may be beside a Hopf point, and a gap beside a flip.
pub(super) const SMALL: f64 = 0.03;
/// A species has gone at the first share of its usual size, and may be going at the second.
pub(super) const GONE: [f64; 2] = [1e-6, 1e-3];
/// A node rests if a whole period at its speed would move it by less than this share of the cycle.
pub(super) const RESTING: f64 = 0.02;
/// The parameter's change for each unit of length where it stands still.
/// Disturbances then grow ten million-fold along a part of the
/// cycle, which may leave the multipliers to the integrator's error.
const STILL: f64 = 1e-7;
/// An upright branch has come to a canard once it takes steps this short, so many in a row.
const CRAWLING: (f64, usize) = (1e-3, 20);
/// A mesh is renewed once a segment has shrunk to this share of an even one.
const SQUEEZED: f64 = 0.05;
/// Doubled cycles are followed from a cycle that is stable over this share of the range. They are
/// stable over about a fifth as much, and a chaotic model has narrower ones without end.
const NARROW: f64 = 0.02;

/// What the arcs of one branch have in common.
#[derive(Clone)]
pub(super) struct Lineage {
    pub floors: Vec<f64>,
    /// The period at which the branch was first met.
    pub period: f64,
    /// The laps in that period, after the doublings that led to it.
    pub laps: usize,
}

impl Lineage {
    pub fn new(floors: Vec<f64>, period: f64) -> Self {
        Self {
            floors,
            period,
            laps: 1,
        }
    }
}

/// Why an arc goes no further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// The cycle shrinks to a point, closes after half its period, or loses a species.
    Degenerates,
    /// The period grows without bound.
    Endless,
    /// The parameter stands still.
    Stands,
    /// Two nodes have come together.
    Squeezed,
    /// A state or the period leaves its bounds.
    Escapes,
    /// It has used its share of the work.
    Waits,
    Lost,
    /// It comes to cycles that are known: of another arc, or its own first.
    Known,
    Closed,
}

/// The shooting equations, with an eye on the reasons to stop.
struct Follower<'a, 'b> {
    orbit: Orbit<'a>,
    arcs: &'b Arcs,
    first: (Vec<f64>, CyclePoint),
    first_period: f64,
    /// The end of the last step over which the parameter stood still.
    stood: Vec<f64>,
    /// The short, upright steps in a row.
    crawled: usize,
    /// The last solution before each stop.
    stops: Vec<(Vec<f64>, Stop)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Whether a vector passes through 0 in a step, or shrinks to `least`.
fn vanishes(before: &[f64], after: &[f64], least: f64) -> bool {
    dot(before, after) < 0.0 || length(after) < least.min(length(before))
}

/// The parameter's change for each unit of ln T below which a period that has grown by some factor
/// is taken to grow without bound. Beside an equilibrium that is not hyperbolic it does so slowly.
pub(super) fn endless(growth: f64) -> f64 {
    match growth > 2.0 {
        true => UPRIGHT * (growth / 20.0).powi(2).clamp(1.0, 200.0),
        false => 0.0,
    }
}

impl Orbit<'_> {
    /// The period and the extremes of a solution.
    pub(super) fn measure(&mut self, point: &[f64]) -> Option<CyclePoint> {
        let mesh = self.unpack(point);
        let [min, max, _] = self
            .shooting
            .statistics(self.accuracy, &self.parameters, &mesh)?;
        Some(CyclePoint {
            parameter: point[point.len() - 1],
            period: mesh.period,
            min,
            max,
            bifurcation: None,
        })
    }

    /// The gap between the two halves of the period, which closes at a flip.
    pub(super) fn split(&mut self, point: &[f64]) -> Option<Vec<f64>> {
        let mesh = self.unpack(point);
        let even = self.shooting.respace(&self.parameters, &mesh, 1.0)?;
        let shape = self.shape(&self.pack(&even, 0.0));
        let (first, second) = shape.split_at(shape.len() / 2);
        Some(first.iter().zip(second).map(|(a, b)| a - b).collect())
    }

    /// Whether the cycle all but stops beside an equilibrium.
    pub(super) fn lingers(&self, mesh: &Mesh) -> bool {
        let Some([min, max, _]) = self
            .shooting
            .statistics(self.accuracy, &self.parameters, mesh)
        else {
            return false;
        };
        let extent = |i: usize| max[i] - min[i] + 1e-6 * self.floors[i];
        mesh.nodes.iter().any(|node| {
            let mut rates = self.rates(node).into_iter().enumerate();
            rates.all(|(i, rate)| rate.abs() * mesh.period <= RESTING * extent(i))
        })
    }
}

impl Follower<'_, '_> {
    fn stop(&mut self, from: &[f64], to: &[f64]) -> Option<Stop> {
        let (orbit, last) = (&mut self.orbit, to.len() - 1);
        let splits = orbit.split(from).zip(orbit.split(to));
        let peaks = orbit.unpack(from);
        let mesh = orbit.unpack(to);
        if vanishes(&orbit.shape(from), &orbit.shape(to), VANISHED)
            || splits.is_some_and(|(a, b)| length(&a) < 3.0 * SMALL && vanishes(&a, &b, ONE_LAP))
            || (orbit.rare(&mesh, GONE[0]).iter()).any(|&i| mesh.peak(i) < peaks.peak(i))
        {
            return Some(Stop::Degenerates);
        }
        let scales = orbit.scales(to);
        let step = Vec::from_iter((0..=last).map(|k| (to[k] - from[k]) / scales[k]));
        let pace = step[last].abs() / step[last - 1];
        if (0.0..endless(mesh.period / self.first_period)).contains(&pace) && orbit.lingers(&mesh) {
            return Some(Stop::Endless);
        }
        // One step may lie evenly across a fold, but not two in a row.
        if step[last].abs() < STILL * length(&step) {
            let is_exact = orbit.slopes == orbit.accuracy;
            if self.stood == from
                && !(is_exact && orbit.transverse(to).is_some_and(|maps| maps.is_mild()))
            {
                return Some(Stop::Stands);
            }
            self.stood = to.to_vec();
        }
        let crawls = step[last].abs() < UPRIGHT * length(&step) && length(&step) < CRAWLING.0;
        self.crawled = if crawls { self.crawled + 1 } else { 0 };
        if self.crawled > CRAWLING.1 {
            self.crawled = 0;
            return Some(Stop::Stands);
        }
        if (0..NODES).any(|j| mesh.share(j) * (NODES as f64) < SQUEEZED) {
            return Some(Stop::Squeezed);
        }

        // The parameter and the period rule out most cycles, and the extremes take an integration.
        let place = |point: &[f64]| [point[last], limiar_model::exp(point[last - 1])];
        let own = [self.first.1.parameter, self.first.1.period];
        let may_close = from != self.first.0 && self.arcs.may_pass(place(from), place(to), own);
        if !may_close && !self.arcs.may_hold(place(to)) {
            return None;
        }
        let (before, after) = (orbit.measure(from)?, orbit.measure(to)?);
        match may_close && self.arcs.passes(&before, &after, &self.first.1) {
            true => Some(Stop::Closed),
            false => self
                .arcs
                .holds(&after, Some(&before))
                .then_some(Stop::Known),
        }
    }
}

impl Curve for Follower<'_, '_> {
    fn linearise(&mut self, point: &[f64], anchor: &[f64]) -> Option<(Vec<f64>, DMatrix<f64>)> {
        self.orbit.linearise(point, anchor)
    }

    fn spectrum(&mut self, point: &[f64]) -> Spectrum {
        self.orbit.spectrum(point)
    }

    fn scales(&self, point: &[f64]) -> Vec<f64> {
        self.orbit.scales(point)
    }

    fn collapses(&mut self, from: &[f64], to: &[f64]) -> bool {
        // A closed branch has been followed all the way round, so nothing lies the other way.
        let is_closed = self.stops.last().is_some_and(|stop| stop.1 == Stop::Closed);
        let stop = match is_closed && from == self.first.0 {
            true => Some(Stop::Closed),
            false => self.stop(from, to),
        };
        self.stops.extend(stop.map(|stop| (from.to_vec(), stop)));
        stop.is_some()
    }
}

impl Continuation<'_> {
    /// Adds the arc through a solution, and the starts that it leads to.
    pub fn follow(&mut self, mut orbit: Orbit, seed: Sample, mut lineage: Lineage) -> Option<()> {
        let mesh = orbit.unpack(&seed.point);
        let far = |(i, extent): (usize, &f64)| 1e3 * mesh.peak(i).max(*extent);
        let far = Vec::from_iter(self.extents.iter().enumerate().map(far));
        let limits = Limits::coarse(orbit.bounds(&far, lineage.period));
        let mut follower = Follower {
            first: (seed.point.clone(), orbit.measure(&seed.point)?),
            first_period: lineage.period,
            orbit,
            arcs: &self.arcs,
            stood: Vec::new(),
            crawled: 0,
            stops: Vec::new(),
        };
        let mut trace = Trace::through(&mut follower, seed, &limits);
        let Follower {
            mut orbit,
            stops,
            first,
            ..
        } = follower;
        let (is_spent, is_resumed) = (self.work.is_spent(), self.arcs.ends_at(&first.1));
        let count = Some(trace.samples.len() - 1).filter(|&steps| steps > 0)?;
        self.work.allow(ARC_STEPS);
        for side in [0, 1] {
            let sample = &mut trace.samples[side * count];
            let (last, mut point) = (sample.point.len() - 1, sample.point.clone());
            // The steps may stop a little short of the end of the range.
            let (low, high) = limits.bounds[last];
            point[last] = if point[last] - low < high - point[last] {
                low
            } else {
                high
            };
            if trace.ends[side] == End::Bound(last)
                && point != sample.point
                && let Some(edge) = orbit.correct(&point, TOLERANCE)
            {
                sample.point = edge.point;
                sample.point[last] = point[last];
            }
        }
        let (pieces, junctions) = pieces(&mut orbit, &mut trace)?;
        let tips = [0, 1].map(|side| {
            let sample = &trace.samples[side * count];
            let stop = stops.iter().rfind(|stop| stop.0 == sample.point);
            let stop = match trace.ends[side] {
                End::Bound(k) if k + 1 == sample.point.len() => return Tip::Edge,
                End::Closed => return Tip::Edge,
                End::Bound(_) => Stop::Escapes,
                End::Collapsed => stop.map_or(Stop::Lost, |stop| stop.1),
                _ if is_spent && is_resumed && sample.point == first.0 => Stop::Known,
                _ if is_spent => Stop::Waits,
                _ => Stop::Lost,
            };
            self.examine(&mut orbit, &trace, (side, stop), &mut lineage)
        });
        for Junction {
            cycle,
            point,
            stable,
        } in junctions
        {
            let (value, kind) = (cycle.parameter, cycle.bifurcation?);
            let (from, to) = (self.scan.from, self.scan.to);
            let is_wide = |(low, high): (f64, f64)| {
                low == from || high == to || high - low > NARROW * (to - from)
            };
            let is_wanted = match kind {
                BifurcationKind::Flip => {
                    stable.is_some_and(is_wide) && 2 * lineage.laps <= self.scan.max_period
                }
                _ => stable.is_some(),
            };
            let (junction, lineage) = (self.arcs.add_junction(cycle), lineage.clone());
            let guess = Guess {
                value,
                mesh: orbit.unpack(&point),
                lineage,
            };
            self.starts
                .extend(is_wanted.then_some(Start::Offshoot(guess, kind, junction)));
        }
        self.arcs.add(Arc { pieces, tips });
        Some(())
    }
}
