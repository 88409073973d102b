//! Curves of bifurcations in two parameters, against closed forms and published points.

use std::f64::consts::{FRAC_PI_2, TAU};

use limiar_stability::BifurcationKind::{self, BranchPoint, Flip, Fold, Hopf, NeimarkSacker};
use limiar_stability::SpecialKind::{self, Bautin, BogdanovTakens, Cusp};
use limiar_stability::{BifurcationCurve, Curves, Scan, System};

use crate::{assert_close, flow, map};

/// Over the first two parameters.
fn curves(system: &System, [a, b]: [f64; 2], [c, d]: [f64; 2]) -> Curves {
    let (first, second) = (Scan::new(0, a, b), Scan::new(1, c, d));
    let found = (system.curves(&system.model().defaults(), &first, &second, &|_| true)).unwrap();
    assert!(
        found.lost.is_empty() && !found.is_cut_short,
        "{:?}",
        found.lost
    );
    found
}

fn of_kind(found: &Curves, kind: BifurcationKind) -> Vec<&BifurcationCurve> {
    found
        .curves
        .iter()
        .filter(|curve| curve.kind == kind)
        .collect()
}

/// Asserts that a function of the parameters is 0 all along a curve.
#[track_caller]
fn assert_on(curve: &BifurcationCurve, function: impl Fn(f64, f64) -> f64) {
    assert!(curve.points.len() > 10);
    for point in &curve.points {
        assert_close(
            function(point.parameters[0], point.parameters[1]),
            0.0,
            1e-8,
        );
    }
}

#[track_caller]
fn assert_special(found: &Curves, kind: SpecialKind, expected: &[[f64; 2]], tolerance: f64) {
    let own = Vec::from_iter(found.special.iter().filter(|special| special.kind == kind));
    assert_eq!(own.len(), expected.len(), "{own:?}");
    for (own, expected) in own.iter().zip(expected) {
        (0..2).for_each(|k| assert_close(own.point.parameters[k], expected[k], tolerance));
    }
}

#[test]
fn bazykins_model_has_its_special_points_in_any_range() {
    let system = flow(
        "alpha = 0.3, delta = 0.1",
        "x = 2, y = 1",
        "x = 'x - x*y/(1 + alpha*x) - 0.01*x^2', y = '-y + x*y/(1 + alpha*x) - delta*y^2'",
    );
    for (alpha, delta) in [([0.01, 1.0], [0.0, 3.0]), ([0.0, 2.0], [0.001, 10.0])] {
        let found = curves(&system, alpha, delta);
        assert_special(
            &found,
            BogdanovTakens,
            &[[0.4536243, 0.1751276], [0.8607045, 0.006058794]],
            3e-7,
        );
        assert_special(
            &found,
            Cusp,
            &[[0.08876731, 2.802361], [0.9012327, 0.003568419]],
            3e-7,
        );
        assert_eq!(
            [Fold, Hopf, BranchPoint].map(|kind| of_kind(&found, kind).len()),
            [1, 2, 1]
        );
        assert_on(of_kind(&found, BranchPoint)[0], |alpha, _| alpha - 0.99);
    }
}

