//! Delays.

use crate::harness::{close, refused, run};

const BLOWFLIES: &str = "parameters.tau = 15\ninitial.N = 3
    rates.N = '8*N(t - tau)*exp(-N(t - tau)) - 0.175*N'\n";

#[test]
fn trajectories_have_their_references_and_pass_the_accuracy_check() {
    let decay = "initial.N = 1\nrates.N = '-N(t - 1)'\n";
    for (model, more, until, expected) in [
        (decay, "", 10.0, 10_493.0 / 518_400.0),
        (decay, "history.N = 0", 3.0, -0.5),
        (
            decay,
            "rules.add = { at = 2, set.N = 'N + 1' }",
            4.5,
            -0.143_489_58,
        ),
        (BLOWFLIES, "", 300.0, 5.836_824),
    ] {
        let desk = run(&format!(
            "{model}{more}\nanalysis = {{ kind = 'trajectory', until = {until} }}"
        ));
        close(desk.table("summary").number("N_final"), expected, 1e-6);
        let accuracy = desk.manifest().to_string();
        assert!(accuracy.contains("dop853") && !accuracy.contains("not be accurate"));
    }
}

#[test]
fn the_check_warns_of_a_fixed_step_that_is_too_long() {
    let study =
        "solver = { method = 'rk4', step = 3 }\nanalysis = { kind = 'trajectory', until = 300 }";
    let manifest = run(&format!("{BLOWFLIES}{study}")).manifest().to_string();
    assert!(manifest.contains("shorten the `step` of rk4"));
}

#[test]
fn an_orbit_rests_below_the_hopf_point_and_cycles_above() {
    let study = "analysis = { kind = 'orbit', transient = 1500 }\nsweep.tau = [0, 2, 8]";
    let summary = run(&format!("{BLOWFLIES}{study}")).table("summary");
    assert_eq!(summary.texts("behaviour"), ["steady", "steady", "periodic"]);
    close(summary.numbers("N_mean")[1], (8.0_f64 / 0.175).ln(), 1e-6);
}

#[test]
fn a_delayed_map_has_the_orbit_of_its_two_states() {
    let study = "parameters.r = 1\nanalysis = { kind = 'orbit', transient = 2000 }\nsweep.r = [1.5, 2.1, 2.18]\n";
    let [delayed, plain] = [
        "initial.N = 0.3\nnext.N = 'r*N*(1 - N(t - 1))'",
        "initial = { N = 0.3, M = 0.3 }\nnext = { N = 'r*N*(1 - M)', M = 'N' }",
    ]
    .map(|model| run(&format!("{study}{model}")).table("summary"));
    assert_eq!(
        delayed.texts("behaviour"),
        ["steady", "no-period", "periodic"]
    );
    for column in ["period", "N_mean"] {
        assert_eq!(delayed.texts(column), plain.texts(column));
    }
}

#[test]
fn a_spray_that_answers_an_old_count_comes_at_a_known_interval() {
    // N doubles in a unit of time. It is cut to an eighth one unit after it has passed 1.
    let desk = run("initial.N = 0.5\nrates.N = 'log(2)*N'
        rules.spray = { when = 'N(t - 1) > 1', set.N = 'N/8' }
        analysis = { kind = 'treatments', until = 40, transient = 10 }");
    close(desk.table("summary").number("interval"), 3.0, 1e-6);
}

#[test]
fn a_delay_that_cannot_be_is_refused_at_its_place() {
    let study =
        "parameters.tau = 1\ninitial.N = 1\nanalysis = { kind = 'trajectory', until = 5 }\n";
    for (more, text) in [
        ("rates.N = '-N(t + 2)'", "the delay comes to -2"),
        (
            "rates.N = '-N(t - tau)'\nsweep.tau = [1, -1]",
            "the delay comes to -1",
        ),
        ("next.N = 'N(t - tau/2)'", "whole number of steps"),
        ("rates.N = '-N(t - N)'", "a delay cannot depend on `N`"),
    ] {
        refused(&format!("{study}{more}"), &[text, ":4"]);
    }
}

#[test]
fn a_delayed_map_has_the_exponents_of_its_states_and_their_past() {
    let study =
        "parameters.d = 2\ninitial.N = 0.3\nanalysis = { kind = 'lyapunov', until = 20000 }\n";
    // At rest the multipliers solve λ³ − λ² + r = 0, so their product is −r.
    let map = "next.N = 'N*exp(0.5*(1 - N(t - d)))'\nhistory.N = '0.3 - t/10'\n";
    let summary = run(&format!("{study}{map}")).table("summary");
    let exponents = [1, 2, 3].map(|k| summary.number(&format!("lyapunov_{k}")));
    close(exponents.iter().sum(), 0.5_f64.ln(), 1e-6);
    close(exponents[2], 0.565_197_717_f64.ln(), 1e-4);
    refused(
        &format!("{study}{map}sweep.d = [1, 2]"),
        &["`d` cannot be varied", "scenario"],
    );
    refused(
        &format!("{study}rates.N = '-N(t - d)'"),
        &["only of a map's states", "chain of stages"],
    );
}
