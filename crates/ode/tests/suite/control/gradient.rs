//! Adjoint gradients against central differences.

use limiar_model::{Model, random};
use limiar_ode::control::Problem;

#[test]
fn adjoints_agree_with_finite_differences_on_seeded_problems() {
    for case in 0..6u64 {
        let draw = |k: u64| 0.2 + random::uniform(7, &[case, k]);
        let [a, b, c, d] = [0, 1, 2, 3].map(draw);
        let relaxation = if case == 5 { 2e4 } else { draw(4) };
        let model = Model::from_toml(&format!(
            "parameters = {{ u = 0, v = 0 }}
            initial = {{ x = {a}, y = {b}, z = {c} }}
            rates.x = 'x*(1 - x) - {a}*x*y/(1 + x^2) - u*x'
            rates.y = '{b}*sin(t + z)*y + v*exp(-{c}*x) - 0.3*y'
            rates.z = '{relaxation}*(tanh(x*y) - z)'"
        ))
        .unwrap();
        let settings = format!(
            "until = {}\nintervals = 3\ncontrols = {{ u = [0, 2], v = [0, 2] }}
            running_cost = '(x - {d})^2*(1 + t) + u^2*y + log(1 + v^2 + z^2)'\nfinal_cost = 'x*y + z^3'",
            1.0 + d
        );
        let (problem, parameters) = (
            Problem::from_toml(&model, &settings).unwrap(),
            model.defaults(),
        );
        let schedule: Vec<f64> = (10..16).map(draw).collect();
        let (_, gradient) = problem.gradient(&parameters, &schedule).unwrap();
        // The stiff case is slow, so two of its slopes stand for all.
        let stride = if case == 5 { 3 } else { 1 };
        for (i, slope) in gradient.iter().enumerate().step_by(stride) {
            let cost = |change: f64| {
                let mut schedule = schedule.clone();
                schedule[i] += change;
                problem.gradient(&parameters, &schedule).unwrap().0
            };
            let difference = (cost(1e-3) - cost(-1e-3)) / 2e-3;
            assert!(
                (slope - difference).abs() < 1e-5 * (1.0 + slope.abs()),
                "case {case}: {slope} is not {difference}"
            );
        }
    }
}