#[test]
fn the_normal_forms_have_their_curves() {
    let takens = flow(
        "a = 0, b = 0",
        "x = -1, y = -1",
        "x = 'y', y = 'a + b*x + x^2 - x*y'",
    );
    let found = curves(&takens, [-1.0, 1.0], [-1.0, 1.0]);
    let ([fold], [hopf]) = (&of_kind(&found, Fold)[..], &of_kind(&found, Hopf)[..]) else {
        panic!()
    };
    assert_on(fold, |a, b| a - b * b / 4.0);
    assert_on(hopf, |a, _| a);
    for point in &hopf.points {
        assert_close(
            point.frequency.unwrap().powi(2) + point.parameters[1],
            0.0,
            1e-8,
        );
    }
    assert_special(&found, BogdanovTakens, &[[0.0, 0.0]], 1e-9);
    assert_eq!(found.special.len(), 1);
    // The fold borders a stable node on one side of that point, and an unstable one on the other.
    let clear = fold
        .points
        .iter()
        .filter(|point| point.parameters[1].abs() > 1e-6);
    clear.for_each(|point| assert_eq!(point.borders_stability, point.parameters[1] < 0.0));

    let growth = "(a - 0.3*b + (b - 0.25)*(x^2 + y^2) - (x^2 + y^2)^2)";
    let bautin = flow(
        "a = 0, b = 0",
        "x = -1, y = -1",
        &format!("x = 'x*{growth} - y', y = 'y*{growth} + x'"),
    );
    assert_special(
        &curves(&bautin, [-1.0, 1.0], [-1.0, 1.0]),
        Bautin,
        &[[0.075, 0.25]],
        1e-7,
    );
}

#[test]
fn a_curve_of_hopf_points_that_no_diagram_cuts_is_found_from_its_end() {
    let system = flow(
        "a = 0, b = 0",
        "x = -1, y = -1",
        "x = 'y', y = 'a + b*x + x^2 - x*y'",
    );
    let found = curves(&system, [-1.0, 1.0], [-0.0005, 1.0]);
    assert_eq!(of_kind(&found, Hopf).len(), 1);
    assert_on(of_kind(&found, Hopf)[0], |a, _| a);
}

#[test]
fn a_closed_curve_and_a_level_one_are_each_followed_once() {
    let growth = "(0.04 - (a - 0.5)^2 - (b - 0.4)^2)";
    let rates = format!("x = '{growth}*x - y - x^3', y = 'x + {growth}*y', z = 'z*(b - 0.9 - z)'");
    let found = curves(
        &flow("a = 0, b = 0", "x = -1, y = -1, z = 1", &rates),
        [0.0, 1.0],
        [0.0, 1.0],
    );
    let ([ring], [line]) = (
        &of_kind(&found, Hopf)[..],
        &of_kind(&found, BranchPoint)[..],
    ) else {
        panic!()
    };
    assert_on(ring, |a, b| (a - 0.5).hypot(b - 0.4) - 0.2);
    assert_eq!(
        ring.points[0].parameters,
        ring.points.last().unwrap().parameters
    );
    assert_on(line, |_, b| b - 0.9);
    // No patch reaches across the level curve.
    for span in found.spans.iter().filter(|span| span.level > 0.9) {
        assert!(
            found
                .spans
                .iter()
                .all(|other| other.patch != span.patch || other.level > 0.9)
        );
    }
}

#[test]
fn symmetry_keeps_branches_crossing_inside_a_face() {
    let system = flow(
        "s = 3, d = 0.1",
        "x = 1, y = 2",
        "x = 's/(1 + y^2) - d*x', y = 's/(1 + x^2) - d*y'",
    );
    let found = curves(&system, [0.5, 4.0], [0.5, 1.5]);
    let [pitchfork] = &found.curves[..] else {
        panic!("{:?}", found.curves.len())
    };
    assert_eq!(pitchfork.kind, BranchPoint);
    assert_on(pitchfork, |s, d| s - 2.0 * d);
}

