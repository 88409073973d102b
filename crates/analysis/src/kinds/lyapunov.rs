//! `lyapunov`: how fast neighbouring runs part.

use std::sync::OnceLock;

use limiar_maps::{Behaviour, Exponents, Lyapunov, Orbits};
use limiar_model::course::{Failure, Point};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, Model, keys};
use limiar_table::{Column, columns, fields, words};

use super::orbit::still_settling;
use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::setup::Setup;
use crate::simulation::{Check, Quantity, Runner, engine, refuse, warn_of_late_rules};

pub(super) const ABOUT: &str = "The Lyapunov exponents, largest first. A positive one means chaos.";
pub(super) const KEYS: &[Key] = keys! {
    /// The time at the end (default: 100,000 steps of a map, or a time of 10,000 in a flow, after the transient).
    optional "until": Shape::Number;
    /// The time that is left out (default 1000, or a tenth of `until` if that is less).
    optional "transient": Shape::Number;
    /// How many to work out (default: all, but 3 in a model of more than 12 states). Fewer are faster.
    optional "exponents": Shape::Count(1, 1000);
};

fields! {
    LYAPUNOV_ERROR: f64 = "lyapunov_error", about = "standard error of the largest exponent";
    CHAOTIC: bool = "chaotic", about = "chaotic";
    DIMENSION: f64 = "dimension", label = "D_{KY}", about = "Kaplan–Yorke dimension";
}

/// The most states for which all exponents are the default.
const SMALL: usize = 12;
/// The limit on states × exponents², which measures the work of one step.
const LARGEST_FRAME: usize = 30_000;
/// The most states that a map's delays may add. A step's Jacobian grows with their square.
const LONGEST_PAST: usize = 100;

/// A disturbance that grows by more than e to this power over a run is no slow passage by a saddle.
const PASSAGE: f64 = 50.0;

/// The largest Lyapunov exponents.
pub struct LyapunovSpectrum {
    /// The model and the span.
    pub runner: Runner,
    count: usize,
    unit: Option<String>,
    lyapunov: Option<Lyapunov>,
    /// To tell a slow approach from a neutral direction. Few studies need it.
    orbits: OnceLock<Orbits>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<LyapunovSpectrum> {
    let (model, given) = (&without_delays(settings, setup)?, settings.number("until"));
    let (states, is_map) = (model.states().len(), model.dynamics() == Dynamics::Map);
    let tenth = given.map_or(1000.0, |until| until / 10.0);
    let tenth = if is_map { tenth.floor() } else { tenth };
    let transient = settings
        .number("transient")
        .unwrap_or(tenth.clamp(0.0, 1000.0));
    let until = given.unwrap_or(transient + if is_map { 1e5 } else { 1e4 });
    let runner = Runner::over(model.clone(), [transient, until].map(Some), settings, setup);
    warn_of_late_rules(&runner, setup);
    let (asked, place) = (
        settings.number("exponents").map(|count| count as usize),
        settings.place_of("exponents"),
    );
    let count = asked.unwrap_or(if states > SMALL { 3 } else { states });
    let mut lyapunov = None;
    if count > states && states > 0 {
        let message = format!(
            "a model of {} has no more exponents than that",
            words::count(states, "state")
        );
        setup.mistake(place, message, "leave `exponents` out to get all");
    } else if states * count * count > LARGEST_FRAME {
        let hint = format!("ask for at most {}", (LARGEST_FRAME / states).isqrt());
        let message = format!("{count} exponents of {states} states are too much work");
        setup.mistake(place, message, hint);
    } else if states > 0 && setup.is_sound {
        let compiled = Lyapunov::new(model, count, &engine(model, &runner.solver));
        lyapunov = compiled
            .map_err(|unfit| refuse(unfit, &settings.place, setup))
            .ok();
    }
    if asked.is_none() && count < states {
        setup.warnings.push(format!("only the {count} largest of {states} exponents are worked out; set `exponents` for more"));
    }

    Some(LyapunovSpectrum {
        runner,
        count: count.clamp(1, states.max(1)),
        unit: setup.time_unit().map(|unit| format!("1/{unit}")),
        lyapunov,
        orbits: OnceLock::new(),
    })
}

/// The model, with the past that a map reads as further states. A disturbance lives in those too.
fn without_delays(settings: &Settings, setup: &mut Setup<'_>) -> Option<Model> {
    let model = setup.model;
    if model.delays().is_empty() || !setup.is_sound {
        return Some(model.clone());
    }
    let lags = Vec::from_iter(model.delays().iter().map(|delay| delay.lag));
    let mut read = model
        .symbols_of(&lags)
        .into_iter()
        .map(|symbol| model.name(symbol));
    if let Some(name) = read.find(|name| setup.is_varied(name) && model.dynamics() == Dynamics::Map)
    {
        let message = format!(
            "`{name}` cannot be varied, since the number of exponents depends on the delay"
        );
        setup.mistake(&settings.place, message, "give each value a scenario");
        return None;
    }
    let enlarged = model.with_delays_as_states(&setup.corners[0], LONGEST_PAST);
    if enlarged.is_none() {
        let message = format!(
            "`lyapunov` takes delays only of a map's states, and up to {LONGEST_PAST} steps in all"
        );
        let hint = "replace the delay by a chain of stages, or look for a period with `orbit`";
        setup.mistake(settings.place_of("kind"), message, hint);
    }
    enlarged
}

impl LyapunovSpectrum {
    /// Their columns, largest first.
    pub fn exponents(&self) -> Vec<Column> {
        let column = |i: usize| {
            let column = Column::number(format!("lyapunov_{i}")).label(format!("λ_{{{i}}}"));
            column.unit(self.unit.as_deref()).about("Lyapunov exponent")
        };
        (1..=self.count).map(column).collect()
    }

