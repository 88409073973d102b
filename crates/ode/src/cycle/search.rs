//! From a model's start to the cycle that it reaches.
//!
//! The flow is run over ever longer spans. Whenever its end comes back near an earlier point, the
//! time in between is a guess at the period, and shooting makes the cycle exact.

use limiar_model::course::{Point, Simulator};
use limiar_stability::continuation::{Curve, Sample};
use limiar_stability::{Kind, Region};

use super::orbit::{NODES, Orbit};
use super::{Cycle, NoCycle, Shooting, floquet};

/// Samples of the later half of each span.
const SAMPLES: usize = 2048;
/// The most steps that a search takes.
const PATIENCE: u64 = 400_000;

/// The later half of a span.
struct Window {
    interval: f64,
    states: Vec<Vec<f64>>,
    /// The range of each state in it; infinite for one that is constant or dying out.
    ranges: Vec<f64>,
}

impl Window {
    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..a.len())
            .map(|i| a[i] / self.ranges[i] * b[i] / self.ranges[i])
            .sum()
    }

    /// How long ago the course passed near its end, heading the same way, from the latest on.
    fn returns(&self, rates: &[f64]) -> Vec<f64> {
        let end = &self.states[self.states.len() - 1];
        let offsets: Vec<Vec<f64>> = (self.states.iter().rev())
            .map(|state| state.iter().zip(end).map(|(x, e)| x - e).collect())
            .collect();
        let crossing = |(k, pair): (usize, &[Vec<f64>])| {
            let [later, earlier] = [0, 1].map(|side| self.dot(&pair[side], rates));
            let share = later / (later - earlier);
            let between = pair[0]
                .iter()
                .zip(&pair[1])
                .map(|(a, b)| a + share * (b - a));
            let gap: Vec<f64> = between.collect();
            (later > 0.0 && earlier <= 0.0 && self.dot(&gap, &gap).sqrt() < 0.03)
                .then_some((k as f64 + share) * self.interval)
        };
        offsets
            .windows(2)
            .enumerate()
            .filter_map(crossing)
            .take(8)
            .collect()
    }
}

impl Shooting {
    /// The cycle that the model's start leads to.
    pub fn find(&self, parameters: &[f64]) -> Result<Cycle, NoCycle> {
        self.find_from(parameters, &self.system.model().start(parameters), PATIENCE)
    }

