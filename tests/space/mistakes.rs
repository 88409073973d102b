//! Bad input to the lattice analyses, beside the message that it gets.

use super::DRIFT;
use crate::harness::{Desk, refused};

#[test]
fn settings_that_do_not_suit_the_lattice_are_refused() {
    for (setting, message) in [
        (
            "probes = [[3, 1]]",
            "the probe at row 3, col 1 is outside the 2 × 3 lattice",
        ),
        ("probes = [[1, 0]]", "rows and columns count from 1"),
        ("probes = [[1, 1, 1]]", "a probe is a row and a column"),
        ("cut = 3", "the cut along row 3 is outside"),
        ("snapshots = [4]", "the run ends before step 4"),
        ("transient = 3", "the `transient` leaves no steps"),
        ("persist = ['w']", "`w` is not a state"),
        (
            "snapshots = [3]\nanimate = true",
            "`animate` needs more snapshots",
        ),
        (
            "[sweep]\nwind = [0.5, 1.5]",
            "the `east` fraction of `u` is 1.5",
        ),
    ] {
        refused(&format!("{DRIFT}{setting}"), &[message]);
    }
}

#[test]
fn bad_movement_and_missing_parts_are_refused() {
    let with = |old, new| DRIFT.replace(old, new);
    refused(
        &with("east =", "spread = 0.6, east ="),
        &["the fractions of `u` add up to 1.1"],
    );
    refused(
        &with("east = 'wind'", "spread = '-wind'"),
        &["`u` is -0.5, which is negative"],
    );
    refused(
        &with("east = 'wind'", "toward = -1"),
        &["the signal that `u` moves toward"],
    );
    refused(&with("[2, 3]", "[100000, 100000]"), &["passes the limit"]);
    for kind in ["lattice', steps = 1", "turing'"] {
        refused(
            &format!("model = 'ricker'\nanalysis = {{ kind = '{kind} }}"),
            &["needs a lattice"],
        );
    }
    let without_predators = "model = 'ricker-predator'\nparameters.b = 0.5\nspace.size = 5";
    for rest in [
        "analysis.kind = 'turing'",
        "initial.h = 'equilibrium(h)'\nanalysis = { kind = 'lattice', steps = 1 }",
    ] {
        refused(
            &format!("{without_predators}\n{rest}"),
            &["no equilibrium", "(1, 0)"],
        );
    }
}

#[test]
fn a_field_file_of_the_wrong_shape_is_refused() {
    let desk = Desk::new();
    desk.write("grid.csv", "1,2\n3,4\n5,6\n");
    let study = DRIFT.replace("'10*row + col'", "{ file = 'grid.csv' }");
    desk.run(&study)
        .exits(2)
        .says(&["grid.csv: the grid has 3 rows and 2 columns"]);
}

#[test]
fn a_fraction_that_goes_wrong_in_the_run_fails_its_point_alone() {
    let study = DRIFT.replace("'wind' }", "'wind*t*v*(col == 2)' }");
    let message = "in step 3, at row 1, col 2: the `east` fraction of `u` is 1.2";
    Desk::new()
        .run(&study.replace("0.5", "0.6"))
        .exits(1)
        .says(&[message]);

    let desk = Desk::new();
    desk.run(&format!("{study}[sweep]\nwind = [0.5, 0.6]"))
        .exits(0);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["ok", "bad-movement"]);
    assert_eq!(summary.texts("u_total")[1], "");
    assert_eq!(
        desk.table("totals").only("wind", "0.6").texts("step"),
        ["0", "1", "2"]
    );
}

#[test]
fn an_overflow_after_extinction_keeps_the_verdict() {
    let study = DRIFT.replace(
        "next = { u = 'u', v = 'v' }",
        "next = { u = 'u*1e200', v = 0 }",
    );
    let desk = Desk::new();
    desk.run(&format!("{study}persist = 'v'"))
        .exits(1)
        .says(&["`u` is infinite"]);
    let summary = desk.table("summary");
    let cells =
        ["status", "pattern", "extinction_step", "u_total"].map(|name| summary.texts(name)[0]);
    assert_eq!(cells, ["overflow", "extinct", "1", ""]);
}
