//! `thresholds`: the published control thresholds of the pest model.

use limiar_model::document::Table as Settings;
use limiar_model::{Model, Node, Symbol, Tape};
use limiar_ode::pest::Pest;
use limiar_ode::thresholds::{Design, Shape};
use limiar_plot::{Figure, Line, Panel, Points};

use crate::analysis::{Analysis, Batch, Effort, Kind, Setup, Stopped, Uses};
use crate::figures::{self, Album};
use crate::results::Results;
use crate::table::{Cell, Column};
use crate::words;

pub const KIND: Kind = Kind {
    name: "thresholds",
    about: "The control thresholds of `pest-thresholds` for the weights `d1` and `d2`, whether those are admissible, and the kind of stationary point. Set the parameter `delta2` for another threshold of the females.",
    keys: &[],
    build,
};

/// What the closed forms read.
const NAMES: [&str; 11] = [
    "a", "b", "c1", "c2", "c3", "d", "e", "d1", "d2", "d3", "delta2",
];

struct Thresholds {
    model: Model,
    /// The values of `NAMES`.
    tape: Tape,
    /// Whether the study sets `d3` and `delta2`, or leaves them as published.
    is_set: [bool; 2],
}

fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Box<dyn Analysis>> {
    let model = setup.model;
    let mut graph = model.graph().clone();
    let mut find = |name: &str| match model.parameter(name) {
        Some(i) => Some(graph.input(model.input(Symbol::Parameter(i)))),
        None => Some(model.definition(name)?.value),
    };
    let nodes: Option<Vec<Node>> = NAMES.iter().map(|name| find(name)).collect();
    let Some(nodes) = nodes else {
        (setup.problems)
            .add(&settings.place, "`thresholds` has closed forms for the pest model only")
            .hint("set model = \"pest-thresholds\"; for any other flow use the kind `optimal-control`");
        return None;
    };
    let published = Model::builtin("pest-thresholds").ok()?;
    let written = |model: &Model, table: &str, name: &str| {
        model.document().table(table)?.get(name).map(words::written)
    };
    let differs =
        |table: &str, name: &str| written(model, table, name) != written(&published, table, name);
    for name in ["delta1", "delta3"]
        .into_iter()
        .filter(|name| differs("parameters", name))
    {
        let place = model
            .document()
            .table("parameters")
            .map_or(&settings.place, |table| table.place_of(name));
        (setup.problems)
            .add(
                place,
                format!("`{name}` is a result of `thresholds`, so it cannot be set"),
            )
            .hint("set the weights `d1` and `d2`; only `delta2` is free");
    }
    if ["n", "f", "p"].iter().any(|state| differs("rates", state)) {
        let warning =
            "`thresholds` uses the closed forms of the pest model, not this study's [rates]";
        setup.warnings.push(warning.into());
    }
    Some(Box::new(Thresholds {
        model: model.clone(),
        tape: Tape::new(&graph, &nodes),
        is_set: ["d3", "delta2"]
            .map(|name| differs("parameters", name) || model.parameter(name).is_some()),
    }))
}

impl Thresholds {
    fn design(&self, parameters: &[f64]) -> Design {
        let values = self.tape.values(&self.model.inputs(&[], parameters, 0.0));
        let [a, b, c1, c2, c3, d, e, d1, d2] = std::array::from_fn(|i| values[i]);
        let mut design = Design::new(
            Pest {
                a,
                b,
                c1,
                c2,
                c3,
                d,
                e,
            },
            d1,
            d2,
        );
        design.d3 = self.is_set[0].then_some(values[9]);
        design.delta2 = self.is_set[1].then_some(values[10]);
        design
    }
}

/// The thresholds over the admissible range of d1, with those of the design marked.
fn over_weight(design: Design, columns: &[Column]) -> Figure {
    let Some((low, high)) = design
        .admissible_ratios()
        .filter(|range| range.1.is_finite())
    else {
        return Figure::default();
    };
    let weights: Vec<f64> = (1..200)
        .map(|k| design.d2 * (low + (high - low) * f64::from(k) / 200.0))
        .collect();
    let weight = Column::number("d1").about("weight of the larvae");
    let panel = |(i, column): (usize, &Column)| {
        let at = |&d1: &f64| {
            let mut design = design;
            design.d1 = d1;
            let found = design.thresholds();
            [found.delta1, found.delta2, found.delta3][i]
        };
        let curve = Line::new(&weights[..], weights.iter().map(at).collect::<Vec<_>>());
        let mut panel = Panel::new(figures::axis(&weight), figures::axis(column)).with(curve);
        if design.objection().is_none() {
            panel.push(Points::new(vec![design.d1], vec![at(&design.d1)]));
        }
        panel
    };
    let mut figure = Figure::new(columns.iter().enumerate().map(panel).collect::<Vec<_>>());
    figure.description = "The thresholds over the admissible range of d1. A point marks the study's own weights, if they are admissible.".into();
    figure
}

impl Analysis for Thresholds {
    fn summary(&self) -> Vec<Column> {
        let mut columns = vec![
            Column::number("delta1").about("threshold of the larvae"),
            Column::number("delta2").about("threshold of the females"),
            Column::number("delta3").about("threshold of the enemies"),
            Column::number("d3").about("tied weight of the enemies"),
            Column::flag("admissible"),
            Column::text("stationary_point"),
            Column::number("cost_rate")
                .label("w(δ)")
                .about("cost rate at the thresholds"),
        ];
        let eigenvalue =
            |i| Column::number(format!("hessian_{i}")).about("eigenvalue of the Hessian");
        columns.extend((1..=3).map(eigenvalue));
        columns.extend([
            Column::text("condition").about("condition"),
            Column::number("ratio_min").about("least admissible d1/d2"),
            Column::number("ratio_max").about("greatest admissible d1/d2"),
        ]);
        columns
    }

