//! The default starts are unlike enough to find the least of several minima.

use super::{costs, model, solve};

/// Luus's stirred tank. Its best constant control leads to a local minimum of 0.2444.
#[test]
fn the_stirred_tank_reaches_its_published_minimum_within_any_bounds() {
    let tank = model(&[
        (
            "x",
            0.09,
            "-(2 + u)*(x + 0.25) + (y + 0.5)*exp(25*x/(x + 2))",
        ),
        ("y", 0.09, "0.5 - y - (y + 0.5)*exp(25*x/(x + 2))"),
    ]);
    for bounds in ["-inf, inf", "0, inf", "0, 5", "-10, 10", "-1000, 1000"] {
        let settings =
            format!("until = 0.78; controls.u = [{bounds}]; running_cost = 'x^2 + y^2 + 0.1*u^2'");
        let solution = solve(&tank, &settings);
        costs(&solution, 0.133094, 1e-4);
        assert!(solution.attempts.iter().any(|attempt| !attempt.agrees));
    }
}

/// Doing nothing is a local minimum of each, and a strong early push is cheaper. The costs are
/// IPOPT's, started from such a push.
#[test]
fn eradication_is_found_where_it_is_cheaper_than_living_with_the_pest() {
    let allee = model(&[("x", 1.0, "4*x*(x - 0.3)*(1 - x) - u*x")]);
    let settings = "until = 20; intervals = 100; controls.u = [0, inf]; running_cost = 'x + 6*u^2'";
    costs(&solve(&allee, settings), 11.86773, 1e-5);
    // The sterile males start near 0, which says nothing of how many are needed.
    let sterile = model(&[
        ("x", 1.0, "x*(3*x/(x + s) - 1 - 2*x)"),
        ("s", 0.01, "u - s"),
    ]);
    let settings = "until = 30; intervals = 100; controls.u = [0, 5]; running_cost = 'x + 6*u'";
    costs(&solve(&sterile, settings), 17.98679, 1e-5);
}

#[test]
fn a_far_well_is_found_on_either_side() {
    for (centre, bound) in [(-20.0, "30"), (-5.0, "inf"), (12.0, "inf")] {
        let settings = format!(
            "until = 1; intervals = 100; controls.u = [-{bound}, {bound}]; running_cost = '0.003*u^2'; final_cost = '-exp(-(x - 1.5)^2) - 3*exp(-((x - {centre})/2)^2)'"
        );
        // A constant control is best, so a scan of the final state gives the answer.
        let cost = |x: f64| {
            0.003 * (x - 1.0).powi(2)
                - (-(x - 1.5).powi(2)).exp()
                - 3.0 * (-((x - centre) / 2.0).powi(2)).exp()
        };
        let least = (-30_000..30_000)
            .map(|i| cost(f64::from(i) * 1e-3))
            .fold(0.0, f64::min);
        costs(&solve(&model(&[("x", 1.0, "u")]), &settings), least, 1e-6);
    }
}
