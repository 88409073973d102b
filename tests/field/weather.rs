//! `[calendar]` and `[inputs]`, from a study's files to its tables.

use std::fs;

use crate::harness::{Desk, close, refused};

/// Ten days from 28 April in each of 2011 to 2013. `maxt` is the year less 2000, times the row's
/// place among the ten, so from 1 May its sum over three days is 15 times that.
fn met() -> String {
    let mut text =
        "[weather.met.weather]\nlatitude = 42 (DECIMAL DEGREES)\nyear day maxt\n() () (oC)\n"
            .to_owned();
    for (year, first) in [(2011, 118), (2012, 119), (2013, 118)] {
        text.extend((0..10).map(|k| format!("{year} {} {}\n", first + k, (year - 2000) * (k + 1))));
    }
    text
}

const MODEL: &str = r#"
    calendar.start = { year = "year", month = 5, day = 1 }
    inputs.weather = { file = "site.met", time = ["year", "day"], columns = { tmax = "maxt" } }
    parameters.year = 2012
    initial.D = 0
    rates.D = "tmax"
"#;
const THREE_DAYS: &str = "\nanalysis = { kind = 'trajectory', until = 3, record_every = 1.5 }\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("site.met", met());
    desk
}

#[test]
fn a_year_without_weather_fails_alone() {
    let desk = desk();
    (desk
        .run(&format!(
            "{MODEL}{THREE_DAYS}sweep.year = [2011, 2012, 2014]"
        ))
        .exits(0))
    .says(&["no-data", "site.met"]);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["ok", "ok", "no-data"]);
    close(summary.numbers("D_final")[0], 165.0, 1e-12);
    close(summary.numbers("D_final")[1], 180.0, 1e-12);
}

#[test]
fn a_gap_stops_only_what_meets_it() {
    let desk = desk();
    desk.write("site.met", met().replace("2012 123 60\n", ""));
    let study = format!("{MODEL}{THREE_DAYS}");
    (desk.run(&study).exits(2)).says(&[
        "site.met: line 19",
        "gap of 1 row, from 2012-05-02",
        "gaps = 1",
    ]);
    desk.run(&format!("{study}sweep.year = [2011, 2012, 2013]"))
        .exits(0)
        .says(&["line 19"]);
    assert_eq!(
        desk.table("summary").texts("status"),
        ["ok", "no-data", "ok"]
    );
    desk.run(&study.replace("time =", "gaps = 1, time ="))
        .exits(0)
        .says(&["bridged"]);
    close(
        desk.table("summary").number("D_final"),
        12.0 * (4.0 + 4.0 + 6.0),
        1e-12,
    );
}

#[test]
fn tables_over_time_have_dates() {
    let desk = desk();
    let study = format!("{MODEL}{THREE_DAYS}rules.warm.when = 'D >= 63'\n");
    desk.run(&format!("{study}sweep.year = [2011, 2012]"))
        .exits(0);
    let rows = desk.table("trajectory");
    assert_eq!(rows.header, ["year", "t", "date", "D"]);
    let dates = [
        "2011-05-01",
        "2011-05-02 12:00:00",
        "2011-05-04",
        "2012-05-01",
    ];
    assert_eq!(rows.texts("date")[..4], dates);
    assert_eq!(desk.table("events").texts("date")[1], "2012-05-02 06:00:00");

    desk.run(&format!(
        "{study}[scenarios]\nplain = {{}}\nlater.calendar.start = 2013-05-02"
    ))
    .exits(0);
    assert_eq!(
        desk.table("trajectory")
            .only("scenario", "later")
            .texts("date")[0],
        "2013-05-02"
    );
    desk.run(&format!(
        "{study}define.date = {{ value = '7', record = true }}"
    ))
    .exits(0);
    assert_eq!(desk.table("trajectory").numbers("date"), [7.0; 3]);
}

#[test]
fn the_steps_of_a_lattice_have_dates_and_meet_gaps() {
    let desk = desk();
    let map = MODEL.replace("rates.D = \"tmax", "next.D = \"D + tmax");
    let study = format!("{map}space.size = [2, 2]\nanalysis = {{ kind = 'lattice', steps = 3 }}");
    desk.run(&study).exits(0);
    let last = desk.table("totals").only("date", "2012-05-04");
    assert_eq!(last.numbers("D_max"), [180.0]);
    assert_eq!(desk.table("fields").texts("date"), ["2012-05-04"; 4]);
    desk.write("site.met", met().replace("2012 123 60", "2012 123 NA"));
    desk.run(&study).exits(2).says(&["site.met: line 19"]);
}

#[test]
fn dates_may_be_swept_from_a_fixed_start() {
    let desk = Desk::new();
    let study = r#"
        calendar.start = 2012-02-27
        parameters.sprayed = 2012-02-28
        initial.x = 0
        next.x = "day_of_year"
        rules.spray.at = "sprayed"
        analysis = { kind = "trajectory", until = 2012-03-02 }
        sweep.sprayed = [2012-02-29, 2012-03-01]
    "#;
    assert!(
        !desk
            .run(study)
            .exits(0)
            .stderr
            .contains("looks like a date")
    );
    assert_eq!(
        desk.table("events").texts("date"),
        ["2012-02-29", "2012-03-01"]
    );
    assert_eq!(desk.table("summary").numbers("sprayed"), [2.0, 3.0]);
    assert_eq!(desk.table("summary").number("x_final"), 61.0);
}

