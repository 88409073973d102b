//! Default figures of studies whose numbers or shapes would mislead if drawn in the usual way.

use super::{draw, drawn, shows, svg};
use crate::harness::{Desk, close};

/// The corners of the shapes of a figure whose element has this text.
fn shapes(desk: &Desk, name: &str, having: &str) -> Vec<Vec<(f64, f64)>> {
    let corner = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some((x.parse().ok()?, y.parse().ok()?))
    };
    let corners = |line: &str| {
        let points = line.split_once("points=\"")?.1.split('"').next()?;
        Some(points.split(' ').filter_map(corner).collect())
    };
    let svg = svg(desk, name);
    svg.lines()
        .filter(|line| line.contains(having))
        .filter_map(corners)
        .collect()
}

/// The `record_every` that a study's findings propose.
fn proposed_rows(study: &str) -> Option<String> {
    let said = Desk::new().run(study).exits(0).stdout;
    let (_, rest) = said.split_once("Try `record_every = ")?;
    Some(rest.split_once('`')?.0.to_owned())
}

#[test]
fn a_run_that_blows_up_does_not_flatten_the_others() {
    let study = r#"
        analysis = { kind = "trajectory", until = 3 }
        parameters = { r = 1 }
        initial = { x = 1 }
        rates = { x = "r*x^2" }
        sweep = { r = [0.1, 0.3, 1] }
    "#;
    // The sound runs end at 1.4 and 10.
    shows(&drawn(study), "trajectory", &["10", "20"]);
}

#[test]
fn rows_too_far_apart_are_pointed_out_and_not_joined_in_a_portrait() {
    let circling = |settings: &str| {
        let desk = Desk::new();
        let model = "initial = { x = 1, y = 0 }\nrates = { x = '-y', y = 'x' }";
        let run = draw(
            &desk,
            &format!("analysis = {{ kind = 'trajectory', {settings} }}\n{model}"),
        );
        let is_joined = !shapes(&desk, "portrait", "stroke=\"#0072B2\"").is_empty();
        (run.stdout.contains("Try `record_every = 0.2`"), is_joined)
    };
    assert_eq!(circling("until = 4000"), (true, false));
    assert_eq!(circling("until = 400"), (false, true));
    assert_eq!(circling("until = 400, record_every = 2"), (false, true));
}

#[test]
fn states_that_swing_fast_get_a_panel_each() {
    let model = "initial = { x = 1, y = 0 }\nrates = { x = '-y', y = 'x' }";
    let until = |end: u32| {
        drawn(&format!(
            "analysis = {{ kind = 'trajectory', until = {end} }}\n{model}"
        ))
    };
    shows(&until(20), "trajectory", &["x, y"]);
    shows(&until(600), "trajectory", &["a", "b"]);
}

#[test]
fn jumps_and_a_state_at_rest_are_no_fast_swings() {
    for model in [
        "rates.x = '1'\nrules.cut = { every = 100, set.x = 0 }",
        "rates.x = '50*(2 - x)'\nsolver.tolerance = 1e-5",
    ] {
        let study = format!(
            "analysis = {{ kind = 'trajectory', until = 4000 }}\ninitial.x = 2.0001\n{model}"
        );
        assert_eq!(proposed_rows(&study), None, "{model}");
    }
}

#[test]
fn rows_that_keep_time_with_a_cycle_do_not_pass_for_rest() {
    // Rows are 2 apart, so each run is seen at one phase only.
    let long = "analysis = { kind = 'trajectory', until = 4000 }";
    for (model, proposal) in [
        // The start spans both values of the 2-cycle, so only the mean betrays it.
        ("initial.x = 0.9\nnext.x = '3.2*x*(1 - x)'", "1"),
        // The rows fall on the mean, so only the extremes do.
        ("initial.x = 1\nrates.x = 'cos(2*pi*t)'", "0.2"),
    ] {
        let study = format!("{long}\n{model}");
        assert_eq!(proposed_rows(&study).as_deref(), Some(proposal), "{model}");
        let figure = svg(&drawn(&study), "trajectory");
        assert!(figure.contains("(sampled every 2)"), "{model}");
    }
}

#[test]
fn rows_are_judged_by_the_settings_of_their_own_scenario() {
    let study = r#"
        analysis = { kind = "trajectory", until = 4000 }
        initial = { x = 1 }
        next = { x = "0.999*x" }
        [scenarios.whole]
        [scenarios.late]
        analysis = { transient = 3000 }
        [scenarios.chosen]
        analysis = { record_every = 2 }
        next = { x = "-x" }
    "#;
    assert_eq!(proposed_rows(study), None);
    let unchosen = study.replace("record_every = 2", "transient = 2");
    assert_eq!(proposed_rows(&unchosen).as_deref(), Some("1"));
}

