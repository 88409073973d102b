//! `[find]`, and drivers inside each other: their answers, and the same bytes however they are run.

use std::f64::consts::PI;
use std::sync::Mutex;

use limiar::study::{Cancel, Error, Progress, RunOptions, Source, Study};

use crate::harness::{Desk, close, refused, run};

const WAVE: &str = r#"
    parameters = { a = 1, x = 1, b = 0 }
    define = { y = "sin(a*x)", bowl = "(x - a - b)^2" }
    analysis = { kind = "values" }
"#;

/// A count that is uniform on [0, 1] is treated above the threshold, and is left alone below it.
const SCOUTING: &str = r#"
    parameters = { threshold = 0.5, price = 1, limit = 0.6 }
    initial = { N = "rand()" }
    next = { N = "if(N > threshold, 0, N)" }
    analysis = { kind = "trajectory", until = 1 }
    [ensemble]
    runs = 200
    statistics = { cost = "price*mean(N_final == 0)", risk = "mean(N_final > limit)" }
"#;

const NESTINGS: [&str; 5] = [
    "[sweep]\nlimit = [0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.99]",
    "[sweep]\nlimit = [0.3, 0.6, 2]\n[find]\nvary = { threshold = [0, 1] }\nwhere = 'risk <= 0.1'\npoints = 5",
    "[sweep]\nlimit = [0.3, 0.6, -1]\n[optimise]\nvary = { threshold = [0, 1] }\nminimise = 'cost'\nsubject_to = 'risk <= 0.1'\nevaluations = 80",
    "[sweep]\nlimit = [0.3, 0.6]\n[uncertainty]\nvary = { threshold = [0, 1], price = 'lognormal(0, 0.5)' }\nsamples = 16",
    "[sweep]\nlimit = [0.3, 0.6]\n[scenarios.swept]\n[scenarios.found]\nfind = { vary = { threshold = [0, 1] }, where = 'risk == 0.1', points = 5 }\n[scenarios.plain]\nensemble = false",
];

fn find(condition: &str, range: &str) -> Desk {
    run(&format!(
        "{WAVE}find = {{ vary = {{ x = {range} }}, where = '{condition}' }}"
    ))
}

#[test]
fn find_gives_each_change_in_rising_order() {
    let desk = find("0.5 == y", "[0, 7]");
    let summary = desk.table("summary");
    assert_eq!(summary.texts("change"), ["falls", "rises", "falls"]);
    for (x, sixths) in summary.numbers("x").into_iter().zip([1.0, 5.0, 13.0]) {
        close(x, sixths * PI / 6.0, 1e-9);
    }
    assert!(desk.table("trials").rows.len() <= 101 + 3 * 15);
    // The row of an inequality lies on the side on which it holds.
    let summary = find("y > 0.5", "[0, 3]").table("summary");
    assert_eq!(summary.texts("change"), ["becomes-true", "becomes-false"]);
    assert!(
        summary
            .numbers("y")
            .iter()
            .all(|&y| y > 0.5 && y < 0.5 + 1e-9)
    );
    let jump = find("floor(x) == 2.5", "{ from = 0.1, to = 10, scale = 'log' }").table("summary");
    close(jump.number("x"), 3.0, 1e-9);
    assert!(jump.texts("message")[0].contains("jump"));
    let whole = find("x^2 > 1000", "{ from = 1, to = 5000, scale = 'whole' }");
    assert_eq!(whole.table("summary").texts("x"), ["32"]);
    // A change beside a stretch without values.
    let desk = Desk::new();
    let study =
        format!("{WAVE}find = {{ vary = {{ x = [0, 10] }}, where = 'sqrt(x - 1.03) > 0.1' }}");
    desk.run(&study)
        .exits(0)
        .says(&["has no value at", "first at x = 0"]);
    close(desk.table("summary").number("x"), 1.04, 1e-9);
}

#[test]
fn find_in_a_sweep_draws_a_curve_and_says_where_there_is_none() {
    let desk = run(&format!(
        "{WAVE}sweep = {{ a = {{ from = 0.01, to = 1, points = 600 }} }}\nfind = {{ vary = {{ x = [0, 2] }}, where = 'y == 0.5', points = 5 }}"
    ));
    let summary = desk.table("summary");
    assert_eq!(summary.rows.len(), 600);
    let rows = summary.numbers("a").into_iter().zip(summary.numbers("x"));
    for ((a, x), status) in rows.zip(summary.texts("status")) {
        match PI / 6.0 / a {
            ..2.0 => close(x, PI / 6.0 / a, 1e-9),
            _ => assert!(x.is_nan() && status == "no-crossing"),
        }
    }
    assert_eq!(summary.texts("y")[0], "");
}

