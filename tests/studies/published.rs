//! Recomputes the page that sets published results beside ours, and compares with both its columns.

use crate::harness::run;
use Published::{Equal, FromDiagram, Misprinted, Nothing, Truncated};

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

/// The published entries and ours, in the row that starts with `row`.
fn entries(row: &str) -> [Vec<&'static str>; 2] {
    let start = format!("| {row}");
    let line = PAGE.lines().find(|line| line.starts_with(&start)).unwrap();
    [2, 1].map(|cell| {
        let cell = line.rsplit('|').nth(cell).unwrap();
        cell.split([';', ',']).map(str::trim).collect()
    })
}

fn rounds_to(value: f64, shown: &str) -> bool {
    format!(
        "{value:.*}",
        shown.split_once('.').map_or(0, |parts| parts.1.len())
    ) == shown
}

/// How a result stands to the publication's number.
#[derive(Clone, Copy)]
enum Published {
    /// It rounds to the printed digits, or lies between the two numbers of "138 or 139".
    Equal,
    /// The printed digits were cut off, so it is greater by less than this.
    Truncated(f64),
    /// The number was read from an orbit diagram.
    FromDiagram,
    /// The printed number has a slip, which the page explains, of less than this.
    Misprinted(f64),
    /// The publication prints none, so the test only pins our own.
    Nothing,
}

/// The share by which a reading may miss: near a bifurcation, an orbit settles too slowly to show it.
const READING_ERROR: f64 = 0.03;

impl Published {
    fn allows(self, value: f64, printed: &str) -> bool {
        let number = |text: &str| text.parse::<f64>().unwrap();
        match self {
            Equal => match printed.split_once(" or ") {
                Some((low, high)) => (number(low)..=number(high)).contains(&value),
                None => rounds_to(value, printed),
            },
            Truncated(most) => (0.0..most).contains(&(value - number(printed))),
            FromDiagram => (value / number(printed) - 1.0).abs() < READING_ERROR,
            Misprinted(most) => (value - number(printed)).abs() < most,
            Nothing => printed.parse::<f64>().is_err(),
        }
    }
}

/// Checks results against both columns of a row.
#[track_caller]
fn check(row: &str, published: Published, values: &[f64]) {
    let [printed, ours] = entries(row);
    assert_eq!(values.len(), ours.len(), "{row}: {values:?}");
    for ((&value, ours), printed) in values.iter().zip(ours).zip(printed.iter().cycle()) {
        assert!(rounds_to(value, ours), "{row}: {value} is shown as {ours}");
        let agrees = published.allows(value, printed);
        assert!(agrees, "{row}: {value} against the published {printed}");
    }
}

/// A diagram also has points on unstable branches, which the sources could not see.
#[track_caller]
fn check_among(row: &str, published: Published, values: &[f64]) {
    let [_, ours] = entries(row);
    let find = |text: &&str| values.iter().copied().find(|&x| rounds_to(x, text));
    let found: Vec<f64> = ours.iter().filter_map(find).collect();
    assert_eq!(found.len(), ours.len(), "{row}: {ours:?} among {values:?}");
    check(row, published, &found);
}

#[test]
fn the_pest_and_its_management() {
    check(
        "Hopf point",
        Truncated(0.01),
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
        Equal,
        &ipm("", &["interval_steps", "applications"]),
    );
    check(
        "The same; set B",
        Equal,
        &ipm("a = 8, LE = 3", &["interval_steps", "applications"]),
    );
    let study = "model = 'pest-ipm'\nanalysis = { kind = 'treatments', until = 3000, transient = 1000 }\n\
        sweep = { scout = [0.05, 0.1, 0.5] }";
    // These pin our own results: the source has only one scouting interval.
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
    check(
        "Third control",
        Misprinted(5e-4),
        &summary(&thresholds, &["delta3"]),
    );
    for (set, parameters) in [("A", ""), ("B", set_b)] {
        let study = format!(
            "model = 'pest-thresholds-held'\nanalysis = {{ kind = 'trajectory', until = 200 }}\n{parameters}"
        );
        check(
            &format!("Where threshold control settles, set {set}"),
            Nothing,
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
    // The source multiplied densities, cut to two decimals, by the number of sites.
    check(
        "Females and enemies",
        Truncated(0.01 * 55.0 * 55.0),
        &summary(pest, &["f_total", "p_total"]),
    );
    let turing = r#"
        model = "ricker-predator"
        parameters = { a = 0.9, b = 1.75 }
        space = { size = [50, 50], neighbours = 4 }
        move = { h = { spread = 0.95 }, p = { spread = 0.05 } }
        analysis = { kind = "turing" }
    "#;
    check(
        "Ricker prey: growth",
        Nothing,
        &summary(turing, &["growth"]),
    );
}

#[test]
fn maps() {
    let cycle = "model = 'ricker'\nparameters = { r = 2.2 }\nanalysis = { kind = 'trajectory', until = 500, transient = 400 }";
    check(
        "The Ricker map's",
        Equal,
        &summary(cycle, &["x_min", "x_max"]),
    );
    let cases = [
        (
            "Ricker prey: the predator",
            Equal,
            "ricker-predator",
            "b",
            [0.5, 2.5],
        ),
        (
            "Three species",
            FromDiagram,
            "host-parasitoid-predator",
            "mu1",
            [1.0, 6.0],
        ),
        (
            "The same, with ordered",
            FromDiagram,
            "host-parasitoid-predator-ordered",
            "mu1",
            [1.0, 6.0],
        ),
        (
            "Generalist: the parasitoid",
            FromDiagram,
            "host-parasitoid-generalist",
            "mu1",
            [1.0, 40.0],
        ),
    ];
    for (row, published, model, parameter, range) in cases {
        let types = ["branch-point", "neimark-sacker"];
        check_among(
            row,
            published,
            &bifurcations(&format!("model = '{model}'"), parameter, range, &types),
        );
    }
    let generalist = "model = 'host-parasitoid-generalist'\nparameters = { alpha1 = 120, alpha2 = 110, mu1 = 15, lambda = 2.05 }";
    check_among(
        "Generalist: the folds",
        Truncated(1.0),
        &bifurcations(generalist, "mu2", [5.0, 25.0], &["fold"]),
    );
}
