//! Branches of cycles that double, close on themselves, are stiff, or have many states.

use std::cell::Cell;
use std::f64::consts::TAU;

use limiar_model::Model;
use limiar_ode::cycle::{CycleDiagram, CycleRemark, NotAFlow, Shooting};
use limiar_stability::BifurcationKind::{self, BranchPoint, Flip, Fold, Hopf};
use limiar_stability::{Scan, System};

use crate::assert_close;
use crate::cycle::{diagram, find, flow};

/// The period of each stable cycle at a value, roughly.
fn stable_at(found: &CycleDiagram, value: f64) -> Vec<f64> {
    let pieces = found.branches.iter().filter(|piece| piece.is_stable);
    let steps = pieces.flat_map(|piece| piece.points.windows(2));
    let period = |ends: &[limiar_ode::cycle::CyclePoint]| {
        let share = (value - ends[0].parameter) / (ends[1].parameter - ends[0].parameter);
        (0.0..1.0)
            .contains(&share)
            .then(|| ends[0].period + share * (ends[1].period - ends[0].period))
    };
    steps.filter_map(period).collect()
}

/// Asserts the values of the bifurcations of one kind, in rising order.
#[track_caller]
fn assert_marked(found: &CycleDiagram, kind: BifurcationKind, expected: &[f64], tolerance: f64) {
    let cycles = found.branches.iter().flat_map(|piece| &piece.points);
    let marked = cycles.filter(|cycle| cycle.bifurcation == Some(kind));
    let mut values = Vec::from_iter(marked.map(|cycle| cycle.parameter));
    values.sort_by(f64::total_cmp);
    values.dedup();
    assert_eq!(values.len(), expected.len(), "{values:?}");
    for (&value, &expected) in values.iter().zip(expected) {
        assert_close(value, expected, tolerance);
    }
}

fn curves(found: &CycleDiagram) -> usize {
    found.branches.last().map_or(0, |last| last.curve + 1)
}

/// The flips are those of SciPy's DOP853 with the variational equations.
#[test]
fn a_doubled_cycle_is_one_cycle() {
    let rates = "x = '-y - z', y = 'x + 0.2*y', z = '0.2 + z*(x - c)'";
    let model = flow("c = 2.8", "x = 1, y = 1, z = 0.1", rates);
    let found = diagram(&model, 2.0, 4.0);
    assert_eq!((curves(&found), &found.remarks[..]), (3, &[][..]));
    assert_marked(&found, Flip, &[2.83244503, 3.83735817], 1e-7);
    for (c, laps) in [
        (2.1, 1.0),
        (2.83, 1.0),
        (2.835, 2.0),
        (3.83, 2.0),
        (3.84, 4.0),
        (3.99, 4.0),
    ] {
        let periods = stable_at(&found, c);
        assert_eq!(periods.len(), 1, "{c}");
        assert_close(periods[0], laps * 5.76, 0.01);
    }
}

/// The periods, and the least I with a large cycle, are from SciPy's Radau.
#[test]
fn a_stiff_cycle_is_one_cycle_between_two_folds() {
    for (slow, fold, periods) in [
        (0.03, 0.57114645, [81.41445, 101.45043]),
        (0.003, 0.5821146, [659.85888, 804.75921]),
    ] {
        let rates = format!("x = 'x - x^3/3 - y + I', y = '{slow}*(x - 0.8*y)'");
        let model = flow("I = 0", "x = 0.1, y = 0.1", &rates);
        let found = diagram(&model, -2.0, 2.0);
        assert_eq!((curves(&found), &found.remarks[..]), (1, &[][..]));
        let stable = Vec::from_iter(found.branches.iter().map(|piece| piece.is_stable));
        assert_eq!(stable, [false, true, false]);
        assert_marked(&found, Fold, &[-fold, fold], 5e-6);
        let hopf = f64::sqrt(1.0 - 0.8 * slow);
        let hopf = hopf / 4.0 + hopf.powi(3) / 3.0;
        assert_marked(&found, Hopf, &[-hopf, hopf], 1e-9);
        let part = diagram(&model, 0.2, 0.55).branches;
        assert_eq!(part.len(), 1);
        assert_close(part[0].points[0].period, periods[0], 1e-7);
        assert_close(part[0].points.last().unwrap().period, periods[1], 1e-7);
        assert!((-57..=57).all(|k| stable_at(&found, 0.01 * f64::from(k)).len() == 1));
    }
}

