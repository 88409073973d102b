use crate::harness::{Desk, close, refused, run};

const STUDY: &str = "model = 'pest-thresholds'\nanalysis.kind = 'thresholds'\n";

#[test]
fn the_published_thresholds_are_reported_as_no_minimum() {
    let desk = Desk::new();
    let arguments = ["run", "thresholds", "--out", "out", "--no-figures"];
    desk.limiar(&arguments)
        .exits(0)
        .says(&["not a minimum", "optimal-control"]);
    let summary = desk.table("summary");
    for (column, expected) in [
        ("delta1", [0.5, 0.5]),
        ("delta2", [0.1836734694, 0.03673469388]),
        ("delta3", [1.024744898, 8.48494898]),
        ("d3", [1.0, 0.5]),
    ] {
        (summary.numbers(column).into_iter().zip(expected)).for_each(|(a, b)| close(a, b, 1e-9));
    }
    // Those come from an independent computation. Silveira (2014) prints six digits of each, with a
    // slip in set B's third threshold.
    close(summary.numbers("delta2")[0], 0.183673, 5e-6);
    close(summary.numbers("delta2")[1], 0.0367347, 5e-6);
    close(summary.numbers("delta3")[0], 1.02474, 5e-6);
    assert_eq!(summary.texts("admissible"), ["true", "true"]);
    assert_eq!(summary.texts("stationary_point"), ["saddle", "saddle"]);
}

#[test]
fn another_delta2_moves_delta3() {
    let summary = run(&format!("{STUDY}parameters.delta2 = 0.3")).table("summary");
    close(summary.number("delta2"), 0.3, 0.0);
    close(
        summary.number("delta3"),
        2.25 * (0.49 - 0.2 * 1.2) / 0.6,
        1e-12,
    );
    refused(
        &format!("{STUDY}parameters.delta1 = 0.3"),
        &["`delta1` is a result"],
    );
}

#[test]
fn a_sweep_draws_the_admissible_region() {
    let summary = run(&format!("{STUDY}sweep.d1 = [0.14, 0.16, 0.29, 0.31]")).table("summary");
    assert_eq!(
        summary.texts("admissible"),
        ["false", "true", "true", "false"]
    );
    assert_eq!(summary.texts("delta1")[0], "");
}

#[test]
fn weights_that_are_not_admissible_name_the_condition_and_the_range() {
    let outcome = Desk::new().run(&format!("{STUDY}parameters.d1 = 0.1"));
    outcome
        .exits(0)
        .says(&["delta1 > 0 fails", "d1 between 0.15 and 0.3"]);
    let trajectory = "model = 'pest-thresholds'\nanalysis = { kind = 'trajectory', until = 1 }\n";
    refused(
        &format!("{trajectory}parameters.d1 = 0.1"),
        &["`delta1`", "comes to -1"],
    );
    let summary = run(&format!("{trajectory}sweep.d1 = [0.1, 0.2]")).table("summary");
    assert_eq!(summary.texts("status"), ["invalid", "ok"]);
    assert_eq!(summary.texts("J_final")[0], "");
    refused(
        "model = 'pest'\nanalysis.kind = 'thresholds'",
        &["pest-thresholds"],
    );
}

#[test]
fn a_trajectory_has_the_controls_and_the_cost() {
    let desk = run("model = 'pest-thresholds'\nanalysis = { kind = 'trajectory', until = 20 }");
    close(desk.table("summary").number("J_final"), 4.10320476, 1e-6);
    let start = desk.table("trajectory");
    close(start.number("u1"), 0.8, 1e-12);
    close(start.number("J"), 0.46, 1e-12);
}

#[test]
fn the_held_switches_last_treat_the_larvae_in_the_published_steps() {
    let study = "model = 'pest-thresholds-held'\nanalysis = { kind = 'trajectory', until = 10, record_every = 0.1 }\n";
    for (set, step) in [("", 15), ("parameters = { a = 8, d1 = 0.1, d2 = 2.5 }", 25)] {
        let removed = run(&format!("{study}{set}"))
            .table("trajectory")
            .numbers("u1");
        assert_eq!(removed.iter().rposition(|&u| u > 0.0), Some(step - 1));
    }
}

#[test]
fn a_map_sums_its_integrals() {
    let study = "initial.x = 1\nnext.x = '2*x'\nanalysis = { kind = 'trajectory', until = 4 }\n";
    let summary = run(&format!("{study}integrals.total = 'x'")).table("summary");
    close(summary.number("total_final"), 15.0, 0.0);
    refused(
        &format!("{study}integrals.x = 'x'"),
        &["cannot name an integral"],
    );
}
