use limiar_maps::Map;
use limiar_model::Model;
use limiar_model::course::{Course, Fault, Point, Regime, Simulator, Watch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{close, model};

const COUNTER: &str = "initial = { x = 0 }\nnext = { x = 'x + 1' }\n";

fn everything() -> Watch {
    Watch::default().statistics().samples().events()
}

fn run(text: &str, until: usize) -> Course {
    let (model, times) = (model(text), Vec::from_iter((0..=until).map(|t| t as f64)));
    let values = model.defaults();
    Map::new(&model, everything()).run_one(Point::new(&values, until as f64).sampled(&times))
}

fn event_times(course: &Course) -> Vec<f64> {
    course.events.iter().map(|event| event.time).collect()
}

#[test]
fn beverton_holt_follows_its_solution() {
    let course = run(
        "model = 'beverton-holt'\nparameters = { lambda = 1.3, k = 5 }\ninitial = { n = 0.1 }",
        40,
    );
    assert_eq!(course.samples.len(), 41);
    for (t, &n) in course.samples.iter().enumerate() {
        close(n, 5.0 / (1.0 + 49.0 * 1.3f64.powi(-(t as i32))), 1e-13);
    }
    assert_eq!((course.min[0], course.max[0]), (0.1, course.state[0]));
}

#[test]
fn equations_read_the_old_time_and_rules_the_new() {
    let text = "initial = { x = 0, y = 0 }\nnext = { x = 't', y = 'y' }\nrules.r = { every = 1, set = { y = 't' } }";
    assert_eq!(run(text, 3).state, [2.0, 3.0]);
}

#[test]
fn a_rule_with_only_a_condition_applies_whenever_it_holds() {
    let course = run(
        &format!("{COUNTER}rules.r = {{ when = 'x >= 0', set = {{ x = '2*x' }} }}"),
        3,
    );
    assert_eq!(course.samples, [0.0, 2.0, 6.0, 14.0]);
    assert_eq!(
        (&course.events[1].before[..], &course.events[1].after[..]),
        (&[3.0][..], &[6.0][..])
    );
}

#[test]
fn schedules_keep_to_their_times() {
    let times = |rule: &str| {
        event_times(&run(
            &format!("{COUNTER}rules.r = {{ {rule}, set = {{ x = 0 }} }}"),
            12,
        ))
    };
    assert_eq!(times("every = 4"), [4.0, 8.0, 12.0]);
    assert_eq!(times("every = '0.1*30', start = 3.5, stop = 9"), [6.0, 9.0]);
    assert_eq!(times("at = [7, 0, 7, 8, 30, -2]"), [0.0, 7.0, 8.0]);
    assert_eq!(
        times("at = [1, 5, 6, 9], start = 2, stop = 8, when = 'x > 1'"),
        [5.0]
    );
    assert_eq!(times("when = 'x > 0', start = 10.5"), [11.0, 12.0]);
}

#[test]
fn rules_apply_in_order_and_a_set_reads_the_values_from_before() {
    let text = "initial = { x = 1, y = 2 }\nnext = { x = 'x', y = 'y' }
        rules.swap = { at = [1], set = { x = 'y', y = 'x' } }
        rules.grow = { when = 'x == 2', set = { x = '10*x' } }";
    assert_eq!(run(text, 2).state, [20.0, 1.0]);
}

#[test]
fn a_held_value_stays_between_readings() {
    let text = "initial = { x = 1 }\nnext = { x = 'x + h' }\nheld.h = { value = 'x', every = 2 }
        define.seen = { value = 'h', record = true }";
    assert_eq!(
        run(text, 4).samples,
        [1.0, 1.0, 2.0, 1.0, 3.0, 3.0, 6.0, 3.0, 9.0, 9.0]
    );
}

#[test]
fn statistics_follow_the_transient_and_see_both_sides_of_a_rule() {
    let model = model(
        "initial = { x = -9 }\nnext = { x = 'x + 1' }\nrules.r = { when = 'x >= 4', set = { x = 0 } }",
    );
    let map = Map::new(&model, everything().campaigns(0));
    let course = map.run_one(Point::new(&[], 60.0).transient(20.0));
    assert_eq!(
        (course.min[0], course.max[0], course.mean[0]),
        (0.0, 4.0, 1.5)
    );
    let tally = course.campaigns.unwrap();
    assert_eq!(
        (tally.treatments, tally.interval(), tally.applications()),
        (10, Some(4.0), Some(1.0))
    );
}

#[test]
fn consecutive_treatments_are_one_campaign() {
    let model = model(&format!(
        "parameters = {{ n = 6 }}\n{COUNTER}rules.r = {{ every = 2, when = 'mod(x, 20) < n', set = {{ x = 'x' }} }}"
    ));
    let map = Map::new(&model, Watch::default().campaigns(0));
    let tally = |n: f64| {
        map.run_one(Point::new(&[n], 200.0).transient(41.0))
            .campaigns
            .unwrap()
    };
    assert_eq!(
        (tally(6.0).interval(), tally(6.0).applications()),
        (Some(20.0), Some(3.0))
    );
    assert_eq!(tally(20.0).regime(), Regime::Continuous);
    assert_eq!(tally(0.0).regime(), Regime::None);
}

#[test]
fn failures_name_the_state_and_keep_what_came_before() {
    let fails = |text: &str, fault: Fault, words: &str| {
        let course = run(text, 5000);
        let failure = course.failure.clone().unwrap();
        assert!(
            failure.fault == fault && failure.message.contains(words),
            "{failure:?}"
        );
        assert!(course.mean.is_empty());
        course
    };
    let course = fails(
        "initial = { x = 2 }\nnext = { x = 'log(x)' }",
        Fault::NotANumber,
        "`x` is not a number at t = 3",
    );
    assert_eq!((course.time, course.samples.len()), (2.0, 3));
    fails(
        "initial = { x = 2 }\nnext = { x = 'x^2 - x^2/2 + x' }",
        Fault::Overflow,
        "`x` grows without bound",
    );
    fails(
        "initial = { x = 'log(-1)' }\nnext = { x = 'x' }",
        Fault::NotANumber,
        "starting value",
    );
    let rule = |rule: &str| format!("{COUNTER}rules.r = {{ {rule}, set = {{ x = '1/(x - 3)' }} }}");
    assert!(
        fails(&rule("every = 3"), Fault::Overflow, "the rule `r`")
            .events
            .is_empty()
    );
    fails(
        &rule("every = 2.5"),
        Fault::Invalid,
        "whole number of steps",
    );
    fails(&rule("at = [0.5]"), Fault::Invalid, "whole numbers");
}

#[test]
fn a_state_that_dies_out_reaches_zero() {
    assert_eq!(
        run("initial = { x = 1 }\nnext = { x = '0.7*x' }", 2500).state,
        [0.0]
    );
}

#[test]
fn a_run_in_two_pieces_is_the_whole_run() {
    let model = model(
        "model = 'ricker'\nrules.r = { at = [5, 6], set = { x = 'x/3' } }\nrules.s = { every = 5, set = { x = 'x + 1' } }",
    );
    let (map, values) = (Map::new(&model, Watch::default()), model.defaults());
    let half = map.run_one(Point::new(&values, 5.0)).state;
    let rest = map.run_one(Point::new(&values, 12.0).continuing(&half, 5.0));
    assert_eq!(rest.state, map.run_one(Point::new(&values, 12.0)).state);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_point_does_not_depend_on_its_block(cases in prop::collection::vec((2.5..4.3, 1..300u32), 1..150)) {
        let model = Model::from_toml("model = 'logistic'\nrules.r = { every = 3, when = 'x > 0.8', set = { x = 'x - 0.1' } }").unwrap();
        let map = Map::new(&model, everything().campaigns(0));
        let values = Vec::from_iter(cases.iter().map(|case| [case.0]));
        let points = Vec::from_iter(values.iter().zip(&cases).map(|(r, case)| {
            Point::new(r, f64::from(case.1)).transient(f64::from(case.1 / 2)).sampled(&[1.0, 50.0, 51.0])
        }));
        for (course, point) in map.run(&points).into_iter().zip(points) {
            let mut x = model.start(point.parameters)[0];
            for t in 1..=course.time as u32 {
                x = point.parameters[0] * x * (1.0 - x);
                x -= if t % 3 == 0 && x > 0.8 { 0.1 } else { 0.0 };
            }
            prop_assert_eq!(course.state[0], x);
            prop_assert_eq!(course, map.run_one(point));
        }
    }
}

#[test]
fn a_list_of_events_that_would_fill_the_memory_ends_the_run() {
    let model = model("initial.x = 1\nnext.x = 'x'\nrules.look.every = 1");
    let course = Map::new(&model, Watch::default().events()).run_one(Point::new(&[], 1e9));
    let failure = course.failure.unwrap();
    assert_eq!(
        (failure.fault.status(), failure.time),
        ("too-many-steps", 2e6)
    );
    assert!(failure.message.contains("`look`") && failure.message.contains("record = false"));
}
