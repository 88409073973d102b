//! `lyapunov`: how fast neighbouring runs part.

use limiar_maps::{Exponents, Lyapunov};
use limiar_model::course::{Failure, Point};
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Dynamics, Model, Symbol};

use super::{engine, method, refuse, warn_of_late_rules};
use crate::analysis::simulation::{Check, Quantity, Runner, by_scenario};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::{self, Album, Chart};
use crate::results::Results;
use crate::table::{Cell, Column, Table};
use crate::words;

pub const KIND: Kind = Kind {
    name: "lyapunov",
    about: "The Lyapunov exponents, largest first. A positive one means chaos.",
    keys: &[
        Key::optional(
            "until",
            Shape::Number,
            "The time at the end (default: 100,000 steps of a map, or a time of 10,000 in a flow, after the transient).",
        ),
        Key::optional(
            "transient",
            Shape::Number,
            "The time that is left out (default 1000, or a tenth of `until` if that is less).",
        ),
        Key::optional(
            "exponents",
            Shape::Count(1, 1000),
            "How many to work out (default: all, but 3 in a model of more than 12 states). Fewer are faster.",
        ),
    ],
    build,
};

/// The most states for which all exponents are the default.
const SMALL: usize = 12;
/// The limit on states × exponents², which measures the work of one step.
const LARGEST_FRAME: usize = 30_000;

struct Spectrum {
    runner: Runner,
    count: usize,
    unit: Option<String>,
    lyapunov: Option<Lyapunov>,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let (model, given) = (setup.model, settings.number("until"));
    let (states, is_map) = (model.states().len(), model.dynamics() == Dynamics::Map);
    let tenth = given.map_or(1000.0, |until| {
        if is_map {
            (until / 10.0).floor()
        } else {
            until / 10.0
        }
    });
    let transient = settings
        .number("transient")
        .unwrap_or(tenth.clamp(0.0, 1000.0));
    let until = given.unwrap_or(transient + if is_map { 1e5 } else { 1e4 });
    let runner = Runner::over(
        KIND.name,
        model.clone(),
        [transient, until].map(Some),
        settings,
        setup,
    );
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
        setup
            .problems
            .add(place, message)
            .hint("leave `exponents` out to get all");
    } else if states * count * count > LARGEST_FRAME {
        let hint = format!("ask for at most {}", (LARGEST_FRAME / states).isqrt());
        (setup.problems.add(
            place,
            format!("{count} exponents of {states} states are too much work"),
        ))
        .hint(hint);
    } else if states > 0 && setup.is_sound && !model.is_lattice() {
        let compiled = Lyapunov::new(model, count, &engine(model, &runner.solver));
        lyapunov = compiled
            .map_err(|unfit| refuse(KIND.name, unfit, &settings.place, setup))
            .ok();
    }
    if asked.is_none() && count < states {
        setup.warnings.push(format!("only the {count} largest of {states} exponents are worked out; set `exponents` for more"));
    }
    if let Some(state) = switching_state(model).filter(|_| !is_map) {
        setup.warnings.push(format!(
            "the rate of `{state}` has a switch; if the rate jumps there, the jump's effect on the exponents is left out, \
             so smooth it with tanh"
        ));
    }
    Some(Box::new(Spectrum {
        runner,
        count: count.clamp(1, states.max(1)),
        unit: setup.time_unit().map(|unit| format!("1/{unit}")),
        lyapunov,
    }))
}

/// A state whose equation may jump as the states move.
fn switching_state(model: &Model) -> Option<&str> {
    let switches = |node| {
        model.graph().op(node).jumps()
            && model
                .symbols_of(&[node])
                .iter()
                .any(|symbol| matches!(symbol, Symbol::State(_)))
    };
    let mut equations = model.equations().iter();
    let state = equations.position(|&equation| {
        model
            .graph()
            .reachable(&[equation])
            .into_iter()
            .any(switches)
    })?;
    Some(&model.states()[state].name)
}

