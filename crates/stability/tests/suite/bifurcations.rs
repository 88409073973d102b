use std::f64::consts::PI;

use limiar_model::random::uniform;
use limiar_stability::BifurcationKind::{self, BranchPoint, Flip, Fold, Hopf, NeimarkSacker};
use limiar_stability::Criticality::{Degenerate, Subcritical, Supercritical};
use limiar_stability::{Diagram, Remark, Scan, System};

use crate::{assert_close, builtin, flow, map};

fn changed(system: &System, changes: &[(&str, f64)], name: &str, from: f64, to: f64) -> Diagram {
    let scan = Scan::new(system.model().parameter(name).unwrap(), from, to);
    system.diagram(&system.model().values(changes).unwrap(), &scan)
}

/// The diagram in the first parameter.
pub fn diagram(system: &System, from: f64, to: f64) -> Diagram {
    system.diagram(&system.model().defaults(), &Scan::new(0, from, to))
}

fn listed(diagram: &Diagram) -> Vec<(BifurcationKind, f64)> {
    diagram
        .bifurcations
        .iter()
        .map(|b| (b.kind, b.parameter))
        .collect()
}

/// Exactly these bifurcations, and no remark.
#[track_caller]
pub fn assert_all(diagram: &Diagram, expected: &[(BifurcationKind, f64)]) {
    let found = listed(diagram);
    assert_eq!(
        found.len(),
        expected.len(),
        "{found:?} {:?}",
        diagram.remarks
    );
    for (one, expected) in found.iter().zip(expected) {
        assert_eq!(one.0, expected.0, "{found:?}");
        assert_close(one.1, expected.1, 1e-8);
    }
    assert_eq!(diagram.remarks, []);
}

#[track_caller]
fn assert_has(diagram: &Diagram, kind: BifurcationKind, value: f64) {
    let found = listed(diagram);
    let matches = found
        .iter()
        .filter(|b| b.0 == kind && (b.1 / value - 1.0).abs() < 1e-8);
    assert_eq!(matches.count(), 1, "{kind:?} at {value} in {found:?}");
    assert_eq!(diagram.remarks, []);
}

pub fn curves(diagram: &Diagram) -> usize {
    diagram.branches.last().map_or(0, |branch| branch.curve + 1)
}

#[test]
fn the_pest_model_in_any_range_and_direction() {
    let system = builtin("pest");
    for (from, to) in [(0.0, 10.0), (10.0, 0.1), (0.5, 7.1), (0.0, 5000.0)] {
        let found = diagram(&system, from, to);
        assert_all(
            &found,
            &[
                (BranchPoint, 0.5510204082),
                (BranchPoint, 1.551020408),
                (Hopf, 7.098996498),
            ],
        );
        assert_close(found.bifurcations[2].frequency.unwrap(), 0.1921335109, 1e-8);
        assert_eq!(found.bifurcations[2].criticality, Some(Supercritical));
        let stable = found.branches.iter().filter(|branch| branch.is_stable);
        assert_eq!((curves(&found), stable.count()), (3, 3));
    }
    let [up, down] =
        [(0.0, 10.0), (10.0, 0.0)].map(|(a, b)| format!("{:?}", diagram(&system, a, b)));
    assert_eq!(up, down);
}

#[test]
fn the_predator_and_prey_of_auto() {
    let rates = "x = '3*x*(1 - x) - x*y - p*(1 - exp(-5*x))', y = '-y + 3*x*y'";
    let found = diagram(&flow("p = 0", "x = 0.5, y = 0.5", rates), 0.0, 1.0);
    assert_all(
        &found,
        &[
            (BranchPoint, 0.6),
            (Hopf, 0.671593847),
            (BranchPoint, 0.821904345),
            (Fold, 0.83292932),
        ],
    );
}

#[test]
fn lorenz() {
    let rates = "x = '10*(y - x)', y = 'x*(rho - z) - y', z = 'x*y - 8/3*z'";
    let found = diagram(&flow("rho = 28", "x = 1, y = 1, z = 1", rates), 0.0, 30.0);
    assert_all(
        &found,
        &[
            (BranchPoint, 1.0),
            (Hopf, 470.0 / 19.0),
            (Hopf, 470.0 / 19.0),
        ],
    );
    assert_eq!(found.bifurcations[1].criticality, Some(Subcritical));
    assert_eq!(curves(&found), 2);
}

