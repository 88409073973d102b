//! Lyapunov exponents of maps and flows.

mod frame;
mod qr;

use limiar_model::course::{Course, Failure, Fault, Point, Simulator, Watch};
use limiar_model::{Dynamics, Model};

use crate::{Engine, Unfit};
use frame::Frame;

/// The stretches of a run whose scatter gives the standard error.
const BATCHES: usize = 16;
/// The stretching that a neutral direction may show over a whole run.
const NEUTRAL: f64 = 8.0;
/// The stretching of volumes over a whole run, as a logarithm, below which they count as kept.
const KEPT_VOLUME: f64 = 3.0;
/// States that agree to this share have repeated: what is left is rounding.
const SAME_STATE: f64 = 1e-12;
/// A state that rises all through a run, by this factor, is on no attractor.
const RUNAWAY: f64 = 1e3;

/// A model compiled to give its Lyapunov exponents: the mean rates ln R_ii / t at which a frame of
/// tangents Y = QR is stretched (Benettin and others, 1980).
///
/// The factors are updated at every step of a map and continuously in a flow. Rules and switches
/// enter as in [`Model::with_tangents`], but a crossing that another rule sets off keeps its time.
pub struct Lyapunov {
    frame: Frame,
    simulator: Box<dyn Simulator>,
    is_map: bool,
    record: usize,
}

/// The exponents of one run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exponents {
    /// Per unit of time, the largest first. A direction that collapses outright has −∞.
    pub values: Vec<f64>,
    /// The standard error of each, from the scatter of 16 stretches of the run.
    pub errors: Vec<f64>,
    /// Whether the run came back to the very same state, as at an equilibrium.
    pub repeats: bool,
    /// Whether a state kept growing, to more than a thousand times its size.
    pub grows: bool,
    span: f64,
    is_whole: bool,
}

impl Lyapunov {
    /// Compiles a model for its `count` largest exponents, or all if it has fewer.
    pub fn new(model: &Model, count: usize, engine: &Engine) -> Result<Self, Unfit> {
        let (states, mut graph) = (model.states().len(), model.graph().clone());
        if states == 0 {
            return Err(Unfit::new(
                "the model has no states".into(),
                "add [initial]",
            ));
        }
        if !model.has_tangents(&[]) {
            return Err(Unfit::new(
                "the model has delays, so its states alone do not carry a disturbance".into(),
                "write the past as further states",
            ));
        }
        let is_map = model.dynamics() == Dynamics::Map;
        for held in model.held() {
            let slopes = graph.jacobian(&[held.value], &Vec::from_iter(0..states));
            if slopes.iter().any(|&slope| graph.value(slope) != Some(0.0)) {
                return Err(Unfit::new(
                    format!(
                        "the held value `{}` remembers the states, so they alone do not carry a disturbance",
                        held.name
                    ),
                    "make it a state that stays constant, and let a rule with `every` set it",
                ));
            }
        }
        let (frame, framed) = Frame::on(model, count.clamp(1, states));
        Ok(Self {
            frame,
            simulator: engine.compile(&framed, Watch::default().samples()),
            is_map,
            record: framed.record_width(),
        })
    }

    /// The exponents over what follows each point's transient.
    pub fn run(&self, points: &[Point]) -> Vec<Result<Exponents, Failure>> {
        let added = self.frame.start();
        let plan = |point: &Point| {
            let first = point.transient.max(point.from);
            let time = |k: usize| first + (point.until - first) * (k as f64 / BATCHES as f64);
            let whole = |t: f64| {
                if self.is_map {
                    t.round()
                } else {
                    t.min(point.until)
                }
            };
            let mut times = Vec::from_iter((0..=BATCHES).map(time).map(whole));
            times.dedup();
            (point.start.map(|start| [start, &added].concat()), times)
        };
        let plans = Vec::from_iter(points.iter().map(plan));
        let runs = points.iter().zip(&plans).map(|(&point, (start, times))| {
            let mut point = point.sampled(times);
            point.start = start.as_deref();
            point
        });
        let courses = self.simulator.run(&Vec::from_iter(runs)).into_iter();
        courses
            .zip(&plans)
            .map(|(course, plan)| self.read(course, &plan.1))
            .collect()
    }

