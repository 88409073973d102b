use crate::harness::{Desk, run};

fn study(model: &str, until: f64, solver: &str) -> String {
    format!(
        "{model}\n[analysis]\nkind = 'trajectory'\nuntil = {until}\nrecord = false\n[solver]\n{solver}"
    )
}

#[test]
fn the_manifest_records_the_largest_difference() {
    for solver in [
        "",
        "method = 'stiff'",
        "method = 'dop853'",
        "method = 'rk4'\nstep = 0.02",
    ] {
        let accuracy = &run(&study("model = 'pest-crossing'", 10.0, solver)).manifest()["accuracy"];
        let difference = accuracy["largest_difference"].as_f64().unwrap();
        assert!(
            difference > 0.0 && difference < 1e-6 && accuracy["warning"].is_null(),
            "{accuracy}"
        );
        let is_ours = !solver.contains("dop853");
        assert_eq!(
            accuracy["method"].as_str().unwrap().contains("ode_solvers"),
            is_ours
        );
    }
}

#[test]
fn a_long_run_with_many_events_is_checked_over_its_beginning() {
    let accuracy = &run(&study("model = 'pest-crossing'", 2000.0, "")).manifest()["accuracy"];
    let method = accuracy["method"].as_str().unwrap();
    assert!(
        method.contains("up to t =") && accuracy["warning"].is_null(),
        "{accuracy}"
    );
}

#[test]
fn too_long_a_step_is_warned_of_unless_the_check_is_off() {
    let coarse = study("model = 'pest'", 5.0, "method = 'rk4'\nstep = 0.8\n");
    let desk = Desk::new();
    desk.run(&coarse)
        .exits(0)
        .says(&["may not be accurate", "shorten the `step` of rk4"]);
    assert!(
        desk.manifest()["accuracy"]["largest_difference"]
            .as_f64()
            .unwrap()
            > 1e-3
    );
    let quiet = desk.run(&format!("{coarse}check = false")).exits(0);
    assert!(!quiet.stderr.contains("accurate") && desk.manifest()["accuracy"].is_null());
}

#[test]
fn a_blow_up_that_a_fixed_step_misses_is_warned_of() {
    let leap = study(
        "initial.x = 1\nrates.x = 'x^2'",
        1.2,
        "method = 'rk4'\nstep = 0.6",
    );
    Desk::new()
        .run(&leap)
        .exits(0)
        .says(&["in a tighter run", "grows without bound"]);
}

#[test]
fn chaos_is_pointed_out_and_stiffness_is_not() {
    let lorenz = "initial = { x = 1, y = 1, z = 1 }\nrates = { x = '10*(y - x)', y = 'x*(28 - z) - y', z = 'x*y - 8/3*z' }";
    Desk::new()
        .run(&study(lorenz, 60.0, ""))
        .exits(0)
        .says(&["chaotic"]);
    let stiff = "initial = { a = 1, b = 0 }\nrates = { a = '-0.04*a + 1e4*b*(1 - a - b)', b = '0.04*a - 1e4*b*(1 - a - b) - 3e7*b^2' }";
    assert!(run(&study(stiff, 1e5, "")).manifest()["accuracy"]["warning"].is_null());
}
