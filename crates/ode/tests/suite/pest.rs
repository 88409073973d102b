//! The pest model's closed forms, against an independent computation and the general machinery.

use limiar_model::random::uniform;
use limiar_model::{Model, Tape};
use limiar_ode::pest::{Outcome, Pest};
use limiar_stability::{BifurcationKind, Region, Scan, System};

use crate::assert_close;

/// Set A with each parameter scaled at random, and `a` from 0.2 to 40.
fn drawn(model: &Model, seed: u64) -> Vec<f64> {
    let scale = |(i, value): (usize, &f64)| value * 4_f64.powf(uniform(seed, &[i as u64]) - 0.5);
    let mut values: Vec<f64> = model.defaults().iter().enumerate().map(scale).collect();
    values[0] = 0.2 * 200_f64.powf(uniform(seed, &[9]));
    values
}

#[test]
fn sets_a_and_b() {
    let sets = [
        (
            Pest::SET_A,
            [3.62962963, 1.183333333, -5.717868339, 1.466666667],
        ),
        (
            Pest::SET_B,
            [14.51851852, 1.763285024, 1.074610516, 21.06666667],
        ),
    ];
    for (pest, expected) in sets {
        let found = [pest.r0(), pest.r1(), pest.r2(), pest.e2().unwrap().p];
        (0..4).for_each(|k| assert_close(found[k], expected[k], 1e-9));
    }
    let hopf = Pest {
        a: 7.098996498,
        ..Pest::SET_A
    };
    assert_close(hopf.r2(), 1.0, 1e-9);
    assert_close(hopf.liu().unwrap().frequency().unwrap(), 0.1921335109, 1e-9);
}

#[test]
fn closed_forms_agree_with_the_search() {
    let model = Model::builtin("pest").unwrap();
    let system = System::new(&model).unwrap();
    let numbers = Tape::new(
        model.graph(),
        &["R0", "R1", "R2"].map(|name| model.definition(name).unwrap().value),
    );
    let mut outcomes = [0; 4];
    for seed in 0..150 {
        let values = drawn(&model, seed);
        let pest = Pest::of(&model, &values).unwrap();
        let defined = numbers.values(&model.inputs(&[], &values, 0.0));
        (0..3).for_each(|k| assert_close([pest.r0(), pest.r1(), pest.r2()][k], defined[k], 1e-10));

        let found = system.equilibria(&values, &Region::default()).points;
        let expected: Vec<[f64; 3]> = [Some(pest.e0()), pest.e1(), pest.e2()]
            .into_iter()
            .flatten()
            .map(Into::into)
            .collect();
        assert_eq!(found.len(), expected.len(), "{pest:?}");
        for (k, (point, state)) in found.iter().zip(expected).enumerate() {
            (0..3).for_each(|i| assert_close(point.state[i], state[i], 1e-9));
            assert_eq!(
                point.spectrum.is_stable(),
                k == pest.outcome() as usize,
                "{pest:?}"
            );
        }
        if let Some(liu) = pest.liu() {
            assert_eq!(liu.is_stable(), pest.outcome() == Outcome::Coexistence);
            for &root in found[2].spectrum.values() {
                let value = ((root + liu.p2) * root + liu.p1) * root + liu.p0;
                assert!(
                    value.norm() < 1e-9 * (liu.p0 + liu.p2 * root.norm_sqr()),
                    "{pest:?}"
                );
            }
        }
        outcomes[pest.outcome() as usize] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 10), "{outcomes:?}");
}

#[test]
fn bifurcations_lie_where_the_thresholds_are_one() {
    let model = Model::builtin("pest").unwrap();
    let system = System::new(&model).unwrap();
    for seed in 0..8 {
        let values = drawn(&model, seed);
        let at = |a: f64| Pest {
            a,
            ..Pest::of(&model, &values).unwrap()
        };
        let found = system
            .diagram(&values, &Scan::new(0, 0.0, 100.0))
            .bifurcations;
        assert_eq!(found.len(), at(100.0).outcome() as usize, "{values:?}");
        for (k, point) in found.iter().enumerate() {
            let pest = at(point.parameter);
            assert_close([pest.r0(), pest.r1(), pest.r2()][k], 1.0, 1e-8);
            assert_eq!(point.kind == BifurcationKind::Hopf, k == 2);
            if let Some(frequency) = point.frequency {
                assert_close(frequency, pest.liu().unwrap().frequency().unwrap(), 1e-8);
            }
        }
    }
}
