//! `lyapunov`: how fast neighbouring runs part.

use limiar_maps::{Exponents, Lyapunov};
use limiar_model::course::{Failure, Point};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, keys};
use limiar_table::{Column, columns, fields, words};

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

/// The largest Lyapunov exponents.
pub struct LyapunovSpectrum {
    /// The model and the span.
    pub runner: Runner,
    count: usize,
    unit: Option<String>,
    lyapunov: Option<Lyapunov>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<LyapunovSpectrum> {
    let (model, given) = (setup.model, settings.number("until"));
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
    })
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
        for (point, found) in self
            .follow(lyapunov, batch.points(), self.runner.until)
            .into_iter()
            .enumerate()
        {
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
                .set(CHAOTIC, found.is_chaotic())
                .set(DIMENSION, found.dimension());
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
