//! From a model's start to the cycle that it reaches.
//!
//! The flow is run over ever longer spans. Whenever its end comes back near an earlier point, the
//! time in between is a guess at the period, and shooting makes the cycle exact.

use limiar_model::course::{Course, Point, Simulator};
use limiar_stability::{Kind, Region, modulus};

use super::close::{Miss, Return};
use super::work::Work;
use super::{Accuracy, Cycle, NoCycle, Shooting};

/// Samples of the later half of each span.
const SAMPLES: usize = 2048;
/// The most steps that a search runs for, and the most that it takes with its shooting.
const PATIENCE: u64 = 400_000;
const SHOOTING_STEPS: u64 = 8_000_000;
/// The integrations that it usually takes to make a cycle exact.
const USUAL: f64 = 4.0;
/// The first span, in units of the fastest time scale at the start: a few turns at most.
const FIRST_SPAN: f64 = 50.0;
/// A state has died out below this share of its peak, and is still if it varies by less than
/// `STILL` of its size. Both lie above the error of the integration.
const FADED: f64 = 1e-9;
const STILL: f64 = 1e-7;
/// A return within this share of the states' ranges is near enough for Newton's method.
const NEAR: f64 = 0.03;

/// Why a run has led to no cycle. If it was still moving: its end, and each state's peak.
type Unclosed = (NoCycle, Option<[Vec<f64>; 2]>);

/// The later half of a span.
struct Window {
    interval: f64,
    states: Vec<Vec<f64>>,
    /// The range of each state in it; infinite for one that is constant or dying out.
    ranges: Vec<f64>,
    /// The greatest magnitude of each state in it.
    sizes: Vec<f64>,
    /// Its end, with 0 for what is dying out. The run itself keeps that, since a rare species may
    /// come back.
    kept: Vec<f64>,
    /// Whether nothing changes but by rounding.
    is_frozen: bool,
}

impl Window {
    /// Also raises `peaks`, the greatest magnitude of each state in all the spans so far.
    fn new(course: &Course, states: Vec<Vec<f64>>, interval: f64, peaks: &mut [f64]) -> Self {
        let mut window = Self {
            interval,
            states,
            ranges: Vec::new(),
            sizes: Vec::new(),
            kept: Vec::new(),
            is_frozen: true,
        };
        for (i, peak) in peaks.iter_mut().enumerate() {
            let size = course.min[i].abs().max(course.max[i].abs());
            *peak = peak.max(size);
            let (range, fades) = (course.max[i] - course.min[i], size <= FADED * *peak);
            let is_still = fades || range <= STILL * size;
            window
                .ranges
                .push(if is_still { f64::INFINITY } else { range });
            window.sizes.push(size);
            window.kept.push(if fades { 0.0 } else { course.state[i] });
            window.is_frozen &= range <= 1e-12 * size;
        }
        window
    }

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
            (later > 0.0 && earlier <= 0.0 && self.dot(&gap, &gap).sqrt() < NEAR)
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
        let found = self.find_watched(parameters, &|_| true);
        found.unwrap_or(Err(NoCycle::CutShort(0.0)))
    }

    /// [`Shooting::find`], which often tells `watcher` roughly what share is done. It gives nothing
    /// if that returns false.
    pub fn find_watched(
        &self,
        parameters: &[f64],
        watcher: &dyn Fn(f64) -> bool,
    ) -> Option<Result<Cycle, NoCycle>> {
        let (start, work) = (
            self.system.model().start(parameters),
            Work::new(watcher, USUAL),
        );
        work.allow(SHOOTING_STEPS);
        let found = self.run_to_cycle(parameters, &start, PATIENCE, &work);
        let explain = |(none, end): Unclosed| {
            let rest =
                end.and_then(|[state, peaks]| self.nearly_settled(parameters, &state, &peaks));
            rest.unwrap_or(none)
        };
        (!work.is_cancelled()).then(|| found.map_err(explain))
    }

    /// Runs from `start` for about `patience` steps at most.
    pub(super) fn run_to_cycle(
        &self,
        parameters: &[f64],
        start: &[f64],
        patience: u64,
        work: &Work,
    ) -> Result<Cycle, Unclosed> {
        let n = start.len();
        let densities = self.system.densities(parameters);
        let spectrum = self.system.spectrum(start, parameters);
        let fastest = (spectrum.values().iter()).fold(0.0, |rate, &z| modulus(z).max(rate));
        let mut span = if fastest.is_normal() {
            FIRST_SPAN / fastest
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
            let course = self.plain(Accuracy::Coarse).run_one(point.sampled(&times));
            if let Some(failure) = course.failure {
                // One run from the start gives the failure its true time.
                let whole = self
                    .plain(Accuracy::Coarse)
                    .run_one(Point::new(parameters, time + span).start(start));
                return Err((NoCycle::Failed(whole.failure.unwrap_or(failure)), None));
            }
            let window = Window::new(&course, self.states(&course.samples), interval, &mut peaks);
            (state, time, steps) = (course.state, time + span, steps + course.steps.tried);
            work.add(course.steps.tried, 0.0);
            if let Some(rest) = self.rest(parameters, &window, &peaks, time, span) {
                return Err((rest, None));
            }

            let returns = window.returns(&self.system.rates(&state, parameters));
            let start: Vec<f64> = (0..n)
                .map(|i| {
                    if densities[i] {
                        window.kept[i]
                    } else {
                        state[i]
                    }
                })
                .collect();
            let guess = Return::new(self, work, parameters, &window.sizes, &peaks);
            // Chaos offers returns without end, so later rounds try fewer.
            for &period in returns.iter().take(if failures < 40 { 8 } else { 2 }) {
                let miss = match guess.close(&start, period) {
                    Ok(cycle) => return Ok(cycle),
                    Err(miss) => miss,
                };
                failures += 1;
                if miss == Miss::NoCycle {
                    break;
                }
            }
            if work.is_spent() {
                return Err((NoCycle::CutShort(time), None));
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
        Err((NoCycle::Irregular(time), Some([state, peaks])))
    }

    /// The equilibrium that a window rests at, if the run, now at `time`, will not leave it.
    fn rest(
        &self,
        parameters: &[f64],
        window: &Window,
        peaks: &[f64],
        time: f64,
        span: f64,
    ) -> Option<NoCycle> {
        if !window.ranges.iter().all(|range| range.is_infinite()) {
            return None;
        }
        let state = window.kept.clone();
        let spectrum = self.system.spectrum(&state, parameters);
        let slowest = (spectrum.values().iter()).fold(f64::MAX, |rate, &z| modulus(z).min(rate));
        let rates = self.system.rates(&state, parameters);
        let is_near =
            (rates.iter().zip(peaks)).all(|(rate, peak)| rate.abs() <= 1e-4 * slowest * peak);
        let has_had_time = time * slowest > 10.0 || time > 1e6 * span.min(1.0);
        let stays = (spectrum.is_stable() && is_near) || (window.is_frozen && has_had_time);
        stays.then(|| match spectrum.unstable() {
            0 => NoCycle::Settles(state),
            _ => NoCycle::Stuck(state),
        })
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
}
