use std::f64::consts::TAU;

use super::{FORCED, HENON, LORENZ, near, study};
use crate::harness::{Desk, close, refused, run};

const GENERALIST: &str = "model = 'host-parasitoid-generalist'
    parameters = { mu1 = 12, mu2 = 13, alpha1 = 7, alpha2 = 106, lambda = 2.05 }";

/// Runs a study in which every start is decided, and the attractors are of these types.
#[track_caller]
fn finds(model: &str, settings: &str, types: &[&str]) -> Desk {
    let desk = run(&study(model, &format!("kind = 'basins', {settings}")));
    assert_eq!(desk.table("attractors").texts("type"), types);
    let summary = desk.table("summary");
    assert_eq!(
        (summary.number("attractors"), summary.number("undecided")),
        (types.len() as f64, 0.0)
    );
    desk
}

#[test]
fn the_generalist_has_exactly_two_attractors() {
    for settings in [
        "points = 60",
        "points = 60, box = { n = [0, 1], p = [0, 1] }",
        "points = 200, box = { n = [0, 100], p = [0, 10] }",
    ] {
        let attractors = finds(GENERALIST, settings, &["fixed-point"; 2]).table("attractors");
        let (n, p) = (attractors.numbers("n"), attractors.numbers("p"));
        near(n[0], 0.0887, 5e-5);
        near(n[1], 0.466, 5e-4);
        assert_eq!(p[0], 0.0);
        near(p[1], 0.0303, 5e-5);
    }
}

#[test]
fn a_saddle_on_a_face_is_no_attractor() {
    let desk = finds(
        &format!("{GENERALIST}\ninitial = {{ p = 0 }}"),
        "box = { n = [0, 1] }, points = 100",
        &["fixed-point"],
    );
    assert_eq!(desk.table("basins").texts("fate")[68], "saddle");
    // Even a parasitoid far too rare to see gets away from it.
    let rare = finds(
        GENERALIST,
        "box = { n = [0.6, 0.7], p = [0, 1e-250] }, points = 4",
        &["fixed-point"],
    );
    near(rare.table("attractors").number("p"), 0.0303, 5e-5);
    // Chaos of the prey alone is a saddle too, if the predator can invade it.
    let chaos = finds(
        "model = 'ricker-predator'\nparameters = { a = 2.8, b = 1.6 }\ninitial = { p = 0 }",
        "box = { h = [0.1, 2] }, points = 20",
        &[],
    );
    assert_eq!(chaos.table("summary").number("on_saddle"), 1.0);
}

#[test]
fn each_start_gets_the_attractor_that_it_reaches() {
    let model = "initial = { x = 0, y = 0 }\nrates = { x = 'x - x^3', y = 'x - y' }";
    let desk = finds(
        model,
        "box = { x = [-2, 2], y = [-1, 1] }, points = 9, until = 200",
        &["equilibrium"; 2],
    );
    let basins = desk.table("basins");
    for ((x, attractor), fate) in basins
        .numbers("x")
        .into_iter()
        .zip(basins.texts("attractor"))
        .zip(basins.texts("fate"))
    {
        let expected = [("1", "attractor"), ("", "saddle"), ("2", "attractor")];
        assert_eq!(
            (attractor, fate),
            expected[usize::from(x >= 0.0) + usize::from(x > 0.0)]
        );
    }
}

#[test]
fn the_kinds_of_a_map_are_told_apart() {
    let predator = |values: &str| format!("model = 'ricker-predator'\nparameters = {{ {values} }}");
    finds(&predator("b = 2.2"), "points = 20", &["invariant-circle"]);
    finds(&predator("a = 3.5, b = 1.1"), "points = 20", &["chaotic"]);
    let cycle = finds("model = 'ricker'", "points = 50", &["cycle"]).table("attractors");
    assert_eq!(cycle.number("period"), 2.0);
    close(cycle.number("x_min"), 0.497059, 1e-6);
    // Transient chaos surrounds this cycle.
    finds(
        "model = 'logistic'\nparameters = { r = 3.835 }",
        "box = { x = [0, 1] }",
        &["cycle"],
    );
}

#[test]
fn chaos_and_a_cycle_side_by_side_stay_two() {
    let desk = finds(
        &HENON.replace("1.4", "1.07"),
        "box = { x = [-2, 2], y = [-2, 2] }, points = 40",
        &["chaotic", "cycle"],
    );
    let (basins, summary) = (desk.table("basins"), desk.table("summary"));
    assert_eq!(desk.table("attractors").numbers("period")[1], 6.0);
    assert!(summary.number("escaped") > 0.3);
    for ((x, y), found) in basins
        .numbers("x")
        .into_iter()
        .zip(basins.numbers("y"))
        .zip(basins.texts("attractor"))
    {
        let after = |steps, start| {
            (0..steps).fold(start, |(x, y): (f64, f64), _| {
                (1.0 + y - 1.07 * (x * x), 0.3 * x)
            })
        };
        let end = after(3000, (x, y));
        let repeats = (after(6, end).0 - end.0).abs() < 1e-9;
        assert_eq!(
            found,
            if repeats {
                "2"
            } else if end.0.is_finite() {
                "1"
            } else {
                ""
            },
            "{x}, {y}"
        );
    }
}