#[test]
fn enrichment_destabilises_in_any_units() {
    let rates = "N = 'r*(N*(1 - N/(K*u)) - N*P/v/(1 + N/u))', P = 'r*P*(N/(u + N) - 0.5)'";
    let system = flow("K = 1, r = 1, u = 1, v = 1", "N = 1, P = 1", rates);
    for seed in 0..12 {
        let [r, u, v] = [0, 1, 2].map(|i| 10_f64.powf(seed as f64 * (uniform(seed, &[i]) - 0.5)));
        let found = changed(&system, &[("r", r), ("u", u), ("v", v)], "K", 6.0, 0.5);
        assert_all(&found, &[(BranchPoint, 1.0), (Hopf, 3.0)]);
        assert_close(
            found.bifurcations[1].frequency.unwrap(),
            r / 6_f64.sqrt(),
            1e-8,
        );
        assert_eq!(found.bifurcations[1].criticality, Some(Supercritical));
    }
}

#[test]
fn the_lyapunov_coefficient_of_the_normal_form() {
    let rates = "x = 'p*x - 3*y + s*x*(x^2 + y^2)', y = '3*x + p*y + s*y*(x^2 + y^2)'";
    let system = flow("p = 0, s = 0", "x = 1, y = 1", rates);
    for (s, criticality) in [(-0.7, Supercritical), (0.2, Subcritical), (0.0, Degenerate)] {
        let found = changed(&system, &[("s", s)], "p", -1.0, 1.0);
        assert_all(&found, &[(Hopf, 0.0)]);
        assert_eq!(found.bifurcations[0].criticality, Some(criticality));
        assert_close(
            found.bifurcations[0].coefficient.unwrap(),
            2.0 * s / 3.0,
            1e-8,
        );
    }
}

#[test]
fn real_eigenvalues_make_no_hopf_point() {
    let double = flow("p = 0", "x = 1, y = 1", "x = 'p*x - x^3', y = 'p*y - y^3'");
    let found = diagram(&double, -1.0, 1.0);
    assert_all(&found, &[(BranchPoint, 0.0)]);
    assert_eq!(curves(&found), 5);
    let saddle = flow("p = 0", "x = 1, y = 1", "x = '(1 + p)*x', y = '-y'");
    assert_all(&diagram(&saddle, -0.5, 0.5), &[]);
    assert_eq!(listed(&diagram(&saddle, -2.0, 2.0)).len(), 1);
}

#[test]
fn close_pairs_are_both_found() {
    for gap in [1e-2, 1e-4, 1e-5] {
        let growth = format!("(p - 2)*(2 + {gap} - p)");
        let rates =
            format!("x = '{growth}*x - y - x*(x^2 + y^2)', y = 'x + {growth}*y - y*(x^2 + y^2)'");
        let found = diagram(&flow("p = 0", "x = 1, y = 1", &rates), 0.0, 10.0);
        assert_all(&found, &[(Hopf, 2.0), (Hopf, 2.0 + gap)]);

        let cusp = flow(
            "p = 0",
            "x = 1",
            &format!("x = 'p - 1 + {gap}*(x - 2) - (x - 2)^3'"),
        );
        let half = 2.0 * (gap / 3.0_f64).powf(1.5);
        assert_all(
            &diagram(&cusp, 0.0, 3.0),
            &[(Fold, 1.0 - half), (Fold, 1.0 + half)],
        );

        let two = format!("x = 'x*(p - 1 - x)', y = 'y*(1 + {gap} - p - y)'");
        let found = diagram(&flow("p = 0", "x = 1, y = 1", &two), 0.0, 3.0);
        let ends = [(BranchPoint, 1.0), (BranchPoint, 1.0 + gap)];
        assert_all(&found, &[ends[0], ends[0], ends[1], ends[1]]);
    }
}

#[test]
fn detached_branches_are_followed() {
    for radius in [1.0, 0.01] {
        let rate = format!("x = 'x*({radius}^2 - (x - 3)^2 - (p - 4.2)^2)'");
        let found = diagram(&flow("p = 0", "x = 3", &rate), 0.0, 10.0);
        assert_all(&found, &[(Fold, 4.2 - radius), (Fold, 4.2 + radius)]);
        assert_eq!(curves(&found), 2);
    }
}

