//! `trajectory` and `treatments` on maps.

use super::{near, study};
use crate::harness::{Desk, close, refused, run};

const SPRAYED: &str = "parameters = { gap = 1 }
    initial = { x = 1 }
    next = { x = '2*x' }
    rules.spray = { every = 'gap', when = 'x >= 16', set = { x = 1 } }";

#[test]
fn a_trajectory_has_a_row_for_each_step() {
    let desk = run(&study(
        "model = 'beverton-holt'",
        "kind = 'trajectory', until = 20",
    ));
    let table = desk.table("trajectory");
    assert_eq!(table.numbers("t"), Vec::from_iter((0..=20).map(f64::from)));
    for (t, n) in (0..).zip(table.numbers("n")) {
        close(n, 1.0 / (1.0 + 9.0 * 2f64.powi(-t)), 1e-14);
    }
}

#[test]
fn rules_give_events_and_campaigns() {
    let desk = run(&study(SPRAYED, "kind = 'trajectory', until = 12"));
    assert_eq!(desk.table("events").numbers("t"), [4.0, 8.0, 12.0]);
    let summary = desk.table("summary");
    assert_eq!(
        (summary.number("x_max"), summary.number("x_mean")),
        (16.0, 3.75)
    );

    let summary = run(&study(
        SPRAYED,
        "kind = 'treatments', until = 100, transient = 20",
    ))
    .table("summary");
    assert_eq!(summary.texts("regime"), ["recurrent"]);
    assert_eq!(
        ["interval", "interval_steps", "treatments"].map(|c| summary.number(c)),
        [4.0, 4.0, 20.0]
    );
}

#[test]
fn times_must_be_whole_steps() {
    let whole = "whole number";
    refused(
        &study(SPRAYED, "kind = 'trajectory', until = 2.5"),
        &["`until`", whole],
    );
    refused(
        &study(
            SPRAYED,
            "kind = 'trajectory', until = 9, record_every = 0.5",
        ),
        &["`record_every`", whole],
    );
    refused(
        &study(
            &SPRAYED.replace("gap = 1", "gap = 1.5"),
            "kind = 'treatments', until = 9",
        ),
        &["`spray`", whole],
    );
    refused(
        &study(SPRAYED, "kind = 'trajectory', until = 1e14"),
        &["max_steps"],
    );
}

#[test]
fn a_point_that_overflows_fails_alone() {
    let summary = run(&study(
        "model = 'logistic'\nsweep = { r = [2.5, 4.5] }",
        "kind = 'trajectory', until = 200",
    ))
    .table("summary");
    assert_eq!(summary.texts("status"), ["ok", "overflow"]);
    assert!(summary.texts("message")[1].contains("`x` grows without bound"));
}

#[test]
fn a_more_efficient_parasitoid_is_rarer() {
    let model = "model = 'host-parasitoid-predator'\nsweep = { mu1 = [2.7, 4.3] }";
    let means = run(&study(model, "kind = 'orbit', transient = 20000"))
        .table("summary")
        .numbers("p_mean");
    near(means[0], 0.225, 5e-4);
    near(means[1], 0.205, 5e-4);
}

#[test]
fn every_analysis_draws_its_figures() {
    for (model, analysis, figure, words) in [
        (
            "model = 'ricker'",
            "kind = 'trajectory', until = 9",
            "cobweb",
            "no change",
        ),
        (
            "model = 'ricker-predator'",
            "kind = 'trajectory', until = 9",
            "nullclines",
            "nullcline",
        ),
        (
            "model = 'ricker-predator'",
            "kind = 'basins', points = 10",
            "basins",
            "basin 1",
        ),
        (
            "model = 'ricker'\nsweep = { r = { from = 1, to = 3, points = 9 } }",
            "kind = 'orbit'",
            "orbit",
            "Growth rate",
        ),
        (
            "model = 'ricker'\nsweep = { r = [1.5, 3] }",
            "kind = 'lyapunov'",
            "exponents",
            "Lyapunov exponent",
        ),
    ] {
        let desk = Desk::new();
        desk.write("study.toml", study(model, analysis));
        desk.limiar(&["run", "study.toml", "--out", "out"]).exits(0);
        assert!(
            desk.read(&format!("out/figures/{figure}.svg"))
                .contains(words),
            "{figure}"
        );
    }
}
