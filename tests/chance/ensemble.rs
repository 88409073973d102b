//! `[ensemble]`: its statistics, its tables and its mistakes.

use crate::harness::{Desk, close, refused, run};

/// Five members, whose `y` is 1, 4, 9, 16 and 25.
const SQUARES: &str = r#"
    parameters = { x = 1, c = 10 }
    define = { y = "x^2" }
    analysis = { kind = "values" }
    outputs = { root = "sqrt(x - 3)" }
    [ensemble]
    over = { x = [4, 1, 5, 2, 3] }
"#;

const BRANCHING: &str = r#"
    parameters = { r = 1.5, idle = 0 }
    initial = { N = 1 }
    next = { N = "poisson(r*N)" }
    analysis = { kind = "trajectory", until = 20, record_every = 5 }
"#;

/// Linear between order statistics.
fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place as usize], sorted[place.ceil() as usize]);
    low + place.fract() * (high - low)
}

#[test]
fn each_statistic_is_that_of_the_members() {
    let desk = run(&format!(
        r#"{SQUARES}
        [ensemble.statistics]
        y = "mean(y)"
        spread = "sd(y)"
        ends = "100*max(y) + min(y)"
        middle = "median(y)"
        bad = {{ value = "quantile(y, 0.9)", label = "y_{{90}}" }}
        risk = "mean(y > c)"
        capped = "mean(min(y, c))"
        odd = "max(y, mod(x, 2) == 0)"
        mixed = "max(y/spread, 0.5) + min(mean(x), 2)"
        "#
    ));
    let summary = desk.table("summary");
    let sd = 93.5_f64.sqrt();
    for (name, expected) in [
        ("y", 11.0),
        ("y_se", sd / 5_f64.sqrt()),
        ("spread", sd),
        ("ends", 2501.0),
        ("middle", 9.0),
        ("bad", 21.4),
        ("risk", 0.4),
        ("capped", 6.8),
        ("odd", 16.0),
        ("mixed", 11.0 / sd + 2.0),
        ("runs", 5.0),
        ("failed", 0.0),
    ] {
        close(summary.number(name), expected, 1e-14);
    }
    assert!(!summary.header.contains(&"spread_se".into()));
    assert_eq!(desk.table("runs").numbers("y"), [16.0, 1.0, 25.0, 4.0, 9.0]);
}

#[test]
fn a_statistic_is_empty_if_a_run_lacks_its_value_unless_runs_are_chosen() {
    let desk = Desk::new();
    let statistics = r#"statistics = { all = "mean(root)", over = "mean(root > 1)", some = "mean(root^2, exists(root))", share = "mean(exists(root))", none = "min(y, x > 9)" }"#;
    (desk.run(&format!("{SQUARES}{statistics}")).exits(0)).says(&[
        "`all` and `over` are empty, because a run lacks",
        "`none` is empty, because too few",
    ]);
    let summary = desk.table("summary");
    for name in ["all", "all_se", "over", "none"] {
        assert_eq!(summary.texts(name), [""]);
    }
    close(summary.number("some"), 1.0, 1e-15);
    close(summary.number("some_se"), 1.0 / 3_f64.sqrt(), 1e-15);
    assert_eq!(summary.number("share"), 0.6);
}

#[test]
fn runs_that_fail_are_counted_and_named() {
    // x = 1/(1 + kt) blows up at t = −1/k.
    let study = r#"
        parameters = { k = 1 }
        initial = { x = 1 }
        rates = { x = "-k*x^2" }
        analysis = { kind = "trajectory", until = 3, record_every = 1 }
        ensemble = { over = { k = [-1, 1, 3] }, statistics = { x = "mean(x_final, exists(x_final))" } }
    "#;
    let desk = Desk::new();
    desk.run(study).exits(0).says(&[
        "1 of 3 runs failed",
        "first at k = -1",
        "bands.csv leaves out",
    ]);
    let (summary, bands) = (desk.table("summary"), desk.table("bands"));
    close(summary.number("x"), 0.175, 1e-6);
    assert_eq!(
        (summary.number("failed"), summary.texts("status")[0]),
        (1.0, "ok")
    );
    assert_eq!(bands.numbers("runs"), [2.0; 4]);
    close(bands.numbers("x_q50")[3], 0.175, 1e-6);
    // The accuracy check takes the two that did not fail.
    assert_eq!(desk.manifest()["accuracy"]["points"], 2);
    Desk::new()
        .run(&study.replace("1, 3]", "-2]"))
        .exits(1)
        .says(&["2 of 2 runs failed"]);
}

