//! A point that cannot go on ends promptly, and says which state, when and why.

use limiar_model::course::Fault;

use super::*;

/// Asserts that the run fails so, near `time`, with all of `words` in its message.
#[track_caller]
fn fails(
    text: &str,
    solver: &Solver,
    fault: Fault,
    [time, within]: [f64; 2],
    words: &[&str],
) -> Course {
    let course = attempt(text, solver, [0.0, 10.0], &[0.0, 0.5, 9.0]);
    let context = format!(
        "{text}\n{:?}: {:?} after {:?}",
        solver.method, course.failure, course.steps
    );
    let failure = course.failure.clone().expect(&context);
    assert!(
        failure.fault == fault && (failure.time - time).abs() <= within,
        "{context}"
    );
    assert!(
        words.iter().all(|word| failure.message.contains(word)),
        "{context}"
    );
    assert!(
        course.steps.tried < 20_000 && course.max.is_empty(),
        "{context}"
    );
    course
}

#[test]
fn events_that_pile_up_stop_the_run() {
    for (restitution, when) in [
        (0.5, "x <= 0"),
        (0.5, "x < 0 and v < 0"),
        (0.02, "x < 0"),
        (0.95, "x <= 0"),
    ] {
        let text = format!(
            "initial = {{ x = 1, v = 0 }}\nrates = {{ x = 'v', v = -9.8 }}
            rules.bounce = {{ when = '{when}', set = {{ v = '-{restitution}*v' }} }}"
        );
        let rest = (2.0 / 9.8f64).sqrt() * (1.0 + restitution) / (1.0 - restitution);
        for solver in solvers(0.1) {
            if rest < 10.0 {
                let course = fails(
                    &text,
                    &solver,
                    Fault::EventsPileUp,
                    [rest, 1e-6],
                    &["`bounce`", "`x`"],
                );
                assert!(course.events.len() > 4 && course.samples.len() >= 2);
            } else {
                assert!(run(&text, &solver, 10.0).min[0] >= 0.0);
            }
        }
    }
}

#[test]
fn a_ball_does_not_fall_through_a_floor_that_is_not_at_zero() {
    for when in [
        "x <= 1",
        "x < 1",
        "x^2 < 1 and v < 0",
        "x - 1 + 1000 <= 1000",
    ] {
        let text = format!(
            "initial = {{ x = 2, v = 0 }}\nrates = {{ x = 'v', v = -9.8 }}
            rules.bounce = {{ when = '{when}', set = {{ v = '-0.5*v' }} }}"
        );
        for solver in solvers(0.1) {
            fails(
                &text,
                &solver,
                Fault::EventsPileUp,
                [1.355262, 1e-3],
                &["`bounce`"],
            );
        }
    }
}

#[test]
fn an_oscillation_that_dies_on_the_threshold_is_no_pile_up() {
    let text = "initial = { x = 2, v = 0 }\nrates = { x = 'v', v = '1 - x - 0.2*v' }\nrules.r.when = 'x < 1'";
    for solver in solvers(0.1) {
        assert!(run(text, &solver, 1000.0).firings[0] > 25);
    }
}

#[test]
fn rules_that_set_each_other_off_for_ever_stop_the_run() {
    let text = "initial = { x = 0 }\nrates = { x = 1 }
        rules = { a = { when = 'x > 1', set = { x = -2 } }, b = { when = 'x < -1', set = { x = 2 } } }";
    let held_at_the_edge =
        "initial = { x = 0 }\nrates = { x = 1 }\nrules.a = { when = 'x > 1', set = { x = 1 } }";
    for solver in solvers(0.3) {
        fails(text, &solver, Fault::EventsPileUp, [1.0, 1e-9], &["`a`"]);
        fails(
            held_at_the_edge,
            &solver,
            Fault::EventsPileUp,
            [1.0, 1e-9],
            &["`a`", "`x` = 1"],
        );
    }
}

#[test]
fn a_sliding_mode_is_reported() {
    let relay = "initial = { x = 0 }\nrates = { x = 'if(x < 1, 1, -1)' }";
    let friction =
        "initial = { x = 0, v = 1 }\nrates = { x = 'v', v = '0.1 - 0.6*if(v > 0, 1, -1)' }";
    for solver in solvers(0.3) {
        fails(
            relay,
            &solver,
            Fault::Chattering,
            [1.0, 1e-9],
            &["`x`", "t = 1", "[held]"],
        );
        fails(friction, &solver, Fault::Chattering, [2.0, 1e-9], &["`v`"]);
    }
}

