//! Carrying the states and the cost across many stages at once, one stage in each lane.
//!
//! The search needs a result that is smooth in its unknowns, and that result's exact derivatives.
//! So the steps here are fixed between refinements, where [`crate::Flow`] would adapt them.

mod derivatives;
mod lanes;
mod refine;
mod scheme;
mod single;

pub(super) use derivatives::Sensitivities;
pub(super) use refine::Accuracy;
pub(super) use scheme::Scheme;

use limiar_model::{Block, LANES};

use super::formulas::Formulas;
use super::function::{Order, Row};
use super::instance::Instance;
use super::mesh::INSET;
use super::outside::Outside;
use lanes::{Lanes, ZERO};
use scheme::MOST_POINTS;

/// An implicit point that takes more needs a shorter step.
const NEWTON_ITERATIONS: usize = 30;
/// After a relative correction this small, Newton's method leaves only rounding.
const SETTLED: f64 = 1e-9;

/// Independent integrations, each with constant controls.
#[derive(Clone, Copy)]
pub(super) struct Legs<'a> {
    /// When each starts.
    pub from: &'a [f64],
    /// When each ends.
    pub until: &'a [f64],
    /// The states and controls of each, one leg after another.
    pub z: &'a [f64],
}

/// A fixed-step integrator and its working memory.
pub(super) struct Flow<'a> {
    pub formulas: &'a Formulas,
    outside: &'a Outside,
    pub block: Block,
    /// The size of each state, beside which a far smaller error does not count.
    pub sizes: Vec<f64>,
    n: usize,
    lanes: Lanes,
    from: Row,
    length: Row,
    /// The states, and then the cost.
    x: Vec<Row>,
    /// Their rates at each point of a step.
    rates: Vec<Row>,
    /// A point before its implicit part is added, the residual of that part, and its correction.
    newton: [Vec<Row>; 3],
    /// (I − γhJ)⁻¹
    inverse: Vec<Row>,
    /// The states at every point of every step, when derivatives are wanted.
    visited: Vec<Row>,
    tangents: derivatives::Memory,
    single: single::Memory,
}

