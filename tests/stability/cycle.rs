use super::{FORCED, PEST, SET_B, study};
use crate::harness::{Desk, close, refused, run};

#[test]
fn set_b() {
    let desk = run(&study(SET_B, "cycle", ""));
    let summary = desk.table("summary");
    close(summary.number("period"), 34.28295496, 1e-8);
    close(summary.number("f_min"), 0.7866970552, 1e-6);
    close(summary.number("p_max"), 37.31559186, 1e-6);
    close(summary.number("multiplier_2"), 0.6605857314, 1e-7);
    let larvae = desk.table("cycle").numbers("n");
    close(larvae[0], 2.811081975, 1e-6);
    close(larvae[larvae.len() - 1], larvae[0], 1e-9);
}

#[test]
fn a_point_without_a_cycle_says_where_it_settles() {
    let desk = Desk::new();
    desk.run(&study(PEST, "cycle", "[sweep]\na = [2, 8]"))
        .exits(0)
        .says(&["no cycle", "settles"]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["no-cycle", "ok"]);
    assert_eq!(summary.texts("period")[0], "");
    assert!(summary.texts("message")[0].contains("p = 1.46667"));
}

#[test]
fn maps_and_forced_flows_are_refused() {
    refused(
        &study("model = 'ricker'", "cycle", ""),
        &["is a map", "`orbit`"],
    );
    refused(&study(FORCED, "cycle", ""), &["depends on `t`"]);
}
