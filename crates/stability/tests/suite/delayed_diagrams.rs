//! Bifurcations of models with delays, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use limiar_model::random::uniform;
use limiar_stability::BifurcationKind::{self, BranchPoint, Flip, Fold, Hopf, NeimarkSacker};
use limiar_stability::{Bifurcation, Criticality, Diagram, Region, Remark, Scan, System};

use crate::{assert_close, flow, map};

/// Over the first parameter.
fn diagram(system: &System, from: f64, to: f64) -> Diagram {
    let diagram = system.diagram(&system.model().defaults(), &Scan::new(0, from, to));
    assert_eq!(diagram.remarks, []);
    diagram
}

fn of_kind(diagram: &Diagram, kind: BifurcationKind) -> Vec<&Bifurcation> {
    diagram
        .bifurcations
        .iter()
        .filter(|found| found.kind == kind)
        .collect()
}

#[test]
fn hutchinsons_equation_has_its_hopf_points_in_either_parameter() {
    for parameters in ["r = 1, tau = 1", "tau = 1, r = 1"] {
        let system = flow(parameters, "x = 0.5", "x = 'r*x*(1 - x(t - tau))'");
        let diagram = diagram(&system, 0.0, 15.0);
        let found = of_kind(&diagram, Hopf);
        assert_eq!(found.len(), 3);
        for (j, point) in found.iter().enumerate() {
            let value = FRAC_PI_2 + TAU * j as f64;
            assert_close(point.parameter, value, 1e-10);
            let frequency = if parameters.starts_with('r') {
                value
            } else {
                1.0
            };
            assert_close(point.frequency.unwrap(), frequency, 1e-10);
            assert_eq!(point.borders_stability, j == 0);
        }
        // The cycle's amplitude is √(40ε/(3π − 2)) at rτ = π/2 + ε.
        let coefficient = -(3.0 * PI - 2.0) / (10.0 + 2.5 * PI * PI);
        assert_close(found[0].coefficient.unwrap(), coefficient, 1e-8);
        assert_eq!(found[0].criticality, Some(Criticality::Supercritical));
    }
}

#[test]
fn a_feedback_that_steepens_is_subcritical() {
    let system = flow("b = 1", "x = 0.1", "x = '-b*(x(t - 1) + x(t - 1)^3)'");
    let diagram = diagram(&system, 1.0, 2.0);
    let [point] = &diagram.bifurcations[..] else {
        panic!("{diagram:?}")
    };
    // The cubic adds 3|z|² to the gain b, and ∂λ/∂b has the real part (π/2)/(1 + π²/4).
    assert_close(
        point.coefficient.unwrap(),
        3.0 * FRAC_PI_2 / (1.0 + 0.25 * PI * PI),
        1e-8,
    );
    assert_eq!(point.criticality, Some(Criticality::Subcritical));
}

#[test]
fn a_long_range_of_the_delay_has_every_hopf_point() {
    let system = flow(
        "tau = 15",
        "N = 3",
        "N = '8*N(t - tau)*exp(-N(t - tau)) - 0.175*N'",
    );
    let diagram = diagram(&system, 0.0, 300.0);
    let gain = (8.0_f64 / 0.175).ln() - 1.0;
    let frequency = 0.175 * (gain * gain - 1.0).sqrt();
    assert_eq!(diagram.bifurcations.len(), 22);
    for (j, point) in diagram.bifurcations.iter().enumerate() {
        assert_close(
            point.parameter,
            ((-1.0 / gain).acos() + TAU * j as f64) / frequency,
            1e-9,
        );
        assert_close(point.frequency.unwrap(), 0.46188077, 1e-8);
    }
    // Ever more roots join the real one of the empty cage. They count if N may be negative.
    let mut scan = Scan::new(0, 0.0, 8.0);
    scan.region = Region::default().with(0, -1.0, 1.0);
    let found = system.diagram(&[1.0], &scan).bifurcations;
    let frequency = (64.0 - 0.175_f64.powi(2)).sqrt();
    assert_eq!(found.len(), 10);
    for (j, point) in found.iter().enumerate() {
        let angle = TAU * (j + 1) as f64 - (0.175_f64 / 8.0).acos();
        assert_close(point.parameter, angle / frequency, 1e-8);
    }
}

