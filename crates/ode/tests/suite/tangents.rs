//! The variational equations of treated flows, against differences and known multipliers.

use limiar_model::course::{Course, Point, Simulator, Watch};
use limiar_model::{Model, Symbol, random};
use limiar_ode::{Flow, Solver};

use crate::assert_close;

fn flow(model: &Model, watch: Watch) -> Flow {
    Flow::new(model, &Solver::default().with_tolerance(1e-12), watch)
}

/// What a random model may have: a table, or a further term of the prey's rate.
const FEATURES: [(&str, &str); 10] = [
    (
        "rules.release = { every = 'T', set = { y = 'y + q*x + 0.01*t' } }",
        "",
    ),
    (
        "rules.cull = { at = ['T/2', 'T + q', 2.9], when = 'y > 0', set = { x = '0.8*x' } }",
        "",
    ),
    (
        "rules.spray = { when = 'x > ET + 0.1*y', set = { x = 'x*q', y = 'y*0.9' } }",
        "",
    ),
    // The second of these two is set off by the first.
    (
        "rules.alarm = { when = 'y > ET and t > 1', set = { z = 'z + 3' } }\n\
      rules.trap = { when = 'z > 2.5', set = { z = 0, y = 'y/2' } }",
        "",
    ),
    (
        "held.seen = { value = 'x*q + 0.5*seen + 0.1*t', every = '0.7*T' }\n\
      held.dose = { value = 'seen*y', every = 0.9 }",
        " - 0.1*dose*x",
    ),
    (
        "held.scouted = { value = 'x', every = 'T/3' }\n\
      rules.feed = { when = 'scouted > ET', set = { y = 'y + 0.2*x' } }",
        "",
    ),
    ("", " + if(y > ET, 0.3*x, 0) + if(y <= ET, 0.1, 0)"),
    ("", " - if(mod(t, T + 0.1) < q, 0.4*x, 0)"),
    ("", " + 0.1*floor(3*y) + if(t > 2*T + 0.3, -0.2*x, 0)"),
    ("", " - 0.2*max(x - ET, 0) + 0.1*abs(y - 1)"),
];

/// A predator and its prey, with the features whose bits are set.
fn random_model(seed: u64, features: u64) -> Model {
    let draw = |k: u64, low: f64| low * (1.0 + 0.4 * random::uniform(seed, &[k]));
    let chosen = (0..).zip(FEATURES).filter(|(k, _)| features >> k & 1 == 1);
    let (tables, terms): (Vec<&str>, String) = chosen.map(|(_, feature)| feature).unzip();
    let text = format!(
        "parameters = {{ r = {}, T = {}, q = {}, ET = {} }}\n\
         initial = {{ x = '0.3*r', y = {}, z = 0.5 }}\n\
         rates = {{ x = 'x*(r - y){terms}', y = 'y*(0.8*x - 0.4)', z = '0.1*(x - z)' }}\n{}",
        draw(0, 1.1),
        draw(1, 1.2),
        draw(2, 0.5),
        draw(3, 0.8),
        draw(4, 0.5),
        tables.join("\n")
    );
    Model::from_toml(&text).unwrap()
}

#[test]
fn tangents_agree_with_differences_on_random_treated_flows() {
    const STEP: f64 = 1e-6;
    let directions = Vec::from_iter(
        (0..4)
            .map(Symbol::Parameter)
            .chain((0..3).map(Symbol::State)),
    );
    let mut fired = std::collections::BTreeSet::new();
    for seed in 0..30 {
        let mixed =
            random::bits(seed, &[9]) & (random::bits(seed, &[10]) | random::bits(seed, &[11]));
        let model = random_model(seed, if seed < 10 { 1 << seed } else { mixed });
        let (plain, values) = (flow(&model, Watch::default()), model.defaults());
        let point = Point::new(&values, 7.0);
        let all = flow(&model.with_tangents(&directions), Watch::default()).run_one(point);
        assert_eq!(all.failure, None, "seed {seed}");
        let rules = model.rules().iter().zip(&all.firings);
        fired.extend(
            rules
                .filter(|rule| *rule.1 > 0)
                .map(|rule| rule.0.name.clone()),
        );

        let chosen = flow(&model.with_chosen_tangent(), Watch::default());
        for (k, &by) in directions.iter().enumerate() {
            let moved = |step: f64| {
                let mut values = values.clone();
                values
                    .get_mut(k)
                    .into_iter()
                    .for_each(|value| *value += step);
                let mut start = model.start(&values);
                k.checked_sub(4).into_iter().for_each(|i| start[i] += step);
                (
                    plain.run_one(Point::new(&values, 7.0).start(&start)).state,
                    start,
                )
            };
            let ((above, high), (below, low)) = (moved(STEP), moved(-STEP));
            let mut start = model.start(&values);
            start.extend((0..3).map(|i| (high[i] - low[i]) / (2.0 * STEP)));
            start.push(if k < 4 { k as f64 } else { -1.0 });
            let one = chosen.run_one(point.start(&start)).state;
            for i in 0..3 {
                let expected = (above[i] - below[i]) / (2.0 * STEP);
                for found in [all.state[3 * (k + 1) + i], one[3 + i]] {
                    assert!(
                        (found - expected).abs() < 1e-5 * (1.0 + expected.abs()),
                        "seed {seed}, state {i} by {by:?}: {found} for {expected}"
                    );
                }
            }
        }
    }
    assert_eq!(fired.len(), 6, "only {fired:?} fired");
}