#[test]
fn branches_that_cross_off_the_axes_and_ones_that_nearly_do() {
    let crossing = flow(
        "p = 0",
        "x = 1, y = 1",
        "x = '(x - sin(p) - 2)*(2 + p^2 - y)', y = 'x - y'",
    );
    assert_all(
        &diagram(&crossing, -1.0, 2.0),
        &[(BranchPoint, 0.0), (BranchPoint, 0.876726215395)],
    );
    let pitchfork = flow(
        "p = 0",
        "x = 1",
        "x = '(x - 5 - p)*(p - 1 - (x - 5 - p)^2)'",
    );
    assert_all(&diagram(&pitchfork, 0.0, 3.0), &[(BranchPoint, 1.0)]);
    let immigration = flow("p = 0", "x = -1", "x = '1e-7 + x*(p - 1 - x)'");
    assert_all(&diagram(&immigration, 0.0, 3.0), &[]);
}

#[test]
fn flips_of_the_classic_maps() {
    let found = diagram(&builtin("logistic"), 0.0, 4.0);
    let flips = [3.0, 1.0 + 6_f64.sqrt(), 3.544090359552, 3.564407266095].map(|r| (Flip, r));
    assert_all(&found, &[&[(BranchPoint, 1.0)], &flips[..]].concat());
    assert!(
        found.bifurcations[1..]
            .iter()
            .all(|b| b.criticality == Some(Supercritical))
    );

    let found = diagram(&builtin("ricker"), 0.0, 2.2);
    assert_all(&found, &[(Flip, 2.0)]);
    let (_, cycle) = found.branches.last().unwrap().points.last().unwrap();
    assert_close(cycle[0][0].min(cycle[1][0]), 0.497059, 1e-5);
    assert_close(cycle[0][0].max(cycle[1][0]), 1.50294, 1e-5);

    let henon = map(
        "a = 1.4",
        "x = 0, y = 0",
        "x = '1 + y - a*x^2', y = '0.3*x'",
    );
    let found = diagram(&henon, -0.2, 1.0);
    assert_all(&found, &[(Fold, -0.1225), (Flip, 0.3675), (Flip, 0.9125)]);
}

#[test]
fn the_delayed_logistic_map_turns_a_sixth() {
    let found = diagram(
        &map("r = 2", "x = 0.1, y = 0.1", "x = 'r*x*(1 - y)', y = 'x'"),
        0.5,
        2.5,
    );
    assert_all(&found, &[(BranchPoint, 1.0), (NeimarkSacker, 2.0)]);
    assert_close(found.bifurcations[1].frequency.unwrap(), PI / 3.0, 1e-9);
    // Kuznetsov's d = −2, for an eigenvector of length √2.
    assert_close(found.bifurcations[1].coefficient.unwrap(), -1.0, 1e-8);
}

#[test]
fn the_ricker_predator_is_stable_where_the_formulas_say() {
    let system = builtin("ricker-predator");
    assert_all(
        &changed(&system, &[], "b", 0.0, 3.0),
        &[(BranchPoint, 1.0), (NeimarkSacker, 2.0)],
    );
    let found = changed(&system, &[("b", 1.2)], "a", 0.0, 4.0);
    assert_has(&found, Flip, 4.0 * 1.2 / 1.8);
    assert_has(
        &changed(&system, &[("a", 3.0)], "b", 0.5, 3.0),
        Flip,
        9.0 / 7.0,
    );
}

#[test]
fn hosts_and_parasitoids() {
    let specialists = [
        (
            "",
            [
                1.834930421,
                2.268206251,
                4.394531944,
                4.302060046,
                3.095874767,
            ],
        ),
        (
            "-ordered",
            [
                1.764220378,
                1.864910137,
                3.728727131,
                3.633052395,
                3.959418513,
            ],
        ),
    ];
    for (form, values) in specialists {
        let system = builtin(&format!("host-parasitoid-predator{form}"));
        let found = changed(&system, &[], "mu1", 1.0, 5.0);
        assert_has(&found, BranchPoint, values[0]);
        assert_has(&found, BranchPoint, values[1]);
        assert_has(&found, NeimarkSacker, values[2]);
        assert_has(
            &changed(&system, &[], "mu2", 1.0, 6.0),
            NeimarkSacker,
            values[3],
        );
        assert_has(
            &changed(&system, &[], "alpha2", 0.0, 5.0),
            NeimarkSacker,
            values[4],
        );
    }
    let generalists = [
        ("", [4.244850036, 33.83632524, 12.88900761, 17.13303982]),
        (
            "-ordered",
            [3.842279214, 25.20234657, 13.96180559, 24.14268554],
        ),
    ];
    for (form, values) in generalists {
        let system = builtin(&format!("host-parasitoid-generalist{form}"));
        let found = changed(&system, &[], "mu1", 0.0, 40.0);
        assert_all(
            &found,
            &[(BranchPoint, values[0]), (NeimarkSacker, values[1])],
        );
        let changes = [
            ("alpha1", 120.0),
            ("alpha2", 110.0),
            ("mu1", 15.0),
            ("lambda", 2.05),
        ];
        let found = changed(&system, &changes, "mu2", 0.0, 30.0);
        assert_all(&found, &[(Fold, values[2]), (Fold, values[3])]);
    }
}

