//! `sensitivity`: exact derivatives and elasticities by the parameters.

mod measure;
mod target;

use std::sync::OnceLock;

use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_model::{Symbol, keys};
use limiar_stability::{Region, System};
use limiar_table::{Column, Schema, columns, fields, tables};
use measure::Measured;
use target::Target;

use super::cycle::CycleFinder;
use crate::accuracy::Accuracy;
use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::columns::{PARAMETER, QUANTITY, VALUE};
use crate::setup::Setup;
use crate::stability::{BOX, region, system};

pub(super) const ABOUT: &str = "Exact derivatives and elasticities of defined quantities, of equilibria and of a flow's cycle.";
pub(super) const KEYS: &[Key] = keys! {
    /// Definitions, states or formulas, taken at the stable equilibrium if they read states; `equilibria`, or one of
    /// them such as `E1`; `cycle`, or its `period`, `<x>_min` or `<x>_max`.
    required "of": Shape::List(&Shape::Text);
    /// The parameters (default: all).
    optional "by": Shape::List(&Shape::Text);
    (BOX);
};

tables!(SENSITIVITY_TABLE = "sensitivity");

fields! {
    LARGEST_ELASTICITY: f64 = "largest_elasticity";
    DERIVATIVE: f64 = "derivative";
    ELASTICITY: f64 = "elasticity";
}

/// Derivatives of some quantities.
pub struct Sensitivity {
    model: limiar_model::Model,
    targets: Vec<Target>,
    by: Vec<usize>,
    /// If a target needs equilibria or the cycle.
    system: Option<System>,
    finder: Option<CycleFinder>,
    region: Region,
    /// What a search for equilibria takes.
    seconds: OnceLock<Option<f64>>,
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Sensitivity> {
    let model = setup.model;

    let mut by: Vec<usize> = match settings.get("by") {
        Some(names) => (names.list().iter())
            .filter_map(|name| setup.parameter(name.text()?, &name.place))
            .collect(),
        None => (0..model.parameters().len())
            .filter(|&q| !model.parameters()[q].is_size)
            .collect(),
    };
    by.dedup();
    for (key, is_empty, hint) in [
        (
            "of",
            settings.list("of").is_empty(),
            "name a definition, a state, `equilibria` or `cycle`",
        ),
        (
            "by",
            settings.list("by").is_empty(),
            "name some parameters, or leave it out for all",
        ),
    ] {
        if is_empty && settings.get(key).is_some() {
            setup.mistake(settings.place_of(key), format!("`{key}` is empty"), hint);
        }
    }
    if model.parameters().iter().all(|parameter| parameter.is_size) {
        let message = "the model has no parameters to take derivatives by";
        let hint = "name its numbers under [parameters]";
        setup.mistake(&settings.place, message, hint);
    }
    let targets: Vec<Target> = settings
        .list("of")
        .iter()
        .flat_map(|item| Target::read(item, &by, setup))
        .collect();
    let place = settings.place_of("of");
    let (mut equations, mut finder) = (None, None);
    if targets
        .iter()
        .any(|target| target.needs_equilibria() || matches!(target, Target::Cycle(..)))
    {
        equations = Some(system(place, setup)?);
    }
    if targets
        .iter()
        .any(|target| matches!(target, Target::Cycle(..)))
    {
        finder = Some(CycleFinder::new(place, setup)?);
    }
    Some(Sensitivity {
        seconds: OnceLock::new(),
        model: model.clone(),
        region: region(settings, setup),
        targets,
        by,
        system: equations,
        finder,
    })
}

impl Sensitivity {
    /// Whether it needs equilibria or the cycle, and whether the cycle.
    pub fn needs(&self) -> [bool; 2] {
        [self.system.is_some(), self.finder.is_some()]
    }

    /// Whether a formula is taken at an equilibrium that is chosen for it.
    pub fn reads_states(&self) -> bool {
        let mut targets = self.targets.iter();
        targets.any(|target| matches!(target, Target::Formula { .. }) && target.needs_equilibria())
    }
}

impl Sensitivity {
    /// The equations, if their equilibria are needed.
    fn searched(&self) -> Option<&System> {
        (self.system.as_ref()).filter(|_| self.targets.iter().any(Target::needs_equilibria))
    }
}

impl Analysis for Sensitivity {
    fn summary(&self) -> Vec<Column> {
        columns![LARGEST_ELASTICITY]
    }

    fn tables(&self) -> Vec<Schema> {
        let columns = columns![QUANTITY, PARAMETER, DERIVATIVE, ELASTICITY, VALUE];
        vec![Schema::new(SENSITIVITY_TABLE, columns)]
    }

    fn effort(&self) -> Effort {
        let search = self.searched().map_or(Some(0.0), |system| {
            *self
                .seconds
                .get_or_init(|| system.equilibria_seconds(&self.model.defaults(), &self.region))
        });
        // The work of a cycle cannot be foreseen.
        let search = search.filter(|_| self.finder.is_none());
        Effort {
            cells: (5 * self.targets.len() * self.by.len()) as f64,
            ..Effort::of_search(search.map(|search| search + 1e-5))
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let (mut largest, mut lack) = (f64::NAN, None);
            let search = |system: &System| {
                batch.watched(point, |watch| {
                    system.equilibria_watched(parameters, &self.region, watch)
                })
            };
            let found = self.searched().map(search).transpose()?;
            let shoot = |finder: &CycleFinder| {
                batch.watched(point, |watch| {
                    finder.shooting.find_watched(parameters, watch)
                })
            };
            let cycle = self.finder.as_ref().map(shoot).transpose()?;
            for measured in self.measure(parameters, found, cycle) {
                lack = lack.or(measured.as_ref().err().cloned());
                for Measured {
                    name,
                    value,
                    derivatives,
                } in measured.unwrap_or_default()
                {
                    if !value.is_finite() || derivatives.iter().any(|slope| !slope.is_finite()) {
                        lack.get_or_insert((
                            "not-a-number",
                            format!("{name} or one of its derivatives is not finite here"),
                        ));
                    }
                    for (&q, &derivative) in self.by.iter().zip(&derivatives) {
                        let derivative = if value.is_finite() {
                            derivative + 0.0
                        } else {
                            f64::NAN
                        };
                        let elasticity = derivative * parameters[q] / value + 0.0;
                        largest = if elasticity.is_finite() {
                            largest.max(elasticity.abs())
                        } else {
                            largest
                        };
                        let parameter = self.model.name(Symbol::Parameter(q));
                        (batch.row(SENSITIVITY_TABLE, point).set(QUANTITY, &*name))
                            .set(PARAMETER, &*parameter)
                            .set(DERIVATIVE, derivative)
                            .set(ELASTICITY, elasticity)
                            .set(VALUE, value);
                    }
                }
            }
            batch.summary(point).set(LARGEST_ELASTICITY, largest);
            if let Some((status, message)) = lack {
                batch.fail(point, status, &message);
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        self.finder.as_ref()?.verify(points)
    }
}
