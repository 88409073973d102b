use crate::harness::{Desk, close, refused, run};

fn plane(settings: &str) -> String {
    let model = "parameters = { x = 0, y = 0 }\nanalysis = { kind = 'values' }\n\
        define = { sum = 'x + y', near = 'x^2 + y^2', far = '(x - 2)^2 + y^2' }\n\
        outputs = { root = 'sqrt(x) + y^2' }";
    format!("{model}\n[optimise]\nvary = {{ x = [-3, 3], y = [-3, 3] }}\n{settings}")
}

#[test]
fn the_best_point_is_on_its_constraint() {
    let desk = run(&plane(
        "maximise = 'sum'\nsubject_to = ['near <= 2', 'x > -1 and y > -1']",
    ));
    let best = desk.table("best");
    assert_eq!(
        best.header,
        ["x", "y", "sum", "near", "far", "root", "status", "message"]
    );
    assert_eq!(best.rows.len(), 1);
    assert!(best.number("near") <= 2.0);
    close(best.number("sum"), 2.0, 1e-3);
    assert_eq!(desk.table("trials").rows.len(), 2000);
}

#[test]
fn an_equality_and_a_parameter_as_the_cost() {
    let best = run(&plane(
        "minimise = 'x'\nsubject_to = 'near == 4'\nevaluations = 4000",
    ))
    .table("best");
    close(best.number("near"), 4.0, 1e-4);
    close(best.number("x"), -2.0, 1e-2);
}

#[test]
fn the_front_between_two_costs() {
    let best = run(&plane("minimise = ['near', 'far']")).table("best");
    let (near, far) = (best.numbers("near"), best.numbers("far"));
    assert!(near.len() > 50 && near[0] < 1e-2 && far[far.len() - 1] < 1e-2);
    assert!(near.is_sorted() && far.iter().rev().is_sorted());
    (near.iter().zip(&far)).for_each(|(near, far)| close(near.sqrt() + far.sqrt(), 2.0, 0.05));
}

#[test]
fn constraints_that_nothing_meets_are_said_plainly() {
    let desk = Desk::new();
    let said = [
        "no point meets the constraints",
        "x = 3, y = 3",
        "misses `sum >= 7` with sum = 6",
    ];
    desk.run(&plane(
        "minimise = 'near'\nsubject_to = ['sum >= 7', 'x > 0']",
    ))
    .exits(1)
    .says(&said);
    assert!(desk.table("best").rows.is_empty());
}

#[test]
fn trials_without_a_value_are_counted_and_never_chosen() {
    let desk = Desk::new();
    desk.run(&plane("minimise = 'root'")).exits(0).says(&[
        "of 2,000 trials failed or lack a value",
        "`root` has no value",
    ]);
    assert!(desk.table("best").number("root") < 0.05);
}

#[test]
fn threads_do_not_change_a_search_and_the_seed_does() {
    let desk = Desk::new();
    desk.write("study.toml", plane("minimise = 'far'\nevaluations = 400"));
    let trials = |more: &[&str]| {
        desk.limiar(&[&["run", "study.toml", "--no-figures", "--out", "out"], more].concat())
            .exits(0);
        desk.read("out/trials.csv")
    };
    assert_eq!(trials(&["--threads", "1"]), trials(&["--threads", "3"]));
    assert_ne!(trials(&[]), trials(&["--set", "seed=2"]));
}

#[test]
fn mistakes_are_named() {
    let cases: [(&str, &[&str]); 6] = [
        ("", &["nothing to minimise"]),
        ("minimize = 'sum'", &["did you mean `minimise`"]),
        ("minimise = ['sum', 'near', 'far']", &["not 3"]),
        ("minimise = 'nea'", &["did you mean `near`"]),
        (
            "minimise = 'sum'\nsubject_to = 'near'",
            &["must be a comparison"],
        ),
        (
            "minimise = 'sum'\nsubject_to = 'naer < 1'",
            &["did you mean `near`"],
        ),
    ];
    for (settings, texts) in cases {
        refused(&plane(settings), texts);
    }
}

/// The cost jumps with the count of treatments, and has many local minima.
#[test]
fn the_cheapest_policy_matches_a_fine_sweep_for_five_seeds() {
    let policy = "model = 'pest-ipm'\nsolver = { method = 'rk4', step = 0.1, check = false }\n\
        analysis = { kind = 'treatments', until = 3000, transient = 1000 }\n\
        outputs = { cost = 'treatment_rate*(5 + 2*rho) + f_mean' }";
    let sweep = "[sweep]\nLE = { from = 0.1, to = 1.6, points = 100 }\nrho = { from = 0.1, to = 5, points = 100 }";
    let grid = run(&format!("{policy}\n{sweep}")).table("summary");
    let allowed = (grid.numbers("cost").into_iter().zip(grid.numbers("f_max")))
        .filter(|point| point.1 <= 1.2);
    let least = allowed.map(|point| point.0).fold(f64::INFINITY, f64::min);
    close(least, 1.655, 1e-3);

    let search = "[optimise]\nvary = { LE = [0.1, 1.6], rho = [0.1, 5] }\nminimise = 'cost'\nsubject_to = ['f_max <= 1.2']";
    for seed in 1..=5 {
        let desk = run(&format!(
            "{policy}\nparameters = {{ seed = {seed} }}\n{search}"
        ));
        let best = desk.table("best");
        assert!(
            best.number("cost") <= 1.001 * least && best.number("f_max") <= 1.2,
            "{best:?}"
        );
        assert_eq!(desk.table("trials").rows.len(), 2000);
    }
}

#[test]
fn setting_a_varied_parameter_holds_it_fixed() {
    let desk = Desk::new();
    desk.write("study.toml", plane("minimise = 'near'\nevaluations = 640"));
    desk.limiar(&[
        "run",
        "study.toml",
        "--no-figures",
        "--out",
        "out",
        "--set",
        "x=2",
    ])
    .exits(0);
    close(desk.table("best").number("near"), 4.0, 1e-6);
}
