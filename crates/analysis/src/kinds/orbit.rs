//! `orbit`: the values that a run keeps coming back to.

use limiar_maps::{Orbit, Orbits};
use limiar_model::course::{Failure, Fault, Point};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Symbol, keys};
use limiar_stability::{Complex, System};
use limiar_table::{Column, Schema, Statistic, Text, columns, fields, tables, words};

use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{MEAN, T};
use crate::setup::Setup;
use crate::simulation::{Check, Every, Quantity, Runner, engine, warn_of_late_rules};

pub use limiar_maps::Behaviour;

pub(super) const ABOUT: &str = "The values after a transient, or a flow's local maxima, and their period. Over a sweep this is an orbit diagram.";
pub(super) const KEYS: &[Key] = keys! {
    /// The time that is left out (default 1000).
    optional "transient": Shape::Number;
    /// The number of values kept: steps of a map (default 200), or maxima of each state of a flow (default 50).
    optional "keep": Shape::Count(1, 10_000_000);
    /// Keep the states once in each such time instead, as once a year in a model with seasons.
    optional "every": Shape::Formula;
};

tables!(ORBIT_TABLE = "orbit");

fields! {
    PERIOD: usize = "period", about = "period", lack = "no period";
    BEHAVIOUR: Text = "behaviour", about = "behaviour";
    PERIOD_TIME: f64 = "period_time", label = "T", about = "length of a period", optional = true;
    PEAK: usize = "peak";
}

/// The long run of a map or a flow.
pub struct OrbitDiagram {
    /// The model and its transient.
    pub runner: Runner,
    /// The number of values that are kept.
    pub keep: usize,
    every: Option<Every>,
    time: Column,
    /// The columns of the states.
    pub states: Vec<Column>,
    orbits: Orbits,
    /// The equations, if there are no rules to change what is stable.
    system: Option<System>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<OrbitDiagram> {
    let model = setup.model;
    let is_map = model.dynamics() == limiar_model::Dynamics::Map;
    let transient = settings.number("transient").unwrap_or(1000.0);
    let keep = settings
        .number("keep")
        .unwrap_or(if is_map { 200.0 } else { 50.0 });
    let every = Every::read(settings, setup);
    let interval = every
        .as_ref()
        .map(|every| every.at(model, &setup.corners[0]));
    // Only a guess for a flow's maxima, which is good enough for the limits.
    let kept = match interval.filter(|&x| x > 0.0 && x.is_finite()) {
        None if !is_map => 20.0 * keep.max(32.0),
        interval => interval.unwrap_or(1.0) * keep.max(256.0),
    };
    if transient < 0.0 {
        let place = settings.place_of("transient");
        setup.mistake(
            place,
            "`transient` cannot be negative",
            "a run starts at t = 0",
        );
    }
    let times = [transient.max(0.0), transient.max(0.0) + kept].map(Some);
    let runner = Runner::over(model.clone(), times, settings, setup);
    warn_of_late_rules(&runner, setup);
    if every.is_none() && model.symbols_of(model.equations()).contains(&Symbol::Time) {
        let warning = "the equations read `t`, so what is kept may depend on when; if they repeat, as with seasons, \
                       give their period as `every` to look once in each";
        setup.warnings.push(warning.into());
    }
    Some(OrbitDiagram {
        keep: keep as usize,
        every,
        system: System::new(model)
            .ok()
            .filter(|_| model.rules().is_empty() && model.held().is_empty()),
        time: setup.time(),
        states: setup.states(),
        orbits: Orbits::new(model, &engine(model, &runner.solver)),
        runner,
    })
}

/// What to do about a run that is settling.
pub(super) fn still_settling(orbit: &Orbit) -> String {
    let advice = match orbit.settles_by {
        Some(time) => format!(
            "a `transient` of {} is enough",
            words::digits(time.ceil(), 15)
        ),
        None => "it needs a far longer `transient`, as right beside a bifurcation".into(),
    };
    format!("the run is still settling: {advice}")
}

impl OrbitDiagram {
    /// Whether a flow's local maxima are kept, rather than states at even times.
    pub fn keeps_maxima(&self) -> bool {
        self.every.is_none() && !self.runner.is_map()
    }

    /// Whether the states are kept once in each `every`.
    pub fn has_every(&self) -> bool {
        self.every.is_some()
    }

    fn has_period_time(&self) -> bool {
        !self.runner.is_map() || self.has_every()
    }

    fn interval(&self, parameters: &[f64]) -> f64 {
        (self.every.as_ref()).map_or(1.0, |every| every.at(&self.runner.model, parameters))
    }

    fn follow(&self, orbits: &Orbits, points: &[Vec<f64>]) -> Vec<Result<Orbit, Failure>> {
        let runs = Vec::from_iter(
            points
                .iter()
                .map(|values| Point::new(values, self.runner.transient)),
        );
        if self.every.is_none() {
            return orbits.maxima(&runs, self.keep);
        }
        let refusal = |&every: &f64| Every::refuses(every, self.runner.is_map());
        let given = Vec::from_iter(points.iter().map(|values| self.interval(values)));
        let used = Vec::from_iter(
            given
                .iter()
                .map(|every| refusal(every).map_or(*every, |_| 1.0)),
        );
        let checked = |(orbit, every)| match refusal(every) {
            Some(message) => Err(Failure::new(Fault::Invalid, 0.0, message)),
            None => orbit,
        };
        let looks = orbits.looks(&runs, &used, self.keep);
        looks.into_iter().zip(&given).map(checked).collect()
    }

