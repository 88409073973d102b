//! Equilibria, diagrams and sensitivities of models with delays.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::harness::{Desk, close, refused, run};

const BLOWFLIES: &str = "parameters = { tau = 15, mu = 0 }\ninitial.N = 3
    rates.N = '8*exp(-mu*tau)*N(t - tau)*exp(-N(t - tau)) - 0.175*N'";
const HUTCHINSON: &str =
    "parameters = { r = 1, tau = 1 }\ninitial.x = 0.5\nrates.x = 'r*x*(1 - x(t - tau))'";
const LOGISTIC: &str =
    "parameters = { r = 1.5, k = 1 }\ninitial.x = 0.3\nnext.x = 'r*x*(1 - x(t - k))'";

fn study(model: &str, kind: &str, settings: &str) -> String {
    format!("{model}\n[analysis]\nkind = '{kind}'\n{settings}")
}

fn diagram(model: &str, parameter: &str, from: f64, to: f64) -> String {
    study(
        model,
        "bifurcations",
        &format!("parameter = '{parameter}'\nfrom = {from}\nto = {to}\n"),
    )
}

#[test]
fn the_bundled_blowflies_have_their_hopf_points() {
    let desk = Desk::new();
    let said = desk.limiar(&["run", "blowflies-hopf", "--out", "out"]);
    said.exits(0)
        .says(&["Hopf point at tau = 4.1849962", "cycles are not followed"]);
    let found = desk.table("bifurcations").only("scenario", "all-survive");
    close(found.number("tau"), 4.1849962, 1e-7);
    close(found.number("frequency"), 0.46188077, 1e-7);
    assert_eq!(found.texts("criticality"), ["supercritical"]);
    let regions = desk.table("regions").only("scenario", "young-die");
    assert_eq!(
        regions.texts("attractors"),
        [
            "equilibrium",
            "no stable equilibrium",
            "equilibrium",
            "extinction"
        ]
    );
    close(regions.numbers("to")[0], 5.7807194, 1e-7);
    close(regions.numbers("to")[1], 14.492913, 1e-7);
    assert!(
        desk.read("out/report.html")
            .contains("roots of the characteristic equation")
    );
}

/// The peaks of a column of a trajectory after some time, less a level, with their times.
fn peaks(desk: &Desk, column: &str, after: f64, level: f64) -> Vec<(f64, f64)> {
    let table = desk.table("trajectory");
    let (t, x) = (table.numbers("t"), table.numbers(column));
    let is_peak = |&k: &usize| t[k] > after && x[k - 1] < x[k] && x[k] >= x[k + 1];
    (1..t.len() - 1)
        .filter(is_peak)
        .map(|k| (t[k], x[k] - level))
        .collect()
}

#[test]
fn runs_bear_out_the_roots_and_the_lyapunov_coefficient() {
    let model = |tau: f64| {
        format!(
            "parameters.tau = {tau}\ninitial = {{ x = 0.52, y = 0.5 }}
            rates = {{ x = 'x*(1 - x(t - 0.3) - y)', y = '2*x(t - tau)*y - y' }}"
        )
    };
    let root = |tau: f64| {
        let rest = run(&study(&model(tau), "equilibria", ""))
            .table("equilibria")
            .only("equilibrium", "E2");
        ["re", "im"].map(|part| rest.number(&format!("eigenvalue_1_{part}")))
    };
    let course = |tau: f64, until: f64| {
        run(&study(
            &model(tau),
            "trajectory",
            &format!("until = {until}\nrecord_every = {}", until / 30_000.0),
        ))
    };
    let hopf = run(&diagram(&model(1.0), "tau", 0.0, 3.0))
        .table("bifurcations")
        .only("borders_stability", "true");
    let (tau, frequency) = (hopf.number("tau"), hopf.number("frequency"));

    // Before it, disturbances decay as the rightmost root says.
    let ([re, im], found) = (
        root(0.7 * tau),
        peaks(&course(0.7 * tau, 100.0), "x", 40.0, 0.5),
    );
    let (first, last) = (found[0], found[found.len() - 1]);
    close((last.1 / first.1).ln() / (last.0 - first.0), re, 1e-2);
    close(
        2.0 * PI * (found.len() - 1) as f64 / (last.0 - first.0),
        im,
        1e-3,
    );

    // Just after it, the cycle is 2 Re(z q), with |q| = 1 and |z|² = −Re λ / (ω l₁).
    let (desk, growth) = (course(1.02 * tau, 6000.0), root(1.02 * tau)[0]);
    let swing = |state: &str| {
        let late = desk.table("trajectory").numbers(state).split_off(29_000);
        let [low, high] = [f64::min, f64::max].map(|pick| late.iter().copied().fold(late[0], pick));
        0.25 * (high - low)
    };
    let expected = -growth / (frequency * hopf.number("lyapunov_coefficient"));
    close(swing("x").powi(2) + swing("y").powi(2), expected, 0.05);
}

#[test]
fn a_chain_written_with_an_index_has_a_hopf_point_and_no_derivative_by_its_size() {
    let model = "parameters = { k = 20, tau = 1 }\nindices.i = 'k'\ninitial.'x[i]' = 1
        rates = { 'x[1]' = '8*(exp(2*(1 - x[k](t - tau))) - x[1])', 'x[i]' = '8*(x[i - 1] - x[i])' }";
    let frequency = 8.0 * (2_f64.powf(0.1) - 1.0).sqrt();
    let found = run(&diagram(model, "tau", 0.0, 3.0)).table("bifurcations");
    close(
        found.number("tau"),
        (3.0 * PI - 20.0 * (frequency / 8.0).atan()) / frequency,
        1e-9,
    );
    let slopes = run(&study(model, "sensitivity", "of = 'x_1'")).table("sensitivity");
    assert_eq!(slopes.texts("parameter"), ["tau"]);
    refused(
        &study(model, "sensitivity", "of = 'x_1'\nby = 'k'"),
        &["decides the members of an array"],
    );
}

