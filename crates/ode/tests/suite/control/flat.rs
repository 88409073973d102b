//! Minima that are flat, not isolated, or at the corner of a norm.

use limiar_ode::control::Verdict;

use super::{costs, model, solve};

#[test]
fn controls_that_are_shares_of_a_whole_converge() {
    let shares = "until = 1; controls = { u = [0, 1], u2 = [0, 1], u3 = [0, 1] }";
    // Egerstedt's switched system, with the cost that IPOPT finds.
    let switched = model(&[
        ("x", 0.5, "-x*u + (x + y)*u2 + (x - y)*u3"),
        ("y", 0.5, "(x + 2*y)*u + (x - 2*y)*u2 + (x + y)*u3"),
    ]);
    let settings = "running_cost = 'x^2 + y^2'; constraints = ['y >= 0.4', 'u + u2 + u3 == 1']";
    let solution = solve(&switched, &format!("{shares}; {settings}"));
    costs(&solution, 0.9891245, 1e-6);
    assert!(solution.iterations < 60);
    // Any split between the first two is as good as another.
    let twins = model(&[("x", 1.0, "x*(u3 - u - u2)")]);
    let settings = "running_cost = 'x^2'; constraints = 'u + u2 + u3 == 1'";
    costs(
        &solve(&twins, &format!("{shares}; {settings}")),
        -(-2f64).exp_m1() / 2.0,
        1e-6,
    );
}

#[test]
fn a_control_that_only_rescales_time_converges() {
    let rest = "final_constraints = ['x == 1', 'v == 0']";
    let integrator = model(&[("x", 0.0, "u2*v"), ("v", 0.0, "u2*u")]);
    for (settings, expected) in [
        // Full thrust and then full braking, without and with a limit to the speed.
        (
            "controls = { u = [-1, 1], u2 = [0.1, 10] }; running_cost = 'u2'",
            2.0,
        ),
        (
            "controls = { u = [-1, 1], u2 = [0.1, 10] }; running_cost = 'u2'; constraints = 'v <= 0.5'",
            2.5,
        ),
        // T + 12/T³ is least at T = √6.
        (
            "controls = { u = [-inf, inf], u2 = [0, inf] }; running_cost = 'u2*(1 + u^2)'",
            4.0 / 3.0 * 6f64.sqrt(),
        ),
    ] {
        let solution = solve(&integrator, &format!("until = 1; {rest}; {settings}"));
        assert_eq!(
            solution.verdict,
            Verdict::Optimal,
            "{settings}: {:?}",
            solution.reason
        );
        assert!(
            (solution.cost / expected - 1.0).abs() < 1e-5,
            "{settings}: {}",
            solution.cost
        );
        assert!(solution.residual <= 1e-4 && solution.evidence.violation < 1e-5);
    }
    let settings = "until = 1; max_iterations = 30; starts = 1; controls = { u = [-1, 1], u2 = [0.1, 10] }; running_cost = 'u2'";
    let cut_short = solve(&integrator, &format!("{rest}; {settings}"));
    assert_eq!(cut_short.verdict, Verdict::Unconverged);
}

#[test]
fn a_norm_may_rest_at_zero() {
    // All the way is covered in the cheap first half, at the norm of (3, 4).
    let plane = model(&[("x", 0.0, "u"), ("y", 0.0, "u2")]);
    for (norm, expected) in [
        ("sqrt(u^2 + u2^2)", 5.0),
        ("sqrt(u*u + 4*u2*u2)", 73f64.sqrt()),
        ("(u^2 + u*u2 + u2^2)^0.5", 37f64.sqrt()),
        ("(u^4 + u2^4)^0.25", 337f64.powf(0.25)),
    ] {
        let settings = format!(
            "until = 2; intervals = 100; starts = 2; controls = {{ u = [-10, 10], u2 = [-10, 10] }}; running_cost = 'if(t < 1, 1, 2)*{norm}'; final_constraints = ['x == 3', 'y == 4']"
        );
        costs(&solve(&plane, &settings), expected, 1e-5);
    }
    // Five units of distance at a speed of 1, and then rest.
    let settings = "until = 8; starts = 1; controls = { u = [-inf, inf], u2 = [-inf, inf] }; running_cost = 'sqrt((x - 3)^2 + (y - 4)^2)'; constraints = 'u^2 + u2^2 <= 1'";
    costs(&solve(&plane, settings), 12.5, 1e-4);
}

#[test]
fn a_root_that_stops_the_search_is_named() {
    let settings = "until = 4; intervals = 100; starts = 1; max_iterations = 60; controls.u = [0, 1]; running_cost = 'x + u'";
    let solution = solve(&model(&[("x", 1.0, "u - sqrt(x)")]), settings);
    assert!(solution.reason.unwrap().contains("square root"));
}
