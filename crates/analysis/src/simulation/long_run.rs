//! What the long runs share: `orbit`, `lyapunov` and `basins`.

use limiar_maps::{Engine, Unfit};
use limiar_model::document::{Place, Table as Settings};
use limiar_model::{Dynamics, Model, Node, Schedule, Scope, Tape};
use limiar_ode::{Method, Solver};
use limiar_table::words;

use super::{Runner, simulator};
use crate::setup::Setup;

/// The error that a fixed step is taken to leave in a located maximum.
const FIXED_STEP_NOISE: f64 = 1e-5;

pub fn engine(model: &Model, solver: &Solver) -> Engine {
    let solver = *solver;
    let noise = match (model.dynamics(), solver.method) {
        (Dynamics::Map, _) => return Engine::for_maps(),
        (_, Method::Rk4) => FIXED_STEP_NOISE,
        _ => 10.0 * solver.tolerance,
    };
    Engine::new(noise, move |model, watch| simulator(model, &solver, watch))
}

pub fn refuse(unfit: Unfit, place: &Place, setup: &mut Setup<'_>) {
    let message = format!("`{}` does not apply: {}", setup.kind, unfit.message);
    setup.mistake(place, message, unfit.hint);
}

/// The setting `every`, which is a formula of the parameters.
pub struct Every(Tape);

impl Every {
    pub fn read(settings: &Settings, setup: &mut Setup<'_>) -> Option<Self> {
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
            let hint = "it is the time after which the model repeats itself, such as a year";
            setup.mistake(&item.place, problem, hint);
        }
        Some(every)
    }

    pub fn at(&self, model: &Model, parameters: &[f64]) -> f64 {
        self.0.values(&model.inputs(&[], parameters, 0.0))[0]
    }

    pub fn refuses(value: f64, is_map: bool) -> Option<String> {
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
pub fn warn_of_late_rules(runner: &Runner, setup: &mut Setup<'_>) {
    for rule in setup.model.rules() {
        let mut times = Vec::from_iter(rule.start.into_iter().chain(rule.stop));
        if let Schedule::At(at) = &rule.schedule {
            times.extend(at);
        }
        let at_start = |&time: &Node| setup.at_corners(setup.model.graph(), time)[0];
        if times
            .iter()
            .map(at_start)
            .any(|time| time > runner.transient && time.is_finite())
        {
            setup.warnings.push(format!(
                "the rule `{}` has a set time after the transient, so the results may mix what comes before it with what follows; \
                 lengthen `transient`",
                rule.name
            ));
        }
    }
}
