//! Recomputes the numbers of the page that sets published results beside ours.

use crate::harness::run;

const PAGE: &str = include_str!("../../docs/published.md");

fn summary(study: &str, columns: &[&str]) -> Vec<f64> {
    let table = run(study).table("summary");
    columns.iter().map(|column| table.number(column)).collect()
}

/// The parameter's value at each bifurcation of some types.
fn bifurcations(model: &str, parameter: &str, [from, to]: [f64; 2], types: &[&str]) -> Vec<f64> {
    let analysis = format!(
        "analysis = {{ kind = 'bifurcations', parameter = '{parameter}', from = {from}, to = {to} }}"
    );
    let table = run(&format!("{model}\n{analysis}")).table("bifurcations");
    let found = table
        .numbers(parameter)
        .into_iter()
        .zip(table.texts("type"));
    found
        .filter(|point| types.contains(&point.1))
        .map(|point| point.0)
        .collect()
}

/// The numbers in the last cell of the row that starts with `row`, as text.
fn shown(row: &str) -> Vec<&'static str> {
    let line = PAGE
        .lines()
        .find(|line| line.starts_with(&format!("| {row}")))
        .unwrap();
    line.rsplit('|')
        .nth(1)
        .unwrap()
        .split([';', ','])
        .map(str::trim)
        .collect()
}

fn rounds_to(value: f64, shown: &str) -> bool {
    format!(
        "{value:.*}",
        shown.split_once('.').map_or(0, |parts| parts.1.len())
    ) == shown
}

#[track_caller]
fn check(row: &str, values: &[f64]) {
    let shown = shown(row);
    let agree = shown.len() == values.len()
        && values
            .iter()
            .zip(&shown)
            .all(|(&x, text)| rounds_to(x, text));
    assert!(agree, "{row}: {values:?} against {shown:?}");
}

/// A diagram also has points on unstable branches, which the sources could not see.
#[track_caller]
fn check_among(row: &str, values: &[f64]) {
    for text in shown(row) {
        assert!(
            values.iter().any(|&x| rounds_to(x, text)),
            "{row}: {text} is not among {values:?}"
        );
    }
}

#[test]
fn the_pest_and_its_management() {
    check(
        "Hopf point",
        &bifurcations("model = 'pest'", "a", [2.0, 10.0], &["hopf"]),
    );
    let ipm = |parameters: &str, columns: &[&str]| {
        let study = "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 3000, transient = 1000 }\n\
            solver = { method = 'rk4', step = 0.1 }";
        summary(
            &format!("{study}\nparameters = {{ {parameters} }}"),
            columns,
        )
    };
    check(
        "Steps between",
        &ipm("", &["interval_steps", "applications"]),
    );
    check(
        "The same; set B",
        &ipm("a = 8, LE = 3", &["interval_steps", "applications"]),
    );
    let study = "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 3000, transient = 1000 }\n\
        sweep = { scout = [0.05, 0.1, 0.5] }";
    let gaps = run(study).table("summary").numbers("interval");
    assert!(PAGE.contains(&format!(
        "Δt = {:.1}, {:.2} and {:.1} when",
        gaps[0], gaps[1], gaps[2]
    )));
}

#[test]
fn threshold_control() {
    let set_b = "parameters = { a = 8, d1 = 0.1, d2 = 2.5 }";
    let thresholds =
        format!("model = 'pest-thresholds'\nanalysis = {{ kind = 'thresholds' }}\n{set_b}");
    check("Third control", &summary(&thresholds, &["delta3"]));
    for (set, parameters) in [("A", ""), ("B", set_b)] {
        let study = format!(
            "model = 'pest-thresholds-held'\nanalysis = {{ kind = 'trajectory', until = 200 }}\n{parameters}"
        );
        check(
            &format!("Where threshold control settles, set {set}"),
            &summary(&study, &["n_final", "f_final", "p_final"]),
        );
    }
}

#[test]
fn lattices() {
    let pest = r#"
        model = "pest"
        space = { size = [55, 55], neighbours = 8, move_every = 1 }
        define = { centre = "row == 28 and col == 28" }
        initial = { n = "1.3*centre", f = "2*centre", p = "1.8*centre" }
        move = { f = { spread = 0.5 }, p = { spread = 0.5 } }
        analysis = { kind = "lattice", steps = 500 }
    "#;
    check(
        "Females and enemies",
        &summary(pest, &["f_total", "p_total"]),
    );
    let turing = r#"
        model = "ricker-predator"
        parameters = { a = 0.9, b = 1.75 }
        space = { size = [50, 50], neighbours = 4 }
        move = { h = { spread = 0.95 }, p = { spread = 0.05 } }
        analysis = { kind = "turing" }
    "#;
    check("Ricker prey: growth", &summary(turing, &["growth"]));
}

#[test]
fn maps() {
    let cycle = "model = 'ricker'\nparameters = { r = 2.2 }\nanalysis = { kind = 'trajectory', until = 500, transient = 400 }";
    check("The Ricker map's", &summary(cycle, &["x_min", "x_max"]));
    let cases = [
        (
            "Ricker prey: the predator",
            "ricker-predator",
            "b",
            [0.5, 2.5],
        ),
        (
            "Three species",
            "host-parasitoid-predator",
            "mu1",
            [1.0, 6.0],
        ),
        (
            "The same, with ordered",
            "host-parasitoid-predator-ordered",
            "mu1",
            [1.0, 6.0],
        ),
        (
            "Generalist: the parasitoid",
            "host-parasitoid-generalist",
            "mu1",
            [1.0, 40.0],
        ),
    ];
    for (row, model, parameter, range) in cases {
        let types = ["branch-point", "neimark-sacker"];
        check_among(
            row,
            &bifurcations(&format!("model = '{model}'"), parameter, range, &types),
        );
    }
    let generalist = "model = 'host-parasitoid-generalist'\nparameters = { alpha1 = 120, alpha2 = 110, mu1 = 15, lambda = 2.05 }";
    check_among(
        "Generalist: the folds",
        &bifurcations(generalist, "mu2", [5.0, 25.0], &["fold"]),
    );
}
