//! Integration and rules. Unless a test is about one method, every method must pass it.

mod crossings;
mod delays;
mod failures;
mod inputs;
mod lanes;
mod methods;
mod noise;
mod pest;
mod schedules;
mod switches;

use limiar_model::Model;
use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_ode::{Flow, Method, Solver};

fn model(text: &str) -> Model {
    Model::from_toml(text).unwrap_or_else(|problems| panic!("{problems}"))
}

/// The methods that control their error.
fn controlled() -> Vec<Solver> {
    let methods = Method::ALL.iter().filter(|&&method| method != Method::Rk4);
    methods.map(|&method| Solver::new(method)).collect()
}

/// Every method, with this step for RK4.
fn solvers(step: f64) -> Vec<Solver> {
    [controlled(), vec![Solver::rk4(step)]].concat()
}

fn everything() -> Watch {
    Watch::default().statistics().samples().events()
}

/// The course of a model with its default parameters, whether it fails or not.
fn attempt(text: &str, solver: &Solver, [from, until]: [f64; 2], times: &[f64]) -> Course {
    let model = model(text);
    let parameters = model.defaults();
    let point = Point::new(&parameters, until).from(from).sampled(times);
    Flow::new(&model, solver, everything()).run_one(point)
}

#[track_caller]
fn run_over(text: &str, solver: &Solver, span: [f64; 2], times: &[f64]) -> Course {
    let course = attempt(text, solver, span, times);
    assert_eq!(course.failure, None, "{:?}", solver.method);
    course
}

#[track_caller]
fn run(text: &str, solver: &Solver, until: f64) -> Course {
    run_over(text, solver, [0.0, until], &[])
}

fn times(course: &Course) -> Vec<f64> {
    course.events.iter().map(|event| event.time).collect()
}

/// Asserts that each value is within `tolerance` of the one expected.
#[track_caller]
fn near(solver: &Solver, found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(
        crate::agree(found, expected, tolerance),
        "{:?} gives {found:?}, not {expected:?}",
        solver.method
    );
}