/// A run from `start` with a tangent for each state.
fn disturbed(model: &Model, start: &[f64], until: f64) -> Course {
    let n = start.len();
    let model = model.with_tangents(&Vec::from_iter((0..n).map(Symbol::State)));
    let identity = (0..n * n).map(|at| f64::from(at / n == at % n));
    let (start, values) = (
        Vec::from_iter(start.iter().copied().chain(identity)),
        model.defaults(),
    );
    flow(&model, Watch::default().events()).run_one(Point::new(&values, until).start(&start))
}

/// The real eigenvalues of the 2 × 2 matrix that follows two states, the lesser first.
fn multipliers(record: &[f64]) -> [f64; 2] {
    let half = (record[2] + record[5]) / 2.0;
    let root = (half * half - record[2] * record[5] + record[3] * record[4]).sqrt();
    [half - root, half + root]
}

#[test]
fn a_calendar_has_its_multipliers() {
    let model = Model::from_toml(
        "initial = { x = 1, y = 1 }
         rates = { x = 'x*(8 - 5*x) - x*y/(1 + x)', y = '0.95*x*y/(1 + x) - 0.2*y' }
         rules.treat = { every = 6, set = { x = '0.8*x', y = '0.95*y + 4' } }",
    )
    .unwrap();
    let found = multipliers(&disturbed(&model, &[0.68543797, 10.5078274], 6.0).state);
    assert_close(found[0], -0.9067569, 1e-6);
    assert_close(found[1], -0.1518086, 1e-6);

    // Without the pest, the predator decays between releases and the multiplier has a closed form.
    let decay = (-1.2f64).exp();
    let released = 4.0 / (1.0 - 0.95 * decay);
    let expected = 0.8 * (48.0 - released * (1.0 - decay) / 0.2).exp();
    assert_close(
        disturbed(&model, &[0.0, released], 6.0).state[2],
        expected,
        1e-9,
    );
}

#[test]
fn a_threshold_has_its_multipliers() {
    for (release, after, expected, period) in [
        (0.5, 1.9521376, 0.5461584, 1.3642619),
        (3.5, 5.0174549, -0.2804910, 3.8052679),
    ] {
        let model = Model::from_toml(&format!(
            "initial = {{ x = 1, y = 1 }}
             rates = {{ x = 'x*(1 - 0.3*y)', y = 'y*(0.3*x - 0.6)' }}
             rules.treat = {{ when = 'x >= 1.8', set = {{ x = 'x/2', y = 'y + {release}' }} }}"
        ))
        .unwrap();
        let event = disturbed(&model, &[0.9, after], 1.1 * period)
            .events
            .remove(0);
        assert_close(event.time, period, 1e-6);
        let [across, along] = multipliers(&event.after);
        assert_close(across, expected, 1e-6);
        assert_close(along, 1.0, 1e-6);
    }
}

#[test]
fn the_built_in_crossing_model_has_its_multiplier() {
    let model = Model::builtin("pest-crossing").unwrap();
    let settled =
        flow(&model, Watch::default().events()).run_one(Point::new(&model.defaults(), 400.0));
    let start = &settled.events.last().unwrap().after[..3];
    let event = disturbed(&model, start, 5.0).events.remove(0);
    assert_close(event.time, 4.1668852, 1e-7);
    let matrix = nalgebra::Matrix3::from_column_slice(&event.after[3..12]);
    let mut sizes = Vec::from_iter(
        matrix
            .complex_eigenvalues()
            .iter()
            .map(|z| z.re.hypot(z.im)),
    );
    sizes.sort_by(f64::total_cmp);
    assert_close(sizes[2], 1.0, 1e-7);
    assert_close(sizes[1], 0.4959057, 1e-6);
}
