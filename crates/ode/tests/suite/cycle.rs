//! Cycles against closed forms, published periods and an independent integration.

use std::f64::consts::{PI, TAU};

use limiar_model::Model;
use limiar_ode::cycle::{Cycle, CycleDiagram, CycleRemark, NoCycle, Shooting};
use limiar_stability::{BifurcationKind, Scan, System};

use crate::assert_close;

pub fn flow(parameters: &str, initial: &str, rates: &str) -> Model {
    let text = format!(
        "parameters = {{ {parameters} }}\ninitial = {{ {initial} }}\nrates = {{ {rates} }}"
    );
    Model::from_toml(&text).unwrap()
}

pub fn find(model: &Model, changes: &[(&str, f64)]) -> Result<Cycle, NoCycle> {
    Shooting::new(model)
        .unwrap()
        .find(&model.values(changes).unwrap())
}

/// The cycles over the first parameter.
pub fn diagram(model: &Model, from: f64, to: f64) -> CycleDiagram {
    let (values, scan) = (model.defaults(), Scan::new(0, from, to));
    let equilibria = System::new(model).unwrap().diagram(&values, &scan);
    Shooting::new(model)
        .unwrap()
        .diagram(&values, &scan, &equilibria)
}

/// r′ = r g(r²), θ′ = w, around (c, 0).
fn polar(parameters: &str, g: &str) -> Model {
    let g = g.replace('R', "((x - c)^2 + y^2)");
    flow(
        parameters,
        "x = 'c + 0.3', y = 0",
        &format!("x = '({g})*(x - c) - w*y', y = 'w*(x - c) + ({g})*y'"),
    )
}

#[test]
fn set_b_of_the_pest_model() {
    let cycle = find(&Model::builtin("pest").unwrap(), &[("a", 8.0)]).unwrap();
    assert_close(cycle.period, 34.28295496, 1e-8);
    for i in 0..3 {
        assert_close(
            cycle.min[i],
            [0.415784603, 0.7866970552, 13.55774592][i],
            1e-6,
        );
        assert_close(
            cycle.max[i],
            [2.811081975, 4.051639667, 37.31559186][i],
            1e-6,
        );
    }
    assert_close(cycle.multipliers[1].re, 0.6605857314, 1e-7);
    assert!(cycle.is_stable && cycle.multipliers[0].re == 1.0);
}

#[test]
fn the_normal_form_and_its_derivatives() {
    let model = polar("p = 1, w = 1, c = 0", "p - R");
    let shooting = Shooting::new(&model).unwrap();
    for (p, w, c) in [
        (0.3, 2.0, 0.0),
        (4.0, 0.5, -3.0),
        (0.01, 1.0, 0.0),
        (250.0, 300.0, 1000.0),
    ] {
        let cycle = shooting.find(&[p, w, c]).unwrap();
        assert_close(cycle.period, TAU / w, 1e-9);
        assert_close(cycle.max[0], c + p.sqrt(), 1e-8);
        assert_close(cycle.multipliers[1].re, (-2.0 * p * TAU / w).exp(), 1e-5);
        let responses = shooting.responses(&cycle, &[p, w, c], &[0, 1, 2]);
        let [by_p, by_w, by_c] = [0, 1, 2].map(|q| responses[q].clone().unwrap());
        assert_close(by_p.max[1], 0.5 / p.sqrt(), 1e-7);
        assert_close(by_p.min[0], -0.5 / p.sqrt(), 1e-7);
        assert_close(by_w.period, -TAU / (w * w), 1e-8);
        assert_close(by_c.min[0], 1.0, 1e-7);
    }
}

#[test]
fn derivatives_agree_with_differences() {
    let model = Model::builtin("pest").unwrap();
    let (shooting, values) = (
        Shooting::new(&model).unwrap(),
        model.values(&[("a", 8.0)]).unwrap(),
    );
    let cycle = shooting.find(&values).unwrap();
    for (q, response) in [0, 4]
        .into_iter()
        .zip(shooting.responses(&cycle, &values, &[0, 4]))
    {
        let [up, down] = [1e-5, -1e-5].map(|step| {
            let mut values = values.clone();
            values[q] += step;
            shooting.find(&values).unwrap()
        });
        let response = response.unwrap();
        assert_close(response.period, (up.period - down.period) / 2e-5, 1e-4);
        assert_close(response.max[0], (up.max[0] - down.max[0]) / 2e-5, 1e-4);
        assert_close(response.min[2], (up.min[2] - down.min[2]) / 2e-5, 1e-4);
    }
}

