//! The QR factors of a matrix of expressions, and their rates of change.

use limiar_model::algebra::Term;

/// A list of columns.
pub type Matrix<'a> = Vec<Vec<Term<'a>>>;

/// What is left of a difference is rounding error if it is below this share of its terms.
const CANCELLED: f64 = 2e-15;
/// How fast a frame is pulled back to being orthonormal, as a share of its rate of strain.
const PULL: f64 = 0.1;
/// Keeps that rate from 0, where its root has no slope for a stiff method to use.
const LEAST_STRAIN: f64 = 1e-100;

/// Σ a_i b_i, without the terms that are 0 by structure.
fn dot<'a>(a: &[Term<'a>], b: &[Term<'a>]) -> Term<'a> {
    let counts = |(a, b): &(&Term, &Term)| a.value() != Some(0.0) && b.value() != Some(0.0);
    let terms = a.iter().zip(b).filter(counts);
    terms.fold(a[0].algebra.number(0.0), |sum, (&a, &b)| sum + a * b)
}

/// Replaces rows `i` and `j` of a column by their products with the rows of a 2 × 2 matrix.
fn rotate<'a>(column: &mut [Term<'a>], [i, j]: [usize; 2], by: [[Term<'a>; 2]; 2]) {
    let old = [column[i], column[j]];
    [column[i], column[j]] = by.map(|row| dot(&row, &old));
}

/// The cosine and sine of the angle of (a, b), with no overflow; 1 and 0 at the origin.
fn angle<'a>(a: Term<'a>, b: Term<'a>) -> [Term<'a>; 2] {
    let size = a.abs().max(b.abs());
    let scaled = [size.pick(a / size, 1.0), size.pick(b / size, 0.0)];
    scaled.map(|x| x / dot(&scaled, &scaled).sqrt())
}

/// Factors J·`frame` = QR by Givens rotations, which keep Q orthonormal when J is singular.
/// Returns Q, and each |R_ii| with whether it is 0 to rounding error. J comes row by row.
pub fn factor<'a>(
    jacobian: &[Term<'a>],
    frame: &Matrix<'a>,
) -> (Matrix<'a>, Vec<(Term<'a>, Term<'a>)>) {
    let (n, count, algebra) = (frame[0].len(), frame.len(), jacobian[0].algebra);
    let sizes = |values: &[Term<'a>]| Vec::from_iter(values.iter().map(|x| x.abs()));
    let product = |matrix: &[Term<'a>], column: &[Term<'a>]| {
        Vec::from_iter(matrix.chunks(n).map(|row| dot(row, column)))
    };
    let mut r = Vec::from_iter(frame.iter().map(|q| product(jacobian, q)));
    // Beside each entry goes the size of the terms that it is made of.
    let mut terms = Vec::from_iter(frame.iter().map(|q| product(&sizes(jacobian), &sizes(q))));
    let (mut rotations, mut diagonal) = (Vec::new(), Vec::new());
    for j in 0..count {
        for i in j + 1..n {
            let [c, s] = angle(r[j][j], r[j][i]);
            for k in j..count {
                rotate(&mut r[k], [j, i], [[c, s], [-s, c]]);
                rotate(
                    &mut terms[k],
                    [j, i],
                    [[c.abs(), s.abs()], [s.abs(), c.abs()]],
                );
            }
            rotations.push(([j, i], [[c, -s], [s, c]]));
        }
        diagonal.push((r[j][j].abs(), r[j][j].abs().le(CANCELLED * terms[j][j])));
    }
    let column = |j: usize| {
        let mut column = Vec::from_iter((0..n).map(|i| algebra.number(f64::from(i == j))));
        for &(rows, back) in rotations.iter().rev() {
            rotate(&mut column, rows, back);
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
pub fn turning<'a>(frame: &Matrix<'a>, moved: &Matrix<'a>) -> Vec<Term<'a>> {
    let (count, algebra) = (frame.len(), frame[0][0].algebra);
    let table = |entry: &dyn Fn(usize, usize) -> Term<'a>| -> Matrix {
        Vec::from_iter((0..count).map(|j| (0..count).map(|i| entry(i, j)).collect()))
    };
    // T(S + Sᵀ)
    let upper = |s: &Matrix<'a>| {
        table(&|i, j| match i.cmp(&j) {
            std::cmp::Ordering::Less => s[j][i] + s[i][j],
            std::cmp::Ordering::Equal => s[i][i],
            std::cmp::Ordering::Greater => algebra.number(0.0),
        })
    };
    let strain = table(&|i, j| dot(&frame[i], &moved[j]));
    let plain = upper(&strain);
    let defect = table(&|i, j| dot(&frame[i], &frame[j]) - f64::from(i == j));
    let entries = [plain.concat(), vec![algebra.number(LEAST_STRAIN)]].concat();
    let half_pull = 0.5 * PULL * dot(&entries, &entries).sqrt();
    let correction = |i: usize, j: usize| half_pull * defect[j][i] - dot(&defect[i], &plain[j]);
    let (u, mut rates) = (
        upper(&table(&|i, j| strain[j][i] + correction(i, j))),
        Vec::new(),
    );
    for (moved, u) in moved.iter().zip(&u) {
        let row = |i: usize| Vec::from_iter(frame.iter().map(|column| column[i]));
        rates.extend((0..moved.len()).map(|i| moved[i] - dot(&row(i), u)));
    }
    rates.extend((0..count).map(|i| u[i][i]));
    rates
}