    pub(super) fn find_from(
        &self,
        parameters: &[f64],
        start: &[f64],
        patience: u64,
    ) -> Result<Cycle, NoCycle> {
        let n = start.len();
        let densities = self.system.densities(parameters);
        let spectrum = self.system.spectrum(start, parameters);
        let fastest =
            (spectrum.values().iter()).fold(0.0, |rate, z| libm::hypot(z.re, z.im).max(rate));
        let mut span = if fastest.is_normal() {
            50.0 / fastest
        } else {
            1.0
        };
        let (mut state, mut time, mut steps) = (start.to_vec(), 0.0, 0);
        let mut peaks: Vec<f64> = start.iter().map(|x| x.abs()).collect();
        let mut failures = 0;
        for _ in 0..200 {
            let interval = 0.5 * span / SAMPLES as f64;
            let times: Vec<f64> = (0..=SAMPLES)
                .rev()
                .map(|k| span - k as f64 * interval)
                .collect();
            let point = Point::new(parameters, span)
                .start(&state)
                .transient(times[0]);
            let course = self.plain(1).run_one(point.sampled(&times));
            if let Some(failure) = course.failure {
                // One run from the start gives the failure its true time.
                let whole = self
                    .plain(1)
                    .run_one(Point::new(parameters, time + span).start(start));
                return Err(NoCycle::Failed(whole.failure.unwrap_or(failure)));
            }
            (state, time, steps) = (course.state, time + span, steps + course.steps.tried);
            let sizes: Vec<f64> = (0..n)
                .map(|i| course.min[i].abs().max(course.max[i].abs()))
                .collect();
            (0..n).for_each(|i| peaks[i] = peaks[i].max(sizes[i]));
            // Nothing is taken out of the run itself, since a rare species may come back.
            let fades = |i: usize| sizes[i] <= 1e-9 * peaks[i];
            let kept: Vec<f64> = (0..n)
                .map(|i| if fades(i) { 0.0 } else { state[i] })
                .collect();
            let range = |i: usize| match course.max[i] - course.min[i] {
                range if fades(i) || range <= 1e-7 * sizes[i] => f64::INFINITY,
                range => range,
            };
            let window = Window {
                interval,
                states: self.states(&course.samples),
                ranges: (0..n).map(range).collect(),
            };
            if window.ranges.iter().all(|range| range.is_infinite()) {
                let spectrum = self.system.spectrum(&kept, parameters);
                let is_stuck = (0..n).all(|i| course.max[i] - course.min[i] <= 1e-12 * sizes[i]);
                let rates = self.system.rates(&kept, parameters);
                let slowest = spectrum
                    .values()
                    .iter()
                    .fold(f64::MAX, |r, z| libm::hypot(z.re, z.im).min(r));
                let is_near = (0..n).all(|i| rates[i].abs() <= 1e-4 * slowest * peaks[i]);
                if (spectrum.is_stable() && is_near)
                    || (is_stuck && time * slowest > 10.0)
                    || (is_stuck && time > 1e6 * span.min(1.0))
                {
                    return Err(if spectrum.unstable() > 0 {
                        NoCycle::Stuck(kept)
                    } else {
                        NoCycle::Settles(kept)
                    });
                }
            }
            let returns = window.returns(&self.system.rates(&state, parameters));
            let start: Vec<f64> = (0..n)
                .map(|i| if densities[i] { kept[i] } else { state[i] })
                .collect();
            let floors: Vec<f64> = (0..n)
                .map(|i| {
                    if peaks[i] > 0.0 {
                        sizes[i].max(1e-6 * peaks[i])
                    } else {
                        1.0
                    }
                })
                .collect();
            // Chaos offers returns without end, so later rounds try fewer.
            for &period in returns.iter().take(if failures < 40 { 8 } else { 2 }) {
                match self.close(parameters, &start, period, &floors, &peaks) {
                    Ok(cycle) => return Ok(cycle),
                    Err(is_spiral) => {
                        failures += 1;
                        if is_spiral {
                            break;
                        }
                    }
                }
            }
            if steps > patience || !time.is_finite() {
                break;
            }
            // Samples must stay close enough to see a return. Steps are closer still.
            if course.steps.tried < 8 * SAMPLES as u64
                || (returns.is_empty() && steps < patience / 2)
            {
                span *= 2.0;
            }
        }
        Err(self
            .nearly_settled(parameters, &state, &peaks)
            .unwrap_or(NoCycle::Irregular(time)))
    }

    /// The stable equilibrium that a slow spiral has come close to.
    fn nearly_settled(&self, parameters: &[f64], state: &[f64], peaks: &[f64]) -> Option<NoCycle> {
        let region = (0..state.len()).fold(Region::default(), |region, i| {
            region.with(i, state[i] - 0.01 * peaks[i], state[i] + 0.01 * peaks[i])
        });
        let found = self.system.equilibria(parameters, &region).points;
        let rest = found.into_iter().find(|point| {
            point.spectrum.is_stable() || point.spectrum.kind() == Kind::NonHyperbolic
        })?;
        Some(NoCycle::Settles(rest.state))
    }