/// As the nullclines come to cross three times, the folds give way to homoclinic ends.
#[test]
fn every_end_of_a_stable_cycle_is_named() {
    for slope in [1.1, 1.15, 1.2, 1.25, 1.3, 1.6, 2.0] {
        let rates = format!("x = 'x - x^3/3 - y + I', y = '0.15*(x - {slope}*y)'");
        let found = diagram(&flow("I = 0", "x = 0.1, y = 0.1", &rates), -1.5, 1.5);
        let is_homoclinic = |remark: &CycleRemark| matches!(remark, CycleRemark::Homoclinic(_));
        assert!(
            found.remarks.iter().all(is_homoclinic),
            "{slope}: {:?}",
            found.remarks
        );
        assert!(slope < 1.5 || found.remarks.len() == 2, "{slope}");
        for piece in found.branches.iter().filter(|piece| piece.is_stable) {
            for end in [&piece.points[0], &piece.points[piece.points.len() - 1]] {
                let is_endless = found
                    .remarks
                    .contains(&CycleRemark::Homoclinic(end.parameter));
                assert!(
                    is_endless || end.bifurcation == Some(Fold),
                    "{slope}: {end:?}"
                );
            }
        }
    }
}

/// r′ = r (p + 2r² − r⁴) turns at p = −1, whatever a third state does.
#[test]
fn a_fold_of_unstable_cycles_is_marked() {
    let g = "(p + 2*(x^2 + y^2) - (x^2 + y^2)^2)";
    for (growth, feedback) in [(0.1, "0"), (5.0, "0"), (5.0, "1e-9*z")] {
        let rates =
            format!("x = '{g}*x - y + {feedback}', y = '{g}*y + x', z = '{growth}*z + 0.1*x*y'");
        let found = diagram(&flow("p = 0", "x = 0.3, y = 0, z = 0", &rates), -2.0, 1.0);
        assert!(found.branches.iter().all(|piece| !piece.is_stable));
        assert_marked(&found, Fold, &[-1.0], 1e-6);
    }
}

/// The cycles are the circles with (r² − 2)² = 1 − p².
#[test]
fn a_closed_branch_is_followed_once() {
    let (g, w) = ("(1 - p^2 - (x^2 + y^2 - 2)^2)", "(1 + 0.3*p + 0.2*x)");
    let rates = format!("x = '{g}*x - {w}*y', y = '{g}*y + {w}*x'");
    let found = diagram(&flow("p = 0", "x = 2, y = 0", &rates), -1.005, 1.005);
    assert_eq!((curves(&found), &found.remarks[..]), (1, &[][..]));
    assert_marked(&found, Fold, &[-1.0, 1.0], 1e-6);
    assert!((-99..=99).all(|k| stable_at(&found, 0.01 * f64::from(k)).len() == 1));
}

/// A third species invades where the mean of x over the cycle of the other two is 1.3.
#[test]
fn the_cycle_with_an_invader_leaves_the_one_without() {
    let rates = "x = 'x*(1 - x/K) - x*y/(1 + x) - 0.2*x*z', y = 'y*(x/(1 + x) - 0.5)', z = '0.2*z*(x - 1.3)'";
    let found = diagram(&flow("K = 4", "x = 1, y = 1, z = 0", rates), 1.0, 5.0);
    assert_eq!((curves(&found), &found.remarks[..]), (2, &[][..]));
    assert_marked(&found, BranchPoint, &[3.5856248], 1e-6);
    assert!(
        [3.1, 3.585, 3.586, 4.9]
            .iter()
            .all(|&k| stable_at(&found, k).len() == 1)
    );
}

