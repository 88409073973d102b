//! Models that invite a wrong diagram: rounding beside a boundary, equilibria at infinity, far from
//! the others or in a thin layer, and no end of them.

use limiar_model::random::uniform;
use limiar_stability::BifurcationKind::{BranchPoint, Flip, Fold, Hopf};
use limiar_stability::{Kind, Region, Remark, Scan};

use crate::bifurcations::{assert_all, curves, diagram};
use crate::{assert_close, builtin, flow, map};

/// Ways to write 1 − exp(−u). The last hides its cancellation from the formulas' mending.
const CATCHES: [&str; 4] = [
    "(-expm1(-u))",
    "(1 - exp(-u))",
    "(exp(1) - exp(1 - u))/exp(1)",
    "(1 - max(exp(-u), -1))",
];

#[test]
fn a_saturating_harvest_gives_one_diagram_however_it_is_written() {
    for catch in CATCHES.map(|text| text.replace('u', "5*y")) {
        let (prey, eater) = (
            "x = 'x*(1 - x) - 4*x*y'",
            format!("-0.25*y + 4*x*y - q*{catch}"),
        );
        let hopf = [(Hopf, 0.106415062), (Hopf, 0.459600112)];
        let pair = flow(
            "q = 0.1",
            "x = 0.5, y = 0.2",
            &format!("{prey}, y = '{eater}'"),
        );
        let found = diagram(&pair, 0.0, 1.5);
        assert_all(&found, &[hopf[0], hopf[1], (BranchPoint, 0.75)]);
        let stable = found.branches.iter().filter(|branch| branch.is_stable);
        let late = stable.filter(|branch| branch.points.iter().any(|point| point.0 > 0.76));
        assert_eq!((curves(&found), late.count()), (3, 1), "{catch}");

        let rates = format!("{prey}, y = '{eater} - 3*y*z', z = '-0.5*z + 3*y*z'");
        let found = diagram(
            &flow("q = 0.1", "x = 0.5, y = 0.2, z = 0.1", &rates),
            0.0,
            1.0,
        );
        // The top predator invades where the others rest at x = 1/3 and y = 1/6.
        let invasion = (BranchPoint, 13.0 / 72.0 / -(-5.0_f64 / 6.0).exp_m1());
        assert_all(
            &found,
            &[
                hopf[0],
                (Hopf, 0.229356977),
                invasion,
                hopf[1],
                (BranchPoint, 0.75),
            ],
        );
    }
}

#[test]
fn a_parasitoid_invades_once_however_its_attack_is_written() {
    let clumped = [
        "(1 - (1 + u/2.5)^(-2.5))",
        "log(1 + u)",
        "(sqrt(1 + 2*u) - 1)",
    ];
    for catch in CATCHES.iter().chain(&clumped) {
        let next = format!(
            "x = 'x*exp(1.2*(1 - x) - a*y)', y = 'x*{}'",
            catch.replace('u', "a*y")
        );
        let found = diagram(&map("a = 2", "x = 0.5, y = 0.2", &next), 0.1, 2.0);
        assert_all(&found, &[(BranchPoint, 1.0)]);
        assert_eq!(curves(&found), 3, "{catch}");
    }
}