#[test]
fn searches_cope_with_the_steps_of_a_statistic() {
    // With the same draws at every threshold, the risk passes 0.1 at the 21st count above the limit.
    let mut counts = run(&SCOUTING.replace("threshold = 0.5", "threshold = 1"))
        .table("runs")
        .numbers("N_final");
    counts.retain(|&count| count > 0.6);
    counts.sort_by(f64::total_cmp);
    let search = |table: &str| {
        run(&format!(
            "{SCOUTING}{table}\nvary = {{ threshold = [0, 1] }}"
        ))
        .table("summary")
    };
    let last = search("[find]\nwhere = 'risk <= 0.1'");
    close(last.number("threshold"), counts[20], 1e-9);
    let first = search("[find]\nwhere = 'risk == 0.1'\npoints = 5");
    close(first.number("threshold"), counts[19], 1e-9);
    let best =
        search("[optimise]\nminimise = 'cost'\nsubject_to = 'risk <= 0.1'\nevaluations = 400");
    assert_eq!(
        [
            last.numbers("risk"),
            first.numbers("risk"),
            best.numbers("risk")
        ],
        [[0.1]; 3]
    );
    assert_eq!(best.number("cost"), last.number("cost"));
}

#[test]
fn optimise_in_a_sweep_has_a_row_for_each_point() {
    let search = "optimise = { vary = { x = [0, 4] }, minimise = 'bowl', subject_to = 'bowl < 9', evaluations = 640 }";
    let desk = run(&format!("{WAVE}sweep = {{ a = [0.5, 20, 3] }}\n{search}"));
    let best = desk.table("best");
    assert_eq!(best.numbers("a"), [0.5, 20.0, 3.0]);
    assert_eq!(best.texts("status"), ["ok", "infeasible", "ok"]);
    close(best.numbers("x")[0], 0.5, 1e-3);
    // Each is the search that it would be alone.
    let alone = run(&format!("{}{search}", WAVE.replace("a = 1", "a = 3")));
    assert_eq!(
        desk.table("trials").only("a", "3.0").texts("x"),
        alone.table("trials").texts("x")
    );
    assert_eq!(best.texts("x")[2], alone.table("best").texts("x")[0]);
}

#[test]
fn uncertainty_draws_from_distributions_at_each_point_of_a_sweep() {
    let desk = run(&format!(
        "{WAVE}outputs = {{ sum = 'a*x + log(b)' }}\nsweep = {{ a = [1, 2] }}
        uncertainty = {{ samples = 2048, vary = {{ x = 'normal(5, 1)', b = {{ distribution = 'lognormal(0, 2)' }} }} }}"
    ));
    // The variances are a² and 4.
    let indices = desk.table("indices");
    assert_eq!(indices.numbers("a"), [1.0, 1.0, 2.0, 2.0]);
    for (found, share) in indices
        .numbers("total")
        .into_iter()
        .zip([0.2, 0.8, 0.5, 0.5])
    {
        close(found, share, 0.02);
    }
    let vary = |range: &str| {
        format!("{WAVE}uncertainty = {{ method = 'prcc', vary = {{ x = {range} }} }}")
    };
    let half = run(&vary("{ distribution = 'normal(0, 1)', from = 0 }"))
        .table("summary")
        .numbers("x");
    close(half.iter().sum::<f64>() / 1024.0, (2.0 / PI).sqrt(), 2e-3);
    refused(
        &vary("'normal(1, 0)'"),
        &["not a distribution", "the second above 0"],
    );
    refused(
        &vary("{ distribution = 'normal(0, 1)', from = 9 }"),
        &["leave nothing"],
    );
    refused(&vary("{ from = 9 }"), &["lacks an end"]);
}

