//! Symbolic derivatives against finite differences, and lanes against one point at a time.

use limiar_model::random::{bits, uniform};
use limiar_model::{Block, LANES, Model, Symbol, Tape, Update};

const FORMS: [&str; 34] = [
    "(A + B)",
    "(A - B)",
    "(A*B)",
    "(A/(2 + B^2))",
    "(-A)",
    "(A^3)",
    "((1 + A^2)^sin(B))",
    "exp(sin(A))",
    "expm1(cos(A))",
    "log(1 + A^2)",
    "log1p(A^2)",
    "sqrt(1 + A^2)",
    "tan(sin(A))",
    "tanh(A)",
    "abs(A)",
    "min(A, B)",
    "max(A, B)",
    "if(A < B, A*B, A)",
    "if(A > 0.1, log(A), B)",
    "mod(A, 1.7)",
    "(floor(A)*B)",
    "sqrt(max(A, 0))",
    "log10(1 + A^2)",
    "asin(0.9*sin(A))",
    "acos(0.9*cos(A))",
    "atan(A)",
    "sinh(sin(A))",
    "cosh(2*cos(A))",
    "lgamma(0.5 + A^2)",
    "(round(A)*B)",
    "(ceil(A)*B)",
    "(sign(A)*B)",
    "degree_days(A, B, 0.2)",
    "degree_days(-1, A, -0.5, B)",
];

fn formula(seed: u64, position: u64, depth: u32) -> String {
    let pick = bits(seed, &[position]) as usize;
    if depth == 0 {
        return ["x", "y", "x", "y", "k", "0.7"][pick % 6].to_owned();
    }
    let [a, b] = [0, 1].map(|side| formula(seed, 2 * position + side, depth - 1));
    FORMS[pick % FORMS.len()].replace('A', &a).replace('B', &b)
}

/// The tape of a formula of x, y and k, and of its derivatives by x and by y.
fn compiled(formula: &str) -> (Tape, Update) {
    let text = format!(
        "parameters.k = 1\ninitial = {{ x = 0, y = 0 }}\nrates = {{ x = '{formula}', y = 0 }}"
    );
    let model = Model::from_toml(&text).unwrap();
    let (mut graph, value) = (model.graph().clone(), model.equations()[0]);
    let nodes = [
        value,
        graph.derivative(value, 0),
        graph.derivative(value, 1),
    ];
    (
        Tape::new(&graph, &nodes),
        Update::new(&graph, &[0, 1, 2].map(|row| (row, nodes[row]))),
    )
}

fn point(seed: u64, lane: usize) -> [f64; 3] {
    [0, 1, 2].map(|i| 4.0 * uniform(seed, &[lane as u64, i]) - 2.0)
}

