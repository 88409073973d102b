//! Optimal control against closed forms, published optima and finite differences.

mod flat;
mod gradient;
mod grid;
mod hard;
mod inputs;
mod known;
mod starts;
mod verdicts;

use limiar_model::Model;
use limiar_ode::control::{Problem, Solution, Verdict};

/// A model with the parameters `u`, `u2` and `u3`, from each state's name, start and rate.
fn model(states: &[(&str, f64, &str)]) -> Model {
    let lines = states.iter().map(|(name, start, rate)| {
        format!("initial.{name} = {start:e}\nrates.{name} = '{rate}'\n")
    });
    Model::from_toml(&(lines.collect::<String>() + "parameters = { u = 0, u2 = 0, u3 = 0 }"))
        .unwrap()
}

/// Solves with settings that are separated by semicolons.
#[track_caller]
fn solve(model: &Model, settings: &str) -> Solution {
    let problem = Problem::from_toml(model, &settings.replace("; ", "\n")).unwrap();
    problem.solve(&model.defaults()).unwrap()
}

/// Asserts that a schedule is optimal and that its cost is within a relative tolerance.
#[track_caller]
fn costs(solution: &Solution, expected: f64, tolerance: f64) {
    assert_eq!(solution.verdict, Verdict::Optimal, "{:?}", solution.reason);
    for cost in [solution.cost, solution.evidence.cost.unwrap()] {
        assert!(
            (cost / expected - 1.0).abs() <= tolerance,
            "{cost} is not {expected}"
        );
    }
    assert!(solution.residual <= 1e-6);
}
