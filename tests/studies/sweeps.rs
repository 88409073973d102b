//! `[sweep]`, `[scenarios]`, `[outputs]` and `--set`.

use crate::harness::{Desk, close, run};

const PLAIN: &str = "parameters = { x = 1, y = 2, half = 'x/2' }\ndefine = { sum = 'x + y + half' }\n\
    analysis = { kind = 'values' }\n";

fn swept(range: &str) -> Vec<f64> {
    run(&format!("{PLAIN}sweep = {{ x = {range} }}"))
        .table("summary")
        .numbers("x")
}

fn run_with(desk: &Desk, set: &str) {
    desk.limiar(&[
        "run",
        "study.toml",
        "--out",
        "out",
        "--no-figures",
        "--set",
        set,
    ])
    .exits(0);
}

#[test]
fn the_reproduction_numbers_match_an_independent_computation() {
    let summary = run("model = 'pest'\nanalysis = { kind = 'values' }\nsweep = { a = [2, 8] }")
        .table("summary");
    let expected = [
        ("R0", [3.62962963, 14.51851852]),
        ("R1", [1.183333333, 1.763285024]),
        ("R2", [-5.717868339, 1.074610516]),
    ];
    for (column, values) in expected {
        summary
            .numbers(column)
            .into_iter()
            .zip(values)
            .for_each(|(found, value)| close(found, value, 1e-9));
    }
}

#[test]
fn ranges_have_the_round_values_that_were_meant() {
    assert_eq!(
        swept("{ from = 0.1, to = 0.5, points = 5 }"),
        [0.1, 0.2, 0.3, 0.4, 0.5]
    );
    assert_eq!(
        swept("{ from = -0.3, to = 0.3, step = 0.1 }"),
        [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]
    );
    assert_eq!(
        swept("{ from = 0, to = 1, step = 0.3 }"),
        [0.0, 0.3, 0.6, 0.9]
    );
    assert_eq!(
        swept("{ from = 1e-3, to = 10, points = 5, scale = 'log' }"),
        [1e-3, 1e-2, 0.1, 1.0, 10.0]
    );
    assert_eq!(
        swept("{ from = 1, to = 10, step = 2, scale = 'log' }"),
        [1.0, 2.0, 4.0, 8.0]
    );
    assert_eq!(swept("{ from = 0, to = 1, points = 4 }")[1], 1.0 / 3.0);
    assert_eq!(swept("[3, '1/4']"), [3.0, 0.25]);
}

#[test]
fn rows_start_with_the_scenario_and_every_swept_parameter() {
    let study =
        "sweep = { x = [2, 4] }\n[scenarios.one]\n[scenarios.two]\nsweep = { y = [10, 20] }";
    let summary = run(&format!("{PLAIN}{study}")).table("summary");
    assert_eq!(
        summary.header,
        ["scenario", "x", "y", "half", "sum", "status", "message"]
    );
    assert_eq!(
        summary.texts("scenario"),
        ["one", "one", "two", "two", "two", "two"]
    );
    assert_eq!(summary.numbers("y"), [2.0, 2.0, 10.0, 20.0, 10.0, 20.0]);
    assert_eq!(summary.numbers("sum"), [5.0, 8.0, 13.0, 23.0, 16.0, 26.0]);
}

#[test]
fn a_parameter_that_is_a_formula_can_be_swept() {
    let summary = run(&format!("{PLAIN}sweep = {{ half = [5, 6] }}")).table("summary");
    assert_eq!(summary.numbers("sum"), [8.0, 9.0]);
}

#[test]
fn scenarios_may_have_models_of_their_own() {
    let study = "analysis = { kind = 'values' }\nparameters = { LE = 0.5 }\n\
        scenarios = { natural = { model = 'pest' }, managed = { model = 'pest-ipm' } }";
    assert_eq!(run(study).table("summary").texts("kill"), ["", "0.75"]);
}

#[test]
fn outputs_of_missing_values_are_missing() {
    let study = "parameters = { x = 1, price = 3 }\ndefine = { root = 'sqrt(x)' }\nanalysis = { kind = 'values' }\n\
        sweep = { x = [4, -1] }\n[outputs]\ncost = 'price*root'\nhigh = 'if(cost > 5, 1, 0)'\n\
        guarded = 'if(x > 0 and root > 1, root, -1)'";
    let desk = Desk::new();
    desk.run(study)
        .exits(0)
        .says(&["1 of 2 points failed (not-a-number), first at x = -1: root is not a number"]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("cost"), ["6.0", ""]);
    assert_eq!(summary.texts("high"), ["1.0", ""]);
    assert_eq!(summary.texts("guarded"), ["2.0", "-1.0"]);
}