impl Spectrum {
    fn exponents(&self) -> Vec<Column> {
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

    fn one_point(&self, summary: &Table, row: usize) -> Vec<String> {
        let model_exponents = (1..).map(|i| format!("lyapunov_{i}")).take(self.count);
        let values = Vec::from_iter(model_exponents.map(|name| {
            summary
                .number(&name, row)
                .map_or("−∞".into(), words::number)
        }));
        let error = summary
            .number("lyapunov_error", row)
            .filter(|&error| error > 1e-6)
            .map(|error| format!(" (the largest ± {})", words::digits(error, 1)));
        let subject = if values.len() == 1 {
            "exponent is"
        } else {
            "exponents are"
        };
        let mut sentences = vec![format!(
            "The Lyapunov {subject} {}{}.",
            words::list(&values),
            error.unwrap_or_default()
        )];
        let dimension = summary
            .number("dimension", row)
            .map(|d| format!(", with a Kaplan–Yorke dimension of {}", words::digits(d, 3)));
        sentences.push(match summary.number("chaotic", row) {
            Some(1.0) => format!("The motion is chaotic{}.", dimension.unwrap_or_default()),
            _ => "There is no sign of chaos.".into(),
        });
        sentences
    }
}

impl Analysis for Spectrum {
    fn summary(&self) -> Vec<Column> {
        let mut columns = self.exponents();
        columns.extend([
            Column::number("lyapunov_error")
                .unit(self.unit.as_deref())
                .about("standard error of the largest exponent"),
            Column::flag("chaotic").about("chaotic"),
            Column::number("dimension")
                .label("D_{KY}")
                .about("Kaplan–Yorke dimension"),
        ]);
        columns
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
            let more = [
                error.into(),
                found.is_chaotic().into(),
                found.dimension().into(),
            ];
            batch.summary(
                point,
                found.values.iter().copied().map(Cell::from).chain(more),
            );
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
        let (
            Runner {
                model,
                solver,
                transient,
                until,
                ..
            },
            columns,
        ) = (&self.runner, self.exponents());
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

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        by_scenario(results, KIND.name, |rows, _| {
            if let [row] = *rows {
                return self.one_point(summary, row);
            }
            let range = words::range(summary.pick("lyapunov_1", rows));
            let chaotic = Vec::from_iter(
                rows.iter()
                    .copied()
                    .filter(|&row| summary.number("chaotic", row) == Some(1.0)),
            );
            let place = results.among(&chaotic);
            let verdict = match chaotic.len() {
                0 => "No point is chaotic.".into(),
                count => format!(
                    "The motion is chaotic at {} of {}{place}.",
                    words::whole(count),
                    words::count(rows.len(), "point")
                ),
            };
            range
                .map(|range| format!("The largest exponent {range}."))
                .into_iter()
                .chain([verdict])
                .collect()
        })
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        let (summary, mut exponents) = (results.summary(), self.exponents());
        exponents.truncate(4);
        match results.swept() {
            [key] if summary.text(&key.name, 0).is_none() => {
                let chart = Chart::new("summary")
                    .x([&key.name])
                    .y(exponents.iter().map(|column| &column.name));
                let mut figure = chart.y_lines(["0"]).figure(results);
                figure.columns = Some(1);
                album.add("exponents", figure);
            }
            [] if summary.rows() == 1 => {
                let columns = self.exponents();
                let values = Vec::from_iter(
                    columns
                        .iter()
                        .map(|column| summary.number(&column.name, 0).unwrap_or(f64::NAN)),
                );
                let names = limiar_plot::Axis::categories(columns.iter().map(figures::symbol));
                let panel = limiar_plot::Panel::new(names, "Lyapunov exponent")
                    .with(limiar_plot::Bars::new(values));
                album.add("exponents", panel.into());
            }
            _ => album.sweep(
                results,
                &[exponents.swap_remove(0), Column::flag("chaotic")],
            ),
        }
    }

    fn methods(&self) -> String {
        let [transient, until] =
            [self.runner.transient, self.runner.until].map(|t| words::digits(t, 9));
        let how = if self.runner.is_map() {
            "at every step"
        } else {
            "continuously"
        };
        format!(
            "{}, together with an orthonormal frame of tangents whose QR factors were updated {how} from the exact Jacobian. \
             The Lyapunov exponents are the mean rates of stretching from t = {transient} to {until}, and the standard error \
             is from the means of 16 equal stretches.",
            method(&self.runner)
        )
    }
}
