//! Inputs from tables.

use limiar_model::course::{Course, Fault, Point, Simulator};
use limiar_model::{Between, Model, Series, Symbol};
use limiar_ode::{Flow, Method, Solver};

use super::{everything, model, near, solvers, times};

/// 1 January 2001, as a day number.
const NEW_YEAR: f64 = 11_323.0;

/// A model that reads `T`, whose rows are a unit of time apart.
fn driven(text: &str, between: Between, values: &[f64]) -> Model {
    let table = "inputs.weather = { file = 'ames.csv', columns = { T = 'T' } }";
    let mut model = model(&format!("{table}\n{text}"));
    let first = model.calendar().map_or(0.0, |_| NEW_YEAR);
    let times = (0..values.len()).map(|day| first + day as f64).collect();
    let mut series = Series::new("ames.csv", times, values.to_vec(), between);
    series.is_dated = first > 0.0;
    model.attach("T", series);
    model
}

fn course(model: &Model, solver: &Solver, until: f64, times: &[f64]) -> Course {
    let parameters = model.defaults();
    Flow::new(model, solver, everything()).run_one(Point::new(&parameters, until).sampled(times))
}

#[test]
fn a_peak_of_one_row_is_not_skipped() {
    let mut values = [0.0; 101];
    values[61] = 6.0;
    let text = "initial = { D = 0, E = 0 }\nrates = { D = 'T', E = 'max(T - 3, 0)' }";
    for solver in solvers(7.3) {
        let held = course(&driven(text, Between::Held, &values), &solver, 101.0, &[]);
        near(&solver, &held.state, &[6.0, 3.0], 1e-12);
        let linear = course(&driven(text, Between::Linear, &values), &solver, 100.0, &[]);
        near(&solver, &linear.state, &[6.0, 1.5], 1e-9);
    }
}

#[test]
fn a_root_may_be_taken_of_a_line_that_leaves_zero_and_comes_back() {
    let text = "calendar.start = 2001-01-02\ninitial.x = 0\nrates.x = 'sqrt(T(t - 0.3))'";
    let model = driven(
        text,
        Between::Linear,
        &[0.0, 0.0, 3.7, 0.0, 0.0, 11.3, 0.0, 0.0],
    );
    let exact = (3.7_f64.sqrt() + 11.3_f64.sqrt()) * 4.0 / 3.0;
    for solver in [Method::Auto, Method::Stiff].map(Solver::new) {
        let course = course(&model, &solver, 6.0, &[]);
        assert_eq!(course.failure, None);
        near(&solver, &course.state, &[exact], 1e-5);
    }
}

#[test]
fn a_stiff_state_follows_a_line_in_long_steps() {
    let text = "initial.x = 1\nrates.x = '1e7*(T - x)'";
    let model = driven(text, Between::Linear, &[1.0, 3.0, 2.0]);
    for solver in [Method::Auto, Method::Stiff].map(Solver::new) {
        let course = course(&model, &solver, 2.0, &[0.5, 1.5]);
        near(&solver, &course.samples, &[2.0 - 2e-7, 2.5 + 1e-7], 2e-8);
        assert!(course.steps.tried < 1500, "{:?}", course.steps);
    }
}

#[test]
fn rules_held_values_records_and_starts_read_the_row_of_their_instant() {
    let text = "initial = { x = 'T', y = 0 }\nrates = { x = '0', y = 'seen' }
        held.seen = { value = 'T', every = 2 }
        define = { now = { value = 'T', record = true }, then = { value = 'T(t - 0.5)', record = true } }
        rules.hot = { when = 'T > 25', set = { x = 'x + T' } }
        rules.scout = { every = 1, when = 'T == 20' }";
    let model = driven(text, Between::Held, &[5.0, 10.0, 30.0, 20.0, 26.0, 27.0]);
    for solver in solvers(0.7) {
        let point = Point::new(&[], 6.0)
            .from(1.0)
            .sampled(&[1.0, 1.9, 2.0, 6.0]);
        let course = Flow::new(&model, &solver, everything()).run_one(point);
        assert_eq!(times(&course), [2.0, 3.0, 4.0]);
        let expected = [
            [10.0, 0.0, 10.0, 5.0],
            [10.0, 9.0, 10.0, 10.0],
            [40.0, 10.0, 30.0, 10.0],
            [66.0, 122.0, 27.0, 27.0],
        ];
        near(&solver, &course.samples, expected.as_flattened(), 1e-9);
    }
}

#[test]
fn a_crossing_is_found_along_a_line() {
    let text = "initial.x = 0\nrates.x = '0'\nrules.warm = { when = 'T > 15', set.x = 'x + T' }";
    let model = driven(text, Between::Linear, &[10.0, 30.0, 5.0, 15.0, 25.0]);
    for solver in solvers(0.7) {
        let course = course(&model, &solver, 4.0, &[]);
        near(&solver, &times(&course), &[0.25, 3.0], 1e-9);
        near(&solver, &course.state, &[30.0], 1e-9);
    }
}

