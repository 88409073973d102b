//! Problems whose optimum is known.

use limiar_model::Model;

use super::{costs, model, solve};

#[test]
fn the_pest_schedules_cost_what_casadi_finds() {
    let settings = "until = 30; intervals = 300; controls = { u = [0, 1], v = [0, 1] }";
    for (changes, cost, expected) in [
        ("", "running_cost = 'f + 2*u^2 + v^2'", 12.63148908),
        (
            "parameters.a = 8",
            "running_cost = 'f + 2*u^2 + v^2'",
            87.4660465,
        ),
        (
            "initial = { n = 0.5, f = 0.5, p = 0.5 }",
            "running_cost = '2*u^2 + v^2'; constraints = 'f <= 1'",
            0.4757250658,
        ),
    ] {
        let model = Model::from_toml(&format!("model = 'pest-schedule'\n{changes}")).unwrap();
        let solution = solve(&model, &format!("{settings}; {cost}"));
        costs(&solution, expected, 1e-6);
        assert!(solution.attempts.iter().all(|attempt| attempt.agrees));
        assert!(solution.constant.unwrap().cost > expected);
        assert!(solution.evidence.violation < 1e-4 && !solution.evidence.restarted);
        assert!(solution.iterations <= 25, "{}", solution.iterations);
    }
}

#[test]
fn textbook_problems_come_closer_as_the_intervals_double() {
    let fish = [
        ("x", 0.5, "x - x*y - 0.4*x*u"),
        ("y", 0.7, "-y + x*y - 0.2*y*u"),
    ];
    let start = 2f64.exp() / 2.0 - 1.0;
    for (states, settings, expected) in [
        (
            &fish[..],
            "until = 12; controls.u = [0, 1]; running_cost = '(x - 1)^2 + (y - 1)^2'",
            1.34408,
        ),
        (
            &[("x", start, "x + u")],
            "until = 2; controls.u = [-inf, inf]; running_cost = 'x + u^2/2'",
            9.205009459,
        ),
        (
            &[("x", 0.0, "x + u")],
            "until = 4; controls.u = [-inf, 5]; running_cost = 'u^2'; final_cost = '-x'",
            -192.9303775,
        ),
        (
            &[("x", 1.0, "u")],
            "until = 2; controls.u = [0, 4]; running_cost = '(x - t^2)^2'",
            8.0 / 15.0,
        ),
        (
            &[("x", 0.0, "u")],
            "until = 4; controls.u = [0, inf]; running_cost = 'u^2 + x'; final_constraints = 'x == 1'",
            4.0 / 3.0,
        ),
        (
            &[("x", 1.0, "u")],
            "until = 5; controls.u = [-inf, inf]; running_cost = 'x^2 + u^2'",
            5f64.tanh(),
        ),
    ] {
        let model = model(states);
        let solutions = [50, 100, 200].map(|count| {
            solve(
                &model,
                &format!("{settings}; starts = 1; intervals = {count}"),
            )
        });
        costs(&solutions[2], expected, 1e-4);
        let errors = solutions.map(|solution| (solution.cost - expected).abs());
        assert!(
            errors[0] > errors[1] && errors[1] > errors[2],
            "{settings}: {errors:?}"
        );
    }
}

#[test]
fn the_control_and_the_costate_follow_their_closed_forms() {
    let model = model(&[("x", 2f64.exp() / 2.0 - 1.0, "x + u")]);
    let solution = solve(
        &model,
        "until = 2; controls.u = [-inf, inf]; running_cost = 'x + u^2/2'",
    );
    for (k, t) in solution.times.windows(2).enumerate() {
        let middle = 0.5 * (t[0] + t[1]);
        assert!((solution.controls[0][k] - (1.0 - (2.0 - middle).exp())).abs() < 1e-4);
        assert!((solution.costates[0][k] - ((2.0 - t[0]).exp() - 1.0)).abs() < 1e-7);
    }
}

#[test]
fn a_harvest_is_bang_singular_bang() {
    let model = model(&[("x", 0.2, "x*(1 - x) - u*x")]);
    let solution = solve(
        &model,
        "until = 10; controls.u = [0, 2]; running_cost = '-u*x'",
    );
    let (u, x) = (&solution.controls[0], &solution.states[0]);
    assert_eq!((u[10], u[295]), (0.0, 2.0));
    // The singular arc is the maximum sustainable yield.
    assert!((100..200).all(|k| (u[k] - 0.5).abs() < 1e-3 && (x[k] - 0.5).abs() < 1e-4));
}

#[test]
fn state_constraints_meet_the_published_optima() {
    // Bryson and Denham's problem costs 4/(9 l) under x ≤ l.
    let settings = "until = 1; controls.u = [-inf, inf]; running_cost = 'u^2/2'; constraints = 'x <= 1/9'; final_constraints = ['x == 0', 'v == -1']";
    let solution = solve(&model(&[("x", 0.0, "v"), ("v", 1.0, "u")]), settings);
    costs(&solution, 4.0, 1e-4);
    assert_eq!(solution.constant, None);
    // Goddard's rocket, as in the COPS collection.
    let drag = "(u - 310*v^2*exp(-500*(h - 1)))/m - 1/h^2";
    let rocket = model(&[("h", 1.0, "v"), ("v", 0.0, drag), ("m", 1.0, "-2*u")]);
    let settings = "until = 0.1989; controls.u = [0, 3.5]; final_cost = '-h'; constraints = 'v >= 0'; final_constraints = 'm == 0.6'";
    costs(&solve(&rocket, settings), -1.01283, 1e-5);
}

#[test]
fn a_parameter_may_be_called_cost() {
    let model =
        Model::from_toml("parameters = { u = 0, cost = 4 }\ninitial.x = 1\nrates.x = 'u'").unwrap();
    let settings =
        "until = 5; starts = 1; controls.u = [-inf, inf]; running_cost = 'x^2 + cost*u^2'";
    costs(&solve(&model, settings), 2.0 * 2.5f64.tanh(), 1e-4);
}

#[test]
fn the_best_constant_control_has_its_closed_form() {
    // J(u) = 5 + 25 u + (125/3 + 5) u².
    let model = model(&[("x", 1.0, "u")]);
    let solution = solve(
        &model,
        "until = 5; controls.u = [-inf, inf]; running_cost = 'x^2 + u^2'",
    );
    let (constant, curvature) = (solution.constant.unwrap(), 140.0 / 3.0);
    assert!((constant.controls[0] + 12.5 / curvature).abs() < 1e-8);
    assert!((constant.cost - (5.0 - 156.25 / curvature)).abs() < 1e-8);
}