    /// The attracting or neutral cycle near a course that returns to `start` after about `period`.
    /// The error says whether shooting failed outright, as it does on a spiral into an equilibrium.
    fn close(
        &self,
        parameters: &[f64],
        start: &[f64],
        mut period: f64,
        floors: &[f64],
        peaks: &[f64],
    ) -> Result<Cycle, bool> {
        let n = start.len();
        let dot = |a: &[f64], b: &[f64]| {
            (0..n)
                .map(|i| a[i] / floors[i] * b[i] / floors[i])
                .sum::<f64>()
        };
        let offset = |state: &[f64]| -> Vec<f64> { (0..n).map(|i| state[i] - start[i]).collect() };
        let lap = |start: &[f64], period: f64| {
            let times: Vec<f64> = (0..=NODES)
                .map(|j| period * j as f64 / NODES as f64)
                .collect();
            Some(self.sample(parameters, start, &times))
                .filter(|nodes| nodes.len() > NODES)
                .ok_or(true)
        };
        let heading = self.system.rates(start, parameters);
        let mut nodes = lap(start, period)?;
        for _ in 0..4 {
            let rates = self.system.rates(&nodes[NODES], parameters);
            let delay = dot(&offset(&nodes[NODES]), &heading) / dot(&rates, &heading);
            if !(1e-12 * period..0.1 * period).contains(&delay.abs()) {
                break;
            }
            period -= delay;
            nodes = lap(start, period)?;
        }
        let length = |state: &Vec<f64>| dot(&offset(state), &offset(state)).sqrt();
        let gap = nodes.pop().as_ref().map_or(0.0, length);
        let extent = nodes.iter().map(length).fold(0.0, f64::max);

        let mut orbit = Orbit::near(self, parameters, &nodes, floors);
        let mut point = orbit.pack(&nodes, period, 0.0);

        // One of a family of closed orbits is closed already, and shooting could not choose.
        let is_neutral = gap < 1e-8 * extent && {
            let spectrum = orbit.spectrum(&point);
            spectrum
                .values()
                .iter()
                .any(|value| (value - 1.0).norm_sqr() < 1e-12)
        };
        if !is_neutral {
            let mut fixed = vec![0.0; point.len()];
            fixed[point.len() - 1] = 1.0;
            let found = Sample::correct(&mut orbit, &point, &fixed, 1e-9).ok_or(true)?;
            let size = |point: &[f64]| {
                orbit
                    .shape(point)
                    .iter()
                    .fold(0.0, |size, x| x.abs().max(size))
            };
            let scales = orbit.scales(&point);
            let moved = (0..point.len()).fold(0.0, |most, k| {
                ((found.point[k] - point[k]) / scales[k]).abs().max(most)
            });
            if size(&found.point) < 0.01 * size(&point) || moved > 0.5 {
                return Err(true);
            }
            point = found.point;
            (nodes, period) = orbit.unpack(&point);
            // A species that was never there cannot invade.
            let absent = peaks.iter().filter(|&&peak| peak == 0.0).count();
            if found.spectrum.unstable() > absent {
                return Err(false);
            }
        }
        // Two laps of a cycle are a cycle too.
        let times = [8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0].map(|laps| period / laps);
        let repeats = |state: &Vec<f64>| {
            (0..n).all(|i| {
                (state[i] - nodes[0][i]).abs()
                    <= 1e-6
                        * extent
                        * (nodes[0][i].abs()
                            + if nodes.iter().all(|node| node[i] > 0.0) {
                                0.0
                            } else {
                                floors[i]
                            })
            })
        };
        if let Some(k) = self
            .sample(parameters, &nodes[0], &times)
            .iter()
            .position(repeats)
        {
            return self.close(parameters, &nodes[0], times[k], floors, peaks);
        }
        let [min, max, mean] = self.statistics(0, parameters, &nodes, period).ok_or(true)?;
        let maps = orbit.transverse(&point).ok_or(true)?;
        Ok(Cycle {
            period,
            min,
            max,
            mean,
            multipliers: floquet::multipliers(&maps).ok_or(true)?,
            is_stable: !is_neutral && orbit.spectrum(&point).is_stable(),
            is_isolated: !is_neutral,
            nodes,
        })
    }
}
