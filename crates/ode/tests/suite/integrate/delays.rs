//! Delays. The exact answers are by the method of steps.

use limiar_model::course::{Fault, Point, Simulator, Watch};
use limiar_model::{Between, Series};
use limiar_ode::{Flow, Method, Solver};

use super::{attempt, everything, model, near, run, run_over, solvers, times};

const DECAY: &str = "initial.x = 1\nrates.x = '-x(t - 1)'\n";
const BLOWFLIES: &str = "parameters.tau = 15\ninitial.N = 3
    rates.N = '8*N(t - tau)*exp(-N(t - tau)) - 0.175*N'\n";

/// The solution of x′ = −x(t − τ) from a history of 1: Σ (−1)ᵏ (t − (k − 1)τ)ᵏ / k!.
fn decay(t: f64, tau: f64) -> f64 {
    let term = |k: i32| {
        let since = (t - f64::from(k - 1) * tau).max(0.0);
        (1..=k).fold(1.0, |term, j| -term * since / f64::from(j))
    };
    (0..60).map(term).sum()
}

#[test]
fn a_linear_equation_has_its_exact_answers() {
    for solver in solvers(0.013) {
        let end = |more: &str, until| run(&format!("{DECAY}{more}"), &solver, until).state;
        near(&solver, &end("", 10.0), &[10_493.0 / 518_400.0], 2e-8);
        near(&solver, &end("history.x = 0", 3.0), &[-0.5], 1e-10);
        let rule = "rules.add = { at = 2, set.x = 'x + 1' }";
        near(&solver, &end(rule, 4.5), &[-0.143_489_58], 2e-8);
    }
}

#[test]
fn blowflies_reach_their_reference() {
    for solver in solvers(0.05) {
        near(
            &solver,
            &run(BLOWFLIES, &solver, 300.0).state,
            &[5.836_824],
            5e-6,
        );
    }
}

#[test]
fn a_short_delay_takes_no_short_steps() {
    for solver in solvers(0.02) {
        let plain = run("initial.x = 1\nrates.x = '-x*(1 + 0*t)'", &solver, 3.0)
            .steps
            .tried;
        for tau in [0.0, 1e-300, 1e-12, 1e-6, 1e-3, 0.011, 0.1] {
            let text = format!("parameters.tau = {tau:e}\ninitial.x = 1\nrates.x = '-x(t - tau)'");
            let course = run(&text, &solver, 3.0);
            near(&solver, &course.state, &[decay(3.0, tau)], 5e-9);
            assert!(
                course.steps.tried < 4 * plain + 800,
                "{tau}: {:?}",
                course.steps
            );
        }
    }
}

#[test]
fn a_stiff_equation_with_a_short_delay_takes_long_steps() {
    for tau in [0.0, 1e-7] {
        let text = format!(
            "parameters.tau = {tau:e}\ninitial.x = 2\nrates.x = '1e5*(2 + sin(t) - x(t - tau))'"
        );
        for solver in [Method::Auto, Method::Stiff].map(Solver::new) {
            let course = run(&text, &solver, 20.0);
            let late = 2.0 + (20.0 + tau - 1e-5_f64).sin();
            near(&solver, &course.state, &[late], 1e-7);
            assert!(course.steps.tried < 8000, "{tau}: {:?}", course.steps);
        }
    }
}

#[test]
fn a_history_may_change_and_jump() {
    for solver in solvers(0.013) {
        let wave = "initial.x = 0\nrates.x = '-x(t - pi/2)'\nhistory.x = 'sin(t)'";
        near(&solver, &run(wave, &solver, 9.0).state, &[9f64.sin()], 1e-7);
        let pulse =
            "initial.x = 0\nrates.x = 'x(t - 10)'\nhistory.x = 'if(-7 < t and t < -6.98, 50, 0)'";
        near(&solver, &run(pulse, &solver, 9.0).state, &[1.0], 1e-10);
        // A definition with a history of its own: nothing was born before the start.
        let born = "initial = { A = 2, B = 0 }\ndefine.births = '3*A'\nhistory.births = 0
            rates = { A = '0', B = 'births(t - 0.7)' }";
        near(
            &solver,
            &run_over(born, &solver, [0.1, 2.0], &[]).state,
            &[2.0, 7.2],
            1e-10,
        );
    }
}

#[test]
fn rules_held_values_and_records_read_the_past() {
    let text = "parameters.none = 0\ninitial = { x = 1, y = 0, z = 0 }\nrates = { x = 'x', y = '0', z = 'seen(t - 0.25)' }
        held.seen = { value = 'log(x(t - 1))', every = 2 }
        define.then = { value = 'x(t - 0.5)', record = true }
        rules.late = { when = 'x(t - 0.7) > exp(2)', set.y = 'log(x(t - 0.2))' }
        rules.cut = { at = 3, set.x = '1' }
        rules.look = { at = 3, set.y = 'y + x(t - none)' }";
    for solver in solvers(0.007) {
        let course = run_over(text, &solver, [0.0, 4.0], &[0.2, 1.234, 3.49, 3.5]);
        near(&solver, &times(&course), &[2.7, 3.0, 3.0], 1e-7);
        near(&solver, &course.state[1..], &[3.5, 1.75], 1e-7);
        let then = Vec::from_iter(course.samples.chunks(4).map(|record| record[3].ln()));
        near(&solver, &then, &[0.0, 0.734, 2.99, 0.0], 1e-7);
    }
}