#[test]
fn a_branching_process_dies_out_as_often_as_theory_says() {
    let desk = run(&format!(
        "{BRANCHING}ensemble = {{ runs = 60000, statistics = {{ extinct = 'mean(N_final == 0)' }} }}"
    ));
    let (summary, runs, bands) = (
        desk.table("summary"),
        desk.table("runs"),
        desk.table("bands"),
    );
    let error = summary.number("extinct_se");
    close(
        error,
        (0.41717_f64 * (1.0 - 0.41717) / 60000.0).sqrt(),
        0.01,
    );
    assert!((summary.number("extinct") - 0.41717).abs() < 4.0 * error);
    assert_eq!(bands.numbers("t"), [0.0, 5.0, 10.0, 15.0, 20.0]);
    for (name, share) in [
        ("N_q05", 0.05),
        ("N_q50", 0.5),
        ("N_q75", 0.75),
        ("N_q95", 0.95),
    ] {
        close(
            bands.numbers(name)[4],
            quantile(&runs.numbers("N_final"), share),
            1e-12,
        );
    }
    // A run's seed repeats it alone.
    let row = runs
        .numbers("N_final")
        .iter()
        .position(|&n| n > 0.0)
        .unwrap();
    let seed = format!("idle = 0, seed = {}", runs.texts("seed")[row]);
    let alone = run(&BRANCHING.replace("idle = 0", &seed)).table("summary");
    assert_eq!(alone.texts("N_mean")[0], runs.texts("N_mean")[row]);
}

#[test]
fn every_point_meets_the_same_draws_and_every_run_its_own() {
    let desk = run(&format!(
        "{BRANCHING}sweep = {{ seed = [1, 2], idle = [0, 1] }}\nensemble = {{ runs = 50, over = {{ r = [1.5, 1.5] }} }}"
    ));
    let (summary, runs) = (desk.table("summary"), desk.table("runs"));
    assert_eq!(
        summary.header,
        [
            "seed",
            "idle",
            "mean_N_final",
            "mean_N_final_se",
            "sd_N_final",
            "runs",
            "failed",
            "status",
            "message"
        ]
    );
    let means = summary.numbers("mean_N_final");
    assert!(means[0] == means[1] && means[2] == means[3] && means[0] != means[2]);
    let seeds = runs.only("idle", "0.0").numbers("run_seed");
    assert_eq!(seeds, runs.only("idle", "1.0").numbers("run_seed"));
    let different = std::collections::BTreeSet::from_iter(seeds.iter().map(|seed| seed.to_bits()));
    assert_eq!(different.len(), 200);
}

