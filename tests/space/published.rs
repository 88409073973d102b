//! The bundled studies show what their publications describe in words.
//!
//! The publications print no numbers for these runs. Unless a test says otherwise, a number here pins
//! our own result.

use crate::harness::{Csv, Desk, close};

fn study(name: &str) -> Desk {
    let desk = Desk::new();
    desk.limiar(&["run", name, "--out", "out", "--no-figures"])
        .exits(0);
    desk
}

fn summary(name: &str) -> Csv {
    study(name).table("summary")
}

/// The standard deviation of a scenario's total over its last hundred steps, as a share of the mean.
fn wobble(desk: &Desk, scenario: &str, column: &str) -> f64 {
    let totals = desk
        .table("totals")
        .only("scenario", scenario)
        .numbers(column);
    let last = &totals[totals.len() - 100..];
    let mean = last.iter().sum::<f64>() / 100.0;
    (last.iter().map(|total| (total - mean).powi(2)).sum::<f64>() / 100.0).sqrt() / mean
}

// The scenarios of Mistro's studies are diffusion, prey taxis, predator taxis, and both.

#[test]
fn taxis_changes_a_turing_pattern() {
    let desk = study("taxis-turing");
    let summary = desk.table("summary");
    assert_eq!(
        summary.texts("pattern"),
        ["frozen", "frozen", "irregular", "frozen"]
    );
    let (prey, predators) = (summary.numbers("h_total"), summary.numbers("p_total"));
    assert!(
        [1, 3]
            .iter()
            .all(|&k| prey[k] > prey[0] && predators[k] < predators[0])
    );
    assert!(wobble(&desk, "predator taxis", "h_total") > 0.01);
    assert!(wobble(&desk, "diffusion", "h_total") < 0.001);
}

#[test]
fn taxis_helps_predators_in_chaos_unless_slow_prey_escape() {
    let means = summary("taxis-chaos").numbers("p_total_mean");
    assert!(
        [1, 3]
            .iter()
            .all(|&k| means[0] < means[k] && means[k] < means[2]),
        "{means:?}"
    );
    assert_eq!(summary("taxis-escape").texts("lost"), ["", "p", "", "p"]);
}

/// Against an independent computation with NumPy.
#[test]
fn turing_growth_rates() {
    let summary = summary("turing-dispersion");
    for (found, expected) in
        summary
            .numbers("growth")
            .into_iter()
            .zip([1.102873536, 1.113379627, 0.9943167695])
    {
        close(found, expected, 1e-8);
    }
    assert_eq!(summary.texts("unstable"), ["true", "true", "false"]);
}

#[test]
fn more_pesticide_costs_the_predators() {
    let thresholds = summary("pesticide-threshold");
    let (chemical, predators) = (
        thresholds.numbers("c_total_mean"),
        thresholds.numbers("p_total_mean"),
    );
    assert!(chemical.is_sorted_by(|a, b| a > b) && predators.is_sorted());
    assert_eq!(thresholds.texts("lost"), ["p", "", ""]);
    let windy = summary("pesticide-wind").numbers("p_total_mean");
    assert!(0.0 < windy[1] && windy[1] < 0.1 * windy[0], "{windy:?}");
    assert_eq!(summary("pesticide-selective").texts("lost"), ["", "p"]);
    assert_eq!(summary("pesticide-low-dose").texts("lost"), [""]);
}

#[test]
fn the_crystal_freezes_only_with_absorbing_edges() {
    let desk = study("nicholson-bailey-patterns");
    let summary = desk.table("summary");
    assert_eq!(
        summary.texts("pattern"),
        ["irregular", "frozen", "irregular", "irregular"]
    );
    assert!(summary.texts("lost").iter().all(|lost| lost.is_empty()));
    assert!((0.01..0.03).contains(&wobble(&desk, "crystal", "N_total")));
    assert!(wobble(&desk, "chaos", "N_total") > 0.1);
    assert_eq!(
        self::summary("nicholson-bailey-collapse").texts("pattern"),
        ["extinct"]
    );
}

#[test]
fn three_species_form_a_checkerboard_and_two_attractors_a_mosaic() {
    assert_eq!(
        summary("three-species-checkerboard").texts("pattern"),
        ["frozen", "uniform"]
    );
    let sedentary = summary("generalist-mosaic").only("case", "both sedentary");
    assert_eq!(sedentary.texts("pattern"), ["frozen"]);
    close(sedentary.number("n_min"), 0.0887, 0.01);
    close(sedentary.number("n_max"), 0.466, 0.02);
}