#[test]
fn rates_keep_their_digits_where_a_species_is_rare() {
    let slopes = [
        ("1 - exp(-3*y)", 3.0),
        ("-k*x*exp(-3*y) + k*x", 10.5),
        ("1 - (1 + 3*y/k)^(-k)", 3.0),
        ("x - x*(k/(k + 3*y))^k", 15.0),
        ("1 - k^y", -0.7_f64.ln()),
        ("log(1 + x*y)", 5.0),
        ("log(k + y) - log(k)", 1.0 / 0.7),
        ("1 - (1 - y)^3", 3.0),
        ("1 - exp(-y)*exp(-2*z)", 3.0),
        ("(1 - cos(y))/y", 0.5),
    ];
    for (rate, slope) in slopes {
        let system = flow(
            "k = 0.7",
            "x = 1, y = 1, z = 1",
            &format!("x = '-x', y = '{rate}', z = '-z'"),
        );
        for y in [1e-14, 1e-40] {
            assert_close(system.rates(&[5.0, y, y], &[0.7])[1] / y, slope, 1e-12);
        }
    }
    // Far from 0 the formula as written is the accurate one.
    let apart = flow("", "y = 1", "y = 'exp(-y) - exp(-1.01*y)'");
    assert_close(
        apart.rates(&[50.0], &[])[0],
        (-50.0_f64).exp() - (-50.5_f64).exp(),
        1e-12,
    );
}

#[test]
fn an_equilibrium_at_infinity_at_an_end_hides_nothing() {
    let (p, q) = ("0.1631021*A*B*X", "0.046875*A*B*Y");
    let rates = format!(
        "A = '-{p} - {q} + k - 0.1175*A', B = '-{p} - {q} + 0.5', \
         X = '{p} - 2500*X^2 + 2*{q} - 20*X + 0.001', Y = '-{q} + 2500*X^2 - 1.104*Y'"
    );
    let system = flow(
        "k = 4.2",
        "A = 31.79, B = 1.455, X = 0.01525, Y = 0.1776",
        &rates,
    );
    let found = diagram(&system, 0.5, 5.0);
    assert_all(&found, &[(Hopf, 0.712475373), (Hopf, 4.590045165)]);
    assert!(matches!(found.exits[..], [k] if 0.5 < k && k < 0.51));
    assert!(
        system
            .equilibria(&[0.5], &Region::default())
            .points
            .is_empty()
    );
}

#[test]
fn closed_branches_are_found_far_outside_the_others() {
    let rate = "x = '(1 - x)*((x - 3)^2 + (p - 7)^2 - 0.1^2)'";
    assert_all(
        &diagram(&flow("p = 0", "x = 1", rate), 0.0, 10.0),
        &[(Fold, 6.9), (Fold, 7.1)],
    );
    for seed in 0..15 {
        let size = |what: u64, low: f64, high: f64| low * (high / low).powf(uniform(seed, &[what]));
        let (x, p, radius) = (size(0, 2.0, 200.0), size(1, 1.0, 9.0), size(2, 0.005, 0.2));
        let oval = format!(
            "(((x - {x})/{})^2 + ((p - {p})/{radius})^2 - 1)",
            x * size(3, 0.005, 0.1)
        );
        // The last two level off, so that from afar nothing points to the branch.
        let forms = [
            oval.clone(),
            format!("{oval}/(5 + {oval})"),
            format!("(1 - exp(-{oval}))"),
        ];
        let rate = format!("x = 'x*(1 - x)*{}'", forms[seed as usize % 3]);
        let found = diagram(&flow("p = 0", "x = 1", &rate), 0.0, 10.0);
        assert_all(&found, &[(Fold, p - radius), (Fold, p + radius)]);
        assert_eq!(curves(&found), 3);
    }
}

#[test]
fn a_branch_is_followed_out_of_a_chosen_box_but_not_of_a_given_one() {
    let rates = "x = 'x*(1 + 5*exp(-((p - 7.1)/0.03)^2) - x)', y = 'y*(x - 4 - y)'";
    let system = flow("p = 0", "x = 0.5, y = 0.5", rates);
    let half = 0.03 * (5.0_f64 / 3.0).ln().sqrt();
    assert_all(
        &diagram(&system, 0.0, 10.0),
        &[(BranchPoint, 7.1 - half), (BranchPoint, 7.1 + half)],
    );
    let mut scan = Scan::new(0, 0.0, 10.0);
    scan.region = Region::default().with(0, 0.0, 2.0);
    let found = system.diagram(&[0.0], &scan);
    assert_all(&found, &[]);
    assert_eq!(found.exits.len(), 2);
}

