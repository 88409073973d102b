//! `sensitivity`: exact derivatives and elasticities by the parameters.

mod figure;
mod target;

use limiar_model::Symbol;
use limiar_model::document::{Key, Shape, Table as Settings};
use limiar_stability::{Equilibrium, Region, System};

use super::cycle::Finder;
use super::{BOX, FEW};
use crate::analysis::{Accuracy, Analysis, Batch, Effort, Kind, Setup, Stopped};
use crate::figures::Album;
use crate::results::Results;
use crate::table::{Cell, Column, Schema};
use crate::words;
use target::{Part, Target};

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

/// A quantity at one point.
struct Measured {
    name: String,
    value: f64,
    /// By each parameter of `by`.
    derivatives: Vec<f64>,
}

/// A status and a message.
type Lack = (&'static str, String);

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

impl Sensitivity {
    /// The equilibrium that a state's name stands for: the stable one, or if none is, the one with
    /// the most states present.
    fn settled<'a>(&self, all: &'a [Equilibrium]) -> Result<&'a Equilibrium, Lack> {
        let rank = |point: &Equilibrium| match point.spectrum.is_stable() {
            true => usize::MAX,
            false => point.state.iter().filter(|&&x| x != 0.0).count(),
        };
        let best = all.iter().map(rank).max();
        let candidates: Vec<usize> = (0..all.len())
            .filter(|&k| Some(rank(&all[k])) == best)
            .collect();
        match candidates[..] {
            [] => Err(("no-equilibrium", super::equilibria::NONE_IN_BOX.into())),
            [only] => Ok(&all[only]),
            _ => {
                let name = |&k: &usize| {
                    format!("E{k} ({})", super::state_text(&self.model, &all[k].state))
                };
                let listed = words::list(&candidates.iter().take(4).map(name).collect::<Vec<_>>());
                Err((
                    "ambiguous",
                    format!(
                        "several equilibria could be meant, such as {listed}: name one in `of`, or narrow `box`"
                    ),
                ))
            }
        }
    }

    /// Each state's derivative by each parameter of `by`, parameter by parameter.
    fn shifts(&self, point: &Equilibrium, parameters: &[f64]) -> Result<Vec<Vec<f64>>, Lack> {
        let rest = f64::from(self.model.dynamics() == limiar_model::Dynamics::Map);
        let is_regular = point
            .spectrum
            .values()
            .iter()
            .all(|value| *value != rest.into());
        let shift = |&q: &usize| {
            self.system
                .as_ref()
                .filter(|_| is_regular)?
                .response(&point.state, parameters, q)
        };
        self.by.iter().map(shift).collect::<Option<_>>().ok_or_else(|| {
            let state = super::state_text(&self.model, &point.state);
            ("degenerate", format!("the equilibrium {state} has no derivative: it is at a fold, a branch point or a kink, or is not isolated"))
        })
    }

    fn of_equilibrium(
        &self,
        all: &[Equilibrium],
        number: usize,
        only: Option<usize>,
        parameters: &[f64],
    ) -> Result<Vec<Measured>, Lack> {
        let missing = || {
            (
                "no-equilibrium",
                format!(
                    "there is no equilibrium E{number}: the box holds {}, numbered from 0",
                    all.len()
                ),
            )
        };
        let point = all.get(number).ok_or_else(missing)?;
        let shifts = self.shifts(point, parameters)?;
        let state = |i: usize| Measured {
            name: format!("E{number}.{}", self.model.states()[i].name),
            value: point.state[i],
            derivatives: shifts.iter().map(|shift| shift[i]).collect(),
        };
        Ok((0..point.state.len())
            .filter(|&i| only.is_none_or(|only| only == i))
            .map(state)
            .collect())
    }

    /// Every quantity that exists at a point, and what is wrong with the others.
    fn measure(&self, parameters: &[f64]) -> Vec<Result<Vec<Measured>, Lack>> {
        let system = self
            .system
            .as_ref()
            .filter(|_| self.targets.iter().any(Target::needs_equilibria));
        let all = system
            .map(|system| system.equilibria(parameters, &self.region).points)
            .unwrap_or_default();
        let cycle = self.finder.as_ref().map(|finder| {
            let cycle = finder
                .shooting
                .find(parameters)
                .map_err(|none| finder.explain(&none))?;
            let responses: Option<Vec<_>> = finder
                .shooting
                .responses(&cycle, parameters, &self.by)
                .into_iter()
                .collect();
            let lone =
                "the cycle has no derivative: it is one of a family of closed orbits, or at a fold";
            Ok((cycle, responses.ok_or(("degenerate", lone.to_owned()))?))
        });
        let n = self.model.states().len();
        let mut measured = Vec::new();
        for target in &self.targets {
            match target {
                Target::Formula {
                    name,
                    tape,
                    reads_states,
                } => {
                    let rest = reads_states.then(|| {
                        self.settled(&all).and_then(|point| {
                            Ok((&point.state[..], self.shifts(point, parameters)?))
                        })
                    });
                    measured.push(rest.transpose().map(|rest| {
                        let (state, shifts) = rest.unwrap_or_default();
                        let values = tape.values(&self.model.inputs(state, parameters, 0.0));
                        let (by_state, direct) = values[1..].split_at(n);
                        let through = |k: usize| {
                            shifts.get(k).map_or(0.0, |shift| {
                                shift
                                    .iter()
                                    .zip(by_state)
                                    .filter(|part| *part.0 != 0.0)
                                    .map(|(a, b)| a * b)
                                    .sum()
                            })
                        };
                        vec![Measured {
                            name: name.clone(),
                            value: values[0],
                            derivatives: direct
                                .iter()
                                .enumerate()
                                .map(|(k, slope)| slope + through(k))
                                .collect(),
                        }]
                    }));
                }
                Target::Equilibrium(Some(number), only) => {
                    measured.push(self.of_equilibrium(&all, *number, *only, parameters))
                }
                Target::Equilibrium(None, _) => {
                    measured.extend(
                        (0..all.len().max(1))
                            .map(|number| self.of_equilibrium(&all, number, None, parameters)),
                    );
                }
                Target::Cycle(name, part) => measured.extend(cycle.as_ref().map(|cycle| {
                    let (cycle, responses) = cycle.as_ref().map_err(Lack::clone)?;
                    let pick = |period: f64, min: &[f64], max: &[f64]| match *part {
                        Part::Period => period,
                        Part::Min(i) => min[i],
                        Part::Max(i) => max[i],
                    };
                    Ok(vec![Measured {
                        name: name.clone(),
                        value: pick(cycle.period, &cycle.min, &cycle.max),
                        derivatives: responses
                            .iter()
                            .map(|by| pick(by.period, &by.min, &by.max))
                            .collect(),
                    }])
                })),
            }
        }
        measured
    }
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
                    super::heading(results, table, first),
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
