//! The pest models against values computed independently with SciPy.

use limiar_model::course::{Campaigns, Regime};

use super::*;

#[test]
fn the_state_at_time_ten() {
    for solver in solvers(0.01) {
        let course = run("model = 'pest'", &solver, 10.0);
        near(
            &solver,
            &course.state,
            &[0.9328401237, 1.589455441, 1.786388835],
            1e-7,
        );
    }
}

#[test]
fn the_times_of_crossings() {
    let expected = [
        5.357944777,
        9.226062073,
        13.2379198,
        17.32609933,
        21.45348658,
    ];
    for solver in solvers(0.01) {
        near(
            &solver,
            &times(&run("model = 'pest-crossing'", &solver, 22.0)),
            &expected,
            3e-7,
        );
    }
}

#[test]
fn the_model_in_field_units_scales_to_the_plain_one() {
    let field = Model::builtin("pest-dimensional").unwrap();
    let changed = field.values(&[
        ("eta", 3.0),
        ("K", 70.0),
        ("gamma", 0.11),
        ("phi", 0.05),
        ("mu_P", 0.2),
    ]);
    for values in [field.defaults(), changed.unwrap()] {
        let v = |name: &str| values[field.parameter(name).unwrap()];
        let (eta, capacity, gamma, phi) = (v("eta"), v("K"), v("gamma"), v("phi"));
        let scaled = |y: &[f64]| [phi * y[0], y[1] / capacity, gamma * y[2] / eta];
        let [b, c1, c2, c3] = ["sigma", "mu_N", "mu_F", "mu_P"].map(|rate| v(rate) / eta);
        let plain = [
            capacity * phi,
            b,
            c1,
            c2,
            c3,
            v("psi") / (capacity * phi),
            v("omega") * gamma / (eta * phi),
        ];
        let (solver, start) = (Solver::default(), scaled(&field.start(&values)));
        let end = |model: &Model, point| {
            Flow::new(model, &solver, Watch::default())
                .run_one(point)
                .state
        };
        let expected = end(
            &Model::builtin("pest").unwrap(),
            Point::new(&plain, 50.0).start(&start),
        );
        near(
            &solver,
            &scaled(&end(&field, Point::new(&values, 50.0 / eta))),
            &expected,
            1e-6,
        );
    }
    let eta = field.defaults()[field.parameter("eta").unwrap()];
    let solver = Solver::default();
    let defaults = run("model = 'pest-dimensional'", &solver, 10.0 / eta);
    near(
        &solver,
        &[defaults.state[1] / field.start(&field.defaults())[1] * 2.0],
        &[1.589455441],
        1e-6,
    );
}

/// a, LE, rho, zeta and scout; then Δt and mₐ, which are 0 where no campaigns recur.
type Row = ([f64; 5], [f64; 2]);

const BY_RK4: [Row; 14] = [
    ([2.0, 1.0, 0.5, 1.0, 0.1], [13.85034965, 4.0]),
    ([8.0, 3.0, 0.5, 1.0, 0.1], [30.75, 8.0]),
    ([2.0, 0.5, 0.3, 0.0, 0.1], [5.650141643, 5.0]),
    ([2.0, 1.0, 0.3, 0.0, 0.1], [11.73294118, 5.0]),
    ([2.0, 1.5, 0.3, 0.0, 0.1], [23.95060241, 2.0]),
    ([2.0, 0.5, 1.0, 0.0, 0.1], [12.0, 4.0]),
    ([2.0, 1.0, 1.0, 0.0, 0.1], [16.8, 3.0]),
    ([2.0, 1.5, 1.0, 0.0, 0.1], [29.9, 2.0]),
    ([2.0, 0.5, 5.0, 0.0, 0.1], [18.6, 2.0]),
    ([2.0, 1.0, 5.0, 0.0, 0.1], [23.2, 2.0]),
    ([2.0, 1.5, 5.0, 0.0, 0.1], [29.6, 1.0]),
    ([2.0, 1.7, 1.0, 0.0, 0.1], [0.0, 0.0]),
    ([8.0, 1.0, 1.0, 1.0, 0.1], [3.3245, 3.0]),
    ([8.0, 4.2, 1.0, 1.0, 0.1], [0.0, 0.0]),
];
const ACCURATE: [Row; 5] = [
    ([2.0, 1.0, 0.5, 1.0, 0.05], [16.71652542, 6.0]),
    ([2.0, 1.0, 0.5, 1.0, 0.1], [13.85034965, 4.0]),
    ([2.0, 1.0, 0.5, 1.0, 0.5], [8.665938865, 2.0]),
    ([2.0, 1.0, 0.5, 1.0, 1.0], [8.800884956, 2.0]),
    ([8.0, 3.0, 0.5, 1.0, 1.0], [0.0, 0.0]),
];

fn campaigns(solver: &Solver, rows: &[Row], otherwise: Regime) {
    let model = Model::builtin("pest-ipm").unwrap();
    let named =
        |row: &Row| Vec::from_iter(["a", "LE", "rho", "zeta", "scout"].into_iter().zip(row.0));
    let values: Vec<Vec<f64>> = rows
        .iter()
        .map(|row| model.values(&named(row)).unwrap())
        .collect();
    let points: Vec<Point> = values
        .iter()
        .map(|v| Point::new(v, 3000.0).transient(1000.0))
        .collect();
    let courses = Flow::new(&model, solver, Watch::default().campaigns(0)).run(&points);
    for (course, (values, expected)) in courses.iter().zip(rows) {
        let tally: Campaigns = course.campaigns.unwrap();
        let found = [tally.interval(), tally.applications()].map(|x| x.unwrap_or(0.0));
        // This one is chaotic: a change of 1e-13 in the start moves every late campaign.
        let is_chaotic = values[..2] == [8.0, 1.0];
        near(
            solver,
            &found,
            expected,
            if is_chaotic {
                0.005 * expected[0]
            } else {
                1e-7
            },
        );
        assert_eq!(
            tally.regime(),
            if expected[0] > 0.0 {
                Regime::Recurrent
            } else {
                otherwise
            }
        );
    }
}

#[test]
fn campaigns_by_the_sources_method() {
    campaigns(&Solver::rk4(0.1), &BY_RK4, Regime::None);
}

#[test]
fn the_scouting_interval_moves_the_campaigns_and_the_solver_does_not() {
    for solver in [
        Solver::default(),
        Solver::default().with_tolerance(1e-11),
        Solver::new(Method::Stiff),
        Solver::rk4(0.01),
    ] {
        campaigns(&solver, &ACCURATE, Regime::Continuous);
    }
}
