use crate::harness::{Desk, close, finish, refused, run};

const ANALYSIS: &str = "[analysis]\nkind = 'treatments'\nuntil = 3000\ntransient = 1000\n";

/// Silveira (2014) gives 138 or 139 steps with 4 applications, and 307 or 308 with 8. The further
/// digits come from an independent computation.
#[test]
fn rk4_gives_the_published_cycles() {
    let desk = run(&format!(
        "model = 'pest-ipm'\nsolver = {{ method = 'rk4', step = 0.1 }}\n{ANALYSIS}
        [scenarios]\nA.parameters.LE = 1\nB.parameters = {{ a = 8, LE = 3 }}"
    ));
    let summary = desk.table("summary");
    assert_eq!(summary.texts("regime"), ["recurrent"; 2]);
    assert_eq!(summary.numbers("applications"), [4.0, 8.0]);
    close(summary.number("interval_steps"), 138.5034965, 1e-9);
    assert_eq!(
        (
            summary.numbers("interval_steps")[1],
            summary.numbers("interval")[1]
        ),
        (307.5, 30.75)
    );
    assert_eq!(
        summary.number("treatment_rate"),
        summary.number("treatments") / 2000.0
    );
    assert!(summary.number("f_mean") < 1.0 && (1.0..1.01).contains(&summary.number("f_max")));
}

#[test]
fn what_does_not_recur_has_no_interval() {
    let desk = Desk::new();
    desk.run(&format!(
        "model = 'pest-ipm'\nparameters = {{ a = 8, scout = 1 }}\nsweep.LE = [3, 5, 6]\n{ANALYSIS}"
    ))
    .exits(0)
    .says(&[
        "No treatment is needed where LE ≥ 5",
        "Every scouting treats where LE ≤ 3",
    ]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("regime"), ["continuous", "none", "none"]);
    assert_eq!(summary.numbers("treatments"), [2000.0, 0.0, 0.0]);
    for column in ["interval", "interval_steps", "applications"] {
        assert_eq!(summary.texts(column), [""; 3]);
    }
}

#[test]
fn each_event_of_a_calendar_or_a_crossing_is_a_campaign() {
    let desk = run(&format!(
        "model = 'pest-calendar'\n{ANALYSIS}[scenarios]\ncalendar.model = 'pest-calendar'\ncrossing.model = 'pest-crossing'"
    ));
    let summary = desk.table("summary");
    assert_eq!(summary.numbers("applications"), [1.0, 1.0]);
    assert_eq!(
        (summary.number("interval"), summary.number("treatments")),
        (5.0, 400.0)
    );
    let crossing = summary.only("scenario", "crossing");
    close(
        crossing.number("interval") * crossing.number("treatment_rate"),
        1.0,
        0.003,
    );
    assert_eq!(crossing.number("f_max"), 1.2);
}

#[test]
fn the_rule_must_be_known() {
    let two = format!(
        "model = 'pest-ipm'\nrules.release = {{ every = 50, set.p = 'p + 1' }}\n{ANALYSIS}"
    );
    refused(&two, &["several rules", "`rule = \"release\"`"]);
    refused(
        &format!("{two}rule = 'relase'"),
        &["did you mean `release`?"],
    );
    refused(
        &format!("model = 'pest'\n{ANALYSIS}"),
        &["needs a model with a rule"],
    );
    assert_eq!(
        run(&format!("{two}rule = 'release'"))
            .table("summary")
            .number("interval"),
        50.0
    );
}

#[test]
fn tables_are_the_same_on_any_threads_and_vectors() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        "model = 'pest-crossing'\nanalysis = { kind = 'treatments', until = 60, rule = 'treat' }
        rules.scout = { every = 0.7, when = 'n > 0.9', set.n = 0.9 }
        sweep = { LE = { from = 0.6, to = 1.7, points = 50 }, c2 = [0.3, 0.4, 1e6] }",
    );
    let summary = |threads: &str, vector: &str, native: &str| {
        let out = format!("out-{threads}-{vector}-{native}");
        let mut command = desk.command(&[
            "run",
            "study.toml",
            "--no-figures",
            "--threads",
            threads,
            "--out",
            &out,
        ]);
        command
            .env("LIMIAR_VECTOR", vector)
            .env("LIMIAR_NATIVE", native);
        finish(command).exits(0);
        desk.read(&format!("{out}/summary.csv"))
    };
    let expected = summary("1", "widest", "on");
    assert_eq!(expected, summary("3", "avx2", "on"));
    assert_eq!(expected, summary("2", "baseline", "off"));
}

#[test]
fn the_main_study_prints_its_findings_and_draws_curves_and_maps() {
    let desk = Desk::new();
    let run = desk
        .limiar(&["run", "threshold-sweep", "--out", "out"])
        .exits(0)
        .says(&[
            "Δt, runs from",
            "mₐ, runs from 1 to",
            "No treatment is needed once LE rises to between 1.64 and 1.74, depending on rho",
        ]);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    let summary = desk.table("summary").only("LE", "1.5").only("rho", "0.3");
    close(summary.number("interval"), 23.95060241, 1e-8);
    for figure in [
        "curves.svg",
        "curves.pdf",
        "curves.png",
        "maps.svg",
        "maps.pdf",
        "maps.png",
    ] {
        assert!(
            desk.path(&format!("out/figures/{figure}")).exists(),
            "{figure}"
        );
    }
}