#[test]
fn the_weather_travels_with_the_results() {
    let desk = Desk::new();
    desk.write("models/site.met", met());
    desk.write("models/crop.toml", MODEL);
    desk.write(
        "study.toml",
        format!("model = 'models/crop.toml'{THREE_DAYS}sweep.year = [2011, 2012, 2013]"),
    );
    desk.limiar(&["run", "study.toml", "--out", "single", "--no-figures"])
        .exits(0);
    fs::remove_dir_all(desk.path("models")).unwrap();
    for (part, out) in [("1/2", "a"), ("2/2", "b")] {
        desk.limiar(&["run", "single/manifest.json", "--shard", part, "--out", out])
            .exits(0);
    }
    desk.limiar(&["merge", "a", "b", "--out", "merged"])
        .exits(0);
    assert_eq!(
        desk.read("merged/trajectory.csv"),
        desk.read("single/trajectory.csv")
    );
    desk.limiar(&["plot", "single"]).exits(0);
    assert!(desk.path("single/figures").exists());
}

#[test]
fn values_read_inputs_and_histories_at_the_start() {
    let desk = desk();
    let study = r#"
        history.D = "10*t"
        define = { now = "tmax + D", before = "tmax(t - 2)", past = "D(t - 2)", day = "day_of_year" }
        analysis.kind = "values"
        sweep.year = [2011, 2010, 2012]
    "#;
    desk.run(&format!("{MODEL}{study}")).exits(0);
    assert_eq!(
        desk.table("summary").texts("status"),
        ["ok", "no-data", "ok"]
    );
    let summary = desk.table("summary").only("status", "ok");
    assert_eq!(summary.numbers("now"), [44.0, 48.0]);
    assert_eq!(summary.numbers("before"), [22.0, 24.0]);
    assert_eq!(summary.numbers("past"), [-20.0; 2]);
    assert_eq!(summary.numbers("day"), [121.0, 122.0]);
}

#[test]
fn an_optimal_schedule_follows_the_weather() {
    let desk = desk();
    let study = r#"
        parameters.u = 0
        analysis = { kind = "optimal-control", until = 3, controls.u = [0, inf], running_cost = "tmax*u^2", final_constraints = "D == 1" }
        sweep.year = [2010, 2012, 2014]
    "#;
    desk.run(&format!(
        "{}{study}",
        MODEL.replace("D = \"tmax\"", "D = \"u\"")
    ))
    .exits(0);
    let summary = desk.table("summary");
    assert_eq!(summary.texts("status"), ["no-data", "ok", "no-data"]);
    close(
        summary.numbers("cost")[1],
        12.0 / (1.0 / 4.0 + 1.0 / 5.0 + 1.0 / 6.0),
        1e-7,
    );
    assert_eq!(desk.table("control").texts("date")[100], "2012-05-02");
}

#[test]
fn mistakes_have_their_place() {
    let study = format!("{MODEL}{THREE_DAYS}");
    for (old, new, texts) in [
        (
            "calendar.start",
            "# ",
            &["study.toml:3", "no [calendar]", "start = 2011-04-28"][..],
        ),
        (
            "\"maxt\"",
            "\"max\"",
            &["site.met: line 3", "no column `max`", "`maxt`"],
        ),
        (
            "site.met",
            "site.net",
            &["cannot read `site.net`", "did you mean `site.met`"],
        ),
        (
            "time =",
            "between = 'line', time =",
            &["study.toml:3", "`linear`"],
        ),
        ("inputs.weather", "inputs", &["needs a name"]),
        (
            "year = \"year\", month = 5, day = 1",
            "year = 2011, month = 2, day = 29",
            &["study.toml:2", "no 29 February in 2011"],
        ),
        (
            "until = 3",
            "until = 'date(4, 31)'",
            &["study.toml:8", "no such date"],
        ),
    ] {
        desk().run(&study.replace(old, new)).exits(2).says(texts);
    }
    refused(&study, &["cannot read `site.met`"]);
    desk()
        .run(&format!("time_unit = 'weeks'{study}"))
        .exits(0)
        .says(&["t counts days"]);
}

/// Each day's degree-days by the midpoint rule over its sine, which shares nothing with the formula.
#[test]
fn the_bundled_forecast_agrees_with_a_sum_over_the_hours() {
    let desk = Desk::new();
    desk.limiar(&[
        "run",
        "emergence-forecast",
        "--set",
        "year=2012",
        "--out",
        "out",
        "--no-figures",
    ])
    .exits(0);
    let days = include_str!("../../studies/field/simulated-weather.csv").lines();
    let (mut sum, mut time) = (0.0, 0.0);
    let opens = 300.0 - 45.0 * 3.0_f64.ln();
    for day in days.skip_while(|day| !day.starts_with("2012-03-01")) {
        let ends = Vec::from_iter(day.split(',').filter_map(|cell| cell.parse::<f64>().ok()));
        let at = |k: i32| {
            ends[0]
                + (ends[1] - ends[0])
                    * (std::f64::consts::PI * (f64::from(k) + 0.5) / 4000.0)
                        .sin()
                        .powi(2)
        };
        let heat = (0..4000)
            .map(|k| at(k).clamp(10.0, 30.0) - 10.0)
            .sum::<f64>()
            / 4000.0;
        time += ((opens - sum) / heat).clamp(0.0, 1.0);
        sum += heat;
    }
    close(desk.table("summary").number("opens_first"), time, 1e-6);
}