#[test]
fn a_delayed_switch_makes_a_sawtooth() {
    let text = "initial.x = 0.5\nrates.x = 'if(x(t - 0.3) > 0, -1, 1)'";
    for solver in solvers(0.07) {
        // It turns at ∓0.3, first at t = 0.8, with a period of 1.2.
        let course = run(text, &solver, 12.9);
        near(
            &solver,
            &[course.state[0], course.min[0]],
            &[-0.2, -0.3],
            1e-8,
        );
    }
}

#[test]
fn a_root_may_be_taken_of_a_past_that_rises_from_zero() {
    let text = "initial = { x = 0, y = 0 }\nrates = { x = '6*t^5', y = '4*sqrt(x(t - 1))' }";
    for tolerance in [1e-7, 1e-8, 1e-9, 1e-10, 1e-11] {
        let solver = Solver::default().with_tolerance(tolerance);
        near(
            &solver,
            &run(text, &solver, 3.0).state[1..],
            &[16.0],
            100.0 * tolerance,
        );
    }
}

#[test]
fn a_brief_peak_long_ago_is_not_missed() {
    let text = "initial = { x = 0, y = 0 }\nrates = { x = 'if(1 < t and t < 1.01, 100, 0) - 200*x', y = 'x(t - 700)' }
        rules.echo = { when = 'x(t - 333.3) > 0.25' }";
    let mut solver = Solver::default();
    solver.absolute_tolerance = 1e-14;
    let course = run(text, &solver, 1000.0);
    near(&solver, &course.state[1..], &[0.005], 1e-9);
    near(&solver, &times(&course), &[334.3 + 2f64.ln() / 200.0], 1e-8);
}

#[test]
fn the_jumps_of_an_input_are_carried_forward() {
    let mut model = model(
        "inputs.w = { file = 'w.csv', columns = { T = 'T' } }
        initial = { x = 0, y = 0 }\nrates = { x = 'T', y = 'x(t - 0.4)' }",
    );
    model.attach(
        "T",
        Series::new(
            "w.csv",
            vec![0.0, 1.0, 2.0],
            vec![1.0, -2.0, 4.0],
            Between::Held,
        ),
    );
    for solver in solvers(0.37) {
        let course = Flow::new(&model, &solver, everything()).run_one(Point::new(&[], 3.0));
        near(&solver, &course.state, &[3.0, 0.5 + 0.0 + 0.12], 1e-12);
    }
}

#[test]
fn a_point_is_the_same_among_any_others() {
    let text = format!("{BLOWFLIES}rules.cull = {{ when = 'N > 9', set.N = 'N/2' }}");
    let taus = Vec::from_iter((0..70).map(|k| [0.004 * f64::from(k * k)]));
    let points = Vec::from_iter(
        taus.iter()
            .map(|tau| Point::new(tau, 60.0).sampled(&[7.0, 31.0])),
    );
    let flow = Flow::new(&model(&text), &Solver::default(), everything());
    for (course, &point) in flow.run(&points).iter().zip(&points).step_by(3) {
        assert_eq!((&course.failure, course), (&None, &flow.run_one(point)));
    }
}

#[test]
fn the_result_is_smooth_in_the_delay() {
    let flow = Flow::new(
        &model("parameters.tau = 1\ninitial.x = 1\nrates.x = '-x(t - tau)'"),
        &Solver::default(),
        Watch::default(),
    );
    for tau in (1..40).map(|k| 0.001 * f64::from(k * k)) {
        let ends = [tau - 1e-4, tau + 1e-4];
        let [low, high] = ends.map(|tau| flow.run_one(Point::new(&[tau], 5.0)).state[0]);
        let exact = decay(5.0, ends[1]) - decay(5.0, ends[0]);
        assert!((high - low - exact).abs() / 2e-4 < 2e-5, "{tau}");
    }
}

#[test]
fn what_cannot_be_says_why() {
    let failure = |text| {
        attempt(text, &Solver::default(), [0.0, 3.0], &[])
            .failure
            .unwrap()
    };
    let negative = failure("parameters.tau = -1\ninitial.x = 1\nrates.x = '-x(t - tau)'");
    assert_eq!(negative.fault, Fault::Invalid);
    assert_eq!(
        negative.message,
        "the delay of `x` comes to -1, but must be 0 or more"
    );
    let history = failure("initial.x = 1\nrates.x = '-x(t - 2)'\nhistory.x = 'sqrt(-1 - t)'");
    assert_eq!(history.fault, Fault::NotANumber);
    assert!(
        history
            .message
            .starts_with("the history of `x` is not a number at t = -")
    );
}
