//! `lattice` and `turing`, through the binary.

mod mistakes;
mod published;
mod resume;

use crate::harness::{Desk, close, run};

/// Two states that only move, for three steps. More settings of `[analysis]` can follow.
const DRIFT: &str = "
    parameters = { wind = 0.5 }
    space = { size = [2, 3], edge = 'absorbing' }
    initial = { u = '10*row + col', v = 1 }
    move = { u = { east = 'wind' } }
    next = { u = 'u', v = 'v' }
    [analysis]
    kind = 'lattice'
    steps = 3
";

#[test]
fn tables_hold_the_totals_probes_and_snapshots() {
    let desk = run(&format!(
        "{DRIFT}snapshots = [1, 0]\nprobes = [[2, 1]]\nrecord_every = 2"
    ));
    let fields = desk.table("fields");
    assert_eq!(fields.header, ["step", "row", "col", "u", "v"]);
    assert_eq!(
        fields.only("step", "1").numbers("u"),
        [5.5, 11.5, 12.5, 10.5, 21.5, 22.5]
    );
    assert_eq!(
        fields.only("step", "0").texts("col"),
        ["1", "2", "3", "1", "2", "3"]
    );
    assert_eq!(desk.table("probes").numbers("u"), [21.0, 5.25, 2.625]);
    let totals = desk.table("totals");
    assert_eq!(totals.texts("step"), ["0", "2", "3"]);
    assert_eq!(totals.numbers("u_total"), [102.0, 66.5, 49.5]);
    let summary = desk.table("summary");
    assert_eq!(
        ["u_min", "u_max", "u_peak"].map(|name| summary.number(name)),
        [1.375, 19.0, 22.5]
    );
    close(
        summary.number("u_total_mean"),
        (84.0 + 66.5 + 49.5) / 3.0,
        1e-15,
    );
    assert_eq!(summary.texts("treated_share"), [""]);
}

#[test]
fn a_field_comes_from_a_grid_or_from_an_earlier_run() {
    let desk = Desk::new();
    desk.write("grid.csv", "1;2,5;3\n4;5;6\n");
    let from = |file: &str| DRIFT.replace("'10*row + col'", &format!("{{ file = '{file}' }}"));
    desk.run(&from("grid.csv").replace("steps = 3", "steps = 0"))
        .exits(0);
    assert_eq!(
        desk.table("fields").numbers("u"),
        [1.0, 2.5, 3.0, 4.0, 5.0, 6.0]
    );

    let desk = run(&DRIFT.replace("steps = 3", "steps = 1"));
    desk.write("end.csv", desk.read("out/fields.csv"));
    std::fs::remove_dir_all(desk.path("out")).unwrap();
    desk.run(&from("end.csv").replace("steps = 3", "steps = 2"))
        .exits(0);
    assert_eq!(
        desk.read("out/fields.csv").replace("\n2,", "\n3,"),
        run(DRIFT).read("out/fields.csv")
    );
}

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.write(
        "study.toml",
        "model = 'ricker-predator-pesticide'
        space.size = [150, 260]
        rules.spray.sample = { share = 0.4, block = 7, quorum = 0.3 }
        analysis = { kind = 'lattice', steps = 12, snapshots = [], probes = [[75, 9]] }
        sweep.seed = [1, 2]",
    );
    let tables = ["1", "3"].map(|threads| {
        let arguments = [
            "run",
            "study.toml",
            "--no-figures",
            "--out",
            threads,
            "--threads",
            threads,
        ];
        desk.limiar(&arguments).exits(0);
        ["summary", "totals", "probes"].map(|table| desk.read(&format!("{threads}/{table}.csv")))
    });
    assert_eq!(tables[0], tables[1]);
    let totals = crate::harness::Csv::read(&desk.path("1/summary.csv")).numbers("h_total");
    assert_ne!(totals[0], totals[1]);
}

#[test]
fn the_default_figures_and_the_animation_are_drawn() {
    let desk = Desk::new();
    let settings = "probes = [1, 2]\ncut = 2\nanimate = true\nshow = ['u']\n[sweep]\nseed = [1, 2]";
    desk.write(
        "study.toml",
        format!("{DRIFT}{settings}").replace("10*row", "rand()"),
    );
    desk.limiar(&["run", "study.toml", "--out", "out"]).exits(0);
    let files = desk.files("out/figures");
    for name in [
        "fields.svg",
        "totals.svg",
        "probe-1-2.svg",
        "cut-2.svg",
        "animation.png",
    ] {
        assert!(
            files.contains_key(name),
            "{name} is not in {:?}",
            files.keys()
        );
    }
    assert!(desk.read("out/figures/totals.svg").contains("over 2 seeds"));
}

#[test]
fn a_flow_has_its_time_and_an_accuracy_check() {
    let desk = run("model = 'pest'
        space = { size = 3, move_every = 0.1 }
        analysis = { kind = 'lattice', steps = 100 }");
    assert_eq!(desk.table("totals").texts("t")[3], "0.3");
    close(desk.table("summary").number("p_max"), 1.786388835, 1e-6);
    assert!(
        desk.read("out/manifest.json")
            .contains("largest_difference")
    );
}
