//! Rules with only `when`.

use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn several_crossings_in_one_step_are_all_found() {
    let text = "initial = { y = -120 }\nrates = { y = '3*t^2 + 12*t - 4' }
        rules = { up = { when = 'y >= 0' }, down = { when = 'y <= 0' }, meet = { when = 'y == 0' } }";
    for solver in solvers(12.0) {
        let course = run_over(text, &solver, [-8.0, 4.0], &[]);
        near(
            &solver,
            &times(&course),
            &[-6.0, -6.0, -2.0, -2.0, 2.0, 2.0],
            1e-7,
        );
        assert_eq!(course.firings, [2, 1, 3]);
        assert_eq!(course.true_from_start, [1]);
    }
}

#[test]
fn an_event_on_the_last_instant_happens_at_most_once() {
    let text =
        "initial = { x = 0 }\nrates = { x = 1 }\nrules.r = { when = 'x >= 1', set = { x = 0 } }";
    for solver in solvers(0.1) {
        let course = run(text, &solver, 1.0);
        assert!(course.events.len() <= 1 && course.time == 1.0);
    }
}

#[test]
fn events_at_one_instant_all_happen() {
    let text = "initial = { x = 0, y = 0 }\nrates = { x = 1, y = 1 }
        rules.a = { when = 'x >= 1', set = { x = 0 } }\nrules.b = { when = 'y > 1', set = { y = 0 } }";
    for solver in solvers(0.3).into_iter().chain([Solver::rk4(0.25)]) {
        let course = run(text, &solver, 3.5);
        near(
            &solver,
            &times(&course),
            &[1.0, 1.0, 2.0, 2.0, 3.0, 3.0],
            1e-9,
        );
        assert_eq!(course.firings, [3, 3]);
    }
}

#[test]
fn no_root_is_found_twice() {
    let text = "initial = { N = 0.25, count = 0 }\nrates = { N = 'N*(1 - N)', count = 0 }
        rules.halve = { when = 'N >= 0.5', set = { N = 'N/2' } }";
    let expected: Vec<f64> = (1..=9).map(|k| k as f64 * 3f64.ln()).collect();
    for solver in solvers(0.05) {
        let course = run(text, &solver, 10.0);
        near(&solver, &times(&course), &expected, 3e-7);
        assert_eq!((course.min[0], course.max[0]), (0.25, 0.5));
        // A rule that leaves its condition true waits until it has been false again.
        let counted = run(
            &text.replace("N = 'N/2'", "count = 'count + 1'"),
            &solver,
            10.0,
        );
        assert_eq!(counted.state[1], 1.0);
    }
}

#[test]
fn a_graze_is_found_and_a_near_miss_is_not() {
    let text = "initial = { x = 0, v = 1 }\nrates = { x = 'v', v = '-x' }
        rules = { graze = { when = 'x > 0.99999' }, miss = { when = 'x > 1.00001' }, curved = { when = 'x^3 + 2 > 2.9999' } }";
    for solver in solvers(0.05) {
        let course = run(text, &solver, 20.0);
        assert_eq!(course.firings, [3, 0, 3], "{:?}", solver.method);
        near(&solver, &times(&course)[1..2], &[0.99999f64.asin()], 1e-4);
    }
}

#[test]
fn a_compound_condition_is_found_though_it_holds_only_briefly() {
    let text = "initial = { x = 0 }\nrates = { x = 1 }
        rules.window = { when = 'x > 5 and x < 5.001 or not (t < 70) and abs(x - 80) < 1e-6' }";
    for solver in solvers(30.0) {
        near(
            &solver,
            &times(&run(text, &solver, 100.0)),
            &[5.0, 80.0 - 1e-6],
            1e-9,
        );
    }
}

#[test]
fn conditions_in_time_are_found_when_nothing_else_moves() {
    let with =
        |when: &str| format!("initial = {{ x = 1 }}\nrates = {{ x = 0 }}\nrules.r.when = '{when}'");
    let peaks: Vec<f64> = (0..80)
        .map(|k| (0.999f64.asin() + 2.0 * PI * k as f64) / 50.0)
        .collect();
    for solver in solvers(2.0) {
        let found = |when: &str, until| times(&run(&with(when), &solver, until));
        assert_eq!(found("t >= 2.5", 10.0), [2.5]);
        near(&solver, &found("t == 2.5", 10.0), &[2.5], 1e-12);
        near(&solver, &found("sin(50*t) > 0.999", 10.0), &peaks, 1e-9);
        near(
            &solver,
            &found("mod(t, 3) < 1e-3", 10.0),
            &[3.0, 6.0, 9.0],
            1e-9,
        );
        near(
            &solver,
            &found("mod(t, 0.3) == 0", 1.0),
            &[0.3, 0.6, 0.9],
            1e-9,
        );
        near(&solver, &found("floor(t) == 7", 10.0), &[7.0], 1e-9);
        if solver.method != Method::Rk4 {
            let peak = found("exp(-(10*(t - 7))^2) > exp(-1)", 10.0);
            near(&solver, &peak, &[6.9], 1e-9);
        }
    }
}

#[test]
fn a_rule_sets_off_others_in_the_same_instant() {
    let text = "initial = { x = 0, y = 0, z = 0 }\nrates = { x = 0, y = 0, z = 0 }
        rules.third = { when = 'y == 1', set = { z = 't' } }
        rules.second = { when = 'x > 0', set = { y = 1 } }
        rules.first = { at = 2, set = { x = 1 } }";
    for solver in solvers(0.3) {
        let course = run_over(text, &solver, [0.0, 2.0], &[2.0]);
        let rules: Vec<usize> = course.events.iter().map(|event| event.rule).collect();
        assert_eq!(
            (rules, course.samples),
            (vec![2, 1, 0], vec![1.0, 1.0, 2.0])
        );
    }
}

#[test]
fn a_crossing_keeps_to_its_window() {
    let text = "initial = { x = 0 }\nrates = { x = 0 }
        rules.a = { when = 'sin(t) < 0', start = 4, stop = 20 }\nrules.b = { when = 'sin(t) < 0', start = 7 }";
    for solver in solvers(0.5) {
        let course = run(text, &solver, 25.0);
        assert_eq!(
            (course.firings, course.true_from_start),
            (vec![2, 3], vec![0])
        );
    }
}

#[test]
fn a_state_that_rests_on_the_threshold_fires_as_it_leaves() {
    let text = "initial = { x = 1, v = 0, z = 0 }\nrates = { x = 'v', v = 1, z = '-v' }
        rules = { a.when = 'x > 1', b.when = 'z < 0' }";
    for solver in solvers(0.1) {
        let course = run(text, &solver, 1.0);
        near(&solver, &times(&course), &[0.0, 0.0], 1e-6);
        assert!(
            course.steps.tried < 400,
            "{:?} {:?}",
            solver.method,
            course.steps
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_rise_of_a_wave_through_a_level_is_found_once(
        speed in 0.3..30.0, level in -0.9999..0.9999f64, step in 0.01..5.0,
    ) {
        let text = format!("initial = {{ x = 0 }}\nrates = {{ x = {speed} }}\nrules.r.when = '-cos(x) > {level}'");
        let rises = (0..).map(|k| ((-level).acos() + 2.0 * PI * k as f64) / speed);
        let expected: Vec<f64> = rises.take_while(|&t| t < 10.0).collect();
        for solver in [Solver::default(), Solver::rk4(step)] {
            near(&solver, &times(&run(&text, &solver, 10.0)), &expected, 1e-8);
        }
    }
}
