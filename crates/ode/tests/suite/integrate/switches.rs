//! Jumps and kinks in the equations, and values near 0.

use super::*;

fn one(start: f64, rate: &str) -> String {
    format!("initial = {{ x = {start:?} }}\nrates = {{ x = '{rate}' }}")
}

#[test]
fn a_short_pulse_is_stepped_onto() {
    let exact = (-2f64).exp() + 20.0 * ((-0.95f64).exp() - (-1f64).exp());
    assert!((exact - 0.512567).abs() < 1e-6);
    for rate in [
        "-x + if(1 < t and t < 1.05, 20, 0)",
        "-x + 20*(abs(t - 1.025) < 0.025)",
    ] {
        for solver in solvers(0.07) {
            let allowed = if solver.method == Method::Rk4 {
                5e-7
            } else {
                1e-8
            };
            near(
                &solver,
                &run(&one(1.0, rate), &solver, 2.0).state,
                &[exact],
                allowed,
            );
        }
    }
}

#[test]
fn periodic_and_smooth_pulses_are_not_missed() {
    for solver in solvers(0.7) {
        let total = |rate: &str| run(&one(0.0, rate), &solver, 100.0).state;
        near(
            &solver,
            &total("if(mod(t, 7) < 0.01, 100, 0)"),
            &[15.0],
            1e-8,
        );
        near(&solver, &total("floor(t)"), &[4950.0], 1e-8);
        near(
            &solver,
            &total("max(0, 0.01 - abs(t - 61))"),
            &[1e-4],
            1e-12,
        );
    }
    for solver in controlled() {
        let course = run(&one(1.0, "exp(-((t - 61)/0.1)^2)"), &solver, 100.0);
        near(
            &solver,
            &course.state,
            &[1.0 + 0.1 * std::f64::consts::PI.sqrt()],
            1e-7,
        );
    }
}

#[test]
fn a_switch_on_the_state_keeps_the_accuracy() {
    let ln2 = 2f64.ln();
    for solver in solvers(0.02) {
        let end = |rate: &str| run(&one(0.5, rate), &solver, 2.0).state;
        near(&solver, &end("min(x, 1)"), &[3.0 - ln2], 3e-8);
        near(
            &solver,
            &end("if(x < 1, x, 5)"),
            &[1.0 + 5.0 * (2.0 - ln2)],
            1e-7,
        );
        near(
            &solver,
            &end("-1 - abs(x)"),
            &[1.0 - 2f64.exp() / 1.5],
            2e-7,
        );
        assert_eq!(end("if(x > 0, -1, 0)"), [0.0]);
    }
}

#[test]
fn a_state_may_reach_the_edge_of_its_domain_behind_a_switch() {
    for rate in [
        "-sqrt(max(x, 0))",
        "if(x > 0, -sqrt(x), 0)",
        "-max(x, 0)^0.3",
    ] {
        for solver in solvers(0.01) {
            near(
                &solver,
                &run(&one(1.0, rate), &solver, 5.0).state,
                &[0.0],
                1e-12,
            );
        }
    }
}

#[test]
fn a_population_near_zero_stays_positive_and_accurate() {
    let text = "initial = { x = 40, y = 1 }\nrates = { x = 'x*(1 - y)', y = 'y*(x - 1)' }";
    // x − ln x + y − ln y is conserved, and y is 1 where x is least.
    let least = 40.0 * (-40f64).exp();
    for solver in solvers(0.001) {
        let course = run(text, &solver, 60.0);
        near(
            &solver,
            &[course.min[0] / least, course.min[1] / least],
            &[1.0; 2],
            1e-5,
        );
    }
}

#[test]
fn decay_keeps_its_relative_accuracy_down_to_underflow() {
    for solver in controlled() {
        let course = run_over(&one(1.0, "-x"), &solver, [0.0, 2000.0], &[600.0]);
        near(
            &solver,
            &[course.samples[0] / (-600f64).exp()],
            &[1.0],
            1e-5,
        );
        assert_eq!((course.state[0], course.min[0]), (0.0, 0.0));
    }
}