#[test]
fn set_changes_parameters_sweeps_and_settings() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        format!("{PLAIN}sweep = {{ x = {{ from = 0, to = 4, points = 2 }} }}"),
    );
    let sums = |set: &str| {
        run_with(&desk, set);
        desk.table("summary").numbers("sum")
    };
    assert_eq!(sums("y=10"), [10.0, 16.0]);
    assert_eq!(sums("x=2"), [5.0]);
    assert_eq!(sums("y=[0, 1]"), [0.0, 1.0, 6.0, 7.0]);
    assert_eq!(sums("sweep.x.points=3"), [2.0, 5.0, 8.0]);
    assert_eq!(sums("define.sum=x - y"), [-2.0, 2.0]);
}

#[test]
fn study_files_are_read_as_editors_save_them() {
    let text = "title = \"Pragas ρ\"\r\n[parameters]\r\nρ = 3\r\n[define]\r\ny = \"2*ρ\"\r\n[analysis]\r\nkind = \"values\"\r\n";
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16] {
        let desk = Desk::new();
        desk.write("study.toml", bytes);
        desk.limiar(&["run", "study.toml", "--out", "out", "--no-figures"])
            .exits(0)
            .says(&["Pragas ρ"]);
        assert_eq!(desk.table("summary").number("y"), 6.0);
    }
}

#[test]
fn fixing_a_parameter_that_figures_are_drawn_over_gives_the_default_figures() {
    let desk = Desk::new();
    let fixed = ["run", "threshold-sweep", "--out", "out", "--set", "rho=2"];
    desk.limiar(&fixed)
        .exits(0)
        .says(&["the default ones are drawn"]);
    assert!(!desk.files("out/figures").is_empty());
    desk.write(
        "study.toml",
        format!("{PLAIN}figure = [{{ x = 'absent', y = 'sum' }}]"),
    );
    desk.limiar(&["run", "study.toml", "--set", "y=1"])
        .exits(2)
        .says(&["absent"]);
}

#[test]
fn false_takes_out_a_whole_table() {
    let desk = Desk::new();
    let study = format!("{PLAIN}sweep = {{ x = [2, 4] }}\n");
    desk.run(&format!(
        "{study}[scenarios.all]\n[scenarios.one]\nsweep = false\n"
    ))
    .exits(0);
    assert_eq!(
        desk.table("summary").texts("scenario"),
        ["all", "all", "one"]
    );

    desk.write("swept.toml", &study);
    desk.limiar(&["run", "swept.toml", "--out", "out", "--set", "sweep=false"])
        .exits(0);
    assert_eq!(desk.table("summary").texts("status"), ["ok"]);
}

#[test]
fn a_value_that_the_sweep_replaces_is_warned_of() {
    let desk = Desk::new();
    let study = format!("{PLAIN}sweep = {{ x = [2, 4] }}\n[scenarios.none]\nparameters.x = 0\n");
    desk.run(&study)
        .exits(0)
        .says(&["the scenario `none` sets `x`", "sweep.x = false"]);
    assert_eq!(
        desk.run(&format!("{study}sweep.x = false")).exits(0).stderr,
        ""
    );
    assert_eq!(desk.table("summary").numbers("sum"), [2.0]);

    desk.write("cases.csv", "x\n2\n4\n");
    desk.write(
        "study.toml",
        format!("{PLAIN}sweep = {{ cases = 'cases.csv' }}"),
    );
    let check = |set| desk.limiar(&["check", "study.toml", "--set", set]).exits(0);
    check("x=0").says(&["--set x has no effect"]);
    assert_eq!(check("half=[1, 2]").stderr, "");
}

#[test]
fn an_estimate_is_reported_even_if_another_scenario_sweeps_its_parameter() {
    let desk = Desk::new();
    desk.write("counts.csv", "t,N\n1,3\n2,6\n3,9\n4,12\n");
    let study = r#"
        parameters = { r = 1 }
        initial = { N = 0 }
        rates = { N = "r" }
        [scenarios.tried]
        analysis = { kind = "trajectory", until = 4 }
        sweep = { r = [2, 4] }
        [scenarios.fitted]
        analysis = { kind = "fit", data = "counts.csv", time = "t", observe = { N = "N" }, estimate = { r = [0, 9] } }
    "#;
    desk.run(study).exits(0);
    close(
        desk.table("summary").only("scenario", "fitted").number("r"),
        3.0,
        1e-6,
    );
}

#[test]
fn set_can_change_one_scenario() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        format!("{PLAIN}scenarios = {{ dry = {{}}, wet = {{}} }}"),
    );
    let set = "scenarios.wet.parameters.y=10";
    run_with(&desk, set);
    assert_eq!(desk.table("summary").numbers("sum"), [3.5, 11.5]);
}

#[test]
fn the_scenarios_of_a_model_file_do_not_come_back_through_the_manifest() {
    let desk = Desk::new();
    desk.write(
        "mine.toml",
        "model = 'pest'\nscenarios = { rich = { parameters = { a = 8 } } }",
    );
    desk.run("model = 'mine.toml'\nanalysis = { kind = 'values' }")
        .exits(0)
        .says(&["the model's `scenarios` is not used"]);
    desk.limiar(&["run", "out", "--out", "again", "--no-figures"])
        .exits(0);
    assert_eq!(desk.read("again/summary.csv"), desk.read("out/summary.csv"));
}
