//! `orbit`: the values that a run keeps coming back to.

mod show;

use limiar_maps::{Behaviour, Orbit, Orbits};
use limiar_model::Symbol;
use limiar_model::course::{Failure, Fault, Point};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_stability::System;

use super::{Every, engine, method, warn_of_late_rules};
use crate::analysis::simulation::{Check, Quantity, Runner};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;

pub const KIND: Kind = Kind {
    name: "orbit",
    about: "The values after a transient, or a flow's local maxima, and their period. Over a sweep this is an orbit diagram.",
    keys: &[
        Key::optional(
            "transient",
            Shape::Number,
            "The time that is left out (default 1000).",
        ),
        Key::optional(
            "keep",
            Shape::Count(1, 10_000_000),
            "The number of values kept: steps of a map (default 200), or maxima of each state of a flow (default 50).",
        ),
        Key::optional(
            "every",
            Shape::Formula,
            "Keep the states once in each such time instead, as once a year in a model with seasons.",
        ),
    ],
    build,
};

struct Diagram {
    runner: Runner,
    keep: usize,
    every: Option<Every>,
    time: Column,
    states: Vec<Column>,
    orbits: Orbits,
    /// The equations, if there are no rules to change what is stable.
    system: Option<System>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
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
        (setup.problems.add(place, "`transient` cannot be negative")).hint("a run starts at t = 0");
    }
    let times = [transient.max(0.0), transient.max(0.0) + kept].map(Some);
    let runner = Runner::over(KIND.name, model.clone(), times, settings, setup);
    warn_of_late_rules(&runner, setup);
    if every.is_none() && model.symbols_of(model.equations()).contains(&Symbol::Time) {
        let warning = "the equations read `t`, so what is kept may depend on when; if they repeat, as with seasons, \
                       give their period as `every` to look once in each";
        setup.warnings.push(warning.into());
    }
    Some(Box::new(Diagram {
        keep: keep as usize,
        every,
        system: System::new(model)
            .ok()
            .filter(|_| model.rules().is_empty() && model.held().is_empty()),
        time: setup.time(),
        states: setup.states(),
        orbits: Orbits::new(model, &engine(model, &runner.solver)),
        runner,
    }))
}

impl Diagram {
    fn keeps_maxima(&self) -> bool {
        self.every.is_none() && !self.runner.is_map()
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
        orbits
            .looks(&runs, &used, self.keep)
            .into_iter()
            .zip(&given)
            .map(checked)
            .collect()
    }

    /// Whether a run rests where no real population could stay.
    fn is_balanced(&self, orbit: &Orbit, parameters: &[f64]) -> bool {
        let system = self
            .system
            .as_ref()
            .filter(|_| orbit.behaviour == Behaviour::Steady);
        let growth = |re: f64, im: f64| {
            if self.runner.is_map() {
                re * re + im * im - 1.0
            } else {
                re
            }
        };
        system.is_some_and(|system| {
            system
                .spectrum(&orbit.mean, parameters)
                .values()
                .iter()
                .any(|z| growth(z.re, z.im) > 1e-3)
        })
    }

    fn means(&self) -> Vec<Column> {
        let mean = |state: &Column| Column::statistic(&state.name, &state.caption, "mean");
        self.states.iter().map(mean).collect()
    }
}

impl Analysis for Diagram {
    fn summary(&self) -> Vec<Column> {
        let mut columns = vec![Column::count("period").about("period").lack("no period")];
        columns.extend(self.means());
        columns.push(Column::text("behaviour").about("behaviour"));
        if !self.runner.is_map() || self.every.is_some() {
            let unit = self.time.caption.unit.as_deref();
            columns.push(
                Column::number("period_time")
                    .label("T")
                    .unit(unit)
                    .about("length of a period"),
            );
        }
        columns
    }

    fn tables(&self) -> Vec<Schema> {
        let first = match self.keeps_maxima() {
            true => Column::count("peak"),
            false => self.time.clone(),
        };
        vec![Schema::new(
            "orbit",
            [first].into_iter().chain(self.states.iter().cloned()),
        )]
    }

    fn effort(&self) -> Effort {
        let (mut effort, width) = (self.runner.effort(), self.states.len() as f64 + 2.0);
        let looks = self.keep.max(256) as f64;
        effort.cells = self.keep as f64 * width;
        effort.memory = looks
            * width
            * if self.keeps_maxima() {
                60.0 * width
            } else {
                24.0
            };
        effort.seconds *= if self.keeps_maxima() { 8.0 } else { 1.0 };
        effort.seconds += 3e-8 * looks * width;
        effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let (points, width) = (batch.points(), self.summary().len());
        for (point, orbit) in self.follow(&self.orbits, points).into_iter().enumerate() {
            let orbit = match orbit {
                Ok(orbit) => orbit,
                Err(failure) => {
                    batch.fail(point, failure.fault.status(), &failure.message);
                    continue;
                }
            };
            let mut cells = vec![Cell::from(orbit.period)];
            cells.extend(orbit.mean.iter().copied().map(Cell::from));
            cells.extend([orbit.behaviour.name().into(), Cell::from(orbit.duration)]);
            batch.summary(point, cells.into_iter().take(width));
            let rows = orbit.values.iter().map(Vec::len).max().unwrap_or(0);
            if rows < self.keep.min(3) && orbit.behaviour == Behaviour::NoPeriod {
                batch.warn(point, "the run neither rests nor oscillates, so it has next to no maxima; a longer `transient` may let it settle");
            }
            if self.is_balanced(&orbit, &points[point]) {
                batch.warn(point, "the run rests on an unstable equilibrium: it started or landed exactly there, or a species is absent \
                     or became rarer than the least number, 1e-308");
            }
            let every = self.interval(&points[point]);
            let passed = if self.keeps_maxima() {
                0.0
            } else {
                (self.runner.transient / every + 1e-9).floor()
            };
            for k in 0..if batch.wants_details() { rows } else { 0 } {
                let values = orbit
                    .values
                    .iter()
                    .map(|values| values.get(k).copied().unwrap_or(f64::NAN));
                batch.row(
                    0,
                    point,
                    [(passed + (k + 1) as f64) * every]
                        .into_iter()
                        .chain(values),
                );
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        let model = &self.runner.model;
        // Irregular runs part ways at any tolerance, so only the range of their values is compared.
        let quantities = |orbit: Orbit| {
            let tolerated = if orbit.behaviour == Behaviour::NoPeriod {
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
            let orbits = self.follow(&Orbits::new(model, &engine(model, solver)), points);
            orbits
                .into_iter()
                .map(|orbit| orbit.map(quantities))
                .collect()
        })
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        self.sentences(results)
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        self.draw(results, album);
    }

    fn methods(&self) -> String {
        let kept = match (self.keeps_maxima(), &self.every) {
            (true, _) => "local maxima of each state were located and",
            (_, Some(_)) => "states, one in each period of the model, were",
            _ => "states were",
        };
        format!(
            "{}. After a transient up to t = {}, the next {} {kept} kept. The period is the least number of them after which every state repeats.",
            method(&self.runner),
            words::digits(self.runner.transient, 9),
            words::whole(self.keep)
        )
    }
}
