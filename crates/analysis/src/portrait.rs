//! The model's own curves, which figures draw beside a run: a map's graph, nullclines, equilibria
//! and attractors.

use limiar_maps::Map;
use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::document::Problems;
use limiar_model::{Dynamics, Model, Schedule, Symbol};
use limiar_ode::Solver;
use limiar_stability::{Region, System};
use limiar_table::words;

use crate::simulation::simulator;

pub use limiar_maps::nullclines;

/// The steps of a cobweb, and the points of its curve.
const STEPS: usize = 200;
const CURVE: usize = 1000;
/// The curve jumps where it rises this many times as much as on either side.
const JUMP: f64 = 10.0;

/// A range with room around some values, which starts at 0 if they are not negative and near it.
pub fn around(values: &[f64]) -> Option<(f64, f64)> {
    let (low, high) = words::ends(values.iter().copied())?;
    let low = if low >= 0.0 {
        0.0
    } else {
        low - 0.15 * (high - low)
    };
    Some((low, high + 0.15 * (high - low)))
        .filter(|(low, high)| low < high && (high - low).is_finite())
}

/// A map of one state, and a run of it.
pub struct Cobweb {
    /// The range that holds the run.
    pub range: (f64, f64),
    /// The run's values.
    pub run: Vec<f64>,
    /// Values over the range and their images, with a gap at each jump.
    pub curve: [Vec<f64>; 2],
}

/// The cobweb of a run of so many steps. One curve shows the map only if every step is the same.
pub fn cobweb(model: &Model, parameters: &[f64], start: f64, steps: usize) -> Option<Cobweb> {
    let mut formulas = model.equations().to_vec();
    for rule in model.rules() {
        (matches!(rule.schedule, Schedule::Crossing) && rule.start.or(rule.stop).is_none())
            .then_some(())?;
        formulas.extend(rule.set.iter().map(|set| set.1).chain(rule.when));
    }
    let is_plain = |symbol: &Symbol| matches!(symbol, Symbol::State(_) | Symbol::Parameter(_));
    (model.symbols_of(&formulas).iter().all(is_plain)).then_some(())?;

    let (map, start) = (Map::new(model, Watch::default().samples()), [start]);
    let times = Vec::from_iter((0..=STEPS.min(steps)).map(|t| t as f64));
    let point = Point::new(parameters, times[times.len() - 1]);
    let samples = map.run_one(point.start(&start).sampled(&times)).samples;
    let run = Vec::from_iter(samples.into_iter().step_by(model.record_width()));
    let range @ (low, high) = around(&run)?;

    let starts = Vec::from_iter((0..=CURVE).map(|k| low + (high - low) * k as f64 / CURVE as f64));
    let step = |start| Point::new(parameters, 1.0).start(start);
    let next = |course: Course| course.failure.map_or(course.state[0], |_| f64::NAN);
    let images = map.run(&Vec::from_iter(starts.chunks(1).map(step)));
    let mut images = Vec::from_iter(images.into_iter().map(next));
    let rises = Vec::from_iter(images.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    for k in 1..CURVE - 1 {
        if rises[k] > JUMP * rises[k - 1].max(rises[k + 1]).max(1e-3 * (high - low)) {
            images[k] = f64::NAN;
        }
    }
    let curve = [starts, images];
    Some(Cobweb { range, run, curve })
}

/// The isolated equilibria of two states within bounds, and whether each is stable. With rules
/// there are none, since those of the equations need not be those of the model.
pub fn equilibria(
    model: &Model,
    parameters: &[f64],
    [x, y]: [(f64, f64); 2],
) -> Vec<(Vec<f64>, bool)> {
    let region = Region::default().with(0, x.0, x.1).with(1, y.0, y.1);
    let system = System::new(model).ok().filter(|_| model.rules().is_empty());
    let found =
        (system.into_iter()).flat_map(|system| system.equilibria(parameters, &region).points);
    let isolated = found.filter(|point| point.is_isolated);
    Vec::from_iter(isolated.map(|point| (point.state, point.spectrum.is_stable())))
}

/// Two states along the attractor that a start reaches: one period of it, or a long stretch.
pub fn attractor(
    model: &Model,
    parameters: &[f64],
    start: &[f64],
    period: Option<f64>,
    shown: [usize; 2],
) -> Option<[Vec<f64>; 2]> {
    let (settled, count, span) = match (model.dynamics(), period) {
        (Dynamics::Map, Some(period)) => (2e4, period as usize, period),
        (Dynamics::Map, None) => (2e4, 20_000, 2e4),
        (_, Some(period)) => (3e3, 2001, 1.0005 * period),
        (_, None) => (3e3, 20_000, 150.0),
    };
    let times = Vec::from_iter((0..count).map(|k| settled + span * k as f64 / count as f64));
    let mut solver = Solver::read(model, &mut Problems::default());
    solver.max_steps = Some(3_000_000);
    let point = Point::new(parameters, settled + span).start(start);
    let course =
        simulator(model, &solver, Watch::default().samples()).run_one(point.sampled(&times));
    let records = || course.samples.chunks(course.samples.len() / count);
    let values = |state: usize| records().map(|record| record[state]).collect();
    course.failure.is_none().then(|| shown.map(values))
}
