//! Problems that are unstable, stiff, badly scaled or not smooth.

use limiar_model::{Model, random};

use super::{costs, model, solve};

const FREE: &str = "controls.u = [-inf, inf]; running_cost = 'x^2 + u^2'";

#[test]
fn unstable_dynamics_cost_what_the_riccati_equation_says() {
    let solution = solve(
        &model(&[("x", 1.0, "2*x + u")]),
        &format!("until = 20; intervals = 1000; starts = 2; {FREE}"),
    );
    costs(&solution, 2.0 + 5f64.sqrt(), 3e-4);
    assert!(solution.evidence.restarted);
}

#[test]
fn dynamics_that_explode_without_control_need_no_guess() {
    // The value function has the slope 2 (x² + x √(x² + 1)).
    let expected = 2.0 / 3.0 * 8f64.sqrt();
    costs(
        &solve(
            &model(&[("x", 1.0, "x^2 + u")]),
            &format!("until = 10; {FREE}"),
        ),
        expected,
        1e-3,
    );
}

#[test]
fn a_stiff_actuator_is_as_good_as_none() {
    let model = model(&[("x", 1.0, "y"), ("y", 0.0, "-1e7*(y - u)")]);
    costs(
        &solve(&model, &format!("until = 5; starts = 1; {FREE}")),
        5f64.tanh(),
        1e-4,
    );
}

#[test]
fn units_do_not_matter() {
    let solve_in = |unit: f64| {
        let settings = format!(
            "until = 4; intervals = 100; controls.u = [0, inf]; running_cost = 'u^2/{unit:e} + x'; final_constraints = 'x == {unit:e}'"
        );
        solve(&model(&[("x", 0.0, "u")]), &settings)
    };
    let plain = solve_in(1.0).cost;
    for unit in [1e-9, 1e9] {
        costs(&solve_in(unit), plain * unit, 1e-6);
        let solution = solve(&model(&[("x", unit, "u")]), &format!("until = 5; {FREE}"));
        costs(&solution, 5f64.tanh() * unit * unit, 1e-4);
    }
}

#[test]
fn a_cost_with_a_corner_finds_the_least_fuel() {
    // Full thrust for τ, coasting, and full braking for τ cover τ (T − τ).
    let settings = "until = 2.5; intervals = 100; starts = 1; controls.u = [-1, 1]; running_cost = 'abs(u)'; final_constraints = ['x == 1', 'v == 0']";
    costs(
        &solve(&model(&[("x", 0.0, "v"), ("v", 0.0, "u")]), settings),
        1.0,
        1e-4,
    );
}

#[test]
fn a_cost_with_a_jump_is_not_solved_by_staying_above_it() {
    // Doing nothing is a local minimum, but any schedule that brings x below 1 is cheaper.
    let settings = "until = 5; intervals = 100; max_iterations = 20; controls.u = [0, 1]; running_cost = '5*(x > 1) + u^2'";
    let solution = solve(&model(&[("x", 1.1, "-u*x")]), settings);
    assert!(solution.cost < 20.0 && solution.reason.unwrap().contains("jump"));
}

#[test]
fn a_short_pulse_between_the_nodes_is_not_missed() {
    // The pulse adds 1 to x, which the control then spreads over the whole time.
    let model = model(&[("x", 0.0, "u + if(t > 1.0012 and t < 1.0022, 1000, 0)")]);
    let solution = solve(
        &model,
        "until = 2; controls.u = [-inf, inf]; running_cost = 'u^2'; final_constraints = 'x == 0'",
    );
    costs(&solution, 0.5, 1e-6);
    assert_eq!(solution.nodes.len(), 301);
}

#[test]
fn constraints_on_controls_hold_with_the_time_and_the_states() {
    let settings = "until = 3; controls.u = [0, inf]; final_cost = '-x'; constraints = 'u <= if(t > 1 and t < 2, 0, 1)'";
    costs(&solve(&model(&[("x", 0.0, "u")]), settings), -2.0, 1e-6);
    // u ≤ x at the start of each interval compounds like interest.
    let settings = "until = 1; intervals = 100; controls.u = [0, inf]; final_cost = '-x'; constraints = 'u <= x'";
    costs(
        &solve(&model(&[("x", 1.0, "u")]), settings),
        -1.01f64.powi(100),
        1e-6,
    );
}

#[test]
fn equal_bounds_and_equalities_fix_a_control() {
    let model = Model::builtin("pest-schedule").unwrap();
    let settings = "until = 10; intervals = 100; starts = 1; running_cost = 'f + 2*u^2 + v^2'; controls.u = [0, 1]";
    let fixed = solve(&model, &format!("{settings}; controls.v = [0.2, 0.2]"));
    assert!(fixed.controls[1].iter().all(|&v| v == 0.2));
    costs(
        &solve(
            &model,
            &format!("{settings}; controls.v = [0, 1]; constraints = 'v == 0.2'"),
        ),
        fixed.cost,
        1e-6,
    );
}

#[test]
fn few_intervals_keep_a_constraint_inside_them() {
    let model =
        Model::from_toml("model = 'pest-schedule'\ninitial = { n = 0.5, f = 0.5, p = 0.5 }")
            .unwrap();
    let settings = "until = 30; intervals = 3; controls = { u = [0, 1], v = [0, 1] }; running_cost = '2*u^2 + v^2'; constraints = 'f <= 1'";
    let solution = solve(&model, settings);
    assert!(solution.reason.is_none() && solution.evidence.violation < 1e-3);
    assert_eq!(solution.nodes.len(), 4);
}

/// Scalar linear problems with quadratic costs, whose Riccati equation has a closed form.
#[test]
fn seeded_regulators_meet_their_closed_form() {
    for case in 0..12 {
        let draw = |k: u64| random::uniform(8, &[case, k]);
        let (a, b, q, until) = (
            4.0 * draw(0) - 2.0,
            0.3 + draw(1),
            0.1 + 3.0 * draw(2),
            0.5 + 3.0 * draw(3),
        );
        let model = model(&[("x", 1.0, &format!("{a}*x + {b}*u"))]);
        let settings = format!(
            "until = {until}; starts = 1; controls.u = [-1000, 1000]; running_cost = '{q}*x^2 + u^2'"
        );
        let rate = (a * a + q * b * b).sqrt();
        costs(
            &solve(&model, &settings),
            q / (rate / (rate * until).tanh() - a),
            2e-4,
        );
    }
}
