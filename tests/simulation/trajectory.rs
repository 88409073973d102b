use crate::harness::{Desk, close, refused, run};

const HALVED: &str = r#"
[initial]
N = 0.25
[rates]
N = "N*(1 - N)"
[rules.halve]
when = "N >= 0.5"
set = { N = "N/2" }
[analysis]
kind = "trajectory"
until = 10
"#;

#[test]
fn the_pest_model_reaches_its_known_state() {
    let desk =
        run("model = 'pest'\nanalysis = { kind = 'trajectory', until = 10, record_every = 0.1 }");
    let (summary, rows) = (desk.table("summary"), desk.table("trajectory"));
    for (state, expected) in [("n", 0.9328401237), ("f", 1.589455441), ("p", 1.786388835)] {
        close(summary.number(&format!("{state}_final")), expected, 1e-8);
        assert_eq!(
            rows.numbers(state)[100],
            summary.number(&format!("{state}_final"))
        );
    }
    assert_eq!(rows.header, ["t", "n", "f", "p"]);
    assert_eq!((rows.rows.len(), rows.texts("t")[3]), (101, "0.3"));
    assert_eq!(
        (summary.number("events"), desk.table("events").rows.len()),
        (0.0, 0)
    );
}

#[test]
fn events_are_listed_and_each_jump_has_a_row_on_either_side() {
    let desk = run(HALVED);
    let (events, rows, summary) = (
        desk.table("events"),
        desk.table("trajectory"),
        desk.table("summary"),
    );
    assert_eq!(events.texts("rule"), ["halve"; 9]);
    for (k, time) in events.texts("t").into_iter().enumerate() {
        close(time.parse().unwrap(), (k + 1) as f64 * 3f64.ln(), 1e-7);
        assert_eq!(rows.only("t", time).numbers("N"), [0.5, 0.25]);
    }
    assert!(rows.numbers("t").is_sorted());
    assert_eq!(
        ["N_min", "N_max", "events"].map(|c| summary.number(c)),
        [0.25, 0.5, 9.0]
    );
}

#[test]
fn the_statistics_follow_the_transient_and_the_rows_do_not() {
    let desk = run(
        "initial.x = 0\nrates.x = 1\ndefine.twice = { value = '2*x', record = true }
        analysis = { kind = 'trajectory', from = -2, until = 8, transient = 4, record_every = 4 }",
    );
    let (summary, rows) = (desk.table("summary"), desk.table("trajectory"));
    for (column, expected) in [("x_min", 6.0), ("x_mean", 8.0), ("x_max", 10.0)] {
        close(summary.number(column), expected, 1e-12);
    }
    assert_eq!(rows.numbers("t"), [-2.0, 2.0, 6.0, 8.0]);
    close(rows.numbers("twice")[2], 16.0, 1e-12);
}

#[test]
fn a_condition_that_holds_from_the_start_is_pointed_out() {
    let desk = Desk::new();
    desk.run(&HALVED.replace("N = 0.25", "N = 0.75"))
        .exits(0)
        .says(&["`halve` holds from the start"]);
    assert_eq!(desk.table("summary").number("events"), 0.0);
}

#[test]
fn a_point_that_blows_up_keeps_its_rows_and_the_others_finish() {
    let study = "parameters.k = 1\ninitial.x = 1\nrates.x = 'k*x^2'
        analysis = { kind = 'trajectory', until = 2, record_every = 0.25 }\nsweep.k = [-1, 1, 0.25]";
    let desk = Desk::new();
    desk.run(study)
        .exits(0)
        .says(&["`x` grows without bound near t = 1"]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["ok", "overflow", "ok"]);
    assert_eq!(summary.texts("x_final")[1], "");
    close(summary.numbers("x_final")[2], 2.0, 1e-7);
    close(desk.table("trajectory").numbers("x")[9 + 3], 4.0, 1e-6);
}

#[test]
fn a_run_that_fails_everywhere_exits_with_1_and_keeps_what_there_is() {
    let ball = "initial = { x = 1, v = 0 }\nrates = { x = 'v', v = -9.8 }
        rules.bounce = { when = 'x <= 0', set = { v = '-0.5*v' } }\nanalysis = { kind = 'trajectory', until = 3 }";
    let desk = Desk::new();
    desk.run(ball).exits(1).says(&["pile up at t = 1.355262"]);
    close(
        *desk.table("trajectory").numbers("t").last().unwrap(),
        1.355262,
        1e-6,
    );
    desk.run("initial.x = -1\nrates.x = 'log(x)'\nanalysis = { kind = 'trajectory', until = 1 }")
        .exits(1)
        .says(&["the rate of `x` is not a number at t = 0", "logarithm"]);
}

#[test]
fn tables_can_be_left_out() {
    let desk = run(&format!("{HALVED}record = false"));
    assert!(!desk.path("out/trajectory.csv").exists() && !desk.path("out/events.csv").exists());
    assert_eq!(desk.table("summary").number("events"), 9.0);
}

#[test]
fn bad_settings_are_refused_before_any_work() {
    let with = |settings: &str, solver: &str| {
        format!(
            "model = 'pest-ipm'\n[analysis]\nkind = 'trajectory'\n{settings}\n[solver]\n{solver}"
        )
    };
    refused(
        &with("until = 10\ntransient = 10", ""),
        &["study.toml:5", "shorten `transient`"],
    );
    refused(
        &with("until = 10\ntransient = -1", ""),
        &["before the run starts"],
    );
    refused(&with("until = -1", ""), &["must be later than the start"]);
    refused(
        &with("until = 10\nrecord_every = 1e-9", ""),
        &["rows for each point"],
    );
    refused(&with("until = 10", "method = 'rk4'"), &["needs a `step`"]);
    refused(
        &with("until = 10", "method = 'rk4'\nstep = 1e-12"),
        &["1e13 steps"],
    );
    refused(
        &with("until = 10", "step = 0\ntolerance = 1e-30"),
        &["`step` cannot be 0", "from 1e-14"],
    );
    refused(
        &with("until = 10", "method = 'dopri'\ntolerence = 1"),
        &["`dopri5`?", "`tolerance`?"],
    );
    refused(
        &with("until = 10", "[sweep]\nscout = [0.1, 0]"),
        &["`every` of `treat` comes to 0", "`scout`"],
    );
    refused(
        "analysis = { kind = 'trajectory', until = 1 }",
        &["needs a model with states"],
    );
}