#[test]
fn the_run_of_an_optimum_is_checked_for_sparse_rows_too() {
    let study = r#"
        analysis = { kind = "trajectory", until = 400 }
        parameters = { w = 1 }
        initial = { x = 1, y = 0 }
        rates = { x = "-w*y", y = "w*x" }
        optimise = { vary = { w = [1, 1.1] }, minimise = "x_final" }
    "#;
    assert_eq!(proposed_rows(study).as_deref(), Some("0.2"));
}

#[test]
fn a_map_that_zigzags_into_a_blot_is_drawn_as_dots() {
    let is_dotted = |until: u32, model: &str| {
        let study = format!("analysis = {{ kind = 'trajectory', until = {until} }}\n{model}");
        let figure = svg(&drawn(&study), "trajectory");
        assert_eq!(figure.contains("<image"), figure.contains("not joined"));
        figure.contains("<image")
    };
    let flips = "initial.x = 0.1\nnext.x = '3.2*x*(1 - x)'";
    assert!(is_dotted(500, flips));
    assert!(!is_dotted(100, flips));
    assert!(!is_dotted(1000, "initial.x = 0\nnext.x = 'sin(0.6*t)'"));
}

#[test]
fn a_border_that_leaves_the_range_ends_where_it_was_last_found() {
    // The equilibria cross where p = q, so the border leaves at q = 1.1, between two swept values.
    let study = r#"
        analysis = { kind = "bifurcations", parameter = "p", from = 0, to = 1.1, box.x = [0, 2] }
        parameters = { p = 1, q = 1 }
        initial = { x = 1 }
        rates = { x = "x*(p - q - x)" }
        sweep = { q = [0.2, 0.6, 1, 1.4] }
    "#;
    let desk = drawn(study);
    let lines = shapes(&desk, "regions", "<polyline");
    let is_slanted =
        |line: &&Vec<(f64, f64)>| line.windows(2).all(|p| p[0].0 < p[1].0 && p[0].1 > p[1].1);
    let border = lines.iter().find(is_slanted).unwrap();
    let frames = shapes(&desk, "regions", "fill=\"none\"");
    let height = |shape: &Vec<(f64, f64)>| {
        let ys = || shape.iter().map(|corner| corner.1);
        ys().fold(f64::MIN, f64::max) - ys().fold(f64::MAX, f64::min)
    };
    let frame = frames.iter().map(height).fold(0.0, f64::max);
    close(height(border) / frame, (1.0 - 0.2) / (1.4 - 0.2), 0.01);
    shows(&desk, "regions", &["not resolved"]);
}

#[test]
fn the_snapshots_of_a_strip_are_stacked_and_six_are_all_shown() {
    let study = r#"
        analysis = { kind = "lattice", steps = 5, snapshots = [0, 1, 2, 3, 4, 5] }
        space = { size = [2, 60] }
        initial = { n = "col" }
        next = { n = "n + 1" }
    "#;
    let desk = drawn(study);
    shows(&desk, "fields", &["step 0", "step 4", "step 5"]);
    let count = |label: &str| svg(&desk, "fields").matches(label).count();
    assert_eq!((count(">Row<"), count(">Column<")), (6, 1));
}

#[test]
fn panels_of_one_quantity_are_all_logarithmic_or_none() {
    let study = r#"
        analysis = { kind = "values" }
        parameters = { x = 1, k = 0 }
        define = { y = "5/x^k" }
        sweep = { x = { from = 0.01, to = 0.9, points = 40 }, k = [0, 2] }
        figure = [{ x = "x", y = "y", panels = "k" }]
    "#;
    let desk = drawn(study);
    shows(&desk, "y", &["101", "104"]);
    // The second panel repeats the axis of the first, so it has no label of its own.
    assert_eq!(svg(&desk, "y").matches(">y<").count(), 1);
}

#[test]
fn names_that_are_words_read_as_words() {
    let study = r#"
        analysis = { kind = "trajectory", until = 2, transient = 1 }
        parameters = { cpa = 1 }
        initial = { prey = 1, wasps = 1 }
        rates = { prey = "-cpa*prey*wasps", wasps = "prey - wasps" }
        sweep = { cpa = [1, 2, 3] }
    "#;
    let desk = drawn(study);
    shows(&desk, "curves", &["cpa", "Mean prey"]);
    shows(&desk, "trajectory", &["Prey, wasps"]);
    let report = super::plain(&desk.read("out/report.html"));
    assert!(report.contains("d(prey)dt=−cpa·prey·wasps"));
    assert!(report.contains("d(prey)/dt = −cpa · prey · wasps"));
}