    /// Whether a run rests where no real population could stay.
    fn is_balanced(&self, orbit: &Orbit, parameters: &[f64]) -> bool {
        let system = self
            .system
            .as_ref()
            .filter(|_| orbit.behaviour == Behaviour::Steady);
        let growth = |z: &Complex<f64>| match self.runner.is_map() {
            true => z.re * z.re + z.im * z.im - 1.0,
            false => z.re,
        };
        let spectrum = system.map(|system| system.spectrum(&orbit.mean, parameters));
        spectrum.is_some_and(|spectrum| spectrum.values().iter().any(|z| growth(z) > 1e-3))
    }
}

impl Analysis for OrbitDiagram {
    fn summary(&self) -> Vec<Column> {
        let time = PERIOD_TIME.column().unit(self.time.caption.unit.as_deref());
        let time = self.has_period_time().then_some(time);
        columns![
            PERIOD,
            ..Statistic::columns(&[MEAN], &self.states),
            BEHAVIOUR,
            ..time
        ]
    }

    fn tables(&self) -> Vec<Schema> {
        let first = match self.keeps_maxima() {
            true => PEAK.column(),
            false => self.time.clone(),
        };
        vec![Schema::new(ORBIT_TABLE, columns![first, ..&self.states])]
    }

    fn effort(&self) -> Effort {
        let (mut effort, width) = (self.runner.effort(), self.states.len() as f64 + 2.0);
        let looks = self.keep.max(256) as f64;
        effort.cells = self.keep as f64 * width;
        let (bytes, work) = match self.keeps_maxima() {
            true => (60.0 * width, 8.0),
            false => (24.0, 1.0),
        };
        effort.memory = looks * width * bytes;
        effort.seconds *= work;
        effort.seconds += 3e-8 * looks * width;
        effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        self.runner.report_undecided(batch);
        let points = batch.points();
        for (point, orbit) in self.follow(&self.orbits, points).into_iter().enumerate() {
            let orbit = match orbit {
                Ok(orbit) => orbit,
                Err(failure) => {
                    batch.fail(point, failure.fault.status(), &failure.message);
                    continue;
                }
            };
            let mut row = batch.summary(point);
            row.set(PERIOD, orbit.period)
                .statistic(MEAN, &self.states, &orbit.mean);
            row.set(BEHAVIOUR, orbit.behaviour.name());
            if self.has_period_time() {
                row.set(PERIOD_TIME, orbit.duration);
            }
            let rows = orbit.values.iter().map(Vec::len).max().unwrap_or(0);
            if orbit.behaviour == Behaviour::Settling {
                batch.note(point, &still_settling(&orbit));
            }
            if rows < self.keep.min(3) && orbit.behaviour == Behaviour::NoPeriod {
                batch.warn(point, "the run neither rests nor oscillates, so it has next to no maxima; it may grow without bound, or need a far longer `transient`");
            }
            if self.is_balanced(&orbit, &points[point]) {
                batch.warn(point, "the run rests on an unstable equilibrium: it started or landed exactly there, or a species is absent \
                     or became rarer than the least number, 1e-308");
            }
            let every = self.interval(&points[point]);
            let passed = (self.runner.transient / every + 1e-9).floor();
            for k in 0..if batch.wants_details() { rows } else { 0 } {
                let mut row = batch.row(ORBIT_TABLE, point);
                match self.keeps_maxima() {
                    true => row.set(PEAK, k + 1),
                    false => row.set(T, (passed + (k + 1) as f64) * every),
                };
                let kept = orbit.values.iter();
                row.numbers(
                    &self.states,
                    kept.map(|kept| *kept.get(k).unwrap_or(&f64::NAN)),
                );
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        let model = &self.runner.model;
        // Irregular runs part ways at any tolerance, so only the range of their values is compared.
        let quantities = |orbit: Orbit| {
            let tolerated = if matches!(orbit.behaviour, Behaviour::NoPeriod | Behaviour::Settling)
            {
                0.25
            } else {
                1e-3
            };
            let of_state = |(i, state): (usize, &Column)| {
                let values = || orbit.values[i].iter().chain([&orbit.mean[i]]).copied();
                let size = values().fold(0.0, |most: f64, x| most.max(x.abs()));
                let greatest = values().fold(f64::NEG_INFINITY, f64::max);
                let quantity =
                    Quantity::new(format!("the greatest value of {}", state.name), greatest);
                quantity.scale(size.max(1e-4)).tolerating(tolerated)
            };
            self.states.iter().enumerate().map(of_state).collect()
        };
        Check::new(model, &self.runner.solver, points, total).run(|solver, points| {
            let orbits = self.follow(
                &Orbits::new(model, &engine(model, solver)).without_later_looks(),
                points,
            );
            orbits
                .into_iter()
                .map(|orbit| orbit.map(quantities))
                .collect()
        })
    }
}
