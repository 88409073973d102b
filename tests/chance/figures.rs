//! The findings and figures of seasons, arrays, ensembles and nested drivers, and the worked example.

use crate::figures::{draw, drawn, file_names, shows, svg};
use crate::harness::{Csv, Desk, close};

/// Development that is complete 30.5 + (year − 2000) days after 1 May.
const SEASON: &str = r#"
calendar.start = { year = "year", month = 5, day = 1 }
parameters = { year = 2012, rate = 1 }
initial.D = 0
rates.D = "rate"
rules.hatch.when = "D >= 30.5 + year - 2000"
analysis = { kind = "trajectory", until = 120 }
"#;

/// A count that is the number of heads in 20 throws.
const THROWS: &str = r#"
parameters.p = 0.5
initial.N = 0
next.N = "N + binomial(1, p)"
analysis = { kind = "trajectory", until = 20 }
"#;

const STATISTICS: &str =
    "[ensemble]\nruns = 200\nstatistics = { heads = 'mean(N_final)', risk = 'mean(N_max > 13)' }\n";

const PLANE: &str = "analysis.kind = 'values'\nparameters = { a = 1, b = 1, c = 1 }\ndefine.R = '(a - 3)^2 + b*c'\n";

fn told(study: &str, findings: &[&str]) -> Desk {
    let desk = Desk::new();
    draw(&desk, study).says(findings);
    desk
}

/// The number of lines in a figure that have some colour of their own.
fn coloured_lines(desk: &Desk, name: &str) -> usize {
    let is_coloured = |line: &&str| line.starts_with("<polyline") && !line.contains("#000000");
    svg(desk, name).lines().filter(is_coloured).count()
}

#[test]
fn one_season_has_its_dates_in_figures_and_findings() {
    let figure =
        "[[figure]]\n[[figure]]\nname = 'own'\nx = 'date'\ny = 'D'\nx_lines = [2012-07-01]";
    let desk = told(
        &format!("{SEASON}{figure}"),
        &["The rule hatch fires once, on 12 Jun 2012 (t = 42.5)."],
    );
    for name in ["trajectory", "own"] {
        shows(
            &desk,
            name,
            &["Date", "1 May", "2012", "1 Aug", "hatch events"],
        );
    }
}

#[test]
fn all_of_forty_seasons_are_shown_against_dates() {
    let sweep = "sweep.year = { from = 1981, to = 2020, step = 1 }";
    let finding = "between 12 May (year = 1981) and 20 Jun (year = 2020), with a median of 1 Jun.";
    let desk = told(&format!("{SEASON}{sweep}"), &[finding]);
    shows(&desk, "trajectory", &["Date", "1 Jun", "Year"]);
    assert_eq!(coloured_lines(&desk, "trajectory"), 40);
    shows(&desk, "curves", &["Date of the first “hatch”", "1 Jun"]);
    shows(&desk, "events", &["Date", "1990"]);
    for name in ["trajectory", "curves", "events"] {
        assert!(!svg(&desk, name).contains("shown"), "{name}");
    }
}

#[test]
fn an_event_keeps_its_date_in_a_leap_year() {
    let study = SEASON
        .replace("month = 5", "month = 1")
        .replace("D >= 30.5 + year - 2000", "t >= date(4, 10) + 0.5");
    told(
        &format!("{study}sweep.year = [2011, 2012, 2013]"),
        &["fires once, on 10 Apr."],
    );
}

#[test]
fn a_study_without_a_calendar_keeps_its_default_figures() {
    let study = SEASON
        .replace("calendar.start", "# ")
        .replace("analysis =", "rules.hatch.set.D = 0\nanalysis =");
    let desk = drawn(&format!("{study}sweep.rate = [1, 2, 3]"));
    shows(&desk, "curves", &["Events"]);
    assert!(!svg(&desk, "curves").contains("hatch"));
}

#[test]
fn a_long_chain_is_a_total_and_a_heat_map_and_patches_are_lines() {
    let study = r#"
indices = { i = 60, patch = ["north", "south"] }
parameters.k = 6
initial = { "L[i]" = "if(i == 1, 100, 0)", "N[patch]" = 1 }
rates = { "L[1]" = "-k*L[1]", "L[i]" = "k*(L[i - 1] - L[i])", "N[patch]" = "-N[patch]" }
analysis = { kind = "trajectory", until = 1 }
"#;
    let desk = told(
        study,
        &[
            "L total ends at 100, and has mean 100.",
            "N_south ends at 0.36787",
        ],
    );
    shows(&desk, "trajectory", &["ΣL", "Nnorth", "Nsouth"]);
    assert_eq!(
        coloured_lines(&desk, "trajectory"),
        3 + 2,
        "three curves and two keys"
    );
    shows(&desk, "members", &["i", "60"]);
    let desk = drawn(&format!(
        "{study}sweep.k = [60, 70, 80]\n[[figure]]\n[[figure]]\nname = 'own'\ny = 'L'"
    ));
    shows(&desk, "curves", &["ΣLfinal"]);
    shows(&desk, "own", &["ΣL"]);
}