#[test]
fn bands_have_the_times_that_all_runs_share_and_the_values_after_a_jump() {
    let desk = run(r#"
        parameters = { T = 1 }
        initial = { x = 0 }
        rates = { x = 0 }
        rules = { add = { at = ["T", 1], set = { x = "x + 1" } } }
        analysis = { kind = "trajectory", until = 2 }
        ensemble = { over = { T = [0.12345, 0.54321, 1.54321] } }
    "#);
    let bands = desk.table("bands");
    assert_eq!(bands.rows.len(), 2001);
    let at_jump = bands.only("t", "1.0");
    assert_eq!(
        (at_jump.number("x_q05"), at_jump.number("x_q50")),
        (1.1, 2.0)
    );
}

#[test]
fn the_draws_of_a_fit_set_parameters_and_starts() {
    let model = r#"
        parameters = { r = 0, year = 0 }
        initial = { N = 1, P = "N/2" }
        next = { N = "r*N + year", P = "P" }
        analysis = { kind = "trajectory", until = 1 }
    "#;
    let desk = Desk::new();
    desk.write(
        "draws.csv",
        "draw,group,r,initial.N,dispersion\n1,a,2,10,5\n1,b,2,20,5\n2,a,3,30,6\n",
    );
    let said = desk
        .run(&format!("{model}sweep = {{ cases = 'draws.csv' }}"))
        .exits(0);
    assert_eq!(said.stderr, "");
    assert_eq!(desk.table("summary").numbers("N_final"), [20.0, 40.0, 90.0]);
    assert_eq!(desk.table("summary").numbers("P_final"), [5.0, 10.0, 15.0]);
    desk.run(&format!(
        "{model}ensemble = {{ over = {{ cases = 'draws.csv', year = [0, 2] }} }}"
    ))
    .exits(0);
    let runs = desk.table("runs");
    assert_eq!(runs.only("group", "b").numbers("N_final"), [40.0, 42.0]);
    assert_eq!(runs.numbers("initial.N")[4], 30.0);
    assert_eq!(desk.table("summary").number("mean_N_final"), 51.0);
    desk.write("draws.csv", "r,N\n2,10\n");
    desk.run(&format!("{model}sweep = {{ cases = 'draws.csv' }}"))
        .exits(0)
        .says(&["did you mean `initial.N`"]);
}

#[test]
fn lattices_are_repeated_too() {
    let desk = run(r#"
        initial = { N = "rand()" }
        next = { N = "N" }
        space = { size = [10, 10] }
        analysis = { kind = "lattice", steps = 2 }
        ensemble = { runs = 100 }
    "#);
    // The sum of 100 even draws has a mean of 50 and a variance of 100/12.
    let summary = desk.table("summary");
    close(summary.number("mean_N_total"), 50.0, 0.025);
    close(
        summary.number("sd_N_total"),
        (100.0_f64 / 12.0).sqrt(),
        0.25,
    );
}

#[test]
fn mistakes_have_a_place_and_a_hint() {
    for (rest, texts) in [
        (
            "statistics = { a = 'y + 1' }",
            &["`y` differs among the runs", "mean(y)"][..],
        ),
        (
            "statistics = { a = 'x*mean(y)' }",
            &["`x` differs among the runs"],
        ),
        (
            "statistics = { a = 'max(y, 0)' }",
            &["`y` differs among the runs"],
        ),
        (
            "statistics = { a = 'mean(y - mean(y))' }",
            &["inside another statistic"],
        ),
        (
            "statistics = { a = 'quantile(y, 90)' }",
            &["a number from 0 to 1"],
        ),
        ("statistics = { a = 'mean()' }", &["study.toml:8"]),
        (
            "statistics = { a = 'mean(rot) + sd(y)' }",
            &["unknown name `rot`", "`root`"],
        ),
        (
            "statistics = { runs = 'mean(y)' }",
            &["already a column `runs`"],
        ),
        (
            "statistics = { a = 'mean(y)', a_se = 'sd(y)' }",
            &["already a column `a_se`"],
        ),
        ("runs = 0", &["`runs` cannot be 0"]),
        ("runs = 1e9", &["passes the limit"]),
        ("[sweep]\nx = [1, 2]", &["`x` is varied by two drivers"]),
        (
            "[optimise]\nvary = { c = [1, 2] }\nminimise = 'y'",
            &["each run has its own"],
        ),
        (
            "[optimise]\nvary = { c = [1, 2] }\nminimise = 'c'\nsubject_to = 'x < 2'",
            &["`x` differs among"],
        ),
        (
            "[find]\nvary = { c = [1, 2] }\nwhere = 'y > c'",
            &["`y` differs among"],
        ),
    ] {
        refused(&format!("{SQUARES}{rest}"), texts);
    }
    refused(
        &format!("{BRANCHING}[ensemble]"),
        &["needs `runs` or `over`"],
    );
    Desk::new()
        .run(&format!("{SQUARES}runs = 2"))
        .exits(0)
        .says(&["no draws or noise"]);
}
