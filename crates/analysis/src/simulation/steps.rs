//! What a map asks of a study: times that are whole numbers of steps, and no solver.

use limiar_maps::Map;
use limiar_model::document::Table as Settings;
use limiar_ode::Solver;
use limiar_table::words;

use super::Runner;
use crate::setup::{Setup, Timer};

/// The steps that a map may take unless `max_steps` says otherwise.
const MOST_STEPS: u64 = 10_000_000_000;
const HINT: &str = "a map's time counts its steps";

pub fn check(runner: &mut Runner, settings: &Settings, setup: &mut Setup<'_>) {
    let budget = runner.solver.max_steps.unwrap_or(MOST_STEPS);
    runner.solver = Solver::default();
    (runner.solver.max_steps, runner.solver.check) = (Some(budget), false);
    let model = &runner.model;
    let mut solver = model.document().entries_of("solver").iter();
    if solver.any(|entry| !matches!(entry.name.as_str(), "max_steps" | "check")) {
        let warning = "[solver] has no effect on a map, which is iterated exactly";
        setup.warnings.push(warning.into());
    }
    if runner.span() > budget as f64 {
        let message = format!("the run takes {} steps", words::digits(runner.span(), 2));
        let hint = "shorten it, or raise `max_steps` in [solver]";
        setup.mistake(settings.place_of("until"), message, hint);
        return;
    }
    for key in ["from", "until", "transient", "record_every"] {
        let is_interval = key == "record_every";
        let is_wrong = |&time: &f64| Map::steps(time).is_none_or(|n| is_interval && n < 1.0);
        if let Some(time) = settings.number(key).filter(is_wrong) {
            let message = format!("`{key}` is {time}, but must be a whole number");
            setup.mistake(settings.place_of(key), message, HINT);
        }
    }

    for Timer {
        key,
        name,
        place,
        values,
        ..
    } in setup.timers()
    {
        // An interval that is not above 0 has a message of its own.
        let is_wrong =
            |&x: &f64| (key != "every" || x > 0.0) && x.is_finite() && Map::steps(x).is_none();
        if let Some(value) = values.into_iter().find(is_wrong) {
            let value = words::digits(value, 12);
            let message =
                format!("the `{key}` of `{name}` comes to {value}, but must be a whole number");
            setup.mistake(place, message, HINT);
        }
    }
}
