//! Long chains and many species, and the account that is kept of the work on them.

use std::sync::Mutex;

use limiar_model::random::uniform;
use limiar_stability::BifurcationKind::{BranchPoint, Hopf};
use limiar_stability::{DMatrix, Equilibria, Factors, Region, Remark, Scan, System};

use crate::bifurcations::{assert_all, diagram};
use crate::{assert_close, builtin, flow, map};

/// A model of `n` states, with the parameter K.
fn indexed(
    write: fn(&str, &str, &str) -> System,
    n: usize,
    equation: impl Fn(usize) -> String,
) -> System {
    let each = |text: &dyn Fn(usize) -> String| (0..n).map(text).collect::<Vec<_>>().join(", ");
    write(
        "K = 4",
        &each(&|i| format!("x{i} = 0.5")),
        &each(&|i| format!("x{i} = '{}'", equation(i))),
    )
}

/// A predator and its prey, and a record of the predator that passes through many stages.
fn chain(n: usize) -> System {
    indexed(flow, n, |i| match i {
        0 => "x0*(1 - x0/K) - x0*x1/(1 + x0)".into(),
        1 => "x0*x1/(1 + x0) - 0.5*x1".into(),
        _ => format!("2*(x{} - x{i})", i - 1),
    })
}

/// Weak competitors in a ring, which coexist in every combination.
fn ring(n: usize) -> System {
    indexed(flow, n, |i| {
        format!("x{i}*(1 - x{i} - 0.3*x{})", (i + 1) % n)
    })
}

fn all(system: &System) -> Equilibria {
    system.equilibria(&[4.0], &Region::default())
}

#[test]
fn a_long_chain_has_the_equilibria_and_the_diagram_of_its_head() {
    let found = all(&chain(300));
    let heads: Vec<f64> = found.points.iter().map(|e| e.state[0]).collect();
    assert_eq!((heads.len(), found.is_cut_short), (3, false));
    (heads.iter().zip([0.0, 4.0, 1.0])).for_each(|(x, expected)| assert_close(*x, expected, 1e-12));
    assert_close(found.points[2].state[299], 1.5, 1e-12);
    assert_all(
        &diagram(&chain(30), 0.5, 6.0),
        &[(BranchPoint, 1.0), (Hopf, 3.0)],
    );
}

#[test]
fn stages_that_close_a_loop_keep_the_threshold_of_an_allee_effect() {
    // At rest every stage equals the adults, and 4 A/(1 + A²) = 1.
    let system = indexed(flow, 60, |i| match i {
        0 => "K*x59^2/(1 + x59^2) - x0".into(),
        _ => format!("30*(x{} - x{i})", i - 1),
    });
    let found = all(&system).points;
    let stable: Vec<bool> = found.iter().map(|e| e.spectrum.is_stable()).collect();
    assert_eq!(stable, [true, false, true]);
    assert_close(found[1].state[59], 2.0 - 3_f64.sqrt(), 1e-12);
    assert_close(found[2].state[59], 2.0 + 3_f64.sqrt(), 1e-12);
}

#[test]
fn age_classes_may_dwindle_to_almost_nothing_and_share_a_total() {
    let n = 120;
    let total = (0..n)
        .map(|i| format!("x{i}"))
        .collect::<Vec<_>>()
        .join(" + ");
    let system = indexed(map, n, |i| match i {
        0 => "K*x1".into(),
        _ => format!("x{}/(1 + {total})", i - 1),
    });
    // Each class is a quarter of the one before, and they add up to 3.
    let found = all(&system).points;
    assert_eq!(found.len(), 2);
    assert_close(
        found[1].state[n - 1],
        2.25 * 0.25_f64.powi(n as i32 - 1),
        1e-10,
    );
}

#[test]
fn a_food_chain_is_searched_level_by_level() {
    let system = indexed(flow, 20, |i| match i {
        0 => "x0*(1 - x0 - 0.1*x1)".into(),
        19 => "x19*(x18 - 0.01 - x19)".into(),
        _ => format!("x{i}*(x{} - 0.01 - x{i} - 0.01*x{})", i - 1, i + 1),
    });
    let found = all(&system);
    assert_eq!((found.points.len(), found.is_cut_short), (21, false));
}