#[test]
fn a_chain_of_stages_starts_from_zero() {
    let mut text = "[initial]\ns0 = 1\n".to_owned();
    text.extend((1..12).map(|k| format!("s{k} = 0\n")));
    text += "[rates]\ns0 = '-s0'\n";
    text.extend((1..12).map(|k| format!("s{k} = 's{} - s{k}'\n", k - 1)));
    let poisson = |k: i32| (1..=k).fold((-8f64).exp(), |p, j| p * 8.0 / j as f64);
    let early = [1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1];
    for solver in controlled() {
        let course = run_over(&text, &solver, [0.0, 8.0], &early);
        near(
            &solver,
            &course.state,
            &(0..12).map(poisson).collect::<Vec<_>>(),
            1e-8,
        );
        assert!(
            course.min.iter().chain(&course.samples).all(|&y| y >= 0.0),
            "{course:?}"
        );
        assert!(
            course.steps.tried < 3000,
            "{:?} {:?}",
            solver.method,
            course.steps
        );
    }
}

#[test]
fn states_of_any_scale_start_at_zero_cross_it_and_return_to_it() {
    for solver in controlled() {
        for scale in [1e-20, 1.0, 1e20] {
            let course = run(&one(0.0, &format!("{scale:e}*cos(t)")), &solver, 20.0);
            near(
                &solver,
                &[course.state[0], course.min[0]],
                &[scale * 20f64.sin(), -scale],
                1e-7 * scale,
            );
        }
        let late = run(
            &one(0.0, "if(t > 5, (t - 5)^7 + sqrt(t - 5), 0)"),
            &solver,
            6.0,
        );
        near(&solver, &late.state, &[1.0 / 8.0 + 2.0 / 3.0], 1e-7);
    }
}

#[test]
fn a_state_that_is_only_rounding_error_costs_nothing() {
    let text = "initial = { x = 0.3, y = 0.7, z = 0 }\nrates = { x = 'cos(t)', y = '-cos(t)', z = 'x + y - 1 - z' }";
    for solver in controlled() {
        let course = run(text, &solver, 50.0);
        let without = run(&text.replace("x + y - 1 - z", "0"), &solver, 50.0)
            .steps
            .tried;
        assert!(
            course.state[2].abs() < 1e-12 && course.steps.tried < 2 * without + 200,
            "{:?} {course:?}",
            solver.method
        );
    }
}

#[test]
fn a_step_that_starts_on_a_deadline_is_on_its_far_side() {
    let rate = "(t > 0) + 2*(t <= 1) + 4*(1 <= t) + 8*(t < floor(t) + 0.25) + 16*(t < 0)";
    for solver in solvers(0.5) {
        near(
            &solver,
            &run(&one(0.0, rate), &solver, 2.0).state,
            &[12.0],
            1e-12,
        );
    }
}

#[test]
fn stages_that_a_rule_empties_fill_again() {
    let stages = || (1..8).map(|k| (format!("s{k}"), format!("s{}", k - 1)));
    let zeros: Vec<String> = stages().map(|(stage, _)| format!("{stage} = 0")).collect();
    let rates: Vec<String> = stages()
        .map(|(stage, before)| format!("{stage} = '{before}'"))
        .collect();
    let (zeros, rates) = (zeros.join(", "), rates.join(", "));
    let text = format!(
        "initial = {{ s0 = 1, {zeros} }}\nrates = {{ s0 = 0, {rates} }}\nrules.r = {{ every = 2, set = {{ {zeros} }} }}"
    );
    for solver in [Solver::default(), Solver::new(Method::Stiff)] {
        let course = run(&text, &solver, 41.0);
        near(&solver, &[course.state[7] * 5040.0], &[1.0], 1e-6);
        assert!(course.min.iter().all(|&least| least >= 0.0), "{course:?}");
    }
}

#[test]
fn every_method_passes_where_a_slope_is_infinite() {
    for kink in ["sqrt(max(y, 0))", "sqrt(abs(y))"] {
        let text = format!(
            "initial = {{ x = 0.5, y = 0.3 }}\nrates = {{ x = 'y', y = '-x + 0.3*{kink}' }}"
        );
        let expected = run(&text, &Solver::rk4(0.0002), 12.0).state;
        for solver in controlled() {
            near(&solver, &run(&text, &solver, 12.0).state, &expected, 1e-6);
        }
    }
}
