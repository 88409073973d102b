//! `[noise]` in a study: its default step, its check, and what refuses it.

use crate::harness::{Desk, refused, run};

const LOGISTIC: &str =
    "parameters.sigma = 0.2\ninitial.N = 0.5\nrates.N = 'N*(1 - N)'\nnoise.N = 'sigma*N'\n";

#[test]
fn the_default_step_is_a_thousandth_of_the_run_and_passes_its_check() {
    let analysis = "analysis = { kind = 'trajectory', from = -5, until = 15 }\nsweep.seed = [1, 2]";
    let [default, given] =
        ["", "solver.step = 0.02\n"].map(|step| run(&format!("{LOGISTIC}{step}{analysis}")));
    assert_eq!(
        default.read("out/summary.csv"),
        given.read("out/summary.csv")
    );
    let (ends, manifest) = (
        default.table("summary").numbers("N_final"),
        default.manifest(),
    );
    assert!(ends[0] != ends[1] && default.table("events").rows.is_empty());
    assert!(
        manifest["accuracy"]["method"]
            .as_str()
            .unwrap()
            .contains("half the step")
    );
    assert!(manifest["accuracy"]["warning"].is_null());
}

#[test]
fn a_coarse_step_is_pointed_out() {
    let study =
        format!("{LOGISTIC}solver.step = 2\nanalysis = {{ kind = 'trajectory', until = 20 }}");
    (Desk::new().run(&study.replace("0.2", "0.8")).exits(0))
        .says(&["with half the step", "well below 2"]);
}

#[test]
fn noise_sets_off_a_threshold_rule() {
    let desk = run("initial.N = 1\nrates.N = 0\nnoise.N = '0.5*N'
         rules = { high = { when = 'N > 1.2', set.N = 1 }, low = { when = 'N < 0.8', set.N = 1 } }
         analysis = { kind = 'trajectory', until = 20 }");
    let high = desk.table("events").only("rule", "high");
    assert!(high.rows.len() > 10 && high.numbers("N_before").iter().all(|&n| n > 1.2));
}

#[test]
fn what_has_no_meaning_under_noise_refuses_it() {
    refused(
        &format!("{LOGISTIC}analysis.kind = 'equilibria'"),
        &["cannot follow [noise]", "noise = false"],
    );
    let map = LOGISTIC.replace("rates", "next");
    refused(
        &format!("{map}analysis = {{ kind = 'trajectory', until = 5 }}"),
        &["[noise] is for flows"],
    );
}
