use std::f64::consts::PI;

use limiar_model::Model;
use limiar_model::random::uniform;
use limiar_stability::{DMatrix, Equilibria, Kind, Region, System, Unfit, eigenvalues};

use crate::{assert_close, builtin, flow, map};

fn automatic(system: &System) -> Equilibria {
    system.equilibria(&system.model().defaults(), &Region::default())
}

fn within(system: &System, low: f64, high: f64) -> Equilibria {
    let states = 0..system.model().states().len();
    let region = states.fold(Region::default(), |region, i| region.with(i, low, high));
    system.equilibria(&system.model().defaults(), &region)
}

#[track_caller]
fn assert_states(found: &Equilibria, expected: &[&[f64]], tolerance: f64) {
    let states: Vec<_> = found.points.iter().map(|point| &point.state).collect();
    assert_eq!(states.len(), expected.len(), "{states:?}");
    for (state, expected) in states.iter().zip(expected) {
        (state.iter().zip(*expected)).for_each(|(x, e)| assert_close(*x, *e, tolerance));
    }
}

fn stable(found: &Equilibria) -> usize {
    let points = found.points.iter();
    points.filter(|e| e.spectrum.is_stable()).count()
}

/// A text for each of some species, joined.
fn each(species: usize, joint: &str, text: impl Fn(usize) -> String) -> String {
    (0..species).map(text).collect::<Vec<_>>().join(joint)
}

fn kinds(found: &Equilibria) -> Vec<Kind> {
    found.points.iter().map(|e| e.spectrum.kind()).collect()
}

#[test]
fn the_pest_model_has_three() {
    let found = automatic(&builtin("pest"));
    let n = 2.0 - 0.27 / 0.49;
    let coexistence = [1.0, 1.633333333, 1.466666667];
    assert_states(
        &found,
        &[&[0.0; 3], &[n, n * 0.49 / 0.3, 0.0], &coexistence],
        1e-9,
    );
    assert_eq!(
        kinds(&found),
        [Kind::Saddle, Kind::Saddle, Kind::StableFocus]
    );
    assert!(found.bounds.iter().all(|bounds| bounds.0 == 0.0));
}

#[test]
fn lorenz_has_negative_coordinates() {
    let rates = "x = '10*(y - x)', y = 'x*(28 - z) - y', z = 'x*y - 8/3*z'";
    let found = automatic(&flow("", "x = 1, y = 1, z = 1", rates));
    let x = 72.0_f64.sqrt();
    assert_states(&found, &[&[0.0; 3], &[-x, -x, 27.0], &[x, x, 27.0]], 1e-12);
    assert_eq!(
        kinds(&found),
        [Kind::Saddle, Kind::SaddleFocus, Kind::SaddleFocus]
    );
}

#[test]
fn the_generalist_has_two_attractors_and_a_saddle_that_rounding_would_hide() {
    let system = builtin("host-parasitoid-generalist");
    let changes = [
        ("mu1", 12.0),
        ("mu2", 13.0),
        ("alpha1", 7.0),
        ("alpha2", 106.0),
        ("lambda", 2.05),
    ];
    let mut found = system.equilibria(
        &system.model().values(&changes).unwrap(),
        &Region::default(),
    );
    let saddle = found
        .points
        .iter()
        .find(|e| (e.state[0] - 0.686).abs() < 1e-3);
    assert_close(saddle.unwrap().spectrum.values()[0].re, 1.315, 1e-3);
    found.points.retain(|point| point.spectrum.is_stable());
    assert_states(&found, &[&[0.0887, 0.0], &[0.466, 0.0303]], 2e-3);
}

#[test]
fn nicholson_bailey_coexistence_is_never_stable() {
    let system = builtin("nicholson-bailey");
    for seed in 0..20 {
        let [lambda, a, c] = [0, 1, 2].map(|i| 10_f64.powf(4.0 * uniform(seed, &[i]) - 3.0));
        let lambda = 1.0 + lambda;
        let found = system.equilibria(&[lambda, a, c], &Region::default());
        let p = lambda.ln() / a;
        assert_states(
            &found,
            &[&[0.0; 2], &[p * lambda / (c * (lambda - 1.0)), p]],
            1e-9,
        );
        assert_eq!(found.points[1].spectrum.kind(), Kind::UnstableFocus);
    }
}

#[test]
fn units_do_not_matter() {
    let rates =
        "N = 'r*N*(1 - N/K)*(N/(0.001*K) - 1) - r*N*P/(Q*(1 + N/K))', P = 'r*P*(N/(K + N) - 0.25)'";
    let system = flow("r = 1, K = 1, Q = 1", "N = 1, P = 1", rates);
    for seed in 0..30 {
        let [r, k, q] = [0, 1, 2].map(|i| 10_f64.powf(16.0 * uniform(seed, &[i]) - 7.0));
        let found = system.equilibria(&[r, k, q], &Region::default());
        let p = q * 8.0 / 9.0 * (1000.0 / 3.0 - 1.0);
        assert_states(
            &found,
            &[&[0.0; 2], &[0.001 * k, 0.0], &[k, 0.0], &[k / 3.0, p]],
            1e-10,
        );
        assert_eq!(
            kinds(&found)[..3],
            [Kind::StableNode, Kind::Saddle, Kind::Saddle]
        );
    }
}