#[test]
fn nested_cycles_of_a_flow_stay_two() {
    let model = "initial = { x = 1, y = 0 }\nrates = { x = 'g*x - y', y = 'g*y + x' }
        define = { r = 'sqrt(x^2 + y^2)', g = '(1 - r)*(r - 1.5)*(r - 2)' }";
    let desk = finds(
        model,
        "box = { x = [0, 3] }, points = 30, until = 100",
        &["cycle"; 2],
    );
    let attractors = desk.table("attractors");
    for (i, radius) in [1.0, 2.0].into_iter().enumerate() {
        close(attractors.numbers("x_max")[i], radius, 1e-5);
        close(attractors.numbers("period")[i], TAU, 1e-6);
    }
    assert_eq!(attractors.numbers("share"), [0.5, 0.5]);
}

#[test]
fn transient_chaos_is_no_attractor() {
    let settings = "box = { x = [-20, 20], y = [-19, 20] }, points = 6, until = 600";
    finds(&LORENZ.replace("28", "20"), settings, &["equilibrium"; 2]);
    finds(LORENZ, &settings.replace("600", "200"), &["chaotic"]);
}

#[test]
fn weak_foci_beside_chaos_are_equilibria() {
    let model = LORENZ.replace("28", "24.3").replace("z = 1", "z = 23");
    finds(
        &model,
        "box = { x = [-10, 10], y = [-10, 10] }, points = 4",
        &["equilibrium", "chaotic", "equilibrium"],
    );
}

#[test]
fn a_model_that_conserves_something_has_no_attractor() {
    let lotka = "initial = { x = 2, y = 1 }\nrates = { x = 'x*(1 - y)', y = 'y*(x - 1)' }";
    let line = "initial = { x = 2, y = 1 }\nnext = { x = '0.6*x + 0.4*y', y = '0.4*x + 0.6*y' }";
    for model in [lotka, line] {
        let desk = Desk::new();
        desk.run(&study(model, "kind = 'basins', points = 4, until = 300"))
            .exits(0)
            .says(&["conserves something", "100% of the starts are undecided"]);
        assert_eq!(desk.table("summary").number("attractors"), 0.0);
    }
}

#[test]
fn time_and_rules_are_taken_in_or_refused() {
    let forced = finds(
        FORCED,
        "box = { x = [-3, 3] }, points = 8, until = 100, every = '2*pi'",
        &["cycle"],
    );
    close(
        forced.table("attractors").number("x_max"),
        2f64.sqrt(),
        1e-5,
    );
    refused(&study(FORCED, "kind = 'basins'"), &["reads `t`", "`every`"]);
    Desk::new()
        .run(&study(FORCED, "kind = 'basins', every = 5"))
        .exits(1)
        .says(&["does not repeat"]);

    let policy = finds("model = 'pest-ipm'", "points = 3, until = 1000", &["cycle"]);
    close(policy.table("attractors").number("period"), 27.7, 1e-9);
    refused(
        &study(
            "model = 'ricker'\nrules.once = { at = [5], set = { x = 2 } }",
            "kind = 'basins'",
        ),
        &["`once`", "certain times"],
    );
}

#[test]
fn bad_boxes_are_refused() {
    let refuses = |settings: &str, words: &str| {
        refused(
            &study(GENERALIST, &format!("kind = 'basins', {settings}")),
            &[words],
        )
    };
    refuses("box = { q = [0, 1] }", "`q` is not a state");
    refuses("box = { n = [1, 1] }", "wider than a point");
    refuses("box = { n = [0, inf] }", "finite");
    refuses("points = 100000", "lower `points`");
}

#[test]
fn threads_change_nothing() {
    let desk = Desk::new();
    desk.write("study.toml", study(HENON, "kind = 'basins', points = 50"));
    for threads in ["1", "3"] {
        desk.limiar(&[
            "run",
            "study.toml",
            "--no-figures",
            "--threads",
            threads,
            "--out",
            threads,
        ])
        .exits(0);
    }
    for table in ["basins.csv", "attractors.csv"] {
        assert_eq!(
            desk.read(&format!("1/{table}")),
            desk.read(&format!("3/{table}"))
        );
    }
}
