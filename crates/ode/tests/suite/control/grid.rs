//! An answer that the intervals spoil says so.

use std::sync::Mutex;

use limiar_model::Model;
use limiar_ode::control::{Problem, Verdict};

use super::{costs, model, solve};

const FREE: &str = "starts = 1; controls.u = [-inf, inf]";

#[test]
fn a_cost_that_a_finer_grid_lowers_is_pointed_out() {
    for (start, rate, settings, least) in [
        // Rao and Mease's hypersensitive problem.
        (
            1.0,
            "-x^3 + u",
            "until = 10000; running_cost = 'x^2 + u^2'; final_constraints = 'x == 1.5'",
            6.724114,
        ),
        (1.0, "u", "until = 1000; running_cost = 'x^2 + u^2'", 1.0),
        (
            1.0,
            "u",
            "until = 50; intervals = 10; running_cost = 'x^2 + u^2'",
            1.0,
        ),
        // Each interval is a whole period, so no constant piece gains anything.
        (
            0.0,
            "u",
            "until = 300; running_cost = 'u^2 + u*sin(2*pi*t)'",
            -37.5,
        ),
        (
            0.0,
            "u",
            "until = 300; running_cost = 'u^2 + u*sin(4*pi*t)'",
            -37.5,
        ),
        (
            1.0,
            "u",
            "until = 5; final_cost = '-x'; constraints = 'u <= x'",
            -5f64.exp(),
        ),
    ] {
        let solution = solve(
            &model(&[("x", start, rate)]),
            &format!("{FREE}; {settings}"),
        );
        let finer = solution.evidence.finer.expect(settings);
        assert!(
            least < finer.cost && finer.cost < solution.cost,
            "{settings}: {finer:?}"
        );
    }
}

#[test]
fn the_suggested_intervals_are_enough() {
    let model = model(&[("x", 1.0, "u")]);
    let settings = format!("{FREE}; until = 200; running_cost = 'x^2 + u^2'");
    let advice = solve(&model, &settings).evidence.finer.unwrap().advice;
    assert!(advice.contains("`intervals = 2000`"), "{advice}");
    let solution = solve(&model, &format!("{settings}; intervals = 2000"));
    costs(&solution, 1.0, 1e-3);
    assert!(solution.evidence.finer.is_none());
}

#[test]
fn a_fine_grid_and_a_few_decisions_raise_no_alarm() {
    let pest = Model::builtin("pest-schedule").unwrap();
    for intervals in [1, 6, 300] {
        let settings = format!(
            "until = 30; starts = 1; intervals = {intervals}; controls = {{ u = [0, 1], v = [0, 1] }}; running_cost = 'f + 2*u^2 + v^2'"
        );
        assert_eq!(solve(&pest, &settings).evidence.finer, None);
    }
    // The least cost is 0, so any grid is infinitely wrong beside it, but not beside the problem.
    let settings = format!("{FREE}; until = 6; running_cost = '(x - sin(t))^2'");
    assert_eq!(
        solve(&model(&[("x", 0.0, "u")]), &settings).evidence.finer,
        None
    );
}

#[test]
fn a_constraint_broken_between_the_nodes_is_no_answer() {
    for (rate, constraint, violation) in [
        ("pi*sin(2*pi*t) + u", "x <= 0.5", 0.5),
        // It is 0 at each quarter of an interval too.
        ("4*pi*sin(8*pi*t) + u", "x <= 0.5", 0.5),
        ("u", "x <= 0.5 - sin(4*pi*t)^2", 0.5),
    ] {
        let settings = format!(
            "until = 100; intervals = 100; starts = 1; controls.u = [-5, 5]; running_cost = 'u^2'; constraints = '{constraint}'"
        );
        let solution = solve(&model(&[("x", 0.0, rate)]), &settings);
        assert_eq!(solution.verdict, Verdict::Unconverged, "{rate}");
        assert!((solution.evidence.violation - violation).abs() < 1e-2);
        let reason = solution.reason.unwrap();
        assert!(
            reason.contains(constraint) && reason.contains("`intervals = "),
            "{reason}"
        );
    }
}

#[test]
fn a_search_tells_its_progress_and_can_be_cancelled() {
    let model = model(&[("x", 1.0, "x*(2 - x) - u*x")]);
    let settings = "until = 3\ncontrols.u = [0, 1]\nrunning_cost = 'x + u^2'";
    let problem = Problem::from_toml(&model, settings).unwrap();
    let watched = |limit: f64| {
        let shares = Mutex::new(Vec::new());
        let solution = problem.solve_watched(&model.defaults(), &|share| {
            shares.lock().unwrap().push(share);
            share <= limit
        });
        let greatest = shares.into_inner().unwrap().into_iter().fold(0.0, f64::max);
        (solution.map(|solution| solution.cost), greatest)
    };
    let (whole, cancelled) = (watched(1.0), watched(0.2));
    assert_eq!(whole.0, Ok(problem.solve(&model.defaults()).unwrap().cost));
    assert!(whole.1 > 0.99, "{whole:?}");
    assert!(cancelled.0.is_err() && cancelled.1 < 0.5, "{cancelled:?}");
}