#[test]
fn obligate_mutualists_among_many_states_are_found_together() {
    let system = indexed(flow, 10, |i| match i {
        0 | 1 => format!("x{i}*(x{} - 1)", 1 - i),
        2 => "x2*(1 - x2)".into(),
        _ => format!("x{} - x{i}", i - 1),
    });
    assert_eq!(all(&system).points.len(), 4);
}

#[test]
fn too_many_species_give_a_part_of_the_list_and_say_so() {
    let found = all(&ring(16));
    assert!(found.is_cut_short);
    let stable: Vec<_> = (found.points.iter().filter(|e| e.spectrum.is_stable())).collect();
    assert_eq!(stable.len(), 1);
    (stable[0].state.iter()).for_each(|x| assert_close(*x, 1.0 / 1.3, 1e-12));
}

#[test]
fn too_many_branches_are_reported() {
    let mut scan = Scan::new(0, 0.0, 1e-3);
    scan.region = Region::default().with(0, 0.0, 1e4);
    let system = flow("p = 0", "x = 1", "x = 'sin(x) - p'");
    let found = system.diagram(&[0.0], &scan);
    assert!(found.remarks.contains(&Remark::CutShort) && !found.is_complete());
    assert_eq!(system.diagram_seconds(&[0.0], &scan), None);
}

#[test]
fn progress_is_reported_against_a_fair_estimate() {
    for system in [chain(12), ring(5), builtin("pest")] {
        let (values, scan) = (system.model().defaults(), Scan::new(0, 0.5, 6.0));
        let last = Mutex::new(0.0_f64);
        let watch = |share: f64| {
            let mut last = last.lock().unwrap();
            *last = last.max(share);
            true
        };
        // The share is the counted work over the estimate, and five times the estimate shows as 0.99.
        let assert_fair =
            || assert!((0.2..0.99).contains(&std::mem::take(&mut *last.lock().unwrap())));
        assert!(
            system
                .equilibria_watched(&values, &Region::default(), &watch)
                .is_some()
        );
        assert_fair();
        assert!(system.diagram_watched(&values, &scan, &watch).is_some());
        assert_fair();
    }
    let seconds = |n: usize| {
        chain(n)
            .equilibria_seconds(&[4.0], &Region::default())
            .unwrap()
    };
    assert!(seconds(200) < 20.0 * seconds(20));
}

#[test]
fn a_search_stops_soon_after_it_is_told_to() {
    let furthest = Mutex::new(0.0_f64);
    let watch = |share: f64| {
        let mut furthest = furthest.lock().unwrap();
        *furthest = furthest.max(share);
        share < 0.01
    };
    assert!(
        ring(13)
            .equilibria_watched(&[4.0], &Region::default(), &watch)
            .is_none()
    );
    assert!(
        chain(100)
            .diagram_watched(&[4.0], &Scan::new(0, 0.5, 6.0), &watch)
            .is_none()
    );
    assert!(*furthest.lock().unwrap() < 0.2);
}

#[test]
fn sparse_systems_are_solved_whatever_their_order() {
    for seed in 0..20 {
        let n = 20 + 7 * seed as usize;
        let draw = |what: u64, i: usize, j: usize| uniform(seed, &[what, i as u64, j as u64]) - 0.5;
        // The diagonal is mostly empty, so that pivots must be chosen.
        let matrix = DMatrix::from_fn(n, n, |i, j| match j == (i + 5) % n {
            true => 3.0,
            false => draw(0, i, j) * f64::from(i == 0 || draw(1, i, j).abs() < 1.5 / n as f64),
        });
        let x: Vec<f64> = (0..n).map(|i| 1.0 + draw(2, i, 0)).collect();
        let right: Vec<f64> = (0..n)
            .map(|i| (0..n).map(|j| matrix[(i, j)] * x[j]).sum())
            .collect();
        let factors = Factors::new(matrix.clone(), &vec![1.0; n]).unwrap();
        (factors.solve(&right).unwrap().iter().zip(&x))
            .for_each(|(a, b)| assert_close(*a, *b, 1e-11));
        let repeated = DMatrix::from_fn(n, n, |i, j| matrix[(i.min(n - 2), j)]);
        assert!(!factors.is_singular() && Factors::new(repeated, &x).unwrap().is_singular());
    }
}
