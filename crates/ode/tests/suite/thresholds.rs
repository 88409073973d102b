//! The thresholds against reference values and against the model's own derivatives.

use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::{Model, Tape, random};
use limiar_ode::pest::Pest;
use limiar_ode::thresholds::{Design, Shape};
use limiar_ode::{Flow, Solver};
use nalgebra::DMatrix;

use crate::all_close;

const SET_B: [(&str, f64); 3] = [("a", 8.0), ("d1", 0.1), ("d2", 2.5)];

fn set_b() -> Design {
    let mut design = Design::new(Pest::SET_A, 0.1, 2.5);
    design.pest.a = 8.0;
    design
}

#[test]
fn both_sets_give_the_reference_thresholds_at_a_saddle() {
    for (design, expected, curvatures) in [
        (
            Design::new(Pest::SET_A, 0.2, 1.0),
            [0.5, 0.1836734694, 1.024744898, 1.0, 0.155],
            [-0.197691, 0.0, 0.562045],
        ),
        (
            set_b(),
            [0.5, 0.03673469388, 8.48494898, 0.5, 0.5675],
            [-0.018195, 0.0, 1.526631],
        ),
    ] {
        let (found, curvature) = (design.thresholds(), design.curvature().unwrap());
        all_close(
            &[
                found.delta1,
                found.delta2,
                found.delta3,
                found.d3,
                curvature.cost_rate,
            ],
            &expected,
            1e-9,
        );
        all_close(&curvature.eigenvalues, &curvatures, 1e-6);
        assert_eq!(curvature.shape, Shape::Saddle);
    }
}

/// Newton's method on ∇w = 0 for (n, p, d3) at a given f, with w from the model `pest`.
#[test]
fn the_closed_forms_solve_the_stationarity_conditions() {
    let text = "model = 'pest'\nparameters = { d1 = 0, d2 = 0, d3 = 0 }";
    let model = Model::from_toml(text).unwrap();
    let input = |name| 3 + model.parameter(name).unwrap();
    let mut graph = model.graph().clone();
    let terms = [("d1", 1.0), ("d2", 1.0), ("d3", -1.0)]
        .iter()
        .zip(model.equations());
    let terms: Vec<_> = terms
        .map(|(&(name, sign), &rate)| {
            let weight = graph.input(input(name));
            let term = graph.mul(weight, rate);
            graph.scale(sign, term)
        })
        .collect();
    let w = graph.sum(&terms);
    let (gradient, unknowns) = (graph.jacobian(&[w], &[0, 1, 2]), [0, 2, input("d3")]);
    let outputs = [gradient.clone(), graph.jacobian(&gradient, &unknowns)].concat();
    let tape = Tape::new(&graph, &outputs);
    for case in 0..40 {
        let draw = |k: u64| random::uniform(5, &[case, k]);
        let mut design = Design::new(Pest::SET_A, 1.0, 0.5 + 2.0 * draw(0));
        design.pest.a = 1.5 + 7.0 * draw(1);
        design.delta2 = (case % 2 == 0).then(|| 0.3 * draw(2));
        let (low, high) = design.admissible_ratios().unwrap();
        design.d1 = design.d2 * (low + (0.1 + 0.7 * draw(3)) * (high - low));
        let closed = design.thresholds();
        let parameters = [
            ("a", design.pest.a),
            ("d1", design.d1),
            ("d2", design.d2),
            ("d3", 0.1),
        ];
        let mut inputs = model.inputs(
            &[0.4, closed.delta2, 1.0],
            &model.values(&parameters).unwrap(),
            0.0,
        );
        for _ in 0..30 {
            let values = tape.values(&inputs);
            let residual = DMatrix::from_row_slice(3, 1, &values[..3]);
            let step = DMatrix::from_row_slice(3, 3, &values[3..])
                .lu()
                .solve(&residual)
                .unwrap();
            (unknowns.iter().zip(step.iter())).for_each(|(&i, step)| inputs[i] -= step);
        }
        all_close(
            &unknowns.map(|i| inputs[i]),
            &[closed.delta1, closed.delta3, closed.d3],
            1e-9,
        );
    }
}

#[test]
fn weights_are_admissible_exactly_within_the_stated_range() {
    let mut admitted = 0;
    for case in 0..3000 {
        let draw = |k: u64| random::uniform(6, &[case, k]);
        let mut design = Design::new(Pest::SET_A, draw(0), 0.2 + 2.0 * draw(1));
        (design.pest.a, design.pest.e, design.pest.b) =
            (0.3 + 4.0 * draw(2), 0.6 * draw(3), 0.1 + draw(4));
        design.delta2 = (case % 3 == 0).then(|| 2.0 * draw(5));
        let ratio = design.d1 / design.d2;
        let is_within = design
            .admissible_ratios()
            .is_some_and(|(low, high)| low < ratio && ratio < high);
        assert_eq!(design.objection().is_none(), is_within, "{design:?}");
        admitted += usize::from(is_within);
    }
    assert!(admitted > 100);
}

#[test]
fn an_objection_names_the_condition_and_what_would_work() {
    for (d1, condition) in [(0.0, "d1 > 0"), (0.1, "delta1 > 0"), (0.35, "d3 > 0")] {
        let objection = Design::new(Pest::SET_A, d1, 1.0).objection().unwrap();
        assert_eq!(objection.condition, condition);
        assert!(
            objection.message.contains("between 0.15 and 0.3"),
            "{}",
            objection.message
        );
    }
    let mut design = Design::new(Pest::SET_A, 0.2, 1.0);
    design.d3 = Some(2.0);
    assert!(design.objection().unwrap().message.contains("must be 1,"));
    (design.d3, design.delta2) = (Some(1.0), Some(2.0));
    assert_eq!(design.objection().unwrap().condition, "delta3 > 0");
}

fn run(name: &str, changes: &[(&str, f64)], until: f64) -> Vec<f64> {
    let model = Model::builtin(name).unwrap().with_integrals();
    let flow = Flow::new(&model, &Solver::default(), Watch::default());
    let course = flow.run_one(Point::new(&model.values(changes).unwrap(), until));
    assert_eq!(course.failure, None);
    course.state
}

#[test]
fn both_readings_settle_where_they_should() {
    for (name, changes, expected) in [
        (
            "pest-thresholds",
            &[][..],
            [0.1888021557, 0.2210844849, 0.884894739],
        ),
        (
            "pest-thresholds",
            &SET_B,
            [0.03209017774, 0.04143847281, 6.893486211],
        ),
        (
            "pest-thresholds-held",
            &[],
            [0.379899385, 0.3735714286, 0.9564285714],
        ),
        (
            "pest-thresholds-held",
            &SET_B,
            [0.2977786645, 0.2707142857, 7.919285714],
        ),
    ] {
        all_close(&run(name, changes, 200.0)[..3], &expected, 1e-6);
    }
}

#[test]
fn the_feedback_law_costs_more_than_removing_every_pest() {
    all_close(&run("pest-thresholds", &[], 20.0)[3..], &[4.10320476], 1e-5);
    all_close(
        &run("pest-thresholds", &SET_B, 20.0)[3..],
        &[20.27158835],
        1e-5,
    );
    let text = "model = 'pest-thresholds'\ndefine = { u1 = 'n', u2 = 'f', u3 = 0 }";
    let model = Model::from_toml(text).unwrap().with_integrals();
    let flow = Flow::new(&model, &Solver::default(), Watch::default());
    all_close(
        &flow.run_one(Point::new(&model.defaults(), 20.0)).state[3..],
        &[2.22703185],
        1e-5,
    );
}
