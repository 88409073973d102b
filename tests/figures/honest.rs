//! A figure claims no more than it shows.

use super::{draw, drawn, shows, svg};
use crate::harness::Desk;

const LOGISTIC: &str =
    "parameters = { r = 1, K = 1, LE = 0.6 }\ninitial.N = 0.1\nrates.N = 'r*N*(1 - N/K)'\n";
const RUN: &str = "analysis = { kind = 'trajectory', until = 10 }\n";

/// Runs a study whose cases are the rows that `row` makes of 0 to 17.
fn with_cases(study: &str, heading: &str, row: impl Fn(usize) -> String) -> Desk {
    let (desk, rows) = (Desk::new(), Vec::from_iter((0..18).map(row)));
    desk.write("cases.csv", format!("{heading}\n{}\n", rows.join("\n")));
    draw(&desk, &format!("{study}sweep.cases = 'cases.csv'"));
    desk
}

#[test]
fn a_figure_of_some_of_the_cases_says_so() {
    let year = |i| format!("y{},{}", 2000 + i, 0.5 + 0.05 * i as f64);
    let desk = with_cases(&format!("{LOGISTIC}{RUN}"), "year,r", year);
    let note = "Only 5 of 18 cases are shown.";
    shows(&desk, "trajectory", &[note]);
    assert!(desk.read("out/report.html").contains(note));
    assert!(!svg(&desk, "cases").contains("are shown"));

    let map = "parameters.r = 3\ninitial.N = 0.1\nnext.N = 'r*N*(1 - N)'\nsweep.r = { from = 1, to = 3, points = 7 }\n";
    let desk = drawn(&format!("{map}{RUN}"));
    shows(&desk, "cobweb", &["Only 6 of 7 cases are shown."]);
    assert!(!svg(&desk, "trajectory").contains("are shown"));
}

#[test]
fn only_points_that_differ_in_their_seed_alone_are_averaged() {
    let own = |i| format!("{},{}", 100 + i, 0.5 + 0.05 * i as f64);
    let shared = |i| format!("{},{}", 100 + i, 1 + i / 3);
    let seeded = format!("{}{RUN}", LOGISTIC.replace("LE =", "seed = 1, LE ="));
    for study in [&seeded, &format!("{LOGISTIC}{RUN}")] {
        let desk = with_cases(study, "seed,r", own);
        shows(&desk, "trajectory", &["r = 0.5"]);
        for (name, bytes) in desk.files("out/figures") {
            assert!(
                !String::from_utf8_lossy(&bytes).contains(" seeds"),
                "{name}"
            );
        }
    }
    let desk = with_cases(&seeded, "seed,r", shared);
    shows(&desk, "curves", &["mean and range over 3 seeds"]);
}

#[test]
fn a_threshold_is_drawn_wherever_it_stands_in_a_condition() {
    for (when, more, labels) in [
        ("N >= LE and t > 2", "", &["LE"][..]),
        ("t < 8 and not (LE > N or t < 1)", "", &["LE"]),
        ("LE < N < 0.9*K", "", &["LE", "0.9 K"]),
        ("N > (LE + K)/2", "", &["(LE + K)/2"]),
        ("is_high and t > 2", "define.is_high = 'N > LE'", &["LE"]),
    ] {
        let rule = format!("rules.spray = {{ every = 1, when = '{when}', set = {{ N = 'N/2' }} }}");
        shows(
            &drawn(&format!("{LOGISTIC}{RUN}{rule}\n{more}")),
            "trajectory",
            labels,
        );
    }
}