    fn read(&self, course: Course, times: &[f64]) -> Result<Exponents, Failure> {
        course.failure.map_or(Ok(()), Err)?;
        let (frame, records) = (
            self.frame,
            Vec::from_iter(course.samples.chunks(self.record)),
        );
        let (&[first, .., last], &[from, .., until]) = (&records[..], times) else {
            return Err(Failure::new(
                Fault::Invalid,
                course.time,
                "no time follows the transient",
            ));
        };
        let span = until - from;
        let exponent = |i: usize| {
            if last[frame.collapses() + i] > first[frame.collapses() + i] {
                return (f64::NEG_INFINITY, 0.0);
            }
            let sum = frame.sums + i;
            let value = (last[sum] - first[sum]) / span;
            let stretches = records.windows(2).zip(times.windows(2));
            let misses = stretches.map(|(y, t)| y[1][sum] - y[0][sum] - value * (t[1] - t[0]));
            let batches = (times.len() - 1) as f64;
            let variance = misses.map(|x| x * x).sum::<f64>() * batches / (batches - 1.0);
            (value, variance.sqrt() / span)
        };
        let mut exponents = Vec::from_iter((0..frame.count).map(exponent));
        exponents.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_last = |record: &&[f64]| {
            (0..frame.states).all(|i| (record[i] - last[i]).abs() <= SAME_STATE * last[i].abs())
        };
        let grows = |i: usize| {
            last[i].abs() > RUNAWAY * first[i].abs()
                && records.windows(2).all(|y| y[0][i].abs() < y[1][i].abs())
        };
        let (values, errors) = exponents.into_iter().unzip();
        Ok(Exponents {
            values,
            errors,
            repeats: records[..records.len() - 1].iter().any(is_last),
            grows: (0..frame.states).any(grows),
            span,
            is_whole: frame.count == frame.states,
        })
    }
}

impl Exponents {
    /// How near to 0 an exponent must be that the run cannot tell from 0.
    pub fn resolution(&self, i: usize) -> f64 {
        3.0 * self.errors[i] + NEUTRAL / self.span
    }

    /// Whether the largest exponent is clearly positive, on a run that neither rests nor runs away.
    pub fn is_chaotic(&self) -> bool {
        self.values[0] > self.resolution(0) && !self.repeats && !self.grows
    }

    /// The number of exponents that the run cannot tell from 0.
    pub fn zeros(&self) -> usize {
        let is_zero = |&i: &usize| self.values[i].abs() <= self.resolution(i);
        (0..self.values.len()).filter(is_zero).count()
    }

    /// Whether volumes neither shrink nor grow, so that nothing can attract.
    pub(crate) fn keeps_volume(&self) -> bool {
        self.is_whole && self.values.iter().sum::<f64>().abs() * self.span < KEPT_VOLUME
    }

    /// The Kaplan–Yorke dimension j + (λ₁ + … + λ_j)/|λ_j₊₁|, where j is the most exponents whose
    /// sum is not negative. Exponents that cannot be told from 0 count as 0. There is none if more
    /// exponents would be needed, or if the run is on no attractor.
    pub fn dimension(&self) -> Option<f64> {
        if self.grows || (self.repeats && self.values[0] > self.resolution(0)) {
            return None;
        }
        let mut sum = 0.0;
        for (j, &value) in self.values.iter().enumerate() {
            if value.abs() > self.resolution(j) || (self.repeats && value < 0.0) {
                if sum + value < 0.0 {
                    return Some(j as f64 - sum / value);
                }
                sum += value;
            }
        }
        self.is_whole.then_some(self.values.len() as f64)
    }
}