    fn effort(&self) -> Effort {
        Effort {
            seconds: 4e-6,
            in_lanes: true,
            ..Effort::default()
        }
    }

    fn judges_bounds(&self) -> bool {
        true
    }

    fn run(&self, batch: &mut Batch<'_>) -> Result<(), Stopped> {
        for (point, parameters) in batch.points().iter().enumerate() {
            let design = self.design(parameters);
            let (found, objection, curvature) =
                (design.thresholds(), design.objection(), design.curvature());
            // Without admissible weights there are no thresholds, unless only a stated d3 is off.
            let mut tied = design;
            tied.d3 = None;
            let exist = tied.objection().is_none();
            let values = [found.delta1, found.delta2, found.delta3, found.d3];
            let mut cells: Vec<Cell> = values.map(|value| exist.then_some(value).into()).into();
            cells.push(objection.is_none().into());
            cells.push(
                curvature
                    .map(|curvature| match curvature.shape {
                        Shape::Minimum => "minimum",
                        Shape::Maximum => "maximum",
                        Shape::Saddle => "saddle",
                        Shape::Degenerate => "degenerate",
                    })
                    .into(),
            );
            cells.push(curvature.map(|curvature| curvature.cost_rate).into());
            cells.extend((0..3).map(|i| Cell::from(curvature.map(|c| c.eigenvalues[i]))));
            let condition =
                objection.map_or("all hold".into(), |o| format!("{} fails", o.condition));
            let ratios = design.admissible_ratios();
            cells.extend([
                condition.as_str().into(),
                Cell::from(ratios.map(|r| r.0)),
                ratios.map(|r| r.1).into(),
            ]);
            batch.summary(point, cells);
        }
        Ok(())
    }

    fn findings(&self, results: &Results<'_>) -> Vec<String> {
        let summary = results.summary();
        let rows_where = |flag: f64| -> Vec<usize> {
            (0..summary.rows())
                .filter(|&row| summary.number("admissible", row) == Some(flag))
                .collect()
        };
        let (good, bad) = (rows_where(1.0), rows_where(0.0));
        let named = |row: usize, sentence: String| results.sentence(row, &sentence);
        let mut findings = Vec::new();
        if summary.rows() <= 4 {
            for &row in &good {
                let [n, f, p, d3] = ["delta1", "delta2", "delta3", "d3"]
                    .map(|name| words::digits(summary.number(name, row).unwrap_or(f64::NAN), 6));
                findings.push(named(row, format!(
                    "the weights are admissible with d3 = {d3}; remove larvae above δ1 = {n} and females above δ2 = {f}, and release enemies below δ3 = {p}"
                )));
            }
        } else {
            let ends = ["ratio_min", "ratio_max"]
                .map(|name| words::range(summary.numbers(name).iter().copied()));
            let range = match ends {
                [Some(low), Some(high)] if low.starts_with("is") && high.starts_with("is") => {
                    format!(": d1/d2 must lie between{} and{}", &low[2..], &high[2..])
                }
                [Some(low), Some(high)] => {
                    format!(": d1/d2 must lie above a limit that {low} and below one that {high}")
                }
                _ => String::new(),
            };
            let all = words::count(summary.rows(), "point");
            findings.push(format!(
                "The weights are admissible at {} of {all}{range}.",
                words::whole(good.len())
            ));
        }
        // One example of each condition that fails.
        for rows in summary.groups(bad, &["condition"]) {
            let row = rows[rows.len() / 2];
            let is_own = results.scenario(summary, row).model.parameters().len()
                == self.model.parameters().len();
            let objection = is_own
                .then(|| self.design(&results.parameters(summary, row)).objection())
                .flatten();
            let plain = || {
                format!(
                    "the weights are not admissible: {}",
                    summary.text("condition", row).unwrap_or_default()
                )
            };
            findings.push(named(
                row,
                objection.map_or_else(plain, |objection| objection.message),
            ));
        }
        if !good.is_empty() {
            findings.push(
                "The thresholds are a saddle point, not a minimum of the cost J, so for the cheapest policy use the kind `optimal-control` with the model `pest-schedule` (`limiar run optimal-schedule`).".into(),
            );
        }
        findings
    }

    fn figures(&self, results: &Results<'_>, album: &mut Album) {
        let shown = ["condition", "delta1", "delta2", "delta3"];
        let columns = self.summary();
        let shown = shown
            .iter()
            .filter_map(|name| columns.iter().find(|column| column.name == *name));
        if results.summary().rows() == 1 {
            let design = self.design(&results.parameters(results.summary(), 0));
            album.add("thresholds", over_weight(design, &columns[..3]));
        }
        album.sweep(results, &shown.cloned().collect::<Vec<_>>());
    }

    fn uses(&self) -> Uses {
        Uses::Equations
    }

    fn methods(&self) -> String {
        "The thresholds are the closed-form solution of Pontryagin's stationarity conditions (Silveira, 2014). The point was classified by the eigenvalues of the Hessian of the cost rate.".into()
    }
}