#[test]
fn a_kink_is_passed() {
    let found = diagram(&flow("p = 0", "x = -1", "x = 'p - abs(x - 2)'"), -1.0, 1.0);
    assert_eq!((curves(&found), found.bifurcations.len()), (1, 1));
    assert_eq!(found.bifurcations[0].kind, Fold);
    assert_close(found.bifurcations[0].parameter, 0.0, 1e-7);
}

#[test]
fn what_cannot_be_followed_is_said_and_the_rest_kept() {
    let found = diagram(
        &flow("p = 0", "x = 1", "x = 'if(p < 1, 1, 2) - x'"),
        0.0,
        2.0,
    );
    assert_eq!(curves(&found), 2);
    assert!(matches!(found.remarks[0], Remark::Lost(p, _) if (p - 1.0).abs() < 1e-6));

    let volterra = flow("p = 1", "x = 2, y = 1", "x = 'x*(p - y)', y = 'y*(x - 1)'");
    let found = diagram(&volterra, 0.5, 2.0);
    assert_eq!(
        (found.bifurcations.len(), &found.remarks[..]),
        (0, &[Remark::Neutral(0.5, 2.0)][..])
    );

    let conserved = flow("p = 1", "x = 2, y = 1", "x = 'y - p*x', y = 'p*x - y'");
    assert_eq!(diagram(&conserved, 0.5, 2.0).remarks, [Remark::NotIsolated]);
    assert!(
        diagram(&flow("p = 1", "x = 0", "x = 'p + x^2'"), 1.0, 2.0)
            .branches
            .is_empty()
    );
}

#[test]
fn a_rate_of_zero_at_the_end_of_the_range_is_no_bifurcation() {
    let system = builtin("ricker-predator");
    for b in [1.53, 1.99, 2.01, 2.3] {
        let found = changed(&system, &[("b", b)], "a", 0.0, 1.5);
        assert_all(&found, &[]);
        assert_eq!(
            found.branches.iter().any(|branch| branch.is_stable),
            b < 2.0
        );
    }
}

#[test]
fn a_bifurcation_at_an_end_of_the_range_is_listed_once() {
    let hopf = "x = '(p - 2)*x - y - x*(x^2 + y^2)', y = 'x + (p - 2)*y - y*(x^2 + y^2)'";
    let cases = [
        (flow("p = 0", "x = 1, y = 1", hopf), Hopf, 2.0),
        (
            flow("p = 0", "x = 1", "x = 'x*(p - 1 - x)'"),
            BranchPoint,
            1.0,
        ),
        (flow("p = 0", "x = 1", "x = 'x*(p - x)'"), BranchPoint, 0.0),
        (flow("p = 0", "x = 1", "x = 'p*x - x^3'"), BranchPoint, 0.0),
        (builtin("ricker"), Flip, 2.0),
        (
            map("r = 2", "x = 0.1, y = 0.1", "x = 'r*x*(1 - y)', y = 'x'"),
            NeimarkSacker,
            2.0,
        ),
    ];
    for (system, kind, value) in cases {
        for other in [value - 0.4, value + 0.4] {
            assert_all(&diagram(&system, value, other), &[(kind, value)]);
        }
        assert_all(&diagram(&system, value + 1e-5, value + 0.4), &[]);
        assert_all(&diagram(&system, value - 0.4, value - 1e-5), &[]);
    }
    for value in [0.0, 0.25] {
        let fold = flow("p = 0", "x = 1", &format!("x = 'p - {value} - x^2'"));
        assert_all(&diagram(&fold, value, 1.0), &[(Fold, value)]);
    }
}

#[test]
fn cycles_are_followed_from_a_flip_at_or_before_the_start_of_the_range() {
    let flips = [3.0, 1.0 + 6_f64.sqrt(), 3.544090359552].map(|r| (Flip, r));
    for (from, skipped) in [(3.0, 0), (3.2, 1), (3.5, 2)] {
        assert_all(
            &diagram(&builtin("logistic"), from, 3.56),
            &flips[skipped..],
        );
    }
}
