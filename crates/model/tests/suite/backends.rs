//! Every back end gives the bits of a plain evaluation of the graph, whichever way it is called.

use limiar_model::{
    Backend, Binary, Block, Graph, LANES, Law, Node, Op, Scratch, Tape, Unary, Update, random,
};

const UNARY: [Unary; 21] = {
    use Unary::*;
    [
        Neg, Abs, Sqrt, Floor, Not, Exp, Expm1, Log, Log1p, Sin, Cos, Tan, Tanh, Log10, Asin, Acos,
        Atan, Sinh, Cosh, Lgamma, SineExcess,
    ]
};

const BINARY: [Binary; 15] = {
    use Binary::*;
    [
        Add, Sub, Mul, Div, Pow, Min, Max, Less, LessEqual, Equal, And, Or, Chain, Polygamma, Luck,
    ]
};

/// With their negatives, the numbers at which some operation changes its ways.
const SPECIAL: [f64; 20] = [
    0.0,
    5e-324,
    1e-310,
    f64::MIN_POSITIVE,
    1e-17,
    0.5,
    1.0,
    2.0,
    3.0,
    17.5,
    40.0,
    709.7,
    709.9,
    745.0,
    1e6,
    9007199254740991.0,
    1e300,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

pub fn special_values() -> Vec<f64> {
    SPECIAL.iter().flat_map(|&x| [x, -x]).collect()
}

struct Draws {
    seed: u64,
    count: u64,
}

impl Draws {
    fn new(seed: u64) -> Self {
        Self { seed, count: 0 }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.count += 1;
        (random::bits(self.seed, &[self.count]) % limit as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn number(&mut self) -> f64 {
        match self.below(12) {
            0 => self.pick(&SPECIAL) * self.pick(&[1.0, -1.0]),
            _ => 4.0 * random::uniform(self.seed, &[self.count, 1]) - 1.0,
        }
    }

    fn numbers(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.number()).collect()
    }
}

/// A random graph and some outputs. Operands come from anywhere before, so that many values and
/// masks are alive at once, and NaN is often replaced, so that it does not hide everything after it.
fn random_graph(draws: &mut Draws, inputs: usize, size: usize) -> (Graph, Vec<Node>) {
    let mut graph = Graph::default();
    let mut nodes: Vec<Node> = (0..inputs).map(|i| graph.input(i)).collect();
    for _ in 0..size {
        let a = nodes[nodes.len() - 1 - draws.below(nodes.len().min(4))];
        let (b, c) = (draws.pick(&nodes), draws.pick(&nodes));
        let node = match draws.below(11) {
            0 => graph.constant(draws.number()),
            1 | 2 => graph.unary(draws.pick(&UNARY), a),
            3 => graph.select(b, a, c),
            4..7 => graph.binary(draws.pick(&BINARY[..4]), a, b),
            7 => graph.binary(draws.pick(&BINARY), b, c),
            8 => {
                let (luck, size) = (
                    graph.binary(Binary::Luck, b, c),
                    graph.scale(draws.pick(&[1.0, 40.0]), a),
                );
                let first = graph.unary(draws.pick(&[Unary::Floor, Unary::Abs]), size);
                graph.draw(draws.pick(Law::ALL), luck, &[first, b])
            }
            _ => graph.binary(draws.pick(&BINARY), a, b),
        };
        let (is_number, other) = (graph.binary(Binary::Equal, node, node), draws.below(inputs));
        nodes.push(match draws.below(2) {
            0 => graph.select(is_number, node, nodes[other]),
            _ => node,
        });
    }
    let outputs = (0..2 + size / 8).map(|_| draws.pick(&nodes)).collect();
    (graph, outputs)
}

/// The outputs at one point, node by node, with no tape.
fn expected(graph: &Graph, outputs: &[Node], input: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut values = vec![0.0; graph.size()];
    for node in graph.reachable(outputs) {
        let at = |of: Node| values[of.index()];
        values[node.index()] = match graph.op(node) {
            Op::Constant(value) => value,
            Op::Input(index) => input(index),
            Op::Unary(f, a) => f.apply(at(a)),
            Op::Binary(f, a, b) => f.apply(at(a), at(b)),
            Op::Select(c, a, b) => at(if at(c) != 0.0 { a } else { b }),
            Op::Draw(law, luck, a, b) => law.apply(at(luck), at(a), at(b)),
            op => panic!("{op:?} is not covered"),
        };
    }
    outputs.iter().map(|node| values[node.index()]).collect()
}

#[track_caller]
fn assert_same(found: f64, wanted: f64, case: std::fmt::Arguments) {
    let same = found.to_bits() == wanted.to_bits() || (found.is_nan() && wanted.is_nan());
    assert!(same, "{case}: {found:e} is not {wanted:e}");
}

fn is_native(backend: Backend) -> bool {
    matches!(backend, Backend::NativeAvx2 | Backend::NativeAvx512)
}

/// Checks `eval_columns` and `eval` on every back end.
fn check_tape(graph: &Graph, outputs: &[Node], columns: &[Vec<f64>], count: usize, case: &str) {
    let at = |point: usize| move |i: usize| columns[i][point.min(columns[i].len() - 1)];
    let wanted: Vec<_> = (0..count)
        .map(|p| expected(graph, outputs, at(p)))
        .collect();
    let inputs: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
    let (tape, mut scratch) = (Tape::new(graph, outputs), Scratch::default());
    for backend in Backend::available() {
        let (tape, single) = (tape.on(backend), tape.on(backend));
        // Each output lies between guards, at an odd alignment.
        let mut memory = vec![vec![-7.0; count + 9]; outputs.len()];
        let mut results: Vec<&mut [f64]> = memory.iter_mut().map(|m| &mut m[1..=count]).collect();
        tape.eval_columns(&mut scratch, &inputs, &mut results);
        for (k, column) in memory.iter().enumerate() {
            assert!(column[0] == -7.0 && column[count + 1..] == [-7.0; 8]);
            for (p, wanted) in wanted.iter().enumerate() {
                let case = format_args!("{case}, {backend:?}, column {k}, point {p}");
                assert_same(column[p + 1], wanted[k], case);
            }
        }
        let mut found = vec![0.0; outputs.len()];
        for (p, wanted) in wanted.iter().enumerate() {
            let point: Vec<f64> = (0..columns.len()).map(at(p)).collect();
            single.eval(&mut scratch, &point, &mut found);
            for (k, (&found, &wanted)) in found.iter().zip(wanted).enumerate() {
                let case = format_args!("{case}, {backend:?}, output {k} of {point:?}");
                assert_same(found, wanted, case);
            }
        }
        // Giving way to the interpreter would pass all of the above.
        let ran = [tape.ran_natively(), single.ran_natively()];
        assert_eq!(ran, [is_native(backend); 2], "{case}, {backend:?}");
    }
}

/// Assignments to rows that may be read, repeated or beyond the inputs.
fn scattered(draws: &mut Draws, outputs: &[Node], rows: usize) -> Vec<(usize, Node)> {
    outputs.iter().map(|&o| (draws.below(rows), o)).collect()
}

/// Checks an update on every back end.
fn check_update(
    draws: &mut Draws,
    graph: &Graph,
    assignments: &[(usize, Node)],
    rows: usize,
    lanes: usize,
) {
    let outputs: Vec<Node> = assignments.iter().map(|pair| pair.1).collect();
    let mut start = Block::new(rows);
    (0..rows).for_each(|row| start.row_mut(row).copy_from_slice(&draws.numbers(LANES)));
    start.set_lanes(lanes);
    let mut wanted = start.clone();
    for lane in 0..lanes {
        let values = expected(graph, &outputs, |row| start.row(row)[lane]);
        for (&(row, _), value) in assignments.iter().zip(values) {
            wanted.row_mut(row)[lane] = value;
        }
    }
    let update = Update::new(graph, assignments);
    for backend in Backend::available() {
        let (update, mut block) = (update.on(backend), start.clone());
        update.run(&mut block);
        assert_eq!(update.ran_natively(), is_native(backend) && lanes > 0);
        for (row, lane) in (0..rows).flat_map(|row| (0..lanes).map(move |lane| (row, lane))) {
            let case = format_args!("seed {}, {backend:?}, row {row}, lane {lane}", draws.seed);
            assert_same(block.row(row)[lane], wanted.row(row)[lane], case);
        }
    }
}

fn check_random(seed: u64, inputs: usize, size: usize) {
    let mut draws = Draws::new(seed);
    let (graph, outputs) = random_graph(&mut draws, inputs, size);
    let count = draws.pick(&[1, 2, 3, 4, 7, 8, 9, 15, 16, 31, 32, 33, 64, 65, 141]);
    let column = |_| {
        let length = draws.pick(&[1, count, count + 3]);
        draws.numbers(length)
    };
    let columns: Vec<Vec<f64>> = (0..inputs).map(column).collect();
    check_tape(&graph, &outputs, &columns, count, &format!("seed {seed}"));
    let lanes = draws.pick(&[0, 1, 2, 4, 5, 8, 9, 17, 32, 33, 63, 64]);
    let rows = inputs + size / 8;
    let assignments = scattered(&mut draws, &outputs, rows);
    check_update(&mut draws, &graph, &assignments, rows, lanes);
}

#[cfg(target_arch = "x86_64")]
#[test]
fn machine_code_is_chosen_where_the_processor_allows_it() {
    use std::arch::is_x86_feature_detected as has;
    let avx2 = has!("avx2") && has!("fma") && has!("bmi2");
    let avx512 = has!("avx512f") && has!("avx512dq") && has!("avx512vl");
    let available = Backend::available();
    assert_eq!(available.contains(&Backend::NativeAvx2), avx2);
    assert_eq!(available.contains(&Backend::NativeAvx512), avx512);
    let switches = ["LIMIAR_NATIVE", "LIMIAR_VECTOR"].map(std::env::var_os);
    if switches == [None, None] {
        assert_eq!(is_native(Backend::current()), avx2);
    }
}

#[test]
fn small_random_graphs() {
    (0..600).for_each(|seed| check_random(seed, 1 + seed as usize % 6, seed as usize % 60));
}

#[test]
fn large_random_graphs_that_spill() {
    (1000..1024).for_each(|seed| check_random(seed, 150, 900));
}

/// A tree of choices whose branches are long, share some work, and are often taken by no lane or
/// by all, so that jumps over them are taken amid spills and calls.
fn branching(draws: &mut Draws, graph: &mut Graph, pool: &mut Vec<Node>, depth: usize) -> Node {
    let mut node = draws.pick(pool);
    for _ in 0..draws.below(7) {
        let other = draws.pick(pool);
        node = match draws.below(if depth == 0 { 6 } else { 8 }) {
            0 => graph.unary(draws.pick(&[Unary::Sin, Unary::Tanh, Unary::Abs]), node),
            1..6 => graph.binary(draws.pick(&BINARY[..4]), node, other),
            _ => {
                let level = graph.constant(draws.pick(&[-1.5, -0.95, 1.0, 2.95, 3.5]));
                let condition =
                    graph.binary(Binary::Less, pool[draws.below(pool.len().min(9))], level);
                let branch = branching(draws, graph, pool, depth - 1);
                match draws.below(3) {
                    0 => graph.select(condition, branch, node),
                    1 => graph.select(condition, node, branch),
                    _ => {
                        let second = graph.div(other, branch);
                        pool.push(graph.select(condition, second, node));
                        graph.select(condition, branch, other)
                    }
                }
            }
        };
        if draws.below(8) == 0 {
            pool.push(node);
        }
    }
    node
}

#[test]
fn branches_that_are_skipped() {
    for seed in 0..400 {
        let (mut draws, mut graph) = (Draws::new(seed), Graph::default());
        let mut pool: Vec<Node> = (0..6).map(|i| graph.input(i)).collect();
        let outputs: Vec<Node> = (0..1 + seed % 9)
            .map(|_| branching(&mut draws, &mut graph, &mut pool, seed as usize % 7))
            .collect();
        let count = draws.pick(&[3, 12, 70]);
        let column = |i: usize| draws.numbers(if i == 5 { 1 } else { count });
        let columns: Vec<Vec<f64>> = (0..6).map(column).collect();
        check_tape(&graph, &outputs, &columns, count, &format!("seed {seed}"));
        let mut assignments = scattered(&mut draws, &outputs, 9);
        // Rows that keep their value unless a condition holds, or fails, need no store at all.
        let level = graph.constant(draws.pick(&[-1.5, -0.95, 3.5]));
        let condition = graph.binary(Binary::Less, pool[0], level);
        for (row, value) in &mut assignments {
            let (old, other) = (graph.input(*row), graph.input(draws.below(9)));
            let choices = [
                [*value, old],
                [*value, old],
                [old, *value],
                [other, old],
                [*value; 2],
            ];
            let [then, otherwise] = draws.pick(&choices);
            *value = graph.select(condition, then, otherwise);
        }
        check_update(&mut draws, &graph, &assignments, 9, count.min(LANES));
    }
}

#[test]
fn every_operation_on_special_values() {
    let values = special_values();
    let count = values.len().pow(2);
    let first = (0..count).map(|i| values[i / values.len()]).collect();
    let columns = [first, values.repeat(values.len())];
    let mut graph = Graph::default();
    let (a, b) = (graph.input(0), graph.input(1));
    let mut outputs: Vec<Node> = UNARY.iter().map(|&f| graph.unary(f, a)).collect();
    outputs.extend(BINARY.map(|f| graph.binary(f, a, b)));
    let less = graph.binary(Binary::Less, a, b);
    outputs.extend([graph.select(less, a, b), graph.select(less, b, a)]);
    check_tape(&graph, &outputs, &columns, count, "two inputs");

    // Constant operands take shorter ways through the compiler.
    for f in BINARY {
        let with = |&value: &f64| {
            let constant = graph.constant(value);
            [graph.binary(f, b, constant), graph.binary(f, constant, b)]
        };
        let outputs: Vec<Node> = values.iter().flat_map(with).collect();
        check_tape(&graph, &outputs, &columns, values.len(), &format!("{f:?}"));
    }
}

#[test]
fn one_tape_serves_any_mix_of_columns_and_single_values() {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(0), graph.input(2));
    let difference = graph.sub(a, b);
    let (ramp, ones): (Vec<f64>, _) = ((0..50).map(f64::from).collect(), [1.0; 50]);
    for backend in Backend::available() {
        let tape = Tape::new(&graph, &[difference]).on(backend);
        let (mut scratch, mut found) = (Scratch::default(), [0.0; 50]);
        let mut last = |inputs: [&[f64]; 3]| {
            tape.eval_columns(&mut scratch, &inputs, &mut [&mut found]);
            found[49]
        };
        for _ in 0..2 {
            assert_eq!(last([&ramp, &[], &[9.0]]), 40.0);
            assert_eq!(last([&[9.0], &[], &ramp]), -40.0);
            assert_eq!(last([&ramp, &[], &ones]), 48.0);
            assert_eq!(last([&[9.0], &[], &[4.0]]), 5.0);
        }
    }
}

#[test]
fn a_long_run_is_unchanged_when_it_is_compiled_on_the_way() {
    let mut graph = Graph::default();
    let [x, r] = [0, 1].map(|row| graph.input(row));
    let one = graph.constant(1.0);
    let room = graph.sub(one, x);
    let rate = graph.mul(r, room);
    let growth = graph.unary(Unary::Exp, rate);
    let next = graph.mul(x, growth);
    let lazy = Update::new(&graph, &[(0, next)]);
    let ends = [&lazy.on(Backend::Baseline), &lazy].map(|update| {
        let mut block = Block::new(2);
        block.row_mut(0).fill(0.3);
        *block.row_mut(1) = std::array::from_fn(|lane| 2.7 + 0.01 * lane as f64);
        update.run(&mut block);
        assert!(!update.ran_natively(), "one run does not repay compiling");
        (0..3000).for_each(|_| update.run(&mut block));
        *block.row(0)
    });
    assert_eq!(ends[0], ends[1], "chaos would magnify any difference");
    assert_eq!(lazy.ran_natively(), is_native(Backend::current()));
}

#[test]
fn short_inputs_and_outputs_are_refused() {
    let mut graph = Graph::default();
    let x = graph.input(1);
    let root = graph.unary(Unary::Sqrt, x);
    let panics =
        |run: &dyn Fn()| std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).is_err();
    for backend in Backend::available() {
        let tape = Tape::new(&graph, &[root, x]).on(backend);
        let columns = |input: usize, second: usize| {
            let outputs: &mut [&mut [f64]] = &mut [&mut [0.0; 40], &mut vec![0.0; second]];
            tape.eval_columns(&mut Scratch::default(), &[&[], &vec![1.0; input]], outputs);
        };
        assert!(!panics(&|| columns(40, 40)));
        assert!(panics(&|| columns(39, 40)) && panics(&|| columns(40, 39)));
        assert!(panics(&|| drop(tape.values(&[1.0]))));
        let update = Update::new(&graph, &[(2, root)]).on(backend);
        assert!(panics(&|| update.run(&mut Block::new(2))));
    }
}
