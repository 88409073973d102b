//! Inputs and delays in maps.

use limiar_maps::Map;
use limiar_model::course::{Fault, Point, Simulator, Watch};
use limiar_model::{Between, Model, Series};

use crate::model;

fn driven(text: &str, between: Between) -> Model {
    let mut model = model(&format!(
        "inputs.w = {{ file = 'w.csv', columns = {{ T = 'T' }} }}\n{text}"
    ));
    model.attach(
        "T",
        Series::new("w.csv", vec![0.0, 2.0, 4.0], vec![1.0, 5.0, 3.0], between),
    );
    model
}

#[test]
fn a_step_reads_the_input_of_its_start_and_a_rule_that_of_its_end() {
    let text = "initial = { x = 'T', y = 0 }\nnext = { x = 'x + T', y = 'y' }
        rules.count = { every = 1, set.y = 'y + T' }\ndefine.now = { value = 'T', record = true }";
    let run = |between| {
        let map = Map::new(&driven(text, between), Watch::default().samples());
        map.run_one(Point::new(&[], 4.0).sampled(&[1.0, 4.0]))
            .samples
    };
    assert_eq!(run(Between::Held), [2.0, 1.0, 1.0, 13.0, 14.0, 3.0]);
    assert_eq!(run(Between::Linear), [2.0, 3.0, 3.0, 14.0, 15.0, 3.0]);
}

#[test]
fn a_map_stops_where_its_table_does() {
    for (between, more, last) in [
        (Between::Held, "", 6.0),
        (Between::Linear, "", 5.0),
        (Between::Linear, "rules.hot.when = 'T > 9'", 4.0),
    ] {
        let text = format!("initial.x = 0\nnext.x = 'x + T'\n{more}");
        let map = Map::new(&driven(&text, between), Watch::default());
        let courses = map.run(&[last, last + 1.0].map(|until| Point::new(&[], until)));
        assert_eq!(courses[0].failure, None);
        assert_eq!(courses[1].failure.as_ref().unwrap().fault, Fault::NoData);
    }
}

#[test]
fn delays_agree_with_a_plain_loop() {
    let text = "parameters.d = 1\ninitial.N = 0.5\nhistory.N = '0.3 - 0.001*t'
        next.N = 'N + 0.02*N*(1 - N(t - d)) + 0.001*seen(t - 2)'
        held.seen = { value = 'N(t - 1)', every = 4 }
        rules.cut = { every = 3, set.N = 'N - 0.01*N(t - d)' }";
    let delays = Vec::from_iter((0..70).map(|d| [f64::from(d)]));
    let points = Vec::from_iter(delays.iter().map(|d| Point::new(d, 400.0)));
    let courses = Map::new(&model(text), Watch::default()).run(&points);
    for (d, course) in courses.iter().enumerate() {
        let (mut n, mut seen) = (vec![0.5], vec![0.3 + 0.001]);
        for t in 0..400_usize {
            let past = |n: &[f64], t: usize| match t.checked_sub(d) {
                Some(then) => n[then],
                None => 0.3 - 0.001 * (t as f64 - d as f64),
            };
            n.push(n[t] + 0.02 * n[t] * (1.0 - past(&n, t)) + 0.001 * seen[t.saturating_sub(2)]);
            if (t + 1) % 3 == 0 {
                n[t + 1] -= 0.01 * past(&n, t + 1);
            }
            seen.push(if (t + 1) % 4 == 0 { n[t] } else { seen[t] });
        }
        assert_eq!(course.state, [n[400]], "{d}");
    }
}

#[test]
fn a_delay_must_be_whole() {
    let map = Map::new(
        &model("parameters.d = 1\ninitial.N = 1\nnext.N = 'N(t - d)'"),
        Watch::default(),
    );
    let message = map
        .run_one(Point::new(&[1.5], 3.0))
        .failure
        .unwrap()
        .message;
    assert_eq!(
        message,
        "the delay of `N` comes to 1.5, but must be a whole number of steps, 0 or more"
    );
}