#[test]
fn a_map_has_curves_of_its_equilibria_and_of_its_cycles() {
    let system = map(
        "a = 2, b = 2",
        "x = 0.5, y = 0.1",
        "x = 'x + a*x*(1 - x) - x*y', y = 'b*x*y'",
    );
    let mut first = Scan::new(0, 0.2, 3.5);
    first.max_period = 1;
    let found = system
        .curves(&[2.0, 2.0], &first, &Scan::new(1, 0.5, 3.0), &|_| true)
        .unwrap();
    let ([invasion], [turn]) = (
        &of_kind(&found, BranchPoint)[..],
        &of_kind(&found, NeimarkSacker)[..],
    ) else {
        panic!()
    };
    assert_on(invasion, |_, b| b - 1.0);
    assert_on(turn, |_, b| b - 2.0);
    let flips = of_kind(&found, Flip);
    assert_eq!(flips.len(), 2);
    for flip in flips {
        match flip.points.iter().any(|point| point.state[1] > 0.0) {
            true => assert_on(flip, |a, b| a - 4.0 * b / (3.0 - b)),
            false => assert_on(flip, |a, _| a - 2.0),
        }
    }

    let found = curves(
        &map("a = 2, b = 1", "x = 0.3", "x = '(a + b^2)*x*(1 - x)'"),
        [2.0, 3.0],
        [0.0, 0.74],
    );
    assert_eq!(found.curves.len(), 3);
    for (period, value) in [(1, 3.0), (2, 1.0 + 6_f64.sqrt()), (4, 3.544090359552)] {
        let curve = found
            .curves
            .iter()
            .find(|curve| curve.period == period)
            .unwrap();
        assert!(curve.kind == Flip && curve.points.iter().all(|point| point.borders_stability));
        (curve.points.iter()).for_each(|point| {
            assert_close(
                point.parameters[0] + point.parameters[1].powi(2),
                value,
                1e-9,
            )
        });
    }
}

/// The predator invades each of the prey's cycles where b times its geometric mean is 1.
#[test]
fn a_short_level_curve_between_two_others_is_found() {
    let system = map(
        "a = 2, b = 2",
        "x = 0.5, y = 0.1",
        "x = 'x + a*x*(1 - x) - x*y', y = 'b*x*y'",
    );
    let found = curves(&system, [0.5, 3.0], [0.5, 1.9]);
    for period in [1, 2, 4, 8] {
        let invasions = of_kind(&found, BranchPoint).into_iter();
        let mut own = invasions
            .filter(|curve| curve.period == period)
            .flat_map(|curve| &curve.points)
            .peekable();
        assert!(own.peek().is_some(), "{period}");
        for point in own.filter(|point| point.borders_stability) {
            let [a, b] = point.parameters;
            let cycle =
                std::iter::successors(Some(point.state[0]), |x| Some(x + a * x * (1.0 - x)));
            assert_close(cycle.take(period).map(|x| b * x).product(), 1.0, 1e-7);
        }
    }
}

#[test]
fn a_delay_may_be_either_parameter() {
    let system = flow("r = 1, tau = 1", "x = 0.5", "x = 'r*x*(1 - x(t - tau))'");
    let found = curves(&system, [0.0, 3.0], [0.0, 3.0]);
    assert_eq!(found.curves.len(), 2);
    for curve in &found.curves {
        let turns = if curve.points[0].borders_stability {
            0.0
        } else {
            TAU
        };
        assert_on(curve, |r, tau| r * tau - FRAC_PI_2 - turns);
    }
    // λ = 0.5 + 2x − b exp(−λ) has a double 0 where b = 1 and x = 0.25.
    let system = flow(
        "b = 1, h = 0",
        "x = -1",
        "x = 'h + 0.5*x - b*x(t - 1) + x^2'",
    );
    assert_special(
        &curves(&system, [0.0, 2.0], [-0.5, 0.5]),
        BogdanovTakens,
        &[[1.0, 0.0625]],
        1e-8,
    );
}

#[test]
fn a_fold_at_a_kink_is_reported_and_the_work_can_be_stopped() {
    let system = flow("a = 0, b = 0", "x = -1", "x = 'a + b - abs(x)'");
    let (first, second) = (Scan::new(0, -1.0, 1.0), Scan::new(1, -0.5, 0.5));
    let found = system
        .curves(&[0.0; 2], &first, &second, &|_| true)
        .unwrap();
    assert!(found.curves.is_empty() && found.lost.iter().any(|lost| lost.0 == Fold));
    assert!(
        system
            .curves(&[0.0; 2], &first, &second, &|_| false)
            .is_none()
    );
}