#[test]
fn a_delay_that_also_kills_loses_stability_and_regains_it() {
    let system = flow(
        "tau = 15",
        "N = 3",
        "N = '8*exp(-0.1*tau)*N(t - tau)*exp(-N(t - tau)) - 0.175*N'",
    );
    let diagram = diagram(&system, 0.0, 45.0);
    let borders = Vec::from_iter(
        diagram
            .bifurcations
            .iter()
            .filter(|found| found.borders_stability),
    );
    let expected = [
        (Hopf, 5.7807194),
        (Hopf, 14.492913),
        (BranchPoint, 10.0 * (8.0_f64 / 0.175).ln()),
    ];
    assert_eq!(borders.len(), 3);
    for (found, (kind, tau)) in borders.iter().zip(expected) {
        assert_eq!(found.kind, kind);
        assert_close(found.parameter, tau, 5e-8);
    }
}

/// λ² + aλ + 1 + b exp(−λτ) has two frequencies. Pairs cross to the right at one and back at the other.
#[test]
fn stability_switches_come_and_go() {
    let (a, b) = (0.1_f64, 0.15_f64);
    let system = flow(
        "tau = 1",
        "x = 1, v = 1",
        &format!("x = 'v', v = '-x - {a}*v - {b}*x(t - tau)'"),
    );
    let mut expected = Vec::new();
    for side in [1.0, -1.0] {
        let mean = 1.0 - 0.5 * a * a;
        let frequency = (mean + side * (mean * mean - 1.0 + b * b).sqrt()).sqrt();
        let angle = (a * frequency).atan2(frequency * frequency - 1.0);
        expected.extend((0..12).map(|j| ((angle + TAU * f64::from(j)) / frequency, side)));
    }
    expected.retain(|point| point.0 < 60.0);
    expected.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (diagram, mut pairs) = (diagram(&system, 0.0, 60.0), 0.0);
    assert_eq!(diagram.bifurcations.len(), expected.len());
    for ((found, piece), (tau, side)) in diagram
        .bifurcations
        .iter()
        .zip(&diagram.branches)
        .zip(expected)
    {
        assert_close(found.parameter, tau, 1e-9);
        assert_eq!(piece.is_stable, pairs == 0.0);
        pairs += side;
    }
}

#[test]
fn folds_stay_where_they_are_and_the_upper_branch_oscillates() {
    let system = flow("h = 0.1", "x = 1", "x = 'x*(1 - x(t - 1.7)) - h'");
    let diagram = diagram(&system, 0.01, 0.3);
    let [fold] = of_kind(&diagram, Fold)[..] else {
        panic!("{diagram:?}")
    };
    assert_close(fold.parameter, 0.25, 1e-9);
    // The roots of λ = 1 − x − x exp(−1.7λ).
    let [hopf] = of_kind(&diagram, Hopf)[..] else {
        panic!("{diagram:?}")
    };
    let (x, frequency) = (hopf.state[0], hopf.frequency.unwrap());
    assert_close(frequency * frequency, 2.0 * x - 1.0, 1e-8);
    assert_close(1.7 * frequency, (1.0 / x - 1.0).acos(), 1e-8);
}

/// The loop has (1 + λ/k)^stages = −gain exp(−λτ).
#[test]
fn a_chain_of_stages_with_a_delay_has_its_hopf_point() {
    let (stages, k, gain) = (24_u8, 8.0, 2.0_f64);
    let rate = |i: u8| match i {
        1 => format!("x1 = '{k}*(exp({gain}*(1 - x{stages}(t - tau))) - x1)'"),
        _ => format!("x{i} = '{k}*(x{} - x{i})'", i - 1),
    };
    let starts = Vec::from_iter((1..=stages).map(|i| format!("x{i} = 1"))).join(", ");
    let system = flow(
        "tau = 1",
        &starts,
        &Vec::from_iter((1..=stages).map(rate)).join(", "),
    );
    let frequency = k * (gain.powf(2.0 / f64::from(stages)) - 1.0).sqrt();
    let tau = (3.0 * PI - f64::from(stages) * (frequency / k).atan()) / frequency;
    let diagram = diagram(&system, 0.0, 3.0);
    let [point] = &diagram.bifurcations[..] else {
        panic!("{:?}", diagram.bifurcations)
    };
    assert_close(point.parameter, tau, 1e-9);
    assert_close(point.frequency.unwrap(), frequency, 1e-9);
}

