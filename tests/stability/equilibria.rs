use super::{FORCED, PEST, study};
use crate::harness::{Desk, close, refused, run};

#[test]
fn the_pest_model_with_a_box_of_its_own_choice() {
    let desk = Desk::new();
    (desk.run(&study(PEST, "equilibria", "")).exits(0))
        .says(&["3 equilibria, 1 stable", "chosen from the model: n in [0, "]);
    let table = desk.table("equilibria");
    assert_eq!(table.texts("stable"), ["false", "false", "true"]);
    assert_eq!(table.texts("type"), ["saddle", "saddle", "stable-focus"]);
    close(table.numbers("p")[2], 1.466666667, 1e-9);
    // At E0 the enemy dies at the rate c3.
    close(table.numbers("eigenvalue_2_re")[0], -0.2, 1e-12);
    assert_eq!(desk.table("summary").number("equilibria"), 3.0);
}

#[test]
fn the_generalist_has_exactly_two_attractors() {
    let model = "model = 'host-parasitoid-generalist'\n\
        parameters = { mu1 = 12, mu2 = 13, alpha1 = 7, alpha2 = 106, lambda = 2.05 }";
    let desk = run(&study(
        model,
        "equilibria",
        "box = { n = [0, 1], p = [0, 1] }",
    ));
    let stable = desk.table("equilibria").only("stable", "true");
    assert_eq!(desk.table("summary").number("stable"), 2.0);
    close(stable.numbers("n")[0], 0.0887, 1e-3);
    close(stable.numbers("p")[1], 0.0303, 2e-3);
}

#[test]
fn an_empty_box_and_a_continuum_are_said() {
    let desk = Desk::new();
    (desk
        .run(&study(PEST, "equilibria", "box = { n = [5, 6] }"))
        .exits(0))
    .says(&["no equilibrium in the box"]);
    assert_eq!(desk.table("summary").number("equilibria"), 0.0);

    let desk = Desk::new();
    let conserved = "initial = { x = 1, y = 0 }\nrates = { x = 'y - 2*x', y = '2*x - y' }";
    desk.run(&study(conserved, "equilibria", ""))
        .exits(0)
        .says(&["not isolated", "conserved"]);
    assert_eq!(desk.table("summary").texts("equilibria"), [""]);
}

#[test]
fn rules_and_held_values_are_left_out_aloud_and_time_is_refused() {
    (Desk::new()
        .run(&study("model = 'pest-ipm'", "equilibria", ""))
        .exits(0))
    .says(&["the rule `treat` is left out"]);
    let held = "initial.x = 0\nheld.u = { value = 'x', every = 1 }\nrates.x = '2 - u'";
    (Desk::new().run(&study(held, "equilibria", "")).exits(0)).says(&["held `u`", "x = 2"]);
    refused(
        &study(FORCED, "equilibria", ""),
        &["depends on `t`", "trajectory"],
    );
    refused(
        &study(PEST, "equilibria", "box = { N = [0, 1] }"),
        &["`N` is not a state", "did you mean `n`"],
    );
    refused(
        &study(PEST, "equilibria", "box = { n = [inf, inf] }"),
        &["range of `n`"],
    );
}

#[test]
fn describe_shows_equations_parameters_and_equilibria() {
    let desk = Desk::new();
    (desk.limiar(&["describe", "pest", "--set", "a=8"]).exits(0)).says(&[
        "df/dt  = b*d*n - c2*f",
        "maturation rate",
        "= 1.074611",
        "21.06667",
        "saddle-focus",
    ]);
    desk.limiar(&["describe", "pest-ipm"])
        .exits(0)
        .says(&["when = f >= LE", "Left out: the rules"]);
    desk.limiar(&["describe", "ricker"])
        .exits(0)
        .says(&["multipliers", "-1.2"]);
    desk.write("forced.toml", FORCED);
    desk.limiar(&["describe", "forced.toml"])
        .exits(0)
        .says(&["depends on `t`"]);
}

#[test]
fn too_many_species_give_a_part_of_the_list_that_says_so() {
    let species = |i: usize| {
        format!(
            "initial.N{i} = 1\nrates.N{i} = 'N{i}*(1 - N{i} - 0.3*N{})'\n",
            (i + 1) % 16
        )
    };
    let desk = Desk::new();
    let model: String = (0..16).map(species).collect();
    (desk.run(&study(&model, "equilibria", "")).exits(0)).says(&[
        "The list is incomplete",
        "equilibria may be missing",
        "N5 = 0.769231 and 10 more",
    ]);
    let summary = desk.table("summary");
    assert_eq!(
        (summary.texts("status"), summary.texts("equilibria")),
        (vec!["incomplete"], vec![""])
    );
}

#[test]
fn check_says_when_it_cannot_tell_the_time() {
    // The form of a periodic rate does not show how many roots the box holds.
    let model = "initial = { x = 1, y = 1 }\nrates = { x = 'sin(x + y)', y = 'cos(x - y)' }";
    let desk = Desk::new();
    desk.write(
        "study.toml",
        study(model, "equilibria", "box = { x = [0, 1e4], y = [0, 1e4] }"),
    );
    (desk.limiar(&["check", "study.toml"]).exits(0)).says(&["cannot tell"]);
}
