//! The QR factors of a matrix of expressions, and their rates of change.

use limiar_model::{Binary, Graph, Node, Unary};

/// A list of columns.
pub type Matrix = Vec<Vec<Node>>;

/// What is left of a difference is rounding error if it is below this share of its terms.
const CANCELLED: f64 = 2e-15;
/// How fast a frame is pulled back to being orthonormal, as a share of its rate of strain.
const PULL: f64 = 0.1;

/// Σ a_i b_i, without the terms that are 0 by structure.
pub fn dot(graph: &mut Graph, a: &[Node], b: &[Node]) -> Node {
    let mut terms = Vec::new();
    for (&a, &b) in a.iter().zip(b) {
        if graph.value(a) != Some(0.0) && graph.value(b) != Some(0.0) {
            terms.push(graph.mul(a, b));
        }
    }
    graph.sum(&terms)
}

fn sizes(graph: &mut Graph, values: &[Node]) -> Vec<Node> {
    values.iter().map(|&x| graph.unary(Unary::Abs, x)).collect()
}

/// Replaces rows `i` and `j` of a column by their products with the rows of a 2 × 2 matrix.
fn rotate(graph: &mut Graph, column: &mut [Node], [i, j]: [usize; 2], by: [[Node; 2]; 2]) {
    let old = [column[i], column[j]];
    [column[i], column[j]] = by.map(|row| dot(graph, &row, &old));
}

/// The cosine and sine of the angle of (a, b), with no overflow; 1 and 0 at the origin.
fn angle(graph: &mut Graph, a: Node, b: Node) -> [Node; 2] {
    let [zero, one] = [0.0, 1.0].map(|x| graph.constant(x));
    let size = sizes(graph, &[a, b]);
    let size = graph.binary(Binary::Max, size[0], size[1]);
    let scaled = [(a, one), (b, zero)].map(|(x, otherwise)| {
        let share = graph.div(x, size);
        graph.select(size, share, otherwise)
    });
    let square = dot(graph, &scaled, &scaled);
    let length = graph.unary(Unary::Sqrt, square);
    scaled.map(|x| graph.div(x, length))
}

/// Factors J·`frame` = QR by Givens rotations, which keep Q orthonormal when J is singular.
/// Returns Q, and each |R_ii| with whether it is 0 to rounding error. J comes row by row.
pub fn factor(graph: &mut Graph, jacobian: &[Node], frame: &Matrix) -> (Matrix, Vec<(Node, Node)>) {
    let (n, count) = (frame[0].len(), frame.len());
    let product = |graph: &mut Graph, matrix: &[Node], column: &[Node]| {
        Vec::from_iter(matrix.chunks(n).map(|row| dot(graph, row, column)))
    };
    // Beside each entry goes the size of the terms that it is made of.
    let (magnitudes, mut r, mut terms) = (sizes(graph, jacobian), Vec::new(), Vec::new());
    for column in frame {
        r.push(product(graph, jacobian, column));
        let column = sizes(graph, column);
        terms.push(product(graph, &magnitudes, &column));
    }
    let (mut rotations, mut diagonal) = (Vec::new(), Vec::new());
    for j in 0..count {
        for i in j + 1..n {
            let [c, s] = angle(graph, r[j][j], r[j][i]);
            let (minus, size) = (graph.neg(s), sizes(graph, &[c, s]));
            for k in j..count {
                rotate(graph, &mut r[k], [j, i], [[c, s], [minus, c]]);
                rotate(
                    graph,
                    &mut terms[k],
                    [j, i],
                    [[size[0], size[1]], [size[1], size[0]]],
                );
            }
            rotations.push(([j, i], [[c, minus], [s, c]]));
        }
        let (stretch, noise) = (
            graph.unary(Unary::Abs, r[j][j]),
            graph.scale(CANCELLED, terms[j][j]),
        );
        diagonal.push((stretch, graph.binary(Binary::LessEqual, stretch, noise)));
    }
    let column = |j: usize| {
        let mut column = Vec::from_iter((0..n).map(|i| graph.constant(f64::from(i == j))));
        for &(rows, back) in rotations.iter().rev() {
            rotate(graph, &mut column, rows, back);
        }
        column
    };
    ((0..count).map(column).collect(), diagonal)
}

/// The rates of Q, column by column, and of each ln R_ii, in a flow where `moved` is JQ.
///
/// Q′ = JQ − QU and (ln R_ii)′ = U_ii hold exactly for any upper triangular U, so errors in U bias
/// nothing. With T(S) the upper triangle of S with its diagonal halved, U₀ = T(QᵀJQ + QᵀJᵀQ) keeps
/// Q orthonormal (Goldhirsch, Sulem and Orszag, 1987). U = U₀ + T(γE − EU₀ − U₀ᵀE) also makes the
/// defect E = QᵀQ − I die out at the rate γ.
pub fn turning(graph: &mut Graph, frame: &Matrix, moved: &Matrix) -> Vec<Node> {
    let (count, zero) = (frame.len(), graph.constant(0.0));
    let table = |graph: &mut Graph, entry: &dyn Fn(&mut Graph, usize, usize) -> Node| -> Matrix {
        Vec::from_iter((0..count).map(|j| (0..count).map(|i| entry(graph, i, j)).collect()))
    };
    // T(S + Sᵀ)
    let upper = |graph: &mut Graph, s: &Matrix| {
        table(graph, &|graph, i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less => graph.add(s[j][i], s[i][j]),
            std::cmp::Ordering::Equal => s[i][i],
            std::cmp::Ordering::Greater => zero,
        })
    };
    let strain = table(graph, &|graph, i, j| dot(graph, &frame[i], &moved[j]));
    let plain = upper(graph, &strain);
    let defect = table(graph, &|graph, i, j| {
        let (product, identity) = (
            dot(graph, &frame[i], &frame[j]),
            graph.constant(f64::from(i == j)),
        );
        graph.sub(product, identity)
    });
    let entries = [plain.concat(), vec![graph.constant(1e-100)]].concat();
    let square = dot(graph, &entries, &entries);
    let norm = graph.unary(Unary::Sqrt, square);
    let half_pull = graph.scale(0.5 * PULL, norm);
    let corrected = table(graph, &|graph, i, j| {
        let (pull, drift) = (
            graph.mul(half_pull, defect[j][i]),
            dot(graph, &defect[i], &plain[j]),
        );
        let change = graph.sub(pull, drift);
        graph.add(strain[j][i], change)
    });
    let (u, mut rates) = (upper(graph, &corrected), Vec::new());
    for (moved, u) in moved.iter().zip(&u) {
        for (i, &free) in moved.iter().enumerate() {
            let held_back = dot(
                graph,
                &Vec::from_iter(frame.iter().map(|column| column[i])),
                u,
            );
            rates.push(graph.sub(free, held_back));
        }
    }
    rates.extend((0..count).map(|i| u[i][i]));
    rates
}
