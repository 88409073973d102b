//! `sensitivity`: exact derivatives and elasticities by the parameters.

mod figure;
mod measure;
mod target;

use limiar_model::Symbol;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_stability::{Region, System};

use super::cycle::Finder;
use super::{BOX, FEW};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;
use measure::Measured;
use target::Target;

pub const KIND: Kind = Kind {
    name: "sensitivity",
    about: "Exact derivatives and elasticities of defined quantities, of equilibria and of a flow's cycle.",
    keys: &[
        Key::required(
            "of",
            Shape::List(&Shape::Text),
            "Definitions, states or formulas, taken at the stable equilibrium if they read states; `equilibria`, or one of them \
             such as `E1`; `cycle`, or its `period`, `<x>_min` or `<x>_max`.",
        ),
        Key::optional(
            "by",
            Shape::List(&Shape::Text),
            "The parameters (default: all).",
        ),
        BOX,
    ],
    build,
};

struct Sensitivity {
    model: limiar_model::Model,
    targets: Vec<Target>,
    by: Vec<usize>,
    /// If a target needs equilibria or the cycle.
    system: Option<System>,
    finder: Option<Finder>,
    region: Region,
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let model = setup.model;
    if model.is_lattice() {
        setup.needs_states(KIND.name, &settings.place);
    }
    let mut by: Vec<usize> = match settings.get("by") {
        Some(names) => (names.list().iter())
            .filter_map(|name| setup.parameter(name.text()?, &name.place))
            .collect(),
        None => (0..model.parameters().len()).collect(),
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
            setup
                .problems
                .add(settings.place_of(key), format!("`{key}` is empty"))
                .hint(hint);
        }
    }
    if model.parameters().is_empty() {
        (setup.problems.add(
            &settings.place,
            "the model has no parameters to take derivatives by",
        ))
        .hint("name its numbers under [parameters]");
    }
    let targets: Vec<Target> = settings
        .list("of")
        .iter()
        .flat_map(|item| Target::read(item, &by, setup))
        .collect();
    let place = settings.place_of("of");
    let (mut system, mut finder) = (None, None);
    if targets
        .iter()
        .any(|target| target.needs_equilibria() || matches!(target, Target::Cycle(..)))
    {
        system = Some(super::system(KIND.name, place, setup)?);
    }
    if targets
        .iter()
        .any(|target| matches!(target, Target::Cycle(..)))
    {
        finder = Some(Finder::new(place, setup)?);
    }
    Some(Box::new(Sensitivity {
        model: model.clone(),
        region: super::region(settings, setup),
        targets,
        by,
        system,
        finder,
    }))
}

impl Analysis for Sensitivity {
    fn summary(&self) -> Vec<Column> {
        vec![Column::number("largest_elasticity")]
    }

    fn tables(&self) -> Vec<Schema> {
        let names = ["quantity", "parameter"].map(Column::text);
        vec![Schema::new(
            "sensitivity",
            names
                .into_iter()
                .chain(["derivative", "elasticity", "value"].map(Column::number)),
        )]
    }

    fn effort(&self) -> Effort {
        let n = self.model.states().len();
        let search = self
            .system
            .as_ref()
            .map_or(0.0, |_| super::equilibria::seconds(n));
        Effort {
            seconds: 1e-5
                + search
                + self
                    .finder
                    .as_ref()
                    .map_or(0.0, |_| 0.003 * (n * (4 + self.by.len())) as f64),
            cells: (5 * self.targets.len() * self.by.len()) as f64,
            ..Effort::default()
        }
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let (mut largest, mut lack) = (f64::NAN, None);
            for measured in self.measure(parameters) {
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
                        let names = [name.as_str(), &parameter].map(Cell::from);
                        batch.row(
                            0,
                            point,
                            names
                                .into_iter()
                                .chain([derivative, elasticity, value].map(Cell::from)),
                        );
                    }
                }
            }
            batch.summary(point, [largest]);
            if let Some((status, message)) = lack {
                batch.fail(point, status, &message);
            }
        }
        Ok(())
    }

    fn verify(&self, points: &[Vec<f64>], _total: usize) -> Option<Accuracy> {
        self.finder.as_ref()?.verify(points)
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let Some(table) = results.table("sensitivity") else {
            return Vec::new();
        };
        let is_few = results.summary().rows() <= FEW;
        let points = if is_few {
            results.points(table)
        } else {
            vec![(0..table.rows()).collect()]
        };
        let sentence = |mut rows: Vec<usize>| {
            let size = |row: &usize| table.number("elasticity", *row).map(f64::abs);
            rows.retain(|row| size(row).is_some_and(|size| size > 0.0));
            rows.sort_by(|a, b| {
                (size(b).unwrap_or(0.0) as f32).total_cmp(&(size(a).unwrap_or(0.0) as f32))
            });
            let first = *rows.first()?;
            let part = |&row: &usize| {
                Some(format!(
                    "{} ({})",
                    table.text("parameter", row)?,
                    words::number(table.number("elasticity", row)?)
                ))
            };
            let quantity = table.text("quantity", first)?;
            Some(match is_few {
                true => format!(
                    "{}{quantity} = {} is most elastic to {}.",
                    results.heading(table, first),
                    words::digits(table.number("value", first)?, 7),
                    words::list(&rows.iter().take(3).filter_map(part).collect::<Vec<_>>())
                ),
                false => format!(
                    "{quantity} is most elastic to {}, at {}.",
                    part(&first)?,
                    results.describe(table, first)
                ),
            })
        };
        let quantities = points
            .into_iter()
            .flat_map(|rows| table.groups(rows, &["quantity"]));
        let mut findings: Vec<String> = quantities.filter_map(sentence).take(24).collect();
        if findings.is_empty() && table.rows() > 0 {
            findings.push(
                "Every elasticity is 0 or undefined; the derivatives are in the table.".into(),
            );
        }
        if self.targets.iter().any(|target| {
            matches!(
                target,
                Target::Formula {
                    reads_states: true,
                    ..
                }
            )
        }) {
            findings.push("States are taken at the stable equilibrium or, if none is stable, at the one with the most states present.".into());
        }
        findings
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        figure::add(results, album);
    }

    fn uses(&self) -> Uses {
        Uses::Equations
    }

    fn methods(&self) -> String {
        let rests = self
            .system
            .as_ref()
            .map(|_| " Those of equilibria follow from the implicit function theorem.");
        let cycle = self.finder.as_ref().map(|_| {
            format!(
                " {}, which also give their derivatives.",
                super::cycle::METHOD
            )
        });
        format!(
            "Derivatives were taken symbolically; the elasticity of x to q is (∂x/∂q)(q/x).{}{}",
            rests.unwrap_or_default(),
            cycle.unwrap_or_default()
        )
    }
}
