//! The figures that a study gets without asking.

use super::{DOSES, GRID, drawn, file_names, shows, svg};

#[test]
fn two_parameters_give_curves_and_heat_maps() {
    let desk = drawn(&format!("{DOSES}{GRID}"));
    assert_eq!(
        file_names(&desk),
        [
            "curves.pdf",
            "curves.png",
            "curves.svg",
            "maps.pdf",
            "maps.png",
            "maps.svg"
        ]
    );
    shows(
        &desk,
        "curves",
        &[
            "a",
            "b",
            "Dose applied, D (g m−2)",
            "ρ = 1",
            "ρ = 2",
            "ρ = 3",
        ],
    );
    shows(&desk, "maps", &["ρ", "Kill", "Cost"]);
    // Each map and each colour bar is one image.
    assert_eq!(svg(&desk, "maps").matches("<image").count(), 4);
}

#[test]
fn a_failed_point_is_a_gap() {
    let study = r#"
        analysis = { kind = "values" }
        parameters = { x = 0 }
        define = { y = "1/(x - 3)" }
        sweep = { x = [1, 2, 3, 4, 5] }
    "#;
    assert_eq!(
        svg(&drawn(study), "curves")
            .matches("stroke=\"#0072B2\"")
            .count(),
        2
    );
}

#[test]
fn seeds_become_a_mean_with_a_band() {
    let desk = drawn(&format!(
        "{DOSES}[sweep]\nseed = [1, 2, 3, 4, 5, 6]\ndose = [1, 2, 3]\n"
    ));
    shows(
        &desk,
        "curves",
        &["mean and range over 6 seeds", "Dose applied, D (g m−2)"],
    );
    assert!(svg(&desk, "curves").contains("<polygon opacity=\"0.22\" fill=\"#0072B2\""));
}

#[test]
fn scenarios_become_bars_or_series() {
    let scenarios = "[scenarios.low]\n[scenarios.high]\nparameters = { rho = 2 }\n";
    shows(
        &drawn(&format!("{DOSES}{scenarios}")),
        "scenarios",
        &["low", "high", "Kill"],
    );
    let swept = format!(
        "{DOSES}[sweep]\ndose = {{ from = 0.001, to = 1, points = 20, scale = \"log\" }}\n{scenarios}"
    );
    shows(
        &drawn(&swept),
        "curves",
        &["low", "high", "0.001", "0.01", "0.1"],
    );
}

#[test]
fn named_cases_become_bars() {
    let desk = crate::harness::Desk::new();
    desk.write(
        "cases.csv",
        "field,dose,rho\nnorth,1,2\nsouth,2,1\neast,4,3\n",
    );
    super::draw(&desk, &format!("{DOSES}[sweep]\ncases = \"cases.csv\"\n"));
    shows(&desk, "cases", &["north", "south", "east"]);
}

#[test]
fn a_time_series_shows_the_threshold_and_the_treatments() {
    let desk = drawn("model = 'pest-ipm'\nanalysis = { kind = 'trajectory', until = 40 }\n");
    shows(
        &desk,
        "trajectory",
        &["Time, t", "LE", "treatments", "adult females, f"],
    );
}

#[test]
fn a_few_huge_values_do_not_flatten_a_heat_map() {
    let study = |formula: &str| {
        let side = "{ from = 0.01, to = 1, points = 20 }";
        format!(
            "analysis.kind = 'values'\nparameters = {{ x = 1, y = 1 }}\ndefine.z = '{formula}'\nsweep = {{ x = {side}, y = {side} }}\n"
        )
    };
    shows(&drawn(&study("1/(x*y)")), "maps", &["10", "100", "1000"]);
    // A colour bar that leaves values out has a point at that end.
    let spiked = drawn(&study("if(x + y > 1.99, 1000, x - y)"));
    shows(&spiked, "maps", &["−0.4", "0.4"]);
    assert!(svg(&spiked, "maps").contains("fill=\"#FDE725\""));
}

#[test]
fn two_values_become_bars_and_not_a_line() {
    let desk = drawn(&format!("{DOSES}[sweep]\ndose = [1, 7.5]\n"));
    shows(&desk, "curves", &["1", "7.5", "Dose applied, D (g m−2)"]);
    assert!(!svg(&desk, "curves").contains("stroke=\"#0072B2\""));
    // A figure of one's own keeps its axis of numbers, on which limits and lines have a place.
    let own = drawn(&format!(
        "{DOSES}[sweep]\ndose = [1, 7.5]\n[[figure]]\ny = 'kill'\n"
    ));
    shows(&own, "kill", &["2", "4", "6"]);
}

#[test]
fn a_lattice_shows_an_outbreak_on_a_log_axis_and_a_lost_state_as_nothing() {
    let study = r#"
        analysis = { kind = "lattice", steps = 100 }
        space = { size = [4, 4] }
        initial = { n = 1, p = "rand()" }
        next = { n = "if(t == 10, 1e6, 1)", p = "p/100" }
    "#;
    let desk = drawn(study);
    shows(&desk, "totals", &["102", "104", "106"]);
    shows(&desk, "fields", &["all ≈ 1", "all ≈ 0"]);
}

#[test]
fn a_letter_that_no_font_has_is_warned_of() {
    let desk = crate::harness::Desk::new();
    // Unicode has left this plane unassigned.
    let study = format!("title = '\u{50000}'\n{DOSES}[sweep]\ndose = [1, 2, 3]\n");
    super::draw(&desk, &study).says(&["figure `curves`", "no font has"]);
}