impl<'a> Flow<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let formulas = &instance.problem.formulas;
        let n = formulas.inputs.states;
        Self {
            formulas,
            outside: &instance.outside,
            block: formulas.block(instance.parameters),
            sizes: vec![0.0; n],
            n,
            lanes: Lanes(0),
            from: ZERO,
            length: ZERO,
            x: vec![ZERO; n + 1],
            rates: vec![ZERO; MOST_POINTS * (n + 1)],
            newton: std::array::from_fn(|_| vec![ZERO; n]),
            inverse: vec![ZERO; n * n],
            visited: Vec::new(),
            tangents: Default::default(),
            single: Default::default(),
        }
    }

    /// Integrates the legs `which`. Leg k's final states and cost go to `ends[k (n + 1)..]`.
    pub fn advance(&mut self, legs: Legs, which: &[usize], scheme: Scheme, ends: &mut [f64]) {
        for which in which.chunks(LANES) {
            self.load(legs, which);
            self.run(scheme, false);
            scatter(&self.x, which, ends);
        }
    }

    fn load(&mut self, legs: Legs, which: &[usize]) {
        let variables = &self.formulas.inputs.variables;
        self.lanes = Lanes(which.len());
        self.block.set_lanes(which.len());
        for (j, &input) in variables.iter().enumerate() {
            let row = if j < self.n {
                &mut self.x[j]
            } else {
                self.block.row_mut(input)
            };
            for (value, leg) in row.iter_mut().zip(which) {
                *value = legs.z[leg * variables.len() + j];
            }
        }
        self.x[self.n] = ZERO;
        for (lane, &leg) in which.iter().enumerate() {
            self.from[lane] = legs.from[leg];
            self.length[lane] = legs.until[leg] - legs.from[leg];
        }
    }

    /// Sets the time to a share of each leg.
    fn set_time(&mut self, share: f64) {
        let share = share.clamp(INSET, 1.0 - INSET);
        let time = self.block.row_mut(self.formulas.inputs.time);
        self.lanes.copy(time, &self.from);
        (self.lanes).update(time, &self.length, |from, length| from + share * length);
        self.feed(self.lanes.0);
    }

    /// Looks up the inputs from tables at the times in the block's first `lanes`.
    pub fn feed(&mut self, lanes: usize) {
        (self.outside).fill_lanes(&mut self.block, self.formulas.inputs.time, lanes);
    }

    fn step_length(&self, scheme: Scheme) -> Row {
        self.lanes.scaled(&self.length, 1.0 / scheme.steps as f64)
    }

    fn run(&mut self, scheme: Scheme, remember: bool) {
        let (tableau, lanes, n) = (scheme.tableau(), self.lanes, self.n);
        let (function, h) = (&self.formulas.rates, self.step_length(scheme));
        let points = tableau.b.len();
        if remember && self.visited.len() < scheme.steps * points * n {
            self.visited.resize(scheme.steps * points * n, ZERO);
        }
        for step in 0..scheme.steps {
            for point in 0..points {
                self.set_time((step as f64 + tableau.c[point]) / scheme.steps as f64);
                let base = &mut self.newton[0];
                lanes.copy_all(base, &self.x);
                for (&a, rates) in tableau.a[point].iter().zip(self.rates.chunks(n + 1)) {
                    if a != 0.0 {
                        lanes.add_scaled(base, &lanes.scaled(&h, a), rates);
                    }
                }
                // An implicit point is sought from the one before: the explicit part can be far off.
                if !scheme.is_stiff || point == 0 {
                    (0..n).for_each(|i| lanes.copy(self.block.row_mut(i), &base[i]));
                }
                let implicit = scheme.is_stiff.then(|| lanes.scaled(&h, tableau.diagonal));
                if let Some(implicit) = &implicit {
                    self.solve_point(implicit);
                }
                function.run(&mut self.block, Order::Values);
                let rates = &mut self.rates[point * (n + 1)..][..=n];
                for (i, rate) in rates.iter_mut().enumerate() {
                    match &implicit {
                        // Stiff rates would magnify what Newton's method left.
                        Some(implicit) if i < n => {
                            lanes.copy(rate, self.block.row(i));
                            lanes.update(rate, &self.newton[0][i], |y, base| y - base);
                            lanes.update(rate, implicit, |change, h| change / h);
                        }
                        _ => lanes.copy(rate, function.value(&self.block, i)),
                    }
                }
                if remember {
                    let visited = &mut self.visited[(step * points + point) * n..];
                    (0..n).for_each(|i| lanes.copy(&mut visited[i], self.block.row(i)));
                }
            }
            for (&b, rates) in tableau.b.iter().zip(self.rates.chunks(n + 1)) {
                lanes.add_scaled(&mut self.x, &lanes.scaled(&h, b), rates);
            }
        }
    }

    /// Solves y = base + γh f(y) for the block's states. A lane that fails is not a number.
    fn solve_point(&mut self, implicit: &Row) {
        let (function, lanes, n) = (&self.formulas.rates, self.lanes, self.n);
        for iteration in 1..=NEWTON_ITERATIONS {
            function.run(&mut self.block, Order::Slopes);
            self.invert(implicit);
            let [base, residual, correction] = &mut self.newton;
            for i in 0..n {
                lanes.copy(&mut residual[i], &base[i]);
                lanes.update(&mut residual[i], self.block.row(i), |base, y| base - y);
                lanes.add_product(&mut residual[i], implicit, function.value(&self.block, i));
            }
            lanes.multiply(correction, &self.inverse, residual, n);
            let mut settled = true;
            for (i, correction) in correction.iter().enumerate() {
                for (y, change) in self.block.row_mut(i)[..lanes.0].iter_mut().zip(correction) {
                    *y += change;
                    if change.abs() > SETTLED * (y.abs() + 1e-4 * self.sizes[i]) {
                        settled = false;
                        *y = if iteration < NEWTON_ITERATIONS {
                            *y
                        } else {
                            f64::NAN
                        };
                    }
                }
            }
            if settled {
                return;
            }
        }
    }

    /// Computes `inverse` from the slopes in the block.
    fn invert(&mut self, implicit: &Row) {
        let (lanes, n) = (self.lanes, self.n);
        let factor = lanes.scaled(implicit, -1.0);
        lanes.fill(&mut self.inverse, 0.0);
        (0..n).for_each(|i| self.inverse[i * n + i].fill(1.0));
        for (i, j, slope) in self.formulas.rates.slopes(&self.block) {
            if i < n && j < n {
                lanes.add_product(&mut self.inverse[i * n + j], &factor, slope);
            }
        }
        lanes.invert(&mut self.inverse, n);
    }
}

/// Writes each lane of `rows` to the place of its leg.
fn scatter(rows: &[Row], which: &[usize], to: &mut [f64]) {
    for (lane, leg) in which.iter().enumerate() {
        let place = &mut to[leg * rows.len()..][..rows.len()];
        (place.iter_mut().zip(rows)).for_each(|(to, row)| *to = row[lane]);
    }
}

/// The legs that use each scheme.
pub(super) fn grouped(schemes: &[Scheme]) -> Vec<(Scheme, Vec<usize>)> {
    let mut groups = std::collections::BTreeMap::<Scheme, Vec<usize>>::new();
    for (leg, &scheme) in schemes.iter().enumerate() {
        groups.entry(scheme).or_default().push(leg);
    }
    groups.into_iter().collect()
}