/// θ′ = p − cos θ on the unit circle has the period 2π/√(p² − 1).
#[test]
fn a_cycle_ends_where_equilibria_appear_on_it() {
    let rates = "x = 'x*(1 - x^2 - y^2) - y*(p - x)', y = 'y*(1 - x^2 - y^2) + x*(p - x)'";
    let found = diagram(&flow("p = 2", "x = 1, y = 0", rates), 0.5, 2.0);
    assert!(matches!(found.remarks[..], [CycleRemark::Homoclinic(p)] if (p - 1.0).abs() < 1e-9));
    assert_eq!(found.branches.len(), 1);
    for cycle in &found.branches[0].points[1..] {
        assert_close(
            cycle.period,
            TAU / (cycle.parameter.powi(2) - 1.0).sqrt(),
            1e-4,
        );
    }
}

/// A prey and its predator, followed by stages. With `feedback` it is the last stage that eats.
fn chain(states: usize, feedback: bool) -> Model {
    let (eater, rate) = if feedback {
        (states - 1, states)
    } else {
        (1, 2)
    };
    let eaten = format!("x0*x{eater}/(1 + x0)");
    let mut rates = format!("x0 = 'x0*(1 - x0/K) - {eaten}', x1 = '{eaten} - 0.5*x1'");
    rates.extend((2..states).map(|i| format!(", x{i} = '{rate}*(x{} - x{i})'", i - 1)));
    let initial = Vec::from_iter((0..states).map(|i| format!("x{i} = 1")));
    flow("K = 4", &initial.join(", "), &rates)
}

/// Periods and second multipliers are SciPy's. Each stage that is only driven has exp(−2T).
#[test]
fn a_long_chain_has_its_multipliers() {
    let cycle = find(&chain(30, false), &[]).unwrap();
    assert_close(cycle.period, 18.43629396, 1e-9);
    assert_close(cycle.multipliers[1].re, 0.08691643, 1e-6);
    for multiplier in &cycle.multipliers[2..] {
        assert_close(multiplier.re.ln(), -2.0 * cycle.period, 1e-9);
    }
    let cycle = find(&chain(30, true), &[]).unwrap();
    assert_close(cycle.period, 31.03721777, 1e-9);
    assert_close(cycle.multipliers[1].re.ln(), 6.464321e-5f64.ln(), 1e-6);
    assert!(matches!(
        Shooting::new(&chain(401, false)),
        Err(NotAFlow::TooLarge(401))
    ));
}

#[test]
fn a_long_chain_has_the_cycles_of_its_first_two_states_and_can_be_stopped() {
    let (model, scan) = (chain(12, false), Scan::new(0, 0.5, 4.0));
    let equilibria = System::new(&model).unwrap().diagram(&[4.0], &scan);
    let (shooting, told) = (Shooting::new(&model).unwrap(), Cell::new(0.0));
    let rises = |share: f64| (told.replace(share)..1.0).contains(&share);
    let found = shooting
        .diagram_watched(&[4.0], &scan, &equilibria, &rises)
        .unwrap();
    assert_eq!((found.branches.len(), &found.remarks[..]), (1, &[][..]));
    assert!(found.branches[0].is_stable && told.get() > 0.1);
    assert_marked(&found, Hopf, &[3.0], 1e-9);
    assert_close(
        found.branches[0].points.last().unwrap().period,
        18.43629396,
        1e-7,
    );

    let stops = |share: f64| {
        told.set(share);
        share < 0.05
    };
    assert!(
        shooting
            .diagram_watched(&[4.0], &scan, &equilibria, &stops)
            .is_none()
    );
    assert!(told.get() < 0.1);
    assert!(shooting.find_watched(&[4.0], &|_| false).is_none());
}
