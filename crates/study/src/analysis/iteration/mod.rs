//! The long run of maps and flows: `orbit`, `lyapunov` and `basins`.

mod basins;
mod lyapunov;
mod orbit;
mod portrait;

use limiar_maps::{Engine, Unfit};
use limiar_model::document::{Place, Table as Settings};
use limiar_model::{Dynamics, Model, Schedule, Scope, Tape};
use limiar_ode::{Method, Solver};

pub use portrait::add_portraits;

use super::simulation::{Runner, simulator};
use super::{Kind, Setup};
use crate::words;

pub const KINDS: &[Kind] = &[orbit::KIND, lyapunov::KIND, basins::KIND];

/// The error that a fixed step is taken to leave in a located maximum.
const FIXED_STEP_NOISE: f64 = 1e-5;

fn engine(model: &Model, solver: &Solver) -> Engine {
    let solver = *solver;
    let noise = match (model.dynamics(), solver.method) {
        (Dynamics::Map, _) => return Engine::for_maps(),
        (_, Method::Rk4) => FIXED_STEP_NOISE,
        _ => 10.0 * solver.tolerance,
    };
    Engine::new(noise, move |model, watch| simulator(model, &solver, watch))
}

fn refuse(kind: &str, unfit: Unfit, place: &Place, setup: &mut Setup<'_>) {
    let message = format!("`{kind}` does not apply: {}", unfit.message);
    setup.problems.add(place, message).hint(unfit.hint);
}

/// How the model is run, as a sentence without its end.
fn method(runner: &Runner) -> String {
    match runner.is_map() {
        true => "The map was iterated".into(),
        false => format!("The equations were integrated with {}", runner.solver),
    }
}

/// The setting `every`, which is a formula of the parameters.
struct Every(Tape);

impl Every {
    fn read(settings: &Settings, setup: &mut Setup<'_>) -> Option<Self> {
        let (item, model) = (settings.get("every")?, setup.model);
        let mut graph = model.graph().clone();
        let node = model.formula(item, Scope::Parameters, &mut graph, setup.problems)?;
        let every = Self(Tape::new(&graph, &[node]));
        let is_map = model.dynamics() == Dynamics::Map;
        let mut values = setup.corners.iter().map(|corner| every.at(model, corner));
        if let Some(problem) = values
            .find_map(|value| Self::refuses(value, is_map))
            .filter(|_| setup.is_sound)
        {
            (setup.problems.add(&item.place, problem))
                .hint("it is the time after which the model repeats itself, such as a year");
        }
        Some(every)
    }

    fn at(&self, model: &Model, parameters: &[f64]) -> f64 {
        self.0.values(&model.inputs(&[], parameters, 0.0))[0]
    }

    fn refuses(value: f64, is_map: bool) -> Option<String> {
        let lack = match limiar_maps::Map::steps(value) {
            _ if !(value > 0.0 && value.is_finite()) => "above 0",
            None | Some(0.0) if is_map => "a whole number of the map's steps",
            _ => return None,
        };
        Some(format!(
            "`every` comes to {}, but must be {lack}",
            words::digits(value, 12)
        ))
    }
}

/// Warns of rules that still start, stop or act at a set time after the transient.
fn warn_of_late_rules(runner: &Runner, setup: &mut Setup<'_>) {
    for rule in runner.model.rules() {
        let mut times = Vec::from_iter(rule.start.into_iter().chain(rule.stop));
        if let Schedule::At(at) = &rule.schedule {
            times.extend(at);
        }
        let mut values = times
            .iter()
            .map(|&time| runner.value(time, &setup.corners[0]));
        if values.any(|time| time > runner.transient && time.is_finite()) {
            setup.warnings.push(format!(
                "the rule `{}` has a set time after the transient, so the results may mix what comes before it with what follows; \
                 lengthen `transient`",
                rule.name
            ));
        }
    }
}