    /// What to say of each run whose exponents near 0 come from settling slowly.
    fn unsettled(
        &self,
        points: &[Vec<f64>],
        found: &[Result<Exponents, Failure>],
    ) -> Vec<Option<String>> {
        let Runner {
            model,
            solver,
            transient,
            until,
            ..
        } = &self.runner;
        let is_doubtful = |&point: &usize| {
            found[point].as_ref().is_ok_and(|found| {
                // A flow's cycle has one exponent at 0 in any case.
                let stretch = found.values[0] * (until - transient);
                let own = usize::from(!self.runner.is_map() && stretch > -1.0);
                !found.repeats && stretch < PASSAGE && (found.zeros() > own || found.is_chaotic())
            })
        };
        let doubtful = Vec::from_iter((0..points.len()).filter(is_doubtful));
        let mut remarks = vec![None; points.len()];
        if !doubtful.is_empty() {
            let orbits = self
                .orbits
                .get_or_init(|| Orbits::new(model, &engine(model, solver)));
            let runs = Vec::from_iter(doubtful.iter().map(|&k| Point::new(&points[k], *transient)));
            for (&point, orbit) in doubtful.iter().zip(orbits.maxima(&runs, 1)) {
                let orbit = orbit
                    .ok()
                    .filter(|orbit| orbit.behaviour == Behaviour::Settling);
                remarks[point] = orbit.as_ref().map(still_settling);
            }
        }
        remarks
    }

    fn follow(
        &self,
        lyapunov: &Lyapunov,
        points: &[Vec<f64>],
        until: f64,
    ) -> Vec<Result<Exponents, Failure>> {
        let point = |values| Point::new(values, until).transient(self.runner.transient);
        lyapunov.run(&Vec::from_iter(points.iter().map(Vec::as_slice).map(point)))
    }
}

impl Analysis for LyapunovSpectrum {
    fn summary(&self) -> Vec<Column> {
        let error = LYAPUNOV_ERROR.column().unit(self.unit.as_deref());
        columns![..self.exponents(), error, CHAOTIC, DIMENSION]
    }

    fn effort(&self) -> Effort {
        let mut effort = self.runner.effort();
        effort.seconds *=
            (2 + 3 * self.count) as f64 * if self.runner.is_map() { 1.0 } else { 2.0 };
        effort.memory = 200.0 * (self.runner.model.states().len() * (self.count + 3)) as f64;
        effort
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        let lyapunov = self.lyapunov.as_ref().ok_or(Stopped)?;
        self.runner.report_undecided(batch);
        let exponents = self.exponents();
        let found = self.follow(lyapunov, batch.points(), self.runner.until);
        let unsettled = self.unsettled(batch.points(), &found);
        for (point, (found, unsettled)) in found.into_iter().zip(unsettled).enumerate() {
            let found = match found {
                Ok(found) => found,
                Err(failure) => {
                    batch.fail(point, failure.fault.status(), &failure.message);
                    continue;
                }
            };
            let error = found.values[0].is_finite().then_some(found.errors[0]);
            (batch.summary(point).numbers(&exponents, &found.values))
                .set(LYAPUNOV_ERROR, error)
                .set(CHAOTIC, found.is_chaotic() && unsettled.is_none())
                .set(DIMENSION, found.dimension().filter(|_| unsettled.is_none()));
            if let Some(remark) = unsettled {
                batch.warn(point, "the run is still settling, as near a bifurcation, so its exponents are not yet those of its \
                     attractor and `dimension` is empty; lengthen `transient`");
                batch.note(point, &remark);
            }
            let is_positive = found.values[0] > found.resolution(0);
            if found.values.contains(&f64::NEG_INFINITY) {
                batch.warn(point, "an exponent is −∞, and its cell is empty: a step or a rule wipes out a disturbance altogether");
            }
            if self.runner.is_map() && found.values.iter().any(|x| (-60.0..-15.0).contains(x)) {
                batch.warn(point, "an exponent is so far below 0 that it may be −∞ but for rounding, as at a superstable point");
            }
            if found.grows {
                batch.warn(
                    point,
                    "a state keeps growing, so the exponents are not those of an attractor",
                );
            } else if is_positive && found.repeats {
                batch.warn(
                    point,
                    "the run sits exactly on an unstable equilibrium or cycle, so its positive exponent is not chaos; \
                     start it elsewhere, with every species present",
                );
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], total: usize) -> Option<Accuracy> {
        let (Runner { model, solver, .. }, columns) = (&self.runner, self.exponents());
        let (transient, until) = (self.runner.transient, self.runner.until);
        // A tenth of the run shows an error of the solver, beyond what two chaotic runs differ by.
        let quantities = |found: Exponents| {
            let quantity = |(i, column): (usize, &Column)| {
                let quantity = Quantity::new(&column.name, found.values[i]);
                quantity.scale(100.0 * found.resolution(i)).tolerating(0.02)
            };
            columns.iter().enumerate().map(quantity).collect()
        };
        Check::new(model, solver, points, total).run(|solver, points| {
            let lyapunov = Lyapunov::new(model, self.count, &engine(model, solver));
            let found = lyapunov.map(|lyapunov| {
                self.follow(&lyapunov, points, transient + 0.1 * (until - transient))
            });
            found
                .into_iter()
                .flatten()
                .map(|found| found.map(quantities))
                .collect()
        })
    }
}
