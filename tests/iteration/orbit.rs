use std::f64::consts::TAU;

use super::{FORCED, near, study};
use crate::harness::{Desk, close, refused, run};

#[test]
fn the_ricker_map_has_its_two_cycle() {
    let desk = run(&study(
        "model = 'ricker'",
        "kind = 'orbit', transient = 500, keep = 3",
    ));
    let (orbit, summary) = (desk.table("orbit"), desk.table("summary"));
    assert_eq!(orbit.numbers("t"), [501.0, 502.0, 503.0]);
    let x = orbit.numbers("x");
    close(x[0].min(x[1]), 0.497059, 1e-6);
    close(x[0].max(x[1]), 1.50294, 1e-6);
    assert_eq!(summary.number("period"), 2.0);
    // The mean is over whole periods, though an odd number of values is kept.
    close(summary.number("x_mean"), 1.0, 1e-12);
}

#[test]
fn periods_double_and_chaos_has_none() {
    let model = "model = 'logistic'\nsweep = { r = [0.9, 2.99, 3, 3.01, 3.5, 3.56, 3.835, 3.9] }";
    let summary = run(&study(model, "kind = 'orbit'")).table("summary");
    assert_eq!(
        summary.texts("period"),
        ["1", "1", "", "2", "4", "8", "3", ""]
    );
}

#[test]
fn a_slow_approach_is_never_given_a_false_period() {
    let model = "model = 'logistic'\nsweep = { r = { from = 2.99, to = 3.01, points = 200 } }";
    for transient in [300, 3000, 100_000] {
        let summary = run(&study(
            model,
            &format!("kind = 'orbit', keep = 1, transient = {transient}"),
        ))
        .table("summary");
        for (r, period) in summary
            .numbers("r")
            .into_iter()
            .zip(summary.texts("period"))
        {
            assert!(
                period.is_empty() || period == if r < 3.0 { "1" } else { "2" },
                "{r}: {period}"
            );
        }
    }
}

#[test]
fn a_slow_approach_says_how_long_it_needs() {
    let model = "model = 'logistic'\nparameters.r = 2.9995";
    let desk = Desk::new();
    (desk.run(&study(model, "kind = 'orbit'")).exits(0))
        .says(&["is still settling", "`transient` of"]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("behaviour"), ["settling"]);
    let mut words = summary.texts("message")[0].split(' ');
    let enough: f64 = words.find_map(|word| word.parse().ok()).unwrap();
    let later = run(&study(
        model,
        &format!("kind = 'orbit', transient = {enough}"),
    ));
    assert_eq!(later.table("summary").texts("behaviour"), ["steady"]);
}

#[test]
fn a_rare_species_on_the_rise_is_not_at_rest() {
    let model = "model = 'ricker-predator'\nparameters = { b = 1.05 }\ninitial = { p = 1e-200 }";
    assert_eq!(
        run(&study(model, "kind = 'orbit'"))
            .table("summary")
            .texts("behaviour"),
        ["settling"]
    );
    let absent = study(&model.replace("1e-200", "0"), "kind = 'orbit'");
    Desk::new()
        .run(&absent)
        .exits(0)
        .says(&["unstable equilibrium"]);
}

#[test]
fn a_flow_gives_its_maxima() {
    let text = "model = 'pest'\nsweep = { a = [2, 8] }\nanalysis = { kind = 'orbit', transient = 2000, keep = 5 }";
    let desk = run(text);
    let (summary, orbit) = (desk.table("summary"), desk.table("orbit"));
    assert_eq!(summary.texts("behaviour"), ["steady", "periodic"]);
    assert_eq!(summary.texts("period"), ["", "1"]);
    close(summary.numbers("period_time")[1], 34.28295496, 1e-6);
    for (state, rest, peak) in [
        ("n", 1.0, 2.811081975),
        ("f", 1.633333333, 4.051639667),
        ("p", 1.466666667, 37.31559186),
    ] {
        let values = orbit.numbers(state);
        assert_eq!(values.len(), 6);
        close(values[0], rest, 1e-6);
        values[1..]
            .iter()
            .for_each(|&value| close(value, peak, 1e-6));
    }
    assert!(desk.manifest().to_string().contains("largest_difference"));
}

#[test]
fn the_rossler_flow_doubles_its_period() {
    let model = "parameters = { c = 1 }\ninitial = { x = 1, y = 1, z = 0 }\nsweep = { c = [2.5, 3.5, 4, 5.7] }
        rates = { x = '-y - z', y = 'x + 0.2*y', z = '0.2 + z*(x - c)' }";
    assert_eq!(
        run(&study(model, "kind = 'orbit'"))
            .table("summary")
            .texts("period"),
        ["1", "2", "4", ""]
    );
}

#[test]
fn a_rule_that_cuts_a_rise_makes_a_maximum() {
    let model = "initial = { N = 0.25 }\nrates = { N = 'N*(1 - N)' }\nrules.cut = { when = 'N >= 0.5', set = { N = 'N/2' } }";
    let desk = run(&study(model, "kind = 'orbit', transient = 10, keep = 2"));
    close(desk.table("summary").number("period_time"), 3f64.ln(), 1e-7);
    close(
        desk.table("summary").number("N_mean"),
        1.5f64.ln() / 3f64.ln(),
        1e-7,
    );
    close(desk.table("orbit").numbers("N")[1], 0.5, 1e-9);
}

#[test]
fn a_forced_model_is_looked_at_once_a_period() {
    let desk = run(&study(
        FORCED,
        "kind = 'orbit', transient = 30, keep = 2, every = '2*pi'",
    ));
    close(desk.table("summary").number("period_time"), TAU, 1e-12);
    near(desk.table("orbit").numbers("x")[0], 1.0, 1e-6);
    Desk::new()
        .run(&study(FORCED, "kind = 'orbit', transient = 30"))
        .exits(0)
        .says(&["read `t`", "`every`"]);
}

#[test]
fn bad_settings_are_refused() {
    let refuses = |settings: &str, words: &str| {
        refused(
            &study("model = 'ricker'", &format!("kind = 'orbit', {settings}")),
            &[words],
        )
    };
    refuses("keep = 0", "`keep`");
    refuses("transient = -1", "negative");
    refuses("transient = 0.5", "whole number");
    refuses("every = 1.5", "whole number");
    refuses("every = 'x'", "`x`");
    refused(
        "parameters = { a = 1 }\nanalysis = { kind = 'orbit' }",
        &["needs a model with states"],
    );
}