#[test]
fn ten_weak_competitors_coexist_in_every_combination() {
    let total = each(10, " + ", |i| format!("x{i}"));
    let rates = each(10, ", ", |i| {
        format!(
            "x{i} = 'x{i}*(1 - (x{i} + 0.05*({total}))/{})'",
            500 + 10 * i
        )
    });
    let system = flow("", &each(10, ", ", |i| format!("x{i} = 10")), &rates);
    let found = within(&system, 0.0, 1000.0);
    assert_eq!(found.points.len(), 1024);
    assert_eq!(stable(&found), 1);
}

#[test]
fn hundreds_of_roots_are_all_found() {
    let found = within(&flow("", "x = 1", "x = 'sin(x)'"), -1000.0, 1000.0);
    assert_eq!(found.points.len(), 2 * (1000.0 / PI) as usize + 1);
    let grid = flow("", "x = 1, y = 1", "x = 'sin(x + y)', y = 'cos(x - y)'");
    let count = (-20..20).flat_map(|i| (-20..20).map(move |j| (f64::from(i), f64::from(j) + 0.5)));
    let count = count
        .filter(|(i, j)| (i.abs() + j.abs()) * PI / 2.0 <= 12.0)
        .count();
    assert_eq!(within(&grid, -12.0, 12.0).points.len(), count);
    assert_eq!(
        automatic(&flow("", "x = 1", "x = 'sin(x)'")).points.len(),
        7
    );
}

#[test]
fn close_roots_are_told_apart_and_a_multiple_one_is_one() {
    let close = flow("", "x = 5", "x = '(x - 1)*(x - 1.00001)*(x - 1.00002)'");
    assert_states(
        &within(&close, -10.0, 10.0),
        &[&[1.0], &[1.00001], &[1.00002]],
        1e-12,
    );
    for (rate, root) in [
        ("x^2 - 0.6*x + 0.09", 0.3),
        ("-x^3", 0.0),
        ("x^3 - 3*x^2 + 3*x - 1", 1.0),
        ("(x - 2)^2", 2.0),
    ] {
        let found = within(
            &flow("", "x = 5, y = 1", &format!("x = '{rate}', y = 'x - y'")),
            -10.0,
            10.0,
        );
        assert_states(&found, &[&[root, root]], 1e-4);
        assert_eq!(kinds(&found), [Kind::NonHyperbolic], "{rate}");
        assert!(found.points[0].is_isolated);
    }
}

#[test]
fn roots_on_the_corners_of_the_box_count() {
    let system = flow(
        "",
        "x = 0.5, y = 0.5",
        "x = '(x - 0.1)*(0.7 - x)', y = 'x - y'",
    );
    assert_states(
        &within(&system, 0.1, 0.7),
        &[&[0.1, 0.1], &[0.7, 0.7]],
        1e-12,
    );
    assert!(within(&system, 0.2, 0.6).points.is_empty());
    assert!(
        automatic(&flow("", "x = 0", "x = '1 + x^2'"))
            .points
            .is_empty()
    );
    assert!(
        within(&flow("", "x = 0", "x = 'exp(-x^2)'"), -99.0, 99.0)
            .points
            .is_empty()
    );
}

#[test]
fn a_continuum_is_marked() {
    let rates = "S = '-2*S*I + R', I = '2*S*I - I', R = 'I - R'";
    let found = automatic(&flow("", "S = 0.9, I = 0.1, R = 0", rates));
    assert!((1..6).contains(&found.points.len()));
    assert!(found.points.iter().all(|point| !point.is_isolated));
}

#[test]
fn borderline_types_are_named() {
    let volterra = flow(
        "",
        "x = 2, y = 1",
        "x = 'x*(0.7 - 0.3*y)', y = 'y*(0.1*x - 0.9)'",
    );
    assert_eq!(kinds(&automatic(&volterra)), [Kind::Saddle, Kind::Centre]);
    let root = flow("", "x = 2", "x = 'sqrt(x) - x'");
    assert_eq!(
        kinds(&automatic(&root)),
        [Kind::NonSmooth, Kind::StableNode]
    );
    let henon = map("", "x = 0, y = 0", "x = '1 + y - 1.4*x^2', y = '0.3*x'");
    assert_eq!(kinds(&automatic(&henon)), [Kind::Saddle; 2]);
}

#[test]
fn cyclic_matrices_have_their_roots_of_unity() {
    for n in 2..=10 {
        let shift = DMatrix::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n));
        let values = eigenvalues(&shift).unwrap();
        assert_eq!(values.len(), n);
        assert!(
            values
                .iter()
                .all(|v| (v.powu(n as u32) - 1.0).norm() < 1e-12)
        );
    }
}

#[test]
fn time_in_the_equations_is_refused() {
    let model = Model::from_toml("initial.x = 1\nrates.x = 'sin(t) - x'").unwrap();
    let unfit = System::new(&model).unwrap_err();
    assert!(matches!(&unfit, Unfit::Varies { reads, .. } if reads == "t"));
}

#[test]
fn five_species_with_allee_effects_have_three_levels_each() {
    let rates = each(5, ", ", |i| {
        format!(
            "x{i} = 'x{i}*((x{i}/20 - 1)*(1 - x{i}/900) - 1e-5*x{})'",
            (i + 1) % 5
        )
    });
    let found = automatic(&flow("", &each(5, ", ", |i| format!("x{i} = 1")), &rates));
    assert_eq!(found.points.len(), 243);
    assert_eq!(stable(&found), 32);
}

#[test]
fn a_fractional_power_keeps_its_slope_at_zero() {
    let found = automatic(&flow("", "x = 10", "x = '2*x*(1 - (x/700)^0.4)'"));
    assert_states(&found, &[&[0.0], &[700.0]], 1e-12);
    assert_eq!(found.points[0].spectrum.values()[0].re, 2.0);
}
