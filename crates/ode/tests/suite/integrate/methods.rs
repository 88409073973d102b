//! One suite for every method: order, equations in t, stiff problems, and the steps they take.

use std::f64::consts::PI;

use super::*;

/// x = exp(sin t), and y = 1/(1 + t²).
const FORCED: &str = "initial = { x = 1, y = 1 }\nrates = { x = 'x*cos(t)', y = '-2*t*y^2' }";

fn forced(t: f64) -> [f64; 2] {
    [t.sin().exp(), 1.0 / (1.0 + t * t)]
}

#[test]
fn each_method_has_its_order() {
    // The tolerance accepts any step, so each is the longest allowed.
    let orders = [
        (Method::Rk4, 4.0, 0.05),
        (Method::Auto, 5.0, 0.025),
        (Method::Stiff, 4.0, 0.025),
        (Method::Dopri5, 5.0, 0.1),
        (Method::Dop853, 8.0, 0.5),
    ];
    let model = model(FORCED);
    for (method, order, step) in orders {
        let error = |step: f64| {
            let mut solver = Solver::new(method).with_tolerance(0.1);
            solver.step = Some(step);
            let start = forced(0.0);
            let times = [2.0, 4.0, 6.0, 8.0];
            let point = Point::new(&[], 8.0).continuing(&start, 0.0).sampled(&times);
            let course = Flow::new(&model, &solver, everything()).run_one(point);
            let exact = times.into_iter().flat_map(forced);
            let errors = course
                .samples
                .iter()
                .zip(exact)
                .map(|(y, exact)| (y - exact).abs());
            errors.fold(0.0, f64::max)
        };
        let found = (error(2.0 * step) / error(step)).log2();
        assert!(found > order - 0.4, "{method:?} has order {found}");
    }
}

#[test]
fn the_error_follows_the_tolerance_at_samples_extremes_and_means() {
    let times: Vec<f64> = (0..=100).map(|k| k as f64 * 0.02 * PI).collect();
    let exact: Vec<f64> = times.iter().flat_map(|&t| forced(t)).collect();
    // The mean of exp(sin t) is the Bessel function I₀(1).
    let means = [1.266_065_877_752_008_4, (2.0 * PI).atan() / (2.0 * PI)];
    for solver in solvers(0.004) {
        for tolerance in [1e-5, 1e-8, 1e-11] {
            let course = run_over(
                FORCED,
                &solver.with_tolerance(tolerance),
                [0.0, 2.0 * PI],
                &times,
            );
            let allowed = if solver.method == Method::Rk4 {
                2e-8
            } else {
                30.0 * tolerance
            };
            near(&solver, &course.samples, &exact, allowed);
            near(&solver, &course.mean, &means, allowed);
            near(
                &solver,
                &[course.min[0], course.max[0]],
                &[(-1f64).exp(), 1f64.exp()],
                allowed,
            );
        }
    }
}

#[test]
fn time_may_be_negative_and_a_span_empty() {
    let text = "initial = { x = 0 }\nrates = { x = 'cos(t)' }";
    for solver in solvers(0.01) {
        let course = run_over(text, &solver, [-7.0, -2.0], &[]);
        near(&solver, &course.state, &[7f64.sin() - 2f64.sin()], 1e-7);
        let course = run_over(text, &solver, [3.0, 3.0], &[3.0]);
        assert_eq!((course.samples, course.mean), (vec![0.0], vec![0.0]));
    }
}

#[test]
fn extremes_inside_one_long_step_are_seen() {
    let text = "initial = { y = -21 }\nrates = { y = '3*t^2 + 12*t - 4' }";
    let model = model(text);
    let peak = 128.0 / (3.0 * 3f64.sqrt());
    for solver in controlled() {
        let point = Point::new(&[], 2.5).continuing(&[-19.125], -6.5);
        let course = Flow::new(&model, &solver, everything()).run_one(point);
        near(
            &solver,
            &[course.min[0], course.max[0]],
            &[-peak, peak],
            1e-6,
        );
    }
}

/// Asserts that the steps are those pinned, give or take a tenth.
#[track_caller]
fn takes(solver: &Solver, course: &Course, pinned: u64) {
    let steps = course.steps;
    let is_near = steps.tried.abs_diff(pinned) <= pinned / 10;
    assert!(is_near, "{:?} takes {steps:?}, not {pinned}", solver.method);
}