#[test]
fn the_saddle_inside_a_steep_switch_is_found() {
    let switches = [
        "0.5*(1 + tanh((x - 3.5)/w))",
        "1/(1 + exp(-2*(x - 3.5)/w))",
        "(x/3.5)^(7/w)/(1 + (x/3.5)^(7/w))",
        "min(1, max(0, 0.5 + (x - 3.5)/(2*w)))",
    ];
    for (k, on) in switches.iter().enumerate() {
        let rates = format!(
            "x = 'x*(1 - x/10) - 0.5*x*y - 0.5*{on}*x', y = '0.2*x*y - 0.6*y - 0.3*{on}*y'"
        );
        let system = flow("w = 0.01", "x = 1, y = 0.2", &rates);
        for w in [1e-2, 1e-4, 1e-6] {
            let found = system.equilibria(&[w], &Region::default()).points;
            let inside: Vec<_> = found
                .iter()
                .filter(|e| (e.state[0] - 3.5).abs() < w)
                .collect();
            assert_eq!(
                (inside.len(), inside[0].spectrum.kind()),
                (1, Kind::Saddle),
                "{on} {w}"
            );
            if k == 0 && w == 1e-2 {
                // By bisection of 0.2 x − 0.6 = 0.3 on(x), with 40 digits.
                assert_eq!(found.len(), 5);
                assert_close(inside[0].state[0], 3.4964813915, 1e-9);
                assert_close(inside[0].state[1], 0.9697161274, 1e-9);
            }
        }
    }
}

#[test]
fn no_step_passes_over_a_narrow_feature() {
    let tent = "x = 'p - x - 0.5*max(0, 1 - abs(x - 1.234)/0.001)'";
    let bell = "x = 'p - x - 0.5*exp(-((x - 1.234)/0.001)^2)'";
    for rate in [tent, bell] {
        let found = diagram(&flow("p = 0", "x = 1", rate), 0.0, 100.0);
        let folds: Vec<f64> = found
            .bifurcations
            .iter()
            .map(|fold| fold.parameter)
            .collect();
        assert_eq!((curves(&found), folds.len()), (1, 2), "{rate}");
        assert_close(folds[0], 1.234, 3e-3);
        assert_close(folds[1], 1.734, 1e-5);
    }
}

#[test]
fn an_equilibrium_that_is_only_a_limit_leaves_the_diagram_incomplete() {
    let escape = "(1 - exp(-a*y))/(a*y)";
    let next = format!("x = 'x*exp(1.2*(1 - x))*{escape}', y = 'x*(1 - {escape})'");
    let found = diagram(&map("a = 1", "x = 0.5, y = 0.5", &next), 0.1, 8.0);
    assert!(matches!(&found.remarks[..], [Remark::Lost(_, state)] if state[1] == 0.0));
    assert!(!found.is_complete());
}

#[test]
fn the_flip_coefficient_is_minus_three_times_kuznetsovs() {
    // His is f″²/4 + f‴/6, and the logistic map has f″ = −6 at its first flip.
    let found = diagram(&builtin("logistic"), 2.0, 3.2);
    assert_all(&found, &[(Flip, 3.0)]);
    assert_close(found.bifurcations[0].coefficient.unwrap(), -3.0 * 9.0, 1e-8);
}

#[test]
fn a_fold_is_told_from_a_hopf_point_just_beside_it() {
    // Bogdanov and Takens's normal form: the fold is at x = 1, and the Hopf point 1e-6 from it.
    let rates = "x = 'y', y = '1 - p + (x - 1)^2 + (x - 1 + 1e-6)*y*1e4'";
    let found = diagram(&flow("p = 0", "x = 1, y = 1", rates), 0.0, 2.0);
    assert_all(&found, &[(Fold, 1.0), (Hopf, 1.0 + 1e-12)]);
}