#[test]
fn the_delayed_logistic_map_turns_where_its_enlarged_form_does() {
    for k in [1.0, 2.0, 9.0] {
        let system = map(
            &format!("r = 2, k = {k}"),
            "x = 0.3",
            "x = 'r*x*(1 - x(t - k))'",
        );
        let diagram = diagram(&system, 0.5, 2.2);
        assert_close(of_kind(&diagram, BranchPoint)[0].parameter, 1.0, 1e-10);
        // Levin and May (1976).
        let first = of_kind(&diagram, NeimarkSacker)[0];
        assert_close(
            first.parameter,
            1.0 + 2.0 * (k * PI / (2.0 * k + 1.0)).cos(),
            1e-10,
        );
        assert_close(first.frequency.unwrap(), PI / (2.0 * k + 1.0), 1e-9);
    }
    // The enlarged eigenvector is longer, by the root of its three equal parts.
    for (next, kind) in [
        ("r*x*(1 - PAST)", NeimarkSacker),
        ("x*exp(r*(1 - 0.9*x - 0.1*PAST))", Flip),
    ] {
        let delayed = map(
            "r = 2",
            "x = 0.3",
            &format!("x = '{}'", next.replace("PAST", "x(t - 2)")),
        );
        let rest = format!("x = '{}', y = 'x', z = 'y'", next.replace("PAST", "z"));
        let enlarged = map("r = 2", "x = 0.3, y = 0.3, z = 0.3", &rest);
        let [delayed, enlarged] = [delayed, enlarged].map(|system| diagram(&system, 1.1, 2.2));
        assert!(delayed.branches.iter().all(|branch| branch.period == 1));
        let [found, expected] = [&delayed, &enlarged].map(|diagram| of_kind(diagram, kind)[0]);
        assert_close(found.parameter, expected.parameter, 1e-10);
        assert_close(
            found.coefficient.unwrap(),
            3.0 * expected.coefficient.unwrap(),
            1e-7,
        );
    }
}

#[test]
fn a_species_invades_at_one_point_however_many_roots_follow() {
    let stages = flow(
        "b = 1",
        "J = 1, A = 1",
        "J = 'b*A(t - 3)/(1 + A(t - 3)) - J', A = '0.5*J(t - 9) - 0.25*A'",
    );
    let steps = map("b = 1", "A = 1", "A = '0.5*A + b*A(t - 6)/(1 + A(t - 6))'");
    for system in [stages, steps] {
        let diagram = diagram(&system, 0.0, 20.0);
        let [point] = &diagram.bifurcations[..] else {
            panic!("{:?}", diagram.bifurcations)
        };
        assert!(point.kind == BranchPoint && point.borders_stability);
        assert_close(point.parameter, 0.5, 1e-10);
    }
}

/// Along a branch each search starts from the last roots. Here it is held to searches from nothing.
#[test]
fn the_count_of_unstable_roots_changes_only_at_the_hopf_points() {
    let mut points = 0;
    for draw in 0..8 {
        let slope = |k: u64| 3.0 * uniform(draw, &[k]) - 1.5;
        let fast = if draw % 2 == 0 { 1.0 } else { 300.0 };
        let rates = format!(
            "x = '-0.3*x + ({})*y + ({})*x(t - tau) + ({})*z(t - 1.3)', \
             y = '({})*x(t - 0.5*tau) - 0.5*y + ({})*z', z = '{fast}*(({})*y(t - tau) - z)'",
            slope(0),
            slope(1),
            slope(2),
            slope(3),
            slope(4),
            slope(5)
        );
        let system = flow("tau = 1", "x = -1, y = -1, z = -1", &rates);
        let found = diagram(&system, 0.0, 12.0).bifurcations;
        let count = |tau: f64| system.spectrum(&[0.0; 3], &[tau]).unstable();
        let cuts = [
            vec![0.0],
            Vec::from_iter(found.iter().map(|point| point.parameter)),
            vec![12.0],
        ]
        .concat();
        for ends in cuts.windows(2) {
            let counts = [1e-4, 0.2, 0.4, 0.6, 0.8, 0.9999]
                .map(|share| count(ends[0] + share * (ends[1] - ends[0])));
            assert_eq!(counts, [counts[0]; 6], "{draw}: {ends:?}");
        }
        for tau in &cuts[1..cuts.len() - 1] {
            assert_eq!(
                count(tau - 1e-7).abs_diff(count(tau + 1e-7)),
                2,
                "{draw}: {tau}"
            );
            points += 1;
        }
    }
    assert!(points > 10);
}

#[test]
fn a_diagram_says_where_the_roots_cannot_be_counted() {
    let system = flow("b = 1", "x = 1", "x = '-b*x(t - 1e12)'");
    let mut scan = Scan::new(0, 1.0, 2.0);
    scan.region = Region::default().with(0, -1.0, 1.0);
    let diagram = system.diagram(&[1.0], &scan);
    assert_eq!(diagram.remarks, [Remark::Unsure(1.0, 2.0)]);
    assert!(!diagram.is_complete() && diagram.bifurcations.is_empty());
}