#[test]
fn a_single_run_under_chance_says_so() {
    let note = "This is one run of many that chance could give.";
    shows(&told(THROWS, &[note]), "trajectory", &[note]);
}

#[test]
fn an_ensemble_has_a_fan_a_histogram_and_errors() {
    let desk = told(
        &format!("{THROWS}{STATISTICS}"),
        &["Each statistic is of 200 runs; ± gives one standard error."],
    );
    shows(&desk, "fan", &["median", "50% of runs", "90% of runs"]);
    shows(&desk, "runs", &["Share of the runs (%)", "limit"]);
    let (summary, page) = (desk.table("summary"), desk.read("out/report.html"));
    let [heads, error] =
        ["heads", "heads_se"].map(|name| (100.0 * summary.number(name)).round() / 100.0);
    assert!(
        page.contains(&format!("heads is {heads} ± {error}.")),
        "{page}"
    );
    assert!(page.contains("in about 1 run of") && page.contains("an ensemble of 200 runs"));
}

#[test]
fn a_risk_of_nought_is_not_called_impossible() {
    let study = format!("{}{STATISTICS}", THROWS.replace("0.5", "0.01"));
    told(
        &study,
        &["in none of the 200 runs, which leaves room for a chance of up to 1.5%"],
    );
}

#[test]
fn a_mean_over_a_sweep_has_its_standard_error_and_is_drawn_again_alike() {
    let desk = drawn(&format!(
        "{THROWS}sweep.p = {{ from = 0.3, to = 0.7, points = 6 }}\n{STATISTICS}"
    ));
    shows(
        &desk,
        "curves",
        &[
            "± 1 standard error",
            "Mean Nfinal",
            "Share of runs with Nmax > 13",
        ],
    );
    let (figures, page) = (desk.files("out/figures"), desk.read("out/report.html"));
    desk.limiar(&["plot", "out"]).exits(0);
    for (shard, out) in [("1/2", "a"), ("2/2", "b")] {
        desk.limiar(&["run", "study.toml", "--out", out, "--shard", shard])
            .exits(0);
    }
    desk.limiar(&["merge", "a", "b", "--out", "merged"])
        .exits(0);
    for folder in ["out", "merged"] {
        assert!(
            desk.files(&format!("{folder}/figures")) == figures,
            "{folder}"
        );
        assert!(
            desk.read(&format!("{folder}/report.html")) == page,
            "{folder}"
        );
    }
}

#[test]
fn changes_are_told_and_make_a_threshold_curve() {
    let find = format!("{PLANE}find = {{ vary = {{ a = [0, 6] }}, where = 'R < 5' }}\n");
    let desk = told(
        &find,
        &["`R < 5` starts to hold at a = 1 and ceases to hold at a = 5."],
    );
    shows(&desk, "scan", &["limit", "change"]);
    let sweep = "sweep.b = { from = 1, to = 6.5, step = 0.5 }";
    let desk = told(
        &format!("{find}{sweep}"),
        &[
            "starts to hold at 8 of 12 points, where a runs from 1 to 2.293",
            "It does not change",
        ],
    );
    shows(&desk, "threshold", &["R < 5 above", "R < 5 below"]);
    assert_eq!(file_names(&desk).len(), 3);
}

#[test]
fn the_best_points_and_the_indices_are_drawn_over_a_sweep() {
    let sweep = format!("{PLANE}sweep.b = [1, 2, 3, 4, 5]\n");
    let search = "optimise = { vary = { a = [0, 6] }, minimise = 'R', subject_to = ['a >= b + 1.5'], evaluations = 400 }";
    let desk = told(
        &format!("{sweep}{search}"),
        &["the status is `infeasible`, at 1 of 5 points"],
    );
    shows(&desk, "best", &["a", "b", "R"]);
    let shares = "uncertainty = { vary = { a = [2, 4], c = [0, 0.5] }, samples = 64 }";
    let desk = told(
        &format!("{sweep}{shares}"),
        &["For R, the total share of the variance"],
    );
    shows(&desk, "indices", &["a", "c", "95% interval"]);
}

#[test]
fn a_heat_map_takes_contours() {
    let grid = format!(
        "{PLANE}sweep = {{ a = [1, 2, 3, 4], b = [1, 2, 3, 4] }}\n[[figure]]\nname = 'map'\nx = 'a'\n"
    );
    let map = format!("{grid}y = 'b'\nz = 'R'\ncontours = [3.25, '4.75*c', 99]");
    shows(
        &told(&map, &["`R` does not cross 99"]),
        "map",
        &["3.25", "4.75"],
    );
    crate::harness::refused(
        &format!("{grid}y = 'R'\ncontours = [1]"),
        &["`contours` need a heat map"],
    );
    crate::harness::refused(&map.replace("4.75*c", "2*d"), &["`d`"]);
}