#[test]
fn what_is_not_a_number_is_named() {
    let with =
        |rate: &str| format!("initial = {{ y = 1, x = -1 }}\nrates = {{ y = 0, x = '{rate}' }}\n");
    for solver in solvers(0.01) {
        let fault = Fault::NotANumber;
        let course = fails(
            &with("log(x)"),
            &solver,
            fault,
            [0.0, 0.0],
            &["`x`", "t = 0", "logarithm"],
        );
        assert_eq!(course.samples, [1.0, -1.0]);
        fails(
            &with("sqrt(2 - t)"),
            &solver,
            fault,
            [2.0, 0.011],
            &["`x`", "square root"],
        );
        fails(
            &with("1/(y - 1)"),
            &solver,
            fault,
            [0.0, 0.0],
            &["`x`", "divides by 0"],
        );
        let spoilt = with("x") + "rules.r = { at = 3, set = { x = 'sqrt(x)' } }";
        fails(
            &spoilt,
            &solver,
            fault,
            [3.0, 0.0],
            &["`x`", "the rule `r`"],
        );
        fails(
            &with("1").replace("x = -1", "x = 'log(-y)'"),
            &solver,
            fault,
            [0.0, 0.0],
            &["starting"],
        );
    }
}

#[test]
fn a_blow_up_is_named_and_the_course_up_to_it_is_kept() {
    let with =
        |rate: &str| format!("initial = {{ y = 1, x = 1 }}\nrates = {{ y = '-y', x = '{rate}' }}");
    for solver in solvers(0.001) {
        let course = fails(
            &with("x^2"),
            &solver,
            Fault::Overflow,
            [1.0, 0.003],
            &["`x`", "without bound"],
        );
        near(
            &solver,
            &course.samples,
            &[1.0, 1.0, (-0.5f64).exp(), 2.0],
            1e-7,
        );
        fails(
            &with("exp(x)"),
            &solver,
            Fault::Overflow,
            [(-1f64).exp(), 0.003],
            &["`x`"],
        );
    }
    fails(
        &with("100*x"),
        &Solver::default(),
        Fault::Overflow,
        [7.05, 0.1],
        &["`x`"],
    );
    fails(
        &with("-1000*x"),
        &Solver::rk4(0.1),
        Fault::Overflow,
        [4.6, 0.2],
        &["`x`", "step of rk4"],
    );
}

#[test]
fn a_step_that_shrinks_to_nothing_is_named() {
    let text = "initial = { x = 1 }\nrates = { x = '-1/x' }";
    for solver in controlled() {
        fails(
            text,
            &solver,
            Fault::StepTooSmall,
            [0.5, 1e-6],
            &["`x`", "singular"],
        );
    }
}

#[test]
fn underflow_in_a_ratio_is_named_and_the_advice_works() {
    let text = "initial = { N = 1, P = 1 }\ndefine.eaten = 'N*P/(N + P)'
        rates = { N = 'N*(1 - N/5) - 2*eaten', P = '1.5*eaten - 0.2*P' }";
    let failure = attempt(text, &Solver::default(), [0.0, 2e4], &[])
        .failure
        .unwrap();
    assert!(
        failure.message.contains("`N` has all but died out"),
        "{failure:?}"
    );
    run(
        &text.replace("N*P/(N + P)", "N*(P/(N + P + 1e-300))"),
        &Solver::default(),
        2e4,
    );
}

#[test]
fn a_run_that_would_never_end_says_so() {
    let fast = "initial = { x = 1, v = 0 }\nrates = { x = '1e12*v', v = '-1e12*x' }";
    let course = attempt(fast, &Solver::default(), [0.0, 10.0], &[]);
    assert!(course.failure.unwrap().fault == Fault::TooManySteps && course.steps.tried < 300_000);
    let stiff = "initial = { x = 1 }\nrates = { x = '1e9*(cos(t) - x)' }";
    fails(
        stiff,
        &Solver::new(Method::Dopri5),
        Fault::TooManySteps,
        [0.0, 0.1],
        &["stiff"],
    );
    fails(
        stiff,
        &Solver::rk4(1e-13),
        Fault::TooManySteps,
        [0.0, 0.0],
        &["1e-13"],
    );
    let with = |every: &str| {
        format!("parameters = {{ s = {every} }}\ninitial.x = 1\nrates.x = 0\nrules.r.every = 's'")
    };
    fails(
        &with("1e-12"),
        &Solver::default(),
        Fault::TooManySteps,
        [0.0, 0.0],
        &["`r`"],
    );
    fails(
        &with("0"),
        &Solver::default(),
        Fault::Invalid,
        [0.0, 0.0],
        &["`r`", "above 0"],
    );
    let backward = attempt(&with("1"), &Solver::default(), [1.0, 0.0], &[]);
    assert_eq!(backward.failure.unwrap().fault, Fault::Invalid);
}
