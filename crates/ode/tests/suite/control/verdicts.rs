//! What is not optimal says so, and why.

use limiar_model::Model;
use limiar_ode::control::{Problem, Verdict};

use super::{costs, model, solve};

#[test]
fn each_failure_has_its_own_verdict() {
    use Verdict::{Infeasible, Unbounded, Unconverged};
    for (start, rate, settings, verdict, reason) in [
        (
            0.0,
            "u",
            "controls.u = [0, 1]; running_cost = 'u^2'; final_constraints = 'x == 2.001'",
            Infeasible,
            "`x == 2.001`",
        ),
        (
            0.0,
            "u",
            "controls.u = [-inf, inf]; running_cost = 'u^2'; final_constraints = ['x >= 3', 'x <= 2']",
            Infeasible,
            "infeasible",
        ),
        (
            1.0,
            "x - u",
            "controls.u = [0, 0.5]; running_cost = 'u'; constraints = 'x <= 2'",
            Infeasible,
            "`x <= 2`",
        ),
        (
            1.0,
            "u",
            "controls.u = [-inf, inf]; running_cost = 'u^2'; constraints = 'x <= 0.5'",
            Infeasible,
            "starting state",
        ),
        (
            0.0,
            "u",
            "controls.u = [-inf, inf]; running_cost = 'x'",
            Unbounded,
            "`u` grows",
        ),
        (
            1.0,
            "u",
            "controls.u = [0, inf]; running_cost = '-log(u)'",
            Unbounded,
            "`u` grows",
        ),
        (
            1.0,
            "u*x",
            "controls.u = [0, inf]; final_cost = '-x'",
            Unbounded,
            "`u` grows",
        ),
        (
            0.0,
            "u",
            "controls.u = [-inf, inf]; running_cost = 'u^2 - 4*x^2'",
            Unbounded,
            "`u` grows",
        ),
        (
            1.0,
            "x*(2 - x) - u*x",
            "controls.u = [0, 1]; running_cost = 'x + u^2'; max_iterations = 2",
            Unconverged,
            "`max_iterations`",
        ),
        (
            0.0,
            "u",
            "controls.u = [0, 1]; running_cost = '(u - 1)^2 + (x > 1)'; max_iterations = 10",
            Unconverged,
            "jump",
        ),
    ] {
        let solution = solve(
            &model(&[("x", start, rate)]),
            &format!("until = 2; intervals = 100; starts = 2; {settings}"),
        );
        assert_eq!(
            solution.verdict, verdict,
            "{settings}: {:?}",
            solution.reason
        );
        assert!(
            solution.reason.as_ref().unwrap().contains(reason),
            "{settings}: {:?}",
            solution.reason
        );
        assert_eq!(solution.controls[0].len(), solution.times.len());
    }
}

#[test]
fn an_infeasible_problem_keeps_its_nearest_miss() {
    let model = model(&[("x", 0.0, "u")]);
    let settings = "until = 2; controls.u = [0, 1]; running_cost = 'u^2'";
    let solution = solve(&model, &format!("{settings}; final_constraints = 'x == 3'"));
    assert!((solution.evidence.violation - 1.0).abs() < 1e-5 && (solution.cost - 2.0).abs() < 1e-5);
    // A target that can only just be reached is feasible.
    costs(
        &solve(&model, &format!("{settings}; final_constraints = 'x == 2'")),
        2.0,
        1e-6,
    );
}

#[test]
fn starts_that_find_different_minima_say_so() {
    let settings = "until = 2; intervals = 100; starts = 8; controls.u = [-inf, inf]; running_cost = 'u^2'; final_cost = '10*(x^2 - 1)^2 + x'";
    let solution = solve(&model(&[("x", 0.0, "u")]), settings);
    costs(&solution, -0.5, 1e-7);
    assert!(
        solution
            .attempts
            .iter()
            .any(|a| !a.agrees && a.verdict == Verdict::Optimal && a.cost > 1.0)
    );
}

#[test]
fn a_formula_that_is_no_number_at_the_start_is_named() {
    let model = model(&[("x", -1.0, "log(x) + u")]);
    let problem = Problem::from_toml(
        &model,
        "until = 1\ncontrols.u = [0, 1]\nrunning_cost = 'u^2'",
    )
    .unwrap();
    assert!(
        problem
            .solve(&model.defaults())
            .unwrap_err()
            .message
            .contains("rate of `x`")
    );
}

#[test]
fn mistakes_in_the_settings_are_refused() {
    let model =
        Model::from_toml("parameters = { u = 0, idle = 1 }\ninitial.x = 1\nrates.x = 'u'").unwrap();
    for (settings, expected) in [
        ("controls.u = [1, 0]", "wrong order"),
        ("controls.u = [inf, inf]", "no number lies within"),
        ("controls.u = 1", "needs two bounds"),
        ("controls.u = [0, 'u']", "cannot depend on the control"),
        ("controls = {}", "there is no control"),
        (
            "controls.idle = [0, 1]",
            "no equation uses the control `idle`",
        ),
        ("controls.x = [0, 1]", "it is a state"),
        ("controls.u = [0, 1]; intervals = 2.5", "whole number"),
        ("controls.u = [0, 1]; from = 3", "not after the start"),
        (
            "controls.u = [0, 1]; final_cost = 'u'",
            "cannot depend on the control",
        ),
        (
            "controls.u = [0, 1]; constraints = 'x + 1'",
            "must be a comparison",
        ),
        (
            "controls.u = [0, 1]; constraints = 'x < 1 or x > 2'",
            "must be a comparison",
        ),
        (
            "controls.u = [0, 1]; constraints = 'idle < 2'",
            "reads no state",
        ),
    ] {
        let settings = format!("until = 1; running_cost = 'x'; {settings}").replace("; ", "\n");
        let problems = Problem::from_toml(&model, &settings)
            .err()
            .unwrap()
            .to_string();
        assert!(problems.contains(expected), "{settings}: {problems}");
    }
}