#[test]
fn the_statistics_of_an_event_over_years_are_dates() {
    let years = "[ensemble]\nover.year = [2000, 2002, 2010]\nstatistics = { usual = 'median(hatch_first)', day = 'mean(hatch_first)' }";
    let desk = told(
        &format!("{SEASON}{years}"),
        &["usual is 2 Jun.", "day is 4 Jun ± 3.1 days."],
    );
    shows(&desk, "fan", &["Date", "1 Jun"]);
    shows(
        &desk,
        "runs",
        &["Year", "2004", "Date of the first “hatch”"],
    );
}

#[test]
fn runs_that_start_on_other_days_meet_on_one_axis_of_dates() {
    let study = SEASON
        .replace("month = 5", "month = 'month'")
        .replace("rate = 1", "rate = 1, month = 5");
    let desk = told(
        &format!("{study}sweep.month = [5, 7]"),
        &["between 12 Jun 2012 (month = 5) and 12 Aug 2012 (month = 7)"],
    );
    shows(&desk, "trajectory", &["1 May", "1 Oct"]);
    // The quantiles of such runs at one time have no date.
    shows(
        &drawn(&format!("{study}ensemble.over.month = [5, 7]")),
        "fan",
        &["Time, t"],
    );
}

#[test]
fn schedules_and_lattices_have_dates() {
    let start = "calendar.start = 2012-05-01\nparameters.u = 0\ninitial.N = 1\n";
    let schedule = "rates.N = '-u*N'\nanalysis = { kind = 'optimal-control', until = 35, controls.u = [0, 1], running_cost = 'N + u^2', intervals = 10 }";
    shows(
        &drawn(&format!("{start}{schedule}")),
        "control",
        &["Date", "8 May"],
    );
    let lattice =
        "next.N = '0.9*N'\nspace.size = [3, 3]\nanalysis = { kind = 'lattice', steps = 35 }";
    shows(
        &drawn(&format!("{start}{lattice}")),
        "totals",
        &["Date", "8 May"],
    );
}

#[test]
fn a_scenario_without_the_ensemble_is_told_of_as_one_run() {
    let scenarios = "[scenarios.one]\nensemble = false\n[scenarios.many]\nparameters.p = 0.6";
    let desk = told(
        &format!("{THROWS}{STATISTICS}{scenarios}"),
        &["many: heads is", "one: This is one run of many"],
    );
    shows(&desk, "fan", &["median"]);
}

#[test]
fn the_worked_example_takes_the_draws_of_its_fit() {
    let desk = Desk::new();
    desk.limiar(&["run", "aphid-fit", "--out", "out", "--no-figures"])
        .exits(0);
    desk.limiar(&["new", "aphid-threshold"]).exits(0);
    let (made, bundled) = (
        desk.table("draws"),
        Csv::read(&desk.path("aphid-draws.csv")),
    );
    assert_eq!(
        (&made.header, made.rows.len()),
        (&bundled.header, bundled.rows.len())
    );
    for column in &made.header {
        for (found, expected) in made
            .numbers(column)
            .into_iter()
            .zip(bundled.numbers(column))
        {
            close(found, expected, 1e-4);
        }
    }
}

#[test]
fn the_worked_example_tells_of_the_cheapest_threshold_that_is_safe_enough() {
    let desk = Desk::new();
    let small = [
        "--set",
        "optimise.evaluations=24",
        "--set",
        "ensemble.over.year=[2003, 2004]",
    ];
    let run = desk
        .limiar(&[&["run", "aphid-threshold", "--out", "out"][..], &small].concat())
        .exits(0);
    let (best, runs, trials) = (desk.table("best"), desk.table("runs"), desk.table("trials"));
    let over = runs
        .numbers("N_max")
        .into_iter()
        .filter(|&peak| peak > 500.0)
        .count();
    assert!(over <= 10 && runs.rows.len() == 100);
    close(best.number("risk"), over as f64 / 100.0, 1e-12);
    close(
        best.number("expected"),
        runs.numbers("cost").iter().sum::<f64>() / 100.0,
        1e-12,
    );
    let mut tried = trials
        .numbers("expected")
        .into_iter()
        .zip(trials.numbers("risk"));
    assert!(tried.all(|(cost, risk)| cost >= best.number("expected") || risk > 0.1));
    let threshold = best.number("threshold");
    run.says(&[
        &format!("The best choice found is threshold = {threshold} aphids per plant"),
        "N_max > limit in",
    ]);
    shows(
        &desk,
        "choice",
        &[
            "Expected cost (per ha)",
            "best choice",
            "limit",
            "± 1 standard error",
        ],
    );
}

#[test]
fn a_total_can_be_asked_of_a_table_without_rows() {
    let desk = Desk::new();
    let study = "indices.i = 12\nparameters.k = 1\ninitial.'L[i]' = 1\nrates.'L[i]' = '-k*L[i]'\nanalysis = { kind = 'trajectory', until = 1 }\n";
    let search = "find = { vary.k = [1, 2], where = 'L_1_final > 9' }\n";
    let figure = "[[figure]]\n[[figure]]\ntable = 'trajectory'\ny = 'L'";
    desk.write("study.toml", format!("{study}{search}{figure}"));
    desk.limiar(&["run", "study.toml", "--out", "out"])
        .exits(1)
        .says(&["No change was found", "a panel has no values"]);
}
