//! Steps by the formulas of the crate `ode_solvers`, which share no code with ours.
//!
//! A step is taken in three parts, whose ends give an interpolant of degree 7, and once whole,
//! which gives the error. That keeps clear of three faults of version 0.6.2: time is carried as a
//! state, because two stage times of its Dop853 are wrong; its dense output, which extrapolates,
//! is not used; and it always runs forward from 0.

use std::cell::RefCell;

use limiar_model::{Node, Scratch, Tape};
use ode_solvers::{DVector, Dop853, Dopri5, OutputType, System};

use super::{Curve, Scheme, mean};
use crate::integrate::algebra::{Term, polynomial, slopes};
use crate::integrate::kernel::Frame;
use crate::integrate::rows::{DEGREE, Lane, Rows};

const PARTS: usize = DEGREE / 2;

/// The curves that [`Library::propose`] leaves in a lane.
pub fn curves<'a>(frame: &Frame<'a>, end: Term<'a>) -> Vec<Curve<'a>> {
    let (rows, one) = (frame.rows, frame.number(1.0));
    let curve = |i: usize| {
        let mut coefficients = vec![frame.y[i]];
        coefficients.extend((1..=DEGREE).map(|power| frame.row(rows.coefficient(i, power))));
        Curve {
            end: frame.row(rows.end + i),
            end_slope: polynomial(&slopes(&coefficients), one),
            mean: mean(&coefficients, one),
            coefficients,
            turn: None,
            error: Some((frame.row(rows.error + i), 16.0 * (end - frame.t))),
        }
    };
    (0..frame.y.len()).map(curve).collect()
}

/// The locked equations, for `ode_solvers` to call.
#[derive(Debug)]
pub struct Library {
    scheme: Scheme,
    inputs: usize,
    /// Reads a lane's rows, then how far the states and time have moved from them.
    rates: Tape,
}

/// The change of the states and of time since the step's start, and its rate.
type Knot = (Vec<f64>, Vec<f64>);

struct Equations<'a> {
    library: &'a Library,
    memory: &'a RefCell<(Scratch, Vec<f64>)>,
    knots: &'a mut Vec<Knot>,
}

impl System<f64, DVector<f64>> for Equations<'_> {
    fn system(&self, _: f64, change: &DVector<f64>, rate: &mut DVector<f64>) {
        let (scratch, inputs) = &mut *self.memory.borrow_mut();
        inputs[self.library.inputs..].copy_from_slice(change.as_slice());
        (self.library.rates).eval(scratch, inputs, rate.as_mut_slice());
    }

    fn solout(&mut self, _: f64, change: &DVector<f64>, rate: &DVector<f64>) -> bool {
        (self.knots).push((change.as_slice().to_vec(), rate.as_slice().to_vec()));
        false
    }
}

impl Library {
    pub fn new(frame: &Frame, scheme: Scheme) -> Option<Self> {
        if !matches!(scheme, Scheme::LibraryDopri5 | Scheme::LibraryDop853) {
            return None;
        }
        let (inputs, n) = (frame.rows.count, frame.y.len());
        let moved: Vec<Term> = (0..n).map(|i| frame.y[i] + frame.row(inputs + i)).collect();
        let mut rates = frame.rates(&moved, frame.t + frame.row(inputs + n));
        rates.push(frame.number(1.0));
        let rates: Vec<Node> = rates.iter().map(|rate| rate.node).collect();
        Some(Self {
            scheme,
            inputs,
            rates: Tape::new(&frame.algebra.0.borrow(), &rates),
        })
    }

    /// Takes the step to the time in [`Rows::aimed`].
    pub fn propose(&self, rows: &Rows, lane: &mut Lane) {
        let (n, h) = (rows.states, lane.get(rows.aimed) - lane.get(rows.time));
        let mut inputs = lane.read(0, self.inputs);
        inputs.resize(self.inputs + n + 1, 0.0);
        let start = (vec![0.0; n + 1], self.rates.values(&inputs));
        let memory = RefCell::new((Scratch::default(), inputs));
        let [fine, coarse] = [PARTS, 1].map(|parts| {
            let mut knots = vec![start.clone()];
            if h > 0.0 {
                self.integrate(h, parts, &memory, &mut knots);
            }
            let missing = if h > 0.0 { f64::NAN } else { 0.0 };
            if knots.len() != parts + 1 {
                knots = vec![(vec![missing; n], vec![missing; n]); parts + 1];
            }
            knots
        });
        for i in 0..n {
            let change = fine[PARTS].0[i];
            lane.set(rows.end + i, lane.get(i) + change);
            lane.set(rows.error + i, coarse[1].0[i] - change);
            let coefficients = interpolate(|k| (fine[k].0[i], h * fine[k].1[i]));
            for (power, &coefficient) in coefficients.iter().enumerate().skip(1) {
                lane.set(rows.coefficient(i, power), coefficient);
            }
        }
    }

    /// Adds the ends of equal parts of a step to `knots`, or fewer if a value is not a number.
    fn integrate(
        &self,
        h: f64,
        parts: usize,
        memory: &RefCell<(Scratch, Vec<f64>)>,
        knots: &mut Vec<Knot>,
    ) {
        let start = DVector::zeros(knots[0].0.len());
        let equations = Equations {
            library: self,
            memory,
            knots,
        };
        // The tolerance accepts every step, and the longest step allowed keeps them equal.
        let (part, tries, loose) = (h / parts as f64, parts as u32, f64::MAX);
        macro_rules! run {
            ($method:ident) => {
                $method::from_param(
                    equations,
                    0.0,
                    h,
                    h,
                    start,
                    0.0,
                    loose,
                    0.9,
                    0.0,
                    0.2,
                    10.0,
                    part,
                    part,
                    tries,
                    u32::MAX,
                    OutputType::Sparse,
                )
                .integrate()
            };
        }
        // A failure shows in the number of knots.
        _ = match self.scheme {
            Scheme::LibraryDopri5 => run!(Dopri5),
            _ => run!(Dop853),
        };
    }
}

/// The coefficients of the polynomial with the value and slope `knot(k)` at θ = k/3, by Newton's
/// divided differences.
fn interpolate(knot: impl Fn(usize) -> (f64, f64)) -> [f64; DEGREE + 1] {
    let theta = |j: usize| (j / 2) as f64 / PARTS as f64;
    let mut differences: [f64; DEGREE + 1] = std::array::from_fn(|j| knot(j / 2).0);
    for order in 1..=DEGREE {
        for j in (order..=DEGREE).rev() {
            differences[j] = match (order, j % 2) {
                (1, 1) => knot(j / 2).1,
                _ => (differences[j] - differences[j - 1]) / (theta(j) - theta(j - order)),
            };
        }
    }
    let mut coefficients = [0.0; DEGREE + 1];
    for j in (0..=DEGREE).rev() {
        for power in (1..=DEGREE).rev() {
            coefficients[power] = coefficients[power - 1] - theta(j) * coefficients[power];
        }
        coefficients[0] = differences[j] - theta(j) * coefficients[0];
    }
    coefficients
}
