//! `thresholds`: the published control thresholds of the pest model.

use limiar_model::document::{Key, Table as Settings};
use limiar_model::{Model, Node, Symbol, Tape};
use limiar_ode::pest::Pest;
use limiar_ode::thresholds::{Design, Shape};
use limiar_table::{Column, Text, columns, fields, words};

use crate::analysis::{Analysis, Effort};
use crate::batch::{Batch, Stopped};
use crate::setup::Setup;

pub(super) const ABOUT: &str = "The control thresholds of `pest-thresholds` for the weights `d1` and `d2`, whether those are admissible, and the kind of stationary point. Set the parameter `delta2` for another threshold of the females.";
pub(super) const KEYS: &[Key] = &[];

fields! {
    DELTA1: f64 = "delta1", about = "threshold of the larvae";
    DELTA2: f64 = "delta2", about = "threshold of the females";
    DELTA3: f64 = "delta3", about = "threshold of the enemies";
    D3: f64 = "d3", about = "tied weight of the enemies";
    ADMISSIBLE: bool = "admissible";
    STATIONARY_POINT: Text = "stationary_point";
    COST_RATE: f64 = "cost_rate", label = "w(δ)", about = "cost rate at the thresholds";
    CONDITION: Text = "condition", about = "condition";
    RATIO_MIN: f64 = "ratio_min", about = "least admissible d1/d2";
    RATIO_MAX: f64 = "ratio_max", about = "greatest admissible d1/d2";
}

fn hessian() -> [Column; 3] {
    [1, 2, 3].map(|i| Column::number(format!("hessian_{i}")).about("eigenvalue of the Hessian"))
}

/// What the closed forms read.
const NAMES: [&str; 11] = [
    "a", "b", "c1", "c2", "c3", "d", "e", "d1", "d2", "d3", "delta2",
];

/// The closed forms of the thresholds.
pub struct Thresholds {
    model: Model,
    /// The values of `NAMES`.
    tape: Tape,
    /// Whether the study sets `d3` and `delta2`, or leaves them as published.
    is_set: [bool; 2],
}

pub(super) fn build(settings: &Settings, setup: &mut Setup<'_>) -> Option<Thresholds> {
    let model = setup.model;
    let mut graph = model.graph().clone();
    let mut find = |name: &str| match model.parameter(name) {
        Some(i) => Some(graph.input(model.input(Symbol::Parameter(i)))),
        None => Some(model.definition(name)?.value),
    };
    let nodes: Option<Vec<Node>> = NAMES.iter().map(|name| find(name)).collect();
    let Some(nodes) = nodes else {
        let message = "`thresholds` has closed forms for the pest model only";
        let hint =
            "set model = \"pest-thresholds\"; for any other flow use the kind `optimal-control`";
        setup.mistake(&settings.place, message, hint);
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
        let message = format!("`{name}` is a result of `thresholds`, so it cannot be set");
        let hint = "set the weights `d1` and `d2`; only `delta2` is free";
        setup.mistake(place, message, hint);
    }
    if ["n", "f", "p"].iter().any(|state| differs("rates", state)) {
        let warning =
            "`thresholds` uses the closed forms of the pest model, not this study's [rates]";
        setup.warnings.push(warning.into());
    }
    Some(Thresholds {
        model: model.clone(),
        tape: Tape::new(&graph, &nodes),
        is_set: ["d3", "delta2"]
            .map(|name| differs("parameters", name) || model.parameter(name).is_some()),
    })
}

/// A weight d1 and its three thresholds.
pub type Weighted = (f64, [f64; 3]);

impl Thresholds {
    /// Why the weights at a point are not admissible, if they are not.
    pub fn objection(&self, parameters: &[f64]) -> Option<String> {
        Some(self.design(parameters).objection()?.message)
    }

    /// The thresholds over the admissible range of d1, and at the point's own if it is admissible.
    pub fn over_weight(&self, parameters: &[f64]) -> Option<(Vec<Weighted>, Option<Weighted>)> {
        const PARTS: u8 = 200;
        let own = self.design(parameters);
        let (low, high) = own.admissible_ratios().filter(|ends| ends.1.is_finite())?;
        let at = |d1: f64| {
            let mut design = own;
            design.d1 = d1;
            let found = design.thresholds();
            (d1, [found.delta1, found.delta2, found.delta3])
        };
        let weight = |k: u8| own.d2 * (low + (high - low) * f64::from(k) / f64::from(PARTS));
        let curve = (1..PARTS).map(weight).map(at).collect();
        Some((curve, own.objection().is_none().then(|| at(own.d1))))
    }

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

impl Analysis for Thresholds {
    fn summary(&self) -> Vec<Column> {
        let found = columns![
            DELTA1,
            DELTA2,
            DELTA3,
            D3,
            ADMISSIBLE,
            STATIONARY_POINT,
            COST_RATE
        ];
        columns![..found, ..hessian(), CONDITION, RATIO_MIN, RATIO_MAX]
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
        let hessian = hessian();
        for (point, parameters) in batch.points().iter().enumerate() {
            let design = self.design(parameters);
            let (found, objection, curvature) =
                (design.thresholds(), design.objection(), design.curvature());
            // Without admissible weights there are no thresholds, unless only a stated d3 is off.
            let mut tied = design;
            tied.d3 = None;
            let mut row = batch.summary(point);
            if tied.objection().is_none() {
                row.set(DELTA1, found.delta1).set(DELTA2, found.delta2);
                row.set(DELTA3, found.delta3).set(D3, found.d3);
            }
            row.set(ADMISSIBLE, objection.is_none());
            if let Some(curvature) = curvature {
                let shape = match curvature.shape {
                    Shape::Minimum => "minimum",
                    Shape::Maximum => "maximum",
                    Shape::Saddle => "saddle",
                    Shape::Degenerate => "degenerate",
                };
                row.set(STATIONARY_POINT, shape)
                    .set(COST_RATE, curvature.cost_rate);
                row.numbers(&hessian, curvature.eigenvalues);
            }
            let condition =
                objection.map_or("all hold".into(), |o| format!("{} fails", o.condition));
            let (low, high) = design.admissible_ratios().unzip();
            row.set(CONDITION, &*condition)
                .set(RATIO_MIN, low)
                .set(RATIO_MAX, high);
        }
        Ok(())
    }
}
