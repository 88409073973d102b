//! Rodas4P, a stiffly accurate, L-stable Rosenbrock method of order 4: the Rodas of Hairer and
//! Wanner (*Solving Ordinary Differential Equations II*, section VI.4) with the coefficients of
//! Steinebach (1995), which keep their order where a fast state follows a slow one. A stage solves
//!
//! (I − hγJ) uᵢ = hγ (f(t + cᵢh, y + Σ aᵢⱼuⱼ) + h dᵢ ∂f/∂t) + γ Σ cᵢⱼuⱼ.
//!
//! The factorisation is part of the graph, so stiff points run in lanes too.

use std::collections::{BTreeMap, BTreeSet};

use super::{Curve, Trial, mean};
use crate::integrate::algebra::{Term, combine, polynomial, slopes};
use crate::integrate::kernel::Frame;

const GAMMA: f64 = 0.25;
const NODES: [f64; 6] = [0.0, 0.75, 0.21, 0.63, 1.0, 1.0];
const BY_TIME: [f64; 6] = [0.25, -0.5, -0.023504, -0.0362, 0.0, 0.0];
/// The sixth stage adds u₅ to the fifth, and the result adds u₆ to that.
const A: [&[f64]; 5] = [
    &[],
    &[3.0],
    &[1.831036793486759, 0.4955183967433795],
    &[2.304376582692669, -0.05249275245743001, -1.176798761832782],
    &[
        -7.170454962423024,
        -4.741636671481785,
        -16.31002631330971,
        -1.062004044111401,
    ],
];
const C: [&[f64]; 6] = [
    &[],
    &[-12.0],
    &[-8.791795173947035, -2.207865586973518],
    &[10.81793056857153, 6.780270611428266, 19.5348594464241],
    &[
        34.19095006749676,
        15.49671153725963,
        54.7476087596413,
        14.16005392148534,
    ],
    &[
        34.62605830930532,
        15.30084976114473,
        56.99955578662667,
        18.40807009793095,
        -5.714285714285717,
    ],
];
/// The interpolant is y + θΔ + θ(1 − θ)(p + θq), with these weights of the stages in p and q.
const DENSE: [[f64; 5]; 2] = [
    [
        25.09876703708589,
        11.62013104361867,
        28.49148307714626,
        -5.664021568594133,
        0.0,
    ],
    [
        1.638054557396973,
        -0.7373619806678748,
        8.47791821923899,
        15.9925314877952,
        -1.882352941176471,
    ],
];
/// The most multiplications in a factorisation: some 125 states that all act on each other.
const MOST_WORK: usize = 650_000;

pub fn rodas4<'a>(frame: &Frame<'a>, end: Term<'a>) -> Option<Trial<'a>> {
    let (y, t, n) = (&frame.y, frame.t, frame.y.len());
    let h = end - t;
    let scaled = h * GAMMA;
    // An infinite slope, as of √x at 0, is left out; the error control makes up for it.
    let column = |input: usize| -> Vec<Option<Term<'a>>> {
        let nodes = (frame.algebra.0.borrow_mut()).derivatives(&frame.switches.rates, input);
        let kept = |d: Term<'a>| (d.value() != Some(0.0)).then(|| d.is_finite().pick(d, 0.0));
        frame.at_start(&nodes).into_iter().map(kept).collect()
    };
    let mut matrix = vec![BTreeMap::new(); n];
    let mut decay = vec![frame.number(0.0); n];
    for j in 0..n {
        for (i, slope) in column(j).into_iter().enumerate() {
            if i == j {
                decay[i] = slope.map_or(decay[i], Term::abs);
                matrix[i].insert(j, slope.map_or(frame.number(1.0), |d| 1.0 - scaled * d));
            } else if let Some(slope) = slope {
                matrix[i].insert(j, -scaled * slope);
            }
        }
    }
    let factors = Factors::new(matrix)?;
    let by_time = column(frame.rows.time);

    let (mut u, mut stage): (Vec<Vec<Term>>, _) = (Vec::new(), y.clone());
    for s in 0..6 {
        stage = match s {
            0 => stage,
            5 => (0..n).map(|i| stage[i] + u[4][i]).collect(),
            _ => (0..n).map(|i| combine(y[i], A[s], &u, i)).collect(),
        };
        let time = [t, t + h * NODES[s], end][usize::from(s > 0) + usize::from(s > 3)];
        let rates = frame.rates(&stage, time);
        let weights: Vec<f64> = C[s].iter().map(|c| c * GAMMA).collect();
        let side = |i: usize| {
            let drift = by_time[i].filter(|_| BY_TIME[s] != 0.0);
            let push = scaled * drift.map_or(rates[i], |d| rates[i] + h * BY_TIME[s] * d);
            if s == 0 {
                push
            } else {
                combine(push, &weights, &u, i)
            }
        };
        u.push(factors.solve((0..n).map(side).collect()));
    }
    let ends: Vec<Term> = (0..n).map(|i| stage[i] + u[5][i]).collect();
    let cubic = |i: usize| {
        let [p, q] = DENSE.map(|weights| combine(0.0, &weights, &u, i));
        vec![y[i], (ends[i] - y[i]) + p, q - p, -q]
    };
    let cubics: Vec<Vec<Term>> = (0..n).map(cubic).collect();

    // A stiff state can end a long step in the right place and stray in the middle of it, where
    // samples and crossings are read. So the interpolant's defect there counts as an error too.
    let (half, one) = (frame.number(0.5), frame.number(1.0));
    let middle: Vec<Term> = cubics.iter().map(|c| polynomial(c, half)).collect();
    let rates = frame.rates(&middle, t + h * 0.5);
    let defect = |i: usize| scaled * rates[i] - GAMMA * polynomial(&slopes(&cubics[i]), half);
    let strays = factors.solve((0..n).map(defect).collect());
    let curve = |(i, coefficients): (usize, Vec<Term<'a>>)| Curve {
        end: ends[i],
        end_slope: polynomial(&slopes(&coefficients), one),
        mean: mean(&coefficients, one),
        coefficients,
        turn: None,
        error: Some((
            u[5][i].abs().max(strays[i].abs()),
            16.0 * h / (1.0 + h * decay[i]),
        )),
    };
    // A negative determinant means that the step would leap over a blow-up, or damp a growth.
    let sign = |sign: Term<'a>, pivot: &Pivot<'a>| pivot.inverse.lt(0.0).pick(-sign, sign);
    Some(Trial {
        curves: cubics.into_iter().enumerate().map(curve).collect(),
        valid: factors.0.iter().fold(one, sign).gt(0.0),
    })
}