#[test]
fn each_point_has_its_own_year_and_fails_alone() {
    let text = "parameters.year = 2001\ncalendar.start = { year = 'year', month = 12, day = 30 }
        initial = { D = 0, days = 0 }\nrates = { D = 'T', days = 'day_of_year' }";
    let mut values = Vec::from_iter((0..4 * 365).map(f64::from));
    values[2 * 365] = f64::NAN;
    let model = driven(text, Between::Held, &values);
    let years = [[2000.0], [2001.0], [2002.0], [2003.0], [2004.0]];
    let points = years.each_ref().map(|year| Point::new(year, 3.0));
    let courses = Flow::new(&model, &Solver::default(), everything()).run(&points);
    crate::all_close(&courses[1].state, &[3.0 * 364.0, 730.0], 1e-9);
    crate::all_close(&courses[3].state, &[3.0 * 1094.0, 730.0], 1e-9);
    let (table, rows) = (
        "the table `weather` (ames.csv)",
        "has rows from 2001-01-01 to 2004-12-30 only",
    );
    let gap = "has no value between 2002-12-31 and 2003-01-02";
    for (year, from, until, reason) in [
        (0, "2000-12-30", "2001-01-02", rows),
        (2, "2003-01-01", "2003-01-02", gap),
        (4, "2004-12-31", "2005-01-02", rows),
    ] {
        let failure = courses[year].failure.as_ref().unwrap();
        assert_eq!(failure.fault, Fault::NoData);
        assert_eq!(
            failure.message,
            format!("`T` is needed from {from} to {until}, but {table} {reason}")
        );
    }
}

#[test]
fn a_table_is_needed_only_while_it_is_read() {
    let start = "initial.x = 'T'\nrates.x = '1'";
    let solver = Solver::default();
    let found = course(
        &driven(start, Between::Held, &[2.0, 3.0]),
        &solver,
        9.0,
        &[],
    );
    near(&solver, &found.state, &[11.0], 1e-12);
    let fault = |text, between, until| {
        let failure = course(&driven(text, between, &[2.0, 3.0]), &solver, until, &[]).failure;
        failure.map(|failure| (failure.fault, failure.time))
    };
    let rate = "initial.x = 0\nrates.x = 'T'";
    assert_eq!(fault(rate, Between::Held, 2.0), None);
    assert_eq!(
        fault(rate, Between::Held, 2.001),
        Some((Fault::NoData, 2.0))
    );
    assert_eq!(fault(rate, Between::Linear, 1.0), None);
    assert_eq!(
        fault(rate, Between::Linear, 2.0),
        Some((Fault::NoData, 1.0))
    );
    let lagged = "initial.x = 'T(t - 1)'\nrates.x = '1'";
    assert_eq!(
        fault(lagged, Between::Held, 1.0),
        Some((Fault::NoData, 0.0))
    );
}

#[test]
fn hours_counted_from_a_day_number_meet_an_hourly_rule() {
    let text = "calendar.start = 2001-01-01\ninitial.x = 0\nrates.x = '0'
        rules.look = { every = '1/24', set.x = 'x + T' }";
    let mut model = driven(text, Between::Held, &[]);
    let hours = Vec::from_iter((0..100).map(f64::from));
    let times = hours.iter().map(|hour| NEW_YEAR + hour / 24.0).collect();
    let mut series = Series::new("logger.csv", times, hours, Between::Held);
    series.is_dated = true;
    model.attach("T", series);
    assert_eq!(
        course(&model, &Solver::default(), 4.0, &[]).state,
        [48.0 * 97.0]
    );
}

#[test]
fn tangents_pass_the_switches_that_an_input_throws() {
    let text = "parameters.base = 14\ninitial = { x = 1, y = 1 }
        rates = { x = 'if(T > base, 0.3, -0.1)*x', y = 'if(T > 6*x + 5, x, -0.2*y)' }
        rules.full = { when = 'x > base/12', set.y = 'y/2' }
        rules.hot = { when = 'T > 22', set.x = '0.9*x' }";
    let solver = Solver::default().with_tolerance(1e-11);
    for between in [Between::Held, Between::Linear] {
        let plain = driven(text, between, &[10.0, 20.0, 18.0, 8.0, 25.0, 12.0, 16.0]);
        let end = |model: &Model, base| {
            let flow = Flow::new(model, &solver, everything());
            flow.run_one(Point::new(&[base], 5.7)).state
        };
        let (low, high) = (end(&plain, 14.0 - 1e-4), end(&plain, 14.0 + 1e-4));
        let expected = [0, 1].map(|i| (high[i] - low[i]) / 2e-4);
        let tangents = end(&plain.with_tangents(&[Symbol::Parameter(0)]), 14.0);
        near(&solver, &tangents[2..4], &expected, 1e-6);
    }
    let lagged = "parameters = { r = 1, lag = 0 }\ninitial.x = 0\nrates.x = 'r*T(t - lag)'";
    let lagged = driven(lagged, Between::Held, &[1.0, 2.0]);
    assert_eq!(
        [0, 1].map(|q| lagged.has_tangents(&[Symbol::Parameter(q)])),
        [true, false]
    );
}