#[test]
fn derivatives_agree_with_finite_differences() {
    let (mut compared, mut all) = (0, 0);
    for seed in 0..400 {
        let text = formula(seed, 1, 1 + seed as u32 % 3);
        let (tape, _) = compiled(&text);
        for (lane, input) in (0..8).map(|lane| (lane, lane % 2)) {
            let at = |shift: f64| {
                let mut inputs = point(seed, lane);
                inputs[input] += shift;
                tape.values(&inputs)
            };
            let [fine, coarse] = [1e-6, 1e-5].map(|h| (at(h)[0] - at(-h)[0]) / (2.0 * h));
            let (exact, scale) = (at(0.0)[1 + input], 1.0 + fine.abs() + at(0.0)[0].abs());
            all += 1;
            // Across a kink or a jump the two differences disagree, and say nothing.
            if (fine - coarse).abs() < 1e-7 * scale {
                assert!(
                    (exact - fine).abs() < 1e-6 * scale,
                    "{text}: {exact} against {fine}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared * 100 > all * 98);
}

#[test]
fn lanes_give_the_bits_of_one_point_at_a_time() {
    for seed in 0..200 {
        let (tape, update) = compiled(&formula(seed, 1, 3));
        let mut block = Block::new(3);
        for (lane, row) in (0..LANES).flat_map(|lane| [0, 1, 2].map(|row| (lane, row))) {
            block.row_mut(row)[lane] = point(seed, lane)[row];
        }
        update.run(&mut block);
        for lane in 0..LANES {
            assert_eq!(
                tape.values(&point(seed, lane)),
                [0, 1, 2].map(|row| block.row(row)[lane])
            );
        }
    }
}

#[test]
fn a_branch_that_is_not_taken_spoils_nothing() {
    let cases = [
        ("if(x > 0, log(x), 2*x)", -1.0, [-2.0, 2.0]),
        ("if(x == 0, 1, sin(x)/x)", 0.0, [1.0, 0.0]),
        ("3*if(x > 0, sqrt(x), x^2)*x", -1.0, [-3.0, 9.0]),
        ("sqrt(if(x > 0, x, 0))", -1.0, [0.0, 0.0]),
        ("max(x, 0)^0.3", -1.0, [0.0, 0.0]),
        ("if(x < 1, x, exp(1000*x))", 0.75, [0.75, 1.0]),
    ];
    for (formula, x, expected) in cases {
        assert_eq!(
            compiled(formula).0.values(&[x, 0.0, 0.0])[..2],
            expected,
            "{formula}"
        );
    }
}

#[test]
fn tangents_follow_the_equations_and_the_rules() {
    let text = "parameters = { r = 3 }\ninitial = { x = 'r^2' }\nnext = { x = 'r*x^2' }\n\
        rules.cut = { every = 1, set = { x = 'x/r' } }";
    let model = Model::from_toml(text)
        .unwrap()
        .with_tangents(&[Symbol::Parameter(0), Symbol::State(0)]);
    assert_eq!(model.start(&[3.0]), [9.0, 6.0, 1.0]);
    let inputs = model.inputs(&[9.0, 6.0, 1.0], &[3.0], 0.0);
    assert_eq!(
        Tape::new(model.graph(), model.equations()).values(&inputs),
        [243.0, 405.0, 54.0]
    );
    let set: Vec<_> = model.rules()[0]
        .set
        .iter()
        .map(|assignment| assignment.1)
        .collect();
    assert_eq!(
        Tape::new(model.graph(), &set).values(&inputs),
        [3.0, 1.0, 1.0 / 3.0]
    );
}

#[test]
fn each_higher_derivative_is_the_slope_of_the_one_before() {
    let cases = [
        ("lgamma(x)", [0.3, 1.0, 14.5, -2.3]),
        ("asin(x) + 2*acos(x)", [-0.8, 0.0, 0.1, 0.7]),
        ("atan(x)*log10(3 + x)", [-2.0, 0.0, 0.4, 30.0]),
        ("sinh(x)/cosh(2*x)", [-1.0, 0.0, 0.3, 2.0]),
        ("degree_days(0, 1, x)", [-1.0, 0.2, 0.7, 2.0]),
        ("degree_days(x, x, 10, 30)", [5.0, 12.0, 29.0, 31.0]),
    ];
    for (formula, points) in cases {
        let model = Model::from_toml(&format!("initial.x = 0\nrates.x = '{formula}'")).unwrap();
        let (mut graph, mut orders) = (model.graph().clone(), model.equations().to_vec());
        (0..5).for_each(|k| orders.push(graph.derivative(orders[k], 0)));
        let tape = Tape::new(&graph, &orders);
        for (x, k) in points.into_iter().flat_map(|x| (0..5).map(move |k| (x, k))) {
            let [below, at, above] = [-1e-6, 0.0, 1e-6].map(|h| tape.values(&[x + h]));
            let (slope, exact) = ((above[k] - below[k]) / 2e-6, at[k + 1]);
            let close = (slope - exact).abs() < 1e-7 * (1.0 + exact.abs());
            assert!(
                close,
                "{formula} at {x}, order {k}: {exact} against {slope}"
            );
        }
    }
}