/// One step of a Gaussian elimination.
struct Pivot<'a> {
    index: usize,
    inverse: Term<'a>,
    /// The multiple of this row that is taken from each later one.
    below: Vec<(usize, Term<'a>)>,
    /// The rest of this row.
    beside: BTreeMap<usize, Term<'a>>,
}

/// A sparse LU factorisation whose pivots lie on the diagonal, in Markowitz's order. They cannot
/// depend on a lane's values; a small one spoils the step, which is then tried again shorter.
struct Factors<'a>(Vec<Pivot<'a>>);

impl<'a> Factors<'a> {
    fn new(mut rows: Vec<BTreeMap<usize, Term<'a>>>) -> Option<Self> {
        let mut columns = vec![BTreeSet::new(); rows.len()];
        for (i, row) in rows.iter().enumerate() {
            row.keys().for_each(|&j| _ = columns[j].insert(i));
        }
        let (mut left, mut work): (BTreeSet<usize>, _) = ((0..rows.len()).collect(), 0);
        let mut pivots = Vec::new();
        let fill = |rows: &[BTreeMap<usize, Term>], columns: &[BTreeSet<usize>], k: usize| {
            (rows[k].len() - 1) * (columns[k].len() - 1)
        };
        while let Some(&index) = left.iter().min_by_key(|&&k| fill(&rows, &columns, k)) {
            work += fill(&rows, &columns, index);
            if work > MOST_WORK {
                return None;
            }
            left.remove(&index);
            let mut beside = std::mem::take(&mut rows[index]);
            beside.keys().for_each(|&j| _ = columns[j].remove(&index));
            let inverse = 1.0 / beside.remove(&index)?;
            let mut below = Vec::new();
            for i in std::mem::take(&mut columns[index]) {
                let multiple = rows[i].remove(&index)? * inverse;
                for (&j, &value) in &beside {
                    let taken = multiple * value;
                    let new = rows[i].get(&j).map_or_else(|| -taken, |&old| old - taken);
                    rows[i].insert(j, new);
                    columns[j].insert(i);
                }
                below.push((i, multiple));
            }
            pivots.push(Pivot {
                index,
                inverse,
                below,
                beside,
            });
        }
        Some(Self(pivots))
    }

    fn solve(&self, mut x: Vec<Term<'a>>) -> Vec<Term<'a>> {
        for pivot in &self.0 {
            for &(i, multiple) in &pivot.below {
                x[i] = x[i] - multiple * x[pivot.index];
            }
        }
        for pivot in self.0.iter().rev() {
            let known = pivot.beside.iter();
            let rest = known.fold(x[pivot.index], |rest, (&j, &value)| rest - value * x[j]);
            x[pivot.index] = rest * pivot.inverse;
        }
        x
    }
}