#[test]
fn threads_and_shards_change_no_byte() {
    for nesting in NESTINGS {
        let desk = Desk::new();
        desk.write("study.toml", format!("{SCOUTING}{nesting}"));
        let run = |out: &str, more: &[&str]| {
            desk.limiar(&[&["run", "study.toml", "--no-figures", "--out", out], more].concat());
        };
        run("one", &["--threads", "1"]);
        run("many", &["--threads", "7"]);
        run("a", &["--shard", "1/2"]);
        run("b", &["--shard", "2/2"]);
        desk.limiar(&["merge", "b", "a", "--no-figures", "--out", "merged"])
            .exits(0);
        for other in ["many", "merged"] {
            for (name, bytes) in desk.files("one") {
                assert!(
                    desk.files(other)[&name] == bytes,
                    "{other}/{name} of {nesting}"
                );
            }
        }
    }
}

/// Runs a study into a folder, and stops it after `most` runs. It gives the runs that were made, and
/// whether the study is done.
fn run_some(study: &Study, desk: &Desk, out: &str, most: f64) -> (f64, bool) {
    let (cancel, made) = (Cancel::default(), Mutex::new(0.0));
    let options = RunOptions::new(desk.path(out))
        .figures(false)
        .cancel(cancel.clone());
    let ended = study.run(&options, &|progress| {
        if let Progress::Advance(runs) = progress {
            let mut made = made.lock().unwrap();
            *made += runs;
            if *made >= most {
                cancel.cancel();
            }
        }
    });
    assert!(matches!(ended, Ok(_) | Err(Error::Cancelled)));
    (made.into_inner().unwrap(), ended.is_ok())
}

#[test]
fn every_nesting_resumes_and_repeats_no_run() {
    let alone = "[optimise]\nvary = { threshold = [0, 1] }\nminimise = 'cost'\nevaluations = 200";
    let large = SCOUTING.replace("runs = 200", "runs = 40000");
    let nested = NESTINGS
        .iter()
        .chain([&alone])
        .map(|nesting| format!("{SCOUTING}{nesting}"));
    for text in nested.chain([large]) {
        let (study, desk) = (
            Study::load(&Source::text("study", &text), &[]).unwrap(),
            Desk::new(),
        );
        let (all, _) = run_some(&study, &desk, "whole", f64::INFINITY);
        let mut made = 0.0;
        loop {
            let (some, is_done) = run_some(&study, &desk, "out", all / 5.0);
            made += some;
            if is_done {
                break;
            }
        }
        assert_eq!(made, all, "{text}");
        assert!(desk.files("whole") == desk.files("out"), "{text}");
    }
}

#[test]
fn check_counts_the_nested_runs() {
    let desk = Desk::new();
    desk.write("study.toml", format!("{SCOUTING}{}", NESTINGS[2]));
    desk.limiar(&["check", "study.toml"])
        .exits(0)
        .says(&["240 points, 48,000 runs"]);
}

#[test]
fn a_value_from_the_command_line_leaves_the_driver_that_varied_it() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        format!("{WAVE}ensemble = {{ over = {{ a = [1, 2], b = [0, 1] }} }}"),
    );
    desk.limiar(&[
        "run",
        "study.toml",
        "--out",
        "out",
        "--no-figures",
        "--set",
        "a=3",
        "--set",
        "x=[3, 4]",
    ])
    .exits(0);
    assert_eq!(desk.table("runs").numbers("bowl"), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn mistakes_of_find() {
    for (table, text) in [
        (
            "{ vary = { x = [0, 1] }, where = 'y - 1' }",
            "must be a comparison",
        ),
        (
            "{ vary = { x = [0, 1], a = [0, 1] }, where = 'y > 1' }",
            "varies one parameter",
        ),
        (
            "{ vary = { x = [0, 1] }, where = 'z > 1' }",
            "unknown name `z`",
        ),
        ("{ vary = { x = [0, 1] } }", "`where` is missing"),
        ("{ vary = {}, where = 'y > 1' }", "names no parameter"),
        (
            "{ vary = { x = [0, 1] }, where = 'y > 1' }\noptimise = {}",
            "cannot have both",
        ),
    ] {
        refused(&format!("{WAVE}find = {table}"), &[text]);
    }
    let study = format!("{WAVE}find = {{ vary = {{ x = [0, 1] }}, where = 'y < 1' }}");
    Desk::new()
        .run(&study)
        .exits(1)
        .says(&["no-crossing", "holds for every `x` from 0 to 1"]);
}
