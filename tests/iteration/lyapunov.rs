use super::{HENON, LORENZ, near, study};
use crate::harness::{Csv, Desk, refused, run};

#[track_caller]
fn has(model: &str, settings: &str, exponents: &[f64], tolerance: f64) -> Csv {
    let summary = run(&study(model, &format!("kind = 'lyapunov', {settings}"))).table("summary");
    for (i, &expected) in (1..).zip(exponents) {
        near(
            summary.number(&format!("lyapunov_{i}")),
            expected,
            tolerance,
        );
    }
    summary
}

#[test]
fn the_defaults_meet_the_published_exponents() {
    let summary = has(LORENZ, "", &[0.9056, 0.0, -14.5723], 0.01);
    near(summary.number("dimension"), 2.062, 0.002);
    assert_eq!(summary.texts("chaotic"), ["true"]);
    let summary = has(HENON, "", &[0.41922, -1.62319], 0.01);
    near(
        summary.number("lyapunov_1") + summary.number("lyapunov_2"),
        0.3f64.ln(),
        1e-9,
    );
    has(
        "model = 'logistic'\nparameters = { r = 4 }",
        "",
        &[2f64.ln()],
        0.01,
    );
}

#[test]
fn fewer_exponents_are_the_largest() {
    let summary = has(HENON, "exponents = 1", &[0.41922], 0.01);
    assert_eq!(summary.texts("dimension"), [""]);
    let linear = "initial = { x = 1, y = 1, z = 1 }\nrates = { x = '-3*x + y', y = '-2*y + 5*z', z = '1 - z' }";
    has(linear, "exponents = 2, until = 300", &[-1.0, -2.0], 1e-6);
}

#[test]
fn a_cycle_has_the_exponents_of_its_multipliers() {
    let second = 0.6605857314f64.ln() / 34.28295496;
    // A hundred periods.
    let summary = has(
        "model = 'pest'\nparameters = { a = 8 }",
        "transient = 2000, until = 5428.295496",
        &[0.0, second],
        1e-6,
    );
    assert_eq!(summary.texts("chaotic"), ["false"]);
}

#[test]
fn stiffness_and_near_extinction_invent_no_chaos() {
    let relaxing = "initial = { x = 2, y = 0 }\nrates = { x = 'y', y = '100*(1 - x^2)*y - x' }";
    has(relaxing, "until = 4000", &[0.0], 0.003);
    let crashing = "initial = { x = 40, y = 1 }\nrates = { x = 'x*(1 - y)', y = 'y*(x - 1)' }";
    assert_eq!(
        has(crashing, "", &[0.0, 0.0], 0.01).texts("chaotic"),
        ["false"]
    );
}

#[test]
fn rules_stretch_and_shift_disturbances() {
    let decay = "initial = { x = 1 }\nrates = { x = '1 - x' }\nrules.cut = { every = 2, set = { x = 'x/2' } }";
    has(decay, "until = 100", &[-1.0 - 2f64.ln() / 2.0], 1e-6);
    // A crossing keeps a shift in time, although its `set` halves every difference.
    let halved = "initial = { N = 0.25 }\nrates = { N = 'N*(1 - N)' }\nrules.cut = { when = 'N >= 0.5 and t > 0', set = { N = 'N/2' } }";
    has(halved, "until = 1000", &[0.0], 1e-3);
    let folded = "initial = { x = 0.3 }\nnext = { x = '1.7*x' }\nrules.fold = { when = 'x > 0.85', set = { x = '1.7 - x' } }";
    has(folded, "until = 1000", &[1.7f64.ln()], 1e-9);
}

#[test]
fn what_is_not_a_plain_exponent_is_said() {
    let says = |model: &str, words: &str| {
        let desk = Desk::new();
        desk.run(&study(model, "kind = 'lyapunov', until = 200"))
            .exits(0)
            .says(&[words]);
        desk.table("summary")
    };
    assert_eq!(says("model = 'pest-ipm'", "−∞").texts("lyapunov_3"), [""]);
    let stuck = says(
        "model = 'logistic'\nparameters = { r = 4 }\ninitial = { x = 0.5 }",
        "not chaos",
    );
    assert_eq!(stuck.texts("chaotic"), ["false"]);
    assert_eq!(
        says(
            "initial = { x = 1 }\nnext = { x = '1.5*x' }",
            "keeps growing"
        )
        .texts("chaotic"),
        ["false"]
    );
    says(
        "model = 'ricker'\nrules.once = { at = [150], set = { x = 2 } }",
        "after the transient",
    );
}

/// A disturbance of the fixed point shrinks by 1e-5 a step, which the run cannot tell from 0.
#[test]
fn a_slow_approach_to_a_point_is_no_closed_curve() {
    let desk = Desk::new();
    let model = "model = 'logistic'\nsweep.r = [2.9, 2.99999, 3.9]";
    (desk.run(&study(model, "kind = 'lyapunov'")).exits(0)).says(&["still settling"]);
    assert_eq!(desk.table("summary").texts("dimension"), ["0.0", "", "1.0"]);
}

#[test]
fn questions_without_an_answer_are_refused() {
    let remembers = "model = 'ricker'\nheld.old = { value = 'x', every = 2 }\nnext = { x = 'x*exp(r*(1 - old))' }";
    refused(
        &study(remembers, "kind = 'lyapunov'"),
        &["`old` remembers", "make it a state"],
    );
    refused(
        &study(HENON, "kind = 'lyapunov', exponents = 3"),
        &["2 states"],
    );
    refused(
        &study(HENON, "kind = 'lyapunov', until = 10, transient = 10"),
        &["transient"],
    );
}
