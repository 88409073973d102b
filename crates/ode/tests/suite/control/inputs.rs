//! Problems that read tables, against closed forms.

use limiar_model::{Between, Model, Series};
use limiar_ode::control::Problem;

use super::{costs, solve};

/// Rows that fall on no node of 300 equal intervals up to t = 7.
const TIMES: [f64; 5] = [0.0, 1.01, 2.5, 2.51, 6.0];
const HELD: [f64; 5] = [0.5, 0.1, 8.0, 0.2, 0.4];

/// `x` from 1, with the held input `h`, and `w`, which goes from 0 up to 3 at t = 3 and back by t = 7.
fn model(rate: &str) -> Model {
    let text = format!(
        "parameters.u = 0\ninitial.x = 1\nrates.x = '{rate}'\ninputs.own.columns = {{ h = '', w = '' }}"
    );
    let mut model = Model::from_toml(&text).unwrap();
    model.attach(
        "h",
        Series::new("h.csv", TIMES.into(), HELD.into(), Between::Held),
    );
    model.attach(
        "w",
        Series::new(
            "w.csv",
            vec![0.0, 3.0, 7.0],
            vec![0.0, 3.0, 0.0],
            Between::Linear,
        ),
    );
    model
}

/// The length and the value of each held row, up to t = 7.
fn rows() -> impl DoubleEndedIterator<Item = (f64, f64)> {
    (0..5).map(|k| (TIMES.get(k + 1).unwrap_or(&7.0) - TIMES[k], HELD[k]))
}

#[test]
fn the_control_follows_a_held_price() {
    // All of 1 + ∫w = 11.5 must go, and the cheapest effort is in proportion to 1/h.
    let settings =
        "until = 7; controls.u = [0, inf]; running_cost = 'h*u^2'; final_constraints = 'x == 0'";
    let solution = solve(&model("w - u"), settings);
    let ease: f64 = rows().map(|(length, h)| length / h).sum();
    costs(&solution, 11.5 * 11.5 / ease, 1e-7);
    for (time, h) in TIMES.into_iter().zip(HELD) {
        let node = solution
            .nodes
            .iter()
            .find(|&&k| solution.times[k] == time)
            .unwrap();
        assert!((solution.controls[0][*node] * h * ease / 11.5 - 1.0).abs() < 1e-5);
    }
    // Seven decisions stay seven, and each pays the mean price of its day.
    let daily = solve(&model("w - u"), &format!("{settings}; intervals = 7"));
    let prices = [0.5, 0.104, 0.228, 0.2, 0.2, 0.2, 0.4];
    costs(
        &daily,
        11.5 * 11.5 / prices.iter().map(|h| 1.0 / h).sum::<f64>(),
        1e-7,
    );
    assert_eq!(daily.nodes.len(), 8);
}

#[test]
fn growth_follows_a_held_rate() {
    // With G(t) the growth still to come, the cost is exp(2G(0))/(1 + ∫exp(2G)).
    let (mut growth, mut reach) = (0.0_f64, 1.0);
    for (length, h) in rows().rev() {
        reach += (2.0 * growth).exp() * (2.0 * h * length).exp_m1() / (2.0 * h);
        growth += h * length;
    }
    let settings = "until = 7; controls.u = [-inf, inf]; running_cost = 'u^2'; final_cost = 'x^2'";
    costs(
        &solve(&model("h*x - u"), settings),
        (2.0 * growth).exp() / reach,
        2e-5,
    );
}

#[test]
fn constraints_switches_and_final_costs_read_inputs() {
    let settings = "until = 7; controls.u = [0, 10]; running_cost = '-u'; constraints = 'u <= h'";
    costs(
        &solve(&model("u"), settings),
        -rows().map(|(length, h)| length * h).sum::<f64>(),
        1e-6,
    );
    // w is over 2 from t = 2 to 13/3, and h is 0.4 from t = 6 on.
    let settings = "until = 6; controls.u = [0, 1]; running_cost = 'w > 2'; final_cost = 'h*x'";
    costs(&solve(&model("u"), settings), 7.0 / 3.0 + 0.4, 1e-7);
}

#[test]
fn nothing_is_extrapolated() {
    let model = model("w - u");
    let problem = Problem::from_toml(&model, "until = 7.5\ncontrols.u = [0, 1]\nfinal_cost = 'x'");
    let why = problem.unwrap().solve(&model.defaults()).unwrap_err();
    assert!(why.lacks_data && why.message.contains("w.csv"), "{why}");
}
