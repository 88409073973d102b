use super::{PEST, SET_B, study};
use crate::harness::{Desk, close, refused, run};

#[test]
fn the_elasticities_of_set_a() {
    let table = run(&study(
        PEST,
        "sensitivity",
        "of = ['R0', 'R1', 'R2', 'n', 'E2.f', 'p', 'E1']",
    ))
    .table("sensitivity");
    let (ninth, part) = (2.0 / 9.0, 1.0 / 11.0);
    let expected = [
        ("R0", [1.0, ninth, -ninth, -1.0, 0.0, 1.0, 0.0]),
        (
            "R1",
            [
                0.5636150235,
                0.03450704225,
                -0.03450704225,
                -0.1552816901,
                -1.0,
                0.1552816901,
                1.0,
            ],
        ),
        (
            "R2",
            [
                -5.796820863,
                -0.4421918825,
                0.3484418825,
                2.755488471,
                7.992544547,
                -1.661738471,
                -8.992544547,
            ],
        ),
        ("n", [0.0, 0.0, 0.0, 0.0, 2.0, 0.0, -2.0]),
        ("E2.f", [0.0, 1.0, 0.0, -1.0, 2.0, 1.0, -2.0]),
        (
            "p",
            [49.0, 14.0, -3.0, -24.5, -38.0, 24.5, 38.0].map(|x| x * part),
        ),
    ];
    for (quantity, elasticities) in expected {
        let rows = table.only("quantity", quantity);
        assert_eq!(
            rows.texts("parameter"),
            ["a", "b", "c1", "c2", "c3", "d", "e"]
        );
        (rows.numbers("elasticity").into_iter().zip(elasticities))
            .for_each(|(found, expected)| close(found, expected, 1e-9));
    }
    close(
        table.only("quantity", "E1.n").number("derivative"),
        1.0,
        1e-12,
    );
    // An absent species has a derivative, and no elasticity.
    let absent = table.only("quantity", "E1.p");
    assert_eq!(
        (absent.texts("derivative")[0], absent.texts("elasticity")[0]),
        ("0.0", "")
    );
}

#[test]
fn a_formula_of_states_is_followed_through_the_equilibrium_of_a_map() {
    let table = run(&study(
        "model = 'ricker-predator'",
        "sensitivity",
        "of = 'a*h + p'\nby = 'b'",
    ))
    .table("sensitivity");
    close(table.number("value"), 1.1, 1e-12);
    close(table.number("derivative"), 0.0, 1e-12);
}

#[test]
fn the_cycle_against_differences() {
    let table = run(&study(
        SET_B,
        "sensitivity",
        "of = ['period', 'n_max']\nby = 'a'",
    ))
    .table("sensitivity");
    let near = run(&study(PEST, "cycle", "[sweep]\na = [7.9999, 8.0001]")).table("summary");
    for (quantity, derivative) in ["period", "n_max"]
        .into_iter()
        .zip(table.numbers("derivative"))
    {
        let values = near.numbers(quantity);
        close(derivative, (values[1] - values[0]) / 2e-4, 1e-5);
    }
}

#[test]
fn what_has_no_derivative_says_why_and_the_rest_is_kept() {
    let desk = Desk::new();
    desk.run(&study(PEST, "sensitivity", "of = ['R0', 'period']"))
        .exits(1)
        .says(&["no cycle"]);
    assert_eq!(desk.table("sensitivity").rows.len(), 7);
    let bistable = "parameters.r = 1\ninitial.x = 0.5\nrates.x = 'r*x - x^3'";
    Desk::new()
        .run(&study(bistable, "sensitivity", "of = 'x'"))
        .exits(1)
        .says(&["several equilibria", "E1 (x = -1)"]);
    let fold = "parameters.h = 0.25\ninitial.x = 1\nrates.x = 'x*(1 - x) - h'";
    Desk::new()
        .run(&study(fold, "sensitivity", "of = 'x'"))
        .exits(1)
        .says(&["has no derivative"]);
    refused(
        &study(PEST, "sensitivity", "of = 'R00'"),
        &["R00", "did you mean `R0`"],
    );
    refused(
        &study(PEST, "sensitivity", "of = 'a*t'"),
        &["depends on `t`"],
    );
    refused(&study(PEST, "sensitivity", "of = []"), &["`of` is empty"]);
}