#[test]
fn a_draw_in_an_equation_is_named_as_the_cause() {
    let model = "initial.N = 1\nnext.N = 'poisson(1.5*N)'";
    refused(
        &study(model, "equilibria", ""),
        &["study.toml:2", "has a random draw"],
    );
}

#[test]
fn equilibria_list_the_rightmost_roots_and_count_the_unstable() {
    let desk = Desk::new();
    let text = study(BLOWFLIES, "equilibria", "[sweep]\ntau = [0, 4, 15, 1000]");
    desk.run(&text)
        .exits(0)
        .says(&["2 unstable roots, the rightmost"]);
    let all = desk.table("equilibria");
    let found = all.only("equilibrium", "E1");
    assert_eq!(found.texts("stable"), ["true", "true", "false", "false"]);
    assert_eq!(found.numbers("unstable_roots"), [0.0, 0.0, 2.0, 148.0]);
    assert_eq!(
        all.only("equilibrium", "E0").numbers("unstable_roots"),
        [1.0, 11.0, 39.0, 2547.0]
    );
    close(
        found.numbers("eigenvalue_1_re")[0],
        -0.175 * (8.0_f64 / 0.175).ln(),
        1e-12,
    );
    assert_eq!(found.texts("eigenvalue_2_re")[0], "");
    assert!(found.numbers("eigenvalue_10_re")[1] < 0.0);
}

#[test]
fn roots_that_cannot_be_counted_give_no_verdict() {
    let desk = Desk::new();
    let text = study(
        &HUTCHINSON.replace("tau = 1", "tau = 1e12"),
        "equilibria",
        "",
    );
    desk.run(&text)
        .says(&["could not be counted", "1 of unknown stability"]);
    let (summary, found) = (desk.table("summary"), desk.table("equilibria"));
    assert_eq!(
        [summary.texts("status"), summary.texts("stable")],
        [["incomplete"], [""]]
    );
    assert_eq!(found.texts("type"), ["unstable-node", "unknown"]);
    assert_eq!(found.texts("stable"), ["false", ""]);
}

#[test]
fn a_sweep_gives_the_stability_region_and_no_cycles() {
    let desk = Desk::new();
    let text = diagram(HUTCHINSON, "tau", 0.0, 4.0) + "[sweep]\nr = [0.5, 1, 1.5]";
    desk.run(&text)
        .exits(0)
        .says(&["cycles of a model with delays are not worked out"]);
    let stable = desk.table("regions").only("attractors", "equilibrium");
    assert_eq!(stable.texts("ends_in"), ["hopf"; 3]);
    for (r, tau) in stable.numbers("r").into_iter().zip(stable.numbers("to")) {
        close(r * tau, FRAC_PI_2, 1e-9);
    }
    assert!(!desk.path("out/cycles.csv").exists());
}

#[test]
fn a_maps_delay_is_swept_around_its_diagram() {
    let desk = run(&(diagram(LOGISTIC, "r", 1.1, 2.2) + "[sweep]\nk = [1, 2, 3]"));
    let found = desk.table("bifurcations").only("type", "neimark-sacker");
    assert_eq!(found.numbers("k"), [1.0, 2.0, 3.0]);
    for (k, r) in found.numbers("k").into_iter().zip(found.numbers("r")) {
        close(r, 1.0 + 2.0 * (k * PI / (2.0 * k + 1.0)).cos(), 1e-9);
    }
}

#[test]
fn a_delay_without_meaning_in_the_range_is_refused_at_its_place() {
    refused(
        &diagram(HUTCHINSON, "tau", -1.0, 4.0),
        &["study.toml:3", "the delay comes to -1 at tau = -1"],
    );
    refused(
        &diagram(LOGISTIC, "k", 1.0, 4.0),
        &["study.toml:3", "whole number of steps", "sweep `k`"],
    );
    let dipping = HUTCHINSON.replace("t - tau", "t - (tau - 1)*(tau - 2)");
    refused(
        &diagram(&dipping, "tau", 0.0, 3.0),
        &["study.toml:3", "in the range of the diagram"],
    );
}

#[test]
fn sensitivities_are_taken_at_the_equilibrium_that_the_delay_leaves_stable() {
    let model = BLOWFLIES.replace("tau = 15, mu = 0", "tau = 20, mu = 0.1")
        + "\ndefine.emerging = 'N(t - tau)'";
    let desk = run(&study(
        &model,
        "sensitivity",
        "of = ['N', 'emerging']\nby = ['tau']",
    ));
    (desk.table("sensitivity").numbers("derivative").into_iter())
        .for_each(|slope| close(slope, -0.1, 1e-12));
    refused(
        &study(&model, "sensitivity", "of = 'period'"),
        &["with delays are not worked out"],
    );

    // Both 1 and 3 are stable without the delay, and with it only the one with the gentler slope.
    let twin = |tau: f64| {
        let model = format!(
            "parameters.tau = {tau}\ninitial.x = 2\ndefine.y = 'x(t - tau)'\nrates.x = '-x*(y - 1)*(y - 2)*(y - 3)'"
        );
        study(&model, "sensitivity", "of = 'x'")
    };
    close(
        run(&twin(0.5)).table("sensitivity").number("value"),
        1.0,
        1e-12,
    );
    Desk::new()
        .run(&twin(0.1))
        .says(&["several equilibria could be meant"]);
}
