//! Rules with `every` or `at`, held values, and campaigns.

use limiar_model::course::Regime;

use super::*;

const STILL: &str = "initial = { x = 0, y = 0 }\nrates = { x = 0, y = 0 }\n";

#[test]
fn rule_times_are_multiples_of_the_interval() {
    let text = format!("{STILL}rules.r.every = 0.1");
    let expected: Vec<f64> = (1..=3000).map(|k| k as f64 * 0.1).collect();
    for solver in [Solver::default(), Solver::rk4(0.1), Solver::rk4(0.03)] {
        near(
            &solver,
            &times(&run(&text, &solver, 300.0)),
            &expected,
            1e-13,
        );
        // 3 × 0.1 is a little more than 0.3.
        assert_eq!(run(&text, &solver, 0.3).firings, [3]);
    }
    assert_eq!(run(&text, &Solver::rk4(0.1), 300.0).steps.tried, 3000);
}

#[test]
fn start_and_stop_bound_a_rule_and_at_takes_times_in_any_order() {
    let text = format!(
        "{STILL}rules.a = {{ every = 0.1, start = 0.3, stop = 0.6 }}
        rules.b = {{ at = [2, 0, 0.35, 2, -1, 9] }}\nrules.c = {{ at = [1, 1.5, 1.75], start = 1.2, stop = 1.6 }}"
    );
    for solver in solvers(0.25) {
        let found = times(&run(&text, &solver, 2.0));
        near(
            &solver,
            &found,
            &[0.0, 0.3, 0.35, 0.4, 0.5, 0.6, 1.5, 2.0],
            1e-15,
        );
    }
}

#[test]
fn a_set_reads_the_values_from_before_and_rules_apply_in_order() {
    let text = "initial = { x = 1, y = 2 }\nrates = { x = 0, y = 0 }
        rules.swap = { every = 0.3, set = { x = 'y', y = 'x' } }
        rules.scale = { every = 0.1, when = 'x == 2', set = { x = '10*x' } }";
    for solver in solvers(0.1) {
        let course = run_over(text, &solver, [0.0, 0.5], &[0.2, 0.3]);
        assert_eq!(course.samples, [1.0, 2.0, 20.0, 1.0]);
        assert_eq!((course.min, course.max), (vec![1.0, 1.0], vec![20.0, 2.0]));
        near(&solver, &course.mean, &[8.6, 1.6], 1e-12);
    }
}

#[test]
fn a_run_in_pieces_is_the_run_in_one() {
    let model = model(
        "initial.x = 1\nrates.x = '-x'\nrules.a = { every = 0.5, set.x = 'x + 1' }\nrules.b = { at = [0, 1], set.x = '2*x' }",
    );
    let flow = Flow::new(&model, &Solver::default(), Watch::default());
    let first = flow.run_one(Point::new(&[], 1.0));
    let second = flow.run_one(Point::new(&[], 2.0).continuing(&first.state, 1.0));
    near(
        &Solver::default(),
        &second.state,
        &flow.run_one(Point::new(&[], 2.0)).state,
        1e-7,
    );
}

#[test]
fn a_held_value_is_read_at_the_start_and_after_each_interval() {
    let text =
        "initial = { x = 1 }\nrates = { x = '-read' }\nheld.read = { value = 'x', every = 0.25 }
        define.shown = { value = 'read', record = true }";
    for solver in solvers(0.1) {
        let course = run_over(text, &solver, [0.0, 2.0], &[0.0, 0.24, 0.25]);
        near(&solver, &course.state, &[0.75f64.powi(8)], 1e-12);
        near(
            &solver,
            &course.samples,
            &[1.0, 1.0, 0.76, 1.0, 0.75, 0.75],
            1e-12,
        );
    }
}

#[test]
fn a_held_switch_does_not_chatter_and_can_set_off_a_rule() {
    let text = "initial = { x = 0.05 }\nrates = { x = 'if(high, -1, 1)' }
        held.high = { value = 'x > 1', every = 0.1 }\nrules.alarm.when = 'high'";
    for solver in solvers(0.03) {
        let course = run(text, &solver, 1.55);
        near(&solver, &times(&course), &[1.0, 1.2, 1.4], 1e-12);
        near(&solver, &course.max, &[1.05], 1e-12);
    }
}

#[test]
fn campaigns_are_runs_of_treatments_at_consecutive_scoutings() {
    let tally = |rule: &str, transient: f64| {
        let model = model(&format!("{STILL}rules.r = {{ {rule} }}"));
        let flow = Flow::new(&model, &Solver::default(), Watch::default().campaigns(0));
        let found = flow
            .run_one(Point::new(&[], 40.0).transient(transient))
            .campaigns
            .unwrap();
        (
            found.regime(),
            found.treatments,
            found.interval(),
            found.applications(),
        )
    };
    // Treatments at 1, 2, 3, 11, 12, 13, …: the campaign under way at 2 is not one that starts.
    let thrice = "every = 1, when = 'mod(t - 0.5, 10) < 3'";
    assert_eq!(
        tally(thrice, 2.0),
        (Regime::Recurrent, 10, Some(10.0), Some(3.0))
    );
    assert_eq!(tally(thrice, 30.0), (Regime::Sparse, 3, None, None));
    assert_eq!(tally(thrice, 33.0), (Regime::None, 0, None, None));
    assert_eq!(
        tally("every = 1, when = 't > 3'", 10.0),
        (Regime::Continuous, 30, None, None)
    );
    assert_eq!(
        tally("every = 4", 10.0),
        (Regime::Recurrent, 8, Some(4.0), Some(1.0))
    );
    assert_eq!(tally("every = 30", 10.0), (Regime::Sparse, 1, None, None));
    assert_eq!(
        tally("at = [0, 1, 8]", 0.0),
        (Regime::Recurrent, 3, Some(4.0), Some(1.0))
    );
}
