//! The variational equations of treated maps, against differences.

use limiar_maps::Map;
use limiar_model::course::{Point, Simulator, Watch};
use limiar_model::{Model, Symbol, random};

/// What a random model may have: a table, and a further term of the host's growth.
const FEATURES: [(&str, &str); 5] = [
    ("rules.release = { every = 3, set = { y = 'y + q*x' } }", ""),
    (
        "rules.cull = { at = [0, 4], set = { x = 'q*x', y = 'y + x' } }",
        "",
    ),
    (
        "rules.spray = { when = 'x > ET', set = { x = 'x*q + 0.1*ET' } }",
        "",
    ),
    (
        "held.seen = { value = 'x*q + 0.5*seen + dose', every = 2 }\n\
      held.dose = { value = '0.2*seen*y', every = 3 }",
        " - 0.3*dose",
    ),
    ("", " - if(y > q, 0.2*y, 0) - 0.1*max(x - ET, 0)"),
];

#[test]
fn tangents_agree_with_differences_on_random_treated_maps() {
    const STEP: f64 = 1e-6;
    let directions = Vec::from_iter(
        (0..3)
            .map(Symbol::Parameter)
            .chain((0..2).map(Symbol::State)),
    );
    // The bits of the seed choose the features, so every set of them is met.
    for seed in 0..32u64 {
        let draw = |k: u64, low: f64| low * (1.0 + random::uniform(seed, &[k]));
        let chosen = (0..).zip(FEATURES).filter(|(k, _)| seed >> k & 1 == 1);
        let (tables, terms): (Vec<&str>, String) = chosen.map(|(_, feature)| feature).unzip();
        let model = Model::from_toml(&format!(
            "parameters = {{ r = {}, q = {}, ET = {} }}\ninitial = {{ x = '0.3*r', y = 0.4 }}\n\
             next = {{ x = 'x*exp(r*(1 - x) - 0.3*y{terms})', y = 'x*(1 - exp(-y))' }}\n{}",
            draw(0, 1.0),
            draw(1, 0.4),
            draw(2, 0.5),
            tables.join("\n")
        ))
        .unwrap();
        let (plain, values) = (Map::new(&model, Watch::default()), model.defaults());
        let tangents = Map::new(&model.with_tangents(&directions), Watch::default());
        let found = tangents.run_one(Point::new(&values, 10.0)).state;
        for (k, by) in directions.iter().enumerate() {
            let moved = |step: f64| {
                let mut values = values.clone();
                values
                    .get_mut(k)
                    .into_iter()
                    .for_each(|value| *value += step);
                let mut start = model.start(&values);
                k.checked_sub(3).into_iter().for_each(|i| start[i] += step);
                plain.run_one(Point::new(&values, 10.0).start(&start)).state
            };
            let (above, below) = (moved(STEP), moved(-STEP));
            for i in 0..2 {
                let (found, expected) =
                    (found[2 * (k + 1) + i], (above[i] - below[i]) / (2.0 * STEP));
                assert!(
                    (found - expected).abs() < 1e-7 * (1.0 + expected.abs()),
                    "seed {seed}, state {i} by {by:?}: {found} for {expected}"
                );
            }
        }
    }
}