/// r′ = a − r above the x-axis and 1 − r below it, and θ′ = 1, however the jump is written.
#[test]
fn a_jump_in_the_rates_counts_in_the_multipliers() {
    for level in [
        "if(y > 0, a, 1)",
        "a*(y > 0) + (-y >= 0)",
        "if(2*(y > 0) > 1, a, 1)",
        "a + (a - 1)*floor(y/9)",
    ] {
        let growth = format!("(({level})/sqrt(x^2 + y^2) - 1)");
        let rates = format!("x = '{growth}*x - y', y = '{growth}*y + x'");
        let cycle = find(&flow("a = 3", "x = 1, y = 1", &rates), &[]).unwrap();
        assert_close(cycle.period, TAU, 1e-9);
        assert_close(cycle.multipliers[1].re, (-TAU).exp(), 1e-7);
    }
}

/// z′ = 1 − z while a point on a circle is above c, and −z otherwise. Its extremes are corners.
#[test]
fn a_jump_in_the_rates_counts_in_the_derivatives() {
    let rates = "x = '(1 - x^2 - y^2)*x - y', y = '(1 - x^2 - y^2)*y + x', z = '(y > c) - z'";
    let shooting = Shooting::new(&flow("c = 0.6", "x = 1, y = 0, z = 0", rates)).unwrap();
    let cycle = shooting.find(&[0.6]).unwrap();
    let response = shooting.responses(&cycle, &[0.6], &[0]).remove(0).unwrap();
    let (on, on_by_c, lap) = (PI - 2.0 * 0.6f64.asin(), -2.0 / 0.8, 1.0 - (-TAU).exp());
    assert_close(cycle.max[2], (1.0 - (-on).exp()) / lap, 1e-8);
    assert_close(response.max[2], on_by_c * (-on).exp() / lap, 1e-5);
    assert_close(response.min[2], on_by_c * (on - TAU).exp() / lap, 1e-5);
}

#[test]
fn van_der_pol_from_gentle_to_stiff() {
    let model = flow(
        "mu = 1",
        "x = 0.5, y = 0",
        "x = 'y', y = 'mu*(1 - x^2)*y - x'",
    );
    for (mu, period) in [
        (1.0, 6.6632868593),
        (10.0, 19.0783695669),
        (100.0, 162.8370710924),
    ] {
        assert_close(find(&model, &[("mu", mu)]).unwrap().period, period, 1e-8);
    }
}

#[test]
fn a_doubled_cycle_keeps_both_loops_and_chaos_has_none() {
    let rates = "x = '-y - z', y = 'x + 0.2*y', z = '0.2 + z*(x - c)'";
    let model = flow("c = 2.5", "x = 1, y = 1, z = 1", rates);
    let [single, double] = [2.8, 3.5].map(|c| find(&model, &[("c", c)]).unwrap().period);
    assert!(
        (5.7..5.8).contains(&single) && (11.4..11.7).contains(&double),
        "{single} {double}"
    );
    assert!(matches!(
        find(&model, &[("c", 5.7)]),
        Err(NoCycle::Irregular(_))
    ));
}

#[test]
fn a_cycle_through_tiny_densities_and_one_that_loses_a_species() {
    let rates =
        "N = 'N*(1 - N/K) - N*P/(1 + N)', P = 'P*(N/(1 + N) - 0.5)', Z = 'Z*(0.001*P - 0.1)'";
    let cycle = find(&flow("K = 40", "N = 1, P = 1, Z = 1", rates), &[]).unwrap();
    assert!(
        cycle.is_stable && cycle.min[0] > 0.0 && cycle.min[0] < 1e-15,
        "{cycle:?}"
    );
    assert_eq!(cycle.max[2], 0.0);
    let invasion = ((0.001 * cycle.mean[1] - 0.1) * cycle.period).exp();
    assert_close(cycle.multipliers[1].re, invasion, 1e-6);
}

#[test]
fn closed_orbits_of_a_conservative_model_are_not_isolated() {
    let cycle = find(&flow("", "x = 2, y = 0", "x = '3*y', y = '-3*x'"), &[]).unwrap();
    assert_close(cycle.period, TAU / 3.0, 1e-9);
    assert!(!cycle.is_isolated && !cycle.is_stable);
    let cycle = find(
        &flow("", "x = 3, y = 1", "x = 'x*(1 - y)', y = 'y*(x - 1)'"),
        &[],
    )
    .unwrap();
    assert_close(cycle.max[1], 3.0, 1e-7);
    assert!(!cycle.is_isolated);
}