#[test]
fn the_steps_on_a_mild_problem_are_pinned() {
    for (solver, pinned) in solvers(0.1).iter().zip([1967, 1553, 552, 2184, 1000]) {
        let course = run("model = 'pest'\nparameters.a = 8", solver, 100.0);
        takes(solver, &course, pinned);
        assert_eq!(course.steps.stiff > 0, solver.method == Method::Stiff);
    }
}

/// A problem of Mazzia and Magherini's *Test Set for Initial Value Problem Solvers*.
struct Stiff {
    model: &'static str,
    until: f64,
    published: &'static [f64],
    /// The steps of `auto` and of `stiff`.
    pinned: [u64; 2],
}

const ROBERTSON: Stiff = Stiff {
    model: "initial = { a = 1, b = 0, c = 0 }
        rates = { a = '-0.04*a + 1e4*b*c', b = '0.04*a - 1e4*b*c - 3e7*b^2', c = '3e7*b^2' }",
    until: 1e11,
    published: &[
        0.2083340149701255e-7,
        0.8333360770334713e-13,
        0.999_999_979_166_505,
    ],
    pinned: [3069, 3127],
};

const VAN_DER_POL: Stiff = Stiff {
    model: "initial = { x = 2, v = 0 }\nrates = { x = 'v', v = '((1 - x^2)*v - x)*1e6' }",
    until: 2.0,
    published: &[1.706167732170483, -0.8928097010247975],
    pinned: [5572, 6434],
};

const OREGONATOR: Stiff = Stiff {
    model: "initial = { x = 1, y = 2, z = 3 }
        rates = { x = '77.27*(y + x*(1 - 8.375e-6*x - y))', y = '(z - (1 + x)*y)/77.27', z = '0.161*(x - z)' }",
    until: 360.0,
    published: &[1.000814870318523, 1228.178521549917, 132.0554942846706],
    pinned: [9123, 7353],
};

const HIRES: Stiff = Stiff {
    model: "initial = { a = 1, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0.0057 }
        [rates]
        a = '-1.71*a + 0.43*b + 8.32*c + 0.0007'
        b = '1.71*a - 8.75*b'
        c = '-10.03*c + 0.43*d + 0.035*e'
        d = '8.32*b + 1.71*c - 1.12*d'
        e = '-1.745*e + 0.43*f + 0.43*g'
        f = '-280*f*h + 0.69*d + 1.71*e - 0.43*f + 0.69*g'
        g = '280*f*h - 1.81*g'
        h = '-280*f*h + 1.81*g'",
    until: 321.8122,
    published: &[
        0.7371312573e-3,
        0.1442485726e-3,
        0.5888729741e-4,
        0.1175651343e-2,
        0.2386356199e-2,
        0.6238968253e-2,
        0.2849998395e-2,
        0.2850001605e-2,
    ],
    pinned: [2274, 3099],
};

#[test]
fn stiff_problems_reach_their_published_states() {
    for problem in [ROBERTSON, VAN_DER_POL, OREGONATOR, HIRES] {
        for (method, pinned) in [Method::Auto, Method::Stiff]
            .into_iter()
            .zip(problem.pinned)
        {
            let solver = Solver::new(method);
            let course = run(problem.model, &solver, problem.until);
            let ratios: Vec<f64> = (course.state.iter().zip(problem.published))
                .map(|(a, b)| a / b)
                .collect();
            near(&solver, &ratios, &vec![1.0; problem.published.len()], 1e-6);
            takes(&solver, &course, pinned);
        }
    }
}

#[test]
fn a_stiff_forced_state_is_right_between_steps_and_at_crossings() {
    let times: Vec<f64> = (0..200).map(|k| k as f64 * 0.1).collect();
    let exact: Vec<f64> = times.iter().map(|t| 2.0 + t.cos()).collect();
    for speed in ["1e4", "1e9", "1e18"] {
        let text = format!(
            "initial = {{ x = 3 }}\nrates = {{ x = '{speed}*(2 + cos(t) - x) - sin(t)' }}\nrules.r.when = 'x < 2'"
        );
        for solver in [Solver::default(), Solver::new(Method::Stiff)] {
            let course = run_over(&text, &solver, [0.0, 20.0], &times);
            near(&solver, &course.samples, &exact, 1e-6);
            near(
                &solver,
                &super::times(&course),
                &[0.5 * PI, 2.5 * PI, 4.5 * PI],
                1e-6,
            );
            assert!(
                course.steps.tried < 8000,
                "{speed} {:?} {:?}",
                solver.method,
                course.steps
            );
        }
    }
}