#[test]
fn no_cycle_is_invented() {
    let pest = Model::builtin("pest").unwrap();
    for a in [0.3, 1.0, 2.0, 7.05] {
        assert!(
            matches!(find(&pest, &[("a", a)]), Err(NoCycle::Settles(_))),
            "{a}"
        );
    }
    assert_close(
        find(&pest, &[("a", 7.11)]).unwrap().period,
        TAU / 0.1921335109,
        1e-3,
    );
    assert!(matches!(
        find(&flow("", "x = 1", "x = 'x^2'"), &[]),
        Err(NoCycle::Failed(_))
    ));
    assert!(matches!(
        find(&flow("", "x = 1", "x = '1'"), &[]),
        Err(NoCycle::Irregular(_))
    ));
    let at_rest = flow("", "x = 0, y = 0", "x = 'y', y = '(1 - x^2)*y - x'");
    assert_eq!(
        find(&at_rest, &[]).unwrap_err(),
        NoCycle::Stuck(vec![0.0; 2])
    );
}

#[test]
fn the_pest_cycle_grows_from_its_hopf_point_in_or_out_of_the_range() {
    for from in [0.0, 7.5] {
        let found = diagram(&Model::builtin("pest").unwrap(), from, 8.0);
        assert_eq!((found.branches.len(), &found.remarks[..]), (1, &[][..]));
        let points = &found.branches[0].points;
        assert_close(points[0].parameter, from.max(7.098996498), 1e-8);
        assert_close(points[points.len() - 1].max[2], 37.31559186, 1e-6);
        assert!(found.branches[0].is_stable);
    }
}

#[test]
fn a_subcritical_cycle_turns_at_its_fold() {
    let found = diagram(&polar("p = 0, w = 2, c = 0", "p + 2*R - R^2"), -2.0, 1.0);
    assert_eq!(found.remarks, []);
    assert_eq!(
        found
            .branches
            .iter()
            .map(|b| b.is_stable)
            .collect::<Vec<_>>(),
        [false, true]
    );
    let fold = &found.branches[1].points[0];
    assert_eq!(fold.bifurcation, Some(BifurcationKind::Fold));
    assert_close(fold.parameter, -1.0, 1e-6);
    for point in found.branches.iter().flat_map(|branch| &branch.points) {
        let square = point.max[0].powi(2);
        assert!((point.parameter + 2.0 * square - square * square).abs() < 1e-6);
        assert_close(point.period, PI, 1e-7);
    }
}

#[test]
fn a_bubble_between_two_hopf_points_is_drawn_once() {
    let found = diagram(
        &polar("p = 0, w = 1, c = 2", "(p - 1)*(3 - p) - R"),
        0.0,
        4.0,
    );
    assert_eq!((found.branches.len(), &found.remarks[..]), (1, &[][..]));
    let points = &found.branches[0].points;
    assert_close(points[0].parameter, 1.0, 1e-8);
    assert_close(points[points.len() - 1].parameter, 3.0, 1e-8);
}

#[test]
fn lorenz_cycles_end_in_the_homoclinic_explosion() {
    let rates = "x = '10*(y - x)', y = 'x*(rho - z) - y', z = 'x*y - 8/3*z'";
    let found = diagram(&flow("rho = 28", "x = 1, y = 1, z = 1", rates), 0.0, 25.0);
    assert!(found.branches.iter().all(|branch| !branch.is_stable));
    assert_eq!(found.remarks.len(), 2, "{:?}", found.remarks);
    for remark in found.remarks {
        assert!(
            matches!(remark, CycleRemark::Homoclinic(rho) if (rho - 13.9266).abs() < 0.01),
            "{remark:?}"
        );
    }
}

#[test]
fn a_canard_explosion_and_a_heteroclinic_end_are_named() {
    let nerve = flow(
        "I = 0",
        "v = 0, w = 0",
        "v = 'v - v^3/3 - w + I', w = '0.08*(v + 0.7 - 0.8*w)'",
    );
    let found = diagram(&nerve, 0.0, 2.0);
    assert_eq!(
        found
            .branches
            .iter()
            .map(|b| b.is_stable)
            .collect::<Vec<_>>(),
        [false, true, false]
    );
    assert_eq!(
        found.branches[1].points[0].bifurcation,
        Some(BifurcationKind::Fold)
    );

    let rates = "x = '3*x*(1 - x) - x*y - p*(1 - exp(-5*x))', y = '-y + 3*x*y'";
    let found = diagram(&flow("p = 0", "x = 0.5, y = 0.5", rates), 0.0, 1.0);
    assert!(
        matches!(found.remarks[..], [CycleRemark::Homoclinic(_)]),
        "{:?}",
        found.remarks
    );
}
